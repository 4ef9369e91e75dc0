//! The gallery's pictures, which are drawn in the background.

use std::collections::HashMap;
use std::sync::Arc;

use bevy_egui::egui::{self, ColorImage, TextureHandle, vec2};

use crate::app::state::{CatalogEntry, Task, opening_views};
use crate::error::Result;
use crate::export::{Figure, Format, PageOptions, Panel, Progress, Size, ViewOptions};
use crate::lesson::Lesson;
use crate::picture::{Layer, ThemeName};
use crate::platform::threads::CancelToken;
use crate::saved_run::SavedRun;
use crate::scene::builtin;

pub const PICTURE: egui::Vec2 = vec2(208.0, 117.0);

/// An entry's name, and its picture.
type Drawn = (&'static str, Arc<ColorImage>);

#[derive(Default)]
pub struct Thumbnails {
    /// The theme and the pixels per point that they are drawn for.
    drawn_for: Option<(ThemeName, f32)>,
    /// Gives all that have been drawn so far.
    task: Option<Task<Vec<Drawn>>>,
    textures: HashMap<&'static str, TextureHandle>,
}

impl Thumbnails {
    pub fn is_busy(&self) -> bool {
        self.task.is_some()
    }

    /// `None` until it is drawn, or if drawing failed.
    pub fn of(&self, entry: &CatalogEntry) -> Option<&TextureHandle> {
        self.textures.get(entry.name)
    }

    /// If they must be drawn anew, the group `first` and those after it come first.
    pub fn update(&mut self, ctx: &egui::Context, theme: ThemeName, first: Option<&str>) {
        let wanted = Some((theme, ctx.pixels_per_point()));
        if self.drawn_for != wanted {
            let pixels = PICTURE * ctx.pixels_per_point();
            let mut entries: Vec<_> = CatalogEntry::all().iter().filter(|entry| entry.group.is_some()).collect();
            let skipped = entries.iter().position(|entry| entry.group == first).unwrap_or(0);
            entries.rotate_left(skipped);
            self.drawn_for = wanted;
            self.textures.clear();
            self.task = Some(Task::spawn(move |worker| {
                let mut drawn = Vec::new();
                for entry in entries.into_iter().take_while(|_| !worker.cancel.is_cancelled()) {
                    let image = thumbnail(entry, theme, pixels, &worker.cancel);
                    drawn.extend(image.ok().map(|image| (entry.name, Arc::new(image))));
                    worker.publish(drawn.clone());
                }
                drawn
            }));
        }
        for (name, image) in Task::poll(&mut self.task).into_iter().flatten().skip(self.textures.len()) {
            self.textures.insert(name, ctx.load_texture("thumbnail", image, egui::TextureOptions::LINEAR));
        }
    }
}

fn thumbnail(entry: &CatalogEntry, theme: ThemeName, pixels: egui::Vec2, cancel: &CancelToken) -> Result<ColorImage> {
    let mut figure = match builtin::find(entry.name) {
        Some(scene) => {
            let mut run = SavedRun::from(scene?);
            run.view.kinds = opening_views(&run.scene);
            let panel = Panel::new(run, &ViewOptions::default(), String::new())?;
            Figure { panels: vec![panel], page: Default::default(), clip: Default::default() }
        }
        None => Lesson::open(entry.name.as_ref())?.cover(cancel)?,
    };
    for panel in &mut figure.panels {
        panel.caption.clear();
        panel.run.view.layers = panel.run.view.layers.changed(&[], &[Layer::Labels, Layer::PaperLabels]);
    }
    let size = Some(Size::pixels(3 * PICTURE.x as u16, Some(3 * PICTURE.y as u16)));
    figure.page =
        PageOptions { size, theme: Some(theme), weight: Some(1.5), pace: figure.page.pace, ..Default::default() };
    let (size, bytes) = figure.preview(Format::Png, pixels.into(), &Progress { cancel, report: &|_, _, _| {} })?;
    Ok(ColorImage::from_rgba_premultiplied(size, &bytes))
}
