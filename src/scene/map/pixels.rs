//! Turns a picture's pixels into cells.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageReader, Limits};

use super::{MAX_CELLS, MAX_FILE_MIB, check_size};
use crate::error::{Error, Result};
use crate::scene::Companions;

/// The width, and the cells from the top row down. `classify` takes the mean of a pixel's colours,
/// from 0 to 255, and its opacity, from 0 to 1.
pub fn read(path: &Path, companions: &mut Companions, classify: impl Fn(f64, f64) -> u8) -> Result<(usize, Vec<u8>)> {
    let image = decode(&companions.read(path, MAX_FILE_MIB)?).map_err(|error| error.in_file(path.display()))?;
    let width = image.width() as usize;
    let opaque: Vec<u8> = (0..=3 * 255).map(|sum| classify(f64::from(sum) / 3.0, 1.0)).collect();
    let cell = |sum: usize, alpha: u8| {
        if alpha == u8::MAX { opaque[sum] } else { classify(sum as f64 / 3.0, f64::from(alpha) / 255.0) }
    };
    let cells = match image {
        DynamicImage::ImageLuma8(grey) => {
            grey.into_raw().into_iter().map(|grey| opaque[3 * usize::from(grey)]).collect()
        }
        other => other
            .into_rgba8()
            .pixels()
            .map(|pixel| cell(pixel.0[..3].iter().copied().map(usize::from).sum(), pixel.0[3]))
            .collect(),
    };
    Ok((width, cells))
}

fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    let fail = |error: image::ImageError| Error::new(format!("it cannot be read as a picture: {error}"));
    // The content decides the format, since pictures are often renamed.
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(Error::new)?;
    if reader.format().is_none() {
        return Err(Error::new("it is not a PNG, PGM, JPEG or BMP picture"));
    }
    let mut limits = Limits::default();
    limits.max_alloc = Some(8 * MAX_CELLS);
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(fail)?;
    let (width, height) = decoder.dimensions();
    check_size(width.into(), height.into())?;
    // A photograph of a plan says in its metadata which way is up.
    let orientation = decoder.orientation().map_err(fail)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(fail)?;
    image.apply_orientation(orientation);
    Ok(image)
}
