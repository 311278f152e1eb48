//! Numbers and units as text.

/// The prefixes for 10⁻¹⁸, 10⁻¹⁵, … 10¹².
const PREFIXES: [&str; 11] = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];

/// A quantity to at most four significant digits, with a prefix if it has a unit.
///
/// ```
/// assert_eq!(tdmas_plot::si(2.5e-9, "s"), "2.5 ns");
/// assert_eq!(tdmas_plot::si(-0.9, "m"), "−0.9 m");
/// assert_eq!(tdmas_plot::si(3e-7, ""), "3×10⁻⁷");
/// ```
pub fn si(value: f64, unit: &str) -> String {
    let value = format!("{value:.3e}").parse().unwrap_or(value);
    let exponent = prefix_exponent(value);
    match prefix(exponent) {
        _ if unit.is_empty() => number(value),
        Some(prefix) => format!("{} {prefix}{unit}", number(value / 10f64.powi(exponent))),
        None => format!("{} {unit}", number(value)),
    }
}

/// A number to at most four significant digits.
pub(crate) fn number(value: f64) -> String {
    let scientific = format!("{value:.3e}");
    let Some((mantissa, Ok(exponent))) = scientific.split_once('e').map(|(m, e)| (m, e.parse::<i32>())) else {
        return scientific;
    };
    if (-3..5).contains(&exponent) {
        return with_minus(&(scientific.parse().unwrap_or(value) + 0.0).to_string());
    }
    match mantissa.trim_end_matches('0').trim_end_matches('.') {
        "1" => power_of_ten(exponent),
        mantissa => format!("{}×{}", with_minus(mantissa), power_of_ten(exponent)),
    }
}

/// The multiple of 3 that brings `magnitude` between 1 and 1000, except that 0.3 m is not made 300 mm.
pub(crate) fn prefix_exponent(magnitude: f64) -> i32 {
    let decades = magnitude.abs().log10() + 1e-9;
    if !decades.is_finite() || (-1.0..0.0).contains(&decades) { 0 } else { 3 * (decades / 3.0).floor() as i32 }
}

/// The prefix for an exponent that is a multiple of 3, if there is a familiar one.
pub(crate) fn prefix(exponent: i32) -> Option<&'static str> {
    PREFIXES.get(usize::try_from(exponent / 3 + 6).ok()?).copied()
}

pub(crate) fn power_of_ten(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raised)).collect()
}

/// Replaces hyphens by the typographic minus.
pub(crate) fn with_minus(digits: &str) -> String {
    digits.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_carries_into_the_prefix_and_odd_values_stay_readable() {
        assert_eq!(si(999.97e6, "Hz"), "1 GHz");
        assert_eq!(si(-0.0, "m"), "0 m");
        assert_eq!(si(1e-30, "V"), "10⁻³⁰ V");
        assert_eq!(si(f64::NAN, "V"), "NaN V");
    }
}
