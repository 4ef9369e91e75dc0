//! The figure file: a few lines of TOML that can live beside a paper's source.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::figure::MAX_PANELS;
use super::{ClipOptions, Figure, FigureOptions, PageOptions, Panel, RacePane, ViewOptions};
use crate::error::{Error, Result};
use crate::history::{Moment, replay};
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
    /// For the panels that have none of their own.
    race: Vec<PlannerConfig>,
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
    /// Makes it a panel for each of these planners.
    #[serde(default)]
    pub race: Vec<PlannerConfig>,
    /// A pane of a race, which overrides even the flags.
    #[serde(skip)]
    pub config: Option<PlannerConfig>,
    /// Which of the file's tables it comes from.
    #[serde(skip)]
    pub index: usize,
}

impl PanelTable {
    fn add_to_caption(&mut self, addition: String) {
        self.caption = if self.caption.is_empty() { addition } else { format!("{}, {addition}", self.caption) };
    }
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
            panel.add_to_caption(addition);
            Ok(panel)
        };
        let pairs = self.panels.iter().flat_map(|panel| values.iter().map(move |value| (panel, value)));
        self.panels = pairs.take(MAX_PANELS + 1).map(variant).collect::<Result<_>>()?;
        Ok(())
    }

    /// Makes each panel that has a race into its panes. The race is `flag`, the panel's, the file's or its saved run's.
    pub fn split_races(&mut self, flag: &[PlannerConfig]) -> Result<()> {
        let mut panes = Vec::new();
        for panel in self.panels.iter().take(MAX_PANELS + 1) {
            let written = [&panel.race, &self.race].into_iter().find(|race| !race.is_empty());
            let race = match written {
                _ if !flag.is_empty() => flag.to_vec(),
                Some(race) if panel.replay.is_some() => PlannerConfig::with_replay(race, true).map_err(Error::new)?,
                Some(race) => race.clone(),
                None => SavedRun::race_in(&panel.scene).map(|race| race.planners).unwrap_or_default(),
            };
            panes.extend(race.is_empty().then(|| panel.clone()));
            for config in race.into_iter().take(MAX_PANELS + 1) {
                let mut pane = PanelTable { race: Vec::new(), ..panel.clone() };
                pane.add_to_caption(config.title());
                panes.push(PanelTable { config: Some(config), ..pane });
            }
        }
        self.panels = panes;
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
        for (index, panel) in description.panels.iter_mut().enumerate() {
            panel.index = index;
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
        for table in self.panels.iter().take(MAX_PANELS + 1) {
            let panel = self.panel(table, &flags.view, run_flags, &mut page);
            panels.push(panel.map_err(|error| self.locate_error(table.index, error))?);
        }
        if panels.iter().any(|panel| panel.pane.is_some()) {
            page.scoreboard.get_or_insert(true);
        }
        Ok(Figure { panels, page, clip: flags.clip.over(&self.clip) })
    }

    /// Fills the gaps of `page` from a saved run that stands for the whole figure.
    fn panel(
        &self,
        table: &PanelTable,
        flags: &ViewOptions,
        run_flags: &Options,
        page: &mut PageOptions,
    ) -> Result<Panel> {
        let mut run = self.open(table, run_flags)?;
        let saved_race = run.race.take();
        if let Some(race) = &saved_race {
            page.pace.get_or_insert(race.pace);
            if table.config.as_ref() != Some(&race.planners[race.focused]) {
                run.selected = None;
                run.moment = run.moment.map(|moment| Moment { line: None, ..moment });
            }
        }
        let pane = table.config.clone().map(|config| RacePane { config, shared: run.scene.clone() });
        if let Some(RacePane { config, shared }) = &pane {
            if config.is_replay() && shared.replay.is_none() {
                return Err(Error::new("the race names `replay`, so it needs --replay RUN, or a panel's `replay`"));
            }
            run.scene = config.scene(shared);
        }
        // A still that is drawn again keeps its page.
        let embedded: FigureOptions =
            std::mem::take(&mut run.figure).try_into().map_err(|error| run.scene.error(error))?;
        if self.panels.len() == saved_race.map_or(1, |race| race.planners.len()) {
            *page = page.over(&embedded.page);
        }
        let view = flags.over(&table.view).over(&self.view).over(&embedded.view);
        // Up to version 2, a camera that was only turned showed the bounds too.
        if self.figure_version.is_some_and(|version| version <= 2) && view.yaw.or(view.pitch).is_some() {
            run.view.camera.is_fitted = false;
        }
        let mut panel = Panel::new(run, &view, table.caption.clone())?;
        panel.pane = pane;
        Ok(panel)
    }

    /// The panel's run, with every option but those of its pane in a race.
    fn open(&self, table: &PanelTable, run_flags: &Options) -> Result<SavedRun> {
        let open = if table.config.is_some() { SavedRun::open_with_race } else { SavedRun::open_files };
        let mut run = open(&table.scene, &run_flags.over(&table.planner).over(&self.planner))?;
        run.scene = run.scene.with_options(&self.planner)?.with_options(&table.planner)?.with_options(run_flags)?;
        if self.figure_version == Some(1) {
            run.scene.default_to_system_maths();
        }
        if matches!(self.figure_version, Some(..3)) {
            run.scene.default_to_global_radius();
        }
        if let Some(file) = &table.replay {
            replay::attach(&mut run.scene, file, run_flags)?;
        }
        Ok(run)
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
