//! The window: Bevy plugins and egui panels. Nothing outside this folder knows of either.

mod actions;
mod canvas;
mod classroom;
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
mod screen;
mod storage;
mod style;
mod task;
mod workspace;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use crate::cli::WindowArguments;
use crate::error::{Error, Result};
use crate::history::Moment;
use crate::lesson::{Lesson, Staging};
use crate::planner::Cancel;
use crate::scene::{MOST_ENTRANTS, Options, Scene};

/// What the command line asks to see. It is read before there is a window, so that a fault ends the command.
#[derive(Clone)]
enum Opening {
    Scene(storage::Opened),
    Page(Arc<Lesson>, usize, Staging),
}

impl Opening {
    fn of(arguments: &WindowArguments) -> Result<Self> {
        if Lesson::is_named_by(&arguments.scene) {
            return Self::page(arguments).map_err(|error| error.in_file(arguments.scene.display()));
        }
        if arguments.page.is_some() {
            return Err(Error::new("--page is for a lesson; `bfmt lessons` lists the built-in ones"));
        }
        if !matches!(arguments.race.len(), 0 | 2..=MOST_ENTRANTS) {
            return Err(Error::new("--race takes two to four planners, as in bfmt,rrt-star"));
        }
        let mut opened = storage::Opened::file(&arguments.scene, &arguments.options)?;
        let paused = arguments.paused.then(Moment::default);
        opened.run.moment = arguments.step.map(|step| Moment { step, line: None }).or(opened.run.moment).or(paused);
        Ok(Self::Scene(opened))
    }

    fn page(arguments: &WindowArguments) -> Result<Self> {
        let WindowArguments { scene, race, paused, step, options, page, .. } = arguments;
        if !race.is_empty() || *paused || step.is_some() || *options != Options::default() {
            return Err(Error::new("a lesson's pages set their own options; it takes only --page and --present"));
        }
        let (lesson, place) = (Lesson::open(scene)?, page.unwrap_or(1).wrapping_sub(1));
        if place >= lesson.pages.len() {
            return Err(Error::new(format!("--page must be from 1 to {}", lesson.pages.len())));
        }
        let staging = lesson.stage(place, &Cancel::default())?;
        Ok(Self::Page(Arc::new(lesson), place, staging))
    }

    fn scene(&self) -> &Scene {
        let (Self::Scene(storage::Opened { run, .. }) | Self::Page(_, _, Staging { run, .. })) = self;
        &run.scene
    }
}

/// Opens the window, and returns when it is closed.
pub fn open(arguments: WindowArguments) -> Result<()> {
    let (opening, (memory, complaint)) = (Opening::of(&arguments)?, storage::Memory::load());
    let scene = Arc::new(opening.scene().clone());
    let mut app = launch::bevy_app(memory.settings.window)?;
    app.insert_resource(planner::Planner::new(scene.clone()))
        .insert_resource(document::Document::new(scene))
        .insert_resource(screen::Screen { scale: memory.settings.scale, is_presenting: arguments.present })
        .insert_resource(memory)
        .add_systems(Startup, move |mut desk: desk::Desk| {
            desk.recall_settings();
            desk.debugger.tab.take_if(|_| arguments.present);
            desk.planner.set_entrants(arguments.race.clone());
            match opening.clone() {
                Opening::Scene(opened) => desk.load(opened),
                Opening::Page(lesson, place, staging) => desk.show_page(lesson, place, staging),
            }
            complaint.iter().for_each(|complaint| desk.panels.complain(complaint));
        })
        .init_resource::<classroom::Classroom>()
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
            (
                storage::receive,
                exporting::receive,
                experiment::receive,
                planner::advance,
                classroom::receive,
                document::title_window,
            )
                .chain(),
        )
        .add_systems(EguiPrimaryContextPass, panels::show);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err(Error::new("the window closed after a graphics error")),
    }
}
