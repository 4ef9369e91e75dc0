//! Settles most points by table alone, with no branch to mispredict, which is most of what sampling costs.
//!
//! Each axis is cut into slabs, and each slab has two bit sets: the obstacles that reach into it, and the
//! boxes that span it. A point is free if no obstacle reaches all its slabs, and blocked if a box spans them all.

use std::ops::Range;

use wide::u64x2;

use super::slab_index::{first_in_set, nearest_byte};
use crate::space::Bounds;
use crate::space::maths::smaller;

const SLABS: usize = 256;
/// A lookup reads a word for each 64, so larger scenes are left to the other indexes.
pub const MAX_OBSTACLES: usize = 256;

/// An axis's bounds, and its slabs per unit of length.
type Axis = (f64, f64, f64);
/// The obstacles that reach a slab, and the boxes that span it. A word of the one is beside a word of the other.
type Sets<const WORDS: usize> = [u64x2; WORDS];
/// By axis.
type Table<const WORDS: usize> = Vec<Row<WORDS>>;

/// By slab. It is aligned so that a lookup reads one cache line.
#[derive(Clone, Debug)]
#[repr(align(64))]
struct Row<const WORDS: usize>([Sets<WORDS>; SLABS]);

#[derive(Clone, Debug)]
pub struct PointIndex {
    axes: Vec<Axis>,
    table: AnyTable,
}

#[derive(Clone, Debug)]
enum AnyTable {
    One(Table<1>),
    Two(Table<2>),
    Four(Table<4>),
}

/// For a value within the bounds. It never falls as the value rises, so no point lands on the wrong side of a face.
#[inline(always)]
fn slab((min, _, slabs_per_unit): Axis, value: f64) -> usize {
    nearest_byte((value - min) * slabs_per_unit)
}

fn table<const WORDS: usize>(axes: &[Axis], obstacles: &[(&Bounds, Option<&Bounds>)]) -> Table<WORDS> {
    let mut table = vec![Row([[u64x2::ZERO; WORDS]; SLABS]); axes.len()];
    for (number, (&axis, Row(row))) in axes.iter().zip(&mut table).enumerate() {
        let slab = |face: &[f64]| slab(axis, face[number].clamp(axis.0, axis.1));
        for (index, (around, filled)) in obstacles.iter().enumerate() {
            // Only the ends are marked here, and the slabs between them below.
            let mut mark = |slabs: Range<usize>, bits: [u64; 2]| {
                for end in [slabs.start, slabs.end.max(slabs.start)] {
                    if let Some(sets) = row.get_mut(end) {
                        sets[index / 64] ^= u64x2::from(bits);
                    }
                }
            };
            let bit = 1 << (index % 64);
            mark(slab(&around.min)..slab(&around.max) + 1, [bit, 0]);
            if let Some(Bounds { min, max }) = filled {
                mark(slab(min) + 1..slab(max), [0, bit]);
            }
        }
        let mut before = [u64x2::ZERO; WORDS];
        for sets in row {
            for (word, ends) in before.iter_mut().zip(*sets) {
                *word ^= ends;
            }
            *sets = before;
        }
    }
    table
}

impl PointIndex {
    /// Each obstacle has a box around it, and may have one that it fills.
    pub fn new<'a>(bounds: &Bounds, obstacles: impl Iterator<Item = (&'a Bounds, Option<&'a Bounds>)>) -> Self {
        let axes: Vec<_> = bounds.spans().map(|(min, max)| (min, max, (SLABS - 1) as f64 / (max - min))).collect();
        let obstacles: Vec<_> = obstacles.collect();
        let table = match obstacles.len() {
            ..=64 => AnyTable::One(table(&axes, &obstacles)),
            65..=128 => AnyTable::Two(table(&axes, &obstacles)),
            _ => AnyTable::Four(table(&axes, &obstacles)),
        };
        Self { axes, table }
    }

    /// For points that are laid end to end. `touches` is asked about an obstacle that the table leaves in doubt.
    #[inline(always)]
    pub fn are_free(&self, points: &[f64], are_free: &mut [bool], touches: &dyn Fn(usize, &[f64]) -> bool) {
        match &self.table {
            AnyTable::One(table) => look_up_all(&self.axes, table, points, are_free, touches),
            AnyTable::Two(table) => look_up_all(&self.axes, table, points, are_free, touches),
            AnyTable::Four(table) => look_up_all(&self.axes, table, points, are_free, touches),
        }
    }
}

fn look_up_all<const WORDS: usize>(
    axes: &[Axis],
    table: &[Row<WORDS>],
    points: &[f64],
    are_free: &mut [bool],
    touches: &dyn Fn(usize, &[f64]) -> bool,
) {
    // With the length known, the loop over the axes unrolls.
    match axes.len() {
        2 => look_up(&axes[..2], &table[..2], points, are_free, touches),
        3 => look_up(&axes[..3], &table[..3], points, are_free, touches),
        count => look_up(axes, &table[..count], points, are_free, touches),
    }
}

#[inline(always)]
fn look_up<const WORDS: usize>(
    axes: &[Axis],
    table: &[Row<WORDS>],
    mut points: &[f64],
    are_free: &mut [bool],
    touches: &dyn Fn(usize, &[f64]) -> bool,
) {
    for is_free in are_free {
        let point;
        (point, points) = points.split_at(axes.len());
        let mut depth_in_bounds = 0.0;
        let mut sets = [u64x2::MAX; WORDS];
        for ((&axis, Row(row)), &value) in axes.iter().zip(table).zip(point) {
            depth_in_bounds = smaller(depth_in_bounds, smaller(value - axis.0, axis.1 - value));
            for (word, other) in sets.iter_mut().zip(row[slab(axis, value)]) {
                *word &= other;
            }
        }
        let is_inside = depth_in_bounds >= 0.0;
        let [reaching, spanning] = sets.into_iter().fold(u64x2::ZERO, |all, words| all | words).to_array();
        *is_free = is_inside & (reaching == 0);
        // One comparison, which seldom holds, for "some obstacle reaches and no box spans".
        if reaching.min(1) > spanning {
            let reaching = sets.map(|words| words.to_array()[0]);
            *is_free = is_inside && first_in_set(&reaching, |index| touches(index, point)).is_none();
        }
    }
}
