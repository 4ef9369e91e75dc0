//! Insert's quick ways of rejecting a draw, against the plain way.

use super::solve_beside_reference;
use crate::options::Options;
use crate::planner::marching::Marching;
use crate::planner::step_planner::StepPlanner;
use crate::planner::testing::{empty_scene, problem};
use crate::scene::Scene;
use crate::space::{Bounds, Random};
use crate::world::{CollisionChecker, SceneChecker, Shape};

/// The goal is in a small room of boxes or of turned boxes. Every other room has a slit in one wall.
fn pocket(seed: u64) -> Scene {
    let mut random = Random::new(seed);
    let mut scene = empty_scene(2);
    let [x, y] = [random.between(0.6, 0.8), random.between(0.6, 0.8)];
    let [inner, outer] = [0.025, 0.03];
    let slit = if seed.is_multiple_of(2) { 0.0 } else { 0.0004 };
    let walls = [
        [-outer, -outer, outer, -inner],
        [-outer, inner, outer, outer],
        [-outer, -inner, -inner, inner - slit],
        [inner, -inner, outer, inner],
    ];
    let wall = |[left, bottom, right, top]: [f64; 4]| {
        let extent = Bounds { min: vec![x + left, y + bottom], max: vec![x + right, y + top] };
        let points = Shape::corners_2d(&extent, 0.0).to_vec();
        if seed % 4 < 2 { Shape::aligned_box(extent.min, extent.max) } else { Shape::Polygon { points } }
    };
    scene.obstacles = walls.map(wall).into();
    scene.start = vec![0.1, 0.1];
    scene.goal = vec![x, y];
    scene.options = Options {
        k_nearest: Some(seed.is_multiple_of(3)),
        samples: Some(100),
        max_inserts: Some(30),
        max_draws: Some(1500),
        seed: Some(seed),
        planner: Some(crate::Algorithm::Bfmt),
        ..Options::default()
    };
    scene
}

/// Casts no shadows, so that each edge is tested.
struct Plain(SceneChecker);

impl CollisionChecker for Plain {
    fn state_is_free(&self, state: &[f64]) -> bool {
        self.0.state_is_free(state)
    }

    fn motion_is_free(&self, from: &[f64], to: &[f64]) -> bool {
        self.0.motion_is_free(from, to)
    }

    fn blocks_all_between(&self, state: &[f64], region: &Bounds) -> bool {
        self.0.blocks_all_between(state, region)
    }
}

#[test]
fn a_walled_in_tree_grows_as_in_the_pseudocode_and_counts_each_edge() {
    let mut crowded = 0;
    for seed in 0..12 {
        let scene = pocket(seed);
        let solution = solve_beside_reference(&scene);
        let mut each_edge = Marching::new(problem(&scene, scene.space(), Plain(scene.checker()))).unwrap();
        each_edge.run_to_end();
        assert_eq!(
            (solution.checks, solution.state_checks),
            (each_edge.stats().checks, each_edge.stats().state_checks)
        );
        crowded += usize::from(solution.inserted > 20);
    }
    assert!(crowded >= 4, "{crowded} trees were large enough for shadows");
}
