//! The viewer's choices: where to look from, and what to show.

use super::Camera;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    pub camera: Camera,
}
