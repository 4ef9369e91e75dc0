//! Shapes, meshes and grids, and the collision checkers that test a robot against them.

mod aligned;
pub mod arm;
pub mod barrier;
mod body;
mod car;
mod cell_index;
mod checker;
mod field;
pub mod grid;
mod grid_corners;
mod map_walls;
pub mod mesh;
mod outlines;
mod planar;
mod point_checker;
mod point_index;
mod rigid_checker;
#[cfg(test)]
mod rigid_tests;
mod shape;
mod slab_index;
mod solid;
pub mod surface;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

pub use car::CarChecker;
pub use checker::{Blocker, CollisionChecker, SceneChecker};
pub use field::Field;
pub use grid_corners::GridCorners;
pub use planar::{depth_of_origin, self_crossing, triangulate};
pub use point_checker::PointChecker;
pub use rigid_checker::RigidChecker;
pub use shape::{Shape, position};
