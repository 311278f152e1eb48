//! The heading of one column, and the unit that it states.

use crate::fault::quote;
use crate::units::{Dimension, dimension_of, has_capital_m, is_number, resembles_unit, scaled_unit, unit};

/// A longer heading is prose, and is not searched for a unit.
const LONGEST_HEADING: usize = 200;
/// Words in brackets that say that there is no unit, or which part of a signal this is.
const UNITLESS_WORDS: [&str; 18] = [
    "1",
    "a",
    "u",
    "au",
    "arb",
    "arbitrary",
    "unit",
    "units",
    "norm",
    "normalized",
    "normalised",
    "real",
    "re",
    "imag",
    "im",
    "imaginary",
    "part",
    "none",
];

/// The heading of one column.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Label {
    /// As written, unit included. Empty if there is no header.
    pub(crate) text: String,
    /// The column's cell in a separate row of units.
    pub(super) unit_row: Option<String>,
    /// The line that it is on.
    pub(crate) line: usize,
    /// Whether its line is surely a header. Otherwise it may be a title with as many words as there are columns.
    pub(crate) is_certain: bool,
    /// Whether the header has no small letters, so that it cannot tell milli from mega.
    pub(super) is_capitals: bool,
}

/// A unit that a header or a remark states.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct StatedUnit {
    pub(crate) name: String,
    pub(crate) dimension: Dimension,
    /// In SI.
    pub(crate) size: f64,
    /// Whether brackets, a slash or a row of units mark it as a unit.
    pub(crate) is_marked: bool,
    /// A warning, if it could have been meant otherwise.
    pub(crate) doubt: Option<String>,
}

impl StatedUnit {
    /// The unit that `text` names, if it is of a `wanted` dimension. `is_capitals` tells of the text around it.
    pub(super) fn of(text: &str, wanted: &[Dimension], is_capitals: bool) -> Option<Self> {
        wanted.iter().find_map(|&dimension| {
            // `Mv` is what a spreadsheet's title case makes of `mV`.
            let is_caseless = is_capitals || ["Mv", "Ma", "Ms"].iter().any(|start| text.starts_with(start));
            let is_milli = is_caseless && dimension != Dimension::Length && has_capital_m(text, dimension);
            let size = unit(&if is_milli { text.to_lowercase() } else { text.to_owned() }, dimension)?.times(1.0);
            let doubt = is_milli.then(|| {
                let remedy = match dimension {
                    Dimension::Time => "write `ms` to confirm it",
                    _ => "write it with a small m to confirm it, or multiply `amplitude` by 1e9 if mega is meant",
                };
                format!(
                    "the capitals of `{}` cannot be trusted, and its M is read as milli, not mega; {remedy}",
                    quote(text)
                )
            });
            Some(Self { name: text.to_owned(), dimension, size, is_marked: true, doubt })
        })
    }

    /// A unit with a factor, such as `1e-9 s` or `0.1 mm`.
    pub(super) fn scaled(text: &str, wanted: &[Dimension]) -> Option<Self> {
        let (dimension, size) = wanted.iter().find_map(|&kind| Some((kind, scaled_unit(text, kind)?)))?;
        Some(Self { name: text.to_owned(), dimension, size, is_marked: true, doubt: None })
    }
}

/// What a heading says of its column's unit.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Stated {
    Nothing,
    Unit(StatedUnit),
    /// This text stands where a unit would, and is none of those that were asked for.
    Foreign(String),
}

pub(super) fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// A part of a heading that may end in a unit.
struct Phrase {
    text: String,
    is_enclosed: bool,
    /// What stands before its bracket with no blank between, as the `V` of `V(out)`.
    function: String,
}

/// What each pair of brackets holds, from the last to the first, and then what lies outside them.
fn phrases(text: &str) -> Vec<Phrase> {
    let (mut all, mut outside, mut depth) = (Vec::<Phrase>::new(), String::new(), 0);
    let has_angles = text.find('<').is_some_and(|at| text[at..].contains('>'));
    for c in text.chars() {
        let opens = "([{（［【".contains(c) || has_angles && c == '<';
        let closes = depth > 0 && (")]}）］】".contains(c) || has_angles && c == '>');
        if opens && depth == 0 {
            let function = outside.rsplit(' ').next().filter(|_| c == '(').unwrap_or_default().to_owned();
            all.push(Phrase { text: String::new(), is_enclosed: true, function });
            outside.push(' ');
        }
        depth = depth + usize::from(opens) - usize::from(closes);
        let inside = all.last_mut().filter(|_| depth > 0 || closes).map(|phrase| &mut phrase.text);
        inside.unwrap_or(&mut outside).push(if opens || closes { ' ' } else { c });
    }
    all.reverse();
    all.push(Phrase { text: outside, is_enclosed: false, function: String::new() });
    all.iter_mut().for_each(|phrase| phrase.text = phrase.text.trim().to_owned());
    all
}

/// The end of a phrase, from one of its words on.
struct Tail<'a> {
    text: &'a str,
    is_marked: bool,
    /// Whether it follows a number, with which it is a quantity, as in `Bar 3.5 m`; or a loose prefix, as in `(k V)`.
    follows_number: bool,
}

impl Phrase {
    /// The ends that could be a unit, the longest first.
    fn tails(&self) -> impl Iterator<Item = Tail<'_>> {
        const DIVIDERS: [char; 8] = [' ', '/', '_', ',', ':', '=', '<', '-'];
        let starts = [0].into_iter().chain(self.text.match_indices(DIVIDERS).map(|(at, _)| at + 1));
        starts.filter_map(|start| {
            let (before, text) = self.text.split_at(start);
            let lead = before.trim_end_matches(DIVIDERS);
            let previous = lead.rsplit(DIVIDERS).next().unwrap_or_default();
            let follows_slash = before.trim_end().ends_with('/');
            // The `s` of `(V/s)` and of `(1/s)` is only part of a unit, but the `V` of `V/mV` is a name.
            let is_part = before.ends_with('/')
                && (self.is_enclosed || previous.len() < lead.len())
                && (resembles_unit(previous) || self.is_enclosed && is_number(lead));
            (!text.is_empty() && !text.starts_with(DIVIDERS) && !is_part).then(|| Tail {
                text,
                is_marked: follows_slash || self.is_enclosed && (lead.is_empty() || lead == "in"),
                follows_number: !follows_slash && is_number(previous) || self.is_enclosed && is_prefix(lead),
            })
        })
    }

    /// In SPICE's `V(na)` the brackets name a node, and not nanoamperes. In `I(Ma)` they name a transistor.
    fn is_node(&self) -> bool {
        let is_device =
            matches!(self.text.as_bytes(), [b'A'..=b'Z', b'a' | b'v']) && (1..=2).contains(&self.function.len());
        is_device
            || self.function.eq_ignore_ascii_case("v")
                && self.tails().any(|tail| unit(tail.text, Dimension::Current).is_some())
    }

    /// Whether the brackets of `V(nv)` could hold a node's name as well as a unit in small letters.
    fn may_be_node(&self) -> bool {
        (1..=2).contains(&self.function.len()) && matches!(self.text.as_bytes(), [b'a'..=b'z', b'a' | b'v'])
    }

    /// Whether brackets hold no unit, as in `V(out)`, `E(t)`, `Ez (z = 3 m)` and `(arb. units)`.
    fn is_unitless(&self) -> bool {
        let is_name = self.text == "in" || self.is_node() || !resembles_unit(&self.text);
        let is_argument = (1..=2).contains(&self.function.len()) && is_name;
        let is_plain = words(&self.text).all(|word| UNITLESS_WORDS.contains(&word.to_lowercase().as_str()));
        is_argument || self.text.contains('=') || is_plain && !resembles_unit(&self.text)
    }
}

impl Label {
    /// Its first word in lower case, such as `time` for `Time (ns)`.
    pub(crate) fn name(&self) -> String {
        words(&self.text).next().unwrap_or_default().to_lowercase()
    }

    /// Whether one of its words, in any case, is among `names`.
    pub(crate) fn mentions(&self, names: &[&str]) -> bool {
        let all = words(&self.text).chain(self.unit_row.iter().flat_map(|unit| words(unit)));
        all.map(str::to_lowercase).any(|word| names.contains(&word.as_str()))
    }

    /// Whether a user who writes `name` means this column. Case and the unit need not match.
    pub(crate) fn answers_to(&self, name: &str) -> bool {
        let (text, name) = (self.text.to_lowercase(), name.trim().to_lowercase());
        let rest = text.strip_prefix(&name).filter(|_| !name.is_empty());
        rest.is_some_and(|rest| {
            let unit = rest.trim_start_matches([' ', '_', '/', ',']);
            let is_unit = unit.len() < rest.len() && dimension_of(unit.strip_prefix("in ").unwrap_or(unit)).is_some();
            rest.is_empty() || unit.starts_with(['(', '[', '（']) || is_unit
        })
    }

    /// Whether it reads as part of a sentence or a setting, as `Shot 12` and `operators: NS` do.
    pub(super) fn is_prose(&self) -> bool {
        let outside = self.text.split(['(', '[']).next().unwrap_or_default();
        let is_numbered = ["channel", "ch", "trace", "probe", "column"].contains(&self.name().as_str());
        let all: Vec<&str> = outside.split_whitespace().collect();
        all.len() > 3
            || outside.contains(": ")
            || !is_numbered && all.len() > 1 && all.iter().any(|word| is_number(word))
    }

    pub(crate) fn has_unit_of(&self, wanted: &[Dimension]) -> bool {
        matches!(self.unit(wanted), Stated::Unit(_))
    }

    /// The unit in a row of units, in brackets, after a slash or as the last word.
    pub(crate) fn unit(&self, wanted: &[Dimension]) -> Stated {
        if self.text.len() + self.unit_row.as_ref().map_or(0, String::len) > LONGEST_HEADING {
            return Stated::Nothing;
        }
        let text = match &self.unit_row {
            Some(unit) if *unit == self.text => format!("[{unit}]"),
            Some(unit) => format!("{} [{unit}]", self.text),
            None => self.text.clone(),
        };
        let phrases = phrases(&["$", "\\mathrm", "\\text"].iter().fold(text, |text, latex| text.replace(latex, "")));
        let found = phrases.iter().find_map(|phrase| phrase.tails().find_map(|tail| self.read(phrase, &tail, wanted)));
        let foreign = phrases.iter().find_map(|phrase| self.foreign(phrase));
        match (found.or_else(|| self.unit_among_words(wanted)), foreign) {
            // The `A` of `Channel A (dBm)` is no ampere.
            (Some(unit), Some(text)) if !unit.is_marked && unit.name.len() == 1 => Stated::Foreign(text),
            (Some(unit), _) => Stated::Unit(self.with_stray_factor(unit)),
            (None, foreign) => foreign.or_else(|| self.buried_unit(wanted)).map_or(Stated::Nothing, Stated::Foreign),
        }
    }

    fn read(&self, phrase: &Phrase, tail: &Tail, wanted: &[Dimension]) -> Option<StatedUnit> {
        if let Some(unit) = StatedUnit::scaled(tail.text, wanted).filter(|_| tail.is_marked) {
            // `1e-9 s` is a unit wherever it stands, but `3.5 m` is more often a size.
            let doubt = format!("`{}` in the header is read as the column's unit", quote(tail.text));
            let is_power = has_power(tail.text);
            // Beside a pulse, `(5 kV)` tells its height.
            let is_of_axis = matches!(unit.dimension, Dimension::Length | Dimension::Time);
            return (is_power || self.is_certain && is_of_axis)
                .then(|| StatedUnit { doubt: (!is_power).then_some(doubt), ..unit });
        }
        let unit = StatedUnit::of(tail.text, wanted, self.is_capitals)?;
        // A lone `A` or `V_cm` is a name, and the `US` of the title `US pulse` is no microsecond.
        let is_name = tail.text == self.text
            && !tail.is_marked
            && (tail.text.len() == 1
                || tail.text.contains('_')
                || !self.is_certain && !tail.text.contains(char::is_lowercase));
        let may_be_milli = unit.size > 1.0 && tail.text.starts_with('M') && !self.text.contains(char::is_lowercase);
        let of_mega = may_be_milli
            .then(|| format!("the M of `{}` is read as mega; write a small m for milli", quote(&self.text)));
        let doubt = phrase.may_be_node().then(|| {
            format!(
                "`{}` in `{}` is read as a unit; if it names a node, rename the column",
                quote(tail.text),
                quote(&self.text)
            )
        });
        (!tail.follows_number && !phrase.is_node() && !is_name).then_some(StatedUnit {
            is_marked: tail.is_marked,
            doubt: unit.doubt.clone().or(doubt).or(of_mega),
            ..unit
        })
    }

    /// A unit that is joined to a name, as in `timeNs`, or that has words after it, as in `Ez kV/m probe 1`.
    fn unit_among_words(&self, wanted: &[Dimension]) -> Option<StatedUnit> {
        let joined = self.text.split_at_checked(4).filter(|(start, _)| start.eq_ignore_ascii_case("time"));
        let all: Vec<&str> = self.text.split([' ', '_', ',']).filter(|word| !word.is_empty()).collect();
        let inner = all.windows(2).filter(|pair| self.is_certain && !is_number(pair[0])).map(|pair| pair[1]);
        let inner = inner.filter(|word| word.len() > 1 && *word != "in" && word.starts_with(char::is_lowercase));
        let mut all = joined.map(|(_, rest)| rest).filter(|rest| *rest != "s").into_iter().chain(inner);
        all.find_map(|text| StatedUnit::of(text, wanted, self.is_capitals))
            .map(|unit| StatedUnit { is_marked: false, ..unit })
    }

    /// `t (s) x 1e9` could mean that the numbers were multiplied, or that they must be.
    fn with_stray_factor(&self, unit: StatedUnit) -> StatedUnit {
        let rest = self.text.replace(&unit.name, "").replace(' ', "");
        let has_factor = ["×1", "*1", "x10", "x1e", "/1e", "/10"].iter().any(|start| rest.contains(start));
        let doubt = || {
            format!(
                "the factor in `{}` is not applied; put it before the unit, as in `(1e-3 {})`",
                quote(&self.text),
                unit.dimension.symbol()
            )
        };
        StatedUnit { doubt: unit.doubt.or((has_factor && !has_power(&unit.name)).then(doubt)), ..unit }
    }

    /// A word that seems to hold a unit, as `kVpm` does.
    fn buried_unit(&self, wanted: &[Dimension]) -> Option<String> {
        let holds_unit = |word: &&str| {
            ["mV", "kV", "KV", "uV", "µV", "mA", "kA"]
                .iter()
                .any(|unit| word.split_once(unit).is_some_and(|(before, after)| before.is_empty() || after.is_empty()))
        };
        let counts = self.is_certain && wanted.contains(&Dimension::Voltage) && !self.text.contains('=');
        words(&self.text).filter(|_| counts).find(holds_unit).map(str::to_owned)
    }

    /// What stands in a phrase where a unit would.
    fn foreign(&self, phrase: &Phrase) -> Option<String> {
        if phrase.is_enclosed {
            let counts = self.is_certain || phrase.text.len() > 1 && resembles_unit(&phrase.text);
            return (counts && !phrase.is_unitless()).then(|| phrase.text.clone());
        }
        let is_unit = |tail: &Tail| {
            let is_word = tail.text.eq_ignore_ascii_case("in") || tail.text.len() == 1 && !tail.is_marked;
            resembles_unit(tail.text) && !is_word && (self.is_certain || tail.is_marked && tail.text.len() > 1)
        };
        // The number of `Step 10 mV` goes into the message, since it is why the unit does not count.
        phrase.tails().find(is_unit).map(|tail| if tail.follows_number { &phrase.text } else { tail.text }.to_owned())
    }
}

fn is_prefix(text: &str) -> bool {
    ["p", "n", "u", "µ", "m", "k", "K", "M"].contains(&text)
}

/// Whether a factor is written as a power of ten, as in `1e-9 s` and `10^3 V`.
fn has_power(text: &str) -> bool {
    let text = text.trim_start_matches(['x', '×', '*', ' ']).to_lowercase();
    ["1e", "1.0e", "10^", "10**"].iter().any(|start| text.starts_with(start))
        || text.strip_prefix("10").is_some_and(|rest| rest.starts_with(|c| "⁻¹²³⁴⁵⁶⁷⁸⁹".contains(c)))
}
