//! Clips. Frames are drawn and handed on one at a time, so memory does not grow with the length.

mod frames;
mod gif;
mod mp4;

use std::path::Path;

pub use frames::frame_path;
use tiny_skia::Pixmap;

use super::formats::raster;
use super::layout::{Layout, PanelFrame};
use super::paths::Page;
use super::{ClipOptions, Format, Progress};
use crate::error::Result;
use crate::history::{History, Pace, StepNumber};
use crate::picture::Layer;

/// In a clip of a run with many changes, the time of the first run as a fraction of that of all the repairs.
const FIRST_RUN_SHARE: f64 = 0.25;

/// Writes frames to a draft, which takes the output's name only on `finish`.
trait FrameWriter {
    fn add(&mut self, frame: &Pixmap) -> Result<()>;
    fn finish(self: Box<Self>) -> Result<()>;
}

impl ClipOptions {
    pub fn seconds(&self) -> f64 {
        self.length.unwrap_or(10.0)
    }

    pub fn frame_rate(&self, format: Format) -> f64 {
        self.fps.unwrap_or(if format == Format::Gif { 25.0 } else { 30.0 })
    }

    pub fn hold_seconds(&self) -> f64 {
        self.hold.unwrap_or((self.seconds() / 5.0).min(2.0))
    }
}

/// Every panel, a fraction `played` of the way through the steps and `turned` of the way round.
/// The panels keep pace by step or by checks, so a shorter run ends first.
fn panel_frames<'a>(layout: &Layout<'a>, played: f64, turned: f64) -> impl Iterator<Item = PanelFrame<'a>> {
    let clip = &layout.figure.clip;
    let longest = layout.panels.iter().map(|planned| planned.snapshot().tick(planned.pace)).max().unwrap_or(0);
    let end = layout.panels.iter().map(|planned| planned.history.end().tick(planned.pace)).max().unwrap_or(0);
    let to = clip.to.unwrap_or(longest).min(end);
    let from = clip.from.unwrap_or(0).min(to);
    let step = match layout.panels {
        [only] if only.history.repair.is_some() && only.pace == Pace::Steps => {
            step_among_changes(&only.history, from, to, played)
        }
        _ => from + (played * f64::from(to - from)).round() as StepNumber,
    };
    layout.panels.iter().map(move |planned| {
        let snapshot = planned.history.at_tick(planned.pace, step);
        let mut view = planned.panel.run.view.clone();
        if planned.panel.shows_step_in_motion && snapshot.ending().is_none() {
            view.layers = view.layers.changed(&[Layer::Step], &[]);
        }
        let turn_degrees = if clip.turntable == Some(true) { 360.0 * turned } else { 0.0 };
        view.camera.yaw_degrees += turn_degrees;
        PanelFrame { snapshot, view, robot_along: None }
    })
}

/// Every change takes as long as any other, so that a driving robot keeps its speed, and the first run has a share of its own.
fn step_among_changes(history: &History, from: StepNumber, to: StepNumber, played: f64) -> StepNumber {
    let repairs = history.parts().count() as f64 - 1.0;
    let first_run = (FIRST_RUN_SHARE * repairs).max(1.0);
    let time_of = |step| {
        let progress = history.progress(step);
        progress.min(1.0) * first_run + (progress - 1.0).max(0.0)
    };
    let time = time_of(from) + played * (time_of(to) - time_of(from));
    let progress = (time / first_run).min(1.0) + (time - first_run).max(0.0);
    if played < 1.0 { history.step_at(progress, history.drive_interval().is_some()).clamp(from, to) } else { to }
}

pub fn last_frame(layout: &Layout<'_>) -> Page {
    layout.page_of(panel_frames(layout, 1.0, 0.0))
}

pub fn write(layout: &Layout<'_>, format: Format, path: &Path, progress: &Progress<'_>) -> Result<()> {
    let clip = &layout.figure.clip;
    let page = layout.blank_page();
    let rate = clip.frame_rate(format);
    let blank = raster::draw(&page)?;
    let count = ((clip.seconds() * rate).round() as usize).max(1);
    let moving = ((clip.seconds() - clip.hold_seconds()) * rate).round().min(count as f64 - 1.0);
    let travelling = (clip.travel.unwrap_or(0.0) * rate).round().min(moving);
    let growing = moving - travelling;
    let mut writer: Box<dyn FrameWriter> = match format {
        Format::Gif => {
            let examples = [0.4, 1.0].map(|played| raster::draw(&layout.page_of(panel_frames(layout, played, 0.0))));
            Box::new(gif::Gif::new(path, rate, &examples.into_iter().collect::<Result<Vec<_>>>()?)?)
        }
        Format::Mp4 => Box::new(mp4::Mp4::new(path, rate, blank.width(), blank.height())?),
        _ => Box::new(frames::Frames::new(path, layout.blank_page())?),
    };
    // What no later step changes is drawn once and cached. A panel that may turn, rewire or prune is drawn afresh.
    let is_incremental = layout.panels.iter().all(|planned| {
        let only_grows = !planned.history.has_revisions() && planned.history.batches.later.is_empty();
        only_grows && !planned.views.iter().any(|view| view.projection.is_spatial())
    });
    let mut cache = blank.clone();
    let mut cached = vec![None; layout.panels.len()];
    let mut wall_cache = raster::Overlay::default();
    for frame in 0..count {
        progress.checkpoint("Drawing frames", frame, count)?;
        if !is_incremental {
            cache.clone_from(&blank);
            cached.fill(None);
        }
        let mut under = Vec::new();
        let mut walls = Vec::new();
        let mut over = Vec::new();
        let played = if growing > 0.0 { (frame as f64 / growing).min(1.0) } else { 1.0 };
        let travelled = (travelling > 0.0 && played == 1.0).then(|| ((frame as f64 - growing) / travelling).min(1.0));
        for (index, mut panel_frame) in panel_frames(layout, played, frame as f64 / count as f64).enumerate() {
            panel_frame.robot_along = travelled;
            cached[index] =
                Some(layout.draw_panel(index, &panel_frame, cached[index], [&mut under, &mut walls, &mut over]));
        }
        raster::paint(&mut cache, &under, page.pixels_per_unit);
        let mut picture = cache.clone();
        wall_cache.update(&picture, walls, page.pixels_per_unit);
        wall_cache.paint_over(&mut picture);
        raster::paint(&mut picture, &over, page.pixels_per_unit);
        writer.add(&picture)?;
    }
    progress.checkpoint("Drawing frames", count, count)?;
    writer.finish()
}
