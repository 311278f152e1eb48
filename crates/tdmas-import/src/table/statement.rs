//! Units that a remark states for the whole table, as in `Units: mm` and `all times in ns`.

use super::label::{StatedUnit, words};
use super::scope::{Referent, Scope};
use crate::Remarks;
use crate::fault::quote;
use crate::units::{Dimension, dimension_of, is_number, resembles_unit};

/// Only the start of a line is searched.
const MOST_TOKENS: usize = 100;
const UNIT_WORDS: [&str; 6] = ["unit", "units", "einheit", "einheiten", "unité", "unités"];
/// Words that show a remark to be about the table's numbers, and not about some other quantity.
const TABLE_WORDS: &str = "all alle data values value numbers columns x y z xy coordinates coords koordinaten dimensions \
    lengths maße points vertices profile outline contour section t time times zeit amplitude amplitudes signal samples \
    voltage voltages current currents field e h u v i ez hz scale";
/// Words before one of those that leave it about the table, and words that make it a setting, as in `rise time`.
const PLAIN_WORDS: &str = "the and both of column col electric magnetic measured in are is given / -";
const SETTING_WORDS: &str = "rise fall charge charging peak width duration interval period delay dead supply bias trigger max maximum min minimum \
    rated nominal gap offset step dwell exposure gate switching settling breakdown threshold";

/// How surely a remark is about the table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    /// The unit may belong to something else, as in `Bar 40 (mm)` and `Rise time (ns)`.
    Unlikely,
    /// As in `Flat bar in mm`.
    Likely,
    Sure,
    /// It names the very column, as in `CH2 in mV`.
    Named,
}

fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|known| known == word.to_lowercase())
}

/// Whether a word is one that a table's columns or its numbers are called by.
pub(super) fn is_table_word(word: &str) -> bool {
    is_among(TABLE_WORDS, word)
}

struct Token<'a> {
    text: &'a str,
    /// The blanks and marks before it.
    lead: &'a str,
}

fn tokens(line: &str) -> Vec<Token<'_>> {
    let divides = |c: char| c.is_whitespace() || ",;:=()[]{}\"'".contains(c);
    let (mut all, mut rest) = (Vec::new(), line);
    while let Some(start) = rest.find(|c| !divides(c)).filter(|_| all.len() < MOST_TOKENS) {
        let end = rest[start..].find(divides).map_or(rest.len(), |length| start + length);
        all.push(Token { text: rest[start..end].trim_end_matches('.'), lead: &rest[..start] });
        rest = &rest[end..];
    }
    all
}

fn is_unit_word(token: &Token) -> bool {
    words(token.text).next_back().is_some_and(|word| {
        let word = word.to_lowercase();
        UNIT_WORDS.contains(&word.strip_prefix(['x', 'y']).unwrap_or(&word))
    })
}

/// The units of a `wanted` dimension that one line states.
fn statements(line: &str, wanted: &[Dimension], scope: &Scope) -> Vec<(Weight, StatedUnit)> {
    let line = &line.replace("(\")", "(inch)").replace("[\"]", "[inch]");
    let (all, is_capitals) = (tokens(line), !line.contains(char::is_lowercase));
    if let Some(unit) = listed_for(&all, scope) {
        return Vec::from_iter(StatedUnit::of(unit, wanted, is_capitals).map(|unit| (Weight::Named, unit)));
    }
    let at = |i: usize| {
        let Token { text, lead } = all[i];
        let (previous, next) = (i.checked_sub(1).map(|i| &all[i]), all.get(i + 1));
        let joined = || text.split_at_checked(1).filter(|(axis, unit)| ["x", "y"].contains(axis) && unit.len() > 1);
        let (name, text) = match text.split_once(['/', '_']).or_else(joined).filter(|_| dimension_of(text).is_none()) {
            Some((name, unit)) => (Some(name), unit),
            None => (None, text),
        };
        let unit = StatedUnit::of(text, wanted, is_capitals)?;
        let follows = |word: &str| previous.is_some_and(|token| token.text.eq_ignore_ascii_case(word));
        let ends_phrase = next.is_none_or(|token| !token.lead.trim().is_empty() || token.text == "and");
        // `Thickness in mm: 3` is a setting. The `in` of `units in mm` and the `a` of `in a lab` are words.
        if next.is_some_and(|token| is_number(token.text) && !token.lead.contains('('))
            || !ends_phrase && (text.len() == 1 || text.eq_ignore_ascii_case("in"))
        {
            return None;
        }
        let is_enclosed = lead.contains(['(', '[']) && next.is_none_or(|token| token.lead.contains([')', ']']));
        let is_about_table = all[..i].iter().any(|token| is_table_word(token.text));
        let is_filler =
            |token: &&Token| ["in", "are", "is", "given", "/"].contains(&token.text.to_lowercase().as_str());
        let is_of_table =
            all[..i].iter().rfind(|token| !is_filler(token)).is_none_or(|token| is_table_word(token.text));
        let is_setting = line.contains([':', '=']);
        // The words since the unit before, and those of them since the last colon.
        let from = all[..i]
            .iter()
            .rposition(|token| token.text.len() > 2 && dimension_of(token.text).is_some() || token.lead.contains(')'));
        let subject: Vec<String> = all[from.unwrap_or(0)..i].iter().map(|token| token.text.to_lowercase()).collect();
        let clause = &all[all[..i].iter().rposition(|token| token.lead.contains([':', ',', ';', ')'])).unwrap_or(0)..i];
        let is_plain =
            |token: &Token| is_table_word(token.text) || is_among(PLAIN_WORDS, token.text) || is_number(token.text);
        let is_of_setting = clause.iter().any(|token| is_among(SETTING_WORDS, token.text));
        // `US` and `NM` are more often places.
        let is_abbreviation = !is_capitals && !text.contains(char::is_lowercase) && text.len() > 1;
        let weight = if let Some(name) = name {
            is_table_word(name).then_some(Weight::Sure)?
        } else if let Some(factor) = previous.filter(|token| is_number(token.text) && !follows("in")) {
            let is_defined = i >= 2 && is_unit_word(&all[i - 2]) && factor.lead.contains([':', '=', ',']);
            if is_defined {
                return Some((Weight::Sure, StatedUnit::scaled(&format!("{} {text}", factor.text), wanted)?));
            }
            (is_enclosed && !is_setting).then_some(Weight::Unlikely)?
        } else if previous.is_some_and(is_unit_word)
            || all[..i].iter().any(is_unit_word) && (follows("in") || follows("are") || follows("of") || is_setting)
            || all.iter().all(|token| dimension_of(token.text).is_some()) && text.contains(char::is_lowercase)
        {
            Weight::Sure
        } else if !(follows("in") || follows("/") || is_enclosed) {
            // As in `Coordinates: mm`.
            let is_last = next.is_none() && text.len() > 1 && !is_abbreviation && !text.eq_ignore_ascii_case("in");
            let is_plain = all[..i].iter().all(is_plain);
            match (is_about_table && !is_of_setting, is_plain) {
                (true, true) => is_last.then_some(Weight::Sure)?,
                (true, false) => is_last.then_some(Weight::Likely)?,
                (false, _) => (is_last && previous.is_some() && !is_setting).then_some(Weight::Unlikely)?,
            }
        } else if is_abbreviation {
            is_enclosed.then_some(Weight::Unlikely)?
        } else if is_of_setting && scope.referent(&subject) != Referent::This {
            Weight::Unlikely
        } else if is_of_table && clause.iter().all(is_plain) || scope.referent(&subject) == Referent::This {
            Weight::Sure
        } else {
            (is_about_table || ends_phrase && !is_setting && !follows("/")).then_some(Weight::Likely)?
        };
        match scope.referent(&subject) {
            Referent::This if weight > Weight::Unlikely => Some((Weight::Named, unit)),
            Referent::Another => None,
            _ => Some((weight, unit)),
        }
    };
    (0..all.len()).filter_map(at).collect()
}

/// The column's own, if the line lists one unit for each column of values, as in `Vertical Units,V,mA`.
fn listed_for<'a>(all: &[Token<'a>], scope: &Scope) -> Option<&'a str> {
    let after = &all[all.iter().position(is_unit_word)? + 1..];
    let is_of_values = |text: &&str| resembles_unit(text) && dimension_of(text) != Some(Dimension::Time);
    let is_word = |text: &&str| ["in", "and", "a"].contains(text);
    let units: Vec<&str> =
        after.iter().map(|token| token.text).filter(is_of_values).filter(|text| !is_word(text)).collect();
    (scope.count > 1 && units.len() == scope.count).then(|| units[scope.rank])
}

/// The unit that the lines `above` a table state, or else those `below` it. `remedy` says how to overrule it.
pub(super) fn stated_unit(
    [above, below]: [&[(usize, &str)]; 2],
    wanted: &[Dimension],
    scope: &Scope,
    remedy: &str,
    remarks: &mut Remarks,
) -> Option<StatedUnit> {
    let on_lines = |lines: &[(usize, &str)]| -> Vec<(usize, Weight, StatedUnit)> {
        let on_line = |&(number, line): &(usize, &str)| {
            statements(line, wanted, scope).into_iter().map(move |(weight, unit)| (number, weight, unit))
        };
        lines.iter().flat_map(on_line).collect()
    };
    let mut found = on_lines(below);
    found.retain(|(_, weight, _)| *weight >= Weight::Sure);
    found.extend(on_lines(above));
    // Of equals, the nearest above the table wins.
    let top = below.first().map_or(usize::MAX, |(line, _)| *line);
    let Some((line, weight, unit)) =
        found.iter().max_by_key(|(line, weight, _)| (*weight, *line < top, *line)).cloned()
    else {
        remarks.warnings.extend(above.iter().find_map(|&(number, line)| unknown_unit(number, line, wanted, remedy)));
        return None;
    };
    let name = quote(&unit.name);
    let rival = found.iter().find(|(_, other_weight, other)| *other_weight == weight && other.size != unit.size);
    match (weight, rival) {
        (Weight::Unlikely, _) => {
            let doubt = format!(
                "`{name}` on line {line} seems to be of something else, and is not taken as the unit; {remedy}"
            );
            remarks.warnings.extend((unit.size != 1.0).then_some(doubt));
            return None;
        }
        (_, Some((other_line, _, other))) => remarks.warn(format!(
            "`{name}` on line {line} is taken as the unit, and not `{}` on line {other_line}; {remedy}",
            quote(&other.name)
        )),
        (Weight::Likely, None) if unit.size != 1.0 => {
            remarks.warn(format!("`{name}` on line {line} is taken as the unit; write `units: {name}` to confirm it"));
        }
        _ => {}
    }
    Some(unit)
}

/// A warning for a line such as `Units: dBm`.
fn unknown_unit(number: usize, line: &str, wanted: &[Dimension], remedy: &str) -> Option<String> {
    let all = tokens(line);
    let is_unknown = |text: &str| resembles_unit(text) && dimension_of(text).is_none();
    let pair = all.windows(2).find(|pair| is_unit_word(&pair[0]) && is_unknown(pair[1].text))?;
    // Times have checks of their own, and the line is more likely about the values.
    (wanted != [Dimension::Time]).then(|| {
        format!("the unit `{}` on line {number} is not known, and is not applied; {remedy}", quote(pair[1].text))
    })
}
