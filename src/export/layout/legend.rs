//! The one legend that all of a page's panels share.

use std::collections::BTreeSet;

use super::Layout;
use crate::export::Format;
use crate::export::figure::PlannedPanel;
use crate::export::paths::Flattener;
use crate::export::text::{Font, Text};
use crate::picture::{Layer, LegendEntry, Point, Rect, ViewTransform, even_rows};

impl Layout<'_> {
    fn entry_width(&self, entry: &LegendEntry) -> f32 {
        entry.swatch_width + (Font::Regular.width(&entry.text) + 1.3) * self.text_size
    }

    /// Every panel's entries, each once, in rows of about equal length.
    pub(super) fn legend_rows(&self, format: Format) -> Vec<Vec<LegendEntry>> {
        if self.figure.page.legend != Some(true) {
            return Vec::new();
        }
        let entries_of = |planned: &PlannedPanel| {
            let mut panel_frame = Self::still_frame(planned);
            let area = Rect::sized(100.0, 100.0);
            let shows_steps = format.is_clip() && planned.panel.shows_step_in_motion;
            if shows_steps {
                panel_frame.view.layers = panel_frame.view.layers.changed(&[Layer::Step], &[]);
            }
            let mut entries = Vec::new();
            for (view, geometry) in planned.views.iter().enumerate() {
                let transform = ViewTransform::new(&panel_frame.view.camera, geometry, &planned.fits[view], area, area);
                let mut picture = self.picture(planned, view, &panel_frame, &transform);
                picture.highlights.shows_last_step |= shows_steps;
                picture.weight = self.text_size / 14.0;
                entries.extend(if format.is_clip() { picture.legend() } else { picture.still_legend() });
            }
            entries
        };
        let mut entries: Vec<LegendEntry> = self.panels.iter().flat_map(entries_of).collect();
        let mut seen = BTreeSet::new();
        entries.retain(|entry| seen.insert(entry.text.clone()));
        let widths: Vec<f32> = entries.iter().map(|entry| self.entry_width(entry)).collect();
        let mut entries = entries.into_iter();
        even_rows(&widths, self.size.x).into_iter().map(|row| entries.by_ref().take(row.len()).collect()).collect()
    }

    pub(super) fn draw_legend_row(&self, entries: Vec<LegendEntry>, y: f32, page: &mut Flattener<'_>) {
        let text = self.text_size;
        let mut x = (self.size.x - entries.iter().map(|entry| self.entry_width(entry)).sum::<f32>() + text) / 2.0;
        for entry in entries {
            let width = self.entry_width(&entry);
            let middle = Point::new(x + entry.swatch_width / 2.0, y);
            page.text(Text {
                is_centered: false,
                ..Text::new(&entry.text, Point::new(x + entry.swatch_width + 0.3 * text, y), text, self.theme.ink)
            });
            for item in entry.swatch {
                page.add(item.shifted(middle));
            }
            x += width;
        }
    }
}
