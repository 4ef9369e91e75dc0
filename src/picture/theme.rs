//! The colours of a picture.

use super::Color;
use crate::keyword::keyword_enum;
use crate::planner::{Origin, Tree};

keyword_enum! {
    /// The themes, which the window and the figures share.
    pub enum ThemeName {
        /// The paper's blue, purple and green, on white
        #[default]
        Light,
        /// The same hues on near-black
        Dark,
        /// Blue and orange trees and a black path, which differ in lightness too
        #[value(alias = "color-blind", alias = "colorblind", alias = "colourblind")]
        ColourBlind,
        /// For print: the backward tree is dashed
        #[value(alias = "grayscale")]
        Greyscale,
    }
}

impl ThemeName {
    pub fn theme(self) -> &'static Theme {
        match self {
            Self::Light => &Theme::LIGHT,
            Self::Dark => &Theme::DARK,
            Self::ColourBlind => &Theme::COLOUR_BLIND,
            Self::Greyscale => &Theme::GREYSCALE,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Light => "Light",
            Self::Dark => "Dark",
            Self::ColourBlind => "CVD-safe",
            Self::Greyscale => "Grey",
        }
    }

    pub fn next(self) -> Self {
        let all = <Self as clap::ValueEnum>::value_variants();
        all[(self as usize + 1) % all.len()]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Theme {
    /// The window's panels.
    pub panel: Color,
    /// Outside the bounds.
    pub backdrop: Color,
    /// Free space. A transparent figure makes it clear.
    pub floor: Color,
    /// What keeps marks and labels apart from what is under them.
    pub paper: Color,
    pub frame: Color,
    pub ink: Color,
    pub obstacle: Color,
    pub sample: Color,
    /// By tree.
    trees: [Color; 2],
    /// Whether the backward tree is dashed and has square nodes, so that it differs by more than shade.
    pub has_patterns: bool,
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
        floor: Color::hex(0xffffff),
        paper: Color::hex(0xffffff),
        has_patterns: false,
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

    const DARK: Self = Self {
        panel: Color::hex(0x202328),
        backdrop: Color::hex(0x1a1c20),
        floor: Color::hex(0x101215),
        paper: Color::hex(0x101215),
        frame: Color::hex(0x858c97),
        ink: Color::hex(0xeceef1),
        obstacle: Color::hex(0x4b525d),
        sample: Color::hex(0x6d747f),
        trees: [Color::hex(0x4aa3ff), Color::hex(0xcd7bf2)],
        path: Color::hex(0x35dd80),
        current: Color::hex(0xffab2e),
        blocked: Color::hex(0xff6161),
        ramp: [
            Color::hex(0x5661e0),
            Color::hex(0xb04fd0),
            Color::hex(0xf0567f),
            Color::hex(0xff9a3d),
            Color::hex(0xfff06a),
        ],
        ..Self::LIGHT
    };

    /// From the palette of Okabe and Ito.
    const COLOUR_BLIND: Self = Self {
        obstacle: Color::hex(0xb0b4ba),
        trees: [Color::hex(0x0072b2), Color::hex(0xe69f00)],
        path: Color::hex(0x000000),
        current: Color::hex(0xcc79a7),
        blocked: Color::hex(0xa83c00),
        overpriced: Color::hex(0xf0e442),
        ramp: [
            Color::hex(0x00204d),
            Color::hex(0x31446b),
            Color::hex(0x666970),
            Color::hex(0xa09570),
            Color::hex(0xd9c23f),
        ],
        ..Self::LIGHT
    };

    const GREYSCALE: Self = Self {
        panel: Color::hex(0xf9f9f9),
        backdrop: Color::hex(0xededed),
        frame: Color::hex(0x555555),
        ink: Color::hex(0x000000),
        obstacle: Color::hex(0xc8c8c8),
        sample: Color::hex(0xb4b4b4),
        trees: [Color::hex(0x808080), Color::hex(0x333333)],
        has_patterns: true,
        path: Color::hex(0x000000),
        current: Color::hex(0x1a1a1a),
        blocked: Color::hex(0x000000),
        overpriced: Color::hex(0xffffff),
        ramp: [
            Color::hex(0x000000),
            Color::hex(0x303030),
            Color::hex(0x606060),
            Color::hex(0x909090),
            Color::hex(0xbcbcbc),
        ],
        ..Self::LIGHT
    };

    pub fn is_dark(&self) -> bool {
        self.paper.0[1] < self.ink.0[1]
    }

    /// A map's occupied cells. Its walls are thin, so they are darker than other obstacles.
    pub fn wall(&self) -> Color {
        self.obstacle.mix(self.ink, 0.6)
    }

    /// The colour of the obstacle at this index, and of its image. None is a tree's or the path's.
    pub fn tint(&self, index: usize) -> Color {
        const HUES: [u32; 6] = [0xd9a441, 0x4fb0b0, 0xdb8079, 0x9db04c, 0x8794b5, 0xab8463];
        const GREYS: [u32; 4] = [0xc8c8c8, 0x8c8c8c, 0xe2e2e2, 0xaaaaaa];
        let tint = Color::hex(if self.has_patterns { GREYS[index % GREYS.len()] } else { HUES[index % HUES.len()] });
        if self.is_dark() { tint.mix(self.paper, 0.35) } else { tint }
    }

    /// The colour for a fraction of the highest cost.
    pub fn cost(&self, fraction: f32) -> Color {
        let position = fraction.clamp(0.0, 0.9999) * (self.ramp.len() - 1) as f32;
        self.ramp[position as usize].mix(self.ramp[position as usize + 1], position.fract())
    }

    /// The floor where a unit of length costs more, up to 1, or less, down to -1.
    pub fn terrain(&self, depth: f32) -> Color {
        let hues = if self.has_patterns { [0xd8d8d8, 0x707070] } else { [0xf2d91f, 0x94643a] };
        let strength = if self.is_dark() { 0.38 } else { 0.5 };
        self.paper.mix(Color::hex(hues[usize::from(depth > 0.0)]), strength * depth.abs().sqrt())
    }

    /// The edge of a region that is sampled more or less densely.
    pub fn resampled(&self) -> Color {
        if self.has_patterns { self.frame } else { Color::hex(0x12a5a0) }
    }

    pub fn origin(&self, origin: Origin) -> Color {
        match origin {
            Origin::Uniform | Origin::Halton => self.sample,
            Origin::Region => self.resampled(),
            Origin::Gaussian | Origin::Bridge => self.blocked.mix(self.current, 0.45),
            Origin::Insert => self.ink,
        }
    }

    /// The colour of a plot's curve, by its place.
    pub fn series(&self, index: usize) -> Color {
        let muted = self.sample.mix(self.ink, 0.35);
        let colors = [self.trees[0], self.current, self.path, self.trees[1], self.blocked, muted];
        colors[index % colors.len()].mix(self.ink, 0.3 * (index / colors.len() % 3) as f32)
    }

    /// A tree's colour as it must be for text to be read on the paper.
    pub fn tree_ink(&self, tree: Tree) -> Color {
        self.tree(tree).mix(self.ink, 0.18)
    }

    pub fn tree(&self, tree: Tree) -> Color {
        self.trees[tree as usize]
    }
}
