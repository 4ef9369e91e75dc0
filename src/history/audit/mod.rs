//! Finds the mistakes in a run that was made elsewhere.

mod algorithm;
mod expand;
mod finding;
mod geometry;
mod insert;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub(super) use finding::apart;
pub use finding::{Finding, Rule};

use super::replay::{Resolved, Run};
use crate::error::{Error, Result};
use crate::options::{Algorithm, CostRadius};
use crate::platform::threads::CancelToken;
use crate::scene::{RunText, Scene};
use crate::words::counted;

/// A rule that is broken more often than this is taken for one mistake in the program, and reported once.
const MAX_SEPARATE_FINDINGS: usize = 5;

#[derive(Clone, Debug, Default)]
pub struct Audit {
    /// By step.
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
    /// One sentence on what was checked.
    pub scope: String,
}

impl Audit {
    /// `planner` is the one that the run claims to be. BFMT* and FMT* are followed step by step, with the scene's options.
    pub fn of(scene: &Scene, file: &RunText, planner: Option<Algorithm>, cancel: &CancelToken) -> Result<Self> {
        let mut scene = scene.clone();
        scene.options.planner = planner;
        let run = Run::read(file, &scene)?;
        let stated_rule = run.planner.as_ref().and_then(|config| config.options().cost_radius);
        scene.options.cost_radius.get_or_insert(stated_rule.unwrap_or(CostRadius::Global));
        if run.records.is_empty() && !run.has_end {
            return Err(Error::new("there are no events in it").in_file(file.label()));
        }
        let resolved = Resolved::of(&run, &scene).map_err(|error| error.in_file(file.label()))?;
        let mut findings = resolved.findings.clone();
        findings.extend(geometry::check(&run, &resolved, &scene, cancel));
        let mut findings = first_for_each_node(findings);
        let mut notes = run.notes.clone();
        let mut scope = match run.is_graph() {
            true => "The graph's states and edges were checked".to_owned(),
            false => format!("The states, edges and costs of {} were checked", counted(run.step_numbers.len(), "step")),
        };
        if let Some(spec) = planner.map(Algorithm::spec).filter(|spec| spec.has_wavefronts) {
            match algorithm::compare(&run, &resolved, &scene, cancel) {
                Ok(outcome) => {
                    scope += &format!(", and held against {}", spec.title);
                    notes.extend(outcome.note.filter(|_| findings.is_empty()));
                    add_first_difference(&mut findings, outcome.difference);
                }
                Err(why) => notes.push(format!("The run is not held against {}: {why}.", spec.title)),
            }
        }
        let findings = without_repeats(findings).into_iter().map(|finding| finding.worded_for(&run)).collect();
        Ok(Self { findings, notes, scope: scope + "." })
    }
}

/// In order. One event that breaks several rules is one mistake, named by the rule that comes first.
fn first_for_each_node(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_key(|finding| (finding.step, finding.line, finding.nodes[0], finding.rule));
    findings.dedup_by_key(|finding| (finding.step, finding.line, finding.nodes[0]));
    findings
}

/// Whichever comes first, a broken rule or a difference from the algorithm, explains what follows, collisions apart.
fn add_first_difference(findings: &mut Vec<Finding>, difference: Option<Finding>) {
    let Some(difference) = difference else { return };
    // A choice comes before the edge and the cost that it leads to.
    let is_choice = matches!(difference.rule, Rule::WrongZ | Rule::WrongParent | Rule::WentOn);
    if findings.first().is_none_or(|first| difference.step < first.step || (difference.step == first.step && is_choice))
    {
        findings.retain(|finding| finding.rule.is_collision() && finding.line != difference.line);
        findings.insert(0, difference);
    }
}

fn without_repeats(findings: Vec<Finding>) -> Vec<Finding> {
    let mut by_rule: BTreeMap<Rule, Vec<(usize, Finding)>> = BTreeMap::new();
    for (index, finding) in findings.into_iter().enumerate() {
        by_rule.entry(finding.rule).or_default().push((index, finding));
    }
    for (&rule, findings) in &mut by_rule {
        let most = if matches!(rule, Rule::StaleCost | Rule::WrongState) { 1 } else { MAX_SEPARATE_FINDINGS };
        if findings.len() > most {
            let more = counted(findings.len() - 1, "more time");
            findings.truncate(1);
            findings[0].1.message += &format!(" The same happens {more}.");
        }
    }
    let mut kept: Vec<(usize, Finding)> = by_rule.into_values().flatten().collect();
    kept.sort_by_key(|&(index, _)| index);
    kept.into_iter().map(|(_, finding)| finding).collect()
}
