//! Turns the bytes of an SVG file into an XML tree. Nesting and entities are first checked on the
//! raw text, because the parser would run out of stack or memory before it could refuse them.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use roxmltree::{Document, Error, ParsingOptions};

use crate::document::{FileError, decode_or};
use crate::formats::drawing::{MAX_NESTING, too_deep};

/// The most text that a document's own entities may expand to.
const MAX_EXPANSION: usize = 1 << 29;

/// The parser lets one entity refer to this many others in all.
const NESTED_REFERENCES: usize = 255;

/// The text, in the encoding that it declares.
pub(super) fn decode(bytes: &[u8]) -> String {
    /// An XML declaration is shorter than this many bytes.
    const HEAD: usize = 200;
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]);
    let declared = head
        .split_once("encoding=")
        .and_then(|(_, rest)| Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes()))
        .filter(|encoding| *encoding != UTF_8);
    decode_or(bytes, declared.unwrap_or(WINDOWS_1252))
}

fn check_entities(text: &str) -> Result<(), FileError> {
    if let Some(first) = text.find("<!ENTITY") {
        let last = text.rfind("<!ENTITY").unwrap_or(first);
        let value = text[last..]
            .find(['"', '\''])
            .map_or(last, |quote| last + quote);
        let end = text[value + 1..]
            .find(&text[value..=value])
            .map_or(text.len(), |length| value + 1 + length);
        let nesting = if text[first..end].contains('&') {
            NESTED_REFERENCES
        } else {
            1
        };
        // At worst, each reference expands to all the declarations.
        let references = text[end..].matches('&').count().saturating_mul(nesting);
        if references.saturating_mul(end - first) > MAX_EXPANSION {
            return Err(FileError::too_large(format!(
                "the file's entities could expand past the limit of {} MiB",
                MAX_EXPANSION >> 20
            )));
        }
    }
    Ok(())
}

fn check_nesting(text: &str) -> Result<(), FileError> {
    let mut rest = text;
    let mut depth = 0_usize;
    while let Some((_, tag)) = rest.split_once('<') {
        let past = |mark: &str| tag.split_once(mark).map_or("", |(_, rest)| rest);
        rest = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => past("-->"),
            [b'!', b'[', ..] => past("]]>"),
            [b'?', ..] => past("?>"),
            [b'!', ..] => tag,
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                tag
            }
            _ => {
                let end = tag_end(tag);
                depth += usize::from(!tag[..end].ends_with('/'));
                &tag[end..]
            }
        };
        if depth > MAX_NESTING {
            let line = text[..text.len() - rest.len()].matches('\n').count() + 1;
            return Err(too_deep().at(format!("line {line}")));
        }
    }
    Ok(())
}

/// The place of the `>` that ends a tag, outside quotes.
fn tag_end(tag: &str) -> usize {
    let mut quote = None;
    let ends = |byte: u8| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        byte == b'<' || quote.is_none() && byte == b'>'
    };
    tag.bytes().position(ends).unwrap_or(tag.len())
}

pub(super) fn parse(text: &str) -> Result<Document<'_>, FileError> {
    check_entities(text)?;
    check_nesting(text)?;
    // No resolver is given, so external entities are never fetched.
    let options = || ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let parse = |text| Document::parse_with_options(text, options());
    let start = text.len() - text.trim_start().len();
    let skipped_lines = text[..start].matches('\n').count();
    // Stray bytes after the drawing's end do it no harm.
    let whole = parse(&text[start..]).or_else(|error| {
        let end = text.rfind("</svg>").ok_or(error.clone())? + "</svg>".len();
        parse(&text[start..end]).map_err(|_| error)
    });
    whole.map_err(|error| {
        let (line, cause) = match error {
            Error::UnclosedRootNode | Error::UnexpectedEndOfStream => (
                text.lines().count(),
                "the file ends too soon; it may be truncated".to_owned(),
            ),
            _ => (
                error.pos().row as usize + skipped_lines,
                format!("not valid XML: {error}"),
            ),
        };
        FileError::invalid(format!("line {line}: {cause}"))
    })
}
