//! One file for each format of still.

pub mod pdf;
pub mod raster;
mod svg;
mod tex_glyph;
mod tex_text;
mod tikz;

use std::path::Path;

use super::paths::Page;
use crate::error::{Error, Result};
use crate::picture::{Color, Point};
use crate::platform::files;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    Svg,
    Pdf,
    #[default]
    Png,
    Tikz,
    Gif,
    Mp4,
    /// PNG files, named by a pattern such as `%04d.png`.
    Frames,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        Ok(match files::extension(path).as_str() {
            "svg" => Self::Svg,
            "pdf" => Self::Pdf,
            "png" if super::clip::frame_path(path, 0).is_some() => Self::Frames,
            "png" => Self::Png,
            "tex" | "tikz" => Self::Tikz,
            "gif" => Self::Gif,
            "mp4" => Self::Mp4,
            _ => return Err(Error::new("the name must end in .svg, .pdf, .png, .tex, .gif or .mp4")),
        })
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Png | Self::Frames => "png",
            Self::Tikz => "tex",
            Self::Gif => "gif",
            Self::Mp4 => "mp4",
        }
    }

    pub fn file_name(self, scene_name: &str) -> String {
        format!(
            "{}{}.{}",
            crate::words::file_stem(scene_name),
            if self == Self::Frames { "-%04d" } else { "" },
            self.extension()
        )
    }

    pub fn is_clip(self) -> bool {
        matches!(self, Self::Gif | Self::Mp4 | Self::Frames)
    }

    pub(super) fn is_raster(self) -> bool {
        self.is_clip() || self == Self::Png
    }

    /// A still, with `run` in its metadata, and a warning if a reader of the format may fail on it.
    pub(super) fn encode(self, page: &Page, run: Option<&str>) -> Result<(Vec<u8>, Option<String>)> {
        Ok(match self {
            Self::Svg => (svg::encode(page, run).into_bytes(), None),
            Self::Tikz => {
                let (tex, warning) = tikz::encode(page, run);
                (tex.into_bytes(), warning)
            }
            Self::Pdf => (pdf::encode(std::slice::from_ref(page), run)?, None),
            _ => (raster::png(raster::draw(page)?, page, run)?, None),
        })
    }
}

/// To a hundredth of a unit, which no printer resolves, and with no trailing zeros.
fn number(value: f32) -> f32 {
    (value * 100.0).round() / 100.0 + 0.0
}

fn rgb(color: Color) -> [f32; 3] {
    [0, 1, 2].map(|channel| (f32::from(color.0[channel]) / 0.255).round() / 1000.0)
}

/// Four Bézier curves round a circle from its rightmost point, each as two control points and an end.
fn circle_curves(center: Point, radius: f32) -> [[Point; 3]; 4] {
    const KAPPA: f32 = 0.552_284_8;
    [Point::X, Point::Y, Point::NEG_X, Point::NEG_Y].map(|direction| {
        [direction + direction.perp() * KAPPA, direction.perp() + direction * KAPPA, direction.perp()]
            .map(|offset| center + offset * radius)
    })
}
