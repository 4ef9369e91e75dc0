//! A grid on up to three axes. Samples are stored cell by cell, so a row of cells is one range of slots.

use std::ops::Range;

use super::Slot;
use super::points::{Frame, Position, Probe};

/// Cells along a row are this much shorter than the radius, which trims its range at no cost.
const ROW_DIVISIONS: f32 = 4.0;

#[derive(Clone, Debug)]
pub struct Cells {
    counts: [usize; 3],
    per_unit: [f32; 3],
    /// Each cell's first slot, and then the end of the last.
    starts: Vec<Slot>,
}

impl Cells {
    /// Suits searches of about `radius`. Also returns the slot of each position.
    pub fn sort(frame: &Frame, positions: impl ExactSizeIterator<Item = Position>, radius: f64) -> (Self, Vec<Slot>) {
        let counts_for = |side: f32| -> [usize; 3] {
            std::array::from_fn(|axis| {
                ((frame.corner[axis] / side * if axis == 0 { ROW_DIVISIONS } else { 1.0 }) as usize).max(1)
            })
        };
        let mut side = frame.reach(radius);
        while counts_for(side).into_iter().fold(1, usize::saturating_mul) > 2 * positions.len() + 8 {
            side *= 1.25;
        }
        let counts = counts_for(side);
        let per_unit =
            std::array::from_fn(|axis| if counts[axis] > 1 { counts[axis] as f32 / frame.corner[axis] } else { 0.0 });
        let mut cells = Self { counts, per_unit, starts: vec![0; counts.iter().product::<usize>() + 1] };
        let cell_of = |position: Position| {
            let [x, y, z] = [0, 1, 2].map(|axis| cells.along(axis, position[axis]));
            ((z * counts[1] + y) * counts[0] + x) as Slot
        };
        let mut slots: Vec<Slot> = positions.map(cell_of).collect();
        slots.iter().for_each(|&cell| cells.starts[cell as usize] += 1);
        (1..cells.starts.len()).for_each(|cell| cells.starts[cell] += cells.starts[cell - 1]);
        for slot in slots.iter_mut().rev() {
            let start = &mut cells.starts[*slot as usize];
            *start -= 1;
            *slot = *start;
        }
        (cells, slots)
    }

    #[inline]
    fn along(&self, axis: usize, value: f32) -> usize {
        ((value * self.per_unit[axis]) as u32 as usize).min(self.counts[axis] - 1)
    }

    /// About the share of the samples that a search reads.
    pub fn share_searched(&self) -> f64 {
        let spans = [2.0 * f64::from(ROW_DIVISIONS) + 1.0, 3.0, 3.0];
        spans.iter().zip(self.counts).map(|(span, count)| (span / count as f64).min(1.0)).product()
    }

    /// Hands over the ranges of slots that the probe can touch, a few at a time.
    #[inline]
    pub fn ranges(&self, probe: &Probe, mut take: impl FnMut(&[Range<usize>])) {
        let span = |axis: usize| [-probe.radius, probe.radius].map(|side| self.along(axis, probe.center[axis] + side));
        let ([left, right], [front, back], [bottom, top]) = (span(0), span(1), span(2));
        let (mut ranges, mut count) = ([const { 0..0 }; 9], 0);
        for z in bottom..top + 1 {
            for y in front..back + 1 {
                if count == ranges.len() {
                    take(&ranges);
                    count = 0;
                }
                let row = (z * self.counts[1] + y) * self.counts[0];
                ranges[count] = self.starts[row + left] as usize..self.starts[row + right + 1] as usize;
                count += 1;
            }
        }
        take(&ranges[..count]);
    }
}
