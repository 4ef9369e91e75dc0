//! The window: Bevy plugins and egui panels. Nothing outside this folder knows of either.

mod actions;
mod canvas;
mod debugger;
mod desk;
mod document;
mod editor;
mod experiment;
mod exporting;
mod input;
mod launch;
mod memo;
mod panels;
mod planner;
mod probe;
mod storage;
mod style;
mod task;
mod workspace;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use crate::cli::WindowArguments;
use crate::history::Moment;

/// Opens the window, and returns when it is closed.
pub fn open(arguments: WindowArguments) -> crate::error::Result<()> {
    if !matches!(arguments.race.len(), 0 | 2..=planner::MOST_LANES) {
        return Err(crate::error::Error::new("--race takes two to four planners, as in bfmt,rrt-star"));
    }
    let mut opened = storage::Opened::file(&arguments.scene, &arguments.options)?;
    let paused = arguments.paused.then(Moment::default);
    opened.run.moment = arguments.step.map(|step| Moment { step, line: None }).or(opened.run.moment).or(paused);
    let scene = Arc::new(opened.run.scene.clone());
    let mut app = launch::bevy_app()?;
    app.insert_resource(planner::Planner::new(scene.clone()))
        .insert_resource(document::Document::new(scene))
        .add_systems(Startup, move |mut desk: desk::Desk| {
            desk.planner.set_entrants(arguments.race.clone());
            desk.load(opened.clone());
        })
        .init_resource::<debugger::Debugger>()
        .init_resource::<storage::Storage>()
        .init_resource::<editor::Editor>()
        .init_resource::<experiment::Laboratory>()
        .init_resource::<exporting::Exporter>()
        .init_resource::<workspace::Workspace>()
        .init_resource::<panels::Panels>()
        .init_resource::<actions::Actions>()
        .add_plugins((canvas::plugin, input::plugin, probe::plugin))
        // Each frame: take in files, move the run on, then draw the panels and do what they ask.
        .add_systems(
            Update,
            (storage::receive, exporting::receive, experiment::receive, planner::advance, document::title_window)
                .chain(),
        )
        .add_systems(EguiPrimaryContextPass, panels::show);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err(crate::error::Error::new("the window closed after a graphics error")),
    }
}
