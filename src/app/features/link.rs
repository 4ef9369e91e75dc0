//! Copy link: an address that opens the scene, options and step on show.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Ui};

use crate::app::state::{
    Action, ApplySet, Dock, NoticeCommand, PlaybackCommand, SceneOrigin, ShowNotice, ShownPage, ShownRun, SiteAddress,
};
use crate::app::ui::RootUi;
use crate::app::ui::widgets::{dialog, hint, row};
use crate::cli::link::{self, Link, Target};
use crate::error::Result;
use crate::history::{Breakpoints, Pace};
use crate::options::Options;
use crate::picture::View;
use crate::platform::IS_BROWSER;
use crate::saved_run::SavedRun;
use crate::scene::builtin;
use crate::words::shortened;

pub fn plugin(app: &mut App) {
    app.init_resource::<LinkDialog>();
    app.add_systems(EguiPrimaryContextPass, handle_actions.in_set(ApplySet::Actions));
    app.add_systems(EguiPrimaryContextPass, show.in_set(Dock::Dialog));
}

#[derive(Resource, Default)]
struct LinkDialog {
    is_open: bool,
    /// Why the last try failed.
    error: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Address,
    /// The HTML of a frame that shows the address, with no menus or options.
    Iframe,
}

fn handle_actions(
    mut actions: MessageReader<Action>,
    mut link_dialog: ResMut<LinkDialog>,
    mut playback: MessageWriter<PlaybackCommand>,
) {
    if actions.read().filter(|&&action| action == Action::CopyLink).count() > 0 {
        link_dialog.is_open = true;
        link_dialog.error = None;
        playback.write(PlaybackCommand::Pause);
    }
}

/// Read-only.
#[derive(SystemParam)]
struct LinkSources<'w> {
    shown: ShownRun<'w>,
    origin: Res<'w, SceneOrigin>,
    page: Res<'w, ShownPage>,
}

impl LinkSources<'_> {
    /// The shortest kind of link that opens all that is on show.
    fn link(&self, form: Form) -> Link {
        let is_embedded = form == Form::Iframe;
        if let Some((name, index)) = &self.page.0 {
            return Link {
                target: Target::Lesson { name: name.clone(), page: index + 1 },
                race: Vec::new(),
                is_embedded,
            };
        }
        let run = self.shown.saved_run();
        match self.as_built_in(&run) {
            Some(target) => Link { target, race: self.shown.planner.runs.race().to_vec(), is_embedded },
            None => Link { target: Target::Run(Box::new(run)), race: Vec::new(), is_embedded },
        }
    }

    /// `None` if a built-in scene's name, options and a step do not say all of `run`. The theme stays the reader's own.
    fn as_built_in(&self, run: &SavedRun) -> Option<Target> {
        let base = self.origin.0.as_ref().filter(|base| base.source.path().is_none())?;
        let name = builtin::names().find(|name| *name == base.source.label())?;
        let options = Options::reproducing(base, &run.scene).filter(|options| !options.names_files())?;
        let moment = run.moment.filter(|moment| moment.line.is_none())?;
        let is_plain = run.view == View { theme: run.view.theme, ..default() }
            && run.selected.is_none()
            && run.breakpoints == Breakpoints::default()
            && run.scene.replay.is_none()
            && run.race.as_ref().is_none_or(|race| race.pace == Pace::Steps);
        is_plain.then(|| Target::Scene { name: name.into(), options: Box::new(options), step: moment.step })
    }

    fn text(&self, site: &SiteAddress, form: Form) -> Result<String> {
        let url = self.link(form).to_url(&own_site().unwrap_or_else(|| site.0.clone()))?;
        Ok(match form {
            Form::Address => url,
            Form::Iframe => link::iframe(&url),
        })
    }
}

fn own_site() -> Option<String> {
    #[cfg(target_family = "wasm")]
    return Some(crate::platform::browser::page_address());
    #[cfg(not(target_family = "wasm"))]
    None
}

fn show(
    root: Res<RootUi>,
    mut link_dialog: ResMut<LinkDialog>,
    mut site: ResMut<SiteAddress>,
    sources: LinkSources,
    mut notices: MessageWriter<NoticeCommand>,
) {
    if !link_dialog.is_open {
        return;
    }
    let ctx = root.ctx();
    let modal = dialog(ctx, "link", 18.0).show(ctx, |ui| contents(ui, &mut site.0, link_dialog.error.as_deref()));
    link_dialog.is_open = !modal.should_close();
    let Some(form) = modal.inner else { return };
    match sources.text(&site, form) {
        Ok(text) => {
            // A browser gives the clipboard only to a secure page, but any page has the address bar.
            #[cfg(target_family = "wasm")]
            if form == Form::Address {
                crate::platform::browser::show_address(&text);
            }
            notices.show_info(format!("Copied: {}", shortened(&text, 160)));
            ctx.copy_text(text);
            link_dialog.is_open = false;
        }
        Err(error) => link_dialog.error = Some(error.to_string()),
    }
}

/// Returns the form that has just been chosen.
fn contents(ui: &mut Ui, site: &mut String, error: Option<&str>) -> Option<Form> {
    ui.set_width(440.0_f32.min(ui.ctx().viewport_rect().width() - 60.0));
    ui.heading("Copy link");
    ui.label("The link opens this scene, with these options, at this step. Your edits travel inside it.");
    if !IS_BROWSER {
        ui.add_space(6.0);
        row(ui, "Site", "Where the browser version of bfmt is hosted", |ui| {
            ui.add(egui::TextEdit::singleline(site).hint_text("https://example.org/bfmt/").desired_width(340.0))
        });
        hint(ui, "The address is remembered. The README says how to host a site.");
    }
    if let Some(error) = error {
        ui.colored_label(ui.visuals().error_fg_color, error);
    }
    ui.add_space(8.0);
    let buttons = |ui: &mut Ui| {
        let is_entered = ui.input(|input| input.key_pressed(egui::Key::Enter));
        let address = ui.add(egui::Button::new("Copy the link").selected(true)).on_hover_text("Enter does this too");
        let frame = ui.button("Copy as an iframe").on_hover_text("HTML for course notes, with no menus or options");
        if ui.button("Cancel").clicked() {
            ui.close();
            return None;
        }
        if frame.clicked() { Some(Form::Iframe) } else { (address.clicked() || is_entered).then_some(Form::Address) }
    };
    ui.horizontal(buttons).inner
}
