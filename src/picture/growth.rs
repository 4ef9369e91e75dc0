//! The samples and the trees.

use std::ops::Range;

use super::{Color, Form, Item, Layer, Picture, Point, Rect};
use crate::history::Outcome;
use crate::planner::{Origin, Tree};
use crate::space::NodeId;

/// Takes an item and its depth.
pub type Sink<'a> = dyn FnMut(Item, f32) + 'a;

/// Below this edge width, a closed node's dot would only blur the tree.
const THINNEST_WITH_DOTS: f32 = 0.9;
/// A node is drawn this much nearer than it is, so that in 3D it covers the ends of its own edges.
const NODE_LIFT: f32 = 0.012;

impl Picture<'_> {
    /// Growths of the same edition differ only in length. A rewiring starts a new one, since it takes an edge away.
    pub fn growth_edition(&self) -> (u32, f32) {
        (self.snapshot.map_or(0, |snapshot| snapshot.counts().revisions), self.stroke())
    }

    /// The samples, and then the log of attempts so far.
    pub fn growth_len(&self) -> usize {
        self.snapshot.map_or(0, |snapshot| snapshot.history.batch_size() + snapshot.attempts)
    }

    pub fn growth(&self, range: Range<usize>, sink: &mut Sink<'_>) {
        let Some(snapshot) = self.snapshot else { return };
        let (history, stroke) = (snapshot.history, self.stroke());
        let (batch, visible) = (history.batch_size(), self.lens.visible.grown(3.0 * stroke));
        let is_dense = stroke < THINNEST_WITH_DOTS * self.weight;
        let samples = if self.shows(Layer::Samples) { range.start.min(batch)..range.end.min(batch) } else { 0..0 };
        for node in samples {
            let (at, depth) = self.locate(history.state(node as NodeId));
            if visible.contains(at) {
                let marked = self.origin_mark(history.origin(node as NodeId), at, stroke);
                sink(marked.unwrap_or_else(|| self.sample_mark(at, stroke, is_dense)), depth);
            }
        }
        for place in range.start.saturating_sub(batch)..range.end.saturating_sub(batch) {
            let attempt = &history.attempts[place];
            let layer = if attempt.outcome == Outcome::Blocked { Layer::Blocked } else { Layer::Trees };
            let is_gone = attempt.outcome == Outcome::Stranded || (attempt.made_edge() && !snapshot.keeps_edge(place));
            if !self.shows(layer) || is_gone {
                continue;
            }
            let state = history.state(attempt.node);
            let ((from, from_depth), (to, depth)) = (
                self.lens.project(self.scenery.projection.edge_start(history.state(attempt.parent), state)),
                self.locate(state),
            );
            if !Rect::around([from, to]).overlaps(visible) {
                continue;
            }
            if layer == Layer::Blocked {
                sink(
                    Item::Line { from, to, width: 0.85 * stroke, dash: 2.2 * stroke, color: self.theme.blocked },
                    from_depth.midpoint(depth),
                );
                continue;
            }
            if attempt.outcome == Outcome::Linked {
                sink(self.roadmap_edge(from, to, stroke), from_depth.midpoint(depth));
                continue;
            }
            let color = match self.shows(Layer::Cost).then(|| snapshot.membership(attempt.tree, attempt.node)).flatten()
            {
                Some(member) => self.theme.cost((member.cost / history.dearest.max(f64::MIN_POSITIVE)) as f32),
                None => self.tree_color(attempt.tree),
            };
            let [edge, node] = self.tree_marks(attempt.tree, [from, to], stroke, color);
            sink(edge, from_depth.midpoint(depth));
            if let Some(mark) = self.origin_mark(history.origin(attempt.node), to, stroke) {
                sink(mark, depth - NODE_LIFT / 2.0);
            } else if !is_dense {
                self.heading(state, to, stroke, color)
                    .into_iter()
                    .chain([node])
                    .for_each(|mark| sink(mark, depth - NODE_LIFT / 2.0));
            }
        }
    }

    /// `None` unless samples are coloured by origin.
    pub(super) fn origin_mark(&self, origin: Option<Origin>, at: Point, stroke: f32) -> Option<Item> {
        let origin = origin.filter(|_| self.shows(Layer::Origins))?;
        let size = if matches!(origin, Origin::Uniform | Origin::Halton) { 1.2 } else { 1.7 };
        Some(Item::dot(at, size * stroke, self.theme.origin(origin)))
    }

    fn roadmap_edge(&self, from: Point, to: Point, stroke: f32) -> Item {
        Item::line(from, to, 0.4 * stroke, self.theme.sample.with_opacity(0.4))
    }

    /// A rigid body's trees are dense, and are paler so that the robot stands out from them.
    pub(super) fn tree_color(&self, tree: Tree) -> Color {
        self.theme.tree(tree).mix(self.theme.paper, if self.scenery.scene.is_rigid() { 0.45 } else { 0.0 })
    }

    /// An edge, and the node at its end.
    pub(super) fn tree_marks(&self, tree: Tree, [from, to]: [Point; 2], stroke: f32, color: Color) -> [Item; 2] {
        if self.theme.has_patterns && tree == Tree::Backward {
            let node = Item::Mark {
                form: Form::Square,
                at: to,
                radius: 1.1 * stroke,
                fill: color,
                rim: Color::CLEAR,
                rim_width: 0.0,
            };
            return [Item::Line { from, to, width: 0.85 * stroke, dash: 1.2 * stroke, color }, node];
        }
        [Item::line(from, to, stroke, color), Item::dot(to, 1.25 * stroke, color)]
    }

    pub(super) fn sample_mark(&self, at: Point, stroke: f32, is_dense: bool) -> Item {
        let color = if is_dense { self.theme.sample.mix(self.theme.paper, 0.45) } else { self.theme.sample };
        Item::dot(at, 0.95 * stroke, color)
    }

    /// Open nodes are hollow: rings in the forward tree and squares in the backward one.
    pub(super) fn open_mark(&self, tree: Tree, at: Point, stroke: f32) -> Item {
        let (form, radius) = if tree == Tree::Forward { (Form::Circle, 2.3) } else { (Form::Square, 2.05) };
        Item::Mark {
            form,
            at,
            radius: radius * stroke,
            fill: self.theme.paper,
            rim: self.tree_color(tree),
            rim_width: 1.1 * stroke,
        }
    }

    pub(super) fn wavefronts(&self, sink: &mut Sink<'_>) {
        let Some(snapshot) = self.snapshot.filter(|_| self.shows(Layer::Wavefronts)) else { return };
        let stroke = self.stroke().max(0.8 * self.weight);
        for tree in Tree::BOTH {
            for node in snapshot.wavefront(tree).take(super::front::MOST_MARKS) {
                let (at, depth) = self.locate(snapshot.history.state(node));
                if self.lens.visible.grown(4.0 * stroke).contains(at) {
                    sink(self.open_mark(tree, at, stroke), depth - NODE_LIFT);
                }
            }
        }
    }
}
