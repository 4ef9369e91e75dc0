//! Mesh files: OBJ, STL and COLLADA.

mod collada;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use parry3d::math::{Matrix, Vector};

use super::Companions;
use super::validate::LARGEST_NUMBER;
use crate::error::{Error, Result};
use crate::files;
use crate::words::grouped;
use crate::world::mesh::{Triangles, vertex_key};

const MAX_FILE_MIB: u64 = 512;
const MAX_CORNERS: usize = 6_000_000;

/// A position, and its normal if the file gives one.
type Corner = (Vector, Option<Vector>);

/// A linear map and then a shift.
#[derive(Clone, Copy)]
struct Transform(Matrix, Vector);

impl Transform {
    const IDENTITY: Self = Self(Matrix::IDENTITY, Vector::ZERO);

    fn apply(self, point: Vector) -> Vector {
        self.0 * point + self.1
    }

    fn after(self, inner: Self) -> Self {
        Self(self.0 * inner.0, self.apply(inner.1))
    }
}

#[derive(Default)]
struct Soup {
    triangles: Vec<[Vector; 3]>,
    corners_read: usize,
    sum: Vector,
    distinct: usize,
}

impl Soup {
    /// Adds one element's polygons, or its lines, which count towards the mean but never collide.
    ///
    /// OMPL.app averages the distinct pairs of position and normal in each element. Any other mean
    /// shifts the robot enough to put published paths in collision.
    fn add<'a>(&mut self, polygons: impl Iterator<Item = &'a [Corner]>, transform: Transform) -> Result<()> {
        let mut seen = HashSet::new();
        for polygon in polygons {
            self.corners_read += polygon.len();
            if self.corners_read > MAX_CORNERS {
                return Err(Error::new(format!("it has over the limit of {} triangles", grouped(MAX_CORNERS / 3))));
            }
            let points: Vec<Vector> = polygon.iter().map(|(position, _)| *position).collect();
            let facing = crate::world::surface::normal(&points).unwrap_or_default();
            for &(position, normal) in polygon {
                let placed = transform.apply(position);
                if !placed.abs().cmple(Vector::splat(LARGEST_NUMBER)).all() {
                    return Err(Error::new(format!(
                        "a vertex is at {placed}, which is not finite or is beyond ±{LARGEST_NUMBER:e}"
                    )));
                }
                if seen.insert([position, normal.unwrap_or((facing * 1e5).round())].map(vertex_key)) {
                    (self.sum, self.distinct) = (self.sum + placed, self.distinct + 1);
                }
            }
            self.triangles.extend(
                triangulate(&points, facing)
                    .into_iter()
                    .map(|corners| corners.map(|corner| transform.apply(points[corner]))),
            );
        }
        Ok(())
    }
}

/// A face of more than three corners may be concave.
fn triangulate(points: &[Vector], facing: Vector) -> Vec<[usize; 3]> {
    let fan = || (2..points.len()).map(|corner| [0, corner - 1, corner]).collect();
    if !(4..=1000).contains(&points.len()) || facing == Vector::ZERO {
        return fan();
    }
    let (across, up) = facing.any_orthonormal_pair();
    let flat: Vec<[f64; 2]> = points.iter().map(|point| [point.dot(across), point.dot(up)]).collect();
    Some(crate::world::triangulate(&flat)).filter(|triangles| !triangles.is_empty()).unwrap_or_else(fan)
}

pub fn read(path: &Path, companions: &mut Companions) -> Result<Arc<Triangles>> {
    let (bytes, mut soup) = (companions.read(path, MAX_FILE_MIB)?, Soup::default());
    let outcome = match files::extension(path).as_str() {
        "obj" => files::decode(&bytes).and_then(|text| obj(&text, &mut soup)),
        "dae" => files::decode(&bytes).and_then(|text| collada::read(&text, &mut soup)),
        "stl" => stl(&bytes, &mut soup),
        _ => Err(Error::new("a mesh's name ends in .obj, .stl or .dae")),
    };
    let outcome = outcome
        .and_then(|()| if soup.triangles.is_empty() { Err(Error::new("there is no triangle in it")) } else { Ok(()) });
    outcome.map_err(|error| error.in_file(path.display()))?;
    Ok(Arc::new(Triangles::new(soup.triangles, soup.sum / soup.distinct as f64)))
}

fn corner([x, y, z]: [f32; 3]) -> Corner {
    (Vector::new(x.into(), y.into(), z.into()), None)
}

fn obj(text: &str, soup: &mut Soup) -> Result<()> {
    let options = tobj::LoadOptions { ignore_points: true, ignore_lines: true, ..Default::default() };
    let loaded = tobj::load_obj_buf(&mut text.as_bytes(), &options, |_| Ok(Default::default()));
    for mesh in loaded
        .map_err(|error| Error::new(format!("it cannot be read as OBJ: {error}")))?
        .0
        .into_iter()
        .map(|model| model.mesh)
    {
        let corners: Vec<Corner> =
            mesh.indices.iter().map(|&index| corner(mesh.positions.as_chunks().0[index as usize])).collect();
        // No sizes means that all are triangles.
        let (mut rest, mut sizes) = (&corners[..], mesh.face_arities.iter());
        soup.add(
            std::iter::from_fn(|| rest.split_off(..sizes.next().map_or(3, |&size| size as usize))),
            Transform::IDENTITY,
        )?;
    }
    Ok(())
}

fn stl(bytes: &[u8], soup: &mut Soup) -> Result<()> {
    let fail = |error: std::io::Error| Error::new(format!("it cannot be read as STL: {error}"));
    // Many binary files begin with `solid`, as text ones do, so the length decides.
    let is_binary = bytes
        .get(80..84)
        .and_then(|count| count.try_into().ok())
        .is_some_and(|count| 84 + 50 * u64::from(u32::from_le_bytes(count)) == bytes.len() as u64);
    let plain = match files::decode(bytes) {
        _ if is_binary => [&[0; 80], &bytes[80..]].concat(),
        Ok(text) => format!("solid mesh\n{}", text.trim_start().split_once('\n').unwrap_or_default().1.to_lowercase())
            .into_bytes(),
        Err(_) => return Err(Error::new("it cannot be read as STL: its length does not fit its count of triangles")),
    };
    let mut cursor = Cursor::new(plain);
    let faces: Vec<[Corner; 3]> = stl_io::create_stl_reader(&mut cursor)
        .map_err(fail)?
        .map(|face| Ok(face?.vertices.map(|vertex| corner(vertex.0))))
        .collect::<std::io::Result<_>>()
        .map_err(fail)?;
    soup.add(faces.iter().map(|face| &face[..]), Transform::IDENTITY)
}
