//! A point, a disc or a ball among a scene's obstacles.

use std::sync::{Arc, OnceLock};

use super::body::{Body, Piece, Sweep, Verdict};
use super::cell_index::CellIndex;
use super::grid::Grid;
use super::mesh::SolidMesh;
use super::planar::{self, Polygon};
use super::point_index::{MAX_OBSTACLES, PointIndex};
use super::slab_index::{SlabIndex, first_in_set};
use super::solid::Solid;
use super::{Blocker, CollisionChecker, Shape, aligned};
use crate::space::{Bounds, Motion};

/// Rotating and projecting round, so against such shapes a gap below this fraction of the scene's
/// coordinates counts as touching. Otherwise an edge could slip between two that abut.
pub(super) const ROUNDING: f64 = 1e-12;

/// The gap that counts as touching, in a scene with these bounds.
pub(super) fn rounding_margin(bounds: &Bounds) -> f64 {
    ROUNDING * bounds.spans().map(|(min, max)| min.abs().max(max.abs())).fold(0.0, f64::max)
}

/// For a box on so many axes, which are at most three.
#[inline(always)]
fn all_corners(region: &Bounds, axes: usize, holds: impl Fn(&[f64]) -> bool) -> bool {
    (0..1_usize << axes).all(|number| {
        let mut corner = [0.0; 3];
        for (axis, value) in corner[..axes].iter_mut().enumerate() {
            *value = if number >> axis & 1 == 0 { region.min[axis] } else { region.max[axis] };
        }
        holds(&corner[..axes])
    })
}

#[derive(Clone, Debug)]
enum Collider {
    Box(Bounds),
    Ball {
        center: Vec<f64>,
        radius: f64,
    },
    Polygon(Polygon),
    Solid(Box<Solid>),
    /// A mesh or a tube, and any inside that its pieces do not fill.
    Pieces(Body, Option<Box<SolidMesh>>),
    Nothing,
}

impl Collider {
    fn filled_box(&self) -> Option<&Bounds> {
        if let Self::Box(extent) = self { Some(extent) } else { None }
    }

    fn new(shape: &Shape) -> Self {
        let solid = |solid: Solid| Self::Solid(Box::new(solid));
        match shape {
            Shape::Box { extent, degrees } if *degrees == [0.0; 3] => Self::Box(extent.clone()),
            Shape::Box { extent, degrees } if extent.dimension() == 2 => {
                Self::Polygon(Polygon::new(&Shape::corners_2d(extent, degrees[2])))
            }
            Shape::Box { extent, degrees } => solid(Solid::turned_box(extent, *degrees)),
            Shape::Ball { center, radius } => Self::Ball { center: center.clone(), radius: *radius },
            Shape::Polygon { points } => Self::Polygon(Polygon::new(points)),
            Shape::Cylinder { center, radius, height, degrees } => {
                solid(Solid::cylinder(*center, *radius, *height, *degrees))
            }
            Shape::Hull { points } => solid(Solid::hull(points)),
            Shape::Tube { .. } => Self::Pieces(Body::of(std::slice::from_ref(shape), 0.0), None),
            Shape::Mesh(mesh) => Self::Pieces(Body::of(std::slice::from_ref(shape), 0.0), mesh.solid().map(Box::new)),
        }
    }
}

#[derive(Clone, Debug)]
pub struct PointChecker {
    bounds: Bounds,
    colliders: Vec<Collider>,
    /// Built when it is first needed.
    slabs: OnceLock<SlabIndex>,
    /// Only where the shapes are many, and the axes few.
    cells: Option<CellIndex>,
    /// Only where the shapes are all that a point can hit, and they are few.
    points: Option<PointIndex>,
    /// Of the obstacles, grown by the margin.
    boxes: Vec<Bounds>,
    /// A map, and whether its unknown cells are free.
    grid: Option<(Arc<Grid>, bool)>,
    robot_radius: f64,
    /// The robot's radius and the allowance for rounding.
    margin: f64,
}

impl PointChecker {
    /// `bounds` confine the robot's centre. The shapes must have their dimension.
    pub fn new(bounds: &Bounds, shapes: &[Shape], robot_radius: f64) -> Self {
        Self::of_some(bounds, shapes, robot_radius, |_| true)
    }

    /// As [`Self::new`], but only the shapes for which `is_included` holds block. The others keep their indexes.
    pub(super) fn of_some(
        bounds: &Bounds,
        shapes: &[Shape],
        robot_radius: f64,
        is_included: impl Fn(&Shape) -> bool,
    ) -> Self {
        let margin = robot_radius + rounding_margin(bounds);
        let boxes: Vec<Bounds> = shapes.iter().map(|shape| shape.bounds().grown(margin)).collect();
        let colliders: Vec<Collider> = shapes
            .iter()
            .map(|shape| if is_included(shape) { Collider::new(shape) } else { Collider::Nothing })
            .collect();
        let extents = boxes.iter().zip(colliders.iter().map(Collider::filled_box));
        let are_few = shapes.len() <= MAX_OBSTACLES;
        Self {
            bounds: bounds.clone(),
            points: are_few.then(|| PointIndex::new(bounds, extents)),
            colliders,
            slabs: OnceLock::new(),
            cells: if are_few { None } else { CellIndex::new(bounds, &boxes) },
            boxes,
            grid: None,
            robot_radius,
            margin,
        }
    }

    pub fn on_grid(self, grid: Arc<Grid>, unknown_is_free: bool) -> Self {
        Self { grid: Some((grid, unknown_is_free)), points: None, ..self }
    }

    /// What the robot hits on the straight way between two states, which may be the same.
    pub fn blocker(&self, from: &[f64], to: &[f64]) -> Option<Blocker> {
        // With the length known, every loop over the axes unrolls.
        match (from, to) {
            (from @ [_, _], to @ [_, _]) => self.first_blocker(from, to),
            (from @ [_, _, _], to @ [_, _, _]) => self.first_blocker(from, to),
            _ => self.first_blocker(from, to),
        }
    }

    #[inline(always)]
    fn first_blocker(&self, from: &[f64], to: &[f64]) -> Option<Blocker> {
        if !self.bounds.contains(from) || !self.bounds.contains(to) {
            return Some(Blocker::Bounds);
        }
        self.obstacle_between(from, to)
    }

    /// As [`Self::blocker`], but with no regard to the bounds.
    #[inline(always)]
    pub(super) fn obstacle_between(&self, from: &[f64], to: &[f64]) -> Option<Blocker> {
        // One order for both directions, so that rounding cannot tell them apart.
        let (from, to) = if from <= to { (from, to) } else { (to, from) };
        if let Some((grid, unknown_is_free)) = &self.grid {
            if !grid.covers(from) || !grid.covers(to) {
                return Some(Blocker::OffMap);
            }
            if let Some(cell) = grid.blocking_cell(from, to, self.robot_radius, *unknown_is_free) {
                return Some(Blocker::Cell(cell));
            }
        }
        self.find(from, to, |index| self.touches(index, from, to)).map(Blocker::Obstacle)
    }

    #[inline(never)]
    fn state_is_free_by_shapes(&self, state: &[f64]) -> bool {
        match (state, self.cells.as_ref().filter(|_| self.grid.is_none())) {
            ([_, _], Some(cells)) => self.point_is_free(cells, state),
            ([_, _, _], Some(cells)) => self.point_is_free(cells, state),
            _ => self.blocker(state, state).is_none(),
        }
    }

    #[inline(always)]
    fn point_is_free(&self, cells: &CellIndex, point: &[f64]) -> bool {
        self.bounds.contains(point) && !cells.at(point).iter().any(|&index| self.touches_point(index as usize, point))
    }

    #[inline(always)]
    fn touches_point(&self, index: usize, point: &[f64]) -> bool {
        match &self.colliders[index] {
            Collider::Box(extent) if self.robot_radius == 0.0 => extent.contains(point),
            _ => self.touches(index, point, point),
        }
    }

    /// An obstacle near the segment for which `test` holds.
    #[inline(always)]
    fn find(&self, from: &[f64], to: &[f64], test: impl Fn(usize) -> bool) -> Option<usize> {
        match self.cells.as_ref().map(|cells| cells.find(from, to, &test)) {
            Some(Ok(found)) => found,
            _ => self.slabs().find(from, to, test),
        }
    }

    #[inline(always)]
    fn slabs(&self) -> &SlabIndex {
        self.slabs.get_or_init(|| SlabIndex::new(&self.bounds, &self.boxes))
    }

    /// For a scene with an index of points, and at least one shape. Most short motions are near none.
    #[inline(always)]
    fn motion_is_free_of_few(&self, from: &[f64], to: &[f64]) -> bool {
        let near = self.slabs().near(0, from, to);
        let is_inside = self.bounds.contains(from) & self.bounds.contains(to);
        if near.into_iter().fold(0, |any, word| any | word) == 0 {
            return is_inside;
        }
        is_inside && !self.touches_any(&near, from, to)
    }

    /// `shapes` has a bit for each. It is kept out of line, so that a motion that is near none costs little.
    #[inline(never)]
    fn touches_any(&self, shapes: &[u64], from: &[f64], to: &[f64]) -> bool {
        // One order for both directions, so that rounding cannot tell them apart.
        let found = match if from <= to { (from, to) } else { (to, from) } {
            (from @ [_, _], to @ [_, _]) => first_in_set(
                shapes,
                #[inline(always)]
                |index| self.touches(index, from, to),
            ),
            (from, to) => first_in_set(
                shapes,
                #[inline(always)]
                |index| self.touches(index, from, to),
            ),
        };
        found.is_some()
    }

    /// A convex obstacle casts a convex shadow, so it hides a box if it hides the box's corners.
    fn convex_obstacle_hides(&self, index: usize, state: &[f64], region: &Bounds) -> bool {
        match (&self.colliders[index], state) {
            // With the length known, every loop over the axes unrolls.
            (Collider::Box(_), state @ [_, _]) => {
                let [left, bottom, right, top] = [region.min[0], region.min[1], region.max[0], region.max[1]];
                let mut corners = [[left, bottom], [right, top], [right, bottom], [left, top]].into_iter();
                corners.all(|corner| self.touches(index, state, &corner))
            }
            (Collider::Box(_) | Collider::Ball { .. } | Collider::Solid(_), _) => {
                all_corners(region, state.len(), |corner| self.touches(index, state, corner))
            }
            _ => false,
        }
    }

    /// The commonest kind of obstacle is tested in place.
    #[inline(always)]
    fn touches(&self, index: usize, from: &[f64], to: &[f64]) -> bool {
        match &self.colliders[index] {
            Collider::Box(Bounds { min, max }) => {
                aligned::touches_box(from, to, &min[..from.len()], &max[..from.len()], self.robot_radius)
            }
            _ => self.touches_other(index, from, to),
        }
    }

    fn touches_other(&self, index: usize, from: &[f64], to: &[f64]) -> bool {
        match &self.colliders[index] {
            Collider::Ball { center, radius } => aligned::touches_ball(from, to, center, radius + self.margin),
            Collider::Polygon(polygon) => polygon.touches(from, to, self.margin),
            Collider::Solid(solid) => solid.touches(from, to, self.margin),
            Collider::Pieces(body, inside) => {
                let [from, to] = [from, to].map(crate::world::shape::position);
                let edge = Body::new(vec![Piece { corners: [from, to, to], radius: self.margin, owner: 0 }]);
                Sweep::new(&edge, body, Motion::at_rest(parry3d::math::Pose::IDENTITY), 0.0).at(0.0) != Verdict::Clear
                    || inside.as_ref().is_some_and(|inside| inside.contains(from))
            }
            Collider::Box(_) | Collider::Nothing => false,
        }
    }
}

impl CollisionChecker for PointChecker {
    #[inline]
    fn state_is_free(&self, state: &[f64]) -> bool {
        let mut is_free = [false];
        self.states_are_free(state, &mut is_free);
        is_free[0]
    }

    #[inline]
    fn states_are_free(&self, states: &[f64], are_free: &mut [bool]) {
        if let Some(points) = &self.points {
            return points.are_free(states, are_free, &|index, point| self.touches_point(index, point));
        }
        for (state, is_free) in states.chunks_exact(self.bounds.dimension()).zip(are_free) {
            *is_free = self.state_is_free_by_shapes(state);
        }
    }

    fn motion_is_free(&self, from: &[f64], to: &[f64]) -> bool {
        match (from, to) {
            _ if self.points.is_none() || self.boxes.is_empty() => self.blocker(from, to).is_none(),
            (from @ [_, _], to @ [_, _]) => self.motion_is_free_of_few(from, to),
            (from @ [_, _, _], to @ [_, _, _]) => self.motion_is_free_of_few(from, to),
            _ => self.motion_is_free_of_few(from, &to[..from.len()]),
        }
    }

    fn visible_bounds(&self, state: &[f64], effort: usize) -> Option<Bounds> {
        let (grid, unknown_is_free) = self.grid.as_ref()?;
        grid.visible_bounds(state, *unknown_is_free, effort)
    }

    fn blocks_all_between(&self, state: &[f64], region: &Bounds) -> bool {
        let hides = |index: usize| self.convex_obstacle_hides(index, state, region);
        state.len() <= 3 && self.find(state, &region.min, hides).is_some()
    }

    fn casts_shadows(&self) -> bool {
        let has_no_shadow = |collider: &Collider| matches!(collider, Collider::Pieces(..));
        self.bounds.dimension() <= 3 && self.grid.is_none() && !self.colliders.iter().any(has_no_shadow)
    }

    fn hides(&self, state: &[f64], region: &Bounds) -> bool {
        let hides = |index: usize| match &self.colliders[index] {
            Collider::Polygon(polygon) => polygon
                .sides()
                .any(|side| all_corners(region, 2, |corner| planar::touches_side(&side, state, corner, self.margin))),
            _ => self.convex_obstacle_hides(index, state, region),
        };
        self.find(state, &region.min, hides).is_some()
    }
}
