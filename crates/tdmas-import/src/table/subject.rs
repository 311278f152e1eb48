//! What a table is expected to hold, which settles what its words and suffixes can mean.

use crate::units::Dimension;

#[derive(Debug)]
pub(crate) struct Subject {
    /// What messages call a row.
    pub(crate) noun: &'static str,
    pub(crate) max_rows: usize,
    /// What its columns can measure.
    pub(crate) measures: &'static [Dimension],
    /// Whether a prefix may stand without a unit, as in SPICE's `1n`. Among lengths, `3m` is three metres.
    pub(crate) takes_spice: bool,
    /// Names of columns, in lower case, of which `names_needed` tell a header from a title.
    pub(crate) names: &'static [&'static str],
    pub(crate) names_needed: usize,
}
