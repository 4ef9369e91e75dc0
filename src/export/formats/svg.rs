//! SVG, with its text as text and our font embedded. A system's font is only named.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::number;
use crate::export::paths::{Mark, Outline, Page, StrokeStyle};
use crate::export::text::{Font, SUBSCRIPT_DROP, SUBSCRIPT_SIZE, Text};
use crate::picture::{Color, Point};

pub fn encode(page: &Page, run: Option<&str>) -> String {
    let metadata = run.map(|run| format!("<metadata>{run}</metadata>\n")).unwrap_or_default();
    let width = number(page.size.x);
    let height = number(page.size.y);
    let unit = if page.is_on_paper { "pt" } else { "" };
    let mut svg = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}{unit}\" height=\"{height}{unit}\" viewBox=\"0 0 {width} {height}\" \
         fill=\"none\" stroke-linecap=\"round\" font-family=\"Inter, Helvetica, Arial, sans-serif\" xml:space=\"preserve\">\n\
         {metadata}"
    );
    for font in Font::BOTH
        .into_iter()
        .filter(|&font| page.marks.iter().any(|mark| matches!(mark, Mark::Text(text) if text.font == font)))
    {
        let weight = weight(font);
        let data = BASE64_STANDARD.encode(font.data());
        svg += &format!(
            "<style>@font-face{{font-family:Inter;font-weight:{weight};src:url(data:font/otf;base64,{data})}}</style>\n"
        );
    }
    svg += "<g>\n";
    for (index, mark) in page.marks.iter().enumerate() {
        svg += &match mark {
            Mark::Shape { outline, fill, pen } => {
                format!(
                    "<{}{}{}/>\n",
                    geometry(outline),
                    fill.map(|color| paint("fill", color)).unwrap_or_default(),
                    pen.map(stroke).unwrap_or_default()
                )
            }
            Mark::Text(words) => text(words),
            Mark::Clip(None) => "</g>\n<g>\n".into(),
            Mark::Clip(Some(rect)) => {
                let outline = geometry(&Outline::Polygons(vec![rect.corners().into()]));
                format!(
                    "</g>\n<clipPath id=\"clip{index}\"><{outline}/></clipPath>\n<g clip-path=\"url(#clip{index})\">\n"
                )
            }
        };
    }
    svg + "</g>\n</svg>\n"
}

fn weight(font: Font) -> u32 {
    if font == Font::Bold { 600 } else { 400 }
}

fn geometry(outline: &Outline) -> String {
    let polyline = |points: &[Point]| {
        "M".to_owned()
            + &points
                .iter()
                .map(|point| format!("{} {}", number(point.x), number(point.y)))
                .collect::<Vec<_>>()
                .join(" ")
    };
    match outline {
        Outline::Line(ends) => format!("path d=\"{}\"", polyline(ends)),
        Outline::Cubic(points) => {
            format!("path d=\"{}{}\"", polyline(&points[..1]), polyline(&points[1..]).replace('M', "C"))
        }
        Outline::Circle(at, radius) => {
            format!("circle cx=\"{}\" cy=\"{}\" r=\"{}\"", number(at.x), number(at.y), number(*radius))
        }
        Outline::Polygons(polygons) => {
            format!("path d=\"{}\"", polygons.iter().map(|points| polyline(points) + "Z").collect::<String>())
        }
    }
}

fn paint(attribute: &str, Color([red, green, blue, alpha]): Color) -> String {
    let opacity = (alpha < u8::MAX).then(|| format!(" {attribute}-opacity=\"{}\"", number(f32::from(alpha) / 255.0)));
    format!(" {attribute}=\"#{red:02x}{green:02x}{blue:02x}\"{}", opacity.unwrap_or_default())
}

fn stroke(pen: StrokeStyle) -> String {
    let dashes =
        (pen.dash > 0.0).then(|| format!(" stroke-dasharray=\"{}\" stroke-linecap=\"butt\"", number(pen.dash)));
    format!("{} stroke-width=\"{}\"{}", paint("stroke", pen.color), number(pen.width), dashes.unwrap_or_default())
}

/// An attribute that names the fonts in which `text` was measured, if it needs more than ours.
fn fallback_families(text: &Text) -> Option<String> {
    let mut families = Vec::new();
    for glyph in text.font.glyphs(&text.text).filter(|glyph| !std::ptr::eq(glyph.typeface, text.font.typeface())) {
        let name = glyph.typeface.family.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', " ");
        let family = format!("'{name}', ");
        if !families.contains(&family) {
            families.push(family);
        }
    }
    (!families.is_empty()).then(|| format!(" font-family=\"Inter, {}Helvetica, Arial, sans-serif\"", families.concat()))
}

fn text(text: &Text) -> String {
    let escaped = text
        .text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let drop = number(SUBSCRIPT_DROP * text.size);
    let small = number(SUBSCRIPT_SIZE * text.size);
    let subscript = (!text.subscript.is_empty())
        .then(|| format!("<tspan dy=\"{drop}\" font-size=\"{small}\">{}</tspan>", text.subscript));
    format!(
        "<text x=\"{}\" y=\"{}\" font-size=\"{}\" font-weight=\"{}\" text-anchor=\"{}\"{}{}>{escaped}{}</text>\n",
        number(text.at.x),
        number(text.at.y),
        number(text.size),
        weight(text.font),
        if text.is_centered { "middle" } else { "start" },
        paint("fill", text.color),
        fallback_families(text).unwrap_or_default(),
        subscript.unwrap_or_default(),
    )
}
