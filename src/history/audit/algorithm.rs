//! Follows a run with Algorithm 1, up to the first step that differs. Where the algorithm has a choice, it takes the run's.

use std::collections::BTreeSet;

use super::expand::Parent;
use super::{Finding, Rule, apart};
use crate::history::replay::{Kind, Placed, Resolved, Rounding, Run};
use crate::options::{Expansion, Termination};
use crate::planner::{ConnectionRule, Event, GOAL, Neighborhood, PseudocodeOp, RadiusCache, Reason, START, Tree};
use crate::platform::threads::CancelToken;
use crate::scene::Scene;
use crate::space::{AnySpace, NodeId, Samples, Slot, Space};
use crate::words::rounded;
use crate::world::{CollisionChecker, SceneChecker};

/// Costs that differ by less than this share are a tie.
const TIE: f64 = 1e-9;

pub(super) type Checked<T = ()> = Result<T, Box<Finding>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// Not a free sample, or not yet one.
    Absent,
    Unvisited,
    Open,
    Closed,
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub state: State,
    pub cost: f64,
    /// How far rounding may have moved its cost.
    pub error: f64,
    /// The cost of the edge from its parent.
    pub last_edge: f64,
}

pub struct Outcome {
    pub difference: Option<Finding>,
    pub note: Option<String>,
}

pub(super) struct Follower<'a> {
    pub run: &'a Run,
    pub scene: &'a Scene,
    pub checker: SceneChecker,
    pub samples: Samples<AnySpace>,
    /// By node.
    pub slots: Vec<Slot>,
    pub radii: RadiusCache,
    pub rounding: Rounding,
    /// By tree and node.
    pub members: [Vec<Member>; 2],
    /// By tree: the bits of each open node's priority, and the node.
    wavefronts: [BTreeSet<(u64, NodeId)>; 2],
    meeting: Option<NodeId>,
    /// The last meeting that the run has stated.
    pub stated_meeting: Option<NodeId>,
    /// How many events follow the very last of those.
    events_after_meetings: usize,
    /// The events that are yet to be followed, and the last that has been.
    pub rest: &'a [Placed],
    pub last: Placed,
    pub has_blocked: bool,
    pub has_two_trees: bool,
    /// The next row of the sample file.
    pub next_row: Option<usize>,
}

/// An error says why the run cannot be compared.
pub fn compare(run: &Run, resolved: &Resolved, scene: &Scene, cancel: &CancelToken) -> Result<Outcome, String> {
    let states_meetings = run.has(Kind::Meet);
    let is_stated = |placed: &&Placed| match placed.event {
        Event::Expand { .. } => run.has_expands,
        Event::Meet { .. } => states_meetings,
        Event::Stranded { .. } | Event::Draw { .. } | Event::Improve { .. } | Event::Link { .. } => false,
        _ => true,
    };
    let events: Vec<Placed> = resolved.events.iter().filter(is_stated).copied().collect();
    let mut follower = Follower::new(run, scene, neighborhood(run, scene)?, &events);
    let difference = follower.follow(cancel).err().map(|finding| *finding);
    let is_cut_short = |finding: &Finding| {
        let may_be_unwritten = matches!(finding.rule, Rule::StoppedEarly | Rule::PassedOver | Rule::WrongMeeting);
        // A trace cannot excuse itself by naming a limit that it was not given.
        let is_out_of_time = run.reason == Some(Reason::TimeLimit) && scene.options.time_limit.is_some();
        let is_interrupted = !run.has_end || is_out_of_time;
        may_be_unwritten
            && is_interrupted
            && follower.rest.is_empty()
            && (finding.rule != Rule::WrongMeeting || follower.is_meeting_unstated())
    };
    Ok(match difference {
        Some(finding) if is_cut_short(&finding) => {
            let why = if run.has_end { "its time ran out" } else { "it has no `end`" };
            Outcome { difference: None, note: Some(format!("The trace stops before the algorithm would, but {why}.")) }
        }
        difference => {
            let note = "Only the samples that the trace names are known; give --sample-file to check the others.";
            Outcome { difference, note: (!run.has_all_samples).then(|| note.into()) }
        }
    })
}

fn neighborhood(run: &Run, scene: &Scene) -> Result<Neighborhood, String> {
    if run.is_graph() {
        return Err("a graph has no steps".into());
    }
    if run.has_batch_events() {
        return Err("it is an anytime run".into());
    }
    let options = &scene.options;
    let is_k_nearest = options.k_nearest == Some(true);
    if let Some(radius) = options.radius.or(run.radius.filter(|_| !is_k_nearest)) {
        return Ok(Neighborhood::Radius(radius));
    }
    if !run.has_all_samples {
        return Err("that takes its samples, from --sample-file or from `sample` events".into());
    }
    let count = (2..run.batch_len).filter(|&node| run.has_state(node)).count();
    let free_fraction = run.rows_used.map_or(1.0, |rows| count as f64 / rows as f64);
    let by_rule = ConnectionRule::new(scene).neighborhood(&scene.space(), count, free_fraction);
    Ok(run.neighborhood.filter(|own| own.k().is_some() == is_k_nearest).unwrap_or(by_rule))
}

impl<'a> Follower<'a> {
    fn new(run: &'a Run, scene: &'a Scene, neighborhood: Neighborhood, events: &'a [Placed]) -> Self {
        let space = scene.space();
        let checker = scene.checker();
        let radius = neighborhood.typical_radius(&space, run.batch_len as usize);
        let (samples, mut slots) = Samples::sorted(space, run.states(0..run.batch_len), radius, false);
        slots.resize(run.node_count() as usize, 0);
        // A sample file has every digit, whatever the trace has.
        let is_exact = run.rows_used.is_some() && run.batch_len == run.node_count();
        let rounding = if is_exact { Rounding::default() } else { run.rounding };
        let member = |node: NodeId| {
            let is_free =
                || rounding.allows(scene, run.state(node), run.state(node), |state, _| checker.state_is_free(state));
            let is_sample = node < run.batch_len && run.has_state(node) && is_free();
            Member {
                state: if is_sample { State::Unvisited } else { State::Absent },
                cost: 0.0,
                error: 0.0,
                last_edge: 0.0,
            }
        };
        let members: Vec<Member> = (0..run.node_count()).map(member).collect();
        let spec = scene.options.algorithm().spec();
        let mut follower = Self {
            run,
            scene,
            checker,
            samples,
            slots,
            radii: RadiusCache::new(neighborhood),
            rounding,
            members: [members.clone(), members],
            wavefronts: Default::default(),
            meeting: None,
            stated_meeting: None,
            events_after_meetings: events
                .iter()
                .rev()
                .take_while(|placed| !matches!(placed.event, Event::Meet { .. }))
                .count(),
            rest: events,
            last: Placed { event: Event::Draw { node: START }, step: 1, line: 1 },
            has_blocked: run.has(Kind::Blocked),
            has_two_trees: spec.has_two_trees,
            next_row: run.rows_used,
        };
        for &tree in spec.trees() {
            follower.open(tree, tree.root(), None);
        }
        follower
    }

    pub fn member(&self, tree: Tree, node: NodeId) -> Member {
        self.members[tree as usize][node as usize]
    }

    pub fn contains(&self, tree: Tree, node: NodeId) -> bool {
        matches!(self.member(tree, node).state, State::Open | State::Closed)
    }

    /// Whether `cost` is above `least` by more than a tie, when the two may be out by `error` together.
    pub fn exceeds(cost: f64, least: f64, error: f64) -> bool {
        cost > least * (1.0 + TIE) + error
    }

    pub fn finding(&self, rule: Rule, op: PseudocodeOp, at: Placed, nodes: &[NodeId], words: String) -> Box<Finding> {
        Box::new(Finding::new(rule, at.step, at.line, nodes.into(), words).at_pseudocode(op.line(&self.scene.options)))
    }

    pub fn advance(&mut self) {
        if let Some((&next, rest)) = self.rest.split_first() {
            self.last = next;
            self.rest = rest;
        }
    }

    fn priority(&self, tree: Tree, node: NodeId) -> f64 {
        let (from, to) = tree.motion(node, tree.other().root());
        let to_go = || self.samples.space().least_cost(self.run.state(from), self.run.state(to));
        self.member(tree, node).cost + if self.scene.options.heuristic == Some(true) { to_go() } else { 0.0 }
    }

    pub fn open(&mut self, tree: Tree, node: NodeId, parent: Option<Parent>) {
        let (cost, error) = parent.map_or((0.0, 0.0), |parent| (parent.cost, parent.error));
        let last_edge = parent.map_or(0.0, |parent| cost - self.member(tree, parent.node).cost);
        self.members[tree as usize][node as usize] = Member { state: State::Open, cost, error, last_edge };
        let priority = self.priority(tree, node);
        self.wavefronts[tree as usize].insert((priority.to_bits(), node));
        if self.contains(tree.other(), node) && self.meeting.is_none_or(|best| self.total(node) < self.total(best)) {
            self.meeting = Some(node);
        }
    }

    pub fn close(&mut self, tree: Tree, node: NodeId) {
        let priority = self.priority(tree, node);
        self.wavefronts[tree as usize].remove(&(priority.to_bits(), node));
        self.members[tree as usize][node as usize].state = State::Closed;
    }

    fn total(&self, node: NodeId) -> f64 {
        Tree::BOTH.into_iter().map(|tree| self.member(tree, node).cost).sum()
    }

    fn first_open(&self, tree: Tree) -> Option<NodeId> {
        self.wavefronts[tree as usize].first().map(|&(_, node)| node)
    }

    /// The open nodes that tie for first.
    fn tied_first(&self, tree: Tree) -> impl Iterator<Item = NodeId> {
        let first = self.first_open(tree).unwrap_or(START);
        let least = self.priority(tree, first);
        let error = 2.0 * (self.member(tree, first).error + self.rounding.length(self.samples.space()));
        let open = self.wavefronts[tree as usize].iter();
        open.take_while(move |&&(bits, _)| !Self::exceeds(f64::from_bits(bits), least, error)).map(|&(_, node)| node)
    }

    /// The trees that may go next, the usual one first.
    fn next_trees(&self, last: Option<Tree>) -> Vec<Tree> {
        let [forward, backward] = Tree::BOTH.map(|tree| self.first_open(tree).map(|node| self.member(tree, node)));
        let is_balanced = self.scene.options.expansion == Some(Expansion::Balanced);
        match (last, forward, backward) {
            (_, None, None) => Vec::new(),
            (None, ..) | (_, _, None) => vec![Tree::Forward],
            (_, None, _) => vec![Tree::Backward],
            (Some(last), ..) if !is_balanced => vec![last.other()],
            (_, Some(forward), Some(backward)) => {
                let error = forward.error + backward.error;
                let may_go = [
                    !Self::exceeds(forward.cost, backward.cost, error),
                    !Self::exceeds(backward.cost, forward.cost, error),
                ];
                Tree::BOTH.into_iter().filter(|&tree| may_go[tree as usize]).collect()
            }
        }
    }

    fn follow(&mut self, cancel: &CancelToken) -> Checked {
        if self.samples.space().distance(self.run.state(START), self.run.state(GOAL)) == 0.0
            || self.run.reason == Some(Reason::NoWay) && self.rest.is_empty() && self.scene.passage().is_some()
        {
            return Ok(());
        }
        let mut last = None;
        while !cancel.is_cancelled() {
            let trees = self.next_trees(last);
            if trees.is_empty() {
                return self.stop("no node is open".into());
            }
            let (tree, z) = self.take_z(&trees)?;
            self.expand(tree, z)?;
            self.check_meetings()?;
            if let Some(reason) = self.path_found(tree, z) {
                return self.stop(reason);
            }
            let companion = if self.has_two_trees { tree.other() } else { tree };
            let has_insert = self.scene.options.no_insert != Some(true);
            let is_due = has_insert && self.meeting.is_none() && self.first_open(companion).is_none();
            if !self.insert(companion, is_due)? {
                return Ok(());
            }
            last = Some(tree);
        }
        Ok(())
    }

    /// Lines 12 and 13. In a trace with no `expand`, z is the first choice that fits the next event.
    fn take_z(&mut self, trees: &[Tree]) -> Checked<(Tree, NodeId)> {
        let choices: Vec<(Tree, NodeId)> =
            trees.iter().flat_map(|&tree| self.tied_first(tree).map(move |z| (tree, z))).collect();
        let (due_tree, due) = choices[0];
        if !self.run.has_expands {
            let fitting = choices.iter().find(|&&(tree, z)| choices.len() > 1 && self.fits_next_event(tree, z));
            return Ok(fitting.copied().unwrap_or(choices[0]));
        }
        let Some(&at @ Placed { event: Event::Expand { tree, node: z, .. }, .. }) = self.rest.first() else {
            let cost = rounded(self.member(due_tree, due).cost);
            let words =
                format!("the run stops, but the {due_tree} tree should go on to {} (cost {cost}).", self.run.name(due));
            return Err(self.finding(Rule::StoppedEarly, PseudocodeOp::CheckGoal, self.last, &[due], words));
        };
        self.advance();
        if choices.contains(&(tree, z)) {
            return Ok((tree, z));
        }
        let (name, due_name) = (self.run.name(z), self.run.name(due));
        let [due_cost, cost] = apart(self.priority(due_tree, due), self.priority(tree, z));
        let words = match self.member(tree, z).state {
            _ if !trees.contains(&tree) => {
                format!(
                    "the {tree} tree expands {name}, but it is the turn of the {due_tree} tree, at {due_name} ({due_cost} against {cost})."
                )
            }
            State::Open => format!(
                "z is {name}, but the cheapest open node is {} ({due_cost} against {cost}).",
                self.run.number(due)
            ),
            State::Closed => format!(
                "z is {name}, which is closed. The cheapest open one is {} ({due_cost} against {cost}).",
                self.run.number(due)
            ),
            _ => format!(
                "z is {name}, which is not in the {tree} tree. The cheapest open one is {} ({due_cost}).",
                self.run.number(due)
            ),
        };
        Err(self.finding(Rule::WrongZ, PseudocodeOp::NextZ, at, &[z, due], words))
    }

    fn is_meeting_unstated(&self) -> bool {
        !matches!(self.last.event, Event::Meet { .. })
    }

    /// Only a step's last meeting is judged, since the order within a step is free.
    fn check_meetings(&mut self) -> Checked {
        // The last meeting that is stated must stay the best to the end.
        let is_stated_later = self.rest.len() > self.events_after_meetings;
        let Some((stated, best)) =
            self.stated_meeting.take_if(|_| is_stated_later).or(self.stated_meeting).zip(self.meeting)
        else {
            return Ok(());
        };
        let error =
            Tree::BOTH.into_iter().map(|tree| self.member(tree, stated).error + self.member(tree, best).error).sum();
        if !Self::exceeds(self.total(stated), self.total(best), error) {
            return Ok(());
        }
        let [least, cost] = apart(self.total(best), self.total(stated));
        let (name, best_number) = (self.run.name(stated), self.run.number(best));
        let words =
            format!("the trees meet at {name}, but the cheapest meeting is at {best_number} ({least} against {cost}).");
        Err(self.finding(Rule::WrongMeeting, PseudocodeOp::CompareMeeting, self.last, &[stated, best], words))
    }

    /// Line 7: why the run is over, if it is.
    fn path_found(&self, tree: Tree, z: NodeId) -> Option<String> {
        if !self.has_two_trees {
            let tied: Vec<NodeId> = self.tied_first(tree).collect();
            let is_over = tied.contains(&GOAL) && (tied.len() == 1 || self.rest.is_empty());
            return is_over.then(|| {
                format!("the goal is the cheapest open node, at cost {}", rounded(self.member(tree, GOAL).cost))
            });
        }
        let dear = self.radii.neighborhood.radius().filter(|_| self.samples.space().has_local_radius());
        let is_by_dear_edge = |node: NodeId| {
            dear.is_some_and(|radius| Tree::BOTH.into_iter().any(|tree| self.member(tree, node).last_edge >= radius))
        };
        match self.scene.options.termination.unwrap_or_default() {
            Termination::FirstPath if !self.meeting.is_some_and(is_by_dear_edge) => self.meeting.map(|node| {
                format!("the trees have met at {}, with cost {}", self.run.name(node), rounded(self.total(node)))
            }),
            _ => (self.member(tree.other(), z).state == State::Closed)
                .then(|| format!("both trees have expanded {}", self.run.name(z))),
        }
    }

    fn stop(&self, reason: String) -> Checked {
        let Some(&next) = self.rest.first() else { return Ok(()) };
        let node = match next.event {
            Event::Expand { node, .. }
            | Event::Join { node, .. }
            | Event::Insert { node, .. }
            | Event::Blocked { node, .. } => node,
            _ => GOAL,
        };
        let words = format!("the run goes on to {}, but it should have stopped, since {reason}.", self.run.name(node));
        Err(self.finding(Rule::WentOn, PseudocodeOp::CheckGoal, next, &[node], words))
    }
}
