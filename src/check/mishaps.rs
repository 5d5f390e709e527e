//! Finds the moves that a program must not make at all, wherever its curves are: rapids in the stock,
//! and feeds in it with the tool stopped.

use super::Fault;
use crate::arc::Segment;
use crate::geometry::Vector;
use crate::measure::SegmentIndex;
use crate::motion::{Move, Pace, SAME_HEIGHT, Stock, ToolState};

/// A rapid may come down this near to an earlier cut, in millimetres, and still be in it. More would
/// pass a rapid that clips the wall, and less would fail one for the rounding of its numbers.
const IN_CUT: f64 = 0.01;

/// A move that must not be made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mishap {
    pub fault: Fault,
    pub line: usize,
    pub ends: [Vector<3>; 2],
    /// How far below the top it goes.
    pub depth: f64,
}

impl Mishap {
    pub fn new(fault: Fault, step: &Move, stock: &Stock) -> Self {
        Self {
            fault,
            line: step.line,
            ends: [step.from, step.to],
            depth: stock.depth(step),
        }
    }

    pub fn point(&self) -> Vector<3> {
        (self.ends[0] + self.ends[1]) / 2.0
    }
}

/// The rapids in the stock, and the feeds in it with the tool stopped. A tool that `is_passive` works
/// without being started, as a pen does.
pub(crate) fn collisions(stock: &Stock, is_passive: bool, moves: &[Move]) -> Vec<Mishap> {
    let inside = || {
        moves
            .iter()
            .enumerate()
            .filter(|(_, step)| stock.is_inside(step))
    };
    let mut feeds = None;
    let mut is_cleared = |index: usize| {
        let (owners, cuts) = feeds.get_or_insert_with(|| indexed_feeds(inside()));
        let end = moves[index].to;
        let reaches = |owner: usize| {
            moves[owner]
                .lowest()
                .is_some_and(|z| z <= end.z + SAME_HEIGHT)
        };
        cuts.within(end.xy(), IN_CUT)
            .any(|found| owners[found] < index && reaches(owners[found]))
    };
    let mut mishaps = Vec::new();
    for (index, step) in inside() {
        let rises = !step.is_sideways() && step.knows_z[0] && step.to.z >= step.from.z;
        let fault = match step.pace {
            Pace::Homing => Fault::RapidInStock,
            _ if rises => continue,
            Pace::Rapid if !step.is_sideways() && is_cleared(index) => continue,
            Pace::Rapid => Fault::RapidInStock,
            Pace::Feed if step.tool != ToolState::On && !is_passive => Fault::ToolOff,
            Pace::Feed | Pace::InHole => continue,
        };
        mishaps.push(Mishap::new(fault, step, stock));
    }
    mishaps
}

/// The feeds among `moves` as seen from above, and the index of the move of each segment.
fn indexed_feeds<'a>(moves: impl Iterator<Item = (usize, &'a Move)>) -> (Vec<usize>, SegmentIndex) {
    let (mut owners, mut segments) = (Vec::new(), Vec::new());
    for (index, step) in moves.filter(|(_, step)| step.pace == Pace::Feed) {
        if step.is_sideways() {
            segments.extend(step.plan());
        } else {
            // A plunge stands in the index as a very short line.
            segments.extend(Segment::line(
                step.to.xy(),
                step.to.xy() + Vector::x() * SAME_HEIGHT,
            ));
        }
        owners.resize(segments.len(), index);
    }
    (owners, SegmentIndex::new(segments))
}
