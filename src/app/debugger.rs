//! What the researcher is looking into: the open tab, the chosen node and the analyses.

use bevy::prelude::*;

use super::memo::{Analysis, Memo};
use super::planner::Planner;
use crate::history::analysis::{Comparison, Connection, Diagnosis, Laziness, Series, SharedNode, Spread};
use crate::history::{Attempt, Outcome};
use crate::picture::{Highlights, Layer, Layers, Tab};
use crate::planner::Optimum;
use crate::scene::Termination;
use crate::space::NodeId;

/// A column of the meetings table, and whether it runs from high to low.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sorting {
    pub column: usize,
    pub is_descending: bool,
}

#[derive(Resource, Default)]
pub struct Debugger {
    pub tab: Option<Tab>,
    pub selected: Option<NodeId>,
    pub hovered: Option<NodeId>,
    /// The next drag in the workspace draws the breakpoint region.
    pub is_drawing_region: bool,
    pub wants_node_field: bool,
    pub sorting: Option<Sorting>,
    pub shared_nodes: Memo<Sorting, Vec<SharedNode>>,
    /// For the selected and the hovered node.
    attempts: [Memo<NodeId, Vec<Attempt>>; 2],
    pub laziness: Analysis<Laziness>,
    /// Or why it is not known.
    pub optimum: Analysis<Result<Optimum, String>>,
    pub diagnosis: Analysis<Diagnosis>,
    pub comparison: Analysis<Option<Comparison>>,
    pub series: Analysis<Series>,
    /// The plots tab shows this in place of the series.
    pub shows_spread: bool,
    pub spread: Analysis<Spread>,
}

impl Debugger {
    /// Starts the analyses that are on show, and drops those of an earlier run.
    pub fn update(&mut self, planner: &Planner, layers: Layers) {
        let history = planner.history();
        let has_failed = history.and_then(|history| history.solution.as_ref()).is_some_and(|solution| !solution.solved);
        let marches = history.is_some_and(|history| history.algorithm.marches());
        let for_optimum = planner.history_of(0).filter(|_| layers.has(Layer::Optimum));
        self.optimum.update(for_optimum, true, |history, worker| Optimum::of(&history.scene, &worker.cancel));
        self.laziness.update(history, layers.has(Layer::Laziness) && marches, |history, worker| {
            Laziness::of(history, &worker.cancel)
        });
        self.comparison.update(history, self.tab == Some(Tab::Meetings), |history, worker| {
            Comparison::of(history, &worker.cancel)
        });
        self.series.update(history, self.tab == Some(Tab::Plots), |history, _| Series::of(history));
        self.spread.update(history, self.tab == Some(Tab::Plots) && self.shows_spread, |history, worker| {
            Spread::of(history, &worker.cancel, |so_far| worker.publish(so_far.clone()))
        });
        self.diagnosis.update(history, self.tab == Some(Tab::Why) && has_failed && marches, |history, worker| {
            Diagnosis::of(history, &worker.cancel, |so_far| worker.publish(so_far.clone()))
        });
    }

    pub fn is_busy(&self) -> bool {
        self.laziness.is_busy()
            || self.optimum.is_busy()
            || self.comparison.is_busy()
            || self.series.is_busy()
            || self.spread.is_busy()
            || self.diagnosis.is_busy()
    }

    pub fn optimum(&self) -> Option<&Optimum> {
        self.optimum.answer()?.as_ref().ok()
    }

    /// Every attempt to reach `node`, and its roadmap edges, over the whole run.
    pub fn attempts_on(&mut self, planner: &Planner, node: NodeId) -> &[Attempt] {
        let Some(history) = planner.history() else { return &[] };
        let find = || {
            history
                .attempts
                .iter()
                .filter(|attempt| {
                    attempt.node == node || (attempt.parent == node && attempt.outcome == Outcome::Linked)
                })
                .copied()
                .collect()
        };
        self.attempts[usize::from(self.selected != Some(node))].get(history, &node, find)
    }

    /// Only the lane in focus has more than the optimum.
    pub fn highlights<'a>(&'a self, planner: &'a Planner, lane: usize) -> Highlights<'a> {
        if lane != planner.lane() {
            return Highlights { optimum: self.optimum(), ..Highlights::default() };
        }
        let has_ended = planner.snapshot().is_some_and(|snapshot| snapshot.ending().is_some());
        let is_best_path =
            planner.history().is_some_and(|history| history.scene.options.termination == Some(Termination::BestPath));
        let comparison =
            self.comparison.answer().and_then(Option::as_ref).filter(|both| both.first.nodes != both.best.nodes);
        let rival = comparison
            .filter(|_| has_ended && self.tab == Some(Tab::Meetings))
            .map(|both| if is_best_path { &both.first } else { &both.best });
        let gap = match self.diagnosis.answer().and_then(|diagnosis| diagnosis.gap) {
            Some(Connection::Found(gap)) if has_ended && self.tab == Some(Tab::Why) => Some(gap),
            _ => None,
        };
        Highlights {
            focus: planner.focus(),
            selected: self.selected,
            previews_path: self.tab == Some(Tab::Meetings),
            hovered: self.hovered.filter(|_| self.hovered != self.selected),
            laziness: self.laziness.answer(),
            optimum: self.optimum(),
            rival_path: rival.map(|solution| &solution.path[..]),
            gap,
            robot_along: None,
            region: planner.breakpoints.region.as_ref(),
        }
    }
}
