//! H.264 in an MP4, by piping frames through `ffmpeg`.

use std::io::{ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use tiny_skia::Pixmap;

use super::Reel;
use crate::error::{Error, Result};
use crate::files::AtomicFile;

/// yuv420p needs even sides, and players guess the colours unless they are named.
const ENCODING: &str = "-vf crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0,scale=out_color_matrix=bt709 -c:v libx264 -preset veryfast -crf 17 \
    -pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 -color_trc bt709 -movflags +faststart -f mp4 -y";

/// Ends with the export, however that ends.
struct Encoder(Child);

impl Drop for Encoder {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Mp4 {
    /// Declared first, so that it is gone before its file is removed.
    encoder: Encoder,
    file: AtomicFile,
    path: PathBuf,
    /// A file, since a pipe that nobody reads could fill and stall ffmpeg.
    complaints: std::fs::File,
}

impl Mp4 {
    pub fn new(path: &Path, rate: f64, width: u32, height: u32) -> Result<Self> {
        let file = AtomicFile::create(path)?;
        let start = || {
            let complaints = tempfile::tempfile()?;
            // `file:` keeps ffmpeg from reading a name as a protocol or an option.
            let mut target = std::ffi::OsString::from("file:");
            target.push(file.draft_path());
            let mut ffmpeg = Command::new("ffmpeg");
            ffmpeg
                .args(
                    format!("-v error -f rawvideo -pix_fmt rgba -s {width}x{height} -r {rate} -i - {ENCODING}")
                        .split_whitespace(),
                )
                .arg(target);
            Ok((
                Encoder(ffmpeg.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(complaints.try_clone()?).spawn()?),
                complaints,
            ))
        };
        let (encoder, complaints) = start().map_err(|error: std::io::Error| {
            let missing = "an MP4 needs ffmpeg, which is not on the PATH; install it, or write a .gif or numbered frames such as out/%04d.png";
            Error::new(if error.kind() == ErrorKind::NotFound { missing.into() } else { format!("ffmpeg could not be started: {error}") }).in_file(path.display())
        })?;
        Ok(Self { encoder, file, path: path.into(), complaints })
    }

    fn wait(&mut self) -> Result<()> {
        if self.encoder.0.wait().is_ok_and(|status| status.success()) {
            return Ok(());
        }
        let mut said = String::new();
        let _ = self.complaints.rewind().and_then(|()| self.complaints.read_to_string(&mut said));
        Err(Error::new(format!("ffmpeg failed: {}", said.lines().next().unwrap_or("it gave no reason")))
            .in_file(self.path.display()))
    }
}

impl Reel for Mp4 {
    fn add(&mut self, frame: &Pixmap) -> Result<()> {
        match self.encoder.0.stdin.as_mut().map(|input| input.write_all(frame.data())) {
            Some(Ok(())) => Ok(()),
            _ => self.wait().and(Err(Error::new("ffmpeg stopped early").in_file(self.path.display()))),
        }
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.wait()?;
        self.file.commit()
    }
}
