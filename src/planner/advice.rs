//! What to try when a run finds no path.

use super::{PlannerOption, Reason, Solution};
use crate::options::Options;
use crate::options::limits::{DEFAULT_MAX_DRAWS, MAX_SAMPLES};
use crate::scene::Scene;
use crate::space::Steering;
use crate::words::rounded;
use crate::world::barrier::{Connectivity, Passage};

/// The radius that fits is found to within this fraction of itself.
const RADIUS_TOLERANCE: f64 = 0.01;
const MAX_HALVINGS: usize = 24;
/// How many times more samples to suggest: enough to make a difference, without taking much longer.
const SAMPLE_FACTOR: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub struct Advice {
    /// A sentence or two, which name the flag most likely to help.
    pub text: String,
    /// Whether it is proved that there is no path.
    pub is_disconnected: bool,
}

/// Keeps what it needs of a scene until the run has ended.
pub struct Adviser {
    options: Options,
    radius_scale: f64,
    /// With a fixed radius, about what the rule would have given.
    usual_radius: Option<f64>,
    has_local_radius: bool,
    steering: Option<Steering>,
    /// `None` unless it has a map.
    scene: Option<Scene>,
}

impl Adviser {
    pub fn new(scene: &Scene) -> Self {
        let usual_radius = |_| {
            let rule = super::ConnectionRule::new(scene).unfixed();
            rule.neighborhood(&scene.space(), scene.options.sample_count(), 1.0).radius()
        };
        Self {
            usual_radius: scene.options.radius.and_then(usual_radius),
            options: scene.options.clone(),
            radius_scale: scene.options.radius_scale.unwrap_or(super::default_radius_scale(scene)),
            has_local_radius: scene.has_local_radius(),
            steering: scene.steering(),
            scene: scene.map.is_some().then(|| scene.clone()),
        }
    }

    pub fn advise(&self, solution: &Solution, must_stop: &dyn Fn() -> bool) -> Advice {
        let Some((scene, passage)) = self.scene.as_ref().and_then(|scene| Some((scene, scene.passage()?))) else {
            return Advice { text: self.flags(solution), is_disconnected: false };
        };
        let connectivity =
            if solution.reason == Reason::NoWay { Connectivity::Disconnected } else { passage.connectivity(must_stop) };
        let remedy = || {
            if scene.robot.has_parts() { why_shut(passage, must_stop) } else { how_to_connect(passage, must_stop) }
        };
        let text = match connectivity {
            Connectivity::Disconnected if solution.reason == Reason::NoWay => remedy(),
            Connectivity::Disconnected => format!("There is no way from the start to the goal. {}", remedy()),
            // A way for a disc need not be one for a robot that turns.
            Connectivity::Connected if scene.robot.pose_kind().is_none() => {
                format!("The map has a way through. {}", self.flags(solution))
            }
            Connectivity::Connected | Connectivity::Undecided => self.flags(solution),
        };
        Advice { text, is_disconnected: connectivity == Connectivity::Disconnected }
    }

    fn flags(&self, solution: &Solution) -> String {
        let options = &self.options;
        let has_grown = self.scene.as_ref().is_some_and(Scene::may_raise_sample_count);
        let wider = match options.radius {
            _ if solution.planner.spec().reads(PlannerOption::Neighbors) => {
                format!("`--neighbors {}`", 2 * solution.k.unwrap_or(1))
            }
            Some(radius) => match self.usual_radius.filter(|&usual| usual > 2.0 * radius) {
                Some(usual) => format!("`--radius {}`", rounded(usual)),
                None => format!("`--radius {}`", 2.0 * radius),
            },
            None => format!("`--radius-scale {}`", 2.0 * self.radius_scale),
        };
        let more = if options.sample_file.is_some() {
            "a longer `--sample-file`".to_owned()
        } else if solution.samples >= MAX_SAMPLES {
            "another `--seed`".to_owned()
        } else {
            format!("`--samples {}`", (SAMPLE_FACTOR * solution.samples).min(MAX_SAMPLES))
        };
        let usual_inserts = Options::default().insert_budget(solution.samples);
        let has_few_inserts = options.max_inserts.is_some_and(|limit| limit < usual_inserts);
        let has_few_draws = options.max_draws.is_some_and(|limit| limit < DEFAULT_MAX_DRAWS);
        let has_own_radius =
            solution.planner.spec().radius_rule.is_some() && (options.radius.is_some() || self.radius_scale < 1.0);
        match solution.reason {
            Reason::TimeLimit => "Try a longer `--time-limit`.".into(),
            Reason::Interrupted | Reason::RecordFull => "Try letting it run for longer.".into(),
            Reason::BatchesSpent if solution.planner.spec().has_wavefronts => "Try more `--batches`.".into(),
            Reason::RoadmapTooLarge if solution.k.is_some() => "Try fewer `--samples`.".into(),
            Reason::RoadmapTooLarge => "Try `--k-nearest`, or a smaller `--radius`.".into(),
            Reason::WavefrontsEmpty if solution.planner.spec().has_wavefronts => {
                format!("Turn Insert on with `--no-insert=false`, or try {more}.")
            }
            Reason::MaxInserts if has_few_inserts => format!("Try `--max-inserts {usual_inserts}`, or {more}."),
            Reason::MaxDraws if has_few_draws => format!("Try `--max-draws {DEFAULT_MAX_DRAWS}`, or {wider}."),
            _ if self.has_local_radius && !has_own_radius && self.scene.is_none() => {
                format!("Try {more}, or `--cost-radius global` if the only way is through a small dear region.")
            }
            _ if has_own_radius => format!("Try {wider}, or {more}."),
            _ if self.steering.is_some_and(|steering| !steering.can_reverse()) => format!(
                "The car may lack room to turn: try other headings, a smaller `--turning-radius`, `--car reeds-shepp`, \
                 or {more}."
            ),
            _ if has_grown && !solution.planner.spec().has_batch => format!("Try `--planner bfmt`, or {more}."),
            _ if has_grown && options.robot_radius.is_some_and(|radius| radius > 0.0) => {
                format!("It may be barely wider than the robot: try a smaller `--robot-radius`, or {more}.")
            }
            _ if self.scene.is_some() && !has_grown && options.sample_file.is_none() => {
                format!("Try {more}; a single run that is given no count draws as many as it takes.")
            }
            Reason::MaxDraws if !has_grown => format!("Try {wider}, or {more}."),
            _ if solution.planner.spec().has_batch => format!("Try {more}, or {wider}."),
            _ => format!("Try {more}."),
        }
    }
}

/// A sentence on what stops a robot with a shape, given the passage of a disc that lies within it.
fn why_shut(passage: Passage<'_>, must_stop: &dyn Fn() -> bool) -> String {
    let is_connected = |passage: Passage<'_>| passage.connectivity(must_stop) == Connectivity::Connected;
    if is_connected(Passage { unknown_is_free: true, ..passage }) {
        return "Unknown cells shut it: try `--unknown free`.".into();
    }
    let point = Passage { robot_radius: 0.0, ..passage };
    if is_connected(point) {
        "The robot is too wide, however it turns.".into()
    } else {
        how_to_connect(point, must_stop)
    }
}

/// A sentence on the least change that would connect a disconnected start and goal.
fn how_to_connect(passage: Passage<'_>, must_stop: &dyn Fn() -> bool) -> String {
    let is_connected = |passage: Passage<'_>| passage.connectivity(must_stop) == Connectivity::Connected;
    let has_unknown = passage.grid.has_unknown_cells() && !passage.unknown_is_free;
    let is_disc = passage.robot_radius > 0.0;
    let freed = Passage { unknown_is_free: true, ..passage };
    let smaller = |passage: Passage<'_>| {
        (is_disc && is_connected(Passage { robot_radius: 0.0, ..passage }))
            .then(|| format!("`--robot-radius {}`", radius_that_fits(passage, must_stop)))
    };
    let unknown_helps = has_unknown && is_connected(freed);
    if let Some(flag) = smaller(passage) {
        let other = if unknown_helps { ", and so does `--unknown free`" } else { "" };
        return format!("The robot is too wide: {flag} opens one{other}.");
    }
    if unknown_helps {
        return "Unknown cells shut it: `--unknown free` opens one.".into();
    }
    if let Some(flag) = has_unknown.then(|| smaller(freed)).flatten() {
        return format!("`--unknown free` with {flag} opens one.");
    }
    let whole_map = passage.grid.bounds();
    let cause = if !passage.shapes.is_empty() && is_connected(Passage { shapes: &[], ..passage }) {
        "The scene's obstacles shut it"
    } else if *passage.bounds != whole_map && is_connected(Passage { bounds: &whole_map, ..passage }) {
        "The scene's bounds shut it"
    } else {
        "More samples cannot help"
    };
    format!("{cause}; choose another `--start` or `--goal`.")
}

/// Nearly the largest radius with a way through, given that a point has one.
fn radius_that_fits(passage: Passage<'_>, must_stop: &dyn Fn() -> bool) -> f64 {
    let mut fits = 0.0_f64;
    let mut too_wide = passage.robot_radius;
    for _ in 0..MAX_HALVINGS {
        let robot_radius = fits.midpoint(too_wide);
        match (Passage { robot_radius, ..passage }).connectivity(must_stop) {
            Connectivity::Connected => fits = robot_radius,
            Connectivity::Disconnected => too_wide = robot_radius,
            Connectivity::Undecided => break,
        }
        if too_wide - fits <= RADIUS_TOLERANCE * too_wide {
            break;
        }
    }
    // A disc that only just fits leaves a gap that no sample finds.
    rounded(0.9 * fits).parse().unwrap_or(0.0)
}
