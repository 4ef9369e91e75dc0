//! Writes our own trace. Besides the events it holds what it takes to build the same history again.

use serde::Serialize;

use super::line::{Header, Totals};
use crate::options::{CostRadius, Options};
use crate::planner::{Event, Origin, Planner, PlannerConfig};
use crate::scene::Scene;
use crate::space::NodeId;

#[derive(Serialize)]
struct Line<'a> {
    step: usize,
    #[serde(flatten)]
    event: Event,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<&'a [f64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checks: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<Header>,
}

#[derive(Serialize)]
struct Summary<'a> {
    step: usize,
    event: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<Header>,
    totals: Totals,
    /// The nodes whose states no event has given, but for `blocked`, which a reader may have left out.
    unreached: Vec<(NodeId, &'a [f64])>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    origins: &'a [Origin],
}

pub struct TraceWriter {
    /// Until it has been written.
    header: Option<Header>,
    steps: usize,
    /// By node.
    has_state: Vec<bool>,
}

impl TraceWriter {
    /// `planner` has taken no step.
    pub fn new(scene: &Scene, planner: &mut Planner) -> Self {
        planner.rewind();
        let neighborhood = planner.neighborhood();
        let samples = planner.states().len() / scene.start.len() - 2;
        let first_batch = planner.solution().batches.map(|_| samples as u32);
        // A trace that names no rule has the global one.
        let cost_radius = scene.has_local_radius().then_some(CostRadius::Local);
        let planner = PlannerConfig::of(&Options { cost_radius, ..scene.options.clone() }).to_string();
        let header = Header { planner, radius: neighborhood.radius(), k: neighborhood.k(), first_batch };
        Self { header: Some(header), steps: 0, has_state: vec![true; 2] }
    }

    /// The line for an event of the step that `planner` has just taken, with no line end. A `summary` line comes before `end`.
    pub fn line(&mut self, planner: &Planner, event: Event) -> serde_json::Result<String> {
        self.steps += usize::from(event.begins_step());
        let state = match event {
            Event::Expand { node, .. }
            | Event::Join { node, .. }
            | Event::Blocked { node, .. }
            | Event::Draw { node }
            | Event::Waypoint { node }
            | Event::Insert { node, .. } => {
                self.has_state.resize(self.has_state.len().max(node as usize + 1), false);
                self.has_state[node as usize] |= !matches!(event, Event::Blocked { .. });
                planner.state(node)
            }
            _ => None,
        };
        let summary = match event {
            Event::End { .. } => serde_json::to_string(&self.summary(planner))? + "\n",
            _ => String::new(),
        };
        let line = serde_json::to_string(&Line {
            step: self.steps.max(1),
            event,
            state,
            checks: event.begins_step().then(|| planner.checks()),
            run: self.header.take(),
        })?;
        Ok(summary + &line)
    }

    fn summary<'a>(&mut self, planner: &'a Planner) -> Summary<'a> {
        let nodes = (0..).map_while(|node| Some((node, planner.state(node)?)));
        let unreached = nodes.filter(|&(node, _)| self.has_state.get(node as usize) != Some(&true)).collect();
        let crate::planner::Solution { samples, checks, state_checks, radius, k, range, batches, .. } =
            planner.solution();
        let totals = Totals { samples, checks, state_checks, radius, k, range, batches };
        Summary {
            step: self.steps.max(1),
            event: "summary",
            run: self.header.take(),
            totals,
            unreached,
            origins: planner.origins(),
        }
    }
}
