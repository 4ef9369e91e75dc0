//! What the window remembers from one run to the next.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::app::desk::Desk;
use crate::app::screen::SCALES;
use crate::error::{Error, Result};
use crate::files;
use crate::picture::{Tab, ThemeName};
use crate::scene::{Key, Source, refuse_other_versions};

const FORMAT_VERSION: i64 = 1;
const WINDOW_SIDES: RangeInclusive<u32> = 320..=8192;
/// Dragging the window's corner changes its size in every frame.
const SHORTEST_GAP: Duration = Duration::from_millis(500);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    settings_version: i64,
    pub theme: ThemeName,
    pub scale: f32,
    /// In points, before the display's own scale.
    pub window: [u32; 2],
    pub options_panel: bool,
    pub debug_panel: Option<Tab>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            settings_version: FORMAT_VERSION,
            theme: default(),
            scale: 1.0,
            window: [1280, 720],
            options_panel: true,
            debug_panel: None,
        }
    }
}

impl Settings {
    fn read(path: &Path) -> Result<Self> {
        let source = Source::file(path, files::read_text(path, 1)?);
        refuse_other_versions(&source, "settings_version", "settings", FORMAT_VERSION)?;
        let (settings, [least, .., most]): (Self, _) = (source.deserialize()?, SCALES);
        if !(least..=most).contains(&settings.scale) {
            return Err(source.error(&[Key::Name("scale")], format!("`scale` must be from {least} to {most}")));
        }
        if !settings.window.iter().all(|side| WINDOW_SIDES.contains(side)) {
            let rule = format!("the sides of `window` must be from {} to {}", WINDOW_SIDES.start(), WINDOW_SIDES.end());
            return Err(source.error(&[Key::Name("window")], rule));
        }
        Ok(settings)
    }
}

#[derive(Resource)]
pub struct Memory {
    pub settings: Settings,
    path: Option<PathBuf>,
    /// The file could not be read, and is to be set aside before it is written.
    is_damaged: bool,
    is_stored: bool,
    written: Instant,
}

impl Memory {
    /// With a message, if the defaults had to stand in.
    pub fn load() -> (Self, Option<String>) {
        let path = dirs::config_dir().map(|folder| folder.join("bfmt").join("settings.toml"));
        let read = path.as_deref().filter(|path| path.exists()).map(Settings::read).transpose();
        let message = read.as_ref().err().map(|error| format!("The default settings are in use. {error}"));
        let (settings, is_damaged) = (read.ok().flatten().unwrap_or_default(), message.is_some());
        (Self { settings, path, is_damaged, is_stored: true, written: Instant::now() }, message)
    }

    /// The window is closing, so there is nowhere to say that this failed.
    pub fn store_now(&mut self) {
        if !self.is_stored {
            let _ = self.write();
        }
    }

    fn write(&mut self) -> Result<()> {
        (self.is_stored, self.written) = (true, Instant::now());
        let Some(path) = &self.path else { return Ok(()) };
        let unwritable = |error: std::io::Error| files::unwritable(path, &error);
        std::fs::create_dir_all(path.with_file_name("")).map_err(unwritable)?;
        if std::mem::take(&mut self.is_damaged) {
            std::fs::rename(path, path.with_extension("old")).map_err(unwritable)?;
        }
        files::write(path, toml::to_string(&self.settings).map_err(Error::new)?)
    }
}

impl Desk<'_> {
    pub fn recall_settings(&mut self) {
        let settings = &self.memory.settings;
        self.workspace.view.theme = settings.theme;
        (self.panels.hides_setup, self.debugger.tab) = (!settings.options_panel, settings.debug_panel);
    }

    /// Returns how soon to be called again, if a change is waiting.
    pub fn remember_settings(&mut self, window: &Window) -> Option<Duration> {
        let mut now =
            Settings { theme: self.workspace.view.theme, scale: self.screen.scale, ..self.memory.settings.clone() };
        let size = [window.width(), window.height()].map(|side| side.round() as u32);
        // What a lecture does to the window is no choice of layout.
        if !self.screen.is_presenting && size.iter().all(|side| WINDOW_SIDES.contains(side)) {
            now.window = size;
        }
        if !self.screen.is_presenting && self.classroom.lesson().is_none() {
            (now.options_panel, now.debug_panel) = (!self.panels.hides_setup, self.debugger.tab);
        }
        let memory = &mut *self.memory;
        memory.is_stored &= std::mem::replace(&mut memory.settings, now) == memory.settings;
        if !memory.is_stored
            && memory.written.elapsed() >= SHORTEST_GAP
            && let Err(error) = memory.write()
        {
            memory.path = None;
            self.panels.complain(format!("Your settings cannot be remembered. {error}"));
        }
        (!self.memory.is_stored).then_some(SHORTEST_GAP)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_still_read_whole() {
        let read = Settings::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/stored/settings-1.toml").as_ref());
        let Settings { theme, scale, window, options_panel, debug_panel, .. } = read.unwrap();
        assert_eq!((theme, scale, window), (ThemeName::Dark, 1.25, [1000, 600]));
        assert_eq!((options_panel, debug_panel), (false, Some(Tab::Plots)));
    }
}
