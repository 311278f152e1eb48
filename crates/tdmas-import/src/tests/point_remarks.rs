//! Titles, remarks and units around and in a point list.

use super::{assert_says, gap, polygon, shape_fault, shapes};

const METRES: &str = "0 0\n0.04 0\n0.04 0.02\n0 0.02\n";
const MILLIMETRES: &str = "0 0\n40 0\n40 20\n0 20\n";

/// Asserts that `text` is a bar of 40 by 20 mm, and returns the warnings.
#[track_caller]
fn bar_warnings(text: &str) -> String {
    let file = shapes(text);
    let bar = polygon(&[(0.0, 0.0), (0.04, 0.0), (0.04, 0.02), (0.0, 0.02)]);
    assert!(file.contours.len() == 1 && gap(&file.contours[0], &bar) < 1e-12, "{:?}\n{text}", file.remarks);
    file.remarks.warnings.concat()
}

#[track_caller]
fn assert_bar(text: &str) {
    assert_eq!(bar_warnings(text), "", "{text}");
}

const TITLES: [&str; 31] = [
    "Bar length<3.5m",
    "Bar 3.5m",
    "Bar 3.5 m",
    "Bar, 40 mm",
    "Flat bar (3.5m)",
    "Flat bar [40 mm]",
    "Flat bar (steel)",
    "Bar 40mm",
    "Bar/40mm",
    "Bar_40_mm wide",
    "40mm bar",
    "40 mm bar",
    "40mm x 20mm",
    "40 x 20 mm",
    "2 in bar",
    "3.5m",
    "4412",
    "Section A",
    "Model S",
    "MM 010",
    "mm wave",
    "Angle iron",
    "Clark Y (smoothed)",
    "Made in NM",
    "Thickness in mm: 3",
    "Thickness (mm) 3",
    "Length = 3.5 [ft]",
    "12 May 2020",
    "30% of the stock",
    "1. Measured by hand",
    "12.5.2020",
];

#[test]
fn a_title_or_a_remark_is_neither_a_unit_nor_a_row() {
    for title in TITLES {
        for rows in [METRES.to_owned(), METRES.replace(' ', ","), METRES.replace(' ', "\t")] {
            for text in [format!("{title}\n\n{rows}"), format!("# {title}\n{rows}"), format!("{rows}\n{title}\n")] {
                assert_bar(&text);
            }
            bar_warnings(&format!("{title}\n{rows}{title}\n"));
        }
        assert_bar(&format!("{title}\nx [mm] y [mm]\n{MILLIMETRES}\n{title}\n"));
        assert_bar(&format!("x [mm] y [mm]\n# {title}\n{MILLIMETRES}"));
    }
    assert_bar(&format!("Flat bar\n{METRES}\n{}\n", TITLES.join("\n")));
    assert_bar(&format!("{}\n\n{METRES}", TITLES.join("\n")));
    assert_bar(&format!("2020 5\nx y\n{METRES}\n40 20 is the size\n"));
    assert_bar(&format!("{METRES}\n12 5 2020\n"));
    assert_bar(",0,1\n0,0,0\n1,0.04,0\n2,0.04,0.02\n3,0,0.02\n");
}

#[test]
fn a_line_that_could_be_a_row_or_a_remark_is_told() {
    assert_says(&bar_warnings(&format!("units: mm\n{MILLIMETRES}\n40 20 is the size\n")), "line 7, `40 20 is");
    assert_says(&bar_warnings(&format!("units: mm\n{MILLIMETRES}30 pieces\n")), "taken as a remark");
    assert_says(&bar_warnings("0 0\n0.04 0\n0.04 0.02\n0 0.02 upper left\n"), "taken as a row");
    assert_bar("0 0 A\n0.04 0 B\n0.04 0.02 M\n0 0.02 T\n");
    assert_bar("0 0 lower left\n0.04 0 right\n0.04 0.02 far top right\n0 0.02 upper left\n");
}

#[test]
fn a_unit_is_honoured_wherever_it_stands() {
    for head in [
        "x/mm y/mm",
        "x / mm   y / mm",
        "x / (mm)  y / (mm)",
        "x y (mm)",
        "x y in mm",
        "X (MM) Y (MM)",
        "x<mm> y<mm>",
        "x（mm） y（mm）",
        "x y\nmm mm",
        "x (1e-3 m)  y (10^-3 m)",
        "x [×10⁻³ m]  y [0.1 cm]\nmeasured twice",
        "x [mm] y [mm]\nmeasured twice",
        "All dimensions in mm",
        "Units: 0.1 cm",
        "UNITS = MM",
        "Profile (mm)",
        "[mm]",
    ] {
        let warnings = bar_warnings(&format!("{head}\n{MILLIMETRES}"));
        assert_eq!(warnings.is_empty(), !head.contains("[0.1 cm]"), "{head}: {warnings}");
    }
    for text in [
        "0 0\n40mm 0\n40mm 20mm\n0 20mm\n",
        "0 mm 0 mm\n40 mm 0 mm\n4 cm 2 cm\n0 m 0.02 m\n",
        "0 0 mm\n40 0 mm\n40 20 mm\n0 20 mm\n",
        "0,0,mm\n40,0,mm\n40,20,mm\n0,20,mm\n",
        "x;y\n0,0 cm;0,0 cm\n4,0 cm;0,0 cm\n4,0 cm;2,0 cm\n0,0 cm;2,0 cm\n",
        "x [mm],y [mm]\n0,0\n4cm,0\n40,20mm\n0,20\n",
        "x,y,wall (mm)\n0,0,3\n0.04,0,3\n0.04,0.02,3\n0,0.02,3\n",
        &format!("{MILLIMETRES}\nAll dimensions in mm\n"),
    ] {
        assert_bar(text);
    }
    assert_says(&bar_warnings(&format!("Flat steel bar in mm\n{MILLIMETRES}")), "write `units: mm` to confirm it");
    assert_says(&bar_warnings(&format!("Flat bar (mm)\n{MILLIMETRES}")), "write `units: mm` to confirm it");
    assert_bar(&format!("units: mm\nFlat bar (mm)\n{MILLIMETRES}"));
    assert_says(&bar_warnings(&format!("Flat steel bar 40 (mm)\n{METRES}")), "is not taken as the unit");
    assert_says(&bar_warnings(&format!("Outline of a bar, thickness in mm\n{MILLIMETRES}")), "to confirm it");
    assert_says(&bar_warnings(&METRES.replace(' ', "\" ").replace('\n', "\"\n")), "not read as inches");
    assert_says(&bar_warnings(&format!("Units: px\n{METRES}")), "`px` on line 1 is not known");
    assert_says(&bar_warnings(&METRES.replace('\n', " px\n")), "`px` after the numbers");
}

#[test]
fn each_loop_has_the_unit_of_its_own_header() {
    let found = shapes(&format!("x [mm] y [mm]\n{MILLIMETRES}\nx [cm] y [cm]\n10 0\n14 0\n14 2\n10 2\n")).contours;
    assert!(
        found.len() == 2 && gap(&found[1], &polygon(&[(0.1, 0.0), (0.14, 0.0), (0.14, 0.02), (0.1, 0.02)])) < 1e-12
    );
    assert_says(&shape_fault(&format!("x y\n{METRES}\ny x\n1 0\n2 0\n2 1\n")), "f:7: this header orders");
}

#[test]
fn a_row_that_lacks_a_number_or_a_unit_is_refused() {
    for (text, cause) in [
        ("0.5,\n0,0\n1,0\n1,1\n0,1\n", "f:1: column 2 has no number"),
        (",0.5\n0,0\n1,0\n1,1\n0,1\n", "f:1: column 1 has no number"),
        ("0,0\n1,0\n1,\n1,1\n0,1\n", "f:3: column 2 has no number"),
        ("x,y\n0,0\n1,0\n1,1\n0,1\n-7,\n", "f:6: column `y` has no number"),
        ("0\t0\n1\t0\n1\t1\n0\t1\n\t0.5\n", "f:5: column 1 has no number"),
        ("0 0\n1 0\n1 1\n0 1\n0.5\n", "f:5: column 2 has no number"),
        ("0 0 5\n1 0 5\n1 5\n1 1 5\n0 1 5\n", "f:3: a number is missing"),
        ("n,x,y\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,,\n", "f:6: column `x` has no number"),
        ("x,y\nabout 0,0\n1,0\n1,1\n0,1\n", "f:2: `about 0` is not a finite number"),
        ("0 0\n40mm 0\n40 20mm\n0 20mm\n", "f:3: a number here has no unit"),
        ("0,0\n1,0\n1ns,1\n0,1\n", "f:3: `1ns` is not a finite number"),
        ("x/px y/px\n0 0\n1 0\n0 1\n", "`px` is not a unit of a length"),
    ] {
        assert_says(&shape_fault(text), cause);
    }
    assert_bar(&format!("4,\n{}", METRES.replace(' ', ",")));
}

#[test]
fn a_unit_at_the_end_of_a_remark_counts_or_gets_a_warning() {
    let rows = MILLIMETRES.replace(' ', ",");
    for above in ["Dimensions: mm", "Coordinates: mm", "scale: mm", "Profile - mm", "Points (x, y) mm", "xmm,ymm"] {
        assert_bar(&format!("{above}\n{rows}"));
    }
    for above in ["Bracket outline, mm", "Bracket (dimensions mm)"] {
        assert_says(&bar_warnings(&format!("{above}\n{rows}")), "to confirm it");
    }
    assert_says(&bar_warnings(&format!("Rod (CM)\n{METRES}")), "is not taken as the unit");
    for above in ["x (\"),y (\")", "Outline, inches"] {
        assert!((shapes(&format!("{above}\n{rows}")).contours[0].length() / 120.0 - 0.0254).abs() < 1e-12, "{above}");
    }
}
