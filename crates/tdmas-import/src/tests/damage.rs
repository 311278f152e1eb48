//! Whatever is done to a file, a reader returns a fault or a usable result.

use fastrand::Rng;
use tdmas_model::Waveform;

use super::drawings::{dxf, svg};
use super::dxf_forms::{SAME, binary, clipped};
use super::{PLAIN, ellipse_points, listing};
use crate::{ContourOptions, Dimension, WaveformOptions, parse_quantity, read_contours, read_curves, read_waveform};

const TOKENS: [&str; 30] = [
    "0",
    "-0",
    "1",
    "-1",
    "7",
    "999",
    "1e308",
    "-1e308",
    "1e-308",
    "5e-324",
    "1e29",
    "1e-20",
    "1e15",
    "4294967296",
    "nan",
    "inf",
    "",
    " ",
    "\n",
    "\n\n",
    ",",
    ";",
    "\t",
    "\"",
    "#",
    "(",
    "µ",
    "−",
    ".",
    "e",
];

/// `TDMAS_DAMAGE_ROUNDS` asks for a longer search.
fn rounds() -> u64 {
    std::env::var("TDMAS_DAMAGE_ROUNDS").ok().and_then(|text| text.parse().ok()).unwrap_or(500)
}

fn damaged(text: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = text.to_vec();
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..=bytes.len());
        let end = (at + random.usize(..60)).min(bytes.len());
        let token = TOKENS[random.usize(..TOKENS.len())].bytes();
        let is_numeric = |byte: &&u8| byte.is_ascii_digit() || b".-".contains(byte);
        match random.u8(..12) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end)),
            2 => drop(bytes.splice(at..at, bytes[at..end].repeat(random.usize(1..4)))),
            3 => bytes[at..end].iter_mut().take(2).for_each(|byte| *byte = random.u8(..)),
            4 => drop(bytes.splice(at..at, token)),
            5 => {
                let mut lines: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
                let first = random.usize(..=lines.len());
                let last = random.usize(first..=lines.len());
                random.shuffle(&mut lines[first..last]);
                bytes = lines.concat();
            }
            // Most damage keeps the syntax and changes a number, so that it reaches the geometry.
            _ => {
                let start = at + bytes[at..].iter().take_while(|byte| !is_numeric(byte)).count();
                let start = start - bytes[..start].iter().rev().take_while(is_numeric).count();
                let end = start + bytes[start..].iter().take_while(is_numeric).count();
                drop(bytes.splice(start..end, TOKENS[random.usize(..14)].bytes()));
            }
        }
    }
    bytes
}

/// Runs `check` on damaged copies of each text, and returns how many it accepted.
fn survey(texts: &[impl AsRef<[u8]>], check: impl Fn(&[u8], &mut Rng) -> bool) -> u64 {
    let mut accepted = 0;
    for (index, text) in texts.iter().enumerate() {
        assert!(check(text.as_ref(), &mut Rng::with_seed(0)), "text {index} is refused undamaged");
        for seed in 0..rounds() {
            let mut random = Rng::with_seed(seed);
            let bytes = damaged(text.as_ref(), &mut random);
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&bytes, &mut random)));
            accepted += u64::from(
                outcome.unwrap_or_else(|_| panic!("text {index}, seed {seed}:\n{}", String::from_utf8_lossy(&bytes))),
            );
        }
    }
    accepted
}

#[test]
fn damaged_outlines() {
    let [fine, coarse] =
        [(150, 2), (30, 5)].map(|(count, decimals)| listing(&ellipse_points(0.5, 0.4, count), decimals));
    let blocks = "0 SECTION 2 BLOCKS 0 BLOCK 2 A 10 1 20 1 0 ELLIPSE 10 0 20 0 11 4 21 3 40 0.5 41 0 42 6.283185 0 ENDBLK 0 ENDSEC";
    let texts = [
        fine,
        format!("title\nx [mm];y [mm]\n{}\n5;5\n6;5\n6;6\n", coarse.replace(',', ";").replace('.', ",")),
        "FOIL\n4. 4.\n\n0 0\n.2 .1\n.6 .08\n1 0\n\n0 0\n.2 -.05\n.6 -.04\n1 0\n".to_owned(),
        svg(
            r##"<path id="p" transform="rotate(20) scale(1 2)" d="M0 0h90q20 10 0 40t-10 20a30 20 10 0 1-50 0C20 60-9 30 0 9z"/><use href="#p" x="300"/>"##,
        ),
        svg(
            r#"<svg x="5" width="90" height="90" viewBox="0 0 9 9"><rect width="5" height="3" rx="1"/></svg><circle cx="200" r="9"/><polygon points="0,300 9,300 9,310 4,315 0,310"/>"#,
        ),
        dxf(
            blocks,
            "0 INSERT 2 A 10 90 20 0 41 2 50 30 70 2 44 40 0 LWPOLYLINE 70 0 10 9 20 0 42 0.5 10 0 20 9 10 -9 20 0 0 ARC 10 0 20 0 40 9 50 180 51 0",
        ),
        dxf(
            "",
            "0 SPLINE 70 0 71 2 40 0 40 0 40 0 40 1 40 2 40 2 40 2 41 1 41 0.7 41 2 41 1 10 9 20 0 10 9 20 9 10 -9 20 9 10 -9 20 0 \
            0 SPLINE 70 0 11 -9 21 0 11 0 21 -5 11 5 21 -4 11 9 21 0 12 0 22 -1",
        ),
    ];
    let accepted = survey(&texts, |bytes, random| {
        let options =
            ContourOptions { corner_angle: (random.u8(..8) == 1).then(|| 180.0 * random.f64()), ..Default::default() };
        gives_sound_walls(bytes, &options);
        gives_sound_bodies(bytes, &options)
    });
    assert!(accepted > rounds() / 2, "too little damage got past the syntax: {accepted}");
}

/// Whether the file is accepted.
fn gives_sound_bodies(bytes: &[u8], options: &ContourOptions) -> bool {
    let Ok(file) = read_contours("f", bytes, options) else { return false };
    let is_sound = |contour: &tdmas_geom::Contour| contour.length() > 0.0 && contour.point(0.37).normal.is_finite();
    assert!(!file.contours.is_empty() && file.contours.iter().all(is_sound));
    true
}

/// Whether the file is accepted.
fn gives_sound_walls(bytes: &[u8], options: &ContourOptions) -> bool {
    let Ok(file) = read_curves("f", bytes, options) else { return false };
    let is_sound = |curve: &tdmas_geom::Curve| curve.length() > 0.0 && curve.jet(0.37).normal().is_finite();
    assert!(!file.curves.is_empty() && file.curves.iter().all(is_sound));
    assert!(!file.remarks.notes.concat().contains("NaN"));
    true
}

#[test]
fn damaged_walls() {
    let texts = [
        format!("{}\n0.5,0\n1,0\n# fin\n0.7,0\n0.7,1\n", listing(&ellipse_points(0.5, 0.4, 60)[..45], 6)),
        listing(&ellipse_points(0.5, 0.4, 150)[..120], 2),
        "wall,x,y\nA,0,0\nA,1,1\nB,0,0\nB,2,2\nB,2,0\nB,0,2\nB,0,0\n".to_owned(),
        svg(r#"<path d="M0 0h90z M40 0v50c9 9 20 9 30 0s9-20 0-50 M0 0a30 30 0 1 1 1 0"/><circle cx="120" r="30"/>"#),
        dxf(
            "",
            "0 ARC 10 0 20 0 40 9 50 1 51 359 0 LINE 10 0 20 9 11 0 21 20 0 LINE 10 0 20 20 11 7 21 20 \
             0 LWPOLYLINE 43 1 10 0 20 20 42 0.5 10 -9 20 20 10 -9 20 0 0 LINE 10 7 20 20 11 0 21 20",
        ),
    ];
    let accepted = survey(&texts, |bytes, random| {
        let corner_angle = (random.u8(..8) == 1).then(|| 180.0 * random.f64());
        gives_sound_walls(bytes, &ContourOptions { corner_angle, ..Default::default() })
    });
    assert!(accepted > rounds(), "too little damage got past the syntax: {accepted}");
}

#[test]
fn damaged_styles_widths_hatches_and_clips() {
    let wide = dxf(
        "0 SECTION 2 TABLES 0 LAYER 2 A 70 0 62 7 0 LAYER 2 B 70 1 0 ENDSEC",
        "0 LWPOLYLINE 8 A 70 1 43 2 10 0 20 0 10 50 20 0 42 0.4 10 50 20 20 10 20 20 9 42 -0.2 10 0 20 20 \
         0 LWPOLYLINE 8 A 10 90 20 0 40 2 41 2 10 120 20 0 40 2 41 5 42 0.5 10 140 20 20 40 9 10 140 20 40 10 150 20 60",
    );
    let hatch = dxf(
        "",
        "0 HATCH 8 A 30 2 210 0 220 -1 230 0 91 2 92 1 93 4 72 1 10 -9 20 0 11 9 21 0 72 2 10 9 20 5 40 5 50 270 51 450 73 1 \
         72 4 94 2 40 0 40 0 40 0 40 1 40 1 40 1 10 9 20 10 10 0 20 15 10 -9 20 10 72 3 10 -9 20 5 11 0 21 5 40 0.5 50 180 51 360 73 0 \
         92 2 72 1 93 2 10 50 20 0 42 1 10 60 20 0 42 1 75 1",
    );
    let block = "0 CIRCLE 10 0 20 0 40 5 0 LWPOLYLINE 43 2 10 50 20 0 42 1 10 60 20 0 0 LINE 10 0 20 -9 11 90 21 -9";
    let clip = clipped(block, "8 A 10 3 20 4 41 2 50 30", "10 -20 20 -20 10 30 20 -20 10 0 20 40", SAME);
    let styled = svg(
        r##"<style>@media screen and (min-width:1px),print{#A>.p:not([r^="1"],g)~*{opacity:0!important}} g :nth-child(2n+1){fill:rgba(1,2,3,0.5);r:4px}</style>
        <rect width="1000" height="800" fill="#fff"/><linearGradient id="f"><stop stop-opacity="1"/></linearGradient>
        <g id="A"><circle class="p" r="5"/><switch><circle systemLanguage="de" r="7"/><path fill="url(#f)" d="M20 0h80v40h-80l0.004-40.004z"/></switch>
        <svg x="20%" width="40" height="40" viewBox="0 0 2 2" preserveAspectRatio="xMinYMax slice"><circle cx="50%" cy="1" r="0.5" style="stroke:red;stroke-width:0.01"/></svg></g>"##,
    );
    let mut files = vec![binary(&wide, false), binary(&hatch, true)];
    files.extend([wide, hatch, clip, styled].map(String::into_bytes));
    let accepted = survey(&files, |bytes, random| {
        let layers = if random.bool() { vec!["A".to_owned()] } else { Vec::new() };
        let options = ContourOptions { layers, ..Default::default() };
        gives_sound_walls(bytes, &options);
        gives_sound_bodies(bytes, &options)
    });
    assert!(accepted > rounds() / 2, "too little damage got past the syntax: {accepted}");
}

#[test]
fn damaged_pulses() {
    let rows = |row: &dyn Fn(f64, f64) -> String| {
        (0..70).map(f64::from).map(|i| row(i, (-((i - 30.0) / 8.0).powi(2)).exp()) + "\n").collect::<String>()
    };
    let texts = [
        format!("Time (ns),CH1\n{}", rows(&|i, v| format!("{i},{v:.4}"))),
        format!("t [µs];u [mV]\n{}", rows(&|i, v| format!("{:.2};{v:.2}", i.powf(1.2)).replace('.', ","))),
        format!("X,CH1,Start,Increment,\nSequence,Volt,-3e-07,5e-10\n{}", rows(&|i, v| format!("{i},{v:.2e},"))),
        format!("dt = 20 ps\n{}", rows(&|_, v| format!("{v:.6}"))),
        "0 0\n1e-9 0\n1e-9 1\n3e-9 1\n4e-9 0\n".to_owned(),
    ];
    let accepted = survey(&texts, |bytes, random| {
        let max_frequency = (random.u8(..8) == 1).then(|| 10.0_f64.powf(12.0 * random.f64()));
        let Ok(file) = read_waveform("f", bytes, &WaveformOptions { max_frequency, ..PLAIN }) else { return false };
        let waveform = Waveform::new(file.pulse);
        let [from, to] = waveform.support(1e-6);
        assert!(from < to && (to - from).is_finite() && waveform.value(from.midpoint(to)).is_finite());
        assert!(waveform.peak().is_normal() && waveform.max_frequency(1e-6).is_normal());
        assert!(file.times.is_sorted() && !file.remarks.notes.concat().contains("NaN"));
        true
    });
    assert!(accepted > rounds() / 2, "too little damage got past the syntax: {accepted}");
}

#[test]
fn damaged_quantities() {
    let texts = ["1.5e-3 µS/cm", "−30,5 mm", "4e7 1/ns"].map(str::to_owned);
    survey(&texts, |bytes, _| {
        let text = String::from_utf8_lossy(bytes);
        let values =
            [Dimension::Conductivity, Dimension::Length, Dimension::Rate].map(|kind| parse_quantity(&text, kind));
        assert!(values.iter().flatten().all(|value| value.is_finite()));
        values.iter().any(Result::is_ok)
    });
}
