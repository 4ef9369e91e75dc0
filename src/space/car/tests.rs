use std::f64::consts::{PI, TAU};

use parry2d::math::Vector;

use super::*;
use crate::space::{Direction, Neighbor, NeighborBound, Samples};

const CARS: [Car; 2] = [Car::Dubins, Car::ReedsShepp];

fn space(car: Car, turning_radius: f64) -> CarSpace {
    CarSpace::new(Bounds::unit(2), Steering { car, turning_radius }, Maths::Portable)
}

fn draw(space: &CarSpace, random: &mut Random) -> [f64; 3] {
    let mut state = [0.0; 3];
    space.draw(random, &mut state);
    state
}

fn gap(a: &[f64], b: &[f64]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]) + ((a[2] - b[2]) / 2.0).sin().abs()
}

#[test]
fn lengths_agree_with_ompl_on_random_and_degenerate_pairs() {
    let text = std::fs::read_to_string("tests/data/cars/ompl-lengths.txt").unwrap();
    let rows: Vec<&str> = text.lines().skip(1).collect();
    assert!(rows.len() >= 600);
    let mut differences = Vec::new();
    for row in rows {
        let numbers: Vec<f64> = row.split(' ').skip(1).map(|word| word.parse().unwrap()).collect();
        for (car, expected) in CARS.into_iter().zip(&numbers[7..]) {
            let length = space(car, numbers[6]).distance(&numbers[..3], &numbers[3..6]);
            differences.extend(((length - expected).abs() >= 1e-6).then(|| format!("{car} {length} for {row}")));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn every_shortest_curve_ends_at_its_target_and_is_as_long_as_the_distance() {
    let mut random = Random::new(1);
    for (car, round) in CARS.into_iter().flat_map(|car| std::iter::repeat(car).zip(0..6000)) {
        let space = space(car, [0.03, 0.2, 1.0][round % 3]);
        let (from, to) = (draw(&space, &mut random), draw(&space, &mut random));
        let length = space.distance(&from, &to);
        let curves: Vec<Curve> = space.steering.shortest_curves(&from, &to).collect();
        assert!(!curves.is_empty());
        for curve in curves {
            assert!(gap(&curve.state(1.0), &to) < 1e-7 && (curve.length() - length).abs() < 1e-8, "{from:?} {to:?}");
            assert!(car == Car::ReedsShepp || !curve.legs().iter().any(Leg::is_reverse));
        }
        assert!(space.quick_lower_bound(&from, &to) <= length && length <= space.extent());
        assert_eq!(space.distance_within(&from, &to, length), length);
        assert!(space.distance_within(&from, &to, 0.999 * length) > 0.999 * length);
        assert!(car == Car::Dubins || space.distance(&to, &from) == length);

        // Steering and shortcutting cut a curve, and neither part may then gain a loop.
        let fraction = random.unit();
        let mut between = [0.0; 3];
        space.interpolate(&from, &to, fraction, &mut between);
        let parts = [space.distance(&from, &between), space.distance(&between, &to)];
        assert!((parts[0] - fraction * length).abs() + (parts[0] + parts[1] - length).abs() < 1e-6, "{from:?} {to:?}");
    }
}

#[test]
fn no_random_drive_is_shorter_than_the_distance_to_its_end() {
    let mut random = Random::new(2);
    for (car, _) in CARS.into_iter().flat_map(|car| std::iter::repeat(car).zip(0..20_000)) {
        let steering = Steering { car, turning_radius: 1.0 };
        let mut state = [0.0; 3];
        let mut driven = 0.0;
        for _ in 0..1 + random.below(5) {
            let length = random.between(if car == Car::Dubins { 0.0 } else { -1.6 }, 1.6);
            state = Leg::new(Vector::from_slice(&state), state[2], random.below(3) as f64 - 1.0, length).state(1.0);
            driven += length.abs();
        }
        assert!(steering.length_within(&[0.0; 3], &state, f64::INFINITY) <= driven + 1e-6, "{car} {state:?}");
        let to_point = steering.curve_to_point(&[0.0; 3], Vector::from_slice(&state));
        let arrival = to_point.state(1.0);
        assert!(to_point.length() <= driven + 1e-6, "{car} {state:?}");
        assert!((arrival[0] - state[0]).hypot(arrival[1] - state[1]) < 1e-6, "{car} {state:?}");
    }
}

#[test]
fn a_ball_has_the_measure_that_its_radius_is_for() {
    const DRAWS: u32 = 40_000;
    let mut random = Random::new(3);
    for car in CARS {
        let steering = Steering { car, turning_radius: 1.0 };
        for wanted in [1e-5, 0.02, 0.7, 4.0, 20.0, 90.0, 400.0, 1500.0, 20_000.0] {
            let radius = ball::radius_with_measure(car, wanted);
            let half_sides = [radius, radius.min(radius * radius / 2.0), radius.min(PI)];
            let mut is_inside = || {
                let state = half_sides.map(|half| random.between(-half, half));
                steering.length_within(&[0.0; 3], &state, radius) < radius
            };
            let inside = (0..DRAWS).filter(|_| is_inside()).count() as f64;
            let measure = 8.0 * half_sides.iter().product::<f64>() * inside / f64::from(DRAWS);
            assert!((measure / wanted - 1.0).abs() < 0.07, "{car}: {measure} within {radius}, not {wanted}");
        }
        let fraction = 0.02;
        let radius = space(car, 0.05).radius_holding(fraction);
        assert!((radius / 0.05 - ball::radius_with_measure(car, fraction * 400.0 * TAU)).abs() < 1e-9);
    }
}

#[test]
fn neighbours_equal_brute_force_in_both_directions() {
    let mut random = Random::new(4);
    for car in CARS {
        let space = space(car, 0.08);
        let states: Vec<[f64; 3]> = (0..2500).map(|_| draw(&space, &mut random)).collect();
        let (mut samples, _) = Samples::sorted(space.clone(), &states[..1000].concat(), 0.2, false);
        for (state, node) in states.iter().zip(0..).skip(1000) {
            samples.add(state, node);
        }
        let mut found = Vec::new();
        for direction in [Direction::Outward, Direction::Inward].into_iter().cycle().take(40) {
            let center = draw(&space, &mut random);
            let neighbor = |(state, node): (&[f64; 3], u32)| {
                let (from, to) = direction.order(&center, state);
                Neighbor::new(node, space.distance(from, to))
            };
            let mut ranked: Vec<Neighbor> = states.iter().zip(0..).map(neighbor).collect();
            ranked.sort_by(Neighbor::order);
            let k = 1 + random.below(150);
            let nearest = samples.bound_of_nearest(&center, direction, k, None, 0.05);
            for bound in [NeighborBound::radius(ranked[k].distance), nearest] {
                samples.candidates(&center, bound.distance, &mut found);
                let mut near: Vec<Neighbor> =
                    samples.within(&center, direction, bound, found.iter().copied()).collect();
                near.sort_by(Neighbor::order);
                assert_eq!(near, ranked[..k]);
            }
            assert_eq!(samples.nearest(&center, direction, &mut found), Some(ranked[0]));
        }
    }
}
