//! Finds the installed fonts with fontdb.

use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use fontdb::{Database, FaceInfo, Stretch, Style};
use ttf_parser::{Face, Permissions};

use super::{Preference, Typeface};

/// Sans-serif families that go well with Inter, from Linux, macOS and Windows, the best first.
const CHINESE: [&str; 6] = [
    "Noto Sans CJK SC",
    "Source Han Sans SC",
    "PingFang SC",
    "Hiragino Sans GB",
    "Microsoft YaHei",
    "WenQuanYi Micro Hei",
];
const JAPANESE: [&str; 6] =
    ["Noto Sans CJK JP", "Source Han Sans", "Hiragino Sans", "Yu Gothic", "Meiryo", "IPAexGothic"];
/// These come before both, since a Chinese font sets symbols as wide as its own letters.
const SYMBOLS: [&str; 5] = ["DejaVu Sans", "Noto Sans", "Noto Sans Math", "Segoe UI Symbol", "Apple Symbols"];

struct Installed {
    database: Mutex<Database>,
    /// Each is opened when it is first tried.
    faces: Vec<(FaceInfo, OnceLock<Option<Typeface>>)>,
    /// Indices of the faces, the best first, by whether the text is bold and whether it is Japanese.
    orders: [[Vec<usize>; 2]; 2],
}

/// The best installed face that has `letter`. The same fonts give the same choice.
pub fn with_letter(letter: char, preference: Preference) -> Option<&'static Typeface> {
    static INSTALLED: LazyLock<Installed> = LazyLock::new(Installed::find);
    let order = &INSTALLED.orders[usize::from(preference.is_bold)][usize::from(preference.is_japanese)];
    let mut typefaces = order.iter().filter_map(|&index| INSTALLED.typeface(index));
    typefaces.find(|typeface| typeface.face.glyph_index(letter).is_some_and(|glyph| glyph.0 != 0))
}

impl Installed {
    fn find() -> Self {
        let mut database = Database::new();
        database.load_system_fonts();
        // On macOS this one has a placeholder for every letter.
        let usable = database.faces().filter(|info| !info.post_script_name.contains("LastResort"));
        let faces: Vec<_> = usable.map(|info| (info.clone(), OnceLock::new())).collect();
        let order = |preference: Preference| {
            let mut order: Vec<usize> = (0..faces.len()).collect();
            order.sort_by_cached_key(|&index| rank(&faces[index].0, preference));
            order
        };
        let orders =
            [false, true].map(|is_bold| [false, true].map(|is_japanese| order(Preference { is_bold, is_japanese })));
        Self { database: Mutex::new(database), faces, orders }
    }

    fn typeface(&self, index: usize) -> Option<&Typeface> {
        let (info, opened) = &self.faces[index];
        opened.get_or_init(|| self.open(info)).as_ref()
    }

    /// `None` if it is damaged, has no outlines that every format can draw, or may not be embedded.
    fn open(&self, info: &FaceInfo) -> Option<Typeface> {
        let mut database = self.database.lock().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: the file is mapped into memory, and an installed font is replaced but never rewritten in place.
        let (file, index) = unsafe { database.make_shared_face_data(info.id) }?;
        let data: &'static [u8] = (**Box::leak(Box::new(file))).as_ref();
        let face = Face::parse(data, index).ok()?;
        let has_outlines = face.tables().glyf.is_some() || face.tables().cff.is_some();
        let is_in_color = face.tables().sbix.is_some() || face.tables().colr.is_some();
        if !has_outlines || is_in_color || face.permissions() == Some(Permissions::Restricted) {
            return None;
        }
        let family = info.families.first()?.0.clone();
        Some(Typeface { family, postscript_name: info.post_script_name.clone(), data, index, face })
    }
}

/// Lower is better.
fn rank(info: &FaceInfo, preference: Preference) -> impl Ord + use<> {
    let [first, second] = if preference.is_japanese { [JAPANESE, CHINESE] } else { [CHINESE, JAPANESE] };
    let is_ours = |name: &str| info.families.iter().any(|(family, _)| family == name);
    let place = SYMBOLS.into_iter().chain(first).chain(second).position(is_ours).unwrap_or(usize::MAX);
    let is_unusual = info.style != Style::Normal || info.stretch != Stretch::Normal || info.monospaced;
    let name = info.post_script_name.clone();
    let weight_gap = info.weight.0.abs_diff(if preference.is_bold { 650 } else { 400 });
    (is_unusual, place, !name.contains("Sans"), weight_gap, name)
}
