//! From a path to bytes, and from bytes in any common encoding to text with `\n` line ends.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Fault;

/// The largest file that is read.
const MAX_FILE_BYTES: u64 = 256 << 20;
/// How much of a file is examined to tell its encoding.
const SNIFFED_BYTES: usize = 1 << 16;

/// How files start that users take for text, with the remedy for each.
const BINARY_FORMATS: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a zip archive, such as an .xlsx or .ods workbook; save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an .xls workbook or another Office file; save the sheet as CSV"),
    (b"\x1f\x8b", "compressed with gzip; unpack it, or save the drawing as plain SVG"),
    (b"AutoCAD Binary DXF", "a binary DXF drawing, which only a body's `shape.file` can read"),
    (b"AC10", "a DWG drawing; save it as DXF"),
    (b"%PDF-", "a PDF or Illustrator file; export the drawing as SVG or DXF"),
    (b"\x89HDF", "an HDF5 file; export the data as CSV"),
    (b"MATLAB 5.0 MAT", "a MAT file; export the data as CSV, with writematrix"),
    (b"\x93NUMPY", "a NumPy array; export the data as text, with numpy.savetxt"),
];

/// The contents of a file of at most 256 MiB.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Fault> {
    let fault = |message: String| Fault::new(message).in_file(&path.display().to_string());
    let unreadable = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => fault(match namesake(path) {
            Some(name) => format!("there is no such file; did you mean `{name}`?"),
            None => "there is no such file; check its name and folder".to_owned(),
        }),
        _ => fault(format!("the file cannot be read: {error}")),
    };
    let too_large = || fault(format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20));
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(fault("this is a folder; name a file in it".to_owned()));
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    // A pipe or a device has no length, so the limit applies to what arrives as well.
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// The file in the same folder whose name is nearest to that of a missing one.
fn namesake(path: &Path) -> Option<String> {
    let wanted = path.file_name()?.to_str()?.to_lowercase();
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let names = fs::read_dir(folder).ok()?.take(2000).filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let scored = names.map(|name| (strsim::damerau_levenshtein(&wanted, &name.to_lowercase()), name));
    scored.filter(|(distance, _)| *distance <= 2).min().map(|(_, name)| super::fault::quote(&name))
}

/// The text in `bytes`, with no byte-order mark and with every line end made `\n`.
///
/// The encoding is UTF-8, UTF-16 or UTF-32, with or without a mark, or else the legacy code page that fits best.
/// Digits are the same in all code pages, so a wrong guess can garble a name but never a number.
pub fn decode(bytes: &[u8]) -> Result<String, Fault> {
    if let Some((_, what)) = BINARY_FORMATS.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Fault::new(format!("this is not a text file but {what}")));
    }
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes),
        _ => match Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes)) {
            Some(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            None => str::from_utf8(bytes).map_or_else(|error| legacy(bytes, error.valid_up_to()), str::to_owned),
        },
    };
    // DOS ends a file with Ctrl-Z, and some instruments pad it with zeros.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(Fault::new("this is not a text file; export the data as text, such as CSV"));
    }
    // A Windows program that writes "\r\n" in text mode gives "\r\r\n".
    Ok(if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().map(|&chunk| unit(chunk));
    units.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Text that is mostly ASCII has a zero in every other byte of its UTF-16 form.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(SNIFFED_BYTES)].as_chunks::<2>().0;
    let mostly_high = |side: usize| 2 * pairs.iter().filter(|p| p[side] == 0 && p[1 - side] != 0).count() > pairs.len();
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find(|&(side, _)| mostly_high(side)).map(|(_, encoding)| encoding)
}

fn legacy(bytes: &[u8], first_foreign: usize) -> String {
    let sample = &bytes[first_foreign.saturating_sub(256)..bytes.len().min(first_foreign + SNIFFED_BYTES)];
    // A lone µ or ° is too little for the detector, which would take it for a letter of another alphabet.
    let only_signs = sample.iter().all(|byte| byte.is_ascii() || b"\xa0\xb0\xb1\xb2\xb5".contains(byte));
    let encoding = if only_signs {
        WINDOWS_1252
    } else {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(sample, false);
        detector.guess(None, Utf8Detection::Deny)
    };
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}
