//! Insert for a narrow passage: it takes a short step from the tree towards a draw, as RRT does.
//!
//! A draw from the whole space all but never lands where a tree in a tight spot can reach it. A step always starts at
//! the tree, most often at its frontier, and each node learns how long a step from it can be.

use super::Marching;
use super::insert::REJECTIONS_KEPT;
use super::ranked::Ranked;
use crate::planner::{Event, Reason, Tree};
use crate::space::{AnySpace, Samples, Slot, Space};
use crate::world::CollisionChecker;

/// The limits of a step's length, as fractions of the space's extent.
const SHORTEST: f64 = 0.005;
const LONGEST: f64 = 0.1;
/// A node's steps shrink so with each one that fails. A new node's begin longer than the step that made it.
const SHRINK: f64 = 0.9;
const GROWTH: f64 = 2.0;

pub struct ShortSteps {
    /// By tree: its members, each numbered by its place among them.
    members: [Samples<AnySpace>; 2],
    /// By tree and member: the length of the next step from it.
    lengths: [Vec<f64>; 2],
    extent: f64,
    scratch: Vec<Slot>,
}

impl ShortSteps {
    /// Steps are measured in `space`.
    pub fn new(space: &AnySpace) -> Self {
        Self {
            members: Tree::BOTH.map(|_| Samples::new(space.clone(), Vec::new())),
            lengths: Default::default(),
            extent: space.extent(),
            scratch: Vec::new(),
        }
    }

    fn add(&mut self, side: Tree, state: &[f64], length: f64) {
        let members = &mut self.members[side as usize];
        members.add(state, members.count() as u32);
        self.lengths[side as usize].push(length.min(LONGEST * self.extent));
    }

    /// Moves `state`, which is a draw, to the end of a step towards it. Returns the member that the step is from.
    fn steer(&mut self, side: Tree, state: &mut [f64]) -> usize {
        let members = &self.members[side as usize];
        let nearest = members.nearest(state, side.to_parents(), &mut self.scratch).expect("a tree has its root");
        let fraction = self.lengths[side as usize][nearest.node as usize] / nearest.distance;
        if fraction < 1.0 {
            let draw = state.to_vec();
            let (from, to) = side.motion(members.state(nearest.node), &draw[..]);
            let t = if side == Tree::Forward { fraction } else { 1.0 - fraction };
            members.space().interpolate(from, to, t, state);
        }
        nearest.node as usize
    }

    fn shorten(&mut self, side: Tree, member: usize) {
        let length = &mut self.lengths[side as usize][member];
        *length = (*length * SHRINK).max(SHORTEST * self.extent);
    }

    /// Adds the end of a free step. Returns whether its own steps are the longest, which shows that it has room.
    fn extend(&mut self, side: Tree, member: usize, state: &[f64]) -> bool {
        let length = GROWTH * self.lengths[side as usize][member];
        self.add(side, state, length);
        length >= LONGEST * self.extent
    }
}

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    /// Steps until a sample connects to `side`, whose wavefront is empty.
    #[cold]
    pub(super) fn insert_by_short_steps(
        &mut self,
        steps: &mut ShortSteps,
        side: Tree,
        emit: &mut impl FnMut(Event),
    ) -> Result<(), Reason> {
        for &member in &self.tree(side).members()[steps.lengths[side as usize].len()..] {
            steps.add(side, self.context.samples.state(member), f64::INFINITY);
        }
        let mut s = vec![0.0; self.data.state_len];
        let mut rejected = 0;
        self.data.rejected.clear();
        loop {
            self.check_budgets(rejected)?;
            self.context.termination.check()?;
            self.source.next_unbiased(self.context.samples.space(), &mut s);
            let member = steps.steer(side, &mut s);
            let parent = self.tree(side).members()[member];
            let counts = &mut self.data.counts;
            if counts.state_is_free(&self.context.checker, &s)
                && self.trees[side as usize].edge_to_draw_is_free(&self.context, parent, &s, counts)
            {
                let edge = self.context.samples.neighbor(&s, side.to_parents(), parent);
                let through = Ranked::new(self.tree(side).cost(parent) + edge.distance, edge.node, parent);
                self.add_sample(side, &s, through, rejected, emit);
                // In a tight spot, the long edges of a whole Expand would all be tested in vain.
                let has_room = steps.extend(side, member, &s);
                self.trees[side as usize].next_reach = (!has_room).then_some(GROWTH * edge.distance);
                return Ok(());
            }
            steps.shorten(side, member);
            if rejected < REJECTIONS_KEPT {
                self.data.rejected.extend_from_slice(&s);
            }
            rejected += 1;
        }
    }
}
