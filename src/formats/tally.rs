//! Counts the arcs and lines of a path, for summaries.

use crate::arc::Segment;
use crate::text::counted;

/// How many arcs and lines there are. It reads as "12 arcs and 1 line".
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Tally {
    pub arcs: usize,
    pub lines: usize,
}

impl Tally {
    pub fn of<'a, const D: usize>(segments: impl IntoIterator<Item = &'a Segment<D>>) -> Self {
        let mut tally = Self::default();
        for segment in segments {
            tally.lines += usize::from(segment.is_line());
            tally.arcs += usize::from(!segment.is_line());
        }
        tally
    }

    #[cfg(feature = "gui")]
    pub fn total(self) -> usize {
        self.arcs + self.lines
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match (counted(self.arcs, "arc"), counted(self.lines, "line")) {
            (arcs, _) if self.lines == 0 => write!(formatter, "{arcs}"),
            (_, lines) if self.arcs == 0 => write!(formatter, "{lines}"),
            (arcs, lines) => write!(formatter, "{arcs} and {lines}"),
        }
    }
}
