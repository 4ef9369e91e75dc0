//! A picture's items as the few things that every format can draw: paths, circles, text and clips.
//!
//! Geometry is cut to the panel here, because a close-up makes coordinates too large for TeX.

use std::collections::BTreeMap;

use super::text::Text;
use crate::picture::{Cells, Color, Form, Item, Point, Rect, Segment};

/// Of an arc. After so many, single precision can no longer tell its ends apart.
const MAX_HALVINGS: u32 = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StrokeStyle {
    pub color: Color,
    pub width: f32,
    /// As in [`Item::Line`].
    pub dash: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Outline {
    Line([Point; 2]),
    /// A Bézier curve: its start, two control points and its end.
    Cubic([Point; 4]),
    Circle(Point, f32),
    /// Closed, and filled as one, so that no seam shows between them.
    Polygons(Vec<Vec<Point>>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    Shape {
        outline: Outline,
        fill: Option<Color>,
        pen: Option<StrokeStyle>,
    },
    Text(Text),
    /// Confines what follows, up to the next `Clip`.
    Clip(Option<Rect>),
}

impl Mark {
    pub fn text(&self) -> Option<&Text> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn shifted(mut self, shift: Point) -> Self {
        match &mut self {
            Self::Shape { outline: Outline::Line(ends), .. } => {
                for end in ends {
                    *end += shift;
                }
            }
            Self::Shape { outline: Outline::Cubic(points), .. } => *points = points.map(|point| point + shift),
            Self::Shape { outline: Outline::Polygons(polygons), .. } => {
                for point in polygons.iter_mut().flatten() {
                    *point += shift;
                }
            }
            Self::Shape { outline: Outline::Circle(at, _), .. } | Self::Text(Text { at, .. }) => *at += shift,
            Self::Clip(rect) => *rect = rect.map(|rect| Rect { min: rect.min + shift, max: rect.max + shift }),
        }
        self
    }
}

/// A page, in its own units: points on paper, or else pixels.
pub struct Page {
    pub size: Point,
    pub is_on_paper: bool,
    pub pixels_per_unit: f32,
    pub marks: Vec<Mark>,
}

impl Page {
    /// A pixel is taken as 1/96 of an inch, as in CSS.
    pub fn points_per_unit(&self) -> f32 {
        if self.is_on_paper { 1.0 } else { 0.75 }
    }
}

/// Turns items into marks that are confined to one area.
pub struct Flattener<'a> {
    area: Rect,
    marks: &'a mut Vec<Mark>,
}

impl<'a> Flattener<'a> {
    pub fn new(area: Rect, marks: &'a mut Vec<Mark>) -> Self {
        marks.push(Mark::Clip(Some(area)));
        Self { area, marks }
    }

    pub fn text(&mut self, text: Text) {
        self.marks.push(Mark::Text(text));
    }

    pub fn add(&mut self, item: Item) {
        let visible = |color: Color| Some(color).filter(|color| color.0[3] > 0);
        let longest = self.area.size().max_element();
        match item {
            Item::Line { from, to, width, dash, color } => {
                let width = width.min(2.0 * longest);
                if let Some(ends) = self.area.grown(width).cut(from, to) {
                    self.shape(Outline::Line(ends), None, Some(StrokeStyle { color, width, dash }));
                }
            }
            Item::Arc { arc, width, dash, color } => {
                self.arc(arc, StrokeStyle { color, width: width.min(2.0 * longest), dash }, MAX_HALVINGS);
            }
            Item::Mark { at, radius, rim_width, .. } if !self.area.grown(1.5 * radius + rim_width).contains(at) => {}
            Item::Mark { form, at, radius, fill, rim, rim_width } => {
                let around =
                    |index: u16| at + Point::from_angle(f32::from(index) * std::f32::consts::TAU / 2048.0) * radius;
                let outline = match form {
                    Form::Circle if radius <= longest => Outline::Circle(at, radius),
                    Form::Circle => self.polygons([(0..2048).map(around).collect()]),
                    _ => Outline::Polygons(vec![form.corners(at, radius).into()]),
                };
                self.shape(
                    outline,
                    visible(fill),
                    visible(rim).map(|color| StrokeStyle { color, width: rim_width, dash: 0.0 }),
                );
            }
            Item::Fill { outline, color, .. } => self.shape(self.polygons([outline]), visible(color), None),
            Item::Patches { outlines, color } => self.shape(self.polygons(outlines), visible(color), None),
            Item::Map { grid, corners: corners @ [origin, across, up], colors } => {
                self.shape(self.polygons([vec![origin, across, across + up - origin, up]]), visible(colors[0]), None);
                for (shade, blocks) in blocks(&grid, |shade| shade > 0 && shade != Cells::WALL) {
                    let fraction = f32::from(shade) / 255.0;
                    let color = visible(colors[0])
                        .map_or(colors[1].with_opacity(fraction), |floor| floor.mix(colors[1], fraction));
                    self.shape(self.polygons(block_outlines(blocks, &grid, corners, 1.0)), Some(color), None);
                }
            }
            Item::Walls { grid, corners, widening, color } => {
                for blocks in blocks(&grid, |shade| shade == Cells::WALL).into_values() {
                    self.shape(self.polygons(block_outlines(blocks, &grid, corners, widening)), Some(color), None);
                }
            }
            Item::Clip(inner) => {
                let inner = inner.unwrap_or(self.area);
                let min = inner.min.max(self.area.min).min(self.area.max);
                self.marks.push(Mark::Clip(Some(Rect { min, max: inner.max.min(self.area.max).max(min) })));
            }
        }
    }

    /// One that is far larger than the area is halved until it is not, and its unseen parts are left out.
    fn arc(&mut self, arc: Segment, pen: StrokeStyle, halvings_left: u32) {
        let bounds = arc.bounds();
        if !bounds.overlaps(self.area.grown(pen.width)) {
            return;
        }
        if bounds.size().max_element() <= self.area.size().max_element() / 2.0 {
            self.shape(Outline::Cubic(arc.cubic()), None, Some(pen));
        } else if let Some(halvings_left) = halvings_left.checked_sub(1) {
            for half in arc.halves() {
                self.arc(half, pen, halvings_left);
            }
        }
    }

    fn polygons(&self, outlines: impl IntoIterator<Item = Vec<Point>>) -> Outline {
        let padded = self.area.grown(self.area.size().max_element() / 20.0);
        Outline::Polygons(
            outlines
                .into_iter()
                .map(|outline| clip_polygon(outline, padded))
                .filter(|outline| outline.len() >= 3)
                .collect(),
        )
    }

    fn shape(&mut self, outline: Outline, fill: Option<Color>, pen: Option<StrokeStyle>) {
        if outline != Outline::Polygons(Vec::new()) && (fill.is_some() || pen.is_some()) {
            self.marks.push(Mark::Shape { outline, fill, pen });
        }
    }
}

/// A rectangle of a map's cells, as its least and its greatest corner.
type Block = [[usize; 2]; 2];

/// On the page, where the map has these `corners`. Each block grows by as much as `widening` adds to one cell.
fn block_outlines(blocks: Vec<Block>, cells: &Cells, corners: [Point; 3], widening: f32) -> Vec<Vec<Point>> {
    let [origin, across, up] = corners;
    let along = (across - origin) / cells.0.width as f32;
    let rise = (up - origin) / cells.0.height as f32;
    let margin = (widening - 1.0) / 2.0;
    let outline = |block: Block| {
        let [min, max] = block.map(|[x, y]| Point::new(x as f32, y as f32));
        Rect { min, max }.grown(margin).corners().map(|corner| origin + along * corner.x + rise * corner.y).into()
    };
    blocks.into_iter().map(outline).collect()
}

/// A map's cells of the wanted shades, merged into rectangles, by shade.
fn blocks(cells: &Cells, is_wanted: fn(u8) -> bool) -> BTreeMap<u8, Vec<Block>> {
    let mut blocks: BTreeMap<u8, Vec<Block>> = BTreeMap::new();
    let mut growing: BTreeMap<(u8, usize, usize), usize> = BTreeMap::new();
    for (y, row) in cells.shades().chunks(cells.0.width).enumerate() {
        let above = std::mem::take(&mut growing);
        let mut x = 0;
        for run in row.chunk_by(u8::eq) {
            let shade = run[0];
            let left = x;
            let right = x + run.len();
            x = right;
            if is_wanted(shade) {
                let list = blocks.entry(shade).or_default();
                let index = above.get(&(shade, left, right)).copied().unwrap_or(list.len());
                if index == list.len() {
                    list.push([[left, y], [right, y]]);
                }
                list[index][1][1] = y + 1;
                growing.insert((shade, left, right), index);
            }
        }
    }
    blocks
}

/// The part of a polygon that lies in `rect`, by the method of Sutherland and Hodgman.
fn clip_polygon(outline: Vec<Point>, rect: Rect) -> Vec<Point> {
    if outline.iter().all(|&point| rect.contains(point)) {
        return outline;
    }
    rect.sides().into_iter().fold(outline, |outline, depth| {
        let mut kept = Vec::new();
        for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            let a = depth(from);
            let b = depth(to);
            if a >= 0.0 {
                kept.push(from);
            }
            if (a >= 0.0) != (b >= 0.0) {
                kept.push(from.lerp(to, a / (a - b)));
            }
        }
        kept
    })
}
