//! The wavefronts and the best path over the steps. The plots share the timeline's cursor, and scrub it.

use bevy_egui::egui::{self, Ui};
use egui_plot::{Line, Plot, Points, VLine};

use crate::app::desk::Desk;
use crate::app::panels::widgets::{hint, still_plot};
use crate::app::style;
use crate::history::StepNumber;
use crate::planner::Tree;
use crate::words::{grouped, rounded};

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    let (Some(series), Some(history)) = (desk.debugger.series.answer(), desk.planner.history()) else {
        return hint(ui, "The plots appear once the planner has finished.");
    };
    let (theme, now, last) = (desk.workspace.theme(), desk.planner.moment().step, history.last_step());
    let by_tree =
        |curves: &[Vec<[f64; 2]>; 2]| Tree::BOTH.map(|tree| (curves[tree as usize].clone(), theme.tree(tree))).to_vec();
    let marches = history.algorithm.marches();
    let mut plots = vec![
        (if marches { "Open nodes" } else { "Nodes in each tree" }, by_tree(&series.open), true),
        ("Least cost on each wavefront", by_tree(&series.least_cost), true),
        (
            if history.is_bidirectional() { "Best meeting" } else { "Cost of the path" },
            vec![(series.best_path.clone(), theme.path)],
            false,
        ),
    ];
    if !marches {
        plots.remove(1);
    }
    let height = (ui.available_height() / plots.len() as f32 - 30.0).max(40.0);
    let mut scrubbed = None;
    for (title, curves, starts_at_zero) in plots {
        ui.label(style::heading(title));
        let values = || curves.iter().flat_map(|(points, _)| points).map(|point| point[1]);
        let high = values().reduce(f64::max).unwrap_or(1.0);
        let low = if starts_at_zero { 0.0 } else { values().reduce(f64::min).unwrap_or(0.0) };
        let margin = (0.12 * (high - low)).max(0.005 * high).max(1e-9);
        let plot = still_plot(ui, Plot::new(title), 42.0)
            .height(height)
            .x_grid_spacer(|input| round_marks(input.bounds, 1.0))
            .y_grid_spacer(|input| round_marks(input.bounds, 0.0))
            .label_formatter(|hover| {
                let (egui_plot::HoverPosition::NearDataPoint { position, .. }
                | egui_plot::HoverPosition::Elsewhere { position }) = hover;
                Some(format!("step {}: {}", grouped(position.x.round() as u64), rounded(position.y)))
            });
        let shown = plot.show(ui, |plot| {
            plot.set_plot_bounds_x(-0.02 * f64::from(last)..=1.04 * f64::from(last.max(1)));
            plot.set_plot_bounds_y(low - margin..=high + margin);
            for (points, color) in &curves {
                plot.line(Line::new("", points.clone()).color(style::color(*color)).width(2.0));
                plot.points(
                    Points::new("", Vec::from_iter(points.last().copied())).color(style::color(*color)).radius(3.0),
                );
            }
            plot.vline(VLine::new("", now).color(style::color(theme.ink)).width(1.5));
            plot.pointer_coordinate()
        });
        shown.response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, title));
        if shown.response.clicked() || shown.response.dragged() {
            scrubbed = shown.inner.map(|point| (point.x.round() as StepNumber).min(last));
        }
    }
    if let Some(step) = scrubbed {
        desk.planner.seek(step);
    }
}

/// Three to five evenly spaced marks at round numbers.
fn round_marks((min, max): (f64, f64), least_spacing: f64) -> Vec<egui_plot::GridMark> {
    let step_size = crate::words::round_number_below((max - min) / 2.5).max(least_spacing);
    let places = (min / step_size).ceil() as i64..=(max / step_size).floor() as i64;
    places.take(20).map(|place| egui_plot::GridMark { value: place as f64 * step_size, step_size }).collect()
}
