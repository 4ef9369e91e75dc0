//! Closed-form tests of a segment against boxes and balls of any dimension.

use crate::space::MAX_DIMENSION;
use crate::space::maths::{larger, smaller};

/// Whether the segment comes within `margin` of the closed box.
#[inline(always)]
pub fn touches_box(from: &[f64], to: &[f64], min: &[f64], max: &[f64], margin: f64) -> bool {
    crosses_grown_box(from, to, min, max, margin)
        && (margin == 0.0 || squared_distance_to_box(from, to, min, max) <= margin * margin)
}

/// The slab test. Boxes that share a face compute the same time for it, so no edge slips between them.
#[inline(always)]
fn crosses_grown_box(from: &[f64], to: &[f64], min: &[f64], max: &[f64], margin: f64) -> bool {
    let mut t_enter = 0.0_f64;
    let mut t_exit = 1.0_f64;
    for ((&from, &to), (&min, &max)) in from.iter().zip(to).zip(min.iter().zip(max)) {
        let min = min - margin;
        let max = max + margin;
        if (larger(from, to) < min) | (smaller(from, to) > max) {
            return false;
        }
        if from != to {
            let at_min = (min - from) / (to - from);
            let at_max = (max - from) / (to - from);
            t_enter = larger(t_enter, smaller(at_min, at_max));
            t_exit = smaller(t_exit, larger(at_min, at_max));
        }
    }
    t_enter <= t_exit
}

/// Between the times at which the segment crosses a face's plane, this is one parabola in time.
fn squared_distance_to_box(from: &[f64], to: &[f64], min: &[f64], max: &[f64]) -> f64 {
    let axes = || (0..from.len()).map(|axis| (from[axis], to[axis] - from[axis], min[axis], max[axis]));
    let mut times = [0.0; 2 * MAX_DIMENSION + 2];
    times[1] = 1.0;
    let mut count = 2;
    for (start, delta, min, max) in axes() {
        for time in [(min - start) / delta, (max - start) / delta] {
            if time > 0.0 && time < 1.0 {
                times[count] = time;
                count += 1;
            }
        }
    }
    times[..count].sort_unstable_by(f64::total_cmp);
    let least_within = |piece: &[f64]| -> f64 {
        let middle = piece[0].midpoint(piece[1]);
        let mut slope = 0.0;
        let mut curvature = 0.0;
        for (start, delta, min, max) in axes() {
            let value = start + delta * middle;
            if value < min || value > max {
                slope += (start - value.clamp(min, max)) * delta;
                curvature += delta * delta;
            }
        }
        let time = if curvature > 0.0 { (-slope / curvature).clamp(piece[0], piece[1]) } else { middle };
        axes()
            .map(|(start, delta, min, max)| (start + delta * time - (start + delta * time).clamp(min, max)).powi(2))
            .sum()
    };
    times[..count].windows(2).map(least_within).fold(f64::INFINITY, f64::min)
}

/// Whether the segment comes within `radius` of `center`.
#[inline]
pub fn touches_ball(from: &[f64], to: &[f64], center: &[f64], radius: f64) -> bool {
    let axes = || from.iter().zip(to).zip(center).map(|((from, to), center)| (to - from, center - from));
    let mut along = 0.0;
    let mut length = 0.0;
    for (delta, offset) in axes() {
        along += delta * offset;
        length += delta * delta;
    }
    let time: f64 = if length > 0.0 { f64::clamp(along / length, 0.0, 1.0) } else { 0.0 };
    axes().map(|(delta, offset)| (offset - delta * time).powi(2)).sum::<f64>() <= radius * radius
}
