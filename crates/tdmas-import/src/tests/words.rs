//! Encodings and quantities.

use super::assert_says;
use crate::Dimension::*;
use crate::{decode, parse_quantity, quote, read_bytes, with_prefix};

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "Zeit (µs);Wert\n1;2\n";
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        b"Zeit (\xb5s);Wert\r\n1;2\r\n\x1a".to_vec(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', "\r\r\n").into_bytes(),
    ] {
        assert_eq!(decode(&bytes).unwrap(), text, "{bytes:?}");
    }
    let russian = "Время измерения, напряжение на выходе\n";
    assert_eq!(decode(&encoding_rs::WINDOWS_1251.encode(russian).0).unwrap(), russian);
}

#[test]
fn binary_files_are_named() {
    assert_says(&decode(b"PK\x03\x04\x14\0").unwrap_err().to_string(), "save the sheet as CSV");
    assert_says(&decode(b"AutoCAD Binary DXF\r\n\x1a\0").unwrap_err().to_string(), "`shape.file`");
    assert_says(&decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").unwrap_err().to_string(), "not a text file");
}

#[test]
fn missing_and_oversized_files_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::File::create(folder.path().join("Pulse.csv")).unwrap().set_len((256 << 20) + 1).unwrap();
    let fault = |name: &str| read_bytes(&folder.path().join(name)).unwrap_err().to_string();
    assert_says(&fault("Pulse.csv"), "limit of 256 MiB");
    assert_says(&fault("puls.csv"), "did you mean `Pulse.csv`");
    assert_says(&fault(""), "folder");
}

#[test]
fn quantities_equal_their_si_literals() {
    for (text, dimension, value) in [
        ("30 cm", Length, 0.3),
        ("30CM", Length, 0.3),
        ("2 inches", Length, 0.0508),
        ("0,5 ns", Time, 0.5e-9),
        ("3.5nS", Time, 3.5e-9),
        ("−7 µs", Time, -7e-6),
        ("1.0D-9", Time, 1e-9),
        ("1.5 GHz", Frequency, 1.5e9),
        ("400 mhz", Frequency, 4e8),
        ("10 mS/m", Conductivity, 0.01),
        ("58 MS/m", Conductivity, 5.8e7),
        ("377 Ω/sq", SheetResistance, 377.0),
        ("20 mohm per square", SheetResistance, 0.02),
        ("5 uS/cm", Conductivity, 5e-4),
        ("0.04 /ns", Rate, 4e7),
        ("4e7 s^-1", Rate, 4e7),
        ("50 kV/m", ElectricField, 5e4),
        ("90°", Angle, 90.0),
        ("2 GiB", Memory, 2_147_483_648.0),
    ] {
        assert_eq!(parse_quantity(text, dimension), Ok(value), "{text}");
    }
}

#[test]
fn doubtful_quantities_are_refused() {
    for (text, dimension, cause) in [
        ("30 ns", Length, "unit of a time"),
        ("3 m", Number, "no unit"),
        ("10 ms/m", Conductivity, "mS/m, MS/m"),
        ("400 mHz", Frequency, "MHz"),
        ("1,500 MHz", Frequency, "1.500 or 1500"),
        ("1e400", Time, "too large"),
        ("nan", Time, "not a time"),
        ("3 furlongs", Length, "not a unit"),
    ] {
        assert_says(&parse_quantity(text, dimension).unwrap_err(), cause);
    }
}

#[test]
fn messages_show_numbers_and_text_tidily() {
    assert_eq!([999.7e6, 1.234e-11, -0.05].map(|value| with_prefix(value, "s")), ["1 Gs", "12.3 ps", "-50 ms"]);
    assert_eq!(quote(" a\u{1b}[31m\tb "), "a\u{fffd}[31m b");
    assert_eq!(quote(&"x".repeat(5000)).chars().count(), 101);
}
