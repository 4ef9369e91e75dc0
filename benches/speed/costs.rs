//! A scene with a small dear region, against the same scene without it.

use crate::support::{header, median_of, plan, short};
use crate::{cube, in_turn, milliseconds};

/// A scene, its dimension, a sample count, and the runs in one round.
const PROBLEMS: [(&str, usize, usize, usize); 3] =
    [("cube-2d", 2, 2000, 40), ("cube-2d", 2, 50_000, 3), ("cube-5d", 5, 4000, 20)];
/// Each region is a ball, with this number as every coordinate of its centre.
const PLACES: [(&str, f64); 2] = [("On the way", 0.6), ("Outside the bounds", 3.0)];
const RADIUS: f64 = 0.05;
const COSTS: [f64; 3] = [3.0, 100.0, 1e6];

pub fn report() {
    let columns =
        ["Problem", "Samples", "Region", "Its cost", "With ms", "Without ms", "Ratio", "Target", "Path cost ratio"];
    print!("\n{}", header(&columns));
    let folder = tempfile::tempdir().expect("a scratch folder");
    let dear = folder.path().join("dear.toml");
    for (name, dimension, samples, runs) in PROBLEMS {
        let plain = cube(name);
        let options = format!("--samples {samples} --threads 1 --cost-radius local");
        for (place, coordinate) in PLACES {
            for cost in COSTS {
                let center = vec![coordinate; dimension];
                let region =
                    format!("\n[[regions]]\nshape = 'ball'\ncenter = {center:?}\nradius = {RADIUS}\ncost = {cost}\n");
                let text = std::fs::read_to_string(&plain).expect("the scene") + &region;
                std::fs::write(&dear, text).expect("the scene is written");
                let [with, without] = in_turn(
                    runs,
                    [&|seed| plan(&dear, &options, seed, runs), &|seed| plan(&plain, &options, seed, runs)],
                );
                let times = [&with, &without].map(|runs| milliseconds(runs));
                println!(
                    "| {name} | {samples} | {place} | {cost} | {} | {:.2} | at most 2 | {:.3} |",
                    times.map(short).join(" | "),
                    times[0] / times[1],
                    median_of(&with, "cost") / median_of(&without, "cost"),
                );
            }
        }
    }
}
