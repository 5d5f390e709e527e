//! Whether parts of curves in the plane cross or touch. Pairs of pieces whose boxes meet are halved
//! until they are clear of each other, or flat enough for their chords to decide.

use super::bezier::Bezier;
use super::chain::Chain;
use crate::geometry::{Bounds, Interval, Vector, distance_to_leg};

/// After this many halvings a piece is taken as straight.
const MAX_DEPTH: u32 = 24;

/// A part of one piece, in the document's coordinates.
#[derive(Clone)]
pub(crate) struct Strand {
    bezier: Bezier,
    bounds: Bounds,
    range: Interval,
    flatness: f64,
}

impl Strand {
    fn new(bezier: Bezier, range: Interval) -> Self {
        Self {
            bounds: bezier.bounds(),
            flatness: bezier.flatness(),
            bezier,
            range,
        }
    }

    /// The parts of `chain` over `range`.
    pub fn over(chain: &Chain, range: Interval) -> Vec<Self> {
        let strands = chain.parts(range).map(|part| {
            let bezier = part.bezier().mapped(|point| point + chain.origin);
            Self::new(bezier, part.range)
        });
        strands.collect()
    }

    /// Whether all of `other` lies to one side of this strand, by more than `margin`.
    fn is_clear_of(&self, other: &Self, margin: f64) -> bool {
        let start = self.bezier.start();
        let chord = self.bezier.end() - start;
        let clearance = (self.flatness + margin) * chord.norm();
        let mut sides = other
            .bezier
            .points()
            .map(|point| chord.perp(&(point - start)));
        let first = sides.next().unwrap_or(0.0);
        first.abs() > clearance && sides.all(|side| side * first.signum() > clearance)
    }
}

/// What counts as contact.
#[derive(Clone, Copy)]
pub(crate) enum Contact {
    /// Two curves come within this distance of each other.
    Within(f64),
    /// Parts of one curve with this many pieces cross, as far as polygons within `flatness` of them
    /// show. Where one part runs on into the other, they do not.
    Crossing { pieces: usize, flatness: f64 },
}

impl Contact {
    fn margin(self) -> f64 {
        match self {
            Self::Within(distance) => distance,
            Self::Crossing { .. } => 0.0,
        }
    }

    fn flatness(self) -> f64 {
        match self {
            Self::Within(distance) => distance / 2.0,
            Self::Crossing { flatness, .. } => flatness,
        }
    }

    /// Whether any of the `first` strands is in contact with any of the `second`.
    pub fn is_between(self, first: &[Strand], second: &[Strand]) -> bool {
        self.among(
            &first.iter().collect::<Vec<_>>(),
            &second.iter().collect::<Vec<_>>(),
        )
    }

    fn among(self, first: &[&Strand], second: &[&Strand]) -> bool {
        match (first, second) {
            ([], _) | (_, []) => false,
            ([one], _) => second.iter().any(|other| self.of_pair(one, other, 0)),
            _ if first.len() < second.len() => self.among(second, first),
            _ => first.chunks(first.len().div_ceil(2)).any(|half| {
                let reach =
                    Bounds::union(half.iter().map(|strand| strand.bounds)).grown(self.margin());
                let near = second
                    .iter()
                    .copied()
                    .filter(|strand| strand.bounds.meets(&reach));
                self.among(&near.collect::<Vec<_>>(), half)
            }),
        }
    }

    fn of_pair(self, one: &Strand, other: &Strand, depth: u32) -> bool {
        let margin = self.margin();
        if !one.bounds.grown(margin).meets(&other.bounds)
            || one.is_clear_of(other, margin)
            || other.is_clear_of(one, margin)
        {
            return false;
        }
        let (curved, flatter) = if one.flatness > other.flatness {
            (one, other)
        } else {
            (other, one)
        };
        if curved.flatness <= self.flatness() || depth == MAX_DEPTH {
            return self.of_chords(one, other);
        }
        let mut halves = curved
            .bezier
            .split(0.5)
            .into_iter()
            .zip(curved.range.halves());
        halves.any(|(half, range)| self.of_pair(&Strand::new(half, range), flatter, depth + 1))
    }

    fn of_chords(self, one: &Strand, other: &Strand) -> bool {
        let [first, second] =
            [one, other].map(|strand| [strand.bezier.start(), strand.bezier.end()]);
        let parts = |[from, to]: [Vector; 2], ends: [Vector; 2]| {
            let [start, end] = ends.map(|end| (to - from).perp(&(end - from)));
            start * end <= 0.0
        };
        let crosses = parts(first, second) && parts(second, first);
        match self {
            Self::Within(distance) => {
                let is_near = |[from, to]: [Vector; 2], ends: [Vector; 2]| {
                    ends.iter()
                        .any(|end| distance_to_leg(*end, from, to) <= distance)
                };
                crosses || is_near(first, second) || is_near(second, first)
            }
            Self::Crossing { pieces, .. } => {
                let (early, late) = if one.range.from < other.range.from {
                    (one.range, other.range)
                } else {
                    (other.range, one.range)
                };
                crosses && early.to < late.from && late.to - early.from < pieces as f64
            }
        }
    }
}
