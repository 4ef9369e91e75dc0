//! One sentence on what a step did.

use super::{Outcome, Snapshot};
use crate::planner::Neighborhood;
use crate::words::{counted, grouped, rounded};

impl Snapshot<'_> {
    pub(super) fn opening_sentence(&self) -> String {
        let near = match self.history.neighborhood {
            Neighborhood::Radius(radius) => format!("those within {}", rounded(radius)),
            Neighborhood::Nearest(k) => format!("its {} nearest", grouped(k)),
        };
        format!(
            "{} drawn from the free space; each can connect to {near}.",
            counted(self.history.batch_size() - 2, "sample")
        )
    }

    pub fn sentence(&self) -> String {
        if let Some(solution) = self.ending() {
            return solution.sentence();
        }
        let Some(step) = self.expand() else { return self.opening_sentence() };
        let count = |outcome| self.step_attempts().iter().filter(|attempt| attempt.outcome == outcome).count();
        let result = match (count(Outcome::Joined), count(Outcome::Blocked)) {
            (0, 0) if count(Outcome::Stranded) > 0 => "nothing joins".to_owned(),
            (0, 0) => "it has no unvisited neighbour".to_owned(),
            (joined, 0) => format!("{} joined", counted(joined, "sample")),
            (joined, blocked) => format!("{} joined, {} blocked", counted(joined, "sample"), counted(blocked, "edge")),
        };
        let mut sentence = format!("The {} tree expands node {}: {result}", step.tree, step.z);
        if let Some(meeting) = self.meeting().filter(|meeting| meeting.step == self.step) {
            sentence += &format!("; the trees meet at node {}, with cost {}", meeting.node, rounded(meeting.cost));
        }
        if let Some(new) = self.step_attempts().last().filter(|attempt| attempt.outcome == Outcome::Inserted) {
            sentence += &format!("; the {} wavefront is empty, so Insert adds node {}", new.tree, new.node);
        }
        sentence + "."
    }
}
