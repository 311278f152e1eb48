//! Smaller PNG files for the repository, which keeps every version of them.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;

use anyhow::{Result, ensure};

type Rgb = [u8; 3];

fn distance(a: Rgb, b: Rgb) -> u64 {
    a.into_iter().zip(b).map(|(a, b)| u64::from(a.abs_diff(b)).pow(2)).sum()
}

/// Each new entry is the colour that those before it serve worst, with more weight for a common colour.
fn palette(counts: &BTreeMap<Rgb, u64>, size: usize) -> Vec<Rgb> {
    let mut misses: Vec<_> = counts.iter().map(|(&color, &count)| (color, count.isqrt(), 1 << 20)).collect();
    let mut palette = Vec::new();
    while let Some(&(next, _, 1..)) = misses.iter().max_by_key(|(_, weight, miss)| weight * miss) {
        palette.push(next);
        if palette.len() == size {
            break;
        }
        misses.iter_mut().for_each(|(color, _, miss)| *miss = distance(*color, next).min(*miss));
    }
    palette
}

/// An RGB picture again with a palette, at the best compression.
pub(super) fn shrunk(png: &[u8]) -> Result<Vec<u8>> {
    let mut reader = png::Decoder::new(Cursor::new(png)).read_info()?;
    let mut rgb = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut rgb)?;
    ensure!(frame.color_type == png::ColorType::Rgb, "the picture is not RGB");
    let pixels = rgb.as_chunks::<3>().0;
    let mut counts = BTreeMap::new();
    pixels.chunk_by(|a, b| a == b).for_each(|run| *counts.entry(run[0]).or_insert(0) += run.len() as u64);
    // A chart is mostly its white page and needs few colours. A colour map needs its whole scale.
    let is_chart = counts.get(&[255; 3]).is_some_and(|&white| white as f64 > 0.7 * pixels.len() as f64);
    let palette = palette(&counts, if is_chart { 64 } else { 192 });
    let nearest = |color: Rgb| (0..palette.len()).min_by_key(|&index| distance(palette[index], color)).unwrap_or(0);
    let indices: HashMap<Rgb, u8> = counts.into_keys().map(|color| (color, nearest(color) as u8)).collect();

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, frame.width, frame.height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.as_flattened());
    encoder.set_compression(png::Compression::High);
    encoder.set_filter(png::Filter::NoFilter);
    encoder.write_header()?.write_image_data(&pixels.iter().map(|pixel| indices[pixel]).collect::<Vec<_>>())?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_palette_starts_with_the_commonest_colour_and_prefers_distinct_ones() {
        let counts = BTreeMap::from([([255; 3], 10_000), ([254; 3], 900), ([0, 0, 200], 4)]);
        assert_eq!(palette(&counts, 2), [[255; 3], [0, 0, 200]]);
        assert_eq!(palette(&counts, 64).len(), 3);
    }
}
