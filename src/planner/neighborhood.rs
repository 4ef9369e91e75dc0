//! The radius rule, and its k-nearest counterpart.

use std::f64::consts::E;
use std::sync::OnceLock;

use super::reach_grid::ReachGrid;
use crate::scene::Scene;
use crate::space::{Direction, NeighborBound, Samples, Slot, Space};

/// Which samples are near a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Neighborhood {
    Radius(f64),
    Nearest(usize),
}

impl Neighborhood {
    /// For k-nearest, a radius that usually holds k of so many samples on open ground.
    pub fn typical_radius(self, space: &impl Space, samples: usize) -> f64 {
        match self {
            Self::Radius(radius) => radius,
            Self::Nearest(k) => space.radius_holding(Self::typical_share(k, samples)) / space.radius_rate(),
        }
    }

    /// The same on the dearest ground.
    pub fn widest_radius(self, space: &impl Space, samples: usize) -> f64 {
        match self {
            Self::Radius(radius) => radius,
            Self::Nearest(k) => space.radius_holding(Self::typical_share(k, samples)),
        }
    }

    fn typical_share(k: usize, samples: usize) -> f64 {
        1.2 * k as f64 / samples.max(1) as f64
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

/// How many neighbours a planner needs to be asymptotically optimal, as multiples of what FMT* needs.
/// Each function takes the dimension d, and 2 to the power d.
#[derive(Clone, Copy, Debug)]
pub struct RadiusRule {
    /// For the samples in a ball of the connection radius.
    pub in_ball: fn(f64, f64) -> f64,
    /// For k.
    pub nearest: fn(f64, f64) -> f64,
}

impl RadiusRule {
    pub const FMT: Self = Self { in_ball: |_, _| 1.0, nearest: |_, _| 1.0 };
}

/// What `radius_scale` is if it is not set.
pub fn default_radius_scale(scene: &Scene) -> f64 {
    let options = &scene.options;
    let marches_by_radius = options.algorithm().spec().has_wavefronts && options.k_nearest != Some(true);
    if marches_by_radius { scene.robot.radius_scale() } else { 1.0 }
}

/// A planner's radius rule, with the options that bear on it.
#[derive(Clone, Copy)]
pub struct ConnectionRule {
    rule: RadiusRule,
    fixed: Option<Neighborhood>,
    is_k_nearest: bool,
    scale: f64,
    eta: f64,
}

impl ConnectionRule {
    pub fn new(scene: &Scene) -> Self {
        let options = &scene.options;
        Self {
            rule: options.algorithm().spec().radius_rule.unwrap_or(RadiusRule::FMT),
            fixed: options.radius.map(Neighborhood::Radius),
            is_k_nearest: options.k_nearest == Some(true),
            scale: options.radius_scale.unwrap_or_else(|| default_radius_scale(scene)),
            eta: options.eta.unwrap_or(0.0),
        }
    }

    /// The rule that gives this neighbourhood at every sample count.
    pub fn fixed_at(self, neighborhood: Neighborhood) -> Self {
        Self { fixed: Some(neighborhood), ..self }
    }

    /// The rule as it would be with no fixed radius.
    pub fn unfixed(self) -> Self {
        Self { fixed: None, ..self }
    }

    /// For so many samples, drawn from `free_fraction` of the space.
    pub fn neighborhood(&self, space: &impl Space, samples: usize, free_fraction: f64) -> Neighborhood {
        if let Some(fixed) = self.fixed {
            return fixed;
        }
        // ln 1 is 0, which would connect nothing.
        let n = samples.max(2) as f64;
        let d = space.dimension() as f64;
        let two_to_the_d = f64::from(1 << space.dimension());
        let fmt_neighbors = space.maths().powf(2.0 * self.scale, d) / d * space.maths().ln(n);
        if self.is_k_nearest {
            let k = (fmt_neighbors * (self.rule.nearest)(d, two_to_the_d) * E).ceil() as usize;
            return Neighborhood::Nearest(k.min(samples).max(1));
        }
        let in_ball = fmt_neighbors * (self.rule.in_ball)(d, two_to_the_d) * (1.0 + self.eta);
        Neighborhood::Radius(space.radius_holding(in_ball * free_fraction / n))
    }
}

/// The bound of each node's neighbourhood. With k-nearest that takes a search, so it is remembered.
pub struct RadiusCache {
    pub neighborhood: Neighborhood,
    /// By direction and slot: the bound, and the count of samples for which it was found, which is 0 if it never was.
    known: [Vec<(NeighborBound, usize)>; 2],
    /// A search for the k nearest starts from these radii: that of the bound last found, which is most often of a node
    /// close by, or else a typical one.
    latest: Option<f64>,
    typical: OnceLock<f64>,
    reaches: OnceLock<Option<ReachGrid>>,
}

impl RadiusCache {
    pub fn new(neighborhood: Neighborhood) -> Self {
        Self {
            neighborhood,
            known: Default::default(),
            latest: None,
            typical: OnceLock::new(),
            reaches: OnceLock::new(),
        }
    }

    #[inline(always)]
    pub fn of_node(&mut self, samples: &Samples<impl Space>, slot: Slot, direction: Direction) -> NeighborBound {
        match self.neighborhood {
            Neighborhood::Radius(radius) => NeighborBound::radius(radius),
            Neighborhood::Nearest(_) => self.cached(samples, slot, direction),
        }
    }

    /// For a state that is no sample.
    pub fn of_state(&self, samples: &Samples<impl Space>, state: &[f64], direction: Direction) -> NeighborBound {
        self.search(samples, state, direction, None, None)
    }

    /// No less than the distance of [`Self::of_state`], for a state in bounds. Over many states it is far quicker to find.
    #[inline]
    pub fn most_of_state(&self, samples: &Samples<impl Space>, state: &[f64]) -> f64 {
        let kth_distance = |center: &[f64]| self.of_state(samples, center, Direction::Outward).distance;
        let grid = self.reaches.get_or_init(|| ReachGrid::new(samples.space()));
        grid.as_ref().map_or(f64::INFINITY, |grid| grid.bound(state, kth_distance))
    }

    /// As [`Self::of_node`], but it remembers nothing.
    pub fn find(&self, samples: &Samples<impl Space>, slot: Slot, direction: Direction) -> NeighborBound {
        let state = samples.state(slot);
        match self.known[Self::table(samples, direction)].get(slot as usize) {
            Some(&(bound, found_for @ 1..)) => {
                let added = found_for as Slot..samples.count() as Slot;
                let still_holds = samples.within(state, direction, bound, added).next().is_none();
                if still_holds {
                    bound
                } else {
                    self.search(samples, state, direction, Some(slot), Some(bound.distance))
                }
            }
            _ => self.search(samples, state, direction, Some(slot), self.latest),
        }
    }

    /// `bound` is what [`Self::find`] gives for the samples as they are now.
    pub fn remember(&mut self, samples: &Samples<impl Space>, slot: Slot, direction: Direction, bound: NeighborBound) {
        if self.neighborhood.k().is_some() {
            let known = &mut self.known[Self::table(samples, direction)];
            known.resize(samples.count(), (NeighborBound::radius(0.0), 0));
            known[slot as usize] = (bound, samples.count());
            self.latest = Some(bound.distance);
        }
    }

    fn table(samples: &Samples<impl Space>, direction: Direction) -> usize {
        if samples.space().is_symmetric() { 0 } else { direction as usize }
    }

    fn cached(&mut self, samples: &Samples<impl Space>, slot: Slot, direction: Direction) -> NeighborBound {
        let bound = self.find(samples, slot, direction);
        self.remember(samples, slot, direction, bound);
        bound
    }

    /// The radius is likely to be about `like`.
    fn search(
        &self,
        samples: &Samples<impl Space>,
        state: &[f64],
        direction: Direction,
        itself: Option<Slot>,
        like: Option<f64>,
    ) -> NeighborBound {
        match self.neighborhood {
            Neighborhood::Radius(radius) => NeighborBound::radius(radius),
            Neighborhood::Nearest(k) => {
                let typical =
                    *self.typical.get_or_init(|| self.neighborhood.typical_radius(samples.space(), samples.count()));
                let guess = like.map_or(typical, |like| (1.1 * like).max(typical / 4.0).min(2.0 * typical));
                samples.bound_of_nearest(state, direction, k, itself, guess)
            }
        }
    }
}
