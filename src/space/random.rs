//! The random stream behind every run.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::Maths;
use super::maths::smaller;

#[inline]
pub fn between(min: f64, max: f64, fraction: f64) -> f64 {
    smaller(min + (max - min) * fraction, max)
}

#[inline(always)]
pub(super) fn unit_of(word: u64) -> f64 {
    (word >> 11) as f64 / (1u64 << 53) as f64
}

/// Xoshiro256++ seeded through SplitMix64. Saved runs depend on this exact stream.
#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Uniform in `[0, 1)`, from the top 53 bits of one word.
    #[inline(always)]
    pub fn unit(&mut self) -> f64 {
        unit_of(self.word())
    }

    #[inline(always)]
    pub(super) fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    #[inline]
    pub fn between(&mut self, min: f64, max: f64) -> f64 {
        between(min, max, self.unit())
    }

    /// With mean 0 and standard deviation 1, by the method of Box and Muller.
    pub fn normal(&mut self, maths: Maths) -> f64 {
        (-2.0 * maths.ln(1.0 - self.unit())).sqrt() * maths.cos(std::f64::consts::TAU * self.unit())
    }

    pub fn skip(&mut self, numbers: usize) {
        for _ in 0..numbers {
            self.0.next_u64();
        }
    }

    /// Uniform among `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    /// Uniform in the unit cube.
    #[cfg(test)]
    pub fn point(&mut self, dimension: usize) -> Vec<f64> {
        (0..dimension).map(|_| self.unit()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_is_the_published_one() {
        // The first output of xoshiro256++ whose state is SplitMix64's first four words from 0.
        let first: u64 = 0x53175d61490b23df;
        assert_eq!(Random::new(0).unit(), (first >> 11) as f64 / 2f64.powi(53));
    }
}
