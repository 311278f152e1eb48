//! DXF's units, planes, hatches, clipped blocks, external references and binary form.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use tdmas_geom::{Contour, Segment, Vec2};

use super::drawings::{assert_is, dome, dxf, middles, picked, polygon_mm};
use super::{assert_says, gap, shape, shape_fault, shapes};
use crate::{ContourOptions, read_contours};

/// The binary form of a drawing that has only common group codes.
pub(super) fn binary(text: &str, has_short_codes: bool) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    let words: Vec<&str> = text.split_whitespace().collect();
    for &[code, value] in words.as_chunks().0.iter().filter(|[code, _]| *code != "999") {
        let code: u16 = code.parse().unwrap();
        match u8::try_from(code) {
            Ok(short) if has_short_codes => bytes.push(short),
            _ => bytes.extend(has_short_codes.then_some(255).into_iter().chain(code.to_le_bytes())),
        }
        match code {
            10..60 | 210..240 | 1040 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
            60..80 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
            90..100 => bytes.extend(value.parse::<i32>().unwrap().to_le_bytes()),
            290 => bytes.push(value.parse().unwrap()),
            310 => bytes.extend([3, 0, b'\n', 255]),
            _ => bytes.extend(value.bytes().chain([0])),
        }
    }
    bytes
}

/// A drawing that inserts the `block` with these `attributes`, clipped to a `boundary`.
pub(super) fn clipped(block: &str, attributes: &str, boundary: &str, into_block: [f64; 12]) -> String {
    let matrices: String = into_block.iter().chain(&SAME).map(|number| format!("40 {number} ")).collect();
    let sections = format!(
        "0 SECTION 2 BLOCKS 0 BLOCK 2 B {block} 0 ENDBLK 0 ENDSEC 0 SECTION 2 OBJECTS \
         0 DICTIONARY 5 A1 3 OTHER 360 A3 3 ACAD_FILTER 360 A2 0 DICTIONARY 5 A2 3 SPATIAL 360 A3 \
         0 SPATIAL_FILTER 5 A3 {boundary} 72 1 40 7 73 0 {matrices} 0 ENDSEC"
    );
    dxf(&sections, &format!("0 INSERT 5 A0 102 {{ACAD_XDICTIONARY 360 A1 102 }} 2 B {attributes}"))
}

pub(super) const SAME: [f64; 12] = [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0];

#[test]
fn every_unit_code_is_known() {
    let (inch, survey_foot, au) = (0.0254, 1200.0 / 3937.0, 149_597_870_700.0);
    let imperial =
        [(1, 1.0), (2, 12.0), (3, 63_360.0), (8, 1e-6), (9, 1e-3), (10, 36.0)].map(|(code, n)| (code, n * inch));
    let survey = [(21, 1.0), (22, 1.0 / 12.0), (23, 3.0), (24, 5280.0)].map(|(code, n)| (code, n * survey_foot));
    let metric = [(4, -3), (5, -2), (6, 0), (7, 3), (11, -10), (12, -9), (13, -6), (14, -1), (15, 1), (16, 2), (17, 9)];
    let celestial = [(18, au), (19, 299_792_458.0 * 365.25 * 86_400.0), (20, au * 648_000.0 / PI)];
    let circle = |code: i32, radius: f64| {
        dxf("", &format!("0 CIRCLE 10 0 20 0 40 {radius}")).replace("70\n  4", &format!("70\n{code}"))
    };
    let metric = metric.map(|(code, power)| (code, 10.0_f64.powi(power)));
    for (code, metres) in [&imperial[..], &survey, &metric, &celestial].concat() {
        let radius = shape(&circle(code, 1.0 / metres)).circle_radius().unwrap();
        assert!((radius - 1.0).abs() < 1e-14, "code {code}: {radius}");
    }
    assert_says(&shapes(&circle(25, 1.0)).remarks.warnings[0], "the code of no unit");
}

#[test]
fn drawings_in_upright_planes_are_read_as_seen_from_the_front_or_the_right() {
    let exact = dome().placed(0.0, Vec2::new(0.3, 0.05));
    let block = "0 SECTION 2 BLOCKS 0 BLOCK 2 B 0 LINE 10 -100 20 0 11 100 21 0 0 ARC 10 0 20 0 40 100 50 0 51 180 0 ENDBLK 0 ENDSEC";
    let (front, back, right) = ("210 0 220 -1 230 0", "210 0 220 1 230 0", "210 1 220 0 230 0");
    let (in_xz, in_yz) = ("0 LINE 10 200 20 7 30 50 11 400 21 7 31 50", "0 LINE 10 7 20 200 30 50 11 7 21 400 31 50");
    for (entities, plane) in [
        (format!("{in_xz} 0 ARC 10 300 20 50 30 -7 40 100 50 0 51 180 {front}"), "xz"),
        (format!("{in_xz} 0 ARC 10 -300 20 50 30 7 40 100 50 0 51 180 {back}"), "xz"),
        (format!("{in_xz} 0 ELLIPSE 10 300 20 7 30 50 11 100 21 0 31 0 40 1 41 0 42 {PI} {front}"), "xz"),
        (format!("{in_yz} 0 ARC 10 300 20 50 30 7 40 100 50 0 51 180 {right}"), "yz"),
        (format!("0 LWPOLYLINE 70 1 38 7 10 400 20 50 42 1 10 200 20 50 {right}"), "yz"),
        (format!("0 INSERT 2 B 10 300 20 50 30 9 {front}"), "xz"),
        (format!("0 HATCH 30 7 {front} 92 2 72 1 73 1 93 2 10 400 20 50 42 1 10 200 20 50"), "xz"),
    ] {
        assert_is(&dxf(block, &entities), &exact, 1e-12);
        assert_says(&shapes(&dxf(block, &entities)).remarks.notes[0], &format!("in the {plane} plane"));
    }
    let triangle = polygon_mm(&[(0.0, 0.0), (90.0, 0.0), (0.0, 40.0)]);
    let corners = ["10 0 20 0 30 0", "10 90 20 0 30 0", "10 0 20 0 30 40"];
    let vertices = corners.map(|corner| format!("0 VERTEX {corner} ")).concat();
    assert_is(&dxf("", &format!("0 POLYLINE 70 9 {vertices}")), &triangle, 1e-12);
    assert_is(&dxf("", &format!("0 SPLINE 71 1 {} {}", corners.join(" "), corners[0])), &triangle, 1e-12);
    let mixed = format!("0 CIRCLE 10 0 20 0 40 5 {front} 0 CIRCLE 8 Top 10 90 20 0 40 5");
    assert_says(&shape_fault(&dxf("", &mixed)), "(on layer `Top`) does not lie parallel to the xz plane");
}

fn hatch(paths: &str) -> String {
    format!("0 HATCH 8 Fill 10 0 20 0 30 0 2 SOLID 70 1 71 0 91 1 {paths} 97 0 75 1 76 1 98 1 10 5 20 5 ")
}

#[test]
fn an_outline_that_is_only_a_hatch_is_read() {
    let base = "92 1 93 2 72 1 10 -100 20 0 11 100 21 0";
    let spline = format!(
        "72 4 94 2 73 1 74 0 95 8 96 5 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 2 10 100 20 0 42 1 \
         10 100 20 100 42 {FRAC_1_SQRT_2} 10 0 20 100 42 1 10 -100 20 100 42 {FRAC_1_SQRT_2} 10 -100 20 0 42 1"
    );
    for (paths, limit) in [
        ("92 3 72 1 73 1 93 2 10 100 20 0 42 1 10 -100 20 0 42 0".to_owned(), 1e-12),
        (format!("{base} 72 2 10 0 20 0 40 100 50 0 51 180 73 1"), 1e-12),
        (format!("{base} 72 2 10 0 20 0 40 100 50 180 51 360 73 0"), 1e-12),
        (format!("{base} {spline} 92 10 72 0 73 1 93 3 10 0 20 -9 10 9 20 -9 10 9 20 -5"), 1e-7),
    ] {
        assert_is(&dxf("", &hatch(&paths)), &dome(), limit);
        assert_eq!(shapes(&dxf("", &hatch(&paths))).remarks.warnings, [""; 0]);
    }
    // The point of this ellipse at 45° is (60, 60).
    let axes = [Vec2::new(0.1, 0.0), Vec2::new(0.0, 0.075)];
    let arc = Segment::Arc { center: Vec2::ZERO, axes, start: 0.0, sweep: 0.6_f64.acos() };
    let sliver = Contour::path(&[arc, Segment::Line([Vec2::new(0.06, 0.06), axes[0]])]).unwrap();
    for angles in ["50 0 51 45 73 1", "50 315 51 360 73 0"] {
        let paths = format!("92 1 93 2 72 1 10 60 20 60 11 100 21 0 72 3 10 0 20 0 11 100 21 0 40 0.75 {angles}");
        assert_is(&dxf("", &hatch(&paths)), &sliver, 1e-12);
    }
}

#[test]
fn a_hatch_gives_way_to_the_outline_that_it_fills() {
    let round = |x: i32, radius: f64| hatch(&format!("92 1 93 1 72 2 10 {x} 20 0 40 {radius} 50 0 51 360 73 1"));
    let outline = "0 CIRCLE 10 0 20 0 40 100";
    for filling in [round(0, 100.0), round(0, 100.05), hatch("92 2 72 1 73 1 93 2 10 100 20 0 42 1 10 -100 20 0")] {
        let file = shapes(&dxf("", &format!("{filling} {outline}")));
        assert_eq!(
            (file.contours.len(), file.contours[0].circle_radius(), file.remarks.warnings),
            (1, Some(0.1), vec![])
        );
    }
    for (other, shown, words) in [
        (round(300, 9.0), &[0, 300][..], "exists only as a hatch"),
        (round(10, 200.0), &[10], "lies inside"),
        (round(100, 30.0), &[0], "left out all hatches"),
        (hatch("92 1 93 1 72 1 10 0 20 0 11 5 21 5"), &[0], "form no closed boundary"),
        (hatch("92 2 93 4 10 0 20 0 10 9 20 9 10 9 20 0 10 0 20 9"), &[0], "left out a boundary of the hatch"),
    ] {
        let file = shapes(&dxf("", &format!("{outline} {other}")));
        assert_eq!(middles(&file), shown);
        assert_says(&file.remarks.warnings.concat(), words);
    }
}

#[test]
fn a_clipped_block_shows_what_lies_within_its_boundary() {
    let block = "0 CIRCLE 10 0 20 0 40 10 0 CIRCLE 10 50 20 0 40 10";
    // The block was 1000 further right when it was clipped.
    let mut moved = SAME;
    moved[3] = -1000.0;
    for (attributes, boundary, into_block, shown) in [
        ("", "10 -10 20 -10 10 10 20 10", SAME, &[0][..]),
        ("10 200 20 0 41 2 42 2 50 180", "10 30 20 -20 10 70 20 20 71 1", SAME, &[100]),
        ("10 7 20 0", "10 1030 20 -20 10 1090 20 -20 10 1050 20 50", moved, &[57]),
        ("", "10 -10 20 -10 10 10 20 10 71 0", SAME, &[0, 50]),
    ] {
        let file = shapes(&clipped(block, attributes, boundary, into_block));
        assert_eq!(middles(&file), shown, "{boundary}");
        assert_eq!(file.remarks.warnings.concat().contains("what clipped blocks hide"), shown.len() == 1);
    }
    assert_says(&shape_fault(&clipped(block, "", "10 -20 20 -20 10 50 20 20", SAME)), "cuts this outline");
    let donut = "0 LWPOLYLINE 70 1 43 10 10 -5 20 0 42 1 10 5 20 0 42 1";
    assert_says(&shape_fault(&clipped(donut, "", "10 -8 20 -8 10 8 20 8", SAME)), "cuts this outline");
    assert_says(&shape_fault(&clipped(block, "", "10 0 20 0", SAME)), "clipping boundary is damaged");
}

#[test]
fn an_inverted_boundary_hides_what_lies_within_it() {
    let block = "0 CIRCLE 10 0 20 0 40 10 0 CIRCLE 10 50 20 0 40 10";
    let (small, large) = ("10 -15 20 -15 10 15 20 15", "10 -99 20 -99 10 99 20 -99 10 99 20 99 10 -99 20 99");
    for (own, other) in [(small, large), (large, small)] {
        let objects = format!(
            "DICTIONARY 5 A4 3 ACAD_XREC_ROUNDTRIP 360 A5 0 XRECORD 5 A5 102 ACAD_INVERTEDCLIP_ROUNDTRIP {other} \
             102 ACAD_INVERTEDCLIP_ROUNDTRIP_COMPARE {large} 0 SPATIAL_FILTER 102 {{ACAD_XDICTIONARY 360 A4 102 }}"
        );
        let text = clipped(block, "", own, SAME).replace("SPATIAL_FILTER", &objects.replace(' ', "\n"));
        assert_eq!(middles(&shapes(&text)), [50]);
    }
}

#[test]
fn an_external_reference_is_named() {
    let blocks =
        "0 SECTION 2 BLOCKS 0 BLOCK 2 PIPE 70 36 1 pipe.dwg 0 ENDBLK 0 BLOCK 2 IDLE 70 4 1 idle.dwg 0 ENDBLK 0 ENDSEC";
    let text = dxf(blocks, "0 CIRCLE 8 Part 10 0 20 0 40 20 0 INSERT 8 Refs 2 pipe");
    assert_says(&shapes(&text).remarks.warnings[0], "other files: `pipe` (pipe.dwg); bind them");
    assert_eq!(picked(&text, &["Part"]).unwrap().remarks.warnings, [""; 0]);
    assert_says(&shape_fault(&dxf(blocks, "0 INSERT 2 PIPE")), "bind its external references: `PIPE` (pipe.dwg)");
}

#[test]
fn binary_files_equal_their_ascii_form() {
    let text =
        dxf("", "0 LWPOLYLINE 8 Maße 290 1 310 data 90 2 70 1 10 100.1 20 0 42 1 10 -100 20 1e-3 1001 APP 1040 2.5");
    let options = ContourOptions { layers: vec!["Maße".into()], ..Default::default() };
    for has_short_codes in [false, true] {
        let bytes = binary(&text, has_short_codes);
        assert!(gap(&read_contours("f", &bytes, &options).unwrap().contours[0], &shape(&text)) < 1e-15);
        // Only the end-of-file mark may be missing.
        for length in 18..bytes.len() - 6 {
            let outcome = read_contours("f", &bytes[..length], &ContourOptions::default());
            let fault = outcome.expect_err("the file is cut short").to_string();
            assert!(fault.contains("export the drawing again") || fault.contains("no visible closed"), "{fault}");
        }
    }
}
