//! The two questions that a planner asks of the obstacles: is this state free, and is this motion?

use super::arm::ArmChecker;
use super::{CarChecker, PointChecker, RigidChecker};
use crate::space::Bounds;

/// What a planner may know of the obstacles. Touching one is a collision.
pub trait CollisionChecker: Send + Sync + 'static {
    fn state_is_free(&self, state: &[f64]) -> bool;

    /// Fills `are_free` for as many states, which are laid end to end.
    fn states_are_free(&self, states: &[f64], are_free: &mut [bool]) {
        let state_len = states.len() / are_free.len().max(1);
        for (index, is_free) in are_free.iter_mut().enumerate() {
            *is_free = self.state_is_free(&states[index * state_len..][..state_len]);
        }
    }

    /// Whether the space's motion from one state to another is free, ends included. If the space is symmetric, the
    /// answer is the same in both directions.
    fn motion_is_free(&self, from: &[f64], to: &[f64]) -> bool;

    /// True only if every motion between `state` and a state in `region` is blocked. False is always allowed.
    fn blocks_all_between(&self, _state: &[f64], _region: &Bounds) -> bool {
        false
    }

    /// Whether it can [hide](Self::hides) a box behind any of its obstacles.
    fn casts_shadows(&self) -> bool {
        false
    }

    /// As [`Self::blocks_all_between`], with more kinds of obstacle. A run's count of checks depends on that one, and not on this.
    fn hides(&self, _state: &[f64], _region: &Bounds) -> bool {
        false
    }

    /// A box that holds the end of every free motion from `state`, if `effort` simple steps can find one.
    fn visible_bounds(&self, _state: &[f64], _effort: usize) -> Option<Bounds> {
        None
    }

    /// Whether testing a state takes far longer than drawing one.
    fn is_slow(&self) -> bool {
        false
    }
}

/// What stands in the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blocker {
    Bounds,
    /// The obstacle at this index in the scene's list.
    Obstacle(usize),
    OffMap,
    /// The map's cell in this column and row.
    Cell([usize; 2]),
    /// The joint at this index is beyond its limits.
    JointLimit(usize),
    /// An arm's link touches the obstacle at this index in the scene's list.
    Link {
        link: usize,
        obstacle: usize,
    },
    /// Two of an arm's links touch.
    Links([usize; 2]),
}

/// The checker of whichever robot a scene has.
#[derive(Clone, Debug)]
pub enum SceneChecker {
    Point(Box<PointChecker>),
    RigidBody(Box<RigidChecker>),
    Arm(Box<ArmChecker>),
    Car(Box<CarChecker>),
}

macro_rules! delegate {
    ($self:ident.$($call:tt)*) => {
        match $self {
            Self::Point(checker) => checker.$($call)*,
            Self::RigidBody(checker) => checker.$($call)*,
            Self::Arm(checker) => checker.$($call)*,
            Self::Car(checker) => checker.$($call)*,
        }
    };
}

impl SceneChecker {
    /// What the robot hits in the motion between two states, which may be the same. `None` if it is free.
    pub fn blocker(&self, from: &[f64], to: &[f64]) -> Option<Blocker> {
        delegate!(self.blocker(from, to))
    }
}

impl CollisionChecker for SceneChecker {
    fn state_is_free(&self, state: &[f64]) -> bool {
        delegate!(self.state_is_free(state))
    }

    fn states_are_free(&self, states: &[f64], are_free: &mut [bool]) {
        delegate!(self.states_are_free(states, are_free));
    }

    fn motion_is_free(&self, from: &[f64], to: &[f64]) -> bool {
        delegate!(self.motion_is_free(from, to))
    }

    fn blocks_all_between(&self, state: &[f64], region: &Bounds) -> bool {
        delegate!(self.blocks_all_between(state, region))
    }

    fn casts_shadows(&self) -> bool {
        delegate!(self.casts_shadows())
    }

    fn hides(&self, state: &[f64], region: &Bounds) -> bool {
        delegate!(self.hides(state, region))
    }

    fn visible_bounds(&self, state: &[f64], effort: usize) -> Option<Bounds> {
        delegate!(self.visible_bounds(state, effort))
    }

    fn is_slow(&self) -> bool {
        delegate!(self.is_slow())
    }
}
