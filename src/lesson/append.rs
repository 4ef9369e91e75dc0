//! Adds a page to the end of a lesson's file, and leaves the rest of its text as it is.

use std::path::{Path, PathBuf};

use serde::Serialize;
use toml_edit::{DocumentMut, Item, Table, Value};

use super::{FORMAT_VERSION, Lesson, Page};
use crate::error::{Error, Result};
use crate::history::{Moment, StepNumber};
use crate::options::{CostRadius, Options};
use crate::platform::files;
use crate::saved_run::{self, SavedRun};
use crate::scene::{Digest, Scene, Source};

pub struct NewPage<'a> {
    /// All but its scene and options.
    pub page: Page,
    pub scene: &'a Scene,
    /// The built-in scene or the file that `scene` came from.
    pub base: Option<&'a Scene>,
    /// Of the run on `scene`, if it has been planned.
    pub digest: Option<Digest>,
}

impl NewPage<'_> {
    /// If there is no such file yet, it starts as a copy of `model`, or else with this page alone.
    pub fn append_to(mut self, path: &Path, model: Option<&Lesson>) -> Result<Lesson> {
        let earlier = if files::exists(path) { Some(Lesson::open(path)?) } else { model.cloned() };
        let run_file = self.name_scene(path);
        if earlier.as_ref().is_some_and(Lesson::is_version_1) {
            self.page.planner.maths = Some(self.scene.maths());
        }
        if earlier.as_ref().is_some_and(Lesson::has_global_radius) && self.scene.has_local_radius() {
            self.page.planner.cost_radius = Some(CostRadius::Local);
        }
        let text = match &earlier {
            Some(lesson) => lesson.source.contents().to_owned(),
            None => format!("lesson_version = {FORMAT_VERSION}\n"),
        };
        let table = table_of(&self.page).map_err(|error| error.in_file(path.display()))?;
        let text = format!("{}\n\n[[pages]]\n{table}", text.trim_end());
        let lesson = Lesson::parse(Source::file(path, text.as_str()))?;
        if let Some(file) = run_file {
            let at_end = Some(Moment { step: StepNumber::MAX, line: None });
            files::write(
                &file,
                SavedRun { moment: at_end, digest: self.digest, ..self.scene.clone().into() }.to_text()?,
            )?;
        }
        files::write(path, text)?;
        Ok(lesson)
    }

    /// A scene that options cannot make from its base goes in a saved run beside the lesson, whose path this returns.
    fn name_scene(&mut self, lesson: &Path) -> Option<PathBuf> {
        let options = self.base.and_then(|base| Options::reproducing(base, self.scene));
        // TOML's integers stop short of the largest seeds.
        let fits = |options: &Options| {
            options.sample_file.is_none() && options.urdf.is_none() && options.seed.is_none_or(|seed| seed >> 63 == 0)
        };
        let name = |base: &Scene| match base.source.path() {
            Some(file) => files::relative_to(&files::canonical_folder_of(lesson)?, file).map(PathBuf::from),
            None => Some(base.source.label().into()),
        };
        if let (Some(options), Some(name)) = (options.filter(fits), self.base.and_then(name)) {
            self.page.scene = Some(name);
            self.page.planner = options;
            return None;
        }
        let stem = lesson.file_stem().unwrap_or_default().to_string_lossy();
        let names = (1..).map(|number| lesson.with_file_name(format!("{stem}-{number}.{}", saved_run::EXTENSION)));
        let file = names.into_iter().find(|file| !files::exists(file))?;
        self.page.scene = file.file_name().map(PathBuf::from);
        Some(file)
    }
}

/// One line for each key whose value is neither empty nor false.
fn table_of(page: &impl Serialize) -> Result<Table> {
    let document: DocumentMut = toml::to_string(page).map_err(Error::new)?.parse().map_err(Error::new)?;
    let is_empty = |value: &Value| match value {
        Value::Array(items) => items.is_empty(),
        Value::InlineTable(table) => table.is_empty(),
        _ => false,
    };
    let mut table = Table::new();
    for (key, item) in document.iter() {
        let Ok(mut value) = item.clone().into_value() else { continue };
        if let Some(inner) = value.as_inline_table_mut() {
            inner.retain(|_, value| !is_empty(value));
        }
        if !is_empty(&value) && value.as_bool() != Some(false) {
            table.insert(key, Item::Value(value));
        }
    }
    table.fmt();
    Ok(table)
}
