//! One outline, as many programs list it.

use tdmas_geom::{Contour, Vec2};

use super::{assert_says, ellipse_points, gap, listing, polygon, shape, shape_fault, shapes};
use crate::{ContourOptions, read_contours};

fn rows(row: impl Fn(usize, f64, f64) -> String) -> String {
    let rounded = |value: f64| (value * 1e6).round() / 1e6;
    ellipse_points(0.4, 0.3, 60).iter().enumerate().map(|(i, p)| row(i, rounded(p.x), rounded(p.y)) + "\n").collect()
}

#[test]
fn every_spelling_gives_the_same_body() {
    let clean = rows(|_, x, y| format!("{x},{y}"));
    let lines: Vec<&str> = clean.lines().collect();
    let expected = shape(&clean);
    for text in [
        lines.iter().rev().copied().collect::<Vec<_>>().join("\n"),
        [&lines[17..], &lines[..=17]].concat().join("\n"),
        [&lines[..], &lines[..3]].concat().join("\n"),
        format!("{clean}{clean}{}", lines[0]),
        rows(|_, x, y| format!("{x},{y}\n{x},{y}")),
        rows(|_, x, y| format!("{x},{y}\n")),
        rows(|i, x, y| format!("{x},{y}{}", if i % 20 == 9 { "\n,\n# measured again" } else { "" })),
        rows(|i, x, y| format!("{x} {y}{}", if i == 29 { "\n" } else { "" })),
        format!(
            "Pipe 7, section 2\n\nx [mm];y [mm];\n{}",
            rows(|_, x, y| format!("{:.3};{:.3};", x * 1e3, y * 1e3).replace('.', ","))
        ),
        format!("x_cm\ty_mm\n{}", rows(|_, x, y| format!("{:.4}\t{:.3}", x * 1e2, y * 1e3))),
        format!("# units: mm\n60\n{}", rows(|_, x, y| format!("{:.3} {:.3} 5.0", x * 1e3, y * 1e3))),
        format!("Point,Y,X\n{}", rows(|i, x, y| format!("P{i},{y},{x}"))),
        format!("X,Y,Z\n{}", rows(|_, x, y| format!("{x},0,{y}"))),
        rows(|i, x, y| format!("{} {x:.6}D+00 {y:.6}D+00", i + 1)),
        rows(|_, x, y| format!("({x}, {y})")),
        format!("4412 section\n-2.0 3.0 -2.5 2.5\n{}", rows(|_, x, y| format!("{x} {y}"))),
    ] {
        let gap = gap(&shape(&text), &expected);
        assert!(gap < 1e-9, "{gap:e} for\n{text:.300}");
    }
}

#[test]
fn selig_and_lednicer_agree() {
    let surface = |side: f64| -> Vec<Vec2> {
        let stations = (0..=30).map(|i| (f64::from(i) / 30.0).powi(2));
        stations.map(|x| Vec2::new(x, side * 0.15 * x.sqrt() * (1.01 - x) + 0.1 * x * (1.0 - x))).collect()
    };
    let [upper, lower] = [1.0, -1.0].map(|side| listing(&surface(side), 5).replace(',', "  ").replace("-0.", "-."));
    let backward: String =
        upper.lines().skip(1).collect::<Vec<_>>().into_iter().rev().map(|line| format!("{line}\n")).collect();
    let selig = shape(&format!(" TEST 1210 AIRFOIL\n{backward}{lower}"));
    for text in [
        format!("TEST 1210 AIRFOIL\n  31.  31.\n\n{upper}\n{lower}"),
        format!("TEST\n31 31\n{upper}{lower}"),
        format!("upper\n{upper}lower\n{lower}"),
        format!("{upper}{lower}"),
    ] {
        assert!(gap(&shape(&text), &selig) < 1e-12, "{text:.100}");
    }
    assert_says(
        &shape_fault(&format!("TEST\n31. 32.\n\n{upper}\n{lower}")),
        "f:2: these counts do not match the 31 and 31",
    );
}

#[test]
fn several_loops_are_several_bodies() {
    let square = |x: f64| [(x, 0.0), (x + 1.0, 0.0), (x + 1.0, 1.0), (x, 1.0)];
    let list = |x: f64, prefix: &str| square(x).map(|(x, y)| format!("{prefix}{x},{y}\n")).concat();
    for shift in [1.25, 5.0] {
        let (first, second) = (list(0.0, ""), list(shift, ""));
        for text in [
            format!("{first}\n{second}"),
            format!("{first}0,0\n{second}{shift},0\n"),
            format!("left\n{first}right\n{second}"),
            format!("{first}NaN,NaN\n{second}"),
            format!("{first}999.0,999.0\n{second}"),
            format!("id,x,y\n{}{}", list(0.0, "1,"), list(shift, "2,")),
            format!("{}{}", list(0.0, "left,"), list(shift, "right,")),
        ] {
            let found = shapes(&text).contours;
            assert_eq!(found.len(), 2, "{text}");
            assert!(
                gap(&found[0], &polygon(&square(0.0))).max(gap(&found[1], &polygon(&square(shift)))) < 1e-12,
                "{text}"
            );
        }
    }
    assert_says(
        &shape_fault(&format!("{}0,0\n{}", list(0.0, ""), list(0.5, ""))),
        "crosses or touches the one at line",
    );
}

#[test]
fn a_loop_inside_another_is_explained() {
    let [inner, outer] = [0.25, 0.3].map(|radius| listing(&ellipse_points(radius, radius, 90), 6));
    let file = shapes(&format!("{inner}\n{outer}"));
    assert!(file.contours.len() == 1 && gap(&file.contours[0], &Contour::circle(0.3).unwrap()) < 2e-6);
    assert_says(&file.remarks.warnings[0], "the loop at line 1 lies inside the one at line 92");
}

#[test]
fn half_an_outline_is_closed_with_a_warning() {
    let points = ellipse_points(0.4, 0.3, 90);
    assert_says(&shapes(&listing(&points[..=45], 6)).remarks.warnings[0], "a straight side closes the outline");
    assert!(shapes(&listing(&points, 6)).remarks.warnings.is_empty());
}

#[test]
fn scale_replaces_the_unit() {
    let scaled = |text: &str| {
        read_contours("f", text.as_bytes(), &ContourOptions { scale: Some(0.01), ..Default::default() }).unwrap()
    };
    let bare = "0 0\n30 0\n0 40\n";
    assert!((scaled(bare).contours[0].length() - 1.2).abs() < 1e-12 && scaled(bare).remarks.warnings.is_empty());
    let stated = scaled(&format!("x(mm) y(mm)\n{bare}"));
    assert!((stated.contours[0].length() - 1.2).abs() < 1e-12);
    assert_says(&stated.remarks.warnings[0], "replaces the file's own unit of mm");
    assert_says(&shapes(bare).remarks.warnings[0], "read in metres, which makes it 40 m across");
}

#[test]
fn doubtful_lists_are_refused() {
    for (text, cause) in [
        ("0,0\n1,1\n1,0\n0,1\n", "crosses itself at (0.5, 0.5)"),
        ("0,0\n1,1\n", "no area"),
        ("0,0\n1,1\n2,2\n3,3\n", "no area"),
        ("1\n2\n3\n", "only one number"),
        ("0,0,0\n1,0,0.5\n1,1,0.2\n0,1,0.7\n", "3 columns vary"),
        ("r,theta\n1,0\n1,120\n1,240\n", "is an angle"),
        ("x (ns),y\n0,0\n1,0\n0,1\n", "unit of a time"),
        ("0,0\n1,0\n1,l\n0,1\n", "f:3: `l` is not a finite number"),
        ("0,0\n1,0\nsee note\n1,1\n0,1\n", "f:3: text interrupts"),
    ] {
        assert_says(&shape_fault(text), cause);
    }
    assert_says(&shape_fault(&"1 2\n".repeat(2_000_001)), "limit of 2000000 points");
}
