//! Seeded random problems for property tests.

use clap::ValueEnum;

use super::Problem;
use super::termination::TerminationCondition;
use crate::options::{Algorithm, Expansion, Options, Termination};
use crate::scene::{Region, Scene};
use crate::space::{Car, Random, Space};
use crate::world::testing::random_shape;
use crate::world::{CollisionChecker, Shape};

pub fn empty_scene(dimension: usize) -> Scene {
    let list = |value: f64| format!("{:?}", vec![value; dimension]);
    let text =
        format!("start = {}\ngoal = {}\n[bounds]\nmin = {}\nmax = {}", list(0.1), list(0.9), list(0.0), list(1.0));
    Scene::from_toml(&text).unwrap()
}

/// Random obstacles, with a random variant and few enough samples that Insert often runs.
pub fn random_scene(seed: u64) -> Scene {
    let mut random = Random::new(seed);
    let dimension = [2, 2, 2, 3, 3, 5][random.below(6)];
    let mut scene = empty_scene(dimension);
    scene.obstacles = (0..4 + random.below(20)).map(|_| random_shape(&mut random, dimension)).collect();
    let mut chance = |fraction: f64| random.unit() < fraction;
    scene.options = Options {
        seed: Some(seed),
        planner: Some(if chance(0.25) { Algorithm::Fmt } else { Algorithm::Bfmt }),
        expansion: Some(if chance(0.5) { Expansion::Balanced } else { Expansion::Alternating }),
        termination: Some(if chance(0.5) { Termination::BestPath } else { Termination::FirstPath }),
        k_nearest: Some(chance(0.3)),
        heuristic: Some(chance(0.3)),
        no_insert: Some(chance(0.2)),
        robot_radius: chance(0.3).then_some(0.02),
        radius_scale: Some(random.between(0.4, 1.4)),
        samples: Some(10 + random.below(150)),
        max_inserts: Some(90),
        max_draws: Some(400),
        ..Options::default()
    };
    let checker = scene.checker();
    let mut free =
        || std::iter::repeat_with(|| random.point(dimension)).find(|point| checker.state_is_free(point)).unwrap();
    scene.start = free();
    scene.goal = free();
    scene
}

/// A car of either kind among a few obstacles. Every third has cost regions, and every fifth a shape.
pub fn random_car_scene(seed: u64) -> Scene {
    let mut random = Random::new(seed);
    let mut scene = empty_scene(2);
    scene.obstacles = (0..1 + random.below(4)).map(|_| random_shape(&mut random, 2)).collect();
    scene.options = random_scene(seed).options;
    scene.options.radius_scale = Some(random.between(0.7, 1.5));
    if seed.is_multiple_of(3) {
        scene = with_random_costs(scene, &mut random);
    }
    scene.set_car(Some([Car::Dubins, Car::ReedsShepp][seed as usize % 2]));
    if seed.is_multiple_of(5) {
        scene.set_robot_parts(vec![Shape::aligned_box(vec![-0.01, -0.015], vec![0.05, 0.015])]);
    }
    scene.options.turning_radius = Some(random.between(0.03, 0.12));
    let checker = scene.checker();
    let mut poses = std::iter::repeat_with(|| [0.8, 0.8, 3.0].map(|scale| 0.1 + scale * random.unit()).to_vec());
    let mut free = || poses.find(|pose| checker.state_is_free(pose)).unwrap();
    scene.start = free();
    scene.goal = free();
    scene
}

/// A box that moves and turns among a few obstacles, in the plane or in space.
pub fn random_rigid_scene(seed: u64) -> Scene {
    let mut random = Random::new(seed);
    let dimension = 2 + seed as usize % 2;
    let mut scene = empty_scene(dimension);
    scene.obstacles = (0..2 + random.below(6)).map(|_| random_shape(&mut random, dimension)).collect();
    scene.options = Options { robot_radius: None, ..random_scene(seed).options };
    scene.options.rotation_weight = Some(random.between(0.01, 0.3));
    scene.set_robot_parts(vec![Shape::aligned_box(vec![-0.02; dimension], [0.09, 0.02, 0.02][..dimension].into())]);
    let (space, checker) = (scene.space(), scene.checker());
    let mut free = || {
        let mut pose = vec![0.0; space.state_len()];
        loop {
            space.draw(&mut random, &mut pose);
            if checker.state_is_free(&pose) {
                return pose;
            }
        }
    };
    scene.start = free();
    scene.goal = free();
    scene
}

/// The planners that do not march.
pub fn rivals() -> Vec<Algorithm> {
    Algorithm::value_variants().iter().copied().filter(|planner| !planner.spec().has_wavefronts).collect()
}

/// The same problems, for each of those in turn.
pub fn random_rival(seed: u64) -> Scene {
    let mut scene = random_scene(seed);
    let rivals = rivals();
    let (round, turn) = (seed as usize / rivals.len(), seed as usize % rivals.len());
    scene.options.planner = Some(rivals[turn]);
    scene.options.range = Some([0.2, 0.08, 0.4][(round + turn) % 3]);
    scene
}

/// The same problems in three batches: for BIT* if the seed is odd, and otherwise for an anytime BFMT* or FMT*.
pub fn random_anytime(seed: u64) -> Scene {
    let mut scene = if seed % 5 == 4 { random_car_scene(seed) } else { random_scene(seed) };
    scene.options.batches = Some(3);
    scene.options.no_smoothing = Some(seed.is_multiple_of(3));
    if seed % 2 == 1 {
        scene.options.planner = Some(Algorithm::BitStar);
    }
    scene
}

pub fn with_random_costs(mut scene: Scene, random: &mut Random) -> Scene {
    let dimension = scene.dimension();
    let shapes: Vec<Shape> =
        (0..8).map(|_| random_shape(random, dimension)).filter(crate::world::Field::can_hold).collect();
    scene.regions =
        shapes.into_iter().map(|shape| Region { shape, cost: Some(random.between(0.4, 3.0)), density: None }).collect();
    scene.options.axis_weights = Some((0..dimension).map(|_| random.between(0.5, 2.0)).collect());
    scene
}

/// By tree and node: the parent, the cost and whether it is open.
pub type Members = std::collections::BTreeMap<(usize, u32), (u32, f64, bool)>;

/// The scene's query and options, in any space.
pub(super) fn problem<S: Space, C: CollisionChecker>(scene: &Scene, space: S, checker: C) -> Problem<S, C> {
    Problem::new(scene, space, checker, TerminationCondition::new(&scene.options, Default::default()))
}
