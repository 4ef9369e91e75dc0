//! The table of nodes that are in both trees, under what first path gave away.

use bevy_egui::egui::{self, Align2, Button, FontId, Sense, Ui, vec2};

use crate::app::debugger::Sorting;
use crate::app::desk::Desk;
use crate::app::panels::widgets::hint;
use crate::app::style;
use crate::history::analysis::{Comparison, SharedNode};
use crate::scene::{Options, Termination};
use crate::words::{counted, grouped, rounded};

const ROW_HEIGHT: f32 = 20.0;

struct Column {
    title: &'static str,
    tooltip: &'static str,
    value: fn(&SharedNode) -> f64,
    format: fn(f64) -> String,
}

const COLUMNS: [Column; 5] = [
    Column { title: "Node", tooltip: "Sort by number", value: |row| row.node.into(), format: |node| node.to_string() },
    Column { title: "To come", tooltip: "Sort by cost from the start", value: |row| row.cost_to_come, format: rounded },
    Column { title: "To go", tooltip: "Sort by cost to the goal", value: |row| row.cost_to_go, format: rounded },
    Column { title: "Total", tooltip: "Sort by the cost of the path", value: SharedNode::total, format: rounded },
    Column {
        title: "Step",
        tooltip: "Sort by when it joined its second tree",
        value: |row| row.step.into(),
        format: |step| grouped(step as u64),
    },
];
const BY_TOTAL: Sorting = Sorting { column: 3, is_descending: false };

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    let Some(history) = desk.planner.history().cloned() else { return };
    if history.meetings.is_empty() || !history.is_bidirectional() {
        return hint(
            ui,
            if history.is_bidirectional() {
                "The trees have not met in this run."
            } else {
                "With one tree there are no meetings."
            },
        );
    }
    match desk.debugger.comparison.answer().cloned().flatten() {
        Some(comparison) => compare(ui, desk, &comparison),
        None if !history.algorithm.marches() => {}
        None => hint(
            ui,
            if desk.is_busy() {
                "Comparing first path with best path…"
            } else {
                "The other termination found no path in time."
            },
        ),
    }
    ui.separator();
    let debugger = &mut *desk.debugger;
    let sorting = debugger.sorting.unwrap_or(BY_TOTAL);
    let rows = debugger.shared_nodes.get(&history, &sorting, || {
        let key =
            |row: &SharedNode| (COLUMNS[sorting.column].value)(row) * if sorting.is_descending { -1.0 } else { 1.0 };
        let mut rows = history.shared_nodes();
        rows.sort_by(|a, b| key(a).total_cmp(&key(b)));
        rows
    });
    hint(
        ui,
        format!(
            "{} in both trees. Click one to see its path; double-click to go to its step.",
            counted(rows.len(), "node")
        ),
    );
    let width = ui.available_width() / COLUMNS.len() as f32;
    ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
    ui.spacing_mut().button_padding.x = 4.0;
    ui.horizontal(|ui| {
        for (column, Column { title, tooltip, .. }) in COLUMNS.iter().enumerate() {
            let arrow = if column == sorting.column { ["↑", "↓"][usize::from(sorting.is_descending)] } else { "" };
            let text = egui::RichText::new(format!("{title}{arrow}")).font(style::bold(12.5));
            let header = Button::new((egui::Atom::grow(), text)).frame_when_inactive(false);
            if ui.add_sized([width, 22.0], header).on_hover_text(*tooltip).clicked() {
                debugger.sorting =
                    Some(Sorting { column, is_descending: column == sorting.column && !sorting.is_descending });
            }
        }
    });
    let now = desk.planner.moment().step;
    egui::ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, rows.len(), |ui, shown| {
        for row in &rows[shown] {
            let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
            response.widget_info(|| {
                egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Meeting at node {}", row.node))
            });
            let (is_selected, visuals) = (debugger.selected == Some(row.node), ui.visuals());
            let (fill, ink) = match () {
                () if is_selected => (visuals.selection.bg_fill, visuals.selection.stroke.color),
                () if response.hovered() || response.has_focus() => {
                    (visuals.widgets.hovered.weak_bg_fill, visuals.text_color())
                }
                () => {
                    (visuals.panel_fill, if row.step > now { visuals.weak_text_color() } else { visuals.text_color() })
                }
            };
            ui.painter().rect_filled(rect, 3.0, fill);
            for (place, column) in (1u8..).zip(&COLUMNS) {
                let end = rect.left_center() + vec2(width * f32::from(place) - 5.0, 0.0);
                ui.painter().text(
                    end,
                    Align2::RIGHT_CENTER,
                    (column.format)((column.value)(row)),
                    FontId::proportional(13.5),
                    ink,
                );
            }
            if response.double_clicked() {
                debugger.selected = Some(row.node);
                desk.planner.seek(row.step);
            } else if response.clicked() {
                debugger.selected = (!is_selected).then_some(row.node);
            }
        }
    });
}

fn compare(ui: &mut Ui, desk: &mut Desk<'_>, Comparison { first, best }: &Comparison) {
    let [first_cost, best_cost] = [first, best].map(|solution| solution.cost.unwrap_or_default());
    egui::Grid::new("comparison").min_row_height(18.0).show(ui, |ui| {
        for (name, solution, cost) in [("First path", first, first_cost), ("Best path", best, best_cost)] {
            ui.label(style::heading(name));
            ui.label(format!("costs {} after {}", rounded(cost), counted(solution.expansions, "step")));
            ui.end_row();
        }
    });
    let saved = counted(best.expansions.saturating_sub(first.expansions), "step");
    if first_cost > best_cost * (1.0 + 1e-12) {
        let share = 100.0 * (first_cost / best_cost - 1.0);
        ui.label(format!(
            "On the same samples, first path gave away {} ({share:.2}%) to save {saved}.",
            rounded(first_cost - best_cost)
        ));
    } else {
        ui.label(format!("On the same samples, first path gave away nothing, and saved {saved}."));
    }
    if desk.planner.scene().options.termination != Some(Termination::BestPath)
        && ui
            .button("Run on to best path")
            .on_hover_text("Switch the termination, and list the later meetings too")
            .clicked()
    {
        desk.set_options(Options { termination: Some(Termination::BestPath), ..desk.planner.scene().options.clone() });
        desk.follow_document();
        desk.planner.run_to_end();
    }
}
