//! All the state that panels and actions work on, as one system parameter.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::actions::Actions;
use super::classroom::Classroom;
use super::debugger::Debugger;
use super::document::Document;
use super::editor::Editor;
use super::experiment::Laboratory;
use super::exporting::Exporter;
use super::input::TypeAhead;
use super::panels::Panels;
use super::planner::Planner;
use super::screen::Screen;
use super::storage::{Memory, Storage};
use super::workspace::Workspace;
use crate::scene::{Entrant, Options, Scene};

#[derive(SystemParam)]
pub struct Desk<'w> {
    pub document: ResMut<'w, Document>,
    pub planner: ResMut<'w, Planner>,
    pub workspace: ResMut<'w, Workspace>,
    pub debugger: ResMut<'w, Debugger>,
    pub panels: ResMut<'w, Panels>,
    pub editor: ResMut<'w, Editor>,
    pub exporter: ResMut<'w, Exporter>,
    pub laboratory: ResMut<'w, Laboratory>,
    pub storage: ResMut<'w, Storage>,
    pub classroom: ResMut<'w, Classroom>,
    pub screen: ResMut<'w, Screen>,
    pub memory: ResMut<'w, Memory>,
    pub actions: ResMut<'w, Actions>,
    pub type_ahead: Res<'w, TypeAhead>,
    pub exit: MessageWriter<'w, AppExit>,
}

impl Desk<'_> {
    /// Has the planner take up the document's scene, if that has changed.
    pub fn follow_document(&mut self) {
        let is_live = !self.editor.replays && (self.editor.is_open || self.editor.is_dragging());
        self.planner.follow(self.document.scene(), is_live);
    }

    /// Gives the run in focus these options. In a race, those that all lanes share go to the document.
    pub fn set_options(&mut self, options: Options) {
        if !self.planner.is_racing() {
            return self.document.edit(|scene| scene.options = options);
        }
        self.document.edit(|scene| scene.options = scene.options.sharing(&options));
        let (base, mut entrants) = (self.document.scene(), self.planner.entrants().to_vec());
        entrants[self.planner.lane()] = Entrant::between(base, &Scene { options, ..Scene::clone(base) });
        self.planner.set_entrants(entrants);
    }

    /// The lane that is left alone takes its options back to the document.
    pub fn end_race(&mut self, kept: usize) {
        if let Some(scene) = self.planner.entrants().get(kept).map(|entrant| entrant.scene(self.document.scene())) {
            self.planner.set_entrants(Vec::new());
            self.set_options(scene.options);
        }
    }

    /// The selected node, unless the run has changed to one that lacks it.
    pub fn selected_node(&self) -> Option<u32> {
        self.debugger
            .selected
            .filter(|&node| self.planner.history().is_some_and(|history| (node as usize) < history.node_count()))
    }

    /// Whether another frame is needed even if the user does nothing.
    pub fn is_busy(&self) -> bool {
        (self.planner.is_playing() && !self.laboratory.is_open)
            || self.planner.is_recording()
            || self.storage.is_busy()
            || self.exporter.is_busy()
            || self.debugger.is_busy()
            || self.classroom.is_busy()
            || self.panels.gallery.is_busy()
            || self.type_ahead.is_waiting()
    }
}
