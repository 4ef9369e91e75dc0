//! One moment of one run or race, in one file: the scene, the options, the step, the view and the breakpoints.
//!
//! Scene, options and seed fix a run, so the file holds none of the trees. Only a replay carries its events.

pub mod embedded;
mod race;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
pub use race::Race;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::history::{Breakpoints, Moment, Pace, StepNumber};
use crate::options::Options;
use crate::picture::{Camera, Layer, Layers, ThemeName, View, ViewKind};
use crate::planner::PlannerConfig;
use crate::platform::files;
use crate::scene::{Digest, EarlierTable, Key, Replay, RunText, Scene, SceneFiles, Source, refuse_other_versions};
use crate::space::NodeId;

pub const EXTENSION: &str = "bfmt";
const FORMAT_VERSION: i64 = 3;
const MAX_FILE_MIB: u64 = 1024;

#[derive(Clone, Debug, PartialEq)]
pub struct SavedRun {
    pub scene: Scene,
    /// `None` if this is a plain scene, which has no step to open at.
    pub moment: Option<Moment>,
    pub view: View,
    pub selected: Option<NodeId>,
    pub breakpoints: Breakpoints,
    /// The page options of the still that it came from, which only `export` understands.
    pub figure: toml::Table,
    /// The digest to write. One that is read goes to the scene, for the planner to check.
    pub digest: Option<Digest>,
    pub race: Option<Race>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RunFile {
    run_version: i64,
    step: StepNumber,
    line: Option<usize>,
    selected: Option<NodeId>,
    race: Option<Vec<PlannerConfig>>,
    pace: Option<Pace>,
    /// The race's focused pane, from 1.
    pane: Option<usize>,
    /// Differences from the default layers, so that a layer added later takes its own default.
    #[serde(default)]
    show: Vec<Layer>,
    #[serde(default)]
    hide: Vec<Layer>,
    #[serde(default)]
    theme: ThemeName,
    /// The axes that are shown, numbered from 1.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    axes: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    views: Vec<ViewKind>,
    /// The text of a scene file.
    scene: String,
    /// Whether the run is planned on the samples of `replay`, which is otherwise the run itself.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    rival_of_replay: bool,
    digest: Option<Digest>,
    #[serde(default)]
    camera: Camera,
    joint_camera: Option<Camera>,
    #[serde(default)]
    breakpoints: Breakpoints,
    #[serde(default, skip_serializing_if = "toml::Table::is_empty")]
    figure: toml::Table,
    /// In base 64, by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    files: BTreeMap<String, String>,
    replay: Option<RunText>,
    /// The scenes that a repaired run went through before `scene`.
    earlier: Option<EarlierTable>,
}

impl From<Scene> for SavedRun {
    fn from(scene: Scene) -> Self {
        Self {
            scene,
            moment: None,
            view: View::default(),
            selected: None,
            breakpoints: Breakpoints::default(),
            figure: toml::Table::new(),
            digest: None,
            race: None,
        }
    }
}

impl SavedRun {
    #[cfg(test)]
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_files(path, &Options::default())
    }

    /// Opens a saved run, a still that carries one, or anything that [`Scene::open`] does. Of `options`, it uses only the
    /// files of a MoveIt request. Of a race, it gives the focused pane.
    pub fn open_files(path: &Path, options: &Options) -> Result<Self> {
        Self::open_with_race(path, options).map(Self::into_focused_pane)
    }

    /// The race that this file holds. `None` also if it cannot be read.
    pub fn race_in(path: &Path) -> Option<Race> {
        let text = Self::text_in(path).ok()??;
        Self::parse(&Source::text(&path.display().to_string(), &text)).ok()?.race
    }

    /// As [`Self::open_files`], but a race stays whole.
    pub fn open_with_race(path: &Path, options: &Options) -> Result<Self> {
        match Self::text_in(path)? {
            Some(text) => Self::parse(&Source::text(&path.display().to_string(), &text)),
            None => Scene::open_files(path, options).map(Self::from),
        }
    }

    /// `None` if the file is a plain scene.
    fn text_in(path: &Path) -> Result<Option<String>> {
        let text = match files::extension(path).as_str() {
            EXTENSION => files::read_text(path, MAX_FILE_MIB)?,
            kind @ ("svg" | "png" | "pdf" | "tex" | "tikz") => {
                match embedded::unpack(&files::read_bytes(path, MAX_FILE_MIB)?) {
                    Some(text) => text.map_err(|error| error.in_file(path.display()))?,
                    // Any other PNG is a floor plan.
                    None if kind == "png" => return Ok(None),
                    None => {
                        return Err(Error::new(
                            "it carries no run; only a still that bfmt wrote without --no-run does",
                        )
                        .in_file(path.display()));
                    }
                }
            }
            _ => return Ok(None),
        };
        Ok(Some(text))
    }

    pub fn parse(source: &Source) -> Result<Self> {
        refuse_other_versions(source, "run_version", "saved run", FORMAT_VERSION)?;
        let file: RunFile = source.deserialize()?;
        let decode = |(name, text): (String, String)| match BASE64_STANDARD.decode(text) {
            Ok(bytes) => Ok((name, bytes.into())),
            Err(error) => Err(source.error(&[Key::Name("files")], format!("a file in it is damaged: {error}"))),
        };
        let scene_files = SceneFiles::packed(file.files.into_iter().map(decode).collect::<Result<Vec<_>>>()?);
        let mut scene =
            Scene::parse(Source::text(&format!("{}, in its scene", source.label()), &file.scene), scene_files)?;
        let is_version_1_run = file.run_version == 1 || scene.is_version_1_run();
        if file.run_version == 1 {
            scene.fix_sample_count();
        }
        if file.run_version < 3 {
            scene.default_to_global_radius();
        }
        scene.replay = file.replay.map(|text| Replay { file: Arc::new(text), is_rival: file.rival_of_replay });
        if let Some(earlier) = file.earlier {
            scene.read_earlier(earlier, source.label())?;
        }
        let focused = file.pane.unwrap_or(1).wrapping_sub(1);
        let race = file.race.map(|planners| Race { planners, pace: file.pace.unwrap_or_default(), focused });
        if let Some((key, rule)) = race.as_ref().and_then(|race| race.fault(&scene)) {
            return Err(source.error(&[Key::Name(key)], rule));
        }
        match &race {
            None => scene.mark_stored(is_version_1_run, file.digest),
            Some(_) if is_version_1_run => scene.mark_stored(true, None),
            Some(race) => scene.expect_digest_of(race.focused_scene(&scene), file.digest),
        }
        let joint_camera = file.joint_camera.unwrap_or_default();
        for (key, camera) in [("camera", file.camera), ("joint_camera", joint_camera)] {
            if let Some(rule) = camera.fault() {
                return Err(source.error(&[Key::Name(key)], rule));
            }
        }
        let axes = scene.robot.position_bounds(&scene).dimension();
        let fits = |corner: &[f64]| corner.len() == axes && corner.iter().all(|value| value.is_finite());
        if file.breakpoints.region.as_ref().is_some_and(|region| !fits(&region.min) || !fits(&region.max)) {
            let rule = format!("the region's `min` and `max` need {axes} finite numbers each");
            return Err(source.error(&[Key::Name("breakpoints"), Key::Name("region")], rule));
        }
        let mut view = View {
            camera: file.camera,
            theme: file.theme,
            layers: Layers::default().changed(&file.show, &file.hide),
            joint_camera,
            ..View::default()
        };
        view.choose_kinds(&scene, &file.views).map_err(|rule| source.error(&[Key::Name("views")], rule))?;
        view.choose_axes(&scene, &file.axes).map_err(|rule| source.error(&[Key::Name("axes")], rule))?;
        Ok(Self {
            scene,
            moment: Some(Moment { step: file.step, line: file.line.map(|line| line.saturating_sub(1)) }),
            view,
            selected: file.selected,
            breakpoints: file.breakpoints,
            figure: file.figure,
            digest: None,
            race,
        })
    }

    pub fn to_text(&self) -> Result<String> {
        let moment = self.moment.unwrap_or_default();
        let (show, hide) = self.view.layers.differences(Layers::default());
        let file = RunFile {
            run_version: FORMAT_VERSION,
            step: moment.step,
            line: moment.line.map(|line| line + 1),
            selected: self.selected,
            race: self.race.as_ref().map(|race| race.planners.clone()),
            pace: self.race.as_ref().map(|race| race.pace),
            pane: self.race.as_ref().map(|race| race.focused + 1),
            show,
            hide,
            scene: self.scene.to_standalone_toml()?,
            theme: self.view.theme,
            axes: self.view.numbered_axes(),
            figure: self.figure.clone(),
            digest: self.digest.filter(|_| self.scene.replay.is_none()),
            replay: self.scene.replay.as_ref().map(|replay| RunText::clone(&replay.file)),
            earlier: self.scene.earlier_table()?,
            rival_of_replay: self.scene.replay.as_ref().is_some_and(|replay| replay.is_rival),
            views: self.view.kinds.clone(),
            camera: self.view.camera,
            joint_camera: Some(self.view.joint_camera).filter(|camera| *camera != Camera::default()),
            breakpoints: self.breakpoints.clone(),
            files: self
                .scene
                .scene_files
                .contents()
                .map(|(name, bytes)| (name.clone(), BASE64_STANDARD.encode(bytes)))
                .collect(),
        };
        toml::to_string(&file).map_err(|error| self.scene.error(error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;
    use crate::planner::Planner;
    use crate::planner::testing::random_scene;
    use crate::space::Bounds;

    fn reopened(run: &SavedRun) -> SavedRun {
        SavedRun::parse(&Source::text("run", &run.to_text().unwrap())).unwrap()
    }

    #[test]
    fn a_saved_run_reopens_the_same() {
        for seed in 0..30 {
            let mut run = SavedRun::from(random_scene(seed));
            run.scene.name = "a '''name''' \"\"\" with \\ and\nlines".into();
            run.scene.options.seed = Some(u64::MAX - seed);
            run.moment = Some(Moment { step: seed as u32, line: Some(3) });
            run.view.camera.zoom = 1.0 / 3.0;
            run.view.layers = run.view.layers.changed(&[Layer::Cost], &[Layer::Samples]);
            run.selected = Some(5);
            run.breakpoints = Breakpoints {
                insert: true,
                region: Some(Bounds::unit(run.scene.dimension())),
                ..Breakpoints::default()
            };
            assert_eq!(reopened(&run), run);
        }
    }

    #[test]
    fn a_saved_run_carries_its_sample_file() {
        let folder = tempfile::tempdir().unwrap();
        let sample_file = folder.path().join("mine.csv");
        files::write(&sample_file, "8,1\n13,5.5\n").unwrap();
        let options =
            Options { sample_file: Some(sample_file), samples: Some(2), radius: Some(20.0), ..Options::default() };
        let run = SavedRun::from(Scene::open("islands").unwrap().with_options(&options).unwrap());
        assert!(!run.to_text().unwrap().contains(folder.path().to_str().unwrap()));
        drop(folder);
        assert_eq!(Planner::new(&reopened(&reopened(&run)).scene).unwrap().state(3), Some(&[13.0, 5.5][..]));
    }
}
