//! Algorithm 2 of the paper: Expand. It writes to one tree alone, so the two trees can expand side by side.

use super::SearchContext;
use super::ranked::Ranked;
use super::shared_expand::Answer;
use super::tree::MarchingTree;
use crate::planner::{Event, Reason};
use crate::space::{Neighbor, NeighborBound, NodeId, Samples, Slot, Space};
use crate::world::CollisionChecker;

/// Rounding may put a cost just under its lower bound.
const SLACK: f64 = 1.0 - 1e-9;

/// The paper's x_meet, with the cost of the path through it.
#[derive(Clone, Copy, Debug)]
pub struct Meeting {
    pub slot: Slot,
    pub cost: f64,
}

/// T′, and the best meeting with it so far.
pub struct MeetingCheck<'a> {
    pub other: &'a MarchingTree,
    pub best: &'a mut Option<Meeting>,
}

impl MeetingCheck<'_> {
    /// Makes `x`, which has joined T at `cost`, the best meeting if it is in T′ too and beats the one before.
    #[inline]
    pub fn update(&mut self, x: Slot, node: NodeId, cost: f64, emit: &mut impl FnMut(Event)) {
        if !self.other.contains(x) {
            return;
        }
        let total = cost + self.other.cost(x);
        if self.best.is_none_or(|best| total < best.cost) {
            *self.best = Some(Meeting { slot: x, cost: total });
            emit(Event::Meet { node, cost: total });
        }
    }
}

impl MarchingTree {
    /// `z` is the tree's next open node. With no `meeting_check` the caller looks for meetings afterwards.
    /// Only the termination condition can cut the step short.
    pub fn expand(
        &mut self,
        context: &SearchContext<impl Space, impl CollisionChecker>,
        z: Slot,
        mut meeting_check: Option<MeetingCheck<'_>>,
        emit: &mut impl FnMut(Event),
    ) -> Result<(), Reason> {
        let samples = &context.samples;
        let tree = self.side;
        let bound = self.radii.of_node(samples, z, tree.to_children());
        let bound = self.next_reach.take().filter(|&reach| reach < bound.distance).map_or(bound, NeighborBound::radius);
        self.counts.expansions += 1;
        emit(Event::Expand { tree, node: samples.number(z), cost: self.cost(z), radius: bound.distance });

        // Line 2: H_new ← ∅. It is the members from this one on.
        let first_new = self.members().len();

        // Line 3: Z_near ← Near(V_unvisited, z, r).
        let z_near = match self.prepared.z_near.take() {
            Some(z_near) => z_near,
            None => self.unvisited_near(samples, z, bound),
        };

        // Line 4: for each x in Z_near.
        let mut outcome = Ok(());
        for (place, &x) in z_near.iter().enumerate() {
            outcome = context.termination.check();
            if outcome.is_err() {
                break;
            }
            context.termination.report(|| self.status(samples.count()));
            let node = samples.number(x);
            let answer = self.prepared.answers.get(place).copied().flatten();

            // Lines 5 and 6: X_near ← Near(H, x, r), and x_min is the one through which x is cheapest.
            let Some(x_min) = self.x_min(samples, x, answer) else {
                emit(Event::Stranded { tree, node });
                continue;
            };
            let parent = samples.number(x_min.slot());

            // Line 7: CollisionFree(x_min, x). This is the lazy part: no other parent is tried.
            if !self.edge_is_free(context, x_min.slot(), x, answer.and_then(|answer| answer.is_free)) {
                self.counts.blocked += 1;
                emit(Event::Blocked { tree, node, parent });
                continue;
            }

            // Line 8: AddNode(x), to H_new.
            self.join(x, Some(x_min.slot()), x_min.cost());
            emit(Event::Join { tree, node, parent, cost: x_min.cost() });

            // Lines 9 and 10: if x is in V′ and beats x_meet, x_meet ← x.
            if let Some(check) = &mut meeting_check {
                check.update(x, node, x_min.cost(), emit);
            }
        }
        self.z_near = z_near;
        self.prepared.answers.clear();

        // Line 11: H ← (H ∪ H_new) \ {z}.
        self.wavefront.remove_first();
        for index in first_new..self.members().len() {
            self.open(context, self.members()[index]);
        }
        outcome
    }

    /// In the order of their numbers. The caller hands the buffer back to `z_near`.
    #[inline(always)]
    pub fn unvisited_near(&mut self, samples: &Samples<impl Space>, z: Slot, bound: NeighborBound) -> Vec<Slot> {
        let mut near = std::mem::take(&mut self.z_near);
        if let Some(ball) = self.balls.as_mut().and_then(|balls| balls.around(samples, z)) {
            near.clear();
            ball.for_each(
                samples,
                z,
                &self.unvisited,
                #[inline(always)]
                |x, edge| {
                    if bound.includes(edge) {
                        near.push(x);
                    }
                },
            );
        } else {
            let state = samples.state(z);
            samples.candidates_among(Some(&self.unvisited), state, bound.distance, &mut near);
            samples.retain_within(state, self.side.to_children(), bound, &mut near);
        }
        near.sort_unstable_by_key(|&x| samples.number(x));
        near
    }

    /// The cheapest open parent of `x`, which another thread's `answer` may already hold.
    #[inline(always)]
    fn x_min(&mut self, samples: &Samples<impl Space>, x: Slot, answer: Option<Answer>) -> Option<Ranked> {
        if let Some(answer) = answer {
            self.radii.remember(samples, x, self.side.to_parents(), answer.bound);
            return answer.x_min;
        }
        let bound = self.radii.of_node(samples, x, self.side.to_parents());
        if let Some(ball) = self.balls.as_mut().and_then(|balls| balls.around(samples, x)) {
            let costs = &self.cost[..];
            let mut best = Ranked::NONE;
            ball.for_each(
                samples,
                x,
                &self.wavefront.is_open,
                #[inline(always)]
                |parent, edge| {
                    best = best.min(through(edge, parent, costs[parent as usize], bound));
                },
            );
            return best.if_finite();
        }
        let mut candidates = std::mem::take(&mut self.candidates);
        let x_min = self.cheapest_open_parent(samples, x, bound, &mut candidates);
        self.candidates = candidates;
        x_min
    }

    /// The open node within `bound` of `x` through which `x` is cheapest, obstacles aside, with that cost of `x`.
    /// `None` if no open node is near, which can happen with k-nearest.
    #[inline(always)]
    pub fn cheapest_open_parent(
        &self,
        samples: &Samples<impl Space>,
        x: Slot,
        bound: NeighborBound,
        candidates: &mut Vec<Slot>,
    ) -> Option<Ranked> {
        let state = samples.state(x);
        let direction = self.side.to_parents();
        self.wavefront.candidates(samples, state, bound.distance, candidates);
        let through = |parent: Slot, to_beat: f64| {
            let limit = bound.distance.min(to_beat / SLACK - self.cost(parent));
            through(samples.neighbor_within(state, direction, parent, limit), parent, self.cost(parent), bound)
        };
        let mut best = Ranked::NONE;
        if samples.space().has_slow_distance() {
            let lower_bound = |parent: Slot| {
                let (from, to) = direction.order(state, samples.state(parent));
                self.cost(parent) + samples.space().quick_lower_bound(from, to)
            };
            best = least_by_lower_bounds(candidates, lower_bound, through).unwrap_or(best);
        } else if let Some(error) = samples.space().estimate_error() {
            let compare = |parent: Slot| best = best.min(through(parent, f64::INFINITY));
            samples.shortlist_least(state, bound.distance, candidates, error, |parent| self.cost(parent), compare);
        } else {
            for &parent in candidates.iter() {
                best = best.min(through(parent, f64::INFINITY));
            }
        }
        best.if_finite()
    }
}

/// A parent, with the cost of a node through it. That is infinite if the edge between them is out of `bound`.
#[inline(always)]
fn through(edge: Neighbor, parent: Slot, parent_cost: f64, bound: NeighborBound) -> Ranked {
    let cost = if bound.includes(edge) { parent_cost + edge.distance } else { f64::INFINITY };
    Ranked::new(cost, edge.node, parent)
}

/// The least `exact` cost among `slots`, which is not worked out for those whose lower bound is already above it.
/// `exact` is told the least so far, and may overstate a cost that is above that.
fn least_by_lower_bounds(
    slots: &[Slot],
    lower_bound: impl Fn(Slot) -> f64,
    exact: impl Fn(Slot, f64) -> Ranked,
) -> Option<Ranked> {
    let mut bounds: Vec<(f64, Slot)> = slots.iter().map(|&slot| (lower_bound(slot), slot)).collect();
    bounds.sort_unstable_by_key(|(bound, _)| bound.to_bits());
    let (&(_, first), rest) = bounds.split_first()?;
    let mut best = exact(first, f64::INFINITY);
    for &(bound, slot) in rest {
        if bound * SLACK > best.cost() {
            break;
        }
        best = best.min(exact(slot, best.cost()));
    }
    Some(best)
}
