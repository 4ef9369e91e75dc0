//! Chooses the reader for a file.

use std::path::Path;

use super::map::Map;
use super::moveit::{self, YamlKind};
use super::{Scene, SceneFiles, Source, builtin, mesh};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::platform::files;

const MAX_FILE_MIB: u64 = 64;

impl Scene {
    /// Opens a scene file, a map or a mesh or, if there is no such file, the built-in scene of that name.
    pub fn open(file_or_name: impl AsRef<Path>) -> Result<Self> {
        Self::open_files(file_or_name.as_ref(), &Options::default())
    }

    /// As [`Self::open`] and then [`Self::with_options`]. This is how a MoveIt request is opened, since its `urdf`, `srdf`
    /// and `world` are read with it.
    pub fn open_with(file_or_name: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::open_files(file_or_name.as_ref(), options)?.with_options(options)
    }

    /// Of `options`, it uses only the files of a MoveIt request.
    pub(crate) fn open_files(path: &Path, options: &Options) -> Result<Self> {
        if !files::exists(path) || files::is_folder(path) {
            if let Some(scene) = path.to_str().and_then(builtin::find) {
                return scene;
            }
            if !files::exists(path) && path.extension().is_none() {
                let cause = "there is no such file or built-in scene; `bfmt scenes` lists the built-in ones";
                return Err(Error::new(cause).in_file(path.display()));
            }
        }
        Self::read(path, options, SceneFiles::default())
    }

    /// Reads the file at `path`, and those that it names, from `scene_files`: the disk, or bytes that it was given.
    pub(crate) fn read(path: &Path, options: &Options, mut scene_files: SceneFiles) -> Result<Self> {
        let extension = files::extension(path);
        let refuse = |cause: &str| Err(Error::new(cause).in_file(path.display()));
        if ["yaml", "yml"].contains(&extension.as_str())
            && let Ok(text) = scene_files.clone().read_text(path, moveit::MAX_FILE_MIB)
        {
            match YamlKind::of(&text) {
                YamlKind::Request => {
                    return Self::from_request(path, &text, options, scene_files)
                        .map_err(|error| error.in_file(path.display()));
                }
                YamlKind::PlanningScene => {
                    return refuse("this is a MoveIt planning scene; open its request, and name this with --world");
                }
                YamlKind::Other if text.lines().all(moveit::is_blank) => {
                    return refuse("it is empty, so it is neither a ROS map nor a MoveIt request");
                }
                YamlKind::Other if options.request_files() != Options::default() => {
                    return refuse("this is no MoveIt request, as it has neither `start_state` nor `goal_constraints`");
                }
                YamlKind::Other => {}
            }
        }
        if Map::is_named_by(path) {
            return Self::from_map(path, scene_files);
        }
        if mesh::is_named_by(path) {
            return Self::from_mesh(path, scene_files);
        }
        if super::Replay::is_named_by(path) {
            return refuse("this is a run, not a scene; name its scene, and give this with --replay");
        }
        if extension == "lesson" {
            return refuse("this is a lesson, not a scene; `bfmt FILE` opens it, and `bfmt handout` draws it");
        }
        if ["urdf", "srdf", "xacro"].contains(&extension.as_str()) {
            return refuse(
                "this describes a robot, not a problem; open a MoveIt request with --urdf ROBOT.urdf, or name the URDF \
                 under [arm] in a scene file",
            );
        }
        let text = scene_files.take_text(path, MAX_FILE_MIB)?;
        if text.trim_start().starts_with('{') {
            return refuse("this is JSON, not a scene; if `bfmt samples` wrote it, name the scene that it came from");
        }
        if extension == "cfg" {
            return Self::from_ompl_app(path, &text, scene_files).map_err(|error| error.in_file(path.display()));
        }
        Self::parse(Source::file(path, text), scene_files)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_yaml_file_of_no_known_kind_is_not_called_a_map_when_a_request_is_meant() {
        let for_arm = Options { urdf: Some("arm.urdf".into()), ..Options::default() };
        for (text, options, cause) in [
            ("", &Options::default(), "it is empty"),
            ("# a request\n---\n", &for_arm, "it is empty"),
            ("group_name: arm", &for_arm, "no MoveIt request"),
            ("resolution: 1", &Options::default(), "a ROS map needs"),
        ] {
            let bytes = SceneFiles::packed([("a.yaml".to_owned(), text.as_bytes().into())]);
            let error = Scene::read("a.yaml".as_ref(), options, bytes).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn every_format_opens_from_bytes_as_it_does_from_the_disk() {
        let contents = [
            ("a.toml", "start = [0.5, 0.5]\ngoal = [1.5, 0.5]\nmap.file = 'a.yaml'"),
            (
                "a.yaml",
                "image: a.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\nfree_thresh: 0.1\noccupied_thresh: 0.9",
            ),
            ("a.pgm", "P2 3 1 255 255 255 0"),
            ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3"),
            (
                "a.cfg",
                "[problem]\nrobot = a.obj\nworld = a.obj\nstart.x = 5\nstart.y = 5\nstart.theta = 0\ngoal.x = 7\ngoal.y = 5\ngoal.theta = 1",
            ),
        ];
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in contents {
            files::write(&folder.path().join(name), text).unwrap();
        }
        for (name, _) in contents {
            let bytes = SceneFiles::packed(contents.map(|(name, text)| (name.to_owned(), text.as_bytes().into())));
            assert_eq!(
                Scene::read(name.as_ref(), &Options::default(), bytes).unwrap(),
                Scene::open(folder.path().join(name)).unwrap()
            );
        }
    }
}
