//! The unit that a DXF file's header states.

use super::records::Record;
use crate::contours::drawing::Unit;
use crate::{Fault, Remarks, quote};

const SURVEY_INCH: f64 = 100.0 / 3937.0;

/// The units with the codes 1, 2 and so on, and their sizes in metres.
const UNITS: [(&str, f64); 24] = [
    ("1 in", 0.0254),
    ("1 ft", 0.3048),
    ("1 mile", 1609.344),
    ("1 mm", 1e-3),
    ("1 cm", 1e-2),
    ("1 m", 1.0),
    ("1 km", 1e3),
    ("1 microinch", 2.54e-8),
    ("1 mil", 2.54e-5),
    ("1 yd", 0.9144),
    ("1 ångström", 1e-10),
    ("1 nm", 1e-9),
    ("1 um", 1e-6),
    ("1 dm", 0.1),
    ("1 dam", 10.0),
    ("1 hm", 100.0),
    ("1 Gm", 1e9),
    ("1 astronomical unit", 149_597_870_700.0),
    ("1 light year", 9_460_730_472_580_800.0),
    ("1 parsec", 3.085_677_581_491_367e16),
    ("1 US survey foot", 1200.0 / 3937.0),
    ("1 US survey inch", SURVEY_INCH),
    ("1 US survey yard", 36.0 * SURVEY_INCH),
    ("1 US survey mile", 63_360.0 * SURVEY_INCH),
];

pub(super) fn unit(header: &[Record], remarks: &mut Remarks) -> Result<Unit, Fault> {
    let pairs = header.first().map_or(&[][..], |record| record.0);
    let Some([_, pair]) = pairs.windows(2).find(|pair| pair[0].value == "$INSUNITS") else { return Ok(Unit::Omitted) };
    let code = pair.number()?;
    let known = (1..).zip(UNITS).find(|&(known, _)| f64::from(known) == code);
    if known.is_none() && code != 0.0 {
        remarks.warn(format!("`$INSUNITS` is {}, which is the code of no unit", quote(pair.value)));
    }
    Ok(known.map_or(Unit::Omitted, |(_, (name, metres))| Unit::Stated { name: name.to_owned(), metres }))
}
