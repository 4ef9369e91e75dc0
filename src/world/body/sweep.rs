//! Proves that a moving body stays clear of a still one.
//!
//! Two parts are clear over a span of time if, at its middle, some direction separates them by more
//! than any point of the moving part can travel along it in half the span. Where that fails, the
//! largest of the two parts and the span is halved. So only what comes close is looked at closely.

use parry3d::math::{Matrix, Vector};
use parry3d::query::details::closest_points_segment_segment_with_locations_nD as closest_locations;

use super::{Body, Content, Node, Piece};
use crate::space::Motion;

/// A motion that takes more tests than this to prove counts as blocked.
const MOST_TESTS: u32 = 2_000_000;
/// So does one that must be cut finer than this share.
const SHORTEST_SPAN: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Clear,
    /// With the owner of the still piece that it touches, or could not be proved clear of.
    Blocked(usize),
}

/// The moving body's pose at the middle of a span of time.
#[derive(Clone, Copy)]
struct Span {
    middle: f64,
    half: f64,
    rotation: Matrix,
    translation: Vector,
}

pub struct Sweep<'a> {
    moving: &'a Body,
    still: &'a Body,
    motion: Motion,
    /// A gap this small counts as touching.
    tolerance: f64,
    tests: u32,
}

impl<'a> Sweep<'a> {
    pub fn new(moving: &'a Body, still: &'a Body, motion: Motion, tolerance: f64) -> Self {
        Self { moving, still, motion, tolerance, tests: 0 }
    }

    /// For one instant.
    pub fn at(&mut self, time: f64) -> Verdict {
        self.search(self.span(time, 0.0))
    }

    pub fn throughout(&mut self) -> Verdict {
        self.search(self.span(0.5, 0.5))
    }

    fn span(&self, middle: f64, half: f64) -> Span {
        let pose = self.motion.at(middle);
        Span { middle, half, rotation: Matrix::from_quat(pose.rotation), translation: pose.translation }
    }

    fn search(&mut self, span: Span) -> Verdict {
        self.tests = 0;
        let roots = self.moving.nodes.last().zip(self.still.nodes.last());
        roots
            .and_then(|(moving, still)| self.obstruction(moving, still, &span))
            .map_or(Verdict::Clear, Verdict::Blocked)
    }

    /// How far a point within `reach` of the body's origin can move along the unit vector `direction`.
    #[inline]
    fn travel(&self, direction: Vector, reach: f64, span: &Span) -> f64 {
        span.half * (self.motion.shift.dot(direction).abs() + self.motion.spin.cross(direction).length() * reach)
    }

    fn obstruction(&mut self, moving: &Node, still: &Node, span: &Span) -> Option<usize> {
        self.tests += 1;
        if self.boxes_are_clear(moving, still, span) {
            return None;
        }
        let travel = span.half * (self.motion.shift.length() + self.motion.spin.length() * moving.reach);
        let size = |node: &Node| if matches!(node.content, Content::Piece(_)) { -1.0 } else { node.half.x };
        let (bodies, is_spent) = ((self.moving, self.still), self.tests > MOST_TESTS || span.half < SHORTEST_SPAN);
        match (moving.content, still.content) {
            (Content::Piece(a), Content::Piece(b)) => {
                match self.pieces_are_clear(&bodies.0.pieces[a], &bodies.1.pieces[b], moving.reach, span) {
                    Some(true) => return None,
                    None if !is_spent => {}
                    _ => return Some(bodies.1.pieces[b].owner),
                }
            }
            _ if travel > 2.0 * moving.half.x.max(still.half.x) && !is_spent => {}
            (Content::Children(children), _) if size(moving) >= size(still) => {
                return children.into_iter().find_map(|child| self.obstruction(&bodies.0.nodes[child], still, span));
            }
            (_, Content::Children(children)) => {
                return children.into_iter().find_map(|child| self.obstruction(moving, &bodies.1.nodes[child], span));
            }
            (Content::Children(_), Content::Piece(b)) => return Some(bodies.1.pieces[b].owner),
        }
        [-0.5, 0.5].into_iter().find_map(|side| {
            self.obstruction(moving, still, &self.span(span.middle + side * span.half, span.half / 2.0))
        })
    }

    #[inline]
    fn boxes_are_clear(&self, moving: &Node, still: &Node, span: &Span) -> bool {
        let (axes, between) =
            (span.rotation * moving.axes, span.rotation * moving.center + span.translation - still.center);
        let (onto_moving, onto_still) = (axes.transpose(), still.axes.transpose());
        let separates = |direction: Vector| {
            let widths =
                (onto_moving * direction).abs().dot(moving.half) + (onto_still * direction).abs().dot(still.half);
            let gap = between.dot(direction).abs() - widths - self.tolerance;
            gap > 0.0 && gap > self.travel(direction, moving.reach, span)
        };
        [still.axes.z_axis, axes.z_axis, still.axes.y_axis, axes.y_axis, still.axes.x_axis, axes.x_axis]
            .into_iter()
            .any(separates)
            || axes.x_axis.cross(still.axes.x_axis).try_normalize().is_some_and(separates)
    }

    /// `None` if they are apart at the middle of the span, but not by enough to tell.
    fn pieces_are_clear(&self, moving: &Piece, still: &Piece, reach: f64, span: &Span) -> Option<bool> {
        let (a, b) = (moving.corners.map(|corner| span.rotation * corner + span.translation), still.corners);
        let mut are_apart = false;
        let mut separates = |direction: Vector| {
            let Some(direction) = direction.try_normalize() else { return false };
            let [a, b] = [a, b].map(|corners| Vector::from_array(corners.map(|corner| corner.dot(direction))));
            let gap = (a.min_element() - b.max_element()).max(b.min_element() - a.max_element())
                - moving.radius
                - still.radius
                - self.tolerance;
            are_apart |= gap > 0.0;
            gap > self.travel(direction, reach, span)
        };
        // Two triangles that are apart are nearest between a corner and a face, or between two sides.
        let normal = |[p, q, r]: [Vector; 3]| (q - p).cross(r - p);
        if separates(normal(b)) || separates(normal(a)) || separates(shortest_between_sides(a, b)) {
            return Some(true);
        }
        (!are_apart).then_some(false)
    }
}

fn shortest_between_sides(a: [Vector; 3], b: [Vector; 3]) -> Vector {
    // A capsule has one side.
    let sides = |[p, q, r]: [Vector; 3]| [[p, q], [q, r], [r, p]].into_iter().take(if q == r { 1 } else { 3 });
    let mut shortest = Vector::MAX;
    for (first, second) in sides(a).flat_map(|first| sides(b).map(move |second| (first, second))) {
        let (on_first, on_second) = closest_locations((&first[0], &first[1]), (&second[0], &second[1]));
        let between = first[0].lerp(first[1], on_first.barycentric_coordinates()[1])
            - second[0].lerp(second[1], on_second.barycentric_coordinates()[1]);
        shortest = if between.length_squared() < shortest.length_squared() { between } else { shortest };
    }
    shortest
}
