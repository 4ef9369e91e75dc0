//! The real window. These tests need Xvfb, xdotool and a Vulkan driver, so `scripts/test` runs them.

mod arms;
mod bodies;
mod cars;
mod debugging;
mod driver;
mod editing;
mod exporting;
mod panel;
mod playing;
mod racing;
mod repairing;
mod replaying;
mod teaching;
