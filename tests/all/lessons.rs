use std::process::Command;

use crate::program::{Folder, Output};

#[test]
#[ignore = "needs poppler; run scripts/test"]
fn a_printed_lesson_can_be_changed_and_handed_out() {
    let folder = Folder::new();
    assert_eq!(folder.run("lessons").assert_done().stdout.lines().count(), 12);
    let text = folder.run("lessons first-or-best").stdout.replace("cost > 14", "cost > 15");
    // As Notepad saves it.
    folder.write(
        "mine.lesson",
        format!("\u{feff}{}", text.replace("First contact", "(Touch) \\\\ 100%").replace('\n', "\r\n")),
    );
    let written = folder.run("handout mine.lesson -o mine.pdf");
    let warning = &written.assert_done().stderr;
    assert!(warning.contains("mine.lesson:19: page 2: the check `cost > 15` fails"), "{warning}");

    let read = Output::of(Command::new("pdftotext").arg(folder.path("mine.pdf")).arg("-"));
    let words = read.assert_done().stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    let cost = folder.run("plan two-ways --json").json()["cost"].as_f64().unwrap();
    assert!(read.stderr.is_empty() && read.stdout.matches('\u{c}').count() == 3, "{read:?}");
    for part in ["2. (Touch) \\ 100%", &format!("a path of cost {cost:.2}."), "5. The gap closes"] {
        assert!(words.contains(part), "`{part}` is not in: {words}");
    }
}

#[test]
fn a_faulty_lesson_is_refused_with_its_place() {
    let folder = Folder::new();
    folder.write("new.lesson", "lesson_version = 99\n");
    folder.run("handout new.lesson -o a.pdf").assert_refused(&["new.lesson:1", "update bfmt"]);
    folder.write("old.lesson", b"scene = 'maze'\ntitle = '\xd0\xe8'");
    folder.run("handout old.lesson -o a.pdf").assert_refused(&["old.lesson:2", "save the file as UTF-8"]);
    folder.run("handout nothing -o a.pdf").assert_refused(&["`bfmt lessons`"]);
    folder.run("handout radius -o a.png").assert_refused(&["a.png", ".pdf"]);
    assert!(!folder.path("a.pdf").exists());
}

#[test]
fn bash_completes_commands_and_flags() {
    let folder = Folder::new();
    folder.write("script", &folder.run("completions bash").assert_done().stdout);
    let program =
        "source ./script; COMP_WORDS=(bfmt plan --termin); COMP_CWORD=2; _bfmt bfmt --termin plan; echo $COMPREPLY";
    let output = Output::of(Command::new("bash").args(["-c", program]).current_dir(folder.path("")));
    assert_eq!(output.stdout.trim(), "--termination");
    assert_eq!(folder.run("--version").stdout.trim(), concat!("bfmt ", env!("CARGO_PKG_VERSION")));
}
