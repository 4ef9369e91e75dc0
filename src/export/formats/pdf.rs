//! PDF, with just the letters used embedded from each font.

use std::collections::{BTreeMap, BTreeSet};

use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{CidFontType, FontFlags, LineCapStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str, TextStr};
use subsetter::GlyphRemapper;

use super::{circle_curves, number, rgb};
use crate::error::{Error, Result};
use crate::export::paths::{Mark, Outline, Page, StrokeStyle};
use crate::export::text::{Glyph, Text};
use crate::picture::{Color, Point};
use crate::platform::fonts::Typeface;
use crate::words::quoted;

const IDENTITY: SystemInfo<'static> = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

struct Subset {
    typeface: &'static Typeface,
    name: String,
    glyphs: GlyphRemapper,
    /// By new glyph number.
    letters: BTreeMap<u16, Glyph>,
}

struct Writer {
    content: Content,
    /// Each pair of fill and stroke opacity that has been used, and the one in force.
    opacities: BTreeSet<[u8; 2]>,
    opacity: [u8; 2],
    fonts: Vec<Subset>,
}

fn opacity_name([fill, stroke]: [u8; 2]) -> String {
    format!("A{fill}-{stroke}")
}

impl Subset {
    /// `number` tells it from the others of the document.
    fn new(typeface: &'static Typeface, number: usize) -> Self {
        // Six capitals mark it as a subset.
        let [high, low] = [number / 26 % 26, number % 26].map(|digit| char::from(b'A' + digit as u8));
        let name = format!("BFMT{high}{low}+{}", typeface.postscript_name);
        Self { typeface, name, glyphs: GlyphRemapper::new(), letters: BTreeMap::new() }
    }

    fn name(&self) -> Name<'_> {
        Name(self.name.as_bytes())
    }

    /// Returns the glyph's code in the subset.
    fn add(&mut self, glyph: Glyph) -> [u8; 2] {
        let number = self.glyphs.remap(glyph.id.0);
        self.letters.entry(number).or_insert(glyph);
        number.to_be_bytes()
    }
}

pub fn encode(pages: &[Page], run: Option<&str>) -> Result<Vec<u8>> {
    let mut writer =
        Writer { content: Content::new(), opacities: BTreeSet::new(), opacity: [u8::MAX; 2], fonts: Vec::new() };
    let mut pdf = Pdf::new();
    let mut next = Ref::new(1);
    // pdfTeX warns about newer files than this.
    pdf.set_version(1, 5);
    let info = next.bump();
    let catalog = next.bump();
    let tree = next.bump();
    let sheets: Vec<[Ref; 2]> = pages.iter().map(|_| [next.bump(), next.bump()]).collect();
    pdf.document_info(info).producer(TextStr("bfmt"));
    // pdfTeX copies the document's information and a page's resources into a paper, but nothing else of the catalog.
    let run_stream = run.map(|run| {
        let stream = next.bump();
        pdf.stream(stream, format!("{run}.").as_bytes());
        (Name(b"BFMT_Run"), stream)
    });
    pdf.catalog(catalog).pages(tree).pairs(run_stream);
    pdf.pages(tree).kids(sheets.iter().map(|&[sheet, _]| sheet)).count(pages.len() as i32);
    for (page, &[_, contents]) in pages.iter().zip(&sheets) {
        pdf.stream(contents, &compress_to_vec_zlib(&writer.page(page).finish(), 6)).filter(Filter::FlateDecode);
    }
    let mut fonts = Vec::new();
    for subset in &writer.fonts {
        fonts.push((subset.name(), embed(&mut pdf, &mut next, subset)?));
    }
    for (page, [sheet, contents]) in pages.iter().zip(sheets) {
        let mut sheet = pdf.page(sheet);
        let size = page.size * page.points_per_unit();
        sheet.parent(tree).media_box(Rect::new(0.0, 0.0, size.x, size.y)).contents(contents);
        let mut resources = sheet.resources();
        resources.fonts().pairs(fonts.iter().copied());
        let mut states = resources.ext_g_states();
        for &opacity in &writer.opacities {
            let [fill, stroke] = opacity.map(|alpha| f32::from(alpha) / 255.0);
            states
                .insert(Name(opacity_name(opacity).as_bytes()))
                .start::<pdf_writer::writers::ExtGraphicsState<'_>>()
                .non_stroking_alpha(fill)
                .stroking_alpha(stroke);
        }
    }
    Ok(pdf.finish())
}

fn embed(pdf: &mut Pdf, next: &mut Ref, subset: &Subset) -> Result<Ref> {
    let whole = next.bump();
    let glyphs = next.bump();
    let descriptor = next.bump();
    let program = next.bump();
    let unicode = next.bump();
    let Typeface { face, data, index, family, .. } = subset.typeface;
    let name = subset.name();
    let subset_font = subsetter::subset(data, *index, &subset.glyphs)
        .map_err(|cause| Error::new(format!("the font {} cannot be embedded: {cause}", quoted(family))))?;
    // CFF outlines are embedded bare, and TrueType ones with their whole font.
    let cff = ttf_parser::RawFace::parse(&subset_font, 0)
        .ok()
        .and_then(|face| face.table(ttf_parser::Tag::from_bytes(b"CFF ")));
    pdf.stream(program, &compress_to_vec_zlib(cff.unwrap_or(&subset_font), 6))
        .filter(Filter::FlateDecode)
        .pairs(cff.map(|_| (Name(b"Subtype"), Name(b"CIDFontType0C"))))
        .pairs(cff.is_none().then_some((Name(b"Length1"), subset_font.len() as i32)));
    pdf.type0_font(whole)
        .base_font(name)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(glyphs)
        .to_unicode(unicode);
    let width = |number: u16| subset.letters.get(&number).map_or(0.0, |glyph| 1000.0 * glyph.advance());
    let mut cid_font = pdf.cid_font(glyphs);
    cid_font.subtype(if cff.is_some() { CidFontType::Type0 } else { CidFontType::Type2 });
    cid_font.base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
    cid_font.widths().consecutive(0, (0..subset.glyphs.num_gids()).map(width));
    if cff.is_none() {
        cid_font.cid_to_gid_map_predefined(Name(b"Identity"));
    }
    drop(cid_font);
    let units = |value: i16| 1000.0 * f32::from(value) / f32::from(face.units_per_em());
    let bounds = face.global_bounding_box();
    pdf.font_descriptor(descriptor)
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(units(bounds.x_min), units(bounds.y_min), units(bounds.x_max), units(bounds.y_max)))
        .italic_angle(0.0)
        .ascent(units(face.ascender()))
        .descent(units(face.descender()))
        .cap_height(units(face.capital_height().unwrap_or(face.ascender())))
        .stem_v(90.0)
        .pair(Name(if cff.is_some() { b"FontFile3" } else { b"FontFile2" }), program);
    let mut map = UnicodeCmap::new(Name(b"Letters"), IDENTITY);
    for (&number, glyph) in &subset.letters {
        map.pair(number, if glyph.is_missing() { char::REPLACEMENT_CHARACTER } else { glyph.letter });
    }
    pdf.cmap(unicode, &map.finish());
    Ok(whole)
}

impl Writer {
    fn page(&mut self, page: &Page) -> Content {
        let scale = page.points_per_unit();
        let size = page.size * page.points_per_unit();
        self.opacity = [u8::MAX; 2];
        self.content
            .transform([scale, 0.0, 0.0, -scale, 0.0, size.y])
            .set_line_cap(LineCapStyle::RoundCap)
            .save_state();
        for mark in &page.marks {
            self.mark(mark);
        }
        self.content.restore_state();
        std::mem::replace(&mut self.content, Content::new())
    }

    fn mark(&mut self, mark: &Mark) {
        match mark {
            Mark::Shape { outline, fill, pen } => self.shape(outline, *fill, *pen),
            Mark::Text(text) => self.text(text),
            Mark::Clip(rect) => {
                self.content.restore_state().save_state();
                self.opacity = [u8::MAX; 2];
                if let Some(rect) = rect {
                    self.content.rect(rect.min.x, rect.min.y, rect.size().x, rect.size().y).clip_nonzero().end_path();
                }
            }
        }
    }

    fn colors(&mut self, fill: Option<Color>, stroke: Option<Color>) {
        let opacity = [fill, stroke].map(|color| color.map_or(u8::MAX, |color| color.0[3]));
        if self.opacity != opacity {
            self.opacity = opacity;
            self.opacities.insert(opacity);
            self.content.set_parameters(Name(opacity_name(opacity).as_bytes()));
        }
        if let Some([red, green, blue]) = fill.map(rgb) {
            self.content.set_fill_rgb(red, green, blue);
        }
        if let Some([red, green, blue]) = stroke.map(rgb) {
            self.content.set_stroke_rgb(red, green, blue);
        }
    }

    fn shape(&mut self, outline: &Outline, fill: Option<Color>, pen: Option<StrokeStyle>) {
        self.colors(fill, pen.map(|pen| pen.color));
        let content = &mut self.content;
        let dash = pen.map(|pen| pen.dash).filter(|&dash| dash > 0.0);
        if let Some(pen) = pen {
            content.set_line_width(number(pen.width));
        }
        if let Some(dash) = dash {
            content.save_state().set_line_cap(LineCapStyle::ButtCap).set_dash_pattern([dash], 0.0);
        }
        let polyline = |content: &mut Content, points: &[Point]| {
            content.move_to(number(points[0].x), number(points[0].y));
            for point in &points[1..] {
                content.line_to(number(point.x), number(point.y));
            }
        };
        match outline {
            Outline::Line(ends) => polyline(content, ends),
            Outline::Cubic(points) => {
                let [start, a, b, end] = points.map(|point| point.map(number));
                content.move_to(start.x, start.y).cubic_to(a.x, a.y, b.x, b.y, end.x, end.y);
            }
            Outline::Polygons(polygons) => {
                for points in polygons {
                    polyline(content, points);
                    content.close_path();
                }
            }
            Outline::Circle(at, radius) => {
                polyline(content, &[at + Point::X * radius]);
                for [a, b, c] in circle_curves(*at, *radius).map(|points| points.map(|point| point.map(number))) {
                    content.cubic_to(a.x, a.y, b.x, b.y, c.x, c.y);
                }
                content.close_path();
            }
        }
        match (fill, pen) {
            (Some(_), Some(_)) => content.fill_nonzero_and_stroke(),
            (Some(_), None) => content.fill_nonzero(),
            (None, _) => content.stroke(),
        };
        if dash.is_some() {
            content.restore_state();
        }
    }

    fn text(&mut self, text: &Text) {
        self.colors(Some(text.color), None);
        for (words, at, size) in text.runs() {
            // This keeps the text whole for search and copy, even where no font has a letter.
            self.content.begin_marked_content_with_properties(Name(b"Span")).properties().actual_text(TextStr(words));
            self.content.begin_text().set_text_matrix([1.0, 0.0, 0.0, -1.0, at.x, at.y]);
            let glyphs: Vec<Glyph> = text.font.glyphs(words).collect();
            for run in glyphs.chunk_by(|one, next| std::ptr::eq(one.typeface, next.typeface)) {
                let index = self.subset_of(run[0].typeface);
                let subset = &mut self.fonts[index];
                let codes: Vec<u8> = run.iter().flat_map(|&glyph| subset.add(glyph)).collect();
                self.content.set_font(subset.name(), size).show(Str(&codes));
            }
            self.content.end_text().end_marked_content();
        }
    }

    /// Its index, which is new if the typeface is.
    fn subset_of(&mut self, typeface: &'static Typeface) -> usize {
        let known = self.fonts.iter().position(|subset| std::ptr::eq(subset.typeface, typeface));
        known.unwrap_or_else(|| {
            self.fonts.push(Subset::new(typeface, self.fonts.len()));
            self.fonts.len() - 1
        })
    }
}
