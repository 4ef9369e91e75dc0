//! The corners of a map round which a shortest path can bend, and which of them can be seen from a place.

use std::ops::Range;

use parry2d::math::Vector;

use super::grid::Grid;

/// In cells, or in cells for each row. Sight is widened by this much, so that rounding hides nothing.
const SLACK: f64 = 1e-7;

/// Each is a vertex at which just one of the four cells blocks. Two cells that touch at a vertex shut it.
pub struct GridCorners<'a> {
    grid: &'a Grid,
    unknown_is_free: bool,
    /// By row and then by column: the vertex, and the way from its blocking cell to it along each axis.
    corners: Vec<([u32; 2], [i8; 2])>,
    /// For each line between two rows, and one more: the index of its first corner.
    starts: Vec<usize>,
}

impl<'a> GridCorners<'a> {
    /// `None` if there are more than `limit`.
    pub fn of(grid: &'a Grid, unknown_is_free: bool, limit: usize) -> Option<Self> {
        let mut corners = Vec::new();
        let mut starts = vec![0, 0];
        for y in 1..grid.height {
            for (own_row, other_row, up) in [(y - 1, y, 1), (y, y - 1, -1)] {
                let ends =
                    grid.blocking_runs(own_row, unknown_is_free).flat_map(|[left, right]| [(left, -1), (right, 1)]);
                for (x, across) in ends.filter(|&(x, _)| x > 0 && x < grid.width) {
                    if [x - 1, x].into_iter().all(|column| !grid.blocks([column, other_row], unknown_is_free)) {
                        corners.push(([x as u32, y as u32], [across, up]));
                    }
                }
            }
            if corners.len() > limit {
                return None;
            }
            corners[starts[y]..].sort_unstable();
            starts.push(corners.len());
        }
        starts.push(corners.len());
        Some(Self { grid, unknown_is_free, corners, starts })
    }

    pub fn cell_side(&self) -> f64 {
        self.grid.resolution()
    }

    /// In the scene: where each is, and the unit vector that points away from its cell.
    pub fn placed(&self) -> impl Iterator<Item = [Vector; 2]> {
        let rotation = crate::space::maths::direction(self.grid.yaw());
        self.corners.iter().map(move |&(vertex, away)| {
            let away = Vector::from(away.map(f64::from)).normalize();
            [self.grid.to_scene(vertex.map(f64::from)).into(), rotation.rotate(away)]
        })
    }

    /// The corners on the line `y` from `left` to `right`.
    fn between(&self, y: usize, left: f64, right: f64) -> Range<usize> {
        let line = &self.corners[self.starts[y]..self.starts[y + 1]];
        let count_before = |x: f64| self.starts[y] + line.partition_point(|(vertex, _)| f64::from(vertex[0]) < x);
        count_before(left - SLACK)..count_before(right + SLACK)
    }

    /// Adds to `found` the index of each corner that can be seen from a place on the map, and perhaps of some others.
    /// Along the place's own row it adds only the nearest on each side.
    pub fn seen_from(&self, place: Vector, found: &mut Vec<usize>) {
        let round = |value: f64| if (value - value.round()).abs() < SLACK { value.round() } else { value };
        let [x, y] = self.grid.to_cells(&place.to_array()).map(round);
        if y.fract() == 0.0 && y as usize <= self.grid.height {
            let line = y as usize;
            let own = self.between(line, x, x);
            found.extend(own.start.saturating_sub(1).max(self.starts[line])..(own.end + 1).min(self.starts[line + 1]));
        }
        self.sweep([x, y], (y as usize..self.grid.height).map(|row| (row, row + 1)), found);
        self.sweep([x, y], (0..(y.ceil() as usize).min(self.grid.height)).rev().map(|row| (row, row)), found);
    }

    /// Goes away from a place through `rows`, each of which comes with its far line, until every ray is blocked.
    fn sweep(&self, [x, y]: [f64; 2], rows: impl Iterator<Item = (usize, usize)>, found: &mut Vec<usize>) {
        let width = self.grid.width as f64;
        // The rays that are still free, as ranges of their run across for each unit of their rise.
        let mut open = vec![[f64::NEG_INFINITY, f64::INFINITY]];
        let mut next = Vec::new();
        for (row, line) in rows {
            let far = (line as f64 - y).abs();
            let near = (far - 1.0).max(1e-30);
            for [low, high] in open.drain(..) {
                let mut low = low.max(-x / far);
                let high = high.min((width - x) / far);
                let first = (x + (low * near).min(low * far) - 1.0) as usize;
                let last = ((x + (high * near).max(high * far) + 1.0) as usize).min(self.grid.width - 1);
                for (_, run) in self.grid.runs_in([[first.min(last), last], [row, row]], self.unknown_is_free) {
                    let [left, right] = run.map(|edge| edge as f64 - x);
                    let shadow = [(left / near).min(left / far) + SLACK, (right / near).max(right / far) - SLACK];
                    if low <= shadow[0].min(high) {
                        next.push([low, shadow[0].min(high)]);
                    }
                    low = low.max(shadow[1]);
                    if low > high {
                        break;
                    }
                }
                if low <= high {
                    next.push([low, high]);
                }
            }
            if next.is_empty() {
                return;
            }
            for &[low, high] in &next {
                found.extend(self.between(line, x + low * far, x + high * far));
            }
            std::mem::swap(&mut open, &mut next);
        }
    }
}
