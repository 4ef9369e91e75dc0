//! The surface of a set of shapes, as pieces in a tree of oriented boxes.
//!
//! parry's own mesh queries are several times too slow for planning, and know nothing of motion.

mod overlap;
mod pieces;
mod sweep;
mod wide;

use parry3d::math::{Matrix, Vector};
pub use sweep::{Sweep, Verdict};

use super::Shape;
use super::surface::{Faces, faces};
use crate::space::maths::larger;

/// A cylinder is a prism with this many sides, drawn round it, so it is at most 0.12% too wide.
const CYLINDER_SIDES: usize = 64;

/// All that lies within `radius` of a triangle. Corners may coincide, which makes a capsule or a ball.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub corners: [Vector; 3],
    pub radius: f64,
    /// The index of its shape in the list that the body was made from.
    pub owner: usize,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    center: Vector,
    /// Unit columns, the longest side's first.
    axes: Matrix,
    half: Vector,
    /// How far its contents reach from the body's origin.
    reach: f64,
    content: Content,
}

#[derive(Clone, Copy, Debug)]
enum Content {
    Piece(usize),
    Children([usize; 2]),
}

#[derive(Clone, Debug)]
pub struct Body {
    pieces: Vec<Piece>,
    /// By piece.
    faces: Vec<pieces::Faces>,
    tree: wide::WideTree,
}

impl Body {
    /// 2D shapes become walls from `-height` to `height`, so that they can meet meshes at any level.
    pub fn of(shapes: &[Shape], height: f64) -> Self {
        Self::new(shapes.iter().enumerate().flat_map(|(owner, shape)| pieces(shape, owner, height)).collect())
    }

    pub fn new(mut pieces: Vec<Piece>) -> Self {
        let mut nodes = Vec::with_capacity(2 * pieces.len());
        if !pieces.is_empty() {
            build(&mut pieces, 0, &mut nodes);
        }
        Self { faces: pieces.iter().map(pieces::faces).collect(), pieces, tree: wide::WideTree::new(&nodes) }
    }

    /// How far it reaches from its origin in the plane.
    pub fn planar_reach(&self) -> f64 {
        let reach = |piece: &Piece| piece.corners.map(|corner| corner.truncate().length() + piece.radius);
        self.pieces.iter().flat_map(reach).fold(0.0, f64::max)
    }
}

/// A line of the plane, from `-height` to `height`.
pub fn wall(ends: [[f64; 2]; 2], owner: usize, height: f64) -> impl Iterator<Item = Piece> {
    let [[a, b], [c, d]] = ends.map(|[x, y]| [-height, height].map(|z| Vector::new(x, y, z)));
    let halves = [[a, c, d], [a, d, b]].map(|corners| Piece { corners, radius: 0.0, owner });
    halves.into_iter().take(1 + usize::from(height > 0.0))
}

fn pieces(shape: &Shape, owner: usize, height: f64) -> Vec<Piece> {
    let piece = |corners: [Vector; 3], radius: f64| Piece { corners, radius, owner };
    let ends = |point: &[f64]| [-height, height].map(|z| Vector::new(point[0], point[1], z));
    let walls = |points: &[[f64; 2]]| -> Vec<Piece> {
        let sides = points.iter().zip(points.iter().cycle().skip(1));
        sides.flat_map(|(&from, &to)| wall([from, to], owner, height)).collect()
    };
    let fans = |faces: Faces| {
        faces.iter().flat_map(|face| face[1..].windows(2).map(|side| piece([face[0], side[0], side[1]], 0.0))).collect()
    };
    match shape {
        Shape::Polygon { points } => walls(points),
        Shape::Box { extent, degrees } if extent.dimension() == 2 => walls(&Shape::corners_2d(extent, degrees[2])),
        Shape::Ball { center, radius } if center.len() == 2 => {
            vec![piece([0, 1, 1].map(|end| ends(center)[end]), *radius)]
        }
        Shape::Ball { center, radius } => vec![piece([Vector::from_slice(center); 3], *radius)],
        Shape::Tube { points, radius } => {
            points.windows(2).map(|link| piece([0, 1, 1].map(|end| link[end].into()), *radius)).collect()
        }
        &Shape::Cylinder { center, radius, height, degrees } => {
            let radius = radius / libm::cos(std::f64::consts::PI / CYLINDER_SIDES as f64);
            fans(faces(&Shape::Cylinder { center, radius, height, degrees }, CYLINDER_SIDES))
        }
        Shape::Box { .. } | Shape::Hull { .. } | Shape::Mesh(_) => fans(faces(shape, 0)),
    }
}

/// Adds the tree over `pieces`, which start at index `first`, and returns the index of its root.
fn build(pieces: &mut [Piece], first: usize, nodes: &mut Vec<Node>) -> usize {
    let mut node = fit(pieces, first);
    if pieces.len() > 1 {
        let along =
            |piece: &Piece| (piece.corners[0] + piece.corners[1] + piece.corners[2]).dot(node.axes.x_axis) / 3.0;
        // At the box's middle, unless that would make the tree deep.
        let least = pieces.len().div_ceil(8);
        let middle = node.center.dot(node.axes.x_axis);
        let split = pieces.iter().filter(|piece| along(piece) < middle).count().clamp(least, pieces.len() - least);
        pieces.select_nth_unstable_by(split, |a, b| along(a).total_cmp(&along(b)));
        let (low, high) = pieces.split_at_mut(split);
        let low_child = build(low, first, nodes);
        let high_child = build(high, first + split, nodes);
        node.content = Content::Children([low_child, high_child]);
    }
    nodes.push(node);
    nodes.len() - 1
}

/// The tightest box among a few frames: the scene's, and those of some of the pieces.
fn fit(pieces: &[Piece], first: usize) -> Node {
    let frame = |piece: &Piece| {
        let [a, b, c] = piece.corners;
        let along = [b - a, c - b, a - c]
            .into_iter()
            .max_by(|u, v| u.length_squared().total_cmp(&v.length_squared()))?
            .try_normalize()?;
        let across = (b - a)
            .cross(c - a)
            .cross(along)
            .try_normalize()
            .filter(|across| across.dot(along).abs() < 1e-14)
            .or_else(|| Vector::Z.cross(along).try_normalize())
            .unwrap_or(along.any_orthonormal_vector());
        Some(Matrix::from_cols(along, across, along.cross(across)))
    };
    let farthest = |piece: &Piece| piece.corners.into_iter().map(Vector::length_squared).fold(0.0, larger).sqrt();
    let reach = pieces.iter().map(|piece| farthest(piece) + piece.radius).fold(0.0, larger);
    let boxed = |axes: Matrix| {
        let to_local = axes.transpose();
        let mut min = Vector::INFINITY;
        let mut max = Vector::NEG_INFINITY;
        for Piece { corners: [a, b, c], radius, .. } in pieces {
            let [a, b, c] = [to_local * *a, to_local * *b, to_local * *c];
            min = min.min(a.min(b).min(c) - *radius);
            max = max.max(a.max(b).max(c) + *radius);
        }
        let half = (max - min) / 2.0;
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| half[b].total_cmp(&half[a]));
        let [x, y, z] = order.map(|axis| axes.col(axis));
        Node {
            center: axes * min.midpoint(max),
            axes: Matrix::from_cols(x, y, z),
            half: order.map(|axis| half[axis]).into(),
            reach,
            content: Content::Piece(first),
        }
    };
    // The last term tells apart boxes that have no area.
    let area = |node: &Node| {
        node.half.x * (node.half.y + node.half.z) + node.half.y * node.half.z + 1e-6 * node.half.length_squared()
    };
    let others = pieces.iter().step_by(pieces.len().div_ceil(6)).filter_map(frame).map(boxed);
    others.fold(boxed(Matrix::IDENTITY), |best, other| if area(&other) < area(&best) { other } else { best })
}
