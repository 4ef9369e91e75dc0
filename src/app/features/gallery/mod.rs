//! The built-in lessons and scenes, each with a picture, in groups and with a search.

mod grid;
mod thumbnails;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align, Button, Color32, Key, Layout, Modifiers, Sense, TextEdit, TextureHandle, Ui, vec2};
use grid::{Card, Grid};
use thumbnails::{PICTURE, Thumbnails};

use crate::app::state::{Action, BrowseScenes, CatalogEntry, Dock, Document, OpenRequest, RegisterExt, ViewState};
use crate::app::ui::widgets::{dialog, hint};
use crate::app::ui::{RootUi, style};

const CARD_WIDTH: f32 = PICTURE.x + 12.0;
const GAP: f32 = 8.0;
const MAX_COLUMNS: f32 = 5.0;
const ARROWS: [Key; 4] = [Key::ArrowLeft, Key::ArrowRight, Key::ArrowUp, Key::ArrowDown];

pub fn plugin(app: &mut App) {
    app.init_resource::<Gallery>();
    app.add_systems(EguiPrimaryContextPass, show.in_set(Dock::Dialog));
    app.busy_while(|gallery: Res<Gallery>| gallery.is_open && gallery.thumbnails.is_busy());
}

#[derive(Clone, Copy, PartialEq)]
enum Scroll {
    ToCard,
    /// Puts the heading of the card's group at the top.
    ToGroup,
}

#[derive(Resource, Default)]
struct Gallery {
    is_open: bool,
    query: String,
    /// The card that Enter opens. `None` if nothing matches.
    highlighted: Option<Card>,
    /// What is yet to be done to bring that card into view.
    scroll: Option<Scroll>,
    thumbnails: Thumbnails,
}

impl Gallery {
    /// Drops the search, and goes to the first card that `is_wanted`.
    fn go_to(&mut self, is_wanted: impl Fn(&Card) -> bool) {
        self.query.clear();
        self.highlighted = CatalogEntry::all().iter().filter(|card| card.group.is_some()).find(is_wanted);
        self.scroll = Some(Scroll::ToGroup);
    }

    /// Returns the card that was chosen.
    fn contents(&mut self, ui: &mut Ui, columns: usize) -> Option<Card> {
        let search_id = egui::Id::new("gallery search");
        let has_keys = ui.memory(|memory| memory.focused().is_none_or(|id| id == search_id));
        let presses =
            |key| if has_keys { ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) } else { 0 };
        let arrows: Vec<Key> = ARROWS.into_iter().flat_map(|key| std::iter::repeat_n(key, presses(key))).collect();
        let is_entered = presses(Key::Enter) > 0;

        let search = self.top_row(ui, search_id, columns);
        // On a phone, the keyboard that comes with the focus would cover the cards.
        if has_keys && columns > 1 && !search.has_focus() {
            search.request_focus();
        }
        let grid = Grid::new(&self.query, columns);
        if search.changed() {
            self.highlighted = grid.first();
            self.scroll = Some(Scroll::ToGroup);
        }
        for key in arrows {
            self.highlighted = self.highlighted.and_then(|card| grid.neighbor(card, key));
            self.scroll = Some(Scroll::ToCard);
        }
        let height = (ui.ctx().content_rect().height() - 160.0).max(0.0);
        let area = egui::ScrollArea::vertical().auto_shrink(false).animated(false);
        let pointed = area.max_height(height).min_scrolled_height(height).show(ui, |ui| self.cards(ui, &grid)).inner;
        let described = pointed.as_ref().map(|(card, _)| *card).or(self.highlighted);
        ui.add(egui::Label::new(egui::RichText::new(described.map_or("", |card| &card.summary)).weak()).truncate());
        let clicked = pointed.filter(|(_, response)| response.clicked()).map(|(card, _)| card);
        clicked.or(self.highlighted.filter(|_| is_entered))
    }

    /// The search field, whose response it returns, and a button for each group if there is room.
    fn top_row(&mut self, ui: &mut Ui, search_id: egui::Id, columns: usize) -> egui::Response {
        let row = ui.horizontal(|ui| {
            let width = if columns > 1 { CARD_WIDTH } else { CARD_WIDTH - 64.0 };
            let field = TextEdit::singleline(&mut self.query).id(search_id).hint_text("Search").margin(vec2(8.0, 4.0));
            let search = ui.add_sized([width, 26.0], field);
            ui.ctx().accesskit_node_builder(search.id, |node| node.set_label("Search the gallery"));
            ui.spacing_mut().item_spacing.x = 2.0;
            let current = self.highlighted.and_then(|card| card.group).filter(|_| self.query.is_empty());
            for group in CatalogEntry::groups().filter(|_| columns >= 5) {
                if ui.add(Button::selectable(current == Some(group), group)).clicked() {
                    self.go_to(|card| card.group == Some(group));
                }
            }
            if ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Close")).inner.clicked() {
                ui.close();
            }
            search
        });
        row.inner
    }

    /// Returns the card under the pointer.
    fn cards(&mut self, ui: &mut Ui, grid: &Grid) -> Option<(Card, egui::Response)> {
        let scroll = self.scroll.take_if(|_| !ui.is_sizing_pass());
        let is_searching = !self.query.trim().is_empty();
        let mut pointed = None;
        let mut group = None;
        let mut heading = egui::Rect::from_min_size(ui.cursor().min, egui::Vec2::ZERO);
        ui.spacing_mut().item_spacing = vec2(GAP, GAP);
        for row in &grid.rows {
            if !is_searching && row[0].group != group {
                group = row[0].group;
                ui.add_space(4.0);
                heading = ui.heading(group.unwrap_or_default()).rect;
            }
            let title_height = if row.iter().any(|card| card.is_lesson()) { 46.0 } else { 30.0 };
            ui.horizontal(|ui| {
                for &entry in row {
                    let is_highlighted = self.highlighted.is_some_and(|card| card.name == entry.name);
                    let response = card(ui, entry, self.thumbnails.of(entry), title_height, is_highlighted);
                    let is_near_heading = response.rect.bottom() - heading.top() < ui.clip_rect().height();
                    match scroll.filter(|_| is_highlighted) {
                        Some(Scroll::ToGroup) if is_near_heading => ui.scroll_to_rect(heading, Some(Align::TOP)),
                        Some(_) => ui.scroll_to_rect(response.rect.expand2(vec2(0.0, 32.0)), None),
                        None => {}
                    }
                    if response.hovered() || response.clicked() {
                        pointed = Some((entry, response));
                    }
                }
            });
        }
        if grid.rows.is_empty() {
            hint(ui, "Nothing matches.");
        }
        pointed
    }
}

fn card(
    ui: &mut Ui,
    entry: Card,
    picture: Option<&TextureHandle>,
    title_height: f32,
    is_highlighted: bool,
) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(CARD_WIDTH, PICTURE.y + 6.0 + title_height), Sense::CLICK);
    response.widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::Button, true, is_highlighted, &entry.title));
    let visuals = ui.style().interact(&response);
    let painter = ui.painter_at(rect);
    let rim = if is_highlighted { egui::Stroke::new(2.0, visuals.text_color()) } else { egui::Stroke::NONE };
    painter.rect(rect, 7.0, visuals.weak_bg_fill, rim, egui::StrokeKind::Inside);
    let frame = egui::Rect::from_min_size(rect.min + vec2(6.0, 6.0), PICTURE);
    painter.rect_filled(frame, 3.0, ui.visuals().extreme_bg_color);
    if let Some(picture) = picture {
        egui::Image::new(picture).corner_radius(3.0).paint_at(ui, frame);
    }
    let title = painter.layout(entry.title.clone(), style::bold(14.0), visuals.text_color(), PICTURE.x - 4.0);
    let middle = frame.bottom().midpoint(rect.bottom());
    painter.galley(egui::pos2(frame.left() + 2.0, middle - title.size().y / 2.0), title, Color32::PLACEHOLDER);
    response
}

fn show(
    root: Res<RootUi>,
    mut gallery: ResMut<Gallery>,
    view: Res<ViewState>,
    document: Res<Document>,
    mut actions: MessageReader<Action>,
    mut browsings: MessageReader<BrowseScenes>,
    mut requests: MessageWriter<OpenRequest>,
) {
    if actions.read().filter(|&&action| action == Action::Gallery).count() > 0 {
        gallery.is_open = true;
        gallery.go_to(|_| true);
    }
    if browsings.read().count() > 0 {
        gallery.is_open = true;
        gallery.go_to(|card| !card.is_lesson() && card.name == document.scene().name());
        if gallery.highlighted.is_none() {
            gallery.go_to(|card| !card.is_lesson());
        }
    }
    if !gallery.is_open {
        return;
    }
    let ctx = root.ctx();
    let first_group = gallery.highlighted.and_then(|card| card.group);
    gallery.thumbnails.update(ctx, view.view.theme, first_group);
    let columns = ((ctx.content_rect().width() - 70.0) / (CARD_WIDTH + GAP)).floor().clamp(1.0, MAX_COLUMNS);
    let modal = dialog(ctx, "gallery", 14.0).show(ctx, |ui| {
        ui.set_width(columns * (CARD_WIDTH + GAP) + 6.0);
        gallery.contents(ui, columns as usize)
    });
    gallery.is_open = !modal.should_close() && modal.inner.is_none();
    requests.write_batch(modal.inner.map(CatalogEntry::open_request));
}
