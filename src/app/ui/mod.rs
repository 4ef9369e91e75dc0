//! What panels draw with: the surfaces, the style, shared widgets and the canvas.

mod action_buttons;
pub mod canvas;
mod fallback_fonts;
pub mod input;
pub mod search;
pub mod slider;
pub mod style;
pub mod widgets;

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use bevy_egui::{EguiContext, EguiPrimaryContextPass, PrimaryEguiContext};
use fallback_fonts::FallbackFonts;

use crate::app::state::{FrameSet, TabId, ViewState};
use crate::picture::ThemeName;
use crate::platform::IS_BROWSER;

pub use action_buttons::ActionButtons;

pub fn plugin(app: &mut App) {
    app.init_resource::<RootUi>();
    app.init_resource::<TabUi>();
    app.add_plugins((canvas::plugin, input::plugin));
    app.add_systems(EguiPrimaryContextPass, begin_pass.before(FrameSet::Panels));
    app.add_systems(EguiPrimaryContextPass, end_pass.after(FrameSet::Paint));
}

/// The whole window, less what earlier panels have taken. It can be used in the sets Panels, ViewportInput and Paint.
#[derive(Resource, Default)]
pub struct RootUi(Option<Ui>);

impl RootUi {
    pub fn ui(&mut self) -> &mut Ui {
        self.0.as_mut().expect("only the sets that draw use the root")
    }

    pub fn ctx(&self) -> &egui::Context {
        self.0.as_ref().expect("only the sets that draw use the root").ctx()
    }
}

/// The inside of the debug panel, for the open tab's system.
#[derive(Resource, Default)]
pub struct TabUi(Option<Ui>);

impl TabUi {
    /// Gives the tab the rest of `panel`, and widget ids that no other tab has.
    pub fn begin(&mut self, panel: &mut Ui, tab: TabId) {
        let area = panel.available_rect_before_wrap();
        self.0 = Some(panel.new_child(egui::UiBuilder::new().id_salt(tab).max_rect(area)));
        panel.advance_cursor_after_rect(area);
    }

    pub fn ui(&mut self) -> &mut Ui {
        self.0.as_mut().expect("a tab is drawn only after its panel")
    }

    /// For a tab that may be taller than the panel.
    pub fn scrolling(&mut self, contents: impl FnOnce(&mut Ui)) {
        egui::ScrollArea::vertical().auto_shrink(false).show(self.ui(), contents);
    }
}

/// A run condition. It is false only in the first pass, when the fonts have yet to arrive.
pub fn is_ready(root: Option<Res<RootUi>>) -> bool {
    root.is_some_and(|root| root.0.is_some())
}

fn begin_pass(
    mut context: Single<&mut EguiContext, With<PrimaryEguiContext>>,
    mut root: ResMut<RootUi>,
    view: Res<ViewState>,
    mut has_fonts: Local<bool>,
    mut styled_for: Local<Option<ThemeName>>,
) {
    let ctx = context.get_mut();
    if !*has_fonts {
        style::install_fonts(ctx);
        *has_fonts = true;
        ctx.request_repaint();
        return;
    }
    if *styled_for != Some(view.view.theme) {
        style::apply(ctx, view.theme());
        *styled_for = Some(view.view.theme);
    }
    let builder = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(ctx.viewport_rect());
    root.0 = Some(Ui::new(ctx.clone(), "window".into(), builder));
}

/// A `Ui` reports its size when it is dropped, which must happen inside its pass.
fn end_pass(mut root: ResMut<RootUi>, mut tab: ResMut<TabUi>, mut fonts: Local<FallbackFonts>) {
    if !IS_BROWSER && root.0.is_some() {
        fonts.update(root.ctx());
    }
    tab.0 = None;
    root.0 = None;
}
