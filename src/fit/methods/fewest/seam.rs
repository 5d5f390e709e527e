//! Where the path of a closed curve starts.

use super::contour::Contour;
use super::corners;
use super::corners::Corner;
use super::gates::Gates;
use super::joints::Joints;
use super::layout::Layout;
use super::level::Pool;
use super::measured::Cell;
use super::restore::exact_arcs;
use super::span::{End, Span};
use crate::arc::{Circle, Segment};
use crate::curve::Side;
use crate::fit::fuse::fused;
use crate::geometry::{Interval, Pose, Vector, left_of};
use crate::measure::{Proof, Proved};

/// The arc over the seam uses this share of the tolerance, which leaves its neighbours room to join
/// it.
const SEAM_SHARE: f64 = 0.9;

/// The first lap with its ends fixed, if the path must start as the curve does: the user has set
/// the tangent there, or the curve is an open one whose ends happen to meet. Where such ends meet
/// at a vertex that may be smoothed over, the curve counts as closed.
pub(super) fn pinned_lap(contour: &Contour, layout: &Layout) -> Option<Span> {
    let chain = contour.context.chain;
    let corner = layout.corner_at(0.0);
    let is_pinned = chain.data().is_some_and(|data| data.has_start_tangent)
        || !chain.declared.is_closed() && (corner.is_some() || chain.pieces[0].corner == 0.0);
    let range = Interval::new(0.0, contour.curve.pieces as f64);
    let [mut start, mut end] = chain.end_poses(range).map(End::fixed);
    if let Some(corner) = corner {
        // A polyline that returns to its start is a polygon, and this is one of its corners.
        let is_leg = |piece: usize| chain.pieces[piece].bezier.flatness() <= chain.rounding;
        let own = corners::open_ends(contour);
        start = if is_leg(0) { corner.leaving } else { own[0] };
        end = if is_leg(contour.curve.pieces - 1) {
            corner.arriving
        } else {
            own[1]
        };
    }
    is_pinned.then_some(Span { range, start, end })
}

/// One lap of a closed curve, from a place where a path loses least by being cut: a corner, the
/// middle of an edge, or the middle of a long arc.
pub(super) fn lap(contour: &Contour, layout: &Layout) -> Span {
    let (curve, chain) = (contour.curve, contour.context.chain);
    let lap = curve.pieces as f64;
    let from = |at: f64, start: End, end: End| Span {
        range: Interval::new(at, at + lap),
        start,
        end,
    };

    if let Some(corner) = layout.corners.first() {
        return from(corner.at, corner.leaving, corner.arriving);
    }
    let (at, circle) = match layout.edges.iter().find(|edge| edge.range.from >= 0.0) {
        Some(edge) => {
            let at = curve.parameter(curve.distances(edge.range).middle());
            (at, Circle::of(&edge.line))
        }
        None => exact_arc(contour).unwrap_or_else(|| long_arc(contour)),
    };
    let pose = circle.nearest(chain.point(at));
    let end = End::along(Circle { pose, ..circle }, None);
    from(at % lap, end, end)
}

/// The middle and the circle of the curve's highest exact arc, if no other arc could stand for it.
fn exact_arc(contour: &Contour) -> Option<(f64, Circle)> {
    /// Such an arc rises this many tolerances over its chord.
    const LEAST_HEIGHT: f64 = 100.0;
    let height = |arc: &Proved| arc.segment.half_chord * arc.segment.bulge().abs();
    let arcs = exact_arcs(
        &contour.quiet(),
        Interval::new(0.0, contour.curve.pieces as f64),
    );
    let highest = arcs
        .iter()
        .flatten()
        .max_by(|a, b| height(a).total_cmp(&height(b)))?;
    (height(highest) > LEAST_HEIGHT * contour.context.limit)
        .then(|| (highest.range.middle(), Circle::of(&highest.segment)))
}

/// A parameter where the curve is much like a circle, and a circle that follows it far on each
/// side.
fn long_arc(contour: &Contour) -> (f64, Circle) {
    let (curve, chain) = (contour.curve, contour.context.chain);
    let cells = curve.lap();
    let ease = |cell: &Cell| {
        cell.arc_length
            .min(cell.arc_length_at_start + cell.along.width())
            .min(curve.length / 3.0)
    };
    let easiest = cells
        .iter()
        .max_by(|a, b| ease(a).total_cmp(&ease(b)))
        .unwrap_or(&cells[0]);
    let from = (easiest.along.middle() - ease(easiest) / 2.0).rem_euclid(curve.length);
    let range = Interval::new(
        curve.parameter(from),
        curve.parameter(from + curve.length / 3.0),
    );
    let mut narrowed = *contour;
    let is_one_sided = contour.context.hand.is_some();
    narrowed.context.limit *= if is_one_sided { 1.0 } else { SEAM_SHARE };
    let mut gates = Gates::new(&narrowed, range);
    if is_one_sided {
        gates.shrink(SEAM_SHARE);
    }
    let mut start = Corner::new(
        contour,
        range.from,
        Interval::new(f64::NEG_INFINITY, f64::INFINITY),
    )
    .leaving
    .unconfined();
    if is_one_sided {
        start.pose.point = gates[0].centre;
    }
    let best = Joints::at_end(&gates, start, 0.0, 0)
        .and_then(|joints| Pool::default().explore(&gates, contour.tuning, &joints));
    match best {
        Some(arc) => (gates.parameter(arc.reach.position / 2.0), arc.circle()),
        None => (
            range.from,
            Circle {
                pose: chain.pose(range.from, Side::After),
                curvature: 0.0,
            },
        ),
    }
}

/// The two halves of one circle, if that is within the tolerance of the whole curve.
pub(super) fn as_circle(contour: &Contour) -> Option<Proof> {
    let (curve, chain) = (contour.curve, contour.context.chain);
    let points: Vec<Vector> = curve
        .lap()
        .iter()
        .flat_map(|cell| [cell.start, chain.point(cell.range.middle())])
        .collect();
    let centre = best_centre(&points)?;
    let radii = points.iter().map(|point| (point - centre).norm());
    let radii = Interval::new(
        radii.clone().fold(f64::MAX, f64::min),
        radii.fold(0.0, f64::max),
    );
    if radii.width() > 2.0 * contour.context.limit {
        return None;
    }

    let legs = points.iter().zip(points.iter().cycle().skip(1));
    let sense = legs
        .map(|(a, b)| (a - centre).perp(&(b - centre)))
        .sum::<f64>()
        .signum();
    // A circle that runs counter-clockwise has its left inside.
    let aside = contour.context.hand.map_or(0.0, |hand| {
        -hand.sign() * sense * contour.context.limit / 2.0
    });
    let allowed = contour.strict().curvatures();
    let radius = (radii.middle() + aside)
        .min(allowed.from.recip())
        .max(if contour.context.limits.smallest_radius.is_some() {
            allowed.to.recip()
        } else {
            0.0
        })
        .max(contour.shortest / 3.0);
    let outward = (points[0] - centre).try_normalize(0.0)?;
    let half = |outward: Vector| {
        let start = Pose {
            point: centre + outward * radius,
            tangent: left_of(outward) * sense,
        };
        Segment::through(start, centre - outward * radius)
    };
    let whole = Interval::new(0.0, curve.pieces as f64);
    contour.prove(whole, &[half(outward)?, half(-outward)?])
}

/// The centre of the circle whose equation the points satisfy best , or their mean if
/// they lie on a line.
fn best_centre(points: &[Vector]) -> Option<Vector> {
    let mean = points.iter().sum::<Vector>() / points.len() as f64;
    let mut scatter = nalgebra::Matrix2::zeros();
    let mut pull = Vector::zeros();
    for reach in points.iter().map(|point| point - mean) {
        scatter += reach * reach.transpose();
        pull += reach * (reach.norm_squared() / 2.0);
    }
    let centre = mean
        + scatter
            .try_inverse()
            .map_or(Vector::zeros(), |inverse| inverse * pull);
    centre
        .iter()
        .all(|coordinate| coordinate.is_finite())
        .then_some(centre)
}

/// Makes one segment of the last and the first of a lap, if they are on one circle.
pub(super) fn close(contour: &Contour, path: &mut Vec<Proved>) {
    let lap = contour.curve.pieces as f64;
    if let [first, _, .., last] = path[..] {
        let next_lap = Proved {
            range: first.range.shifted(lap),
            ..first
        };
        if let Some(both) = fused(&contour.context, &last, &next_lap) {
            path.remove(0);
            path.pop();
            path.push(both);
        }
    }
}
