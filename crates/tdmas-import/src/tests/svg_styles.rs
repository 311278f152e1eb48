//! SVG's style sheets.

use fastrand::Rng;

use super::drawings::{middles, svg};
use super::{assert_says, shape, shape_fault, shapes};

/// Three shapes, at x = 100, 200 and 300, and one at 400 that has an inline style.
fn styled(head: &str) -> String {
    svg(&format!(
        r#"{head}<g id="top" class="outer"><circle id="a" class="p  q" cx="100" r="9" data-use="cut-line"/><!-- -->
        <g><circle class="q" cx="200" r="9" fill="red"/></g><ellipse cx="300" rx="9" ry="5" data-use="Mark here"/></g>
        <circle id="d" cx="400" r="9" style="display:inline"/>"#
    ))
}

#[test]
fn rules_follow_the_cascade() {
    for (sheet, shown) in [
        ("circle.p{display:none}", &[200, 300, 400][..]),
        ("ellipse.p, .p.r, CIRCLE{display:none}", &[100, 200, 300, 400]),
        (".q.p#a{display:none}", &[200, 300, 400]),
        ("#top circle{display:none}", &[300, 400]),
        (".outer>circle{display:none}", &[200, 300, 400]),
        ("svg > g > * > .q{display:none}", &[100, 300, 400]),
        ("#a + g, #a + ellipse{display:none}", &[100, 300, 400]),
        ("#a ~ ellipse{display:none}", &[100, 200, 400]),
        ("[data-use]{display:none}", &[200, 400]),
        ("[data-use=cut-line], [fill='red']{display:none}", &[300, 400]),
        ("[data-use~=here], [data-use|=cut]{display:none}", &[200, 400]),
        ("[data-use^=mark i], [data-use^='']{display:none}", &[100, 200, 400]),
        ("[data-use$=line], [data-use*='k h']{display:none}", &[200, 400]),
        (":root > g > :first-child{display:none}", &[200, 300, 400]),
        ("g > :nth-child(2n+3), circle:only-child{display:none}", &[100, 400]),
        ("g > :nth-last-of-type(1):not(g, .q){display:none}", &[100, 200, 400]),
        (".q:hover, .q::before{display:none}", &[100, 200, 300, 400]),
        // Specificity, order and importance.
        ("#a{display:inline} g circle.p.q{display:none} .q{display:none}", &[100, 300, 400]),
        (".q{display:none} .p{display:inline}", &[100, 300, 400]),
        (".p{display:inline} .q{display:none}", &[300, 400]),
        (".q{display:none} .p{display:inline} .q{display:none}", &[300, 400]),
        (".q{display:none} :where(#a){display:inline}", &[300, 400]),
        (":is(#a){display:inline} .q{display:none}", &[100, 300, 400]),
        ("circle{display:none}", &[300, 400]),
        ("circle{display:none ! IMPORTANT; display:block} #a{display:inline}", &[300]),
        (".q{fill:none} #a{fill:blue;fill:no-such-colour}", &[100, 300, 400]),
        ("g{visibility:hidden} ellipse{visibility:visible}", &[300, 400]),
        // Media.
        ("@media print{.p{display:none} .q{display:none}} ellipse{display:none}", &[100, 200, 400]),
        ("@media print, only screen{@media all{.p{display:none}}}", &[200, 300, 400]),
        ("@media not print{.p{display:none}} @media not screen{.q{display:none}}", &[200, 300, 400]),
        ("@media print and (min-width:5px){.q{display:none}}", &[100, 200, 300, 400]),
        ("@media (prefers-color-scheme:dark){circle{fill:white} svg{width:5px}}", &[100, 200, 300, 400]),
        // Syntax.
        (
            "<![CDATA[ #top > ellipse { /* } */ DISPLAY /**/ : NONE /* ; */ } ]]>/* .q{display:none} */",
            &[100, 200, 400],
        ),
        ("<!-- .q{display:none} --> #top &gt; ellipse{opacity:0", &[100, 200, 400]),
        (
            r#"@font-face{src:url(a;b)} @keyframes k{to{opacity:0}} .q{font-family:"};display:none"} #\61{opacity:0}"#,
            &[200, 300, 400],
        ),
    ] {
        let file = shapes(&styled(&format!("<style>{sheet}</style>")));
        assert_eq!(middles(&file), shown, "{sheet}");
        assert_eq!(file.remarks.warnings.len(), usize::from(shown.len() < 4), "{sheet}: {:?}", file.remarks.warnings);
    }
    for attribute in [r#"media="print""#, r#"type="text/other""#] {
        assert_eq!(shapes(&styled(&format!("<style {attribute}>.q{{display:none}}</style>"))).contours.len(), 4);
    }
    assert_eq!(shape(&svg(r#"<style>circle{r:30px}</style><circle r="5"/>"#)).circle_radius(), Some(0.03));
}

#[test]
fn a_rule_that_cannot_be_evaluated_gets_a_warning_if_it_matters() {
    for (sheet, words) in [
        ("@media (max-width:600px){.q{display:none}}", "`@media (max-width:600px)` cannot be evaluated"),
        (".q{display:none} @supports (color:red){.q{display:inline}}", "`@supports (color:red)`"),
        ("g:has(.p){opacity:0}", "`g:has(.p)`"),
        (".q:not(:lang(de)){fill:none}", "`.q:not(:lang(de))`"),
        (".q{display:var(--shown)}", "`display: var(--shown)`"),
        (".q{animation:fade 1s}", "`animation: fade 1s`"),
        ("@import url(other.css);", "`@import url(other.css)`"),
        ("g{ .q{display:none} }", "`g`"),
        ("g{ circle:first-child{display:none} }", "`g`"),
        ("svg|circle{display:none}", "`svg|circle`"),
    ] {
        assert_says(&shapes(&styled(&format!("<style>{sheet}</style>"))).remarks.warnings.concat(), words);
    }
    let linked = styled("").replace("<svg", "<?xml-stylesheet href=\"a.css\"?><svg");
    assert_says(&shapes(&linked).remarks.warnings[0], "a.css");
    for sheet in ["rect:has(a){display:none}", "g:has(a){color:red}", "#a{opacity:1} :lang(de).p{opacity:0}"] {
        assert_eq!(shapes(&styled(&format!("<style>{sheet}</style>"))).remarks.warnings, [""; 0], "{sheet}");
    }
}

/// Random sheets on random trees, against a cascade that tries every rule on every element.
#[test]
fn random_sheets_agree_with_a_plain_cascade() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        // Each circle lies in two groups. An element is its two classes.
        let mut class = || [random.usize(..3), random.usize(..3)];
        let chains: Vec<[[usize; 2]; 3]> = (0..8).map(|_| [class(), class(), class()]).collect();
        let rules: Vec<_> = (0..random.usize(1..8))
            .map(|_| {
                let holder = random.bool().then(|| (random.usize(..3), random.bool()));
                (holder, random.usize(..3), random.bool(), random.u8(..4) == 0)
            })
            .collect();
        let sheet = rules.iter().map(|&(holder, own, shows, is_important)| {
            let holder =
                holder.map_or(String::new(), |(c, is_parent)| format!(".c{c}{}", if is_parent { ">" } else { " " }));
            let (value, mark) = (if shows { "inline" } else { "none" }, if is_important { "!important" } else { "" });
            format!("{holder}circle.c{own}{{display:{value}{mark}}}")
        });
        let elements = chains.iter().zip(1..).map(|(chain, x)| {
            let [a, b, c] = chain.map(|[first, second]| format!(r#"class="c{first} c{second}""#));
            format!(r#"<g {a}><g {b}><circle {c} cx="{x}0" r="2"/></g></g>"#)
        });
        let is_shown = |[far, near, circle]: &[[usize; 2]; 3]| {
            let matching = rules.iter().filter(|(holder, own, ..)| {
                circle.contains(own)
                    && holder.is_none_or(|(c, is_parent)| near.contains(&c) || !is_parent && far.contains(&c))
            });
            matching
                .max_by_key(|(holder, _, _, is_important)| (*is_important, holder.is_some()))
                .is_none_or(|rule| rule.2)
        };
        let shown = chains.iter().zip(1..).filter(|(chain, _)| is_shown(chain)).map(|(_, x)| 10 * x);
        let (sheet, elements): (String, String) = (sheet.collect(), elements.collect());
        let text = svg(&format!(r#"<style>{sheet}</style><circle r="2"/>{elements}"#));
        assert_eq!(middles(&shapes(&text)), [0].into_iter().chain(shown).collect::<Vec<_>>(), "{text}");
    }
}

/// Trying each of these rules on each element would pass the limit of steps many times over.
#[test]
fn large_sheets_take_linear_work_or_are_refused() {
    let large = |rule: &dyn Fn(usize) -> String| {
        let sheet: String = (0..20_000).map(rule).collect();
        let groups: String =
            (0..20_000).map(|i| format!(r#"<g id="g{i}"><rect class="c{i}" width="1" height="1"/></g>"#)).collect();
        svg(&format!(r#"<style>{sheet}</style>{groups}<circle r="300"/>"#))
    };
    for rule in ["g rect.cN{display:none}", "#gN > rect{display:none}", "[id=gN] *{opacity:0}", "g rect{fill:none;x:N}"]
    {
        assert_eq!(shape(&large(&|i| rule.replace('N', &i.to_string()))).circle_radius(), Some(0.3), "{rule}");
    }
    assert_says(&shape_fault(&large(&|i| format!(":nth-child({i}){{opacity:1}}"))), "too many rules");
    for opening in ["@media all{", "a{", ":not(", "a{fill:rgb("] {
        assert_eq!(shapes(&styled(&format!("<style>{}</style>", opening.repeat(50_000)))).contours.len(), 4);
    }
}

#[test]
fn a_real_size_in_the_roots_style_overrules_its_attributes() {
    for (style, radius) in [("width:200mm;height:20cm", 0.04), ("width:100%;height:300px", 0.02)] {
        let root = format!(r#"<svg width="100mm" height="100mm" style="{style}" viewBox="0 0 100 100">"#);
        let circle = super::shape(&format!(r#"{root}<circle cx="50" cy="50" r="20"/></svg>"#));
        assert!((circle.circle_radius().unwrap() - radius).abs() < 1e-12, "{style}");
    }
}
