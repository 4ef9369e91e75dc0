//! The size of a page, as people write it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::words::quoted;

const POINTS_PER_INCH: f32 = 72.0;
const PRESETS: [(&str, &str); 3] = [("ieee-column", "3.5in"), ("ieee-page", "7.16in"), ("slide", "1920x1080")];
const UNITS: [(&str, f32); 4] =
    [("mm", POINTS_PER_INCH / 25.4), ("cm", POINTS_PER_INCH / 2.54), ("in", POINTS_PER_INCH), ("pt", 1.0)];
/// TeX's largest length is 16,383 points, and a PDF page's 14,400.
const LARGEST_POINTS: f32 = 3600.0;
pub const LARGEST_PIXELS: f32 = 20_000.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Size {
    /// In points on paper, or else in pixels.
    pub width: f32,
    /// `None` leaves it to suit the contents.
    pub height: Option<f32>,
    pub is_on_paper: bool,
    written: String,
}

impl Size {
    pub fn pixels(width: u16, height: Option<u16>) -> Self {
        let written = height.map_or(width.to_string(), |height| format!("{width}x{height}"));
        Self { width: width.into(), height: height.map(f32::from), is_on_paper: false, written }
    }

    pub fn largest(&self) -> f32 {
        if self.is_on_paper { LARGEST_POINTS } else { LARGEST_PIXELS }
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(written: &str) -> Result<Self, String> {
        let lower = written.trim().to_lowercase();
        let text =
            PRESETS.iter().find(|(name, _)| *name == lower).map_or(lower.as_str(), |(_, size)| size).replace("px", "");
        let unit = UNITS.into_iter().find(|(name, _)| text.ends_with(name));
        let length = |part: &str| {
            let number: f32 = part.trim().trim_end_matches(unit.map_or("", |(name, _)| name)).trim().parse().ok()?;
            Some(unit.map_or(number.round(), |(_, points)| number * points))
        };
        let lengths: Option<Vec<f32>> = text.split(['x', '×']).map(length).collect();
        let (width, height) = match lengths.as_deref() {
            Some(&[width]) => (width, None),
            Some(&[width, height]) => (width, Some(height)),
            _ => {
                return Err(format!(
                    "{} is no size; write 1280x720, 88x60mm, a width such as 3.5in, or ieee-column, ieee-page or slide",
                    quoted(written)
                ));
            }
        };
        let size = Self { width, height, is_on_paper: unit.is_some(), written: written.trim().into() };
        if ![Some(width), height].into_iter().flatten().all(|side| (16.0..=size.largest()).contains(&side)) {
            return Err(format!(
                "each side must be from 16 to {} {}",
                size.largest(),
                if size.is_on_paper { "points" } else { "pixels" }
            ));
        }
        Ok(size)
    }
}

impl TryFrom<String> for Size {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Size> for String {
    fn from(size: Size) -> Self {
        size.written
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_read_in_every_unit() {
        let read = |text: &str| {
            text.parse::<Size>().map(|size| (size.width.round(), size.height.map(f32::round), size.is_on_paper))
        };
        assert_eq!(read("640X480px"), Ok((640.0, Some(480.0), false)));
        assert_eq!(read("25.4mm x 50.8mm"), Ok((72.0, Some(144.0), true)));
        assert_eq!(read("2x1in"), Ok((144.0, Some(72.0), true)));
        assert_eq!(read("IEEE-column"), Ok((252.0, None, true)));
        assert!(["0x0", "nan", "1e9x5", "1inx20mm", "wide", "1x2x3"].iter().all(|text| read(text).is_err()));
    }
}
