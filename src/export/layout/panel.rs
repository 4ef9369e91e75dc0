//! Draws one panel in its cell, with its labels, its scale bar and its score.

use super::{LINE_SPACING, Layout, PanelFrame};
use crate::export::figure::PlannedPanel;
use crate::export::paths::{Flattener, Mark};
use crate::export::text::{Font, Text};
use crate::history::Snapshot;
use crate::picture::{Camera, Highlights, Item, Label, Picture, Point, Rect, SceneGeometry, ViewKind, ViewTransform};
use crate::platform::threads::CancelToken;
use crate::words::round_number_below;

/// Of a plate over a map's wall, which must show through it.
const PLATE_OPACITY: f32 = 0.65;

impl Layout<'_> {
    pub(super) fn picture<'b>(
        &'b self,
        planned: &'b PlannedPanel,
        view: usize,
        panel_frame: &'b PanelFrame<'b>,
        transform: &'b ViewTransform,
    ) -> Picture<'b> {
        let focus = planned.focus.as_ref().filter(|_| !panel_frame.snapshot.is_whole);
        let highlights = Highlights {
            focus,
            shows_last_step: planned.panel.shows_last_step,
            selected: planned.panel.run.selected,
            laziness: planned.laziness.as_ref().filter(|_| planned.has_scene_of(panel_frame.snapshot)),
            optimum: planned.optimum.as_ref().filter(|_| planned.has_scene_of(panel_frame.snapshot)),
            robot_along: panel_frame.robot_along,
            ..Highlights::default()
        };
        let label_size = self.text_size.min(self.weight * 26.0);
        Picture {
            geometry: &planned.views[view],
            snapshot: Some(panel_frame.snapshot),
            view: &panel_frame.view,
            theme: &self.theme,
            transform,
            highlights,
            weight: self.weight,
            label_size,
        }
    }

    fn transform(&self, index: usize, view: usize, panel_frame: &PanelFrame<'_>) -> ViewTransform {
        let planned = &self.panels[index];
        let geometry = &planned.views[view];
        let fit = &planned.fits[view];
        let camera = panel_frame.view.camera_of(geometry.projection.kind);
        let area = self.view_areas[index][view];
        let frame = area.grown(-(11.0 * self.weight).min(area.size().min_element() / 4.0));
        if !planned.is_cropped(view) {
            // Zoomed in, the panes of a race, or two views, would run into each other.
            let has_neighbor = self.figure.page.scoreboard == Some(true) || planned.views.len() > 1;
            let needs_gap = has_neighbor && camera.zoom > 1.0;
            return ViewTransform::new(&camera, geometry, fit, frame, if needs_gap { frame } else { area });
        }
        let mut transform = ViewTransform::new(&Camera::ON_BOUNDS, geometry, fit, frame, area);
        transform.visible = geometry.subject_rect(&transform);
        transform
    }

    /// Draws one panel in three parts: what stays under every later step, a map's walls, and what changes.
    /// `cached` is how much of the growth is already there, or `None` if not even the ground and the walls are.
    /// Returns how much is there now.
    pub fn draw_panel(
        &self,
        index: usize,
        panel_frame: &PanelFrame<'_>,
        cached: Option<usize>,
        [under, walls, over]: [&mut Vec<Mark>; 3],
    ) -> usize {
        let planned = &self.panels[index];
        let mut drawn = 0;
        for view in 0..planned.views.len() {
            let transform = self.transform(index, view, panel_frame);
            let picture = self.picture(planned, view, panel_frame, &transform);
            let changed = (!planned.has_scene_of(panel_frame.snapshot)).then(|| {
                let scene = panel_frame.snapshot.history.scene.clone();
                SceneGeometry::new(scene, picture.geometry.projection.clone(), Some(picture.geometry))
            });
            let picture = Picture { geometry: changed.as_ref().unwrap_or(picture.geometry), ..picture };
            drawn = self.draw_view(&picture, planned.is_cropped(view), cached, [&mut *under, &mut *walls, &mut *over]);
        }
        self.draw_score(index, panel_frame.snapshot, over);
        drawn
    }

    fn draw_view(
        &self,
        picture: &Picture<'_>,
        is_cropped: bool,
        cached: Option<usize>,
        [under, walls, over]: [&mut Vec<Mark>; 3],
    ) -> usize {
        let transform = picture.transform;
        let mut ground = Vec::new();
        let mut cover = Vec::new();
        let mut static_layer = Flattener::new(transform.visible, under);
        if cached.is_none() {
            picture.ground(&mut ground);
        }
        for item in ground {
            static_layer.add(item);
        }
        let wanted = if picture.is_sorted_by_depth() { 0 } else { picture.growth_len() };
        picture.growth(cached.unwrap_or(0)..wanted, &mut |item, _| static_layer.add(item));

        if cached.is_none() {
            Self::draw_walls(picture, walls);
        }

        let mut overlay = Flattener::new(transform.visible, over);
        picture.cover(&mut cover);
        for item in cover {
            overlay.add(item);
        }
        if is_cropped {
            for item in Item::closed_line(&transform.visible.corners(), 3.0 * self.weight, self.theme.frame) {
                overlay.add(item);
            }
        }
        let labels = picture.labels();
        for label in &labels {
            let text = Text {
                subscript: label.subscript,
                font: if label.has_plate { Font::Bold } else { Font::Regular },
                ..Text::new(&label.text, label.at, label.size, label.color)
            };
            if label.has_plate {
                self.text_on_background(picture, text, transform.visible, &mut overlay);
            } else {
                overlay.text(text);
            }
        }
        if self.figure.page.scale_bar == Some(true) && picture.geometry.projection.kind == ViewKind::Workspace {
            self.draw_scale_bar(picture, &labels, &mut overlay);
        }
        wanted
    }

    fn draw_walls(picture: &Picture<'_>, marks: &mut Vec<Mark>) {
        let mut items = Vec::new();
        picture.walls(&mut items);
        if !items.is_empty() {
            let mut layer = Flattener::new(picture.transform.visible, marks);
            for item in items {
                layer.add(item);
            }
        }
    }

    /// The caption and the score together.
    pub(super) fn score_line(&self, planned: &PlannedPanel, snapshot: Snapshot<'_>) -> String {
        format!("{}: {}", planned.panel.caption, self.score(planned, snapshot, f32::INFINITY).concat())
    }

    /// In as many lines as the whole run's score needs, so that none jumps as the counts grow.
    pub(super) fn score(&self, planned: &PlannedPanel, snapshot: Snapshot<'_>, width: f32) -> Vec<String> {
        let parts = |snapshot: Snapshot<'_>| {
            snapshot.history.measure_fresh_run(&CancelToken::default());
            snapshot.score(planned.optimum.as_ref().filter(|_| planned.has_scene_of(snapshot)))
        };
        match self.figure.page.scoreboard {
            Some(true) if Font::Regular.width(&parts(planned.history.end()).join(" · ")) * self.text_size > width => {
                parts(snapshot).into()
            }
            Some(true) => vec![parts(snapshot).join(" · ")],
            _ => Vec::new(),
        }
    }

    fn draw_score(&self, index: usize, snapshot: Snapshot<'_>, marks: &mut Vec<Mark>) {
        let cell = self.cells[index];
        let mut page = Flattener::new(Rect::sized(self.size.x, self.size.y), marks);
        let planned = &self.panels[index];
        let middle =
            |row: usize| Point::new(cell.center().x, cell.max.y + (row as f32 + 0.4) * LINE_SPACING * self.text_size);
        let Some(score_row) = self.score_row else {
            // It starts where the still's line does, so that in a clip the name keeps its place.
            let width = Font::Regular.width(&self.score_line(planned, planned.snapshot())) * self.text_size;
            let start = middle(0) - Point::X * width / 2.0;
            let line = Text::new(&self.score_line(planned, snapshot), start, self.text_size, self.theme.ink);
            return page.text(Text { is_centered: false, ..line });
        };
        for (row, words) in (score_row..).zip(self.score(planned, snapshot, 0.9 * cell.size().x)) {
            page.text(Text::new(&words, middle(row), self.text_size, self.theme.ink.mix(self.theme.paper, 0.2)));
        }
    }

    fn plate(&self, picture: &Picture<'_>, rect: Rect) -> Item {
        let paper = self.theme.paper;
        Item::convex(rect.corners(), if picture.covers_wall(rect) { paper.with_opacity(PLATE_OPACITY) } else { paper })
    }

    /// Draws `text` on a rectangle of the paper's colour, moved sideways if need be to stay in `area`.
    fn text_on_background(&self, picture: &Picture<'_>, mut text: Text, area: Rect, overlay: &mut Flattener<'_>) {
        let half = text.width() / 2.0 + 0.25 * text.size;
        text.at.x = text.at.x.min(area.max.x - half).max(area.min.x + half);
        let background = Rect::centered(text.at - Point::Y * 0.3 * text.size, Point::new(2.0 * half, 1.2 * text.size));
        overlay.add(self.plate(picture, background));
        overlay.text(text);
    }

    /// In the corner where it hides least. In 3D it is true at the depth of the scene's centre.
    fn draw_scale_bar(&self, picture: &Picture<'_>, labels: &[Label], overlay: &mut Flattener<'_>) {
        let transform = picture.transform;
        let bounds = picture.bounds_rect();
        let size = picture.label_size;
        let shown = Rect { min: bounds.min.max(transform.visible.min), max: bounds.max.min(transform.visible.max) };
        let length = round_number_below(transform.span(shown.size().x.max(1.0) / 4.0));
        let unit = picture.geometry.scene.map.as_ref().map_or("", |map| if map.is_y_down { " cells" } else { " m" });
        let words = format!("{length}{unit}");
        let half = Point::X * transform.length(length) / 2.0;
        let reach = half.x.max(Font::Regular.width(&words) * size / 2.0);
        let low = shown.max - Point::new(0.9 * size + reach, 0.8 * size);
        let high = shown.min + Point::new(0.9 * size + reach, 2.1 * size);
        let hidden = |middle: &Point| {
            let min = *middle - Point::new(reach + 0.4 * size, 1.6 * size);
            picture.hidden_by(Rect { min, max: *middle + Point::new(reach + 0.4 * size, 0.4 * size) }, labels)
        };
        let middle = [low, low.with_x(high.x), high.with_x(low.x), high].into_iter().min_by_key(hidden).unwrap_or(low);
        let [left, right] = [middle - half, middle + half];
        overlay.add(self.plate(picture, Rect::around([left, right]).grown(0.4 * size)));
        self.text_on_background(
            picture,
            Text::new(&words, middle - Point::Y * size, size, self.theme.ink),
            shown,
            overlay,
        );
        let tick = Point::Y * 0.22 * size;
        for [from, to] in [[left, right], [left - tick, left + tick], [right - tick, right + tick]] {
            overlay.add(Item::line(from, to, 0.11 * size, self.theme.ink));
        }
    }
}
