//! Text on a page, in the embedded font or, for letters that it lacks, in the system's.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId, OutlineBuilder};

use crate::picture::{Color, Point, font};
use crate::platform::fonts::{self, Preference, Typeface};
use crate::words::printable;

pub const SUBSCRIPT_SIZE: f32 = 0.7;
pub const SUBSCRIPT_DROP: f32 = 0.18;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Font {
    Regular,
    Bold,
}

impl Font {
    pub const BOTH: [Self; 2] = [Self::Regular, Self::Bold];

    pub fn data(self) -> &'static [u8] {
        [font::REGULAR, font::BOLD][self as usize]
    }

    pub fn typeface(self) -> &'static Typeface {
        static TYPEFACES: LazyLock<[Typeface; 2]> = LazyLock::new(|| {
            Font::BOTH.map(|font| Typeface {
                family: "Inter".into(),
                postscript_name: ["Inter-Regular", "Inter-SemiBold"][font as usize].into(),
                data: font.data(),
                index: 0,
                face: Face::parse(font.data(), 0).expect("the embedded fonts are sound"),
            })
        });
        &TYPEFACES[self as usize]
    }

    /// One for each letter.
    pub fn glyphs(self, text: &str) -> impl Iterator<Item = Glyph> {
        let preference = Preference::for_text(text, self == Self::Bold);
        let own = self.typeface();
        text.chars().map(move |letter| {
            let is_lacking = own.face.glyph_index(letter).is_none();
            let typeface = is_lacking.then(|| fonts::with_letter(letter, preference)).flatten().unwrap_or(own);
            Glyph { letter, typeface, id: typeface.face.glyph_index(letter).unwrap_or_default() }
        })
    }

    /// At size 1.
    pub fn width(self, text: &str) -> f32 {
        self.glyphs(text).map(Glyph::advance).sum()
    }
}

#[derive(Clone, Copy)]
pub struct Glyph {
    pub letter: char,
    pub typeface: &'static Typeface,
    /// 0, a box, if no font has the letter.
    pub id: GlyphId,
}

impl Glyph {
    pub fn is_missing(self) -> bool {
        self.id.0 == 0
    }

    /// The length of one of the font's units at size 1.
    pub fn unit(self) -> f32 {
        1.0 / f32::from(self.typeface.face.units_per_em())
    }

    /// Its width at size 1.
    pub fn advance(self) -> f32 {
        f32::from(self.typeface.face.glyph_hor_advance(self.id).unwrap_or(0)) * self.unit()
    }

    /// In the font's units, with y upward.
    pub fn outline(self, builder: &mut dyn OutlineBuilder) {
        self.typeface.face.outline_glyph(self.id, builder);
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    /// On the baseline.
    pub at: Point,
    /// Whether `at` is the middle of the text, rather than its start.
    pub is_centered: bool,
    pub text: String,
    pub subscript: &'static str,
    pub font: Font,
    pub size: f32,
    pub color: Color,
}

impl Text {
    /// Centred on `middle`, both ways.
    pub fn new(text: &str, middle: Point, size: f32, color: Color) -> Self {
        let at = middle + Point::Y * 0.36 * size;
        Self { at, is_centered: true, text: printable(text), subscript: "", font: Font::Regular, size, color }
    }

    pub fn width(&self) -> f32 {
        self.size * (self.font.width(&self.text) + SUBSCRIPT_SIZE * self.font.width(self.subscript))
    }

    /// The text and its subscript, each with its start and its size.
    pub fn runs(&self) -> impl Iterator<Item = (&str, Point, f32)> {
        let start = self.at - Point::X * if self.is_centered { self.width() / 2.0 } else { 0.0 };
        let low = start + Point::new(self.font.width(&self.text), SUBSCRIPT_DROP) * self.size;
        [(self.text.as_str(), start, self.size), (self.subscript, low, SUBSCRIPT_SIZE * self.size)]
            .into_iter()
            .filter(|(text, ..)| !text.is_empty())
    }
}

/// `None` if some font has each letter of `texts`.
pub fn missing_glyph_warning<'a>(texts: impl Iterator<Item = &'a Text>) -> Option<String> {
    let glyphs = texts.flat_map(|text| text.font.glyphs(&text.text));
    let missing: BTreeSet<char> = glyphs.filter(|glyph| glyph.is_missing()).map(|glyph| glyph.letter).collect();
    (!missing.is_empty()).then(|| format!("every font at hand lacks {}, drawn as boxes", String::from_iter(missing)))
}

/// `text` in lines of at most `width` at size 1, broken between words where it can be.
pub fn wrapped(text: &str, font: Font, width: f32) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        let mut used = 0.0;
        let mut last_break = None;
        for glyph in font.glyphs(&printable(paragraph)) {
            if line.chars().next_back().is_some_and(|before| may_break_between(before, glyph.letter)) {
                last_break = Some(line.len());
            }
            if used + glyph.advance() > width && !line.is_empty() && glyph.letter != ' ' {
                let rest = line.split_off(last_break.take().unwrap_or(line.len()));
                lines.push(line.trim_end().to_owned());
                line = rest;
                used = font.width(&line);
            }
            line.push(glyph.letter);
            used += glyph.advance();
        }
        lines.push(line);
    }
    lines
}

/// Chinese and Japanese have no spaces, and break anywhere but inside their punctuation.
fn may_break_between(before: char, after: char) -> bool {
    let is_wide = |letter: char| matches!(letter, '\u{2e80}'..='\u{9fff}' | '\u{ff00}'..='\u{ff60}');
    let is_joined = "（「『【《(".contains(before) || "、。，．：；！？）」』】》ー),.".contains(after);
    before == ' ' || ((is_wide(before) || is_wide(after)) && !is_joined)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chinese_breaks_between_letters_but_not_before_its_punctuation() {
        let width = Font::Regular.width("RRT 两棵树相") + 0.01;
        assert_eq!(wrapped("RRT 两棵树相遇", Font::Regular, width), ["RRT 两棵树相", "遇"]);
        assert_eq!(wrapped("RRT 两棵树相。", Font::Regular, width), ["RRT 两棵树", "相。"]);
        assert_eq!(wrapped("two trees", Font::Regular, Font::Regular.width("two tree")), ["two", "trees"]);
    }
}
