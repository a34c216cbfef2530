//! Bytes to text, and offsets to lines.

use super::*;

fn decode(bytes: &[u8]) -> Result<String, String> {
    Source::decode("test.pl".into(), bytes).map(|source| source.text).map_err(|error| error.message)
}

#[test]
fn common_encodings_are_recognised() {
    let text = "p('café').\r\n";
    for text_with_mark in [text.to_string(), format!("\u{feff}{text}")] {
        let units = || text_with_mark.encode_utf16();
        let little: Vec<_> = units().flat_map(u16::to_le_bytes).collect();
        let big: Vec<_> = units().flat_map(u16::to_be_bytes).collect();
        for bytes in [text_with_mark.as_bytes(), &little, &big] {
            assert_eq!(decode(bytes).unwrap(), text);
        }
    }
    assert_eq!(decode(b"p('caf\xe9').\r\n").unwrap(), text);
    assert_eq!(decode(b"").unwrap(), "");
}

#[test]
fn a_directive_applies_from_where_it_stands() {
    let bytes = "é.\n:- encoding(iso_latin_1).\né.\n:-encoding(utf8).\n% :- encoding(octet).\né.".as_bytes();
    assert_eq!(decode(bytes).unwrap().lines().filter(|line| !line.is_ascii()).collect::<Vec<_>>(), ["é.", "Ã©.", "é."]);
    assert!(decode(b":- encoding('koi8-r').\n\xc4\xc1.").unwrap().ends_with("да."));
}

#[test]
fn what_cannot_be_decoded_is_refused() {
    assert_eq!(decode(b"\xff\xfep\0.").unwrap_err(), "the file starts as UTF-16LE but is not valid");
    assert_eq!(decode(b"\xff\xfe\0\0p\0\0\0").unwrap_err(), "the file is in UTF-32; save it as UTF-8");
    assert_eq!(decode(&vec![0; Source::MAX_BYTES + 1]).unwrap_err(), "the file is larger than the limit of 256 MiB");
}

#[test]
fn lines_and_columns() {
    let source = Source::new("test.pl", "a.\r\néé.\n");
    assert_eq!([0, 3, 4, 8, 10, 99].map(|at| source.line_column(at)), [(1, 1), (1, 4), (2, 1), (2, 3), (3, 1), (3, 1)]);
}

#[test]
fn a_stray_byte_leaves_the_rest_in_utf_8() {
    assert_eq!(decode(b"% Zo\xeb\np(caf\xc3\xa9).").unwrap(), "% Zoë\np(café).");
}
