//! The legend, drawn with the picture's own marks.

use super::{Item, Picture, Point};
use crate::planner::Tree;

pub struct LegendEntry {
    /// Centred on the origin, and [`SWATCH_WIDTH`](Self::SWATCH_WIDTH) wide at weight 1.
    pub swatch: Vec<Item>,
    pub text: String,
}

impl LegendEntry {
    pub const SWATCH_WIDTH: f32 = 22.0;
}

impl Picture<'_> {
    pub fn legend(&self) -> Vec<LegendEntry> {
        let (theme, weight) = (self.theme, self.weight);
        let (stroke, end) = (2.0 * weight, Point::new(8.0 * weight, 0.0));
        let is_bidirectional = self.snapshot.is_none_or(|snapshot| snapshot.history.is_bidirectional());
        let trees = &Tree::BOTH[..1 + usize::from(is_bidirectional)];
        let mut entries = Vec::new();
        let mut add = |text: &str, swatch: Vec<Item>| entries.push(LegendEntry { swatch, text: text.into() });
        add("unvisited", vec![self.sample_mark(Point::ZERO, 1.2 * stroke, false)]);
        for &tree in trees {
            let color = theme.tree(tree);
            add(
                &format!("{tree} tree"),
                vec![Item::line(-end, end, stroke, color), Item::dot(Point::ZERO, 1.5 * stroke, color)],
            );
        }
        let spread = |place: usize| end * 1.4 * (place as f32 - (trees.len() - 1) as f32 / 2.0);
        add(
            "wavefront",
            trees.iter().enumerate().map(|(place, &tree)| self.open_mark(tree, spread(place), 0.8 * stroke)).collect(),
        );
        add(
            "z, radius",
            vec![
                self.halo(Point::ZERO, 8.0 * weight, theme.current),
                Item::dot(Point::ZERO, 3.2 * weight, theme.current),
            ],
        );
        add("just added", vec![Item::line(-end, end, 1.6 * stroke, theme.current)]);
        add("blocked", self.blocked_edge(-end * 1.2, end * 0.8, stroke).into());
        if is_bidirectional {
            add("meeting", vec![self.meeting_mark(Point::ZERO)]);
        }
        add("path", vec![Item::line(-end, end, 5.0 * weight, theme.path)]);
        entries
    }

    /// What the picture leaves out of a scene that has more axes than it can show.
    pub fn slice_note(&self) -> Option<String> {
        let dimension = self.scenery.scene.dimension();
        (dimension > 3).then(|| {
            format!(
                "Axes 1 and 2 of {dimension}. The trees are projected; the obstacles are a slice through the start."
            )
        })
    }
}
