//! An occupancy grid, with an exact test of a segment against its cells.

use parry2d::math::Vector;

use super::aligned::touches_box;
use crate::space::{Bounds, Leg};

/// Cell values, as in ROS. Those between these two are graded, and can be crossed.
pub const FREE: u8 = 0;
pub const OCCUPIED: u8 = 100;
pub const UNKNOWN: u8 = 255;

/// In cells. Placing the grid rounds, and without this an edge could slip between cells that share a corner.
pub(super) const ROUNDING: f64 = 1e-8;

/// The first and the last column, and the first and the last row.
pub(super) type Block = [[usize; 2]; 2];

/// Where the grid lies: the outer corner of cell (0, 0), a cell's side, and the rotation about that corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub origin: [f64; 2],
    pub resolution: f64,
    pub yaw: f64,
}

impl Placement {
    /// Cell (x, y) covers [x, x + 1] by [y, y + 1].
    pub const UNIT: Self = Self { origin: [0.0; 2], resolution: 1.0, yaw: 0.0 };
}

#[derive(PartialEq)]
pub struct Grid {
    pub width: usize,
    pub height: usize,
    /// Row by row, from row 0.
    pub cells: Vec<u8>,
    placement: Placement,
    rotation: Vector,
    /// A bit for each cell that blocks, with unknown cells blocking and then not. Rows start on a word.
    blocking: [Vec<u64>; 2],
    /// The count of set bits in each of those.
    blocked: [usize; 2],
    pub has_graded_cells: bool,
}

impl std::fmt::Debug for Grid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Grid {}x{} at {:?}", self.width, self.height, self.placement)
    }
}

impl Grid {
    /// `cells` holds one or more whole rows.
    pub fn new(width: usize, cells: Vec<u8>, placement: Placement) -> Self {
        let bits = |highest_blocking: u8| {
            let word = |cells: &[u8]| {
                cells
                    .iter()
                    .rev()
                    .fold(0, |word, cell| word << 1 | u64::from((OCCUPIED..=highest_blocking).contains(cell)))
            };
            cells.chunks(width).flat_map(|row| row.chunks(64)).map(word).collect()
        };
        let blocking: [Vec<u64>; 2] = [bits(UNKNOWN), bits(OCCUPIED)];
        let blocked = blocking.each_ref().map(|words| words.iter().map(|word| word.count_ones() as usize).sum());
        Self {
            width,
            height: cells.len() / width,
            has_graded_cells: cells.iter().any(|cell| (FREE + 1..OCCUPIED).contains(cell)),
            cells,
            placement,
            rotation: crate::space::maths::direction(placement.yaw),
            blocking,
            blocked,
        }
    }

    /// From cell coordinates to the scene's.
    pub fn to_scene(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        (Vector::from(self.placement.origin) + self.rotation.rotate(Vector::new(x, y) * self.placement.resolution))
            .into()
    }

    #[inline]
    pub(super) fn to_cells(&self, state: &[f64]) -> [f64; 2] {
        let offset = Vector::from_slice(state) - Vector::from(self.placement.origin);
        (Vector::new(self.rotation.dot(offset), self.rotation.perp_dot(offset)) / self.placement.resolution).into()
    }

    /// A cell's side.
    pub fn resolution(&self) -> f64 {
        self.placement.resolution
    }

    /// The angle from the scene's x axis to the rows.
    pub(super) fn yaw(&self) -> f64 {
        self.placement.yaw
    }

    /// The direction of the scene's x axis, in cell coordinates.
    pub(super) fn scene_x_axis(&self) -> Vector {
        Vector::new(self.rotation.x, -self.rotation.y)
    }

    pub fn is_placed_as(&self, other: &Self) -> bool {
        (self.width, self.height, self.placement) == (other.width, other.height, other.placement)
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds_of([0, 0], [self.width, self.height])
    }

    fn bounds_of(&self, min: [usize; 2], max: [usize; 2]) -> Bounds {
        let corners = [min, [max[0], min[1]], max, [min[0], max[1]]];
        // Twelve digits drop the rounding error in 604 · 0.05, which would show in messages and saved scenes.
        let round = |value: f64| format!("{value:.11e}").parse().unwrap_or(value);
        Bounds::around(2, corners.map(|corner| self.to_scene(corner.map(|value| value as f64)).map(round)))
    }

    /// The box around the cells that are not unknown, if there are any.
    pub fn known_bounds(&self) -> Option<Bounds> {
        let is_known = |cell: &u8| *cell != UNKNOWN;
        let span = |(y, row): (usize, &[u8])| {
            Some(([row.iter().position(is_known)?, y], [row.iter().rposition(is_known)? + 1, y + 1]))
        };
        let join = |a: ([usize; 2], [usize; 2]), b: ([usize; 2], [usize; 2])| {
            ([a.0[0].min(b.0[0]), a.0[1]], [a.1[0].max(b.1[0]), b.1[1]])
        };
        self.cells
            .chunks(self.width)
            .enumerate()
            .filter_map(span)
            .reduce(join)
            .map(|(min, max)| self.bounds_of(min, max))
    }

    pub fn has_unknown_cells(&self) -> bool {
        self.blocked[0] > self.blocked[1]
    }

    pub fn free_cells(&self, unknown_is_free: bool) -> usize {
        self.cells.len() - self.blocked[usize::from(unknown_is_free)]
    }

    pub fn free_area(&self, unknown_is_free: bool) -> f64 {
        self.free_cells(unknown_is_free) as f64 * self.placement.resolution.powi(2)
    }

    /// The map's edge belongs to it, as the bounds' does.
    #[inline]
    pub fn covers(&self, state: &[f64]) -> bool {
        let [x, y] = self.to_cells(state);
        (-ROUNDING..=self.width as f64 + ROUNDING).contains(&x)
            && (-ROUNDING..=self.height as f64 + ROUNDING).contains(&y)
    }

    /// `None` off the map.
    pub fn cell_at(&self, state: &[f64]) -> Option<u8> {
        let [x, y] = self.to_cells(state);
        let index = (y as usize).min(self.height - 1) * self.width + (x as usize).min(self.width - 1);
        self.covers(state).then(|| self.cells[index])
    }

    /// Gives `cut` each time at which the segment passes from one cell to the next.
    pub fn crossings(&self, from: &[f64], to: &[f64], cut: &mut impl FnMut(f64)) {
        for ((from, to), count) in self.to_cells(from).into_iter().zip(self.to_cells(to)).zip([self.width, self.height])
        {
            let lines = from.min(to).ceil() as usize..=(from.max(to) as usize).min(count);
            for line in lines {
                cut((line as f64 - from) / (to - from));
            }
        }
    }

    /// As [`Self::crossings`], for an arc. It may give other times too.
    pub fn arc_crossings(&self, arc: &Leg, cut: &mut impl FnMut(f64)) {
        let center = self.to_cells(&arc.center().to_array());
        let Some(block) = self.block_around(arc.extremes(self.yaw()), 0.0) else { return };
        for ((normal, center), [first, last]) in
            [self.rotation, self.rotation.perp()].into_iter().zip(center).zip(block)
        {
            for line in first..=last + 1 {
                arc.line_crossings(normal, (line as f64 - center) * self.resolution(), cut);
            }
        }
    }

    /// The cells within `margin` of the box round some points of the scene. `None` if that is off the map.
    pub(super) fn block_around(&self, points: impl IntoIterator<Item = Vector>, margin: f64) -> Option<Block> {
        let points = points.into_iter().map(|point| Vector::from(self.to_cells(&point.to_array())));
        let (min, max) =
            points.fold((Vector::INFINITY, Vector::NEG_INFINITY), |(min, max), point| (min.min(point), max.max(point)));
        let margin = margin / self.resolution() + ROUNDING;
        let span = |axis: usize, count: usize| {
            let span = [(min[axis] - margin) as usize, ((max[axis] + margin) as usize).min(count - 1)];
            (max[axis] + margin >= 0.0 && span[0] < count).then_some(span)
        };
        Some([span(0, self.width)?, span(1, self.height)?])
    }

    /// False for a cell that is off the map.
    pub(super) fn blocks(&self, [x, y]: [usize; 2], unknown_is_free: bool) -> bool {
        let bits = &self.blocking[usize::from(unknown_is_free)];
        x < self.width && y < self.height && bits[y * self.width.div_ceil(64) + x / 64] >> (x % 64) & 1 == 1
    }

    /// The row, and the left and right edge, of each run of blocking cells in a block.
    pub(super) fn runs_in(&self, block: Block, unknown_is_free: bool) -> impl Iterator<Item = (usize, [usize; 2])> {
        let [[first, last], [bottom, top]] = block;
        let words = self.width.div_ceil(64);
        (bottom..=top).flat_map(move |y| {
            let row = &self.blocking[usize::from(unknown_is_free)][y * words..][..words];
            let run_from = move |x: usize| {
                let left = next_bit(row, x, last, true)?;
                Some([left, next_bit(row, left, last, false).unwrap_or(last + 1)])
            };
            std::iter::successors(run_from(first), move |run| run_from(run[1])).map(move |run| (y, run))
        })
    }

    /// A box around all that can be seen from a free state, unless finding it takes more than `max_cells`.
    ///
    /// A straight line passes from cell to cell in at most two directions, so this follows every such staircase.
    pub(super) fn visible_bounds(&self, state: &[f64], unknown_is_free: bool, max_cells: usize) -> Option<Bounds> {
        /// In cells; far more than rounding can move a state.
        const MARGIN: f64 = 0.01;
        let words = self.width.div_ceil(64);
        let bits = &self.blocking[usize::from(unknown_is_free)];
        let is_free =
            |[x, y]: [usize; 2]| x < self.width && y < self.height && bits[y * words + x / 64] >> (x % 64) & 1 == 0;
        let [x, y] = self.to_cells(state);
        let first = [(x as usize).min(self.width - 1), (y as usize).min(self.height - 1)];
        let mut min = first;
        let mut max = first;
        let mut cells_left = max_cells;
        let mut next = Vec::new();
        for [across, up] in [[1, 1], [1, -1], [-1, 1], [-1, -1]] {
            // The cells so many steps away, in order along their diagonal.
            let mut front = vec![first];
            while !front.is_empty() {
                cells_left = cells_left.checked_sub(front.len())?;
                for [x, y] in front.drain(..) {
                    min = [min[0].min(x), min[1].min(y)];
                    max = [max[0].max(x), max[1].max(y)];
                    for cell in [[x.wrapping_add_signed(across), y], [x, y.wrapping_add_signed(up)]] {
                        if is_free(cell) && next.last() != Some(&cell) {
                            next.push(cell);
                        }
                    }
                }
                std::mem::swap(&mut front, &mut next);
            }
        }
        let [left, low] = min.map(|edge| edge as f64 - MARGIN);
        let [right, high] = max.map(|edge| edge as f64 + 1.0 + MARGIN);
        Some(Bounds::around(2, [[left, low], [right, low], [right, high], [left, high]].map(|at| self.to_scene(at))))
    }

    /// The left and right edge of each run of blocking cells in row `y`, from the left.
    pub(super) fn blocking_runs(&self, y: usize, unknown_is_free: bool) -> impl Iterator<Item = [usize; 2]> {
        self.runs_in([[0, self.width - 1], [y, y]], unknown_is_free).map(|(_, run)| run)
    }

    /// The column and row of a blocking cell within `radius` of the segment, whose ends are on the map.
    #[inline]
    pub fn blocking_cell(&self, from: &[f64], to: &[f64], radius: f64, unknown_is_free: bool) -> Option<[usize; 2]> {
        let from = self.to_cells(from);
        let to = self.to_cells(to);
        let margin = radius / self.placement.resolution + ROUNDING;
        let words = self.width.div_ceil(64);
        let row = |y: usize| &self.blocking[usize::from(unknown_is_free)][y * words..][..words];
        let span = |a: f64, b: f64, count: usize| {
            ((a.min(b) - margin) as usize, ((a.max(b) + margin) as usize).min(count - 1))
        };
        // On a map that is mostly blocked, this one bit settles most draws.
        let under = [(from[0] as usize).min(self.width - 1), (from[1] as usize).min(self.height - 1)];
        if row(under[1])[under[0] / 64] >> (under[0] % 64) & 1 == 1 {
            return Some(under);
        }
        let (first_row, last_row) = span(from[1], to[1], self.height);
        (first_row..=last_row).find_map(|y| {
            // The part of the segment that comes near this row, and so the columns that it can touch.
            let time = |level: f64| ((level - from[1]) / (to[1] - from[1])).clamp(0.0, 1.0);
            let times =
                if from[1] == to[1] { [0.0, 1.0] } else { [y as f64 - margin, y as f64 + 1.0 + margin].map(time) };
            let [a, b] = times.map(|time| from[0] + (to[0] - from[0]) * time);
            let (mut x, last) = span(a, b, self.width);
            while let Some(first) = next_bit(row(y), x, last, true) {
                x = next_bit(row(y), first, last, false).unwrap_or(last + 1);
                if touches_box(&from, &to, &[first as f64, y as f64], &[x as f64, y as f64 + 1.0], margin) {
                    return Some([(from[0] as usize).clamp(first, x - 1), y]);
                }
            }
            None
        })
    }
}

/// The first index from `first` to `last` whose bit is `wanted`.
#[inline]
fn next_bit(words: &[u64], first: usize, last: usize, wanted: bool) -> Option<usize> {
    let found = (first / 64..=last / 64).find_map(|index| {
        let mask = if index == first / 64 { u64::MAX << (first % 64) } else { u64::MAX };
        let bits = if wanted { words[index] } else { !words[index] } & mask;
        (bits != 0).then(|| index * 64 + bits.trailing_zeros() as usize)
    });
    found.filter(|&index| index <= last)
}
