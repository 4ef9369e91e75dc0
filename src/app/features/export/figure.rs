//! The runs on show as a figure.

use std::path::PathBuf;
use std::sync::Arc;

use crate::app::state::{ExportJob, ShownRun};
use crate::error::Result;
use crate::export::{Figure, FigureOptions, Format, PageOptions, Panel, Planned, RacePane, Size};
use crate::history::Pace;
use crate::picture::ThemeName;
use crate::planner::PlannerConfig;
use crate::platform::files;
use crate::saved_run::SavedRun;
use crate::scene::Scene;
use crate::words::file_stem;

/// The user's `choices`, with the window's moment, view, theme and race.
pub fn options(shown: &ShownRun<'_>, choices: &FigureOptions, format: Format) -> FigureOptions {
    let mut options = FigureOptions { view: shown.view_options(format), ..choices.clone() };
    options.page.theme = Some(shown.view.view.theme).filter(|&theme| theme != ThemeName::default());
    options.page.scoreboard = shown.planner.runs.is_racing().then_some(true);
    options.page.pace = Some(shown.planner.playback.pace()).filter(|&pace| pace != Pace::default());
    if matches!(format, Format::Gif | Format::Mp4) {
        options.page.transparent = None;
    }
    options
}

/// One panel for each pane. A run that the window has finished is not planned again.
pub fn build(shown: &ShownRun<'_>, options: FigureOptions) -> Result<Figure> {
    let runs = &shown.planner.runs;
    let base = shown.document.scene();
    let mut panels = Vec::new();
    for pane in 0..runs.count() {
        let config = runs.race().get(pane);
        let scene = config.map_or_else(|| Scene::clone(runs.scene()), |config| config.scene(base));
        let history =
            runs.history_of(pane).filter(|history| history.solution.is_some() && **history.run_scene() == scene);
        let mut panel =
            Panel::new(SavedRun::from(scene), &options.view, config.map(PlannerConfig::title).unwrap_or_default())?;
        panel.history = history.cloned().map(Planned);
        panel.pane = config.map(|config| RacePane { config: config.clone(), shared: Scene::clone(base) });
        panels.push(panel);
    }
    Ok(Figure { panels, page: options.page, clip: options.clip })
}

pub fn job(shown: &ShownRun<'_>, options: FigureOptions, path: PathBuf) -> ExportJob {
    let figure = build(shown, options);
    ExportJob { path, write: Arc::new(move |path, progress| figure.clone()?.export(path, progress)) }
}

/// A slide-sized PNG in the current folder.
pub fn quick_still(shown: &ShownRun<'_>, choices: &FigureOptions) -> ExportJob {
    let mut options = options(shown, choices, Format::Png);
    options.page = PageOptions {
        size: Some(Size::pixels(1920, Some(1080))),
        legend: Some(true),
        theme: options.page.theme,
        scoreboard: options.page.scoreboard,
        pace: options.page.pace,
        ..Default::default()
    };
    let stem = format!("{}-step-{}", file_stem(shown.document.scene().name()), shown.planner.moment().step);
    job(shown, options, unused_png_path(&stem))
}

fn unused_png_path(stem: &str) -> PathBuf {
    let folder = files::current_folder();
    let mut path = folder.join(format!("{stem}.png"));
    let mut copy = 1;
    while files::exists(&path) {
        copy += 1;
        path = folder.join(format!("{stem}-{copy}.png"));
    }
    path
}
