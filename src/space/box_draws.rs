//! Uniform draws from a box, many at a time. They are the very draws that would be made one by one.

use multiversion::multiversion;

use super::maths::{larger, smaller};
use super::random::{between, unit_of};
use super::{Bounds, MAX_DIMENSION, Random};

/// The states whose numbers are scaled together, which fill a whole number of vectors.
const STATES_AT_ONCE: usize = 8;

/// As [`unit_of`], in steps that have vector instructions. Each is exact.
#[inline(always)]
fn unit_by_bits(word: u64) -> f64 {
    let top_52_bits = f64::from_bits(word >> 12 | 1.0_f64.to_bits()) - 1.0;
    let last_bit = f64::from_bits((word >> 11 & 1).wrapping_neg() & (f64::EPSILON / 2.0).to_bits());
    top_52_bits + last_bit
}

/// `states` are laid end to end.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
pub fn fill(bounds: &Bounds, random: &mut Random, states: &mut [f64]) {
    // A copy of its own stays in registers.
    let mut stream = random.clone();
    let (fours, rest) = states.as_chunks_mut::<4>();
    for four in fours {
        for value in four {
            *value = f64::from_bits(stream.word());
        }
    }
    for value in rest {
        *value = f64::from_bits(stream.word());
    }
    *random = stream;
    let mins = bounds.min.repeat(STATES_AT_ONCE);
    let maxes = bounds.max.repeat(STATES_AT_ONCE);
    for values in states.chunks_mut(mins.len()) {
        for ((value, &min), &max) in values.iter_mut().zip(&mins).zip(&maxes) {
            *value = between(min, max, unit_by_bits(value.to_bits()));
        }
    }
}

/// As [`Space::draw_until_near`](super::Space::draw_until_near).
#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
pub fn until_near(bounds: &Bounds, random: &mut Random, near: (&Bounds, f64), most: u64, state: &mut [f64]) -> u64 {
    // With the length known, every loop over the axes unrolls.
    match state.len() {
        2 => pass_over(bounds, random, near, most, &mut state[..2]),
        3 => pass_over(bounds, random, near, most, &mut state[..3]),
        _ => pass_over(bounds, random, near, most, state),
    }
}

#[inline(always)]
fn pass_over(
    bounds: &Bounds,
    random: &mut Random,
    (region, radius): (&Bounds, f64),
    most: u64,
    state: &mut [f64],
) -> u64 {
    let axes = state.len().min(MAX_DIMENSION);
    // By axis: the first word that can fall within the radius, and how many more can.
    let mut in_reach = [(0, 0); MAX_DIMENSION];
    for (axis, (min, max)) in bounds.spans().enumerate().take(axes) {
        let reach = radius * (1.0 + 1e-9) + 1e-9 * larger(min.abs(), max.abs());
        let word = |value: f64| (smaller((value - min) / (max - min), 1.0) * u64::MAX as f64) as u64;
        let first = word(region.min[axis] - reach);
        in_reach[axis] = (first, word(region.max[axis] + reach).saturating_sub(first));
    }
    let mut stream = random.clone();
    let mut words = [0; MAX_DIMENSION];
    let mut passed = 0;
    loop {
        let mut may_be_near = true;
        for (word, (first, more)) in words[..axes].iter_mut().zip(&in_reach) {
            *word = stream.word();
            may_be_near &= word.wrapping_sub(*first) <= *more;
        }
        if may_be_near | (passed == most) {
            for ((value, &word), (min, max)) in state.iter_mut().zip(&words).zip(bounds.spans()) {
                *value = between(min, max, unit_of(word));
            }
            if passed == most || region.squared_distance(state).sqrt() <= radius {
                break;
            }
        }
        passed += 1;
    }
    *random = stream;
    passed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::{Euclidean, Maths, Space};

    fn space(random: &mut Random, dimension: usize) -> (Bounds, Euclidean) {
        let min: Vec<f64> = random.point(dimension).iter().map(|x| 2000.0 * x - 1000.0).collect();
        let bounds = Bounds { max: min.iter().map(|min| min + random.between(0.5, 3.0)).collect(), min };
        (bounds.clone(), Euclidean::new(bounds, Maths::Portable))
    }

    #[test]
    fn many_draws_are_those_made_one_by_one() {
        let mut random = Random::new(1);
        for dimension in 2..=MAX_DIMENSION {
            let (bounds, space) = space(&mut random, dimension);
            let mut other = random.clone();
            let mut together = vec![0.0; 37 * dimension];
            let mut apart = together.clone();
            fill(&bounds, &mut random, &mut together);
            for state in apart.chunks_exact_mut(dimension) {
                space.draw(&mut other, state);
            }
            assert_eq!((together, random.unit()), (apart, other.unit()));
        }
    }

    #[test]
    fn only_draws_that_are_out_of_reach_are_passed_over() {
        let mut random = Random::new(2);
        for round in 0..400 {
            let dimension = 2 + round % 4;
            let (bounds, space) = space(&mut random, dimension);
            let mut state = vec![0.0; dimension];
            space.draw(&mut random, &mut state);
            let region = Bounds::around(dimension, [&state]).grown(random.between(0.0, 0.05));
            let radius = random.between(0.0, 0.5);
            let most = random.below(300) as u64;
            let mut other = random.clone();
            let passed = until_near(&bounds, &mut random, (&region, radius), most, &mut state);
            let mut plain = state.clone();
            let is_near = |_: &u64| {
                space.draw(&mut other, &mut plain);
                space.distance_to_region(&plain, &region) <= radius
            };
            let expected = (0..=most).find(is_near).unwrap_or(most);
            assert_eq!((passed, state, random.unit()), (expected, plain, other.unit()), "round {round}");
        }
    }
}
