//! Files as released versions wrote them. They must open to the same result in every later one.

use std::path::Path;

use serde_json::Value;

use crate::figures::{difference, picture};
use crate::program::{Folder, Output};

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/stored");
/// Makes glibc take other code for its sines and logarithms, whose last bits differ.
const WITHOUT_FMA: (&str, &str) = ("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2");
const MATHS_NOTE: &str = "uses the system's maths library";

/// A scratch folder with the files of one of the stored folders.
fn copy_of(stored: &str) -> Folder {
    let folder = Folder::new();
    for entry in Path::new(STORED).join(stored).read_dir().unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            std::fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
        }
    }
    folder
}

/// Plans each file that `results.jsonl` lists, and says whether it gave that result to the bit.
fn replan(folder: &Folder, variables: &[(&str, &str)]) -> Vec<(bool, Output)> {
    let plan = |line: &str| {
        let mut expected: serde_json::Map<String, Value> = serde_json::from_str(line).unwrap();
        let file = expected.remove("file").unwrap();
        let mut command = folder.command(&format!("plan {} --json", file.as_str().unwrap()));
        let output = Output::of(command.envs(variables.iter().copied()));
        let result = output.json();
        (expected.iter().all(|(key, value)| result[key] == *value), output)
    };
    folder.read("results.jsonl").lines().map(plan).collect()
}

/// Whether this system's maths library is the one that the version 1 results were made with.
fn has_version_1_maths() -> bool {
    let has_note = copy_of("runs-1").run("plan gaussian.png").stderr.contains(MATHS_NOTE);
    #[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
    if std::env::var_os("BFMT_PROGRAM").is_none()
        && std::fs::read_to_string("/etc/debian_version").is_ok_and(|version| version.starts_with("12."))
    {
        assert_eq!(has_note, !std::arch::is_x86_feature_detected!("fma"));
    }
    !has_note
}

#[test]
fn a_version_1_run_is_the_same_to_the_bit_or_comes_with_a_note() {
    let folder = copy_of("runs-1");
    let must_be_same = has_version_1_maths();
    for (is_same, output) in replan(&folder, &[]) {
        assert!(if must_be_same { is_same } else { output.stderr.contains(MATHS_NOTE) }, "{output:?}");
    }
    for (is_same, output) in replan(&folder, &[WITHOUT_FMA]) {
        assert!(is_same || output.stderr.contains(MATHS_NOTE), "{output:?}");
    }
}

#[test]
fn a_version_2_run_is_the_same_to_the_bit_with_any_maths_library() {
    for variables in [&[][..], &[WITHOUT_FMA]] {
        for (is_same, output) in replan(&copy_of("runs-2"), variables) {
            assert!(is_same && output.stderr.is_empty(), "{output:?}");
        }
    }
}

#[test]
fn every_kind_of_version_1_file_plans_with_the_systems_maths_until_it_is_changed() {
    let folder = copy_of("runs-1");
    let cost = |arguments: &str| folder.run(&format!("plan {arguments} --json")).json()["cost"].as_f64().unwrap();
    let costs = |maths: &str| {
        [0, 1, 2, 3, 4, 5]
            .map(|seed| cost(&format!("se3-wall --planner sbl --samples 20000 --seed {seed} --maths {maths}")))
    };
    let [system, portable] = ["system", "portable"].map(costs);
    // A seed on which the two differ shows which one a file takes.
    let seed = (0..6).max_by_key(|&seed| (system[seed] - portable[seed]).abs().to_bits()).unwrap();
    assert!(!has_version_1_maths() || (system[seed] - portable[seed]).abs() > 0.1);

    let run = format!("scene = 'se3-wall'\nplanner = {{ planner = 'sbl', samples = 20000, seed = {seed} }}\n");
    for (version, expected) in [(1, system[seed]), (2, portable[seed])] {
        folder.write("figure.toml", format!("figure_version = {version}\npage.size = '100'\n[[panels]]\n{run}"));
        folder.run("figure figure.toml -o figure.png").assert_done();
        assert_eq!(cost("figure.png"), expected);
        let checks = format!("checks = ['cost > {}', 'cost < {}']", expected - 0.01, expected + 0.01);
        folder.write("a.lesson", format!("lesson_version = {version}\n[[pages]]\n{run}{checks}"));
        assert!(!folder.run("handout a.lesson -o a.pdf").assert_done().stderr.contains("a.lesson:"));
    }

    folder.run(&format!("figure sbl-se3-{seed}.png -o again.svg")).assert_done();
    assert_eq!(cost("again.svg"), system[seed]);
    assert_eq!(cost(&format!("sbl-se3-{}.png --seed {seed}", (seed + 1) % 6)), portable[seed]);

    let experiment = copy_of("runs-1/experiment");
    let output = experiment.run("bench se3-wall --planners sbl --samples 20000 --trials 6 -o .");
    assert!(output.assert_done().stderr.contains("Resuming after 1 finished run"));
    let cost_of = |row: &str| row.split(',').nth(4).unwrap().parse::<f64>().unwrap();
    assert_eq!(experiment.read("runs.csv").lines().skip(2).map(cost_of).collect::<Vec<_>>(), system[1..]);
}

#[test]
fn a_run_that_does_not_reproduce_says_so() {
    const WARNING: &str = "does not reproduce";
    let folder = copy_of("runs-2");
    for command in ["plan sbl-se3.png", "figure sbl-se3.png -o a.svg"] {
        assert!(!folder.run(command).stderr.contains(WARNING));
        // A flag that makes another run is no failure to reproduce this one, and nor is running out of time.
        assert!(!folder.run(&format!("{command} --seed 9")).stderr.contains(WARNING));
        assert!(!folder.run(&format!("{command} --time-limit 1e-9")).stderr.contains(WARNING));
    }
    let scene = format!("run_version = 2\nstep = 3\nscene = '''\n{}'''\n", crate::program::SCENE);
    folder.write("edited.bfmt", scene + "[digest]\nsteps = 3\ncrc32 = 1\n");
    for command in ["plan edited.bfmt", "plan edited.bfmt --order", "figure edited.bfmt -o a.svg"] {
        assert!(folder.run(command).assert_done().stderr.contains(WARNING), "{command}");
    }
}

#[test]
fn version_1_files_still_give_their_results() {
    let folder = copy_of("");
    for (name, cost, expansions) in [
        ("flat-1.toml", 17.1771191694, 526),
        ("solid-1.toml", 13.2867332682, 299),
        ("run-1.bfmt", 13.4007647046, 111),
        ("still-1.png", 5.4085685205, 28),
    ] {
        let result = folder.run(&format!("plan {name} --json")).assert_done().json();
        assert!(
            (result["cost"].as_f64().unwrap() - cost).abs() < 1e-9 && result["expansions"] == expansions,
            "{name}: {result}"
        );
        folder.run(&format!("figure {name} -o again.svg")).assert_done();
    }
    assert!(!folder.run("handout lesson-1.lesson -o again.pdf").assert_done().stderr.contains("warning"));
    folder.run("figure figure-1.toml -o again.svg").assert_done();
    assert!(folder.read("again.svg").contains("(b) Saved"));
}

#[test]
fn a_version_2_repaired_run_has_the_same_steps() {
    for (stored, name) in [("runs-2", "repaired.png"), ("runs-2", "driven.png"), ("dear-2", "repaired.png")] {
        let output = copy_of(stored).run(&format!("figure {name} -o again.svg"));
        assert_eq!(output.assert_done().stderr, "Wrote again.svg.\n", "{stored}/{name}");
    }
}

#[test]
fn files_from_before_version_3_keep_the_global_radius() {
    let folder = copy_of("dear-2");
    for (is_same, output) in replan(&folder, &[]) {
        let may_differ = output.stderr.contains(MATHS_NOTE);
        assert!((is_same || may_differ) && !output.stderr.contains("warning"), "{output:?}");
    }
    let radius = |arguments: &str| folder.run(&format!("plan {arguments} --json")).json()["radius"].as_f64().unwrap();
    let [global, local] = ["still.png", "dear.toml"].map(radius);
    assert!((global / local - 3.0).abs() < 1e-9);
    folder.run("figure still.png -o again.png").assert_done();
    assert_eq!(["again.png", "dear.toml --cost-radius global"].map(radius), [global; 2]);
    assert_eq!(
        ["still.png --cost-radius local", "dear-1.toml --samples 300 --threads 1 --eta 0"].map(radius),
        [local; 2]
    );

    for (version, expected) in [(1, global), (2, global), (3, local)] {
        folder.write(
            "figure.toml",
            format!("figure_version = {version}\npage.size = '64'\n[[panels]]\nscene = 'dear.toml'"),
        );
        folder.run("figure figure.toml -o figure.png").assert_done();
        assert!((radius("figure.png") - expected).abs() < 1e-9, "version {version}");
        let checks = format!("checks = ['radius > {}', 'radius < {}']", expected - 0.01, expected + 0.01);
        folder.write("a.lesson", format!("lesson_version = {version}\n[[pages]]\nscene = 'dear.toml'\n{checks}"));
        assert!(!folder.run("handout a.lesson -o a.pdf").assert_done().stderr.contains("a.lesson:"));
    }

    // A trace names the local rule, so one that names none has the global one.
    folder.run("plan dear.toml --trace new.jsonl").assert_done();
    for trace in ["trace.jsonl", "new.jsonl"] {
        folder.run(&format!("audit dear.toml {trace} --planner bfmt")).assert_done();
    }

    let costs =
        |runs: &str| folder.read(runs).lines().map(|row| row.split(',').nth(4).unwrap().to_owned()).collect::<Vec<_>>();
    let stored = costs("runs.csv");
    folder.write("runs.csv", folder.read("runs.csv").split_inclusive('\n').take(2).collect::<String>());
    for (output, trials) in [(".", 3), ("new", 1), ("new", 3)] {
        folder
            .run(&format!("bench dear.toml --planners bfmt --samples 300 --trials {trials} -o {output}"))
            .assert_done();
    }
    assert_eq!(costs("runs.csv"), stored);
    let cost = folder.run("plan dear.toml --seed 2 --json").json()["cost"].to_string();
    assert!(costs("new/runs.csv")[3] == cost && stored[3] != cost);
}

#[test]
fn a_version_2_camera_keeps_its_framing() {
    let folder = copy_of("");
    let stored = picture(&folder, "camera-2.png");
    for name in ["camera-2.toml", "camera-2.png"] {
        folder.run(&format!("figure {name} -o again.png")).assert_done();
        assert!(difference(&stored, &picture(&folder, "again.png")) < 0.001, "{name}");
    }
}

#[test]
fn version_3_races_still_give_their_scores() {
    let folder = copy_of("");
    for name in ["figure-3.toml", "race-3.bfmt"] {
        assert!(!folder.run(&format!("figure {name} -o again.svg")).assert_done().stderr.contains("warning"));
        let scores = ["BFMT*, balanced", "80 steps · 100 checks", "79 steps · 97 checks", "60 steps · 100 checks"];
        assert!(scores.iter().all(|score| folder.read("again.svg").contains(score)), "{name}");
    }
    folder.write("edited.bfmt", folder.read("race-3.bfmt").replace("crc32 = 1", "crc32 = 2"));
    assert!(folder.run("figure edited.bfmt -o a.svg").assert_done().stderr.contains("does not reproduce"));
}
