//! Whatever the window's edits make of a scene can be saved and opened again, whether or not it can be planned.

use super::{Region, RobotKind, Scene};
use crate::planner::Planner;
use crate::space::{Car, Random};
use crate::world::Shape;

/// One edit, as the editor or the left panel would make it. `None` if they would not offer it, or would refuse it.
fn edited(scene: &Scene, random: &mut Random) -> Option<Scene> {
    let mut scene = scene.clone();
    let size = scene.bounds.longest_side();
    let kinds = [RobotKind::Point, RobotKind::RigidBody, RobotKind::Car(Car::Dubins), RobotKind::Car(Car::ReedsShepp)];
    let ball =
        Shape::Ball { center: scene.robot.tip(&scene.start).to_array()[..2].into(), radius: size * random.unit() };
    match random.below(11) {
        0 => scene = scene.robot_kind().and_then(|_| scene.with_robot_kind(kinds[random.below(4)]).ok())?,
        1 => scene.set_robot_parts(Vec::new()),
        2 => scene.set_robot_parts(vec![Shape::Polygon { points: vec![[0.0, 0.0], [0.4, 0.0], [0.0, 0.3]] }]),
        3 => {
            let links = 2 + random.below(3);
            scene.set_planar_arm(vec![1.0; links], vec![None; links], 0.05, [3.0, 3.0]);
        }
        4 => scene.obstacles.push(ball),
        5 => scene.regions.push(Region { shape: ball, cost: Some(2.0), density: None }),
        6 => scene.root_mut(random.below(2))[0] = 3.0 * random.unit() - 2.0,
        7 if !scene.robot.has_parts() && scene.robot.rotation_weight().is_none() => {
            scene.options.robot_radius = Some(0.1);
        }
        8 => scene.options.rotation_weight = Some(2.0 * scene.robot.rotation_weight()?),
        9 if scene.steering().is_none() => scene.options.axis_weights = Some(vec![2.0; scene.axis_weights().len()]),
        10 if !scene.obstacles.is_empty() => scene.remove_obstacle(0),
        _ => return None,
    }
    scene.first_fault().is_ok().then_some(scene)
}

#[test]
fn every_edited_scene_opens_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    let mut blocked = 0;
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let mut scene =
            Scene::open(["two-ways", "crossing", "parallel-parking", "two-link-arm"][seed as usize % 4]).unwrap();
        for _ in 0..12 {
            let Some(next) = edited(&scene, &mut random) else { continue };
            scene = next;
            scene.save(&path).unwrap();
            let reopened = Scene::open(&path).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            // An arm with no bounds of its own is framed anew, round its obstacles.
            let bounds = if scene.robot.is_arm() { &reopened.bounds } else { &scene.bounds };
            assert_eq!(reopened, Scene { bounds: bounds.clone(), ..scene.clone() }, "seed {seed}");
            if reopened.validate_query(&reopened.checker()).is_err() {
                assert!(Planner::new(&reopened).is_err());
                blocked += 1;
            }
        }
    }
    assert!(blocked > 50, "only {blocked} scenes were blocked");
}

#[test]
fn bounds_that_no_longer_suit_the_turning_radius_are_a_fault() {
    let mut scene = Scene::open("there-and-back").unwrap();
    assert!(scene.first_fault_for_saving().is_ok());
    scene.bounds.max[0] = 1e9;
    assert!(scene.first_fault_for_saving().is_err_and(|fault| fault.cause.contains("turning_radius")));
}
