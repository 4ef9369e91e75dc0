//! Scenes on their way in and out: opening, saving, reloading, recent files and crash recovery.

mod opening;
mod recent;
mod recovery;
mod saving;
mod settings;
mod watch;

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;
use bevy::window::WindowCloseRequested;
use bevy::winit::EventLoopProxyWrapper;
pub use opening::{Departure, Opened};
use recent::Recent;
pub use recovery::Draft;
use recovery::Recovery;
pub use settings::Memory;
use watch::Watch;

use super::desk::Desk;
use super::task::Task;
use crate::error::Error;
use crate::scene::Scene;

/// What must be answered before anything else happens.
pub enum Question {
    /// There are unsaved edits, and the user wants to leave them.
    Unsaved(Departure),
    /// The file has changed in a part that has been edited here too. This is the scene with the file's side taken.
    Conflict(Box<Scene>),
    Recover(Draft),
    /// Saving would replace changes on the disk that could not be read.
    Overwrite(Option<Departure>),
}

#[derive(Resource)]
pub struct Storage {
    pub question: Option<Question>,
    pub recent: Recent,
    opening: Option<Task<Result<Opened, Error>>>,
    /// Waits for Save As to finish.
    after_saving: Option<Departure>,
    /// The scene as its files, or its built-in name, last gave it, with no flags applied.
    on_disk: Option<Arc<Scene>>,
    reloading: Option<Task<Result<Scene, Error>>>,
    pub has_unread_changes: bool,
    watch: Watch,
    recovery: Recovery,
}

impl FromWorld for Storage {
    fn from_world(world: &mut World) -> Self {
        let proxy = (**world.resource::<EventLoopProxyWrapper>()).clone();
        let folder: Option<PathBuf> = dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("bfmt"));
        let recovery = Recovery::new(folder.as_ref().map(|folder| folder.join("recovery")));
        Self {
            question: recovery.orphan().map(Question::Recover),
            recent: Recent::load(folder.map(|folder| folder.join("recent.toml"))),
            opening: None,
            after_saving: None,
            on_disk: None,
            reloading: None,
            has_unread_changes: false,
            watch: Watch::new(move || proxy.send_event(bevy::winit::WinitUserEvent::WakeUp).is_ok()),
            recovery,
        }
    }
}

impl Storage {
    /// What a command would call the open scene, and the scene that it would get.
    pub fn origin(&self) -> Option<(String, Arc<Scene>)> {
        let base = self.on_disk.clone()?;
        let path = base.source.path().and_then(|path| std::path::absolute(path).ok());
        Some((path.map_or_else(|| base.source.label().into(), |path| path.display().to_string()), base))
    }

    pub fn is_busy(&self) -> bool {
        self.opening.is_some() || self.reloading.is_some() || self.recovery.is_busy()
    }
}

pub fn receive(
    mut desk: Desk,
    mut drops: MessageReader<FileDragAndDrop>,
    mut closings: MessageReader<WindowCloseRequested>,
) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            desk.ask_to(Departure::Open(path_buf.clone()));
        }
    }
    if closings.read().count() > 0 {
        desk.ask_to(Departure::Quit);
    }
    match Task::poll(&mut desk.storage.opening) {
        Some(Ok(opened)) => desk.load(opened),
        Some(Err(error)) => desk.panels.complain(error),
        None => {}
    }
    desk.reload_if_changed();
    if !desk.document.is_mid_gesture()
        && let Err(error) = desk.storage.recovery.keep_up(&desk.document)
    {
        desk.panels.complain(format!("Your edits cannot be kept safe from a crash: {error}"));
    }
}
