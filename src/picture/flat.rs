//! Shapes as they are drawn in a plane.

use std::collections::HashSet;
use std::sync::Arc;

use parry3d::math::Vector;

use crate::world::{Shape, mesh::vertex_key, position, triangulate};

pub enum Flat {
    Polygon { outline: Vec<Vector>, triangles: Option<Arc<[[usize; 3]]>> },
    Disc { center: Vector, radius: f64 },
}

impl Flat {
    /// A mesh is seen from above.
    pub fn of(shape: &Shape) -> Vec<Self> {
        let outline = |points: &[[f64; 2]]| points.iter().map(|point| position(point)).collect();
        match shape {
            Shape::Box { extent, degrees } => {
                vec![Self::Polygon { outline: outline(&Shape::corners_2d(extent, degrees[2])), triangles: None }]
            }
            Shape::Ball { center, radius } => vec![Self::Disc { center: position(center), radius: *radius }],
            Shape::Polygon { points } => {
                vec![Self::Polygon { outline: outline(points), triangles: Some(triangulate(points).into()) }]
            }
            Shape::Mesh(mesh) => {
                // Seen from above, a wall's top and bottom coincide, and so do the halves of each side.
                let mut seen = HashSet::new();
                let outlines = mesh.placed().map(|triangle| {
                    let mut corners = triangle.map(|corner| corner.with_z(0.0)).to_vec();
                    corners.sort_by_key(|&corner| vertex_key(corner));
                    corners.dedup();
                    corners
                });
                let distinct =
                    outlines.filter(|corners| seen.insert(corners.iter().copied().map(vertex_key).collect::<Vec<_>>()));
                distinct.map(|outline| Self::Polygon { outline, triangles: None }).collect()
            }
            Shape::Cylinder { .. } | Shape::Hull { .. } | Shape::Tube { .. } => Vec::new(),
        }
    }

    /// Its corners; a disc's are those of a polygon with many sides.
    pub fn outline(&self) -> Vec<Vector> {
        match self {
            Self::Polygon { outline, .. } => outline.clone(),
            Self::Disc { center, radius } => (0..48)
                .map(|side| (f64::from(side) * std::f64::consts::TAU / 48.0).sin_cos())
                .map(|(sin, cos)| center + Vector::new(cos, sin, 0.0) * radius)
                .collect(),
        }
    }

    pub fn triangles(&self) -> Option<Arc<[[usize; 3]]>> {
        if let Self::Polygon { triangles, .. } = self { triangles.clone() } else { None }
    }
}
