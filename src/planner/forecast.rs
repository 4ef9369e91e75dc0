//! Whether a run may be slow, and why, from its scene alone.
//!
//! The times are rough ones for a laptop. They need only tell a second from a minute.

use super::{ConnectionRule, Neighborhood, PlannerOption, default_radius_scale};
use crate::options::Options;
use crate::options::limits::DEFAULT_NEIGHBORS;
use crate::scene::Scene;
use crate::space::{AnySpace, CostField, Random, Space};
use crate::words::{grouped, round_number_below, rounded};
use crate::world::Shape;

const SLOW_SECONDS: f64 = 5.0;
/// A neighbourhood that holds this many times the usual count is blamed for the time.
const TOO_MANY: f64 = 3.0;
/// Seconds to measure an edge of a point.
const PAIR_SECONDS: f64 = 3e-9;
/// Seconds for each sample and each pair of its neighbours: behind an obstacle, every neighbour's Expand searches again.
const RETRY_SECONDS: f64 = 1.5e-10;
/// Above three dimensions the trees meet within a few steps, so there are few such searches.
const RETRY_SHARE_IN_MANY_DIMENSIONS: f64 = 0.01;
/// A ball that would hold more than this share of the space is much cut by the bounds, so its share is found by draws.
const LARGE_BALL: f64 = 0.02;
const DRAWS: usize = 96;

/// What a kind of robot makes of the work.
struct Effort {
    /// As a sentence has it. `None` for a point.
    robot: Option<&'static str>,
    /// How many times longer than a point's its distance takes.
    distance: f64,
    /// Seconds of BFMT* for each sample, with the usual radius.
    sample: f64,
    /// Seconds to test an edge.
    edge: f64,
}

impl Effort {
    fn of(scene: &Scene, space: &AnySpace) -> Self {
        let has_mesh = scene.obstacles.iter().chain(scene.robot.parts()).any(|shape| matches!(shape, Shape::Mesh(_)));
        let (robot, distance, sample, edge) = match (scene.robot.pose_kind(), has_mesh) {
            _ if space.steering().is_some() => (Some("a car, whose curves are slow to find"), 20.0, 12e-6, 6e-6),
            (_, true) if scene.robot.is_arm() => {
                (Some("an arm with meshes, which are slow to test"), 2.0, 20e-6, 30e-6)
            }
            _ if scene.robot.is_arm() => (Some("an arm, whose motions are slow to test"), 2.0, 5e-6, 4e-6),
            (Some(_), true) => (Some("a body among meshes, which are slow to test"), 2.0, 25e-6, 20e-6),
            (Some(_), false) => {
                let size = if scene.dimension() == 2 { 1.0 } else { 4.0 };
                (Some("a body, whose motions are slow to test"), size, 5e-6 * size, 4e-6 + 1e-6 * size)
            }
            (None, _) => (None, 1.0, 1e-6, 0.5e-6),
        };
        let integral = if scene.options.map_cost.is_some() { 20.0 } else { 3.0 };
        let field = if space.has_cost_field() && space.has_slow_distance() { integral } else { 1.0 };
        Self { robot, distance: distance * field, sample: sample * field, edge }
    }
}

/// The share of the states that are within `radius` of one, in a space with no cost field.
fn share_within(space: &AnySpace, radius: f64) -> f64 {
    let mut exponents = [-40.0_f64, 0.0];
    for _ in 0..12 {
        let exponent = exponents[0].midpoint(exponents[1]);
        exponents[usize::from(space.radius_holding(libm::exp2(exponent)) > radius)] = exponent;
    }
    let share = libm::exp2(exponents[1]);
    if share < LARGE_BALL {
        return share;
    }
    let mut random = Random::new(0);
    let mut states = vec![vec![0.0; space.state_len()]; DRAWS];
    states.iter_mut().for_each(|state| space.draw(&mut random, state));
    let pairs = states.iter().enumerate().flat_map(|(index, from)| states[..index].iter().map(move |to| (from, to)));
    let near = pairs.filter(|(from, to)| space.distance_within(from, to, radius) < radius).count();
    near as f64 / (DRAWS * (DRAWS - 1) / 2) as f64
}

/// About how many neighbours a sample on open ground has, if the radius is that of `space` and of the scene's options.
fn neighbor_count(scene: &Scene, space: &AnySpace) -> f64 {
    let samples = scene.options.sample_count();
    if scene.options.algorithm().spec().reads(PlannerOption::Neighbors) {
        return 2.0 * scene.options.neighbors.unwrap_or(DEFAULT_NEIGHBORS).min(samples / 2) as f64;
    }
    let area: f64 = scene.bounds.spans().map(|(min, max)| max - min).product();
    let free =
        scene.map.as_ref().map_or(1.0, |map| map.grid.free_area(scene.unknown_is_free()) / area).clamp(1e-6, 1.0);
    match ConnectionRule::new(scene).neighborhood(space, samples, free) {
        Neighborhood::Nearest(k) => k as f64,
        Neighborhood::Radius(radius) => {
            (share_within(&space.without_cost_field(), radius) / free).min(1.0) * samples as f64
        }
    }
}

/// The same with none of the options that change it.
fn usual_neighbor_count(scene: &Scene, space: &AnySpace) -> f64 {
    let options = Options { radius: None, radius_scale: None, eta: None, neighbors: None, ..scene.options.clone() };
    neighbor_count(&Scene { options, ..scene.clone() }, &space.without_cost_field())
}

/// The cause of a neighbourhood that is far larger than usual, and what to try.
fn blame_neighborhood(scene: &Scene, space: &AnySpace) -> (String, &'static str) {
    let options = &scene.options;
    let growth = |scale: f64| libm::pow(scale / default_radius_scale(scene), space.dimension() as f64);
    let scale = options.radius_scale.filter(|&scale| growth(scale) > 1.0 + options.eta.unwrap_or(0.0));
    let dearest = scene.cost_field().map_or(1.0, |field| field.rates()[1]);
    let is_for_dearest = space.radius_rate() > 1.0 && options.k_nearest != Some(true);
    match (options.radius, scale) {
        _ if options.algorithm().spec().reads(PlannerOption::Neighbors) => {
            ("with so high a `--neighbors`".into(), "a lower count")
        }
        (Some(radius), _) => (format!("with a radius of {radius}"), "a smaller `--radius`, or the automatic one"),
        (None, _) if is_for_dearest && scale.is_none_or(|scale| scale < dearest) => {
            (format!("with a radius for ground that costs {}", rounded(dearest)), "`--cost-radius local`")
        }
        (None, Some(scale)) => (format!("with a radius scale of {scale}"), "a smaller `--radius-scale`"),
        (None, None) => ("with so high an η".into(), "a smaller `--eta`"),
    }
}

fn about(count: f64) -> String {
    let unit = round_number_below(count.max(10.0) / 10.0);
    grouped(((count / unit).round() * unit) as u64)
}

/// Two sentences, on the cause and on what to try, if the run may take more than a few seconds.
pub fn slow_run_warning(scene: &Scene) -> Option<String> {
    let spec = scene.options.algorithm().spec();
    // The others stop at their first path, however many iterations they are allowed.
    if scene.replayed().is_some() || (spec.radius_rule.is_none() && !spec.has_roadmap) {
        return None;
    }
    let space = scene.space();
    let effort = Effort::of(scene, &space);
    let samples = grouped(scene.options.sample_count());
    let n = scene.options.sample_count() as f64;
    let k = neighbor_count(scene, &space);
    let usual_k = usual_neighbor_count(scene, &space);
    let has_obstacles = !scene.obstacles.is_empty() || scene.map.is_some();
    let neighbor_seconds = |k: f64| {
        let retry_share = if space.dimension() > 3 { RETRY_SHARE_IN_MANY_DIMENSIONS } else { 1.0 };
        let retries = if spec.has_wavefronts && has_obstacles { k * retry_share * RETRY_SECONDS } else { 0.0 };
        let edges = if spec.has_roadmap { effort.edge / 2.0 } else { 0.0 };
        n * k * (effort.distance * (PAIR_SECONDS + retries) + edges)
    };
    let (cause, remedy) = if k > TOO_MANY * usual_k && neighbor_seconds(k) > SLOW_SECONDS {
        let (cause, remedy) = blame_neighborhood(scene, &space);
        let near = if k > 0.9 * n { "nearly all the others as".into() } else { format!("about {}", about(k)) };
        (
            format!("{cause}, each of its {samples} samples has {near} neighbours, where {} are usual", about(usual_k)),
            remedy,
        )
    } else if spec.has_roadmap && neighbor_seconds(k) > SLOW_SECONDS {
        let robot = effort.robot.map(|robot| format!(", for {robot}")).unwrap_or_default();
        let cause =
            format!("{} tests every edge among its {samples} samples, about {}{robot}", spec.title, about(n * k / 2.0));
        (cause, "fewer `--samples`, or `--planner bfmt`, which tests few edges")
    } else if n * effort.sample * if spec.has_batch { 1.0 } else { 4.0 } > SLOW_SECONDS {
        let noun = if spec.has_batch { "samples" } else { "iterations" };
        let robot = effort.robot.map(|robot| format!(" for {robot}")).unwrap_or_default();
        let costs = if space.has_cost_field() { ", and each edge's cost is an integral" } else { "" };
        (format!("it has {samples} {noun}{robot}{costs}"), "fewer `--samples`")
    } else {
        return None;
    };
    Some(format!("This run may be slow: {cause}. Try {remedy}."))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::builtin;

    fn warning(name: &str, options: &str) -> Option<String> {
        let options: Options = toml::from_str(&options.replace("; ", "\n")).unwrap();
        slow_run_warning(&Scene::open(name).unwrap().with_options(&options).unwrap())
    }

    #[test]
    fn an_ordinary_run_has_no_warning() {
        for name in builtin::names() {
            for options in ["", "samples = 5000", "planner = 'rrt-star'", "k_nearest = true"] {
                assert_eq!(warning(name, options), None, "{name}: {options}");
            }
        }
        for (name, options) in [
            ("islands", "samples = 1000000"),
            ("islands", "samples = 50000; planner = 'prm-star'"),
            ("cube-10d", "samples = 5000; planner = 'prm-star'"),
            ("se3-wall", "planner = 'prm-star'"),
            ("islands", "samples = 500; radius = 100.0"),
            ("cube-10d", "samples = 4000; radius_scale = 2.0"),
            ("maze", "samples = 20000000; planner = 'rrt-connect'"),
            ("refraction", "samples = 100000"),
        ] {
            assert_eq!(warning(name, options), None, "{name}: {options}");
        }
    }

    #[test]
    fn a_slow_run_names_its_cause() {
        for (name, options, cause) in [
            (
                "islands",
                "samples = 100000; radius = 100.0",
                "radius of 100, each of its 100,000 samples has nearly all",
            ),
            // A disc of radius 0.5 is 1 part in 204 of the bounds.
            ("islands", "samples = 200000; radius = 0.5", "about 1,000 neighbours"),
            ("islands", "samples = 100000; k_nearest = true; radius_scale = 10.0", "`--radius-scale`"),
            ("islands", "samples = 100000; eta = 100.0", "`--eta`"),
            ("islands", "samples = 100000; planner = 'prm'; neighbors = 1000", "`--neighbors`"),
            ("islands", "samples = 500000; planner = 'prm-star'", "PRM* tests every edge"),
            ("islands", "samples = 20000000", "20,000,000 samples"),
            ("road-through-mud", "samples = 500000; radius_scale = 1.0", "`--cost-radius local`"),
            ("parallel-parking", "samples = 1000000", "a car"),
            ("shelf-arm", "samples = 200000; planner = 'prm-star'", "an arm"),
        ] {
            let warning = warning(name, options).unwrap_or_default();
            assert!(warning.contains(cause), "{name}: {options}: {warning}");
        }
    }
}
