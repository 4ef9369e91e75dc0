//! BFMT* against FMT* on a seven-joint arm, which the paper did not try.

use serde_json::Value;

use crate::claims::interpolate;
use crate::support::experiment::{Point, processor};
use crate::support::panda::{Panda, share_solved};
use crate::support::{header, median_of, short};

pub const HEADING: &str = "## BFMT\\* against FMT\\* on a Panda";
const PLANNERS: [&str; 2] = ["bfmt", "fmt"];
const SERIES: [usize; 5] = [500, 1000, 2000, 4000, 8000];
const SEEDS: usize = 3;
/// FMT*'s cost at this count is the one to reach, as in the hypercubes.
const USUAL_SAMPLES: usize = 4000;

/// By count and planner, each in the same order of problem and seed. They take turns, so that load affects them all.
fn races(panda: &Panda) -> [[Vec<Value>; 2]; SERIES.len()] {
    let mut races = SERIES.map(|_| [Vec::new(), Vec::new()]);
    for request in panda.requests() {
        for (race, samples) in races.iter_mut().zip(SERIES) {
            for (runs, planner) in race.iter_mut().zip(PLANNERS) {
                runs.extend(panda.plan(request, &format!("--planner {planner} --samples {samples}"), 0, SEEDS));
            }
        }
    }
    races
}

/// `common` has the indices of the runs whose costs count.
fn point(samples: usize, runs: &[Value], common: &[usize]) -> Point {
    let costs = common.iter().map(|&index| runs[index]["cost"].as_f64().expect("a cost"));
    Point {
        samples,
        success: share_solved(runs),
        cost: costs.sum::<f64>() / common.len() as f64,
        milliseconds: 1e3 * median_of(runs, "seconds"),
        expansions: median_of(runs, "expansions"),
    }
}

pub fn section(panda: &Panda) -> String {
    let races = races(panda);
    let is_always_solved = |&index: &usize| races.iter().flatten().all(|runs| runs[index]["solved"] == true);
    let common: Vec<usize> = (0..races[0][0].len()).filter(is_always_solved).collect();
    let curve = |planner: usize| -> Vec<Point> {
        SERIES.iter().zip(&races).map(|(&samples, race)| point(samples, &race[planner], &common)).collect()
    };
    let [two_trees, one_tree] = [0, 1].map(curve);
    let mut section = format!(
        "{HEADING}\n\nThe paper does not try an arm. This section uses {} of MotionBenchMaker's problems for the \
         [seven-joint Panda](arms.md), with {SEEDS} seeds each and the default radius, on one thread of an {}. Times \
         and expansions are medians of all {} runs. A cost is the mean over the {} runs that both planners solve at \
         every count.\n\nIn each pair of figures, the first is BFMT\\*'s and the second is FMT\\*'s. \
         `PANDA_RESOURCES=FOLDER cargo bench --bench claims -- panda` writes this section alone, from [these \
         files](performance.md#arms).\n\n{}",
        panda.requests().count(),
        processor(),
        races[0][0].len(),
        common.len(),
        header(&["Samples", "Solved, %", "Cost", "Expansions", "ms", "Times as quick"]),
    );
    for (ours, theirs) in two_trees.iter().zip(&one_tree) {
        let pair = |measure: fn(&Point) -> f64| [ours, theirs].map(|point| short(measure(point))).join(" / ");
        section += &format!(
            "| {} | {} | {} | {} | {} | {} |\n",
            ours.samples,
            pair(|point| 100.0 * point.success),
            pair(|point| point.cost),
            pair(|point| point.expansions),
            pair(|point| point.milliseconds),
            short(theirs.milliseconds / ours.milliseconds),
        );
    }
    let usual = one_tree.iter().find(|point| point.samples == USUAL_SAMPLES).expect("a count of the series");
    section + &format!("\n{}\n", verdict(&two_trees, usual))
}

fn verdict(curve: &[Point], rival: &Point) -> String {
    let on_curve = || interpolate(curve, rival.cost, |point| [point.cost, point.milliseconds]);
    let time = (curve[0].cost <= rival.cost).then_some(curve[0].milliseconds).or_else(on_curve);
    let reached = time.map_or("does not get to that cost in this series".into(), |time| {
        format!("gets to that cost in {} ms, which is {} times as quick", short(time), short(rival.milliseconds / time))
    });
    let holds = time.is_some_and(|time| rival.milliseconds >= 1.5 * time);
    format!(
        "With {} samples FMT\\* gets to a cost of {} in {} ms, and BFMT\\* {reached}. By the rule of the first claim, it **{}** here.",
        rival.samples,
        short(rival.cost),
        short(rival.milliseconds),
        if holds { "holds" } else { "does not hold" },
    )
}
