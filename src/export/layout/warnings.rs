//! What the user should know of a figure that could be drawn.

use std::collections::BTreeSet;

use super::Layout;
use crate::export::Format;
use crate::export::paths::Mark;
use crate::export::text::missing_glyph_warning;
use crate::history::Pace;
use crate::words::grouped;

impl Layout<'_> {
    pub fn warnings(&self, format: Format) -> Vec<String> {
        let letters = missing_glyph_warning(self.annotations.iter().filter_map(Mark::text))
            .filter(|_| !matches!(format, Format::Svg | Format::Tikz))
            .map(|warning| format!("{warning}; SVG and TikZ leave such letters to the reader's fonts"));
        let past_end = self.panels.iter().filter_map(|planned| {
            // The largest number stands for the end, wherever that is.
            let asked = planned.panel.run.moment.map(|moment| moment.step).filter(|&step| step != u32::MAX)?;
            let last = planned.history.last_step();
            // In a race some runs end first.
            (asked > last && self.figure.page.scoreboard != Some(true) && planned.pace == Pace::Steps).then(|| {
                format!("the run ends at step {}, so that is drawn in place of step {}", grouped(last), grouped(asked))
            })
        });
        let notes = self.panels.iter().flat_map(|planned| planned.panel.run.scene.notes());
        let run_notes = self.panels.iter().flat_map(|planned| planned.history.notes());
        let mut seen = BTreeSet::new();
        let warnings = letters.into_iter().chain(past_end).chain(notes).chain(run_notes);
        warnings.filter(|warning| seen.insert(warning.clone())).collect()
    }
}
