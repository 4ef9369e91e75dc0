//! The lines of a step of BFMT* or FMT*, under the numbers of the paper's Algorithms 1 to 3.

use crate::history::{Attempt, History, Outcome, Snapshot, Status, StepNumber};
use crate::planner::{Ball, Edge, Marks, Neighborhood, PseudocodeOp, Reason, Verdict};
use crate::space::{Neighbor, NeighborBound, NodeId, Space};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExpandLine {
    pub step: StepNumber,
    pub op: PseudocodeOp,
    /// The current attempt, as an index into the log.
    attempt: Option<u32>,
    /// How much of the log has happened once the line has run.
    logged: u32,
    is_settled: bool,
}

/// A possible parent for the current node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ParentCandidate {
    pub node: NodeId,
    pub cost: f64,
    pub length: f64,
}

impl ParentCandidate {
    pub fn total(&self) -> f64 {
        self.cost + self.length
    }
}

/// What a line works on.
#[derive(Clone, Debug, PartialEq)]
pub struct ExpandFocus {
    pub line: ExpandLine,
    /// z's unvisited neighbours, from when they are found until the Expand ends.
    pub near_z: Vec<NodeId>,
    /// The attempt on x, or on Insert's draw.
    pub attempt: Option<Attempt>,
    /// That node's radius and its possible parents, cheapest first, once they are found.
    pub radius: Option<f64>,
    pub candidates: Vec<ParentCandidate>,
    pub chosen: Option<ParentCandidate>,
    /// Whether the chosen edge is free, once it is tested.
    pub is_free: Option<bool>,
}

/// The lines of a step so far.
struct LineList {
    lines: Vec<ExpandLine>,
    /// What the next line has, but for its `op`.
    state: ExpandLine,
}

impl LineList {
    fn push(&mut self, ops: &[PseudocodeOp]) {
        self.lines.extend(ops.iter().map(|&op| ExpandLine { op, ..self.state }));
    }
}

impl History {
    /// The lines that a step runs, in order, from its attempt at index `first` of the log.
    pub(in crate::history) fn expand_lines(&self, step: StepNumber, first: usize) -> Vec<ExpandLine> {
        let range = first..self.attempts_of(step).end;
        let state = ExpandLine {
            step,
            op: PseudocodeOp::Sample,
            attempt: None,
            logged: range.start as u32,
            is_settled: step == 0,
        };
        let mut list = LineList { lines: Vec::new(), state };
        if self.step(step).is_none() {
            list.push(&[PseudocodeOp::Sample]);
            for &tree in self.planner.trees() {
                list.push(&[PseudocodeOp::InitializeTree(tree)]);
            }
            list.push(&[PseudocodeOp::FirstZ]);
            return list.lines;
        }

        list.push(&[PseudocodeOp::CallExpand, PseudocodeOp::NearZ]);
        let inserted = range.clone().last().filter(|&index| self.attempts[index].outcome == Outcome::Inserted);
        for index in range.start..inserted.unwrap_or(range.end) {
            self.push_attempt_lines(index, &mut list);
        }
        list.state.attempt = None;
        list.state.is_settled = true;
        list.push(&[PseudocodeOp::UpdateWavefront, PseudocodeOp::CheckGoal]);

        let reason = self.after(step).search_ending();
        list.push(match reason {
            Some(Reason::FirstPath | Reason::BestPath | Reason::GoalReached) => &[PseudocodeOp::BuildPath],
            Some(Reason::MaxInserts | Reason::MaxDraws | Reason::SampleFileEnded) => {
                &[PseudocodeOp::CheckWavefront, PseudocodeOp::InsertFails]
            }
            Some(Reason::WavefrontsEmpty | Reason::StartIsGoal) => &[PseudocodeOp::CheckWavefront, PseudocodeOp::NextZ],
            Some(_) => &[PseudocodeOp::Terminate],
            None => &[PseudocodeOp::CheckWavefront],
        });
        if let Some(index) = inserted {
            self.push_insert_lines(index, &mut list);
        }
        if reason.is_none() {
            list.push(&[PseudocodeOp::NextZ]);
            if self.is_bidirectional() {
                list.push(&[PseudocodeOp::NextTree]);
            }
        }
        list.lines
    }

    /// One turn of Expand's loop, for the attempt at `index` in the log.
    fn push_attempt_lines(&self, index: usize, list: &mut LineList) {
        let outcome = self.attempts[index].outcome;
        list.state.attempt = Some(index as u32);
        list.push(&[PseudocodeOp::TakeX, PseudocodeOp::NearX]);
        if outcome != Outcome::Stranded {
            list.push(&[PseudocodeOp::ChooseParent]);
        }
        // A free edge is logged when its node is added, and a blocked one when it is tested.
        if outcome == Outcome::Joined {
            list.push(&[PseudocodeOp::TestEdge]);
        }
        list.state.logged += 1;
        match outcome {
            Outcome::Blocked => list.push(&[PseudocodeOp::TestEdge]),
            Outcome::Joined => {
                list.push(&[PseudocodeOp::AddNode]);
                if self.is_bidirectional() {
                    list.push(&[PseudocodeOp::CompareMeeting]);
                }
                let is_best =
                    self.meetings.binary_search_by_key(&list.state.logged, |meeting| meeting.attempts).is_ok();
                if is_best {
                    list.push(&[PseudocodeOp::SaveMeeting]);
                }
            }
            _ => {}
        }
    }

    /// The last turn of Insert's loop, which made the attempt at `index` in the log.
    fn push_insert_lines(&self, index: usize, list: &mut LineList) {
        list.state.attempt = Some(index as u32);
        if self.after(list.state.step).batch_number().is_multiple_of(2) && self.scene.options.sample_file.is_none() {
            list.push(&[PseudocodeOp::TakeShortStep]);
            list.state.logged += 1;
            list.push(&[PseudocodeOp::AddShortStep]);
            list.state.attempt = None;
            return;
        }
        list.push(&[PseudocodeOp::Draw, PseudocodeOp::NearDraw]);
        let (_, candidates) = self.candidates(index);
        let parent = self.attempts[index].parent;
        let taken = candidates.iter().position(|candidate| candidate.node == parent).unwrap_or(0) as u32;
        for rank in 0..taken {
            list.push(&[
                PseudocodeOp::ChooseCandidate(rank),
                PseudocodeOp::TestCandidate(rank),
                PseudocodeOp::DropCandidate(rank),
            ]);
        }
        list.push(&[PseudocodeOp::ChooseCandidate(taken), PseudocodeOp::TestCandidate(taken)]);
        list.state.logged += 1;
        list.push(&[PseudocodeOp::AddDraw(taken)]);
        list.state.attempt = None;
    }

    /// The run just after `line`.
    pub(in crate::history) fn at_expand_line(&self, line: ExpandLine) -> Snapshot<'_> {
        let attempts = line.logged as usize;
        let is_unsaved = matches!(line.op, PseudocodeOp::AddNode | PseudocodeOp::CompareMeeting);
        let settled = line.step - StepNumber::from(!line.is_settled);
        Snapshot {
            history: self,
            step: line.step,
            attempts,
            compared: attempts - usize::from(is_unsaved),
            settled,
            repair_events: 0,
            is_whole: false,
        }
    }

    pub(in crate::history) fn expand_focus(&self, line: ExpandLine) -> ExpandFocus {
        let attempt = line.attempt.map(|index| self.attempts[index as usize]);
        let has_candidates = !matches!(line.op, PseudocodeOp::TakeX | PseudocodeOp::Draw);
        let (radius, candidates) = match line.attempt.filter(|_| has_candidates).map(|index| index as usize) {
            Some(index) if matches!(line.op, PseudocodeOp::TakeShortStep | PseudocodeOp::AddShortStep) => {
                (None, vec![self.only_candidate(index)])
            }
            Some(index) => {
                let (radius, candidates) = self.candidates(index);
                (Some(radius), candidates)
            }
            None => (None, Vec::new()),
        };
        let rank = match line.op {
            PseudocodeOp::ChooseCandidate(rank)
            | PseudocodeOp::TestCandidate(rank)
            | PseudocodeOp::DropCandidate(rank)
            | PseudocodeOp::AddDraw(rank) => Some(rank as usize),
            PseudocodeOp::NearX | PseudocodeOp::NearDraw => None,
            _ => Some(0),
        };
        let chosen = rank.and_then(|rank| candidates.get(rank).copied());
        let is_tested = !matches!(
            line.op,
            PseudocodeOp::ChooseParent | PseudocodeOp::ChooseCandidate(_) | PseudocodeOp::TakeShortStep
        );
        let is_free = attempt
            .zip(chosen)
            .filter(|_| is_tested)
            .map(|(attempt, candidate)| attempt.made_edge() && attempt.parent == candidate.node);
        let tried =
            self.attempts[self.attempts_of(line.step)].iter().filter(|attempt| attempt.outcome != Outcome::Inserted);
        let near_z = if line.is_settled || line.op == PseudocodeOp::CallExpand {
            Vec::new()
        } else {
            tried.map(|attempt| attempt.node).collect()
        };
        ExpandFocus { line, near_z, attempt, radius, candidates, chosen, is_free }
    }

    /// z and its unvisited neighbours, x and its possible parents, and the edge in hand.
    pub(super) fn expand_marks(&self, focus: &ExpandFocus) -> Marks {
        let mut marks = Marks { shows_z: true, ..Marks::default() };
        marks.ring("unvisited near z", focus.near_z.iter().copied());
        if let Some(step) = self.step(focus.line.step) {
            marks.name(step.z, "z");
        }
        let Some(Attempt { tree, node, outcome, .. }) = focus.attempt else { return marks };
        marks.name(node, if outcome == Outcome::Inserted { "s" } else { "x" });
        let direction = tree.to_parents();
        marks.ball = focus.radius.map(|radius| Ball { center: node, direction, radius, is_cost: true });
        let edge = |candidate: &ParentCandidate| Edge { tree, parent: candidate.node, node };
        marks.offers = focus.candidates.iter().map(edge).collect();
        let verdict = match focus.is_free {
            None => Verdict::Untested,
            Some(true) => Verdict::Free,
            Some(false) => Verdict::Blocked,
        };
        marks.edges.extend(focus.chosen.map(|chosen| (edge(&chosen), verdict)));
        let others = focus.candidates.iter().filter(|&&candidate| Some(candidate) != focus.chosen);
        marks.numbers = focus.chosen.iter().chain(others).map(|parent| (tree, parent.node, parent.cost)).collect();
        marks
    }

    /// The parent of a short step, which tries no other.
    fn only_candidate(&self, index: usize) -> ParentCandidate {
        let Attempt { step, tree, node, parent, .. } = self.attempts[index];
        let (from, to) = tree.motion(self.state(parent), self.state(node));
        let cost = self.membership_at(step, tree, parent).map_or(0.0, |member| member.cost);
        ParentCandidate { node: parent, cost, length: self.space.distance(from, to) }
    }

    /// The radius about the node of one attempt, and the parents that it could choose from.
    fn candidates(&self, index: usize) -> (f64, Vec<ParentCandidate>) {
        let Attempt { step, tree, node, outcome, .. } = self.attempts[index];
        let before = Snapshot { attempts: index, ..self.after(step - 1) };
        let space = &self.space;
        let others = (0..before.node_count() as NodeId).filter(|&other| other != node && before.is_sample(other));
        let neighbor = |other: NodeId| {
            let (from, to) = tree.motion(other, node);
            let (distance, separation) = space.measure_within(self.state(from), self.state(to), f64::INFINITY);
            Neighbor { node: other, distance, separation }
        };
        let bound = match self.after(step).neighborhood() {
            Neighborhood::Radius(radius) => NeighborBound::radius(radius),
            Neighborhood::Nearest(k) => {
                NeighborBound::of_nearest(k, &mut others.clone().map(neighbor).collect::<Vec<_>>())
            }
        };
        let candidate = |other: NodeId| {
            let cost = before.membership(tree, other)?.cost;
            let may_be_parent = outcome == Outcome::Inserted || before.status(tree, other) == Status::Open;
            may_be_parent.then(|| neighbor(other)).filter(|&near| bound.includes(near)).map(|near| ParentCandidate {
                node: other,
                cost,
                length: near.distance,
            })
        };
        let mut candidates: Vec<ParentCandidate> = others.filter_map(candidate).collect();
        candidates.sort_by(|a, b| a.total().total_cmp(&b.total()));
        (bound.distance, candidates)
    }
}
