//! Pixels, with tiny-skia, and PNG.

use tiny_skia::{FillRule, LineCap, Mask, Paint, PathBuilder, Pixmap, PixmapPaint, Stroke, StrokeDash, Transform};

use crate::error::{Error, Result};
use crate::export::paths::{Mark, Outline, Page};
use crate::export::text::Text;
use crate::picture::{Color, Point, Rect};

const THINNEST_ROUND_PIXELS: f32 = 2.2;

pub fn draw(page: &Page) -> Result<Pixmap> {
    let size = (page.size * page.pixels_per_unit).round().max(Point::ONE);
    let mut pixmap = Pixmap::new(size.x as u32, size.y as u32).ok_or_else(|| Error::new("the picture is too large"))?;
    paint(&mut pixmap, &page.marks, page.pixels_per_unit);
    Ok(pixmap)
}

pub fn paint(pixmap: &mut Pixmap, marks: &[Mark], scale: f32) {
    let transform = Transform::from_scale(scale, scale);
    let mut clip = None::<(Rect, Option<Mask>)>;
    for mark in marks {
        let (path, fill, pen) = match mark {
            Mark::Clip(rect) => {
                clip = rect.map(|rect| (rect, None));
                continue;
            }
            Mark::Shape { outline, fill, pen } => (path(outline), *fill, *pen),
            Mark::Text(text) => (glyph_outlines(text), Some(text.color), None),
        };
        let Some(path) = path.finish() else { continue };
        // Masking is slow, and nearly every mark lies well inside its clip.
        let bounds = path.bounds();
        let margin = pen.map_or(0.0, |pen| pen.width);
        let corners =
            [Point::new(bounds.left(), bounds.top()) - margin, Point::new(bounds.right(), bounds.bottom()) + margin];
        let crossed = clip.as_mut().filter(|(rect, _)| !corners.iter().all(|&corner| rect.contains(corner)));
        let mask = crossed.and_then(|(rect, mask)| {
            if mask.is_none() {
                *mask = mask_of(*rect, pixmap, transform);
            }
            mask.as_ref()
        });
        if let Some(color) = fill {
            pixmap.fill_path(&path, &solid(color), FillRule::Winding, transform, mask);
        }
        if let Some(pen) = pen {
            let dash = StrokeDash::new(vec![pen.dash; 2], 0.0);
            // Round ends take most of a thin line's time, and are too small to see.
            let is_round = dash.is_none() && pen.width * scale > THINNEST_ROUND_PIXELS;
            let stroke = Stroke {
                width: pen.width,
                line_cap: if is_round { LineCap::Round } else { LineCap::Butt },
                dash,
                ..Stroke::default()
            };
            pixmap.stroke_path(&path, &solid(pen.color), &stroke, transform, mask);
        }
    }
}

/// Marks that go over frame after frame, and are drawn only when they change.
#[derive(Default)]
pub struct Overlay {
    marks: Vec<Mark>,
    pixels: Option<Pixmap>,
}

impl Overlay {
    /// No `marks` leave it as it is.
    pub fn update(&mut self, frame: &Pixmap, marks: Vec<Mark>, scale: f32) {
        if !marks.is_empty() && marks != self.marks {
            let pixels = self.pixels.insert(frame.clone());
            pixels.fill(tiny_skia::Color::TRANSPARENT);
            paint(pixels, &marks, scale);
            self.marks = marks;
        }
    }

    pub fn paint_over(&self, frame: &mut Pixmap) {
        if let Some(pixels) = &self.pixels {
            frame.draw_pixmap(0, 0, pixels.as_ref(), &PixmapPaint::default(), Transform::identity(), None);
        }
    }
}

fn solid(Color([red, green, blue, alpha]): Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

fn mask_of(rect: Rect, pixmap: &Pixmap, transform: Transform) -> Option<Mask> {
    let mut mask = Mask::new(pixmap.width(), pixmap.height())?;
    mask.fill_path(
        &path(&Outline::Polygons(vec![rect.corners().into()])).finish()?,
        FillRule::Winding,
        false,
        transform,
    );
    Some(mask)
}

fn path(outline: &Outline) -> PathBuilder {
    let mut path = PathBuilder::new();
    let polyline = |path: &mut PathBuilder, points: &[Point]| {
        path.move_to(points[0].x, points[0].y);
        for point in &points[1..] {
            path.line_to(point.x, point.y);
        }
    };
    match outline {
        Outline::Line(ends) => polyline(&mut path, ends),
        Outline::Cubic([start, a, b, end]) => {
            path.move_to(start.x, start.y);
            path.cubic_to(a.x, a.y, b.x, b.y, end.x, end.y);
        }
        Outline::Circle(at, radius) => path.push_circle(at.x, at.y, *radius),
        Outline::Polygons(polygons) => {
            for points in polygons {
                polyline(&mut path, points);
                path.close();
            }
        }
    }
    path
}

struct GlyphOutliner {
    path: PathBuilder,
    origin: Point,
    /// From font units, whose y runs up.
    scale: Point,
}

impl GlyphOutliner {
    fn to_page<const N: usize>(&self, points: [(f32, f32); N]) -> [Point; N] {
        points.map(|point| self.origin + Point::from(point) * self.scale)
    }
}

impl ttf_parser::OutlineBuilder for GlyphOutliner {
    fn move_to(&mut self, x: f32, y: f32) {
        let [to] = self.to_page([(x, y)]);
        self.path.move_to(to.x, to.y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let [to] = self.to_page([(x, y)]);
        self.path.line_to(to.x, to.y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let [control, to] = self.to_page([(x1, y1), (x, y)]);
        self.path.quad_to(control.x, control.y, to.x, to.y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let [first, second, to] = self.to_page([(x1, y1), (x2, y2), (x, y)]);
        self.path.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}

fn glyph_outlines(text: &Text) -> PathBuilder {
    let mut pen = GlyphOutliner { path: PathBuilder::new(), origin: Point::ZERO, scale: Point::ONE };
    for (words, at, size) in text.runs() {
        pen.origin = at;
        for glyph in text.font.glyphs(words) {
            pen.scale = Point::new(size, -size) * glyph.unit();
            glyph.outline(&mut pen);
            pen.origin.x += glyph.advance() * size;
        }
    }
    pen.path
}

pub fn png(pixmap: Pixmap, page: &Page, run: Option<&str>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixmap.width(), pixmap.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(if run.is_some() { png::Compression::Balanced } else { png::Compression::Fast });
    let per_metre = (page.pixels_per_unit * 72.0 / 0.0254).round() as u32;
    encoder.set_pixel_dims(page.is_on_paper.then_some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    if let Some(run) = run {
        // The full stop ends the word, which the chunk's checksum might otherwise seem to go on with.
        encoder.add_text_chunk("Run".into(), format!("{run}.")).map_err(Error::new)?;
    }
    let mut writer = encoder.write_header().map_err(Error::new)?;
    writer.write_image_data(&pixmap.take_demultiplied()).and_then(|()| writer.finish()).map_err(Error::new)?;
    Ok(bytes)
}
