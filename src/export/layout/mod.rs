//! A figure's page: its size, and the panels and annotations on it.

mod arrange;
mod legend;
mod panel;
mod warnings;

use super::figure::PlannedPanel;
use super::paths::{Flattener, Mark, Page};
use super::size::LARGEST_PIXELS;
use super::{Figure, Format, Size};
use crate::error::{Error, Result};
use crate::history::Snapshot;
use crate::picture::{Color, Item, Point, Rect, Theme, View};
use crate::words::grouped;

const LINE_SPACING: f32 = 1.35;
const MAX_PIXELS: f32 = 250e6;

/// What one panel shows at one time.
pub struct PanelFrame<'a> {
    pub snapshot: Snapshot<'a>,
    pub view: View,
    /// The fraction of the path that the robot has travelled.
    pub robot_along: Option<f64>,
}

pub struct Layout<'a> {
    pub figure: &'a Figure,
    pub panels: &'a [PlannedPanel],
    theme: Theme,
    size: Point,
    is_on_paper: bool,
    pixels_per_unit: f32,
    text_size: f32,
    weight: f32,
    cells: Vec<Rect>,
    /// By panel and view.
    view_areas: Vec<Vec<Rect>>,
    /// The line under a panel, from 0, at which its score starts. `None` if the score shares the caption's one line.
    score_row: Option<usize>,
    /// The title, the captions and the legend.
    annotations: Vec<Mark>,
}

impl<'a> Layout<'a> {
    pub fn new(figure: &'a Figure, panels: &'a [PlannedPanel], format: Format) -> Result<Self> {
        let page = &figure.page;
        let size = page.size.clone().unwrap_or(Size::pixels(1280, format.is_clip().then_some(720)));
        // On paper, the 8 points of an IEEE caption.
        let text_size = if size.is_on_paper {
            8.0 * (size.width / 516.0).max(1.0)
        } else {
            let span = size.width.min(size.height.unwrap_or(size.width) * 2.4);
            (span / 64.0).max((span / 36.0).min(12.0))
        };
        let mut theme = figure.theme().clone();
        if page.transparent == Some(true) {
            theme.floor = Color::CLEAR;
        }
        let pixels_per_unit = if size.is_on_paper { page.dpi.unwrap_or(300.0) as f32 / 72.0 } else { 1.0 };

        let mut layout = Self {
            figure,
            panels,
            theme,
            size: Point::new(size.width, 0.0),
            is_on_paper: size.is_on_paper,
            pixels_per_unit,
            text_size,
            weight: 1.0,
            score_row: Some(0),
            view_areas: Vec::new(),
            cells: Vec::new(),
            annotations: Vec::new(),
        };
        layout.arrange(size.height, format)?;
        layout.check_size(size.largest(), format)?;
        Ok(layout)
    }

    fn check_size(&self, max_height: f32, format: Format) -> Result<()> {
        let pixels = self.size * self.pixels_per_unit;
        let has_too_many_pixels = pixels.max_element() > LARGEST_PIXELS || pixels.element_product() > MAX_PIXELS;
        if self.size.y > max_height || (format.is_raster() && has_too_many_pixels) {
            let limits = format!(
                "{} pixels a side, {} in all, or 50 inches",
                grouped(LARGEST_PIXELS as u64),
                grouped(MAX_PIXELS as u64)
            );
            return Err(Error::new(format!(
                "the page would be over the limit of {limits}; use a smaller size or dpi, or more columns"
            )));
        }
        Ok(())
    }

    pub fn still_frame(planned: &PlannedPanel) -> PanelFrame<'_> {
        PanelFrame { snapshot: planned.snapshot(), view: planned.panel.run.view.clone(), robot_along: None }
    }

    /// The page with its background, title, captions and legend, but no panels.
    pub fn blank_page(&self) -> Page {
        let mut marks = Vec::new();
        let whole = Rect::sized(self.size.x, self.size.y);
        Flattener::new(whole.grown(1.0), &mut marks).add(Item::convex(whole.grown(1.0).corners(), self.theme.floor));
        marks.extend(self.annotations.iter().cloned());
        Page { size: self.size, is_on_paper: self.is_on_paper, pixels_per_unit: self.pixels_per_unit, marks }
    }

    pub fn page_of<'b>(&self, panel_frames: impl Iterator<Item = PanelFrame<'b>>) -> Page {
        let mut page = self.blank_page();
        let mut walls = Vec::new();
        let mut over = Vec::new();
        for (index, panel_frame) in panel_frames.enumerate() {
            self.draw_panel(index, &panel_frame, None, [&mut page.marks, &mut walls, &mut over]);
        }
        page.marks.extend(walls);
        page.marks.extend(over);
        page
    }

    pub fn still(&self) -> Page {
        self.page_of(self.panels.iter().map(Self::still_frame))
    }
}
