//! The built-in typeface and the measuring of text.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId};

/// The copyright notice and licence of DejaVu Sans, which must go with every program that holds the font.
pub const FONT_NOTICE: &str = include_str!("../LICENSE-DEJAVU");

/// The em of tick labels, of captions and legends, and of a figure's title.
pub(crate) const SMALL: f64 = 11.0;
pub(crate) const NORMAL: f64 = 12.0;
pub(crate) const LARGE: f64 = 14.0;

pub(crate) static FONT: LazyLock<FontRef<'static>> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid"));

/// The font's own units in one em.
pub(crate) fn units_per_em() -> f64 {
    FONT.units_per_em().map_or(2048.0, f64::from)
}

/// Each character's glyph with its advance in ems.
pub(crate) fn glyphs(text: &str) -> impl Iterator<Item = (GlyphId, f64)> {
    text.chars().map(|c| FONT.glyph_id(c)).map(|id| (id, f64::from(FONT.h_advance_unscaled(id)) / units_per_em()))
}

pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    glyphs(text).map(|(_, advance)| advance * size).sum()
}

/// `text` with spaces for the characters that cannot be drawn on one line or that XML forbids.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}

/// `text`, cut short with an ellipsis if it is wider than `width`.
pub(crate) fn shortened(text: &str, size: f64, width: f64) -> String {
    if text_width(text, size) <= width {
        return text.into();
    }
    let mut room = width - size;
    let fitting = text.chars().zip(glyphs(text)).take_while(|(_, (_, advance))| {
        room -= advance * size;
        room >= 0.0
    });
    fitting.map(|(c, _)| c).chain(['…']).collect()
}

/// `text` broken at spaces into at most four lines of the given width.
pub(crate) fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        let is_full = lines.len() == 4;
        match lines.last_mut() {
            Some(line) if is_full || text_width(&format!("{line} {word}"), size) <= width => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    lines.iter().map(|line| shortened(line, size, width)).collect()
}
