//! Inter, cut down to Latin, Greek, Cyrillic and common symbols, with figures of equal width.

pub const REGULAR: &[u8] = include_bytes!("../../assets/fonts/Inter-Regular.otf");
pub const BOLD: &[u8] = include_bytes!("../../assets/fonts/Inter-SemiBold.otf");
