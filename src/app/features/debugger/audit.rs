//! The mistakes in a replayed run. A finding that is clicked goes to its step, and lights up its nodes.

use std::sync::{Arc, Weak};

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{Button, Key, Ui};

use super::links::Links;
use crate::app::state::{
    DocumentCommand, Overlay, PaintSet, PlanSet, Planner, PlaybackCommand, ProbeValue, RegisterExt, SceneOpened,
    SelectionCommand, SetRace, TabId, TabInfo, Task, WindowLayout,
};
use crate::app::ui::TabUi;
use crate::app::ui::widgets::{hint, section};
use crate::error::Result;
use crate::history::History;
use crate::history::audit::{Audit, Finding};
use crate::options::Algorithm;
use crate::words::{counted, printable};

const TAB: TabInfo = TabInfo {
    id: TabId::Other("audit"),
    title: "Audit",
    label: "Audit a replay",
    key: Key::Num7,
    tooltip: "The mistakes in a run of your own planner",
};

const CLAIMS: [(Option<Algorithm>, &str, &str); 4] = [
    (None, "Any planner", "Check only what holds for every planner"),
    (Some(Algorithm::Fmt), "As FMT*", "Also hold each step against FMT*, with the options in the left panel"),
    (Some(Algorithm::Bfmt), "As BFMT*", "Also hold each step against BFMT*, with the options in the left panel"),
    (Some(Algorithm::Sbl), "Lazy", "As in SBL, only the final path must be free"),
];

pub fn plugin(app: &mut App) {
    app.init_resource::<Auditor>();
    app.add_tab(TAB, show);
    app.add_systems(EguiPrimaryContextPass, audit.in_set(PlanSet::Derive));
    app.add_systems(EguiPrimaryContextPass, light_nodes.in_set(PaintSet::Overlays));
    app.busy_while(|auditor: Res<Auditor>| auditor.task.is_some());
}

#[derive(Resource, Default)]
struct Auditor {
    /// The planner that the user says the run is. Until they do, it is the one that the options name, if any.
    claim: Option<Option<Algorithm>>,
    /// What `task` or `answer` is about.
    subject: (Weak<History>, Option<Algorithm>),
    task: Option<Task<Result<Audit>>>,
    answer: Option<Result<Audit>>,
    chosen: Option<Finding>,
}

/// The replay's pane and history, whichever pane has the focus.
fn replayed(planner: &Planner) -> Option<(usize, &Arc<History>)> {
    let histories = (0..planner.runs.count()).filter_map(|pane| Some((pane, planner.runs.history_of(pane)?)));
    histories.into_iter().find(|(_, history)| history.replayed.is_some())
}

fn audit(
    mut auditor: ResMut<Auditor>,
    planner: Res<Planner>,
    layout: Res<WindowLayout>,
    mut openings: MessageReader<SceneOpened>,
    mut probe: MessageWriter<ProbeValue>,
) {
    if openings.read().count() > 0 {
        *auditor = Auditor::default();
    }
    let Some((_, history)) = replayed(&planner).filter(|_| layout.tab == Some(TAB.id)) else { return };
    if let Some(answer) = Task::poll(&mut auditor.task) {
        auditor.chosen.take_if(|chosen| !answer.as_ref().is_ok_and(|audit| audit.findings.contains(chosen)));
        auditor.answer = Some(answer);
    }
    let claim = auditor.claim.unwrap_or(history.scene.options.planner);
    let (known, known_claim) = &auditor.subject;
    // An audit is left to finish while its trace grows, or a live run would never have one.
    if claim != *known_claim || (known.as_ptr() != Arc::as_ptr(history) && auditor.task.is_none()) {
        auditor.subject = (Arc::downgrade(history), claim);
        let scene = history.scene.clone();
        let file = scene.replayed().cloned();
        auditor.task = file.map(|file| Task::spawn(move |worker| Audit::of(&scene, &file, claim, &worker.cancel)));
    }
    if let Some(Ok(audit)) = &auditor.answer {
        probe.write(ProbeValue("findings", serde_json::json!(audit.findings)));
    }
}

fn light_nodes(
    auditor: Res<Auditor>,
    planner: Res<Planner>,
    layout: Res<WindowLayout>,
    mut overlays: MessageWriter<Overlay>,
) {
    let Some(snapshot) = planner.snapshot().filter(|snapshot| snapshot.history.replayed.is_some()) else { return };
    if let Some(finding) = auditor.chosen.as_ref().filter(|finding| finding.step == snapshot.step)
        && layout.tab == Some(TAB.id)
    {
        overlays.write(Overlay::Nodes(finding.nodes.clone()));
    }
}

fn show(
    mut tab: ResMut<TabUi>,
    mut auditor: ResMut<Auditor>,
    planner: Res<Planner>,
    mut links: Links,
    mut edits: MessageWriter<DocumentCommand>,
    mut races: MessageWriter<SetRace>,
) {
    tab.scrolling(|ui| {
        let Some(replay) = &planner.runs.scene().replay else {
            return hint(
                ui,
                "Open or drop a trace (.jsonl) or OMPL graph (.graphml) of your own planner on this scene.",
            );
        };
        ui.horizontal_wrapped(|ui| {
            ui.label(printable(&replay.file.name));
            if ui.button("Stop replaying").on_hover_text("Plan the scene here again").clicked() {
                edits.write(DocumentCommand::Explore(Box::new(|scene| scene.replay = None)));
                races.write(SetRace(Vec::new()));
            }
        });
        choose_claim(ui, &mut auditor);
        let Some((pane, history)) = replayed(&planner) else { return hint(ui, "No pane shows the replay.") };
        if let Some(finding) = findings(ui, &auditor) {
            let node = finding.nodes.first().copied().filter(|&node| (node as usize) < history.node_count());
            links.playback.write(PlaybackCommand::FocusPane(pane));
            links.playback.write(PlaybackCommand::Seek(finding.step));
            links.selection.write(SelectionCommand::Select(node));
            auditor.chosen = Some(finding);
        }
    });
}

fn choose_claim(ui: &mut Ui, auditor: &mut Auditor) {
    ui.horizontal_wrapped(|ui| {
        for (claim, label, tooltip) in CLAIMS {
            if ui.add(Button::new(label).selected(auditor.subject.1 == claim)).on_hover_text(tooltip).clicked() {
                auditor.claim = Some(claim);
            }
        }
    });
}

/// Returns the one that is clicked.
fn findings(ui: &mut Ui, auditor: &Auditor) -> Option<Finding> {
    let mut clicked = None;
    match &auditor.answer {
        None => hint(ui, "Working…"),
        Some(Err(error)) => hint(ui, error.to_string()),
        Some(Ok(audit)) => {
            let count = audit.findings.len();
            section(ui, &if count == 0 { "Nothing is wrong".into() } else { counted(count, "finding") });
            for finding in &audit.findings {
                let button = Button::new(&finding.message).selected(auditor.chosen.as_ref() == Some(finding)).wrap();
                if ui.add(button).on_hover_text("Go to this step").clicked() {
                    clicked = Some(finding.clone());
                }
            }
            for text in [&audit.scope].into_iter().chain(&audit.notes) {
                hint(ui, text);
            }
        }
    }
    clicked
}
