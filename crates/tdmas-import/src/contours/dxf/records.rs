//! The syntax of an ASCII DXF file: pairs of a group code and a value, and records that each start with code 0.

use kurbo::Vec2;

use crate::{Fault, quote};

#[derive(Debug, Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) code: i32,
    /// The line of the value.
    pub(super) line: u32,
    pub(super) value: &'a str,
}

/// An entity, a table entry or a section's head.
#[derive(Debug, Clone, Copy)]
pub(super) struct Record<'a>(pub(super) &'a [Pair<'a>]);

/// Whether a section opens near the start of the text.
pub(in crate::contours) fn has_section(text: &str) -> bool {
    let start: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).take(200).collect();
    start.windows(2).any(|pair| pair == ["0", "SECTION"])
}

/// The pairs up to the end-of-file mark, without comments and applications' own data.
pub(super) fn pairs(text: &str) -> Result<Vec<Pair<'_>>, Fault> {
    let mut lines = text.lines().zip(1..).skip_while(|(line, _)| line.trim().is_empty());
    let (mut pairs, mut is_private) = (Vec::new(), false);
    while let Some((code_text, line)) = lines.next() {
        if code_text.trim().is_empty() {
            continue;
        }
        let Ok(code) = code_text.trim().parse() else {
            let message = "a group code should stand here, so the file is damaged; export the drawing again";
            return Err(Fault::new(message).on_line(line as usize, code_text));
        };
        let value = lines.next().map_or("", |(value, _)| value.trim());
        match code {
            0 if value == "EOF" => break,
            // An entity's dictionary leads to its clipping boundary.
            102 if value.starts_with(['{', '}']) || value.ends_with('}') => {
                is_private = value.starts_with('{') && value != "{ACAD_XDICTIONARY"
            }
            999.. => {}
            _ if is_private && code != 0 => {}
            _ => {
                is_private = false;
                pairs.push(Pair { code, line: line + 1, value });
            }
        }
    }
    Ok(pairs)
}

pub(super) fn records<'a>(pairs: &'a [Pair<'a>]) -> Vec<Record<'a>> {
    pairs.chunk_by(|_, next| next.code != 0).map(Record).collect()
}

/// The records of the section with this name, its head included. There are none if the file lacks it.
pub(super) fn section<'a>(records: &'a [Record<'a>], name: &str) -> Result<&'a [Record<'a>], Fault> {
    let Some(start) = records.iter().position(|record| record.kind() == "SECTION" && record.text(2) == name) else {
        return Ok(&[]);
    };
    match records[start..].iter().position(|record| record.kind() == "ENDSEC") {
        Some(length) => Ok(&records[start..start + length]),
        None => {
            Err(records[records.len() - 1].fault("the file ends in the middle of a section; export the drawing again"))
        }
    }
}

impl Pair<'_> {
    /// Some exporters write the decimal comma of their locale.
    pub(super) fn number(&self) -> Result<f64, Fault> {
        let number =
            self.value.parse().or_else(|_| self.value.replace(',', ".").replace(['D', 'd'], "e").parse::<f64>());
        number.ok().filter(|number| number.abs() < 1e100).ok_or_else(|| {
            Fault::new(format!(
                "group {} needs a finite number, not `{}`; export the drawing again",
                self.code,
                quote(self.value)
            ))
            .on_line(self.line as usize, self.value)
        })
    }
}

impl<'a> Record<'a> {
    pub(super) fn kind(self) -> &'a str {
        self.0[0].value
    }

    pub(super) fn line(self) -> usize {
        self.0[0].line as usize
    }

    pub(super) fn fault(self, message: impl Into<String>) -> Fault {
        Fault::new(message).on_line(self.line(), self.kind())
    }

    fn all(self, code: i32) -> impl Iterator<Item = &'a Pair<'a>> {
        self.0.iter().filter(move |pair| pair.code == code)
    }

    pub(super) fn text(self, code: i32) -> &'a str {
        self.all(code).next().map_or("", |pair| pair.value)
    }

    pub(super) fn numbers(self, code: i32) -> Result<Vec<f64>, Fault> {
        self.all(code).map(Pair::number).collect()
    }

    pub(super) fn number_or(self, code: i32, default: f64) -> Result<f64, Fault> {
        self.all(code).next().map_or(Ok(default), Pair::number)
    }

    pub(super) fn number(self, code: i32) -> Result<f64, Fault> {
        let missing = || self.fault(format!("group {code} is missing; export the drawing again"));
        self.all(code).next().ok_or_else(missing)?.number()
    }

    pub(super) fn flags(self) -> Result<u32, Fault> {
        Ok(self.number_or(70, 0.0)? as u32)
    }

    /// The point in space whose x has this code. Its y and z have the codes ten and twenty higher.
    pub(super) fn position(self, code: i32) -> Result<[f64; 3], Fault> {
        Ok([self.number(code)?, self.number(code + 10)?, self.number_or(code + 20, 0.0)?])
    }

    pub(super) fn positions(self, code: i32) -> Result<Vec<[f64; 3]>, Fault> {
        let heights = self.per_vertex(code, code + 20, 0.0)?;
        Ok(self.points(code)?.iter().zip(heights).map(|(point, z)| [point.x, point.y, z]).collect())
    }

    /// For each vertex, which starts with the code `first`, the number with this `code` that follows it.
    pub(super) fn per_vertex(self, first: i32, code: i32, default: f64) -> Result<Vec<f64>, Fault> {
        let mut numbers = Vec::new();
        for pair in self.0 {
            if pair.code == first {
                numbers.push(default);
            } else if let Some(number) = numbers.last_mut().filter(|_| pair.code == code) {
                *number = pair.number()?;
            }
        }
        Ok(numbers)
    }

    /// Its pairs as records that each start with this code, without the pairs before the first.
    pub(super) fn parts(self, code: i32) -> impl Iterator<Item = Record<'a>> {
        self.0.chunk_by(move |_, next| next.code != code).filter(move |part| part[0].code == code).map(Record)
    }

    /// The point whose x has this code. Its y has the code ten higher.
    pub(super) fn point(self, code: i32) -> Result<Vec2, Fault> {
        Ok(Vec2::new(self.number(code)?, self.number(code + 10)?))
    }

    pub(super) fn points(self, code: i32) -> Result<Vec<Vec2>, Fault> {
        let (xs, ys) = (self.numbers(code)?, self.numbers(code + 10)?);
        if xs.len() != ys.len() {
            return Err(self.fault("a point lacks its x or its y; export the drawing again"));
        }
        Ok(xs.into_iter().zip(ys).map(Vec2::from).collect())
    }
}
