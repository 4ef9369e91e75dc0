//! The quick first pass of every neighbour search: positions in single precision, sixteen at a time.
//!
//! It only rules states out, with room for its own rounding. The space then measures the rest
//! exactly, so results do not depend on the processor's vector instructions.

use std::ops::Range;

use multiversion::multiversion;

use super::{MAX_DIMENSION, Marks, Slot, Space};

pub const LANES: usize = 16;
pub type Mask = u16;
pub type Position = [f32; MAX_DIMENSION];

/// Coordinates lie in 0 to 1, so on sixteen axes they move a distance by less than this when rounded.
const ROUNDING: f64 = 1e-6;

/// Scales a space's positions into the unit cube, so that no straight distance there overstates the space's own.
#[derive(Clone, Debug)]
pub struct Frame {
    /// For each axis, its lower bound and its scale.
    axes: Vec<(f64, f64)>,
    per_length: f64,
    /// The far corner of the bounds.
    pub corner: Position,
}

/// A ball in a frame.
pub struct Probe {
    pub center: Position,
    pub radius: f32,
}

impl Frame {
    pub fn of(space: &impl Space) -> Self {
        let spans = || space.positions().spans().enumerate().map(|(axis, span)| (span, space.least_rate(axis)));
        let per_length = 1.0 / spans().map(|((min, max), rate)| (max - min) * rate).fold(0.0, f64::max);
        let axes = spans().map(|((min, _), rate)| (min, rate * per_length)).collect();
        let frame = Self { axes, per_length, corner: Position::default() };
        Self { corner: frame.place(&space.positions().max), ..frame }
    }

    pub fn axes(&self) -> usize {
        self.axes.len()
    }

    #[inline]
    pub fn place(&self, state: &[f64]) -> Position {
        let mut position = Position::default();
        for ((placed, value), (min, scale)) in position.iter_mut().zip(state).zip(&self.axes) {
            *placed = ((value - min) * scale) as f32;
        }
        position
    }

    #[inline]
    pub fn reach(&self, radius: f64) -> f32 {
        (radius * self.per_length * (1.0 + 10.0 * ROUNDING) + ROUNDING).min(1e3) as f32
    }

    #[inline]
    pub fn probe(&self, state: &[f64], radius: f64) -> Probe {
        Probe { center: self.place(state), radius: self.reach(radius) }
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Lanes([f32; LANES]);

/// Positions by slot. Each block of sixteen is stored axis by axis.
#[derive(Clone, Debug)]
pub struct Points {
    axes: usize,
    count: usize,
    blocks: Vec<Lanes>,
}

impl Points {
    /// So many points, at the origin until they are set.
    pub fn new(axes: usize, count: usize) -> Self {
        Self { axes, count, blocks: vec![Lanes::default(); count.div_ceil(LANES) * axes] }
    }

    #[inline]
    pub fn set(&mut self, slot: usize, position: &Position) {
        for (lanes, value) in self.blocks[slot / LANES * self.axes..][..self.axes].iter_mut().zip(position) {
            lanes.0[slot % LANES] = *value;
        }
    }

    pub fn get(&self, slot: usize) -> Position {
        let block = &self.blocks[slot / LANES * self.axes..][..self.axes];
        std::array::from_fn(|axis| block.get(axis).map_or(0.0, |lanes| lanes.0[slot % LANES]))
    }

    pub fn push(&mut self, position: &Position) {
        self.count += 1;
        self.blocks.resize(self.count.div_ceil(LANES) * self.axes, Lanes::default());
        self.set(self.count - 1, position);
    }

    pub fn swap_remove(&mut self, slot: usize) {
        self.count -= 1;
        self.set(slot, &self.get(self.count));
    }

    /// Appends the slots of `ranges` that may lie in the probe and, if `among` is given, are in it.
    #[inline]
    pub fn scan(&self, probe: &Probe, ranges: &[Range<usize>], among: Option<&Marks>, found: &mut Vec<Slot>) {
        scan(self, probe, ranges, among, found);
    }

    /// A slot of `range` that is nearest to `center`, but for rounding.
    pub fn nearest(&self, center: &Position, range: Range<usize>) -> Option<Slot> {
        (!range.is_empty()).then(|| nearest(self, center, range))
    }

    /// `axes` is passed in so that the commonest counts can be constants.
    #[inline(always)]
    fn squared_gaps(&self, axes: usize, block: usize, center: &Position) -> [f32; LANES] {
        let mut sums = [0.0; LANES];
        for (lanes, center) in self.blocks[block * axes..][..axes].iter().zip(center) {
            for (sum, value) in sums.iter_mut().zip(lanes.0) {
                *sum += (value - center) * (value - center);
            }
        }
        sums
    }

    #[inline(always)]
    fn scan_on(&self, axes: usize, probe: &Probe, range: &Range<usize>, among: Option<&Marks>, found: &mut Vec<Slot>) {
        let limit = probe.radius * probe.radius;
        for block in range.start / LANES..range.end.div_ceil(LANES) {
            let mut mask = lanes_within(range, block) & among.map_or(Mask::MAX, |marks| marks.block(block));
            if mask == 0 {
                continue;
            }
            let gaps = self.squared_gaps(axes, block, &probe.center);
            mask &= (0..LANES).fold(0, |near, lane| near | Mask::from(gaps[lane] <= limit) << lane);
            while mask != 0 {
                found.push((block * LANES) as Slot + mask.trailing_zeros());
                mask &= mask - 1;
            }
        }
    }
}

#[inline(always)]
fn lanes_within(range: &Range<usize>, block: usize) -> Mask {
    let below = |end: usize| (1_u32 << end.saturating_sub(block * LANES).min(LANES)) - 1;
    (below(range.end) & !below(range.start)) as Mask
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi1+bmi2", "x86_64+avx2+bmi1+bmi2"))]
fn scan(points: &Points, probe: &Probe, ranges: &[Range<usize>], among: Option<&Marks>, found: &mut Vec<Slot>) {
    for range in ranges {
        match points.axes {
            2 => points.scan_on(2, probe, range, among, found),
            3 => points.scan_on(3, probe, range, among, found),
            axes => points.scan_on(axes, probe, range, among, found),
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn nearest(points: &Points, center: &Position, range: Range<usize>) -> Slot {
    let (mut least, mut blocks) = ([f32::INFINITY; LANES], [0; LANES]);
    for block in range.start / LANES..range.end.div_ceil(LANES) {
        let (gaps, mask) = (points.squared_gaps(points.axes, block, center), lanes_within(&range, block));
        for lane in 0..LANES {
            let is_nearer = (gaps[lane] < least[lane]) & (mask >> lane & 1 == 1);
            least[lane] = if is_nearer { gaps[lane] } else { least[lane] };
            blocks[lane] = if is_nearer { block as Slot } else { blocks[lane] };
        }
    }
    let lane = (1..LANES).fold(0, |best, lane| if least[lane] < least[best] { lane } else { best });
    blocks[lane] * LANES as Slot + lane as Slot
}
