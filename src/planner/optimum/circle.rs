//! What a shortest path bends round, and the straight lines that touch two such things.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use parry2d::math::Vector;

use crate::world::Shape;

/// The rounding allowed in an angle, where a line runs along a wall or three circles are in a row.
const ANGLE_SLACK: f64 = 1e-9;
/// The same for tests that only save time, and so can be generous.
const PRUNING_SLACK: f64 = 1e-3;

/// A disc or a corner, grown by the robot's radius. The start and the goal are circles of radius 0 too.
///
/// Touching is a collision, so a search goes round a circle that is slightly larger or, if the radius is 0, through a
/// point that is slightly outside. That also shuts the seams between obstacles. Lengths are measured on the circle itself.
#[derive(Clone, Copy)]
pub struct Circle {
    pub center: Vector,
    pub radius: f64,
    pub clear_center: Vector,
    pub clear_radius: f64,
    /// For a map's corner, the unit vector that points away from its cell.
    pub away: Option<Vector>,
}

/// A straight line from one circle to another.
#[derive(Clone, Copy)]
pub struct Tangent {
    pub direction: Vector,
    pub length: f64,
}

impl Circle {
    pub fn point(center: Vector) -> Self {
        Self { center, radius: 0.0, clear_center: center, clear_radius: 0.0, away: None }
    }

    /// `outward` is the way that it is moved if its radius is 0.
    pub fn new(center: Vector, outward: Vector, radius: f64, clearance: f64) -> Self {
        if radius > 0.0 {
            Self { radius, clear_radius: radius + clearance, ..Self::point(center) }
        } else {
            Self { clear_center: center + outward * clearance, ..Self::point(center) }
        }
    }

    /// Those of a 2D shape. A corner that points inward gives one too, which no free line touches.
    pub fn of_shape(shape: &Shape, robot_radius: f64, clearance: f64) -> Vec<Self> {
        match shape {
            Shape::Ball { center, radius } => {
                let radius = (radius + robot_radius).max(f64::MIN_POSITIVE);
                vec![Self::new(Vector::from_slice(center), Vector::ZERO, radius, clearance)]
            }
            // A box may have no thickness, so its corners are moved by growing it.
            Shape::Box { extent, degrees } => {
                let [exact, moved] = [0.0, clearance]
                    .map(|margin| Shape::corners_2d(&extent.clone().grown(margin), degrees[2]).map(Vector::from));
                let corner =
                    |(at, moved): (Vector, Vector)| Self::new(at, (moved - at) / clearance, robot_radius, clearance);
                exact.into_iter().zip(moved).map(corner).collect()
            }
            _ => {
                let mut points: Vec<Vector> = shape.corners_in_plane().into_iter().map(Vector::from).collect();
                points.dedup();
                if points.len() > 1 && points.first() == points.last() {
                    points.pop();
                }
                let corner = |index: usize| {
                    let [before, at, after] =
                        [points.len() - 1, 0, 1].map(|offset| points[(index + offset) % points.len()]);
                    let outward = (at - before).normalize_or_zero() + (at - after).normalize_or_zero();
                    Self::new(at, outward.normalize_or_zero(), robot_radius, clearance)
                };
                (0..points.len()).map(corner).collect()
            }
        }
    }

    /// The ways round it: 1 is anticlockwise. A point has only one.
    pub fn senses(&self) -> &'static [f64] {
        if self.radius > 0.0 { &[1.0, -1.0] } else { &[1.0] }
    }

    /// Where a path that goes round it in this sense has this direction.
    pub fn place(&self, sense: f64, direction: Vector) -> Vector {
        self.center - direction.perp() * (sense * self.radius)
    }

    /// The same for the search.
    pub fn clear_place(&self, sense: f64, direction: Vector) -> Vector {
        self.clear_center - direction.perp() * (sense * self.clear_radius)
    }

    /// The angle that a path goes round it, between arriving and leaving in these directions.
    pub fn turn(&self, sense: f64, [arriving, leaving]: [Vector; 2]) -> f64 {
        if self.radius == 0.0 {
            return 0.0;
        }
        let angle = libm::atan2(sense * arriving.perp_dot(leaving), arriving.dot(leaving));
        if angle < -ANGLE_SLACK { angle + TAU } else { angle.max(0.0) }
    }

    /// False only if a line in this direction would cut the cell whose corner this is.
    pub fn may_touch(&self, sense: f64, direction: Vector) -> bool {
        self.away.is_none_or(|away| {
            let outward = -sense * direction.perp_dot(away);
            (if self.radius > 0.0 { outward } else { outward.abs() }) > FRAC_1_SQRT_2 - PRUNING_SLACK
        })
    }

    /// False only if a path that bends so could be pulled straighter.
    pub fn may_bend(&self, [arriving, leaving]: [Vector; 2]) -> bool {
        self.radius > 0.0 || self.away.is_none_or(|away| (leaving - arriving).dot(away) < PRUNING_SLACK)
    }

    /// The line that leaves it and arrives at `other`, going round each in its sense. `None` if there is none.
    pub fn tangent(&self, other: &Self, [sense, other_sense]: [f64; 2]) -> Option<Tangent> {
        let between = other.clear_center - self.clear_center;
        let across = other_sense * other.clear_radius - sense * self.clear_radius;
        let squared_length = between.length_squared() - across * across;
        // A free point may still lie between a circle and the larger one that stands for it.
        let is_outside = || self.radius.min(other.radius) == 0.0 && between.length() > self.radius.max(other.radius);
        if squared_length <= 0.0 && !is_outside() {
            return None;
        }
        let clear_length = squared_length.max(0.0).sqrt();
        let direction = (between * clear_length - between.perp() * across).try_normalize()?;
        let length = if across == 0.0 {
            self.center.distance(other.center)
        } else {
            direction.dot(other.center - self.center).max(0.0)
        };
        Some(Tangent { direction, length })
    }
}
