//! Units, and quantities such as "30 cm".

use super::fault::quote;

/// What a quantity measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dimension {
    /// A plain number, which takes no unit.
    Number,
    /// In m.
    Length,
    /// In s.
    Time,
    /// In Hz.
    Frequency,
    /// In 1/s.
    Rate,
    /// In S/m.
    Conductivity,
    /// In degrees.
    Angle,
    /// In V.
    Voltage,
    /// In A.
    Current,
    /// In V/m.
    ElectricField,
    /// In A/m.
    MagneticField,
    /// In bytes.
    Memory,
    /// In Ω per square.
    SheetResistance,
}

use Dimension::*;

impl Dimension {
    /// Those whose units are known in any file.
    pub(super) const WITH_UNITS: [Self; 11] =
        [Length, Time, Frequency, Rate, Conductivity, Angle, Voltage, Current, ElectricField, MagneticField, Memory];

    /// The unit of a bare number.
    pub fn symbol(self) -> &'static str {
        self.words().1
    }

    /// Its name, the unit of a bare number, and other units to suggest.
    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Number => ("a plain number", "", "no unit"),
            Length => ("a length", "m", "m, cm, mm, um, km, in, ft or mil"),
            Time => ("a time", "s", "s, ms, us, ns, ps or fs"),
            Frequency => ("a frequency", "Hz", "Hz, kHz, MHz, GHz or THz"),
            Rate => ("a rate", "1/s", "1/s, 1/us or 1/ns"),
            Conductivity => ("a conductivity", "S/m", "S/m, mS/m, MS/m or S/cm"),
            Angle => ("an angle", "deg", "deg or rad"),
            Voltage => ("a voltage", "V", "V, mV or kV"),
            Current => ("a current", "A", "A, mA or kA"),
            ElectricField => ("an electric field", "V/m", "V/m, mV/m or kV/m"),
            MagneticField => ("a magnetic field", "A/m", "A/m, mA/m or kA/m"),
            Memory => ("an amount of memory", "B", "MB, GB, MiB or GiB"),
            SheetResistance => ("a sheet resistance", "ohm", "ohm, mohm or kohm, per square"),
        }
    }
}

/// A unit's size, `factor` · 10^`power`. The power is kept apart so that "0.3 ns" is exactly 0.3e-9.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Unit {
    factor: f64,
    power: i32,
}

impl Unit {
    pub(super) const fn decimal(power: i32) -> Self {
        Self { factor: 1.0, power }
    }

    fn per(self, other: Self) -> Self {
        Self { factor: self.factor / other.factor, power: self.power - other.power }
    }

    /// `value` of this unit, in SI.
    pub(super) fn times(self, value: f64) -> f64 {
        let text = format!("{value:e}");
        let shifted = text.split_once('e').and_then(|(digits, exponent)| {
            format!("{digits}e{}", exponent.parse::<i32>().ok()? + self.power).parse::<f64>().ok()
        });
        shifted.unwrap_or(value) * self.factor
    }
}

const PREFIXES: [(&str, &str, i32); 12] = [
    ("", "", 0),
    ("f", "femto", -15),
    ("p", "pico", -12),
    ("n", "nano", -9),
    ("u", "micro", -6),
    ("m", "milli", -3),
    ("c", "centi", -2),
    ("d", "deci", -1),
    ("k", "kilo", 3),
    ("M", "mega", 6),
    ("G", "giga", 9),
    ("T", "tera", 12),
];

/// One of `symbols` (in lower case) after a prefix among `allowed`. Letter case counts only where it must, which is
/// between milli and mega.
fn prefixed(text: &str, allowed: &str, symbols: &[&str]) -> Option<Unit> {
    let lower = text.to_ascii_lowercase();
    let written = symbols.iter().filter_map(|symbol| lower.strip_suffix(symbol)).map(|prefix| &text[..prefix.len()]);
    let both = allowed.contains('m') && allowed.contains('M');
    let mut matches = written.flat_map(|prefix| {
        PREFIXES.iter().filter(move |(short, long, _)| {
            let exact = both && short.eq_ignore_ascii_case("m");
            let same = if exact { prefix == *short } else { prefix.eq_ignore_ascii_case(short) };
            allowed.contains(short) && (same || prefix.eq_ignore_ascii_case(long))
        })
    });
    matches.next().map(|&(_, _, power)| Unit::decimal(power))
}

/// The unit that `text` names, if it is one of this dimension.
pub(super) fn unit(text: &str, dimension: Dimension) -> Option<Unit> {
    let text = text.trim().replace(['µ', 'μ', 'Μ'], "u").replace("⁻¹", "^-1");
    let lower = text.to_ascii_lowercase();
    let per_length = |numerator: &dyn Fn(&str) -> Option<Unit>| {
        let (above, below) = quotient(&text)?;
        Some(numerator(above.trim())?.per(unit(below, Length)?))
    };
    match dimension {
        Number => text.is_empty().then_some(Unit::decimal(0)),
        Length => match lower.as_str() {
            "in" | "inch" | "inches" | "\"" => Some(Unit { factor: 0.0254, power: 0 }),
            "ft" | "foot" | "feet" => Some(Unit { factor: 0.3048, power: 0 }),
            "mil" | "mils" | "thou" => Some(Unit { factor: 0.0254, power: -3 }),
            "micron" | "microns" => Some(Unit::decimal(-6)),
            _ if text == "Mm" => None,
            _ => prefixed(&text, "numcdk", &["m", "meter", "meters", "metre", "metres"]),
        },
        Time => prefixed(&text, "fpnum", &["s", "sec", "secs", "second", "seconds"]),
        // Millihertz is never meant, but neither should it pass for megahertz.
        Frequency if text == "mHz" => None,
        Frequency => prefixed(&text, "kMGT", &["hz", "hertz"]),
        Rate => {
            let inverse = ["1/", "/", "per "].iter().find_map(|start| lower.strip_prefix(start));
            let inverse = inverse.or_else(|| ["^-1", "-1"].iter().find_map(|end| lower.strip_suffix(end)));
            Some(Unit::decimal(0).per(unit(inverse?, Time)?))
        }
        // With all letters in one case, "ms/m" and "MS/M" could each be either milli or mega.
        Conductivity if lower.starts_with("ms") && (text == lower || text == text.to_ascii_uppercase()) => None,
        Conductivity => per_length(&|above| prefixed(above, "numdkM", &["s", "siemens", "mho", "mhos"])),
        Angle => match lower.as_str() {
            "deg" | "degree" | "degrees" | "°" | "º" => Some(Unit::decimal(0)),
            "rad" | "radian" | "radians" => Some(Unit { factor: 1.0_f64.to_degrees(), power: 0 }),
            _ => None,
        },
        Voltage => prefixed(&text, "numkM", &["v", "volt", "volts"]),
        Current => prefixed(&text, "numkM", &["a", "amp", "amps", "ampere", "amperes"]),
        ElectricField => per_length(&|above| unit(above, Voltage)),
        MagneticField => per_length(&|above| unit(above, Current)),
        SheetResistance => {
            // The ohm sign and the Greek letter.
            let text = text.replace(['\u{2126}', '\u{3a9}'], "ohm");
            let per_square =
                ["/sq", "/sq.", "/square", "/□", " per square"].iter().find_map(|end| text.strip_suffix(end));
            prefixed(per_square.unwrap_or(&text).trim(), "umkM", &["ohm", "ohms"])
        }
        Memory => match ["kib", "mib", "gib", "tib"].iter().position(|symbol| lower == *symbol) {
            Some(index) => Some(Unit { factor: 1024.0_f64.powi(index as i32 + 1), power: 0 }),
            None => prefixed(&text, "kMGT", &["b", "byte", "bytes"]),
        },
    }
}

/// The two sides of `kV/m`, `kV per m`, `kV_m` or `kV m^-1`.
fn quotient(text: &str) -> Option<(&str, &str)> {
    let inverse = ["^-1", "**-1", "-1"].iter().find_map(|end| text.strip_suffix(end));
    let divided = || ["/", " per ", "_per_"].iter().find_map(|mark| text.split_once(mark));
    let divided = || divided().or_else(|| text.split_once('_').filter(|(_, below)| below.ends_with('m')));
    inverse.map_or_else(divided, |product| {
        let joined = || product.strip_suffix('m').map(|above| (above, "m"));
        product.split_once([' ', '·', '⋅', '.', '*']).or_else(joined)
    })
}

/// Whether `text` is a unit whose prefix is a capital M, as `MV` is.
pub(super) fn has_capital_m(text: &str, dimension: Dimension) -> bool {
    text.strip_prefix('M').is_some_and(|rest| unit(rest, dimension).is_some()) && unit(text, dimension).is_some()
}

/// Whether `text` is a unit of anything, including those that nothing is converted from, such as `dBm` or `mT`.
pub(super) fn resembles_unit(text: &str) -> bool {
    const SYMBOLS: [&str; 13] = ["V", "A", "W", "T", "G", "Oe", "Pa", "Ω", "Ohm", "ohm", "C", "J", "s"];
    const WORDS: &str =
        "% px pixel pixels pt yd yard yards mi min h hr div lsb counts adc gauss tesla watt watts percent";
    let text = text.trim();
    let first = text.split(['/', '·', '^']).next().unwrap_or_default().trim();
    let symbol = first.strip_prefix(|c| "fpnuµμmkMG".contains(c)).filter(|rest| !rest.is_empty()).unwrap_or(first);
    let lower = first.to_lowercase();
    dimension_of(text).is_some()
        || SYMBOLS.contains(&symbol)
        || WORDS.split(' ').any(|word| word == lower)
        || lower.starts_with("db") && lower.chars().count() <= 4 && !text.contains("/dt")
}

/// Whether `text` is a number and no more, in any spelling of a factor.
pub(super) fn is_number(text: &str) -> bool {
    split_factor(text).is_some_and(|(_, rest)| rest.is_empty())
}

/// The size in SI of a unit with a factor, such as `0.1 mm`, `1e-9 s` or `×10⁻⁹ s`.
pub(super) fn scaled_unit(text: &str, dimension: Dimension) -> Option<f64> {
    let (factor, rest) = split_factor(text)?;
    Some(unit(&rest, dimension)?.times(factor)).filter(|size| size.is_normal() && *size > 0.0)
}

/// The factor at the start of `text`, and the rest.
fn split_factor(text: &str) -> Option<(f64, String)> {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
    let text = text.trim().replace('−', "-").replace("**", "^");
    let text = text
        .strip_prefix(['×', '*'])
        .or(text
            .strip_prefix('x')
            .filter(|rest| rest.trim_start().starts_with("10") || rest.trim_start().starts_with("1e")))
        .unwrap_or(&text)
        .trim_start();
    let power = text.strip_prefix("10").and_then(|rest| {
        let raised = rest.chars().map_while(|c| RAISED.chars().zip("0123456789-".chars()).find(|pair| pair.0 == c));
        let exponent: String = raised.map(|(_, plain)| plain).collect();
        let after = rest.trim_start_matches(|c| RAISED.contains(c));
        if exponent.is_empty() { Some(rest.strip_prefix('^')?.trim_start().to_owned()) } else { Some(exponent + after) }
    });
    let text = power.map_or(text.to_owned(), |rest| format!("1e{rest}"));
    let (digits, rest) = split_quantity(&text);
    let factor = digits.replace(',', ".").replace(['d', 'D'], "e").parse().ok()?;
    Some((factor, rest.trim_start_matches(['*', '·', ' ']).to_owned()))
}

/// What `text` is a unit of, if anything.
pub(super) fn dimension_of(text: &str) -> Option<Dimension> {
    Dimension::WITH_UNITS.into_iter().find(|&dimension| unit(text, dimension).is_some())
}

fn required_unit(text: &str, dimension: Dimension) -> Result<Unit, String> {
    unit(text, dimension).ok_or_else(|| {
        let (wanted, _, choices) = dimension.words();
        match dimension_of(text) {
            Some(found) => {
                format!("`{}` is the unit of {}, but this is {wanted}; use {choices}", quote(text), found.words().0)
            }
            None => format!("`{}` is not a unit of {wanted}; use {choices}", quote(text)),
        }
    })
}

/// The size in SI of the unit that `text` names, such as 1e-9 for "ns". The error is a whole sentence.
pub fn parse_unit(text: &str, dimension: Dimension) -> Result<f64, String> {
    required_unit(text, dimension).map(|unit| unit.times(1.0))
}

/// The finite value in SI (degrees for an angle) of a number with an optional unit, such as "1.5 GHz", "30cm",
/// "0,5 ns" or "1.0D-9". The error is a whole sentence.
pub fn parse_quantity(text: &str, dimension: Dimension) -> Result<f64, String> {
    let tidy = text.trim().replace('−', "-");
    let (digits, symbol) = split_quantity(&tidy);
    if comma_may_group(digits) {
        let (decimal, whole) = (digits.replace(',', "."), digits.replace(',', ""));
        return Err(format!("`{}` could mean {decimal} or {whole}; write one of these", quote(digits)));
    }
    let Ok(value) = digits.replace(',', ".").replace(['d', 'D'], "e").parse::<f64>() else {
        let (wanted, symbol, _) = dimension.words();
        let example = format!("1.5 {symbol}");
        return Err(format!("`{}` is not {wanted}; write it as in \"{}\"", quote(text), example.trim_end()));
    };
    let value = if symbol.is_empty() { value } else { required_unit(symbol, dimension)?.times(value) };
    if value.is_finite() { Ok(value) } else { Err(format!("`{}` is too large a number", quote(text))) }
}

/// The number at the start of `text`, and the rest.
pub(super) fn split_quantity(text: &str) -> (&str, &str) {
    let bytes = text.as_bytes();
    let past = |from: usize, set: &[u8], most: usize| {
        from + bytes[from..].iter().take(most).take_while(|byte| set.contains(byte)).count()
    };
    let mantissa = past(past(0, b"+-", 1), b"0123456789.,", usize::MAX);
    let letter = past(mantissa, b"eEdD", 1);
    let sign = past(letter, b"+-", 1);
    let exponent = past(sign, b"0123456789", usize::MAX);
    let (number, rest) = text.split_at(if letter > mantissa && exponent > sign { exponent } else { mantissa });
    (number, rest.trim())
}

/// Whether the comma in a number such as "1,500" could separate thousands as well as decimals.
pub(super) fn comma_may_group(number: &str) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    number.trim_start_matches(['+', '-']).split_once(',').is_some_and(|(before, after)| {
        (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.len() == 3
            && digits(before)
            && digits(after)
    })
}

/// `value` to three figures with the prefix that suits it, such as "1.25 GHz".
pub fn with_prefix(value: f64, symbol: &str) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded == 0.0 {
        return format!("0 {symbol}");
    }
    let power = 3 * ((rounded.abs().log10() + 1e-9) / 3.0).floor().clamp(-99.0, 99.0) as i32;
    match PREFIXES.iter().find(|prefix| prefix.2 == power) {
        Some((prefix, ..)) => format!("{} {prefix}{symbol}", Unit::decimal(-power).times(rounded)),
        None => format!("{rounded:e} {symbol}"),
    }
}
