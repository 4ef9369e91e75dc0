//! The planner as an ECS resource.
//!
//! One Expand or Insert can take seconds, so the step machine runs ahead on its own thread and
//! records what it does. The resource advances through that record, one Expand a frame by default.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::*;

use super::document::Document;
use super::speed::Speed;
use super::task::{Task, Worker};
use crate::error::Error;
use crate::history::{History, Recorder, Snapshot, StepNumber};
use crate::scene::Scene;

/// A run that ends within this time shows in the very frame of the change that started it.
const QUICK_RUN: Duration = Duration::from_millis(12);

type Recording = Result<Arc<History>, Error>;

#[derive(Resource)]
pub struct Planner {
    scene: Arc<Scene>,
    task: Option<Task<Recording>>,
    /// The scene has changed, and the task is still that of an earlier one.
    is_outdated: bool,
    recording: Option<Recording>,
    /// May lie beyond what has been recorded so far.
    step: StepNumber,
    /// Stays on at the end of a run, so that the next run plays too.
    is_playing: bool,
    pub speed: Speed,
    /// The part of a step that is due but not yet taken.
    credit: f32,
}

impl Planner {
    pub fn new(scene: Arc<Scene>) -> Self {
        Self {
            scene,
            task: None,
            is_outdated: true,
            recording: None,
            step: 0,
            is_playing: true,
            speed: Speed::ONE_A_FRAME,
            credit: 0.0,
        }
    }

    pub fn history(&self) -> Option<&Arc<History>> {
        self.recording.as_ref()?.as_ref().ok()
    }

    pub fn failure(&self) -> Option<&Error> {
        self.recording.as_ref()?.as_ref().err()
    }

    pub fn snapshot(&self) -> Option<Snapshot<'_>> {
        Some(self.history()?.after(self.step))
    }

    /// Whether the step machine is still at work.
    pub fn is_recording(&self) -> bool {
        self.task.is_some() || self.is_outdated
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing && !self.has_ended() && self.failure().is_none()
    }

    fn has_ended(&self) -> bool {
        self.snapshot().is_some_and(|snapshot| snapshot.ending().is_some())
    }

    pub fn toggle_play(&mut self) {
        if self.has_ended() {
            self.restart();
        } else {
            (self.is_playing, self.step) = (!self.is_playing, self.shown_step());
        }
    }

    pub fn restart(&mut self) {
        (self.step, self.credit, self.is_playing) = (0, 0.0, true);
    }

    pub fn seek(&mut self, step: StepNumber) {
        (self.step, self.credit, self.is_playing) = (step, 0.0, false);
    }

    pub fn step_by(&mut self, steps: i32) {
        self.seek(self.shown_step().saturating_add_signed(steps));
    }

    pub fn run_to_end(&mut self) {
        (self.step, self.is_playing) = (StepNumber::MAX, true);
    }

    fn shown_step(&self) -> StepNumber {
        self.snapshot().map_or(0, |snapshot| snapshot.step)
    }

    /// Plans `scene` from now on, starting again if it is a new one.
    pub fn follow(&mut self, scene: &Arc<Scene>) {
        if !Arc::ptr_eq(scene, &self.scene) {
            (self.scene, self.is_outdated, self.recording) = (scene.clone(), true, None);
            (self.step, self.credit) = (0, 0.0);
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
    }

    fn collect(&mut self) {
        let is_wanted = self.task.as_ref().is_some_and(|task| !task.is_cancelled());
        if let Some(recording) = Task::poll(&mut self.task).filter(|_| is_wanted) {
            self.recording = Some(recording);
        }
    }

    fn play(&mut self, seconds: f32) {
        let Some(last) =
            self.history().map(|history| history.last_step()).filter(|&last| self.is_playing && self.step < last)
        else {
            return;
        };
        self.credit += self.speed.steps_in(seconds);
        self.step = self.step.saturating_add(self.credit as StepNumber).min(last);
        self.credit = self.credit.fract();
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

pub fn advance(mut planner: ResMut<Planner>, document: Res<Document>, time: Res<Time<Real>>) {
    planner.follow(document.scene());
    if !document.is_being_dragged {
        planner.play(time.delta_secs());
    }
}
