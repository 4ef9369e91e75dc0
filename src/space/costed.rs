//! Another space, with a cost for its distance: its axes have weights, and each position a cost per unit of length.

use std::sync::Arc;

use super::{Bounds, Leg, Maths, Random, Space, Steering, distance};

/// The cost of a unit of length, as a function of position.
pub trait CostField: Send + Sync + std::fmt::Debug {
    /// Its mean along the straight line between two positions, which may be the same.
    fn mean_rate(&self, from: &[f64], to: &[f64]) -> f64;

    /// Its mean along a leg of a car's curve.
    fn mean_rate_along(&self, leg: &Leg) -> f64;

    /// Its least and its greatest value.
    fn rates(&self) -> [f64; 2];

    /// A box outside which it is 1. `None` if there is no such box.
    fn support(&self) -> Option<Bounds>;

    /// The rate that a local radius allows an edge between two positions: that of its dearer end, or of a dear strip
    /// on its way that is too thin to be crossed by way of samples in it.
    fn allowed_rate(&self, from: &[f64], to: &[f64]) -> f64;
}

/// A field that covers less than this share of the bounds leaves most distances quick to find.
const SMALL_FIELD: f64 = 0.25;

#[derive(Clone, Debug)]
pub struct Costed<S> {
    inner: S,
    /// `inner` with each axis stretched by its weight, in which a ball has the measure of a ball here.
    stretched: S,
    weights: Vec<f64>,
    field: Option<Arc<dyn CostField>>,
    least_field_rate: f64,
    greatest_field_rate: f64,
    /// The field's support, as the least and the greatest value along each axis.
    support: Vec<(f64, f64)>,
    is_field_small: bool,
    /// Whether a motion is a straight line between two states, and its length the Euclidean one.
    is_euclidean: bool,
    has_local_radius: bool,
}

impl<S: Space> Costed<S> {
    /// `make` gives the inner space with its positions in some bounds. `weights` has one for each axis of those.
    pub fn new(
        bounds: &Bounds,
        make: impl Fn(Bounds) -> S,
        weights: Vec<f64>,
        field: Option<Arc<dyn CostField>>,
    ) -> Self {
        let stretch = |corner: &[f64]| corner.iter().zip(&weights).map(|(value, weight)| value * weight).collect();
        let [least_field_rate, greatest_field_rate] = field.as_ref().map_or([1.0; 2], |field| field.rates());
        let support: Vec<(f64, f64)> = match field.as_ref().and_then(|field| field.support()) {
            Some(support) => support.spans().collect(),
            None => vec![(f64::NEG_INFINITY, f64::INFINITY); weights.len()],
        };
        let share = |(&(low, high), (min, max)): (&(f64, f64), (f64, f64))| {
            (high.min(max) - low.max(min)).max(0.0) / (max - min)
        };
        let inner = make(bounds.clone());
        let is_unweighted = weights.iter().all(|&weight| weight == 1.0);
        Self {
            is_field_small: support.iter().zip(bounds.spans()).map(share).product::<f64>() < SMALL_FIELD,
            is_euclidean: is_unweighted && inner.has_straight_distance() && inner.wrapping_axes() == 0,
            has_local_radius: false,
            support,
            inner,
            stretched: make(Bounds { min: stretch(&bounds.min), max: stretch(&bounds.max) }),
            weights,
            field,
            least_field_rate,
            greatest_field_rate,
        }
    }

    /// Gives it a [local radius](Space::has_local_radius), if any ground costs more than 1.
    pub fn with_local_radius(self) -> Self {
        Self { has_local_radius: self.greatest_field_rate > 1.0, ..self }
    }

    #[inline(always)]
    fn length(&self, from: &[f64], to: &[f64]) -> f64 {
        if self.is_euclidean { distance(from, to) } else { self.inner.weighted_distance(from, to, &self.weights) }
    }

    /// Whether the straight line between two positions may enter the field's support.
    #[inline(always)]
    fn may_meet_field(&self, from: &[f64], to: &[f64]) -> bool {
        let overlaps =
            |(&(min, max), (a, b)): (&(f64, f64), (&f64, &f64))| (*a <= max || *b <= max) && (*a >= min || *b >= min);
        self.support.iter().zip(from.iter().zip(to)).all(overlaps)
    }

    /// [`Space::measure_within`] for any edge.
    fn measure_in_field(&self, from: &[f64], to: &[f64], limit: f64) -> (f64, f64) {
        let longest = limit / self.least_field_rate * (1.0 + 1e-9);
        let length = match self.steering() {
            Some(steering) => steering.length_within(from, to, longest),
            None => self.length(from, to),
        };
        if length > longest {
            return (f64::INFINITY, f64::INFINITY);
        }
        let cost = self.distance(from, to);
        let Some(field) = self.field.as_ref().filter(|_| self.has_local_radius && cost > length) else {
            return (cost, cost);
        };
        let axes = self.weights.len();
        (cost, length.max(cost / field.allowed_rate(&from[..axes], &to[..axes]).max(1.0)))
    }

    /// The line integral along one straight piece. A rigid body pays for its turn too at the rate under its origin.
    fn piece_cost(&self, field: &dyn CostField, from: &[f64], to: &[f64]) -> f64 {
        if !self.may_meet_field(from, to) {
            return self.length(from, to);
        }
        let start = &from[..self.weights.len()];
        let end = &to[..self.weights.len()];
        // One order for both directions, so that rounding cannot tell them apart.
        let rate = if start <= end { field.mean_rate(start, end) } else { field.mean_rate(end, start) };
        self.length(from, to) * rate
    }
}

impl<S: Space> Space for Costed<S> {
    fn state_len(&self) -> usize {
        self.inner.state_len()
    }

    fn dimension(&self) -> usize {
        self.inner.dimension()
    }

    fn random_numbers_per_state(&self) -> usize {
        self.inner.random_numbers_per_state()
    }

    fn maths(&self) -> Maths {
        self.inner.maths()
    }

    fn is_symmetric(&self) -> bool {
        self.inner.is_symmetric()
    }

    fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        let Some(field) = &self.field else { return self.length(from, to) };
        if let Some(steering) = self.inner.steering() {
            let (from, to) = if steering.is_retraced(from, to) { (to, from) } else { (from, to) };
            let curve = steering.curve(from, to);
            return curve.legs().iter().fold(0.0, |cost, leg| cost + leg.length.abs() * field.mean_rate_along(leg));
        }
        let mut cost = 0.0;
        self.inner.for_each_piece(from, to, |start, end| cost += self.piece_cost(field.as_ref(), start, end));
        cost
    }

    fn distance_within(&self, from: &[f64], to: &[f64], limit: f64) -> f64 {
        let longest = limit / self.least_field_rate * (1.0 + 1e-9);
        let is_too_long = |steering: Steering| steering.length_within(from, to, longest) > longest;
        if self.steering().is_some_and(is_too_long) { f64::INFINITY } else { self.distance(from, to) }
    }

    #[inline]
    fn measure_within(&self, from: &[f64], to: &[f64], limit: f64) -> (f64, f64) {
        if self.is_euclidean && !self.may_meet_field(from, to) {
            let length = distance(from, to);
            return (length, length);
        }
        self.measure_in_field(from, to, limit)
    }

    fn has_local_radius(&self) -> bool {
        self.has_local_radius
    }

    fn radius_rate(&self) -> f64 {
        if self.has_local_radius { 1.0 } else { self.greatest_field_rate }
    }

    fn quick_lower_bound(&self, from: &[f64], to: &[f64]) -> f64 {
        match self.steering() {
            Some(steering) => steering.quick_lower_bound(from, to) * self.least_field_rate,
            None => self.least_cost(from, to),
        }
    }

    fn has_slow_distance(&self) -> bool {
        (self.field.is_some() && !self.is_field_small) || self.inner.has_slow_distance()
    }

    fn steering(&self) -> Option<Steering> {
        self.inner.steering()
    }

    /// The length alone, with both sets of weights.
    fn weighted_distance(&self, from: &[f64], to: &[f64], weights: &[f64]) -> f64 {
        let both: Vec<f64> = self.weights.iter().zip(weights).map(|(own, other)| own * other).collect();
        self.inner.weighted_distance(from, to, &both)
    }

    fn least_cost(&self, from: &[f64], to: &[f64]) -> f64 {
        self.length(from, to) * self.least_field_rate
    }

    fn interpolate(&self, from: &[f64], to: &[f64], t: f64, state: &mut [f64]) {
        self.inner.interpolate(from, to, t, state);
    }

    fn straight_pieces(&self, from: &[f64], to: &[f64]) -> usize {
        self.inner.straight_pieces(from, to)
    }

    fn extent(&self) -> f64 {
        self.stretched.extent() * self.greatest_field_rate
    }

    fn has_cost_field(&self) -> bool {
        self.field.is_some()
    }

    fn without_cost_field(&self) -> Self {
        Self { field: None, least_field_rate: 1.0, greatest_field_rate: 1.0, has_local_radius: false, ..self.clone() }
    }

    fn state_from_unit(&self, unit: &mut impl FnMut() -> f64, state: &mut [f64]) {
        self.inner.state_from_unit(unit, state);
    }

    fn draw_near(&self, random: &mut Random, center: &[f64], reach: f64, state: &mut [f64]) {
        self.inner.draw_near(random, center, reach / self.least_field_rate, state);
        for (axis, (min, max)) in self.positions().spans().enumerate() {
            let reach = reach / self.least_rate(axis);
            state[axis] = random.between(min.max(center[axis] - reach), max.min(center[axis] + reach));
        }
    }

    /// Even where the cost rate is greatest, a ball of this separation holds the fraction.
    fn radius_holding(&self, fraction: f64) -> f64 {
        self.stretched.radius_holding(fraction) * self.radius_rate()
    }

    fn distance_to_region(&self, state: &[f64], region: &Bounds) -> f64 {
        // The last factor leaves room for the rounding of a sum that is made in another order.
        let least = (0..self.weights.len()).map(|axis| self.least_rate(axis)).fold(f64::INFINITY, f64::min);
        self.inner.distance_to_region(state, region) * least * (1.0 - 1e-9)
    }

    fn positions(&self) -> &Bounds {
        self.inner.positions()
    }

    fn least_rate(&self, axis: usize) -> f64 {
        self.inner.least_rate(axis) * self.weights[axis] * self.least_field_rate
    }

    fn wrapping_axes(&self) -> u16 {
        self.inner.wrapping_axes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::testing::{ToySpace, Trait};

    /// A unit of length costs 1 + y.
    #[derive(Debug)]
    struct Slope;

    impl CostField for Slope {
        fn mean_rate(&self, from: &[f64], to: &[f64]) -> f64 {
            1.0 + from[1].midpoint(to[1])
        }

        fn mean_rate_along(&self, _: &Leg) -> f64 {
            unreachable!("the toy space is no car")
        }

        fn rates(&self) -> [f64; 2] {
            [1.0, 2.0]
        }

        fn support(&self) -> Option<Bounds> {
            None
        }

        fn allowed_rate(&self, from: &[f64], to: &[f64]) -> f64 {
            1.0 + from[1].max(to[1])
        }
    }

    #[test]
    fn cost_follows_the_inner_spaces_motion_and_metric() {
        let bends = |_| ToySpace::new(2, Trait::Bends);
        let space = Costed::new(&Bounds::unit(2), bends, vec![2.0, 1.0], Some(Arc::new(Slope)));
        // There along y = 0 and back along y = 1, at twice the length; each way, 1.5 along the second axis.
        assert_eq!(space.distance(&[0.0, 0.0], &[1.0, 1.0]), 2.0 + 1.5);
        assert_eq!(space.distance(&[1.0, 1.0], &[0.0, 0.0]), 4.0 + 1.5);
        assert_eq!(space.least_cost(&[0.0, 0.0], &[1.0, 1.0]), 3.0);
    }
}
