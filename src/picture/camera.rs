//! From the scene to the picture: a flat view in 2D, an orbiting perspective in 3D.

use parry3d::math::Vector;
use serde::{Deserialize, Serialize};

use super::{Fit, Point, Rect, SceneGeometry};

/// The eye's distance, in diagonals of the bounds. Zooming narrows the view and leaves the eye
/// here, outside the scene, so nothing needs clipping against a near plane.
const EYE_DISTANCE: f64 = 2.4;
const ZOOM_RANGE: (f64, f64) = (0.02, 2000.0);
const MAX_OFFSET: f64 = 100.0;
/// Moving the target changes the perspective, so a fit is centred several times over.
const CENTERING_ROUNDS: u32 = 4;

/// Independent of the scene's scale and the picture's size. The default is fitted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Camera {
    /// Whether a [`Fit`] chooses the offset and the zoom. A stored camera that does not say so keeps its own.
    #[serde(default, rename = "fit", skip_serializing_if = "std::ops::Not::not")]
    pub is_fitted: bool,
    /// The point looked at, from the centre of the bounds, in diagonals of the bounds.
    pub offset: [f64; 3],
    /// At 1 the bounds fill the picture.
    pub zoom: f64,
    /// Anticlockwise about z, from looking along y.
    pub yaw_degrees: f64,
    /// Above the horizon.
    pub pitch_degrees: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self { is_fitted: true, ..Self::ON_BOUNDS }
    }
}

impl Camera {
    /// Shows the bounds, whatever stands out of them.
    pub const ON_BOUNDS: Self =
        Self { is_fitted: false, offset: [0.0; 3], zoom: 1.0, yaw_degrees: -36.0, pitch_degrees: 24.0 };

    /// What is wrong with a camera that came from a file or a flag.
    pub fn fault(&self) -> Option<String> {
        let is_sound = self.offset.iter().all(|value| value.abs() <= MAX_OFFSET)
            && (ZOOM_RANGE.0..=ZOOM_RANGE.1).contains(&self.zoom)
            && self.yaw_degrees.is_finite()
            && self.pitch_degrees.abs() <= 90.0;
        let (least, most) = ZOOM_RANGE;
        (!is_sound).then(|| {
            format!(
                "a camera needs a zoom from {least} to {most}, a finite yaw, a pitch within ±90 and offsets within ±{MAX_OFFSET}")
        })
    }

    /// The nearest that a camera comes to showing just this part of a flat scene.
    pub fn showing(part: &crate::space::Bounds, geometry: &SceneGeometry) -> Self {
        let (min, max) = geometry.subject;
        let [low, high] = [&part.min, &part.max].map(|corner| crate::world::position(corner));
        let offset = ((low.midpoint(high) - min.midpoint(max)) / min.distance(max))
            .map(|value| value.clamp(-MAX_OFFSET, MAX_OFFSET));
        let zoom = ((max - min) / (high - low)).truncate().min_element().clamp(ZOOM_RANGE.0, ZOOM_RANGE.1);
        Self { offset: offset.into(), zoom, ..Self::ON_BOUNDS }
    }

    /// Moves the scene by `shift` on the picture.
    pub fn pan(&mut self, transform: &ViewTransform, shift: Point) {
        self.leave_fit(transform);
        let offset = Vector::from(self.offset) - transform.displacement(shift) / transform.diagonal;
        self.offset = offset.clamp(-transform.max_offset, transform.max_offset).into();
    }

    /// Zooms, keeping what is under `pivot` in its place.
    pub fn zoom_about(&mut self, transform: &ViewTransform, pivot: Point, factor: f64) {
        self.leave_fit(transform);
        let zoom = (self.zoom * factor).clamp(ZOOM_RANGE.0, ZOOM_RANGE.1);
        self.pan(transform, (pivot - transform.center) * (self.zoom / zoom - 1.0) as f32);
        self.zoom = zoom;
    }

    /// Undoes the change from `before` to `after` that new bounds make, so that the picture keeps still.
    pub fn hold_still(&mut self, before: &ViewTransform, after: &ViewTransform) {
        self.leave_fit(after);
        let zoom = (self.zoom * before.scale / after.scale).clamp(ZOOM_RANGE.0, ZOOM_RANGE.1);
        let offset = Vector::from(self.offset) + (before.unproject(after.center) - after.target) / after.diagonal;
        self.zoom = zoom;
        self.offset = offset.clamp(-after.max_offset, after.max_offset).into();
    }

    /// Takes the offset and the zoom that the fit chose, so that a move starts from the picture on show.
    fn leave_fit(&mut self, transform: &ViewTransform) {
        if self.is_fitted {
            let offset = transform.offset.map(|value| value.clamp(-MAX_OFFSET, MAX_OFFSET)).into();
            *self = Self { is_fitted: false, offset, zoom: transform.zoom, ..*self };
        }
    }

    pub fn orbit(&mut self, shift: Point) {
        self.yaw_degrees = (self.yaw_degrees - 0.35 * f64::from(shift.x) + 180.0).rem_euclid(360.0) - 180.0;
        self.pitch_degrees = (self.pitch_degrees + 0.35 * f64::from(shift.y)).clamp(-90.0, 90.0);
    }
}

/// A camera, set up for one scene and one area of a picture.
#[derive(Clone, Debug, PartialEq)]
pub struct ViewTransform {
    /// What lies outside this is not worth drawing.
    pub visible: Rect,
    /// The size on the picture of what is fitted, or else of the bounds at zoom 1.
    pub fitted: Point,
    /// As a camera would give them.
    offset: Vector,
    zoom: f64,
    center: Point,
    target: Vector,
    right: Vector,
    up: Vector,
    /// Away from the eye; zero in 2D.
    forward: Vector,
    /// Points per unit of length, at the target's depth.
    scale: f64,
    diagonal: f64,
    /// How far the camera's offset may go before the scene is lost.
    max_offset: Vector,
}

impl ViewTransform {
    /// A fitted camera fills `frame` with `fit`.
    pub fn new(camera: &Camera, geometry: &SceneGeometry, fit: &Fit, frame: Rect, visible: Rect) -> Self {
        let mut transform = Self::on_bounds(camera, geometry, frame, visible);
        if !camera.is_fitted {
            transform.magnify(camera.zoom.clamp(ZOOM_RANGE.0, ZOOM_RANGE.1));
            transform.shift_target(Vector::from(camera.offset));
        } else if !fit.points.is_empty() {
            transform.fill(frame, fit);
        }
        transform
    }

    /// At zoom 1, with no offset.
    fn on_bounds(camera: &Camera, geometry: &SceneGeometry, frame: Rect, visible: Rect) -> Self {
        let (min, max) = geometry.subject;
        let is_y_down = geometry.scene.map.as_ref().is_some_and(|map| map.is_y_down);
        let mut transform = Self {
            visible,
            fitted: Point::ZERO,
            offset: Vector::ZERO,
            zoom: 1.0,
            center: Point::ZERO,
            target: min.midpoint(max),
            right: Vector::X,
            up: if is_y_down { Vector::NEG_Y } else { Vector::Y },
            forward: Vector::ZERO,
            scale: 1.0 / min.distance(max),
            diagonal: min.distance(max),
            max_offset: Vector::splat(
                (0.75 * geometry.extent.0.distance(geometry.extent.1) / min.distance(max)).min(MAX_OFFSET),
            ),
        };
        if geometry.projection.is_spatial() {
            transform.turn(camera.yaw_degrees, camera.pitch_degrees);
        }
        // In 3D this allows for every yaw, so the scene keeps its size as it turns.
        let turns = if geometry.projection.is_spatial() { 72 } else { 1 };
        let spread = Rect::around((0..turns).flat_map(|turn| {
            let mut turned = transform.clone();
            if geometry.projection.is_spatial() {
                turned.turn(f64::from(turn) * 5.0, camera.pitch_degrees);
            }
            SceneGeometry::corners(geometry.subject).map(|corner| turned.project(corner).0)
        }));
        let fit = (frame.size().max(Point::ONE) / spread.size()).min_element();
        transform.fitted = spread.size() * fit;
        transform.center = frame.center() - spread.center() * fit;
        transform.scale *= f64::from(fit);
        transform
    }

    fn magnify(&mut self, factor: f64) {
        self.zoom *= factor;
        self.scale *= factor;
    }

    /// `offset` is in diagonals.
    fn shift_target(&mut self, offset: Vector) {
        self.offset += offset;
        self.target += offset * self.diagonal;
        self.max_offset = self.max_offset.max(self.offset.abs());
    }

    /// Moves and zooms until `fit` is in the middle of `frame`, and as large as it can be there.
    fn fill(&mut self, frame: Rect, fit: &Fit) {
        let frame = Rect::centered(frame.center(), frame.size().max(Point::ONE));
        let spread = |view: &Self| Rect::around(fit.points.iter().map(|&point| view.project(point).0));
        if let Some(pivot) = fit.pivot {
            self.shift_target((pivot - self.target) / self.diagonal);
        }
        // Only a move along the axis is the same at every yaw.
        let freedom = if fit.pivot.is_some() { Vector::Z } else { Vector::ONE };
        for _ in 0..CENTERING_ROUNDS {
            let spread = spread(self);
            let factor = (frame.size() / spread.size()).min_element();
            let zoomed_center = self.center + (spread.center() - self.center) * factor;
            self.magnify(f64::from(factor));
            self.shift_target(self.displacement(zoomed_center - frame.center()) * freedom / self.diagonal);
        }
        let spread = spread(self);
        let room = |frame: Point, spread: Point| (frame - self.center).abs() / (spread - self.center).abs();
        let factor = room(frame.min, spread.min).min(room(frame.max, spread.max)).min_element();
        self.magnify((self.zoom * f64::from(factor)).clamp(ZOOM_RANGE.0, ZOOM_RANGE.1) / self.zoom);
        self.fitted = spread.size() * factor;
    }

    fn turn(&mut self, yaw_degrees: f64, pitch_degrees: f64) {
        let (sin_yaw, cos_yaw) = yaw_degrees.to_radians().sin_cos();
        let (sin_pitch, cos_pitch) = pitch_degrees.to_radians().sin_cos();
        self.right = Vector::new(cos_yaw, sin_yaw, 0.0);
        self.forward = Vector::new(-sin_yaw * cos_pitch, cos_yaw * cos_pitch, -sin_pitch);
        self.up = self.right.cross(self.forward);
    }

    pub fn is_spatial(&self) -> bool {
        self.forward != Vector::ZERO
    }

    /// The place on the picture, and the distance ahead of the eye as a fraction of the target's.
    #[inline]
    pub fn project(&self, position: Vector) -> (Point, f32) {
        let offset = position - self.target;
        let depth = (1.0 + offset.dot(self.forward) / (EYE_DISTANCE * self.diagonal)).max(0.05);
        let scale = self.scale / depth;
        (
            self.center + Point::new((offset.dot(self.right) * scale) as f32, (-offset.dot(self.up) * scale) as f32),
            depth as f32,
        )
    }

    /// The position, at the target's depth, that is drawn at `point`.
    pub fn unproject(&self, point: Point) -> Vector {
        self.target + self.displacement(point - self.center)
    }

    /// The position at `height` on the z axis that is drawn at `point`; `None` above that plane's horizon.
    pub fn on_level(&self, point: Point, height: f64) -> Option<Vector> {
        let through = self.unproject(point);
        let eye = self.eye();
        let fraction = (height - eye.z) / (through.z - eye.z);
        if self.is_spatial() {
            (fraction > 0.0 && fraction < 4.0).then(|| eye.lerp(through, fraction))
        } else {
            Some(through)
        }
    }

    /// A stretch of the line of sight through `point` that spans the scene.
    pub fn sight_line(&self, point: Point) -> [Vector; 2] {
        let through = self.unproject(point);
        if self.is_spatial() { [0.3, 1.7].map(|fraction| self.eye().lerp(through, fraction)) } else { [through; 2] }
    }

    fn eye(&self) -> Vector {
        self.target - self.forward * EYE_DISTANCE * self.diagonal
    }

    /// The move in the scene that shows as `shift`, at the target's depth.
    pub fn displacement(&self, shift: Point) -> Vector {
        (self.right * f64::from(shift.x) - self.up * f64::from(shift.y)) / self.scale
    }

    /// The length of the scene that shows as so many points, at the target's depth.
    pub fn span(&self, points: f32) -> f64 {
        f64::from(points) / self.scale
    }

    /// A length of the scene in points, at the target's depth.
    pub fn length(&self, length: f64) -> f32 {
        (length * self.scale).min(1e7) as f32
    }

    /// Rounds a coordinate taken from the pointer to the digits that a point on the picture can tell apart.
    pub fn tidy(&self, coordinate: f64) -> f64 {
        let steps_per_unit = 10f64.powi((self.scale.log10().ceil() as i32).max(0));
        (coordinate * steps_per_unit).round() / steps_per_unit
    }

    /// Whether the outer side of a face with this normal can be seen.
    pub fn faces_eye(&self, point: Vector, normal: Vector) -> bool {
        normal.dot(self.eye() - point) > 0.0
    }

    /// From 0 to 1, under a lamp over the viewer's left shoulder.
    pub fn brightness(&self, normal: Vector) -> f32 {
        let lamp = (self.up * 0.75 - self.right * 0.45 - self.forward * 0.5).normalize();
        (0.5 + 0.5 * normal.dot(lamp)) as f32
    }
}
