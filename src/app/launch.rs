//! Starts Bevy, or says why this machine cannot show a window.

use std::panic;
use std::time::Duration;

use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::window::WindowResizeConstraints;
use bevy::winit::{UpdateMode, WinitSettings};
use bevy_egui::EguiPlugin;

use crate::error::Error;

pub fn bevy_app(size: [u32; 2]) -> Result<App, Error> {
    // Bevy reports a missing display or driver only by panicking.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let app = panic::catch_unwind(|| build(size));
    panic::set_hook(usual_hook);
    app.map_err(|payload| {
        let message =
            payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref::<&str>().copied());
        let cause = match message.unwrap_or_default() {
            text if text.contains("event loop") => {
                "there is no display to open a window on (is DISPLAY or WAYLAND_DISPLAY set to one that is running?)"
                    .into()
            }
            text if text.contains("GPU") => {
                "no graphics driver was found (on Debian, install mesa-vulkan-drivers and libvulkan1)".into()
            }
            text => format!("the window could not be opened: {text}"),
        };
        Error::new(format!("{cause}. `bfmt plan SCENE` plans without a window."))
    })
}

fn build([width, height]: [u32; 2]) -> App {
    let window = Window {
        title: "bfmt".into(),
        name: Some("bfmt".into()),
        resolution: (width, height).into(),
        resize_constraints: WindowResizeConstraints { min_width: 1.0, min_height: 1.0, ..default() },
        ..default()
    };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(LogPlugin { level: Level::ERROR, filter: "wgpu_hal=off,sctk_adwaita=off".into(), ..default() })
        // Frames are drawn on demand, so nothing may be left over for a next one that never comes.
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .disable::<PipelinedRenderingPlugin>();
    let on_demand = UpdateMode::reactive_low_power(Duration::from_secs(60));
    let mut app = App::new();
    app.add_plugins((plugins, EguiPlugin { bindless_mode_array_size: None }))
        .insert_resource(WinitSettings { focused_mode: on_demand, unfocused_mode: on_demand })
        .add_systems(Startup, |mut commands: Commands| {
            commands.spawn((Camera2d, Msaa::Off, Tonemapping::None, DebandDither::Disabled));
        });
    app
}
