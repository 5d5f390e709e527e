//! A ring is a way round a part or a hole, made of stretches of contours. Most are one closed contour. This
//! file also finds those that open contours make across small gaps, which people leave as tabs, and lays a
//! ring out as a closed path along any fits of its contours.

use super::Job;
use super::ends::{Ends, ends_of};
use super::tidy::MEETING_SHARE;
use crate::arc::{Path, Segment};
use crate::curve::{Chain, Closure};
use crate::fit::Fit;
use crate::geometry::{Bounds, Interval, Vector, index_of, resized};
use crate::measure::covering;
use crate::toolpath::{Boundary, KerfSide};

/// A gap is at most this many millimetres, and the gaps of a ring are at most this share of its length.
/// Wider ones would take open marks for parts.
const WIDEST_GAP: f64 = 2.0;
pub(super) const GAP_SHARE: f64 = 0.05;
/// Two ends stand side by side if the cosine between their tangents is more than this. Strokes that end so
/// are hatching or a hinge, unless the ring is on average this many times as wide as that gap.
const SIDE_BY_SIDE: f64 = 0.7;
const LEAST_WIDTH: f64 = 2.0;
/// The length and the area of a ring are taken from so many points on each Bézier piece.
const SAMPLES: u32 = 8;
/// Fitted ends that miss by less than this share of the tolerance are moved together, and others are
/// joined by a line. Moving them farther would spend tolerance that no fit has left.
const ROUNDING_SHARE: f64 = 1e-4;

/// A part of a contour, in its chain's parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Stretch {
    pub contour: usize,
    pub range: Interval,
    pub is_reversed: bool,
}

impl Stretch {
    /// Points along it, as seen from above. The last is its end.
    pub(super) fn points<const D: usize>(&self, chain: &Chain<D>) -> impl Iterator<Item = Vector> {
        let (
            Self {
                range, is_reversed, ..
            },
            count,
        ) = (*self, SAMPLES * self.range.width().ceil().max(1.0) as u32);
        (0..=count).map(move |step| {
            let share = f64::from(if is_reversed { count - step } else { step }) / f64::from(count);
            resized(chain.point(range.at(share)) + chain.origin)
        })
    }

    /// The segments of `fit` along it, each with its range, in the order of the contour.
    pub(super) fn arcs(&self, fit: &Fit) -> Vec<(Segment, Interval)> {
        let Interval { from, to } = self.range;
        let [first, last] = [from, to].map(|at| covering(&fit.proved, at));
        let trimmed = |index: usize| {
            let own = &fit.proved[index];
            let share = |at: f64| own.segment.share_of(fit.chain.point(at));
            let shares = Interval::new(
                if index == first { share(from) } else { 0.0 },
                if index == last { share(to) } else { 1.0 },
            );
            let range = Interval::new(own.range.from.max(from), own.range.to.min(to));
            Some((
                own.segment
                    .part(shares)
                    .filter(|_| range.width() > 0.0)?
                    .translated(fit.chain.origin),
                range,
            ))
        };
        (first..=last).filter_map(trimmed).collect()
    }

    pub fn is_whole<const D: usize>(&self, chain: &Chain<D>) -> bool {
        self.range == chain.whole()
    }

    /// The path of `fit` along it; `None` if the stretch is too short to have one.
    pub(super) fn path(&self, fit: &Fit) -> Option<Path> {
        let path = if self.is_whole(&fit.chain) {
            fit.path().clone()
        } else {
            let segments: Vec<Segment> = self
                .arcs(fit)
                .into_iter()
                .map(|(segment, _)| segment)
                .collect();
            (!segments.is_empty()).then(|| Path::weld(segments, Closure::Open))?
        };
        Some(if self.is_reversed {
            path.reversed()
        } else {
            path
        })
    }
}

/// Where a ring is left open.
#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Gap {
    /// The index of the ring's stretch that ends there.
    pub after: usize,
    pub ends: [Vector; 2],
}

#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Ring {
    /// There is at least one.
    pub stretches: Vec<Stretch>,
    pub gaps: Vec<Gap>,
}

impl Ring {
    /// The contour that names it.
    pub fn contour(&self) -> usize {
        self.stretches[0].contour
    }

    /// The ring as a closed path along the fit that `fit_of` gives for each contour.
    pub(super) fn boundary<'a>(
        &self,
        fit_of: impl Fn(usize) -> &'a Fit,
        side: KerfSide,
        tolerance: f64,
    ) -> Boundary {
        let paths: Vec<_> = self
            .stretches
            .iter()
            .enumerate()
            .filter_map(|(index, own)| Some((index, own.path(fit_of(own.contour))?)))
            .collect();
        let (mut segments, mut contours) = (Vec::new(), Vec::new());
        for (position, (index, path)) in paths.iter().enumerate() {
            let contour = Some(self.stretches[*index].contour);
            segments.extend(path.segments());
            contours.resize(segments.len(), contour);
            let (count, next) = (
                segments.len(),
                paths[(position + 1) % paths.len()].1.segments()[0].start,
            );
            let last: &mut Segment = &mut segments[count - 1];
            if (next - last.end).norm() > ROUNDING_SHARE * tolerance {
                let bridge = Segment::line(last.end, next);
                segments.extend(bridge);
                contours.resize(
                    segments.len(),
                    contour.filter(|_| self.gaps.iter().all(|gap| gap.after != *index)),
                );
            } else if next != last.end {
                *last = Segment::with_bulge(last.start, next, last.bulge()).unwrap_or(*last);
            }
        }
        Boundary {
            path: Path::weld(segments, Closure::Closed),
            side,
            contours,
        }
    }
}

impl<const D: usize> Job<D> {
    pub(super) fn whole(&self, contour: usize) -> Stretch {
        Stretch {
            contour,
            range: self.contours[contour].chain.whole(),
            is_reversed: false,
        }
    }

    /// The length of a closed run of stretches, and its area, which is positive if it runs
    /// counter-clockwise.
    pub(super) fn length_and_area(&self, stretches: &[Stretch]) -> (f64, f64) {
        let points: Vec<Vector> = stretches
            .iter()
            .flat_map(|own| own.points(&self.contours[own.contour].chain))
            .collect();
        let legs = points.iter().zip(points.iter().cycle().skip(1));
        legs.fold((0.0, 0.0), |(length, area), (from, to)| {
            (
                length + (to - from).norm(),
                area + (from - points[0]).perp(&(to - from)) / 2.0,
            )
        })
    }

    /// The rings that open contours make across gaps.
    pub(super) fn find_rings(&self) -> Vec<Ring> {
        let widest = WIDEST_GAP / self.document.units.in_millimetres();
        let mut rings = Vec::new();
        for group in self.groups(|index| {
            self.contours[index].is_open() && self.contours[index].side != KerfSide::OnLine
        }) {
            let ends = Ends::new(
                group
                    .iter()
                    .map(|index| ends_of(&self.contours[*index].chain)),
            );
            let partners = ends.partners(widest);
            let mut is_seen = vec![false; group.len()];
            let mut is_in_ring = vec![false; group.len()];
            for first in 0..group.len() {
                // Each piece is entered at one end, and left by the other.
                let mut entered = Vec::new();
                let mut next = Some(2 * first);
                while let Some(end) =
                    next.filter(|end| !std::mem::replace(&mut is_seen[end / 2], true))
                {
                    entered.push(end);
                    next = partners[end ^ 1];
                }
                if !entered.is_empty()
                    && next == Some(2 * first)
                    && let Some(ring) = self.ring_of(&group, &ends, &entered)
                {
                    entered.iter().for_each(|end| is_in_ring[end / 2] = true);
                    rings.push(ring);
                }
            }
            // A neighbour's end may have been nearer than a contour's own.
            let alone = (0..group.len()).filter(|piece| {
                !is_in_ring[*piece] && ends.distance(2 * piece, 2 * piece + 1) <= widest
            });
            rings.extend(alone.filter_map(|piece| self.ring_of(&group, &ends, &[2 * piece])));
        }
        self.without_false_gaps(rings)
    }

    /// `rings` without those that have a gap between two junctions. Lines that end on other contours divide
    /// parts, however near to each other they are.
    fn without_false_gaps(&self, mut rings: Vec<Ring>) -> Vec<Ring> {
        let contours = self
            .contours
            .iter()
            .filter(|own| own.is_cut && !rings.is_empty());
        let vertices = contours.flat_map(|own| {
            (usize::from(own.is_open())..own.chain.pieces.len())
                .map(|at| Bounds::of([resized(own.point(at as f64))]))
        });
        let index = index_of(vertices.collect::<Vec<Bounds>>().into_iter());
        let is_junction = |end: &Vector| {
            let Bounds { min, max } = Bounds::of([*end]).grown(MEETING_SHARE * self.tolerance());
            index
                .iter()
                .any(|index| !index.query(min.x, min.y, max.x, max.y).is_empty())
        };
        // Plain pieces that meet and were still not joined overlap each other, so they are left to the faces.
        let is_plain = |own: &Stretch| {
            self.contours[own.contour].is_cut && self.contours[own.contour].is_plain()
        };
        rings.retain(|ring| {
            !(ring.gaps.is_empty()
                && ring.stretches.len() > 1
                && ring.stretches.iter().all(is_plain))
        });
        rings.retain(|ring| !ring.gaps.iter().any(|gap| gap.ends.iter().all(is_junction)));
        rings
    }

    /// The ring of the pieces of `group` that are `entered` at these ends, if its gaps are small enough.
    fn ring_of(&self, group: &[usize], ends: &Ends, entered: &[usize]) -> Option<Ring> {
        let stretches: Vec<Stretch> = entered
            .iter()
            .map(|end| Stretch {
                is_reversed: end % 2 == 1,
                ..self.whole(group[end / 2])
            })
            .collect();
        let (length, area) = self.length_and_area(&stretches);
        let (mut gaps, mut total) = (Vec::new(), 0.0);
        for (after, end) in entered.iter().enumerate() {
            let [from, to] =
                [end ^ 1, entered[(after + 1) % entered.len()]].map(|end| ends.poses[end]);
            let width = (to.point - from.point).norm();
            if from.tangent.dot(&to.tangent) > SIDE_BY_SIDE
                && 2.0 * area.abs() / length < LEAST_WIDTH * width
            {
                return None;
            }
            total += width;
            gaps.extend((width > MEETING_SHARE * self.tolerance()).then_some(Gap {
                after,
                ends: [from.point, to.point],
            }));
        }
        (total <= GAP_SHARE * length && area.abs() > self.tolerance() * length)
            .then_some(Ring { stretches, gaps })
    }
}
