//! What the user is told about a job besides its paths: whatever was left out, assumed or could not be
//! had. The window, the command line and the library pass on the same sentences.

use std::fmt;
use std::sync::Arc;

use super::{Compensation, CutPath, Job};
use crate::curve::{Limit, Wish};
use crate::document::Units;
use crate::fit::{Cause, Fit, Refusal, Unmet};
use crate::geometry::{Vector, rounded};
use crate::text::{counted, place, significant};
use crate::toolpath::{Obstacle, Shortfall};

/// Past so many notices of one kind, the rest are only counted.
const LISTED_UNMET: usize = 100;
pub(super) const LISTED_PLACES: usize = 30;

/// Something that was assumed, left out or could not be had. It prints as a sentence for people.
#[derive(Clone, Debug, PartialEq, Eq)]
#[macro_rules_derive(Portable!)]
pub struct Notice {
    kind: NoticeKind,
    text: String,
    /// Whether the part may come out wrong for it, so that the window shows it in red.
    pub(crate) is_warning: bool,
}

/// What a [`Notice`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum NoticeKind {
    /// Something in a file was assumed, repaired or skipped.
    Reading,
    /// Curves are hidden, are not exported, are single points or cannot be evaluated.
    LeftOut,
    /// The tolerance does not allow a zone, a pin or a limit, so the path does not keep it.
    Unmet,
    /// The kerf or the offset does not fit, so part of the drawing would not be cut as drawn.
    Uncut,
    /// The format or the machine needs something to be changed or known.
    Writing,
    /// Paths cross where their curves do not, and could not be parted.
    Crossing,
    /// The drawing leaves open what is part and what is waste, and this is what was taken.
    Parts,
}

impl NoticeKind {
    pub(crate) fn says(self, text: impl Into<String>) -> Notice {
        Notice {
            kind: self,
            text: text.into(),
            is_warning: matches!(self, Self::Unmet | Self::Uncut | Self::Crossing),
        }
    }

    /// A notice for each of the first `most` of `items`, and one more that counts the rest.
    pub(super) fn lists<T>(
        self,
        items: &[T],
        most: usize,
        each: impl Fn(&T) -> String,
        rest: impl Fn(usize) -> String,
    ) -> Vec<Notice> {
        let more = (items.len() > most).then(|| rest(items.len() - most));
        items
            .iter()
            .take(most)
            .map(each)
            .chain(more)
            .map(|text| self.says(text))
            .collect()
    }
}

impl Notice {
    /// What the notice is about.
    pub fn kind(&self) -> NoticeKind {
        self.kind
    }

    pub(crate) fn into_warning(self) -> Self {
        Self {
            is_warning: true,
            ..self
        }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// A place, to as many figures as it takes to find it.
pub(crate) fn near(point: Vector) -> String {
    place(point.map(|value| rounded(value, 5)).as_slice())
}

/// The first of `places`, and the words that count the others.
fn first_and_others(places: &[Vector]) -> (String, String) {
    let others = match places.len() {
        1 => String::new(),
        count => format!(" and {}", counted(count - 1, "other place")),
    };
    (near(places[0]), others)
}

impl<const D: usize> Job<D> {
    /// The job's own notices, and then those about what its `fits`, and the `paths` made of them, do not keep.
    pub(super) fn notices_of(&self, fits: &[Arc<Fit<D>>], paths: &[CutPath<D>]) -> Vec<Notice> {
        let is_on_line = self.compensation == Compensation::OnLine;
        let mut overruled = Vec::new();
        for (contour, fit) in self.contours.iter().zip(fits) {
            let counts = |own: &&Unmet<D>| is_on_line || !matches!(own.cause, Cause::Limit { .. });
            overruled.extend(
                fit.unmet
                    .iter()
                    .filter(counts)
                    .map(|own| (&contour.label.name, *own)),
            );
        }
        for path in paths.iter().filter(|_| !is_on_line) {
            overruled.extend(
                path.breaches(self.document.limits)
                    .into_iter()
                    .map(|own| (&path.label.name, own)),
            );
        }
        let overruled = NoticeKind::Unmet.lists(
            &overruled,
            LISTED_UNMET,
            |(name, own)| format!("{name:?} at {}: {}", place(own.point.as_slice()), unmet(&own.cause, self.document.units)),
            |count| format!("the tolerance overrules what was asked at {} more; Inspect and `check` list them", counted(count, "place")),
        );
        [self.notices.clone(), overruled, self.crossing_notices(fits)].concat()
    }

    pub fn crossing_notices(&self, fits: &[Arc<Fit<D>>]) -> Vec<Notice> {
        let crossed = fits
            .iter()
            .enumerate()
            .map(|(contour, fit)| (contour, &fit.crossings[..]));
        self.notices_of_crossings(
            &crossed
                .filter(|(_, places)| !places.is_empty())
                .collect::<Vec<_>>(),
        )
    }

    /// The notices for the contours whose paths are `crossed` at these places.
    pub(super) fn notices_of_crossings(&self, crossed: &[(usize, &[Vector])]) -> Vec<Notice> {
        NoticeKind::Crossing.lists(
            crossed,
            LISTED_PLACES,
            |(contour, places)| {
                let (name, (first, others)) = (&self.contours[*contour].label.name, first_and_others(places));
                format!("the path of {name:?} has a crossing that the drawing does not, at {first}{others}; try a finer tolerance")
            },
            |count| format!("{} more with such crossings", counted(count, "path")),
        )
    }
}

impl Job {
    /// What keeps the kerf out of some places, as a sentence.
    pub fn shortfall_text(&self, shortfall: &Shortfall) -> String {
        let name = |contour: usize| &self.contours[contour].label.name;
        let own = name(shortfall.contour);
        let (first, others) = first_and_others(&shortfall.places);
        match shortfall.obstacle {
            Obstacle::SmallHole => {
                format!("{own:?} at {first} is too small for the kerf, and is not cut")
            }
            Obstacle::NarrowSlot => format!(
                "{own:?} is too narrow for the kerf at {first}{others}, so material stays there"
            ),
            Obstacle::Neighbour(other) => format!(
                "{own:?} and {:?} are too close for the kerf near {first}, and are not parted there",
                name(other)
            ),
        }
    }
}

pub(super) fn of_shortfalls(shortfalls: &[Shortfall], job: &Job) -> Vec<Notice> {
    let describe = |shortfall: &Shortfall| job.shortfall_text(shortfall);
    let rest = |count: usize| format!("the kerf does not fit {} more", counted(count, "contour"));
    NoticeKind::Uncut.lists(shortfalls, LISTED_PLACES, describe, rest)
}

/// What was asked of a fit and not had, without its place.
pub(crate) fn unmet<const D: usize>(cause: &Cause<D>, units: Units) -> String {
    let length = |value: f64| format!("{} {}", significant(value, 3), units.symbol());
    match *cause {
        Cause::Limit {
            limit,
            value,
            remedy,
        } => {
            let what = match limit {
                Limit::SmallestRadius => {
                    format!("a radius of {} is under the smallest", length(value))
                }
                Limit::LargestRadius => {
                    format!("a radius of {} is over the largest", length(value))
                }
                Limit::ShortestSegment => format!(
                    "a segment of {} is under the shortest length",
                    length(value)
                ),
            };
            what + &remedy.map_or(String::new(), |tolerance| {
                format!("; a tolerance of {} would do", length(tolerance))
            })
        }
        Cause::Wish {
            wish,
            refusal,
            best,
        } => {
            let shape = if wish == Wish::Line {
                "one line"
            } else {
                "one arc"
            };
            match (refusal, best) {
                (Refusal::Overlap, _) => {
                    format!("not {shape}: a pin or another such zone is inside it")
                }
                (Refusal::Side, _) => {
                    format!("not {shape}: it would cross to the wrong side of the curve")
                }
                (Refusal::Kink, _) => {
                    format!("not {shape}: the band leaves no room to join it smoothly")
                }
                (Refusal::Band, Some((_, error))) => format!(
                    "not {shape}: it would stray {} and leave the band",
                    length(error)
                ),
                (Refusal::Band, None) => format!("not {shape}: its ends are one point"),
            }
        }
        Cause::Corner => "not smooth: the band leaves no room to round the corner".to_owned(),
    }
}
