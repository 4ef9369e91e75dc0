//! Reads a trace: one object of JSON for each event.

use std::collections::{BTreeSet, HashSet};

use serde::Deserialize;
use serde::de::IntoDeserializer;

use super::Rounding;
use super::batch_event::BatchEvent;
use super::line::TraceLine;
use super::run::{Kind, MAX_RECORDS, Record, Run, tidy_state};
use crate::error::{Error, Result};
use crate::planner::{GOAL, Neighborhood, PlannerConfig, Reason};
use crate::scene::Scene;
use crate::space::{NodeId, Space};
use crate::words::{grouped, listed, printable, shortened};
use crate::world::CollisionChecker;

/// The file's node numbers are kept unless they leave out more than this many, beyond one for each that it mentions.
const MAX_GAPS: u64 = 100_000;
const MAX_UNKNOWN_NAMES: usize = 20;

/// The planner that the first line names, if the trace is our own.
pub fn stated_planner(text: &str) -> Option<PlannerConfig> {
    let line: TraceLine = serde_json::from_str(text.lines().next()?).ok()?;
    line.header()?.planner.parse().ok().filter(|config: &PlannerConfig| !config.is_replay())
}

pub fn read(text: &str, scene: &Scene) -> Result<Run> {
    if text.trim_start().starts_with('[') {
        return Err(Error::new("a trace has one JSON object on each line, with no list around them").at_line(1));
    }
    let mut reader = Reader { scene, run: Run::new(scene), file: Stated::default(), unknown: BTreeSet::new() };
    reader.run.planner = stated_planner(text);
    for (text, number) in text.split_inclusive('\n').zip(1..).filter(|(text, _)| !text.trim().is_empty()) {
        let taken = match serde_json::from_str(text) {
            Ok(line) if reader.is_batch_event(&line) => reader.take_batch_event(line, text, number),
            Ok(line) => reader.take(line, number),
            Err(error) if !error.is_data() && !text.ends_with('\n') => {
                reader.run.notes.push(format!("Line {} is half written, and is left out.", grouped(number)));
                Ok(())
            }
            Err(error) => reader.pass_over(text).ok_or_else(|| describe(&error)),
        };
        taken.map_err(|cause| Error::new(cause).at_line(number as usize))?;
    }
    reader.finish()
}

/// Without the place, since the parser takes each line for the first.
fn describe(error: &serde_json::Error) -> String {
    let text = error.to_string();
    let cause = printable(&shortened(text.split(" at line ").next().unwrap_or_default(), 200));
    if error.is_data() { cause } else { format!("not valid JSON: {cause}, at column {}", error.column()) }
}

/// What can be settled only once the whole file is read.
#[derive(Default)]
struct Stated {
    /// By record: the numbers of its node and its parent, and that of its step.
    nodes: Vec<[u64; 2]>,
    steps: Vec<Option<u64>>,
    /// Laid end to end, and the record that gives each.
    states: Vec<f64>,
    state_records: Vec<usize>,
    /// The size of the first batch, if the header gives it.
    first_batch: Option<u32>,
}

struct Reader<'a> {
    scene: &'a Scene,
    run: Run,
    file: Stated,
    /// The names of events and keys.
    unknown: BTreeSet<String>,
}

fn kind_of(event: &str, line: &TraceLine) -> Option<Kind> {
    Some(match event {
        "sample" => Kind::Sample,
        "expand" => Kind::Expand { radius: line.radius, checks: line.checks },
        "join" => Kind::Join,
        "insert" => Kind::Insert { rejected: line.rejected.unwrap_or(0) },
        "blocked" => Kind::Blocked,
        "stranded" => Kind::Stranded,
        "meet" => Kind::Meet,
        "link" => Kind::Link,
        "draw" => Kind::Draw,
        "rewire" => Kind::Rewire,
        "transfer" => Kind::Transfer,
        "improve" => Kind::Improve,
        _ => return None,
    })
}

impl Reader<'_> {
    fn note_unknown(&mut self, names: impl IntoIterator<Item = String>) {
        self.unknown.extend(names.into_iter().take(MAX_UNKNOWN_NAMES.saturating_sub(self.unknown.len())));
    }

    /// An unknown event may use our keys in any way.
    fn pass_over(&mut self, text: &str) -> Option<()> {
        let object: serde_json::Value = serde_json::from_str(text).ok()?;
        let event = object.get("event")?.as_str()?;
        (event != "end" && kind_of(event, &TraceLine::default()).is_none()).then(|| self.note_unknown([event.into()]))
    }

    fn take(&mut self, mut line: TraceLine, number: u32) -> std::result::Result<(), String> {
        let event = line.event.take().ok_or("there is no `event`")?;
        let kind = kind_of(&event, &line);
        if kind.is_none() && event != "end" && (event != "summary" || line.totals.is_none()) {
            self.note_unknown([event]);
            return Ok(());
        }
        if self.run.has_end {
            return Err("an event follows `end`; a trace holds one run".into());
        }
        self.note_unknown(std::mem::take(&mut line.unknown_keys));
        self.take_header(&line, number);
        if event == "end" {
            self.take_end(&line);
            return Ok(());
        }
        let Some(kind) = kind else { return self.take_summary(line, number) };
        if line.radius.is_some_and(|radius| radius < 0.0) {
            return Err("`radius` is negative".into());
        }
        let missing = |key: &str| format!("`{event}` needs `{key}`");
        let node = if kind == Kind::Improve { GOAL.into() } else { line.node.ok_or_else(|| missing("node"))? };
        let parent = line.parent.and_then(|parent| u64::try_from(parent).ok());
        let mut record = Record { tree: line.tree, cost: line.cost, line: number, ..Record::new(kind, 0, 0) };
        let nodes = match (kind, line.other) {
            // Many planners announce their roots.
            (Kind::Join, _) if node <= GOAL.into() && parent.is_none_or(|parent| parent == node) => return Ok(()),
            (Kind::Join | Kind::Insert { .. } | Kind::Blocked | Kind::Rewire | Kind::Transfer, _) => {
                [node, parent.ok_or_else(|| missing("parent") + ", a node's number")?]
            }
            (Kind::Link, other) => [node, other.ok_or_else(|| missing("other"))?],
            (Kind::Meet, Some(other)) if other != node => {
                record.tree = None;
                self.push(Record { kind: Kind::Join, cost: None, ..record }, [other, node], line.step, None)?;
                line.state = None;
                [other, other]
            }
            (Kind::Sample, _) if line.state.is_none() => return Err(missing("state")),
            _ => [node, node],
        };
        self.run.has_all_samples |= kind == Kind::Sample;
        self.push(record, nodes, line.step, line.state)
    }

    fn take_header(&mut self, line: &TraceLine, number: u32) {
        if let Some(header) = line.header().filter(|_| number == 1 && self.run.planner.is_some()) {
            let radius = header.radius.filter(|&radius| radius >= 0.0).map(Neighborhood::Radius);
            self.run.neighborhood = header.k.filter(|&k| k > 0).map(Neighborhood::Nearest).or(radius);
            self.file.first_batch = header.first_batch;
        }
    }

    fn is_batch_event(&self, line: &TraceLine) -> bool {
        let has_its_name = line.event.as_deref().is_some_and(|event| BatchEvent::NAMES.contains(&event));
        has_its_name && self.run.planner.is_some() && !self.run.has_end
    }

    fn take_batch_event(&mut self, line: TraceLine, text: &str, number: u32) -> std::result::Result<(), String> {
        self.take_header(&line, number);
        let event: BatchEvent = serde_json::from_str(text).map_err(|error| describe(&error))?;
        let node = match event {
            BatchEvent::Batch { first, drawn, .. } => (u64::from(first) + u64::from(drawn)).saturating_sub(1),
            _ => line.node.unwrap_or(0),
        };
        let parent = line.parent.and_then(|parent| u64::try_from(parent).ok()).unwrap_or(node);
        let kind = Kind::OfBatches(event, line.checks);
        let record = Record { tree: line.tree, cost: line.cost, line: number, ..Record::new(kind, 0, 0) };
        self.push(record, [node, parent], line.step, line.state)
    }

    fn take_end(&mut self, line: &TraceLine) {
        let reason =
            |word: &str| Reason::deserialize(word.into_deserializer()).map_err(|_: serde::de::value::Error| ());
        self.run.has_end = true;
        self.run.reason = line.reason.as_ref().and_then(|word| reason(word).ok());
    }

    fn take_summary(&mut self, line: TraceLine, number: u32) -> std::result::Result<(), String> {
        self.run.totals = line.totals;
        self.run.origins = line.origins.unwrap_or_default();
        self.run.has_all_samples |= line.unreached.is_some() && self.has_batch();
        for (node, state) in line.unreached.unwrap_or_default() {
            self.push(Record { line: number, ..Record::new(Kind::Sample, 0, 0) }, [node, node], None, Some(state))?;
        }
        Ok(())
    }

    fn has_batch(&self) -> bool {
        self.run.planner.as_ref().map_or(&self.scene.options, PlannerConfig::options).algorithm().spec().has_batch
    }

    fn push(
        &mut self,
        record: Record,
        nodes: [u64; 2],
        step: Option<u64>,
        state: Option<Vec<f64>>,
    ) -> std::result::Result<(), String> {
        if self.run.records.len() >= MAX_RECORDS {
            return Err(format!("the trace is over the limit of {} events", grouped(MAX_RECORDS)));
        }
        if let Some(mut state) = state {
            tidy_state(self.scene, &mut state).map_err(|rule| format!("`state` {rule}"))?;
            self.file.states.extend(state);
            self.file.state_records.push(self.run.records.len());
        }
        self.file.nodes.push(nodes);
        self.file.steps.push(step);
        self.run.records.push(record);
        Ok(())
    }

    fn finish(mut self) -> Result<Run> {
        if !self.unknown.is_empty() {
            let names = listed(self.unknown.iter().map(String::as_str));
            self.run.notes.push(format!("Unknown events and keys are passed over: {names}."));
        }
        self.number_nodes();
        self.number_steps();
        let inserts = self.run.records.iter().filter(|record| matches!(record.kind, Kind::Insert { .. }));
        let inserted: HashSet<NodeId> = inserts.map(|record| record.node).collect();
        self.take_sample_file(&inserted);
        self.take_states();
        let mut run = self.run;
        let is_drawn = |node: &NodeId| run.has_state(*node) && !inserted.contains(node);
        run.batch_len = (0..run.node_count()).rfind(is_drawn).unwrap_or(GOAL).max(GOAL) + 1;
        if let Some(samples) = self.file.first_batch {
            run.batch_len = run.batch_len.min(samples.saturating_add(2));
        }
        let mut radii = run.records.iter().filter_map(|record| match record.kind {
            Kind::Expand { radius, .. } => radius.filter(|&radius| radius > 0.0),
            _ => None,
        });
        run.radius = radii.next().filter(|&first| radii.all(|radius| radius == first));
        let joins_nothing =
            |record: &&Record| matches!(record.kind, Kind::Join | Kind::Insert { .. }) && !run.has_state(record.node);
        if let Some(record) = run.records.iter().find(joins_nothing) {
            let cause = format!("{} has no state; give it `state`, or give --sample-file", run.name(record.node));
            return Err(Error::new(cause).at_line(record.line as usize));
        }
        Ok(run)
    }

    /// Memory goes with the highest number, so numbers that are far apart are replaced by their ranks.
    fn number_nodes(&mut self) {
        let stated = self.file.nodes.as_flattened();
        let rows = self.scene.sample_rows.as_ref().map_or(0, |rows| rows.len() / self.scene.start.len());
        let limit = (self.file.nodes.len() + rows) as u64 + MAX_GAPS;
        if stated.iter().any(|&number| number > limit) {
            let mut numbers: Vec<u64> = stated.iter().copied().chain(0..rows as u64 + 2).collect();
            numbers.sort_unstable();
            numbers.dedup();
            self.run.numbers = numbers;
            self.run
                .notes
                .push("Its node numbers are far apart, so pictures number the nodes afresh, in order.".into());
        }
        let numbers = &self.run.numbers;
        let mut highest = GOAL;
        for (record, stated) in self.run.records.iter_mut().zip(&self.file.nodes) {
            let rank = |number: u64| numbers.binary_search(&number).map_or(number as NodeId, |rank| rank as NodeId);
            [record.node, record.parent] = stated.map(rank);
            highest = highest.max(record.node).max(record.parent);
        }
        self.run.reserve(highest);
    }

    fn number_steps(&mut self) {
        let run = &mut self.run;
        run.has_expands = run.records.iter().any(|record| matches!(record.kind, Kind::Expand { .. }));
        // Whether the step has had the event that begins one.
        let mut has_begun = false;
        for (record, &stated) in run.records.iter_mut().zip(&self.file.steps) {
            let last = run.step_numbers.last().copied();
            let (begins, is_edge) = match record.kind {
                Kind::Expand { .. } => (true, true),
                Kind::OfBatches(event, _) => (event.begins_step(), event.begins_step()),
                Kind::Join => (!run.has_expands && stated.is_none(), true),
                Kind::Insert { .. } => (!run.has_expands && stated.is_none(), !run.has_expands),
                Kind::Sample | Kind::Meet | Kind::Improve => (false, false),
                _ => (false, true),
            };
            let is_first = last.is_none() && record.kind != Kind::Sample;
            if is_first || (begins && has_begun) || (is_edge && stated.is_some() && stated != last) {
                run.step_numbers.push(stated.unwrap_or(last.unwrap_or(0).saturating_add(1)));
                has_begun = false;
            }
            has_begun |= begins;
            record.step = run.step_numbers.len() as u32;
        }
    }

    /// The batch is as many free rows as `plan` would take, or more if the trace joins more.
    fn take_sample_file(&mut self, inserted: &HashSet<NodeId>) {
        let Some(rows) = self.scene.sample_rows.as_ref().filter(|_| self.has_batch()) else { return };
        let run = &mut self.run;
        let joined = run.records.iter().filter(|record| record.kind == Kind::Join && !inserted.contains(&record.node));
        let most_joined = joined.map(|record| record.node as usize).max().unwrap_or(0).saturating_sub(1);
        let stated = run.totals.as_ref().map(|totals| totals.samples);
        let usual = self.scene.options.samples.or(stated).unwrap_or(self.scene.options.sample_count());
        // A later batch passes over the rows that are outside the informed set.
        let (usual, most_joined) = self.file.first_batch.map_or((usual, most_joined), |first| (first as usize, 0));
        let first_inserted = inserted.iter().min().map_or(NodeId::MAX, |&node| node);
        let end =
            if most_joined > usual { first_inserted } else { first_inserted.min((usual as NodeId).saturating_add(2)) };
        let checker = self.scene.checker();
        let free = rows.chunks_exact(self.scene.start.len()).enumerate().filter(|(_, row)| checker.state_is_free(row));
        for (node, (index, row)) in (2..end).zip(free) {
            run.set_state(node, row);
            run.rows_used = Some(index + 1);
            run.has_all_samples = true;
        }
    }

    /// A node keeps the first state that it is given.
    fn take_states(&mut self) {
        let run = &mut self.run;
        let stated = || self.file.state_records.iter().zip(self.file.states.chunks_exact(self.scene.start.len()));
        let of_samples = stated().filter(|&(&index, _)| !Run::is_root(run.records[index].node));
        let costs = run.records.iter().filter_map(|record| record.cost);
        run.rounding = Rounding::of(of_samples.flat_map(|(_, state)| state).copied(), costs);
        let space = self.scene.space().without_cost_field();
        for (&index, state) in stated() {
            let node = run.records[index].node;
            if !run.has_state(node) {
                run.set_state(node, state);
            } else if run.state(node) != state {
                run.records[index].moves_node = !run.is_same_state(&space, run.state(node), state);
            }
        }
    }
}
