//! Runs the step machine on its own thread, and hands over what it has recorded.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::app::task::{Task, Worker};
use crate::error::Error;
use crate::history::{History, Recorder};
use crate::scene::Scene;

/// A run that ends within this time shows in the very frame of the change that started it.
const QUICK_RUN: Duration = Duration::from_millis(12);

const LONGEST_LIVE_RUN: Duration = Duration::from_millis(700);

type Recording = Result<Arc<History>, Error>;

pub struct Runner {
    scene: Arc<Scene>,
    task: Option<Task<Recording>>,
    /// The scene has changed, and the task is still that of an earlier one.
    is_outdated: bool,
    is_live: bool,
    began: Instant,
    recording: Option<Recording>,
}

impl Runner {
    pub fn new(scene: Arc<Scene>) -> Self {
        Self { scene, task: None, is_outdated: true, is_live: false, began: Instant::now(), recording: None }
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
    /// results keep coming during a drag however many frames each one takes.
    pub fn follow(&mut self, scene: &Arc<Scene>, is_live: bool) -> bool {
        let is_new = !Arc::ptr_eq(scene, &self.scene);
        if is_new {
            self.is_live =
                is_live && (scene.dimension(), scene.is_rigid()) == (self.scene.dimension(), self.scene.is_rigid());
            (self.scene, self.is_outdated) = (scene.clone(), true);
            self.recording.take_if(|_| !self.is_live);
        }
        if self.is_outdated && (!self.is_live || self.began.elapsed() > LONGEST_LIVE_RUN) {
            self.task.iter().for_each(Task::cancel);
        }
        self.collect();
        // One task at a time, or dragging a slider would pile up threads that are each still indexing.
        if self.is_outdated && self.task.is_none() {
            let scene = self.scene.clone();
            self.task.insert(Task::spawn(move |worker| record(scene, worker))).wait(QUICK_RUN);
            (self.is_outdated, self.began) = (false, Instant::now());
            self.collect();
        }
        is_new
    }

    fn collect(&mut self) {
        let is_wanted = self.task.as_ref().is_some_and(|task| !task.is_cancelled());
        let waits_for_whole = self.is_live && self.began.elapsed() <= LONGEST_LIVE_RUN;
        let is_whole = |recording: &Recording| !recording.as_ref().is_ok_and(|history| history.solution.is_none());
        if let Some(recording) =
            Task::poll(&mut self.task).filter(|recording| is_wanted && (is_whole(recording) || !waits_for_whole))
        {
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
