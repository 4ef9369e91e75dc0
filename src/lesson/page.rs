//! One page: what it says to show, and the runs that it comes to.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Lesson;
use super::caption::{Caption, Check};
use super::quantity::Pane;
use crate::error::Result;
use crate::export::{ClipOptions, Figure, PageOptions, Panel, Planned, ViewOptions};
use crate::history::{Breakpoints, History, Moment, Pace, Tick};
use crate::keyword::keyword_enum;
use crate::options::Options;
use crate::picture::{Layer, Tab};
use crate::planner::{MAX_RACE_PLANNERS, Planner, PlannerConfig};
use crate::platform::files;
use crate::platform::threads::CancelToken;
use crate::saved_run::SavedRun;
use crate::scene::{Scene, builtin};

keyword_enum! {
    /// A breakpoint. The page shows the first step at which its first pane meets it.
    pub enum Until {
        #[default]
        FirstContact,
        BetterMeeting,
        BlockedEdge,
        Insert,
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table with a `title` and a `caption`")]
pub struct Page {
    pub title: String,
    pub caption: String,
    pub scene: Option<PathBuf>,
    pub planner: Options,
    pub race: Vec<PlannerConfig>,
    pub pace: Option<Pace>,
    pub view: ViewOptions,
    pub until: Option<Until>,
    /// The run plays up to the page's step, where by default it opens there.
    pub play: bool,
    pub panel: Option<Tab>,
    pub checks: Vec<String>,
}

/// What the window needs to show a page.
#[derive(Clone)]
pub struct LoadedPage {
    /// With no moment, it is shown at its end.
    pub run: SavedRun,
    /// One for each pane.
    histories: Vec<Arc<History>>,
}

/// A page's words, with its runs' numbers.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub caption: String,
    /// The checks that fail.
    pub failed_checks: Vec<String>,
}

impl Page {
    /// What is wrong, and under which key.
    pub(super) fn validate(&self) -> std::result::Result<(), (&'static str, String)> {
        if !matches!(self.race.len(), 0 | 2..=MAX_RACE_PLANNERS) {
            return Err(("race", "a `race` has two to four planners".into()));
        }
        if self.until.is_some() && self.view.step.is_some() {
            return Err(("until", "give `until` or a `step`, not both".into()));
        }
        if self.view.crop.is_some() {
            return Err(("view", "`crop` is for figures; use `zoom` and `offset`".into()));
        }
        if !self.race.is_empty() && (self.view.line.is_some() || self.view.select.is_some()) {
            return Err(("view", "`line` and `select` are for a page with no `race`".into()));
        }
        Caption::parse(&self.caption, self.pane_count()).map_err(|cause| ("caption", cause))?;
        for check in &self.checks {
            Check::parse(check, self.pane_count()).map_err(|cause| ("checks", cause))?;
        }
        Ok(())
    }

    fn pane_count(&self) -> usize {
        self.race.len().max(1)
    }

    /// Where its breakpoint falls in `first`, on the clock that the panes share.
    fn stop_in(&self, first: &History) -> Option<Tick> {
        let until = self.until?;
        let breakpoints = Breakpoints {
            first_contact: until == Until::FirstContact,
            better_meeting: until == Until::BetterMeeting,
            blocked_edge: until == Until::BlockedEdge,
            insert: until == Until::Insert,
            ..Breakpoints::default()
        };
        Some(first.after(breakpoints.stops(first).first()?.0).tick(self.pace()))
    }

    pub fn pace(&self) -> Pace {
        self.pace.filter(|_| !self.race.is_empty()).unwrap_or_default()
    }

    /// Reads the numbers off finished runs, which need not be the page's own: the user may have dragged something.
    pub fn read(&self, histories: &[Arc<History>], moment: Option<Moment>, cancel: &CancelToken) -> Reading {
        let own = moment.filter(|_| self.until.is_none()).map(|moment| moment.step);
        let tick = histories.first().and_then(|first| self.stop_in(first)).or(own).unwrap_or(Tick::MAX);
        let panes: Vec<Pane<'_>> =
            histories.iter().map(|history| Pane::new(history.at_tick(self.pace(), tick), cancel)).collect();
        let count = self.pane_count();
        Reading {
            caption: Caption::parse(&self.caption, count).map(|caption| caption.fill(&panes)).unwrap_or_default(),
            failed_checks: self
                .checks
                .iter()
                .filter_map(|check| Check::parse(check, count).ok()?.failure(&panes))
                .collect(),
        }
    }
}

impl Lesson {
    /// Opens a page's scene and plans its runs.
    pub fn load_page(&self, index: usize, cancel: &CancelToken) -> Result<LoadedPage> {
        let page = &self.pages[index];
        let mut run = self.open_scene(page).map_err(|error| self.locate_error(index, "scene", error))?;
        let plan = |pane_index: usize| {
            let scene = page.race.get(pane_index).map_or_else(|| run.scene.clone(), |config| config.scene(&run.scene));
            Ok(Arc::new(History::of(Arc::new(scene), cancel.clone())?))
        };
        let histories = (0..page.pane_count()).map(plan).collect::<Result<Vec<_>>>();
        let histories = histories.map_err(|error| self.locate_error(index, "planner", error))?;
        let step = page.stop_in(&histories[0]).or(page.view.step);
        if let (Some(until), None) = (page.until, step) {
            return Err(self.locate_error(index, "until", format!("this run never comes to `{until}`")));
        }
        ViewOptions { step, ..page.view.clone() }
            .apply(&mut run)
            .map_err(|cause| self.locate_error(index, "view", cause))?;
        Ok(LoadedPage { run, histories })
    }

    fn open_scene(&self, page: &Page) -> Result<SavedRun> {
        let named = page.scene.as_ref().or(self.scene.as_ref()).cloned().unwrap_or_default();
        let path = self.source.resolve(&named);
        // A built-in lesson must not change with the files in the current folder.
        let is_file = self.source.path().is_some() && files::is_file(&path);
        let mut layers: Vec<Options> =
            page.scene.is_none().then_some(&self.planner).into_iter().chain([&page.planner]).cloned().collect();
        for options in &mut layers {
            options.resolve_files(|file| self.source.resolve(file));
        }
        let mut run = match named.to_str().and_then(builtin::find) {
            Some(scene) if !is_file => scene?.into(),
            _ => SavedRun::open_files(
                &path,
                &layers.iter().fold(Options::default(), |base, options| options.over(&base)),
            )?,
        };
        for options in &layers {
            run.scene = run.scene.with_options(options)?;
        }
        if self.is_version_1() {
            run.scene.default_to_system_maths();
        }
        if self.has_global_radius() {
            run.scene.default_to_global_radius();
        }
        run.scene.suggest_query()?;
        Planner::validate(&run.scene)?;
        Ok(run)
    }

    pub(super) fn figure(&self, index: usize, cancel: &CancelToken) -> Result<(Figure, Reading)> {
        let page = &self.pages[index];
        let LoadedPage { run, histories } = self.load_page(index, cancel)?;
        let reading = page.read(&histories, run.moment, cancel);
        let panel = |(pane_index, history): (usize, Arc<History>)| {
            let mut run = SavedRun { scene: Scene::clone(history.run_scene()), ..run.clone() };
            // As in the window, only the first pane has this.
            if pane_index > 0 {
                run.view.layers = run.view.layers.changed(&[], &[Layer::Laziness]);
            }
            let title = page.race.get(pane_index).map(PlannerConfig::title).unwrap_or_default();
            let mut panel = Panel::new(run, &ViewOptions::default(), title)?;
            panel.history = Some(Planned(history));
            Ok(panel)
        };
        let panels = histories.into_iter().enumerate().map(panel).collect::<Result<_>>()?;
        let scoreboard = Some(!page.race.is_empty());
        let page = PageOptions { scoreboard, pace: Some(page.pace()), ..PageOptions::default() };
        Ok((Figure { panels, page, clip: ClipOptions::default() }, reading))
    }
}
