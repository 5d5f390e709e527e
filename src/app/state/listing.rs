//! The text of a loaded program, indexed so that any line is found at once.

use std::ops::Range;
use std::sync::Arc;

use crate::formats::lines::numbered_lines;

#[macro_rules_derive(Portable!)]
pub(crate) struct Listing {
    text: Arc<str>,
    lines: Vec<Range<usize>>,
}

impl Listing {
    pub fn new(text: Arc<str>) -> Self {
        let range = |(line, _): (&str, usize)| {
            let start = line.as_ptr().addr() - text.as_ptr().addr();
            start..start + line.len()
        };
        let lines = numbered_lines(text.trim_end()).map(range).collect();
        Self { text, lines }
    }

    pub fn count(&self) -> usize {
        self.lines.len()
    }

    /// `number` is counted from 1.
    pub fn line(&self, number: usize) -> &str {
        &self.text[self.lines[number - 1].clone()]
    }
}
