//! The built-in lessons and scenes, each with a picture.

use std::sync::Arc;

use bevy_egui::egui::{self, Color32, ColorImage, Sense, TextureHandle, Ui, vec2};

use super::widgets::{dialog_scroll, section};
use crate::app::desk::Desk;
use crate::app::storage::Departure;
use crate::app::style;
use crate::app::task::Task;
use crate::error::Result;
use crate::export::{Figure, Format, PageOptions, Panel, Progress, Size, ViewOptions};
use crate::lesson::{self, Lesson};
use crate::picture::{Layer, ThemeName};
use crate::planner::Cancel;
use crate::scene::{Scene, builtin};

const PICTURE: egui::Vec2 = vec2(216.0, 122.0);
const CARD: egui::Vec2 = vec2(PICTURE.x + 12.0, PICTURE.y + 52.0);

/// Something built in that can be opened.
pub struct Exhibit {
    pub name: &'static str,
    pub title: String,
    pub summary: String,
    pub is_lesson: bool,
}

impl Exhibit {
    pub fn all() -> &'static [Self] {
        static ALL: std::sync::LazyLock<Vec<Exhibit>> = std::sync::LazyLock::new(|| {
            let lessons = lesson::builtin::names().zip(lesson::builtin::all().unwrap_or_default());
            let lessons =
                lessons.map(|(name, Lesson { title, summary, .. })| Exhibit { name, title, summary, is_lesson: true });
            let scene = |(name, scene): (&'static str, Scene)| Exhibit {
                name,
                title: name.into(),
                summary: scene.description,
                is_lesson: false,
            };
            lessons.chain(builtin::names().zip(builtin::all().unwrap_or_default()).map(scene)).collect()
        });
        &ALL
    }

    pub fn departure(&self) -> Departure {
        if self.is_lesson { Departure::Open(self.name.into()) } else { Departure::Builtin(self.name) }
    }

    fn thumbnail(&self, theme: ThemeName, pixels: egui::Vec2, cancel: &Cancel) -> Result<ColorImage> {
        let mut figure = match builtin::find(self.name) {
            Some(scene) => {
                let panel = Panel::new(scene?.into(), &ViewOptions::default(), String::new())?;
                Figure { panels: vec![panel], page: Default::default(), clip: Default::default() }
            }
            None => Lesson::open(self.name.as_ref())?.cover(cancel)?,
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
}

#[derive(Default)]
pub struct Gallery {
    pub is_open: bool,
    has_been_shown: bool,
    /// What the pictures are drawn for.
    look: Option<(ThemeName, f32)>,
    /// Gives all that have been drawn so far.
    task: Option<Task<Vec<Option<Arc<ColorImage>>>>>,
    pictures: Vec<Option<TextureHandle>>,
}

impl Gallery {
    pub fn is_busy(&self) -> bool {
        self.is_open && self.task.is_some()
    }

    fn draw_pictures(&mut self, ctx: &egui::Context, theme: ThemeName) {
        let look = Some((theme, ctx.pixels_per_point()));
        if std::mem::replace(&mut self.look, look) != look {
            let pixels = PICTURE * ctx.pixels_per_point();
            self.pictures.clear();
            self.task = Some(Task::spawn(move |worker| {
                let mut drawn = Vec::new();
                for exhibit in Exhibit::all().iter().take_while(|_| !worker.cancel.is_raised()) {
                    drawn.push(exhibit.thumbnail(theme, pixels, &worker.cancel).ok().map(Arc::new));
                    worker.publish(drawn.clone());
                }
                drawn
            }));
        }
        let upload = |image: Arc<ColorImage>| ctx.load_texture("thumbnail", image, egui::TextureOptions::LINEAR);
        let fresh = Task::poll(&mut self.task).into_iter().flatten().skip(self.pictures.len());
        self.pictures.extend(fresh.map(|image| image.map(upload)));
    }
}

fn card(ui: &mut Ui, exhibit: &Exhibit, picture: Option<&TextureHandle>) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(CARD, Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, &exhibit.title));
    let (visuals, painter) = (ui.style().interact(&response), ui.painter_at(rect));
    let rim = if response.has_focus() { egui::Stroke::new(2.0, visuals.text_color()) } else { egui::Stroke::NONE };
    painter.rect(rect, 7.0, visuals.weak_bg_fill, rim, egui::StrokeKind::Inside);
    let frame = egui::Rect::from_min_size(rect.min + vec2(6.0, 6.0), PICTURE);
    painter.rect_filled(frame, 3.0, ui.visuals().extreme_bg_color);
    picture.into_iter().for_each(|picture| egui::Image::new(picture).corner_radius(3.0).paint_at(ui, frame));
    let title = painter.layout(exhibit.title.clone(), style::bold(14.0), visuals.text_color(), PICTURE.x - 4.0);
    let middle = frame.bottom().midpoint(rect.bottom());
    painter.galley(egui::pos2(frame.left() + 2.0, middle - title.size().y / 2.0), title, Color32::PLACEHOLDER);
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    response.on_hover_text(&exhibit.summary)
}

pub fn show(ctx: &egui::Context, desk: &mut Desk<'_>) {
    let gallery = &mut desk.panels.gallery;
    gallery.has_been_shown &= gallery.is_open;
    if !gallery.is_open {
        return;
    }
    gallery.draw_pictures(ctx, desk.workspace.view.theme);
    let columns = ((ctx.content_rect().width() - 70.0) / (CARD.x + 8.0)).floor().clamp(1.0, 4.0);
    let (width, mut chosen) = (columns * (CARD.x + 8.0), None);
    let shelves = |ui: &mut Ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing = vec2(8.0, 8.0);
        for (heading, is_lesson) in [("Lessons", true), ("Scenes", false)] {
            section(ui, heading);
            ui.horizontal_wrapped(|ui| {
                for (place, exhibit) in Exhibit::all().iter().enumerate().filter(|(_, it)| it.is_lesson == is_lesson) {
                    let response = card(ui, exhibit, gallery.pictures.get(place).and_then(Option::as_ref));
                    if !ui.is_sizing_pass() && !std::mem::replace(&mut gallery.has_been_shown, true) {
                        response.request_focus();
                    }
                    chosen = chosen.or(response.clicked().then_some(exhibit));
                }
            });
        }
    };
    let modal = egui::Modal::new("gallery".into())
        .frame(egui::Frame::popup(&ctx.global_style()).inner_margin(14.0))
        .show(ctx, |ui| {
            ui.set_width(width + 12.0);
            dialog_scroll(ctx).show(ui, shelves)
        });
    gallery.is_open = !modal.should_close() && chosen.is_none();
    chosen.into_iter().for_each(|exhibit| desk.ask_to(exhibit.departure()));
}
