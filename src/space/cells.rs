//! A grid on up to three axes. Samples are stored cell by cell, so a row of cells is one range of slots.

use multiversion::multiversion;
use wide::f32x4;

use super::points::{self, Frame, Lister, Points, Sink, Window};
use super::{BitSet, Slot};

/// Cells along a row are this much shorter than the radius, which trims its range at no cost.
const ROW_DIVISIONS: f32 = 4.0;

#[derive(Clone, Debug)]
pub struct Cells {
    counts: [usize; 3],
    per_unit: f32x4,
    last: f32x4,
    /// Each cell's first slot, and then the end of the last.
    starts: Vec<Slot>,
}

impl Cells {
    /// Suits searches of about `radius`. Also returns the slot of each position.
    pub fn sort(frame: &Frame, positions: impl ExactSizeIterator<Item = f32x4>, radius: f64) -> (Self, Vec<Slot>) {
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
        let lanes = |value: &dyn Fn(usize) -> f32| {
            f32x4::from(std::array::from_fn(|axis| if counts.get(axis) > Some(&1) { value(axis) } else { 0.0 }))
        };
        let per_unit = lanes(&|axis| counts[axis] as f32 / frame.corner[axis]);
        let last = lanes(&|axis| (counts[axis] - 1) as f32);
        let mut cells = Self { counts, per_unit, last, starts: vec![0; counts.iter().product::<usize>() + 1] };
        let cell_of = |position: f32x4| {
            let [x, y, z] = cells.cell(position);
            ((z * counts[1] + y) * counts[0] + x) as Slot
        };
        let mut slots: Vec<Slot> = positions.map(cell_of).collect();
        for &cell in &slots {
            cells.starts[cell as usize] += 1;
        }
        for cell in 1..cells.starts.len() {
            cells.starts[cell] += cells.starts[cell - 1];
        }
        for slot in slots.iter_mut().rev() {
            let start = &mut cells.starts[*slot as usize];
            *start -= 1;
            *slot = *start;
        }
        (cells, slots)
    }

    #[inline(always)]
    fn cell(&self, position: f32x4) -> [usize; 3] {
        let [x, y, z, _] =
            (position * self.per_unit).fast_max(f32x4::ZERO).fast_min(self.last).fast_trunc_int().to_array();
        [x as usize, y as usize, z as usize]
    }

    /// About the fraction of the samples that a search reads.
    pub fn fraction_searched(&self) -> f64 {
        let spans = [2.0 * f64::from(ROW_DIVISIONS) + 1.0, 3.0, 3.0];
        spans.iter().zip(self.counts).map(|(span, count)| (span / count as f64).min(1.0)).product()
    }

    /// Appends the slots that may lie within `radius` of `center` and, if `among` is given, are in it.
    #[inline(always)]
    pub fn scan(
        &self,
        points: &Points,
        frame: &Frame,
        center: &[f64],
        radius: f64,
        among: Option<&BitSet>,
        found: &mut Vec<Slot>,
    ) {
        scan(self, points, frame, center, frame.reach(radius), among, found);
    }

    /// As [`Self::scan`] of all the slots, but it appends their windows.
    #[inline(always)]
    pub fn windows(&self, points: &Points, frame: &Frame, center: &[f64], radius: f64, found: &mut Vec<Window>) {
        windows(self, points, frame, center, frame.reach(radius), found);
    }

    #[inline(always)]
    fn read(&self, points: &Points, frame: &Frame, center: &[f64], reach: f32, sink: &mut impl Sink) {
        // The commonest counts of axes get loops of their own.
        match &points.columns[..] {
            [x, y] => {
                let leading = frame.project_leading(&center[..2]);
                self.read_rows(&[&x[..], &y[..x.len()]], leading, (leading.as_array(), reach), sink);
            }
            [x, y, z] => {
                let leading = frame.project_leading(&center[..3]);
                self.read_rows(&[&x[..], &y[..x.len()], &z[..x.len()]], leading, (leading.as_array(), reach), sink);
            }
            columns => self.read_rows(columns, frame.project_leading(center), (&frame.project(center), reach), sink),
        }
    }

    /// Reads each row of cells that a ball can touch. `leading` is the first three coordinates of its centre.
    #[inline(always)]
    fn read_rows(&self, columns: &[impl AsRef<[f32]>], leading: f32x4, ball: (&[f32], f32), sink: &mut impl Sink) {
        let [left, front, bottom] = self.cell(leading - ball.1);
        let [right, back, top] = self.cell(leading + ball.1);
        for z in bottom..top + 1 {
            for y in front..back + 1 {
                let row = (z * self.counts[1] + y) * self.counts[0];
                let slots = self.starts[row + left] as usize..self.starts[row + right + 1] as usize;
                points::read(columns, ball, None, slots, sink);
            }
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi1+bmi2+popcnt", "x86_64+avx2+bmi1+bmi2+popcnt"))]
fn scan(
    cells: &Cells,
    points: &Points,
    frame: &Frame,
    center: &[f64],
    reach: f32,
    among: Option<&BitSet>,
    found: &mut Vec<Slot>,
) {
    let mut lister = Lister::new(among, found);
    cells.read(points, frame, center, reach, &mut lister);
    lister.flush();
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi1+bmi2+popcnt", "x86_64+avx2+bmi1+bmi2+popcnt"))]
fn windows(cells: &Cells, points: &Points, frame: &Frame, center: &[f64], reach: f32, found: &mut Vec<Window>) {
    cells.read(points, frame, center, reach, found);
}
