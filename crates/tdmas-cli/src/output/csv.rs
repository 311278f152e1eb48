//! Tables of numbers, each in the shortest form that reads back exactly.

use std::io::{self, Write};

use tdmas::{Attenuation, BoundaryError, Currents, EchoWidth, Fields, Illumination, Shielding, Spectrum};

pub(crate) fn probes(out: &mut dyn Write, fields: &Fields) -> io::Result<()> {
    let columns = fields.columns();
    let names: Vec<&str> = columns.iter().map(|column| column.name.as_str()).collect();
    let rows = (0..fields.times.len()).map(|time| columns.iter().map(move |column| column.values[time]));
    table(out, &names, rows)
}

pub(crate) fn boundary_error(out: &mut dyn Write, error: &BoundaryError) -> io::Result<()> {
    table(out, &["t_s", "error_db"], error.times.iter().zip(&error.error_db).map(|(&time, &level)| [time, level]))
}

/// One row for each frequency and angle. With no angles, the observer stands where the wave came from.
pub(crate) fn echo_width(out: &mut dyn Write, echo: &EchoWidth, illumination: Illumination) -> io::Result<()> {
    let names = ["frequency_hz", "angle_deg", "echo_width_m", "echo_width_db"];
    let row = |frequency: f64, angle: f64, width: f64| [frequency, angle, width, EchoWidth::decibels(width)];
    match illumination {
        Illumination::PlaneWave([x, y]) if echo.angles_deg.is_empty() => {
            let back = (y.atan2(x).to_degrees() + 180.0) % 360.0;
            table(out, &names, echo.frequencies.iter().zip(&echo.monostatic).map(|(&f, &width)| row(f, back, width)))
        }
        _ => {
            let rows = echo.frequencies.iter().zip(&echo.widths).flat_map(|(&frequency, widths)| {
                echo.angles_deg.iter().zip(widths).map(move |(&angle, &width)| row(frequency, angle, width))
            });
            table(out, &names, rows)
        }
    }
}

/// The same rows, with the complex amplitude.
pub(crate) fn far_field(out: &mut dyn Write, echo: &EchoWidth) -> io::Result<()> {
    let rows = echo.frequencies.iter().zip(&echo.far_field).flat_map(|(&frequency, amplitudes)| {
        echo.angles_deg.iter().zip(amplitudes).map(move |(&angle, &[re, im])| [frequency, angle, re, im])
    });
    table(out, &["frequency_hz", "angle_deg", "far_field_re", "far_field_im"], rows)
}

pub(crate) fn spectrum(out: &mut dyn Write, spectrum: &Spectrum) -> io::Result<()> {
    let mut columns = vec![("frequency_hz".to_owned(), spectrum.frequencies.clone())];
    for (probe, total) in (1..).zip(&spectrum.total) {
        for (component, values) in spectrum.components.iter().zip(total) {
            let part = |(at, part): (usize, &str)| {
                (format!("p{probe}_{}_total_{part}", component.name), values.iter().map(|value| value[at]).collect())
            };
            columns.extend(["re", "im"].into_iter().enumerate().map(part));
        }
    }
    by_columns(out, &columns)
}

/// The figures of all probes, and then whether each is only a bound.
pub(crate) fn shielding(out: &mut dyn Write, shielding: &Shielding) -> io::Result<()> {
    let mut columns = vec![("frequency_hz".to_owned(), shielding.frequencies.clone())];
    let mut add = |ending: &str, number: fn(&Attenuation) -> f64| {
        for (probe, (electric, magnetic)) in (1..).zip(shielding.electric.iter().zip(&shielding.magnetic)) {
            for (field, levels) in [("electric", electric), ("magnetic", magnetic)] {
                columns.push((format!("p{probe}_{field}_{ending}"), levels.iter().map(number).collect()));
            }
        }
    };
    add("db", |level| level.db);
    add("is_bound", |level| level.is_bound.into());
    by_columns(out, &columns)
}

pub(crate) fn currents(out: &mut dyn Write, currents: &Currents) -> io::Result<()> {
    let net = (1..).zip(&currents.net).map(|(body, values)| (format!("b{body}_A"), values.clone()));
    by_columns(out, &[("t_s".to_owned(), currents.times.clone())].into_iter().chain(net).collect::<Vec<_>>())
}

fn by_columns(out: &mut dyn Write, columns: &[(String, Vec<f64>)]) -> io::Result<()> {
    let names: Vec<&str> = columns.iter().map(|column| column.0.as_str()).collect();
    table(out, &names, (0..columns[0].1.len()).map(|row| columns.iter().map(move |column| column.1[row])))
}

fn table(out: &mut dyn Write, names: &[&str], rows: impl Iterator<Item: IntoIterator<Item = f64>>) -> io::Result<()> {
    writeln!(out, "{}", names.join(","))?;
    let (mut line, mut digits) = (Vec::new(), zmij::Buffer::new());
    for row in rows {
        line.clear();
        for value in row {
            line.extend_from_slice(digits.format(value).as_bytes());
            line.push(b',');
        }
        line.pop();
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_read_back_exactly() {
        let values = [0.1 + 0.2, -1.5e-9, f64::MIN_POSITIVE, 5e-324, 1e300, 0.0];
        let mut text = Vec::new();
        super::table(&mut text, &["a", "b"], values.chunks(2).map(|row| row.iter().copied())).unwrap();
        let text = String::from_utf8(text).unwrap();
        let rows = text.strip_prefix("a,b\n").unwrap().lines();
        let read: Vec<f64> = rows.flat_map(|row| row.split(',')).map(|cell| cell.parse().unwrap()).collect();
        assert_eq!(read, values);
    }
}
