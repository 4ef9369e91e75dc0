//! Where samples come from: the seeded stream, a sampler, or the rows of a file.

use std::sync::Arc;

use super::Neighborhood;
use super::ledger::{Counts, Ledger};
use super::sampler::{Origin, Strategy};
use super::stop::Stop;
use crate::error::{Error, Result};
use crate::scene::Scene;
use crate::scene::options::DEFAULT_MAX_DRAWS;
use crate::space::{Random, Samples, Slot, Space};
use crate::threads::side_by_side;
use crate::words::{counted, grouped};
use crate::world::World;

/// The fewest draws that are worth sharing between two threads: of a point, and of a rigid body.
const FEWEST_SHARED: [usize; 2] = [100_000, 20_000];
/// Between two looks at the clock.
const DRAWS_AT_ONCE: usize = 256;

pub enum Draws {
    Random(Random),
    Sampler(Box<Strategy>),
    /// The states laid end to end, and how many of those numbers have been used.
    File(Arc<[f64]>, usize),
}

/// The start, the goal and the first free draws, indexed.
pub struct Batch<S> {
    pub ledger: Ledger,
    pub neighborhood: Neighborhood,
    pub samples: Samples<S>,
    /// By node.
    pub slots: Vec<Slot>,
}

/// The free draws of a stretch of the stream.
#[derive(Default)]
struct Haul {
    states: Vec<f64>,
    drawn: u64,
    /// How many had been drawn when the last free one was.
    last_free: u64,
    origins: Vec<Origin>,
    /// A sampler's own tests.
    counts: Counts,
}

impl Haul {
    /// Each draw is written where it would stay, so that keeping it or not takes no branch.
    #[inline(always)]
    fn offer(&mut self, world: &impl World, count: usize, width: usize, mut draw: impl FnMut(&mut [f64])) {
        let (mut end, mut last_free) = (self.states.len(), self.last_free);
        self.states.resize(end + count * width, 0.0);
        for number in self.drawn + 1..self.drawn + 1 + count as u64 {
            let state = &mut self.states[end..end + width];
            draw(state);
            let is_free = world.state_is_free(state);
            end += width * usize::from(is_free);
            last_free = std::hint::select_unpredictable(is_free, number, last_free);
        }
        self.states.truncate(end);
        (self.drawn, self.last_free) = (self.drawn + count as u64, last_free);
    }

    fn take(&mut self, space: &impl Space, world: &impl World, random: &mut Random, count: usize, stop: &Stop) {
        for done in (0..count).step_by(DRAWS_AT_ONCE).take_while(|_| !stop.is_due()) {
            let (count, draw) = (DRAWS_AT_ONCE.min(count - done), |state: &mut [f64]| space.draw(random, state));
            // With the width known, every loop over the axes unrolls.
            match space.width() {
                2 => self.offer(world, count, 2, draw),
                3 => self.offer(world, count, 3, draw),
                width => self.offer(world, count, width, draw),
            }
        }
    }

    /// Takes `count` draws here while another thread skips them and takes the next `count`.
    fn take_twice(&mut self, space: &impl Space, world: &impl World, random: &mut Random, count: usize, stop: &Stop) {
        let mut earlier = random.clone();
        // It has its own copies, or the two threads would write to one cache line.
        let take_later = || {
            let (mut random, mut later) =
                (random.clone(), Self { states: Vec::with_capacity(count * space.width()), ..Self::default() });
            // Every degree of freedom takes one number.
            random.skip(count * space.dimension());
            later.take(space, world, &mut random, count, stop);
            (random, later)
        };
        let ((), (after, mut later)) = side_by_side(|| self.take(space, world, &mut earlier, count, stop), take_later);
        *random = after;
        self.last_free = if later.states.is_empty() { self.last_free } else { self.drawn + later.last_free };
        self.drawn += later.drawn;
        self.states.append(&mut later.states);
    }
}

impl Draws {
    pub fn new(scene: &Scene) -> Self {
        match &scene.sample_rows {
            Some(rows) => Self::File(rows.clone(), 0),
            None => match Strategy::of(scene) {
                Some(strategy) => Self::Sampler(Box::new(strategy)),
                None => Self::Random(Random::new(scene.options.seed.unwrap_or(0))),
            },
        }
    }

    pub fn is_file(&self) -> bool {
        matches!(self, Self::File(..))
    }

    /// The least share of its draws that any place gets, against a uniform sampler's.
    pub fn floor(&self) -> f64 {
        if let Self::Sampler(strategy) = self { strategy.floor() } else { 1.0 }
    }

    /// As [`Self::next`], but wherever the sampler would have it.
    pub fn next_sampled(
        &mut self,
        space: &impl Space,
        world: &impl World,
        counts: &mut Counts,
        state: &mut [f64],
    ) -> bool {
        let Self::Sampler(strategy) = self else { return self.next(space, state) };
        strategy.draw(space, world, counts, state);
        true
    }

    /// Fills `state` with the next draw from the whole space, free or not. False at the end of a file.
    #[inline]
    pub fn next(&mut self, space: &impl Space, state: &mut [f64]) -> bool {
        match self {
            Self::Random(random) => {
                space.draw(random, state);
                true
            }
            Self::Sampler(strategy) => {
                strategy.draw_evenly(space, state);
                true
            }
            Self::File(rows, used) => {
                *used += state.len();
                rows.get(*used - state.len()..*used).map(|row| state.copy_from_slice(row)).is_some()
            }
        }
    }

    /// The paper's SampleFree(n). The batch is short if `stop` falls due.
    pub fn batch<S: Space>(&mut self, space: S, world: &impl World, scene: &Scene, stop: &Stop) -> Result<Batch<S>> {
        let (Haul { states, drawn, last_free, origins, counts }, width) =
            (self.haul(&space, world, scene, stop)?, space.width());
        let count = states.len() / width - 2;
        // The radius must suit the place that is sampled most thinly.
        let (even_draws, state_checks) = match self {
            Self::Sampler(strategy) => (strategy.draws_at_floor(), counts.state_checks),
            _ => (last_free as f64, drawn),
        };
        let neighborhood = Neighborhood::new(&space, scene, count, count.max(1) as f64 / even_draws.max(1.0));
        let radius = neighborhood.typical_radius(&space, count);
        let (samples, slots) =
            Samples::sorted(space, &states, radius, count >= FEWEST_SHARED[0] && stop.allows_two_threads());
        let counts = Counts { state_checks, ..Counts::default() };
        let ledger = Ledger {
            states,
            width,
            samples: count,
            neighborhood: Some(neighborhood),
            counts,
            origins,
            ..Ledger::default()
        };
        Ok(Batch { ledger, neighborhood, samples, slots })
    }

    fn haul(&mut self, space: &impl Space, world: &impl World, scene: &Scene, stop: &Stop) -> Result<Haul> {
        let (wanted, width) = (scene.options.sample_count(), space.width());
        let patience = scene.options.max_draws.unwrap_or(0).max(DEFAULT_MAX_DRAWS);
        let mut haul = Haul { states: Vec::with_capacity((wanted + 2) * width), ..Haul::default() };
        haul.states.extend(scene.start.iter().chain(&scene.goal));
        let (mut state, plain) = (scene.start.clone(), space.without_terrain());
        while let missing @ 1.. = wanted + 2 - haul.states.len() / width
            && !stop.is_due()
        {
            // No stretch can fill the batch, or run out of patience, before its last draw.
            let most = missing.min(patience.saturating_sub(haul.drawn - haul.last_free).try_into().unwrap_or(missing));
            match self {
                Self::Random(_) | Self::Sampler(_) if most == 0 => {
                    let cause = format!(
                        "there is no free space to sample: {} draws in a row hit an obstacle",
                        grouped(patience)
                    );
                    return Err(scene.error(cause));
                }
                Self::Random(random)
                    if most >= FEWEST_SHARED[usize::from(scene.is_rigid())] && stop.allows_two_threads() =>
                {
                    haul.take_twice(space, world, random, most / 2, stop);
                }
                Self::Random(random) => haul.take(space, world, random, most, stop),
                Self::Sampler(strategy) => {
                    let before = haul.counts.state_checks;
                    let (origin, is_free) = strategy.draw(&plain, world, &mut haul.counts, &mut state);
                    haul.drawn += haul.counts.state_checks - before;
                    if is_free {
                        haul.origins.resize(haul.states.len() / width, Origin::Uniform);
                        haul.origins.push(origin);
                        haul.states.extend_from_slice(&state);
                        haul.last_free = haul.drawn;
                    }
                }
                Self::File(..) => {
                    if !self.next(space, &mut state) {
                        Self::accept_short_file(scene, wanted - missing)?;
                        break;
                    }
                    haul.offer(world, 1, width, |row| row.copy_from_slice(&state));
                }
            }
        }
        Ok(haul)
    }

    /// A file may hold fewer samples than the default count, but not fewer than were asked for.
    fn accept_short_file(scene: &Scene, free_rows: usize) -> Result<()> {
        let Some(path) = &scene.options.sample_file else { return Ok(()) };
        let cause = match scene.options.samples {
            _ if free_rows == 0 => "every row is in collision or out of bounds".to_owned(),
            Some(wanted) => {
                format!("it has {}, but {} samples are asked for", counted(free_rows, "free row"), grouped(wanted))
            }
            None => return Ok(()),
        };
        Err(Error::new(cause).in_file(path.display()))
    }
}
