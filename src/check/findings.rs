//! Turns the measurements of a review into findings: each thing that is wrong with the path, with its
//! place and its size.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Fault, Harm, Review, Spot, distance};
use crate::curve::{Hand, PinKind};
use crate::fit::{Cause, Fit};
use crate::geometry::{Bounds, Pose, Vector, angle_between, index_of, resized};

/// A joint that turns by more than this many degrees, where the curve does not, is a kink. The
/// rounded numbers of G-code turn joints by less.
const KINK_DEGREES: f64 = 0.5;

/// Ends within this share of the tolerance of each other meet. Less would report rounding as a gap.
const MEETING_SHARE: f64 = 1e-3;

/// A kink or a loose end within this many tolerances of a curve's own corner or end is no finding.
/// More would hide true kinks beside corners.
const NEAR_FEATURE: f64 = 2.0;

/// The length of an uncut stretch is taken along so many chords, which is close enough to quote.
const UNCUT_CHORDS: u32 = 16;

#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Finding<const D: usize = 2> {
    pub fault: Fault,
    pub point: Vector<D>,
    /// A distance, a radius or a length; for a kink, degrees.
    pub value: f64,
    pub row: Option<usize>,
    /// The place on a curve that it is about, if there is one.
    pub spot: Option<Spot>,
    /// The line of the program, if it is not that of the row.
    pub line: Option<usize>,
    /// What a controller would do.
    pub text: Option<String>,
    /// The ends of a rapid, which is none of the rows.
    pub travel: Option<[Vector<D>; 2]>,
    /// How many segments, moves or places it stands for. The other fields are those of the worst.
    pub count: usize,
    /// The first and the last of their lines, if there are several.
    pub lines: Option<[usize; 2]>,
    pub harm: Option<Harm>,
}

impl<const D: usize> Finding<D> {
    pub(super) fn new(fault: Fault, point: Vector<D>, value: f64) -> Self {
        Self {
            fault,
            point,
            value,
            row: None,
            spot: None,
            line: None,
            text: None,
            travel: None,
            count: 1,
            lines: None,
            harm: None,
        }
    }

    /// Puts the most serious kinds first, and within each the worst.
    pub(super) fn sort(findings: &mut [Self]) {
        let badness = |own: &Self| {
            if matches!(own.fault, Fault::SmallRadius | Fault::ShortSegment) {
                -own.value
            } else {
                own.value
            }
        };
        findings.sort_by(|a, b| {
            if a.fault == b.fault {
                badness(b).total_cmp(&badness(a))
            } else {
                a.fault.rank().cmp(&b.fault.rank())
            }
        });
    }

    fn about(self, row: Option<usize>, spot: Option<Spot>) -> Self {
        Self { row, spot, ..self }
    }
}

/// Points that can be searched by place.
struct Scatter<const D: usize = 2> {
    points: Vec<Vector<D>>,
    index: Option<cavalier_contours::static_aabb2d_index::StaticAABB2DIndex<f64>>,
}

impl<const D: usize> Scatter<D> {
    fn new(points: Vec<Vector<D>>) -> Self {
        Self {
            index: index_of(points.iter().map(|point| Bounds::of([*point]))),
            points,
        }
    }

    fn within(&self, point: Vector<D>, reach: f64) -> impl Iterator<Item = usize> {
        let boxed = self.index.iter().flat_map(move |index| {
            index.query(
                point[0] - reach,
                point[1] - reach,
                point[0] + reach,
                point[1] + reach,
            )
        });
        boxed.filter(move |found| (self.points[*found] - point).norm() <= reach)
    }
}

/// The zones and pins that `fits` could not keep.
pub(super) fn of_wishes<const D: usize>(fits: &[Arc<Fit<D>>]) -> Vec<Finding<D>> {
    let mut findings = Vec::new();
    for (curve, fit) in fits.iter().enumerate() {
        for unmet in &fit.unmet {
            let value = match unmet.cause {
                Cause::Limit { .. } => continue,
                Cause::Wish { best, .. } => best.map_or(0.0, |(_, error)| error),
                Cause::Corner => 0.0,
            };
            let at = unmet.range.middle() % fit.chain.whole().to;
            findings.push(
                Finding::new(Fault::UnmetWish, unmet.point, value)
                    .about(None, Some(Spot { curve, at })),
            );
        }
    }
    findings
}

/// Adds to `findings` those about the curves, rows and joints of `review`, and sorts them. The path
/// may end at the `tips`, as well as where a curve does, and turn at the `corners`.
pub(super) fn of<const D: usize>(
    review: &Review<D>,
    mut findings: Vec<Finding<D>>,
    tips: &[Vector<D>],
    corners: Vec<Vector<D>>,
) -> Vec<Finding<D>> {
    let pairings = review.matches.iter().map(|found| &found.pairing);
    let far = distance::far(
        review.tolerance,
        pairings
            .clone()
            .map(|pairing| (&pairing.chain, &pairing.band)),
    );
    for (curve, found) in review.matches.iter().enumerate() {
        let point = |at: f64| found.pairing.point(at);
        let finding = |fault: Fault, at: f64, value: f64, row: Option<usize>| {
            Finding::new(fault, point(at), value).about(row, Some(Spot { curve, at }))
        };
        for over in &found.overruns {
            findings.push(finding(over.fault, over.at, over.distance, Some(over.row)));
        }
        for range in &found.uncut {
            let end = |chord: u32| point(range.at(f64::from(chord) / f64::from(UNCUT_CHORDS)));
            let length = (0..UNCUT_CHORDS)
                .map(|chord| (end(chord + 1) - end(chord)).norm())
                .sum();
            findings.push(finding(Fault::Uncut, range.middle(), length, None));
        }
    }
    for index in (0..review.rows.len()).filter(|row| review.rows[*row].repeats.is_none()) {
        of_row(review, index, far, &mut findings);
    }
    // A point of point data may be missed though its base curve is not.
    let named: HashSet<usize> = findings
        .iter()
        .filter(|own| own.fault.is_miss())
        .filter_map(|own| Some(own.spot?.curve))
        .collect();
    let has_strays = findings.iter().any(|own| own.fault == Fault::Stray);
    let missed = pairings.enumerate().filter(|(curve, pairing)| {
        pairing.error_bound > pairing.band.coarsest()
            && !named.contains(curve)
            && (!has_strays || pairing.chain.data().is_some())
    });
    findings.extend(missed.map(|(curve, pairing)| {
        let at = pairing.worst_at();
        Finding::new(Fault::Deviation, pairing.point(at), pairing.error_bound)
            .about(None, Some(Spot { curve, at }))
    }));
    of_joints(review, far, tips, corners, &mut findings);
    Finding::sort(&mut findings);
    findings
}

fn of_row<const D: usize>(
    review: &Review<D>,
    index: usize,
    far: f64,
    findings: &mut Vec<Finding<D>>,
) {
    let row = &review.rows[index];
    let segment = &row.stroke.segment;
    let middle = segment.mid_pose().point;
    let mut note = |fault: Fault, point: Vector<D>, value: f64| {
        findings.push(Finding::new(fault, point, value).about(Some(index), row.spot))
    };
    if row.error > far * crate::measure::TIGHTNESS.powi(2) {
        note(Fault::Stray, middle, row.error);
    } else if row.error > row.tolerance {
        let on_curve = row
            .spot
            .map(|spot| review.matches[spot.curve].pairing.point(spot.at));
        note(Fault::Deviation, on_curve.unwrap_or(middle), row.error);
    }
    for (limit, value) in
        review
            .limits
            .broken_by(segment.radius(), segment.length(), review.rounding)
    {
        note(Fault::of_limit(limit), middle, value);
    }
}

/// Ends are paired by place, since the segments may come in any order and direction.
fn of_joints<const D: usize>(
    review: &Review<D>,
    far: f64,
    tips: &[Vector<D>],
    mut corners: Vec<Vector<D>>,
    findings: &mut Vec<Finding<D>>,
) {
    let rows: Vec<usize> = (0..review.rows.len())
        .filter(|row| review.rows[*row].repeats.is_none())
        .collect();
    let row_of = |end: usize| &review.rows[rows[end / 2]];
    // Each row has two ends, whose tangents point out of it.
    let ends: Vec<Pose<D>> = rows
        .iter()
        .map(|row| &review.rows[*row])
        .flat_map(|row| {
            [
                row.stroke.segment.start_pose().reversed(),
                row.stroke.segment.end_pose(),
            ]
        })
        .collect();

    let mut tips = tips.to_vec();
    for chain in review.matches.iter().map(|found| &found.pairing.chain) {
        corners.extend(
            chain
                .pieces
                .iter()
                .filter(|piece| piece.corner > 0.0)
                .map(|piece| piece.bezier.start() + chain.origin),
        );
        tips.extend(
            [0.0, chain.whole().to]
                .into_iter()
                .filter(|_| !chain.closure.is_closed())
                .map(|at| chain.point(at) + chain.origin),
        );

        let marked = chain
            .steering
            .pins
            .iter()
            .filter(|pin| pin.kind == PinKind::Corner);
        corners
            .extend(marked.map(|pin| chain.point(chain.parameter_of_share(pin.at)) + chain.origin));
    }
    corners.extend(&tips);
    let places = Scatter::new(ends.iter().map(|end| end.point).collect());
    let corners = Scatter::new(corners);
    let tips = Scatter::new(tips);

    let reach = NEAR_FEATURE * review.tolerance + review.compensation.distance();
    let at_end = |end: usize, fault: Fault, point: Vector<D>, value: f64| {
        Finding::new(fault, point, value).about(Some(rows[end / 2]), row_of(end).spot)
    };
    let is_kink = |end: usize, other: usize, degrees: f64| {
        // Rounding turns a short segment more than a long one.
        let rounding: f64 = [end, other]
            .map(|end| review.rounding / row_of(end).stroke.segment.length())
            .iter()
            .sum();
        // A round tool that turns away from the part leaves a smooth edge all the same.
        let turn = (end % 2) as f64 * 2.0 - 1.0;
        let towards = |material: Hand| {
            turn * material.sign()
                * resized::<D, 2>(ends[end].tangent).perp(&resized(-ends[other].tangent))
                > 0.0
        };
        // Beside the curves, a path that turns back, or goes on to another curve, has met another wall.
        let curves = [end, other].map(|end| row_of(end).spot.map(|spot| spot.curve));
        let meets_wall =
            review.compensation.distance() > 0.0 && (degrees > 90.0 || curves[0] != curves[1]);
        degrees > KINK_DEGREES + rounding.to_degrees()
            && !meets_wall
            && row_of(end).material.is_none_or(towards)
    };
    let mut loose = Vec::new();
    for (index, end) in ends.iter().enumerate() {
        let partners = places
            .within(end.point, MEETING_SHARE * review.tolerance)
            .filter(|other| other / 2 != index / 2);
        let turns = partners.map(|other| {
            (
                other,
                angle_between(end.tangent, -ends[other].tangent).to_degrees(),
            )
        });
        match turns.min_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0))) {
            Some((other, turn))
                if index < other
                    && is_kink(index, other, turn)
                    && corners.within(end.point, reach).next().is_none() =>
            {
                findings.push(at_end(index, Fault::Kink, end.point, turn));
            }
            None if tips.within(end.point, reach).next().is_none() => loose.push(index),
            _ => {}
        }
    }
    // Loose ends farther apart than this leave part of the curve uncut, which is reported as that.
    let loose_places = Scatter::new(loose.iter().map(|&index| ends[index].point).collect());
    for (own, &point) in loose_places.points.iter().enumerate() {
        let others = loose_places
            .within(point, 2.0 * far)
            .filter(|other| *other != own)
            .map(|other| (other, (loose_places.points[other] - point).norm()));
        if let Some((other, value)) = others
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|(other, _)| own < *other)
        {
            let middle = (point + loose_places.points[other]) / 2.0;
            findings.push(at_end(loose[own], Fault::Gap, middle, value));
        }
    }
}
