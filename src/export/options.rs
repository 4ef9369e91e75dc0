//! A figure's options: the same types serve the flags, a figure file's tables and the export dialog.

use serde::{Deserialize, Serialize};

use super::Size;
use crate::history::{Moment, Pace, StepNumber};
use crate::options::parse_state;
use crate::picture::{Camera, Layer, ThemeName, ViewKind};
use crate::saved_run::SavedRun;

/// Gives a struct of `Option`s the method `over`, which fills its gaps from another.
macro_rules! layered {
    ($name:ident: $($field:ident)*) => {
        impl $name {
            pub fn over(&self, base: &Self) -> Self {
                Self { $($field: self.$field.clone().or_else(|| base.$field.clone())),* }
            }
        }
    };
}

/// What one panel shows.
#[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table of view options")]
#[command(next_help_heading = "View", about = None, long_about = None)]
pub struct ViewOptions {
    /// Draw the run after step K (default: at its end)
    #[arg(long, value_name = "K")]
    pub step: Option<StepNumber>,
    /// Stop inside that step, after the L-th line that it runs
    #[arg(long, value_name = "L")]
    pub line: Option<usize>,
    /// Light up a node's branches
    #[arg(long, value_name = "NODE")]
    pub select: Option<u32>,
    /// Layers and overlays to add
    #[arg(long, value_name = "LAYER,...", value_delimiter = ',', ignore_case = true)]
    pub show: Option<Vec<Layer>>,
    /// Layers to leave out, from the same list
    #[arg(long, value_name = "LAYER,...", value_delimiter = ',', ignore_case = true, hide_possible_values = true)]
    pub hide: Option<Vec<Layer>>,
    /// Show just this part of a 2D scene, in its own coordinates
    #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", value_parser = parse_state, allow_hyphen_values = true)]
    pub crop: Option<::std::vec::Vec<f64>>,
    /// One view, or two side by side (default: workspace, and for an arm also joints or parallel)
    #[arg(long, value_name = "VIEW[,VIEW]", value_delimiter = ',', ignore_case = true)]
    pub views: Option<Vec<ViewKind>>,
    /// Two or three axes of a scene above 3D; two joints of an arm; or 1,2,3 for SE(2) with its angle upward
    #[arg(long, value_name = "A,B[,C]", value_delimiter = ',')]
    pub axes: Option<Vec<usize>>,
    /// 1 fills the panel with the bounds (default: fit the bounds and the robot)
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    pub zoom: Option<f64>,
    /// The point looked at, from the scene's centre, in diagonals of the scene
    #[arg(long, value_name = "X,Y[,Z]", value_parser = parse_state, allow_hyphen_values = true)]
    pub offset: Option<::std::vec::Vec<f64>>,
    /// In 3D, the camera's turn about z
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    pub yaw: Option<f64>,
    /// In 3D, the camera's height above the horizon
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    pub pitch: Option<f64>,
    /// As --zoom, for the view of an arm's joints
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    pub joint_zoom: Option<f64>,
    /// As --offset, for the view of an arm's joints
    #[arg(long, value_name = "X,Y", value_parser = parse_state, allow_hyphen_values = true)]
    pub joint_offset: Option<::std::vec::Vec<f64>>,
}
layered!(ViewOptions: step line select show hide crop views axes zoom offset yaw pitch joint_zoom joint_offset);

#[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table of page options")]
#[command(next_help_heading = "Page", about = None, long_about = None)]
pub struct PageOptions {
    /// 1280x720, 88x60mm, a width alone such as 3.5in, or ieee-column, ieee-page or slide
    #[arg(long, value_name = "WxH")]
    pub size: Option<Size>,
    /// Pixels an inch, for a size on paper (default: 300)
    #[arg(long, value_name = "N")]
    pub dpi: Option<f64>,
    /// The colours (default: light)
    #[arg(long, ignore_case = true)]
    pub theme: Option<ThemeName>,
    /// Leave out the background
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    pub transparent: Option<bool>,
    /// Add a legend
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    pub legend: Option<bool>,
    /// Add a scale bar
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    pub scale_bar: Option<bool>,
    /// Add a title
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub title: Option<String>,
    /// Panels in a row (default: up to four in one row, and otherwise a grid; for a race, what suits the page)
    #[arg(long, value_name = "N")]
    pub columns: Option<usize>,
    /// Multiplies the width of every line and mark (default: 1)
    #[arg(long, value_name = "F")]
    pub weight: Option<f64>,

    /// Give each panel's steps, edge checks and cost under it
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    pub scoreboard: Option<bool>,

    /// What the panels keep pace by; with `checks`, --step, --from and --to count those (default: steps)
    #[arg(long, ignore_case = true)]
    pub pace: Option<Pace>,

    /// Leave the run and its files out of a still, which then cannot be reopened
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    pub no_run: Option<bool>,
}
layered!(PageOptions: size dpi theme transparent legend scale_bar title columns weight scoreboard pace no_run);

#[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table of clip options")]
#[command(next_help_heading = "Clips (.gif, .mp4, or numbered frames such as out/%04d.png)", about = None, long_about = None)]
pub struct ClipOptions {
    /// The first step (default: 0)
    #[arg(long, value_name = "K")]
    pub from: Option<StepNumber>,
    /// The last step (default: the end)
    #[arg(long, value_name = "K")]
    pub to: Option<StepNumber>,
    /// The whole clip's length, the hold included (default: 10)
    #[arg(long, value_name = "SECONDS")]
    pub length: Option<f64>,
    /// Frames a second (default: 30, and 25 for a GIF)
    #[arg(long, value_name = "N")]
    pub fps: Option<f64>,
    /// How long the last step stays (default: a fifth of the length, and at most 2)
    #[arg(long, value_name = "SECONDS")]
    pub hold: Option<f64>,
    /// How long the robot takes to travel the path, after the last step and before the hold (default: 0)
    #[arg(long, value_name = "SECONDS")]
    pub travel: Option<f64>,
    /// In 3D, go once round the scene
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    pub turntable: Option<bool>,
}
layered!(ClipOptions: from to length fps hold travel turntable);

#[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FigureOptions {
    #[command(flatten)]
    pub view: ViewOptions,
    #[command(flatten)]
    pub page: PageOptions,
    #[command(flatten)]
    pub clip: ClipOptions,
}

impl ViewOptions {
    /// Lays these over a run's own moment and view.
    pub fn apply(&self, run: &mut SavedRun) -> Result<(), String> {
        if let Some(step) = self.step {
            run.moment = Some(Moment { step, line: None });
        }
        if let Some(line) = self.line {
            let moment = run.moment.as_mut().ok_or("`line` needs a `step` to be in")?;
            moment.line = Some(line.checked_sub(1).ok_or("`line` counts from 1")?);
        }
        // A figure of the result has no current step, unless that is asked for.
        let at_rest = run.view.layers.changed(&[], if run.moment.is_none() { &[Layer::Step] } else { &[] });
        run.view.layers =
            at_rest.changed(self.show.as_deref().unwrap_or_default(), self.hide.as_deref().unwrap_or_default());
        run.selected = self.select.or(run.selected);
        if let Some(axes) = &self.axes {
            run.view.choose_axes(&run.scene, axes)?;
        }
        if let Some(kinds) = &self.views {
            run.view.choose_kinds(&run.scene, kinds)?;
        }
        let camera = &mut run.view.camera;
        camera.yaw_degrees = self.yaw.unwrap_or(camera.yaw_degrees);
        camera.pitch_degrees = self.pitch.unwrap_or(camera.pitch_degrees);
        aim(camera, self.zoom, self.offset.as_deref())?;
        aim(&mut run.view.joint_camera, self.joint_zoom, self.joint_offset.as_deref())
    }
}

fn aim(camera: &mut Camera, zoom: Option<f64>, offset: Option<&[f64]>) -> Result<(), String> {
    camera.is_fitted &= zoom.is_none() && offset.is_none();
    camera.offset = match offset {
        None => camera.offset,
        Some(&[x, y]) => [x, y, 0.0],
        Some(&[x, y, z]) => [x, y, z],
        Some(_) => return Err("`offset` needs two or three numbers".into()),
    };
    camera.zoom = zoom.unwrap_or(camera.zoom);
    camera.fault().map_or(Ok(()), Err)
}
