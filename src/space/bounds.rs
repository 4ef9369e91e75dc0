//! Axis-aligned boxes of any dimension.

use serde::{Deserialize, Serialize};

use super::maths::larger;

/// A closed box: its faces belong to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `min` and `max`")]
pub struct Bounds {
    pub min: Vec<f64>,
    pub max: Vec<f64>,
}

impl Bounds {
    pub fn unit(dimension: usize) -> Self {
        Self { min: vec![0.0; dimension], max: vec![1.0; dimension] }
    }

    /// The smallest box that holds `points`.
    pub fn around<P: AsRef<[f64]>>(dimension: usize, points: impl IntoIterator<Item = P>) -> Self {
        let mut bounds = Self { min: vec![f64::INFINITY; dimension], max: vec![f64::NEG_INFINITY; dimension] };
        for point in points {
            bounds.include(point.as_ref());
        }
        bounds
    }

    pub fn include(&mut self, point: &[f64]) {
        for ((min, max), &value) in self.min.iter_mut().zip(&mut self.max).zip(point) {
            *min = min.min(value);
            *max = max.max(value);
        }
    }

    pub fn grown(mut self, margin: f64) -> Self {
        for min in &mut self.min {
            *min -= margin;
        }
        for max in &mut self.max {
            *max += margin;
        }
        self
    }

    pub fn dimension(&self) -> usize {
        self.min.len()
    }

    /// `(min, max)` along each axis.
    pub fn spans(&self) -> impl Iterator<Item = (f64, f64)> {
        self.min.iter().copied().zip(self.max.iter().copied())
    }

    pub fn longest_side(&self) -> f64 {
        self.spans().map(|(min, max)| max - min).fold(0.0, f64::max)
    }

    pub fn center(&self) -> Vec<f64> {
        self.spans().map(|(min, max)| min.midpoint(max)).collect()
    }

    #[inline(always)]
    pub fn contains(&self, point: &[f64]) -> bool {
        let mut holds = true;
        for ((value, min), max) in point.iter().zip(&self.min).zip(&self.max) {
            holds &= (min <= value) & (value <= max);
        }
        holds
    }

    #[inline(always)]
    pub fn squared_distance(&self, point: &[f64]) -> f64 {
        let mut sum = 0.0;
        for ((&value, &min), &max) in point.iter().zip(&self.min).zip(&self.max) {
            sum += larger(larger(min - value, value - max), 0.0).powi(2);
        }
        sum
    }
}
