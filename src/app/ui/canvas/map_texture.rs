//! A map as one texture, with smaller copies for when it is shown small.

use bevy::prelude::default;

use crate::picture::Cells;

/// The shade of what is not wall, and how much is wall.
type Texel = [u8; 2];

pub fn create(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    layout: &wgpu::BindGroupLayout,
    cells: &Cells,
) -> wgpu::BindGroup {
    let texel = |shade: u8| if shade == Cells::WALL { [0, u8::MAX] } else { [shade, 0] };
    let mut levels: Vec<(usize, Vec<Texel>)> = vec![(cells.0.width, cells.shades().into_iter().map(texel).collect())];
    while let Some((width, shades)) = levels.last().filter(|(_, shades)| shades.len() > 1) {
        levels.push(halved(*width, shades));
    }
    let longest = device.limits().max_texture_dimension_2d as usize;
    levels.retain(|(width, shades)| (*width).max(shades.len() / width) <= longest);
    let size = wgpu::Extent3d {
        width: levels[0].0 as u32,
        height: (levels[0].1.len() / levels[0].0) as u32,
        depth_or_array_layers: 1,
    };
    let descriptor = wgpu::TextureDescriptor {
        label: Some("map"),
        size,
        mip_level_count: levels.len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rg8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let bytes: Vec<u8> = levels.into_iter().flat_map(|(_, shades)| shades.into_flattened()).collect();
    let texture = wgpu::util::DeviceExt::create_texture_with_data(device, queue, &descriptor, default(), &bytes);
    let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..default()
    });
    device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout,
        entries: &[
            wgpu::BindGroupEntry {
                binding: 0,
                resource: wgpu::BindingResource::TextureView(&texture.create_view(&default())),
            },
            wgpu::BindGroupEntry { binding: 1, resource: wgpu::BindingResource::Sampler(&sampler) },
        ],
    })
}

/// The next mip level. A texel's shade lies between the mean and the darkest of those that it stands for.
fn halved(width: usize, shades: &[Texel]) -> (usize, Vec<Texel>) {
    let height = shades.len() / width;
    let half_width = (width / 2).max(1);
    let half_height = (height / 2).max(1);
    let texel = |x: usize, y: usize| {
        // Scaled rather than doubled, so that an odd size neither shifts the picture nor loses a row.
        let columns = x * width / half_width..(x + 1) * width / half_width;
        let rows = y * height / half_height..(y + 1) * height / half_height;
        let count = columns.len() * rows.len();
        let mut shade_sum = 0;
        let mut darkest = 0;
        let mut wall_sum = 0;
        for &[shade, wall] in rows.flat_map(|row| &shades[row * width..][columns.clone()]) {
            shade_sum += usize::from(shade);
            darkest = darkest.max(usize::from(shade));
            wall_sum += usize::from(wall);
        }
        [(shade_sum / count).midpoint(darkest) as u8, (wall_sum / count) as u8]
    };
    (half_width, (0..half_height).flat_map(|y| (0..half_width).map(move |x| texel(x, y))).collect())
}
