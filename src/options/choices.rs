//! The run options that are a choice among keywords.

use crate::keyword::keyword_enum;

keyword_enum! {
    /// Which planner runs.
    pub enum Algorithm {
        /// BFMT*: one tree from the start and one from the goal
        #[default]
        Bfmt,
        /// FMT*: the forward tree alone
        Fmt,
        /// PRM*: a roadmap with every edge checked, and then Dijkstra
        PrmStar,
        /// RRT*: one tree that grows towards random draws, and is rewired
        RrtStar,
        /// RRT-Connect: two trees, each reaching greedily for the other
        RrtConnect,
        /// SBL: two trees whose edges are checked only once they form a path
        Sbl,
        /// RRT: one tree that grows towards random draws
        Rrt,
        /// PRM: a roadmap with k edges from each new sample, and then A*
        Prm,
        /// EST: two trees that grow where they are sparse
        Est,
        /// RRT#: RRT* with each saving passed on through its graph
        RrtSharp,
        /// Bi-RRT*: two rewired trees, and their cheapest meeting
        BiRrtStar,
        /// BIT*: A* over batches of samples from the informed set
        BitStar,
    }
}

keyword_enum! {
    /// Which of BFMT*'s trees expands next.
    pub enum Expansion {
        /// The trees take turns
        #[default]
        Alternating,
        /// The tree whose next node is cheaper goes
        Balanced,
    }
}

keyword_enum! {
    /// When BFMT* stops.
    pub enum Termination {
        /// As soon as the trees share a node
        #[default]
        FirstPath,
        /// Once both trees have expanded the same node
        BestPath,
    }
}

keyword_enum! {
    /// How samples are drawn.
    pub enum Sampler {
        /// Independently and evenly
        #[default]
        Uniform,
        /// From a sequence that leaves smaller gaps than chance does
        Halton,
        /// Partly near the surfaces of obstacles
        Gaussian,
        /// Partly between obstacles that are close together
        Bridge,
    }
}

impl Sampler {
    pub(crate) fn seeks_obstacles(self) -> bool {
        matches!(self, Self::Gaussian | Self::Bridge)
    }
}

keyword_enum! {
    /// What a map's unknown cells are taken for.
    pub enum Unknown {
        /// Obstacles
        #[default]
        Blocked,
        /// Free space
        Free,
    }
}

keyword_enum! {
    /// How the connection radius allows for ground that costs more than 1.
    pub enum CostRadius {
        /// An edge may cost the radius times the rate at its dearer end
        #[default]
        Local,
        /// The radius is a cost, large enough for the dearest ground anywhere
        Global,
    }
}
