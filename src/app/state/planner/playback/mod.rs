//! Which moment of the runs is on show, and how it moves. All panes share one clock.

mod control;
mod timed;

use bevy::prelude::*;

use super::runs::Runs;
use super::speed::Speed;
use crate::app::state::Memo;
use crate::history::{Breakpoints, Focus, Hit, Line, Moment, Pace, Snapshot, StepNumber, Tick};

#[derive(Message, Clone, Debug)]
pub enum PlaybackCommand {
    /// At the end, plays again from the start.
    TogglePlay,
    Pause,
    Restart,
    RunToEnd,
    /// Plays from this step of the focused run.
    PlayFrom(StepNumber),
    /// Plays from the start, and pauses at this tick.
    PlayUpTo(Tick),
    /// Pauses at this step of the focused run.
    Seek(StepNumber),
    /// Pauses at this tick of the shared clock.
    SeekTick(Tick),
    /// Pauses at this step or line of the focused run.
    GoTo(Moment),
    StepForward,
    StepBack,
    NextLine,
    PreviousLine,
    /// Goes forward to the next breakpoint, or else to the end.
    NextBreakpoint,
    SetSpeed(Speed),
    /// Moves this many positions along the speed slider.
    ShiftSpeed(isize),
    SetPace(Pace),
    SetBreakpoints(Breakpoints),
    /// Ignored if there is no such pane.
    FocusPane(usize),
}

/// Either kind may lie beyond what has been recorded so far.
#[derive(Clone, Copy)]
enum Position {
    /// In the focused run.
    Moment(Moment),
    Tick(Tick),
}

/// A line of pseudocode inside a step.
struct CurrentLine {
    index: usize,
    focus: Focus,
}

pub struct Playback {
    pace: Pace,
    position: Position,
    /// The line that `position` names, once its step has been recorded.
    line: Option<CurrentLine>,
    lines: Memo<StepNumber, Vec<Line>>,
    /// Stays on at the end of a run, so that the next run plays too.
    is_playing: bool,
    /// Playing pauses here, once.
    pause_at: Option<Tick>,
    speed: Speed,
    /// The speed that suits the run's sample count. `speed` follows it until the user chooses another.
    automatic_speed: Speed,
    /// Whether that speed is lower for a run of few steps.
    slows_short_runs: bool,
    /// The fraction of a tick that is due but not yet taken.
    partial_tick: f32,
    /// The same of a part of the run, while playback is [timed](Self::part_seconds).
    partial_part: f64,
    breakpoints: Breakpoints,
    stops: Memo<Breakpoints, Vec<(StepNumber, Hit)>>,
    /// The breakpoint that has just paused the run.
    hit: Option<Hit>,
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            pace: Pace::Steps,
            position: Position::Moment(Moment::default()),
            line: None,
            lines: Memo::default(),
            is_playing: true,
            pause_at: None,
            speed: Speed::ONE_A_FRAME,
            automatic_speed: Speed::ONE_A_FRAME,
            slows_short_runs: false,
            partial_tick: 0.0,
            partial_part: 0.0,
            breakpoints: Breakpoints::default(),
            stops: Memo::default(),
            hit: None,
        }
    }
}

impl Playback {
    pub fn pace(&self) -> Pace {
        self.pace
    }

    pub fn speed(&self) -> Speed {
        self.speed
    }

    pub fn breakpoints(&self) -> &Breakpoints {
        &self.breakpoints
    }

    /// The steps of the focused run at which a breakpoint is hit, in order.
    pub fn stops(&self) -> &[(StepNumber, Hit)] {
        self.stops.last().map_or(&[], Vec::as_slice)
    }

    /// `None` unless a line inside a step is on show.
    pub fn focus(&self) -> Option<&Focus> {
        self.line.as_ref().map(|line| &line.focus)
    }

    pub(super) fn snapshot<'a>(&self, runs: &'a Runs) -> Option<Snapshot<'a>> {
        let history = runs.history()?;
        Some(match (self.focus(), self.position) {
            (Some(focus), _) => history.at(focus.line),
            (None, Position::Moment(moment)) => history.after(moment.step),
            (None, Position::Tick(tick)) => history.at_tick(self.pace, tick),
        })
    }

    pub(super) fn snapshot_of<'a>(&self, runs: &'a Runs, pane: usize) -> Option<Snapshot<'a>> {
        if pane == runs.focused() {
            return self.snapshot(runs);
        }
        Some(runs.history_of(pane)?.at_tick(self.pace, self.tick(runs)))
    }

    pub(super) fn moment(&self, runs: &Runs) -> Moment {
        let step = self.snapshot(runs).map_or(0, |snapshot| snapshot.step);
        Moment { step, line: self.line.as_ref().map(|line| line.index) }
    }

    /// May lie beyond the last tick.
    fn tick(&self, runs: &Runs) -> Tick {
        match self.position {
            Position::Tick(tick) => tick,
            Position::Moment(Moment { step, .. }) if self.pace == Pace::Steps || step == StepNumber::MAX => step,
            Position::Moment(Moment { step, .. }) => {
                self.snapshot(runs).map_or(step, |snapshot| snapshot.tick(self.pace))
            }
        }
    }

    pub(super) fn shown_tick(&self, runs: &Runs) -> Tick {
        self.tick(runs).min(runs.last_tick(self.pace))
    }

    pub(super) fn sentence(&self, runs: &Runs) -> Option<String> {
        let sentence = match &self.line {
            Some(line) => line.focus.sentence.clone(),
            None => self.snapshot(runs)?.sentence(),
        };
        Some(match self.hit {
            Some(hit) => format!("Breakpoint: {}. {sentence}", hit.describe()),
            None => sentence,
        })
    }

    pub(super) fn is_playing(&self, runs: &Runs) -> bool {
        self.is_playing && !self.has_ended(runs) && runs.failure().is_none()
    }

    pub(super) fn has_ended(&self, runs: &Runs) -> bool {
        (0..runs.count()).all(|pane| {
            let is_at_end = self.snapshot_of(runs, pane).is_some_and(|snapshot| snapshot.is_final());
            is_at_end || (pane != runs.focused() && runs.failure_of(pane).is_some())
        })
    }

    /// The nearest tick ahead at which some pane is at another step.
    fn next_tick(&self, runs: &Runs) -> Tick {
        let now = self.shown_tick(runs);
        let snapshots = runs.histories().map(|history| history.at_tick(self.pace, now));
        let next = |snapshot: Snapshot<'_>| snapshot.history.after(snapshot.step + 1).tick(self.pace).max(now + 1);
        snapshots.filter(|snapshot| !snapshot.is_final()).map(next).min().unwrap_or(now)
    }

    /// The nearest tick behind at which some pane is at another step.
    fn previous_tick(&self, runs: &Runs) -> Tick {
        let now = self.shown_tick(runs);
        let step_ends = runs.histories().map(|history| history.at_tick(self.pace, now).tick(self.pace));
        step_ends.max().unwrap_or(0).saturating_sub(1)
    }
}
