//! BIT*.

use super::{dijkstra, run};
use crate::options::Algorithm;
use crate::planner::testing::{random_car_scene, random_scene, with_random_costs};
use crate::planner::{Event, Optimum, Planner};
use crate::platform::threads::CancelToken;
use crate::scene::Scene;
use crate::space::{Random, Space};
use crate::world::CollisionChecker;

#[test]
fn one_batch_gives_the_shortest_path_on_the_fully_checked_graph_with_far_fewer_tests() {
    let (mut solved, mut checks, mut pairs) = (0, 0, 0);
    for seed in 0..45 {
        let mut scene = match seed % 3 {
            0 => random_scene(seed),
            1 => with_random_costs(random_scene(seed), &mut Random::new(seed)),
            _ => random_car_scene(seed),
        };
        scene.options.planner = Some(Algorithm::BitStar);
        scene.options.k_nearest = None;
        scene.options.samples = Some(70);
        let (planner, _, solution) = run(&scene);
        let (space, checker) = (scene.space(), scene.checker());
        let tested = std::cell::Cell::new(0);
        let exact = dijkstra(72, |from, to| {
            let [from, to] = [from, to].map(|node| planner.state(node as u32).unwrap());
            let measure = Some(space.measure_within(from, to, f64::INFINITY));
            let (length, _) = measure.filter(|&(_, separation)| Some(separation) < solution.radius)?;
            tested.set(tested.get() + 1);
            checker.motion_is_free(from, to).then_some(length)
        });
        assert_eq!(solution.solved, exact.is_some(), "seed {seed}");
        let Some((cost, exact)) = solution.cost.zip(exact) else { continue };
        assert!((cost - exact).abs() < 1e-9, "seed {seed}: {cost} against {exact}");
        solved += 1;
        checks += solution.checks;
        pairs += tested.get();
    }
    assert!(solved > 20 && 4 * checks < pairs, "{solved} solved, {checks} of {pairs}");
}

#[test]
fn its_batches_share_the_samples_and_it_nears_the_true_optimum() {
    let mut scene = Scene::open("narrow-passage").unwrap();
    scene.options.planner = Some(Algorithm::BitStar);
    let optimum = Optimum::of(&scene, &CancelToken::default()).unwrap();
    for (samples, batches, expected) in [(250, None, 3), (3000, Some(7), 7), (3000, None, 30)] {
        scene.options.samples = Some(samples);
        scene.options.batches = batches;
        let (planner, events, solution) = run(&scene);
        assert_eq!(
            (planner.states().len() / 2 - 2, solution.samples, solution.batches),
            (samples, samples, Some(expected))
        );
        assert!(samples < 3000 || (0.0..0.02).contains(&optimum.excess(solution.cost.unwrap())), "{:?}", solution.cost);
        assert!(samples < 3000 || events.iter().any(|event| matches!(event, Event::Rewire { .. })));
        assert_eq!(Planner::new(&scene).unwrap().solve().path, solution.path);
    }
}
