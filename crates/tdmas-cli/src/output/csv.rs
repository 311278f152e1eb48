//! Tables of numbers, each in the shortest form that reads back exactly.

use std::io::{self, Write};

use tdmas::{BoundaryError, EchoWidth, Fields, Illumination};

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
