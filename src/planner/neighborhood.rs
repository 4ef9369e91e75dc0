//! The radius rule, and its k-nearest counterpart.

use std::f64::consts::E;

use super::draws::Batch;
use crate::scene::Scene;
use crate::space::{NodeId, Reach, Samples, Space};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Neighborhood {
    Radius(f64),
    Nearest(usize),
}

impl Neighborhood {
    pub fn new(space: &impl Space, scene: &Scene, batch: &Batch) -> Self {
        let options = &scene.options;
        if let Some(radius) = options.radius {
            return Self::Radius(radius);
        }
        // ln 1 is 0, which would connect nothing.
        let (n, d) = (batch.samples.max(2) as f64, space.dimension() as f64);
        let expected = (2.0 * options.radius_scale.unwrap_or(scene.default_radius_scale())).powf(d) / d * n.ln();
        if options.k_nearest == Some(true) {
            Self::Nearest(((expected * E).ceil() as usize).min(batch.samples).max(1))
        } else {
            Self::Radius(space.radius_holding(expected * (1.0 + options.eta.unwrap_or(0.0)) * batch.free_share / n))
        }
    }

    pub fn radius(self) -> Option<f64> {
        match self {
            Self::Radius(radius) => Some(radius),
            Self::Nearest(_) => None,
        }
    }

    pub fn k(self) -> Option<usize> {
        match self {
            Self::Radius(_) => None,
            Self::Nearest(k) => Some(k),
        }
    }
}

/// How far each node's neighbourhood reaches. With k-nearest that takes a search, so it is remembered.
pub struct Reaches {
    pub neighborhood: Neighborhood,
    /// A node's reach, and the number of samples for which it was found.
    known: Vec<(Reach, usize)>,
    /// Where the search for the k nearest starts.
    guess: std::cell::OnceCell<f64>,
}

impl Reaches {
    pub fn new(neighborhood: Neighborhood) -> Self {
        Self { neighborhood, known: Vec::new(), guess: Default::default() }
    }

    #[inline]
    pub fn of_node(&mut self, samples: &Samples<impl Space>, node: NodeId) -> Reach {
        if let Neighborhood::Radius(radius) = self.neighborhood {
            return Reach::radius(radius);
        }
        let count = samples.count();
        self.known.resize(count, (Reach::radius(0.0), 0));
        let (reach, found_for) = self.known[node as usize];
        let state = samples.state(node);
        let added = found_for as NodeId..count as NodeId;
        let still_holds = found_for > 0 && samples.within(state, reach, added).next().is_none();
        let reach = if still_holds { reach } else { self.of_state(samples, state, Some(node)) };
        self.known[node as usize] = (reach, count);
        reach
    }

    pub fn of_state(&self, samples: &Samples<impl Space>, state: &[f64], itself: Option<NodeId>) -> Reach {
        match self.neighborhood {
            Neighborhood::Radius(radius) => Reach::radius(radius),
            Neighborhood::Nearest(k) => {
                let guess =
                    *self.guess.get_or_init(|| samples.space().radius_holding(1.5 * k as f64 / samples.count() as f64));
                samples.reach_of_nearest(state, k, itself, guess)
            }
        }
    }
}
