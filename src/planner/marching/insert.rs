//! Algorithm 3 of the paper: Insert, with the budgets that stand for its Terminate.

use super::Marching;
use super::ranked::Ranked;
use crate::options::limits::DEFAULT_MAX_DRAWS;
use crate::planner::{Event, Reason, Tree};
use crate::space::{Bounds, Slot, Space};
use crate::words::{counted, grouped};
use crate::world::CollisionChecker;

/// A tree this small is read whole, which is quicker than a search among all the samples.
const SMALL_TREE: usize = 128;
/// Above this, finding the k nearest reads most of the samples, and costs more than testing a small tree's edges.
const MAX_INDEXED_AXES: usize = 6;
/// The rejected draws of one Insert that are kept for the picture.
pub(super) const REJECTIONS_KEPT: u64 = 200;
const DRAWS_PER_CLOCK_READING: u64 = 64;

/// With `insert_near`, this fraction of draws is still uniform, so that no place is ruled out.
const UNIFORM_FRACTION: f64 = 0.1;
/// The last nodes to join stand for the wavefront that has failed.
const LATEST_MEMBERS: usize = 16;
/// In a tight spot only short edges are free, so draws that keep failing come closer: this many halvings, then afresh.
const HALVINGS: u64 = 4;
const DRAWS_PER_HALVING: u64 = 32;

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    /// Draws until a sample connects to `side`, whose wavefront is empty.
    pub(super) fn insert(&mut self, side: Tree, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        if let Some(mut steps) = self.short_steps.take() {
            let outcome = self.insert_by_short_steps(&mut steps, side, emit);
            self.short_steps = Some(steps);
            return outcome;
        }
        let region = self.trees[side as usize].region(&self.context.samples);
        let mut s = vec![0.0; self.data.state_len];
        let mut rejected = 0;
        self.data.rejected.clear();
        loop {
            // Line 2: while H is empty and not Terminate().
            self.check_budgets(rejected)?;

            // Line 3: s ← SampleFree(1). A draw that is not free counts as one that cannot connect.
            self.draw(side, rejected, &mut s)?;
            if self.may_connect(side, &region, &s) {
                // Line 4: V_near ← Near(V, s, r).
                let v_near = self.members_near(side, &s);

                // Lines 5 to 7, and 10.
                if let Some(x_min) = self.cheapest_free_parent(side, v_near, &s) {
                    // Lines 8 and 9: AddNode(T, s).
                    self.add_sample(side, &s, x_min, rejected, emit);
                    return Ok(());
                }
                self.context.termination.check()?;
            }
            if rejected < REJECTIONS_KEPT {
                self.data.rejected.extend_from_slice(&s);
            }
            rejected += 1;
        }
    }

    /// A sample file is its own budget.
    #[inline]
    pub(super) fn check_budgets(&self, rejected: u64) -> Result<(), Reason> {
        if !self.source.is_file() {
            if self.data.counts.inserted >= self.options.insert_budget(self.data.samples) {
                return Err(Reason::MaxInserts);
            }
            if rejected >= self.options.max_draws.unwrap_or(DEFAULT_MAX_DRAWS) {
                return Err(Reason::MaxDraws);
            }
        }
        self.context.termination.report(|| {
            format!(
                "Insert has added {}, then rejected {}",
                grouped(self.data.counts.inserted),
                counted(rejected, "draw")
            )
        });
        if rejected.is_multiple_of(DRAWS_PER_CLOCK_READING) { self.context.termination.check() } else { Ok(()) }
    }

    #[inline]
    fn draw(&mut self, side: Tree, rejected: u64, state: &mut [f64]) -> Result<(), Reason> {
        let is_drawn = self.draw_near_wavefront(side, rejected, state)
            || self.source.next_unbiased(self.context.samples.space(), state);
        if is_drawn { Ok(()) } else { Err(Reason::SampleFileEnded) }
    }

    /// With `insert_near`, draws near a node whose edge was blocked, or one of the last to join. False if it makes no draw.
    #[inline]
    fn draw_near_wavefront(&mut self, side: Tree, rejected: u64, state: &mut [f64]) -> bool {
        let Some(random) = &mut self.insert_random else { return false };
        let choice = random.unit();
        if choice < UNIFORM_FRACTION {
            return false;
        }
        let tree = &mut self.trees[side as usize];
        let centers = if choice < UNIFORM_FRACTION.midpoint(1.0) && !tree.blocked_parents.is_empty() {
            &tree.blocked_parents[..]
        } else {
            &tree.members()[tree.members().len().saturating_sub(LATEST_MEMBERS)..]
        };
        let center = centers[random.below(centers.len())];
        let samples = &self.context.samples;
        let space = samples.space();
        let divisor = f64::from(1 << (rejected / DRAWS_PER_HALVING % HALVINGS));
        let fraction = space.maths().powf(random.unit(), 1.0 / space.dimension() as f64) / divisor;
        let radius = tree.radii.of_node(samples, center, side.to_children()).distance;
        space.draw_at(random, samples.state(center), fraction * radius, state);
        true
    }

    /// False if `state` is not free, or if a quick test shows that it cannot connect to a tree that lies in `region`.
    /// A walled-in tree rejects nearly every draw, so these tests save most of Insert's time.
    #[inline]
    fn may_connect(&mut self, side: Tree, region: &Bounds, state: &[f64]) -> bool {
        let space = self.context.samples.space();
        let neighborhood = self.tree(side).radii.neighborhood;
        let is_too_far = neighborhood.radius().is_some_and(|radius| space.distance_to_region(state, region) > radius);
        if is_too_far
            || !self.data.counts.state_is_free(&self.context.checker, state)
            || self.context.checker.blocks_all_between(state, region)
        {
            return false;
        }
        let members = self.tree(side).members().len();
        let search_is_slow = neighborhood.k().is_some() && space.dimension() > MAX_INDEXED_AXES;
        if members <= SMALL_TREE && search_is_slow {
            return (0..members).any(|index| self.edge_to_draw_is_free(side, self.tree(side).members()[index], state));
        }
        true
    }

    /// The members near `state`, open or closed, each with the cost of `state` through it.
    #[inline]
    fn members_near(&mut self, side: Tree, state: &[f64]) -> Vec<Ranked> {
        let tree = &mut self.trees[side as usize];
        let samples = &self.context.samples;
        let bound = tree.radii.of_state(samples, state, side.to_parents());
        let candidates = if tree.members().len() <= SMALL_TREE {
            tree.members()
        } else {
            samples.candidates(state, bound.distance, &mut tree.candidates);
            &tree.candidates
        };
        let mut near = Vec::new();
        for &slot in candidates.iter().filter(|&&slot| tree.contains(slot)) {
            let edge = samples.neighbor_within(state, side.to_parents(), slot, bound.distance);
            if bound.includes(edge) {
                near.push(Ranked::new(tree.cost(slot) + edge.distance, edge.node, slot));
            }
        }
        near
    }

    /// Unlike Expand, Insert tries every neighbour, from the cheapest up, until CollisionFree(x_min, s) holds.
    #[inline]
    fn cheapest_free_parent(&mut self, side: Tree, mut v_near: Vec<Ranked>, s: &[f64]) -> Option<Ranked> {
        if v_near.len() > SMALL_TREE
            && let Some(visible) = self.context.checker.visible_bounds(s, v_near.len())
        {
            return self.cheapest_visible_parent(side, &v_near, &visible, s);
        }
        v_near.sort_unstable();
        v_near.into_iter().find(|x_min| self.edge_to_draw_is_free(side, x_min.slot(), s))
    }

    /// In a maze, inserted samples crowd behind a wall. Those outside `visible` need no test, but count as tested.
    fn cheapest_visible_parent(&mut self, side: Tree, near: &[Ranked], visible: &Bounds, s: &[f64]) -> Option<Ranked> {
        let samples = &self.context.samples;
        let mut candidates = near.to_vec();
        candidates.retain(|member| visible.contains(samples.state(member.slot())));
        candidates.sort_unstable();
        let parent = candidates.into_iter().find(|member| {
            let (from, to) = side.motion(samples.state(member.slot()), s);
            self.context.checker.motion_is_free(from, to)
        });
        let tested = near.iter().filter(|&&member| parent.is_none_or(|parent| member <= parent));
        self.data.counts.checks += tested.count() as u64;
        parent
    }

    /// False too once the run must end, since one draw may have thousands of slow edges to test.
    #[inline]
    pub(super) fn edge_to_draw_is_free(&mut self, side: Tree, parent: Slot, state: &[f64]) -> bool {
        let (from, to) = side.motion(self.context.samples.state(parent), state);
        !self.context.termination.is_met() && self.data.counts.motion_is_free(&self.context.checker, from, to)
    }

    /// The new sample is open in `side`, and unvisited in the other tree.
    pub(super) fn add_sample(
        &mut self,
        side: Tree,
        state: &[f64],
        parent: Ranked,
        rejected: u64,
        emit: &mut impl FnMut(Event),
    ) {
        let node = self.data.add(state);
        let slot = self.context.samples.add(state, node);
        for tree in &mut self.trees {
            tree.add_sample(slot);
        }
        let cost = parent.cost();
        if let Some(mut known) = self.context.known_edges() {
            let (from, to) = side.motion(self.context.samples.number(parent.slot()), node);
            known.is_free(from, to, || true);
        }
        self.trees[side as usize].join(slot, Some(parent.slot()), cost);
        self.trees[side as usize].open(&self.context, slot);
        self.data.counts.inserted += 1;
        emit(Event::Insert { tree: side, node, parent: self.context.samples.number(parent.slot()), cost, rejected });
    }
}
