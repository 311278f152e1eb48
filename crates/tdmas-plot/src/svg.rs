//! From a drawing to SVG.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::color::Color;
use crate::drawing::{Anchor, Drawing, Frame, Mark, Pen, Point, Text};
use crate::raster;

pub(crate) fn document(page: &Drawing) -> String {
    let Drawing { width, height, .. } = page;
    let marks: String = page.marks.iter().map(|mark| element(mark) + "\n").collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}"
 viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif" stroke-linecap="round"
 stroke-linejoin="round">
<rect width="{width}" height="{height}" fill="{}"/>
{marks}</svg>
"#,
        hex(Color::WHITE)
    )
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Line(points, Pen { color, width, dashed }) => {
            let [dash, gap] = Pen::DASHES;
            let dashes = if *dashed { format!(r#" stroke-dasharray="{dash} {gap}""#) } else { String::new() };
            let (points, color) = (list(points), hex(*color));
            format!(r#"<polyline points="{points}" fill="none" stroke="{color}" stroke-width="{width}"{dashes}/>"#)
        }
        Mark::Polygon(points, color) => format!(r#"<polygon points="{}" fill="{}"/>"#, list(points), hex(*color)),
        Mark::Disc { center: [x, y], radius, color } => {
            format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius}" fill="{}"/>"#, hex(*color))
        }
        Mark::Text(Text { content, at: [x, y], size, anchor, color }) => {
            let placing = match anchor {
                Anchor::Start => String::new(),
                Anchor::Middle => r#" text-anchor="middle""#.into(),
                Anchor::End => r#" text-anchor="end""#.into(),
                Anchor::Upright => format!(r#" text-anchor="middle" transform="rotate(-90 {x:.1} {y:.1})""#),
            };
            let content = content.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            format!(
                r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{}"{placing}>{content}</text>"#,
                hex(*color)
            )
        }
        Mark::Image(Frame { left, top, width, height }, bitmap) => {
            let link = format!("data:image/png;base64,{}", BASE64_STANDARD.encode(raster::png(bitmap)));
            format!(r#"<image x="{left}" y="{top}" width="{width}" height="{height}" xlink:href="{link}"/>"#)
        }
    }
}

fn hex(Color([red, green, blue]): Color) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn list(points: &[Point]) -> String {
    points.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
}
