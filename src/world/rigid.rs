//! A robot with a shape, among a scene's obstacles.

use parry3d::math::{Pose, Vector};

use super::body::{Body, Sweep, Verdict};
use super::{Blocker, Obstacles, Shape};
use crate::space::{Bounds, Motion, Rigid, distance, rigid};

/// Most blocked motions are plainly so, and a few poses show that sooner than a proof would fail.
const FIRST_LOOKS: [f64; 3] = [0.5, 0.25, 0.75];

#[derive(Clone, Debug)]
pub struct RigidRobot {
    robot: Body,
    obstacles: Body,
    /// Surfaces that do not touch can still be one inside the other, which a point of each part shows.
    solid_robot: Obstacles,
    solid_obstacles: Obstacles,
    robot_landmarks: Vec<Vector>,
    obstacle_landmarks: Vec<(usize, Vector)>,
    bounds: Bounds,
    resolution: Option<f64>,
    tolerance: f64,
}

/// A point of each connected part of the shape.
fn landmarks(shape: &Shape) -> Vec<Vector> {
    match shape {
        Shape::Mesh(mesh) => mesh.triangles.landmarks.iter().copied().map(mesh.placement()).collect(),
        Shape::Polygon { points } => vec![Vector::new(points[0][0], points[0][1], 0.0)],
        Shape::Hull { points } | Shape::Tube { points, .. } => vec![points[0].into()],
        _ => vec![shape.center()],
    }
}

/// Tests points against those of `shapes` that have an inside. The others stay in the list as nothing, to keep its places.
fn solids(shapes: &[Shape], dimension: usize) -> Obstacles {
    let corners =
        shapes.iter().map(Shape::bounds).flat_map(|bounds| [bounds.min, bounds.max]).chain([vec![0.0; dimension]]);
    let room = Bounds::around(dimension, corners);
    let is_solid = |shape: &Shape| !matches!(shape, Shape::Mesh(mesh) if !mesh.is_solid() || dimension == 2);
    Obstacles::of_some(&room.clone().grown(room.longest_side() / 100.0 + 1e-9), shapes, 0.0, is_solid)
}

impl RigidRobot {
    /// With a `resolution`, motions are stepped as OMPL steps them. Without one they are proved free.
    pub fn new(bounds: &Bounds, obstacles: &[Shape], robot: &[Shape], resolution: Option<f64>, tolerance: f64) -> Self {
        let mesh_height = |shape: &Shape| {
            if let Shape::Mesh(_) = shape {
                shape.bounds().spans().last().map(|(min, max)| 1.0 + min.abs().max(max.abs()))
            } else {
                None
            }
        };
        let height = obstacles.iter().chain(robot).filter_map(mesh_height).fold(0.0, f64::max);
        Self {
            robot: Body::of(robot, height),
            obstacles: Body::of(obstacles, height),
            solid_robot: solids(robot, bounds.dimension()),
            solid_obstacles: solids(obstacles, bounds.dimension()),
            robot_landmarks: robot.iter().flat_map(landmarks).collect(),
            obstacle_landmarks: obstacles
                .iter()
                .enumerate()
                .flat_map(|(place, shape)| landmarks(shape).into_iter().map(move |point| (place, point)))
                .collect(),
            bounds: bounds.clone(),
            resolution,
            tolerance,
        }
    }

    /// The place of an obstacle that the robot hits between two poses, which may be the same.
    pub fn obstruction(&self, from: &[f64], to: &[f64]) -> Option<usize> {
        let motion = Motion::new(from, to);
        let mut sweep = Sweep::new(&self.robot, &self.obstacles, motion, self.tolerance);
        let owner = |verdict: Verdict| if let Verdict::Blocked(place) = verdict { Some(place) } else { None };
        let mut at = |time: f64| owner(sweep.at(time)).or_else(|| self.enclosure(motion.at(time)));
        if from == to {
            return at(0.0);
        }
        let Some(resolution) = self.resolution else {
            // If the surfaces never touch, what is outside at one time is outside at all.
            return FIRST_LOOKS.into_iter().find_map(at).or_else(|| owner(sweep.throughout()));
        };
        let axes = self.bounds.dimension();
        let shares = [
            motion.shift.length() / distance(&self.bounds.min, &self.bounds.max),
            rigid::angle(from, to) / Rigid::largest_angle(axes),
        ];
        let steps = ((shares[0].max(shares[1]) / resolution).ceil() as u32).max(1);
        // Coarse to fine, which finds a collision soonest.
        let inner = (0..steps.ilog2() + 1).rev().flat_map(|level| (1 << level..steps).step_by(2 << level));
        inner.chain([0, steps]).find_map(|step| at(f64::from(step) / f64::from(steps)))
    }

    fn enclosure(&self, pose: Pose) -> Option<usize> {
        let holder = |solids: &Obstacles, point: Vector| {
            let point = &point.to_array()[..self.bounds.dimension()];
            if let Some(Blocker::Obstacle(place)) = solids.blocker(point, point) { Some(place) } else { None }
        };
        let in_obstacle = self.robot_landmarks.iter().find_map(|&point| holder(&self.solid_obstacles, pose * point));
        let is_in_robot =
            |(_, point): &&(usize, Vector)| holder(&self.solid_robot, pose.inverse_transform_point(*point)).is_some();
        in_obstacle.or_else(|| {
            self.obstacle_landmarks
                .iter()
                .take_while(|_| !self.solid_robot.is_empty())
                .find(is_in_robot)
                .map(|(place, _)| *place)
        })
    }
}
