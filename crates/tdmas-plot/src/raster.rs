//! From a drawing to pixels, and from pixels to PNG.

use ab_glyph::{Font, point};
use tiny_skia::{FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use crate::color::Color;
use crate::drawing::{Anchor, Bitmap, Drawing, Frame, Mark, Pen, Point, Text};
use crate::font::{FONT, glyphs, text_width, units_per_em};

/// A solid line is painted this many segments at a time, since filling a path takes time in proportion to the square
/// of the number of edges that cross a row.
const SEGMENTS_AT_ONCE: usize = 48;

pub(crate) fn paint(page: &Drawing) -> Bitmap {
    let [width, height] = [page.width, page.height].map(|length| (length * page.resolution).ceil() as usize);
    let size = tiny_skia::IntSize::from_wh(width as u32, height as u32);
    let pixmap = size.and_then(|size| Pixmap::from_vec(vec![0xff; 4 * width * height], size));
    let mut canvas =
        Canvas { pixmap: pixmap.expect("a page has a border, so it is not empty"), scale: page.resolution };
    for mark in &page.marks {
        match mark {
            Mark::Line(points, pen) => canvas.stroke(points, *pen),
            Mark::Polygon(points, color) => canvas.fill(path(points), *color),
            Mark::Disc { center: [x, y], radius, color } => {
                canvas.fill(PathBuilder::from_circle(*x as f32, *y as f32, *radius as f32), *color);
            }
            Mark::Text(text) => canvas.write(text),
            Mark::Image(frame, bitmap) => canvas.paste(*frame, bitmap),
        }
    }
    let mut rgb = vec![0; 3 * width * height];
    for (to, from) in rgb.chunks_exact_mut(3).zip(canvas.pixmap.data().chunks_exact(4)) {
        to.copy_from_slice(&from[..3]);
    }
    Bitmap { width, height, rgb }
}

pub(crate) fn png(bitmap: &Bitmap) -> Vec<u8> {
    // 192 dots an inch.
    const DOTS_A_METRE: u32 = 7559;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, bitmap.width as u32, bitmap.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.set_filter(png::Filter::Up);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: DOTS_A_METRE,
        yppu: DOTS_A_METRE,
        unit: png::Unit::Meter,
    }));
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&bitmap.rgb));
    written.expect("a bitmap that is not empty can be encoded in memory");
    bytes
}

fn path(points: &[Point]) -> Option<Path> {
    let (&[x, y], rest) = points.split_first()?;
    let mut builder = PathBuilder::new();
    builder.move_to(x as f32, y as f32);
    rest.iter().for_each(|&[x, y]| builder.line_to(x as f32, y as f32));
    builder.finish()
}

fn solid(Color([red, green, blue]): Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 0xff);
    paint
}

/// Opaque pixels, `scale` of them to a unit of the drawing.
struct Canvas {
    pixmap: Pixmap,
    scale: f64,
}

impl Canvas {
    fn transform(&self) -> Transform {
        Transform::from_scale(self.scale as f32, self.scale as f32)
    }

    fn fill(&mut self, path: Option<Path>, color: Color) {
        if let Some(path) = path {
            self.pixmap.fill_path(&path, &solid(color), FillRule::Winding, self.transform(), None);
        }
    }

    fn stroke(&mut self, points: &[Point], pen: Pen) {
        let dash = StrokeDash::new(Pen::DASHES.into(), 0.0).filter(|_| pen.dashed);
        let (width, line_cap, line_join) = (pen.width as f32, LineCap::Round, LineJoin::Round);
        let stroke = Stroke { width, line_cap, line_join, dash, ..Stroke::default() };
        let stride = if pen.dashed { 8 * SEGMENTS_AT_ONCE } else { SEGMENTS_AT_ONCE };
        for start in (0..points.len()).step_by(stride) {
            if let Some(path) = path(&points[start..points.len().min(start + stride + 1)]) {
                self.pixmap.stroke_path(&path, &solid(pen.color), &stroke, self.transform(), None);
            }
        }
    }

    fn write(&mut self, text: &Text) {
        let em = text.size * self.scale;
        let [x, y] = text.at.map(|v| (v * self.scale).round() as i64);
        // ab_glyph measures a font by its height from descender to ascender.
        let height = (em * f64::from(FONT.height_unscaled()) / units_per_em()) as f32;
        let mut pen = -text_width(&text.content, em)
            * match text.anchor {
                Anchor::Start => 0.0,
                Anchor::Middle | Anchor::Upright => 0.5,
                Anchor::End => 1.0,
            };
        for (id, advance) in glyphs(&text.content) {
            if let Some(glyph) = FONT.outline_glyph(id.with_scale_and_position(height, point(pen as f32, 0.0))) {
                let corner = glyph.px_bounds().min;
                glyph.draw(|column, row, coverage| {
                    let (along, down) = (corner.x as i64 + i64::from(column), corner.y as i64 + i64::from(row));
                    let at = if text.anchor == Anchor::Upright { [x + down, y - along] } else { [x + along, y + down] };
                    self.blend(at, text.color, coverage.min(1.0));
                });
            }
            pen += advance * em;
        }
    }

    fn blend(&mut self, [x, y]: [i64; 2], color: Color, share: f32) {
        let (width, height) = (i64::from(self.pixmap.width()), i64::from(self.pixmap.height()));
        if (0..width).contains(&x) && (0..height).contains(&y) {
            for (old, new) in self.pixmap.data_mut()[4 * (y * width + x) as usize..].iter_mut().zip(color.0) {
                *old = (f32::from(*old) + share * (f32::from(new) - f32::from(*old)) + 0.5) as u8;
            }
        }
    }

    fn paste(&mut self, frame: Frame, bitmap: &Bitmap) {
        let [left, top] = [frame.left, frame.top].map(|v| (v * self.scale) as usize);
        let stride = 4 * self.pixmap.width() as usize;
        let rows = self.pixmap.data_mut().chunks_exact_mut(stride).skip(top);
        for (to, from) in rows.zip(bitmap.rgb.chunks_exact(3 * bitmap.width)) {
            for (to, from) in to.chunks_exact_mut(4).skip(left).zip(from.chunks_exact(3)) {
                to[..3].copy_from_slice(from);
            }
        }
    }
}
