//! A lesson: a plain file of pages, each a view of a run with a caption.

mod append;
pub mod builtin;
mod caption;
mod page;
mod quantity;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use append::NewPage;
pub use page::{Page, Reading};
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::export::{Figure, Handout, Progress, Section};
use crate::options::Options;
use crate::platform::files;
use crate::scene::{Key, Source, refuse_other_versions};

pub const EXTENSION: &str = "lesson";
const FORMAT_VERSION: i64 = 3;
const MAX_FILE_MIB: u64 = 8;
const MAX_PAGES: usize = 500;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    lesson_version: Option<i64>,
    #[serde(default)]
    pub title: String,
    #[serde(default)]
    pub summary: String,
    /// For the pages that name no scene.
    scene: Option<PathBuf>,
    /// For those pages too, under their own.
    #[serde(default)]
    planner: Options,
    /// At least one.
    #[serde(default)]
    pub pages: Vec<Page>,
    #[serde(skip)]
    pub source: Source,
}

impl Lesson {
    /// A file of a built-in lesson's name is taken for a scene.
    pub fn is_named_by(path: &Path) -> bool {
        files::extension(path) == EXTENSION || (!files::is_file(path) && builtin::find(path).is_some())
    }

    pub fn open(path: &Path) -> Result<Self> {
        match builtin::find(path) {
            Some(source) if !files::is_file(path) => Self::parse(source),
            None if !files::exists(path) && path.extension().is_none() => {
                let cause = "there is no such file or built-in lesson; `bfmt lessons` lists the built-in ones";
                Err(Error::new(cause).in_file(path.display()))
            }
            _ => Self::parse(Source::file(path, files::read_prose(path, MAX_FILE_MIB)?)),
        }
    }

    fn parse(source: Source) -> Result<Self> {
        refuse_other_versions(&source, "lesson_version", "lesson", FORMAT_VERSION)?;
        let mut lesson = Self { source: source.clone(), ..source.deserialize()? };
        if !(1..=MAX_PAGES).contains(&lesson.pages.len()) {
            return Err(source.error(&[], format!("a lesson needs from 1 to {MAX_PAGES} [[pages]]")));
        }
        if lesson.title.is_empty() {
            lesson.title = source.stem();
        }
        for (index, page) in lesson.pages.iter().enumerate() {
            if page.scene.is_none() && lesson.scene.is_none() {
                return Err(lesson.locate_error(
                    index,
                    "scene",
                    "it needs a `scene`, unless the lesson has one at its top",
                ));
            }
            page.validate().map_err(|(key, cause)| lesson.locate_error(index, key, cause))?;
        }
        Ok(lesson)
    }

    fn is_version_1(&self) -> bool {
        self.lesson_version == Some(1)
    }

    fn has_global_radius(&self) -> bool {
        matches!(self.lesson_version, Some(..3))
    }

    fn locate_error(&self, index: usize, key: &'static str, cause: impl std::fmt::Display) -> Error {
        let keys = [Key::Name("pages"), Key::Index(index), Key::Name(key)];
        self.source.error(&keys, format!("page {}: {cause}", index + 1))
    }

    /// The page that shows best what it is about.
    pub fn cover(&self, cancel: &crate::platform::threads::CancelToken) -> Result<Figure> {
        Ok(self.figure(self.pages.len().min(2) - 1, cancel)?.0)
    }

    /// Writes every page to a PDF, whole or not at all. Returns warnings, among them the checks that fail.
    pub fn write_handout(&self, path: &Path, progress: &Progress<'_>) -> Result<Vec<String>> {
        let mut sections = Vec::new();
        let mut warnings = Vec::new();
        for (index, page) in self.pages.iter().enumerate() {
            progress.checkpoint("Planning", index, self.pages.len())?;
            let (figure, reading) = self.figure(index, progress.cancel)?;
            warnings.extend(
                reading.failed_checks.iter().map(|failure| self.locate_error(index, "checks", failure).to_string()),
            );
            sections.push(Section { heading: format!("{}. {}", index + 1, page.title), text: reading.caption, figure });
        }
        let handout = Handout { title: self.title.clone(), summary: self.summary.clone(), sections };
        warnings.extend(handout.export(path, progress, |index, error| self.locate_error(index, "view", error))?);
        Ok(warnings)
    }
}
