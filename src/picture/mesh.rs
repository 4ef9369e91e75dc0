//! The surfaces of 3D obstacles, as flat convex faces and the edges between them.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use parry3d::math::Vector;

use crate::world::{Shape, convex_hull};

/// Faces that meet at a sharper angle than this have their edge drawn.
const CREASE_COSINE: f64 = 0.85;

pub struct Face {
    /// Anticlockwise from outside.
    pub corners: Vec<Vector>,
    pub normal: Vector,
}

pub struct Edge {
    pub ends: [Vector; 2],
    pub faces: [usize; 2],
    pub is_crease: bool,
}

pub struct Mesh {
    pub faces: Vec<Face>,
    pub edges: Vec<Edge>,
}

impl Mesh {
    /// A round shape gets `segments` faces around.
    pub fn of(shape: &Shape, segments: usize) -> Self {
        let around = |place: usize| (TAU * (place % segments) as f64 / segments as f64).sin_cos();
        Self::new(match shape {
            Shape::Box { extent, degrees } => {
                let corners = Shape::corners_3d(extent, *degrees).map(Vector::from);
                BOX_FACES.iter().map(|face| face.map(|corner| corners[corner]).to_vec()).collect()
            }
            Shape::Ball { center, radius } => {
                let rings = segments / 2;
                let point = |ring: usize, place: usize| {
                    let (width, height) = (PI * ring as f64 / rings as f64).sin_cos();
                    let ((sin, cos), width) = (around(place), if ring == rings { 0.0 } else { width });
                    Vector::from_slice(center) + Vector::new(cos * width, sin * width, height) * *radius
                };
                let patch =
                    |(r, p): (usize, usize)| vec![point(r, p), point(r + 1, p), point(r + 1, p + 1), point(r, p + 1)];
                (0..rings).flat_map(|ring| (0..segments).map(move |place| (ring, place))).map(patch).collect()
            }
            Shape::Cylinder { center, radius, height, degrees } => {
                let pose = Shape::pose(*center, *degrees);
                let rim = |side: f64, place: usize| {
                    pose * Vector::new(around(place).1 * radius, around(place).0 * radius, side * height / 2.0)
                };
                let walls = (0..segments).map(|p| vec![rim(-1.0, p), rim(-1.0, p + 1), rim(1.0, p + 1), rim(1.0, p)]);
                let caps =
                    [(0..segments).map(|p| rim(1.0, p)).collect(), (0..segments).rev().map(|p| rim(-1.0, p)).collect()];
                walls.chain(caps).collect()
            }
            Shape::Hull { points } => merge_coplanar(convex_hull(points)),
            Shape::Polygon { .. } => Vec::new(),
        })
    }

    fn new(outlines: Vec<Vec<Vector>>) -> Self {
        let face = |mut corners: Vec<Vector>| {
            corners.dedup();
            Some(Face { normal: normal(&corners)?, corners })
        };
        let faces: Vec<Face> = outlines.into_iter().filter_map(face).collect();
        let mut edges: BTreeMap<[[u64; 3]; 2], Edge> = BTreeMap::new();
        for (place, face) in faces.iter().enumerate() {
            for (&from, &to) in
                face.corners.iter().zip(face.corners.iter().cycle().skip(1)).filter(|(from, to)| from != to)
            {
                let mut key = [from, to].map(|end| end.to_array().map(|value| (value + 0.0).to_bits()));
                key.sort_unstable();
                edges
                    .entry(key)
                    .and_modify(|edge| {
                        edge.faces[1] = place;
                        edge.is_crease = faces[edge.faces[0]].normal.dot(face.normal) < CREASE_COSINE;
                    })
                    .or_insert(Edge { ends: [from, to], faces: [place; 2], is_crease: true });
            }
        }
        Self { faces, edges: edges.into_values().collect() }
    }
}

/// Corners as numbered by [`Shape::corners_3d`].
const BOX_FACES: [[usize; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

fn normal(corners: &[Vector]) -> Option<Vector> {
    corners.windows(2).map(|side| (side[0] - corners[0]).cross(side[1] - corners[0])).sum::<Vector>().try_normalize()
}

/// Joins a convex hull's triangles into whole faces, since see-through fills show their seams.
fn merge_coplanar(triangles: Vec<[[f64; 3]; 3]>) -> Vec<Vec<Vector>> {
    let mut planes: BTreeMap<[i64; 3], (Vector, Vec<Vector>)> = BTreeMap::new();
    for corners in triangles.into_iter().map(|triangle| triangle.map(Vector::from)) {
        if let Some(normal) = normal(&corners) {
            let key = normal.to_array().map(|value| (value * 1e6).round() as i64);
            planes.entry(key).or_insert((normal, Vec::new())).1.extend(corners);
        }
    }
    let in_order = |(normal, mut corners): (Vector, Vec<Vector>)| {
        let center = corners.iter().sum::<Vector>() / corners.len() as f64;
        let first = corners[0] - center;
        let angle = |corner: &Vector| first.cross(corner - center).dot(normal).atan2(first.dot(corner - center));
        corners.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        corners
    };
    planes.into_values().map(in_order).collect()
}
