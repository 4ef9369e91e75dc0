//! The inspector.

use bevy_egui::egui::{self, Ui};

use super::{node_link, step_link};
use crate::app::desk::Desk;
use crate::app::panels::widgets::{hint, number, row};
use crate::app::style;
use crate::history::{Attempt, History, Outcome, Snapshot, Status};
use crate::planner::{GOAL, Origin, START, Tree};
use crate::space::NodeId;
use crate::words::{counted, grouped, rounded};

const MOST_LISTED: usize = 50;

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    let Some(history) = desk.planner.history().cloned() else { return };
    let mut typed = desk.debugger.selected.unwrap_or(START);
    let field = row(ui, "Find node", "0 is the start, 1 the goal, and then come the samples", |ui| {
        ui.add_sized([96.0, 24.0], number(&mut typed, 0..=NodeId::MAX, 0.2))
    });
    if std::mem::take(&mut desk.debugger.wants_node_field) {
        field.request_focus();
    }
    if field.changed() || (field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))) {
        desk.debugger.selected = Some(typed);
        if (typed as usize) < history.node_count() {
            desk.workspace.bring_into_view(history.state(typed));
        }
    }
    match desk.debugger.selected {
        None => hint(ui, "Click a node in the workspace, or type its number."),
        Some(node) if node as usize >= history.node_count() => {
            hint(ui, format!("This run has only nodes 0 to {}.", history.node_count() - 1))
        }
        Some(node) => describe(ui, desk, node, MOST_LISTED),
    }
}

/// Everything about one node, as of the moment on show. What is still to come is faint.
pub fn describe(ui: &mut Ui, desk: &mut Desk<'_>, node: NodeId, most_listed: usize) {
    let Some(history) = desk.planner.history().cloned() else { return };
    let now =
        desk.planner.focus().map_or_else(|| history.after(desk.planner.moment().step), |focus| history.at(focus.line));
    ui.spacing_mut().interact_size.y = 18.0;
    ui.spacing_mut().item_spacing = egui::vec2(5.0, 3.0);
    ui.label(style::heading(format!("Node {node}{}", origin(&history, node))));
    let state: Vec<String> = history.state(node).iter().copied().map(rounded).collect();
    ui.add(egui::Label::new(format!("({})", state.join(", "))).selectable(true))
        .on_hover_text(crate::words::tuple(history.state(node)));
    let attempts = desk.debugger.attempts_on(&desk.planner, node).to_vec();
    for tree in Tree::BOTH.into_iter().take(1 + usize::from(history.is_bidirectional())) {
        ui.add_space(6.0);
        let status = match now.status(tree, node) {
            Status::Unvisited if !history.algorithm.marches() => "no",
            Status::Closed if !history.algorithm.marches() => "yes",
            Status::Unvisited => "unvisited",
            Status::Joined => "just joined",
            Status::Open => "open",
            Status::Closed => "closed",
        };
        ui.label(
            style::heading(format!("In the {tree} tree: {status}"))
                .color(style::color(desk.workspace.theme().tree(tree))),
        );
        membership(ui, desk, now, tree, node);
        for (outcome, noun, link) in [
            (Outcome::Rewired, "rewiring", "to"),
            (Outcome::Transferred, "transfer", "to"),
            (Outcome::Linked, "roadmap edge", "with"),
            (Outcome::Blocked, "blocked attempt", "from"),
        ] {
            let listed: Vec<&Attempt> =
                attempts.iter().filter(|attempt| attempt.tree == tree && attempt.outcome == outcome).collect();
            if !listed.is_empty() {
                ui.label(counted(listed.len(), noun));
            }
            for attempt in listed.iter().take(most_listed) {
                entry(ui, attempt.step > now.step, "", |ui| {
                    step_link(ui, desk, attempt.step);
                    ui.label(link);
                    node_link(ui, desk, if attempt.node == node { attempt.parent } else { attempt.node });
                });
            }
            if listed.len() > most_listed {
                entry(ui, false, "", |ui| _ = ui.weak(format!("and {} more", grouped(listed.len() - most_listed))));
            }
        }
    }
}

fn origin(history: &History, node: NodeId) -> &'static str {
    match node {
        START => ", the start",
        GOAL => ", the goal",
        _ => match history.origin(node) {
            Some(Origin::Insert) => ", added by Insert",
            Some(Origin::Gaussian) => ", a Gaussian sample",
            Some(Origin::Bridge) => ", from the bridge test",
            _ => "",
        },
    }
}

fn membership(ui: &mut Ui, desk: &mut Desk<'_>, now: Snapshot<'_>, tree: Tree, node: NodeId) {
    let is_ahead = !now.contains(tree, node);
    // A node that has left this tree has nothing to show here but its changes.
    let first = now.history.membership(tree, node).copied().filter(|first| first.joined >= now.step);
    let Some(member) = now.membership(tree, node).or(first) else { return };
    entry(ui, is_ahead, "Cost", |ui| {
        ui.label(rounded(member.cost));
        if let Some(excess) =
            desk.debugger.laziness.answer().and_then(|laziness| laziness.excess(now.history, tree, node))
        {
            ui.weak(format!("({} for laziness)", rounded(excess)));
        }
    });
    if member.parent != node {
        entry(ui, is_ahead, "Parent", |ui| node_link(ui, desk, member.parent));
    }
    entry(ui, is_ahead, if is_ahead { "Will join" } else { "Joined" }, |ui| step_link(ui, desk, member.joined));
    if member.closed <= now.history.last_step() {
        let is_ahead = now.status(tree, node) != Status::Closed;
        entry(ui, is_ahead, if is_ahead { "Will close" } else { "Closed" }, |ui| step_link(ui, desk, member.closed));
    }
}

fn entry(ui: &mut Ui, is_ahead: bool, name: &str, value: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.set_opacity(if is_ahead { 0.65 } else { 1.0 });
        let width = ui.label(name).rect.width();
        ui.add_space((76.0 - width).max(0.0));
        value(ui);
    });
}
