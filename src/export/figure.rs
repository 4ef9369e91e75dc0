//! What a figure is of, and its runs once they have been planned.

use std::sync::Arc;

use super::{ClipOptions, FigureOptions, Format, PageOptions, ViewOptions};
use crate::error::{Error, Result};
use crate::history::analysis::Laziness;
use crate::history::{Focus, History, Moment, Pace, Snapshot};
use crate::picture::{Camera, Fit, Layer, Point, SceneGeometry, Theme, ViewKind};
use crate::planner::{MAX_RACE_PLANNERS, Optimum, PlannerConfig};
use crate::platform::threads::CancelToken;
use crate::saved_run::{Race, SavedRun, embedded};
use crate::scene::Scene;
use crate::space::Bounds;
use crate::words::{counted, grouped};

pub const MAX_PANELS: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// At least one.
    pub panels: Vec<Panel>,
    pub page: PageOptions,
    pub clip: ClipOptions,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    pub run: SavedRun,
    pub caption: String,
    crop: Option<Bounds>,
    /// Whether a clip shows the current step while it moves.
    pub(super) shows_step_in_motion: bool,
    /// Whether the step is drawn even if it is the run's last.
    pub(super) shows_last_step: bool,
    /// The run, if it has been planned already.
    pub history: Option<Planned>,
    pub pane: Option<RacePane>,
}

/// A panel's part in a race.
#[derive(Clone, Debug, PartialEq)]
pub struct RacePane {
    pub config: PlannerConfig,
    /// What the config is laid over.
    pub shared: Scene,
}

#[derive(Clone, Debug)]
pub struct Planned(pub Arc<History>);

impl PartialEq for Planned {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Panel {
    pub fn new(mut run: SavedRun, view: &ViewOptions, caption: String) -> Result<Self> {
        let is_hidden = view.hide.as_ref().is_some_and(|hidden| hidden.contains(&Layer::Step));
        let shows_step_in_motion = !is_hidden && run.view.layers.has(Layer::Step);
        view.apply(&mut run).map_err(|cause| run.scene.error(cause))?;
        let is_asked_for = view.show.as_ref().is_some_and(|shown| shown.contains(&Layer::Step));
        let shows_last_step = is_asked_for || run.moment.is_some_and(|moment| moment.line.is_some());
        let scene = &run.scene;
        let crop = match view.crop.as_deref() {
            None => None,
            Some(_) if run.view.kinds_in(scene)[0] == ViewKind::Parallel => {
                return Err(scene.error("parallel coordinates cannot be cropped"));
            }
            Some(_) if run.view.projections(scene, None, None)[0].is_spatial() => {
                return Err(scene.error("`crop` is for 2D pictures; in 3D use `zoom` and `offset`"));
            }
            Some(&[left, bottom, right, top])
                if (right - left).min(top - bottom) >= 1e-3 * scene.bounds.longest_side()
                    && (right - left).max(top - bottom) <= 10.0 * scene.bounds.longest_side() =>
            {
                Some(Bounds { min: vec![left, bottom], max: vec![right, top] })
            }
            Some(_) => {
                return Err(
                    scene.error("`crop` needs XMIN,YMIN,XMAX,YMAX, with sides from 0.001 to 10 times the scene's size")
                );
            }
        };
        Ok(Self { run, caption, crop, shows_step_in_motion, shows_last_step, history: None, pane: None })
    }
}

impl Figure {
    pub(super) fn theme(&self) -> &'static Theme {
        self.page.theme.unwrap_or(self.panels[0].run.view.theme).theme()
    }

    pub(super) fn validate(&self, format: Format) -> Result<()> {
        let page = &self.page;
        let clip = &self.clip;
        let ranges = [
            ("dpi", page.dpi, 10.0, 4800.0),
            ("weight", page.weight, 0.1, 10.0),
            ("columns", page.columns.map(|columns| columns as f64), 1.0, MAX_PANELS as f64),
            ("length", clip.length, 0.1, 3600.0),
            // A GIF counts in hundredths of a second, and players slow down frames of just one.
            ("fps", clip.fps, 1.0, if format == Format::Gif { 50.0 } else { 240.0 }),
            ("hold", clip.hold, 0.0, clip.seconds()),
            ("travel", clip.travel, 0.0, clip.seconds() - clip.hold_seconds()),
        ];
        for (name, value, min, max) in ranges {
            if let Some(value) = value
                && !(min..=max).contains(&value)
            {
                return Err(Error::new(format!("`{name}` must be from {min} to {max}, not {value}")));
            }
        }
        if !(1..=MAX_PANELS).contains(&self.panels.len()) {
            return Err(Error::new(format!("a figure needs from 1 to {MAX_PANELS} panels")));
        }
        if page.transparent == Some(true) && matches!(format, Format::Gif | Format::Mp4) {
            return Err(Error::new("a GIF or an MP4 cannot be transparent; numbered frames such as out/%04d.png can"));
        }
        if clip.to.is_some() && clip.from > clip.to {
            return Err(Error::new("`from` must not be after `to`"));
        }
        Ok(())
    }

    /// The race and its shared scene, if the panels are the panes of one that the window could show.
    pub(super) fn race(&self) -> Option<(Race, &Scene)> {
        let first = &self.panels[0];
        let shared = &first.pane.as_ref()?.shared;
        let config = |panel: &Panel| {
            let tick = |panel: &Panel| panel.run.moment.map(|moment| moment.step);
            let is_alike = panel.run.view == first.run.view && tick(panel) == tick(first) && panel.crop == first.crop;
            Some(panel.pane.as_ref().filter(|pane| is_alike && pane.shared == *shared)?.config.clone())
        };
        let planners: Vec<PlannerConfig> = self.panels.iter().map(config).collect::<Option<_>>()?;
        let race = Race { planners, pace: self.page.pace.unwrap_or_default(), focused: 0 };
        (2..=MAX_RACE_PLANNERS).contains(&race.planners.len()).then_some((race, shared))
    }

    /// The race, or else the first panel's moment, with all else that it takes to draw a race or a single panel again.
    pub(super) fn embedded_run(&self, panels: &[PlannedPanel]) -> Result<Option<String>> {
        if self.page.no_run == Some(true) {
            return Ok(None);
        }
        let planned = &panels[0];
        let mut run = planned.panel.run.clone();
        run.moment = Some(Moment { step: planned.snapshot().step, line: run.moment.and_then(|moment| moment.line) });
        run.digest = Some(planned.history.digest(planned.snapshot().step));
        run.view.theme = self.page.theme.unwrap_or(run.view.theme);
        // Neither changes the picture of a given step, and so neither may change the file.
        planned.history.make_repeatable(&mut run.scene.options);
        if let Some((race, shared)) = self.race() {
            let last = panels.iter().map(|planned| planned.history.end().tick(race.pace)).fold(1, u32::max);
            let moment = planned.panel.run.moment.unwrap_or(Moment { step: last, line: None });
            run.moment = Some(Moment { step: moment.step.min(last), ..moment });
            run.set_race(race, shared);
        }
        run.scene.options.threads = None;
        if let Some(crop) = &planned.panel.crop {
            let projection = &planned.views[0].projection;
            let whole = SceneGeometry::new(planned.history.scene.clone(), projection.clone(), None);
            run.view.set_camera(projection.kind, Camera::showing(crop, &whole));
        }
        if self.panels.len() == 1 || run.race.is_some() {
            let crop = planned.panel.crop.as_ref().map(|crop| [&crop.min[..], &crop.max].concat());
            let show = (planned.panel.shows_last_step && run.view.layers.has(Layer::Step)).then(|| vec![Layer::Step]);
            let options = FigureOptions {
                view: ViewOptions { crop, show, ..ViewOptions::default() },
                page: PageOptions { theme: None, pace: None, ..self.page.clone() },
                clip: ClipOptions::default(),
            };
            run.figure = toml::Table::try_from(options).map_err(Error::new)?;
        }
        Ok(Some(embedded::pack(&run.to_text()?)))
    }
}

/// A panel with its run planned.
pub struct PlannedPanel {
    pub panel: Panel,
    pub history: Arc<History>,
    /// One or two. A crop is of the first.
    pub views: Vec<SceneGeometry>,
    /// By view.
    pub fits: Vec<Arc<Fit>>,
    pub focus: Option<Focus>,
    pub laziness: Option<Laziness>,
    pub optimum: Option<Optimum>,
    pub pace: Pace,
}

impl PlannedPanel {
    /// Shares the run of one of the `earlier` panels if it can.
    pub fn new(panel: &Panel, pace: Pace, earlier: &[Self], cancel: &CancelToken) -> Result<Self> {
        let run = &panel.run;
        let scene = &panel.run.scene;
        let known =
            earlier.iter().map(|planned| &planned.history).find(|history| history.run_scene().is_same_run_as(scene));
        let history = match panel.history.as_ref().map(|planned| &planned.0).or(known) {
            Some(history) => history.clone(),
            None => Arc::new(History::of(Arc::new(scene.clone()), cancel.clone())?),
        };
        let focus = |Moment { step, line }: Moment| {
            let index = line?;
            let lines = history.lines(history.at_tick(pace, step).step);
            let missing = || match lines.first() {
                Some(first) => {
                    scene.error(format!("step {} runs only {}", grouped(first.step), counted(lines.len(), "line")))
                }
                None => scene.error("`line` needs pseudocode, and a run from another planner has none"),
            };
            Some(lines.get(index).map(|&line| history.focus(line)).ok_or_else(missing))
        };
        let shown = history.at_tick(pace, run.moment.map_or(u32::MAX, |moment| moment.step)).history;
        if let Some(node) = run.selected.filter(|&node| node as usize >= shown.node_count() && !cancel.is_cancelled()) {
            return Err(scene.error(format!(
                "there is no node {node} to select; the run has {}",
                counted(shown.node_count(), "node")
            )));
        }
        let geometry = |projection| SceneGeometry::new(shown.scene.clone(), projection, None);
        let mut views: Vec<_> =
            run.view.projections(scene, Some(shown), run.selected).into_iter().map(geometry).collect();
        if let Some(crop) = &panel.crop {
            views[0].crop(crop);
        }
        let focus = run.moment.and_then(focus).transpose()?;
        let wants_laziness = run.view.layers.has(Layer::Laziness) && history.planner.has_wavefronts;
        let laziness = wants_laziness.then(|| Laziness::of(shown, cancel));
        let optimum = run.view.layers.has(Layer::Optimum).then(|| Optimum::of(&shown.scene, cancel)).transpose();
        let optimum = optimum.map_err(|cause| scene.error(format!("the layer `optimum` cannot be drawn: {cause}")))?;
        let fits = vec![Arc::default(); views.len()];
        Ok(Self { panel: panel.clone(), history, views, fits, focus, laziness, optimum, pace })
    }

    /// Views of one robot in one workspace share a fit, so that they can be compared.
    pub fn fit_all(panels: &mut [Self], may_turn: bool) {
        for index in 0..panels.len() {
            for view in 0..panels[index].views.len() {
                let geometry = &panels[index].views[view];
                let is_alike = |other: &&Self| other.views.get(view).is_some_and(|other| other.has_frame_of(geometry));
                let known = panels[..index].iter().find(is_alike).map(|other| other.fits[view].clone());
                let fit = known.unwrap_or_else(|| {
                    let moments: Vec<_> = panels.iter().filter(is_alike).flat_map(Self::moments_with_paths).collect();
                    Arc::new(Fit::new(geometry, &moments, may_turn))
                });
                panels[index].fits[view] = fit;
            }
        }
    }

    fn moments_with_paths(&self) -> impl Iterator<Item = Snapshot<'_>> {
        let shown = Some(self.snapshot()).filter(|snapshot| snapshot.ending().is_none());
        self.history.parts().map(History::end).chain(shown)
    }

    /// The moment that a still shows.
    pub fn snapshot(&self) -> Snapshot<'_> {
        let whole = || self.history.at_tick(self.pace, self.panel.run.moment.map_or(u32::MAX, |moment| moment.step));
        self.focus.as_ref().map_or_else(whole, |focus| self.history.at(focus.line))
    }

    /// Whether a moment is in the scene of the still, which the views and the analyses are of.
    pub fn has_scene_of(&self, snapshot: Snapshot<'_>) -> bool {
        Arc::ptr_eq(&self.views[0].scene, &snapshot.history.scene)
    }

    pub fn is_cropped(&self, view: usize) -> bool {
        self.panel.crop.is_some() && view == 0
    }

    /// The width and the height of each view, at any scale.
    pub fn shapes(&self) -> Vec<Point> {
        let camera = |view: usize| if self.is_cropped(view) { Camera::ON_BOUNDS } else { self.panel.run.view.camera };
        (0..self.views.len()).map(|view| self.fits[view].shape(&camera(view), &self.views[view])).collect()
    }
}
