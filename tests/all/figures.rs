//! `bfmt figure`, judged by independent programs.

use std::process::{Command, Stdio};

use crate::program::{Folder, Output};

/// It ends in a letter that no font has.
const AWKWARD: &str = concat!(r#"<b>&amp; "50%" \input{x} $a_1^2$ #~ -- η ą ]]> %s "#, '\u{50000}');

pub fn tool(folder: &Folder, command: &str) -> String {
    let mut words = command.split(' ');
    Output::of(Command::new(words.next().unwrap()).args(words).current_dir(folder.path("")))
        .assert_done()
        .stdout
        .clone()
}

pub fn picture(folder: &Folder, name: &str) -> image::RgbImage {
    image::open(folder.path(name)).unwrap().into_rgb8()
}

pub fn typeset(folder: &Folder, [width, height]: [u32; 2]) {
    let geometry = format!(r"\usepackage[papersize={{{width}bp,{height}bp}},margin=0pt]{{geometry}}");
    folder.write("paper.tex", format!(r"\documentclass{{article}}{geometry}\usepackage{{tikz}}\begin{{document}}\noindent\input{{a.tex}}\end{{document}}"));
    tool(folder, "pdflatex -halt-on-error -interaction=nonstopmode paper.tex");
}

/// The share of pixels that differ plainly, once a blur has evened out each program's own smoothing.
pub fn difference(a: &image::RgbImage, b: &image::RgbImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    let [a, b] = [a, b].map(|picture| image::imageops::fast_blur(picture, 2.0));
    a.iter().zip(b.iter()).filter(|(a, b)| a.abs_diff(**b) > 40).count() as f64 / a.len() as f64
}

#[test]
#[ignore = "needs librsvg, Poppler and pdfLaTeX; run scripts/test"]
fn every_vector_format_draws_what_the_png_does() {
    for scene in [
        "islands --samples 200 --step 90",
        "courtyard-3d --step 40",
        "two-link-arm --samples 200 --step 90",
        "islands --samples 200 --zoom 400 --step 1 --offset -0.35,-0.159",
        "yard.map --start 0.5,1.5 --goal 2.5,0.5 --samples 50",
    ] {
        let folder = Folder::new();
        folder.write("yard.map", "type octile\nheight 2\nwidth 3\nmap\n@@.\n...\n");
        for extension in ["png", "svg", "pdf", "tex"] {
            folder
                .run(&format!("figure {scene} --hide labels --size 4x2.5in --dpi 288 -o a.{extension}"))
                .assert_done();
        }
        assert!(
            !folder.read("a.svg").contains("<image") && tool(&folder, "pdfimages -list a.pdf").lines().count() == 2
        );
        tool(&folder, "rsvg-convert -d 288 -p 288 -o svg.png a.svg");
        tool(&folder, "pdftoppm -r 288 -png -singlefile a.pdf pdf");
        typeset(&folder, [288, 180]);
        tool(&folder, "pdftoppm -r 288 -png -singlefile paper.pdf tex");
        let ours = picture(&folder, "a.png");
        assert!(difference(&ours, &image::imageops::rotate180(&ours)) > 0.01, "the comparison can fail");
        for name in ["svg.png", "pdf.png", "tex.png"] {
            let share = difference(&ours, &picture(&folder, name));
            assert!(share < 0.002, "{scene}: {name} differs in {share}");
        }
    }
}

#[test]
#[ignore = "needs librsvg, Poppler and pdfLaTeX; run scripts/test"]
fn a_caption_stays_text_whatever_it_holds() {
    let folder = Folder::new();
    for extension in ["svg", "pdf", "tex"] {
        let output = Output::of(
            folder
                .command(&format!("figure two-ways --size 6x4in --show paper-labels -o a.{extension} --caption"))
                .arg(AWKWARD),
        );
        assert_eq!(output.assert_done().stderr.contains("lacks \u{50000}"), extension == "pdf");
    }
    tool(&folder, "rsvg-convert -o svg.png a.svg");
    assert!(folder.read("a.svg").contains(&AWKWARD.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")));
    assert!(tool(&folder, "pdftotext a.pdf -").contains(AWKWARD));
    let fonts = tool(&folder, "pdffonts a.pdf");
    assert_eq!(fonts.matches("yes yes yes").count(), 2, "embedded, cut down and searchable: {fonts}");
    typeset(&folder, [432, 288]);
    let set = tool(&folder, "pdftotext paper.pdf -");
    assert!(
        ["<b>&amp;", "50%", r"\input{x}", "$a", "--", "η", "[U+50000]", "%s"].iter().all(|part| set.contains(part)),
        "{set}"
    );
}

#[test]
#[ignore = "needs ffmpeg; run scripts/test"]
fn clips_have_their_length_and_end_on_the_still() {
    let folder = Folder::new();
    folder.run("figure two-ways --size 320x200 -o still.png").assert_done();
    for (name, codec) in [("-a.mp4", "h264,320,200,yuv420p"), ("-a.gif", "gif,320,200,bgra")] {
        let output = folder.run(&format!("figure two-ways --size 320x200 --length 2 --fps 15 --output={name}"));
        assert!(output.assert_done().stderr.contains("30 of 30"));
        let entries = "stream=codec_name,width,height,pix_fmt,nb_read_frames:format=duration";
        assert_eq!(
            tool(&folder, &format!("ffprobe -v error -count_frames -show_entries {entries} -of csv=p=0 ./{name}")),
            format!("{codec},30\n2.000000\n")
        );
        tool(&folder, &format!("ffmpeg -v error -y -i ./{name} -update 1 last.png"));
        assert!(difference(&picture(&folder, "still.png"), &picture(&folder, "last.png")) < 0.001, "{name}");
    }
}

#[test]
fn the_same_command_gives_the_same_bytes() {
    for name in ["a.svg", "a.pdf", "a.png", "a.tex", "a.gif"] {
        let [first, second] = [Folder::new(), Folder::new()].map(|folder| {
            folder
                .run(&format!("figure courtyard-3d two-ways --size 240 --length 0.3 --turntable --legend -o {name}"))
                .assert_done();
            folder.bytes(name)
        });
        assert!(first == second, "{name}");
    }
}

#[test]
fn without_ffmpeg_an_mp4_says_so_and_leaves_the_earlier_one() {
    let folder = Folder::new();
    folder.write("a.mp4", "earlier");
    Output::of(folder.command("figure two-ways -o a.mp4").env("PATH", ""))
        .assert_refused(&["a.mp4: an MP4 needs ffmpeg"]);
    assert_eq!((folder.read("a.mp4").as_str(), folder.path("").read_dir().unwrap().count()), ("earlier", 1));
}

#[test]
fn a_figure_file_and_flags_describe_the_same_panels() {
    let folder = Folder::new();
    let panel = |termination: &str| {
        format!(
            "[[panels]]\nscene = 'two-ways'\ncaption = 'termination {termination}, step 100'\nplanner.termination = '{termination}'\n"
        )
    };
    folder.write(
        "figure.toml",
        format!("view.step = 100\npage.size = '400'\n{}{}", panel("first-path"), panel("best-path")),
    );
    folder.run("figure figure.toml -o file.svg").assert_done();
    folder
        .run("figure two-ways --vary termination=first-path,best-path --steps 100 --size 400 -o flags.svg")
        .assert_done();
    assert!(folder.read("file.svg") == folder.read("flags.svg"));
    folder.write("figure.toml", "[[panels]]\nscene = 'maze'\n\n[[panels]]\nscene = 'mase'\n");
    folder.run("figure figure.toml -o a.svg").assert_refused(&["figure.toml:4: panel 2: mase: there is no such file"]);
}

#[test]
fn faulty_figure_options_are_refused() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("-o a.bmp", "a.bmp: the name must end in"),
        ("-o a.png --size 5x5", "from 16 to 20000"),
        ("-o a.png --size 20000x20000", "over the limit"),
        ("-o a.png --zoom nan", "a camera needs"),
        ("-o a.png --crop 1,1,0,0", "`crop` needs"),
        ("-o a.png --step 3 --line 999", "step 3 runs only"),
        ("-o a.png --select 999", "there is no node 999"),
        ("-o a.png --line 1", "needs a `step`"),
        ("-o a.png --steps 1,2 --caption one", "there are 2 panels"),
        ("-o a.png --vary sampels=1", "unknown field `sampels`"),
        ("-o a.gif --fps 60", "`fps` must be from 1 to 50"),
        ("-o a.gif --transparent", "cannot be transparent"),
    ] {
        folder.run(&format!("figure two-ways {flags}")).assert_refused(&[cause]);
    }
    assert_eq!(folder.path("").read_dir().unwrap().count(), 0);
}

#[test]
#[ignore = "needs Poppler and pdfLaTeX; run scripts/test"]
fn a_paper_that_includes_a_pdf_does_not_carry_its_run() {
    let folder = Folder::new();
    folder.run("figure two-ways -o a.pdf").assert_done();
    let preamble = r"\pdfcompresslevel=0 \pdfobjcompresslevel=0 \documentclass{article}\usepackage{graphicx}";
    folder.write(
        "paper.tex",
        format!(r"{preamble}\begin{{document}}\includegraphics[width=3in]{{a.pdf}}\end{{document}}"),
    );
    tool(&folder, "pdflatex -halt-on-error -interaction=nonstopmode paper.tex");
    folder.run("plan a.pdf").assert_done();
    folder.run("plan paper.pdf").assert_refused(&["it carries no run"]);
}

#[test]
fn a_still_can_leave_its_run_out() {
    let folder = Folder::new();
    for name in ["a.svg", "a.pdf", "a.png", "a.tex"] {
        for (flag, carries_run) in [("", true), ("--no-run", false)] {
            folder.run(&format!("figure two-ways --size 200 {flag} -o {name}")).assert_done();
            assert_eq!(String::from_utf8_lossy(&folder.bytes(name)).contains("bfmt-run:"), carries_run, "{name}");
        }
    }
}

#[test]
#[ignore = "needs Poppler and pdfLaTeX; run scripts/test"]
fn symbols_in_tikz_come_from_outline_fonts() {
    let folder = Folder::new();
    let title = "$·×÷−±¬°µ¹²³ªº¼½¾←→↑↓•◦†‡§¶£‖⟨⟩™*\\{}|<>~^_é–—…“”";
    folder.run(&format!("figure two-ways --size 6x4in --scoreboard --legend --title {title} -o a.tex")).assert_done();
    typeset(&folder, [432, 288]);
    // With cm-super installed the companion font is an outline, SFRM or SFBX, but it would not be without.
    let fonts = tool(&folder, "pdffonts paper.pdf");
    assert!(fonts.contains("CMSY") && !fonts.contains("Type 3") && !fonts.contains("+SF"), "{fonts}");
}

#[test]
#[ignore = "needs pdfLaTeX; run scripts/test"]
fn a_dense_map_in_tikz_fits_in_memory_or_comes_with_a_warning() {
    let folder = Folder::new();
    let draw = |is_blocked: &dyn Fn(usize, usize) -> bool| {
        let row = |y| (0..512).map(|x| if y > 0 && is_blocked(x, y) { '@' } else { '.' }).collect::<String>() + "\n";
        folder.write(
            "a.map",
            "type octile\nheight 512\nwidth 512\nmap\n".to_owned() + &(0..512).map(row).collect::<String>(),
        );
        let output = folder.run("figure a.map --start 0.5,0.5 --goal 3.5,0.5 --samples 5000 --size 6x6in -o a.tex");
        output.assert_done().stderr.contains("pdfLaTeX's memory")
    };
    assert!(!draw(&|x, y| crc32fast::hash(&(512 * y + x).pow(3).to_le_bytes()) % 10 < 4));
    typeset(&folder, [440, 440]);
    assert!(draw(&|x, y| (x + y) % 2 == 0));
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_no_draft_behind() {
    let clip = "figure maze --length 3000 -o";
    let trace = "plan cube-5d --planner rrt-star --samples 20000000 --trace";
    for (command, output) in [(clip, "a.gif"), (clip, "out/%04d.png"), (trace, "a.jsonl")] {
        for signal in ["-TERM", "-INT"] {
            let folder = Folder::new();
            let entries = || folder.path("").read_dir().unwrap().count();
            let mut child = folder.command(&format!("{command} {output}")).stderr(Stdio::null()).spawn().unwrap();
            while entries() == 0 {
                assert_eq!(child.try_wait().unwrap(), None, "it ended before it made a draft");
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
            assert!(
                Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap().success()
            );
            assert!(!child.wait().unwrap().success());
            assert_eq!(entries(), 0, "{output} {signal}");
        }
    }
}
