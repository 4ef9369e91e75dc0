//! The true optimum for a point or a disc in the plane, among boxes, polygons, discs and a map's cells.
//!
//! A shortest path is made of arcs round the obstacles' discs and corners, and of straight lines that touch those.
//! Touching is a collision, so the optimum is a limit that no free path quite reaches.

mod circle;
mod search;
#[cfg(test)]
mod tests;

use circle::Circle;
use parry2d::math::Vector;
use search::{Graph, Search};

use crate::platform::threads::CancelToken;
use crate::scene::{Robot, Scene};
use crate::space::{AnySpace, Car, Steering};
use crate::words::grouped;
use crate::world::barrier::Connectivity;
use crate::world::{CarChecker, CollisionChecker, GridCorners};

/// How far the search keeps from an obstacle, as a fraction of the largest coordinate, and at least of a map's cell.
const CLEARANCE: f64 = 1e-8;
const CLEARANCE_IN_CELLS: f64 = 1e-7;
/// The search can test a line for each pair of these.
const MAX_SHAPE_CORNERS: usize = 10_000;
/// It looks only at those that are in sight.
const MAX_MAP_CORNERS: usize = 1_000_000;
/// The pairs of corners that a search may look at: about a minute's work, and a few seconds'.
const MAX_PAIRS: u64 = 1_000_000_000;
const MAX_PAIRS_IF_UNASKED: u64 = 50_000_000;
const NO_PATH: &str = "no path joins start to goal";

#[derive(Clone, Debug, PartialEq)]
pub struct Optimum {
    /// An arc is given as short straight pieces.
    pub path: Vec<Vec<f64>>,
    pub cost: f64,
}

impl Optimum {
    /// The error says why it is not known.
    pub fn of(scene: &Scene, cancel: &CancelToken) -> Result<Self, String> {
        Self::within(scene, MAX_PAIRS, cancel)
    }

    /// For a plot that shows it unasked, and so should not wait long for it.
    pub fn cost_if_quick(scene: &Scene, cancel: &CancelToken) -> Option<f64> {
        Self::within(scene, MAX_PAIRS_IF_UNASKED, cancel).ok().map(|optimum| optimum.cost)
    }

    fn within(scene: &Scene, max_pairs: u64, cancel: &CancelToken) -> Result<Self, String> {
        if scene.robot.is_arm() {
            return Err("the optimum is not known for an arm".into());
        }
        if scene.robot != Robot::POINT || scene.dimension() != 2 {
            return Err("the optimum is known only for a point or a disc in 2D".into());
        }
        if !matches!(scene.space(), AnySpace::Euclidean(_)) {
            return Err("the optimum is known only where cost is length".into());
        }
        if scene.query_unset != [false; 2] {
            return Err("the optimum needs a start and a goal".into());
        }
        let graph = graph_of(scene)?;
        if let Some(root) = [0, 1].into_iter().find(|&root| !graph.lines.state_is_free(scene.root(root))) {
            return Err(format!("the {} is not free", ["start", "goal"][root]));
        }
        if scene.start == scene.goal {
            return Ok(Self { path: vec![scene.start.clone(), scene.goal.clone()], cost: 0.0 });
        }
        let connectivity = scene.passage().map(|passage| passage.connectivity(&|| cancel.is_cancelled()));
        if connectivity == Some(Connectivity::Disconnected) {
            return Err(NO_PATH.into());
        }
        Search::run(&graph, max_pairs, cancel)
    }

    /// How far `cost` exceeds the optimum, as a fraction of it; 0 or more.
    pub fn excess(&self, cost: f64) -> f64 {
        if self.cost > 0.0 { (cost / self.cost - 1.0).max(0.0) } else { 0.0 }
    }
}

fn graph_of(scene: &Scene) -> Result<Graph<'_>, String> {
    let too_many =
        |limit: usize, what: &str| format!("the optimum is worked out for at most {} {what}", grouped(limit));
    let map_corners = scene.map.as_ref().map(|map| {
        GridCorners::of(&map.grid, scene.unknown_is_free(), MAX_MAP_CORNERS)
            .ok_or_else(|| too_many(MAX_MAP_CORNERS, "corners of a map"))
    });
    let map_corners = map_corners.transpose()?;
    let largest = scene.bounds.spans().map(|(min, max)| min.abs().max(max.abs())).fold(0.0, f64::max);
    let cell_side = map_corners.as_ref().map_or(0.0, GridCorners::cell_side);
    let clearance = (CLEARANCE * largest).max(CLEARANCE_IN_CELLS * cell_side);
    let radius = scene.robot_radius();
    let lines = scene.checker();

    let mut circles = [&scene.start, &scene.goal].map(|root| Circle::point(Vector::from_slice(root))).to_vec();
    let of_shapes = scene.obstacles.iter().flat_map(|shape| Circle::of_shape(shape, radius, clearance));
    circles
        .extend(of_shapes.filter(|circle| circle.radius > 0.0 || lines.state_is_free(&circle.clear_center.to_array())));
    let first_map_corner = circles.len();
    if first_map_corner - 2 > MAX_SHAPE_CORNERS {
        return Err(too_many(MAX_SHAPE_CORNERS, "corners and discs"));
    }
    let of_map = |[at, away]: [Vector; 2]| Circle { away: Some(away), ..Circle::new(at, away, radius, clearance) };
    circles.extend(map_corners.iter().flat_map(GridCorners::placed).map(of_map));

    // A car's checker tests arcs exactly. It is given each arc, so its steering plays no part.
    let steering = Steering { car: Car::Dubins, turning_radius: 1.0 };
    let mut arcs = CarChecker::new(&scene.bounds, &scene.obstacles, steering, &[], radius);
    if let Some(map) = &scene.map {
        arcs = arcs.on_grid(map.grid.clone(), scene.unknown_is_free());
    }
    Ok(Graph { circles, map_corners, first_map_corner, lines, arcs })
}
