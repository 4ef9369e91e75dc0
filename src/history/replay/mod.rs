//! Runs that were made elsewhere: a trace, or OMPL's GraphML.
//!
//! A reader gives a [`Run`], which is what the file says. [`Resolved`] makes sound events of that, and `build` a history.

mod batch_event;
mod build;
mod graph;
mod graphml;
mod line;
mod resolve;
mod rounding;
mod run;
mod spec;
#[cfg(test)]
pub(super) mod tests;
mod trace;
mod trees;
mod write;

use std::path::Path;
use std::sync::Arc;

pub(super) use resolve::{Placed, Resolved};
pub(super) use rounding::Rounding;
pub(super) use run::{Kind, Run};
pub use write::TraceWriter;

use super::History;
use crate::error::Result;
use crate::options::Options;
use crate::scene::{Replay, RunText, Scene};

/// What a history knows of the file that it came from.
#[derive(Clone, Debug)]
pub struct Replayed {
    /// Whether it is shown as no planner of ours, and so has no pseudocode.
    pub is_foreign: bool,
    /// Whether the file gives every sample, so that a rival can plan on the same.
    pub has_all_samples: bool,
    /// The sentence for step 0.
    pub opening: String,
    pub notes: Vec<String>,
}

/// Gives `scene` the run in a file. The options that our own trace states go over the scene's, and `flags` over those.
pub fn attach(scene: &mut Scene, path: &Path, flags: &Options) -> Result<()> {
    let replay = Replay::read(path)?;
    if let Some(config) = trace::stated_planner(&replay.file.text) {
        let planner_flags = flags.with_problem_of(&Options::default());
        scene.options = planner_flags.over(&config.options().over(&scene.options));
    }
    scene.replay = Some(replay);
    Ok(())
}

impl Run {
    pub(in crate::history) fn read(file: &RunText, scene: &Scene) -> Result<Self> {
        let is_graph = file.text.trim_start().starts_with('<');
        let run = if is_graph { graph::read(&file.text, scene) } else { trace::read(&file.text, scene) };
        run.map_err(|error| error.in_file(file.label()))
    }
}

impl History {
    pub fn replay(scene: Arc<Scene>, file: &RunText) -> Result<Self> {
        let run = Run::read(file, &scene)?;
        let history = Resolved::of(&run, &scene).and_then(|resolved| build::history(&run, &resolved, &scene, file));
        history.map_err(|error| error.in_file(file.label()))
    }

    pub fn is_foreign(&self) -> bool {
        self.replayed.as_ref().is_some_and(|replayed| replayed.is_foreign)
    }
}

/// `scene` with the samples and the radius of the run that it is the rival of, as far as that run gives them.
pub(super) fn rival_scene(scene: &Scene, file: &RunText) -> Result<Scene> {
    let run = Run::read(file, scene)?;
    let mut rival = scene.clone();
    if rival.options.algorithm().spec().has_batch && run.has_all_samples {
        let known = (2..run.batch_len).filter(|&node| run.has_state(node));
        rival.use_samples(&known.flat_map(|node| run.state(node)).copied().collect::<Vec<_>>(), run.radius);
    }
    Ok(rival)
}
