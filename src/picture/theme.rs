//! The colours of a picture.

use super::Color;
use crate::planner::Tree;

#[derive(Clone, Debug, PartialEq)]
pub struct Theme {
    /// The window's panels.
    pub panel: Color,
    /// Outside the bounds.
    pub backdrop: Color,
    /// Free space.
    pub paper: Color,
    pub frame: Color,
    pub ink: Color,
    pub obstacle: Color,
    pub sample: Color,
    /// By tree.
    trees: [Color; 2],
    pub path: Color,
    /// z, and the edges that it has just added.
    pub current: Color,
    pub blocked: Color,
    /// Nodes that pay for laziness.
    pub overpriced: Color,
    /// From no cost to the highest.
    ramp: [Color; 5],
}

impl Theme {
    pub const LIGHT: Self = Self {
        panel: Color::hex(0xfaf9f7),
        backdrop: Color::hex(0xeeede9),
        paper: Color::hex(0xffffff),
        frame: Color::hex(0x6d727b),
        ink: Color::hex(0x1d2025),
        obstacle: Color::hex(0x8e949d),
        sample: Color::hex(0xa3a7ae),
        trees: [Color::hex(0x1f78e0), Color::hex(0xa53cc9)],
        path: Color::hex(0x0ca750),
        current: Color::hex(0xf08a00),
        blocked: Color::hex(0xdf2b2b),
        overpriced: Color::hex(0xffd21f),
        ramp: [
            Color::hex(0x1b1464),
            Color::hex(0x7a1fa2),
            Color::hex(0xcb3f77),
            Color::hex(0xf07a3c),
            Color::hex(0xe8b90c),
        ],
    };

    pub fn is_dark(&self) -> bool {
        self.paper.0[1] < self.ink.0[1]
    }

    /// A map's occupied cells. Its walls are thin, so they are darker than other obstacles.
    pub fn wall(&self) -> Color {
        self.obstacle.mix(self.ink, 0.45)
    }

    /// The colour for a share of the highest cost.
    pub fn cost(&self, share: f32) -> Color {
        let place = share.clamp(0.0, 0.9999) * (self.ramp.len() - 1) as f32;
        self.ramp[place as usize].mix(self.ramp[place as usize + 1], place.fract())
    }

    pub fn tree(&self, tree: Tree) -> Color {
        self.trees[tree as usize]
    }
}
