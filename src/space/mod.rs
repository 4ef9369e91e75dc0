//! States, their metric, random draws and neighbour search.

mod any;
mod bounds;
mod euclidean;
mod kd_tree;
mod random;
pub mod rigid;
mod samples;

pub use any::AnySpace;
pub use bounds::Bounds;
pub use euclidean::{Euclidean, distance};
pub use random::Random;
pub use rigid::{Motion, Rigid};
pub use samples::{Neighbor, Reach, Samples};

pub const MIN_DIMENSION: usize = 2;
pub const MAX_DIMENSION: usize = 16;

/// 0 is the start, 1 the goal, then the samples in the order drawn, then the inserted ones.
pub type NodeId = u32;

/// Where states live. A state is a slice of [`width`](Self::width) numbers.
pub trait Space: Send + 'static {
    fn width(&self) -> usize;

    /// The degrees of freedom: `d` in the radius rule.
    fn dimension(&self) -> usize;

    /// A metric. It must give the same bits for `(a, b)` and `(b, a)`.
    fn distance(&self, a: &[f64], b: &[f64]) -> f64;

    /// The greatest distance between two states.
    fn extent(&self) -> f64;

    /// Fills `state` with a uniform draw.
    fn draw(&self, random: &mut Random, state: &mut [f64]);

    /// The radius of the ball that holds `share` of the space's measure.
    fn radius_holding(&self, share: f64) -> f64;

    /// A lower bound on the distance from `state` to any state whose numbers lie in `region`.
    fn distance_to_region(&self, state: &[f64], region: &Bounds) -> f64;

    /// Indexes `states`, laid end to end, under the numbers `first`, `first + 1` and so on.
    fn index(&self, states: &[f64], first: NodeId) -> Box<dyn Index>;
}

/// A search structure over a fixed set of states.
pub trait Index: Send {
    /// Appends every node within `radius` of `state`, and perhaps a few that lie farther.
    fn candidates(&self, state: &[f64], radius: f64, found: &mut Vec<NodeId>);
}
