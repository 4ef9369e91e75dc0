//! Exports from the window. They run in the background, one at a time.

mod dialog;

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_egui::egui;
pub use dialog::show as show_dialog;

use super::desk::Desk;
use super::task::Task;
use crate::error::Error;
use crate::export::{Figure, FigureOptions, Format, Panel, Planned, Progress, Size, ViewOptions};
use crate::picture::{Camera, Layer, Layers, ThemeName};
use crate::saved_run::SavedRun;
use crate::scene::Entrant;
use crate::words::{file_stem, grouped};

enum Status {
    Working { activity: &'static str, done: usize, total: usize },
    Ended(Result<String, Error>),
}

#[derive(Resource, Default)]
pub struct Exporter {
    pub is_dialog_open: bool,
    pub format: Format,
    /// Of these the view is unused, since a figure takes the window's.
    pub options: FigureOptions,
    task: Option<Task<Status>>,
    status: Option<Status>,
    preview: dialog::Preview,
}

impl Exporter {
    pub fn is_busy(&self) -> bool {
        self.is_exporting() || self.preview.is_busy()
    }

    pub fn is_exporting(&self) -> bool {
        self.task.is_some()
    }

    /// Waits for a cancelled export to clear up, which it could not do once the process had ended.
    pub fn abandon(&mut self) {
        if let Some(task) = self.task.take() {
            task.cancel();
            task.wait(std::time::Duration::from_secs(10));
        }
    }
}

impl Desk<'_> {
    /// The window's moment and view, as options that a command can spell.
    pub fn view_options(&self, format: Format) -> ViewOptions {
        let (view, moment, usual) = (&self.workspace.view, self.planner.moment(), Camera::default());
        let (is_at_rest, is_alone) = (format.is_clip() || self.planner.has_ended(), !self.planner.is_racing());
        let (show, hide) = view.layers.differences(Layers::default());
        let (camera, is_spatial) = (view.camera, view.projection(self.document.scene(), None, None).is_spatial());
        ViewOptions {
            step: Some(self.planner.tick().min(self.planner.last_tick())).filter(|_| !is_at_rest),
            line: moment.line.filter(|_| !is_at_rest && is_alone).map(|line| line + 1),
            select: self.selected_node().filter(|_| is_alone),
            show: Some(show),
            hide: Some(hide),
            crop: None,
            axes: Some(view.numbered_axes()),
            zoom: Some(camera.zoom).filter(|&zoom| zoom != usual.zoom),
            offset: (camera.offset != usual.offset).then(|| camera.offset.into()),
            yaw: Some(camera.yaw_degrees).filter(|&yaw| is_spatial && yaw != usual.yaw_degrees),
            pitch: Some(camera.pitch_degrees).filter(|&pitch| is_spatial && pitch != usual.pitch_degrees),
        }
    }

    fn figure_options(&self, format: Format) -> FigureOptions {
        let mut options = FigureOptions { view: self.view_options(format), ..self.exporter.options.clone() };
        options.page.theme = Some(self.workspace.view.theme).filter(|&theme| theme != ThemeName::default());
        options.page.scoreboard = self.planner.is_racing().then_some(true);
        options.page.pace = Some(self.planner.pace()).filter(|&pace| pace != Default::default());
        options.page.transparent.take_if(|_| matches!(format, Format::Gif | Format::Mp4));
        options
    }

    fn figure(&self, options: FigureOptions) -> Result<Figure, Error> {
        let panel = |lane: usize| {
            let (scene, entrant) = (self.document.scene(), self.planner.entrants().get(lane));
            let scene = entrant.map_or_else(|| (**scene).clone(), |entrant| entrant.scene(scene));
            let history =
                self.planner.history_of(lane).filter(|history| history.solution.is_some() && *history.scene == scene);
            let mut panel =
                Panel::new(SavedRun::from(scene), &options.view, entrant.map(Entrant::title).unwrap_or_default())?;
            panel.history = history.cloned().map(Planned);
            Ok(panel)
        };
        let panels = (0..self.planner.lane_count()).map(panel).collect::<Result<_, Error>>()?;
        Ok(Figure { panels, page: options.page, clip: options.clip })
    }

    pub fn export_to(&mut self, path: PathBuf) {
        let format = Format::of(&path).unwrap_or(self.exporter.format);
        if self.exporter.format == Format::Frames && format != Format::Frames {
            return self.panels.complain("Numbered frames need %04d in their name, where the number goes.");
        }
        self.start_export(self.figure_options(format), path);
    }

    /// A slide-sized PNG, under a name that is not yet taken.
    pub fn quick_still(&mut self) {
        let mut options = self.figure_options(Format::Png);
        options.page = crate::export::PageOptions {
            size: Some(Size::pixels(1920, Some(1080))),
            legend: Some(true),
            theme: options.page.theme,
            scoreboard: options.page.scoreboard,
            pace: options.page.pace,
            ..default()
        };
        options
            .view
            .show
            .get_or_insert_default()
            .extend(self.workspace.view.layers.has(Layer::Step).then_some(Layer::Step));
        let stem = format!("{}-step-{}", file_stem(self.document.scene().name()), self.planner.moment().step);
        let names = std::iter::once(format!("{stem}.png")).chain((2..).map(|copy| format!("{stem}-{copy}.png")));
        let free = names.map(|name| std::env::current_dir().unwrap_or_default().join(name)).find(|path| !path.exists());
        free.into_iter().for_each(|path| self.start_export(options.clone(), path));
    }

    pub fn write_handout_to(&mut self, path: PathBuf) {
        let lesson = self.classroom.lesson_to_print();
        self.start_writing(path, move |path, progress| lesson?.write_handout(path, progress));
    }

    fn start_export(&mut self, options: FigureOptions, path: PathBuf) {
        let figure = self.figure(options);
        self.start_writing(path, move |path, progress| figure?.export(path, progress));
    }

    /// `write` returns its warnings.
    fn start_writing(
        &mut self,
        path: PathBuf,
        write: impl FnOnce(&Path, &Progress<'_>) -> Result<Vec<String>, Error> + Send + 'static,
    ) {
        if self.exporter.is_exporting() {
            return self.panels.complain("Another export is still running.");
        }
        (self.exporter.status, self.panels.notice) = (None, None);
        self.exporter.task = Some(Task::spawn(move |worker| {
            let report = |activity, done, total| worker.publish(Status::Working { activity, done, total });
            Status::Ended(write(&path, &Progress { cancel: &worker.cancel, report: &report }).map(|warnings| {
                warnings
                    .iter()
                    .fold(format!("Wrote {}.", path.display()), |text, warning| format!("{text} Note: {warning}."))
            }))
        }));
    }
}

pub fn receive(mut desk: Desk) {
    match Task::poll(&mut desk.exporter.task) {
        Some(Status::Ended(outcome)) => desk.panels.report(outcome),
        Some(working) => desk.exporter.status = Some(working),
        None => {}
    }
}

pub fn show_progress(ui: &mut egui::Ui, exporter: &Exporter) {
    let (text, share) = match exporter.status {
        Some(Status::Working { activity, done, total }) => {
            (format!("{activity}: {} of {}", grouped(done), grouped(total)), done as f32 / total as f32)
        }
        _ => ("Exporting".into(), 0.0),
    };
    ui.horizontal(|ui| {
        if ui.button("Cancel export").on_hover_text("Stop, and write nothing").clicked() {
            exporter.task.iter().for_each(Task::cancel);
        }
        ui.add(egui::ProgressBar::new(share).desired_width(ui.available_width() / 2.0).desired_height(8.0));
        ui.label(text);
    });
}
