//! The samples of a planner that draws batch after batch: those that it keeps, and each new batch.

use std::ops::Range;

use super::data::PlannerData;
use super::indexing::index;
use super::neighborhood::ConnectionRule;
use super::sample_source::SampleSource;
use super::termination::TerminationCondition;
use super::{Event, GOAL, Neighborhood, Origin, Reason};
use crate::options::limits::DEFAULT_MAX_DRAWS;
use crate::space::{InformedSet, NodeId, Samples, Slot, Space};
use crate::words::grouped;
use crate::world::CollisionChecker;

/// The informed set may hold next to nothing. So a batch may make only this many draws for each sample that it wants,
/// and so many more for each that it finds.
const DRAWS_PER_WANTED: u64 = 16;
const DRAWS_PER_FOUND: u64 = 256;
const WORK_PER_CLOCK_READING: u64 = 32;

pub struct SamplePool {
    /// The nodes that are samples, in order: the start, the goal, and the rest that have not been pruned.
    pub nodes: Vec<NodeId>,
    /// The number of the latest batch, from 1.
    pub batch: u32,
    /// How many draws from the whole space would have sampled the informed set as densely as all the batches have.
    even_draws: f64,
    connection: ConnectionRule,
}

/// What a batch is drawn with.
pub struct Sampling<'a, S, C> {
    pub space: &'a S,
    pub checker: &'a C,
    pub source: &'a mut SampleSource,
    pub termination: &'a TerminationCondition,
    /// `None` while there is no path.
    pub set: Option<&'a InformedSet<S>>,
}

/// A batch that has been drawn and indexed, and that no event has yet announced.
pub struct NextBatch<S> {
    /// With the samples that are kept from earlier batches.
    pub samples: Samples<S>,
    /// In the order of [`SamplePool::nodes`].
    pub slots: Vec<Slot>,
    pub neighborhood: Neighborhood,
    pub pruned: Vec<NodeId>,
    number: u32,
    drawn: Range<NodeId>,
}

impl<S> NextBatch<S> {
    /// The event that begins its step. `restarts` says whether the trees start afresh.
    pub fn event(&self, restarts: bool) -> Event {
        let Self { number, neighborhood, ref drawn, .. } = *self;
        let (radius, k) = (neighborhood.radius(), neighborhood.k());
        Event::Batch { number, first: drawn.start, drawn: drawn.len() as u32, restarts, radius, k }
    }
}

impl SamplePool {
    /// `data` holds the first batch.
    pub fn new(data: &PlannerData, connection: ConnectionRule) -> Self {
        Self { nodes: (0..data.node_count() as NodeId).collect(), batch: 1, even_draws: data.even_draws, connection }
    }

    /// Forgets every sample.
    pub fn clear(&mut self) {
        self.nodes.truncate(2);
        self.even_draws = 0.0;
    }

    /// Prunes the samples that lie outside the informed set, and draws more: `wanted` is told how many are left.
    /// After an error no node has been added, and the run must end.
    pub fn next_batch<S: Space>(
        &mut self,
        mut sampling: Sampling<'_, S, impl CollisionChecker>,
        data: &mut PlannerData,
        wanted: impl FnOnce(usize) -> usize,
    ) -> Result<NextBatch<S>, Reason> {
        let pruned = self.prune(&sampling, data)?;
        let first = data.node_count() as NodeId;
        let drawn = self.draw(&mut sampling, data, wanted(self.nodes.len() - 2));
        let take_back = |data: &mut PlannerData, reason: Reason| {
            data.states.truncate(first as usize * data.state_len);
            data.origins.truncate(first as usize);
            reason
        };
        drawn.and_then(|()| sampling.termination.check()).map_err(|reason| take_back(data, reason))?;
        self.nodes.extend(first..data.node_count() as NodeId);

        let count = self.nodes.len() - 2;
        let free_fraction = count.max(1) as f64 / self.even_draws.max(1.0);
        let neighborhood = self.connection.neighborhood(sampling.space, count, free_fraction);
        let radius = neighborhood.typical_radius(sampling.space, self.even_draws as usize);
        let mut states = Vec::with_capacity(self.nodes.len() * data.state_len);
        for &node in &self.nodes {
            states.extend_from_slice(data.state(node));
        }
        let indexed = index(sampling.space, &mut states, radius, false, sampling.termination);
        let (mut samples, slots) = indexed.ok_or_else(|| take_back(data, Reason::TimeLimit))?;
        self.batch += 1;
        samples.renumber(&self.nodes);
        data.neighborhood = Some(neighborhood);
        let drawn = first..data.node_count() as NodeId;
        Ok(NextBatch { samples, slots, neighborhood, pruned, number: self.batch, drawn })
    }

    fn prune<S: Space, C>(&mut self, sampling: &Sampling<'_, S, C>, data: &PlannerData) -> Result<Vec<NodeId>, Reason> {
        let mut pruned = Vec::new();
        let Some(set) = sampling.set else { return Ok(pruned) };
        for (index, node) in (0u64..).zip(std::mem::take(&mut self.nodes)) {
            if index.is_multiple_of(WORK_PER_CLOCK_READING) {
                sampling.termination.check()?;
            }
            if node <= GOAL || set.contains(data.state(node)) {
                self.nodes.push(node);
            } else {
                pruned.push(node);
            }
        }
        Ok(pruned)
    }

    fn draw<S: Space>(
        &mut self,
        sampling: &mut Sampling<'_, S, impl CollisionChecker>,
        data: &mut PlannerData,
        wanted: usize,
    ) -> Result<(), Reason> {
        let Sampling { space, checker, termination, set, .. } = *sampling;
        let plain_space = space.without_cost_field();
        let is_informed = |state: &[f64]| set.is_none_or(|set| set.contains(state));
        let first_draws = DRAWS_PER_WANTED * wanted as u64 + if set.is_some() { 0 } else { DEFAULT_MAX_DRAWS };
        let mut state = vec![0.0; data.state_len];
        let mut found = 0;
        for draw in 0u64.. {
            if found == wanted || draw >= first_draws + DRAWS_PER_FOUND * found as u64 {
                break;
            }
            if draw.is_multiple_of(WORK_PER_CLOCK_READING) || matches!(sampling.source, SampleSource::Biased(_)) {
                termination.check()?;
                termination.report(|| format!("Sampling: {} of {}", grouped(found), grouped(wanted)));
            }
            let is_sample = match (&mut *sampling.source, set) {
                (SampleSource::Uniform(random), Some(set)) => {
                    self.even_draws += set.concentration();
                    set.draw(random, &mut state) && data.counts.state_is_free(checker, &state)
                }
                (SampleSource::Biased(sampler), _) => {
                    let before = sampler.draws_at_least_density();
                    let (origin, is_free) = sampler.draw(&plain_space, checker, &mut data.counts, &mut state);
                    self.even_draws += sampler.draws_at_least_density() - before;
                    let is_sample = is_free && is_informed(&state);
                    if is_sample {
                        data.origins.resize(data.node_count(), Origin::Uniform);
                        data.origins.push(origin);
                    }
                    is_sample
                }
                (source, _) => {
                    if !source.next_unbiased(space, &mut state) {
                        return if found == 0 { Err(Reason::SampleFileEnded) } else { Ok(()) };
                    }
                    self.even_draws += 1.0;
                    is_informed(&state) && data.counts.state_is_free(checker, &state)
                }
            };
            if is_sample {
                data.add(&state);
                found += 1;
            }
        }
        Ok(())
    }
}
