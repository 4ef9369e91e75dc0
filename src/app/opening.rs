//! Opens a scene or a saved run in the background. If that fails, the open one stays.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;

use super::desk::Desk;
use super::document::Document;
use super::task::Task;
use crate::error::Error;
use crate::saved_run::SavedRun;
use crate::scene::{Scene, builtin};

/// Enough samples to show that there is free space.
const REHEARSAL_SAMPLES: usize = 8;

#[derive(Resource, Default)]
pub struct Opening {
    task: Option<Task<Result<SavedRun, Error>>>,
}

impl Opening {
    pub fn file(&mut self, path: PathBuf) {
        self.task =
            Some(Task::spawn(move |_| SavedRun::open(&path).and_then(|run| rehearse(&run.scene).map(|()| run))));
    }

    pub fn builtin(&mut self, name: &'static str) {
        self.task = builtin::find(name).map(|scene| Task::spawn(|_| scene.map(SavedRun::from)));
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_some()
    }
}

/// Checks that a run on `scene` can start.
pub fn rehearse(scene: &Scene) -> Result<(), Error> {
    let mut trial = scene.clone();
    if trial.options.sample_file.is_none() {
        trial.options.samples = Some(REHEARSAL_SAMPLES);
    }
    crate::planner::Planner::new(&trial).map(drop)
}

impl Desk<'_> {
    pub fn load(&mut self, run: SavedRun) {
        *self.document = Document::new(Arc::new(run.scene));
        self.planner.follow(self.document.scene());
        self.workspace.view.camera = run.view.camera;
        (self.debugger.selected, self.panels.notice) = (run.selected, None);
        match run.moment {
            Some(moment) => {
                (self.workspace.view, self.planner.breakpoints) = (run.view, run.breakpoints);
                self.planner.go_to(moment);
            }
            // A plain scene keeps the layers, and the breakpoints that name no place in the old one.
            None => {
                (self.planner.breakpoints.region, self.planner.breakpoints.node) = (None, None);
                self.planner.restart();
            }
        }
    }

    /// The moment on show.
    pub fn saved_run(&self) -> SavedRun {
        let mut scene = Scene::clone(self.document.scene());
        // The clock would stop another machine at another step, perhaps before this one.
        scene.options.time_limit = None;
        SavedRun {
            scene,
            moment: Some(self.planner.moment()),
            view: self.workspace.view.clone(),
            selected: self.debugger.selected,
            breakpoints: self.planner.breakpoints.clone(),
        }
    }
}

pub fn receive(mut desk: Desk, mut drops: MessageReader<FileDragAndDrop>) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            desk.opening.file(path_buf.clone());
        }
    }
    match Task::poll(&mut desk.opening.task) {
        Some(Ok(run)) => desk.load(run),
        Some(Err(error)) => desk.panels.complain(error),
        None => {}
    }
}
