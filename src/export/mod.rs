//! Figures: pictures laid out on a page, as stills and clips. None of it needs a display or a GPU.

mod chart;
mod clip;
mod command;
mod description;
mod figure;
mod formats;
mod handout;
mod layout;
mod options;
mod paths;
mod size;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

pub use chart::{Axis, Chart, Curve, Datum, Level};
pub use command::flags;
pub use description::{Description, PanelTable};
pub use figure::{Figure, Panel, Planned, RacePane};
pub use formats::Format;
pub use handout::{Handout, Section};
pub use options::{ClipOptions, FigureOptions, PageOptions, ViewOptions};
pub use size::Size;

use crate::error::{Error, Result};
use crate::platform::files;
use crate::platform::threads::CancelToken;
use figure::PlannedPanel;
use layout::Layout;

/// Receives an export's progress, and can cancel it.
pub struct Progress<'a> {
    pub cancel: &'a CancelToken,
    /// Takes what is being done, how many of those are done, and how many there are.
    pub report: &'a dyn Fn(&'static str, usize, usize),
}

impl Progress<'_> {
    /// Reports how far the work has got. It fails if the work has been cancelled.
    pub fn checkpoint(&self, activity: &'static str, done: usize, total: usize) -> Result<()> {
        (self.report)(activity, done, total);
        if self.cancel.is_cancelled() { Err(Error::new("cancelled; nothing was written")) } else { Ok(()) }
    }
}

impl Figure {
    /// Writes the file whole or not at all. Returns warnings about it.
    pub fn export(&self, path: &Path, progress: &Progress<'_>) -> Result<Vec<String>> {
        let format = Format::of(path).map_err(|error| error.in_file(path.display()))?;
        self.refuse_to_replace(path)?;
        let panels = self.plan_panels(format, progress)?;
        let layout = Layout::new(self, &panels, format)?;
        let mut warnings = layout.warnings(format);
        if format.is_clip() {
            clip::write(&layout, format, path, progress)?;
        } else {
            let (bytes, warning) = format.encode(&layout.still(), self.embedded_run(&panels)?.as_deref())?;
            warnings.extend(warning);
            progress.checkpoint("Writing", 1, 1)?;
            files::write(path, bytes)?;
        }
        Ok(warnings)
    }

    /// The still, or a clip's last frame, at most `longest` pixels on a side: its size, and its premultiplied pixels.
    pub fn preview(&self, format: Format, longest: [f32; 2], progress: &Progress<'_>) -> Result<([usize; 2], Vec<u8>)> {
        let panels = self.plan_panels(format, progress)?;
        let layout = Layout::new(self, &panels, format)?;
        let mut page = if format.is_clip() { clip::last_frame(&layout) } else { layout.still() };
        page.pixels_per_unit = (longest[0] / page.size.x).min(longest[1] / page.size.y);
        let pixmap = formats::raster::draw(&page)?;
        Ok(([pixmap.width() as usize, pixmap.height() as usize], pixmap.take()))
    }

    /// Checks the options, and plans each panel's run.
    fn plan_panels(&self, format: Format, progress: &Progress<'_>) -> Result<Vec<PlannedPanel>> {
        self.validate(format)?;
        let mut panels: Vec<PlannedPanel> = Vec::new();
        for panel in &self.panels {
            progress.checkpoint("Planning", panels.len(), self.panels.len())?;
            let planned = PlannedPanel::new(panel, self.page.pace.unwrap_or_default(), &panels, progress.cancel)?;
            panels.push(planned);
        }
        PlannedPanel::fit_all(&mut panels, format.is_clip() && self.clip.turntable == Some(true));
        progress.checkpoint("Planning", panels.len(), panels.len())?;
        Ok(panels)
    }

    /// An error if `output` is one of the files that a panel was made from.
    fn refuse_to_replace(&self, output: &Path) -> Result<()> {
        for panel in &self.panels {
            panel.run.scene.refuse_to_replace(output)?;
        }
        Ok(())
    }
}
