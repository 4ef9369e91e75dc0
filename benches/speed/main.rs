//! The speed targets, each as a ratio measured in one run.
//! Parts: `ompl`, `planners`, `anytime`, `panda`, `cars`, `costs`, `repair`, `threads`, `slow`, `scale` and `window`.

mod anytime;
mod arm_lines;
mod cars;
mod costs;
#[cfg(feature = "gui")]
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/all/window/driver.rs"]
mod driver;
mod ompl;
mod panda;
mod planners;
#[cfg(feature = "gui")]
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/all/program.rs"]
mod program;
mod repair;
mod slow;
#[path = "../support/mod.rs"]
mod support;
#[cfg(feature = "gui")]
mod window;

use std::path::{Path, PathBuf};

use ompl::Ompl;
use rand::{RngExt, SeedableRng};
use serde_json::Value;
use support::{PROJECT, header, is_wanted, measure, median_of, plan, short};

const ROUNDS: usize = 3;

fn cube(name: &str) -> PathBuf {
    Path::new(PROJECT).join(format!("benches/speed/scenes/{name}.toml"))
}

/// The sides take turns, so that other load on the computer affects all of them. Each gets its first seed.
fn in_turn<const N: usize>(batch: usize, sides: [&dyn Fn(usize) -> Vec<Value>; N]) -> [Vec<Value>; N] {
    let mut runs = [const { Vec::new() }; N];
    for round in 0..ROUNDS {
        for (runs, side) in runs.iter_mut().zip(sides) {
            runs.extend(side(round * batch));
        }
    }
    runs
}

fn milliseconds(runs: &[Value]) -> f64 {
    median_of(runs, "seconds") * 1e3
}

fn against_ompl() {
    let ompl = Ompl::build();
    let title = format!("OMPL {} ms", ompl.version);
    print!("\n{}", header(&["Problem", "Samples", "Ours ms", &title, "Times as fast", "Target", "Our cost", "OMPL's"]));
    let row = |name: &str, samples: usize, ours: &[Value], theirs: &[Value], target: u32| {
        let ratio = milliseconds(theirs) / milliseconds(ours);
        let cost = |runs| short(median_of(runs, "cost"));
        let times = [ours, theirs].map(|runs| short(milliseconds(runs))).join(" | ");
        println!("| {name} | {samples} | {times} | {ratio:.1} | {target} | {} | {} |", cost(ours), cost(theirs));
        ratio
    };
    let cubes = [("cube-2d", 2000), ("cube-2d", 50_000), ("cube-3d", 30_000), ("cube-5d", 4000), ("cube-10d", 4000)];
    let ratios = cubes.map(|(name, samples)| {
        let ours = |seed| plan(&cube(name), &format!("--samples {samples} --threads 1"), seed, 7);
        let [ours, theirs] = in_turn(7, [&ours, &|seed| ompl.plan(&cube(name), samples, seed, 7)]);
        row(name, samples, &ours, &theirs, 15)
    });
    println!("| Their geometric mean | | | | {:.1} | 50 | | |", ratios.iter().product::<f64>().powf(0.2));
    let Some(resources) = std::env::var_os("OMPL_APP_RESOURCES").map(PathBuf::from) else {
        return println!(
            "\nThe rigid bodies were NOT run: set OMPL_APP_RESOURCES to the `resources` folder of OMPL.app."
        );
    };
    for (file, samples, target) in [
        ("2D/BugTrap_planar", 2000, 20),
        ("2D/Maze_planar", 2000, 20),
        ("3D/cubicles", 10_000, 15),
        ("3D/alpha-1.5", 10_000, 15),
    ] {
        let problem = resources.join(format!("{file}.cfg"));
        let ours =
            |seed, more: &str| plan(&problem, &format!("--samples {samples} --k-nearest --threads 1 {more}"), seed, 2);
        let theirs = |seed| ompl.plan(&problem, samples, seed, 2);
        let [stepped, certified, theirs] =
            in_turn(2, [&|seed| ours(seed, "--resolution 0.01"), &|seed| ours(seed, ""), &theirs]);
        row(&file[3..], samples, &stepped, &theirs, target);
        row(&format!("{}, certified", &file[3..]), samples, &certified, &theirs, target);
    }
}

/// Squares that cover a fifth of the unit square, and keep off its corners.
fn clutter(folder: &Path, count: usize) -> PathBuf {
    let mut random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(1);
    let side = (-(0.8f64.ln()) / count as f64).sqrt();
    let mut text = String::from("start = [0, 0]\ngoal = [1, 1]\n[bounds]\nmin = [0, 0]\nmax = [1, 1]\n");
    for _ in 0..count {
        let [x, y] = [(); 2].map(|()| 0.005 + (0.99 - side) * random.random::<f64>());
        text += &format!("[[obstacles]]\nshape = 'box'\nmin = [{x}, {y}]\nmax = [{}, {}]\n", x + side, y + side);
    }
    let path = folder.join(format!("{count}.toml"));
    std::fs::write(&path, text).expect("the scene is written");
    path
}

fn scale() {
    print!("\n{}", header(&["First against second", "First ms", "Second ms", "Ratio", "Target"]));
    let row = |name: &str, batch: usize, sides: [(&Path, &str); 2], target: &str| {
        let side = |index: usize, seed| plan(sides[index].0, sides[index].1, seed, batch);
        let [first, second] =
            in_turn(batch, [&|seed| side(0, seed), &|seed| side(1, seed)]).map(|runs| milliseconds(&runs));
        println!("| {name} | {} | {} | {:.2} | {target} |", short(first), short(second), first / second);
    };
    let square = cube("cube-2d");
    let folder = tempfile::tempdir().expect("a scratch folder");
    for (samples, batch, target) in
        [(1_000_000, 3, "at least 1.5"), (50_000, 15, "at least 1"), (2000, 200, "at least 1")]
    {
        let [one, two] = [1, 2].map(|threads| format!("--samples {samples} --threads {threads}"));
        row(&format!("One thread against two, {samples} samples"), batch, [(&square, &one), (&square, &two)], target);
    }
    let large = "--samples 1000000 --threads 1";
    let small = "--samples 100000 --threads 1";
    row("A million samples against 100,000", 3, [(&square, large), (&square, small)], "at most 15");
    let [many, few] = [10_000, 100].map(|count| clutter(folder.path(), count));
    row("10,000 obstacles against 100", 5, [(&many, small), (&few, small)], "at most 3");
    let peak = measure(square.parent().expect("a folder"), "plan cube-2d.toml --samples 1000000").peak_mib;
    println!(
        "\nA million samples peak at {} MiB (target: under 300 MB).",
        peak.map_or("an unknown number of".into(), short)
    );
}

fn main() {
    if is_wanted("ompl") {
        against_ompl();
    }
    if is_wanted("planners") {
        planners::report();
    }
    if is_wanted("panda") {
        panda::report();
    }
    if is_wanted("cars") {
        cars::report();
    }
    if is_wanted("costs") {
        costs::report();
    }
    if is_wanted("repair") {
        repair::report();
    }
    if is_wanted("anytime") {
        anytime::report();
    }
    if is_wanted("threads") {
        slow::two_threads();
    }
    if is_wanted("slow") {
        slow::against_baseline();
    }
    if is_wanted("scale") {
        scale();
    }
    if is_wanted("window") {
        #[cfg(feature = "gui")]
        window::report();
        #[cfg(not(feature = "gui"))]
        println!("\nThe window was NOT measured: this build has none.");
    }
}
