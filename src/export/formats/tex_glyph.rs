//! A letter's outline as TeX source, for a document whose own fonts lack it.

use crate::export::text::Glyph;
use crate::picture::Point;

/// Defines what `\bfmtletter` draws for this letter.
pub fn definition(glyph: Glyph) -> String {
    let mut outliner = Outliner { tex: String::new(), unit: glyph.unit(), last: Point::ZERO };
    glyph.outline(&mut outliner);
    format!(
        "\\expandafter\\def\\csname bfmtU{:04X}\\endcsname{{\\bfmtglyph{{{:.3}}}{{%\n{}}}}}\n",
        u32::from(glyph.letter),
        glyph.advance(),
        outliner.tex
    )
}

/// Writes PGF's path commands, for a letter of size 1 pt.
struct Outliner {
    tex: String,
    unit: f32,
    last: Point,
}

impl Outliner {
    fn command(&mut self, name: &str, points: &[Point]) {
        self.tex += &format!("\\pgfpath{name}");
        for &point in points {
            self.tex += &format!("{{\\pgfqpoint{{{:.3}pt}}{{{:.3}pt}}}}", point.x * self.unit, point.y * self.unit);
            self.last = point;
        }
        self.tex += "%\n";
    }
}

impl ttf_parser::OutlineBuilder for Outliner {
    fn move_to(&mut self, x: f32, y: f32) {
        self.command("moveto", &[Point::new(x, y)]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.command("lineto", &[Point::new(x, y)]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let to = Point::new(x, y);
        let [first, second] = [self.last, to].map(|end| end.lerp(Point::new(x1, y1), 2.0 / 3.0));
        self.command("curveto", &[first, second, to]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.command("curveto", &[Point::new(x1, y1), Point::new(x2, y2), Point::new(x, y)]);
    }

    fn close(&mut self) {
        self.command("close", &[]);
    }
}
