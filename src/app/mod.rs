//! The window: Bevy plugins and egui panels. Nothing outside this folder knows of either.

mod actions;
mod canvas;
mod desk;
mod document;
mod launch;
mod opening;
mod panels;
mod planner;
mod probe;
mod speed;
mod style;
mod task;
mod workspace;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use crate::cli::WindowArguments;
use crate::scene::Scene;

/// Opens the window, and returns when it is closed.
pub fn open(arguments: WindowArguments) -> crate::error::Result<()> {
    let scene = opening::rehearsed(Scene::open(&arguments.scene)?.with_options(&arguments.options)?)?;
    let scene = Arc::new(scene);
    let mut planner = planner::Planner::new(scene.clone());
    if let Some(step) = arguments.step.or(arguments.paused.then_some(0)) {
        planner.seek(step);
    }
    let mut app = launch::bevy_app()?;
    app.insert_resource(planner)
        .insert_resource(document::Document::new(scene))
        .init_resource::<opening::Opening>()
        .init_resource::<workspace::Workspace>()
        .init_resource::<panels::Panels>()
        .init_resource::<actions::Actions>()
        .add_plugins((canvas::plugin, probe::plugin))
        // Each frame: take in files, move the run on, then draw the panels and do what they ask.
        .add_systems(Update, (opening::receive, planner::advance, document::title_window).chain())
        .add_systems(EguiPrimaryContextPass, panels::show);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err(crate::error::Error::new("the window closed after a graphics error")),
    }
}
