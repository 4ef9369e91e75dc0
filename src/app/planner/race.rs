//! Two to four runs on one scene and one clock. One of them has the focus, and the debugger is about that one.

use super::Planner;
use super::runner::Runner;
use crate::history::{History, Pace, Snapshot, StepNumber, Tick, first_difference};
use crate::scene::{Algorithm, Entrant, MOST_ENTRANTS, Scene};
use std::sync::Arc;

impl Planner {
    /// Empty unless there is a race.
    pub fn entrants(&self) -> &[Entrant] {
        &self.entrants
    }

    pub fn is_racing(&self) -> bool {
        !self.entrants.is_empty()
    }

    /// Fewer than two end the race.
    pub fn set_entrants(&mut self, entrants: Vec<Entrant>) {
        self.entrants = if entrants.len() < 2 { Vec::new() } else { entrants };
        self.entrants.truncate(MOST_ENTRANTS);
        self.lane = self.lane.min(self.entrants.len().saturating_sub(1));
        self.pace = if self.is_racing() { self.pace } else { Pace::Steps };
    }

    /// Adds a planner that is not yet there, and starts the race if need be.
    pub fn add_entrant(&mut self, scene: &Scene) {
        let mut entrants =
            if self.is_racing() { self.entrants.clone() } else { vec![scene.options.algorithm().into()] };
        let rivals = [Algorithm::Bfmt, Algorithm::Fmt, Algorithm::RrtStar, Algorithm::PrmStar, Algorithm::RrtConnect];
        let is_new = |rival: &Algorithm| entrants.iter().all(|entrant| entrant.options().algorithm() != *rival);
        entrants.extend(rivals.into_iter().find(is_new).map(Entrant::from));
        self.set_entrants(entrants);
    }

    pub fn lane(&self) -> usize {
        self.lane
    }

    pub fn lane_count(&self) -> usize {
        self.runners.len()
    }

    pub fn focus_on(&mut self, lane: usize) {
        if lane != self.lane && lane < self.runners.len() {
            let (tick, was_playing) = (self.tick(), self.is_playing);
            self.lane = lane;
            self.seek_tick(tick);
            self.is_playing = was_playing;
        }
    }

    pub fn pace(&self) -> Pace {
        self.pace
    }

    pub fn set_pace(&mut self, pace: Pace) {
        let was_playing = self.is_playing;
        self.seek(if self.has_ended() { StepNumber::MAX } else { self.moment().step });
        (self.pace, self.is_playing) = (pace, was_playing);
    }

    /// The clock that all lanes share.
    pub fn tick(&self) -> Tick {
        let by_checks = self.snapshot().filter(|_| self.pace == Pace::Checks && self.wanted.step < StepNumber::MAX);
        self.clock.or(by_checks.map(|snapshot| snapshot.tick(self.pace))).unwrap_or(self.wanted.step)
    }

    /// How far the clock can go: to the end of the longest run, unless another is yet to be recorded that far.
    pub fn last_tick(&self) -> Tick {
        let end = |runner: &Runner| runner.history().map_or(0, |history| history.end().tick(self.pace));
        let unfinished = self.runners.iter().filter(|runner| !runner.is_over()).map(end).min();
        unfinished.unwrap_or_else(|| {
            self.runners.iter().map(end).max().unwrap_or(0).max(Tick::from(self.pace == Pace::Checks))
        })
    }

    pub fn seek_tick(&mut self, tick: Tick) {
        self.seek(0);
        self.clock = Some(tick);
    }

    /// The nearest tick, ahead or behind, at which some lane is at another step.
    pub(super) fn neighboring_tick(&self, is_ahead: bool) -> Tick {
        let now = self.tick().min(self.last_tick());
        let snapshots =
            || self.runners.iter().filter_map(Runner::history).map(|history| history.at_tick(self.pace, now));
        if is_ahead {
            let next = |snapshot: Snapshot<'_>| snapshot.history.after(snapshot.step + 1).tick(self.pace).max(now + 1);
            snapshots().filter(|snapshot| snapshot.ending().is_none()).map(next).min().unwrap_or(now)
        } else {
            snapshots().map(|snapshot| snapshot.tick(self.pace)).max().unwrap_or(0).saturating_sub(1)
        }
    }

    /// So that a race lasts about as long by checks as by steps.
    pub(super) fn ticks_per_step(&self) -> f32 {
        let most = |pace| self.runners.iter().filter_map(Runner::history).map(|history| history.end().tick(pace)).max();
        most(self.pace).unwrap_or(1).max(1) as f32 / most(Pace::Steps).unwrap_or(1).max(1) as f32
    }

    pub fn history_of(&self, lane: usize) -> Option<&Arc<History>> {
        self.runners.get(lane)?.history()
    }

    pub fn snapshot_of(&self, lane: usize) -> Option<Snapshot<'_>> {
        if lane == self.lane { self.snapshot() } else { Some(self.history_of(lane)?.at_tick(self.pace, self.tick())) }
    }

    /// Goes to where the focused run parts from the one after it. Returns what there is to say about it.
    pub fn go_to_difference(&mut self) -> String {
        let other = (self.lane + 1) % self.runners.len();
        let Some((first, second)) = self.history().zip(self.history_of(other)).filter(|_| self.is_racing()) else {
            return "Start a race first, and give its panes different variants.".into();
        };
        let Some(step) = first_difference(first, second) else {
            return if self.is_recording() {
                "The runs are alike so far."
            } else {
                "The two runs take the very same steps."
            }
            .into();
        };
        let ended = [(self.lane, first), (other, second)].into_iter().find(|(_, history)| history.last_step() < step);
        let cause = ended.map(|(lane, _)| format!(", which pane {} has stopped short of", lane + 1));
        let told = format!(
            "Panes {} and {} first differ in step {step}{}.",
            self.lane + 1,
            other + 1,
            cause.unwrap_or_default()
        );
        self.pace = Pace::Steps;
        self.seek(step);
        told
    }
}
