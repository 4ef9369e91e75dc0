//! What the debugger points at: a node's branches, and the analyses.

use super::front::MAX_MARKS;
use super::{Color, Form, Item, Layer, Picture, Point, Segment, ViewKind};
use crate::history::Snapshot;
use crate::planner::Tree;
use crate::space::{Bounds, NodeId};
use crate::world::Shape;

pub const NODE_RING_RADIUS: f32 = 11.0;

impl Picture<'_> {
    pub(super) fn ring(&self, at: Point, radius: f32, color: Color) -> Item {
        Item::Mark {
            form: Form::Circle,
            at,
            radius: radius * self.weight,
            fill: Color::CLEAR,
            rim: color,
            rim_width: 2.0 * self.weight,
        }
    }

    pub(super) fn dashed(&self, from: Point, to: Point, width: f32, color: Color) -> Item {
        Item::Line { from, to, width: width * self.weight, dash: 2.0 * width * self.weight, color }
    }

    pub(super) fn dashed_lines(&self, segments: &[Segment], width: f32, color: Color) -> impl Iterator<Item = Item> {
        segments.iter().map(move |segment| segment.stroke(width * self.weight, 2.0 * width * self.weight, color))
    }

    pub(super) fn overpriced_mark(&self, at: Point, size: f32) -> Item {
        Item::Mark {
            form: Form::Diamond,
            at,
            radius: size,
            fill: self.theme.overpriced,
            rim: self.theme.ink,
            rim_width: 0.3 * size,
        }
    }

    /// What goes under the path.
    pub(super) fn analyses(&self, snapshot: Snapshot<'_>, items: &mut Vec<Item>) {
        let marks = self.highlights;
        let has_last_trees = snapshot.first_attempt() == snapshot.history.end().first_attempt();
        if let Some(laziness) = marks.laziness.filter(|_| self.shows(Layer::Laziness) && has_last_trees) {
            let joined = laziness.overpriced.iter().filter(|&&(tree, node)| snapshot.contains(tree, node));
            let places =
                joined.map(|&(_, node)| self.node_at(snapshot, node)).filter(|&at| self.transform.visible.contains(at));
            let size = (1.8 * self.stroke()).max(1.5 * self.weight);
            items.extend(places.take(MAX_MARKS).map(|at| self.overpriced_mark(at, size)));
        }
        if let Some(path) = marks.rival_path {
            let path = self.path_segments(&snapshot.history.space, path);
            items.extend(Item::lines(&path, 7.0 * self.weight, self.theme.paper));
            items.extend(self.dashed_lines(&path, 3.5, self.theme.path));
        }
        for at in self.named_places(snapshot) {
            items.push(self.ring(at, NODE_RING_RADIUS, self.theme.blocked));
        }
        if let Some(gap) = marks.gap {
            let edge = self.edge_segments(snapshot, Tree::Forward, gap.from, gap.to);
            items.extend(Item::lines(&edge, 6.0 * self.weight, self.theme.paper));
            items.extend(self.dashed_lines(&edge, 2.5, self.theme.ink));
            items.extend([gap.from, gap.to].map(|node| self.ring(self.node_at(snapshot, node), 7.0, self.theme.ink)));
        }
        if let Some(region) = marks.region.filter(|_| self.geometry.projection.shows_states()) {
            self.region(region, items);
        }
    }

    /// Where the nodes of an audit's finding are drawn.
    pub(super) fn named_places(&self, snapshot: Snapshot<'_>) -> Vec<Point> {
        let known = self.highlights.named.iter().filter(|&&node| (node as usize) < snapshot.history.node_count());
        known.map(|&node| self.node_at(snapshot, node)).collect()
    }

    fn region(&self, region: &Bounds, items: &mut Vec<Item>) {
        let ends = <[_; 2]>::from(self.geometry.projection.corners(region)).map(|corner| corner.to_array());
        let corners =
            Shape::corners_3d(&Bounds::around(3, ends), [0.0; 3]).map(|corner| self.transform.project(corner.into()).0);
        let edges =
            (0..8).flat_map(|corner| [1, 2, 4].map(|axis| (corner, corner | axis))).filter(|(from, to)| from != to);
        let shown = edges.filter(|(_, to)| self.transform.is_spatial() || *to < 4);
        items.extend(shown.map(|(from, to)| self.dashed(corners[from], corners[to], 2.2, self.theme.blocked)));
    }

    /// A node's way to each root, and the edges that failed to reach it.
    pub(super) fn branches(&self, snapshot: Snapshot<'_>, node: NodeId, items: &mut Vec<Item>) {
        if node as usize >= snapshot.node_count() {
            return;
        }
        for tree in Tree::BOTH.into_iter().filter(|&tree| snapshot.contains(tree, node)) {
            let nodes: Vec<NodeId> = snapshot.branch(tree, node).collect();
            let edges = nodes.windows(2).flat_map(|edge| self.edge_segments(snapshot, tree, edge[1], edge[0]));
            let branch: Vec<Segment> = edges.collect();
            items.extend(Item::lines(&branch, 9.0 * self.weight, self.theme.paper));
            items.extend(self.geared_lines(&branch, 5.0 * self.weight, self.theme.tree(tree).mix(self.theme.ink, 0.3)));
        }
        items.push(self.ring(self.node_at(snapshot, node), NODE_RING_RADIUS, self.theme.ink));
    }

    /// The node drawn nearest to `point`, if one is within reach of a click.
    pub fn pick(&self, point: Point) -> Option<NodeId> {
        let snapshot = self.snapshot?;
        if self.kind() == ViewKind::Parallel {
            return self.parallel_pick(snapshot, point);
        }
        // An incremental planner's draws are drawn only once they join a tree.
        let is_drawn = |&node: &NodeId| {
            (snapshot.history.planner.has_batch && snapshot.is_sample(node))
                || Tree::BOTH.into_iter().any(|tree| snapshot.contains(tree, node))
        };
        let gaps = (0..snapshot.node_count() as NodeId)
            .filter(is_drawn)
            .map(|node| (self.node_at(snapshot, node).distance_squared(point), node));
        gaps.filter(|(gap, _)| *gap < (10.0 * self.weight).powi(2))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, node)| node)
    }
}
