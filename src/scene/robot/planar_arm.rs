//! A chain of 2 to 16 capsules in the plane, joined by revolute joints.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Deref;

use parry3d::math::{Pose, Vector};

use super::joint::{self, Joint, MAX_JOINT_VALUE};
use super::{Robot, RobotModel};
use crate::options::Options;
use crate::options::limits::{LARGEST_NUMBER, within};
use crate::scene::Scene;
use crate::scene::validate::{self, Fault};
use crate::space::{AnySpace, Bounds, MAX_DIMENSION, MIN_DIMENSION, Maths, maths};
use crate::words::counted;
use crate::world::arm::{ArmChecker, Links, PlanarChain, PlanarLinks};
use crate::world::{SceneChecker, Shape, position};

/// It derefs to its `links`, `radius` and `base`.
#[derive(Clone, Debug, PartialEq)]
pub struct PlanarArm {
    chain: PlanarChain,
    joints: Vec<Joint>,
    outlines: Vec<Shape>,
}

impl Deref for PlanarArm {
    type Target = PlanarChain;

    fn deref(&self) -> &PlanarChain {
        &self.chain
    }
}

/// The outline of a link that runs from the origin along +x.
fn capsule(length: f64, radius: f64) -> Shape {
    const SIDES_OF_AN_END: u32 = 16;
    let end = |x: f64, first_angle: f64| {
        (0..=SIDES_OF_AN_END).map(move |side| {
            let offset = maths::direction(first_angle + PI * f64::from(side) / f64::from(SIDES_OF_AN_END)) * radius;
            [x + offset.x, offset.y]
        })
    };
    Shape::Polygon { points: end(length, -FRAC_PI_2).chain(end(0.0, FRAC_PI_2)).collect() }
}

impl PlanarArm {
    /// `limits` has one entry for each link, which is `None` for a joint that wraps.
    pub fn new(links: Vec<f64>, limits: Vec<Option<[f64; 2]>>, radius: f64, base: [f64; 2]) -> Self {
        let joint = |(number, limits)| Joint { name: format!("joint {number}"), limits, is_prismatic: false };
        Self {
            joints: (1..).zip(limits).map(joint).collect(),
            outlines: links.iter().map(|&length| capsule(length, radius)).collect(),
            chain: PlanarChain { links, radius, base },
        }
    }

    /// Checks the keys of its table.
    pub fn validate_keys(&self) -> Result<(), Fault> {
        const LENGTHS: std::ops::RangeInclusive<f64> = 1e-9..=LARGEST_NUMBER / 100.0;
        let count = self.links.len();
        if !(MIN_DIMENSION..=MAX_DIMENSION).contains(&count) {
            let rule = format!("must list from {MIN_DIMENSION} to {MAX_DIMENSION} lengths, not {count}");
            return Err(Fault::value("links", rule));
        }
        if let Some(rule) = self.links.iter().find_map(|&length| within(&LENGTHS, length)) {
            return Err(Fault::at("links", format!("each of `links` {rule}")));
        }
        if let Some(rule) = within(&LENGTHS, self.radius) {
            return Err(Fault::value("radius", rule));
        }
        validate::point(&self.base, 2).map_err(|rule| Fault::value("base", rule))?;
        if self.joints.len() != count {
            let given = counted(self.joints.len(), "item");
            return Err(Fault::value(
                "limits",
                format!("has {given}, but there are {count} joints; [] is one that wraps"),
            ));
        }
        if let Some(joint) = self.joints.iter().find(|joint| !joint::are_valid_limits(joint.range())) {
            let [min, max] = joint.range();
            let rule = format!("must rise, within ±{MAX_JOINT_VALUE}, but {} runs from {min} to {max}", joint.name);
            return Err(Fault::value("limits", rule));
        }
        match (1..count - 1).find(|&link| self.links[link] <= 2.0 * self.radius) {
            Some(link) => {
                let rule =
                    format!("must be under half the length of link {}, or its neighbours always touch", link + 1);
                Err(Fault::value("radius", rule))
            }
            None => Ok(()),
        }
    }
}

impl RobotModel for PlanarArm {
    fn space_name(&self, _dimension: usize) -> String {
        counted(self.joints.len(), "joint")
    }

    fn position_bounds(&self, _scene: &Scene) -> Bounds {
        joint::bounds(&self.joints)
    }

    fn space(&self, scene: &Scene, bounds: Bounds) -> AnySpace {
        AnySpace::Joints(joint::space(&self.joints, scene, bounds))
    }

    fn checker(&self, scene: &Scene) -> SceneChecker {
        let links = Links::Planar(PlanarLinks::new(self.chain.clone(), &scene.obstacles));
        let space = joint::space(&self.joints, scene, joint::bounds(&self.joints));
        SceneChecker::Arm(Box::new(ArmChecker::new(links, space, scene.options.resolution)))
    }

    fn state_len(&self, _dimension: usize) -> usize {
        self.joints.len()
    }

    fn state_names(&self, _dimension: usize) -> &'static [&'static str] {
        &[]
    }

    fn check_state(&self, state: &mut [f64], _dimension: usize) -> Result<(), String> {
        joint::check_state(&self.joints, state)
    }

    fn validate(&self, scene: &Scene) -> Result<(), Fault> {
        self.validate_keys().map_err(|fault| fault.under("arm"))?;
        joint::validate_workspace(scene)?;
        if scene.dimension() != 2 {
            return Err(Fault::at("bounds", "an arm with `links` is planar, so the bounds must be 2D"));
        }
        match scene.obstacles.iter().position(|shape| matches!(shape, Shape::Mesh(_))) {
            Some(index) => Err(Fault::at("shape", "a planar arm meets boxes, balls and polygons, but not a mesh")
                .within("obstacles", "obstacle", index)),
            None => Ok(()),
        }
    }

    fn option_fault(&self, options: &Options) -> Option<(&'static str, String)> {
        joint::option_fault(options)
    }

    fn parts(&self) -> &[Shape] {
        &self.outlines
    }

    fn part_poses(&self, state: &[f64]) -> Vec<Pose> {
        let headings = self.link_ends(state).map(|(_, heading)| Maths::Portable.rotation(Vector::Z, heading));
        self.joint_positions(state).into_iter().zip(headings).map(|(at, turn)| Pose::from_parts(at, turn)).collect()
    }

    fn joints(&self) -> &[Joint] {
        &self.joints
    }

    fn tip(&self, state: &[f64]) -> Vector {
        position(&self.link_ends(state).last().map_or(self.base, |(end, _)| end.into()))
    }

    fn joint_positions(&self, state: &[f64]) -> Vec<Vector> {
        let ends = self.link_ends(state).map(|(end, _)| end.to_array());
        std::iter::once(self.base).chain(ends).map(|point| position(&point)).collect()
    }

    fn reach(&self) -> Option<Bounds> {
        Some(Bounds::around(2, [self.base]).grown(self.chain.reach()))
    }

    fn link_name(&self, link: usize) -> String {
        format!("link {}", link + 1)
    }
}

impl Scene {
    /// Makes the robot of a 2D scene this arm. An arm's start and goal are kept as far as its new joints allow. Another
    /// robot's become the straight arm that points at them. [`Self::first_fault`] says whether the result is valid.
    pub(crate) fn set_planar_arm(
        &mut self,
        links: Vec<f64>,
        limits: Vec<Option<[f64; 2]>>,
        radius: f64,
        base: [f64; 2],
    ) {
        let arm = PlanarArm::new(links, limits, radius, base);
        let old_joints = self.robot.joints().len();
        for state in [&mut self.start, &mut self.goal] {
            if old_joints == 0 {
                *state = vec![libm::atan2(state[1] - base[1], state[0] - base[0])];
            }
            state.resize(arm.links.len(), 0.0);
            for (value, joint) in state.iter_mut().zip(&arm.joints) {
                *value = joint.confine(*value);
            }
        }
        if old_joints != arm.links.len() {
            self.drop_options_of_old_joints();
        }
        let old = std::mem::replace(&mut self.robot, Robot::PlanarArm(arm));
        if self.robot.joints() != old.joints() {
            self.drop_options_of_old_states();
        }
    }
}
