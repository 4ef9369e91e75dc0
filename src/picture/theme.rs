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
    };

    pub fn is_dark(&self) -> bool {
        self.paper.0[1] < self.ink.0[1]
    }

    pub fn tree(&self, tree: Tree) -> Color {
        self.trees[tree as usize]
    }
}
