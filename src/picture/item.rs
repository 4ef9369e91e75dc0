//! What a picture is made of. Lengths are in points, and y runs down.

use std::sync::Arc;

use super::Segment;
use crate::world::grid::{self, Grid};

pub type Point = parry2d::glamx::Vec2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn sized(width: f32, height: f32) -> Self {
        Self { min: Point::ZERO, max: Point::new(width, height) }
    }

    pub fn centered(center: Point, size: Point) -> Self {
        Self { min: center - size / 2.0, max: center + size / 2.0 }
    }

    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = Self { min: Point::INFINITY, max: Point::NEG_INFINITY };
        points.into_iter().fold(empty, |rect, point| Self { min: rect.min.min(point), max: rect.max.max(point) })
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn center(self) -> Point {
        self.min.midpoint(self.max)
    }

    pub fn grown(self, margin: f32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn contains(self, point: Point) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    /// Its four half-planes, each as how far a point is inside it.
    pub fn sides(self) -> [impl Fn(Point) -> f32; 4] {
        [(0, 1.0, self.min.x), (1, 1.0, self.min.y), (0, -1.0, self.max.x), (1, -1.0, self.max.y)]
            .map(|(axis, sign, edge): (usize, f32, f32)| move |point: Point| sign * (point[axis] - edge))
    }

    /// The part of a line that lies inside.
    pub fn cut(self, from: Point, to: Point) -> Option<[Point; 2]> {
        let mut ends = [from, to];
        for depth in self.sides() {
            let [a, b] = ends.map(&depth);
            if a < 0.0 && b < 0.0 {
                return None;
            } else if a < 0.0 || b < 0.0 {
                ends[usize::from(b < 0.0)] = ends[0].lerp(ends[1], a / (a - b));
            }
        }
        Some(ends)
    }

    pub fn corners(self) -> [Point; 4] {
        [self.min, Point::new(self.max.x, self.min.y), self.max, Point::new(self.min.x, self.max.y)]
    }
}

/// sRGB with straight alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(pub [u8; 4]);

impl Color {
    pub const CLEAR: Self = Self([0; 4]);

    /// From `0xRRGGBB`.
    pub const fn hex(rgb: u32) -> Self {
        Self((rgb << 8 | 0xff).to_be_bytes())
    }

    pub fn with_opacity(self, opacity: f32) -> Self {
        let [red, green, blue, _] = self.0;
        Self([red, green, blue, (opacity * 255.0).round() as u8])
    }

    pub fn mix(self, other: Self, fraction: f32) -> Self {
        Self(std::array::from_fn(|i| {
            (f32::from(self.0[i]) * (1.0 - fraction) + f32::from(other.0[i]) * fraction).round() as u8
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Circle,
    Square,
    Diamond,
}

impl Form {
    /// The outline of a square or a diamond.
    pub fn corners(self, at: Point, radius: f32) -> [Point; 4] {
        let corner =
            if self == Self::Diamond { Point::X * radius * std::f32::consts::SQRT_2 } else { Point::splat(radius) };
        [at + corner, at + corner.perp(), at - corner, at - corner.perp()]
    }
}

#[derive(Clone, Debug)]
pub struct Cells(pub Arc<Grid>);

impl PartialEq for Cells {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Cells {
    /// The shade of an occupied cell.
    pub const WALL: u8 = 255;

    /// Row by row: 0 is free. Graded cells are paler than unknown ones.
    pub fn shades(&self) -> Vec<u8> {
        let shade = |&cell: &u8| match cell {
            grid::UNKNOWN => 84,
            grid::OCCUPIED => Self::WALL,
            graded => graded / 2,
        };
        self.0.cells.iter().map(shade).collect()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    /// With round ends; or, if `dash` is not 0, in square-ended dashes and gaps of that length.
    Line { from: Point, to: Point, width: f32, dash: f32, color: Color },
    /// As a line, but bent.
    Arc { arc: Segment, width: f32, dash: f32, color: Color },
    /// `radius` runs from the centre to the middle of a side, and the rim is centred on the outline.
    Mark { form: Form, at: Point, radius: f32, fill: Color, rim: Color, rim_width: f32 },
    /// `triangles` fill a concave outline; a convex one needs none.
    Fill { outline: Vec<Point>, triangles: Option<Arc<[[usize; 3]]>>, color: Color },
    /// Convex pieces that do not overlap, filled as one, so that no seam shows between them.
    Patches { outlines: Vec<Vec<Point>>, color: Color },
    /// A map, as a parallelogram: the outer corner of cell (0, 0), the end of row 0 and the end of column 0.
    /// A cell's colour lies between the two, by its shade. Occupied cells are left to `Walls`.
    Map { grid: Cells, corners: [Point; 3], colors: [Color; 2] },
    /// The occupied cells of such a map, each drawn `widening` times as wide as it is.
    Walls { grid: Cells, corners: [Point; 3], widening: f32, color: Color },
    /// Confines what follows, up to the next `Clip`.
    Clip(Option<Rect>),
}

impl Item {
    pub fn line(from: Point, to: Point, width: f32, color: Color) -> Self {
        Self::Line { from, to, width, dash: 0.0, color }
    }

    pub fn dot(at: Point, radius: f32, fill: Color) -> Self {
        Self::Mark { form: Form::Circle, at, radius, fill, rim: Color::CLEAR, rim_width: 0.0 }
    }

    pub fn convex(outline: impl Into<Vec<Point>>, color: Color) -> Self {
        Self::Fill { outline: outline.into(), triangles: None, color }
    }

    pub fn polyline(points: &[Point], width: f32, color: Color) -> impl Iterator<Item = Self> {
        points.windows(2).map(move |edge| Self::line(edge[0], edge[1], width, color))
    }

    pub fn lines(segments: &[Segment], width: f32, color: Color) -> impl Iterator<Item = Self> {
        segments.iter().map(move |segment| segment.stroke(width, 0.0, color))
    }

    pub fn closed_line(points: &[Point], width: f32, color: Color) -> impl Iterator<Item = Self> {
        points.iter().zip(points.iter().cycle().skip(1)).map(move |(&from, &to)| Self::line(from, to, width, color))
    }

    pub fn shifted(mut self, by: Point) -> Self {
        match &mut self {
            Self::Line { from, to, .. } | Self::Arc { arc: Segment { from, to, .. }, .. } => {
                *from += by;
                *to += by;
            }
            Self::Mark { at, .. } => *at += by,
            Self::Fill { outline, .. } => shift_all(outline, by),
            Self::Patches { outlines, .. } => {
                for outline in outlines {
                    shift_all(outline, by);
                }
            }
            Self::Map { corners, .. } | Self::Walls { corners, .. } => shift_all(corners, by),
            Self::Clip(rect) => *rect = rect.map(|rect| Rect { min: rect.min + by, max: rect.max + by }),
        }
        self
    }

    pub fn center(&self) -> Point {
        match self {
            Self::Line { from, to, .. } => from.midpoint(*to),
            Self::Arc { arc, .. } => arc.point(0.5),
            Self::Mark { at, .. } => *at,
            Self::Fill { outline, .. } => Rect::around(outline.iter().copied()).center(),
            Self::Patches { outlines, .. } => Rect::around(outlines.iter().flatten().copied()).center(),
            Self::Map { corners, .. } | Self::Walls { corners, .. } => corners[1].midpoint(corners[2]),
            Self::Clip(rect) => rect.map_or(Point::ZERO, Rect::center),
        }
    }
}

fn shift_all(points: &mut [Point], by: Point) {
    for point in points {
        *point += by;
    }
}

/// A word, centred on `at`.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub at: Point,
    pub text: String,
    pub subscript: &'static str,
    pub size: f32,
    pub color: Color,
    /// A label over the picture is bold and has a plate behind it. One beside an axis is neither.
    pub has_plate: bool,
}

impl Label {
    /// The directions in which a label can stand from its mark, the most readable first.
    pub const SIDES: [Point; 8] = [
        Point::NEG_Y,
        Point::Y,
        Point::X,
        Point::NEG_X,
        Point::ONE,
        Point::NEG_ONE,
        Point::new(1.0, -1.0),
        Point::new(-1.0, 1.0),
    ];

    /// The plate's size, near enough to keep labels apart.
    pub fn rough_size(&self) -> Point {
        let letters = self.text.chars().count() as f32 + 0.7 * self.subscript.len() as f32;
        Point::new(0.6 * letters + 0.5, 1.3) * self.size
    }
}
