//! A map's occupied cells. They go over the samples and the trees, which would otherwise hide a thin wall.

use super::{Cells, Item, Layer, Picture, Point, ViewKind};
use crate::world::grid::Grid;

/// At weight 1, however small a cell is.
const THINNEST_WALL: f32 = 1.5;

impl Picture<'_> {
    /// No step alters them.
    pub fn walls(&self, items: &mut Vec<Item>) {
        let is_shown =
            self.kind() == ViewKind::Workspace && !self.transform.is_spatial() && self.shows(Layer::Obstacles);
        let Some(map) = self.geometry.scene.map.as_ref().filter(|_| is_shown) else { return };
        let [origin, across, _, up] = self.map_corners(&map.grid);
        let walls = Item::Walls {
            grid: Cells(map.grid.clone()),
            corners: [origin, across, up],
            least_width: THINNEST_WALL * self.weight,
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
