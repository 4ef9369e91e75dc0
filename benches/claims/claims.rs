//! One function for each claim.

use crate::Race;
use crate::support::experiment::{Experiment, Point, scratch};
use crate::support::{header, plan, short};

/// A planner that finds a path less often than this has not reached any cost.
const RELIABLE: f64 = 0.9;

pub struct Claim {
    pub title: &'static str,
    pub paper: &'static str,
    pub ours: String,
    pub verdict: String,
    pub section: String,
}

/// From whether the claim holds in each named case.
fn verdict(cases: &[(String, bool)]) -> String {
    let failures: Vec<&str> = cases.iter().filter(|(_, holds)| !holds).map(|(name, _)| name.as_str()).collect();
    match failures.len() {
        0 => "Holds".into(),
        count if count == cases.len() => "Does not hold".into(),
        count => {
            format!("Holds in {} of {} cases, but not for {}", cases.len() - count, cases.len(), failures.join(", "))
        }
    }
}

fn span(values: impl IntoIterator<Item = f64> + Clone) -> String {
    let [min, max] = [f64::min, f64::max].map(|pick| values.clone().into_iter().fold(f64::NAN, pick));
    format!("{} to {}", short(min), short(max))
}

/// Where a curve first gets to `key` of one measure, its other measure, interpolated in logarithms.
pub fn interpolate(curve: &[Point], key: f64, measures: fn(&Point) -> [f64; 2]) -> Option<f64> {
    curve.windows(2).find_map(|pair| {
        let [[from, low], [to, high]] = [&pair[0], &pair[1]].map(measures);
        let fraction = (key / from).ln() / (to / from).ln();
        (0.0..=1.0).contains(&fraction).then(|| low * (high / low).powf(fraction))
    })
}

pub fn sooner(cubes: &[Race]) -> Claim {
    let mut section = "The cost to reach is FMT\\*'s mean cost at 4,000 samples, which is the paper's largest count. \
                       BFMT\\* runs at a series of sample counts, which gives a curve of cost against time. Its time \
                       is read where that curve first reaches the cost. The claim holds if BFMT\\* is at least 1.5 \
                       times as quick.\n\n"
        .to_owned()
        + &header(&[
            "Scene",
            "Cost",
            "FMT\\* ms",
            "BFMT\\* ms",
            "Times as quick",
            "The paper",
            "Times as quick at 4,000 samples",
        ]);
    let mut cases = Vec::new();
    let mut sentences = Vec::new();
    for (race, paper) in cubes.iter().zip([2.8, 4.0]) {
        let fmt = race.usual(1);
        let first = race.curves[0][0];
        let on_curve = || interpolate(&race.curves[0], fmt.cost, |point| [point.cost, point.milliseconds]);
        let time = (first.cost <= fmt.cost).then_some(first.milliseconds).or_else(on_curve);
        let [shown, ratio] = [time, time.map(|time| fmt.milliseconds / time)]
            .map(|value| value.map_or("not by 8,000 samples".into(), short));
        let cost = short(fmt.cost);
        let its_time = short(fmt.milliseconds);
        let at_equal = short(fmt.milliseconds / race.usual(0).milliseconds);
        section += &format!("| {} | {cost} | {its_time} | {shown} | {ratio} | {paper} | {at_equal} |\n", race.scene);
        cases.push((race.scene.into(), time.is_some_and(|time| fmt.milliseconds >= 1.5 * time)));
        let reach = match time {
            Some(_) => format!("reaches that cost {ratio} times as quickly"),
            None => "does not reach that cost with up to 8,000 samples".to_owned(),
        };
        sentences
            .push(format!("On {} it {reach}. At equal sample counts it is {at_equal} times as quick.", race.scene));
    }
    Claim {
        title: "BFMT\\* reaches FMT\\*'s cost sooner",
        paper: "It is 2.8 times as quick in 5D (0.5 s against 1.4 s), and 4 times in 10D (5 s against 20 s).",
        ours: sentences.join(" "),
        verdict: verdict(&cases),
        section,
    }
}

pub fn open_space() -> Claim {
    let mut section = "The saving is FMT\\*'s count of expansions divided by BFMT\\*'s, in d dimensions. These runs \
                       have no obstacles, 200,000 samples and 10 seeds. The start and the goal are 1 apart, and no \
                       wavefront reaches the bounds. The claim holds where the saving is within a factor of 1.5 of \
                       2^(d-1).\n\nThe paper's figure assumes a radius far below the distance between the roots, \
                       which no affordable sample count gives in 5D or 6D. A large radius lets first path stop well \
                       before either tree has gone half way, and makes best path go on beyond it.\n\n"
        .to_owned()
        + &header(&["d", "Radius", "FMT\\*'s expansions", "2^(d-1)", "Saving, first path", "Saving, best path"]);
    let mut cases = [Vec::new(), Vec::new()];
    let mut savings = [Vec::new(), Vec::new()];
    for dimension in 2..=6 {
        let point = |first: f64, rest: f64| format!("{:?}", [vec![first], vec![rest; dimension - 1]].concat());
        let [start, goal, min, max] = [point(0.0, 0.0), point(1.0, 0.0), point(-1.1, -1.1), point(1.7, 1.1)];
        let scene = scratch("open.toml");
        std::fs::write(&scene, format!("start = {start}\ngoal = {goal}\n[bounds]\nmin = {min}\nmax = {max}\n"))
            .expect("a scene");
        let planners = ["fmt", "bfmt", "bfmt:best-path"];
        let arguments = format!("--planners {} --samples 200000 --trials 10", planners.join(","));
        let experiment = Experiment::run(&scene.to_string_lossy(), &arguments);
        let [fmt, first, best] = planners.map(|planner| experiment.curve(planner)[0].expansions);
        let radius = plan(&scene, "--samples 200000", 0, 1)[0]["radius"].as_f64().expect("a radius");
        let expected = f64::from(1 << (dimension - 1));
        let shown = [radius, fmt, fmt / first, fmt / best].map(short);
        section +=
            &format!("| {dimension} | {} | {} | {expected} | {} | {} |\n", shown[0], shown[1], shown[2], shown[3]);
        for (index, expansions) in [first, best].into_iter().enumerate() {
            cases[index].push((format!("d = {dimension}"), (fmt / expansions / expected).ln().abs() <= 1.5f64.ln()));
            savings[index].push(shown[2 + index].clone());
        }
    }
    Claim {
        title: "In open space it saves a factor of about 2^(d-1)",
        paper: "The factor is 2, 4, 8, 16 and 32 for d from 2 to 6.",
        ours: format!(
            "With best path it is {}. With first path it is {}.",
            savings[1].join(", "),
            savings[0].join(", ")
        ),
        verdict: format!("Best path: {}. First path: {}", verdict(&cases[1]), verdict(&cases[0])),
        section,
    }
}

/// Of a rival's sample counts whose time is within our curve's: how many ours beats at that time, and how many there are.
fn wins(ours: &[Point], rival: &[Point]) -> (usize, usize) {
    let beats = |theirs: &Point| {
        let success = interpolate(ours, theirs.milliseconds, |point| [point.milliseconds, point.success.max(1e-9)])?;
        let cost = interpolate(ours, theirs.milliseconds, |point| [point.milliseconds, point.cost])?;
        Some(if success.min(theirs.success) >= RELIABLE { cost < theirs.cost } else { success > theirs.success })
    };
    (rival.iter().filter(|&theirs| beats(theirs) == Some(true)).count(), rival.iter().filter_map(beats).count())
}

pub fn against_rivals(races: &[Race]) -> Claim {
    let mut section = "Every planner runs at a series of sample counts. At each of its counts, PRM\\* or RRT\\* \
                       takes some time, and is compared with what BFMT\\* or FMT\\* achieves in that same time. If \
                       both find a path in 90% of their runs, the lower cost wins. Otherwise the higher success rate \
                       wins, even if the loser's paths are cheaper, so the plots show both measures.\n\nA cell of `3 \
                       of 3` means that there were three such comparisons, and that BFMT\\* or FMT\\* won them all. \
                       With `no overlap`, the two series had no times in common. The claim holds on a scene if most \
                       comparisons are won in each of its cells, and one with no overlap counts as lost. PRM\\* is \
                       the k-nearest kind, as OMPL's is.\n\n"
        .to_owned()
        + &header(&[
            "Scene",
            "BFMT\\* beats PRM\\*",
            "BFMT\\* beats RRT\\*",
            "FMT\\* beats PRM\\*",
            "FMT\\* beats RRT\\*",
        ]);
    let mut cases = Vec::new();
    let mut total_won = 0;
    let mut total_met = 0;
    for race in races {
        let pairings =
            [(0, 2), (0, 3), (1, 2), (1, 3)].map(|(ours, rival)| wins(&race.curves[ours], &race.curves[rival]));
        let cell = |(won, met): (usize, usize)| if met == 0 { "no overlap".into() } else { format!("{won} of {met}") };
        section += &format!("| {} | {} |\n", race.scene, pairings.map(cell).join(" | "));
        for (won, met) in pairings {
            total_won += won;
            total_met += met;
        }
        cases.push((race.scene.into(), pairings.iter().all(|&(won, met)| 2 * won > met)));
    }
    for race in races {
        section += &format!("\n{}\n", race.plots);
    }
    Claim {
        title: "BFMT\\* and FMT\\* mostly beat PRM\\* and RRT\\*",
        paper: "They do for the most part, on its three rigid-body scenes.",
        ours: format!("They win {total_won} of {total_met} comparisons at equal time."),
        verdict: verdict(&cases),
        section,
    }
}

pub fn feasible_planners(races: &[Race]) -> Claim {
    let mut section =
        "RRT-Connect and SBL may each take 100,000 iterations. Their mean costs are divided by BFMT\\*'s, at the \
         largest sample count that it was given on that scene. No path is smoothed. The claim holds where the ratio \
         is from 2 to 4.\n\n"
            .to_owned()
            + &header(&["Scene", "BFMT\\*'s cost", "RRT-Connect", "SBL"]);
    let mut cases = Vec::new();
    let mut ratios = [Vec::new(), Vec::new()];
    for race in races {
        let experiment = Experiment::run(race.scene, "--planners rrt-connect,sbl --samples 100000");
        let best = race.curves[0].last().expect("a series").cost;
        section += &format!("| {} | {} |", race.scene, short(best));
        for (planner, ratios) in ["rrt-connect", "sbl"].into_iter().zip(&mut ratios) {
            let point = experiment.curve(planner)[0];
            section += &format!(" {} times ({:.0}% solved) |", short(point.cost / best), 100.0 * point.success);
            ratios.push(point.cost / best);
        }
        section += "\n";
    }
    for (name, ratios) in ["RRT-Connect", "SBL"].into_iter().zip(&ratios) {
        let count = ratios.iter().filter(|ratio| (2.0..=4.0).contains(*ratio)).count();
        cases.push(format!("{name}: on {count} of {} scenes", ratios.len()));
    }
    Claim {
        title: "RRT-Connect and SBL give paths 2 to 4 times as costly",
        paper: "The ratio is roughly 2 to 4.",
        ours: format!("It is {} for RRT-Connect, and {} for SBL.", span(ratios[0].clone()), span(ratios[1].clone())),
        verdict: format!("Holds for {}", cases.join("; for ").replace(':', "")),
        section,
    }
}

pub fn variants(races: &[Race]) -> Claim {
    let planners = ["bfmt", "bfmt:balanced", "bfmt:best-path", "bfmt:balanced:best-path"];
    let mut section =
        "The [variants](algorithm.md#variants) have alternating or balanced trees, and stop at the first or the best \
         path. Each cell is a mean cost and a mean time. The claim holds where the highest cost is within 3% of the \
         lowest, and the longest time is within twice the shortest.\n\n"
            .to_owned()
            + &header(&[
                "Scene",
                "Samples",
                "Alternating, first",
                "Balanced, first",
                "Alternating, best",
                "Balanced, best",
            ]);
    let mut cases = Vec::new();
    let mut spreads = Vec::new();
    for race in races {
        let experiment =
            Experiment::run(race.scene, &format!("--planners {} --samples {}", planners.join(","), race.usual_samples));
        let points = planners.map(|planner| experiment.curve(planner)[0]);
        let cells = points.map(|point| format!("{:.3} in {} ms", point.cost, short(point.milliseconds)));
        section += &format!("| {} | {} | {} |\n", race.scene, race.usual_samples, cells.join(" | "));
        let spread =
            |values: [f64; 4]| values.into_iter().fold(0.0, f64::max) / values.into_iter().fold(f64::MAX, f64::min);
        let [cost, time] = [points.map(|point| point.cost), points.map(|point| point.milliseconds)].map(spread);
        cases.push((race.scene.into(), cost <= 1.03 && time <= 2.0));
        spreads.push([100.0 * (cost - 1.0), time]);
    }
    let [costs, times] = [0, 1].map(|side| span(spreads.iter().map(|spread| spread[side])));
    Claim {
        title: "The four variants hardly differ",
        paper: "It finds no appreciable difference, and gives no figure.",
        ours: format!("Costs differ by {costs}%, and times by factors of {times}."),
        verdict: verdict(&cases),
        section,
    }
}

pub fn convergence() -> Claim {
    const SERIES: [&str; 5] = ["500", "2000", "8000", "32000", "128000"];
    let mut section = "The optimum is known exactly for a point among polygons, so this uses the point robot's bug \
                       trap and maze. Each cell is the mean share by which BFMT\\*'s cost exceeds the optimum, at \
                       that sample count. The claim holds if this excess falls at every count, and at least halves \
                       over the series.\n\n"
        .to_owned()
        + &header(&[&["Scene", "Optimum"], &SERIES[..]].concat());
    let mut cases = Vec::new();
    let mut ends = Vec::new();
    let mut plots = Vec::new();
    for scene in ["bug-trap", "maze"] {
        let optimum = plan(scene.as_ref(), "--optimum", 0, 1)[0]["optimum"].as_f64().expect("the optimum");
        let experiment = Experiment::run(scene, &format!("--planners bfmt,fmt --samples {}", SERIES.join(",")));
        let excess: Vec<f64> =
            experiment.curve("bfmt").iter().map(|point| 100.0 * (point.cost / optimum - 1.0)).collect();
        let cells: Vec<String> = excess.iter().map(|fraction| format!("{fraction:.1}%")).collect();
        section += &format!("| {scene} | {optimum:.3} | {} |\n", cells.join(" | "));
        cases.push((scene.into(), excess.is_sorted_by(|a, b| a > b) && excess[4] < excess[0] / 2.0));
        ends.push(format!("{} to {} on {scene}", cells[0], cells[4]));
        plots.push(experiment.publish("cost-samples", scene, &format!("Cost against samples on {scene}")));
    }
    Claim {
        title: "The cost converges to the optimum as n grows",
        paper: "It proves this.",
        ours: format!("From 500 to 128,000 samples the excess falls from {}.", ends.join(", and from ")),
        verdict: verdict(&cases),
        section: format!("{section}\n{}", plots.join(" ")),
    }
}
