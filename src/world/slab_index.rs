//! Finds the obstacles near a segment, in any dimension.
//!
//! Each axis is cut into slabs, and each slab has two bit sets: the obstacles that begin in it or
//! before, and those that end in it or after. A query intersects two sets an axis. Unlike a
//! bounding-volume tree, this keeps working where boxes overlap heavily, as in the 10D cube.

use crate::space::Bounds;
use crate::space::maths::{larger, smaller};

const SLABS: usize = 128;
/// Sets are intersected this many words at a time, which the compiler turns into vector code.
const LANES: usize = 4;
const PER_BLOCK: usize = 64 * LANES;

type Block = [u64; LANES];

#[derive(Clone, Debug)]
pub struct SlabIndex {
    /// For each axis, its lower bound and its slabs per unit of length.
    axes: Vec<(f64, f64)>,
    blocks: usize,
    begun: Vec<Block>,
    unfinished: Vec<Block>,
}

impl SlabIndex {
    pub fn new(bounds: &Bounds, boxes: &[Bounds]) -> Self {
        let blocks = boxes.len().div_ceil(PER_BLOCK);
        let empty = vec![[0; LANES]; bounds.dimension() * SLABS * blocks];
        let axes = bounds.spans().map(|(min, max)| (min, SLABS as f64 / (max - min))).collect();
        let mut index = Self { axes, blocks, begun: empty.clone(), unfinished: empty };
        for (obstacle, extent) in boxes.iter().enumerate() {
            let block = obstacle / PER_BLOCK;
            let lane = obstacle / 64 % LANES;
            let bit = 1 << (obstacle % 64);
            for (axis, (min, max)) in extent.spans().take(bounds.dimension()).enumerate() {
                let [first, last] = [min, max].map(|end| index.row(axis, end) * blocks + block);
                index.begun[first][lane] |= bit;
                index.unfinished[last][lane] |= bit;
            }
        }
        let join = |a: Block, b: Block| std::array::from_fn(|lane| a[lane] | b[lane]);
        for axis in 0..bounds.dimension() {
            let rows = axis * SLABS * blocks..((axis + 1) * SLABS - 1) * blocks;
            for at in rows.clone() {
                index.begun[at + blocks] = join(index.begun[at + blocks], index.begun[at]);
            }
            for at in rows.rev() {
                index.unfinished[at] = join(index.unfinished[at], index.unfinished[at + blocks]);
            }
        }
        index
    }

    #[inline(always)]
    fn row(&self, axis: usize, value: f64) -> usize {
        let (min, slabs_per_unit) = self.axes[axis];
        let slab = smaller(larger((value - min) * slabs_per_unit, 0.0), (SLABS - 1) as f64);
        axis * SLABS + nearest_byte(slab)
    }

    /// The boxes of one block that are near the segment, as a bit for each.
    #[inline(always)]
    pub fn near(&self, block: usize, from: &[f64], to: &[f64]) -> Block {
        let mut near = [u64::MAX; LANES];
        for (axis, (&from, &to)) in from.iter().zip(to).enumerate() {
            let begun = &self.begun[self.row(axis, larger(from, to)) * self.blocks + block];
            let unfinished = &self.unfinished[self.row(axis, smaller(from, to)) * self.blocks + block];
            for lane in 0..LANES {
                near[lane] &= begun[lane] & unfinished[lane];
            }
        }
        near
    }

    /// The first box near the segment for which `test` holds.
    #[inline]
    pub fn find(&self, from: &[f64], to: &[f64], mut test: impl FnMut(usize) -> bool) -> Option<usize> {
        let from = &from[..self.axes.len()];
        (0..self.blocks).find_map(|block| {
            let first = block * PER_BLOCK;
            Some(first + first_in_set(&self.near(block, from, to), |index| test(first + index))?)
        })
    }
}

/// The nearest whole number to a value from 0 to 255, in a fraction of a cast's time. Any other value gives some byte.
#[inline(always)]
pub fn nearest_byte(value: f64) -> usize {
    /// Adding this leaves the nearest whole number in the low bits.
    const ROUNDER: f64 = (1_u64 << 52) as f64;
    usize::from((value + ROUNDER).to_bits() as u8)
}

/// The first member of a bit set for which `test` holds.
#[inline(always)]
pub fn first_in_set(set: &[u64], mut test: impl FnMut(usize) -> bool) -> Option<usize> {
    for (word, mut bits) in set.iter().copied().enumerate() {
        while bits != 0 {
            let index = word * 64 + bits.trailing_zeros() as usize;
            if test(index) {
                return Some(index);
            }
            bits &= bits - 1;
        }
    }
    None
}
