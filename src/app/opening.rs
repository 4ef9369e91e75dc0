//! Opens another scene in the background. If that fails, the open one stays.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;

use super::desk::Desk;
use super::document::Document;
use super::task::Task;
use crate::error::Error;
use crate::scene::{Scene, builtin};

/// Enough samples to show that there is free space.
const REHEARSAL_SAMPLES: usize = 8;

#[derive(Resource, Default)]
pub struct Opening {
    task: Option<Task<Result<Scene, Error>>>,
}

impl Opening {
    pub fn file(&mut self, path: PathBuf) {
        self.task = Some(Task::spawn(move |_| rehearsed(Scene::open(path)?)));
    }

    pub fn builtin(&mut self, name: &'static str) {
        self.task = builtin::find(name).map(|scene| Task::spawn(|_| scene));
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_some()
    }
}

/// `scene`, if a run on it can start.
pub fn rehearsed(scene: Scene) -> Result<Scene, Error> {
    let mut trial = scene.clone();
    if trial.options.sample_file.is_none() {
        trial.options.samples = Some(REHEARSAL_SAMPLES);
    }
    crate::planner::Planner::new(&trial)?;
    Ok(scene)
}

pub fn receive(mut desk: Desk, mut drops: MessageReader<FileDragAndDrop>) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            desk.opening.file(path_buf.clone());
        }
    }
    match Task::poll(&mut desk.opening.task) {
        Some(Ok(scene)) => {
            *desk.document = Document::new(Arc::new(scene));
            desk.workspace.view.camera = default();
            desk.planner.restart();
            desk.panels.notice = None;
        }
        Some(Err(error)) => desk.panels.complain(error),
        None => {}
    }
}
