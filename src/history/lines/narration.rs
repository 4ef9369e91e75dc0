//! One sentence on what a line of BFMT* or FMT* has just done, with the run's own numbers.

use super::expand::{ExpandFocus, ParentCandidate};
use crate::history::{History, Snapshot, Status};
use crate::options::{Expansion, Termination};
use crate::planner::{GOAL, Neighborhood, PseudocodeOp, Reason, Tree};
use crate::space::Space;
use crate::words::{counted, grouped, rounded};

impl History {
    pub(in crate::history) fn narrate(&self, focus: &ExpandFocus) -> String {
        let now = self.at_expand_line(focus.line);
        let (tree, z) = now.expand().map_or((Tree::Forward, 0), |step| (step.tree, step.z));
        let cost =
            |tree: Tree, node| rounded(self.membership_at(now.step, tree, node).map_or(0.0, |member| member.cost));
        let x = focus.attempt.map_or(z, |attempt| attempt.node);
        let chosen = focus.chosen.unwrap_or(ParentCandidate { node: z, cost: 0.0, length: 0.0 });
        let parent = chosen.node;
        let total = rounded(chosen.total());
        let sum = format!("{} + {} = {total}", rounded(chosen.cost), rounded(chosen.length));
        let near = match now.neighborhood() {
            Neighborhood::Radius(radius) => format!("within {}", rounded(radius)),
            Neighborhood::Nearest(k) => format!("among the {} nearest", grouped(k)),
        };
        let whole = self.after(now.step);
        // Where motions have a direction, a backward edge runs from the child to its parent.
        let edge_to = |child: String| {
            let way = if self.space.is_symmetric() { Tree::Forward } else { focus.attempt.map_or(tree, |x| x.tree) };
            let (from, to) = way.motion(format!("node {parent}"), child);
            format!("The edge from {from} to {to}")
        };
        match focus.line.op {
            PseudocodeOp::Sample => self.after(0).opening_sentence(),
            PseudocodeOp::InitializeTree(tree) => {
                format!("The {tree} tree starts with its root, node {}, open at cost 0.", tree.root())
            }
            PseudocodeOp::FirstZ => "The first z is the start, and there is no path yet.".into(),
            PseudocodeOp::CallExpand => {
                format!("The {tree} tree expands z = node {z}, first on its wavefront, at cost {}.", cost(tree, z))
            }
            PseudocodeOp::NearZ => format!("z has {} {near}.", counted(focus.near_z.len(), "unvisited neighbour")),
            PseudocodeOp::TakeX => {
                let index = focus.near_z.partition_point(|&node| node <= x);
                format!("x = node {x}, neighbour {} of {}.", grouped(index), grouped(focus.near_z.len()))
            }
            PseudocodeOp::NearX if focus.candidates.is_empty() => {
                format!("x has no open node {near}, so it is left for later.")
            }
            PseudocodeOp::NearX => format!(
                "x has {} {near}; each is marked with its own cost.",
                counted(focus.candidates.len(), "open neighbour")
            ),
            PseudocodeOp::ChooseParent => {
                let runner_up = focus
                    .candidates
                    .get(1)
                    .map(|next| format!(", against {} through node {}", rounded(next.total()), next.node));
                format!("Obstacles aside, x is cheapest through node {parent}: {sum}{}.", runner_up.unwrap_or_default())
            }
            PseudocodeOp::TestEdge if focus.is_free == Some(false) => {
                edge_to(format!("node {x}")) + " hits an obstacle; no other parent is tried, and x stays unvisited."
            }
            PseudocodeOp::TestCandidate(_) if focus.is_free == Some(false) => {
                edge_to("the draw".into()) + " hits an obstacle."
            }
            PseudocodeOp::TestEdge | PseudocodeOp::TestCandidate(_) => edge_to(format!("node {x}")) + " is free.",
            PseudocodeOp::AddNode => {
                format!("Node {x} joins the {tree} tree at cost {total}; it opens when this Expand ends.")
            }
            PseudocodeOp::CompareMeeting => match (now.membership(tree.other(), x), now.meeting()) {
                (None, _) => format!("Node {x} is not in the {} tree, so the trees do not meet here.", tree.other()),
                (Some(rest), best) => format!(
                    "Node {x} is in both trees, with a total of {total} + {} = {}; {}.",
                    rounded(rest.cost),
                    rounded(chosen.total() + rest.cost),
                    best.map_or("this is first contact".into(), |best| format!(
                        "the best so far is {}",
                        rounded(best.cost)
                    )),
                ),
            },
            PseudocodeOp::SaveMeeting => format!(
                "Node {x} is now the best meeting, with cost {}.",
                rounded(now.meeting().map_or(0.0, |best| best.cost))
            ),
            PseudocodeOp::UpdateWavefront => {
                let joined = now.step_attempts().iter().filter(|attempt| attempt.made_edge()).count();
                format!(
                    "z closes and {} opened, which leaves {} on the {tree} wavefront.",
                    counted(joined, "node"),
                    grouped(now.wavefront(tree).count())
                )
            }
            PseudocodeOp::CheckGoal => goal_check(now, tree, z),
            PseudocodeOp::BuildPath | PseudocodeOp::Terminate | PseudocodeOp::InsertFails => whole.sentence(),
            PseudocodeOp::CheckWavefront => {
                wavefront_check(now, if self.is_bidirectional() { tree.other() } else { tree })
            }
            PseudocodeOp::Draw => {
                let rejected = self.insertion(now.step).map_or(0, |insertion| insertion.rejected);
                format!(
                    "After {}, Insert draws the free state that will be node {x}.",
                    counted(rejected, "rejected draw")
                )
            }
            PseudocodeOp::NearDraw => {
                format!("The draw has {} {near}, closed ones included.", counted(focus.candidates.len(), "tree node"))
            }
            PseudocodeOp::ChooseCandidate(_) => format!("The cheapest parent left is node {parent}: {sum}."),
            PseudocodeOp::DropCandidate(rank) => format!(
                "Node {parent} is dropped, and {} left to try.",
                counted(focus.candidates.len() - rank as usize - 1, "parent")
            ),
            PseudocodeOp::TakeShortStep => {
                let rejected =
                    counted(self.insertion(now.step).map_or(0, |insertion| insertion.rejected), "rejected step");
                format!("After {rejected}, Insert steps {} from node {parent} towards a draw.", rounded(chosen.length))
            }
            PseudocodeOp::AddDraw(_) | PseudocodeOp::AddShortStep => {
                format!("Node {x} joins at cost {total} and is open, so its tree can go on.")
            }
            PseudocodeOp::NextZ | PseudocodeOp::NextTree => next_turn(whole, tree, focus.line.op),
        }
    }
}

fn goal_check(now: Snapshot<'_>, tree: Tree, z: u32) -> String {
    let history = now.history;
    if !history.is_bidirectional() {
        let is_next = history.after(now.step).search_ending() == Some(crate::planner::Reason::GoalReached);
        return match now.status(tree, GOAL) {
            Status::Unvisited => "The goal is not in the tree yet, so the run goes on.",
            _ if is_next => "The goal is first on the wavefront, so the run ends.",
            _ => "The goal is open, but another node comes before it, so the run goes on.",
        }
        .into();
    }
    match (history.scene.options.termination.unwrap_or_default(), now.meeting()) {
        (Termination::FirstPath, None) => "The trees have not met, so the run goes on.".into(),
        (Termination::FirstPath, Some(meeting))
            if history.space.has_local_radius() && now.search_ending().is_none() =>
        {
            format!(
                "The trees meet at node {} by a dear edge, so the run goes on to look for a way round.",
                meeting.node
            )
        }
        (Termination::FirstPath, Some(meeting)) if now.search_ending() != Some(Reason::BestPath) => {
            format!("The trees have met at node {}, so the run ends.", meeting.node)
        }
        _ if now.status(tree.other(), z) == Status::Closed => {
            format!("The {} tree has closed node {z} too, so the run ends.", tree.other())
        }
        _ => format!("The {} tree has not closed node {z}, so the run goes on.", tree.other()),
    }
}

fn wavefront_check(now: Snapshot<'_>, tree: Tree) -> String {
    match now.wavefront(tree).count() {
        0 if now.meeting().is_some() => {
            format!("The {tree} wavefront is empty, but the trees have met, so Insert does not run.")
        }
        0 if now.kept_path().is_some() => {
            format!("The {tree} wavefront is empty, but an earlier batch has a path, so Insert does not run.")
        }
        0 if now.history.scene.options.no_insert == Some(true) => {
            format!("The {tree} wavefront is empty, and Insert is off.")
        }
        0 => format!("The {tree} wavefront is empty, so Insert runs."),
        open => format!("The {tree} wavefront has {}, so Insert is not needed.", counted(open, "node")),
    }
}

fn next_turn(whole: Snapshot<'_>, tree: Tree, op: PseudocodeOp) -> String {
    let history = whole.history;
    let Some(next) = history.step(whole.step + 1).filter(|_| whole.search_ending().is_none()) else {
        return whole.sentence();
    };
    if op == PseudocodeOp::NextZ {
        let cost = rounded(whole.membership(next.tree, next.z).map_or(0.0, |member| member.cost));
        return format!("The next z is node {}, first on the {} wavefront, at cost {cost}.", next.z, next.tree);
    }
    let other = next.tree.other();
    match history.scene.options.expansion.unwrap_or_default() {
        _ if whole.wavefront(other).next().is_none() => {
            format!("The {other} wavefront is empty, so the {} tree goes next.", next.tree)
        }
        Expansion::Balanced => {
            format!("The {} tree goes next, since the {other} tree's first node is no cheaper.", next.tree)
        }
        Expansion::Alternating => {
            format!("The trees swap: the {tree} tree waits, and the {} tree goes next.", next.tree)
        }
    }
}
