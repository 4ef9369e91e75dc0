//! Makes sound events of a run's records. It fills in trees and costs, and leaves out what no tree can hold.

use super::run::{Kind, Record, Run};
use super::trees::Trees;
use crate::error::{Error, Result};
use crate::history::StepNumber;
use crate::history::audit::{Finding, Rule, apart};
use crate::planner::{Event, Tree};
use crate::scene::Scene;
use crate::space::{AnySpace, NodeId, Space};
use crate::words::{grouped, rounded, tuple};

/// Rewiring follows branches to their roots. This many edges take a few seconds.
const MAX_WORK: u64 = 500_000_000;

#[derive(Clone, Copy)]
pub struct Placed {
    pub event: Event,
    pub step: StepNumber,
    pub line: u32,
}

#[derive(Default)]
pub struct Resolved {
    /// Each step begins with an Expand, which is made up if the run has none.
    pub events: Vec<Placed>,
    /// The mistakes in the trees' shape and costs, in order.
    pub findings: Vec<Finding>,
    pub has_two_trees: bool,
    /// How many records have no event.
    pub left_out: usize,
}

struct Resolver<'a> {
    run: &'a Run,
    scene: &'a Scene,
    space: AnySpace,
    trees: Trees,
    /// By node: it is missing from a tree by a mistake that has been reported.
    is_lost: Vec<bool>,
    /// The step so far, and the tree of its Expand.
    step: StepNumber,
    turn: Tree,
    /// `None` if the run states its own meetings.
    best_meeting: Option<f64>,
    record: Record,
    resolved: Resolved,
}

impl Resolved {
    pub fn of(run: &Run, scene: &Scene) -> Result<Self> {
        let options = run.planner.as_ref().map_or(&scene.options, |config| config.options());
        let has_two_trees = run.has_expands && options.planner.is_some_and(|planner| planner.spec().has_two_trees);
        let mut resolver = Resolver {
            run,
            scene,
            space: scene.space(),
            trees: Trees::new(run.node_count() as usize),
            is_lost: vec![false; run.node_count() as usize],
            step: 0,
            turn: Tree::Backward,
            best_meeting: (!run.has(Kind::Meet)).then_some(f64::INFINITY),
            record: Record::new(Kind::Sample, 0, 0),
            resolved: Self { has_two_trees, ..Self::default() },
        };
        for (index, &record) in run.records.iter().enumerate() {
            resolver.record = record;
            resolver.take(&run.records[index + 1..]);
            if resolver.trees.work > MAX_WORK {
                let cause = format!("its rewired branches are over the limit of {} edges in all", grouped(MAX_WORK));
                return Err(Error::new(cause).at_line(record.line as usize));
            }
        }
        let grows_backward = |placed: &Placed| {
            matches!(
                placed.event,
                Event::Expand { tree: Tree::Backward, .. }
                    | Event::Join { tree: Tree::Backward, .. }
                    | Event::Insert { tree: Tree::Backward, .. }
                    | Event::Transfer { .. }
            )
        };
        let mut resolved = resolver.resolved;
        resolved.has_two_trees = resolved.events.iter().any(grows_backward);
        Ok(resolved)
    }
}

impl Resolver<'_> {
    fn emit(&mut self, event: Event) {
        self.resolved.events.push(Placed { event, step: self.record.step, line: self.record.line });
    }

    fn report(&mut self, rule: Rule, others: &[NodeId], words: String) {
        let nodes = [&[self.record.node], others].concat();
        self.resolved.findings.push(Finding::new(rule, self.record.step, self.record.line, nodes, words));
    }

    fn take(&mut self, later: &[Record]) {
        let Record { kind, node, parent, step, .. } = self.record;
        if self.record.moves_node {
            let words = format!(
                "{} is given another state than its own, {}.",
                self.run.name(node),
                tuple(self.run.state(node))
            );
            self.report(Rule::WrongState, &[], words);
            Tree::BOTH.into_iter().for_each(|tree| self.trees.doubt(tree, node));
        }
        if let Kind::OfBatches(event, _) = kind {
            return self.take_batch_event(event.event(&self.record));
        }
        let tree = self.tree_of_record(later);
        self.resolved.has_two_trees |= tree == Tree::Backward;
        if step > self.step && !matches!(kind, Kind::Expand { .. }) {
            self.begin_step(tree, parent, None, None);
        }
        let has_states = self.run.has_state(node) && self.run.has_state(parent);
        match kind {
            Kind::Sample | Kind::OfBatches(..) => {}
            Kind::Expand { radius, .. } => {
                if self.trees.contains(tree, node) {
                    self.check_cost(&[tree], node, 0.0);
                }
                self.begin_step(tree, node, self.record.cost, radius);
            }
            Kind::Join | Kind::Insert { .. } | Kind::Rewire | Kind::Transfer => self.take_edge(tree),
            Kind::Meet | Kind::Improve => self.take_meeting(),
            _ if !has_states => self.resolved.left_out += 1,
            Kind::Blocked => self.emit(Event::Blocked { tree, node, parent }),
            Kind::Stranded => self.emit(Event::Stranded { tree, node }),
            Kind::Link => self.emit(Event::Link { node, other: parent }),
            Kind::Draw => self.emit(Event::Draw { node }),
        }
    }

    fn take_batch_event(&mut self, event: Event) {
        match event {
            Event::Batch { restarts: true, .. } => {
                self.trees.restart();
                self.best_meeting = self.best_meeting.map(|_| f64::INFINITY);
            }
            Event::Cut { tree, node } if node != tree.root() => self.trees.remove(tree, node),
            _ => {}
        }
        if event.begins_step() {
            self.step = self.record.step;
        }
        self.emit(event);
    }

    fn tree_of_record(&self, later: &[Record]) -> Tree {
        let Record { kind, tree, node, parent, step, .. } = self.record;
        let trees = &self.trees;
        if matches!(kind, Kind::Sample | Kind::Draw | Kind::Link | Kind::Meet | Kind::Improve) {
            return Tree::Forward;
        }
        if let Some(tree) = tree.or_else(|| trees.only_tree_of(parent)) {
            return tree;
        }
        if !self.resolved.has_two_trees {
            return Tree::Forward;
        }
        if !matches!(kind, Kind::Expand { .. }) {
            let lacks_node = trees.only_tree_of(node).filter(|_| kind == Kind::Join).map(Tree::other);
            return if self.run.has_expands { self.turn } else { lacks_node.unwrap_or(Tree::Forward) };
        }
        let open = Tree::BOTH.into_iter().find(|&tree| trees.is_open(tree, node) && !trees.is_open(tree.other(), node));
        let mut joins = later.iter().take_while(|next| next.step == step).filter(|next| next.kind == Kind::Join);
        open.or_else(|| joins.find_map(|join| join.tree.or_else(|| trees.only_tree_of(join.parent))))
            .unwrap_or(self.turn.other())
    }

    fn begin_step(&mut self, tree: Tree, z: NodeId, cost: Option<f64>, radius: Option<f64>) {
        self.step = self.record.step;
        self.turn = tree;
        let node = if self.run.has_state(z) { z } else { tree.root() };
        let own_cost = if self.trees.contains(tree, node) { self.trees.member(tree, node).cost } else { 0.0 };
        self.trees.mark_expanded(tree, node);
        self.emit(Event::Expand { tree, node, cost: cost.unwrap_or(own_cost), radius: radius.unwrap_or(0.0) });
    }

    /// Reports a node that should be in a tree, unless that follows from an earlier mistake.
    fn report_missing(&mut self, rule: Rule, missing: NodeId, words: String) {
        if !std::mem::replace(&mut self.is_lost[missing as usize], true) {
            self.report(rule, &[missing], words);
        }
        self.is_lost[self.record.node as usize] = true;
        self.resolved.left_out += 1;
    }

    fn take_edge(&mut self, tree: Tree) {
        let Record { kind, node, parent, .. } = self.record;
        let run = self.run;
        let is_member = self.trees.contains(tree, node);
        let took = || format!("{} took parent {}", run.name(node), run.number(parent));
        if !self.trees.contains(tree, parent) {
            self.trees.doubt(tree, node);
            return self.report_missing(
                Rule::UnknownParent,
                parent,
                format!("{}, which is not in the {tree} tree.", took()),
            );
        }
        let home = if kind == Kind::Transfer { tree.other() } else { tree };
        let is_moved = matches!(kind, Kind::Rewire | Kind::Transfer);
        if is_moved && (!self.trees.contains(home, node) || (home != tree && node == home.root())) {
            return self.report_missing(
                Rule::UnknownNode,
                node,
                format!("{}, but the {home} tree has no such child.", took()),
            );
        }
        let joins_again = is_member && kind != Kind::Rewire;
        let has_cycle = self.trees.would_cycle(tree, node, parent);
        if joins_again {
            let first = run.number(self.trees.member(tree, node).parent);
            let words = format!("{}, but it has joined the {tree} tree before, with parent {first}.", took());
            self.report(Rule::SecondJoin, &[parent], words);
        } else if has_cycle {
            self.report(Rule::Cycle, &[parent], format!("{}, which hangs from it, so the two close a cycle.", took()));
        }
        if joins_again || has_cycle {
            self.trees.doubt(tree, node);
        }
        if has_cycle {
            self.resolved.left_out += 1;
            return;
        }
        let edge_cost = self.edge_cost(tree);
        if !joins_again {
            self.check_cost(&[tree], parent, edge_cost);
        }
        self.trees.attach(tree, node, parent, edge_cost, self.record.line);
        let cost = self.stated_cost().unwrap_or(self.trees.member(tree, node).cost);
        self.emit(match kind {
            _ if is_member => Event::Rewire { tree, node, parent, cost },
            Kind::Transfer => Event::Transfer { tree, node, parent, cost },
            Kind::Insert { rejected } => Event::Insert { tree, node, parent, cost, rejected },
            _ => Event::Join { tree, node, parent, cost },
        });
        if kind == Kind::Transfer && !is_member {
            self.trees.remove(home, node);
        }
        if let Some(best) = self.best_meeting.filter(|_| self.trees.contains(tree.other(), node)) {
            let cost = self.total(node);
            if cost < best && (self.resolved.has_two_trees || run.planner.is_none()) {
                self.best_meeting = Some(cost);
                self.emit(Event::Meet { node, cost });
            }
        }
    }

    fn stated_cost(&self) -> Option<f64> {
        self.record.cost.filter(|&cost| cost >= 0.0)
    }

    fn total(&mut self, node: NodeId) -> f64 {
        Tree::BOTH.into_iter().map(|tree| self.trees.member(tree, node).cost).sum()
    }

    /// A car's shortest curve can gain a whole loop when its ends are rounded. The stated cost then tells which it was.
    fn edge_cost(&mut self, tree: Tree) -> f64 {
        let Record { node, parent, .. } = self.record;
        let rounding = self.run.rounding;
        let (from, to) = tree.motion(self.run.state(parent), self.run.state(node));
        let length = self.space.distance(from, to);
        let Some(cost) = self.stated_cost().filter(|_| self.space.steering().is_some() && rounding.state > 0.0) else {
            return length;
        };
        let stated = cost - self.trees.member(tree, parent).cost;
        let slack = rounding.cost_slack(cost, rounding.length(&self.space));
        let (mut least, mut most) = (length, length);
        let is_possible = rounding.allows(self.scene, from, to, |from, to| {
            let length = self.space.distance(from, to);
            least = least.min(length);
            most = most.max(length);
            (least - slack..=most + slack).contains(&stated)
        });
        if is_possible { stated.max(0.0) } else { length }
    }

    fn take_meeting(&mut self) {
        let Record { kind, node, .. } = self.record;
        if let Some(tree) = Tree::BOTH.into_iter().find(|&tree| !self.trees.contains(tree, node)) {
            let words =
                format!("the path is said to go through {}, which is not in the {tree} tree.", self.run.name(node));
            return self.report_missing(Rule::FalseMeeting, node, words);
        }
        self.check_cost(&Tree::BOTH, node, 0.0);
        let cost = self.stated_cost().unwrap_or_else(|| self.total(node));
        self.emit(if kind == Kind::Meet { Event::Meet { node, cost } } else { Event::Improve { cost } });
    }

    /// Holds the record's cost against that of `base` in `trees`, plus an edge.
    fn check_cost(&mut self, trees: &[Tree], base: NodeId, edge_cost: f64) {
        let Record { cost: Some(stated), node, .. } = self.record else { return };
        let (mut base_cost, mut stale, mut edges) = (0.0, edge_cost, 1);
        for &tree in trees {
            let member = self.trees.member(tree, base);
            if member.is_in_doubt {
                return;
            }
            base_cost += member.cost;
            stale += member.first_cost;
            edges += member.depth;
        }
        let right = base_cost + edge_cost;
        let rounding = self.run.rounding;
        let slack = rounding.cost_slack(right, f64::from(edges) * rounding.length(&self.space));
        if (stated - right).abs() <= slack {
            return;
        }
        let [stated_text, right_text] = apart(stated, right);
        let has = if trees.len() == 2 { "the path through" } else { "the cost of" };
        let said = format!("{has} {} is given as {stated_text}", self.run.name(node));
        let parent = self.run.number(base);
        if stated > right && stated <= stale + slack {
            let rewirings = trees.iter().map(|&tree| self.trees.latest_rewired(tree, base));
            let (line, rewired) = rewirings.max().unwrap_or_default();
            let cause = format!("the rewiring of {} on line {}", self.run.name(rewired), grouped(line));
            let words =
                format!("{said}, but {cause} has made that {right_text}. Its descendants' costs were not updated.");
            self.report(Rule::StaleCost, &[base], words);
        } else if base == node {
            self.report(Rule::WrongCost, &[], format!("{said}, but its edges add up to {right_text}."));
        } else {
            let sum = format!("{} + {} = {right_text}", rounded(base_cost), rounded(edge_cost));
            self.report(
                Rule::WrongCost,
                &[base],
                format!("{said}, but that of parent {parent} plus the edge is {sum}."),
            );
        }
        for &tree in trees {
            self.trees.doubt(tree, node);
        }
    }
}
