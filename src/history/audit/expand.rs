//! Holds one step of a run against Algorithm 2.

use std::collections::BTreeSet;

use super::algorithm::{Checked, Follower, State};
use super::{Rule, apart};
use crate::history::replay::Placed;
use crate::planner::{Event, PseudocodeOp, Tree};
use crate::space::{Direction, NeighborBound, NodeId, Space};
use crate::words::rounded;
use crate::world::CollisionChecker;

/// A node that is in a neighbourhood, or may be.
#[derive(Clone, Copy)]
pub(super) struct Near {
    pub node: NodeId,
    pub distance: f64,
    /// False if it is on the boundary, within the rounding.
    pub is_sure: bool,
}

/// A possible parent.
#[derive(Clone, Copy)]
pub(super) struct Parent {
    pub node: NodeId,
    /// The child's, through it.
    pub cost: f64,
    pub error: f64,
    pub is_sure: bool,
}

impl Follower<'_> {
    /// By number, those for which `is_wanted` holds.
    pub fn near(
        &self,
        center: &[f64],
        direction: Direction,
        bound: NeighborBound,
        is_wanted: impl Fn(NodeId) -> bool,
    ) -> Vec<Near> {
        let slack = self.rounding.length(self.samples.space()) + 1e-9 * bound.distance;
        let reach = bound.distance + slack;
        // The k-th nearest is on the boundary by its nature.
        let is_exact = self.radii.neighborhood.k().is_some() && self.rounding.state == 0.0;
        let mut slots = Vec::new();
        self.samples.candidates(center, reach, &mut slots);
        slots.retain(|&slot| is_wanted(self.samples.number(slot)));
        let neighbors = slots.into_iter().map(|slot| self.samples.neighbor_within(center, direction, slot, reach));
        let mut near: Vec<Near> = neighbors
            .filter(|neighbor| neighbor.separation <= reach)
            .map(|neighbor| Near {
                node: neighbor.node,
                distance: neighbor.distance,
                is_sure: bound.includes(neighbor) && (is_exact || neighbor.separation < bound.distance - slack),
            })
            .collect();
        near.sort_unstable_by_key(|near| near.node);
        near
    }

    /// Cheapest first.
    pub fn as_parents(&self, tree: Tree, near: Vec<Near>) -> Vec<Parent> {
        let edge_error = self.rounding.length(self.samples.space());
        let parent = |near: Near| {
            let member = self.member(tree, near.node);
            Parent {
                node: near.node,
                cost: member.cost + near.distance,
                error: member.error + edge_error,
                is_sure: near.is_sure,
            }
        };
        let mut parents: Vec<Parent> = near.into_iter().map(parent).collect();
        parents.sort_by(|first, second| first.cost.total_cmp(&second.cost));
        parents
    }

    pub fn cost_through(&self, tree: Tree, parent: NodeId, child: NodeId) -> f64 {
        self.member(tree, parent).cost + self.edge_length(tree, parent, child)
    }

    fn edge_length(&self, tree: Tree, parent: NodeId, child: NodeId) -> f64 {
        let (from, to) = tree.motion(parent, child);
        self.samples.space().distance(self.run.state(from), self.run.state(to))
    }

    /// Whether the edge is free, or blocked, as `is_free` asks, for some states that round to these.
    pub fn may_be(&self, is_free: bool, tree: Tree, parent: NodeId, child: &[f64]) -> bool {
        let (from, to) = tree.motion(self.run.state(parent), child);
        self.rounding.allows(self.scene, from, to, |from, to| self.checker.motion_is_free(from, to) == is_free)
    }

    /// Line 3.
    fn unvisited_near(&mut self, tree: Tree, z: NodeId) -> Vec<Near> {
        let bound = self.radii.of_node(&self.samples, self.slots[z as usize], tree.to_children());
        self.near(self.run.state(z), tree.to_children(), bound, |x| self.member(tree, x).state == State::Unvisited)
    }

    /// Lines 5 and 6: the open nodes that may be x_min.
    fn cheapest_parents(&mut self, tree: Tree, x: NodeId) -> Vec<Parent> {
        let bound = self.radii.of_node(&self.samples, self.slots[x as usize], tree.to_parents());
        let open =
            self.near(self.run.state(x), tree.to_parents(), bound, |y| self.member(tree, y).state == State::Open);
        let mut parents = self.as_parents(tree, open);
        if let Some(best) = parents.iter().copied().find(|parent| parent.is_sure) {
            parents.retain(|parent| !Self::exceeds(parent.cost, best.cost, parent.error + best.error));
        }
        parents
    }

    /// The parent that the trace must show for `x`, if it must show one.
    fn due_parent(&mut self, tree: Tree, x: Near) -> Option<Parent> {
        let parents = self.cheapest_parents(tree, x.node);
        let may_be_blocked = |parent: &Parent| self.may_be(false, tree, parent.node, self.run.state(x.node));
        let is_shown = x.is_sure && (self.has_blocked || !parents.iter().any(may_be_blocked));
        parents.into_iter().find(|parent| parent.is_sure && is_shown)
    }

    /// Whether an event is one that expanding z could give, when nothing says where a step ends.
    fn belongs(&mut self, event: Event, tree: Tree, near: &[Near]) -> bool {
        let (Event::Join { tree: own, node, parent, .. } | Event::Blocked { tree: own, node, parent }) = event else {
            return false;
        };
        let Some(&x) = near.iter().find(|x| x.node == node && own == tree) else { return false };
        self.due_parent(tree, x).is_some() || self.cheapest_parents(tree, node).iter().any(|best| best.node == parent)
    }

    /// Whether expanding z would give the next event, or none.
    pub fn fits_next_event(&mut self, tree: Tree, z: NodeId) -> bool {
        let near = self.unvisited_near(tree, z);
        let rest = self.rest;
        let due = near.iter().filter(|&&x| self.due_parent(tree, x).is_some()).count();
        let mut edges = rest.iter().filter(|next| !matches!(next.event, Event::Meet { .. })).take(due);
        edges.all(|next| self.belongs(next.event, tree, &near))
    }

    pub fn expand(&mut self, tree: Tree, z: NodeId) -> Checked {
        let near = self.unvisited_near(tree, z);
        let mut tried = BTreeSet::new();
        let mut joined: Vec<(NodeId, Parent)> = Vec::new();
        while let Some(&next) = self.rest.first() {
            match next.event {
                Event::Meet { node, .. } => self.stated_meeting = Some(node),
                Event::Join { node, .. }
                | Event::Blocked { node, .. }
                | Event::Rewire { node, .. }
                | Event::Transfer { node, .. } => {
                    if !self.run.has_expands && (tried.contains(&node) || !self.belongs(next.event, tree, &near)) {
                        break;
                    }
                    joined.extend(self.check_attempt(next, (tree, z), &near, &joined)?);
                    tried.insert(node);
                }
                _ => break,
            }
            self.advance();
        }
        for &x in near.iter().filter(|x| !tried.contains(&x.node)) {
            let Some(parent) = self.due_parent(tree, x) else { continue };
            let is_free = self.may_be(true, tree, parent.node, self.run.state(x.node));
            let words = format!(
                "{} is an unvisited neighbour of z = {}, {} away, but is passed over. It should {} parent {}, at cost {}.",
                self.run.name(x.node),
                self.run.number(z),
                rounded(x.distance),
                if is_free { "join through" } else { "be blocked from" },
                self.run.number(parent.node),
                rounded(parent.cost),
            );
            let at = self.rest.first().filter(|_| !self.run.has_expands).copied().unwrap_or(self.last);
            let has_stopped = !self.run.has_expands && self.rest.is_empty() && tried.is_empty();
            let rule = if has_stopped { Rule::StoppedEarly } else { Rule::PassedOver };
            return Err(self.finding(rule, PseudocodeOp::TakeX, at, &[x.node, parent.node, z], words));
        }
        self.close(tree, z);
        for (node, parent) in joined {
            self.open(tree, node, Some(parent));
        }
        Ok(())
    }

    /// Returns the node with its parent, if it joins.
    fn check_attempt(
        &mut self,
        at: Placed,
        (tree, z): (Tree, NodeId),
        near: &[Near],
        joined: &[(NodeId, Parent)],
    ) -> Checked<Option<(NodeId, Parent)>> {
        let (Event::Join { tree: own, node: x, parent, .. }
        | Event::Blocked { tree: own, node: x, parent }
        | Event::Rewire { tree: own, node: x, parent, .. }
        | Event::Transfer { tree: own, node: x, parent, .. }) = at.event
        else {
            return Ok(None);
        };
        let run = self.run;
        let is_blocked = matches!(at.event, Event::Blocked { .. });
        let is_new = matches!(at.event, Event::Join { .. }) || is_blocked;
        if own != tree || !is_new || near.binary_search_by_key(&x, |near| near.node).is_err() {
            let why = match self.member(tree, x).state {
                _ if own != tree => format!("for the {own} tree, while the {tree} tree expands"),
                State::Absent => "but it is not a free sample".into(),
                State::Unvisited if is_new => {
                    let reach = self.radii.of_node(&self.samples, self.slots[z as usize], tree.to_children()).distance;
                    let [length, reach] = apart(self.edge_length(tree, z, x), reach);
                    format!("but it is {length} from z = {}, whose neighbourhood ends at {reach}", run.number(z))
                }
                _ => "but it is not unvisited".into(),
            };
            let words = format!("{} is tried, {why}.", run.name(x));
            return Err(self.finding(Rule::NotANeighbour, PseudocodeOp::NearZ, at, &[x, z], words));
        }
        let parents = self.cheapest_parents(tree, x);
        let Some(&taken) = parents.iter().find(|best| best.node == parent) else {
            let new = joined.iter().find(|(node, _)| *node == parent).map(|(_, above)| above.cost);
            let words = self.describe_parent(tree, (x, parent), new, parents.first().copied());
            let words = format!(
                "{} {} parent {}, {words}",
                run.name(x),
                if is_blocked { "tried" } else { "took" },
                run.number(parent)
            );
            let nodes: Vec<NodeId> = [x, parent].into_iter().chain(parents.first().map(|best| best.node)).collect();
            return Err(self.finding(Rule::WrongParent, PseudocodeOp::ChooseParent, at, &nodes, words));
        };
        if is_blocked && !self.may_be(false, tree, parent, run.state(x)) {
            let (from, to) = tree.motion(run.name(parent), run.name(x));
            let words = format!("the edge from {from} to {to} is said to be blocked, but it is free.");
            return Err(self.finding(Rule::NotBlocked, PseudocodeOp::TestEdge, at, &[x, parent], words));
        }
        Ok((!is_blocked).then_some((x, taken)))
    }

    /// What is wrong with a parent, and which is right. `new_cost` is its cost if it joined in this step.
    fn describe_parent(
        &self,
        tree: Tree,
        (x, parent): (NodeId, NodeId),
        new_cost: Option<f64>,
        best: Option<Parent>,
    ) -> String {
        let cost = new_cost.unwrap_or(0.0) + self.cost_through(tree, parent, x);
        let state = self.member(tree, parent).state;
        let fault = match state {
            State::Closed => "which is closed",
            State::Open if best.is_none_or(|best| cost < best.cost) => "which is not its neighbour",
            State::Open => "which is not its cheapest",
            _ if new_cost.is_some() => "which joined in this step, and so is not open yet",
            _ => "which is not in the tree",
        };
        let Some(best) = best else { return format!("{fault}. It has no open neighbour.") };
        let [least, cost] = apart(best.cost, cost);
        let costs =
            if self.contains(tree, parent) || new_cost.is_some() { format!("{least} against {cost}") } else { least };
        let is_free = self.may_be(true, tree, best.node, self.run.state(x));
        let lazily = if is_free { "" } else { " That edge is blocked, so the node should stay unvisited." };
        format!("{fault}. The cheapest open one is {} ({costs}).{lazily}", self.run.number(best.node))
    }
}
