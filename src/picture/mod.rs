//! History, view and theme in; a flat list of lines, marks, fills and labels out.
//!
//! The list has three parts, so that a window can redraw only what changes: the ground, which no
//! step alters; the growth, to which steps only append; and the front, which is new at each step.

mod camera;
mod depth;
mod flat;
pub mod font;
mod front;
mod growth;
mod highlights;
mod item;
mod legend;
mod mesh;
mod projection;
mod regions;
mod robot;
mod scenery;
#[cfg(test)]
mod tests;
mod theme;
mod view;

pub use camera::{Camera, Lens};
pub use item::{Cells, Color, Form, Item, Label, Point, Rect};
pub use legend::{LegendEntry, even_rows};
pub use mesh::Mesh;
pub use projection::Projection;
pub use scenery::Scenery;
pub use theme::{Theme, ThemeName};
pub use view::{Highlights, Layer, Layers, Tab, View};

use crate::history::{History, Snapshot};
use crate::space::NodeId;

/// Above this many samples and edges, a 3D picture is not sorted by depth.
const MOST_SORTED: usize = 40_000;

/// All that a picture depends on.
#[derive(Clone, Copy)]
pub struct Picture<'a> {
    pub scenery: &'a Scenery,
    /// `None` draws the scene alone.
    pub snapshot: Option<Snapshot<'a>>,
    pub view: &'a View,
    pub theme: &'a Theme,
    pub lens: &'a Lens,
    pub highlights: Highlights<'a>,
    /// Multiplies every width and mark.
    pub weight: f32,
    pub label_size: f32,
}

impl Picture<'_> {
    /// Whether the growth must be interleaved with the obstacles, and so cannot be drawn bit by bit.
    pub fn is_sorted_by_depth(&self) -> bool {
        self.lens.is_spatial() && self.growth_len() <= MOST_SORTED
    }

    /// The whole list, from back to front, without the labels.
    #[cfg(test)]
    pub fn items(&self) -> Vec<Item> {
        let mut items = Vec::new();
        self.ground(&mut items);
        if !self.is_sorted_by_depth() {
            self.growth(0..self.growth_len(), &mut |item, _| items.push(item));
        }
        self.cover(&mut items);
        items
    }

    /// What lies over the ground and, unless that is sorted by depth, over the growth.
    pub fn cover(&self, items: &mut Vec<Item>) {
        let mut marks = Vec::new();
        let mut collect = |item: Item, depth: f32| marks.push((depth, item));
        if self.is_sorted_by_depth() {
            self.growth(0..self.growth_len(), &mut collect);
        }
        self.wavefronts(&mut collect);
        if self.lens.is_spatial() {
            depth::interleave(marks, if self.scenery.scene.is_rigid() { Vec::new() } else { self.panes() }, items);
        } else {
            items.extend(marks.into_iter().map(|(_, item)| item));
        }
        self.front(items);
    }

    /// Where a state is drawn, and how far it is from the eye.
    #[inline]
    pub fn locate(&self, state: &[f64]) -> (Point, f32) {
        self.lens.project(self.scenery.projection.position(state))
    }

    fn shows(&self, layer: Layer) -> bool {
        self.view.layers.has(layer)
    }

    fn node_at(&self, snapshot: Snapshot<'_>, node: NodeId) -> Point {
        self.locate(snapshot.history.state(node)).0
    }

    /// The width of a tree edge, which thins as the samples crowd together. Other sizes follow it.
    fn stroke(&self) -> f32 {
        let nodes = |history: &History| match history.algorithm.has_batch() {
            true => history.batch_size(),
            false => history.end().counts().members.iter().sum::<u32>() as usize,
        };
        let samples = self.snapshot.map_or(1, |snapshot| nodes(snapshot.history));
        let spacing = self.lens.length(self.scenery.face_side()) / (samples as f32).sqrt() / self.weight;
        let thinning = if self.lens.is_spatial() || self.scenery.scene.is_rigid() { 0.8 } else { 1.0 };
        (0.42 * spacing.sqrt() * thinning).min(0.3 * spacing).clamp(0.5, 2.4) * self.weight
    }
}
