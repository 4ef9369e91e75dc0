//! The paper's SampleFree(n): the batch that a planner draws before it searches.

use super::data::{Counts, PlannerData};
use super::free_samples::FreeSamples;
use super::sample_source::{SampleFile, SampleSource};
use super::{Neighborhood, Problem};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::options::limits::DEFAULT_MAX_DRAWS;
use crate::space::{SPARE_SLOTS, Samples, Slot, Space};
use crate::words::{counted, grouped};
use crate::world::CollisionChecker;

/// The fewest samples that are worth two threads, where a state is quick to test and where it is slow.
const MIN_PARALLEL_BATCH: usize = 100_000;
pub const MIN_PARALLEL_SLOW_BATCH: usize = 4000;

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
        let on_two_threads = count >= MIN_PARALLEL_BATCH && self.termination.allows_two_threads();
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
        let min_parallel = if checker.is_slow() { MIN_PARALLEL_SLOW_BATCH } else { MIN_PARALLEL_BATCH };
        let plain_space = space.without_cost_field();
        let mut state = start.clone();
        let mut free = FreeSamples {
            states: Vec::with_capacity((wanted + 2 + SPARE_SLOTS) * state_len),
            ..FreeSamples::default()
        };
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
                    let max_draws = rejections_left.try_into().unwrap_or(usize::MAX);
                    free.draw_on_two_threads((space, checker), random, missing, max_draws, termination);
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
                    free.keep_free(checker, &state, state_len);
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
