//! Where samples come from: the seeded stream, or the rows of a file.

use std::sync::Arc;

use super::stop::Stop;
use crate::error::{Error, Result};
use crate::scene::Scene;
use crate::scene::options::{DEFAULT_MAX_DRAWS, DEFAULT_SAMPLES};
use crate::space::{Random, Space};
use crate::words::{counted, grouped};
use crate::world::World;

pub enum Draws {
    Random(Random),
    /// The states laid end to end, and how many of those numbers have been used.
    File(Arc<[f64]>, usize),
}

/// The start, the goal and the first free draws.
pub struct Batch {
    pub states: Vec<f64>,
    pub samples: usize,
    /// The share of draws that were free.
    pub free_share: f64,
}

impl Draws {
    pub fn new(scene: &Scene) -> Self {
        match &scene.sample_rows {
            Some(rows) => Self::File(rows.clone(), 0),
            None => Self::Random(Random::new(scene.options.seed.unwrap_or(0))),
        }
    }

    /// Fills `state` with the next draw, free or not. False at the end of a file.
    #[inline]
    pub fn next(&mut self, space: &impl Space, state: &mut [f64]) -> bool {
        match self {
            Self::Random(random) => {
                space.draw(random, state);
                true
            }
            Self::File(rows, used) => {
                *used += state.len();
                rows.get(*used - state.len()..*used).map(|row| state.copy_from_slice(row)).is_some()
            }
        }
    }

    /// The paper's SampleFree(n). The batch is short if `stop` falls due.
    pub fn batch(&mut self, space: &impl Space, world: &impl World, scene: &Scene, stop: &Stop) -> Result<Batch> {
        let wanted = scene.options.samples.unwrap_or(DEFAULT_SAMPLES);
        let patience = scene.options.max_draws.unwrap_or(0).max(DEFAULT_MAX_DRAWS);
        let mut states = Vec::with_capacity((wanted + 2) * space.width());
        states.extend(scene.start.iter().chain(&scene.goal));
        let mut state = scene.start.clone();
        let (mut samples, mut drawn, mut last_free) = (0, 0_u64, 0);
        while samples < wanted && !(drawn.is_multiple_of(256) && stop.is_due()) {
            if !self.next(space, &mut state) {
                Self::accept_short_file(scene, samples)?;
                break;
            }
            drawn += 1;
            if world.state_is_free(&state) {
                states.extend_from_slice(&state);
                (samples, last_free) = (samples + 1, drawn);
            } else if drawn - last_free >= patience && matches!(self, Self::Random(_)) {
                let cause =
                    format!("there is no free space to sample: {} draws in a row hit an obstacle", grouped(patience));
                return Err(scene.error(cause));
            }
        }
        Ok(Batch { states, samples, free_share: samples.max(1) as f64 / last_free.max(1) as f64 })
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
