//! Splits a DXF file, text or binary, into groups: pairs of a code and a value, each with its place
//! in the file. acadrust gives no places, and accepts a truncated file or a damaged number.

use std::fmt;

use acadrust::io::dxf::GroupCodeValueType as Type;

use crate::document::FileError;
use crate::formats::lines::quoted;
use crate::formats::sniff::BINARY_DXF_MARK;

/// The length of the mark that starts a binary file, with its line ending and two more bytes.
const BINARY_START: usize = 22;
const COMMENT: i32 = 999;

/// Where a group's value stands in the file.
#[derive(Clone, Copy)]
pub(super) enum Position {
    Line(u32),
    Byte(u32),
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Line(line) => write!(formatter, "line {line}"),
            Self::Byte(byte) => write!(formatter, "byte {byte}"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Text(&'a [u8]),
    Number(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    pub code: i32,
    pub value: Value<'a>,
    pub position: Position,
}

impl<'a> Group<'a> {
    pub fn bytes(&self) -> &'a [u8] {
        match self.value {
            Value::Text(text) => text,
            Value::Number(_) => b"",
        }
    }

    /// Its value, if that is a finite number.
    pub fn number(&self) -> Option<f64> {
        match self.value {
            Value::Text(text) => std::str::from_utf8(text).ok()?.parse().ok(),
            Value::Number(number) => Some(number),
        }
        .filter(|number| number.is_finite())
    }

    pub fn is(&self, code: i32, text: &str) -> bool {
        self.code == code && self.bytes().eq_ignore_ascii_case(text.as_bytes())
    }

    pub fn quoted(&self) -> String {
        match self.value {
            Value::Text(text) => quoted(&String::from_utf8_lossy(text)),
            Value::Number(number) => number.to_string(),
        }
    }
}

fn truncated() -> FileError {
    FileError::invalid("the DXF has no EOF mark; it may be truncated")
}

/// Every group before the EOF mark. Whatever follows that is ignored.
pub(super) fn split(bytes: &[u8]) -> Result<Vec<Group<'_>>, FileError> {
    if bytes.starts_with(BINARY_DXF_MARK) {
        split_binary(bytes).ok_or_else(truncated)
    } else {
        split_text(bytes)
    }
}

fn split_text(bytes: &[u8]) -> Result<Vec<Group<'_>>, FileError> {
    let ending = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut lines = bytes
        .split(|byte| *byte == ending)
        .map(<[u8]>::trim_ascii)
        .zip(1..)
        .skip_while(|(line, _)| line.is_empty());
    let mut groups = Vec::new();
    while let (Some((code, line)), Some((value, _))) = (lines.next(), lines.next()) {
        let code = String::from_utf8_lossy(code);
        let is_end = || value[..value.len().min(3)].eq_ignore_ascii_case(b"EOF");
        match code.parse().ok() {
            Some(0) if is_end() => return Ok(groups),
            Some(COMMENT) => {}
            Some(code) => groups.push(Group {
                code,
                value: Value::Text(value),
                position: Position::Line(line + 1),
            }),
            None => {
                return Err(FileError::invalid(format!(
                    "line {line}: a DXF group code is expected, found {}",
                    quoted(&code)
                )));
            }
        }
    }
    Err(truncated())
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}

fn split_binary(bytes: &[u8]) -> Option<Vec<Group<'_>>> {
    /// Before R13 a code is one byte, and this one says that two more hold a larger code.
    const ESCAPE: u8 = 255;
    let mut rest = bytes.get(BINARY_START..)?;
    let has_short_codes = matches!(rest, [0, 1..=u8::MAX, ..] | [ESCAPE, ..]);
    let mut groups = Vec::new();
    loop {
        let short = if has_short_codes {
            take::<1>(&mut rest)?[0]
        } else {
            ESCAPE
        };
        let code = if short == ESCAPE {
            i16::from_le_bytes(take(&mut rest)?).into()
        } else {
            short.into()
        };
        let position = Position::Byte((bytes.len() - rest.len()) as u32);
        let value = match Type::from_raw_code(code) {
            Type::Bool => Value::Number(take::<1>(&mut rest)?[0].into()),
            Type::Byte | Type::Int16 => Value::Number(i16::from_le_bytes(take(&mut rest)?).into()),
            Type::Int32 => Value::Number(i32::from_le_bytes(take(&mut rest)?).into()),
            Type::Int64 => Value::Number(i64::from_le_bytes(take(&mut rest)?) as f64),
            Type::Double | Type::Point3D => Value::Number(f64::from_le_bytes(take(&mut rest)?)),
            Type::BinaryData => {
                let [length] = take(&mut rest)?;
                Value::Text(rest.split_off(..usize::from(length))?)
            }
            _ => {
                let length = rest.iter().position(|byte| *byte == 0)?;
                Value::Text(&rest.split_off(..=length)?[..length])
            }
        };
        let group = Group {
            code,
            value,
            position,
        };
        if group.is(0, "EOF") {
            return Some(groups);
        }
        groups.push(group);
    }
}
