//! What a file says of the run that it stores. It holds only until the problem or an option is changed.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Scene;
use crate::options::{CostRadius, Options};
use crate::space::Maths;

/// A checksum of the first steps of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `steps` and `crc32`")]
pub struct Digest {
    pub steps: u32,
    pub crc32: u32,
}

#[derive(Clone, Debug, Default)]
pub struct StoredRun {
    /// The scene as it was read. `None` if the file says nothing that bears on the run.
    scene: Option<Arc<Scene>>,
    is_version_1: bool,
    digest: Option<Digest>,
}

/// Where a scene came from is no part of what it is.
impl PartialEq for StoredRun {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Scene {
    /// Notes that this scene, as it now stands, is the run that a file stores.
    pub(crate) fn mark_stored(&mut self, is_version_1: bool, digest: Option<Digest>) {
        self.stored = StoredRun::default();
        if is_version_1 || digest.is_some() {
            self.stored = StoredRun { scene: Some(Arc::new(self.clone())), is_version_1, digest };
        }
    }

    /// For the scene that a saved race shares, of which only `pane` has the digest.
    pub(crate) fn expect_digest_of(&mut self, mut pane: Self, digest: Option<Digest>) {
        pane.mark_stored(false, digest);
        self.stored = pane.stored;
    }

    fn is_stored_run(&self) -> bool {
        let deciding = |options: &Options| Options {
            // `plan` and races spell these out, which makes no other run.
            seed: Some(options.seed.unwrap_or(0)),
            planner: Some(options.algorithm()),
            threads: None,
            time_limit: None,
            maths: None,
            cost_radius: None,
            repair: None,
            ..options.clone()
        };
        self.stored.scene.as_ref().is_some_and(|stored| {
            (&self.start, &self.goal, &self.sample_rows) == (&stored.start, &stored.goal, &stored.sample_rows)
                && deciding(&self.options) == deciding(&stored.options)
                && self.has_workspace_of(stored)
                && self.earlier == stored.earlier
        })
    }

    /// Whether it is a version 1 file's run, unchanged.
    pub(crate) fn is_version_1_run(&self) -> bool {
        self.stored.is_version_1 && self.is_stored_run()
    }

    /// What planning it again must give, if it is a saved run's scene, unchanged.
    pub(crate) fn expected_digest(&self) -> Option<Digest> {
        let has_same_rule = |stored: &Arc<Self>| stored.options.cost_radius == self.options.cost_radius;
        self.stored.digest.filter(|_| self.is_stored_run() && self.stored.scene.as_ref().is_some_and(has_same_rule))
    }

    pub(crate) fn maths(&self) -> Maths {
        self.options.maths.unwrap_or_else(|| if self.is_version_1_run() { Maths::System } else { Maths::Portable })
    }

    /// Equal scenes can still differ in what their files say of the run.
    pub(crate) fn is_same_run_as(&self, other: &Self) -> bool {
        let from_file = |scene: &Self| (scene.maths(), scene.has_local_radius(), scene.expected_digest());
        self == other && from_file(self) == from_file(other)
    }

    /// For a run that a version 1 figure file, lesson or experiment describes. A later saved run keeps its own maths.
    pub(crate) fn default_to_system_maths(&mut self) {
        if self.expected_digest().is_none() {
            self.options.maths.get_or_insert(Maths::System);
        }
    }

    /// For a run that a file from before version 3 describes. A later saved run keeps its own rule.
    pub(crate) fn default_to_global_radius(&mut self) {
        if self.has_dear_ground() && self.expected_digest().is_none() {
            self.options.cost_radius.get_or_insert(CostRadius::Global);
        }
    }

    /// A note, if the run needs a maths library that this system lacks.
    pub(crate) fn maths_note(&self) -> Option<String> {
        (self.maths() == Maths::System && !Maths::system_is_as_in_version_1()).then(|| {
            format!(
                "{}: this run uses the system's maths library, as version 1 files do, so on this computer it may \
                 differ from the one that was saved; with --maths portable a run is the same everywhere",
                self.source.label()
            )
        })
    }
}
