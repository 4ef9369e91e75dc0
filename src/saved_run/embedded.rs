//! A saved run as one word of ASCII, which can sit in the metadata of any kind of still.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::error::{Error, Result};

const MARKER: &str = "bfmt-run:";
const MAX_UNPACKED_BYTES: usize = 1 << 30;

pub fn pack(text: &str) -> String {
    MARKER.to_owned() + &BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(text.as_bytes(), 6))
}

/// The text of the first run in `file`, if it holds one. Stills put theirs before any of the user's text.
pub fn unpack(file: &[u8]) -> Option<Result<String>> {
    let start = file.windows(MARKER.len()).position(|window| window == MARKER.as_bytes())? + MARKER.len();
    // In TeX it is folded over several comment lines.
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/=".contains(byte);
    let word: Vec<u8> = file[start..]
        .iter()
        .copied()
        .take_while(|byte| is_digit(byte) || b"\r\n%".contains(byte))
        .filter(is_digit)
        .collect();
    let bytes = BASE64_STANDARD
        .decode(word)
        .ok()
        .and_then(|packed| miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&packed, MAX_UNPACKED_BYTES).ok());
    Some(
        bytes
            .and_then(|bytes| String::from_utf8(bytes).ok())
            .ok_or_else(|| Error::new("the run that it carries is damaged")),
    )
}
