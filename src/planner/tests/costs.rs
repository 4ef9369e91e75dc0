//! Cost regions, weights and graded maps.

use std::sync::Arc;

use crate::options::{Algorithm, CostRadius, Options, Sampler, Termination};
use crate::planner::Planner;
use crate::planner::testing::{empty_scene, random_rival, random_scene, with_random_costs};
use crate::scene::{Region, Scene};
use crate::space::{Random, Space, distance};
use crate::world::Shape;
use crate::world::grid::{Grid, Placement};
use crate::world::testing::clearance;

#[test]
fn an_edge_costs_what_fine_steps_add_up_to() {
    const STEPS: usize = 3000;
    let mut random = Random::new(5);
    let mut overlaps = 0;
    for round in 0..60 {
        let dimension = [2, 2, 3, 5][round % 4];
        let mut scene = with_random_costs(empty_scene(dimension), &mut random);
        let shape = Shape::Ball { center: vec![0.5; dimension], radius: 0.45 };
        scene.regions.insert(scene.regions.len().div_ceil(2), Region { shape, cost: Some(1.7), density: None });
        let space = scene.space();
        let weights = scene.axis_weights();
        let from = scene.regions.first().map_or(random.point(dimension), |region| region.shape.bounds().center());
        let to = random.point(dimension);
        let mut rate = |step: usize| {
            let at: Vec<f64> =
                from.iter().zip(&to).map(|(a, b)| a + (b - a) * (step as f64 + 0.5) / STEPS as f64).collect();
            let near = scene.regions.iter().filter(|region| region.shape.bounds().contains(&at));
            let inside: Vec<&Region> = near.filter(|region| clearance(&region.shape, &at, &at) < 1e-9).collect();
            overlaps += usize::from(inside.len() > 1);
            inside.last().and_then(|region| region.cost).unwrap_or(1.0)
        };
        let stretched =
            |point: &[f64]| -> Vec<f64> { point.iter().zip(&weights).map(|(value, weight)| value * weight).collect() };
        let length = distance(&stretched(&from), &stretched(&to));
        let exact = space.distance(&from, &to);
        let stepped = length * (0..STEPS).map(&mut rate).sum::<f64>() / STEPS as f64;
        assert!((exact - stepped).abs() < 3e-3 * length, "round {round}: {exact} against {stepped}");
        assert!(exact == space.distance(&to, &from) && space.least_cost(&from, &to) <= exact * (1.0 + 1e-12));
    }
    assert!(overlaps > STEPS, "{overlaps}");
}

#[test]
fn a_graded_map_is_a_cost_field_only_on_request() {
    let folder = tempfile::tempdir().unwrap();
    crate::platform::files::write(&folder.path().join("a.pgm"), "P2 4 4 255".to_owned() + &" 255".repeat(16)).unwrap();
    let mut scene = Scene::open(folder.path().join("a.pgm")).unwrap();
    let mut random = Random::new(2);
    let cells: Vec<u8> = (0..16).map(|_| random.below(100) as u8).collect();
    let grid = Arc::new(Grid::new(4, cells.clone(), Placement { origin: [1.0, -2.0], resolution: 0.5, yaw: 0.4 }));
    scene.map.as_mut().unwrap().grid = grid.clone();
    for _ in 0..30 {
        let [a, b] = [(); 2].map(|()| [4.0 * random.unit(), 4.0 * random.unit()]);
        let from = grid.to_scene(a);
        let to = grid.to_scene(b);
        let grade = |step: u32| {
            let [x, y] = [0, 1].map(|axis| (a[axis] + (b[axis] - a[axis]) * (f64::from(step) + 0.5) / 1e4) as usize);
            f64::from(cells[4 * y + x]) / 100.0
        };
        for (map_cost, rate) in [(None, 1.0), (Some(5.0), 1.0 + 4.0 * (0..10_000).map(grade).sum::<f64>() / 1e4)] {
            scene.options.map_cost = map_cost;
            assert!((scene.space().distance(&from, &to) / distance(&from, &to) - rate).abs() < 2e-3);
        }
    }
}

/// By Snell's law, the sines on the two sides of `refraction`'s boundary are as 2 to 1.
fn refracted_optimum() -> f64 {
    let legs = |x: f64| [(x - 2.0).hypot(3.5), (14.0 - x).hypot(4.0)];
    let mut range = [2.0f64, 14.0];
    for _ in 0..60 {
        let x = range[0].midpoint(range[1]);
        range[usize::from((x - 2.0) / legs(x)[0] > 2.0 * (14.0 - x) / legs(x)[1])] = x;
    }
    legs(range[0])[0] + 2.0 * legs(range[0])[1]
}

/// The worse of the two rules'.
fn excess_in_refraction(options: Options) -> f64 {
    let excess = |rule: CostRadius| {
        let options = Options { cost_radius: Some(rule), ..options.clone() };
        let scene = Scene::open("refraction").unwrap().with_options(&options).unwrap();
        Planner::new(&scene).unwrap().solve().cost.unwrap() / refracted_optimum() - 1.0
    };
    let [local, global] = [CostRadius::Local, CostRadius::Global].map(excess);
    assert!(local.min(global) >= 0.0);
    local.max(global)
}

/// From (0.1, 0.5) to (0.9, 0.5).
fn with_dear_region(shape: Shape, cost: f64) -> Scene {
    let regions = vec![Region { shape, cost: Some(cost), density: None }];
    let options = Options { samples: Some(3000), ..Options::default() };
    Scene { regions, options, start: vec![0.1, 0.5], goal: vec![0.9, 0.5], ..empty_scene(2) }
}

#[test]
fn a_dear_region_out_of_the_way_leaves_the_run_as_it_was() {
    for center in [vec![3.0, 0.5], vec![0.02, 0.98]] {
        let scene = with_dear_region(Shape::Ball { center, radius: 0.02 }, 1000.0);
        let plain = Scene { regions: Vec::new(), ..scene.clone() };
        let [with, without] = [scene, plain].map(|scene| Planner::new(&scene).unwrap().solve());
        assert_eq!((with.radius, with.path, with.expansions), (without.radius, without.path, without.expansions));
    }
}

#[test]
fn with_a_local_radius_paths_go_round_and_through_dear_ground_nearly_as_the_best_do() {
    let disc = |x: f64, radius: f64| Shape::Ball { center: vec![x, 0.5], radius };
    let band = |width: f64, top: f64| Shape::aligned_box(vec![0.5, 0.0], vec![0.5 + width, top]);
    let round_disc = |radius: f64| 2.0 * ((0.16 - radius * radius).sqrt() + radius * libm::asin(radius / 0.4));
    for (name, shape, cost, optimum) in [
        ("round a speck", disc(0.5, 0.02), 1000.0, round_disc(0.02)),
        ("round a disc", disc(0.5, 0.15), 100.0, round_disc(0.15)),
        ("round a thin wall", band(0.002, 0.8), 1000.0, 0.5 + 0.002 + 0.398f64.hypot(0.3)),
        ("through a band", band(0.2, 1.0), 10.0, 0.6 + 2.0),
        ("through a line", band(1e-5, 1.0), 1e5, 0.8 + 1.0),
        ("out of a disc", disc(0.1, 0.08), 50.0, 0.72 + 4.0),
    ] {
        for planner in [Algorithm::Bfmt, Algorithm::Fmt, Algorithm::PrmStar] {
            let mut scene = with_dear_region(shape.clone(), cost);
            scene.options.planner = Some(planner);
            for seed in 0..4 {
                scene.options.seed = Some(seed);
                let excess = Planner::new(&scene).unwrap().solve().cost.unwrap() / optimum - 1.0;
                assert!((-1e-5..0.15).contains(&excess), "{name}, {planner}, seed {seed}: {excess}");
            }
        }
    }
}

#[test]
fn under_every_sampler_the_path_bends_as_snells_law_says() {
    for sampler in [Sampler::Uniform, Sampler::Halton, Sampler::Gaussian, Sampler::Bridge] {
        let excess = |samples: usize, seed: u64| {
            let samples = Some(samples);
            let seed = Some(seed);
            let sampler = Some(sampler);
            let termination = Some(Termination::BestPath);
            excess_in_refraction(Options {
                samples,
                seed,
                sampler,
                termination,
                radius_scale: Some(2.0),
                ..Options::default()
            })
        };
        let [few, more] = [100, 1500].map(|samples| (0..4).map(|seed| excess(samples, seed)).sum::<f64>() / 4.0);
        let many = excess(20_000, 0);
        assert!((0.0..0.02).contains(&many) && many < more && more < few, "{sampler}: {few}, {more}, {many}");
    }
}

#[test]
fn every_optimal_planner_honours_the_cost() {
    // The straight line is 10% dearer than the optimum.
    for (planner, heuristic, k_nearest) in [
        (Algorithm::Bfmt, true, false),
        (Algorithm::Fmt, true, false),
        (Algorithm::Fmt, false, true),
        (Algorithm::PrmStar, false, false),
        (Algorithm::RrtStar, false, false),
        (Algorithm::RrtSharp, false, false),
        (Algorithm::BiRrtStar, false, false),
    ] {
        let planner = Some(planner);
        let heuristic = Some(heuristic);
        let k_nearest = Some(k_nearest);
        let excess = excess_in_refraction(Options {
            planner,
            heuristic,
            k_nearest,
            radius_scale: Some(1.5),
            ..Options::default()
        });
        assert!((0.0..0.03).contains(&excess), "{planner:?}: {excess}");
    }
}

#[test]
fn with_costs_a_path_adds_up_and_its_shortcut_is_free_and_no_dearer() {
    let mut random = Random::new(9);
    let mut savings = Vec::new();
    for seed in 0..80 {
        let scene = if seed % 2 == 0 { random_scene(seed) } else { random_rival(seed / 2) };
        let mut scene = if seed % 3 == 0 { scene } else { with_random_costs(scene, &mut random) };
        let raw = Planner::new(&scene).unwrap().solve();
        scene.options.shortcut = Some(true);
        let solution = Planner::new(&scene).unwrap().solve();
        let space = scene.space();
        assert_eq!((&solution.path, solution.shortcut.is_some(), raw.shortcut), (&raw.path, raw.solved, None));
        let Some((cost, shortcut)) = solution.cost.zip(solution.shortcut) else { continue };
        assert!((space.path_cost(&solution.path) - cost).abs() < 1e-9 && shortcut.cost <= cost + 1e-12, "seed {seed}");
        assert_eq!((&shortcut.path[0], shortcut.path.last().unwrap()), (&scene.start, &scene.goal));
        for edge in shortcut.path.windows(2) {
            assert!(
                scene.obstacles.iter().all(|shape| clearance(shape, &edge[0], &edge[1]) > scene.robot_radius()),
                "seed {seed}"
            );
        }
        savings.push(1.0 - shortcut.cost / cost);
    }
    assert!(savings.len() > 40 && savings.iter().sum::<f64>() / savings.len() as f64 > 0.05, "{savings:?}");
    let bent = Scene::open("refraction")
        .unwrap()
        .with_options(&Options { shortcut: Some(true), ..Options::default() })
        .unwrap();
    assert!(
        (1.0..1.002).contains(&(Planner::new(&bent).unwrap().solve().shortcut.unwrap().cost / refracted_optimum()))
    );
}
