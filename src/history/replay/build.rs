//! From a run's events to its history, as the planner that fits them best.

use std::sync::Arc;

use super::spec::Traits;
use super::{Kind, Placed, Replayed, Resolved, Run};
use crate::error::{Error, Result};
use crate::history::builder::{HistoryBuilder, RunStart};
use crate::history::{History, StepKind};
use crate::planner::{Event, GOAL, Neighborhood, PlannerSpec, Reason, Solution};
use crate::scene::{RunText, Scene};
use crate::space::{NodeId, Space};
use crate::words::{counted, printable, rounded};

const GRAPH_NOTE: &str = "A graph has no time, so it is grown by cost from its roots.";

pub fn history(run: &Run, resolved: &Resolved, scene: &Arc<Scene>, file: &RunText) -> Result<History> {
    let has = |is: fn(&Event) -> bool| resolved.events.iter().any(|placed| is(&placed.event));
    let plain = Traits {
        has_two_trees: resolved.has_two_trees,
        has_batch: run.has_all_samples,
        has_wavefronts: false,
        has_roadmap: has(|event| matches!(event, Event::Link { .. })),
        rewires: has(|event| matches!(event, Event::Rewire { .. } | Event::Transfer { .. })),
    };
    let inserted = resolved.events.iter().filter_map(|placed| match placed.event {
        Event::Insert { node, .. } => Some(node),
        _ => None,
    });
    let may_march = !plain.has_roadmap
        && !plain.rewires
        && !has(|event| matches!(event, Event::Draw { .. }))
        && (run.has_batch_events() || inserted.eq(run.batch_len..run.node_count()));
    let is_whole = run.totals.is_some() && run.reason.is_some() && resolved.findings.is_empty();
    let own = run.planner.as_ref().map(|config| config.options().algorithm());
    let own = own.filter(|&planner| is_whole && planner == scene.options.algorithm()).map(|planner| planner.spec());
    let marching = run.has_expands.then(|| Traits { has_batch: true, has_wavefronts: true, ..plain }.spec());
    let build = |spec, is_foreign| Build { run, resolved, scene, spec, is_foreign }.history();
    let fits = |spec: &&PlannerSpec| may_march || !spec.has_wavefronts;
    let known = own.filter(fits).and_then(|spec| build(spec, false).ok());
    let is_foreign = known.is_none();
    let mut history = match known.or_else(|| build(marching.filter(fits)?, true).ok()) {
        Some(history) => history,
        None => build(plain.spec(), true)?,
    };
    let mut notes = run.notes.clone();
    if resolved.left_out > 0 {
        notes.push(format!("No tree can show {}; the audit says why.", counted(resolved.left_out, "event")));
    }
    let name = printable(&file.name);
    let mut opening = format!("This is a replay of {name}, in {}.", counted(history.last_step(), "step"));
    if run.is_graph() {
        opening = format!("{opening} {GRAPH_NOTE}");
        notes.insert(0, GRAPH_NOTE.into());
    }
    history.replayed = Some(Replayed { is_foreign, has_all_samples: run.has_all_samples, opening, notes });
    Ok(history)
}

struct Build<'a> {
    run: &'a Run,
    resolved: &'a Resolved,
    scene: &'a Arc<Scene>,
    spec: &'static PlannerSpec,
    is_foreign: bool,
}

/// The highest node that an event names.
fn highest_node(event: Event) -> NodeId {
    match event {
        Event::Expand { node, .. } | Event::Stranded { node, .. } | Event::Meet { node, .. } | Event::Draw { node } => {
            node
        }
        Event::Join { node, parent, .. }
        | Event::Blocked { node, parent, .. }
        | Event::Insert { node, parent, .. }
        | Event::Rewire { node, parent, .. }
        | Event::Transfer { node, parent, .. }
        | Event::Link { node, other: parent } => node.max(parent),
        Event::Queue { node, parent } => node.max(parent),
        Event::Cut { node, .. } | Event::Prune { node } | Event::Waypoint { node } => node,
        Event::Batch { first, drawn, .. } => first + drawn - 1,
        Event::Improve { .. }
        | Event::BatchEnd { .. }
        | Event::Smooth { .. }
        | Event::Path { .. }
        | Event::End { .. } => GOAL,
    }
}

impl Build<'_> {
    fn history(&self) -> Result<History> {
        let Self { run, spec, .. } = *self;
        // Whichever planner it names, our own run draws a batch and takes no step if its start is its goal.
        let is_stepless = !self.is_foreign && !run.has_expands;
        let batch_len = if spec.has_batch || is_stepless { run.batch_len } else { 2 };
        let own_totals = run.totals.as_ref().filter(|_| !self.is_foreign);
        let mut builder = HistoryBuilder::new(RunStart {
            scene: self.scene.clone(),
            planner: spec,
            samples: run.states(2..batch_len),
            origins: &run.origins,
            neighborhood: self.neighborhood(),
            sample_count: own_totals.map_or(run.node_count() as usize - 2, |totals| totals.samples),
        });
        let mut stated_checks = run.records.iter().filter_map(|record| match record.kind {
            Kind::Expand { checks, .. } => Some(checks),
            Kind::OfBatches(event, checks) if event.begins_step() => Some(checks),
            _ => None,
        });
        let mut checks = 0;
        for step in self.resolved.events.chunk_by(|first, second| first.step == second.step) {
            let before = checks;
            for &Placed { event, line, .. } in step {
                self.push(&mut builder, event).map_err(|cause| Error::new(cause).at_line(line as usize))?;
                checks += u64::from(matches!(
                    event,
                    Event::Join { .. }
                        | Event::Insert { .. }
                        | Event::Blocked { .. }
                        | Event::Link { .. }
                        | Event::Rewire { .. }
                ));
            }
            // A count beyond this is no count of edges, and would overflow.
            let stated = stated_checks.next().flatten().filter(|&count| count < 1 << 48);
            checks = stated.or(own_totals.map(|_| before)).unwrap_or(checks).max(before);
            builder.end_step(checks, &[]);
        }
        if !self.is_foreign {
            self.add_nodes(&mut builder, run.node_count() - 1).map_err(Error::new)?;
            builder.end_step(checks, &[]);
        }
        let solution = self.solution(builder.history());
        builder.finish(solution);
        Ok(builder.into_history())
    }

    fn add_nodes(&self, builder: &mut HistoryBuilder, last: NodeId) -> std::result::Result<(), String> {
        (builder.history().node_count() as NodeId..=last).try_for_each(|node| builder.add_node(self.run.state(node)))
    }

    fn push(&self, builder: &mut HistoryBuilder, event: Event) -> std::result::Result<(), String> {
        self.add_nodes(builder, highest_node(event))?;
        match event {
            Event::Expand { .. } if !self.is_foreign && !self.run.has_expands => Ok(()),
            Event::Meet { cost, .. } if !self.spec.has_two_trees => builder.push(Event::Improve { cost }),
            Event::Insert { tree, node, parent, cost, .. } if !self.spec.has_wavefronts => {
                builder.push(Event::Join { tree, node, parent, cost })
            }
            _ => builder.push(event),
        }
    }

    /// If nothing states one, a radius that holds the longest edge.
    fn neighborhood(&self) -> Neighborhood {
        let longest = || {
            let space = self.scene.space();
            let length = |placed: &Placed| match placed.event {
                Event::Join { tree, node, parent, .. } => {
                    let (from, to) = tree.motion(parent, node);
                    space.distance(self.run.state(from), self.run.state(to))
                }
                _ => 0.0,
            };
            self.resolved.events.iter().map(length).fold(1e-6 * space.extent(), f64::max).next_up()
        };
        let radius = || Neighborhood::Radius(self.run.radius.or(self.scene.options.radius).unwrap_or_else(longest));
        self.run.neighborhood.unwrap_or_else(radius)
    }

    fn solution(&self, history: &History) -> Solution {
        let end = history.end();
        let counts = end.counts();
        let totals = self.run.totals.clone().unwrap_or_default();
        let best = end.best_path();
        let nodes = end.best_path_nodes();
        let path: Vec<Vec<f64>> = nodes.iter().map(|&node| history.state(node).to_vec()).collect();
        let cost = best.map(|(_, cost)| cost);
        // A smoothed path has no meeting.
        let meeting = history.meetings.iter().find(|meeting| Some(meeting.cost) == cost);
        let meeting = if history.batches.paths.is_empty() { end.meeting() } else { meeting };
        let result = cost.map_or("no path".into(), |cost| format!("a path of cost {}", rounded(cost)));
        let ending = match self.run {
            run if run.is_graph() => format!("The graph holds {result}. {GRAPH_NOTE}"),
            run if run.has_end => format!("The run ends with {result}."),
            _ => format!("The trace goes no further, and has no `end` yet. So far it has {result}."),
        };
        Solution {
            solved: best.is_some(),
            cost,
            path,
            nodes,
            meet: meeting.map(|meeting| meeting.node).filter(|_| self.spec.has_two_trees),
            expansions: history.steps.iter().filter(|step| step.kind == StepKind::Expand).count(),
            inserted: counts.inserted as usize,
            blocked: counts.blocked.into(),
            checks: counts.checks,
            state_checks: totals.state_checks,
            planner: self.scene.options.algorithm(),
            samples: history.samples,
            radius: if self.is_foreign { self.run.radius } else { totals.radius },
            k: totals.k,
            range: totals.range,
            reason: self.run.reason.filter(|_| !self.is_foreign).unwrap_or(Reason::IterationsSpent),
            seconds: 0.0,
            shortcut: None,
            improvements: None,
            batches: totals.batches,
            advice: None,
            foreign_ending: self.is_foreign.then_some(ending),
        }
    }
}
