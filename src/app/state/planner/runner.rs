//! Runs the step machine on its own thread, and hands over what it has recorded.

use std::sync::Arc;
use std::time::Duration;

use crate::app::state::{Stopwatch, Task, Worker};
use crate::error::Error;
use crate::history::{History, SceneRecorder};
use crate::scene::Scene;

/// A run that ends within this time shows in the very frame of the change that started it.
const QUICK_RUN: Duration = Duration::from_millis(12);

/// A live run that takes longer than this is shown as it grows, and is cancelled by the next change.
const LONGEST_LIVE_RUN: Duration = Duration::from_millis(700);

type Recording = Result<Arc<History>, Error>;

pub struct Runner {
    scene: Arc<Scene>,
    task: Option<Task<Recording>>,
    /// The scene has changed, and the task is still that of an earlier one.
    is_outdated: bool,
    is_live: bool,
    stopwatch: Stopwatch,
    recording: Option<Recording>,
}

impl Runner {
    pub fn new(scene: Arc<Scene>) -> Self {
        Self { scene, task: None, is_outdated: true, is_live: false, stopwatch: Stopwatch::start(), recording: None }
    }

    pub fn history(&self) -> Option<&Arc<History>> {
        self.recording.as_ref()?.as_ref().ok()
    }

    pub fn failure(&self) -> Option<&Error> {
        self.recording.as_ref()?.as_ref().err()
    }

    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    /// Whether the record is whole, or never will be.
    pub fn is_over(&self) -> bool {
        self.failure().is_some() || self.history().is_some_and(|history| history.solution.is_some())
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_some() || self.is_outdated
    }

    /// Plans `scene` from now on, and returns whether it is a new one. While `is_live`, the last
    /// result stays until there is a whole new one, and a short run is left to finish, so that
    /// results keep coming during a drag however many frames each one takes. `offered` is taken as the
    /// record if it is of an equal scene.
    pub fn follow(&mut self, scene: &Arc<Scene>, is_live: bool, offered: Option<&Arc<History>>) -> bool {
        let is_new = !Arc::ptr_eq(scene, &self.scene);
        if is_new {
            self.is_live = is_live && scene.has_states_of(&self.scene);
            self.scene = scene.clone();
            self.is_outdated = true;
            if !self.is_live {
                self.recording = None;
            }
        }
        if let Some(history) = offered.filter(|history| self.is_outdated && history.scene == self.scene) {
            self.task = None;
            self.is_outdated = false;
            self.recording = Some(Ok(history.clone()));
        }
        if let Some(task) = &self.task
            && self.is_outdated
            && !self.waits_for_whole_run()
        {
            task.cancel();
        }
        self.collect();
        // One task at a time, or dragging a slider would pile up threads that are each still indexing.
        if self.is_outdated && self.task.is_none() {
            let scene = self.scene.clone();
            let before = self.history().filter(|history| history.repair.is_some()).cloned();
            let task = Task::spawn(move |worker| record(scene, before, worker));
            task.wait(QUICK_RUN);
            self.task = Some(task);
            self.is_outdated = false;
            self.stopwatch = Stopwatch::start();
            self.collect();
        }
        is_new
    }

    fn waits_for_whole_run(&self) -> bool {
        self.is_live && self.stopwatch.elapsed() <= LONGEST_LIVE_RUN
    }

    /// Takes the task's newest recording, unless the task was cancelled.
    fn collect(&mut self) {
        let is_cancelled = self.task.as_ref().is_some_and(Task::is_cancelled);
        let Some(recording) = Task::poll(&mut self.task) else { return };
        let is_partial = recording.as_ref().is_ok_and(|history| history.solution.is_none());
        if is_cancelled || (is_partial && self.waits_for_whole_run()) {
            return;
        }
        self.recording = Some(recording);
    }
}

/// Publishes a copy of the history whenever the run has gone on twice as long, which costs linear time in all.
fn record(scene: Arc<Scene>, before: Option<Arc<History>>, worker: &Worker<Recording>) -> Recording {
    if scene.replayed().is_some() {
        return History::of(scene, worker.cancel.clone()).map(Arc::new);
    }
    let stopwatch = Stopwatch::start();
    let mut recorder = SceneRecorder::new(scene, before.as_deref(), worker.cancel.clone())?;
    let mut next_copy = Duration::from_millis(50);
    loop {
        if stopwatch.elapsed() >= next_copy && !worker.cancel.is_cancelled() {
            worker.publish(Ok(Arc::new(recorder.history()?.clone())));
            next_copy = stopwatch.elapsed() * 2;
        }
        if !recorder.step()? {
            return recorder.finish().map(Arc::new);
        }
    }
}
