//! A number with a logarithmic slider under it.

use std::ops::RangeInclusive;

use bevy_egui::egui::{self, Align, Layout, Ui, emath::Numeric};

use crate::app::ui::style;
use crate::app::ui::widgets::number;

pub struct LogSlider<'a, T> {
    pub name: &'a str,
    pub tooltip: &'a str,
    /// What the slider spans.
    pub usual: RangeInclusive<T>,
    /// What can be typed.
    pub limits: RangeInclusive<T>,
}

/// How a value has just been changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Typed,
    Slid,
}

impl<T: Numeric> LogSlider<'_, T> {
    /// `beside` draws to the left of the number, from right to left.
    pub fn show(self, ui: &mut Ui, value: &mut T, beside: impl FnOnce(&mut Ui)) -> Option<Change> {
        let before = *value;
        // A drag must go on although rows come and go above it.
        let builder = egui::UiBuilder::new().id(egui::Id::new(("log slider", self.name)));
        let is_slid = ui.scope_builder(builder, |ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            self.field(ui, value, beside) | self.rail(ui, value)
        });
        (*value != before).then_some(if is_slid.inner { Change::Slid } else { Change::Typed })
    }

    /// Returns whether it is being dragged.
    fn field(&self, ui: &mut Ui, value: &mut T, beside: impl FnOnce(&mut Ui)) -> bool {
        let speed = value.to_f64() / 100.0;
        let row = ui.horizontal(|ui| {
            let label = ui.label(style::heading(self.name)).on_hover_text(self.tooltip);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let field = ui.add_sized([76.0, 24.0], number(value, self.limits.clone(), speed));
                beside(ui);
                field.labelled_by(label.id).on_hover_text("Click and type").dragged()
            })
        });
        row.inner.inner
    }

    /// Returns whether it has been moved. A value beyond its ends shows at the nearer one.
    fn rail(&self, ui: &mut Ui, value: &mut T) -> bool {
        ui.spacing_mut().slider_width = ui.available_width().max(1.0);
        ui.spacing_mut().interact_size.y = 20.0;
        let slider = egui::Slider::new(value, self.usual.clone()).logarithmic(true).show_value(false);
        let response = ui.add(slider.clamping(egui::SliderClamping::Edits));
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(format!("{} slider", self.name)));
        response.changed()
    }
}
