//! A robot with a shape: at the roots, at the nodes in hand, and along the path.

use std::collections::HashSet;

use parry3d::math::{Pose, Vector};

use super::depth::Facet;
use super::flat::Flat;
use super::geometry::segments_for;
use super::{Color, Form, Item, Layer, Mesh, Picture, Point, Rect, SceneGeometry};
use crate::planner::Tree;
use crate::scene::Scene;
use crate::space::{Space, distance};
use crate::world::{Shape, mesh::vertex_key, position};

/// In radians: about how far apart an arm's ghosts are.
const ARM_GHOST_SPACING: f64 = 0.7;
/// The discs, each smaller and lighter than the last, that shade a sphere.
const SPHERE_SHADES: u8 = 7;
/// A part with more corners than this is fitted by its box.
const MAX_OUTLINE_POINTS: usize = 5000;

/// The robot's parts, each in its own frame.
#[derive(Default)]
pub struct RobotGeometry {
    parts: Vec<Part>,
    /// How far they reach from their origins along any axis.
    reach: f64,
}

enum Part {
    Flats(Vec<Flat>),
    Mesh(Mesh),
    /// An arm may have a hundred, which as meshes would be slow and coarse.
    Sphere {
        center: Vector,
        radius: f64,
    },
}

impl RobotGeometry {
    pub fn new(scene: &Scene, is_solid: bool) -> Self {
        let shapes = scene.robot.parts();
        let part = |shape: &Shape| match shape {
            _ if !is_solid => Part::Flats(Flat::of(shape)),
            Shape::Ball { center, radius } if scene.robot.is_arm() => {
                Part::Sphere { center: position(center), radius: *radius }
            }
            _ => Part::Mesh(Mesh::of(shape, segments_for(shapes.len()))),
        };
        let corners = shapes.iter().map(Shape::bounds).flat_map(|bounds| [bounds.min, bounds.max]);
        let coordinates = corners.flat_map(|corner| corner.into_iter().take(scene.dimension()));
        Self { parts: shapes.iter().map(part).collect(), reach: coordinates.map(f64::abs).fold(0.0, f64::max) }
    }

    /// For each part, points whose convex hull holds it.
    pub(super) fn outlines(&self) -> Vec<Vec<Vector>> {
        let outline = |part: &Part| {
            let mut points: Vec<Vector> = match part {
                Part::Flats(flats) => flats.iter().flat_map(Flat::outline).collect(),
                Part::Mesh(mesh) => mesh.faces.iter().flat_map(|face| face.corners.iter().copied()).collect(),
                &Part::Sphere { center, radius } => SceneGeometry::corners((center - radius, center + radius)).into(),
            };
            let mut seen = HashSet::new();
            points.retain(|&point| seen.insert(vertex_key(point)));
            if points.len() <= MAX_OUTLINE_POINTS {
                return points;
            }
            let grow = |(min, max): (Vector, Vector), &point: &Vector| (min.min(point), max.max(point));
            SceneGeometry::corners(points.iter().fold((points[0], points[0]), grow)).into()
        };
        self.parts.iter().map(outline).collect()
    }
}

impl Picture<'_> {
    /// A short line from a node in the direction that the robot faces there.
    pub(super) fn heading(&self, state: &[f64], at: Point, stroke: f32, color: Color) -> Option<Item> {
        let pose = self.geometry.scene.robot.pose(state).filter(|_| !self.geometry.projection.is_lifted())?;
        let tip = self.transform.project(pose * (Vector::X * self.transform.span(3.8 * stroke))).0;
        Some(Item::line(at, tip, 0.75 * stroke, color))
    }

    /// In 3D the obstacles are drawn here too, over the trees, so that it shows how they and the robot interlock.
    pub(super) fn robots(&self, items: &mut Vec<Item>) {
        let robot = &self.geometry.scene.robot;
        let mut facets = self.facets();
        for RobotCopy { state, color, strength } in self.robot_copies() {
            let poses = robot.part_poses(&state);
            // An arm's copies all overlap at its base, so its ghosts must be much fainter than a rigid body's.
            let is_faint = robot.is_arm() && strength < 0.5;
            let rim = if is_faint { self.theme.paper.mix(color, 0.5) } else { color.mix(self.theme.ink, 0.3) };
            let fill = self.theme.paper.mix(color, if is_faint { strength / 2.5 } else { strength });
            self.flat_robot(&poses, fill, rim, items);
            if !self.transform.is_spatial() && !is_faint {
                self.joint_pins(&state, rim, items);
            }
            let shades = [color.mix(Color::hex(0), 0.45), color.mix(Color::hex(0xffffff), 0.5)];
            let opacity = match (robot.is_arm(), is_faint) {
                (true, true) => 0.16,
                (true, false) => 1.0,
                (false, _) => (strength + 0.25).min(1.0),
            };
            for (part, &pose) in self.geometry.robot.parts.iter().zip(&poses) {
                match part {
                    Part::Flats(_) => {}
                    Part::Mesh(mesh) => facets.extend(self.facets_of(mesh, pose, shades, rim, opacity)),
                    Part::Sphere { center, radius } => {
                        facets.push(self.sphere(pose * *center, *radius, shades, opacity))
                    }
                }
            }
        }
        super::depth::interleave(Vec::new(), facets, items);
    }

    /// Lit from the upper left, as faces are.
    fn sphere(&self, center: Vector, radius: f64, shades: [Color; 2], opacity: f32) -> Facet {
        let (at, depth) = self.transform.project(center);
        let radius = self.transform.length(radius) / depth;
        let disc = |shade: u8| {
            let light = f32::from(shade) / f32::from(SPHERE_SHADES);
            let color = shades[0].mix(shades[1], 0.15 + 0.85 * light.sqrt());
            Item::dot(at + Point::new(-0.3, -0.42) * radius * light, radius * (1.0 - light), color)
        };
        let items = if opacity < 1.0 {
            vec![Item::dot(at, radius, shades[0].mix(shades[1], 0.6).with_opacity(opacity / 2.0))]
        } else {
            (0..SPHERE_SHADES).map(disc).collect()
        };
        Facet {
            corners: Rect::centered(at, Point::splat(radius)).corners().map(|corner| (corner, depth)).into(),
            items,
        }
    }

    /// A planar arm's joints. The first, which is its base, is larger.
    fn joint_pins(&self, state: &[f64], rim: Color, items: &mut Vec<Item>) {
        let robot = &self.geometry.scene.robot;
        for (index, &joint) in robot.joint_positions(state).iter().take(robot.joints().len()).enumerate() {
            let (radius, rim) = if index == 0 { (6.5, self.theme.ink) } else { (3.2, rim) };
            let at = self.on_floor(joint);
            let rim_width = 0.45 * radius * self.weight;
            let fill = self.theme.paper;
            items.push(Item::Mark { form: Form::Circle, at, radius: radius * self.weight, fill, rim, rim_width });
        }
    }

    /// From back to front.
    fn robot_copies(&self) -> Vec<RobotCopy> {
        let theme = self.theme;
        let mut copies = Vec::new();
        let mut add = |state: &[f64], color, strength| copies.push(RobotCopy { state: state.into(), color, strength });
        let path = self.path_states();
        // A travelling arm would be lost among its ghosts.
        let is_travelling_arm = self.geometry.scene.robot.is_arm() && self.highlights.robot_along.is_some();
        if !path.is_empty() && self.shows(Layer::Ghosts) && !is_travelling_arm {
            let count = self.ghost_intervals(&path);
            for ghost in 1..count {
                add(&self.state_along(&path, f64::from(ghost) / f64::from(count)), theme.path, 0.3);
            }
            for cusp in self.cusp_states(&path) {
                add(&cusp, theme.path, 0.3);
            }
        }
        for tree in Tree::BOTH {
            add(self.geometry.scene.root(tree as usize), theme.tree(tree), if is_travelling_arm { 0.4 } else { 0.65 });
        }
        if let Some(snapshot) = self.snapshot {
            if let Some(step) = snapshot.expand().filter(|_| self.shows(Layer::Step) && snapshot.ending().is_none()) {
                add(snapshot.history.state(step.z), theme.current, 0.65);
            }
            for node in self.marked_nodes(snapshot) {
                add(snapshot.history.state(node), theme.frame, 0.65);
            }
        }
        for (state, color) in self.posed_states() {
            add(&state, color, 0.9);
        }
        copies
    }

    /// The states that the robot has travelled to or been posed at, with their colours.
    pub(super) fn posed_states(&self) -> Vec<(Vec<f64>, Color)> {
        let mut states = Vec::new();
        if let Some(fraction) = self.highlights.robot_along
            && let path @ [_, ..] = &self.path_states()[..]
        {
            states.push((self.state_along(path, fraction), self.theme.path));
        }
        for pose in self.highlights.poses {
            states.push((pose.state.clone(), if pose.is_free { self.theme.frame } else { self.theme.blocked }));
        }
        states
    }

    /// So many that ghosts do not pile up: a rigid body's are about its own length apart.
    fn ghost_intervals(&self, path: &[&[f64]]) -> u32 {
        let scene = &self.geometry.scene;
        if scene.robot.is_arm() {
            let most = if self.transform.is_spatial() { 4.0 } else { 8.0 };
            let length = scene.robot.space(scene, self.geometry.state_bounds.clone()).path_cost(path);
            return (length / ARM_GHOST_SPACING).clamp(2.0, most) as u32;
        }
        let axes = self.geometry.state_bounds.dimension();
        let length: f64 = path.windows(2).map(|edge| distance(&edge[0][..axes], &edge[1][..axes])).sum();
        (length / (2.6 * self.geometry.robot.reach)).clamp(2.0, 24.0) as u32
    }

    /// `fraction` is of the path's length.
    pub(super) fn state_along(&self, path: &[&[f64]], fraction: f64) -> Vec<f64> {
        let space = self.geometry.scene.space().without_cost_field();
        let mut state = path[path.len() - 1].to_vec();
        let mut remaining = fraction * space.path_cost(path);
        for edge in path.windows(2) {
            let length = space.distance(edge[0], edge[1]);
            if remaining < length {
                space.interpolate(edge[0], edge[1], remaining / length, &mut state);
                break;
            }
            remaining -= length;
        }
        state
    }

    /// Opaque, and in two passes, so that no seam shows between its parts.
    fn flat_robot(&self, poses: &[Pose], fill: Color, rim: Color, items: &mut Vec<Item>) {
        let mut placed = Vec::new();
        for (part, &pose) in self.geometry.robot.parts.iter().zip(poses) {
            let Part::Flats(flats) = part else { continue };
            for flat in flats {
                let outline: Vec<Point> =
                    flat.outline().into_iter().map(|corner| self.on_floor(pose * corner)).collect();
                items.extend(Item::closed_line(&outline, 3.2 * self.weight, rim));
                placed.push((flat, outline));
            }
        }
        for (flat, outline) in placed {
            items.extend(Item::closed_line(&outline, 0.9 * self.weight, fill));
            items.push(Item::Fill { outline, triangles: flat.triangles(), color: fill });
        }
    }
}

/// One drawing of the robot.
struct RobotCopy {
    state: Vec<f64>,
    color: Color,
    /// How strongly it takes that colour, from 0 to 1.
    strength: f32,
}
