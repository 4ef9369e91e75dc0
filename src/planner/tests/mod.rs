mod anytime;
mod bit_star;
mod cars;
mod costs;
mod directed;
mod endings;
mod growth;
mod informed;
mod reference;
mod rivals;
mod sampling;
mod walled_in;

use std::collections::HashMap;
use std::f64::consts::PI;

use super::testing::{empty_scene, random_car_scene, random_rigid_scene, random_scene, with_random_costs};
use super::*;
use crate::options::{Algorithm, Expansion, Termination};
use crate::platform::threads::CancelToken;
use crate::scene::{Scene, builtin};
use crate::space::{Random, distance};
use crate::world::Shape;
use crate::world::testing::clearance;

fn run(scene: &Scene) -> (Planner, Vec<Event>, Solution) {
    let mut planner = Planner::new(scene).unwrap();
    let mut events = Vec::new();
    while planner.step(|event| events.push(event)) {}
    let solution = planner.solve();
    (planner, events, solution)
}

/// It panics unless the run is that of the literal pseudocode, whether it is observed or not.
fn solve_beside_reference(scene: &Scene) -> Solution {
    let seed = scene.options.seed.unwrap();
    let (planner, events, solution) = run(scene);
    let expanded =
        |event: &Event| if let Event::Expand { tree, node, .. } = *event { Some((tree, node)) } else { None };
    let ours = reference::Answer {
        order: events.iter().filter_map(expanded).collect(),
        blocked: solution.blocked,
        inserted: solution.inserted,
        cost: solution.cost,
    };
    assert_eq!(ours, reference::solve(scene, planner.neighborhood()), "seed {seed}");
    let unobserved = Planner::new(scene).unwrap().solve();
    assert_eq!(Solution { seconds: solution.seconds, ..unobserved }, solution, "seed {seed}");
    solution
}

#[test]
fn every_variant_follows_the_pseudocode() {
    let mut reasons = Vec::new();
    for seed in 0..290 {
        let scene = match seed {
            ..150 => random_scene(seed),
            150..190 => with_random_costs(random_scene(seed), &mut Random::new(seed)),
            190..250 => random_car_scene(seed),
            _ => random_rigid_scene(seed),
        };
        reasons.push(solve_beside_reference(&scene).reason);
    }
    for reason in
        [Reason::FirstPath, Reason::BestPath, Reason::GoalReached, Reason::WavefrontsEmpty, Reason::MaxInserts]
    {
        assert!(reasons.contains(&reason), "no case ends with {reason:?}");
    }
}

#[test]
fn edges_and_paths_are_free_and_costs_add_up() {
    let mut solved = 0;
    for seed in 200..240 {
        let scene = random_scene(seed);
        let (planner, events, solution) = run(&scene);
        let state = |node| planner.state(node).unwrap();
        let is_free = |a: &[f64], b: &[f64]| {
            scene.bounds.contains(b)
                && scene.obstacles.iter().all(|shape| clearance(shape, a, b) > scene.robot_radius() + 1e-10)
        };
        let mut costs = HashMap::from([((Tree::Forward, START), 0.0), ((Tree::Backward, GOAL), 0.0)]);
        for event in events {
            match event {
                Event::Join { tree, node, parent, cost } | Event::Insert { tree, node, parent, cost, .. } => {
                    assert!(is_free(state(parent), state(node)), "seed {seed}: {event:?}");
                    assert_eq!(cost, costs[&(tree, parent)] + distance(state(parent), state(node)));
                    assert_eq!(costs.insert((tree, node), cost), None, "a node joins a tree once");
                }
                Event::Blocked { node, parent, .. } => {
                    assert!(!is_free(state(parent), state(node)), "seed {seed}: {event:?}")
                }
                _ => {}
            }
        }
        if let Some(cost) = solution.cost {
            assert_eq!((&solution.path[0], solution.path.last().unwrap()), (&scene.start, &scene.goal));
            assert!(solution.path.windows(2).all(|edge| is_free(&edge[0], &edge[1])));
            let length: f64 = solution.path.windows(2).map(|edge| distance(&edge[0], &edge[1])).sum();
            assert!((length - cost).abs() < 1e-12);
            solved += 1;
        }
    }
    assert!(solved > 20);
}

/// The least cost from node 0 to node 1, where `edge` gives the cost of each edge that there is.
fn dijkstra(nodes: usize, edge: impl Fn(usize, usize) -> Option<f64>) -> Option<f64> {
    let mut cost = vec![f64::INFINITY; nodes];
    let mut left: Vec<usize> = (0..nodes).collect();
    cost[0] = 0.0;
    while let Some(index) = (0..left.len()).min_by(|&a, &b| cost[left[a]].total_cmp(&cost[left[b]])) {
        let node = left.swap_remove(index);
        for &other in &left {
            if let Some(length) = edge(node, other) {
                cost[other] = cost[other].min(cost[node] + length);
            }
        }
    }
    cost[1].is_finite().then_some(cost[1])
}

#[test]
fn in_open_space_best_path_equals_dijkstra() {
    let mut solved = 0;
    for seed in 0..90 {
        let mut scene = empty_scene([2, 3, 6][seed as usize % 3]);
        let options = &mut scene.options;
        options.seed = Some(seed);
        options.samples = Some(250);
        options.no_insert = Some(true);
        options.radius_scale = Some(0.85 + 0.01 * seed as f64);
        options.termination = Some(Termination::BestPath);
        options.expansion = Some([Expansion::Alternating, Expansion::Balanced][seed as usize % 2]);
        options.planner = (seed % 5 == 0).then_some(Algorithm::Fmt);
        let (planner, _, solution) = run(&scene);
        let points: Vec<&[f64]> = planner.states().chunks(scene.dimension()).collect();
        let edge = |a: usize, b: usize| {
            Some(distance(points[a], points[b])).filter(|&length| length < solution.radius.unwrap())
        };
        match (solution.cost, dijkstra(points.len(), edge)) {
            (Some(ours), Some(exact)) if (ours - exact).abs() < 1e-12 => solved += 1,
            (ours, exact) => assert_eq!(ours, exact, "seed {seed}"),
        }
    }
    assert!(solved > 60);
}

#[test]
fn the_radius_and_k_follow_their_formulas() {
    let solve = |scene: &Scene| Planner::new(scene).unwrap().solve();
    let mut scene = empty_scene(3);
    scene.bounds.max = vec![2.0, 3.0, 1.0];
    scene.options.samples = Some(4000);
    scene.options.radius_scale = Some(1.5);
    scene.options.eta = Some(0.2);
    let formula = |free: f64| 1.5 * 2.0 * (1.2 / 3.0 * free / (4.0 / 3.0 * PI) * 4000f64.ln() / 4000.0).cbrt();
    assert!((solve(&scene).radius.unwrap() - formula(6.0)).abs() < 1e-12);
    scene.obstacles = vec![Shape::aligned_box(vec![1.0, 0.0, 0.0], vec![2.0, 3.0, 1.0])];
    assert!((solve(&scene).radius.unwrap() / formula(3.0) - 1.0).abs() < 0.015);

    // 27 · e / 3 · ln 4000 is 202.9.
    scene.options.k_nearest = Some(true);
    assert_eq!(solve(&scene).k, Some(203));
    scene.options.samples = Some(20);
    assert_eq!(solve(&scene).k, Some(20));
}

#[test]
fn sampling_on_two_threads_draws_the_same_batch_and_leaves_the_same_stream() {
    for name in ["no-path", "se3-wall"] {
        let mut scene = Scene::open(name).unwrap();
        scene.options.samples = Some(if scene.robot.has_parts() { 40_000 } else { 210_000 });
        scene.options.max_inserts = Some(3);
        scene.options.radius = Some(0.01 * scene.bounds.longest_side());
        let [one, two] = [1, 2].map(|threads| {
            scene.options.threads = Some(threads);
            let mut planner = Planner::new(&scene).unwrap();
            (Solution { seconds: 0.0, ..planner.solve() }, planner.states().to_vec())
        });
        assert!(one == two && one.0.state_checks > 40_000, "{name}");
    }
}

#[test]
fn a_start_at_the_goal_costs_nothing() {
    for planner in [Algorithm::Bfmt, Algorithm::Fmt] {
        let mut scene = empty_scene(2);
        scene.goal = scene.start.clone();
        scene.options.planner = Some(planner);
        let (_, _, solution) = run(&scene);
        assert_eq!((solution.cost, solution.expansions, solution.nodes), (Some(0.0), 0, vec![0, 1]));
    }
}

#[test]
fn a_wall_of_no_thickness_blocks_and_the_budgets_end_the_run() {
    let mut scene = empty_scene(2);
    scene.obstacles = vec![Shape::aligned_box(vec![0.5, 0.0], vec![0.5, 1.0])];
    scene.options.samples = Some(200);
    let (_, _, solution) = run(&scene);
    assert_eq!((solution.solved, solution.reason, solution.inserted), (false, Reason::MaxInserts, 1000));
    scene.options.radius = Some(1e-6);
    scene.options.max_draws = Some(50);
    assert_eq!(run(&scene).2.reason, Reason::MaxDraws);
}

#[test]
fn a_meeting_found_before_the_stop_is_returned() {
    let mut scene = empty_scene(2);
    scene.options.termination = Some(Termination::BestPath);
    let cancel = CancelToken::default();
    let mut planner = Planner::cancellable(&scene, cancel.clone()).unwrap();
    while planner.step(|event| {
        if matches!(event, Event::Meet { .. }) {
            cancel.cancel();
        }
    }) {}
    let solution = planner.solve();
    assert_eq!((solution.solved, solution.reason), (true, Reason::TimeLimit));
}

#[test]
fn built_in_scenes_end_as_described() {
    for (name, scene) in builtin::names().zip(builtin::all().unwrap()) {
        assert_eq!(scene.name(), name);
        assert_eq!(Planner::new(&scene).unwrap().solve().solved, name != "no-path", "{name}");
    }
}
