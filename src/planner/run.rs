//! What a planner must do, and the same behind one pointer type.

use super::ledger::{Counts, Ledger};
use super::{Event, Reason};
use crate::space::NodeId;

/// A way from start to goal.
pub struct Route {
    pub nodes: Vec<NodeId>,
    pub cost: f64,
    pub meet: Option<NodeId>,
}

impl Route {
    /// From two branches that each run from the same node back to a root. The second may be empty.
    pub fn along(forward: impl Iterator<Item = NodeId>, backward: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
        let mut nodes: Vec<NodeId> = forward.collect();
        nodes.reverse();
        nodes.extend(backward.skip(1));
        nodes
    }
}

/// A step machine. With no observer, its events compile away.
pub trait Machine: Send {
    /// Takes one step, or gives the reason why it is the last.
    fn iterate(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason>;

    /// Takes all the remaining steps.
    fn hurry(&mut self) -> Reason {
        loop {
            if let Err(reason) = self.iterate(&mut |_| {}) {
                return reason;
            }
        }
    }

    fn ledger(&self) -> &Ledger;

    fn counts(&self) -> Counts {
        self.ledger().counts
    }

    fn route(&self) -> Option<Route>;

    #[cfg(test)]
    fn members(&self) -> super::testing::Members;
}

/// A machine, whatever its algorithm, space and world.
pub trait Run: Send {
    fn step(&mut self, observer: &mut dyn FnMut(Event)) -> Result<(), Reason>;
    fn finish(&mut self) -> Reason;
    fn books(&self) -> (&Ledger, Counts);
    fn best_route(&self) -> Option<Route>;
    #[cfg(test)]
    fn all_members(&self) -> super::testing::Members;
}

impl<M: Machine> Run for M {
    fn step(&mut self, mut observer: &mut dyn FnMut(Event)) -> Result<(), Reason> {
        self.iterate(&mut observer)
    }

    fn finish(&mut self) -> Reason {
        self.hurry()
    }

    fn books(&self) -> (&Ledger, Counts) {
        (self.ledger(), self.counts())
    }

    fn best_route(&self) -> Option<Route> {
        self.route()
    }

    #[cfg(test)]
    fn all_members(&self) -> super::testing::Members {
        self.members()
    }
}
