//! The window: Bevy plugins and egui panels. Nothing outside this folder knows of either.

mod actions;
mod canvas;
mod debugger;
mod desk;
mod document;
mod input;
mod launch;
mod memo;
mod opening;
mod panels;
mod planner;
mod probe;
mod style;
mod task;
mod workspace;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use crate::cli::WindowArguments;
use crate::history::Moment;
use crate::saved_run::SavedRun;

/// Opens the window, and returns when it is closed.
pub fn open(arguments: WindowArguments) -> crate::error::Result<()> {
    let mut run = SavedRun::open(&arguments.scene)?;
    run.scene = run.scene.with_options(&arguments.options)?;
    opening::rehearse(&run.scene)?;
    let paused = arguments.paused.then(Moment::default);
    run.moment = arguments.step.map(|step| Moment { step, line: None }).or(run.moment).or(paused);
    let scene = Arc::new(run.scene.clone());
    let mut app = launch::bevy_app()?;
    app.insert_resource(planner::Planner::new(scene.clone()))
        .insert_resource(document::Document::new(scene))
        .add_systems(Startup, move |mut desk: desk::Desk| desk.load(run.clone()))
        .init_resource::<debugger::Debugger>()
        .init_resource::<opening::Opening>()
        .init_resource::<workspace::Workspace>()
        .init_resource::<panels::Panels>()
        .init_resource::<actions::Actions>()
        .add_plugins((canvas::plugin, input::plugin, probe::plugin))
        // Each frame: take in files, move the run on, then draw the panels and do what they ask.
        .add_systems(Update, (opening::receive, planner::advance, document::title_window).chain())
        .add_systems(EguiPrimaryContextPass, panels::show);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err(crate::error::Error::new("the window closed after a graphics error")),
    }
}
