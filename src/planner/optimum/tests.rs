use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::*;
use crate::options::{Algorithm, Options};
use crate::planner::Planner;
use crate::planner::testing::{empty_scene, random_scene};
use crate::scene::SceneFiles;
use crate::space::{Random, Space, distance};
use crate::world::Shape;
use crate::world::grid::{FREE, Grid, OCCUPIED, Placement};

fn optimum(scene: &Scene) -> Result<Optimum, String> {
    Optimum::of(scene, &CancelToken::default())
}

fn across(obstacles: Vec<Shape>, robot_radius: f64) -> Scene {
    let options = Options { robot_radius: Some(robot_radius), ..Options::default() };
    Scene { obstacles, options, start: vec![0.1, 0.5], goal: vec![0.9, 0.5], ..empty_scene(2) }
}

fn wall(left: f64, right: f64, bottom: f64, top: f64) -> Shape {
    Shape::aligned_box(vec![left, bottom], vec![right, top])
}

fn disc(x: f64, y: f64, radius: f64) -> Shape {
    Shape::Ball { center: vec![x, y], radius }
}

/// From the start of `across` to the top of a circle whose centre is so far along and so far up from it.
fn to_top(along: f64, up: f64, radius: f64) -> f64 {
    let gap = along.hypot(up);
    (gap * gap - radius * radius).sqrt() + radius * (libm::atan2(up, along) + libm::asin(radius / gap))
}

#[test]
fn it_equals_closed_forms_and_goes_round_seams() {
    let spike = Shape::Polygon { points: vec![[0.45, 0.0], [0.55, 0.0], [0.5, 0.8], [0.45, 0.0]] };
    let row = [0.3, 0.5, 0.7].map(|x| disc(x, 0.5, 0.05)).to_vec();
    for (obstacles, robot_radius, expected) in [
        (vec![], 0.0, 0.8),
        (vec![wall(0.4, 0.6, 0.0, 0.9)], 0.0, 1.2),
        (vec![wall(0.4, 0.6, 0.0, 0.5), wall(0.4, 0.6, 0.5, 0.9)], 0.0, 1.2),
        (vec![wall(0.5, 0.5, 0.0, 0.8)], 0.0, 1.0),
        (vec![spike], 0.0, 1.0),
        (vec![disc(0.5, 0.5, 0.2)], 0.0, 2.0 * (0.12f64.sqrt() + 0.2 * PI / 6.0)),
        (vec![disc(0.5, 0.5, 0.15)], 0.05, 2.0 * to_top(0.4, 0.0, 0.2)),
        (row, 0.0, 2.0 * to_top(0.2, 0.0, 0.05) + 0.4),
        // Two that touch, one that the bounds shut below, and one whose lower arc a thin wall cuts.
        (vec![disc(0.5, 0.375, 0.125), disc(0.5, 0.625, 0.125)], 0.0, 2.0 * to_top(0.4, 0.125, 0.125)),
        (vec![disc(0.5, 0.5, 0.1), disc(0.5, 0.2, 0.25)], 0.0, 2.0 * to_top(0.4, 0.0, 0.1)),
        (vec![disc(0.5, 0.55, 0.2), wall(0.5, 0.5, 0.0, 0.36)], 0.0, 2.0 * to_top(0.4, 0.05, 0.2)),
        (vec![wall(0.4, 0.6, 0.0, 0.7)], 0.05, 2.0 * to_top(0.3, 0.2, 0.05) + 0.2),
    ] {
        let scene = across(obstacles, robot_radius);
        let Optimum { cost, path } = optimum(&scene).unwrap();
        assert!((cost - expected).abs() < 1e-12, "{cost} against {expected}");
        assert_eq!([&path[0], &path[path.len() - 1]], [&scene.start, &scene.goal]);
        assert!((cost - scene.space().path_cost(&path)).abs() < 1e-4);
    }
    let gap = vec![wall(0.4, 0.6, 0.0, 0.375), wall(0.4, 0.6, 0.625, 1.0)];
    for scene in [across(vec![wall(0.4, 0.6, 0.0, 1.0)], 0.0), across(gap, 0.125)] {
        assert_eq!(optimum(&scene).unwrap_err(), NO_PATH);
    }
    let close = Scene { start: vec![0.3 - 1e-10, 0.5], ..across(vec![disc(0.5, 0.5, 0.2)], 0.0) };
    assert!((optimum(&close).unwrap().cost - 0.1 * PI - to_top(0.4, 0.0, 0.2)).abs() < 1e-8);
    assert!(optimum(&empty_scene(3)).unwrap_err().contains("only for"));
}

#[test]
fn a_search_that_is_cut_short_does_not_say_that_there_is_no_path() {
    let scene = across(vec![disc(0.5, 0.5, 0.2)], 0.0);
    assert!(Optimum::within(&scene, 1, &CancelToken::default()).unwrap_err().contains("gave up"));
    let cancel = CancelToken::default();
    cancel.cancel();
    assert!(Optimum::of(&scene, &cancel).unwrap_err().contains("cancelled"));
}

/// Dijkstra over every free line between the roots and those of `points` that are free.
fn shortest_through(scene: &Scene, points: impl Iterator<Item = [f64; 2]>) -> Option<f64> {
    let checker = scene.checker();
    let roots = [scene.start.clone(), scene.goal.clone()];
    let nodes = roots.into_iter().chain(points.map(Vec::from).filter(|point| checker.state_is_free(point)));
    let mut open: Vec<(f64, Vec<f64>)> = nodes.map(|node| (f64::INFINITY, node)).collect();
    open[0].0 = 0.0;
    loop {
        let (cost, from) = open.swap_remove((0..open.len()).min_by_key(|&index| open[index].0.to_bits())?);
        if from == scene.goal || cost.is_infinite() {
            return cost.is_finite().then_some(cost);
        }
        for (best, to) in &mut open {
            if cost + distance(&from, to) < *best && checker.motion_is_free(&from, to) {
                *best = cost + distance(&from, to);
            }
        }
    }
}

/// The corners of a polygon that just holds a circle.
fn round(center: [f64; 2], radius: f64, sides: u32) -> impl Iterator<Item = [f64; 2]> {
    let reach = (radius + 1e-6) / libm::cos(PI / f64::from(sides));
    (0..sides).map(move |side| {
        let (sin, cos) = libm::sincos(TAU * (f64::from(side) + 0.5) / f64::from(sides));
        [center[0] + reach * cos, center[1] + reach * sin]
    })
}

fn points_round_shapes(scene: &Scene) -> impl Iterator<Item = [f64; 2]> {
    let circles = scene.obstacles.iter().flat_map(|shape| match shape {
        Shape::Ball { center, radius } => vec![([center[0], center[1]], *radius)],
        _ => shape.corners_in_plane().into_iter().map(|corner| (corner, 0.0)).collect(),
    });
    circles.flat_map(|(center, radius)| round(center, radius + scene.robot_radius(), 32))
}

#[test]
fn among_overlapping_shapes_it_is_just_below_brute_force() {
    let mut random = Random::new(3);
    let mut detours = 0;
    for round in 0..60 {
        let shape = |index: usize| {
            let [x, y, size] = [0.3 + 0.4 * random.unit(), random.unit(), 0.03 + 0.11 * random.unit()];
            match index % 4 {
                0 => Shape::Box {
                    extent: crate::space::Bounds { min: vec![x - size, y - 0.02], max: vec![x + size, y + 0.02] },
                    degrees: [0.0, 0.0, 180.0 * random.unit()],
                },
                1 => Shape::Polygon { points: vec![[x, y], [x + size, y + size], [x, y - size], [x - size, y + size]] },
                _ => disc(x, y, size),
            }
        };
        let scene = across((0..8).map(shape).collect(), [0.0, 0.02][round % 2]);
        let found = optimum(&scene).ok().map(|optimum| optimum.cost);
        let brute = shortest_through(&scene, points_round_shapes(&scene));
        assert_eq!(found.is_some(), brute.is_some(), "round {round}");
        let Some((found, brute)) = found.zip(brute) else { continue };
        assert!((found - 1e-12..found * 1.002).contains(&brute), "round {round}: {found} against {brute}");
        detours += usize::from(found > 0.85);
    }
    assert!(detours > 10, "{detours}");
}

fn on_map(width: usize, cells: Vec<u8>, placement: Placement, ends: [[f64; 2]; 2]) -> Scene {
    let files = SceneFiles::packed([("a.pgm".to_owned(), b"P2 1 1 255 255".as_slice().into())]);
    let mut scene = Scene::read("a.pgm".as_ref(), &Options::default(), files).unwrap();
    let grid = Arc::new(Grid::new(width, cells, placement));
    [scene.start, scene.goal] = ends.map(|end| grid.to_scene(end).to_vec());
    scene.query_unset = [false; 2];
    scene.bounds = grid.bounds();
    scene.map.as_mut().unwrap().grid = grid;
    scene
}

#[test]
fn nothing_slips_between_cells_that_share_a_corner() {
    let map = |rows: &str| {
        let cells = rows.bytes().filter(|&cell| cell != b' ').map(|cell| if cell == b'#' { OCCUPIED } else { FREE });
        optimum(&on_map(3, cells.collect(), Placement::UNIT, [[0.5, 0.5], [1.5, 1.5]])).map(|optimum| optimum.cost)
    };
    assert_eq!(map(".#. #.. ...").unwrap_err(), NO_PATH);
    assert!((map(".#. ... ...").unwrap() - 2f64.sqrt()).abs() < 1e-12);
}

#[test]
fn on_a_map_it_equals_brute_force_over_every_vertex() {
    const SIDE: usize = 11;
    let mut random = Random::new(4);
    let mut solved = [0; 2];
    for number in 0..150 {
        let is_disc = number % 5 == 4;
        let cell = |_| if random.unit() < [0.25, 0.12][usize::from(is_disc)] { OCCUPIED } else { FREE };
        let cells: Vec<u8> = (0..SIDE * SIDE).map(cell).collect();
        let placement = [Placement::UNIT, Placement { origin: [3.0, -1.0], resolution: 0.5, yaw: 0.7 }][number % 2];
        // Some ends are on the lines between cells, or on the map's edge.
        let mut coordinate =
            || if number % 3 == 0 { random.below(2 * SIDE + 1) as f64 / 2.0 } else { 11.0 * random.unit() };
        let mut scene = on_map(SIDE, cells.clone(), placement, [(); 2].map(|()| [coordinate(), coordinate()]));
        let grid = scene.map.as_ref().unwrap().grid.clone();
        let radius = if is_disc { 0.3 } else { 0.0 };
        scene.options.robot_radius = Some(radius * placement.resolution);
        if number % 7 == 0 {
            let [x, y] = grid.to_scene([5.3, 5.6]);
            scene.obstacles.push(disc(x, y, 1.4 * placement.resolution));
        }
        if scene.validate_query(&scene.checker()).is_err() {
            continue;
        }
        let blocked = (0..cells.len()).filter(|&index| cells[index] == OCCUPIED);
        let vertices = blocked
            .flat_map(|index| [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[x, y]| [index % SIDE + x, index / SIDE + y]));
        let points =
            vertices.flat_map(|vertex| round(vertex.map(|edge| edge as f64), radius, if is_disc { 32 } else { 4 }));
        let brute =
            shortest_through(&scene, points.map(|point| grid.to_scene(point)).chain(points_round_shapes(&scene)));
        let found = optimum(&scene).ok().map(|optimum| optimum.cost);
        assert_eq!(found.is_some(), brute.is_some(), "map {number}");
        let Some((found, brute)) = found.zip(brute) else { continue };
        let slack = if is_disc || !scene.obstacles.is_empty() { 0.003 * found } else { 1e-4 };
        assert!((found - 1e-9..found + slack).contains(&brute), "map {number}: {found} against {brute}");
        solved[usize::from(is_disc)] += 1;
    }
    assert!(solved[0] > 30 && solved[1] > 8, "{solved:?}");
}

#[test]
fn a_dense_roadmap_comes_close_and_is_never_below() {
    let mut excesses = Vec::new();
    for mut scene in (0..60).map(random_scene).filter(|scene| scene.dimension() == 2) {
        scene.options = Options { planner: Some(Algorithm::PrmStar), samples: Some(1500), ..Options::default() };
        if let Some(cost) = Planner::new(&scene).unwrap().solve().cost {
            excesses.push(cost / Optimum::of(&scene, &CancelToken::default()).unwrap().cost - 1.0);
        }
    }
    excesses.sort_by(f64::total_cmp);
    assert!(excesses.len() > 20 && excesses[0] > -1e-12 && excesses[excesses.len() / 2] < 0.02, "{excesses:?}");
}
