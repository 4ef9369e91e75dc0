//! What a fitted camera keeps in view: the bounds, and the robot wherever it stands out of them.

use std::f64::consts::TAU;

use parry3d::math::Vector;

use super::{Camera, Point, Rect, SceneGeometry, ViewKind, ViewTransform};
use crate::history::Snapshot;
use crate::scene::Scene;
use crate::space::Space;

/// A path is looked at in its nodes, and in about this many states between them.
const STATES_ALONG_PATH: f64 = 48.0;
/// What turns is covered by this many cylinders, one above another, each with this many sides.
const CYLINDERS: usize = 32;
const SIDES: u32 = 36;

#[derive(Clone, Debug, Default)]
pub struct Fit {
    /// Empty if the bounds, fitted as they are at zoom 1, say it all.
    pub(super) points: Vec<Vector>,
    /// What the scene turns about, if the fit allows for every yaw.
    pub(super) pivot: Option<Vector>,
}

impl Fit {
    /// Takes in the robot at the roots, and along the path of each of `moments`.
    /// If `may_turn`, a 3D scene keeps its size at every yaw, and otherwise it is as large as each yaw allows.
    pub fn new(geometry: &SceneGeometry, moments: &[Snapshot<'_>], may_turn: bool) -> Self {
        let mut outside = outside_points(geometry, moments);
        let corners = SceneGeometry::corners(geometry.subject);
        let is_spatial = geometry.projection.is_spatial();
        if !is_spatial && outside.is_empty() {
            return Self::default();
        }
        let (min, max) = outside.iter().fold(geometry.subject, |(min, max), &point| (min.min(point), max.max(point)));
        if !is_spatial {
            return Self { points: vec![min, max], pivot: None };
        }
        if !may_turn {
            outside.extend(corners);
            return Self { points: outside, pivot: None };
        }
        let pivot = geometry.subject.0.midpoint(geometry.subject.1);
        let radius = |point: Vector| (point - pivot).truncate().length();
        let thickness = (max.z - min.z) / CYLINDERS as f64;
        let mut radii = [0.0_f64; CYLINDERS];
        for point in outside {
            let level = (((point.z - min.z) / thickness) as usize).min(CYLINDERS - 1);
            radii[level] = radii[level].max(radius(point));
        }
        let mut circles: Vec<(f64, f64)> = corners.map(|corner| (radius(corner), corner.z)).into();
        for (level, radius) in radii.into_iter().enumerate().filter(|&(_, radius)| radius > 0.0) {
            circles.extend([level, level + 1].map(|level| (radius, min.z + level as f64 * thickness)));
        }
        let mut points = Vec::new();
        for (sin, cos) in (0..SIDES).map(|side| (TAU * f64::from(side) / f64::from(SIDES)).sin_cos()) {
            points.extend(circles.iter().map(|&(radius, z)| pivot.with_z(z) + Vector::new(cos, sin, 0.0) * radius));
        }
        Self { points, pivot: Some(pivot) }
    }

    /// The width and the height, at some scale, that a view takes with this camera.
    pub fn shape(&self, camera: &Camera, geometry: &SceneGeometry) -> Point {
        let area = Rect::sized(1000.0, 1000.0);
        ViewTransform::new(camera, geometry, self, area, area).fitted
    }
}

/// The points of the robot's outline that lie outside the subject.
fn outside_points(geometry: &SceneGeometry, moments: &[Snapshot<'_>]) -> Vec<Vector> {
    let scene = &geometry.scene;
    let radius = scene.robot_radius();
    if geometry.projection.kind != ViewKind::Workspace || (!scene.robot.has_parts() && radius == 0.0) {
        return Vec::new();
    }
    let (min, max) = geometry.subject;
    let is_solid = geometry.projection.is_spatial() && !geometry.projection.is_lifted();
    let outlines = geometry.robot.outlines();
    let mut points = Vec::new();
    let mut add = |point: Vector| {
        let point = if is_solid { point } else { point.with_z(min.z) };
        points.extend((point.clamp(min, max) != point).then_some(point));
    };
    let mut visit = |state: &[f64]| {
        for (outline, pose) in outlines.iter().zip(scene.robot.part_poses(state)) {
            for &point in outline {
                add(pose * point);
            }
        }
        if radius > 0.0 {
            let center = geometry.position(state);
            for corner in SceneGeometry::corners((center - radius, center + radius)) {
                add(corner);
            }
        }
    };
    visit(&scene.start);
    visit(&scene.goal);
    let has_this_robot = |other: &Scene| other.has_states_of(scene) && other.robot == scene.robot;
    for moment in moments.iter().filter(|moment| has_this_robot(&moment.history.scene)) {
        visit(&moment.history.scene.start);
        visit(&moment.history.scene.goal);
        for_each_path_state(*moment, &mut visit);
    }
    points
}

fn for_each_path_state(moment: Snapshot<'_>, visit: &mut dyn FnMut(&[f64])) {
    let path: Vec<&[f64]> = moment.best_path_nodes().into_iter().map(|node| moment.history.state(node)).collect();
    let space = moment.history.space.without_cost_field();
    let length = space.path_cost(&path);
    for edge in path.windows(2) {
        let mut state = edge[0].to_vec();
        let count = (STATES_ALONG_PATH * space.distance(edge[0], edge[1]) / length).ceil() as u32;
        for index in 0..count {
            space.interpolate(edge[0], edge[1], f64::from(index) / f64::from(count), &mut state);
            visit(&state);
        }
    }
}
