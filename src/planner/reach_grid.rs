//! An upper bound on the distance from any state to its k-th nearest sample, which takes no search.
//!
//! Adding samples never raises that distance, so what is found for a cell holds for the whole run.

use std::sync::OnceLock;

use crate::space::{Space, distance};

pub struct ReachGrid {
    /// For each axis, its lower bound and the side of a cell.
    axes: Vec<(f64, f64)>,
    side: usize,
    /// By cell: the bound for any state in it.
    cells: Vec<OnceLock<f64>>,
}

impl ReachGrid {
    /// `None` unless the space is a plain box of two or three dimensions.
    pub fn new(space: &impl Space) -> Option<Self> {
        let side = match space.state_len() {
            _ if !space.has_straight_distance() || space.wrapping_axes() != 0 => return None,
            2 => 64,
            3 => 16,
            _ => return None,
        };
        let axes: Vec<_> = space.positions().spans().map(|(min, max)| (min, (max - min) / side as f64)).collect();
        Some(Self { cells: vec![OnceLock::new(); usize::pow(side, axes.len() as u32)], axes, side })
    }

    /// `kth_distance` is asked about the centre of the state's cell, the first time that it is needed.
    #[inline]
    pub fn bound(&self, state: &[f64], kth_distance: impl FnOnce(&[f64]) -> f64) -> f64 {
        let index =
            |(&(min, length), value): (&(f64, f64), &f64)| (((value - min) / length) as usize).min(self.side - 1);
        let indexes = || self.axes.iter().zip(state).map(index);
        *self.cells[indexes().fold(0, |cell, index| cell * self.side + index)].get_or_init(|| {
            let point = |offset: f64| -> Vec<f64> {
                indexes().zip(&self.axes).map(|(index, (min, length))| min + (index as f64 + offset) * length).collect()
            };
            // The last factor is for rounding.
            (kth_distance(&point(0.5)) + distance(&point(0.5), &point(0.0))) * 1.001
        })
    }
}
