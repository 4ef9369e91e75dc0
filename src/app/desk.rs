//! All the state that panels and actions work on, as one system parameter.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::actions::Actions;
use super::debugger::Debugger;
use super::document::Document;
use super::opening::Opening;
use super::panels::Panels;
use super::planner::Planner;
use super::workspace::Workspace;

#[derive(SystemParam)]
pub struct Desk<'w> {
    pub document: ResMut<'w, Document>,
    pub planner: ResMut<'w, Planner>,
    pub workspace: ResMut<'w, Workspace>,
    pub debugger: ResMut<'w, Debugger>,
    pub panels: ResMut<'w, Panels>,
    pub opening: ResMut<'w, Opening>,
    pub actions: ResMut<'w, Actions>,
    pub exit: MessageWriter<'w, AppExit>,
}

impl Desk<'_> {
    /// Whether another frame is needed even if the user does nothing.
    pub fn is_busy(&self) -> bool {
        self.planner.is_playing() || self.planner.is_recording() || self.opening.is_busy() || self.debugger.is_busy()
    }
}
