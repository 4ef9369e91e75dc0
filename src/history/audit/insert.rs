//! Holds a run's Insert against Algorithm 3.

use super::algorithm::{Checked, Follower, State};
use super::expand::Parent;
use super::{Rule, apart};
use crate::history::replay::Placed;
use crate::planner::{Event, PseudocodeOp, Tree};
use crate::words::tuple;
use crate::world::CollisionChecker;

impl Follower<'_> {
    /// Line 11 of Algorithm 1. Returns whether the run goes on.
    pub fn insert(&mut self, tree: Tree, is_due: bool) -> Checked<bool> {
        let next = self.rest.first().copied();
        let wrong = |at: Placed, node, words: String| {
            Err(self.finding(Rule::WrongInsert, PseudocodeOp::CheckWavefront, at, &[node], words))
        };
        // With no `expand` events, steps that join nothing may come first.
        let may_come_later = !is_due && !self.run.has_expands && self.scene.options.no_insert != Some(true);
        match next.map(|at| (at, at.event)) {
            _ if may_come_later => Ok(true),
            Some((at, Event::Insert { tree: own, node, .. })) if !is_due || own != tree => wrong(
                at,
                node,
                format!("{} is inserted into the {own} tree, where no Insert is due.", self.run.name(node)),
            ),
            Some((at, Event::Insert { node, parent, .. })) => self.check_insert(at, tree, node, parent).map(|()| true),
            _ if !is_due => Ok(true),
            Some((at, _)) => {
                let words = format!(
                    "the {tree} wavefront is empty, so Insert should run. If your planner has none, give --no-insert."
                );
                wrong(at, tree.root(), words)
            }
            None => match self.next_row_that_connects(tree) {
                Some(row) => {
                    let words = format!(
                        "the run stops, but Insert should add the sample file's row {} to the {tree} tree.",
                        tuple(&row)
                    );
                    Err(self.finding(Rule::StoppedEarly, PseudocodeOp::Draw, self.last, &[tree.root()], words))
                }
                None => Ok(false),
            },
        }
    }

    /// Line 4, cheapest first.
    fn members_near(&self, tree: Tree, state: &[f64]) -> Vec<Parent> {
        let bound = self.radii.of_state(&self.samples, state, tree.to_parents());
        self.as_parents(tree, self.near(state, tree.to_parents(), bound, |node| self.contains(tree, node)))
    }

    /// Lines 5 to 7.
    fn cheapest_free_parent(&self, tree: Tree, state: &[f64]) -> Option<Parent> {
        self.members_near(tree, state)
            .into_iter()
            .find(|parent| parent.is_sure && !self.may_be(false, tree, parent.node, state))
    }

    /// `None` without a sample file.
    fn next_row_that_connects(&self, tree: Tree) -> Option<Vec<f64>> {
        let mut rows = self.scene.sample_rows.as_ref()?.chunks_exact(self.scene.start.len()).skip(self.next_row?);
        rows.find(|row| self.checker.state_is_free(row) && self.cheapest_free_parent(tree, row).is_some())
            .map(<[f64]>::to_vec)
    }

    fn check_insert(&mut self, at: Placed, tree: Tree, node: u32, parent: u32) -> Checked {
        let run = self.run;
        let state = run.state(node);
        let best = self.cheapest_free_parent(tree, state);
        let is_cheapest =
            |taken: &Parent| best.is_none_or(|best| !Self::exceeds(taken.cost, best.cost, taken.error + best.error));
        let taken = self.members_near(tree, state).into_iter().find(|near| near.node == parent);
        let Some(taken) = taken.filter(is_cheapest) else {
            let fault = if taken.is_some() { "its cheapest" } else { "its neighbour" };
            let right = best.map(|best| {
                let [least, cost] = apart(best.cost, self.cost_through(tree, parent, node));
                format!(" The cheapest with a free edge is {} ({least} against {cost}).", run.number(best.node))
            });
            let words = format!(
                "{} took parent {}, which is not {fault}.{}",
                run.name(node),
                run.number(parent),
                right.unwrap_or_default()
            );
            return Err(self.finding(Rule::WrongParent, PseudocodeOp::ChooseCandidate(0), at, &[node, parent], words));
        };
        // A run may draw for itself, and the file then says nothing more of it.
        self.next_row = self.next_row.zip(self.scene.sample_rows.as_ref()).and_then(|(next, rows)| {
            let is_drawn = |row: &[f64]| run.is_same_state(self.samples.space(), row, state);
            Some(next + 1 + rows.chunks_exact(state.len()).skip(next).position(is_drawn)?)
        });
        if node >= run.batch_len {
            self.slots[node as usize] = self.samples.add(state, node);
        }
        if !self.contains(tree.other(), node) {
            self.members[tree.other() as usize][node as usize].state = State::Unvisited;
        }
        self.open(tree, node, Some(taken));
        self.advance();
        Ok(())
    }
}
