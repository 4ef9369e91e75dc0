//! The figure file: a few lines of TOML that can live beside a paper's source.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::figure::MAX_PANELS;
use super::{ClipOptions, Figure, FigureOptions, PageOptions, Panel, ViewOptions};
use crate::error::{Error, Result};
use crate::history::replay;
use crate::options::Options;
use crate::planner::PlannerConfig;
use crate::platform::files;
use crate::saved_run::SavedRun;
use crate::scene::{Key, Source, builtin, refuse_other_versions};

const FORMAT_VERSION: i64 = 3;
const MAX_FILE_MIB: u64 = 64;

/// Options nearer the panel win: flags, then the panel's tables, then the file's, then the scene's own.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Description {
    figure_version: Option<i64>,
    page: PageOptions,
    clip: ClipOptions,
    view: ViewOptions,
    planner: Options,
    pub panels: Vec<PanelTable>,
    #[serde(skip)]
    source: Source,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with a `scene`")]
pub struct PanelTable {
    pub scene: PathBuf,
    #[serde(default)]
    pub caption: String,
    /// A trace or a graph, to draw in place of planning.
    pub replay: Option<PathBuf>,
    #[serde(default)]
    pub view: ViewOptions,
    #[serde(default)]
    pub planner: Options,
    /// A pane of a race, which overrides even the flags.
    #[serde(skip)]
    pub config: Option<PlannerConfig>,
}

impl Description {
    pub fn of(panels: Vec<PanelTable>) -> Self {
        Self { panels, ..Self::default() }
    }

    /// Makes each panel into one for each of `values`, if there are any. `apply` returns what to add to the caption.
    pub fn multiply<T>(&mut self, values: &[T], apply: impl Fn(&mut PanelTable, &T) -> Result<String>) -> Result<()> {
        if values.is_empty() {
            return Ok(());
        }
        let variant = |(panel, value): (&PanelTable, &T)| {
            let mut panel = panel.clone();
            let addition = apply(&mut panel, value)?;
            panel.caption = if panel.caption.is_empty() { addition } else { format!("{}, {addition}", panel.caption) };
            Ok(panel)
        };
        let pairs = self.panels.iter().flat_map(|panel| values.iter().map(move |value| (panel, value)));
        self.panels = pairs.take(MAX_PANELS + 1).map(variant).collect::<Result<_>>()?;
        Ok(())
    }

    /// `None` if the file is something other than a figure file.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        if files::extension(path) != "toml" {
            return Ok(None);
        }
        let source = Source::file(path, files::read_text(path, MAX_FILE_MIB)?);
        if !source.deserialize::<toml::Table>()?.keys().any(|key| key == "panels" || key == "figure_version") {
            return Ok(None);
        }
        refuse_other_versions(&source, "figure_version", "figure", FORMAT_VERSION)?;
        let mut description: Self = source.deserialize()?;
        for panel in &mut description.panels {
            let is_builtin = panel.scene.to_str().is_some_and(|name| builtin::find(name).is_some())
                && !files::is_file(&source.resolve(&panel.scene));
            panel.replay = panel.replay.as_ref().map(|file| source.resolve(file));
            if !is_builtin {
                panel.scene = source.resolve(&panel.scene);
            }
        }
        for options in description.panels.iter_mut().map(|panel| &mut panel.planner).chain([&mut description.planner]) {
            options.resolve_files(|file| source.resolve(file));
        }
        Ok(Some(Self { source, ..description }))
    }

    pub fn figure(&self, flags: &FigureOptions, run_flags: &Options) -> Result<Figure> {
        let mut page = flags.page.over(&self.page);
        let mut panels = Vec::new();
        for (index, table) in self.panels.iter().enumerate().take(MAX_PANELS + 1) {
            let mut panel = || {
                let mut run = SavedRun::open_files(&table.scene, &run_flags.over(&table.planner).over(&self.planner))?;
                run.scene =
                    run.scene.with_options(&self.planner)?.with_options(&table.planner)?.with_options(run_flags)?;
                if self.figure_version == Some(1) {
                    run.scene.default_to_system_maths();
                }
                if matches!(self.figure_version, Some(..3)) {
                    run.scene.default_to_global_radius();
                }
                if let Some(file) = &table.replay {
                    replay::attach(&mut run.scene, file, run_flags)?;
                }
                if let Some(config) = &table.config {
                    PlannerConfig::with_replay(std::slice::from_ref(config), run.scene.replay.is_some())
                        .map_err(Error::new)?;
                    run.scene = config.scene(&run.scene);
                }
                // A still that is drawn again keeps its page.
                let embedded: FigureOptions =
                    std::mem::take(&mut run.figure).try_into().map_err(|error| run.scene.error(error))?;
                if self.panels.len() == 1 {
                    page = page.over(&embedded.page);
                }
                Panel::new(
                    run,
                    &flags.view.over(&table.view).over(&self.view).over(&embedded.view),
                    table.caption.clone(),
                )
            };
            panels.push(panel().map_err(|error| self.locate_error(index, error))?);
        }
        Ok(Figure { panels, page, clip: flags.clip.over(&self.clip) })
    }

    fn locate_error(&self, panel: usize, error: Error) -> Error {
        match self.source.path() {
            Some(_) => {
                self.source.error(&[Key::Name("panels"), Key::Index(panel)], format!("panel {}: {error}", panel + 1))
            }
            None => error,
        }
    }
}
