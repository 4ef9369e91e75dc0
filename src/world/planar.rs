//! Polygons in the plane, with parry2d.

use parry2d::math::Vector;
use parry2d::query::PointQuery;
use parry2d::shape::{Segment, TriMesh};
use parry2d::utils::point_in_poly2d;

use super::Shape;

#[derive(Clone, Debug)]
pub struct Polygon {
    points: Vec<Vector>,
}

impl Polygon {
    pub fn new(points: &[[f64; 2]]) -> Self {
        Self { points: points.iter().copied().map(Vector::from).collect() }
    }

    pub fn sides(&self) -> impl Iterator<Item = Segment> {
        let next = self.points.iter().cycle().skip(1);
        self.points.iter().zip(next).map(|(&a, &b)| Segment::new(a, b))
    }

    /// Whether the segment comes within `margin` of the solid polygon.
    pub fn touches(&self, from: &[f64], to: &[f64], margin: f64) -> bool {
        let motion = Segment::new(Vector::from_slice(from), Vector::from_slice(to));
        self.sides().any(|side| segments_touch(&side, &motion, margin)) || point_in_poly2d(motion.a, &self.points)
    }
}

/// Whether the segment comes within `margin` of one side of a polygon.
pub fn touches_side(side: &Segment, from: &[f64], to: &[f64], margin: f64) -> bool {
    segments_touch(side, &Segment::new(Vector::from_slice(from), Vector::from_slice(to)), margin)
}

fn segments_touch(first: &Segment, second: &Segment, margin: f64) -> bool {
    let before = |one: &Segment, other: &Segment| (one.a.max(one.b) + margin).cmplt(other.a.min(other.b)).any();
    if before(first, second) || before(second, first) {
        return false;
    }
    let straddles = |line: &Segment, other: &Segment| {
        let side = |point: Vector| line.scaled_direction().perp_dot(point - line.a);
        side(other.a) * side(other.b) < 0.0
    };
    // Segments that do not cross are nearest at an end of one of them.
    let end_is_near = |line: &Segment, other: &Segment| {
        [other.a, other.b].into_iter().any(|end| line.distance_to_local_point(end, true) <= margin)
    };
    (straddles(first, second) && straddles(second, first)) || end_is_near(first, second) || end_is_near(second, first)
}

/// The radius of the largest disc about the origin that lies in a 2D shape. `None` if the origin is not inside it.
pub fn depth_of_origin(shape: &Shape) -> Option<f64> {
    if let Shape::Ball { center, radius } = shape {
        return Some(radius - Vector::from_slice(center).length()).filter(|depth| *depth >= 0.0);
    }
    let polygon = Polygon::new(&shape.corners_in_plane());
    let depth = polygon.sides().map(|side| side.distance_to_local_point(Vector::ZERO, true)).reduce(f64::min)?;
    point_in_poly2d(Vector::ZERO, &polygon.points).then_some(depth)
}

/// Two sides that are not next to each other and yet meet, each named by the index of its first point.
pub fn self_crossing(points: &[[f64; 2]]) -> Option<(usize, usize)> {
    let sides: Vec<(usize, Segment)> =
        Polygon::new(points).sides().enumerate().filter(|(_, side)| side.a != side.b).collect();
    (0..sides.len()).find_map(|index| {
        let (first, side) = &sides[index];
        let end = sides.len() - usize::from(index == 0);
        let (second, _) = sides.get(index + 2..end)?.iter().find(|(_, other)| segments_touch(side, other, 0.0))?;
        Some((*first, *second))
    })
}

/// Triangles that fill the polygon, as indices into `points`; none if it has no area.
pub fn triangulate(points: &[[f64; 2]]) -> Vec<[usize; 3]> {
    let vertex = |index: usize| Vector::from(points[index % points.len()]);
    let mut indices: Vec<usize> = (0..points.len()).filter(|&index| vertex(index) != vertex(index + 1)).collect();
    if indices.len() < 3 {
        return Vec::new();
    }
    let twice_area: f64 =
        indices.iter().map(|&index| (vertex(index) - vertex(0)).perp_dot(vertex(index + 1) - vertex(0))).sum();
    if twice_area < 0.0 {
        indices.reverse();
    }
    TriMesh::from_polygon(indices.iter().map(|&index| vertex(index)).collect())
        .map(|mesh| mesh.indices().iter().map(|triangle| triangle.map(|corner| indices[corner as usize])).collect())
        .unwrap_or_default()
}
