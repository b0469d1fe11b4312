//! Glyphs: from the built-in DejaVu Sans, or for other scripts from any font on the machine.

use std::collections::{BTreeSet, HashMap};
use std::sync::{LazyLock, Mutex, PoisonError};

use ab_glyph::{Font, FontArc, FontVec, GlyphId, OutlinedGlyph, PxScale, ScaleFont};

static BUILT_IN: LazyLock<FontArc> = LazyLock::new(|| {
    FontArc::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid")
});
static FALLBACKS: LazyLock<Mutex<Fallbacks>> = LazyLock::new(Mutex::default);

#[derive(Default)]
struct Fallbacks {
    /// Read only once a glyph is wanted that the built-in font lacks.
    system: Option<fontdb::Database>,
    loaded: Vec<FontArc>,
    missing: BTreeSet<char>,
}

impl Fallbacks {
    fn font_for(&mut self, c: char) -> Option<FontArc> {
        if self.missing.contains(&c) {
            return None;
        }
        if !self.loaded.iter().any(|font| has(font, c)) {
            let system = self.system.get_or_insert_with(|| {
                let mut fonts = fontdb::Database::new();
                fonts.load_system_fonts();
                fonts
            });
            let load = |data: &[u8], index| {
                ab_glyph::FontRef::try_from_slice_and_index(data, index)
                    .ok()
                    .filter(|font| has(font, c))?;
                FontVec::try_from_vec_and_index(data.to_vec(), index).ok().map(FontArc::new)
            };
            match system.faces().find_map(|face| system.with_face_data(face.id, load)?) {
                Some(font) => self.loaded.push(font),
                None => _ = self.missing.insert(c),
            }
        }
        self.loaded.iter().find(|font| has(*font, c)).cloned()
    }
}

fn has(font: &impl Font, c: char) -> bool {
    font.glyph_id(c) != GlyphId(0)
        && (c.is_whitespace() || font.outline(font.glyph_id(c)).is_some())
}

/// The font for a character, and the scale at which its em is `size` pixels.
fn font_for(c: char, size: f32) -> (FontArc, PxScale) {
    let fallback = || FALLBACKS.lock().unwrap_or_else(PoisonError::into_inner).font_for(c);
    let font = (BUILT_IN.glyph_id(c) == GlyphId(0))
        .then(fallback)
        .flatten()
        .unwrap_or_else(|| BUILT_IN.clone());
    let scale = size * font.height_unscaled() / font.units_per_em().unwrap_or(1000.0);
    (font, scale.into())
}

pub(super) fn advance(c: char, size: f32) -> f32 {
    let (font, scale) = font_for(c, size);
    font.as_scaled(scale).h_advance(font.glyph_id(c))
}

pub(super) fn width(text: &str, size: f32) -> f32 {
    text.chars().map(|c| advance(c, size)).sum()
}

/// The text, cut in the middle if it is too wide: the variants of a sweep differ at the end.
pub(super) fn shortened(text: &str, size: f32, room: f32) -> String {
    if width(text, size) <= room {
        return text.to_owned();
    }
    let half = |characters: &mut dyn Iterator<Item = char>| {
        let mut left = (room - advance('…', size)) / 2.0;
        characters.take_while(|&c| (left -= advance(c, size), left >= 0.0).1).collect::<Vec<_>>()
    };
    half(&mut text.chars())
        .into_iter()
        .chain(['…'])
        .chain(half(&mut text.chars().rev()).into_iter().rev())
        .collect()
}

/// A glyph's covered pixels, as offsets from its origin on the baseline and coverage.
type Coverage = Vec<(i32, i32, f32)>;

/// Rasterises each glyph of a picture once.
#[derive(Default)]
pub(super) struct Glyphs(HashMap<(char, u32), Coverage>);

impl Glyphs {
    pub(super) fn coverage(&mut self, c: char, size: f32) -> &Coverage {
        self.0.entry((c, size.to_bits())).or_insert_with(|| {
            let (font, scale) = font_for(c, size);
            let mut pixels = Vec::new();
            let draw = |glyph: OutlinedGlyph| {
                let corner = glyph.px_bounds().min;
                glyph.draw(|x, y, coverage| {
                    pixels.extend((coverage > 0.004).then_some((
                        corner.x as i32 + x as i32,
                        corner.y as i32 + y as i32,
                        coverage.min(1.0),
                    )))
                });
            };
            font.outline_glyph(font.glyph_id(c).with_scale(scale)).map(draw);
            pixels
        })
    }
}

/// A warning, if a picture had to show a box for a character.
pub(crate) fn missing_glyphs() -> Option<String> {
    let missing: String =
        FALLBACKS.lock().unwrap_or_else(PoisonError::into_inner).missing.iter().take(12).collect();
    (!missing.is_empty()).then(|| format!("No font on this machine has the characters {missing}, so the PNG figures show boxes. Install a font that has them, or use the SVG figures."))
}
