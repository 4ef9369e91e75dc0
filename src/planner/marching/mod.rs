//! Algorithm 1 of the paper: BFMT*'s main loop. FMT* is the same loop with the backward tree left out.
//!
//! | The paper | Here |
//! | --- | --- |
//! | Algorithms 1, 2 and 3 | This file, `expand.rs`, `insert.rs` and `connector.rs`, with the paper's line numbers |
//! | S | [`SearchContext::samples`], which knows a node by its slot |
//! | T = (V, E, V_unvisited, H) | [`MarchingTree`], whose H is a [`Wavefront`](wavefront::Wavefront) |
//! | T and T′ | The tree whose `turn` it is, and the other |
//! | x_meet | [`Meeting`] |
//! | Terminate | [`SearchContext::termination`], and Insert's budgets |

mod anytime;
mod anytime_lines;
mod connector;
mod expand;
mod insert;
mod links;
mod member_boxes;
mod parallel;
mod pseudocode;
mod ranked;
mod shared_expand;
mod shared_insert;
mod shared_steps;
mod short_steps;
mod spec;
mod tree;
mod wavefront;

use std::sync::Mutex;

pub use anytime::Anytime;
use expand::{Meeting, MeetingCheck};
pub use pseudocode::PseudocodeOp;
pub use ranked::Ranked;
use shared_insert::PreparedDraws;
use short_steps::ShortSteps;
pub use spec::{BFMT, FMT};
use tree::MarchingTree;

use super::batch::Batch;
use super::data::{Counts, PlannerData};
use super::known_edges::KnownEdges;
use super::repair::Member;
use super::sample_source::SampleSource;
use super::step_planner::{NodePath, StepPlanner};
use super::termination::TerminationCondition;
use super::{Event, GOAL, Neighborhood, Problem, Reason, START, Tree};
use crate::options::{Expansion, Options, Termination};
use crate::space::{Random, Samples, Slot, Space};
use crate::world::CollisionChecker;

/// What both trees read, and no Expand changes.
pub struct SearchContext<S, C> {
    pub samples: Samples<S>,
    pub checker: C,
    pub termination: TerminationCondition,
    /// By tree.
    pub roots: [Slot; 2],
    pub has_heuristic: bool,
    /// The tests of earlier batches and of this one, in an anytime run.
    pub known_edges: Option<Mutex<KnownEdges>>,
}

pub struct Marching<S, C> {
    context: SearchContext<S, C>,
    options: Options,
    has_two_trees: bool,
    source: SampleSource,
    /// The stream for Insert's draws near the wavefront, if that is on.
    insert_random: Option<Random>,
    /// Set while an anytime run has Insert take short steps from its tree.
    short_steps: Option<Box<ShortSteps>>,
    /// What two threads have found of the next Insert.
    prepared_draws: PreparedDraws,
    /// Its counts are those of sampling and Insert; each tree keeps its own.
    data: PlannerData,
    /// By tree.
    trees: [MarchingTree; 2],
    meeting: Option<Meeting>,
    /// The tree that expands next.
    turn: Tree,
}

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    pub fn new(mut problem: Problem<S, C>) -> crate::error::Result<Self> {
        // Line 1: S ← {x_init, x_goal} ∪ SampleFree(n).
        let Batch { data, neighborhood, samples, slots } = problem.sample_free()?;
        let Problem { checker, options, source, termination, .. } = problem;
        let roots = [slots[START as usize], slots[GOAL as usize]];
        let has_heuristic = options.heuristic == Some(true);
        let context = SearchContext { samples, checker, termination, roots, has_heuristic, known_edges: None };

        // Lines 2 and 3: Initialize(S, x_init) and Initialize(S, x_goal).
        let spec = options.algorithm().spec();
        let trees = Self::initialize(&context, spec.trees(), neighborhood);

        let draws_near = options.insert_near == Some(true) && !source.is_file();
        let insert_random = draws_near.then(|| Random::new(!options.seed.unwrap_or(0)));
        // Line 4: z ← x_init, and there is no x_meet.
        Ok(Self {
            context,
            options,
            has_two_trees: spec.has_two_trees,
            source,
            insert_random,
            short_steps: None,
            prepared_draws: PreparedDraws::default(),
            data,
            trees,
            meeting: None,
            turn: Tree::Forward,
        })
    }

    /// Both trees, of which those in `sides` have their roots.
    fn initialize(context: &SearchContext<S, C>, sides: &[Tree], neighborhood: Neighborhood) -> [MarchingTree; 2] {
        let mut trees = Tree::BOTH.map(|side| MarchingTree::new(side, &context.samples, neighborhood));
        for &side in sides {
            let root = context.roots[side as usize];
            trees[side as usize].join(root, None, 0.0);
            trees[side as usize].open(context, root);
        }
        trees
    }

    #[inline]
    fn tree(&self, side: Tree) -> &MarchingTree {
        &self.trees[side as usize]
    }

    /// Ends the run, before its first Expand, if the start is the goal or the time is already up.
    fn check_before_start(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        if self.context.samples.space().distance(self.data.state(START), self.data.state(GOAL)) > 0.0 {
            return self.context.termination.check();
        }
        let [start, goal] = self.context.roots;
        let [forward, backward] = &mut self.trees;
        forward.join(goal, Some(start), 0.0);
        emit(Event::Join { tree: Tree::Forward, node: GOAL, parent: START, cost: 0.0 });
        MeetingCheck { other: backward, best: &mut self.meeting }.update(goal, GOAL, 0.0, emit);
        Err(Reason::StartIsGoal)
    }

    /// Line 7, as the variant has it: the reason to stop with a path, now that `side` has expanded `z`.
    #[inline]
    fn path_found(&self, side: Tree, z: Slot) -> Option<Reason> {
        if !self.has_two_trees {
            let goal = self.context.roots[Tree::Backward as usize];
            return (self.tree(side).next() == Some(goal)).then_some(Reason::GoalReached);
        }
        let meeting = self.meeting?;
        match self.options.termination.unwrap_or_default() {
            Termination::FirstPath if !self.is_reached_by_dear_edge(meeting.slot) => Some(Reason::FirstPath),
            _ => self.tree(side.other()).is_closed(z).then_some(Reason::BestPath),
        }
    }

    /// Whether a tree reaches `x` by an edge that costs the radius or more, as a local radius allows. Such a meeting
    /// lies far ahead of the wavefront, so a way round the dear ground may yet be much cheaper.
    fn is_reached_by_dear_edge(&self, x: Slot) -> bool {
        let samples = &self.context.samples;
        let is_dear = |tree: &MarchingTree| {
            let edge = |parent| samples.neighbor(samples.state(x), tree.side.to_parents(), parent).distance;
            tree.branch(x)
                .nth(1)
                .map(edge)
                .zip(tree.radii.neighborhood.radius())
                .is_some_and(|(cost, radius)| cost >= radius)
        };
        samples.space().has_local_radius() && self.trees.iter().any(is_dear)
    }

    #[inline]
    fn needs_insert(&self, side: Tree) -> bool {
        self.tree(side).next().is_none() && self.meeting.is_none() && self.options.no_insert != Some(true)
    }

    /// Lines 12 and 13, as the variant has them. A tree with an empty wavefront is skipped; `None` if both are.
    #[inline]
    fn choose_tree(&self, last: Tree) -> Option<Tree> {
        let [forward, backward] = &self.trees;
        match (forward.next(), backward.next()) {
            (None, None) => None,
            (Some(_), None) => Some(Tree::Forward),
            (None, Some(_)) => Some(Tree::Backward),
            (Some(forward_z), Some(backward_z)) => Some(match self.options.expansion.unwrap_or_default() {
                Expansion::Alternating => last.other(),
                Expansion::Balanced if forward.cost(forward_z) <= backward.cost(backward_z) => Tree::Forward,
                Expansion::Balanced => Tree::Backward,
            }),
        }
    }
}

impl<S: Space, C: CollisionChecker> StepPlanner for Marching<S, C> {
    /// One turn of the loop on line 5.
    fn step(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        if self.tree(Tree::Forward).counts.expansions == 0 {
            self.check_before_start(emit)?;
        }

        // Line 6: Expand(T, z, r, x_meet).
        let side = self.turn;
        let [forward, backward] = &mut self.trees;
        let (tree, other) = if side == Tree::Forward { (forward, backward) } else { (backward, forward) };
        let z = tree.next().ok_or(Reason::WavefrontsEmpty)?;
        tree.expand(&self.context, z, Some(MeetingCheck { other, best: &mut self.meeting }), emit)?;

        // Lines 7 and 9: leave the loop if there is a path. Line 8 is `path`, below.
        if let Some(reason) = self.path_found(side, z) {
            return Err(reason);
        }

        // Line 10: if Terminate(), fail.
        self.context.termination.check()?;

        // Line 11: if H′ is empty, Insert(T′, r).
        let companion = if self.has_two_trees { side.other() } else { side };
        if self.needs_insert(companion) {
            self.insert(companion, emit)?;
        }

        // Lines 12 and 13: choose the next tree, whose cheapest open node is the next z.
        self.turn = self.choose_tree(side).ok_or(Reason::WavefrontsEmpty)?;
        Ok(())
    }

    fn run_to_end(&mut self) -> Reason {
        self.run_to_end_on_two_threads(self.head_start()).reason
    }

    fn data(&self) -> &PlannerData {
        &self.data
    }

    fn stats(&self) -> Counts {
        self.data.counts + self.trees[0].counts + self.trees[1].counts
    }

    /// Line 8: Path(x_meet, T) ∪ Path(x_meet, T′). With one tree, the goal stands for x_meet.
    fn path(&self) -> Option<NodePath> {
        let [forward, backward] = &self.trees;
        let goal = self.context.roots[Tree::Backward as usize];
        let reached_goal = || forward.contains(goal).then(|| Meeting { slot: goal, cost: forward.cost(goal) });
        let Meeting { slot, cost } = self.meeting.or_else(reached_goal)?;
        let number = |slot| self.context.samples.number(slot);
        let nodes = NodePath::join_branches(forward.branch(slot).map(number), backward.branch(slot).map(number));
        Some(NodePath { nodes, cost, meet: self.meeting.map(|meeting| number(meeting.slot)) })
    }

    fn repairable_trees(&self) -> Option<Vec<Member>> {
        let number = |slot| self.context.samples.number(slot);
        let has_begun = self.stats().expansions > 0;
        let member = |tree: &MarchingTree, slot: Slot| Member {
            tree: tree.side,
            node: number(slot),
            parent: number(tree.branch(slot).nth(1).unwrap_or(slot)),
            cost: tree.cost(slot),
            is_open: !has_begun || !tree.is_closed(slot),
        };
        Some(self.trees.iter().flat_map(|tree| tree.members().iter().map(move |&slot| member(tree, slot))).collect())
    }

    #[cfg(test)]
    fn members(&self) -> super::testing::Members {
        let number = |slot| self.context.samples.number(slot);
        let mut members = super::testing::Members::new();
        for tree in &self.trees {
            for &slot in tree.members() {
                let parent = number(tree.branch(slot).nth(1).unwrap_or(slot));
                members.insert((tree.side as usize, number(slot)), (parent, tree.cost(slot), !tree.is_closed(slot)));
            }
        }
        members
    }
}
