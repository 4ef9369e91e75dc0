//! What moves playback: commands, new runs and the passing of frames.

use std::sync::Arc;

use super::{CurrentLine, Playback, PlaybackCommand, Position, Runs, Speed};
use crate::app::state::Memo;
use crate::app::state::catalog::is_played_slowly;
use crate::history::{History, Moment, Pace, StepNumber, Tick};
use crate::saved_run::SavedRun;

/// An anytime run's later batches play this many times as fast as a plain run of their size would.
const LATER_BATCH_HASTE: usize = 10;
/// A short run is taken to have at least this many steps until it has been recorded.
const UNKNOWN_RUN_STEPS: Tick = 60;

impl Playback {
    pub fn perform(&mut self, command: &PlaybackCommand, runs: &mut Runs) {
        match *command {
            PlaybackCommand::TogglePlay => self.toggle_play(runs),
            PlaybackCommand::Pause => self.is_playing = false,
            PlaybackCommand::Restart => self.play_from(0),
            PlaybackCommand::RunToEnd => self.play_from(StepNumber::MAX),
            PlaybackCommand::PlayFrom(step) => self.play_from(step),
            PlaybackCommand::PlayUpTo(tick) => {
                self.play_from(0);
                self.pause_at = Some(tick);
            }
            PlaybackCommand::Seek(step) => self.pause_on(Position::step(step)),
            PlaybackCommand::SeekTick(tick) => self.pause_on(Position::Tick(tick)),
            PlaybackCommand::GoTo(moment) => self.pause_on(Position::Moment(moment)),
            PlaybackCommand::StepForward => self.step_forward(runs),
            PlaybackCommand::StepBack => self.pause_on(Position::Tick(self.previous_tick(runs))),
            PlaybackCommand::NextLine => self.next_line(runs),
            PlaybackCommand::PreviousLine => self.previous_line(runs),
            PlaybackCommand::NextBreakpoint => {
                if !self.stop_at_breakpoint(runs, StepNumber::MAX) {
                    self.play_from(StepNumber::MAX);
                }
            }
            PlaybackCommand::SetSpeed(speed) => self.speed = speed,
            PlaybackCommand::ShiftSpeed(positions) => self.speed = self.speed.shifted(positions),
            PlaybackCommand::SetPace(pace) => self.set_pace(pace, runs),
            PlaybackCommand::SetBreakpoints(ref breakpoints) => self.breakpoints = breakpoints.clone(),
            PlaybackCommand::FocusPane(pane) => self.focus_pane(pane, runs),
        }
        self.refresh(runs);
    }

    /// Shows runs that have just replaced others: from their start or, if `is_live`, at their end.
    pub fn show_new_runs(&mut self, is_live: bool) {
        self.move_to(Position::step(if is_live { StepNumber::MAX } else { 0 }));
    }

    /// A run on its own is played by steps.
    pub fn end_race(&mut self) {
        self.pace = Pace::Steps;
    }

    /// A saved run pauses at its moment, with its breakpoints. A plain scene plays.
    pub fn open(&mut self, run: &SavedRun) {
        self.slows_short_runs = run.moment.is_none() && is_played_slowly(&run.scene);
        self.pace = run.race.as_ref().map_or(self.pace, |race| race.pace);
        if let Some(moment) = run.moment {
            self.breakpoints = run.breakpoints.clone();
            self.pause_on(if self.pace == Pace::Steps {
                Position::Moment(moment)
            } else {
                Position::Tick(moment.step)
            });
        } else {
            // These two name something in the scene that has gone.
            self.breakpoints.region = None;
            self.breakpoints.node = None;
            self.play_from(0);
        }
    }

    /// Brings the stops and the current line up to date with what has been recorded.
    pub fn refresh(&mut self, runs: &Runs) {
        let Some(history) = runs.history() else {
            self.stops = Memo::default();
            return;
        };
        self.stops.get(history, &self.breakpoints, || self.breakpoints.stops(history));
        if let Position::Moment(Moment { step, line: Some(index) }) = self.position
            && self.line.is_none()
        {
            self.line = self.find_line(history, step, index);
        }
    }

    /// Moves on by what is due in a frame that took `seconds`: at the default speed, one Expand.
    pub fn advance(&mut self, runs: &Runs, seconds: f32) {
        self.adapt_speed(runs);
        let now = self.tick(runs);
        let last = runs.last_tick(self.pace);
        if !self.is_playing || now >= last {
            return;
        }
        self.partial_tick += self.speed.steps_in(seconds) * runs.ticks_per_step(self.pace);
        let due = self.timed_step(runs, seconds).unwrap_or(now.saturating_add(self.partial_tick as Tick)).min(last);
        if let Some(tick) = self.pause_at.filter(|&tick| tick <= due) {
            self.pause_on(Position::Tick(tick));
            return;
        }
        let due_step = runs.history().map_or(0, |history| history.at_tick(self.pace, due).step);
        if !self.stop_at_breakpoint(runs, due_step) {
            self.position = Position::Tick(due);
            self.partial_tick = self.partial_tick.fract();
        }
    }

    /// A run whose sample count was raised would take too long at one step a frame. A speed that the user chose stays.
    fn adapt_speed(&mut self, runs: &Runs) {
        let Some(history) = runs.history() else { return };
        let suited = match self.snapshot(runs) {
            // Each later batch takes a few seconds, however large it is.
            Some(now) if now.batch_number() > 1 && history.planner.has_wavefronts => {
                Speed::for_steps(LATER_BATCH_HASTE * now.batch_end())
            }
            _ if history.count_note.is_some() => Speed::for_steps(history.samples),
            _ if self.slows_short_runs => {
                let least = if runs.is_recording() { UNKNOWN_RUN_STEPS } else { 0 };
                Speed::for_few_steps(runs.last_tick(Pace::Steps).max(least) as usize)
            }
            _ => Speed::ONE_A_FRAME,
        };
        if self.speed == self.automatic_speed {
            self.speed = suited;
        }
        self.automatic_speed = suited;
    }

    /// Goes on playing, if it was.
    fn move_to(&mut self, position: Position) {
        self.position = position;
        self.line = None;
        self.hit = None;
        self.pause_at = None;
        self.partial_tick = 0.0;
        self.partial_part = 0.0;
    }

    fn pause_on(&mut self, position: Position) {
        self.move_to(position);
        self.is_playing = false;
    }

    fn play_from(&mut self, step: StepNumber) {
        self.move_to(Position::step(step));
        self.is_playing = true;
    }

    fn toggle_play(&mut self, runs: &Runs) {
        if self.has_ended(runs) {
            self.play_from(0);
        } else {
            self.move_to(Position::Tick(self.shown_tick(runs)));
            self.is_playing = !self.is_playing;
        }
    }

    /// From inside a step, it goes to the end of that step.
    fn step_forward(&mut self, runs: &Runs) {
        let Moment { step, line } = self.moment(runs);
        self.pause_on(if line.is_some() { Position::step(step) } else { Position::Tick(self.next_tick(runs)) });
    }

    fn next_line(&mut self, runs: &Runs) {
        let Some(history) = runs.history() else { return };
        let Moment { step, line } = self.moment(runs);
        let count = self.lines.get(history, &step, || history.lines(step)).len();
        let next = match line {
            Some(line) if line + 1 < count => Moment { step, line: Some(line + 1) },
            _ if step < history.last_step() => Moment { step: step + 1, line: Some(0) },
            _ => Moment { step, line: None },
        };
        self.pause_on(Position::Moment(next));
    }

    fn previous_line(&mut self, runs: &Runs) {
        const LAST_LINE: Option<usize> = Some(usize::MAX);
        let Moment { step, line } = self.moment(runs);
        let previous = match line {
            _ if runs.history().is_some_and(|history| !history.has_lines()) => {
                Moment { step: step.saturating_sub(1), line: None }
            }
            Some(0) if step > 0 => Moment { step: step - 1, line: LAST_LINE },
            Some(line) => Moment { step, line: Some(line.saturating_sub(1)) },
            None => Moment { step, line: LAST_LINE },
        };
        self.pause_on(Position::Moment(previous));
    }

    /// An index past the end gives the last line. `None` if the step has no lines, or none that are known yet.
    fn find_line(&mut self, history: &Arc<History>, step: StepNumber, index: usize) -> Option<CurrentLine> {
        // A step's last lines name the next z, so they need the next step to be recorded too.
        let is_known = step < history.last_step() || (step == history.last_step() && history.solution.is_some());
        if !is_known {
            return None;
        }
        let lines = self.lines.get(history, &step, || history.lines(step));
        let index = index.min(lines.len().checked_sub(1)?);
        Some(CurrentLine { index, focus: history.focus(lines[index]) })
    }

    /// Pauses at the next breakpoint, and returns whether there was one up to step `last`.
    fn stop_at_breakpoint(&mut self, runs: &Runs, last: StepNumber) -> bool {
        let now = self.moment(runs).step;
        let next = self.stops().partition_point(|(step, _)| *step <= now);
        match self.stops().get(next) {
            Some(&(step, hit)) if step <= last => {
                self.pause_on(Position::step(step));
                self.hit = Some(hit);
                true
            }
            _ => false,
        }
    }

    /// The focused run stays at its step.
    fn set_pace(&mut self, pace: Pace, runs: &Runs) {
        let step = if self.has_ended(runs) { StepNumber::MAX } else { self.moment(runs).step };
        self.move_to(Position::step(step));
        self.pace = pace;
    }

    /// The shared clock stays at its tick.
    fn focus_pane(&mut self, pane: usize, runs: &mut Runs) {
        if pane != runs.focused() && pane < runs.count() {
            self.move_to(Position::Tick(self.tick(runs)));
            runs.set_focus(pane);
        }
    }
}

impl Position {
    /// The end of a step of the focused run.
    fn step(step: StepNumber) -> Self {
        Self::Moment(Moment { step, line: None })
    }
}
