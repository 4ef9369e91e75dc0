//! Holds a run's states and edges against the scene: its bounds, its obstacles and its radius.

use std::collections::HashMap;

use super::{Finding, Rule, apart};
use crate::history::replay::{Kind, Placed, Resolved, Run};
use crate::options::Algorithm;
use crate::planner::{Event, GOAL, Tree};
use crate::platform::threads::CancelToken;
use crate::scene::Scene;
use crate::space::{AnySpace, NodeId, Space};
use crate::words::tuple;
use crate::world::{Blocker, CollisionChecker, SceneChecker};

/// An edge, in the direction in which the robot takes it.
#[derive(Clone, Copy)]
struct Edge {
    from: NodeId,
    to: NodeId,
    /// The end that the event is about.
    node: NodeId,
    joins_trees: bool,
    placed: Placed,
}

struct Inspector<'a> {
    run: &'a Run,
    scene: &'a Scene,
    space: AnySpace,
    checker: SceneChecker,
    /// By node, once it has been tested.
    is_free: Vec<Option<bool>>,
    findings: Vec<Finding>,
}

pub fn check(run: &Run, resolved: &Resolved, scene: &Scene, cancel: &CancelToken) -> Vec<Finding> {
    let is_free = vec![None; run.node_count() as usize];
    let mut inspector =
        Inspector { run, scene, space: scene.space(), checker: scene.checker(), is_free, findings: Vec::new() };
    let own_options = run.planner.as_ref().map(|config| config.options());
    let planner = scene.options.planner.or(own_options.and_then(|options| options.planner));
    let is_lazy = planner.map_or_else(|| run.has(Kind::Transfer), |planner: Algorithm| planner.spec().has_lazy_trees);
    // The radius that RRT* is given bounds its rewiring, and not its steps.
    let steps_beyond =
        own_options.filter(|options| !options.algorithm().spec().has_batch).and_then(|options| options.radius);
    let radius = scene.options.radius.filter(|&radius| Some(radius) != steps_beyond);
    let (edges, path) = edges_of(resolved);
    if run.is_graph() && !is_lazy {
        for record in run.records.iter().filter(|record| record.kind == Kind::Sample) {
            inspector.check_state(record.node, record.step, record.line);
        }
    }
    let mut is_path = vec![!is_lazy; edges.len()];
    path.into_iter().for_each(|index| is_path[index] = true);
    for (edge, must_be_free) in edges.into_iter().zip(is_path).take_while(|_| !cancel.is_cancelled()) {
        if must_be_free {
            inspector.check_motion(edge);
        }
        // Smoothing makes edges of any length.
        if let Some(radius) = radius.filter(|_| !matches!(edge.placed.event, Event::Waypoint { .. })) {
            inspector.check_length(edge, radius);
        }
    }
    let mut findings = inspector.findings;
    if run.is_graph() {
        // An edge that is in both trees is one edge of the file.
        findings.sort_by_key(|finding| (finding.line, finding.rule));
        findings.dedup_by_key(|finding| {
            let mut nodes = finding.nodes.clone();
            nodes.sort_unstable();
            nodes
        });
    }
    findings
}

/// Every edge that the run made, and the indices of those on its final path.
fn edges_of(resolved: &Resolved) -> (Vec<Edge>, Vec<usize>) {
    let mut edges = Vec::new();
    let mut to_parent: HashMap<(Tree, NodeId), usize> = HashMap::new();
    let mut meeting = GOAL;
    let mut last_waypoint = None;
    for &placed in &resolved.events {
        match placed.event {
            Event::Join { tree, node, parent, .. }
            | Event::Insert { tree, node, parent, .. }
            | Event::Rewire { tree, node, parent, .. }
            | Event::Transfer { tree, node, parent, .. } => {
                if matches!(placed.event, Event::Transfer { .. }) {
                    to_parent.remove(&(tree.other(), node));
                }
                let (from, to) = tree.motion(parent, node);
                let joins_trees =
                    to_parent.contains_key(&(tree.other(), node)) && !to_parent.contains_key(&(tree.other(), parent));
                to_parent.insert((tree, node), edges.len());
                edges.push(Edge { from, to, node, joins_trees, placed });
            }
            Event::Link { node, other } => {
                edges.push(Edge { from: node, to: other, node: other, joins_trees: false, placed })
            }
            Event::Meet { node, .. } => meeting = node,
            Event::Waypoint { node } => {
                let from = last_waypoint.replace(node);
                edges.extend(from.map(|from| Edge { from, to: node, node, joins_trees: false, placed }));
            }
            Event::Path { .. } => last_waypoint = None,
            Event::Batch { restarts: true, .. } => to_parent.clear(),
            _ => {}
        }
    }
    let branch = |tree: Tree| {
        let (edges, to_parent) = (&edges, &to_parent);
        let above =
            move |&index: &usize| to_parent.get(&(tree, tree.motion(edges[index].from, edges[index].to).0)).copied();
        std::iter::successors(to_parent.get(&(tree, meeting)).copied(), above).take(edges.len())
    };
    let path = Tree::BOTH.into_iter().flat_map(branch).collect();
    (edges, path)
}

impl Inspector<'_> {
    /// What the motion hits, unless it only grazes that within the rounding.
    fn blocker(&self, from: NodeId, to: NodeId) -> Option<Blocker> {
        let (from, to) = (self.run.state(from), self.run.state(to));
        let is_free = |from: &[f64], to: &[f64]| {
            if from == to { self.checker.state_is_free(from) } else { self.checker.motion_is_free(from, to) }
        };
        if self.run.rounding.allows(self.scene, from, to, is_free) { None } else { self.checker.blocker(from, to) }
    }

    fn describe(&self, blocker: Blocker, otherwise: Rule) -> (Rule, String) {
        match blocker {
            Blocker::Bounds | Blocker::OffMap | Blocker::JointLimit(_) => {
                (Rule::OutOfBounds, format!("is outside {}", self.scene.describe(blocker)))
            }
            _ => (otherwise, format!("hits {}", self.scene.describe(blocker))),
        }
    }

    /// Whether the state is free. It is reported only the first time.
    fn check_state(&mut self, node: NodeId, step: u32, line: u32) -> bool {
        if let Some(is_free) = self.is_free[node as usize] {
            return is_free;
        }
        let blocker = self.blocker(node, node);
        if let Some(blocker) = blocker {
            let (rule, fault) = self.describe(blocker, Rule::StateInCollision);
            let words = format!("{}, at {}, {fault}.", self.run.name(node), tuple(self.run.state(node)));
            self.findings.push(Finding::new(rule, step, line, vec![node], words));
        }
        *self.is_free[node as usize].insert(blocker.is_none())
    }

    fn check_motion(&mut self, edge: Edge) {
        let ends_are_free = [edge.from, edge.to].map(|node| self.check_state(node, edge.placed.step, edge.placed.line));
        if ends_are_free == [true; 2]
            && let Some(blocker) = self.blocker(edge.from, edge.to)
        {
            let rule = if edge.joins_trees { Rule::MeetingInCollision } else { Rule::EdgeInCollision };
            let (rule, fault) = self.describe(blocker, rule);
            self.report(rule, edge, if edge.joins_trees { format!("joins the trees, but {fault}") } else { fault });
        }
    }

    fn check_length(&mut self, edge: Edge, radius: f64) {
        let (from, to) = (self.run.state(edge.from), self.run.state(edge.to));
        let limit = radius * (1.0 + 1e-9) + self.run.rounding.length(&self.space);
        let separation = |from: &[f64], to: &[f64]| self.space.measure_within(from, to, f64::INFINITY).1;
        let is_short = |from: &[f64], to: &[f64]| separation(from, to) <= limit;
        let may_jump = self.space.steering().is_some();
        let is_allowed = is_short(from, to) || (may_jump && self.run.rounding.allows(self.scene, from, to, is_short));
        if !is_allowed && [edge.from, edge.to].iter().all(|&node| self.is_free[node as usize] != Some(false)) {
            let [length, radius] = apart(separation(from, to), radius);
            self.report(Rule::LongEdge, edge, format!("is {length} long, and the radius is {radius}"));
        }
    }

    fn report(&mut self, rule: Rule, edge: Edge, fault: String) {
        let words = format!("the edge from {} to {} {fault}.", self.run.name(edge.from), self.run.name(edge.to));
        let other = if edge.node == edge.to { edge.from } else { edge.to };
        self.findings.push(Finding::new(rule, edge.placed.step, edge.placed.line, vec![edge.node, other], words));
    }
}
