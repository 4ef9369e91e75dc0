//! Opens the real window on a private X server, and works it with real input events.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::program::Folder;

/// Far longer than anything takes; it only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(45);

pub type Pixel = [f64; 2];

/// A child that ends with the test.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Display {
    _server: Process,
    pub name: String,
}

impl Display {
    pub fn new(scale: u32) -> Self {
        let size = format!("{}x{}x24", 1280 * scale, 720 * scale);
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", &size]);
        let mut server =
            Process(xvfb.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb; scripts/test installs it"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Self { _server: server, name: format!(":{}", number.trim()) }
    }
}

pub struct Window<'a> {
    app: Process,
    display: Display,
    folder: &'a Folder,
    pub id: String,
}

impl<'a> Window<'a> {
    pub fn open(folder: &'a Folder, arguments: &str) -> Self {
        Self::open_at_scale(folder, arguments, 1)
    }

    pub fn open_at_scale(folder: &'a Folder, arguments: &str, scale: u32) -> Self {
        let display = Display::new(scale);
        let _ = std::fs::remove_file(folder.path("probe.json"));
        let mut command = folder.command(arguments);
        command.env("DISPLAY", &display.name).env("WINIT_X11_SCALE_FACTOR", scale.to_string());
        command.env("BFMT_FILE_DIALOG", "builtin");
        let app = Process(command.env("BFMT_PROBE", folder.path("probe.json")).spawn().unwrap());
        let mut window = Self { app, display, folder, id: String::new() };
        window.widget("Workspace");
        window.id = window.xdotool("search --sync --onlyvisible --name bfmt").trim().into();
        window.xdotool(&format!("windowfocus --sync {}", window.id));
        // The first frames are still finding the layout.
        window.send("sleep 0");
        window
    }

    fn tool(&self, program: &str, arguments: &[&str]) -> Vec<u8> {
        let output = Command::new(program).args(arguments).env("DISPLAY", &self.display.name).output().expect(program);
        assert!(output.status.success(), "{program} {arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    pub fn xdotool(&self, arguments: &str) -> String {
        String::from_utf8(self.tool("xdotool", &arguments.split(' ').collect::<Vec<_>>())).unwrap()
    }

    pub fn state(&self) -> Value {
        let text = std::fs::read_to_string(self.folder.path("probe.json")).unwrap_or_default();
        serde_json::from_str(&text).unwrap_or_default()
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&Value) -> bool) -> Value {
        let began = Instant::now();
        loop {
            let state = self.state();
            if holds(&state) {
                return state;
            }
            assert_eq!(self.app.0.try_wait().unwrap(), None, "the window closed before {what}");
            assert!(began.elapsed() < PATIENCE, "gave up waiting for {what}: {state}");
            std::thread::sleep(Duration::from_millis(15));
        }
    }

    /// Sends input, and waits until the window has drawn the frames that deal with it.
    pub fn send(&mut self, arguments: &str) {
        self.xdotool(arguments);
        for _ in 0..2 {
            let frame = self.state()["frame"].as_u64();
            // The window draws only on input, so the pointer is nudged to make it.
            self.xdotool("mousemove_relative 1 0 mousemove_relative -- -1 0");
            self.until("a new frame", |state| state["frame"].as_u64() > frame && state["input_waits"] == false);
        }
    }

    pub fn wait_for_exit(mut self) {
        let began = Instant::now();
        while self.app.0.try_wait().unwrap().is_none() {
            assert!(began.elapsed() < PATIENCE, "the window stayed open");
            std::thread::sleep(Duration::from_millis(15));
        }
        assert!(self.app.0.wait().unwrap().success());
    }

    /// Waits until nothing is playing, planning or half drawn.
    pub fn settled(&mut self) -> Value {
        self.until("the window to settle", |state| state["busy"] == false)
    }

    /// The rectangle of the control whose name starts with `name`, or else of such a label.
    #[track_caller]
    pub fn widget(&mut self, name: &str) -> [f64; 4] {
        let find = |state: &Value| {
            let text = |widget: &Value| widget["name"].as_str().unwrap().to_owned();
            let named = state["widgets"]
                .as_array()?
                .iter()
                .filter(|widget| text(widget).starts_with(name) && widget["role"] != "TextRun");
            let widget = named.min_by_key(|widget| (widget["role"] == "Label", text(widget).len()))?;
            serde_json::from_value(widget["rect"].clone()).ok()
        };
        find(&self.until(&format!("a widget named {name}"), |state| find(state).is_some())).unwrap()
    }

    /// Whether a control or a label has just this name now.
    pub fn has(&self, name: &str) -> bool {
        self.state()["widgets"].as_array().unwrap().iter().any(|widget| widget["name"] == name)
    }

    pub fn center_of(&mut self, name: &str) -> Pixel {
        // A dialog spends its first frames finding its size and place.
        self.widget(name);
        self.send("sleep 0");
        let [left, top, right, bottom] = self.widget(name);
        [left.midpoint(right), top.midpoint(bottom)]
    }

    pub fn move_to(&mut self, [x, y]: Pixel) {
        self.send(&format!("mousemove {} {}", x.round(), y.round()));
    }

    pub fn click_at(&mut self, pixel: Pixel) {
        self.move_to(pixel);
        self.send("click 1");
    }

    pub fn click(&mut self, name: &str) {
        let center = self.center_of(name);
        self.click_at(center);
    }

    pub fn drag(&mut self, from: Pixel, to: Pixel) {
        self.move_to(from);
        self.send("mousedown 1");
        self.move_to([from[0].midpoint(to[0]), from[1].midpoint(to[1])]);
        self.move_to(to);
        self.send("mouseup 1");
    }

    pub fn key(&mut self, keys: &str) {
        self.send(&format!("key {keys}"));
    }

    /// In the file dialog for saving, gives the name and confirms it.
    pub fn save_as(&mut self, name: &str) {
        self.widget("File name");
        self.key("ctrl+a");
        self.send(&format!("type {name}"));
        self.key("Return");
    }

    /// Replaces the text of a field.
    pub fn enter(&mut self, field: &str, text: &str) {
        self.click(field);
        self.key("ctrl+a");
        self.send(&format!("type -- {text}"));
        self.key("Return");
    }

    /// Where a point of a 2D scene is on the screen, given as shares of the bounds.
    pub fn pixel_of(&self, shares: [f64; 2]) -> Pixel {
        self.pixel_in(0, shares)
    }

    /// The same in the view at this index, for an arm.
    pub fn pixel_in(&self, view: usize, shares: [f64; 2]) -> Pixel {
        let state = self.state();
        let end = |name: &str, axis: usize| state["views"][view][name][axis].as_f64().unwrap();
        [0, 1].map(|axis| end("min_pixel", axis) + (end("max_pixel", axis) - end("min_pixel", axis)) * shares[axis])
    }

    /// The workspace, as it is on the screen.
    pub fn screenshot(&mut self) -> image::RgbImage {
        self.screenshot_of("Workspace")
    }

    fn screenshot_of(&mut self, widget: &str) -> image::RgbImage {
        self.settled();
        self.send("sleep 0");
        let [left, top, right, bottom] = self.widget(widget).map(|value| value.round() as u32);
        let crop = format!("{}x{}+{left}+{top}", right - left, bottom - top);
        image::load_from_memory(&self.tool("import", &["-window", "root", "-crop", &crop, "ppm:-"]))
            .unwrap()
            .into_rgb8()
    }

    /// The workspace's pixels in the colours of the forward tree, the backward tree and the path.
    pub fn ink(&mut self) -> [usize; 3] {
        self.ink_in("Workspace")
    }

    pub fn ink_in(&mut self, widget: &str) -> [usize; 3] {
        let screen = self.screenshot_of(widget);
        let is_near =
            |pixel: &image::Rgb<u8>, color: [u8; 3]| pixel.0.iter().zip(color).all(|(a, b)| a.abs_diff(b) < 30);
        [[0x1f, 0x78, 0xe0], [0xa5, 0x3c, 0xc9], [0x0c, 0xa7, 0x50]]
            .map(|color| screen.pixels().filter(|pixel| is_near(pixel, color)).count())
    }
}
