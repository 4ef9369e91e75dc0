//! Writes `docs/claims.md`: the paper's claims, each measured again and judged by a rule that the page states.
//!
//! Parts: `paper`, `panda` and `newer`. One that is not run keeps its text.

mod claims;
mod newer;
mod panda;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;

use claims::Claim;
use support::experiment::{Experiment, Point, processor};
use support::panda::{HOW_TO_SUPPLY, Panda};
use support::{PROJECT, header, is_wanted};

pub const PLANNERS: [&str; 4] = ["bfmt", "fmt", "prm-star:k-nearest", "rrt-star"];
/// Each with its series, and the count in it that the paper's range ends near.
const SCENES: [(&str, &str, usize); 5] = [
    ("se2-bug-trap", "500,1000,2000,4000,8000,16000", 2000),
    ("se2-maze", "500,1000,2000,4000,8000,16000", 2000),
    ("alpha-puzzle", "1250,2500,5000,10000", 10_000),
    ("cube-5d", "500,1000,2000,4000,8000", 4000),
    ("cube-10d", "500,1000,2000,4000,8000", 4000),
];

/// The paper's four planners on one scene.
pub struct Race {
    pub scene: &'static str,
    pub usual_samples: usize,
    /// In the order of `PLANNERS`.
    pub curves: [Vec<Point>; 4],
    pub plots: String,
}

impl Race {
    pub fn usual(&self, planner: usize) -> Point {
        *self.curves[planner].iter().find(|point| point.samples == self.usual_samples).expect("a count of the series")
    }
}

fn claims_of_the_paper() -> String {
    let races = SCENES.map(|(scene, series, usual_samples)| {
        let experiment = Experiment::run(scene, &format!("--planners {} --samples {series}", PLANNERS.join(",")));
        let plots = [("cost-time", "Cost"), ("success-time", "Success")]
            .map(|(plot, measure)| experiment.publish(plot, scene, &format!("{measure} against time on {scene}")));
        Race { scene, usual_samples, curves: PLANNERS.map(|planner| experiment.curve(planner)), plots: plots.join(" ") }
    });
    let claims = [
        claims::sooner(&races[3..]),
        claims::open_space(),
        claims::against_rivals(&races),
        claims::feasible_planners(&races),
        claims::variants(&races),
        claims::convergence(),
    ];
    let mut page = format!(
        "# The paper's claims, tested\n\nThis page measures each claim of [the BFMT\\* paper](algorithm.md) again. \
         The table gives the verdicts, and each section gives the method and the rule by which a claim \
         holds.\n\n`cargo bench --bench claims` writes the page and its plots with [`bfmt \
         bench`](comparing.md#experiments). Each figure is a mean of 50 seeded runs on one thread, unless its \
         section says otherwise. The processor was {}.\n\nThe scenes are this project's own, not OMPL's, and the \
         paper's times are from OMPL 1.0 at 2.4 GHz. So compare ratios, not times.\n\n{}",
        processor(),
        header(&["Claim", "The paper", "Ours", "Verdict"]),
    );
    for Claim { title, paper, ours, verdict, .. } in &claims {
        page += &format!("| {title} | {paper} | {ours} | **{verdict}** |\n");
    }
    for claim in &claims {
        page += &format!("\n## {}\n\n{}\n", claim.title, claim.section.trim_end());
    }
    page
}

fn main() {
    let path = Path::new(PROJECT).join("docs/claims.md");
    let old = std::fs::read_to_string(&path).unwrap_or_default();
    let (old, of_newer) = old.split_at(old.find(newer::HEADING).unwrap_or(old.len()));
    let (of_paper, of_panda) = old.split_at(old.find(panda::HEADING).unwrap_or(old.len()));
    let of_paper = if is_wanted("paper") { claims_of_the_paper() } else { of_paper.into() };
    let of_panda = match Panda::find() {
        _ if !is_wanted("panda") => of_panda.into(),
        Some(panda) => panda::section(&panda),
        None => {
            println!("The Panda was NOT run, and its section stays as it was: {HOW_TO_SUPPLY}.");
            of_panda.into()
        }
    };
    let of_newer = if is_wanted("newer") { newer::section() } else { of_newer.into() };
    std::fs::write(path, format!("{}\n\n{}\n\n{of_newer}", of_paper.trim_end(), of_panda.trim_end()))
        .expect("the page is written");
}
