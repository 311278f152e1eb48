//! One cell of a table, as a number in any common spelling.

use crate::units::comma_may_group;

/// What a table's other cells say about its decimal mark. It settles cells such as `1,500`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Cell {
    Number(f64),
    /// A number with a unit, in SI, and the code of that unit's spelling.
    Quantity(f64, u8),
    Empty,
    /// Its mark could separate thousands or decimals.
    Ambiguous,
    /// Meant as a number, but not one: `NaN`, `#DIV/0!`, `1.2.3`, `O.5`.
    Damaged,
    Text,
}

/// A cell without the blanks, quotes and brackets around it.
pub(super) fn bare(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || "\"'()[]{}\u{feff}\u{200b}“”‘’".contains(c))
}

impl Cell {
    pub(super) fn parse(text: &str, mark: DecimalMark) -> Self {
        if mark != DecimalMark::Comma
            && let Ok(value) = text.trim_ascii().parse::<f64>()
        {
            return if value.is_finite() { Self::Number(value) } else { Self::Damaged };
        }
        // Accountants mean a negative number by (1.5), and others do not.
        let is_bracketed = text.contains('(') && text.contains(')');
        let text = bare(text);
        if text.is_empty() {
            return Self::Empty;
        }
        let plain: String = text.chars().map(plain_character).collect();
        let doubtful = match mark {
            DecimalMark::Comma => !plain.contains(',') && comma_may_group(&plain.replace('.', ",")),
            DecimalMark::Unknown => comma_may_group(&plain),
            DecimalMark::Point => false,
        };
        if doubtful {
            return Self::Ambiguous;
        }
        match with_decimal_point(&plain, mark).and_then(|number| parse_with_exponent(&number)) {
            Some(value) if value.is_finite() && !is_bracketed => Self::Number(value),
            Some(_) => Self::Damaged,
            None if resembles_number(text) => Self::Damaged,
            None => Self::Text,
        }
    }

    /// Whether it is a number, though perhaps one of two.
    pub(super) fn is_numeric(self) -> bool {
        matches!(self, Self::Number(_) | Self::Quantity(..) | Self::Ambiguous)
    }
}

/// The decimal mark that a cell proves, if it is a number.
pub(super) fn proven_mark(text: &str) -> DecimalMark {
    let text = bare(text).trim_end_matches(|c: char| !c.is_ascii_digit() && !".,".contains(c));
    let mark = match text.rfind(['.', ',']).map(|at| &text[at..=at]) {
        Some(last) if text.matches(last).count() > 1 || comma_may_group(&text.replacen('.', ",", 1)) => None,
        Some(",") => Some(DecimalMark::Comma),
        Some(_) => Some(DecimalMark::Point),
        None => None,
    };
    mark.filter(|&mark| Cell::parse(text, mark).is_numeric()).unwrap_or(DecimalMark::Unknown)
}

fn plain_character(c: char) -> char {
    match c {
        '−' | '–' | '‐' | '‑' => '-',
        'D' | 'd' | 'E' => 'e',
        '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' => '\'',
        '\u{ff0b}'..='\u{ff19}' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    }
}

/// The number without its thousands separators, which must each be followed by three digits.
fn with_decimal_point(text: &str, mark: DecimalMark) -> Option<String> {
    let decimal = text.rfind(['.', ',']).filter(|&at| {
        let repeated = text[..at].contains(&text[at..=at]);
        !(repeated || mark == DecimalMark::Point && comma_may_group(text))
    });
    let (whole, fraction) = decimal.map_or((text, ""), |at| (&text[..at], &text[at + 1..]));
    let mut groups = whole.split(['.', ',', '\'']);
    let mut number = groups.next()?.to_owned();
    let leading = number.trim_start_matches(['+', '-']);
    let may_lead = (1..=3).contains(&leading.len()) && !leading.starts_with('0');
    for group in groups {
        if !(may_lead && group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit())) {
            return None;
        }
        number.push_str(group);
    }
    if decimal.is_some() {
        // A comma with nothing after it ends a cell and is no decimal mark.
        if fraction.is_empty() && text.ends_with(',') {
            return None;
        }
        number.push('.');
        number.push_str(fraction);
    }
    Some(number)
}

/// Fortran drops the letter from an exponent of three digits, as in `1.5-120`.
fn parse_with_exponent(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| {
        let (mantissa, exponent) = text.split_at_checked(text.len().checked_sub(4)?)?;
        let fits = mantissa.contains('.') && exponent.starts_with(['+', '-']);
        format!("{mantissa}e{exponent}").parse().ok().filter(|_| fits)
    })
}

fn resembles_number(text: &str) -> bool {
    let numeric = text.chars().filter(|c| c.is_ascii_digit() || ".,+-".contains(*c)).count();
    let is_date = text.contains([':', '/']) || text.matches('-').count() > 1 && !text.contains(['e', 'E']);
    let mostly_digits = 3 * numeric >= 2 * text.chars().count() && text.contains(|c: char| c.is_ascii_digit());
    let placeholder = text.starts_with('#') || ["na", "n/a", "null"].iter().any(|word| text.eq_ignore_ascii_case(word));
    placeholder || mostly_digits && !is_date && (text.contains(['.', ',']) || !text.starts_with(char::is_alphabetic))
}
