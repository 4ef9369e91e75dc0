//! The runs that users wait for: on two threads against one, and against another build of `bfmt`.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::panda::Panda;
use crate::support::{BFMT, PROJECT, header, run_plan, short};
use crate::{in_turn, milliseconds};

/// A name, and the arguments of `bfmt plan` that give the problem.
type Case = (String, Vec<PathBuf>);

fn omplapp(files: &[&str]) -> Vec<Case> {
    let Some(resources) = std::env::var_os("OMPL_APP_RESOURCES").map(PathBuf::from) else {
        println!("\nOMPL.app's problems were NOT run: set OMPL_APP_RESOURCES to its `resources` folder.");
        return Vec::new();
    };
    files.iter().map(|file| (file[3..].to_owned(), vec![resources.join(format!("{file}.cfg"))])).collect()
}

/// The first problem of the easiest and of the hardest kind.
fn panda() -> Vec<Case> {
    let Some(panda) = Panda::find() else {
        println!("\nThe Panda was NOT run: set PANDA_RESOURCES.");
        return Vec::new();
    };
    let kinds = panda.kinds.iter().filter(|(kind, _)| kind.starts_with("bookshelf_small") || kind.starts_with("cage"));
    let case = |(kind, requests): &(String, Vec<PathBuf>)| {
        (format!("Panda, {kind}"), vec![requests[0].clone(), "--urdf".into(), panda.urdf.clone()])
    };
    kinds.map(case).collect()
}

fn plan(program: &Path, problem: &[PathBuf], options: &str, seed: usize, runs: usize) -> Vec<Value> {
    let mut command = Command::new(program);
    command.arg("plan").args(problem);
    run_plan(command, options, seed, runs)
}

/// It panics unless the two sides differ in their times alone.
fn print_row(name: &str, [first, second]: [Vec<Value>; 2], target: &str) {
    let [first_ms, second_ms] = [&first, &second].map(|runs| milliseconds(runs));
    for (mut first, second) in first.into_iter().zip(second) {
        first["seconds"] = second["seconds"].clone();
        assert_eq!(first, second, "{name}: the results differ");
    }
    println!("| {name} | {} | {} | {:.2} | {target} |", short(first_ms), short(second_ms), first_ms / second_ms);
}

pub fn two_threads() {
    let mut cases = omplapp(&["2D/BugTrap_planar", "2D/Maze_planar", "3D/cubicles", "3D/alpha-1.5"]);
    cases.extend(panda());
    print!("\n{}", header(&["With 10,000 samples", "One thread ms", "Two threads ms", "Times as fast", "Target"]));
    for (name, problem) in cases {
        let on = |threads: usize, seed| {
            plan(Path::new(BFMT), &problem, &format!("--samples 10000 --threads {threads}"), seed, 7)
        };
        print_row(&name, in_turn(7, [&|seed| on(1, seed), &|seed| on(2, seed)]), "1.6");
    }
}

pub fn against_baseline() {
    let Some(baseline) = std::env::var_os("BFMT_BASELINE").map(PathBuf::from) else {
        return println!("\nThe slow cases were NOT run: set BFMT_BASELINE to the build of `bfmt` to compare with.");
    };
    let pocket =
        ("A goal sealed in a pocket".to_owned(), vec![Path::new(PROJECT).join("benches/speed/scenes/pocket.toml")]);
    let apartment = omplapp(&["3D/Apartment"]).into_iter().map(|case| (case, "3"));
    print!("\n{}", header(&["At the defaults, on one thread", "Baseline ms", "Ours ms", "Times as fast", "Target"]));
    for ((name, problem), target) in apartment.chain([(pocket, "10")]) {
        let by = |program: &Path, seed| plan(program, &problem, "--threads 1", seed, 1);
        print_row(&name, in_turn(1, [&|seed| by(&baseline, seed), &|seed| by(Path::new(BFMT), seed)]), target);
    }
}
