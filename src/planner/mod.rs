//! Planners as step machines, and the events that they emit.

mod advice;
mod attempt;
mod batch;
mod collision_test;
mod config;
mod data;
mod digest;
mod event;
mod forecast;
mod free_samples;
mod incremental;
mod indexing;
mod known_edges;
mod neighborhood;
mod optimum;
mod problem;
pub mod repair;
mod rewiring;
mod roadmap;
mod run;
mod sample_pool;
mod sample_source;
mod sampler;
mod search_tree;
mod shortcut;
mod solution;
mod spec;
mod steering_lines;
mod step_planner;
mod termination;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod trials;
mod walk;

// The planners.
mod bi_rrt_star;
mod bit_star;
mod est;
mod marching;
mod prm;
mod prm_star;
mod reach_grid;
mod rrt;
mod rrt_connect;
mod rrt_sharp;
mod rrt_star;
mod sbl;

pub use attempt::{Attempt, Outcome};
pub use collision_test::CollisionTest;
pub use config::{MAX_RACE_PLANNERS, PlannerConfig};
pub use digest::{RunningDigest, mismatch_warning};
pub use event::{Event, Reason, Tree};
pub use forecast::slow_run_warning;
pub use marching::PseudocodeOp;
pub use neighborhood::{ConnectionRule, Neighborhood, RadiusCache, default_radius_scale};
pub use optimum::Optimum;
use problem::Problem;
pub use repair::Replanner;
pub use run::Planner;
pub use sampler::Origin;
pub use shortcut::Shortcut;
pub use solution::Solution;
pub use spec::{Annotation, Counter, Family, Listing, PlannerOption, PlannerSpec, StepSummary};
use step_planner::DynPlanner;
pub use step_planner::NodePath;
pub use walk::{Ball, BatchStep, Edge, LineNumber, Marks, RecordedStep, Verdict, Walk, Walked};

use crate::error::Result;
use crate::options::Algorithm;
use crate::scene::Scene;
use crate::space::{NodeId, Space, Steering};
use crate::world::CollisionChecker;

pub const START: NodeId = 0;
pub const GOAL: NodeId = 1;

/// A row gives a variant of [`Algorithm`] its description, and the function that sets it up for a problem.
macro_rules! planners {
    ($($variant:ident: $spec:path, $new:path;)*) => {
        impl Algorithm {
            pub(crate) fn spec(self) -> &'static PlannerSpec {
                match self {
                    $(Self::$variant => &$spec,)*
                }
            }

            fn start(self, problem: Problem<impl Space, impl CollisionChecker>) -> Result<Box<dyn DynPlanner>> {
                match self {
                    $(Self::$variant => Ok(Box::new($new(problem)?)),)*
                }
            }
        }
    };
}

planners! {
    Bfmt: marching::BFMT, marching::Marching::new;
    Fmt: marching::FMT, marching::Marching::new;
    PrmStar: prm_star::SPEC, prm_star::start;
    RrtStar: rrt_star::SPEC, rrt_star::RrtStar::new;
    RrtConnect: rrt_connect::SPEC, rrt_connect::RrtConnect::new;
    Sbl: sbl::SPEC, sbl::Sbl::new;
    Rrt: rrt::SPEC, rrt::Rrt::new;
    Prm: prm::SPEC, prm::start;
    Est: est::SPEC, est::Est::new;
    RrtSharp: rrt_sharp::SPEC, rrt_sharp::RrtSharp::new;
    BiRrtStar: bi_rrt_star::SPEC, bi_rrt_star::BiRrtStar::new;
    BitStar: bit_star::SPEC, bit_star::BitStar::new;
}

impl Algorithm {
    /// The planners of the paper's plots, which an experiment compares by default.
    pub(crate) const IN_PAPER: [Self; 4] = [Self::Bfmt, Self::Fmt, Self::PrmStar, Self::RrtStar];
    /// Those that an anytime experiment compares by default.
    pub(crate) const ANYTIME: [Self; 3] = [Self::Bfmt, Self::BitStar, Self::RrtStar];
    /// The order in which a race takes on planners.
    pub(crate) const RACE_ORDER: [Self; 5] = [Self::Bfmt, Self::Fmt, Self::RrtStar, Self::PrmStar, Self::RrtConnect];

    /// Whether it can plan for the scene's robot.
    pub(crate) fn suits(self, scene: &Scene) -> bool {
        !self.spec().needs_symmetry || scene.steering().is_none_or(Steering::can_reverse)
    }

    /// Those of [`Self::IN_PAPER`], or of [`Self::ANYTIME`], that can.
    pub(crate) fn usual_rivals(scene: &Scene) -> Vec<Self> {
        let usual: &[Self] = if scene.options.is_anytime() { &Self::ANYTIME } else { &Self::IN_PAPER };
        usual.iter().copied().filter(|planner| planner.suits(scene)).collect()
    }
}
