//! A `tikzpicture` to `\input`, whose text is set in the document's own font.
//!
//! Shapes use PGF's system commands, which TeX reads many times faster than `\draw`.

use super::tex_text::{escaped, may_be_lacking};
use super::{circle_curves, number, rgb, tex_glyph};
use crate::export::paths::{Mark, Outline, Page, StrokeStyle};
use crate::export::text::{Font, Text};
use crate::picture::{Color, Point};

/// `\bfmtletter` sets a letter if the document can. Otherwise it draws its outline, or prints its code, rather than stop TeX.
/// xeCJK and LuaTeX-ja change fonts by themselves, so with them the current font says nothing.
const PREAMBLE: &str = r"\begin{tikzpicture}[x=1bp,y=1bp,inner sep=0]
\def\bfmtletter#1#2{\ifdefined\Umathcode\bfmtunicode{#1}{#2}\else\ifcsname u8:\detokenize{#1}\endcsname#1\else\bfmtdrawn{#2}{[U+#2]}\fi\fi}
\def\bfmtunicode#1#2{\ifnum0\iffontchar\font`#1 1\fi\ifdefined\xeCJKsetup1\fi\ifdefined\ltjsetparameter1\fi>0 #1\else\bfmtdrawn{#2}{#1}\fi}
\def\bfmtdrawn#1#2{\ifcsname bfmtU#1\endcsname\csname bfmtU#1\endcsname\else#2\fi}
\def\bfmtglyph#1#2{\begin{pgfpicture}\pgfsetbaseline{0pt}\pgftransformscale{\csname f@size\endcsname}%
\pgfpathrectangle{\pgfpointorigin}{\pgfqpoint{#1pt}{0.7pt}}\pgfusepath{use as bounding box}#2\pgfusepath{fill}\end{pgfpicture}}
\def\bfmtwide#1#2{\ifdefined\Umathcode#1\else{\fontencoding{T1}\selectfont\bfmtletter{#1}{#2}}\fi}
";
/// Short names for system commands. They are made without `\makeatletter`, which fails inside an argument.
const SHORTHANDS: [(&str, &str); 9] = [
    ("M", "moveto"),
    ("L", "lineto"),
    ("Z", "closepath"),
    ("S", "stroke"),
    ("F", "fill"),
    ("B", "fillstroke"),
    ("W", "setlinewidth"),
    ("C", "curveto"),
    ("R", "rect"),
];
/// pdfLaTeX has 5 million words of memory, of which LaTeX, TikZ and a paper's usual packages take about 2 million.
const AVAILABLE_WORDS: usize = 2_900_000;

struct Writer {
    tex: String,
    scale: f32,
    height: f32,
    /// The last setting of each kind, which need not be written again.
    settings: [String; 4],
}

/// Also returns a warning if pdfLaTeX is likely to run out of memory on it.
pub fn encode(page: &Page, run: Option<&str>) -> (String, Option<String>) {
    let scale = page.points_per_unit();
    let mut tex = r"% Needs \usepackage{tikz}.".to_owned();
    if let Some(run) = run {
        tex += &format!(" `bfmt THIS-FILE` reopens the run from the lines below.\n%{}", folded(run));
    }
    tex += "\n";
    tex += PREAMBLE;
    for (short, long) in SHORTHANDS {
        tex += &format!("\\expandafter\\let\\expandafter\\bfmt{short}\\csname pgfsys@{long}\\endcsname\n");
    }
    tex += &format!(
        "\\useasboundingbox (0,0) rectangle ({},{});\n\\pgfsetroundcap\n\\begin{{scope}}\n",
        number(page.size.x * scale),
        number(page.size.y * scale)
    );
    let mut writer = Writer { tex: String::new(), scale, height: page.size.y, settings: Default::default() };
    for mark in &page.marks {
        writer.mark(mark);
    }
    let warning = (memory_words(&writer.tex) > AVAILABLE_WORDS).then(|| {
        "the picture has more shapes than pdfLaTeX's memory is likely to hold; \
         write a .pdf instead, typeset it with LuaLaTeX, or show less with --crop or --hide"
            .to_owned()
    });
    (tex + &writer.tex + "\\end{scope}\n\\end{tikzpicture}%\n", warning)
}

/// About how many words of pdfTeX's memory the drawing commands take. The rates are fitted to its logs.
fn memory_words(commands: &str) -> usize {
    let number_characters = commands.bytes().filter(|byte| byte.is_ascii_digit() || b".{".contains(byte)).count();
    3 * number_characters / 2 + commands.matches('\\').count()
}

/// TeX reads a whole line at once, even a comment, and its buffer is not large.
fn folded(word: &str) -> String {
    word.as_bytes().chunks(4000).map(String::from_utf8_lossy).collect::<Vec<_>>().join("\n%")
}

impl Writer {
    fn to_tex(&self, point: Point) -> Point {
        (Point::new(point.x, self.height - point.y) * self.scale).map(number)
    }

    fn arguments(&self, point: Point) -> String {
        format!("{{{}bp}}{{{}bp}}", self.to_tex(point).x, self.to_tex(point).y)
    }

    /// One command in place of five, if the points go round an upright rectangle, as most of a map's do.
    fn rectangle(&self, points: &[Point]) -> Option<String> {
        let [a, b, c, d] = <[Point; 4]>::try_from(points).ok()?.map(|point| self.to_tex(point));
        let size = (c - a).map(number);
        (a.y == b.y && b.x == c.x && c.y == d.y && d.x == a.x)
            .then(|| format!("\\bfmtR{{{}bp}}{{{}bp}}{{{}bp}}{{{}bp}}", a.x, a.y, size.x, size.y))
    }

    fn set(&mut self, kind: usize, setting: String) {
        if self.settings[kind] != setting {
            self.tex += &setting;
            self.settings[kind] = setting;
        }
    }

    fn mark(&mut self, mark: &Mark) {
        match mark {
            // A dot is a line of no length, which takes a fraction of the memory of four curves.
            &Mark::Shape { outline: Outline::Circle(at, radius), fill: Some(color), pen: None } => {
                self.shape(&Outline::Line([at; 2]), None, Some(StrokeStyle { color, width: 2.0 * radius, dash: 0.0 }));
            }
            Mark::Shape { outline, fill, pen } => self.shape(outline, *fill, *pen),
            Mark::Text(text) => self.text(text),
            Mark::Clip(rect) => {
                self.tex += "\\end{scope}\n\\begin{scope}\n";
                self.settings = Default::default();
                if let Some([min, max]) = rect.map(|rect| [rect.min, rect.max].map(|corner| self.to_tex(corner))) {
                    self.tex += &format!("\\clip ({},{}) rectangle ({},{});\n", min.x, min.y, max.x, max.y);
                }
            }
        }
    }

    fn shape(&mut self, outline: &Outline, fill: Option<Color>, pen: Option<StrokeStyle>) {
        for (kind, (part, color)) in [("fill", fill), ("stroke", pen.map(|pen| pen.color))].into_iter().enumerate() {
            if let Some(([red, green, blue], alpha)) =
                color.map(|color| (rgb(color), number(f32::from(color.0[3]) / 255.0)))
            {
                self.set(kind, format!("\\csname pgfsys@color@rgb@{part}\\endcsname{{{red}}}{{{green}}}{{{blue}}}"));
                self.set(2 + kind, format!("\\pgfset{part}opacity{{{alpha}}}"));
            }
        }
        let dash = pen.map(|pen| number(pen.dash * self.scale)).filter(|&dash| dash > 0.0);
        if let Some(pen) = pen {
            self.tex += &format!("\\bfmtW{{{}bp}}", number(pen.width * self.scale));
        }
        if let Some(dash) = dash {
            self.tex += &format!("\\pgfsetbuttcap\\pgfsetdash{{{{{dash}bp}}{{{dash}bp}}}}{{0bp}}");
        }
        let polyline = |points: &[Point]| -> String {
            points
                .iter()
                .enumerate()
                .map(|(index, &point)| {
                    format!("\\bfmt{}{}", if index == 0 { 'M' } else { 'L' }, self.arguments(point))
                        + if index % 50 == 49 { "%\n" } else { "" }
                })
                .collect()
        };
        let curve_to = |points: [Point; 3]| "\\bfmtC".to_owned() + &points.map(|point| self.arguments(point)).concat();
        let path: String = match outline {
            &Outline::Cubic([start, a, b, end]) => polyline(&[start]) + &curve_to([a, b, end]),
            Outline::Line(ends) => polyline(ends),
            Outline::Polygons(polygons) => {
                let closed =
                    |points: &Vec<Point>| self.rectangle(points).unwrap_or_else(|| polyline(points) + "\\bfmtZ");
                polygons.iter().map(|points| closed(points) + "\n").collect()
            }
            Outline::Circle(at, radius) => {
                polyline(&[at + Point::X * radius]) + &circle_curves(*at, *radius).map(curve_to).concat() + "\\bfmtZ"
            }
        };
        self.tex += &path;
        self.tex += match (fill, pen) {
            (Some(_), Some(_)) => "\\bfmtB\n",
            (Some(_), None) => "\\bfmtF\n",
            (None, _) => "\\bfmtS\n",
        };
        if dash.is_some() {
            self.tex += "\\pgfsetroundcap\\pgfsetdash{}{0bp}\n";
        }
    }

    fn text(&mut self, text: &Text) {
        let at = self.to_tex(text.at);
        let size = number(text.size * self.scale);
        let [red, green, blue] = rgb(text.color);
        let words = match text.subscript {
            "" => format!("{}{}", if text.font == Font::Bold { "\\bfseries " } else { "" }, escaped(&text.text)),
            subscript => format!("${}_{{\\mathrm{{{subscript}}}}}$", text.text),
        };
        for glyph in text.font.glyphs(&text.text).filter(|&glyph| !glyph.is_missing() && may_be_lacking(glyph.letter)) {
            self.tex += &tex_glyph::definition(glyph);
        }
        let anchor = if text.is_centered { "base" } else { "base west" };
        self.tex += &format!(
            "\\definecolor{{bfmtink}}{{rgb}}{{{red},{green},{blue}}}\\node[anchor={anchor},text=bfmtink,opacity=1,font=\\fontsize{{{size}}}{{{size}}}\\selectfont] at ({},{}) {{{words}}};\n",
            at.x, at.y,
        );
        self.settings = Default::default();
    }
}
