//! Adds a system's font to the window's when a letter appears that they lack.

use std::collections::BTreeSet;

use bevy_egui::egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use bevy_egui::egui::{self, FontData, FontFamily, LayerId, Shape};

use super::style;
use crate::platform::fonts::{self, Preference};

#[derive(Default)]
pub struct FallbackFonts {
    /// The letters that have been looked for.
    letters: BTreeSet<char>,
    /// The names of the fonts that have been added.
    added: BTreeSet<String>,
}

impl FallbackFonts {
    /// Reads all the text that this pass has drawn. A new font takes effect from the next.
    pub fn update(&mut self, ctx: &egui::Context) {
        let layers: Vec<LayerId> = ctx.memory(|memory| memory.layer_ids().chain([LayerId::background()]).collect());
        let mut new = Vec::new();
        ctx.graphics(|graphics| {
            for entry in layers.iter().filter_map(|&layer| graphics.get(layer)).flat_map(|list| list.all_entries()) {
                self.find_new_letters(&entry.shape, &mut new);
            }
        });
        for (letter, preference) in new.into_iter().filter(|&(letter, _)| !has_letter(ctx, letter)) {
            self.add_font(ctx, letter, preference, FontFamily::Proportional);
            self.add_font(ctx, letter, preference, FontFamily::Monospace);
            self.add_font(ctx, letter, Preference { is_bold: true, ..preference }, style::bold(0.0).family);
        }
    }

    fn add_font(&mut self, ctx: &egui::Context, letter: char, preference: Preference, family: FontFamily) {
        let Some(typeface) = fonts::with_letter(letter, preference) else { return };
        let name = format!("{} for {family}", typeface.postscript_name);
        if self.added.insert(name.clone()) {
            let data = FontData { index: typeface.index, ..FontData::from_static(typeface.data) };
            let families = vec![InsertFontFamily { family, priority: FontPriority::Lowest }];
            ctx.add_font(FontInsert::new(&name, data, families));
            ctx.request_repaint();
        }
    }

    fn find_new_letters(&mut self, shape: &Shape, new: &mut Vec<(char, Preference)>) {
        match shape {
            Shape::Text(shape) if !shape.galley.text().is_ascii() => {
                let text = shape.galley.text();
                let preference = Preference::for_text(text, false);
                let letters = text.chars().filter(|&letter| !letter.is_ascii() && self.letters.insert(letter));
                new.extend(letters.map(|letter| (letter, preference)));
            }
            Shape::Vec(shapes) => {
                for shape in shapes {
                    self.find_new_letters(shape, new);
                }
            }
            _ => {}
        }
    }
}

/// egui's own `has_glyph` denies every letter of the font that holds its placeholder.
fn has_letter(ctx: &egui::Context, letter: char) -> bool {
    ctx.fonts(|fonts| {
        let definitions = fonts.definitions();
        definitions.families[&FontFamily::Proportional].iter().any(|name| {
            let data = &definitions.font_data[name];
            ttf_parser::Face::parse(&data.font, data.index).is_ok_and(|face| face.glyph_index(letter).is_some())
        })
    })
}
