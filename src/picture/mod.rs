//! History, view and theme in; a flat list of lines, marks, fills and labels out.
//!
//! The list has three parts, so that a window can redraw only what changes: the ground, which no
//! step alters; the growth, to which steps only append; and the front, which is new at each step.
//! A map's walls go between the last two.

mod annotation;
mod camera;
mod car;
mod clearance;
mod contour;
mod depth;
mod fit;
mod flat;
pub mod font;
mod front;
mod geometry;
mod growth;
mod highlights;
mod informed;
mod item;
mod joint_space;
mod legend;
mod line_marks;
mod mesh;
mod motion;
mod parallel;
mod projection;
mod regions;
mod repair;
mod robot;
mod segment;
mod split;
#[cfg(test)]
mod tests;
mod theme;
mod view;
mod walls;

pub use camera::{Camera, ViewTransform};
pub use fit::Fit;
pub use geometry::SceneGeometry;
pub use item::{Cells, Color, Form, Item, Label, Point, Rect};
pub use legend::{LegendEntry, even_rows};
pub use mesh::Mesh;
pub use motion::distance_to_segment;
pub use projection::Projection;
pub use segment::Segment;
pub use split::split;
pub use theme::{Theme, ThemeName};
pub use view::{Highlights, Layer, Layers, PointedPose, Tab, View, ViewKind};

use crate::history::Snapshot;
use crate::space::NodeId;

/// Above this many samples and edges, a 3D picture is not sorted by depth.
const MAX_SORTED: usize = 40_000;

/// All that a picture depends on.
#[derive(Clone, Copy)]
pub struct Picture<'a> {
    pub geometry: &'a SceneGeometry,
    /// `None` draws the scene alone.
    pub snapshot: Option<Snapshot<'a>>,
    pub view: &'a View,
    pub theme: &'a Theme,
    pub transform: &'a ViewTransform,
    pub highlights: Highlights<'a>,
    /// Multiplies every width and mark.
    pub weight: f32,
    pub label_size: f32,
}

impl Picture<'_> {
    /// Whether the growth must be interleaved with the obstacles, and so cannot be drawn bit by bit.
    pub fn is_sorted_by_depth(&self) -> bool {
        self.transform.is_spatial() && !self.geometry.projection.is_at_tip && self.growth_len() <= MAX_SORTED
    }

    /// The whole list, from back to front, without the labels.
    #[cfg(test)]
    pub fn items(&self) -> Vec<Item> {
        let mut items = Vec::new();
        self.ground(&mut items);
        if !self.is_sorted_by_depth() {
            self.growth(0..self.growth_len(), &mut |item, _| items.push(item));
        }
        self.walls(&mut items);
        self.cover(&mut items);
        items
    }

    /// What lies over the ground, the walls and, unless that is sorted by depth, over the growth.
    pub fn cover(&self, items: &mut Vec<Item>) {
        if self.kind() == ViewKind::Parallel {
            return self.parallel_front(items);
        }
        let mut marks = Vec::new();
        let mut collect = |item: Item, depth: f32| marks.push((depth, item));
        if self.is_sorted_by_depth() {
            self.growth(0..self.growth_len(), &mut collect);
        }
        self.wavefronts(&mut collect);
        self.annotated_nodes(&mut collect);
        if self.transform.is_spatial() {
            depth::interleave(marks, if self.draws_robot() { Vec::new() } else { self.facets() }, items);
        } else {
            items.extend(marks.into_iter().map(|(_, item)| item));
        }
        self.front(items);
    }

    /// Where a state is drawn, and how far it is from the eye.
    #[inline]
    pub fn locate(&self, state: &[f64]) -> (Point, f32) {
        self.transform.project(self.geometry.position(state))
    }

    fn shows(&self, layer: Layer) -> bool {
        self.view.layers.has(layer) && (layer != Layer::Step || !self.shows_result())
    }

    /// Whether the picture is of the path, which the last step's marks would hide.
    fn shows_result(&self) -> bool {
        let Highlights { focus, shows_last_step, robot_along, .. } = self.highlights;
        let has_ended = self.snapshot.is_some_and(|snapshot| snapshot.ending().is_some());
        robot_along.is_some() || (has_ended && focus.is_none() && !shows_last_step)
    }

    fn node_at(&self, snapshot: Snapshot<'_>, node: NodeId) -> Point {
        self.locate(snapshot.history.state(node)).0
    }

    fn kind(&self) -> ViewKind {
        self.geometry.projection.kind
    }

    /// Whether the robot has a shape, and this view shows it.
    fn draws_robot(&self) -> bool {
        self.kind() == ViewKind::Workspace && self.geometry.scene.robot.has_parts()
    }

    /// Whether that shape is one body, seen in the plane.
    fn draws_flat_body(&self) -> bool {
        self.draws_robot() && !self.transform.is_spatial() && !self.geometry.scene.robot.is_arm()
    }

    /// From the start to the goal. Empty if there is no path yet, or it is hidden.
    fn path_nodes(&self, snapshot: Snapshot<'_>) -> Vec<NodeId> {
        if self.shows(Layer::Path) { snapshot.best_path_nodes() } else { Vec::new() }
    }

    fn path_states(&self) -> Vec<&[f64]> {
        let Some(snapshot) = self.snapshot else { return Vec::new() };
        self.path_nodes(snapshot).into_iter().map(|node| snapshot.history.state(node)).collect()
    }

    /// The selected node and the one under the pointer, if the run has them by now.
    fn marked_nodes(&self, snapshot: Snapshot<'_>) -> impl Iterator<Item = NodeId> {
        let marked = [self.highlights.selected, self.highlights.hovered].into_iter().flatten();
        marked.filter(move |&node| (node as usize) < snapshot.node_count())
    }

    /// The width of a tree edge, which thins as the samples crowd together. Other sizes follow it.
    fn stroke(&self) -> f32 {
        let nodes = |snapshot: Snapshot<'_>| {
            let history = snapshot.history;
            if history.planner.has_batch {
                snapshot.batch_end()
            } else {
                history.end().counts().members.iter().sum::<u32>() as usize
            }
        };
        let samples = self.snapshot.map_or(1, nodes);
        let spacing = self.transform.length(self.geometry.face_side()) / (samples as f32).sqrt() / self.weight;
        let thinning = match self.transform.is_spatial() || self.draws_robot() {
            true => 0.8,
            // A car's edges are long, and cross one another.
            false if self.is_car() => 0.7,
            false => 1.0,
        };
        (0.42 * spacing.sqrt() * thinning).min(0.3 * spacing).clamp(0.5, 2.4) * self.weight
    }
}
