use super::testing::{clearance, random_shape};
use super::*;
use crate::space::{Bounds, Random};

#[test]
fn motions_agree_with_an_independent_measure_of_clearance() {
    let mut random = Random::new(7);
    for dimension in [2, 3, 4, 9, 16] {
        let (mut free, mut blocked) = (0, 0);
        for _ in 0..if dimension <= 3 { 250 } else { 40 } {
            let shape = random_shape(&mut random, dimension);
            let bounds = Bounds::unit(dimension).grown(1.0);
            let center = shape.bounds().center();
            for round in 0..10 {
                let mut near = || -> Vec<f64> { center.iter().map(|c| c + random.between(-0.25, 0.25)).collect() };
                let from = near();
                let to = if round == 0 { from.clone() } else { near() };
                let gap = clearance(&shape, &from, &to);
                let passes = |radius: f64| {
                    Obstacles::new(&bounds, std::slice::from_ref(&shape), radius).motion_is_free(&from, &to)
                };
                if gap < 1e-10 {
                    assert!(!passes(0.0) && !passes(0.01), "{shape:?} {from:?} {to:?}");
                    blocked += 1;
                } else {
                    assert!(passes(0.0) && passes(gap * 0.9999), "{shape:?} {from:?} {to:?} {gap}");
                    assert!(!passes(gap * 1.0001), "{shape:?} {from:?} {to:?} {gap}");
                    free += 1;
                }
            }
        }
        assert!(free > 20 && blocked > 20, "dimension {dimension}: {free} free, {blocked} blocked");
    }
}

#[test]
fn the_index_misses_no_obstacle() {
    let mut random = Random::new(3);
    for dimension in [2, 3, 6] {
        let bounds = Bounds::unit(dimension);
        let shapes: Vec<Shape> = (0..600).map(|_| random_shape(&mut random, dimension)).collect();
        let boxes: Vec<Bounds> = shapes.iter().map(Shape::bounds).collect();
        let index = slab_index::SlabIndex::new(&bounds, &boxes);
        for _ in 0..100 {
            let (from, to) = (random.point(dimension), random.point(dimension));
            let mut offered = Vec::new();
            index.find(&from, &to, |place| {
                offered.push(place);
                false
            });
            for (place, extent) in boxes.iter().enumerate() {
                let overlaps =
                    (0..dimension).all(|i| from[i].min(to[i]) <= extent.max[i] && from[i].max(to[i]) >= extent.min[i]);
                assert!(!overlaps || offered.contains(&place));
            }
        }
    }
}

#[test]
fn touching_is_a_collision_and_the_bounds_are_inclusive() {
    let world = |shapes: &[Shape]| Obstacles::new(&Bounds::unit(2), shapes, 0.0);
    let square = [[0.25, 0.25], [0.5, 0.25], [0.5, 0.5], [0.25, 0.5]];
    let turned = Shape::Box { extent: Bounds::around(2, square), degrees: [0.0, 0.0, 90.0] };
    for shape in [Shape::aligned_box(vec![0.25; 2], vec![0.5; 2]), Shape::Polygon { points: square.to_vec() }, turned] {
        let world = world(&[shape]);
        assert!(!world.state_is_free(&[0.5, 0.5]));
        assert!(!world.motion_is_free(&[0.0, 0.5], &[1.0, 0.5]), "along a side");
        assert!(!world.motion_is_free(&[0.0, 1.0], &[1.0, 0.0]), "through a corner");
        assert!(world.motion_is_free(&[0.0, 0.500_001], &[1.0, 0.500_001]));
    }
    let ball = world(&[Shape::Ball { center: vec![0.5, 0.3], radius: 0.1 }]);
    assert!(!ball.motion_is_free(&[0.0, 0.4], &[1.0, 0.4]), "a tangent");
    assert!(ball.state_is_free(&[1.0, 1.0]));
    assert_eq!(ball.blocker(&[0.9, 0.9], &[1.0 + 1e-12, 1.0]), Some(Blocker::Bounds));
}

#[test]
fn a_polygon_that_crosses_itself_is_found() {
    assert_eq!(self_crossing(&[[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]]), Some((0, 2)));
    let closed_twice = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.5, 0.2], [0.0, 1.0], [0.0, 0.0]];
    assert_eq!(self_crossing(&closed_twice), None);
    assert_eq!(triangulate(&closed_twice).len(), 3);
}
