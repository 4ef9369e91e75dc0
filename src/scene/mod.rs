//! A planning problem, its validation, and a reader for each format.

pub mod alpha;
mod arm_table;
pub mod builtin;
mod earlier;
#[cfg(test)]
mod edit_tests;
pub mod generate;
pub mod map;
mod mesh;
mod motion;
mod moveit;
mod notes;
mod ompl_app;
mod open;
mod region;
mod replay;
mod robot;
pub mod scene_files;
mod source;
pub mod states;
mod stored;
#[cfg(test)]
mod testing;
mod toml_read;
mod toml_write;
mod urdf;
pub mod validate;
mod xml;

use std::path::Path;
use std::sync::Arc;

pub use earlier::{EarlierTable, MAX_CHANGES};
use map::Map;
pub use motion::Drive;
#[cfg(test)]
pub use motion::ObstacleMotion;
pub use moveit::YamlKind;
pub use region::Region;
pub use replay::{Replay, RunText};
pub use robot::{PlanarArm, Robot, RobotKind};
pub use scene_files::SceneFiles;
pub use source::{Key, Source};
pub use stored::Digest;
use stored::StoredRun;
pub use toml_read::refuse_other_versions;

use crate::error::{Error, Result};
use crate::options::{Options, Unknown};
use crate::platform::files;
use crate::space::Bounds;
use crate::world::Shape;

/// The newest scene format that this program reads.
const FORMAT_VERSION: i64 = 2;

/// Bounds, obstacles, a start, a goal and the options to plan with: all that fixes a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) start: Vec<f64>,
    pub(crate) goal: Vec<f64>,
    /// Whether the start, and the goal, are yet to be chosen. Only a map or a mesh can come without them.
    pub(crate) query_unset: [bool; 2],
    /// The workspace.
    pub(crate) bounds: Bounds,
    pub(crate) map: Option<Map>,
    pub(crate) obstacles: Vec<Shape>,
    pub(crate) motions: motion::Motions,
    /// The scenes that its run plans and repairs for first, oldest first.
    pub(crate) earlier: Vec<Arc<earlier::Frame>>,
    pub(crate) regions: Vec<Region>,
    pub(crate) robot: Robot,
    /// Its `start`, `goal`, `query`, `car` and `footprint` are always `None`: they have been moved to the fields above. So
    /// are the files of a MoveIt request, which have been read.
    pub(crate) options: Options,
    /// The states in `options.sample_file`, laid end to end.
    pub(crate) sample_rows: Option<Arc<[f64]>>,
    pub(crate) replay: Option<Replay>,
    pub(crate) scene_files: SceneFiles,
    pub(crate) source: Source,
    pub(crate) stored: StoredRun,
}

impl Scene {
    /// Reads the text of a scene file.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::parse(Source::text("scene", text), SceneFiles::default())
    }

    /// This scene with `options` laid over its own.
    pub fn with_options(&self, options: &Options) -> Result<Self> {
        let mut scene = self.clone();
        if let Some((key, rule)) = options.fault().or_else(|| scene.apply(options).err()) {
            return Err(self.error(format!("--{} {rule}", key.replace('_', "-"))));
        }
        if !scene.has_states_of(self) {
            scene.earlier.clear();
        }
        scene.scene_files.unpack();
        scene.read_sample_file(options)?;
        Ok(scene)
    }

    fn read_sample_file(&mut self, options: &Options) -> Result<()> {
        let Some(path) = &options.sample_file else { return Ok(()) };
        let text = self.scene_files.read_text(path, states::MAX_FILE_MIB)?;
        let rows = self.parse_states(&text).map_err(|error| error.in_file(path.display()))?;
        self.sample_rows = Some(rows.values.into());
        Ok(())
    }

    /// A scene with no obstacles and no options.
    pub(crate) fn bare(name: &str, bounds: Bounds, start: Vec<f64>, goal: Vec<f64>) -> Self {
        Self {
            name: name.into(),
            description: String::new(),
            start,
            goal,
            query_unset: [false; 2],
            bounds,
            map: None,
            obstacles: Vec::new(),
            motions: Default::default(),
            earlier: Vec::new(),
            regions: Vec::new(),
            robot: Robot::POINT,
            options: Options::default(),
            sample_rows: None,
            replay: None,
            scene_files: SceneFiles::default(),
            source: Source::text(name, ""),
            stored: StoredRun::default(),
        }
    }

    fn apply(&mut self, options: &Options) -> std::result::Result<(), (&'static str, String)> {
        let files = [("urdf", &options.urdf), ("srdf", &options.srdf), ("world", &options.world)];
        if let Some((key, _)) = files.iter().find(|(_, file)| file.is_some() && self.source.request_files.is_none()) {
            return Err((key, "is for a MoveIt request; a scene file names its arm's files under [arm]".into()));
        }
        self.choose_robot(options)?;
        let merged = options.over(&self.options);
        self.options = Options { urdf: None, srdf: None, world: None, car: None, footprint: None, ..merged };
        if let Some(rule) = self.turning_radius_fault() {
            return Err(("turning_radius", rule));
        }
        if let Some(fault) = self.robot.option_fault(&self.options) {
            return Err(fault);
        }
        if let Some(weights) = &self.options.axis_weights {
            validate::point(weights, self.robot.position_bounds(self).dimension())
                .map_err(|rule| ("axis_weights", rule))?;
        }
        if self.options.map_cost.is_some() && !self.has_graded_cells() {
            return Err(("map_cost", "is for a map with graded cells, and this scene has none".into()));
        }
        if self.options.first_samples.is_some() && self.map.is_none() {
            return Err(("first_samples", "is for a map, and this scene has none".into()));
        }
        if let Some(row) = self.options.query.take() {
            let query =
                self.map.as_ref().ok_or_else(|| "needs a Moving AI .scen".to_owned()).and_then(|map| map.query(row));
            self.take_query(&query.map_err(|rule| ("query", rule))?);
        }
        let replacements = [("start", self.options.start.take()), ("goal", self.options.goal.take())];
        for (node, (key, replacement)) in replacements.into_iter().enumerate() {
            let Some(state) = replacement else { continue };
            *self.root_mut(node) = state;
            self.query_unset[node] = false;
            self.source.chosen_poses[node] = None;
            self.open_missing_headings();
            let root = if node == 0 { &mut self.start } else { &mut self.goal };
            self.robot.check_state(root, self.bounds.dimension()).map_err(|rule| (key, rule))?;
        }
        self.choose_headings();
        Ok(())
    }

    /// The start for 0 and the goal for 1, as they are numbered among the nodes.
    pub(crate) fn root(&self, node: usize) -> &Vec<f64> {
        [&self.start, &self.goal][node]
    }

    pub(crate) fn root_mut(&mut self, node: usize) -> &mut Vec<f64> {
        if node == 0 { &mut self.start } else { &mut self.goal }
    }

    pub(crate) fn remove_obstacle(&mut self, index: usize) {
        self.obstacles.remove(index);
        self.motions.remove_obstacle(index);
        self.source.obstacles.forget(index);
    }

    /// Whether the two are the same but for their names, their roots and their options.
    pub(crate) fn has_workspace_of(&self, other: &Self) -> bool {
        (&self.bounds, &self.obstacles, &self.regions, &self.robot, &self.map)
            == (&other.bounds, &other.obstacles, &other.regions, &other.robot, &other.map)
            && self.motions == other.motions
    }

    pub(crate) fn unknown_is_free(&self) -> bool {
        self.options.unknown == Some(Unknown::Free)
    }

    /// An error if `output` is one of the files that the scene was made from.
    pub(crate) fn refuse_to_replace(&self, output: &Path) -> Result<()> {
        let Some(target) = files::canonical(output) else { return Ok(()) };
        let replayed = self.replay.as_ref().and_then(|replay| replay.file.path.as_deref());
        if self.files().chain(replayed).any(|input| files::canonical(input).as_ref() == Some(&target)) {
            return Err(
                Error::new("this is one of the inputs; choose another name for the output").in_file(output.display())
            );
        }
        Ok(())
    }

    /// The files on the disk that it was made from.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.source.path().into_iter().chain(self.scene_files.paths())
    }

    /// The scene's name, or its file's if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of axes of the workspace.
    pub fn dimension(&self) -> usize {
        self.bounds.dimension()
    }

    /// An error that names this scene's file.
    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).in_file(self.source.label())
    }
}
