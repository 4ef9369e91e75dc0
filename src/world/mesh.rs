//! Triangle meshes.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use parry3d::math::Vector;

use super::Shape;

#[derive(PartialEq)]
pub struct Triangles {
    /// Each once, whichever way round it was given, since modellers often write both sides of a face.
    pub list: Vec<[Vector; 3]>,
    /// Whether an even number of triangles meets at every edge, so that they enclose a volume.
    pub is_closed: bool,
    /// One vertex of each connected part.
    pub landmarks: Vec<Vector>,
    /// The point that OMPL.app takes as the origin of a robot.
    pub mean: Vector,
}

impl std::fmt::Debug for Triangles {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} triangles", self.list.len())
    }
}

pub fn vertex_key(vertex: Vector) -> [u64; 3] {
    vertex.to_array().map(|value| (value + 0.0).to_bits())
}

impl Triangles {
    pub fn new(mut list: Vec<[Vector; 3]>, mean: Vector) -> Self {
        let (mut numbers, mut vertices, mut seen) = (HashMap::new(), Vec::new(), HashSet::new());
        list.retain(|triangle| {
            let mut corners = triangle.map(|vertex| {
                *numbers.entry(vertex_key(vertex)).or_insert_with(|| {
                    vertices.push(vertex);
                    vertices.len() - 1
                })
            });
            corners.sort_unstable();
            seen.insert(corners)
        });
        let (mut odd_edges, mut leaders) = (HashSet::new(), Vec::from_iter(0..vertices.len()));
        for edge in seen.into_iter().filter(|[a, b, c]| a != b && b != c).flat_map(|[a, b, c]| [[a, b], [b, c], [a, c]])
        {
            if !odd_edges.remove(&edge) {
                odd_edges.insert(edge);
            }
            let [first, second] = edge.map(|mut vertex| {
                while leaders[vertex] != vertex {
                    (leaders[vertex], vertex) = (leaders[leaders[vertex]], leaders[vertex]);
                }
                vertex
            });
            leaders[first.max(second)] = first.min(second);
        }
        let landmarks =
            (0..vertices.len()).filter(|&vertex| leaders[vertex] == vertex).map(|vertex| vertices[vertex]).collect();
        Self { list, is_closed: odd_edges.is_empty(), landmarks, mean }
    }
}

/// A mesh file, scaled, then turned about its own origin, then moved.
#[derive(Clone, Debug)]
pub struct PlacedMesh {
    pub file: PathBuf,
    pub triangles: Arc<Triangles>,
    pub position: [f64; 3],
    pub degrees: [f64; 3],
    pub scale: f64,
    /// Hollow even if it is closed.
    pub is_surface: bool,
}

impl PartialEq for PlacedMesh {
    fn eq(&self, other: &Self) -> bool {
        (self.position, self.degrees, self.scale, self.is_surface)
            == (other.position, other.degrees, other.scale, other.is_surface)
            && (Arc::ptr_eq(&self.triangles, &other.triangles) || self.triangles == other.triangles)
    }
}

impl PlacedMesh {
    /// From the file's frame to the scene's.
    pub fn placement(&self) -> impl Fn(Vector) -> Vector + Copy + use<> {
        let (pose, scale) = (Shape::pose(self.position, self.degrees), self.scale);
        move |vertex| pose * (vertex * scale)
    }

    pub fn placed(&self) -> impl Iterator<Item = [Vector; 3]> {
        let place = self.placement();
        self.triangles.list.iter().map(move |triangle| triangle.map(place))
    }

    pub fn is_solid(&self) -> bool {
        self.triangles.is_closed && !self.is_surface
    }
}
