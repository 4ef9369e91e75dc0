//! A planning problem, its validation, and a reader for each format.

pub mod builtin;
pub mod generate;
pub mod keyword;
pub mod options;
mod source;
pub mod states;
mod toml_read;
mod toml_write;
mod validate;

use std::path::Path;

pub use options::{Algorithm, Expansion, Options, Termination};
use source::Source;

use crate::error::{Error, Result};
use crate::files;
use crate::space::Bounds;
use crate::world::{Obstacles, Shape};

/// The newest scene format that this program reads.
const FORMAT_VERSION: i64 = 1;
const MAX_FILE_MIB: u64 = 64;

/// Bounds, obstacles, a start, a goal and the options to plan with: all that fixes a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) start: Vec<f64>,
    pub(crate) goal: Vec<f64>,
    pub(crate) bounds: Bounds,
    pub(crate) obstacles: Vec<Shape>,
    /// Its `start` and `goal` are always `None`: they have been moved to the fields above.
    pub(crate) options: Options,
    pub(crate) source: Source,
}

impl Scene {
    /// Opens a file or, if there is no such file, the built-in scene of that name.
    pub fn open(file_or_name: impl AsRef<Path>) -> Result<Self> {
        let path = file_or_name.as_ref();
        if !path.exists() || path.is_dir() {
            if let Some(scene) = path.to_str().and_then(builtin::find) {
                return scene;
            }
            if !path.exists() && path.extension().is_none() {
                let cause = "there is no such file or built-in scene; `bfmt scenes` lists the built-in ones";
                return Err(Error::new(cause).in_file(path.display()));
            }
        }
        toml_read::parse(Source::file(path, files::read_text(path, MAX_FILE_MIB)?))
    }

    /// Reads the text of a scene file.
    pub fn from_toml(text: &str) -> Result<Self> {
        toml_read::parse(Source::text("scene", text))
    }

    /// This scene with `options` laid over its own.
    pub fn with_options(&self, options: &Options) -> Result<Self> {
        let mut scene = self.clone();
        if let Some((key, rule)) = options.fault().or_else(|| scene.apply(options).err()) {
            return Err(self.error(format!("--{} {rule}", key.replace('_', "-"))));
        }
        Ok(scene)
    }

    fn apply(&mut self, options: &Options) -> std::result::Result<(), (&'static str, String)> {
        self.options = options.over(&self.options);
        let roots =
            [("start", &mut self.start, self.options.start.take()), ("goal", &mut self.goal, self.options.goal.take())];
        for (key, root, replacement) in roots {
            if let Some(state) = replacement {
                validate::point(&state, self.bounds.dimension()).map_err(|rule| (key, rule))?;
                *root = state;
            }
        }
        Ok(())
    }

    /// The scene's name, or its file's if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of axes of the workspace.
    pub fn dimension(&self) -> usize {
        self.bounds.dimension()
    }

    pub(crate) fn robot_radius(&self) -> f64 {
        self.options.robot_radius.unwrap_or(0.0)
    }

    pub(crate) fn world(&self) -> Obstacles {
        Obstacles::new(&self.bounds, &self.obstacles, self.robot_radius())
    }

    /// An error that names this scene's file.
    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).in_file(self.source.label())
    }
}
