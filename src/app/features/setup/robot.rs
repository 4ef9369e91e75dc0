//! The kind of robot in a 2D scene, and how a car steers.

use bevy_egui::egui::{self, Ui};

use crate::app::ui::widgets::{option_row, two_tone};
use crate::options::Options;
use crate::scene::{RobotKind, Scene};
use crate::space::Car;

const KINDS: [(RobotKind, &str, &str); 4] = [
    (RobotKind::Point, "Point", "A point or a disc, which goes straight in any direction"),
    (RobotKind::RigidBody, "Rigid body", "A shape that slides and turns freely"),
    (RobotKind::Car(Car::ReedsShepp), "Car (Reeds-Shepp)", "A car that can reverse"),
    (RobotKind::Car(Car::Dubins), "Car (Dubins)", "A car that drives only forward"),
];

/// Shows nothing for an arm, or above 2D. Returns the kind that has just been chosen.
pub fn kind_picker(ui: &mut Ui, scene: &Scene) -> Option<RobotKind> {
    let current = scene.robot_kind()?;
    let (_, title, _) = KINDS.into_iter().find(|(kind, ..)| *kind == current)?;
    let mut chosen = current;
    let picker = egui::ComboBox::from_id_salt("robot").width(ui.available_width());
    let text = two_tone(ui, [("Robot", ui.visuals().weak_text_color()), (title, ui.visuals().text_color())]);
    let shown = picker.selected_text(text).show_ui(ui, |ui| {
        for (kind, label, tooltip) in KINDS {
            ui.selectable_value(&mut chosen, kind, label).on_hover_text(tooltip);
        }
    });
    shown.response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::ComboBox, true, "Robot"));
    shown.response.on_hover_text("Make the robot a point, a rigid body or a car");
    (chosen != current).then_some(chosen)
}

/// Shows nothing unless the robot is a car.
pub fn turning_radius(ui: &mut Ui, options: &mut Options, scene: &Scene) {
    let Some(steering) = scene.steering() else { return };
    let [least, most] = scene.turning_radius_limits();
    let about = ["Turning radius", "The radius of the car's tightest turn"];
    let radius = steering.turning_radius;
    option_row(ui, about, &mut options.turning_radius, radius, least..=most, radius / 100.0);
}
