//! The files that a scene refers to, kept as they were read so that a saved run can carry them.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::files;

#[derive(Clone, Debug, Default)]
pub struct Companions {
    /// By file name alone, so that nothing of this machine's folders goes into a saved run.
    contents: BTreeMap<String, Arc<[u8]>>,
    /// They came in a saved run, which must not reach for anything on the disk.
    is_packed: bool,
}

/// What was made from the files is compared instead.
impl PartialEq for Companions {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

pub fn file_name(path: &Path) -> String {
    // A file from another system may use the other separator.
    path.to_string_lossy().rsplit(['/', '\\']).next().unwrap_or_default().into()
}

impl Companions {
    pub fn packed(contents: BTreeMap<String, Arc<[u8]>>) -> Self {
        Self { contents, is_packed: true }
    }

    /// Lets flags that are given beside a saved run name files on the disk.
    pub fn unpack(&mut self) {
        self.is_packed = false;
    }

    pub fn read(&mut self, path: &Path, limit_mib: u64) -> Result<Arc<[u8]>> {
        if !self.is_packed {
            self.contents.insert(file_name(path), files::read_bytes(path, limit_mib)?.into());
        }
        let missing = || Error::new("the saved run does not carry this file").in_file(path.display());
        self.contents.get(&file_name(path)).cloned().ok_or_else(missing)
    }

    pub fn read_text(&mut self, path: &Path, limit_mib: u64) -> Result<String> {
        files::decode(&self.read(path, limit_mib)?).map_err(|error| error.in_file(path.display()))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&String, &Arc<[u8]>)> {
        self.contents.iter()
    }
}
