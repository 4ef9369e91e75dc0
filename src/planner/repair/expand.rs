//! The repair's Expand. Unlike Algorithm 2 it also offers z to members of the tree, which is how savings spread.

use super::graph::Near;
use super::{Meeting, RepairEvent, Repairer};
use crate::planner::Tree;
use crate::planner::marching::Ranked;
use crate::space::Slot;
use crate::words::counted;

impl Repairer {
    pub(super) fn expand(&mut self, side: Tree, z: Slot, emit: &mut impl FnMut(RepairEvent)) {
        let bound = self.graph.bound(z, side.to_children());
        self.counts.expansions += 1;
        emit(RepairEvent::Expand { tree: side, node: self.graph.number(z), radius: bound.distance });

        // Line 2: the samples near z that would be cheaper through it. A child takes any saving, however small.
        let tree = &self.trees[side as usize];
        let z_cost = tree.cost(z);
        let least_saving = |x: Slot| if tree.parent(x) == Some(z) { 0.0 } else { self.least_saving };
        let limit = |x: Slot| tree.cost(x) - z_cost - least_saving(x);
        let mut z_near = std::mem::take(&mut self.z_near);
        self.graph.near(None, (z, side.to_children()), bound, limit, &mut z_near);
        z_near.retain(|x| z_cost + x.length < tree.cost(x.slot) && !tree.edges.is_known_blocked(z, x.slot));
        z_near.sort_unstable_by_key(|x| self.graph.number(x.slot));

        // Line 3: for each x in Z_near.
        for &Near { slot: x, length } in &z_near {
            if self.termination.is_met() {
                break;
            }
            self.termination.report(|| format!("Repairing, after {}", counted(self.counts.expansions, "step")));
            let through_z = Ranked::new(z_cost + length, self.graph.number(z), z);
            // Lines 4 and 5.
            let x_min =
                if self.is_known_free(side, z, x) { through_z } else { self.cheapest_open_parent(side, x, through_z) };
            // Lines 6 to 9. Trying z too means that no edge from a closed node is left that could save much.
            if !self.try_parent(side, x, x_min, emit) && x_min != through_z {
                self.try_parent(side, x, through_z, emit);
            }
        }
        self.z_near = z_near;

        // Line 10.
        let tree = &mut self.trees[side as usize];
        tree.close(z);
        tree.skip_outdated();
        tree.reach = tree.reach.max(z_cost);
        emit(RepairEvent::Close { tree: side, node: self.graph.number(z) });
    }

    fn is_known_free(&self, side: Tree, parent: Slot, x: Slot) -> bool {
        let tree = &self.trees[side as usize];
        tree.parent(x) == Some(parent) || tree.edges.is_known_free(parent, x)
    }

    /// The open node through which `x` is cheapest, but for those whose edge is known to be blocked.
    fn cheapest_open_parent(&mut self, side: Tree, x: Slot, through_z: Ranked) -> Ranked {
        let tree = &self.trees[side as usize];
        let bound = self.graph.bound(x, side.to_parents());
        let limit = |parent: Slot| through_z.cost() - tree.cost(parent);
        self.graph.near(Some(&tree.open), (x, side.to_parents()), bound, limit, &mut self.x_near);
        let usable = self.x_near.iter().filter(|parent| !tree.edges.is_known_blocked(parent.slot, x));
        let through =
            |&Near { slot, length }: &Near| Ranked::new(tree.cost(slot) + length, self.graph.number(slot), slot);
        usable.map(through).fold(through_z, Ranked::min)
    }

    /// Returns whether the edge is free, and so `x` has taken that parent.
    fn try_parent(&mut self, side: Tree, x: Slot, through: Ranked, emit: &mut impl FnMut(RepairEvent)) -> bool {
        let graph = &self.graph;
        let [node, parent] = [x, through.slot()].map(|slot| graph.number(slot));
        let is_tested = !self.is_known_free(side, through.slot(), x);
        let (from, to) = side.motion(through.slot(), x);
        let is_free = !is_tested || self.counts.motion_is_free(&self.checker, graph.state(from), graph.state(to));
        let tree = &mut self.trees[side as usize];
        tree.edges.remember(through.slot(), x, is_free);
        if !is_free {
            self.counts.blocked += 1;
            emit(RepairEvent::Blocked { tree: side, node, parent });
            return false;
        }
        tree.attach(x, Some(through.slot()), through.cost());
        tree.open(x, node);
        emit(RepairEvent::Attach { tree: side, node, parent, cost: through.cost(), is_tested });
        let cost = self.cost_through(x);
        if cost < self.meeting_cost() {
            self.meeting = Some(Meeting { slot: x, cost });
            emit(RepairEvent::Meeting(Some((node, cost))));
        }
        true
    }
}
