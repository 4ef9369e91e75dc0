//! The joint values of an arm, with straight-line distance that takes the shorter way round where a joint wraps.

use super::{Bounds, Euclidean, Maths, Random, Space};

#[derive(Clone, Debug)]
pub struct JointSpace {
    unwrapped: Euclidean,
    /// A bit for each joint whose two bounds are the same place.
    wrapping: u16,
}

impl JointSpace {
    pub fn new(bounds: Bounds, wrapping: u16, maths: Maths) -> Self {
        Self { unwrapped: Euclidean::new(bounds, maths), wrapping }
    }

    #[inline]
    fn period(&self, joint: usize) -> Option<f64> {
        (self.wrapping >> joint & 1 == 1).then(|| self.positions().max[joint] - self.positions().min[joint])
    }

    /// How far a joint moves between two values. An exact half turn does not cross the wrap, so that it is the same
    /// motion in both directions.
    #[inline]
    pub fn change(&self, joint: usize, from: f64, to: f64) -> f64 {
        let change = to - from;
        match self.period(joint) {
            Some(period) if 2.0 * change.abs() > period => change - period.copysign(change),
            _ => change,
        }
    }

    #[inline]
    fn changes(&self, from: &[f64], to: &[f64]) -> impl Iterator<Item = f64> {
        from.iter().zip(to).enumerate().map(|(joint, (&from, &to))| self.change(joint, from, to))
    }

    /// Brings a value that is less than a period outside the bounds into them.
    fn confine(&self, joint: usize, value: f64) -> f64 {
        let min = self.positions().min[joint];
        let max = self.positions().max[joint];
        let wrapped = match self.period(joint) {
            Some(period) if value > max => value - period,
            Some(period) if value < min => value + period,
            _ => value,
        };
        wrapped.clamp(min, max)
    }
}

impl Space for JointSpace {
    fn state_len(&self) -> usize {
        self.unwrapped.state_len()
    }

    fn dimension(&self) -> usize {
        self.unwrapped.dimension()
    }

    fn maths(&self) -> Maths {
        self.unwrapped.maths()
    }

    fn is_symmetric(&self) -> bool {
        true
    }

    #[inline]
    fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        if self.wrapping == 0 {
            return self.unwrapped.distance(from, to);
        }
        self.changes(from, to).map(|change| change * change).sum::<f64>().sqrt()
    }

    fn weighted_distance(&self, from: &[f64], to: &[f64], weights: &[f64]) -> f64 {
        self.changes(from, to).zip(weights).map(|(change, weight)| (change * weight).powi(2)).sum::<f64>().sqrt()
    }

    fn interpolate(&self, from: &[f64], to: &[f64], t: f64, state: &mut [f64]) {
        for (joint, change) in self.changes(from, to).enumerate() {
            state[joint] = self.confine(joint, from[joint] + change * t);
        }
    }

    fn has_straight_distance(&self) -> bool {
        true
    }

    fn extent(&self) -> f64 {
        let spans = self.positions().spans().enumerate();
        let farthest = spans.map(|(joint, (min, max))| self.period(joint).map_or(max - min, |period| period / 2.0));
        farthest.map(|gap| gap * gap).sum::<f64>().sqrt()
    }

    #[inline]
    fn state_from_unit(&self, unit: &mut impl FnMut() -> f64, state: &mut [f64]) {
        self.unwrapped.state_from_unit(unit, state);
    }

    fn draw_near(&self, random: &mut Random, center: &[f64], reach: f64, state: &mut [f64]) {
        for (joint, (min, max)) in self.positions().spans().enumerate() {
            let center = center[joint];
            state[joint] = match self.period(joint) {
                Some(period) => {
                    let reach = reach.min(period / 2.0);
                    self.confine(joint, random.between(center - reach, center + reach))
                }
                None => random.between(min.max(center - reach), max.min(center + reach)),
            };
        }
    }

    fn radius_holding(&self, fraction: f64) -> f64 {
        self.unwrapped.radius_holding(fraction)
    }

    fn distance_to_region(&self, state: &[f64], region: &Bounds) -> f64 {
        /// Room for the rounding of a change across the wrap.
        const SHRINK: f64 = 1.0 - 1e-9;
        let gap = |(joint, (min, max)): (usize, (f64, f64))| {
            let value = state[joint];
            let to_end = |end: f64| self.change(joint, value, end).abs();
            if (min..=max).contains(&value) { 0.0 } else { to_end(min).min(to_end(max)) }
        };
        region.spans().enumerate().map(gap).map(|gap| gap * gap).sum::<f64>().sqrt() * SHRINK
    }

    #[inline]
    fn positions(&self) -> &Bounds {
        self.unwrapped.positions()
    }

    #[inline]
    fn wrapping_axes(&self) -> u16 {
        self.wrapping
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;
    use crate::space::{BitSet, Costed, Direction, Neighbor, NeighborBound, Samples, Subset};

    fn space(joints: usize, wrapping: u16) -> JointSpace {
        JointSpace::new(Bounds { min: vec![-PI; joints], max: vec![PI; joints] }, wrapping, Maths::Portable)
    }

    fn draw(space: &impl Space, random: &mut Random) -> Vec<f64> {
        let mut state = vec![0.0; space.state_len()];
        space.draw(random, &mut state);
        state
    }

    #[test]
    fn a_motion_takes_the_shorter_way_and_is_the_same_in_both_directions() {
        let space = space(3, 0b011);
        let mut random = Random::new(1);
        let half_turns = [([0.0, -PI / 2.0, 0.0], [PI, PI / 2.0, PI]), ([-PI, 1.0, -PI], [0.0, 1.0 - PI, PI])];
        let pairs = (0..500).map(|_| (draw(&space, &mut random), draw(&space, &mut random)));
        for (from, to) in pairs.chain(half_turns.map(|(from, to)| (from.to_vec(), to.to_vec()))) {
            let turn = |joint: usize| [-TAU, 0.0, TAU].map(|turns| (to[joint] - from[joint] + turns).abs());
            let gaps = [turn(0).into_iter().fold(TAU, f64::min), turn(1).into_iter().fold(TAU, f64::min), turn(2)[1]];
            let length = space.distance(&from, &to);
            assert!((length - gaps.iter().map(|gap| gap * gap).sum::<f64>().sqrt()).abs() < 1e-12);
            assert_eq!(length, space.distance(&to, &from));
            let [mut there, mut back] = [[0.0; 3]; 2];
            space.interpolate(&from, &to, 0.3, &mut there);
            space.interpolate(&to, &from, 0.7, &mut back);
            assert!(space.positions().contains(&there) && space.distance(&there, &back) < 1e-12);
            assert!((space.distance(&from, &there) - 0.3 * length).abs() < 1e-12);
            assert!(space.distance_to_region(&from, &Bounds::around(3, [&to, &back.to_vec()])) <= 0.3 * length);
        }
    }

    #[test]
    fn neighbour_search_equals_brute_force() {
        const COUNT: u32 = 2500;
        let mut random = Random::new(2);
        for (joints, wrapping) in
            [(2, 0b11), (2, 0b10), (3, 0b111), (5, 0b10110), (7, 0x7f), (16, 0xffff), (16, 0xaaaa)]
        {
            let weights: Vec<f64> = (0..joints).map(|_| random.between(0.3, 3.0)).collect();
            let make = |bounds| JointSpace::new(bounds, wrapping, Maths::Portable);
            let space = Costed::new(space(joints, wrapping).positions(), make, weights, None);
            let mut states: Vec<Vec<f64>> = (0..COUNT).map(|_| draw(&space, &mut random)).collect();
            for state in states.iter_mut().step_by(9) {
                state[random.below(joints)] = [-PI, PI, 0.0][random.below(3)];
            }
            let (mut samples, mut slots) = Samples::sorted(space.clone(), &states[..800].concat(), 0.5, false);
            slots.extend((800..COUNT).map(|node| samples.add(&states[node as usize], node)));
            let mut subset = Subset::new(&samples);
            let mut even = BitSet::new(samples.count(), false);
            for &slot in slots.iter().step_by(2) {
                subset.add(&samples, slot);
                even.set(slot, true);
            }
            let plain = Samples::new(self::space(joints, wrapping), states.concat());
            for center in states.iter().take(40) {
                let neighbor = |node: u32| Neighbor::new(node, space.distance(center, &states[node as usize]));
                let mut ranked: Vec<Neighbor> = (0..COUNT).map(neighbor).collect();
                ranked.sort_by(Neighbor::order);
                let k = 1 + random.below(400);
                let bound = samples.bound_of_nearest(center, Direction::Outward, k, None, 0.1);
                let mut others: Vec<_> =
                    (1..COUNT).map(|node| plain.neighbor(center, Direction::Outward, node)).collect();
                let plain_bound = plain.bound_of_nearest(center, Direction::Outward, k, Some(0), 0.1);
                assert_eq!(plain_bound, NeighborBound::of_nearest(k, &mut others));
                let within = |found: &[u32], bound: NeighborBound| {
                    let mut near: Vec<_> =
                        samples.within(center, Direction::Outward, bound, found.iter().copied()).collect();
                    near.sort_by(Neighbor::order);
                    near
                };
                let mut found = Vec::new();
                samples.candidates(center, bound.distance, &mut found);
                assert_eq!(within(&found, bound), ranked[..k], "{joints} joints");
                let of_even: Vec<_> = ranked[..k].iter().copied().filter(|neighbor| neighbor.node % 2 == 0).collect();
                subset.candidates(&samples, center, bound.distance, &mut found);
                assert_eq!(within(&found, bound), of_even);
                samples.candidates_among(Some(&even), center, bound.distance, &mut found);
                assert_eq!(within(&found, bound), of_even);
                let query = draw(&space, &mut random);
                let nearest = slots
                    .iter()
                    .map(|&slot| samples.neighbor(&query, Direction::Outward, slot))
                    .min_by(Neighbor::order);
                assert_eq!(samples.nearest(&query, Direction::Outward, &mut found), nearest);
            }
        }
    }
}
