//! BFMT* against BIT* and bidirectional RRT*, which the paper did not measure.

use std::path::Path;

use serde_json::Value;

use crate::support::experiment::processor;
use crate::support::{header, plan, quantile, short};

pub const HEADING: &str = "## Beyond the paper: BIT\\* and bidirectional RRT\\*";
const TITLES: [&str; 4] = ["BFMT\\*", "BFMT\\*, anytime", "BIT\\*", "Bi-RRT\\*"];
/// Each with a time, in milliseconds.
const CONTESTS: [(&str, u32); 9] = [
    ("se2-bug-trap", 10),
    ("se2-bug-trap", 100),
    ("se2-maze", 10),
    ("se2-maze", 100),
    ("alpha-puzzle", 300),
    ("cube-5d", 10),
    ("cube-5d", 100),
    ("cube-10d", 10),
    ("cube-10d", 100),
];
const ROUNDS: usize = 5;
const SEEDS_PER_ROUND: usize = 3;
/// More than any planner takes in these times.
const ENDLESS: usize = 1_000_000;

/// The largest count, doubling from 125, at which three runs each end with a fifth of the time to spare.
fn largest_batch(scene: &Path, seconds: f64) -> usize {
    let fits = |samples: &usize| {
        let runs = plan(scene, &format!("--samples {samples} --threads 1 --time-limit {seconds}"), 1000, 3);
        runs.iter().all(|run| run["seconds"].as_f64() < Some(0.8 * seconds))
    };
    (0..13).map(|doublings| 125 << doublings).rfind(fits).unwrap_or(125)
}

pub fn section() -> String {
    let mut table = header(&[&["Scene", "ms", "BFMT\\*'s samples"], &TITLES[..]].concat());
    let mut wins = [0; 4];
    for (name, milliseconds) in CONTESTS {
        let (scene, seconds) = (Path::new(name), f64::from(milliseconds) / 1e3);
        let samples = largest_batch(scene, seconds);
        let planners = [
            format!("--samples {samples}"),
            "--anytime --no-smoothing".into(),
            format!("--planner bit-star --samples {ENDLESS}"),
            format!("--planner bi-rrt-star --samples {ENDLESS}"),
        ];
        let mut runs = [const { Vec::<Value>::new() }; 4];
        for round in 0..ROUNDS {
            for (runs, planner) in runs.iter_mut().zip(&planners) {
                let options = format!("{planner} --threads 1 --time-limit {seconds}");
                runs.extend(plan(scene, &options, round * SEEDS_PER_ROUND, SEEDS_PER_ROUND));
            }
        }
        let costs = runs
            .each_ref()
            .map(|runs| quantile(runs.iter().map(|run| run["cost"].as_f64().unwrap_or(f64::INFINITY)), 0.5));
        let least = costs.into_iter().fold(f64::MAX, f64::min);
        table += &format!("| {name} | {milliseconds} | {samples} |");
        for ((cost, runs), wins) in costs.into_iter().zip(&runs).zip(&mut wins) {
            *wins += usize::from(cost == least);
            let solved = runs.iter().filter(|run| run["solved"] == true).count();
            let shown = if cost.is_finite() { short(cost) } else { "none".into() };
            let shown = if cost == least { format!("**{shown}**") } else { shown };
            let share = if solved < runs.len() { format!(" ({solved} solved)") } else { String::new() };
            table += &format!(" {shown}{share} |");
        }
        table += "\n";
    }
    let tally: Vec<String> = TITLES.iter().zip(wins).map(|(title, wins)| format!("{wins} for {title}")).collect();
    format!(
        "{HEADING}\n\nThe paper claims nothing about these two. It cites bidirectional RRT\\* as the nearest earlier \
         work but does not measure it, and BIT\\* appeared in the same year. Here each planner gets the same time on \
         one thread of an {}, and they take turns. Plain BFMT\\* cannot use time that is left over, so its batch is \
         chosen to fit. Of the sizes 125, 250, 500 and so on, it gets the largest that it finishes with a fifth of \
         the time to spare, or 125 if none fits. No path is smoothed.\n\nEach cell is the median cost of {} seeds, \
         where a run with no path counts as the most costly. If some runs found no path, the cell says how many were \
         solved. The lowest cost of each row, before rounding, is bold. A close row can go the other way in another \
         run. `cargo bench --bench claims -- newer` writes this section alone.\n\n{table}\nThe rows won are {}.\n",
        processor(),
        ROUNDS * SEEDS_PER_ROUND,
        tally.join("; "),
    )
}
