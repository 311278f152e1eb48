//! SVG and DXF.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI};

use tdmas_geom::{Contour, Segment, Vec2};

use super::{assert_says, corners, ellipse_points, gap, polygon, shape, shape_fault, shapes};
use crate::{ContourFile, ContourOptions, read_contours};

/// A drawing in mm.
pub(super) fn svg(body: &str) -> String {
    let spaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
    format!(
        "<?xml version=\"1.0\"?>\n<svg {spaces} width=\"100cm\" height=\"80cm\" viewBox=\"0 0 1000 800\">\n{body}\n</svg>\n"
    )
}

/// A drawing in mm, from codes and values parted by blanks.
pub(super) fn dxf(tables_and_blocks: &str, entities: &str) -> String {
    let all = format!(
        "999 test 0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC {tables_and_blocks} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    all.split_whitespace().map(|word| format!("{word:>3}\n")).collect()
}

#[track_caller]
pub(super) fn assert_is(text: &str, exact: &Contour, limit: f64) {
    let found = shape(text);
    let (gap, counts) = (gap(&found, exact), [corners(&found), corners(exact)]);
    assert!(gap <= limit && counts[0] == counts[1], "{gap:e}, corners {counts:?} for\n{}", text.replace('\n', " "));
}

/// The drawing read with only the `layers` picked, or its fault.
pub(super) fn picked(text: &str, layers: &[&str]) -> Result<ContourFile, String> {
    let options = ContourOptions { layers: layers.iter().map(|&name| name.to_owned()).collect(), ..Default::default() };
    read_contours("f", text.as_bytes(), &options).map_err(|fault| fault.to_string())
}

/// The x of each body's middle, in whole mm, from left to right.
pub(super) fn middles(file: &ContourFile) -> Vec<i32> {
    let mut middles: Vec<i32> =
        file.contours.iter().map(|contour| (1e3 * contour.bounds().center().x).round() as i32).collect();
    middles.sort_unstable();
    middles
}

/// A polygon from its vertices in mm.
pub(super) fn polygon_mm(vertices: &[(f64, f64)]) -> Contour {
    polygon(&vertices.iter().map(|&(x, y)| (x / 1e3, y / 1e3)).collect::<Vec<_>>())
}

/// The half disc of radius 0.1 m above the x axis.
pub(super) fn dome() -> Contour {
    let arc =
        Segment::Arc { center: Vec2::ZERO, axes: [Vec2::new(0.1, 0.0), Vec2::new(0.0, 0.1)], start: 0.0, sweep: PI };
    Contour::path(&[arc, Segment::Line([Vec2::new(-0.1, 0.0), Vec2::new(0.1, 0.0)])]).unwrap()
}

#[test]
fn svg_shapes_are_exact_and_upright() {
    let triangle = polygon(&[(0.1, -0.1), (0.4, -0.1), (0.1, -0.3)]);
    let tilted = Contour::ellipse(0.2, 0.1).unwrap().placed(-PI / 6.0, Vec2::new(0.5, -0.4));
    let plate = Contour::rectangle(0.4, 0.2, 0.05).unwrap().placed(0.0, Vec2::new(0.3, -0.2));
    for (body, exact) in [
        (r#"<polygon points="100,100 400,100 100,300"/>"#, &triangle),
        (r#"<path d="m100 100h300L100 300V100"/>"#, &triangle),
        (r#"<polyline points="100 100 400 100 100 300"/>"#, &triangle),
        (
            r#"<g stroke="red"><line x1="100" y1="100" x2="400" y2="100"/><path fill="none" d="M100,100v200"/><line x1="10%" y1="30cm" x2="0" y2="0" display="none"/><line x1="40%" y1="100" x2="100" y2="37.5%"/></g>"#,
            &triangle,
        ),
        (
            r#"<g transform="translate(100 100) scale(100)"><path transform="matrix(0 1 1 0 0 0)" d="M0 0H2L0 3z"/></g>"#,
            &triangle,
        ),
        (
            r##"<defs><symbol id="s" viewBox="0 0 3 2"><path d="M0 0h3L0 2z"/></symbol></defs><use xlink:href="#s" x="100" y="100" width="300" height="200"/>"##,
            &triangle,
        ),
        (r#"<ellipse rx="200" ry="100" style="transform: translate(500px, 400px) rotate(30deg)"/>"#, &tilted),
        (
            r#"<path transform="rotate(30 500 400)" d="M700 400A200 100 0 1 0 500 500a100 200 90 0 0 200-100z"/>"#,
            &tilted,
        ),
        (r#"<rect x="100" y="100" width="400" height="200" ry="50"/>"#, &plate),
        (r#"<path d="M-100 0A1 1 0 0 1 100 0Z"/>"#, &dome()),
        (r#"<path d="M100 0A100 100 0 0 0 0-100 100 100 0 0 0-100 0Z"/>"#, &dome()),
    ] {
        assert_is(&svg(body), exact, 1e-12);
    }
    assert_eq!(shape(&svg(r#"<circle cx="5" r="300"/>"#)).circle_radius(), Some(0.3));
    let spelled_out =
        shape(&svg(r#"<path d="M0 0Q50-100 100 0Q150 100 200 0C200 200 150 300 100 300C50 300 0 200 0 0"/>"#));
    assert_is(&svg(r#"<path d="M0 0q50-100 100 0t100 0c0 200-50 300-100 300S0 200 0 0"/>"#), &spelled_out, 1e-12);
}

#[test]
fn svg_as_drawing_programs_save_it() {
    let inkscape = r##"<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!-- A comment before the root -->
<svg width="210mm" height="297mm" viewBox="0 0 744.09449 1052.3622" xmlns="http://www.w3.org/2000/svg"
   xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd">
  <sodipodi:namedview><sodipodi:guide position="0,0"/></sodipodi:namedview>
  <defs><marker id="m"><path d="M 0,0 5,-5 -12,0 z"/></marker></defs>
  <g style="display:none"><rect width="700" height="700"/></g>
  <g transform="translate(0,-308.26772)">
    <path style="fill:none;stroke:#000000" d="m 531.496,662.598 c 0,97.847 -79.319,177.166 -177.165,177.166
      -97.846,0.001 -177.166,-79.319 -177.166,-177.166 0.001,-97.845 79.32,-177.165 177.166,-177.165
      97.846,0 177.164,79.32 177.164,177.164 z"/>
    <text x="10" y="400">Pipe</text>
  </g>
</svg>"##;
    assert_is(inkscape, &Contour::circle(0.05).unwrap().placed(0.0, Vec2::new(0.1, -0.1)), 1.5e-5);

    let illustrator = r#"<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [ <!ENTITY ns_svg "http://www.w3.org/2000/svg"> ]>
<svg xmlns="&ns_svg;" x="0px" y="0px" viewBox="0 0 960 960" xml:space="preserve">
<style type="text/css"> .st0{display:none;} /* a remark */ .st1,.st2{fill:none;stroke:#000;} </style>
<switch><foreignObject requiredExtensions="http://ns.adobe.com/AdobeIllustrator/10.0/" width="1" height="1"/><g>
<rect width="960" height="960" fill="white"/><circle class="st0" r="900"/>
<polygon class="st1" points="96,96 192,96 96,192 "/><polygon points="96,96 192,96 96,192 "/>
</g></switch></svg>"#;
    assert_is(illustrator, &polygon(&[(0.0254, -0.0254), (0.0508, -0.0254), (0.0254, -0.0508)]), 1e-12);
    let warnings = shapes(illustrator).remarks.warnings;
    assert_eq!(warnings.len(), 3, "{warnings:#?}");
    for (warning, words) in warnings.iter().zip(["as its background", "1 hidden element", "pixels of 1/96 inch"]) {
        assert_says(warning, words);
    }

    let flattened: String =
        ellipse_points(400.0, 300.0, 200).iter().map(|p| format!("{:.1},{:.1} ", p.x, p.y)).collect();
    let exact = Contour::ellipse(0.4, 0.3).unwrap().placed(-1.0_f64.to_radians(), Vec2::ZERO);
    assert_is(&svg(&format!(r#"<polygon transform="rotate(1)" points="{flattened}"/>"#)), &exact, 5e-5);
}

#[test]
fn doubtful_svg_is_explained() {
    let ring = shapes(&svg(r#"<path d="M0 0h90v90h-90zm10 10v70h70v-70zM200 0h50v50z"/>"#));
    assert_eq!(ring.contours.len(), 2);
    assert_says(&ring.remarks.warnings[0], "lies inside");
    let nested = format!("{}<circle r=\"1\"/>{}", "<g>".repeat(5000), "</g>".repeat(5000));
    let doubling: String =
        (0..40).map(|i| format!(r##"<g id="g{}"><use href="#g{i}"/><use href="#g{i}"/></g>"##, i + 1)).collect();
    for (body, cause) in [
        (r#"<path d="M0 0L100 0L100 x"/>"#, "f:3: `d` is damaged"),
        (r#"<path fill="none" stroke="red" d="M0 0h100v100h-100v-90"/>"#, "open between (0, -10) and (0, 0)"),
        (r#"<circle r="10"/><circle cx="15" r="10"/>"#, "crosses or touches"),
        (r#"<text>A</text>"#, "convert text"),
        (r#"<g><circle r="1"/>"#, "not well-formed"),
        (r##"<g id="a"><use href="#a"/></g>"##, "in a circle"),
        (r#"<use href="other.svg#a"/>"#, "not in this file"),
        (&nested, "limit of 100"),
        (&format!(r#"<g id="g0"/>{doubling}"#), "limit of 2000000"),
    ] {
        assert_says(&shape_fault(&svg(body)), cause);
    }
    assert_says(&shape_fault(r#"<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><svg>&b;</svg>"#), "entities");
}

#[test]
fn dxf_entities_are_exact() {
    let tilted = Contour::ellipse(0.5, 0.25).unwrap().placed(0.75_f64.atan(), Vec2::new(0.1, 0.0));
    let moved = dome().placed(0.0, Vec2::new(0.3, 0.0));
    let base = "0 LINE 10 -100 20 0 11 100 21 0";
    let quadratic = format!(
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 2 41 1 41 {FRAC_1_SQRT_2} 41 1 41 {FRAC_1_SQRT_2} 41 1"
    );
    for (entities, exact, limit) in [
        (format!("{base} 0 ARC 10 0 20 0 40 100 50 0 51 180"), &dome(), 1e-12),
        (
            format!("0 ARC 10 0 20 0 40 100 50 90 51 180 {base} {base} 0 ARC 10 0 20 0 40 100 50 360 51 90"),
            &dome(),
            1e-12,
        ),
        ("0 LWPOLYLINE 90 2 70 1 10 100 20 0 42 1 10 -100 20 0".into(), &dome(), 1e-12),
        ("0 LWPOLYLINE 90 3 70 0 10 100 20 0 10 -100 20 0 42 -1 10 100 20 0".into(), &dome(), 1e-12),
        (
            "0 POLYLINE 66 1 10 0 20 0 70 1 0 VERTEX 10 -100 20 0 0 VERTEX 10 100 20 0 42 1 0 SEQEND".into(),
            &dome(),
            1e-12,
        ),
        (
            "0 LINE 10 200 20 0 11 400 21 0 0 ARC 10 -300 20 0 40 100 210 0 220 0 230 -1 50 0 51 180".into(),
            &moved,
            1e-12,
        ),
        (format!("{base} 0 ELLIPSE 10 0 20 0 11 -100 21 0 230 -1 40 1 41 0 42 {PI}"), &dome(), 1e-12),
        ("0 ELLIPSE 10 100 20 0 11 400 21 300 40 0.5 41 0 42 6.283185".into(), &tilted, 1e-12),
        (
            format!("{base} {quadratic} 10 100 20 0 10 100 20 100 10 0 20 100 10 -100 20 100 10 -100 20 0"),
            &dome(),
            1e-7,
        ),
        ("0 LINE 10 -100,004 20 0,003 11 99,998 21 0 0 ARC 10 0 20 0 40 100 50 0 51 180".into(), &dome(), 1e-12),
    ] {
        assert_is(&dxf("", &entities), exact, limit);
    }
    assert_eq!(shape(&dxf("", "0 CIRCLE 10 5 20 5 40 1").replace("70\n  4", "70\n  1")).circle_radius(), Some(0.0254));
}

#[test]
fn dxf_splines_match_the_same_curve_from_its_points() {
    let controls = [(300.0, 0.0), (150.0, 240.0), (-210.0, 180.0), (-300.0, -60.0), (60.0, -240.0)].map(Vec2::from);
    let listed = |code: u32, points: &mut dyn Iterator<Item = Vec2>| {
        points.map(|p| format!("{code} {} {} {} ", p.x, code + 10, p.y)).collect::<String>()
    };
    let knots = |count: u32| (0..count).map(|knot| format!("40 {knot} ")).collect::<String>();
    // A uniform cubic B-spline has these Bézier points.
    let span = |i: usize| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| controls[(i + k) % 5] / 6000.0);
        Segment::Cubic([a + b * 4.0 + c, b * 4.0 + c * 2.0, b * 2.0 + c * 4.0, b + c * 4.0 + d])
    };
    let exact = Contour::path(&[0, 1, 2, 3, 4].map(span)).unwrap();
    for (knots, count) in [(knots(12), 8), (knots(6), 5)] {
        let text = dxf(
            "",
            &format!("0 SPLINE 70 11 71 3 {knots} {}", listed(10, &mut controls.into_iter().cycle().take(count))),
        );
        assert_is(&text, &exact, 1e-12);
        assert!(shape(&text).joints().is_empty());
    }
    let through = dxf("", &format!("0 SPLINE 70 1 71 3 {}", listed(11, &mut controls.into_iter())));
    assert_is(&through, &Contour::spline(&controls.map(|point| point / 1000.0)).unwrap(), 1e-12);
}

#[test]
fn dxf_blocks_layers_and_annotations() {
    let tables = "0 SECTION 2 TABLES 0 TABLE 2 LAYER 0 LAYER 2 Off 70 0 62 -7 0 LAYER 2 Frozen 70 1 62 7 0 ENDTAB 0 ENDSEC \
        0 SECTION 2 BLOCKS 0 BLOCK 2 Dome 10 10 20 0 0 LWPOLYLINE 8 0 70 1 10 60 20 0 42 1 10 -40 20 0 0 ENDBLK \
        0 BLOCK 2 *D1 10 0 20 0 0 CIRCLE 10 0 20 0 40 9000 0 ENDBLK 0 ENDSEC";
    let clutter = "0 CIRCLE 8 OFF 10 0 20 0 40 5000 0 CIRCLE 8 Frozen 10 0 20 0 40 5000 0 CIRCLE 67 1 10 0 20 0 40 5000 \
        0 DIMENSION 2 *D1 0 TEXT 1 SECTION 0 LINE 10 0 20 -900 11 0 21 900";
    let file = shapes(&dxf(tables, &format!("{clutter} 0 INSERT 2 DOME 10 500 20 0 41 2 42 2 50 90 70 2 44 300")));
    assert_eq!(file.contours.len(), 2);
    for (found, y) in file.contours.iter().zip([0.0, 0.3]) {
        assert!(gap(found, &dome().placed(FRAC_PI_2, Vec2::new(0.5, y))) < 1e-12);
    }
    assert_says(&file.remarks.notes.concat(), "1 DIMENSION, 1 TEXT");
    assert_says(&file.remarks.warnings[0], "left out 1 open line");
}

#[test]
fn loose_lines_in_any_order_are_one_curve() {
    let mut random = fastrand::Rng::with_seed(6);
    let points = ellipse_points(400.0, 300.0, 500);
    let line = |i: usize| {
        let [a, b] = if random.bool() { [i, i + 1] } else { [i + 1, i] }.map(|k| points[k % 500]);
        format!("0 LINE 10 {:.3} 20 {:.3} 11 {:.3} 21 {:.3} ", a.x, a.y, b.x, b.y)
    };
    let mut lines: Vec<String> = (0..500).map(line).collect();
    random.shuffle(&mut lines);
    assert_is(&dxf("", &lines.concat()), &Contour::ellipse(0.4, 0.3).unwrap(), 1e-6);
    assert_says(
        &shape_fault(&dxf("", &format!("{} 0 CIRCLE 10 0 20 0 40 5", lines[1..].concat()))),
        "the outline is open between",
    );
}

#[test]
fn doubtful_dxf_is_explained() {
    let triangle = "0 LINE 10 0 20 0 11 90 21 0 0 LINE 10 90 20 0 11 0 21 90 0 LINE 10 0 20 90 11 0 21 0";
    let looping = "0 SECTION 2 BLOCKS 0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK 0 BLOCK 2 B 0 ENDBLK 0 ENDSEC";
    for (text, cause) in [
        (dxf("", &format!("{triangle} 0 ARC 10 0 20 0 40 90 50 0 51 90")), "more than two pieces meet at"),
        (dxf("", triangle).replace("$INSUNITS", "$OTHER"), "states no unit, and is 90 units across"),
        (dxf("", triangle).replace("ENDSEC\n  0\nEOF", "LINE"), "ends in the middle"),
        (dxf("", "0 CIRCLE 10 0 20 0 40 1O"), "f:24: group 40 needs a finite number, not `1O`"),
        (dxf("", "0 CIRCLE 10 0 20 0 40 1 210 1 220 0 230 1"), "parallel to the xy plane"),
        (dxf("", "0 REGION 70 1"), "explode its 1 REGION"),
        (dxf(looping, "0 INSERT 2 A"), "in a circle"),
        (dxf(looping, "0 INSERT 2 B 70 30000 71 30000"), "limit of 2000000"),
    ] {
        assert_says(&shape_fault(&text), cause);
    }
}
