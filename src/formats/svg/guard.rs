//! Checks that are made on the raw text, because the XML parser would otherwise run out of stack
//! or memory before it could say no.

use encoding_rs::{Encoding, WINDOWS_1252};
use roxmltree::{Document, ParsingOptions};

use crate::document::{FileError, decode_or};
use crate::formats::drawing::MAX_NESTING;

/// The most text that a document's own entities may expand to.
const MAX_EXPANSION: usize = 1 << 29;

/// The parser lets one entity refer to this many others in all.
const NESTED_REFERENCES: usize = 255;

/// The text, in the encoding that it declares.
pub(super) fn decode(bytes: &[u8]) -> String {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).into_owned();
    let declared = head
        .split_once("encoding=")
        .and_then(|(_, rest)| Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes()));
    decode_or(
        bytes,
        declared
            .filter(|encoding| encoding.is_single_byte() || **encoding != *encoding_rs::UTF_8)
            .unwrap_or(WINDOWS_1252),
    )
}

pub(super) fn check(text: &str) -> Result<(), FileError> {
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
        if (end - first)
            .saturating_mul(nesting)
            .saturating_mul(text[end..].matches('&').count())
            > MAX_EXPANSION
        {
            return Err(FileError::too_large(format!(
                "the file's entities could expand past the limit of {} MiB",
                MAX_EXPANSION >> 20
            )));
        }
    }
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
            return Err(FileError::too_large(format!(
                "line {line}: the drawing nests deeper than the limit of {MAX_NESTING} levels"
            )));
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

/// The tree of `text`, which has passed [`check`].
pub(super) fn parse(text: &str) -> Result<Document<'_>, FileError> {
    // No resolver is given, so external entities are never fetched.
    let parse = |text| {
        Document::parse_with_options(
            text,
            ParsingOptions {
                allow_dtd: true,
                ..ParsingOptions::default()
            },
        )
    };
    let start = text.len() - text.trim_start().len();
    let skipped_lines = text[..start].matches('\n').count();
    // Stray bytes after the drawing's end do it no harm.
    let whole = parse(&text[start..]).or_else(|error| {
        let end = text.rfind("</svg>").ok_or(error.clone())? + "</svg>".len();
        parse(&text[start..end]).map_err(|_| error)
    });
    whole.map_err(|error| {
        FileError::invalid(match error {
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                format!(
                    "line {}: the file ends too soon; it may be truncated",
                    text.lines().count()
                )
            }
            error => format!(
                "line {}: not valid XML: {error}",
                error.pos().row as usize + skipped_lines
            ),
        })
    })
}
