//! Figures in sequence, as an animated GIF.

use std::time::Duration;

use crate::color::Color;
use crate::drawing::Bitmap;
use crate::figure::Figure;
use crate::raster;

/// The index of a pixel that stays as it was in the frame before.
const UNCHANGED: u8 = 255;

/// A looping animation at 96 dots an inch, or `None` if there are no frames or they are too large for the format.
///
/// The first frame sets the size and the palette. Frames are drawn one at a time and need not all be in memory.
pub fn gif(frames: impl IntoIterator<Item = Figure>, frame_time: Duration) -> Option<Vec<u8>> {
    let mut frames = frames.into_iter().peekable();
    let first = frames.peek()?;
    let (mut palette, page) = (Palette::new(first), first.drawing(1.0));
    let (width, height) = (u16::try_from(page.width as u64).ok()?, u16::try_from(page.height as u64).ok()?);
    let mut table: Vec<u8> = palette.colors.iter().flat_map(|color| color.0).collect();
    table.resize(3 * 256, 0);
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, &table).ok()?;
    encoder.set_repeat(gif::Repeat::Infinite).ok()?;

    let delay = (frame_time.as_millis() / 10).clamp(2, u16::MAX.into()) as u16;
    let mut shown = vec![UNCHANGED; usize::from(width) * usize::from(height)];
    for figure in frames {
        let buffer = palette.changes(&raster::paint(&figure.drawing(1.0)), &mut shown, width.into()).into();
        let frame = gif::Frame { width, height, delay, buffer, transparent: Some(UNCHANGED), ..gif::Frame::default() };
        encoder.write_frame(&frame).ok()?;
    }
    encoder.into_inner().ok()
}

struct Palette {
    colors: Vec<Color>,
    /// The nearest colour to each cell of the RGB cube, at 6 bits a channel, found when it is first needed.
    nearest: Vec<Option<u8>>,
}

impl Palette {
    /// Greys for text, the colours of series with their blends into the page, and the figure's colour scale.
    fn new(figure: &Figure) -> Self {
        let mut colors: Vec<Color> = (0..16).map(|step| Color([17 * step; 3])).chain([Color::SOLID]).collect();
        for Color(full) in (0..Color::DISTINCT).map(Color::nth) {
            colors.extend((1..=4).map(|quarters| Color(full.map(|v| 255 - (u16::from(255 - v) * quarters / 4) as u8))));
        }
        if let Some(scale) = &figure.scale {
            let middle = scale.ramp.len() / 2;
            colors.extend(scale.ramp.iter().skip(middle % 3).step_by(3));
        }
        Self { colors, nearest: vec![None; 1 << 18] }
    }

    fn index(&mut self, rgb: &[u8]) -> u8 {
        let cell = [0, 1, 2].map(|channel| usize::from(rgb[channel] >> 2));
        *self.nearest[cell[0] << 12 | cell[1] << 6 | cell[2]].get_or_insert_with(|| {
            let distance = |color: Color| -> usize {
                cell.iter().zip(color.0).map(|(level, v)| (level * 255 / 63).abs_diff(v.into()).pow(2)).sum()
            };
            (0..self.colors.len()).min_by_key(|&index| distance(self.colors[index])).unwrap_or(0) as u8
        })
    }

    /// The frame that turns `shown`, which has rows of `width`, into `bitmap`. It brings `shown` up to date.
    fn changes(&mut self, bitmap: &Bitmap, shown: &mut [u8], width: usize) -> Vec<u8> {
        let mut frame = vec![UNCHANGED; shown.len()];
        let rows = frame.chunks_exact_mut(width).zip(shown.chunks_exact_mut(width));
        for ((frame, shown), pixels) in rows.zip(bitmap.rgb.chunks_exact(3 * bitmap.width)) {
            let mut last = UNCHANGED;
            for ((change, old), pixel) in frame.iter_mut().zip(shown).zip(pixels.chunks_exact(3)) {
                let new = self.index(pixel);
                // An unchanged pixel that can continue a run of its colour does, since long runs compress best.
                if new != *old || new == last {
                    (*change, *old) = (new, new);
                }
                last = *change;
            }
        }
        frame
    }
}
