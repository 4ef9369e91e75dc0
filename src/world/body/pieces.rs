//! A moving piece against a still one, exactly.

use parry3d::math::{Matrix, Vector};
use parry3d::query::details::closest_points_segment_segment_with_locations_nD as closest_locations;

use super::Piece;
use crate::space::Motion;

pub enum Approach {
    /// For the whole span.
    Clear,
    /// Apart at the middle of the span, but not by enough to tell.
    Unsure,
    Touching,
}

/// A piece at the middle of a span of time.
pub struct Swept<'a> {
    corners: [Vector; 3],
    radius: f64,
    /// In the body's frame, from which `rotation` turns them.
    faces: &'a Faces,
    rotation: Matrix,
    /// Where each corner's tangent takes it in half the span.
    drifts: [Vector; 3],
    /// Along a unit direction d, a corner leaves its tangent by no more than |d × bend|.
    bend: Vector,
}

/// The directions that most often separate a triangle from another: its normal, and those of its sides within its plane.
/// Each is a unit vector, or zero where there is none.
pub type Faces = [Vector; 4];

pub fn faces(piece: &Piece) -> Faces {
    let [p, q, r] = piece.corners;
    let across = normal(piece.corners).normalize_or_zero();
    [across, across.cross(q - p), across.cross(r - q), across.cross(p - r)].map(Vector::normalize_or_zero)
}

/// Without the care for NaN that makes glam's own slow.
#[inline(always)]
fn min_element(values: Vector) -> f64 {
    let first = if values.x < values.y { values.x } else { values.y };
    if first < values.z { first } else { values.z }
}

#[inline(always)]
fn max_element(values: Vector) -> f64 {
    -min_element(-values)
}

fn normal([p, q, r]: [Vector; 3]) -> Vector {
    (q - p).cross(r - p)
}

#[inline(always)]
fn along([p, q, r]: [Vector; 3], direction: Vector) -> Vector {
    Vector::new(p.dot(direction), q.dot(direction), r.dot(direction))
}

/// A capsule has one side.
fn sides([p, q, r]: [Vector; 3]) -> impl Iterator<Item = [Vector; 2]> + Clone {
    [[p, q], [q, r], [r, p]].into_iter().take(if q == r { 1 } else { 3 })
}

impl<'a> Swept<'a> {
    /// No point of the piece is further than `reach` from its body's origin.
    #[inline(always)]
    pub fn new(
        piece: &Piece,
        faces: &'a Faces,
        motion: &Motion,
        (rotation, translation): (Matrix, Vector),
        half: f64,
        reach: f64,
    ) -> Self {
        let [p, q, r] = piece.corners;
        let arms = [rotation * p, rotation * q, rotation * r];
        let velocity = motion.velocity(translation);
        let drift = |corner: usize| (velocity + motion.spin.cross(arms[corner])) * half;
        Self {
            corners: [arms[0] + translation, arms[1] + translation, arms[2] + translation],
            radius: piece.radius,
            faces,
            rotation,
            drifts: [drift(0), drift(1), drift(2)],
            bend: motion.spin * (0.5 * motion.spin.length() * half * half * (reach + motion.pivot_distance())),
        }
    }

    /// Whether there is a gap of over `needed` along a unit direction, and whether it lasts for the whole span.
    #[inline(always)]
    fn separation(&self, still: &Piece, direction: Vector, needed: f64) -> (bool, bool) {
        let a = along(self.corners, direction);
        let b = along(still.corners, direction);
        let above = a - max_element(b);
        let below = min_element(b) - a;
        let gaps = if min_element(above) > min_element(below) { above } else { below } - needed;
        let spare = min_element(gaps - along(self.drifts, direction).abs());
        (min_element(gaps) > 0.0, (spare > 0.0) & (spare * spare > self.bend.cross(direction).length_squared()))
    }

    #[inline(always)]
    pub fn approach(&self, still: &Piece, faces: &Faces, tolerance: f64) -> Approach {
        let a = self.corners;
        let b = still.corners;
        let needed = self.radius + still.radius + tolerance;
        let mut are_separated = false;
        let still_has_face = faces[0] != Vector::ZERO;
        let has_face = self.faces[0] != Vector::ZERO;
        let first = if still_has_face { 0 } else { 4 };
        let end = if has_face { 8 } else { 4 };
        for index in first..end {
            let direction = faces.get(index).copied().unwrap_or_else(|| self.rotation * self.faces[index % 4]);
            let (is_gap, lasts) = self.separation(still, direction, needed);
            if lasts {
                return Approach::Clear;
            }
            are_separated |= is_gap;
        }
        if !are_separated && ((still_has_face && pierces(a, b)) || (has_face && pierces(b, a))) {
            return Approach::Touching;
        }
        // Two triangles that are apart are nearest between a corner and a face, or between two sides.
        match self.separation(still, shortest_between_sides(a, b).normalize_or_zero(), needed) {
            (_, true) => Approach::Clear,
            (is_gap, false) if is_gap || are_separated => Approach::Unsure,
            _ => Approach::Touching,
        }
    }
}

/// An early exit: true only if a side of the first clearly passes through the face of the second.
fn pierces(corners: [Vector; 3], face: [Vector; 3]) -> bool {
    const MARGIN: f64 = 1e-6;
    let [p, q, r] = face;
    let across = normal(face);
    let longest = (q - p).length_squared().max((r - p).length_squared());
    let area = across.length_squared();
    let heights = along([corners[0] - p, corners[1] - p, corners[2] - p], across);
    let crosses = |(from, to): (usize, usize)| {
        let is_steep = -heights[from] * heights[to] > MARGIN * MARGIN * area * longest;
        is_steep && {
            let at = corners[from].lerp(corners[to], heights[from] / (heights[from] - heights[to]));
            [(p, q), (q, r), (r, p)].iter().all(|&(a, b)| (b - a).cross(at - a).dot(across) > MARGIN * area)
        }
    };
    area > MARGIN * MARGIN * longest * longest && [(0, 1), (1, 2), (2, 0)].into_iter().any(crosses)
}

fn shortest_between_sides(a: [Vector; 3], b: [Vector; 3]) -> Vector {
    let mut shortest = Vector::MAX;
    for first in sides(a) {
        for second in sides(b) {
            let (on_first, on_second) = closest_locations((&first[0], &first[1]), (&second[0], &second[1]));
            let between = first[0].lerp(first[1], on_first.barycentric_coordinates()[1])
                - second[0].lerp(second[1], on_second.barycentric_coordinates()[1]);
            shortest = if between.length_squared() < shortest.length_squared() { between } else { shortest };
        }
    }
    shortest
}
