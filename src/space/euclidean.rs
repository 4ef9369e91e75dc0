//! A box in R^d with straight-line distance.

use std::f64::consts::TAU;

use super::random::between;
use super::{Bounds, Maths, Random, Space, box_draws};

#[derive(Clone, Debug)]
pub struct Euclidean {
    bounds: Bounds,
    maths: Maths,
}

impl Euclidean {
    pub fn new(bounds: Bounds, maths: Maths) -> Self {
        Self { bounds, maths }
    }
}

#[inline(always)]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    let squared: f64 = match (a, b) {
        ([ax, ay], [bx, by]) => (ax - bx).powi(2) + (ay - by).powi(2),
        ([ax, ay, az], [bx, by, bz]) => (ax - bx).powi(2) + (ay - by).powi(2) + (az - bz).powi(2),
        _ => a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum(),
    };
    squared.sqrt()
}

/// ζ_d, the measure of the unit ball.
pub(super) fn unit_ball_measure(dimension: usize) -> f64 {
    match dimension {
        0 => 1.0,
        1 => 2.0,
        _ => unit_ball_measure(dimension - 2) * TAU / dimension as f64,
    }
}

impl Space for Euclidean {
    fn state_len(&self) -> usize {
        self.bounds.dimension()
    }

    fn maths(&self) -> Maths {
        self.maths
    }

    fn dimension(&self) -> usize {
        self.bounds.dimension()
    }

    #[inline(always)]
    fn is_symmetric(&self) -> bool {
        true
    }

    #[inline(always)]
    fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        distance(from, to)
    }

    #[inline]
    fn weighted_distance(&self, from: &[f64], to: &[f64], weights: &[f64]) -> f64 {
        let gaps = from.iter().zip(to).zip(weights).map(|((from, to), weight)| (from - to) * weight);
        gaps.map(|gap| gap.powi(2)).sum::<f64>().sqrt()
    }

    fn has_straight_distance(&self) -> bool {
        true
    }

    fn extent(&self) -> f64 {
        distance(&self.bounds.min, &self.bounds.max)
    }

    #[inline(always)]
    fn state_from_unit(&self, unit: &mut impl FnMut() -> f64, state: &mut [f64]) {
        let min = &self.bounds.min[..state.len()];
        let max = &self.bounds.max[..state.len()];
        for (axis, value) in state.iter_mut().enumerate() {
            *value = between(min[axis], max[axis], unit());
        }
    }

    fn draw_many(&self, random: &mut Random, states: &mut [f64]) {
        box_draws::fill(&self.bounds, random, states);
    }

    fn draw_until_near(&self, random: &mut Random, region: &Bounds, radius: f64, most: u64, state: &mut [f64]) -> u64 {
        box_draws::until_near(&self.bounds, random, (region, radius), most, state)
    }

    fn radius_holding(&self, fraction: f64) -> f64 {
        let measure: f64 = self.bounds.spans().map(|(min, max)| max - min).product();
        self.maths.powf(fraction * measure / unit_ball_measure(self.dimension()), 1.0 / self.dimension() as f64)
    }

    #[inline(always)]
    fn distance_to_region(&self, state: &[f64], region: &Bounds) -> f64 {
        region.squared_distance(state).sqrt()
    }

    #[inline]
    fn positions(&self) -> &Bounds {
        &self.bounds
    }

    fn interpolate(&self, from: &[f64], to: &[f64], t: f64, state: &mut [f64]) {
        for ((value, (from, to)), (min, max)) in state.iter_mut().zip(from.iter().zip(to)).zip(self.bounds.spans()) {
            *value = (from + (to - from) * t).clamp(min, max);
        }
    }

    fn draw_near(&self, random: &mut Random, center: &[f64], reach: f64, state: &mut [f64]) {
        for ((value, center), (min, max)) in state.iter_mut().zip(center).zip(self.bounds.spans()) {
            *value = random.between(min.max(center - reach), max.min(center + reach));
        }
    }
}
