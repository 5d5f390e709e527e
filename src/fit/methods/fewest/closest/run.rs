//! One tangent run of a path: the starts from which it is bent, and the proof that lets the result take its place.

use std::ops::Range;

use super::super::contour::{Contour, STRAIGHT_SHARE};
use super::super::measured::Cell;
use super::super::span::{End, Freedom};
use super::bending::{Start, bend};
use super::spline::{Arc, Ends, Joint, Spline};
use crate::arc::Segment;
use crate::curve::Side;
use crate::fit::context::range_of;
use crate::fit::stretch::height;
use crate::geometry::{Affine, Interval, signed_angle};
use crate::measure::{Proved, find_crossing};

/// A bent run may be this many times as far from the curve as the searched one, which is within what the bound and
/// the samples can tell. It is still the steadier of the two.
const NO_WORSE: f64 = 1.02;
/// An arc that rises more than this many tolerances over its chord cannot be in one band with a line.
pub(super) const FLAT: f64 = 2.0;
/// A flat arc is a line if one straight piece of the curve makes up this share of it.
const STRAIGHT_PART: f64 = 0.6;
/// So is one that rises by less than this share of the run's error.
const ALL_BUT_STRAIGHT: f64 = 0.1;
/// A run of up to so many arcs is bent from an even start. In a longer one that seldom beats the search's.
const MOST_EVEN: usize = 12;
/// In an even start, an arc at a corner is longer by this share, and one with a fixed tangent shorter by that.
const AT_CORNER: f64 = 0.2;
const AT_TANGENT: f64 = -0.3;
/// Each part of the curve counts for at least this share of the mean number of arcs that it calls for.
const LEAST_DENSITY: f64 = 0.1;

fn worst(path: &[Proved]) -> f64 {
    path.iter()
        .map(|arc| arc.deviation.bound)
        .fold(0.0, f64::max)
}

pub(super) struct Run<'a> {
    pub(super) contour: &'a Contour<'a>,
    pub(super) path: &'a mut Vec<Proved>,
    /// Its place in the path.
    pub(super) arcs: Range<usize>,
    pub(super) ends: Ends,
}

impl<'a> Run<'a> {
    pub fn new(
        contour: &'a Contour<'a>,
        path: &'a mut Vec<Proved>,
        arcs: Range<usize>,
        ends: Ends,
    ) -> Self {
        Self {
            contour,
            path,
            arcs,
            ends,
        }
    }

    fn own(&self) -> &[Proved] {
        &self.path[self.arcs.clone()]
    }

    /// Puts a closer run in its place, if one is found, and returns where it then ends in the path.
    pub fn improve(mut self) -> usize {
        if let ([only], Ends::Open(ends, _)) = (self.own(), self.ends)
            && (only.segment.is_line()
                || ends.iter().any(|end| end.freedom == Freedom::None)
                || self.is_fillet(only, ends))
        {
            return self.arcs.end;
        }
        self.drop_joints();
        let (limit, before) = (self.contour.context.limit, worst(self.own()));
        let searched = self.spline();
        let preferred = match self.with_lines() {
            Some(with_lines) => self.attempt(with_lines, Start::Kinked, limit),
            None => self
                .even_start(&searched)
                .and_then(|even| self.attempt(even, Start::Kinked, before)),
        };
        let bent = preferred
            .or_else(|| self.attempt(searched, Start::Tangent, limit.min(NO_WORSE * before)));
        let error = worst(self.own());
        if let Some(mut bent) = bent
            && bent.hold_flat_arcs(ALL_BUT_STRAIGHT * error)
        {
            self.attempt(bent, Start::Kinked, limit.min(NO_WORSE * error));
        }
        self.arcs.end
    }

    /// Whether `arc` joins two edges from the very end of the first, as a person would draw it.
    fn is_fillet(&self, arc: &Proved, ends: [End; 2]) -> bool {
        let chain = self.contour.context.chain;
        ends.iter().all(|end| end.circle().is_some())
            && (chain.point(arc.range.from.round()) - arc.segment.start).norm()
                <= 4.0 * chain.rounding
    }

    /// The run with a line on each straight part of the curve, if it has any.
    fn with_lines(&self) -> Option<Spline> {
        let straight = |arc: &Proved| self.is_straight(arc);
        let mut spline = self.own().iter().any(straight).then(|| self.spline())?;
        for (arc, own) in spline.arcs.iter_mut().zip(self.own()) {
            arc.held = arc.held.or(straight(own).then_some(0.0));
        }
        spline.place();
        Some(spline)
    }

    pub(super) fn is_flat(&self, arc: &Proved) -> bool {
        height(&arc.segment) <= FLAT * self.contour.context.limit
    }

    /// Whether `arc` is flat and lies on a straight piece of the curve.
    fn is_straight(&self, arc: &Proved) -> bool {
        let (curve, context) = (self.contour.curve, &self.contour.context);
        let is_on_line = || {
            let along = curve.distances(arc.range);
            let piece = curve.parameter(along.middle()).floor();
            let own = curve.distances(Interval::new(
                piece.max(arc.range.from),
                (piece + 1.0).min(arc.range.to),
            ));
            own.width() >= STRAIGHT_PART * along.width()
                && context
                    .chain
                    .piece_at(piece, Side::After)
                    .0
                    .bezier
                    .flatness()
                    <= STRAIGHT_SHARE * context.limit
        };
        self.is_flat(arc) && is_on_line()
    }

    /// The run as it is.
    pub(super) fn spline(&self) -> Spline {
        let own = self.own();
        let joint = |point, at| Joint {
            point,
            along: self.contour.curve.distance(at),
            is_stuck: false,
        };
        let last = &own[own.len() - 1];
        let joints = own
            .iter()
            .map(|arc| joint(arc.segment.start, arc.range.from))
            .chain([joint(last.segment.end, last.range.to)]);
        let arcs = own.iter().map(|arc| Arc::of(&arc.segment));
        Spline::new(
            joints.collect(),
            arcs.collect(),
            self.ends,
            self.contour.strict().shortest,
        )
    }

    /// `count` arcs between the ends of `old`. `place` gives the distance along the curve of the joint that has a
    /// share of them before it.
    fn respaced(&self, old: &Spline, count: usize, place: impl Fn(f64) -> f64) -> Spline {
        let curve = self.contour.curve;
        let inner = (1..count)
            .map(|index| place(index as f64 / count as f64))
            .map(|along| Joint {
                point: curve.point(along),
                along,
                is_stuck: false,
            });
        let [start, end] = [0, old.arcs.len()].map(|end| Joint {
            is_stuck: false,
            ..old.joints[end]
        });
        let joints: Vec<Joint> = [start].into_iter().chain(inner).chain([end]).collect();
        let arc = |[start, end]: &[Joint; 2]| {
            let middle = curve.point(start.along.midpoint(end.along));
            Arc::sweeping(2.0 * signed_angle(middle - start.point, end.point - middle))
        };
        let arcs = joints.array_windows().map(arc).collect();
        Spline::new(joints, arcs, self.ends, old.shortest)
    }

    /// As many arcs, spaced as the curve alone calls for, if it is smooth. Unlike the search's, they follow a drag steadily.
    fn even_start(&self, searched: &Spline) -> Option<Spline> {
        let (Ends::Open(ends, _), count @ 2..=MOST_EVEN) = (self.ends, self.arcs.len()) else {
            return None;
        };
        let cells = self.contour.curve.cells_over(range_of(self.own()));
        if cells[1..]
            .iter()
            .any(|cell| cell.corner > 0.0 || cell.arc_length_at_start <= cell.arc_length)
        {
            return None;
        }
        let whole = Interval::new(searched.joints[0].along, searched.joints[count].along);
        let clipped = |cell: &Cell| {
            Interval::new(cell.along.from.max(whole.from), cell.along.to.min(whole.to))
        };
        let mean = cells
            .iter()
            .map(|cell| clipped(cell).width() / cell.arc_length)
            .sum::<f64>()
            / whole.width();
        let arcs =
            |cell: &Cell| clipped(cell).width() * (cell.arc_length.recip() + LEAST_DENSITY * mean);
        let total: f64 = cells.iter().map(arcs).sum();
        let [first, last] = ends.map(|end| {
            if end.angles().is_some() {
                AT_CORNER
            } else {
                AT_TANGENT
            }
        });
        let place = |share: f64| {
            let mut left = total * (share * count as f64 + first) / (count as f64 + first + last);
            for cell in cells {
                if left < arcs(cell) {
                    return clipped(cell).at(left / arcs(cell));
                }
                left -= arcs(cell);
            }
            whole.at(share)
        };
        Some(self.respaced(searched, count, place))
    }

    /// Bends `spline`, and puts it in place of the run if it is proved to be within `goal`.
    pub(super) fn attempt(
        &mut self,
        mut spline: Spline,
        start: Start,
        goal: f64,
    ) -> Option<Spline> {
        bend(self.contour, &mut spline, start, goal)?;
        self.take(spline, goal)
    }

    /// Puts a tangent `spline` in place of the run, if it is proved to be within `goal`.
    pub(super) fn take(&mut self, spline: Spline, goal: f64) -> Option<Spline> {
        let (window, proved) = self.proved(&spline, goal)?;
        self.path.splice(window, proved);
        self.arcs.end = self.arcs.start + spline.arcs.len();
        Some(spline)
    }

    /// The parameter at which the curve crosses the normal of a joint, on any lap.
    fn cut_at(&self, spline: &Spline, joint: usize) -> f64 {
        let (curve, context) = (self.contour.curve, &self.contour.context);
        let beside = &spline.arcs[joint.saturating_sub(1)..spline.arcs.len().min(joint + 1)];
        let reach = beside
            .iter()
            .map(|arc| arc.half_chord)
            .fold(curve.length / 4.0, f64::min)
            .max(context.limit.min(curve.length / 4.0));
        let mut along = spline.joints[joint].along;
        if curve.is_closed() {
            along = (along - curve.length / 2.0).rem_euclid(curve.length) + curve.length / 2.0;
        }
        let [from, guess, to] = [-reach, 0.0, reach].map(|step| curve.parameter(along + step));
        find_crossing(
            context.chain,
            Interval::new(from, to),
            guess,
            spline.pose(joint),
            context.limit,
        )
    }

    /// The segments of `spline` with their bounds, and the part of the path that they replace. That takes in the line
    /// of any edge beside the run, which has to meet it.
    fn proved(&self, spline: &Spline, goal: f64) -> Option<(Range<usize>, Vec<Proved>)> {
        let (contour, count) = (self.contour, spline.arcs.len());
        let lap = contour.curve.lap().to;
        let [leads_in, leads_out] = match self.ends {
            Ends::Open(ends, _) => ends.map(|end| end.circle().is_some()),
            Ends::Periodic(_) => [false; 2],
        };
        let window =
            self.arcs.start - usize::from(leads_in)..self.arcs.end + usize::from(leads_out);
        let old = &self.path[window.clone()];
        let mut whole = range_of(old);
        if let Ends::Periodic(map) = self.ends {
            let from = self.cut_at(spline, 0) % lap;
            let to = if map == Affine::identity() {
                from
            } else {
                self.cut_at(spline, count) % lap
            };
            whole = Interval::new(from, if to > from { to } else { to + lap });
        }
        let before = leads_in.then(|| {
            (
                Segment::line(old[0].segment.start, spline.joints[0].point),
                0,
            )
        });
        let after = leads_out.then(|| {
            (
                Segment::line(spline.joints[count].point, old[old.len() - 1].segment.end),
                count + 1,
            )
        });
        let mut new: Vec<Proved> = Vec::with_capacity(count + 2);
        let mut from = whole.from;
        for (segment, joint) in before
            .into_iter()
            .chain(spline.segments().zip(1..))
            .chain(after)
        {
            let to = match joint == count + usize::from(leads_out) {
                true => whole.to,
                false if contour.curve.is_closed() => {
                    let cut = self.cut_at(spline, joint);
                    cut - ((cut - whole.from) / lap).floor() * lap
                }
                false => self.cut_at(spline, joint),
            };
            let segment = segment.filter(|segment| from <= to && !contour.rejects(segment))?;
            let proved = contour
                .context
                .proved(Interval::new(from, to), segment)
                .ok()?;
            // The line of an edge may have its greatest error at its other end.
            if proved.deviation.bound > goal && (1..=count).contains(&joint) {
                return None;
            }
            new.push(proved);
            from = to;
        }
        contour.is_no_worse(&new, old).then_some((window, new))
    }
}
