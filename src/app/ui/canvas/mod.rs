//! Draws a picture into a texture that egui then shows.
//!
//! The ground and the growth are cached in a texture of their own, so a step draws only what it adds,
//! and a million samples arrive over several frames while the window goes on answering.

mod gpu;
mod instances;
mod map_texture;
mod pipelines;
mod srgb_copy;

use std::sync::{Arc, Weak};

use bevy::asset::RenderAssetUsages;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice};
use bevy_egui::{EguiTextureHandle, EguiUserTextures, egui};
use gpu::{Job, Jobs};
use instances::Layer;
use pipelines::FORMAT;

use crate::picture::{Item, Picture, Projection, Theme, View, ViewTransform};
use crate::platform::IS_BROWSER;
use crate::scene::Scene;

pub use gpu::plugin;

/// Samples and edges drawn in a frame, by a graphics card and by a software renderer.
const BUDGET: usize = 250_000;
const SOFTWARE_BUDGET: usize = 20_000;

/// What the cache was drawn from. If any of it changes, the cache is cleared.
struct CacheInputs {
    scene: Weak<Scene>,
    /// A run is known by its scene.
    run: Option<Weak<Scene>>,
    projection: Projection,
    transform: ViewTransform,
    view: View,
    theme: Theme,
    weight: f32,
    edition: (u32, f32),
    /// The top of the cost scale, which rises while a long run is recorded.
    max_cost: Option<f64>,
    pixels_per_point: f32,
    is_sorted_by_depth: bool,
}

impl CacheInputs {
    fn of(picture: &Picture<'_>, pixels_per_point: f32) -> Self {
        Self {
            scene: Arc::downgrade(&picture.geometry.scene),
            run: picture.snapshot.map(|snapshot| Arc::downgrade(&snapshot.history.scene)),
            projection: picture.geometry.projection.clone(),
            transform: picture.transform.clone(),
            view: picture.view.clone(),
            theme: picture.theme.clone(),
            weight: picture.weight,
            edition: picture.growth_edition(),
            max_cost: picture
                .snapshot
                .filter(|_| picture.view.layers.has(crate::picture::Layer::Cost))
                .map(|snapshot| snapshot.history.max_cost),
            pixels_per_point,
            is_sorted_by_depth: picture.is_sorted_by_depth(),
        }
    }

    fn key(&self) -> impl PartialEq {
        let scenes = (self.scene.as_ptr(), self.run.as_ref().map(Weak::as_ptr));
        (
            scenes,
            &self.projection,
            &self.transform,
            &self.view,
            &self.theme,
            (self.weight, self.edition),
            self.max_cost,
            self.pixels_per_point,
            self.is_sorted_by_depth,
        )
    }
}

#[derive(Default)]
pub struct Canvas {
    /// Tells it from the other panes of a race.
    number: usize,
    texture: Option<(Handle<Image>, egui::TextureId, UVec2)>,
    inputs: Option<CacheInputs>,
    /// How much of the growth is in the cache.
    cached_len: usize,
    front: Vec<Item>,
    is_complete: bool,
}

/// The parts of the renderer that a canvas draws through.
#[derive(SystemParam)]
pub struct CanvasParams<'w> {
    images: ResMut<'w, Assets<Image>>,
    textures: ResMut<'w, EguiUserTextures>,
    jobs: Res<'w, Jobs>,
    adapter: Res<'w, RenderAdapterInfo>,
    device: Res<'w, RenderDevice>,
}

impl Canvas {
    pub fn new(number: usize) -> Self {
        Self { number, ..default() }
    }

    /// Whether all of the last picture has been drawn.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Shows `picture`, with `overlay` on top, in `rect`. The picture's origin is the rect's corner.
    pub fn show(
        &mut self,
        ui: &egui::Ui,
        rect: egui::Rect,
        params: &mut CanvasParams<'_>,
        picture: &Picture<'_>,
        overlay: &[Item],
    ) {
        let longest = params.device.limits().max_texture_dimension_2d as f32;
        let pixels_per_point = ui.pixels_per_point().min(longest / rect.size().max_elem());
        let size = (Vec2::new(rect.width(), rect.height()) * pixels_per_point).round().max(Vec2::ONE).as_uvec2();
        let (image, texture) = self.texture_of_size(size, params);

        let inputs = CacheInputs::of(picture, pixels_per_point);
        let wanted = if inputs.is_sorted_by_depth { 0 } else { picture.growth_len() };
        let is_stale = self.inputs.as_ref().is_none_or(|old| old.key() != inputs.key()) || wanted < self.cached_len;
        self.inputs = Some(inputs);
        let mut added = Layer::new(pixels_per_point);
        if is_stale {
            let mut ground = Vec::new();
            picture.ground(&mut ground);
            added.add_all(&ground);
            self.cached_len = 0;
        }
        let budget = if params.adapter.device_type == wgpu::DeviceType::Cpu { SOFTWARE_BUDGET } else { BUDGET };
        // What lies out of view costs little, so a close-up may read further than the budget.
        for _ in 0..BUDGET / SOFTWARE_BUDGET * 4 {
            let end = wanted.min(self.cached_len + SOFTWARE_BUDGET / 4);
            if self.cached_len == end || added.instances.len() >= budget {
                break;
            }
            picture.growth(self.cached_len..end, &mut |item, _| added.add(&item));
            self.cached_len = end;
        }
        self.is_complete = self.cached_len == wanted;
        if !self.is_complete {
            ui.ctx().request_repaint();
        }

        let mut front = Vec::new();
        picture.walls(&mut front);
        picture.cover(&mut front);
        front.extend_from_slice(overlay);
        if is_stale || !added.instances.is_empty() || front != self.front {
            let mut layer = Layer::new(pixels_per_point);
            layer.add_all(&front);
            params.jobs.push(Job {
                canvas: self.number,
                image,
                size,
                clear: is_stale.then_some(picture.theme.backdrop),
                added,
                front: layer,
            });
            self.front = front;
        }
        let whole = egui::Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(1.0, 1.0));
        ui.painter().image(texture, rect, whole, egui::Color32::WHITE);
    }

    fn texture_of_size(&mut self, size: UVec2, params: &mut CanvasParams<'_>) -> (AssetId<Image>, egui::TextureId) {
        if let Some((handle, ..)) = self.texture.take_if(|(.., old)| *old != size) {
            params.textures.remove_image(&handle);
        }
        let (handle, texture, _) = self.texture.get_or_insert_with(|| {
            let extent = wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
            // Drawn without the sRGB curve, so that it blends as SVG and PDF do, and sampled with it.
            let mut image = Image::new_uninit(
                extent,
                wgpu::TextureDimension::D2,
                FORMAT.add_srgb_suffix(),
                RenderAssetUsages::default(),
            );
            image.texture_descriptor.usage |= wgpu::TextureUsages::RENDER_ATTACHMENT;
            if !IS_BROWSER {
                image.texture_descriptor.view_formats = &[FORMAT];
            }
            image.sampler = bevy::image::ImageSampler::nearest();
            let handle = params.images.add(image);
            self.inputs = None;
            let texture = params.textures.add_image(EguiTextureHandle::Weak(handle.id()));
            (handle, texture, size)
        });
        (handle.id(), *texture)
    }
}
