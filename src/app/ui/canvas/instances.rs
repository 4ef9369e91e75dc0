//! A picture's items as instances for the shader.

use bytemuck::{Pod, Zeroable};

use crate::picture::{Cells, Color, Form, Item, Point, Rect};

/// Laid out as `Instance` in `picture.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Instance {
    points: [[f32; 2]; 3],
    kind: u32,
    fill: [u8; 4],
    rim: [u8; 4],
}

/// The constants of `picture.wgsl`.
enum Kind {
    Line,
    Circle,
    Square,
    Diamond,
    Triangle,
    Walls,
}

/// What to draw onto one texture.
pub struct Layer {
    pixels_per_point: f32,
    pub instances: Vec<Instance>,
    /// There is always one.
    pub batches: Vec<Batch>,
}

/// The instances from `first` up to the next batch's.
pub struct Batch {
    pub first: usize,
    /// In pixels.
    pub clip: Option<Rect>,
    pub map: Option<Cells>,
}

impl Layer {
    pub fn new(pixels_per_point: f32) -> Self {
        Self { pixels_per_point, instances: Vec::new(), batches: vec![Batch { first: 0, clip: None, map: None }] }
    }

    pub fn add_all(&mut self, items: &[Item]) {
        for item in items {
            self.add(item);
        }
    }

    pub fn add(&mut self, item: &Item) {
        match *item {
            Item::Line { from, to, width, dash, color } => {
                self.push(Kind::Line, [from, to, Point::new(width / 2.0, dash)], color, Color::CLEAR)
            }
            Item::Arc { arc, width, dash, color } => {
                for line in arc.as_lines(width, dash, color) {
                    self.add(&line);
                }
            }
            Item::Mark { form, at, radius, fill, rim, rim_width } => {
                let kind = match form {
                    Form::Circle => Kind::Circle,
                    Form::Square => Kind::Square,
                    Form::Diamond => Kind::Diamond,
                };
                self.push(kind, [at, at, Point::new(radius, rim_width / 2.0)], fill, rim);
            }
            Item::Fill { ref outline, ref triangles, color } => {
                let mut fill = |corners: [usize; 3]| {
                    self.push(Kind::Triangle, corners.map(|corner| outline[corner]), color, Color::CLEAR)
                };
                match triangles {
                    Some(triangles) => {
                        for &corners in triangles.iter() {
                            fill(corners);
                        }
                    }
                    None => {
                        for corner in 2..outline.len() {
                            fill([0, corner - 1, corner]);
                        }
                    }
                }
            }
            Item::Patches { ref outlines, color } => {
                for outline in outlines {
                    for side in outline[1..].windows(2) {
                        self.push(Kind::Triangle, [outline[0], side[0], side[1]], color, Color::CLEAR);
                    }
                }
            }
            Item::Clip(rect) => {
                let scale = self.pixels_per_point;
                self.begin(rect.map(|rect| Rect { min: rect.min * scale, max: rect.max * scale }), None);
            }
            Item::Map { ref grid, corners, colors } => self.add_map(Kind::Triangle, grid, corners, colors),
            Item::Walls { ref grid, corners, widening, color } => {
                let true_share = Color::CLEAR.with_opacity(1.0 / widening);
                self.add_map(Kind::Walls, grid, corners, [color, true_share]);
            }
        }
    }

    fn add_map(&mut self, kind: Kind, grid: &Cells, corners: [Point; 3], [fill, rim]: [Color; 2]) {
        let clip = self.batches.last().and_then(|batch| batch.clip);
        self.begin(clip, Some(grid.clone()));
        self.push(kind, corners, fill, rim);
        self.begin(clip, None);
    }

    fn begin(&mut self, clip: Option<Rect>, map: Option<Cells>) {
        self.batches.push(Batch { first: self.instances.len(), clip, map });
    }

    fn push(&mut self, kind: Kind, points: [Point; 3], fill: Color, rim: Color) {
        let points = points.map(|point| (point * self.pixels_per_point).to_array());
        self.instances.push(Instance { points, kind: kind as u32, fill: fill.0, rim: rim.0 });
    }
}
