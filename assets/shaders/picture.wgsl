// Draws a picture's lines, marks and triangles, one instance each. Edges are smoothed from a
// signed distance, which is far cheaper than multisampling on a software renderer.

const LINE: u32 = 0u;
const CIRCLE: u32 = 1u;
const SQUARE: u32 = 2u;
const DIAMOND: u32 = 3u;
const TRIANGLE: u32 = 4u;
const WALLS: u32 = 5u;

// In pixels. A line has its ends in a and b, and its half width and dash length in c.
// A mark has its centre in a, and its radius and the half width of its rim in c.
struct Instance {
    @location(0) a: vec2<f32>,
    @location(1) b: vec2<f32>,
    @location(2) c: vec2<f32>,
    @location(3) kind: u32,
    @location(4) fill: vec4<f32>,
    @location(5) rim: vec4<f32>,
}

struct Varyings {
    @builtin(position) position: vec4<f32>,
    @location(0) local: vec2<f32>,
    // c, then a line's length, then the kind.
    @location(1) @interpolate(flat, either) form: vec4<f32>,
    @location(2) @interpolate(flat, either) fill: vec4<f32>,
    @location(3) @interpolate(flat, either) rim: vec4<f32>,
}

@group(0) @binding(0) var<uniform> target_size: vec4<f32>;

fn to_clip(pixel: vec2<f32>) -> vec4<f32> {
    return vec4(pixel / target_size.xy * vec2(2.0, -2.0) + vec2(-1.0, 1.0), 0.0, 1.0);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, item: Instance) -> Varyings {
    let side = vec2(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0;
    var position = select(select(item.c, item.b, index == 1u), item.a, index == 0u);
    var local = vec2(0.0);
    let span = distance(item.a, item.b);
    if item.kind == LINE {
        let along = select(vec2(1.0, 0.0), (item.b - item.a) / span, span > 1e-4);
        local = side * (max(item.c.x, 0.5) + 0.5) + vec2(max(side.x, 0.0) * span, 0.0);
        position = item.a + along * local.x + vec2(-along.y, along.x) * local.y;
    } else if item.kind != TRIANGLE {
        local = side * (max(item.c.x, 0.5) + item.c.y + 0.5);
        position = item.a + select(local, vec2(local.x - local.y, local.x + local.y) * 0.70710678, item.kind == DIAMOND);
    }
    return Varyings(
        to_clip(position),
        local,
        vec4(item.c, span, f32(item.kind)),
        vec4(item.fill.rgb * item.fill.a, item.fill.a),
        vec4(item.rim.rgb * item.rim.a, item.rim.a),
    );
}

// What is thinner than a pixel is drawn a pixel wide, and fainter.
fn coverage(half_width: f32, distance_from_middle: f32) -> f32 {
    return saturate(max(half_width, 0.5) + 0.5 - distance_from_middle) * min(2.0 * half_width, 1.0);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    let kind = u32(in.form.w);
    if kind == TRIANGLE {
        return in.fill;
    }
    if kind == LINE {
        let beyond = in.local.x - clamp(in.local.x, 0.0, in.form.z);
        let dash = in.form.y;
        if dash > 0.0 {
            let from_dash_middle = abs(fract(in.local.x / (2.0 * dash) + 0.25) - 0.5) * 2.0 * dash;
            return in.fill * coverage(in.form.x, abs(in.local.y)) * coverage(0.5 * dash, from_dash_middle) * saturate(1.0 - abs(beyond));
        }
        return in.fill * coverage(in.form.x, length(vec2(beyond, in.local.y)));
    }
    let reach = select(max(abs(in.local.x), abs(in.local.y)), length(in.local), kind == CIRCLE);
    let rim = in.rim * coverage(in.form.y, abs(reach - in.form.x));
    return rim + in.fill * coverage(in.form.x, reach) * (1.0 - rim.a);
}

// A map is a parallelogram from corner a to corners b and c, shaded from `fill` to `rim` by its texture's red.
// Its walls, which are drawn over the trees, are the texture's green.
@group(1) @binding(0) var shades: texture_2d<f32>;
@group(1) @binding(1) var shade_sampler: sampler;

@vertex
fn map_vertex(@builtin(vertex_index) index: u32, item: Instance) -> Varyings {
    let local = vec2(f32(index & 1u), f32(index >> 1u));
    let position = item.a + (item.b - item.a) * local.x + (item.c - item.a) * local.y;
    return Varyings(to_clip(position), local, vec4(0.0, 0.0, 0.0, f32(item.kind)), item.fill, item.rim);
}

@fragment
fn map_fragment(in: Varyings) -> @location(0) vec4<f32> {
    let texel = textureSample(shades, shade_sampler, in.local);
    // A wall gets the ink of a wider one. The rim's alpha is its true share of that width.
    let wall = in.fill * saturate(texel.g / max(in.rim.a, 0.02));
    return select(mix(in.fill, in.rim, texel.r), wall, u32(in.form.w) == WALLS);
}
