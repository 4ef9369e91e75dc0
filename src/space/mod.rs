//! States, the motions between them, random draws and neighbour search.

mod any;
mod balls;
mod bit_set;
mod bounds;
mod box_draws;
mod car;
mod cells;
mod costed;
mod estimate;
mod euclidean;
mod informed;
mod joints;
mod kd_tree;
pub mod lanes;
pub mod maths;
mod neighbor;
mod points;
mod random;
mod rank;
mod rigid;
mod samples;
mod spacing;
mod subset;
#[cfg(test)]
pub mod testing;
mod wrap;

pub use any::AnySpace;
pub use balls::Balls;
pub use bit_set::BitSet;
pub use bounds::Bounds;
pub use car::{Car, CarSpace, Curve, Leg, Steering};
pub use costed::{CostField, Costed};
pub use estimate::{EstimateError, Estimates};
pub use euclidean::{Euclidean, distance};
pub use informed::{InformedSet, Shadow};
pub use joints::JointSpace;
pub use maths::Maths;
pub use neighbor::{Direction, Neighbor, NeighborBound};
pub use random::Random;
pub use rigid::{Motion, PoseKind, Rigid};
pub use samples::Samples;
pub use spacing::at_spacing;
pub use subset::Subset;

pub const MIN_DIMENSION: usize = 2;
pub const MAX_DIMENSION: usize = 16;

/// Room is left for so many inserted samples, so that the first Insert need not move a whole batch.
pub const SPARE_SLOTS: usize = 32;

/// 0 is the start, 1 the goal, then the samples in the order drawn, then the inserted ones.
pub type NodeId = u32;
/// Where [`Samples`] stores a node. Slots are in an order that suits the search, which is not that of the nodes.
pub type Slot = u32;

/// As `copy_from_slice`, which would call `memcpy`. This copies two blocks of a fixed length, which may overlap.
#[inline(always)]
pub fn copy_state(to: &mut [f64], from: &[f64]) {
    #[inline(always)]
    fn copy_ends<const BLOCK: usize>(to: &mut [f64], from: &[f64]) {
        let last = to.len() - BLOCK;
        to[..BLOCK].copy_from_slice(&from[..BLOCK]);
        to[last..][..BLOCK].copy_from_slice(&from[last..][..BLOCK]);
    }
    let from = &from[..to.len()];
    match to.len() {
        2..=4 => copy_ends::<2>(to, from),
        5..=8 => copy_ends::<4>(to, from),
        9..=16 => copy_ends::<8>(to, from),
        _ => to.copy_from_slice(from),
    }
}

/// A configuration space. A state is a slice of [`state_len`](Self::state_len) numbers.
///
/// From any state to any other the space has one motion, which collision tests, costs and drawings all follow. A motion
/// has a direction: unless the space [is symmetric](Self::is_symmetric), the way back is another motion.
pub trait Space: Clone + Send + Sync + 'static {
    /// The count of numbers in a state; at most [`MAX_DIMENSION`].
    fn state_len(&self) -> usize;

    /// `d` in the radius rule: the measure of a small ball grows as its radius to this power.
    fn dimension(&self) -> usize;

    /// The count of numbers that [`state_from_unit`](Self::state_from_unit) takes.
    fn random_numbers_per_state(&self) -> usize {
        self.dimension()
    }

    fn maths(&self) -> Maths;

    /// Whether the motion back is always the motion there reversed, with a distance that is equal to the bit.
    fn is_symmetric(&self) -> bool;

    /// The cost of the motion from one state to another.
    fn distance(&self, from: &[f64], to: &[f64]) -> f64;

    /// The distance if that is at most `limit`, and otherwise any number above `limit`.
    #[inline(always)]
    fn distance_within(&self, from: &[f64], to: &[f64], _limit: f64) -> f64 {
        self.distance(from, to)
    }

    /// The distance and the separation, if the separation is at most `limit`, and otherwise any two numbers above `limit`.
    ///
    /// The separation is what a connection radius limits. It is the distance, unless the space
    /// [has a local radius](Self::has_local_radius). Even then it lies between the distance and its lower bounds.
    #[inline(always)]
    fn measure_within(&self, from: &[f64], to: &[f64], limit: f64) -> (f64, f64) {
        let distance = self.distance_within(from, to, limit);
        (distance, distance)
    }

    /// Whether an edge on dear ground may cost more than the connection radius.
    #[inline]
    fn has_local_radius(&self) -> bool {
        false
    }

    /// The cost rate that [`radius_holding`](Self::radius_holding) allows for.
    fn radius_rate(&self) -> f64 {
        1.0
    }

    /// A lower bound on the distance, for a space that [has a slow one](Self::has_slow_distance).
    #[inline]
    fn quick_lower_bound(&self, from: &[f64], to: &[f64]) -> f64 {
        self.least_cost(from, to)
    }

    /// Whether a distance takes far longer to find than that bound.
    fn has_slow_distance(&self) -> bool {
        self.has_cost_field()
    }

    /// `Some` if it is symmetric, and [estimates](Self::estimate_distances) are far quicker to find than distances.
    #[inline(always)]
    fn estimate_error(&self) -> Option<EstimateError> {
        None
    }

    /// The distances from `center` to the states in `slots`, of those that are laid end to end in `states`.
    fn estimate_distances(&self, center: &[f64], states: &[f64], slots: &[Slot]) -> Estimates {
        let state = |slot: Slot| &states[slot as usize * center.len()..][..center.len()];
        std::array::from_fn(|lane| {
            slots.get(lane).map_or(f32::INFINITY, |&slot| self.distance(center, state(slot)) as f32)
        })
    }

    /// `Some` if its motions are a car's curves.
    fn steering(&self) -> Option<Steering> {
        None
    }

    /// What [`distance`](Self::distance) would be if each axis of the position were stretched by its weight.
    fn weighted_distance(&self, from: &[f64], to: &[f64], weights: &[f64]) -> f64;

    /// A lower bound on the cost of any path from one state to another.
    #[inline]
    fn least_cost(&self, from: &[f64], to: &[f64]) -> f64 {
        self.distance(from, to)
    }

    /// Fills `state` with the one at `t`, from 0 to 1, along the motion.
    fn interpolate(&self, from: &[f64], to: &[f64], t: f64, state: &mut [f64]);

    /// How many pieces, of equal spans of `t`, follow the motion's position when each is taken as a straight line.
    #[inline]
    fn straight_pieces(&self, _from: &[f64], _to: &[f64]) -> usize {
        1
    }

    /// Calls `visit` with the two ends of each of those pieces, in order.
    #[inline]
    fn for_each_piece(&self, from: &[f64], to: &[f64], mut visit: impl FnMut(&[f64], &[f64])) {
        let count = self.straight_pieces(from, to);
        if count == 1 {
            return visit(from, to);
        }
        let mut start = from.to_vec();
        let mut end = to.to_vec();
        for piece in 1..count {
            self.interpolate(from, to, piece as f64 / count as f64, &mut end);
            visit(&start, &end);
            start.copy_from_slice(&end);
        }
        visit(&start, to);
    }

    /// The sum of the distances from each state to the next.
    fn path_cost(&self, path: &[impl AsRef<[f64]>]) -> f64 {
        path.windows(2).fold(0.0, |cost, edge| cost + self.distance(edge[0].as_ref(), edge[1].as_ref()))
    }

    /// The greatest distance between two states.
    fn extent(&self) -> f64;

    /// Whether a distance is a line integral.
    fn has_cost_field(&self) -> bool {
        false
    }

    /// The same space, with a cost rate of 1 everywhere.
    fn without_cost_field(&self) -> Self {
        self.clone()
    }

    /// Fills `state` from numbers in `[0, 1)`. Uniform numbers give a uniform state.
    fn state_from_unit(&self, unit: &mut impl FnMut() -> f64, state: &mut [f64]);

    /// Fills `state` with a uniform draw.
    #[inline(always)]
    fn draw(&self, random: &mut Random, state: &mut [f64]) {
        self.state_from_unit(&mut || random.unit(), state);
    }

    /// As [`draw`](Self::draw), for states that are laid end to end.
    fn draw_many(&self, random: &mut Random, states: &mut [f64]) {
        for state in states.chunks_exact_mut(self.state_len()) {
            self.draw(random, state);
        }
    }

    /// Draws until `state` is within `radius` of `region`, or `most` draws have not been. Returns how many have not been.
    fn draw_until_near(&self, random: &mut Random, region: &Bounds, radius: f64, most: u64, state: &mut [f64]) -> u64 {
        let mut passed = 0;
        self.draw(random, state);
        while passed < most && self.distance_to_region(state, region) > radius {
            passed += 1;
            self.draw(random, state);
        }
        passed
    }

    /// Fills `state` with a draw that is within `reach` of `center` on every axis of its position, and in its rotation.
    fn draw_near(&self, random: &mut Random, center: &[f64], reach: f64, state: &mut [f64]);

    /// Fills `state` with a draw at about `distance` from `center`, in any direction.
    fn draw_at(&self, random: &mut Random, center: &[f64], distance: f64, state: &mut [f64]) {
        let mut storage = [0.0; MAX_DIMENSION];
        let far = &mut storage[..state.len()];
        // This settles a rigid body's rotation. Its position would lean towards a box's corners, so it is drawn again.
        self.draw_near(random, center, 2.0 * distance, far);
        let spread = 2.0 * distance / (self.positions().dimension() as f64).sqrt();
        for (axis, (min, max)) in self.positions().spans().enumerate() {
            let offset = random.normal(self.maths()) * spread / self.least_rate(axis);
            let inward = if (min..=max).contains(&(center[axis] + offset)) { offset } else { -offset };
            far[axis] = (center[axis] + inward).clamp(min, max);
        }
        let t = (distance / self.distance(center, far)).min(1.0);
        self.interpolate(center, far, t, state);
    }

    /// The radius of the ball that holds `fraction` of the space's measure.
    fn radius_holding(&self, fraction: f64) -> f64;

    /// A lower bound on the distance, in either direction, between `state` and any state whose numbers lie in `region`.
    fn distance_to_region(&self, state: &[f64], region: &Bounds) -> f64;

    /// The box of a state's position: its leading numbers, by which neighbours are looked up.
    fn positions(&self) -> &Bounds;

    /// Whether the distance is the straight one between positions, the shorter way round any axis that wraps.
    fn has_straight_distance(&self) -> bool {
        false
    }

    /// The least that a unit of length along one axis of the position adds to the distance.
    fn least_rate(&self, _axis: usize) -> f64 {
        1.0
    }

    /// The axes of the position whose two ends are the same place, as a bit for each.
    #[inline]
    fn wrapping_axes(&self) -> u16 {
        0
    }
}
