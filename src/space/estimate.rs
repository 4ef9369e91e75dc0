//! Searches that first estimate distances, many at a time, and work out only those that the estimates leave in doubt.
//!
//! It pays where a distance takes a transcendental function. The results are those of the exact distances.

use super::points::LANES;
use super::rank::{self, Shortlist};
use super::{Direction, Neighbor, NeighborBound, Samples, Slot, Space};

/// Distances in single precision. Lanes that stand for no state are infinite.
pub type Estimates = [f32; LANES];

/// How far an estimate may be from its distance.
#[derive(Clone, Copy, Debug)]
pub struct EstimateError {
    pub relative: f64,
    pub absolute: f64,
}

impl EstimateError {
    /// The least and the greatest distance that an estimate can stand for, or the other way round.
    #[inline(always)]
    pub fn range(self, value: f64) -> [f64; 2] {
        [value * (1.0 - self.relative) - self.absolute, value * (1.0 + self.relative) + self.absolute]
    }
}

impl<S: Space> Samples<S> {
    /// Keeps those of `slots` that are within `bound` of `center`.
    #[inline(always)]
    pub fn retain_within(&self, center: &[f64], direction: Direction, bound: NeighborBound, slots: &mut Vec<Slot>) {
        let is_within = |slot: Slot| bound.includes(self.neighbor_within(center, direction, slot, bound.distance));
        let mut kept = 0;
        if let Some(error) = self.space().estimate_error() {
            let [surely_in, surely_out] = error.range(bound.distance);
            for first in (0..slots.len()).step_by(LANES) {
                let end = slots.len().min(first + LANES);
                for (index, estimate) in (first..end).zip(self.estimates(center, &slots[first..end])) {
                    let slot = slots[index];
                    let estimate = f64::from(estimate);
                    let is_in_doubt = (surely_in <= estimate) & (estimate <= surely_out);
                    slots[kept] = slot;
                    kept += usize::from(if is_in_doubt { is_within(slot) } else { estimate < surely_in });
                }
            }
        } else {
            for index in 0..slots.len() {
                let slot = slots[index];
                slots[kept] = slot;
                kept += usize::from(is_within(slot));
            }
        }
        slots.truncate(kept);
    }

    /// Calls `visit` with each of `slots` that may be the one within `radius` of `center` whose distance plus `offset` is least.
    #[inline]
    pub fn shortlist_least(
        &self,
        center: &[f64],
        radius: f64,
        slots: &[Slot],
        error: EstimateError,
        offset: impl Fn(Slot) -> f64,
        mut visit: impl FnMut(Slot),
    ) {
        let [surely_in, surely_out] = error.range(radius);
        let slack = surely_out - surely_in;
        let mut least = f64::INFINITY;
        for slots in slots.chunks(LANES) {
            let mut totals = [0.0; LANES];
            for ((total, &slot), estimate) in totals.iter_mut().zip(slots).zip(self.estimates(center, slots)) {
                let estimate = f64::from(estimate);
                let sum = offset(slot) + estimate;
                let sure_sum = std::hint::select_unpredictable(estimate < surely_in, sum, f64::INFINITY);
                least = if sure_sum < least { sure_sum } else { least };
                *total = std::hint::select_unpredictable(estimate <= surely_out, sum, f64::NAN);
            }
            // The last factor is for the rounding of the sums.
            let limit = (least + slack) * (1.0 + 1e-12);
            for (&total, &slot) in totals.iter().zip(slots) {
                if total <= limit {
                    visit(slot);
                }
            }
        }
    }

    /// The bound of the `k` nearest of `slots`, which hold all that is within `radius`. An error is the count of those that
    /// are surely that near, if it is less than `k`.
    pub(super) fn bound_by_estimates(
        &self,
        center: &[f64],
        k: usize,
        radius: f64,
        slots: &[Slot],
        error: EstimateError,
    ) -> Result<NeighborBound, usize> {
        let estimates: Vec<Estimates> = slots.chunks(LANES).map(|slots| self.estimates(center, slots)).collect();
        let surely_in = (error.range(radius)[0] as f32).next_down();
        let Shortlist { nearer, slots: places } = rank::around_kth_estimate(&estimates, k, surely_in, error)?;
        let neighbor = |&place: &Slot| self.neighbor(center, Direction::Outward, slots[place as usize]);
        let mut neighbors: Vec<Neighbor> = places.iter().map(neighbor).collect();
        Ok(NeighborBound::of_nearest(k - nearer, &mut neighbors))
    }
}
