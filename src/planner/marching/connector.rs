//! Lines 4 to 7 of Insert: whether a draw can join a tree, and by which parent. It changes nothing in the tree.
//!
//! A walled-in tree rejects nearly every draw, so most of this is quick ways to say no. They change no result.

use super::SearchContext;
use super::member_boxes::MemberBoxes;
use super::ranked::Ranked;
use super::tree::MarchingTree;
use crate::planner::data::Counts;
use crate::space::{Bounds, Samples, Slot, Space, distance};
use crate::world::CollisionChecker;

/// A tree this small is read whole, which is quicker than a search among all the samples.
const SMALL_TREE: usize = 128;
/// Above this, finding the k nearest reads most of the samples, and costs more than testing a small tree's edges.
const MAX_INDEXED_AXES: usize = 6;
/// Boxes are made for a tree of at least so many members, once so many edges have been tested for each.
const MIN_BOXED_MEMBERS: usize = 16;
const CHECKS_PER_MEMBER: u64 = 2;
/// A grid of the k-nearest radii is worth filling once an Insert has drawn so many states.
const MIN_DRAWS_FOR_GRID: u64 = 200;

/// The tries of one Insert, during which the tree stays as it is.
pub struct Connector {
    /// The box around the tree.
    pub region: Bounds,
    pub counts: Counts,
    boxes: Option<MemberBoxes>,
    candidates: Vec<Slot>,
}

impl Connector {
    pub fn new(region: Bounds) -> Self {
        Self { region, counts: Counts::default(), boxes: None, candidates: Vec::new() }
    }

    /// The cheapest member near `s` whose edge to it is free, with the cost of `s` through it.
    #[inline]
    pub fn parent_of(
        &mut self,
        context: &SearchContext<impl Space, impl CollisionChecker>,
        tree: &MarchingTree,
        s: &[f64],
    ) -> Option<Ranked> {
        if !self.may_connect(context, tree, s) || self.is_hidden(context, tree, s) {
            return None;
        }
        // Line 4: V_near ← Near(V, s, r).
        let mut v_near = self.members_near(context, tree, s);
        if v_near.len() > SMALL_TREE
            && let Some(visible) = context.checker.visible_bounds(s, v_near.len())
        {
            return self.cheapest_visible_parent(context, tree, &v_near, &visible, s);
        }
        // Lines 5 to 7, and 10. Unlike Expand, Insert tries every neighbour, from the cheapest up.
        v_near.sort_unstable();
        v_near.into_iter().find(|x_min| tree.edge_to_draw_is_free(context, x_min.slot(), s, &mut self.counts))
    }

    /// False if `state` is not free, or if a quick test shows that it cannot connect.
    #[inline]
    fn may_connect(
        &mut self,
        context: &SearchContext<impl Space, impl CollisionChecker>,
        tree: &MarchingTree,
        state: &[f64],
    ) -> bool {
        let space = context.samples.space();
        let neighborhood = tree.radii.neighborhood;
        let is_too_far =
            neighborhood.radius().is_some_and(|radius| space.distance_to_region(state, &self.region) > radius);
        if is_too_far
            || !self.counts.state_is_free(&context.checker, state)
            || self.is_beyond_nearest(&context.samples, tree, state)
            || context.checker.blocks_all_between(state, &self.region)
        {
            return false;
        }
        let search_is_slow = neighborhood.k().is_some() && space.dimension() > MAX_INDEXED_AXES;
        if tree.members().len() <= SMALL_TREE && search_is_slow {
            return tree
                .members()
                .iter()
                .any(|&member| tree.edge_to_draw_is_free(context, member, state, &mut self.counts));
        }
        true
    }

    /// True only if no member is among the k nearest to `state`, which is free.
    #[inline]
    fn is_beyond_nearest(&self, samples: &Samples<impl Space>, tree: &MarchingTree, state: &[f64]) -> bool {
        self.counts.state_checks > MIN_DRAWS_FOR_GRID
            && tree.radii.neighborhood.k().is_some_and(|k| k < samples.count())
            && samples.space().distance_to_region(state, &self.region) > tree.radii.most_of_state(samples, state)
    }

    /// True only if no member has a free edge to `state`. The edges to those that are near then count as tested.
    fn is_hidden(
        &mut self,
        context: &SearchContext<impl Space, impl CollisionChecker>,
        tree: &MarchingTree,
        state: &[f64],
    ) -> bool {
        let SearchContext { samples, checker, .. } = context;
        let members = tree.members();
        let are_boxes_due =
            members.len() >= MIN_BOXED_MEMBERS && self.counts.checks >= CHECKS_PER_MEMBER * members.len() as u64;
        if self.boxes.is_none() && are_boxes_due && checker.casts_shadows() {
            self.boxes = Some(MemberBoxes::new(samples, &mut members.to_vec()));
        }
        let is_free = |member: Slot| {
            let (from, to) = tree.side.motion(samples.state(member), state);
            checker.motion_is_free(from, to)
        };
        if self.boxes.as_ref().is_none_or(|boxes| boxes.any_visible(checker, state, &is_free)) {
            return false;
        }
        let farthest =
            samples.space().distance_to_region(state, &self.region) + distance(&self.region.min, &self.region.max);
        let is_in_reach = tree.radii.neighborhood.radius().is_some_and(|radius| farthest < radius * (1.0 - 1e-9));
        let are_all_near = is_in_reach && samples.space().has_straight_distance();
        let near = if are_all_near { members.len() } else { self.members_near(context, tree, state).len() };
        self.counts.checks += near as u64;
        true
    }

    /// The members near `state`, open or closed, each with the cost of `state` through it.
    fn members_near<C>(
        &mut self,
        context: &SearchContext<impl Space, C>,
        tree: &MarchingTree,
        state: &[f64],
    ) -> Vec<Ranked> {
        let samples = &context.samples;
        let direction = tree.side.to_parents();
        let bound = tree.radii.of_state(samples, state, direction);
        let candidates = if tree.members().len() <= SMALL_TREE {
            tree.members()
        } else {
            samples.candidates(state, bound.distance, &mut self.candidates);
            &self.candidates
        };
        let mut near = Vec::new();
        for &slot in candidates.iter().filter(|&&slot| tree.contains(slot)) {
            let edge = samples.neighbor_within(state, direction, slot, bound.distance);
            if bound.includes(edge) {
                near.push(Ranked::new(tree.cost(slot) + edge.distance, edge.node, slot));
            }
        }
        near
    }

    /// In a maze, inserted samples crowd behind a wall. Those outside `visible` need no test, but count as tested.
    fn cheapest_visible_parent(
        &mut self,
        context: &SearchContext<impl Space, impl CollisionChecker>,
        tree: &MarchingTree,
        near: &[Ranked],
        visible: &Bounds,
        s: &[f64],
    ) -> Option<Ranked> {
        let samples = &context.samples;
        let mut candidates = near.to_vec();
        candidates.retain(|member| visible.contains(samples.state(member.slot())));
        candidates.sort_unstable();
        let parent = candidates.into_iter().find(|member| {
            let (from, to) = tree.side.motion(samples.state(member.slot()), s);
            context.checker.motion_is_free(from, to)
        });
        let tested = near.iter().filter(|&&member| parent.is_none_or(|parent| member <= parent));
        self.counts.checks += tested.count() as u64;
        parent
    }
}

impl MarchingTree {
    /// False too once the run must end, since one draw may have thousands of slow edges to test.
    #[inline]
    pub fn edge_to_draw_is_free(
        &self,
        context: &SearchContext<impl Space, impl CollisionChecker>,
        parent: Slot,
        state: &[f64],
        counts: &mut Counts,
    ) -> bool {
        let (from, to) = self.side.motion(context.samples.state(parent), state);
        !context.termination.is_met() && counts.motion_is_free(&context.checker, from, to)
    }
}
