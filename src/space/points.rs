//! The quick first pass of every neighbour search: positions in single precision, 32 at a time.
//!
//! It only rules states out, with room for its own rounding. The space then measures the rest
//! exactly, so results do not depend on the processor's vector instructions.

use std::ops::Range;

use multiversion::multiversion;
use wide::f32x4;

use super::lanes::bits;
use super::maths::smaller;
use super::{BitSet, MAX_DIMENSION, SPARE_SLOTS, Slot, Space};

pub(super) const LANES: usize = 32;
pub type Mask = u32;
pub type Position = [f32; MAX_DIMENSION];

/// Coordinates lie in 0 to 1, so on sixteen axes they move a distance by less than this when rounded.
pub(super) const ROUNDING: f64 = 1e-6;

/// Scales a space's positions into the unit cube, so that no straight distance there overstates the space's own.
#[derive(Clone, Debug)]
pub struct Frame {
    /// For each axis, its lower bound and its scale.
    axes: Vec<(f64, f64)>,
    /// The first three again, with a scale of 0 for one that is not there.
    leading: [(f64, f64); 3],
    per_length: f64,
    /// The far corner of the bounds.
    pub corner: Position,
    /// The length of each axis that wraps, and infinity for the others.
    pub periods: Position,
}

/// A ball in a frame.
pub struct Probe {
    pub center: Position,
    pub radius: f32,
}

#[inline(always)]
fn scaled(value: f64, (min, scale): (f64, f64)) -> f32 {
    ((value - min) * scale) as f32
}

impl Frame {
    pub fn of(space: &impl Space) -> Self {
        let spans = || space.positions().spans().enumerate().map(|(axis, span)| (span, space.least_rate(axis)));
        let per_length = 1.0 / spans().map(|((min, max), rate)| (max - min) * rate).fold(0.0, f64::max);
        let axes: Vec<_> = spans().map(|((min, _), rate)| (min, rate * per_length)).collect();
        let leading = std::array::from_fn(|axis| axes.get(axis).copied().unwrap_or_default());
        let frame = Self { axes, leading, per_length, corner: Position::default(), periods: Position::default() };
        let corner = frame.project(&space.positions().max);
        let period = |axis: usize| if space.wrapping_axes() >> axis & 1 == 1 { corner[axis] } else { f32::INFINITY };
        Self { corner, periods: std::array::from_fn(period), ..frame }
    }

    pub fn axes(&self) -> usize {
        self.axes.len()
    }

    #[inline]
    pub fn project(&self, state: &[f64]) -> Position {
        let mut position = Position::default();
        for ((to, from), axis) in position.iter_mut().zip(state).zip(&self.axes) {
            *to = scaled(*from, *axis);
        }
        position
    }

    /// The first three coordinates, in a register: reading them back from a position just written would stall.
    #[inline(always)]
    pub fn project_leading(&self, state: &[f64]) -> f32x4 {
        let coordinate = |axis: usize| state.get(axis).map_or(0.0, |&value| scaled(value, self.leading[axis]));
        f32x4::from([coordinate(0), coordinate(1), coordinate(2), 0.0])
    }

    #[inline]
    pub fn reach(&self, radius: f64) -> f32 {
        smaller(radius * self.per_length * (1.0 + 10.0 * ROUNDING) + ROUNDING, 1e3) as f32
    }

    #[inline(always)]
    pub fn probe(&self, state: &[f64], radius: f64) -> Probe {
        Probe { center: self.project(state), radius: self.reach(radius) }
    }
}

/// Positions by slot.
#[derive(Clone, Debug)]
pub struct Points {
    pub(super) count: usize,
    /// By axis. Each runs on past the last slot, so that any slot can start a window.
    pub(super) columns: Vec<Vec<f32>>,
}

impl Points {
    /// Puts states that are laid end to end in those slots.
    pub fn new(frame: &Frame, states: &[f64], state_len: usize, slots: impl Iterator<Item = Slot> + Clone) -> Self {
        let column = |(axis, &scaling): (usize, &(f64, f64))| {
            let mut column = vec![0.0; states.len() / state_len + LANES + SPARE_SLOTS];
            column.truncate(states.len() / state_len + LANES);
            for (state, slot) in states.chunks_exact(state_len).zip(slots.clone()) {
                column[slot as usize] = scaled(state[axis], scaling);
            }
            column
        };
        Self { count: states.len() / state_len, columns: frame.axes.iter().enumerate().map(column).collect() }
    }

    pub fn get(&self, slot: usize) -> Position {
        std::array::from_fn(|axis| self.columns.get(axis).map_or(0.0, |column| column[slot]))
    }

    pub fn push(&mut self, position: &Position) {
        for (column, value) in self.columns.iter_mut().zip(position) {
            column[self.count] = *value;
            column.push(0.0);
        }
        self.count += 1;
    }

    pub fn swap_remove(&mut self, slot: usize) {
        self.count -= 1;
        for column in &mut self.columns {
            column[slot] = column[self.count];
            column.pop();
        }
    }

    /// Appends the slots of `range` that may lie in the probe and, if `among` is given, are in it.
    #[inline]
    pub fn scan(&self, probe: &Probe, range: Range<usize>, among: Option<&BitSet>, found: &mut Vec<Slot>) {
        scan(self, probe, range, among, found);
    }

    /// As [`Self::scan`] of every slot, but measuring the shorter way round each axis that has a finite period.
    pub fn scan_wrapped(&self, probe: &Probe, periods: &Position, among: Option<&BitSet>, found: &mut Vec<Slot>) {
        scan_wrapped(self, probe, periods, among, found);
    }

    /// A slot of `range` that is nearest to `center`, but for rounding.
    pub fn nearest(&self, center: &Position, range: Range<usize>) -> Option<Slot> {
        (!range.is_empty()).then(|| nearest(self, center, range))
    }
}

#[inline(always)]
pub(super) fn squared_gaps(columns: &[impl AsRef<[f32]>], first: usize, center: &[f32]) -> [f32; LANES] {
    let mut sums = [0.0; LANES];
    for (column, center) in columns.iter().zip(center) {
        for (sum, value) in sums.iter_mut().zip(&column.as_ref()[first..first + LANES]) {
            *sum += (value - center) * (value - center);
        }
    }
    sums
}

#[inline(always)]
pub(super) fn wrapped_squared_gaps(
    columns: &[impl AsRef<[f32]>],
    first: usize,
    center: &[f32],
    periods: &Position,
) -> [f32; LANES] {
    let mut sums = [0.0; LANES];
    for ((column, center), period) in columns.iter().zip(center).zip(periods) {
        for (sum, value) in sums.iter_mut().zip(&column.as_ref()[first..first + LANES]) {
            let direct = (value - center).abs();
            let gap = if direct < period - direct { direct } else { period - direct };
            *sum += gap * gap;
        }
    }
    sums
}

/// Some of the 32 slots from `first` on, as a bit for each.
#[derive(Clone, Copy)]
pub struct Window {
    pub first: Slot,
    pub mask: Mask,
}

/// What takes the windows that a scan finds.
pub(super) trait Sink {
    fn take(&mut self, window: Window);
}

impl Sink for Vec<Window> {
    #[inline(always)]
    fn take(&mut self, window: Window) {
        self.push(window);
    }
}

/// Hands over the slots of `range` that may be within `reach` of `center`.
#[inline(always)]
pub(super) fn read(
    columns: &[impl AsRef<[f32]>],
    (center, reach): (&[f32], f32),
    periods: Option<&Position>,
    range: Range<usize>,
    sink: &mut impl Sink,
) {
    let limit = reach * reach;
    let mut first = range.start;
    loop {
        let inside = ((1_u64 << (range.end - first).min(LANES)) - 1) as Mask;
        let gaps = match periods {
            Some(periods) => wrapped_squared_gaps(columns, first, center, periods),
            None => squared_gaps(columns, first, center),
        };
        let near =
            Mask::from(bits(|lane| gaps[lane] <= limit)) | Mask::from(bits(|lane| gaps[16 + lane] <= limit)) << 16;
        sink.take(Window { first: first as Slot, mask: near & inside });
        first += LANES;
        if first >= range.end {
            break;
        }
    }
}

/// Lists the slots of windows. Those with something in them are listed together, since a loop for each would mispredict its end.
pub(super) struct Lister<'a> {
    among: Option<&'a BitSet>,
    found: &'a mut Vec<Slot>,
    windows: [(Slot, Mask); 16],
    used: usize,
    count: u32,
}

impl Sink for Lister<'_> {
    #[inline(always)]
    fn take(&mut self, Window { first, mask }: Window) {
        let mask = mask & self.among.map_or(Mask::MAX, |set| set.window(first as usize));
        self.windows[self.used % 16] = (first, mask);
        self.used += usize::from(mask != 0);
        self.count += mask.count_ones();
        if self.used == 16 {
            self.flush();
        }
    }
}

impl<'a> Lister<'a> {
    /// It lists only the slots in `among`, if that is given.
    #[inline(always)]
    pub fn new(among: Option<&'a BitSet>, found: &'a mut Vec<Slot>) -> Self {
        Self { among, found, windows: [(0, 0); 16], used: 0, count: 0 }
    }

    /// Appends the slots that have been read to `found`. It must be called last.
    #[inline(always)]
    pub fn flush(&mut self) {
        let windows = &mut self.windows;
        let mut index = 0;
        self.found.extend((0..self.count).map(move |_| {
            let (first, mask) = &mut windows[index % 16];
            let slot = *first + mask.trailing_zeros();
            *mask &= *mask - 1;
            index += usize::from(*mask == 0);
            slot
        }));
        self.used = 0;
        self.count = 0;
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi1+bmi2+popcnt", "x86_64+avx2+bmi1+bmi2+popcnt"))]
fn scan(points: &Points, probe: &Probe, range: Range<usize>, among: Option<&BitSet>, found: &mut Vec<Slot>) {
    let mut lister = Lister::new(among, found);
    let ball = (&probe.center[..], probe.radius);
    // The commonest counts of axes get loops of their own.
    match &points.columns[..] {
        [x, y] => read(&[&x[..], &y[..]], ball, None, range, &mut lister),
        [x, y, z] => read(&[&x[..], &y[..], &z[..]], ball, None, range, &mut lister),
        columns => read(columns, ball, None, range, &mut lister),
    }
    lister.flush();
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi1+bmi2+popcnt", "x86_64+avx2+bmi1+bmi2+popcnt"))]
fn scan_wrapped(points: &Points, probe: &Probe, periods: &Position, among: Option<&BitSet>, found: &mut Vec<Slot>) {
    let mut lister = Lister::new(among, found);
    let ball = (&probe.center[..], probe.radius);
    read(&points.columns, ball, Some(periods), 0..points.count, &mut lister);
    lister.flush();
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn nearest(points: &Points, center: &Position, range: Range<usize>) -> Slot {
    // The bits of a squared gap sort as it does.
    let mut least = [u32::MAX; LANES];
    let mut slots = [0; LANES];
    let end = range.end as Slot;
    for first in range.step_by(LANES) {
        let gaps = squared_gaps(&points.columns, first, center);
        for lane in 0..LANES {
            let slot = (first + lane) as Slot;
            let gap = if slot < end { gaps[lane].to_bits() } else { u32::MAX };
            slots[lane] = if gap < least[lane] { slot } else { slots[lane] };
            least[lane] = least[lane].min(gap);
        }
    }
    (0..LANES).map(|lane| u64::from(least[lane]) << 32 | u64::from(slots[lane])).min().unwrap_or(0) as Slot
}
