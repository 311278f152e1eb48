//! Layers: those that a drawing shows, those that `layers` picks, and those that messages name.

use super::drawings::{dxf, middles, picked, svg};
use super::{assert_says, shape_fault, shapes};

fn circle(layer: &str, x: i32, radius: i32) -> String {
    format!("0 CIRCLE 8 {layer} 10 {x} 20 0 40 {radius} ")
}

/// The block `B` has circles at 0 on layer 0, at 10 on `Metal`, at 20 on `Off` and at 30 on `Frozen`. `N` inserts it.
fn layered(entities: &str) -> String {
    let circles = [("0", 0), ("Metal", 10), ("Off", 20), ("Frozen", 30)].map(|(layer, x)| circle(layer, x, 2)).concat();
    let head = format!(
        "0 SECTION 2 TABLES 0 LAYER 2 Off 70 0 62 -7 0 LAYER 2 Frozen 70 1 62 7 0 LAYER 2 Metal 70 4 0 ENDSEC \
         0 SECTION 2 BLOCKS 0 BLOCK 2 B {circles} 0 ENDBLK 0 BLOCK 2 N 0 INSERT 8 0 2 B 0 ENDBLK 0 ENDSEC"
    );
    dxf(&head, &format!("{} {entities}", circle("Part", -100, 9)))
}

#[test]
fn a_frozen_layer_hides_a_block_and_one_that_is_off_only_its_own_entities() {
    for block in ["B", "N"] {
        for (layer, shown) in [("Part", &[-100, 0, 10][..]), ("OFF", &[-100, 10]), ("Frozen", &[-100])] {
            assert_eq!(
                middles(&shapes(&layered(&format!("0 INSERT 8 {layer} 2 {block}")))),
                shown,
                "{block} on {layer}"
            );
        }
    }
    let without_zero = layered("0 INSERT 8 Part 2 B").replace("LAYER\n  2\nFrozen", "LAYER\n  2\n  0");
    assert_eq!(middles(&shapes(&without_zero)), [-100, 0, 10, 30]);
}

#[test]
fn dxf_layers_are_picked() {
    let text = layered(&format!("0 INSERT 8 Part 2 N {} 0 REGION 8 Other", circle("Ma\\U+00DFe", 50, 2)));
    for (layers, shown) in
        [(&["part"][..], &[-100, 0][..]), (&["METAL"], &[10]), (&["Off", "Frozen"], &[20, 30]), (&["Maße"], &[50])]
    {
        let file = picked(&text, layers).unwrap();
        assert_eq!((middles(&file), file.remarks.warnings), (shown.to_vec(), vec![]), "{layers:?}");
    }
    let fault = picked(&text, &["Prat"]).unwrap_err();
    assert_says(&fault, "(did you mean `Part`?); choose among its layers: `Off`, `Frozen`, `Metal`, `Part`, `Maße`");
    assert_says(&picked(&text, &["Other"]).unwrap_err(), "no visible closed outline");
    assert_says(&picked(&text, &["Part", "0"]).unwrap().remarks.warnings[0], "no curve to read on `0`");
    let elsewhere = layered("0 INSERT 8 Part 2 B")
        .replace("CIRCLE\n  8\n  0", "CIRCLE\n  8\nMetal")
        .replace("Off", "X")
        .replace("70\n  1", "70\n  0")
        .replace(" -7", "7");
    assert_says(&picked(&elsewhere, &["Part"]).unwrap().remarks.warnings[0], "all that it draws is on other layers");
    assert_says(&picked("0 0\n1 0\n0 1\n", &["Part"]).unwrap_err(), "nothing for `layers` to pick");
}

#[test]
fn messages_name_the_layers_and_the_key() {
    let corner =
        "0 LINE 8 Part 10 0 20 0 11 9 21 0 0 LINE 8 Part 10 9 20 0 11 0 21 9 0 LINE 8 Part 10 0 20 9 11 0 21 0";
    for (annotation, words) in [
        (circle("Dim", 50, 1), "2 layers (1 on `Dim`, 1 on `Part`)"),
        (circle("Dim", 0, 5), "(on layer `Part`)"),
        (circle("Dim", 0, 500), "(on layer `Part`) lies inside"),
        ("0 LINE 8 Dim 10 0 20 -5 11 9 21 -5".into(), "1 open line (on layer `Dim`)"),
        ("0 ARC 8 Dim 10 0 20 0 40 9 50 0 51 90".into(), "(on layers `Dim`, `Part`)"),
        ("0 ARC 8 Dim 10 0 20 0 40 90 50 0 51 350".into(), "the outline is open"),
        ("0 LWPOLYLINE 8 Dim 70 1 10 20 20 0 10 30 20 9 10 30 20 0 10 20 20 9".into(), "crosses itself"),
        ("0 LINE 8 Dim 10 0 20 0 30 0 11 1 21 1 31 1".into(), "does not lie parallel"),
    ] {
        let text = dxf("", &format!("{corner} {annotation}"));
        let message = picked(&text, &[]).map_or_else(|fault| fault, |file| file.remarks.warnings.concat());
        [words, "`Dim`", "`layers`"].iter().for_each(|part| assert_says(&message, part));
        let file = picked(&text, &["Part"]).unwrap();
        assert_eq!((file.contours.len(), file.remarks.warnings), (1, vec![]), "{annotation}");
    }
}

#[test]
fn svg_ids_and_labels_are_picked() {
    let text = svg(r##"<defs><circle id="model" r="9"/></defs>
        <g xmlns:i="http://www.inkscape.org/namespaces/inkscape" transform="translate(100)">
        <g id="layer1" i:groupmode="layer" i:label="The part"><circle id="rod" r="9"/><use id="copy" href="#model" x="50"/>
          <g display="none"><circle id="spare" cx="100" r="9"/><circle cx="150" r="9"/></g></g>
        <g id="layer2" i:groupmode="layer" i:label="Notes"><circle id="dot" cx="5" r="9"/><text>A</text></g>
        <g id="layer3" i:groupmode="layer" i:label="Old" style="display:none"><circle cx="200" r="9"/></g></g>"##);
    for (layers, shown) in [
        (&["The part"][..], &[100, 150][..]),
        (&["layer1", "spare"], &[100, 150, 200]),
        (&["copy", "dot"], &[105, 150]),
        (&["Old"], &[300]),
    ] {
        assert_eq!(middles(&picked(&text, layers).unwrap()), shown, "{layers:?}");
    }
    assert_eq!(picked(&text, &["rod", "Old"]).unwrap().remarks.warnings, [""; 0]);
    let crossing = shape_fault(&text);
    ["(`dot` on layer `Notes`)", "(`rod` on layer `The part`)", "`layers`"]
        .iter()
        .for_each(|part| assert_says(&crossing, part));
    assert_says(&picked(&text, &["model"]).unwrap_err(), "ids and labels: `The part`, `layer1`, `Notes`, `layer2`");
    assert_says(&picked(&svg(r#"<circle r="1"/>"#), &["a"]).unwrap_err(), "it has no ids and labels");
    let page =
        svg(r#"<rect id="plate" width="1000" height="800" fill="white"/><circle id="hole" cx="50" cy="50" r="9"/>"#);
    assert_eq!(middles(&picked(&page, &["plate", "hole"]).unwrap()), [500]);
}
