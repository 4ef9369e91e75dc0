//! Finds the k-th nearest of some points, when k is a good share of them.
//!
//! It counts in single precision until few points are left in doubt. The caller ranks those exactly.

use std::hint::select_unpredictable;

use multiversion::multiversion;

use super::lanes::bits;
use super::points::{Frame, LANES, Points, Position, ROUNDING, squared_gaps, wrapped_squared_gaps};
use super::{EstimateError, Estimates, Slot};

/// So few are quicker to rank exactly than to narrow down.
const FEW: u32 = 6;
/// Points that tie cannot be narrowed down.
const MAX_COUNTS: usize = 24;

/// The k-th nearest is among `slots`, and `nearer` other points surely come before all that are not.
pub struct Shortlist {
    pub nearer: usize,
    pub slots: Vec<Slot>,
}

/// A squared gap or an estimate, and the count of points up to it.
#[derive(Clone, Copy)]
struct Cut {
    value: f32,
    count: u32,
}

/// `k` is from 1 to the number of points other than `itself`. The space's distance must be the frame's.
pub fn around_kth(points: &Points, frame: &Frame, center: &[f64], k: usize, itself: Option<Slot>) -> Shortlist {
    let periods = frame.periods.iter().any(|period| period.is_finite()).then_some(&frame.periods);
    narrow(points, &frame.project(center), periods, k as u32, itself)
}

#[inline(always)]
fn count_up_to(gaps: &[[f32; LANES]], limit: f32) -> u32 {
    gaps.as_flattened().iter().map(|&gap| u32::from(gap <= limit)).sum()
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi1+bmi2+popcnt", "x86_64+avx2+bmi1+bmi2+popcnt"))]
fn narrow(points: &Points, center: &Position, periods: Option<&Position>, k: u32, itself: Option<Slot>) -> Shortlist {
    let mut gaps = Vec::with_capacity(points.count.div_ceil(LANES));
    for first in (0..points.count).step_by(LANES) {
        gaps.push(match periods {
            Some(periods) => wrapped_squared_gaps(&points.columns, first, center, periods),
            None => squared_gaps(&points.columns, first, center),
        });
    }
    gaps.as_flattened_mut()[points.count..].fill(f32::INFINITY);
    if let Some(slot) = itself {
        gaps.as_flattened_mut()[slot as usize] = f32::INFINITY;
    }
    let all = Cut { value: points.columns.len() as f32 * 1.01, count: points.count as u32 };
    // Twice the rounding: once for a point, and once for the k-th.
    let margin = |gap: f32| 2.0 * ROUNDING as f32 * (1.0 + 10.0 * gap);
    let [near, far] = bracket(&gaps, k, all).map(f32::sqrt);
    shortlist(&gaps, [(near - margin(near)).max(0.0), far + margin(far)].map(|gap| gap * gap))
}

/// The shortlist is of places among the estimates. An error is the count of those up to `limit`, if that is less than `k`.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn around_kth_estimate(
    estimates: &[Estimates],
    k: usize,
    limit: f32,
    error: EstimateError,
) -> Result<Shortlist, usize> {
    let all = Cut { value: limit, count: count_up_to(estimates, limit) };
    if (all.count as usize) < k {
        return Err(all.count as usize);
    }
    // Twice the error: once for a point, and once for the k-th.
    let error = EstimateError { relative: 2.0 * error.relative, absolute: 2.0 * error.absolute };
    let [near, far] = bracket(estimates, k as u32, all);
    Ok(shortlist(estimates, [error.range(near.into())[0] as f32, error.range(far.into())[1] as f32]))
}

/// Two values between which the k-th least lies, with few others. It is among those that `all` counts.
#[inline(always)]
fn bracket(values: &[[f32; LANES]], k: u32, all: Cut) -> [f32; 2] {
    let mut low = Cut { value: 0.0, count: 0 };
    let mut high = all;
    for _ in 0..MAX_COUNTS {
        if high.count - low.count <= FEW {
            break;
        }
        let share = ((k - low.count) as f32 / (high.count - low.count) as f32).clamp(0.15, 0.85);
        let value = low.value + (high.value - low.value) * share;
        let cut = Cut { value, count: count_up_to(values, value) };
        low = select_unpredictable(cut.count < k, cut, low);
        high = select_unpredictable(cut.count < k, high, cut);
    }
    [low.value, high.value]
}

#[inline(always)]
fn shortlist(values: &[[f32; LANES]], [least, most]: [f32; 2]) -> Shortlist {
    let mut shortlist = Shortlist { nearer: 0, slots: Vec::with_capacity(2 * FEW as usize) };
    for (first, values) in (0..).step_by(16).zip(values.as_flattened().as_chunks::<16>().0) {
        let nearer = bits(|lane| values[lane] < least);
        let mut between = bits(|lane| values[lane] <= most) & !nearer;
        shortlist.nearer += nearer.count_ones() as usize;
        while between != 0 {
            shortlist.slots.push(first + between.trailing_zeros());
            between &= between - 1;
        }
    }
    shortlist
}
