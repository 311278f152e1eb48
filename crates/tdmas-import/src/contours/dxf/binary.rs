//! Binary DXF, which holds the same pairs as the ASCII form and is read by way of it.

use super::records::has_section;
use crate::{Fault, Remarks, decode};

const SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// The ASCII form of a binary DXF file, or `None` if this is no such file.
pub(in crate::contours) fn as_text(bytes: &[u8], remarks: &mut Remarks) -> Option<Result<String, Fault>> {
    if !bytes.starts_with(b"AutoCAD Binary DXF") {
        return None;
    }
    let damaged = |at: usize| {
        Fault::new(format!("this binary DXF file is damaged or cut short at byte {at}; export the drawing again"))
    };
    let Some(body) = bytes.strip_prefix(SENTINEL) else { return Some(Err(damaged(18))) };
    // Up to release 12 a group code is one byte, so the 0 that opens the first section is followed by its `S`.
    let mut reader = Reader { rest: body, has_short_codes: body.starts_with(b"\0S"), text: Vec::new() };
    while !reader.rest.is_empty() && !reader.text.ends_with(b"\n0\nEOF\n") {
        let at = bytes.len() - reader.rest.len();
        if reader.pair().is_none() {
            return Some(Err(damaged(at)));
        }
    }
    remarks.note("it is a binary DXF file, and lines are counted as in its ASCII form");
    Some(decode(&reader.text).and_then(|text| if has_section(&text) { Ok(text) } else { Err(damaged(22)) }))
}

struct Reader<'a> {
    rest: &'a [u8],
    has_short_codes: bool,
    text: Vec<u8>,
}

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (taken, rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        Some(*taken)
    }

    /// Writes out the next pair. Its code tells the type of its value.
    fn pair(&mut self) -> Option<()> {
        let short = if self.has_short_codes { self.take::<1>()?[0] } else { u8::MAX };
        let code = if short == u8::MAX { u16::from_le_bytes(self.take()?) } else { short.into() };
        let value = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                format!("{:e}", f64::from_le_bytes(self.take()?)).into_bytes()
            }
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                i16::from_le_bytes(self.take()?).to_string().into_bytes()
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(self.take()?).to_string().into_bytes(),
            160..=169 => i64::from_le_bytes(self.take()?).to_string().into_bytes(),
            290..=299 => self.take::<1>()?[0].to_string().into_bytes(),
            // A chunk of raw data, which no outline needs.
            310..=319 | 1004 => {
                let [length] = self.take()?;
                self.rest = self.rest.get(length.into()..)?;
                Vec::new()
            }
            1072.. => return None,
            _ => {
                let (string, rest) = self.rest.split_at(self.rest.iter().position(|&byte| byte == 0)?);
                self.rest = &rest[1..];
                string.iter().map(|&byte| if byte < b' ' { b' ' } else { byte }).collect()
            }
        };
        self.text.extend([code.to_string().as_bytes(), b"\n", &value, b"\n"].concat());
        Some(())
    }
}
