//! A map's occupied cells. They go over the samples and the trees, which would otherwise hide a thin wall.

use super::{Cells, Item, Picture, Point};
use crate::world::grid::{Grid, OCCUPIED};

/// At weight 1, walls of smaller cells are widened to this.
const THINNEST_WALL: f32 = 1.6;
/// The share of the floor that widening may cover, so that a map of scattered cells does not turn black.
const MAX_COVERED: f32 = 0.05;

/// How many times its width a cell of this map may be drawn.
pub(super) fn max_widening(grid: &Grid) -> f32 {
    let sides_between = |apart: usize| {
        let pairs = grid.cells.iter().zip(grid.cells.iter().skip(apart));
        pairs.filter(|&(&one, &other)| (one == OCCUPIED) != (other == OCCUPIED)).count()
    };
    let sides = sides_between(1) + sides_between(grid.width);
    1.0 + 2.0 * MAX_COVERED * grid.cells.len() as f32 / sides.max(1) as f32
}

impl Picture<'_> {
    /// No step alters them.
    pub fn walls(&self, items: &mut Vec<Item>) {
        let Some(map) = self.geometry.scene.map.as_ref().filter(|_| self.walled_grid().is_some()) else { return };
        let [origin, across, _, up] = self.map_corners(&map.grid);
        let cell = origin.distance(across) / map.grid.width as f32;
        let walls = Item::Walls {
            grid: Cells(map.grid.clone()),
            corners: [origin, across, up],
            widening: (THINNEST_WALL * self.weight / cell).min(self.geometry.max_wall_widening).max(1.0),
            color: self.theme.wall(),
        };
        items.extend([Item::Clip(Some(self.bounds_rect())), walls, Item::Clip(None)]);
    }

    /// Round the map from the outer corner of cell (0, 0), along row 0 first.
    pub(super) fn map_corners(&self, grid: &Grid) -> [Point; 4] {
        let [width, height] = [grid.width, grid.height].map(|cells| cells as f64);
        [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]].map(|corner| self.locate(&grid.to_scene(corner)).0)
    }
}
