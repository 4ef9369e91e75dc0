//! The files that were last opened or saved.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::files;

const MOST_FILES: usize = 10;

#[derive(Default, Serialize, Deserialize)]
pub struct Recent {
    /// Newest first.
    pub files: Vec<PathBuf>,
    #[serde(skip)]
    list: Option<PathBuf>,
}

/// The list is a convenience, so a damaged or unwritable one is not worth a message.
impl Recent {
    pub fn load(list: Option<PathBuf>) -> Self {
        let stored = list.as_ref().and_then(|list| toml::from_str(&files::read_text(list, 1).ok()?).ok());
        Self { list, ..stored.unwrap_or_default() }
    }

    pub fn add(&mut self, path: &Path) {
        let Ok(path) = path.canonicalize() else { return };
        // Another window may have added to it.
        *self = Self::load(self.list.take());
        self.files.retain(|other| *other != path);
        self.files.insert(0, path);
        self.files.truncate(MOST_FILES);
        if let (Some(list), Ok(text)) = (&self.list, toml::to_string(self)) {
            let _ = std::fs::create_dir_all(list.with_file_name(""));
            let _ = files::write(list, text);
        }
    }
}
