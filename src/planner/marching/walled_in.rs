//! Insert's shortcuts for a tree that is walled in, which rejects nearly every draw. They change no result and no count.

use super::Marching;
use super::insert::{DRAWS_PER_CLOCK_READING, REJECTIONS_KEPT};
use super::member_boxes::MemberBoxes;
use crate::planner::Tree;
use crate::planner::sample_source::SampleSource;
use crate::space::{Bounds, Slot, Space, distance};
use crate::world::CollisionChecker;

/// The most draws that are passed over at once.
const LONGEST_PASS: u64 = 64 * DRAWS_PER_CLOCK_READING;
/// Boxes are made for a tree of at least so many members, once one Insert has tested so many edges for each.
const MIN_BOXED_MEMBERS: usize = 16;
const CHECKS_PER_MEMBER: u64 = 4;

/// What one Insert knows of the members that obstacles hide.
pub struct Shadows {
    checks_before: u64,
    boxes: Option<MemberBoxes>,
}

impl Shadows {
    pub fn new(checks_before: u64) -> Self {
        Self { checks_before, boxes: None }
    }
}

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    /// Line 3 again and again, until a draw may be within the radius of the tree, which lies in `region`. Returns the count of
    /// draws before the one in `state`. `None` if it makes no draw, since each must be looked at.
    #[inline]
    pub(super) fn draw_within_reach(&mut self, side: Tree, region: &Bounds, rejected: u64, state: &mut [f64]) -> Option<u64> {
        let radius = self.tree(side).radii.neighborhood.radius()?;
        if rejected < REJECTIONS_KEPT || self.insert_random.is_some() {
            return None;
        }
        // It stops in time for the next reading of the clock, and for the end of the budget.
        let most = (rejected + 1).next_multiple_of(LONGEST_PASS).min(self.max_draws()).saturating_sub(rejected + 1);
        let SampleSource::Uniform(random) = &mut self.source else { return None };
        Some(self.context.samples.space().draw_until_near(random, region, radius, most, state))
    }

    /// True only if no member has a free edge to `state`. The edges to those that are near then count as tested.
    pub(super) fn is_hidden(&mut self, side: Tree, shadows: &mut Shadows, region: &Bounds, state: &[f64]) -> bool {
        let members = self.tree(side).members();
        let samples = &self.context.samples;
        let checker = &self.context.checker;
        if shadows.boxes.is_none() {
            let checks = self.data.counts.checks - shadows.checks_before;
            let is_worth_it = members.len() >= MIN_BOXED_MEMBERS && checks >= CHECKS_PER_MEMBER * members.len() as u64;
            shadows.boxes = (is_worth_it && checker.casts_shadows()).then(|| MemberBoxes::new(samples, &mut members.to_vec()));
        }
        let is_free = |member: Slot| {
            let (from, to) = side.motion(samples.state(member), state);
            checker.motion_is_free(from, to)
        };
        if shadows.boxes.as_ref().is_none_or(|boxes| boxes.any_visible(checker, state, &is_free)) {
            return false;
        }
        let space = samples.space();
        let farthest = space.distance_to_region(state, region) + distance(&region.min, &region.max);
        let radius = self.tree(side).radii.neighborhood.radius();
        let are_all_near = space.has_straight_distance() && radius.is_some_and(|radius| farthest < radius * (1.0 - 1e-9));
        let near = if are_all_near { members.len() } else { self.members_near(side, state).len() };
        self.data.counts.checks += near as u64;
        true
    }
}
