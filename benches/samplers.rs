//! Prints the table of `docs/sampling.md`: each sampler with each Insert, over 50 seeds.

mod support;

use support::experiment::Experiment;
use support::{header, short};

const SAMPLERS: [&str; 4] = ["uniform", "halton", "gaussian", "bridge"];
const INSERTS: [&str; 3] = [":no-insert", "", ":insert-near"];

fn main() {
    print!("{}", header(&["Scene", "Sampler", "No Insert", "Uniform Insert", "Insert near the wavefront"]));
    for (scene, samples, seed) in
        [("very-narrow-passage", 1000, " --seed 0"), ("alpha-puzzle", 2500, ""), ("cube-10d", 2000, "")]
    {
        // A variant's words are listed in the order of their options' names.
        let planners = SAMPLERS.map(|sampler| INSERTS.map(|insert| format!("bfmt{insert}:{sampler}")));
        let experiment = Experiment::run(
            scene,
            &format!("--planners {} --samples {samples}{seed}", planners.as_flattened().join(",")),
        );
        for (sampler, planners) in SAMPLERS.into_iter().zip(planners) {
            let cells = planners.map(|planner| {
                let point = experiment.curve(&planner)[0];
                let cost = if point.success > 0.0 { format!(", cost {}", short(point.cost)) } else { String::new() };
                format!("{:.0}%, {} ms{cost}", 100.0 * point.success, short(point.milliseconds))
            });
            println!("| {scene}, {samples} samples | {sampler} | {} |", cells.join(" | "));
        }
    }
}
