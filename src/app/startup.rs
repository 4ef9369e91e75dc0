//! What the command line and the settings ask to see first.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::features::lessons::{LessonPlayer, LoadedPage};
use super::features::settings::SettingsStore;
use crate::app::state::{ApplySet, Document, Planner, ReplayRead, SceneOpened};
use crate::cli::WindowArguments;
use crate::error::{Error, Result};
use crate::history::{History, Moment, replay};
use crate::lesson::Lesson;
use crate::options::Options;
use crate::planner::{MAX_RACE_PLANNERS, PlannerConfig};
use crate::platform::threads::CancelToken;
use crate::saved_run::Race;

enum Content {
    Scene(SceneOpened),
    Page(LoadedPage),
}

/// It is read before there is a window, so that an error ends the command.
pub struct InitialState {
    content: Content,
    /// The history of `--replay`.
    replayed: Option<Arc<History>>,
    is_presenting: bool,
    is_embedded: bool,
    settings: SettingsStore,
}

impl InitialState {
    pub fn load(arguments: &WindowArguments) -> Result<Self> {
        let mut replayed = None;
        let content = if Lesson::is_named_by(&arguments.scene) {
            Content::Page(load_page(arguments).map_err(|error| error.in_file(arguments.scene.display()))?)
        } else {
            let opened = load_scene(arguments)?;
            if arguments.replay.is_some() {
                replayed = Some(Arc::new(History::of(Arc::new(opened.run.scene.clone()), CancelToken::default())?));
            }
            Content::Scene(opened)
        };
        Ok(Self {
            content,
            replayed,
            is_presenting: arguments.present,
            is_embedded: arguments.is_embedded,
            settings: SettingsStore::load(),
        })
    }

    pub fn window_size(&self) -> [u32; 2] {
        self.settings.window_size()
    }

    /// The scene or page is then opened by the usual messages, before any panel is drawn.
    pub fn insert_into(self, app: &mut App) {
        let mut layout = self.settings.layout();
        layout.set_presenting(self.is_presenting);
        layout.is_embedded = self.is_embedded;
        layout.shows_left_panel &= !self.is_embedded && has_room_for_options();
        app.insert_resource(layout);
        app.insert_resource(self.settings.site());
        app.insert_resource(self.settings.view());
        app.insert_resource(self.settings);
        let scene = match &self.content {
            Content::Scene(opened) => opened.run.scene.clone(),
            Content::Page(page) => page.scene().clone(),
        };
        let scene = Arc::new(scene);
        app.insert_resource(Planner::new(scene.clone()));
        app.insert_resource(Document::new(scene));
        match self.content {
            Content::Page(page) => {
                app.insert_resource(LessonPlayer::starting_at(page));
            }
            Content::Scene(opened) => {
                let mut pending = Some((opened, self.replayed));
                let send = move |mut scenes: MessageWriter<SceneOpened>, mut histories: MessageWriter<ReplayRead>| {
                    if let Some((opened, replayed)) = pending.take() {
                        scenes.write(opened);
                        histories.write_batch(replayed.map(ReplayRead));
                    }
                };
                app.add_systems(EguiPrimaryContextPass, send.in_set(ApplySet::Actions));
            }
        }
    }
}

/// On a phone the options would cover most of the picture.
fn has_room_for_options() -> bool {
    #[cfg(target_family = "wasm")]
    return crate::platform::browser::page_width() >= 700;
    #[cfg(not(target_family = "wasm"))]
    true
}

fn load_scene(arguments: &WindowArguments) -> Result<SceneOpened> {
    if arguments.page.is_some() {
        return Err(Error::new("--page is for a lesson; `bfmt lessons` lists the built-in ones"));
    }
    let mut opened = match &arguments.carried_run {
        Some(text) => SceneOpened::from_link(text, &arguments.options)?,
        None => SceneOpened::from_file(&arguments.scene, &arguments.options)?,
    };
    if let Some(path) = &arguments.replay {
        replay::attach(&mut opened.run.scene, path, &arguments.options)?;
    }
    let planners =
        PlannerConfig::with_replay(&arguments.race, opened.run.scene.replay.is_some()).map_err(Error::new)?;
    if (2..=MAX_RACE_PLANNERS).contains(&planners.len()) {
        opened.run.race = Some(Race { planners, focused: 0, ..opened.run.race.take().unwrap_or_default() });
    } else if !planners.is_empty() {
        return Err(Error::new("--race takes two to four planners, as in bfmt,rrt-star"));
    }
    if let Some(step) = arguments.step {
        opened.run.moment = Some(Moment { step, line: None });
    } else if arguments.paused {
        opened.run.moment.get_or_insert_default();
    }
    Ok(opened)
}

fn load_page(arguments: &WindowArguments) -> Result<LoadedPage> {
    let WindowArguments { scene, race, paused, step, options, page, .. } = arguments;
    if !race.is_empty() || arguments.replay.is_some() || *paused || step.is_some() || *options != Options::default() {
        return Err(Error::new("a lesson's pages set their own options; it takes only --page and --present"));
    }
    let lesson = Lesson::open(scene)?;
    let number = page.unwrap_or(1);
    if !(1..=lesson.pages.len()).contains(&number) {
        return Err(Error::new(format!("--page must be from 1 to {}", lesson.pages.len())));
    }
    LoadedPage::load(Arc::new(lesson), number - 1, &CancelToken::default())
}
