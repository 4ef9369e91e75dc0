//! Runs the step machine on its own thread, and hands over what it has recorded.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::app::task::{Task, Worker};
use crate::error::Error;
use crate::history::{History, Recorder};
use crate::scene::Scene;

/// A run that ends within this time shows in the very frame of the change that started it.
const QUICK_RUN: Duration = Duration::from_millis(12);

type Recording = Result<Arc<History>, Error>;

pub struct Runner {
    scene: Arc<Scene>,
    task: Option<Task<Recording>>,
    /// The scene has changed, and the task is still that of an earlier one.
    is_outdated: bool,
    recording: Option<Recording>,
}

impl Runner {
    pub fn new(scene: Arc<Scene>) -> Self {
        Self { scene, task: None, is_outdated: true, recording: None }
    }

    pub fn history(&self) -> Option<&Arc<History>> {
        self.recording.as_ref()?.as_ref().ok()
    }

    pub fn failure(&self) -> Option<&Error> {
        self.recording.as_ref()?.as_ref().err()
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_some() || self.is_outdated
    }

    /// Plans `scene` from now on. Returns whether it is a new one.
    pub fn follow(&mut self, scene: &Arc<Scene>) -> bool {
        let is_new = !Arc::ptr_eq(scene, &self.scene);
        if is_new {
            (self.scene, self.is_outdated, self.recording) = (scene.clone(), true, None);
            self.task.iter().for_each(Task::cancel);
        }
        self.collect();
        // One task at a time, or dragging a slider would pile up threads that are each still indexing.
        if self.is_outdated && self.task.is_none() {
            let scene = self.scene.clone();
            self.task.insert(Task::spawn(move |worker| record(scene, worker))).wait(QUICK_RUN);
            self.is_outdated = false;
            self.collect();
        }
        is_new
    }

    fn collect(&mut self) {
        let is_wanted = self.task.as_ref().is_some_and(|task| !task.is_cancelled());
        if let Some(recording) = Task::poll(&mut self.task).filter(|_| is_wanted) {
            self.recording = Some(recording);
        }
    }
}

/// Publishes a copy of the history whenever the run has gone on twice as long, which costs linear time in all.
fn record(scene: Arc<Scene>, worker: &Worker<Recording>) -> Recording {
    let began = Instant::now();
    let mut recorder = Recorder::new(scene, worker.cancel.clone())?;
    let mut next_copy = Duration::from_millis(50);
    loop {
        if began.elapsed() >= next_copy && !worker.cancel.is_raised() {
            worker.publish(Ok(Arc::new(recorder.history().clone())));
            next_copy = began.elapsed() * 2;
        }
        if !recorder.step()? {
            return recorder.finish().map(Arc::new);
        }
    }
}
