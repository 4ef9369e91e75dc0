//! The paper's SampleFree(n): the batch that a planner draws before it searches.

use super::data::{Counts, PlannerData};
use super::sample_source::{SampleFile, SampleSource};
use super::termination::TerminationCondition;
use super::{Neighborhood, Origin, Problem};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::options::limits::DEFAULT_MAX_DRAWS;
use crate::platform::threads;
use crate::space::{Random, Samples, Slot, Space};
use crate::words::{counted, grouped};
use crate::world::CollisionChecker;

/// The fewest draws or samples that are worth two threads, where a state is quick to test and where it is slow.
const MIN_PARALLEL_DRAWS: usize = 100_000;
const MIN_PARALLEL_SLOW_DRAWS: usize = 20_000;
/// The draws between two readings of the clock.
const DRAWS_AT_ONCE: usize = 256;

/// The start, the goal and the first free draws, indexed.
pub struct Batch<S> {
    pub data: PlannerData,
    pub neighborhood: Neighborhood,
    pub samples: Samples<S>,
    /// By node.
    pub slots: Vec<Slot>,
}

impl<S: Space, C: CollisionChecker> Problem<S, C> {
    /// The batch is short if the termination condition is met first.
    pub fn sample_free(&mut self) -> Result<Batch<S>> {
        let mut free = self.draw_free_samples()?;
        let state_len = self.space.state_len();
        let count = free.states.len() / state_len - 2;
        // The radius must suit the lowest density of samples.
        let (even_draws, state_checks) = match &self.source {
            SampleSource::Biased(sampler) => (sampler.draws_at_least_density(), free.sampler_counts.state_checks),
            _ => (free.drawn_at_last_free as f64, free.drawn),
        };
        let free_fraction = count.max(1) as f64 / even_draws.max(1.0);
        let neighborhood = self.connection.neighborhood(&self.space, count, free_fraction);
        let radius = neighborhood.typical_radius(&self.space, count);
        let on_two_threads = count >= MIN_PARALLEL_DRAWS && self.termination.allows_two_threads();
        // A run that is over takes no step, and indexing millions of samples would only delay its end.
        let (samples, slots) =
            super::indexing::index(&self.space, &mut free.states, radius, on_two_threads, &self.termination)
                .unwrap_or_else(|| Samples::sorted(self.space.clone(), &free.states[..2 * state_len], radius, false));
        let data = PlannerData {
            states: free.states,
            state_len,
            samples: count,
            even_draws,
            neighborhood: Some(neighborhood),
            counts: Counts { state_checks, ..Counts::default() },
            origins: free.origins,
            ..PlannerData::default()
        };
        Ok(Batch { data, neighborhood, samples, slots })
    }

    fn draw_free_samples(&mut self) -> Result<FreeSamples> {
        let Self { space, checker, start, goal, options, source, termination, .. } = self;
        let wanted = options.sample_count();
        let state_len = space.state_len();
        let max_rejections = options.max_draws.unwrap_or(0).max(DEFAULT_MAX_DRAWS);
        let min_parallel = if checker.is_slow() { MIN_PARALLEL_SLOW_DRAWS } else { MIN_PARALLEL_DRAWS };
        let plain_space = space.without_cost_field();
        let mut state = start.clone();
        let mut free = FreeSamples { states: Vec::with_capacity((wanted + 2) * state_len), ..FreeSamples::default() };
        free.states.extend(start.iter().chain(goal.iter()));
        while let missing @ 1.. = wanted + 2 - free.states.len() / state_len
            && !termination.is_met()
        {
            termination.report(|| free.status(state_len));
            // So many draws can neither fill the batch nor use up the rejections before the last of them.
            let rejections_left = max_rejections.saturating_sub(free.drawn - free.drawn_at_last_free);
            let count = missing.min(rejections_left.try_into().unwrap_or(missing));
            match source {
                SampleSource::Uniform(_) | SampleSource::Biased(_) if count == 0 => {
                    let draws = grouped(max_rejections);
                    return Err(Error::new(format!(
                        "there is no free space to sample: {draws} draws in a row hit an obstacle"
                    )));
                }
                SampleSource::Uniform(random) if count >= min_parallel && termination.allows_two_threads() => {
                    free.draw_on_two_threads(space, checker, random, count / 2, termination);
                }
                SampleSource::Uniform(random) => free.draw(space, checker, random, count, termination),
                SampleSource::Biased(sampler) => {
                    let checks_before = free.sampler_counts.state_checks;
                    let (origin, is_free) = sampler.draw(&plain_space, checker, &mut free.sampler_counts, &mut state);
                    free.drawn += free.sampler_counts.state_checks - checks_before;
                    if is_free {
                        free.add(&state, origin);
                    }
                }
                SampleSource::File(file) => {
                    if !file.next(&mut state) {
                        accept_short_file(file, options, wanted - missing)?;
                        break;
                    }
                    free.keep_free(checker, 1, state_len, |row| row.copy_from_slice(&state));
                }
            }
        }
        Ok(free)
    }
}

/// A file may hold fewer samples than the default count, but not fewer than were asked for.
fn accept_short_file(file: &SampleFile, options: &Options, free_rows: usize) -> Result<()> {
    let cause = match options.samples {
        _ if free_rows == 0 => "every row is in collision or out of bounds".to_owned(),
        Some(wanted) => {
            format!("it has {}, but {} samples are asked for", counted(free_rows, "free row"), grouped(wanted))
        }
        None => return Ok(()),
    };
    Err(Error::new(cause).in_file(file.path.display()))
}

/// The free draws of one stretch of the stream.
#[derive(Default)]
struct FreeSamples {
    /// Laid end to end.
    states: Vec<f64>,
    drawn: u64,
    drawn_at_last_free: u64,
    /// By state. Empty unless a biased sampler drew them.
    origins: Vec<Origin>,
    sampler_counts: Counts,
}

impl FreeSamples {
    fn status(&self, state_len: usize) -> String {
        format!("Sampling: {} free of {}", grouped(self.states.len() / state_len), counted(self.drawn, "draw"))
    }

    fn add(&mut self, state: &[f64], origin: Origin) {
        self.origins.resize(self.states.len() / state.len(), Origin::Uniform);
        self.origins.push(origin);
        self.states.extend_from_slice(state);
        self.drawn_at_last_free = self.drawn;
    }

    /// Makes `count` draws and keeps the free ones. Each is written where it would stay, so that this takes no branch.
    #[inline(always)]
    fn keep_free(
        &mut self,
        checker: &impl CollisionChecker,
        count: usize,
        state_len: usize,
        mut draw: impl FnMut(&mut [f64]),
    ) {
        let mut end = self.states.len();
        let mut last_free = self.drawn_at_last_free;
        self.states.resize(end + count * state_len, 0.0);
        for number in self.drawn + 1..self.drawn + 1 + count as u64 {
            let state = &mut self.states[end..end + state_len];
            draw(state);
            let is_free = checker.state_is_free(state);
            end += state_len * usize::from(is_free);
            last_free = std::hint::select_unpredictable(is_free, number, last_free);
        }
        self.states.truncate(end);
        self.drawn += count as u64;
        self.drawn_at_last_free = last_free;
    }

    /// As [`Self::keep_free`], for a checker that may be quicker with several states at once.
    fn keep_free_together(
        &mut self,
        checker: &impl CollisionChecker,
        count: usize,
        state_len: usize,
        draw: impl FnMut(&mut [f64]),
    ) {
        let mut states = vec![0.0; count * state_len];
        states.chunks_exact_mut(state_len).for_each(draw);
        let mut are_free = vec![false; count];
        checker.states_are_free(&states, &mut are_free);
        for (state, is_free) in states.chunks_exact(state_len).zip(are_free) {
            self.drawn += 1;
            if is_free {
                self.states.extend_from_slice(state);
                self.drawn_at_last_free = self.drawn;
            }
        }
    }

    fn draw(
        &mut self,
        space: &impl Space,
        checker: &impl CollisionChecker,
        random: &mut Random,
        count: usize,
        termination: &TerminationCondition,
    ) {
        for done in (0..count).step_by(DRAWS_AT_ONCE).take_while(|_| !termination.is_met()) {
            termination.report(|| self.status(space.state_len()));
            let count = DRAWS_AT_ONCE.min(count - done);
            let draw = |state: &mut [f64]| space.draw(random, state);
            // With the length known, every loop over the axes unrolls.
            match space.state_len() {
                state_len if checker.is_slow() => self.keep_free_together(checker, count, state_len, draw),
                2 => self.keep_free(checker, count, 2, draw),
                3 => self.keep_free(checker, count, 3, draw),
                state_len => self.keep_free(checker, count, state_len, draw),
            }
        }
    }

    /// Makes `count` draws here, while another thread skips those and makes the next `count`.
    fn draw_on_two_threads(
        &mut self,
        space: &impl Space,
        checker: &impl CollisionChecker,
        random: &mut Random,
        count: usize,
        termination: &TerminationCondition,
    ) {
        let mut first_random = random.clone();
        // The other thread has its own copies, or the two would write to one cache line.
        let draw_second_half = || {
            let mut random = random.clone();
            let mut second = Self { states: Vec::with_capacity(count * space.state_len()), ..Self::default() };
            random.skip(count * space.random_numbers_per_state());
            second.draw(space, checker, &mut random, count, &termination.unmonitored());
            (random, second)
        };
        let draw_first_half = || self.draw(space, checker, &mut first_random, count, termination);
        let ((), (random_after, mut second)) = threads::join(draw_first_half, draw_second_half);
        *random = random_after;
        if !second.states.is_empty() {
            self.drawn_at_last_free = self.drawn + second.drawn_at_last_free;
        }
        self.drawn += second.drawn;
        self.states.append(&mut second.states);
    }
}
