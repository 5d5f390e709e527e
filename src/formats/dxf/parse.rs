//! Gets the shape of each entity from acadrust. We hand it a small DXF of our own making, with
//! checked numbers and fresh handles, because it lets entities with one handle replace each other.

use std::collections::HashMap;
use std::fmt::Write;
use std::io::Cursor;

use acadrust::io::dxf::GroupCodeValueType as Type;
use acadrust::{CadDocument, DxfReader, EntityType};

use super::contents::{Contents, Record};
use super::groups::Group;

/// The kinds of entity that have a shape for us.
pub(super) const KINDS: [&str; 12] = [
    "LINE",
    "CIRCLE",
    "ARC",
    "ELLIPSE",
    "SPLINE",
    "HELIX",
    "LWPOLYLINE",
    "POLYLINE",
    "HATCH",
    "SOLID",
    "TRACE",
    "INSERT",
];
/// Our handles start above any that acadrust gives to objects of its own.
const FIRST_HANDLE: u64 = 1 << 32;
/// How often a list that acadrust refuses is halved to find the entity at fault. More saves more of
/// a damaged file, and takes longer.
const MOST_RETRIES: usize = 200;

/// The shape of each entity, or what is wrong with it, by the number of its record.
pub(super) struct Shapes {
    parsed: HashMap<usize, Result<EntityType, String>>,
    /// The start of each list, up to its first entity.
    preamble: String,
    retries: usize,
}

impl Shapes {
    pub fn of(contents: &Contents) -> Self {
        let version = contents
            .variable("$ACADVER")
            .map(|group| contents.decode(group.bytes()))
            .filter(|version| version.bytes().all(|byte| byte.is_ascii_alphanumeric()));
        let header = version.map_or(String::new(), |version| {
            format!("0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\n{version}\n0\nENDSEC\n")
        });
        let mut shapes = Self {
            parsed: HashMap::new(),
            preamble: header + "0\nSECTION\n2\nENTITIES\n",
            retries: 0,
        };
        let mut texts = Vec::new();
        let mut records = contents.all_entities();
        records.retain(|record| KINDS.iter().any(|kind| record.is(kind)));
        for record in records {
            match tidy_text(record) {
                Ok(text) => texts.push(text),
                Err(cause) => _ = shapes.parsed.insert(record.number, Err(cause)),
            }
        }
        shapes.parse(&texts);
        shapes
    }

    pub fn get(&self, record: Record) -> Result<&EntityType, &str> {
        match self.parsed.get(&record.number) {
            Some(parsed) => parsed.as_ref().map_err(String::as_str),
            None => Err("it is damaged"),
        }
    }

    fn parse(&mut self, texts: &[String]) {
        let text = [&self.preamble, &texts.concat(), "0\nENDSEC\n0\nEOF\n"].concat();
        let read = || DxfReader::from_reader(Cursor::new(text.into_bytes()))?.read();
        match std::panic::catch_unwind(read) {
            Ok(Ok(document)) => self.keep(&document),
            _ if texts.len() > 1 && self.retries < MOST_RETRIES => {
                self.retries += 1;
                for half in texts.chunks(texts.len().div_ceil(2)) {
                    self.parse(half);
                }
            }
            // `get` reports these entities as damaged.
            _ => {}
        }
    }

    fn keep(&mut self, document: &CadDocument) {
        for entity in document.entities() {
            let handle = entity.common().handle.value();
            if let Some(number) = handle.checked_sub(FIRST_HANDLE) {
                self.parsed.insert(number as usize, Ok(entity.clone()));
            }
        }
    }
}

/// The groups of an entity that bear on its shape, or what is wrong with one.
fn tidy_text(record: Record) -> Result<String, String> {
    let mut text = String::new();
    let mut in_boundaries = false;
    let groups = record.groups.iter();
    for (index, group) in groups
        .take_while(|group| !group.is(0, "ATTRIB"))
        .enumerate()
    {
        let code = group.code;
        in_boundaries |= code == 91 && record.is("HATCH");
        let word = || {
            String::from_utf8_lossy(group.bytes())
                .replace(|letter: char| !letter.is_ascii_alphanumeric(), "")
        };
        let value = match (code, Type::from_raw_code(code)) {
            (0, _) => {
                let handle = FIRST_HANDLE + (record.number + index) as u64;
                format!("{}\n5\n{handle:X}", word().to_uppercase())
            }
            (2 | 100, _) => word(),
            // A boundary counts the handles of the outlines that it was made from.
            (330, _) if in_boundaries => "0".to_owned(),
            // These are colours, visibility, styles and other programs' data.
            (48 | 60 | 62 | 67 | 370.., _) => continue,
            (_, Type::Double | Type::Point3D) => format!("{:?}", number(group)?),
            // acadrust reserves memory by these counts, and none can exceed the groups that follow.
            (91 | 93 | 95..=99, _) => record.groups.len().min(number(group)? as usize).to_string(),
            (_, Type::Bool) => u8::from(number(group)? != 0.0).to_string(),
            (_, Type::Byte | Type::Int16) => (number(group)? as i16).to_string(),
            (_, Type::Int32) => (number(group)? as i32).to_string(),
            _ => continue,
        };
        let _ = writeln!(text, "{code}\n{value}");
    }
    if record.is("POLYLINE") {
        text.push_str("0\nSEQEND\n");
    }
    Ok(text)
}

fn number(group: &Group) -> Result<f64, String> {
    let fault = || {
        format!(
            "{}: {} is not a finite number",
            group.position,
            group.quoted()
        )
    };
    group.number().ok_or_else(fault)
}
