//! Races in figures, figure files and stills.

use crate::figures::picture;
use crate::framing::margins;
use crate::program::Folder;

const RACE: &str = "two-ways --samples 200 --race bfmt:best-path,fmt,rrt-star,prm-star --pace checks --size 640x360";

#[test]
fn a_still_holds_its_whole_race() {
    let folder = Folder::new();
    for moment in ["", "--step 60"] {
        folder.run(&format!("figure {RACE} {moment} -o first.svg")).assert_done();
        assert!(!folder.run("figure first.svg -o second.svg").assert_done().stderr.contains("warning"));
        assert!(folder.read("first.svg") == folder.read("second.svg"), "{moment}");
    }
    let cost = |scene: &str| folder.run(&format!("plan {scene} --json")).json()["cost"].clone();
    assert_eq!(cost("first.svg"), cost("two-ways --samples 200 --termination best-path"));
    folder.run("figure first.svg --race est,sbl -o other.svg").assert_done();
    assert!(folder.read("other.svg").contains("SBL") && !folder.read("other.svg").contains("PRM*"));
}

#[test]
fn a_figure_file_spells_a_race_as_a_lesson_does() {
    let folder = Folder::new();
    folder.run(&format!("figure {RACE} -o flags.svg")).assert_done();
    let race = "race = ['bfmt:best-path', 'fmt', 'rrt-star', 'prm-star']\n";
    let rest = "page = { size = '640x360', pace = 'checks' }\nplanner.samples = 200\n[[panels]]\nscene = 'two-ways'\n";
    for text in [format!("{race}{rest}"), format!("race = ['est']\n{rest}{race}")] {
        folder.write("a.toml", text);
        folder.run("figure a.toml -o file.svg").assert_done();
        assert!(folder.read("file.svg") == folder.read("flags.svg"));
    }
    folder.write("a.toml", format!("{rest}{race}[[panels]]\nscene = 'maze'\nrace = ['replay', 'fmt']\n"));
    folder.run("figure a.toml -o a.svg").assert_refused(&["a.toml:6: panel 2: the race names `replay`"]);
    folder.write("a.toml", format!("{rest}race = ['a-star']\n"));
    folder.run("figure a.toml -o a.svg").assert_refused(&["a.toml:5", "not one of"]);
}

#[test]
fn a_faulty_saved_race_is_refused() {
    let folder = Folder::new();
    for (keys, cause) in [
        ("race = ['fmt']", "a.bfmt:3: a `race` has two to four planners"),
        ("race = ['fmt', 'rrt']\npane = 0", "a.bfmt:4: `pane` must be from 1 to 2"),
        ("race = ['fmt', 'replay']", "holds no replay"),
    ] {
        folder
            .write("a.bfmt", format!("run_version = 3\nstep = 3\n{keys}\nscene = '''\n{}'''\n", crate::program::SCENE));
        folder.run("figure a.bfmt -o a.svg").assert_refused(&[cause]);
    }
}

#[test]
fn four_panes_fill_a_slide() {
    let folder = Folder::new();
    folder.run("figure islands --samples 50 --race bfmt,fmt,rrt,prm --size 640x360 -o a.png").assert_done();
    let [left, top, right, bottom] = margins(&picture(&folder, "a.png"));
    assert!(top.max(bottom) < 12 && left.max(right) < 48, "{:?}", [left, top, right, bottom]);
}
