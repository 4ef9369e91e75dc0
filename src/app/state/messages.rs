//! What features ask of one another, and what they announce. Each resource's own commands stand beside it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::*;

use super::RegisterExt;
use crate::error::Result;
use crate::export::Progress;
use crate::options::Options;
use crate::planner::Planner;
use crate::platform::files;
use crate::saved_run::SavedRun;
use crate::scene::{Scene, Source, builtin};

pub fn plugin(app: &mut App) {
    app.add_command::<OpenRequest>();
    app.add_command::<BrowseScenes>();
    app.add_command::<OpenLesson>();
    app.add_command::<OpenReplay>();
    app.add_command::<SceneOpened>();
    app.add_command::<SceneReloaded>();
    app.add_command::<ChooseFile>();
    app.add_command::<FileChosen>();
    app.add_command::<ExportJob>();
    app.add_command::<Deselect>();
    app.add_command::<Quitting>();
}

/// Asks to leave the open scene for something else. The user is asked first if that would lose edits.
#[derive(Message, Clone, Debug)]
pub enum OpenRequest {
    /// A scene, a map, a saved run, a lesson, or a run to replay.
    File(PathBuf),
    /// Files that came together, such as a map and its picture.
    Files(Vec<PathBuf>),
    Builtin(&'static str),
    New {
        dimension: usize,
    },
    Scene(Box<Scene>),
    Quit,
}

/// Opens the gallery at its scenes.
#[derive(Message)]
pub struct BrowseScenes;

/// An [`OpenRequest`] has been confirmed, and it names this lesson.
#[derive(Message)]
pub struct OpenLesson(pub PathBuf);

/// Shows this trace or graph on the open scene.
#[derive(Message)]
pub struct OpenReplay(pub PathBuf);

/// Another scene replaces the open one. Each resource and each feature resets itself on reading this.
#[derive(Message, Clone)]
pub struct SceneOpened {
    pub run: SavedRun,
    pub opened_as: OpenedAs,
    /// For the list of recent files.
    pub file: Option<PathBuf>,
    /// The scene before flags and suggestions, if it has a file or a built-in name of its own.
    pub base: Option<Arc<Scene>>,
}

#[derive(Clone)]
pub enum OpenedAs {
    Existing,
    /// A scene to be edited: an empty one, or one that cannot be planned yet.
    Unfinished,
    /// Edits that a crash left behind, with the file that they were made to.
    Recovered {
        path: Option<PathBuf>,
    },
    /// A lesson's page, with the scene as the user left it on an earlier visit.
    Page {
        edited: Option<Arc<Scene>>,
    },
}

impl SceneOpened {
    /// A scene with no file.
    pub fn new(scene: Scene, opened_as: OpenedAs) -> Self {
        Self { run: scene.into(), opened_as, file: None, base: None }
    }

    /// Reads a scene or a saved run, and lays `flags` over its options. A scene that cannot be planned is opened for
    /// editing, unless the flags are the cause.
    pub fn from_file(path: &Path, flags: &Options) -> Result<Self> {
        Self::checked(SavedRun::open_with_race(path, flags)?, files::is_file(path).then(|| path.to_owned()), flags)
    }

    /// As [`Self::from_file`], for the text of the saved run that a link carries.
    pub fn from_link(text: &str, flags: &Options) -> Result<Self> {
        Self::checked(SavedRun::parse(&Source::text("the link", text))?, None, flags)
    }

    fn checked(mut run: SavedRun, file: Option<PathBuf>, flags: &Options) -> Result<Self> {
        let mut flagged = run.scene.with_options(flags)?;
        flagged.suggest_query()?;
        let mut stored = std::mem::replace(&mut run.scene, flagged);
        let base = run.moment.is_none().then(|| Arc::new(stored.clone()));
        let opened_as = match Planner::validate(&run.scene) {
            Ok(()) => OpenedAs::Existing,
            Err(error) if stored.suggest_query().is_ok() && Planner::validate(&stored).is_ok() => return Err(error),
            Err(_) => OpenedAs::Unfinished,
        };
        Ok(Self { run, opened_as, file, base })
    }

    /// A page's scene belongs to its lesson, so Save asks for a new name and no file is watched.
    pub fn from_page(mut run: SavedRun, edited: Option<Arc<Scene>>) -> Self {
        let source = &mut run.scene.source;
        let builtin = if source.path().is_none() { builtin::find(source.label()) } else { None };
        source.forget_path();
        Self { run, opened_as: OpenedAs::Page { edited }, file: None, base: builtin.and_then(Result::ok).map(Arc::new) }
    }

    pub fn is_page(&self) -> bool {
        matches!(self.opened_as, OpenedAs::Page { .. })
    }
}

/// The open scene's files have changed, and this is the scene that they now give.
#[derive(Message)]
pub struct SceneReloaded(pub Scene);

/// Tells a feature's own [`FileChosen`] from those of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FilePurpose(pub &'static str);

/// Opens the file dialog. Unless it is cancelled, a [`FileChosen`] with the same purpose follows for each file.
#[derive(Message)]
pub struct ChooseFile {
    pub purpose: FilePurpose,
    pub title: &'static str,
    pub kind: FileDialogKind,
}

pub enum FileDialogKind {
    /// One file, or several where the dialog allows it.
    Open,
    Folder,
    /// Suggests `name`, in the folder of the file `beside`.
    Save {
        name: String,
        beside: Option<PathBuf>,
    },
    /// As `Save`, but a file that exists is added to. `question` and `button` confirm that.
    #[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only the built-in dialog can be given words"))]
    Append {
        name: String,
        question: &'static str,
        button: &'static str,
    },
}

impl ChooseFile {
    pub fn save(purpose: FilePurpose, title: &'static str, name: String, beside: Option<&Path>) -> Self {
        Self { purpose, title, kind: FileDialogKind::Save { name, beside: beside.map(PathBuf::from) } }
    }
}

#[derive(Message)]
pub struct FileChosen {
    pub purpose: FilePurpose,
    pub path: PathBuf,
}

/// Writes a file, and returns its warnings.
type WriteFile = dyn Fn(&Path, &Progress<'_>) -> Result<Vec<String>> + Send + Sync;

/// Asks for a file to be written in the background, with a progress bar.
#[derive(Message, Clone)]
pub struct ExportJob {
    pub path: PathBuf,
    pub write: Arc<WriteFile>,
}

/// Escape: drop whatever is selected or half done.
#[derive(Message)]
pub struct Deselect;

/// The user has quit. Read it in the `Last` schedule, since there is no next frame.
#[derive(Message)]
pub struct Quitting;
