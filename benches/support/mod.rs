//! What the benchmarks share: running the built program, and summing up.
#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod experiment;
pub mod panda;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub const BFMT: &str = env!("CARGO_BIN_EXE_bfmt");
pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Measure {
    pub seconds: f64,
    /// Read from `/proc`, so on Linux only.
    pub peak_mib: Option<f64>,
}

/// Times a whole command.
pub fn measure(folder: &Path, arguments: &str) -> Measure {
    let began = Instant::now();
    let mut command = Command::new(BFMT);
    command.args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = command.spawn().expect("bfmt starts");
    let mut peak_mib = None;
    loop {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok());
        peak_mib = peak.map(|kib| kib / 1024.0).or(peak_mib);
        if let Some(status) = child.try_wait().expect("bfmt can be waited for") {
            assert!(status.success(), "`bfmt {arguments}` failed");
            return Measure { seconds: began.elapsed().as_secs_f64(), peak_mib };
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

pub fn json_lines(bytes: &[u8]) -> Vec<Value> {
    String::from_utf8_lossy(bytes).lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
}

/// `bfmt plan`, once for each of `runs` seeds from `seed`.
pub fn plan(scene: &Path, options: &str, seed: usize, runs: usize) -> Vec<Value> {
    let mut command = Command::new(BFMT);
    command.arg("plan").arg(scene);
    run_plan(command, options, seed, runs)
}

pub fn run_plan(mut command: Command, options: &str, seed: usize, runs: usize) -> Vec<Value> {
    command.args(format!("{options} --seed {seed} --runs {runs}").split_whitespace());
    let output = command.output().expect("bfmt starts");
    let results = json_lines(&output.stdout);
    assert_eq!(results.len(), runs, "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    results
}

/// The value that this fraction of them does not exceed, or NaN if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, fraction: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(((values.len() as f64 - 1.0) * fraction).round() as usize).copied().unwrap_or(f64::NAN)
}

pub fn median_of(runs: &[Value], key: &str) -> f64 {
    quantile(runs.iter().filter_map(|run| run[key].as_f64()), 0.5)
}

/// Three significant digits.
pub fn short(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.abs().log10().floor()).clamp(0.0, 9.0) as usize)
}

/// The first two lines of a Markdown table.
pub fn header(columns: &[&str]) -> String {
    format!("| {} |\n|{}\n", columns.join(" | "), " --- |".repeat(columns.len()))
}

/// Whether a part was named on the command line, or none was.
pub fn is_wanted(part: &str) -> bool {
    let named: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    named.is_empty() || named.iter().any(|name| name == part)
}
