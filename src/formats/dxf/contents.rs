//! Sorts the groups of a file into its header, layers, blocks and entities. We list the entities
//! ourselves, so that any which acadrust loses can be named in a notice.

use std::collections::{HashMap, HashSet};

use acadrust::io::dxf::code_page::{decode_legacy_escapes, encoding_from_code_page};

use super::groups::Group;

/// An entity or an entry of a table: the groups from one of code 0 to the next. A polyline holds
/// its vertices, and an insert its attributes.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub groups: &'a [Group<'a>],
    /// The index of its first group in the file, which identifies it.
    pub number: usize,
}

impl<'a> Record<'a> {
    pub fn is(&self, kind: &str) -> bool {
        self.groups[0].is(0, kind)
    }

    /// Its kind, such as `SPLINE`, made safe to show in a message.
    pub fn kind(&self) -> String {
        /// Longer than any real kind.
        const LONGEST: usize = 32;
        let letter = |byte: &u8| match byte.to_ascii_uppercase() {
            letter @ b'!'..=b'~' => char::from(letter),
            _ => '?',
        };
        let bytes = self.groups[0].bytes();
        bytes.iter().take(LONGEST).map(letter).collect()
    }

    /// Its own groups, without those of its vertices or attributes.
    pub fn own(&self) -> impl Iterator<Item = &'a Group<'a>> + use<'a> {
        self.groups[1..].iter().take_while(|group| group.code != 0)
    }

    pub fn get(&self, code: i32) -> Option<&'a Group<'a>> {
        self.own().find(|group| group.code == code)
    }

    /// A whole number, which some programs write as `1.0`.
    pub fn integer(&self, code: i32) -> Option<i32> {
        Some(self.get(code)?.number()? as i32)
    }

    pub fn has_flag(&self, code: i32, flag: i32) -> bool {
        self.integer(code).is_some_and(|flags| flags & flag != 0)
    }

    pub fn place(&self) -> String {
        format!("{}, {}", self.groups[0].position, self.kind())
    }
}

pub(super) struct Block<'a> {
    pub header: Record<'a>,
    pub entities: Vec<Record<'a>>,
}

#[derive(Default)]
pub(super) struct Contents<'a> {
    header: &'a [Group<'a>],
    code_page: &'a [u8],
    pub layers: Vec<Record<'a>>,
    /// By their names in lower case.
    pub blocks: HashMap<String, Block<'a>>,
    pub entities: Vec<Record<'a>>,
    /// The entities among the blocks that no INSERT can reach.
    pub unreachable: Vec<Record<'a>>,
    /// The handles of the dictionaries that hold a clip for the insert which owns them.
    clip_dictionaries: HashSet<&'a [u8]>,
}

impl<'a> Contents<'a> {
    pub fn of(groups: &'a [Group<'a>]) -> Self {
        let mut contents = Self::default();
        let mut section = String::new();
        let mut block: Option<Block> = None;
        for record in records(groups) {
            let kind = record.kind();
            if matches!(&*kind, "BLOCK" | "ENDBLK" | "ENDSEC" | "SECTION")
                && let Some(block) = block.take()
            {
                let name = contents.text(block.header, 2).to_lowercase();
                if contents.blocks.contains_key(&name) || name == "*model_space" {
                    contents.unreachable.extend(block.entities);
                } else {
                    contents.blocks.insert(name, block);
                }
            }
            match (&*section, &*kind) {
                (_, "SECTION") => {
                    section = contents.text(record, 2).to_uppercase();
                    if section == "HEADER" {
                        contents.header = record.groups;
                        let code_page = contents.variable("$DWGCODEPAGE");
                        contents.code_page = code_page.map_or(&[], Group::bytes);
                    }
                }
                (_, "ENDSEC") => section.clear(),
                (_, "ENDBLK" | "SEQEND") => {}
                ("TABLES", "LAYER") => contents.layers.push(record),
                ("BLOCKS", "BLOCK") => {
                    block = Some(Block {
                        header: record,
                        entities: Vec::new(),
                    })
                }
                ("BLOCKS", _) => match &mut block {
                    Some(block) => block.entities.push(record),
                    None => contents.unreachable.push(record),
                },
                // An entity that has strayed out of its section is still meant to be drawn.
                ("ENTITIES" | "", _) => contents.entities.push(record),
                ("OBJECTS", "DICTIONARY")
                    if record.own().any(|group| group.is(3, "ACAD_FILTER")) =>
                {
                    let handle = record.get(5).map(Group::bytes);
                    contents.clip_dictionaries.extend(handle);
                }
                _ => {}
            }
        }
        contents
    }

    /// The first value of a variable of the header.
    pub fn variable(&self, name: &str) -> Option<&'a Group<'a>> {
        self.header
            .iter()
            .skip_while(|group| !group.is(9, name))
            .nth(1)
            .filter(|group| group.code != 9)
    }

    /// Reads UTF-8 where it is valid, since programs write it into files of any version, and
    /// otherwise the file's code page.
    pub fn decode(&self, bytes: &[u8]) -> String {
        if let Ok(text) = std::str::from_utf8(bytes) {
            return decode_legacy_escapes(text);
        }
        let text = match encoding_from_code_page(&String::from_utf8_lossy(self.code_page)) {
            Some(encoding) => encoding.decode(bytes).0,
            None => encoding_rs::WINDOWS_1252.decode(bytes).0,
        };
        decode_legacy_escapes(&text)
    }

    pub fn text(&self, record: Record, code: i32) -> String {
        record
            .get(code)
            .map_or(String::new(), |group| self.decode(group.bytes()))
    }

    pub fn is_clipped(&self, insert: Record) -> bool {
        insert
            .own()
            .any(|group| group.code == 360 && self.clip_dictionaries.contains(group.bytes()))
    }

    /// Every entity, in or out of a block, in the order of the file.
    pub fn all_entities(&self) -> Vec<Record<'a>> {
        let in_blocks = self.blocks.values().flat_map(|block| &block.entities);
        let mut all: Vec<Record> = in_blocks.chain(&self.entities).copied().collect();
        all.sort_by_key(|record| record.number);
        all
    }
}

fn records<'a>(groups: &'a [Group<'a>]) -> impl Iterator<Item = Record<'a>> {
    let mut number = 0;
    std::iter::from_fn(move || {
        let first = groups.get(number)?;
        let part = if first.is(0, "POLYLINE") {
            Some("VERTEX")
        } else {
            first.is(0, "INSERT").then_some("ATTRIB")
        };
        let continues =
            |group: &&Group| group.code != 0 || part.is_some_and(|part| group.is(0, part));
        let length = 1 + groups[number + 1..].iter().take_while(continues).count();
        let record = Record {
            groups: &groups[number..number + length],
            number,
        };
        number += length;
        Some(record)
    })
    .filter(|record| record.groups[0].code == 0)
}
