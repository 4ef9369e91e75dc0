//! A car among a scene's obstacles. Its curves are tested whole, never at steps.

mod arc;
mod disc;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use disc::DiscChecker;

use super::grid::Grid;
use super::point_checker::rounding_margin;
use super::{Blocker, CollisionChecker, RigidChecker, Shape};
use crate::space::{Bounds, Leg, Motion, Steering};

#[derive(Clone, Debug)]
enum Footprint {
    Disc(Box<DiscChecker>),
    Shape(Box<RigidChecker>),
}

#[derive(Clone, Debug)]
pub struct CarChecker {
    steering: Steering,
    footprint: Footprint,
    /// The scene's, with room for the rounding of a curve that runs along them.
    bounds: Bounds,
    grid: Option<Arc<Grid>>,
}

impl CarChecker {
    /// With no `parts` the car is a disc of `radius`, which may be 0. The bounds confine its origin.
    pub fn new(bounds: &Bounds, obstacles: &[Shape], steering: Steering, parts: &[Shape], radius: f64) -> Self {
        let footprint = match parts {
            [] => Footprint::Disc(Box::new(DiscChecker::new(bounds, obstacles, radius))),
            _ => Footprint::Shape(Box::new(RigidChecker::new(bounds, obstacles, parts, None))),
        };
        Self { steering, footprint, bounds: bounds.clone().grown(rounding_margin(bounds)), grid: None }
    }

    pub fn on_grid(self, grid: Arc<Grid>, unknown_is_free: bool) -> Self {
        let footprint = match self.footprint {
            Footprint::Disc(disc) => Footprint::Disc(Box::new(disc.on_grid(grid.clone(), unknown_is_free))),
            Footprint::Shape(body) => Footprint::Shape(Box::new(body.on_grid(grid.clone(), unknown_is_free))),
        };
        Self { footprint, grid: Some(grid), ..self }
    }

    /// What the car hits between two states, which may be the same. Where several curves are equally short, all must be
    /// free, since whoever is given the two states may take any of them.
    pub fn blocker(&self, from: &[f64], to: &[f64]) -> Option<Blocker> {
        if from == to {
            return self.state_blocker(from);
        }
        let (from, to) = if self.steering.is_retraced(from, to) { (to, from) } else { (from, to) };
        let mut curves = self.steering.shortest_curves(from, to);
        let on_the_way = curves.find_map(|curve| curve.legs().iter().find_map(|leg| self.leg_blocker(leg)));
        on_the_way.or_else(|| self.state_blocker(from)).or_else(|| self.state_blocker(to))
    }

    fn state_blocker(&self, state: &[f64]) -> Option<Blocker> {
        match &self.footprint {
            Footprint::Disc(disc) => disc.states.blocker(&state[..2], &state[..2]),
            Footprint::Shape(body) => body.blocker(state, state),
        }
    }

    /// It finds the edges that the car meets, and so may miss an obstacle that holds the whole leg.
    pub fn leg_blocker(&self, leg: &Leg) -> Option<Blocker> {
        let is_in_bounds = |point: parry2d::math::Vector| self.bounds.contains(&point.to_array());
        if !leg.rough_bounds().into_iter().all(is_in_bounds) && !leg.extremes(0.0).all(is_in_bounds) {
            return Some(Blocker::Bounds);
        }
        if self.grid.as_ref().is_some_and(|grid| !leg.extremes(grid.yaw()).all(|point| grid.covers(&point.to_array())))
        {
            return Some(Blocker::OffMap);
        }
        match &self.footprint {
            Footprint::Disc(disc) => disc.edge_hit(leg),
            Footprint::Shape(body) => body.surface_hit(Motion::along(leg), None),
        }
    }
}

impl CollisionChecker for CarChecker {
    fn state_is_free(&self, state: &[f64]) -> bool {
        match &self.footprint {
            Footprint::Disc(disc) => disc.states.state_is_free(&state[..2]),
            Footprint::Shape(body) => body.state_is_free(state),
        }
    }

    fn motion_is_free(&self, from: &[f64], to: &[f64]) -> bool {
        self.blocker(from, to).is_none()
    }

    fn is_slow(&self) -> bool {
        matches!(self.footprint, Footprint::Shape(_))
    }
}
