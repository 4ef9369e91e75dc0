//! The scenes that a repaired run went through before it came to its own, and their form in a saved run.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::validate::MAX_OBSTACLES;
use super::{Scene, Source};
use crate::error::Result;
use crate::options::{Algorithm, Options};
use crate::words::grouped;
use crate::world::Shape;

/// The most changes in one recorded run.
pub const MAX_CHANGES: usize = 2000;
/// The most obstacles in all of a run's earlier scenes together.
const MAX_EARLIER_OBSTACLES: usize = 2_000_000;

/// What may differ between the scenes of a repaired run.
#[derive(Debug, PartialEq)]
pub struct Frame {
    start: Vec<f64>,
    goal: Vec<f64>,
    obstacles: Vec<Shape>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `shapes` and `scenes`")]
pub struct EarlierTable {
    /// The text of a scene file, whose obstacles are all that any of `scenes` has.
    shapes: String,
    scenes: Vec<FrameTable>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FrameTable {
    start: Vec<f64>,
    goal: Vec<f64>,
    /// Ranges of those obstacles, each from its first up to but not including its second.
    obstacles: Vec<[usize; 2]>,
}

impl Scene {
    /// Whether its planner grows trees that a repair can take over.
    pub(crate) fn has_repairable_planner(&self) -> bool {
        matches!(self.options.algorithm(), Algorithm::Bfmt | Algorithm::Fmt)
            && !self.options.is_anytime()
            && self.replay.is_none()
    }

    /// Whether its recorded run goes through several scenes: earlier ones, or those that its motions make.
    pub(crate) fn has_changes(&self) -> bool {
        self.has_repairable_planner() && !(self.earlier.is_empty() && self.motions.obstacles.is_empty())
    }

    /// Whether the samples and the edge costs of a run on `other` hold in this scene too.
    pub(crate) fn has_graph_of(&self, other: &Self) -> bool {
        let deciding = |options: &Options| Options {
            seed: Some(options.seed.unwrap_or(0)),
            planner: Some(options.algorithm()),
            threads: None,
            time_limit: None,
            shortcut: None,
            repair: None,
            ..options.clone()
        };
        let has_same_cells = match (&self.map, &other.map) {
            (Some(own), Some(other)) if self.options.map_cost.is_none() => own.grid.is_placed_as(&other.grid),
            (own, other) => own.as_ref().map(|map| &map.grid) == other.as_ref().map(|map| &map.grid),
        };
        // An arm's bounds only frame the picture.
        (self.robot.is_arm() || self.bounds == other.bounds)
            && (&self.regions, &self.robot, &self.sample_rows) == (&other.regions, &other.robot, &other.sample_rows)
            && has_same_cells
            && deciding(&self.options) == deciding(&other.options)
    }

    /// This scene as a change of `before`'s run. `None` if a run cannot hold that change.
    pub(crate) fn as_change_of(&self, before: &Self) -> Option<Self> {
        let is_still = self.motions.obstacles.is_empty() && before.motions.obstacles.is_empty();
        let is_repairable = self.has_repairable_planner() && before.has_repairable_planner();
        if !is_still || !is_repairable || self.map != before.map || !self.has_graph_of(before) {
            return None;
        }
        let mut scene = Self { earlier: before.earlier.clone(), ..self.clone() };
        scene.scene_files.include(&before.scene_files);
        if (&self.start, &self.goal, &self.obstacles) != (&before.start, &before.goal, &before.obstacles) {
            let Self { start, goal, obstacles, .. } = before;
            scene.earlier.push(Arc::new(Frame {
                start: start.clone(),
                goal: goal.clone(),
                obstacles: obstacles.clone(),
            }));
        }
        let obstacles: usize = scene.earlier.iter().map(|frame| frame.obstacles.len()).sum();
        (scene.earlier.len() <= MAX_CHANGES && obstacles <= MAX_EARLIER_OBSTACLES).then_some(scene)
    }

    /// The scene after so many of its run's changes, with no past and no motions.
    pub(crate) fn frame(&self, changes: usize) -> Self {
        let mut scene = self.without_changes();
        scene.mark_stored(false, None);
        if scene.maths() != self.maths() {
            scene.options.maths = Some(self.maths());
        }
        if scene.has_local_radius() && !self.has_local_radius() {
            scene.default_to_global_radius();
        }
        if let Some(frame) = self.earlier.get(changes) {
            scene.start.clone_from(&frame.start);
            scene.goal.clone_from(&frame.goal);
            scene.obstacles.clone_from(&frame.obstacles);
            scene.source.obstacles = Default::default();
        }
        scene
    }

    /// The scene as it stands, for a run that is planned once.
    pub(crate) fn without_changes(&self) -> Self {
        Self { earlier: Vec::new(), motions: Default::default(), ..self.clone() }
    }

    /// `None` if it has no earlier scenes.
    pub(crate) fn earlier_table(&self) -> Result<Option<EarlierTable>> {
        if self.earlier.is_empty() {
            return Ok(None);
        }
        let mut pool = Self { obstacles: Vec::new(), ..self.frame(0) };
        let mut before: Vec<usize> = Vec::new();
        let mut scenes = Vec::new();
        for frame in &self.earlier {
            let mut indices = Vec::new();
            for (position, shape) in frame.obstacles.iter().enumerate() {
                // An edit changes an obstacle in its place, or takes one out, or puts one back.
                let nearby = [position, position + 1, position.saturating_sub(1)];
                let mut known = nearby.into_iter().filter_map(|position| before.get(position).copied());
                let index = known.find(|&index| pool.obstacles[index] == *shape).unwrap_or(pool.obstacles.len());
                if index == pool.obstacles.len() {
                    pool.obstacles.push(shape.clone());
                }
                indices.push(index);
            }
            let runs = indices.chunk_by(|first, second| first + 1 == *second);
            let obstacles = runs.map(|run| [run[0], run[0] + run.len()]).collect();
            scenes.push(FrameTable { start: frame.start.clone(), goal: frame.goal.clone(), obstacles });
            before = indices;
        }
        if pool.obstacles.len() > MAX_OBSTACLES {
            let limit = grouped(MAX_OBSTACLES);
            return Err(
                self.error(format!("the run's changes have over {limit} different obstacles, too many to save"))
            );
        }
        Ok(Some(EarlierTable { shapes: pool.to_standalone_toml()?, scenes }))
    }

    /// `label` names the file that holds the table.
    pub(crate) fn read_earlier(&mut self, table: EarlierTable, label: &str) -> Result<()> {
        let source = Source::text(&format!("{label}, in its earlier scenes"), &table.shapes);
        let pool = Self::parse(source, self.scene_files.clone())?;
        if pool.robot != self.robot || pool.dimension() != self.dimension() {
            return Err(pool.error("the robot or the dimension is not that of the run's own scene"));
        }
        if table.scenes.len() > MAX_CHANGES {
            return Err(pool.error(format!("there are more of them than the limit of {}", grouped(MAX_CHANGES))));
        }
        let mut total = 0;
        for (FrameTable { start, goal, obstacles: ranges }, number) in table.scenes.into_iter().zip(1..) {
            let fault = |cause: String| pool.error(format!("scene {number}: {cause}"));
            for (key, state) in [("start", &start), ("goal", &goal)] {
                let checked = self.robot.check_state(&mut state.clone(), self.dimension());
                checked.map_err(|rule| fault(format!("`{key}` {rule}")))?;
            }
            let mut obstacles = Vec::new();
            for [first, end] in ranges {
                let shapes = pool.obstacles.get(first..end);
                let shapes = shapes.ok_or_else(|| fault(format!("there are no obstacles from {first} up to {end}")))?;
                total += shapes.len();
                if total > MAX_EARLIER_OBSTACLES {
                    return Err(fault(format!("the scenes have over {} obstacles", grouped(MAX_EARLIER_OBSTACLES))));
                }
                obstacles.extend_from_slice(shapes);
            }
            self.earlier.push(Arc::new(Frame { start, goal, obstacles }));
        }
        Ok(())
    }
}
