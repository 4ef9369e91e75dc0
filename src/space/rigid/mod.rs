//! The poses of a rigid body, SE(2) and SE(3). The distance is |Δposition| + weight · angle.

mod estimate;
mod pose;

use std::f64::consts::{PI, TAU};

use parry3d::math::{Rotation, Vector};
pub(super) use pose::wrapped;
pub use pose::{Motion, PoseKind};

use super::maths::power;
use super::random::between;
use super::{Bounds, EstimateError, Estimates, Euclidean, Maths, Random, Slot, Space, distance};

#[derive(Clone, Debug)]
pub struct Rigid {
    positions: Euclidean,
    kind: PoseKind,
    /// The length that a radian counts as.
    weight: f64,
}

impl Rigid {
    /// `bounds` confine the body's origin, and have 2 or 3 dimensions.
    pub fn new(bounds: Bounds, weight: f64, maths: Maths) -> Self {
        Self { kind: PoseKind::in_dimension(bounds.dimension()), positions: Euclidean::new(bounds, maths), weight }
    }

    /// The mean, over uniform rotations, of (`radius` − weight · angle) to the power of the axes. A
    /// ball has the measure of a ball of positions whose radius, to that power, is this.
    fn mean_power(&self, radius: f64) -> f64 {
        const SLICES: u32 = 512;
        let max_angle = self.kind.largest_angle().min(radius / self.weight);
        let slice = |index: u32| {
            let angle = max_angle * (f64::from(index) + 0.5) / f64::from(SLICES);
            let density = match self.kind {
                PoseKind::Planar => 1.0 / PI,
                PoseKind::Spatial => 4.0 / PI * self.maths().sin(angle).powi(2),
            };
            density * power(radius - self.weight * angle, self.kind.axes())
        };
        (0..SLICES).map(slice).sum::<f64>() * max_angle / f64::from(SLICES)
    }

    #[inline]
    fn rotation_cost(&self, from: &[f64], to: &[f64]) -> f64 {
        self.weight * self.kind.angle(from, to, self.maths())
    }
}

fn draw_in_unit_ball(random: &mut Random) -> Vector {
    loop {
        let point = Vector::from_array(std::array::from_fn(|_| random.between(-1.0, 1.0)));
        if point.length_squared() <= 1.0 {
            return point;
        }
    }
}

impl Space for Rigid {
    fn state_len(&self) -> usize {
        self.kind.state_len()
    }

    fn dimension(&self) -> usize {
        match self.kind {
            PoseKind::Planar => 3,
            PoseKind::Spatial => 6,
        }
    }

    fn maths(&self) -> Maths {
        self.positions.maths()
    }

    #[inline]
    fn is_symmetric(&self) -> bool {
        true
    }

    #[inline]
    fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        let axes = self.kind.axes();
        distance(&from[..axes], &to[..axes]) + self.rotation_cost(from, to)
    }

    #[inline]
    fn distance_within(&self, from: &[f64], to: &[f64], limit: f64) -> f64 {
        let axes = self.kind.axes();
        let shift = distance(&from[..axes], &to[..axes]);
        if shift > limit { shift } else { shift + self.rotation_cost(from, to) }
    }

    #[inline]
    fn estimate_error(&self) -> Option<EstimateError> {
        Some(estimate::error(self.weight))
    }

    #[inline]
    fn estimate_distances(&self, center: &[f64], states: &[f64], slots: &[Slot]) -> Estimates {
        estimate::distances(self.kind, self.weight, center, states, slots)
    }

    fn weighted_distance(&self, from: &[f64], to: &[f64], weights: &[f64]) -> f64 {
        self.positions.weighted_distance(from, to, weights) + self.rotation_cost(from, to)
    }

    fn interpolate(&self, from: &[f64], to: &[f64], t: f64, state: &mut [f64]) {
        let (position, rotation) = state.split_at_mut(self.kind.axes());
        self.positions.interpolate(from, to, t, position);
        let motion = self.kind.motion(from, to, self.maths());
        match self.kind {
            PoseKind::Planar => rotation[0] = wrapped(from[2] + motion.spin.z * t),
            PoseKind::Spatial => rotation.copy_from_slice(&motion.at(t).rotation.normalize().to_array()),
        }
    }

    fn extent(&self) -> f64 {
        self.positions.extent() + self.weight * self.kind.largest_angle()
    }

    fn state_from_unit(&self, unit: &mut impl FnMut() -> f64, state: &mut [f64]) {
        let (position, rotation) = state.split_at_mut(self.kind.axes());
        self.positions.state_from_unit(unit, position);
        if self.kind == PoseKind::Planar {
            rotation[0] = between(-PI, PI, unit());
            return;
        }
        // Shoemake's method.
        let split = unit();
        for (pair, length) in rotation.chunks_mut(2).zip([(1.0 - split).sqrt(), split.sqrt()]) {
            let (sin, cos) = self.maths().sin_cos(between(0.0, TAU, unit()));
            pair.copy_from_slice(&[length * sin, length * cos]);
        }
    }

    fn draw_near(&self, random: &mut Random, center: &[f64], reach: f64, state: &mut [f64]) {
        let max_angle = reach / self.weight;
        if max_angle >= self.kind.largest_angle() {
            self.draw(random, state);
        } else if self.kind == PoseKind::Planar {
            state[2] = wrapped(center[2] + random.between(-max_angle, max_angle));
        } else {
            let turn = self.maths().rotation_by(draw_in_unit_ball(random) * 2.0 * max_angle);
            let turned = turn * Rotation::from_slice(&center[3..]);
            state[3..].copy_from_slice(&turned.normalize().to_array());
        }
        self.positions.draw_near(random, center, reach, &mut state[..self.kind.axes()]);
    }

    fn radius_holding(&self, fraction: f64) -> f64 {
        let flat = self.positions.radius_holding(fraction);
        let mut low = flat;
        let mut high = flat + self.weight * self.kind.largest_angle();
        for _ in 0..48 {
            let middle = low.midpoint(high);
            if self.mean_power(middle) < power(flat, self.kind.axes()) {
                low = middle;
            } else {
                high = middle;
            }
        }
        high
    }

    fn distance_to_region(&self, state: &[f64], region: &Bounds) -> f64 {
        self.positions.distance_to_region(&state[..self.kind.axes()], region)
    }

    /// A search by position alone, which never exceeds the distance, is exact across the wrap and the sign.
    fn positions(&self) -> &Bounds {
        self.positions.positions()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::{Direction, NeighborBound, Samples};

    fn draws(space: &Rigid, count: usize) -> Vec<Vec<f64>> {
        let mut random = Random::new(3);
        let mut state = vec![0.0; space.state_len()];
        std::iter::repeat_with(|| {
            space.draw(&mut random, &mut state);
            state.clone()
        })
        .take(count)
        .collect()
    }

    fn plain_distance(a: &[f64], b: &[f64], weight: f64) -> f64 {
        let (kind, fraction) = if a.len() == 3 { (PoseKind::Planar, 2.0) } else { (PoseKind::Spatial, 1.0) };
        let [a, b] = [a, b].map(|state| kind.pose(state));
        a.translation.distance(b.translation) + weight * fraction * a.rotation.dot(b.rotation).abs().min(1.0).acos()
    }

    #[test]
    fn neighbours_equal_brute_force_across_the_wrap_and_the_sign() {
        for (dimension, weight) in [(2, 0.05), (2, 1.0), (3, 0.05), (3, 1.0)] {
            let space = Rigid::new(Bounds::unit(dimension), weight, Maths::Portable);
            let states = draws(&space, 1500);
            let samples = Samples::new(space, states.concat());
            let mut near = Vec::new();
            for state in &states[..60] {
                samples.candidates(state, 0.7, &mut near);
                let mut ours: Vec<u32> = samples
                    .within(state, Direction::Outward, NeighborBound::radius(0.7), near.iter().copied())
                    .map(|n| n.node)
                    .collect();
                ours.sort();
                assert_eq!(
                    ours,
                    (0..1500).filter(|&n| plain_distance(state, &states[n as usize], weight) < 0.7).collect::<Vec<_>>()
                );
            }
        }
    }

    #[test]
    fn estimates_are_within_their_stated_error() {
        for (dimension, weight) in [(2, 1e-4), (2, 3.0), (3, 1e-4), (3, 1e3)] {
            let space = Rigid::new(Bounds::unit(dimension), weight, Maths::Portable);
            let error = space.estimate_error().unwrap();
            for ends in draws(&space, 300).windows(2) {
                // From a whole motion down to a billionth of it.
                let mut states = vec![ends[0].clone(); 32];
                for (halvings, state) in (0..).zip(&mut states) {
                    space.interpolate(&ends[0], &ends[1], 0.5_f64.powi(halvings), state);
                }
                let slots: Vec<Slot> = (0..32).collect();
                for (state, estimate) in states.iter().zip(space.estimate_distances(&ends[0], &states.concat(), &slots))
                {
                    let [least, most] = error.range(estimate.into());
                    assert!((least..=most).contains(&space.distance(&ends[0], state)), "{:?} {state:?}", ends[0]);
                }
            }
        }
    }

    #[test]
    fn the_k_nearest_equal_brute_force_though_many_tie() {
        for (dimension, weight) in [(2, 0.05), (3, 0.05), (3, 1.0)] {
            let space = Rigid::new(Bounds::unit(dimension), weight, Maths::Portable);
            let states: Vec<Vec<f64>> = draws(&space, 400).into_iter().cycle().take(1100).collect();
            let samples = Samples::new(space.clone(), states.concat());
            for (k, center) in (1..200).step_by(7).zip(0..) {
                let state = &states[center as usize];
                let others = (0..1100).filter(|&slot| slot != center);
                let mut all: Vec<_> = others.map(|slot| samples.neighbor(state, Direction::Outward, slot)).collect();
                let bound = samples.bound_of_nearest(state, Direction::Outward, k, Some(center), 0.05);
                assert_eq!(bound, NeighborBound::of_nearest(k, &mut all));
            }
        }
    }

    #[test]
    fn a_ball_holds_the_share_of_uniform_draws_that_its_radius_is_for() {
        for (dimension, weight) in [(2, 0.01), (2, 0.1), (3, 0.01), (3, 0.2)] {
            let space = Rigid::new(Bounds::unit(dimension), weight, Maths::Portable);
            let states = draws(&space, 100_000);
            let radius = space.radius_holding(0.04);
            let center = [&[0.5; 3][..dimension], &states[0][dimension..]].concat();
            let inside = states.iter().filter(|state| plain_distance(&center, state, weight) < radius).count();
            assert!(
                radius < 0.5 && (3800..4200).contains(&inside),
                "{dimension}D, weight {weight}: {inside} within {radius}"
            );
        }
    }

    #[test]
    fn a_motion_takes_the_shorter_way_at_a_steady_pace() {
        for dimension in [2, 3] {
            for ends in draws(&Rigid::new(Bounds::unit(dimension), 1.0, Maths::Portable), 200).windows(2) {
                let kind = PoseKind::in_dimension(dimension);
                let motion = kind.motion(&ends[0], &ends[1], Maths::Portable);
                let [from, to] = [0, 1].map(|end| kind.pose(&ends[end]).rotation);
                let whole = from.angle_between(to);
                let part = motion.at(0.25).rotation;
                assert!(
                    (from.angle_between(part) - whole / 4.0).abs() < 1e-6
                        && (part.angle_between(to) - 0.75 * whole).abs() < 1e-6
                );
            }
        }
    }
}
