//! Divides the page among the title, the panels, their captions and the legend.

use super::{LINE_SPACING, Layout};
use crate::error::{Error, Result};
use crate::export::Format;
use crate::export::figure::PlannedPanel;
use crate::export::paths::Flattener;
use crate::export::text::{Font, Text, wrapped};
use crate::picture::{Point, Rect, split};

const TITLE_SIZE: f32 = 1.25;
/// A panel this many text heights wide has the window's proportions; a smaller one gets finer marks.
const FULL_PANEL: f32 = 28.0;

impl Layout<'_> {
    /// Sets the page's height, the cells and the annotations. With no `height`, the page is as tall as its contents.
    pub(super) fn arrange(&mut self, height: Option<f32>, format: Format) -> Result<()> {
        let count = self.panels.len();
        let text = self.text_size;
        let width = self.size.x;
        let ink = self.theme.ink;
        let is_race = self.figure.race().is_some();
        let usual = if count <= 4 { count } else { (count as f32).sqrt().ceil() as usize };
        let columns =
            self.figure.page.columns.unwrap_or_else(|| if is_race { self.race_columns(height) } else { usual });
        let columns = columns.min(count);
        let rows = count.div_ceil(columns);
        let cell_width = width / columns as f32;
        let line = LINE_SPACING * text;
        let title = wrapped(
            self.figure.page.title.as_deref().unwrap_or_default(),
            Font::Bold,
            0.96 * width / (TITLE_SIZE * text),
        );
        let is_one_line = is_race && self.scores_fit_one_line(cell_width);
        let caption = |planned| if is_one_line { Vec::new() } else { self.caption(planned, 0.96 * cell_width) };
        let captions: Vec<Vec<String>> = self.panels.iter().map(caption).collect();
        let legend = self.legend_rows(format);
        let title_height = if title.is_empty() { 0.0 } else { (title.len() as f32 * TITLE_SIZE + 0.25) * line };
        self.score_row = (!is_one_line).then(|| captions.iter().map(Vec::len).max().unwrap_or(0));
        let caption_height = self.lines_under_panels(cell_width, is_one_line) as f32 * line;
        let margin = if legend.is_empty() && caption_height == 0.0 { 0.0 } else { 0.3 * line };
        let taken = title_height + rows as f32 * caption_height + legend.len() as f32 * 1.15 * line + margin;

        let gutter = 1.5 * text.min(cell_width / FULL_PANEL);
        let tallest = self.panels.iter().map(|planned| aspect(planned, columns)).fold(0.0, f32::max).clamp(0.1, 2.5);
        let natural = taken + rows as f32 * ((cell_width - gutter) * tallest + gutter);
        // Video wants an even height.
        self.size.y = height.unwrap_or(if self.is_on_paper { natural } else { (natural / 2.0).ceil() * 2.0 });
        // A row of panels on a taller page sits in its middle, with the captions still close by.
        let slack = if count > 1 { (self.size.y - natural).max(0.0) } else { 0.0 };
        let cell = Point::new(cell_width, (self.size.y - slack - taken) / rows as f32);
        if cell.min_element() < 2.0 * text {
            return Err(Error::new(
                "the page is too small for its panels and text; use a larger size, or leave out the height",
            ));
        }
        let views_across =
            if columns == 1 { self.panels.iter().map(|planned| planned.views.len()).max() } else { None };
        let view_width = cell.x / views_across.unwrap_or(1) as f32;
        self.weight = (text / 15.0).min(view_width.min(1.6 * cell.y) / (FULL_PANEL * 15.0))
            * self.figure.page.weight.unwrap_or(1.0) as f32;

        let mut annotations = Vec::new();
        let mut page = Flattener::new(Rect::sized(width, self.size.y), &mut annotations);
        for (index, words) in title.iter().enumerate() {
            let middle = Point::new(width / 2.0, slack / 2.0 + ((index as f32 + 0.5) * TITLE_SIZE + 0.25) * line);
            page.text(Text { font: Font::Bold, ..Text::new(words, middle, TITLE_SIZE * text, ink) });
        }
        for (index, lines) in captions.iter().enumerate() {
            let min = Point::new(
                (index % columns) as f32 * cell.x,
                slack / 2.0 + title_height + (index / columns) as f32 * (cell.y + caption_height),
            );
            self.cells.push(Rect { min, max: min + cell });
            self.view_areas.push(split(self.cells[index], &self.panels[index].shapes()));
            for (row, words) in lines.iter().enumerate() {
                page.text(Text::new(
                    words,
                    min + Point::new(cell.x / 2.0, cell.y + (row as f32 + 0.4) * line),
                    text,
                    ink,
                ));
            }
        }
        let first = self.size.y - slack / 2.0 - margin - (legend.len() as f32 - 0.5) * 1.15 * line;
        for (row, entries) in legend.into_iter().enumerate() {
            self.draw_legend_row(entries, first + row as f32 * 1.15 * line, &mut page);
        }
        self.annotations = annotations;
        Ok(())
    }

    /// The count that makes the panes largest. With no `height`, four make a square unless each is tall.
    fn race_columns(&self, height: Option<f32>) -> usize {
        let count = self.panels.len();
        let Some(height) = height else {
            return if count == 4 && aspect(&self.panels[0], 2) < 0.9 { 2 } else { count };
        };
        let area = |columns: usize| {
            let cell_width = self.size.x / columns as f32;
            let lines = self.lines_under_panels(cell_width, self.scores_fit_one_line(cell_width));
            let cell_height = height / count.div_ceil(columns) as f32 - lines as f32 * LINE_SPACING * self.text_size;
            let aspect = aspect(&self.panels[0], columns);
            aspect * cell_width.min(cell_height.max(0.0) / aspect).powi(2)
        };
        (1..=count).max_by(|&a, &b| area(a).total_cmp(&area(b))).unwrap_or(count)
    }

    /// Whether every panel's caption and score fit one line together.
    fn scores_fit_one_line(&self, cell_width: f32) -> bool {
        let fits = |planned: &PlannedPanel| {
            let line = self.score_line(planned, planned.history.end());
            self.caption(planned, f32::INFINITY) == [planned.panel.caption.as_str()]
                && Font::Regular.width(&line) * self.text_size <= 0.9 * cell_width
        };
        self.figure.page.scoreboard == Some(true) && self.panels.iter().all(fits)
    }

    fn lines_under_panels(&self, cell_width: f32, is_one_line: bool) -> usize {
        if is_one_line {
            return 1;
        }
        let captions = self.panels.iter().map(|planned| self.caption(planned, 0.96 * cell_width).len());
        let scores =
            self.panels.iter().map(|planned| self.score(planned, planned.history.end(), 0.9 * cell_width).len());
        captions.max().unwrap_or(0) + scores.max().unwrap_or(0)
    }

    fn caption(&self, planned: &PlannedPanel, width: f32) -> Vec<String> {
        let mut parts = vec![planned.panel.caption.clone()];
        parts.extend(planned.views.iter().filter_map(|view| view.projection.note()));
        parts.iter().flat_map(|part| wrapped(part, Font::Regular, width / self.text_size)).collect()
    }
}

/// Height over width of a panel. Its views are side by side if the page has one column, and otherwise one above the other.
fn aspect(planned: &PlannedPanel, columns: usize) -> f32 {
    match planned.shapes()[..] {
        [left, right] if columns == 1 => 1.0 / (left.x / left.y + right.x / right.y),
        ref shapes => shapes.iter().map(|shape| shape.y / shape.x).sum(),
    }
}
