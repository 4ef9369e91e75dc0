//! Letters that the embedded font lacks. `FONTCONFIG_FILE` says which of the system's fonts there are.
#![cfg(target_os = "linux")]

use crate::figures::{difference, picture, tool, typeset};
use crate::program::{Folder, Output};

/// A collection with TrueType outlines, and a font with CFF ones.
const CHINESE: &str = "/usr/share/fonts/truetype/wqy";
const MATHS: &str = "/usr/share/texmf/fonts/opentype/public/lm-math";

fn draw(folder: &Folder, fonts: &str, title: &str, output: &str) -> Output {
    folder.write("fonts.conf", format!("<fontconfig><dir>{fonts}</dir></fontconfig>"));
    let flags = "--size 4x2.5in --dpi 720 --step 0 --hide samples,labels,obstacles";
    let mut command = folder.command(&format!("figure two-ways {flags} --title {title} -o {output}"));
    Output::of(command.env("FONTCONFIG_FILE", folder.path("fonts.conf")))
}

#[test]
#[ignore = "needs fonts, Poppler and pdfLaTeX; run scripts/test"]
fn the_systems_fonts_draw_what_ours_lacks_in_every_format() {
    for (fonts, title, family) in [(CHINESE, "两棵树が出会う", "WenQuanYi"), (MATHS, "⊕⊗⊆∀∃∇", "Latin")]
    {
        let folder = Folder::new();
        for output in ["a.png", "a.pdf", "a.svg", "a.tex"] {
            assert!(!draw(&folder, fonts, title, output).assert_done().stderr.contains("warning"), "{output}");
        }
        let warned = draw(&folder, "/nonexistent", title, "boxes.png");
        assert!(warned.assert_done().stderr.contains("drawn as boxes"));
        assert!(folder.read("a.svg").contains(&format!("Inter, '{family}")));
        assert!(tool(&folder, "pdffonts a.pdf").contains(family) && folder.bytes("a.pdf").len() < 20_000);
        assert!(tool(&folder, "pdftotext a.pdf -").contains(title));
        tool(&folder, "pdftoppm -r 720 -png -singlefile a.pdf pdf");
        typeset(&folder, [288, 180]);
        tool(&folder, "pdftoppm -r 720 -png -singlefile paper.pdf tex");
        let title_of = |name: &str| image::imageops::crop_imm(&picture(&folder, name), 1040, 10, 800, 170).to_image();
        let gap = |name: &str| difference(&title_of("a.png"), &title_of(name));
        let [pdf, tex, boxes] = ["pdf.png", "tex.png", "boxes.png"].map(gap);
        assert!(pdf < 0.02 && tex < 0.02 && boxes > 0.06, "{family}: {pdf}, {tex}, {boxes}");
    }
}
