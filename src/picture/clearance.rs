//! What a label or a scale bar would hide, so that each can be put where it hides least.

use super::front::ROOT_RADIUS;
use super::{Label, Layer, Picture, Point, Rect, Segment, ViewKind};
use crate::world::grid::{Grid, OCCUPIED};

/// The most points along a side of a plate at which a map is read.
const MAX_PROBES: f32 = 96.0;

pub(super) fn is_crossed(plate: Rect, lines: &[Segment]) -> bool {
    lines.iter().any(|segment| segment.halves().iter().any(|half| plate.cut(half.from, half.to).is_some()))
}

impl Picture<'_> {
    /// The run's last path and a car's root arrows. No step alters them, so what keeps clear of them stays still.
    pub(super) fn lines_to_keep_clear(&self) -> Vec<Segment> {
        let solved =
            self.snapshot.and_then(|snapshot| Some((&snapshot.history.space, snapshot.history.solution.as_ref()?)));
        let mut lines = solved.map(|(space, solution)| self.path_segments(space, &solution.path)).unwrap_or_default();
        lines.extend(self.root_arrow_lines());
        lines
    }

    /// The map, if this view draws its walls.
    pub(super) fn walled_grid(&self) -> Option<&Grid> {
        let is_shown =
            self.kind() == ViewKind::Workspace && !self.transform.is_spatial() && self.shows(Layer::Obstacles);
        self.geometry.scene.map.as_ref().filter(|_| is_shown).map(|map| &*map.grid)
    }

    /// Whether a plate would hide some of a map's walls or of its edge, and so make a door where there is none.
    pub fn covers_wall(&self, plate: Rect) -> bool {
        let Some(grid) = self.walled_grid() else { return false };
        let bounds = self.bounds_rect();
        let [origin, across, ..] = self.map_corners(grid);
        let cell = origin.distance(across) / grid.width as f32;
        let counts = (plate.size() / cell).ceil().clamp(Point::ONE, Point::splat(MAX_PROBES));
        let is_wall = |column: u32, row: u32| {
            let at = plate.min + plate.size() * Point::new(column as f32, row as f32) / counts;
            !bounds.contains(at) || grid.cell_at(&self.transform.unproject(at).to_array()[..2]) == Some(OCCUPIED)
        };
        (0..=counts.y as u32).any(|row| (0..=counts.x as u32).any(|column| is_wall(column, row)))
    }

    /// Whether a plate would hide a root or a label, the path, and a wall: the worst first.
    pub fn hidden_by(&self, plate: Rect, labels: &[Label]) -> [bool; 3] {
        let near = plate.grown((ROOT_RADIUS + 3.0) * self.weight);
        let covers_root = (0..2).any(|root| near.contains(self.locate(self.geometry.scene.root(root)).0));
        let covers_label = labels.iter().any(|label| plate.overlaps(Rect::centered(label.at, label.rough_size())));
        let covers_path = is_crossed(plate.grown(3.0 * self.weight), &self.lines_to_keep_clear());
        [covers_root || covers_label, covers_path, self.covers_wall(plate)]
    }
}
