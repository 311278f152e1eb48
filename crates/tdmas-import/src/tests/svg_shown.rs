//! What an SVG drawing shows: paint, conditions, viewports and the page's background.

use tdmas_geom::{Contour, Vec2};

use super::drawings::{assert_is, middles, polygon_mm, svg};
use super::{assert_says, shape_fault, shapes};

const BODY: &str = r#"<circle cx="100" cy="100" r="20"/>"#;

fn disc(x: f64, y: f64, radius: f64) -> Contour {
    Contour::circle(radius / 1e3).unwrap().placed(0.0, Vec2::new(x, -y) / 1e3)
}

/// A drawing of the body and of a second circle, which has its `own` attributes and lies in a group with the `outer`.
fn pair(outer: &str, own: &str) -> String {
    let gradients = r##"<linearGradient id="Clear"><stop stop-opacity="0"/><stop style="stop-color:#0000"/></linearGradient>
        <radialGradient id="copy" href="#Clear"/><linearGradient id="fade"><stop/><stop stop-opacity="0"/></linearGradient>"##;
    svg(&format!(r#"{gradients}{BODY}<g {outer}><circle cx="200" cy="100" r="20" {own}/></g>"#))
}

#[test]
fn what_leaves_no_ink_is_left_out_with_a_warning() {
    for (outer, own) in [
        ("", r#"fill-opacity="0.0""#),
        (r#"fill-opacity="0%""#, ""),
        (r#"opacity="0""#, r#"opacity="1""#),
        ("", r#"style="OPACITY: -1""#),
        (r#"display="none""#, r#"display="inline""#),
        (r#"visibility="collapse""#, ""),
        (r#"fill="none""#, r#"fill="inherit""#),
        (r#"fill="none""#, r#"fill="nonsense""#),
        ("", r#"fill="Transparent""#),
        ("", r#"fill="rgba(1, 2, 3, 0)""#),
        ("", r#"fill="rgba(1, 2, 3, 0%)""#),
        ("", r#"fill="oklch(0.5 0.1 20 / 0%)""#),
        ("", r##"fill="#ff000000""##),
        (r#"color="transparent""#, r#"fill="currentColor""#),
        (r#"fill="none" stroke="red""#, r#"stroke-opacity="0""#),
        (r#"fill="none" stroke="red""#, r#"style="stroke-width:0mm""#),
        ("", r#"fill="url(#Clear)""#),
        ("", r#"style="fill:url('#copy')""#),
        ("", r#"fill="url(#missing)""#),
        (r#"systemLanguage="de""#, ""),
        ("", r#"requiredExtensions="http://example.org/""#),
    ] {
        let file = shapes(&pair(outer, own));
        assert_eq!((middles(&file), file.remarks.warnings.len()), (vec![100], 1), "{outer} {own}: {:?}", file.remarks);
        assert_says(&file.remarks.warnings[0], "left out 1 ");
    }
}

#[test]
fn what_leaves_ink_is_read() {
    for (outer, own) in [
        (r#"fill-opacity="0""#, r#"fill-opacity="0.1""#),
        (r#"fill-opacity="0""#, r#"stroke="red""#),
        (r#"visibility="hidden""#, r#"visibility="visible""#),
        (r#"visibility="hidden""#, r#"style="visibility:initial""#),
        (r#"fill="none""#, r#"fill="currentColor""#),
        (r#"fill="none""#, r#"fill="url(#fade)""#),
        (r#"fill="none""#, r#"fill="url(#missing) red""#),
        ("", r#"display="none" style="display:inline""#),
        ("", r#"xmlns:e="editor" e:display="none" e:cx="5""#),
        (r#"systemLanguage="de, en-GB""#, r#"requiredFeatures="any""#),
    ] {
        let file = shapes(&pair(outer, own));
        assert_eq!((middles(&file), file.remarks.warnings), (vec![100, 200], vec![]), "{outer} {own}");
    }
}

#[test]
fn a_switch_shows_its_first_child_that_can_be_shown() {
    let other = |attributes: &str| format!(r#"<circle cx="200" cy="100" r="20" {attributes}/>"#);
    for children in [
        format!("{BODY}{}", other("")),
        format!("<title>A</title>{}<g>{BODY}</g>{}", other(r#"systemLanguage="fr""#), other("")),
        format!("{}{BODY}", other(r#"requiredExtensions="""#)),
    ] {
        let file = shapes(&svg(&format!("<switch>{children}</switch>")));
        assert_eq!(middles(&file), [100], "{children}");
        assert_says(&file.remarks.warnings[0], "hidden element");
    }
    // Its choice takes no account of `display`.
    assert_says(&shape_fault(&svg(&format!("<switch>{}{BODY}</switch>", other(r#"display="none""#)))), "is hidden");
}

#[test]
fn nested_viewports_set_percentages_and_scales() {
    let unit = r#"<circle cx="1" cy="1" r="1"/>"#;
    let fitted = |ratio: &str| {
        format!(
            r#"<svg x="10" width="80" height="40" viewBox="0 0 2 2" overflow="visible" preserveAspectRatio="{ratio}">{unit}</svg>"#
        )
    };
    let centred = r#"<circle cx="50%" cy="50%" r="25%"/>"#;
    for (body, exact) in [
        (format!(r#"<svg width="40" height="40">{centred}</svg>"#), disc(20.0, 20.0, 10.0)),
        (
            format!(r#"<svg x="10%" width="40%" height="50%"><svg width="50%" height="50%">{centred}</svg></svg>"#),
            disc(200.0, 100.0, 50.0),
        ),
        (format!(r#"<svg viewBox="0 0 4 4">{centred}</svg>"#), disc(500.0, 400.0, 200.0)),
        (
            format!(
                r##"<symbol id="s" display="none">{centred}</symbol><use href="#s" y="5" width="40" height="40"/>"##
            ),
            disc(20.0, 25.0, 10.0),
        ),
        (
            format!(r##"<defs><svg id="s" width="8" height="40">{centred}</svg></defs><use href="#s" width="40"/>"##),
            disc(20.0, 20.0, 10.0),
        ),
        (fitted("xMidYMid"), disc(50.0, 20.0, 20.0)),
        (fitted("xMaxYMin meet"), disc(70.0, 20.0, 20.0)),
        (fitted("xMinYMax slice"), disc(50.0, 0.0, 40.0)),
        (fitted("none"), Contour::ellipse(0.04, 0.02).unwrap().placed(0.0, Vec2::new(0.05, -0.02))),
        (format!(r#"<svg width="40" height="40" viewBox="0 0 2 2">{unit}</svg>"#), disc(20.0, 20.0, 20.0)),
    ] {
        assert_is(&svg(&body), &exact, 1e-12);
        assert_eq!(shapes(&svg(&body)).remarks.warnings, [""; 0], "{body}");
    }
}

#[test]
fn whatever_else_is_left_out_or_not_applied_gets_a_warning() {
    for (extra, bodies, words) in [
        (r#"<svg width="40" height="40"><circle cx="300" r="9"/></svg>"#, 1, "outside the viewport"),
        (r#"<svg width="40" height="40"><circle cx="40" cy="20" r="9"/></svg>"#, 2, "cuts the outline"),
        (r#"<svg width="4" height="4"><circle r="9"/></svg>"#, 2, "cuts the outline"),
        (r#"<svg width="0"><circle r="9"/></svg>"#, 1, "1 hidden element"),
        (r#"<line x2="9"/>"#, 1, "1 shape with neither fill nor stroke"),
        ("<text>A</text>", 1, "1 <text> element"),
        (r#"<image id="scan" width="9" height="9"/>"#, 1, "<image> element, the first at line 3 (`scan`)"),
        (r#"<path d="M0 0h9v9z" style="marker:url(#m)"/>"#, 2, "the markers of 1 shape"),
        (r#"<circle r="9" clip-path="url(#c)"/>"#, 2, "is not applied"),
        (r#"<circle r="9"><set attributeName="display" to="none"/></circle>"#, 2, "is not run"),
        (r#"<circle r="9" stroke="red" stroke-width="10"/>"#, 2, "centre line of a stroke 10 mm wide"),
        (r#"<circle cx="-90" r="9"/>"#, 2, "beside the page"),
    ] {
        let file = shapes(&svg(&format!("{BODY}{extra}")));
        assert_eq!((file.contours.len(), file.remarks.warnings.len()), (bodies, 1), "{extra}: {:?}", file.remarks);
        assert_says(&file.remarks.warnings[0], words);
    }
}

#[test]
fn a_part_that_fills_the_page_is_no_background() {
    let plate = polygon_mm(&[(0.0, 0.0), (1000.0, 0.0), (1000.0, -800.0), (0.0, -800.0)]);
    let hole = r#"<circle cx="100" cy="100" r="20" fill="white"/>"#;
    for body in [
        r#"<path d="M0,0H1000V800H0zM20,25v10h10v-10z" stroke="black" fill="lightgray"/>"#.to_owned(),
        r#"<path d="M0,0H1000V800H0zM20,25v10h10v-10z" fill="white"/>"#.to_owned(),
        format!(r#"<rect width="1000" height="800"/>{hole}"#),
        format!(r#"<rect width="100%" height="100%" fill="gray"/>{hole}"#),
        format!(r##"<rect width="1000" height="800" fill="#eee"/>{hole}"##),
        format!(r#"<rect width="1000" height="800" fill="silver"/>{BODY}"#),
        format!(r#"<rect width="1000" height="800" fill="white" stroke="black"/>{BODY}"#),
        format!(r#"<rect width="1000" height="800" fill="none" stroke="black"/>{BODY}"#),
    ] {
        assert_is(&svg(&body), &plate, 1e-12);
        assert_says(&shapes(&svg(&body)).remarks.warnings[0], "lies inside");
    }
    assert_is(&svg(r#"<rect width="1000" height="800" fill="white"/>"#), &plate, 1e-12);
    let wedge = polygon_mm(&[(0.0, 0.0), (1000.0, 0.0), (1000.0, -800.0)]);
    assert_is(&svg(r#"<path d="M0 0H1000V800z" fill="white"/><circle cx="900" cy="99" r="9"/>"#), &wedge, 1e-12);
}

#[test]
fn a_background_is_left_out_with_a_warning() {
    for background in [
        r#"<rect width="1000" height="800" fill="white"/>"#,
        r##"<path d="M0 800H1000V0H0z" style="fill:#fff;stroke:#fff"/><rect width="1000" height="800" fill="ivory"/>"##,
        r#"<rect width="100%" height="100%" fill="skyblue"/>"#,
        r#"<rect id="canvas_background" x="-1" y="-1" width="1002" height="802" fill="navy"/>"#,
    ] {
        let file = shapes(&svg(&format!("{background}{BODY}")));
        assert_eq!(middles(&file), [100], "{background}");
        assert_says(&file.remarks.warnings[0], "as its background");
    }
}
