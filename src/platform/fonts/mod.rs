//! The system's fonts, for letters that ours lack. None is read until such a letter is asked for. A browser has none.

#[cfg(not(target_family = "wasm"))]
mod installed;

use ttf_parser::Face;

/// One face of a font file, with TrueType or CFF outlines.
pub struct Typeface {
    pub family: String,
    pub postscript_name: String,
    /// The whole file, which may be a collection.
    pub data: &'static [u8],
    pub index: u32,
    pub face: Face<'static>,
}

/// What decides between fonts that all have a letter.
#[derive(Clone, Copy)]
pub struct Preference {
    pub is_bold: bool,
    /// Japanese and Chinese share letters, but draw some of them differently.
    pub is_japanese: bool,
}

impl Preference {
    pub fn for_text(text: &str, is_bold: bool) -> Self {
        let is_kana = |letter: char| ('\u{3041}'..='\u{30fa}').contains(&letter);
        Self { is_bold, is_japanese: text.chars().any(is_kana) }
    }
}

#[cfg(not(target_family = "wasm"))]
pub use installed::with_letter;

#[cfg(target_family = "wasm")]
pub fn with_letter(_: char, _: Preference) -> Option<&'static Typeface> {
    None
}
