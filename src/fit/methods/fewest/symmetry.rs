//! Gives a closed curve with mirror symmetry a symmetric path, or else one with its [`Rotation`].
//!
//! The search runs one way round, so its path is lopsided even on an ellipse. Here the *wedge* between
//! two neighbouring axes is fitted, mirrored all the way round, and proved again.

use std::iter::zip;

use super::axes::{Axes, Axis};
use super::closest::{self, Closing};
use super::contour::Contour;
use super::layout::Layout;
use super::rotation::Rotation;
use super::span::{End, Freedom, Span};
use super::tuning::Tuning;
use super::{seam, sides};
use crate::curve::Side;
use crate::fit::draft::Draft;
use crate::fit::neck::Neck;
use crate::fit::{FitError, fuse};
use crate::geometry::{Affine, Interval, Pose, Vector, left_of};
use crate::measure::Proved;

/// A symmetric path may take this many more segments than a free one. Allowing more makes a few
/// more paths symmetric, and raises the counts of real drawings.
const EXTRA_SEGMENTS: usize = 2;

/// A curve is symmetric if its mirror image is within this share of the tolerance of it. The wedge
/// is fitted that much more finely, so a larger share costs segments.
const ASYMMETRY: f64 = 0.004;

/// With up to so many axes, as on a rounded square, two of them are worth more than equal sides.
const MOST_PLAIN_AXES: usize = 4;

/// The cells give a distance along the curve to this share of itself.
const LENGTH_ERROR: f64 = 0.02;

/// A symmetric path if the curve has one that is not much longer than `free`, and otherwise `free`.
pub(super) fn symmetric(
    contour: &Contour,
    layout: &Layout,
    free: Draft,
) -> Result<Draft, FitError> {
    let allowed = ASYMMETRY * contour.context.limit;
    let count = free.proved.len();
    // A circle, or a path that all but is the curve, has its symmetry already.
    if !contour.curve.is_closed()
        || seam::is_pinned(contour, layout)
        || layout.corners.is_empty() && count <= 2
        || free.proved.iter().all(|arc| arc.deviation.bound <= allowed)
    {
        return Ok(free);
    }
    let axes = Axes::of(contour.curve, allowed);
    if axes.is_some_and(|axes| has_symmetry(&free.proved, &axes, allowed)) {
        return Ok(free);
    }
    let is_sound = |draft: &Draft, most: usize| {
        draft.proved.len() <= most
            && !contour.rejects_any(&draft.proved)
            && contour.is_no_worse(&draft.proved, &free.proved)
    };
    let mirrored = |axes: Axes, most: usize| mirrored(contour, layout, &axes, most, &is_sound);
    let turned = || match Rotation::of(contour, count) {
        Some(rotation) if rotation.holds_for(&free.proved, allowed) && axes.is_none() => Ok(None),
        Some(rotation) => Ok::<_, FitError>(
            rotation
                .fit(layout)?
                .filter(|draft| is_sound(draft, rotation.most_segments(count))),
        ),
        None => Ok(None),
    };
    // With many axes it is a gear, whose teeth should be equal even if each cannot be its own mirror image.
    let is_gear = axes.is_some_and(|axes| axes.count > MOST_PLAIN_AXES);
    for (index, axes) in axes.into_iter().flat_map(Axes::with_subsets).enumerate() {
        if let Some(draft) = mirrored(axes, count + EXTRA_SEGMENTS)? {
            return Ok(draft);
        }
        if is_gear
            && index == 0
            && let Some(draft) = turned()?
        {
            return Ok(mirrored(axes, draft.proved.len())?.unwrap_or(draft));
        }
    }
    Ok(if is_gear { None } else { turned()? }.unwrap_or(free))
}

/// A path with these `axes` and at most `most` segments, if one is found that `is_sound`.
fn mirrored(
    contour: &Contour,
    layout: &Layout,
    axes: &Axes,
    most: usize,
    is_sound: &dyn Fn(&Draft, usize) -> bool,
) -> Result<Option<Draft>, FitError> {
    // The next wedge is the mirror image of the first, so the search meets its bends in the other
    // order. That is worth a wider try if the first wedge has only one segment too many.
    for (takes_next, tuning) in [
        (false, contour.tuning),
        (
            true,
            Tuning {
                bends: contour.tuning.bends,
                ..Tuning::thorough()
            },
        ),
    ] {
        let Some(wedge) = Wedge::new(contour, layout, axes, takes_next) else {
            break;
        };
        let Some(draft) = wedge.fit(&Contour { tuning, ..*contour }, layout)? else {
            break;
        };
        if is_sound(&draft, most) {
            return Ok(Some(draft));
        }
        if axes.count > 1 || draft.proved.len() > most + wedge.count {
            break;
        }
    }
    Ok(None)
}

/// Whether the segments of a closed `path` are each other's images in two neighbouring axes, and so
/// in all of them.
fn has_symmetry(path: &[Proved], axes: &Axes, allowed: f64) -> bool {
    [0, 1].iter().all(|index| {
        let mirror = axes.axis(*index).mirror();
        let is_image = |arc: &Proved, image: &Proved| {
            let [own, other] = [arc.segment, image.segment];
            (mirror.apply(own.start) - other.end).norm() <= allowed
                && (mirror.apply(own.mid_pose().point) - other.mid_pose().point).norm() <= allowed
        };
        // Images come in the opposite order.
        let first = path.iter().position(|image| is_image(&path[0], image));
        first.is_some_and(|first| {
            let (early, late) = path.split_at(first + 1);
            let images = early.iter().rev().chain(late.iter().rev());
            zip(path, images).all(|(arc, image)| is_image(arc, image))
        })
    })
}

/// The part of the curve from one axis to the next.
struct Wedge {
    span: Span,
    /// The axes at its start and its end.
    axes: [Axis; 2],
    /// How many such parts make up the curve.
    count: usize,
    /// How far a mirrored point may be from the curve.
    allowed: f64,
}

impl Wedge {
    /// The wedge that starts where the curve crosses the first axis for the first time, or the next.
    fn new(contour: &Contour, layout: &Layout, axes: &Axes, takes_next: bool) -> Option<Self> {
        let allowed = ASYMMETRY * contour.context.limit;
        let (curve, chain) = (contour.curve, contour.context.chain);
        let count = 2 * axes.count;
        let length = curve.length / count as f64;
        let first = axes.axis(0);
        let is_mirror_point = |at: &f64| {
            let [behind, ahead] =
                [-0.3, 0.3].map(|share| curve.point(curve.distance(*at) + share * length));
            (first.mirror().apply(behind) - ahead).norm() <= 2.0 * LENGTH_ERROR * length
        };
        let lap = curve.lap();
        let mut starts = crossings(contour, &first, lap, allowed).filter(is_mirror_point);
        let earliest = starts.next()?;
        let is_next = |at: &f64| curve.distance(*at) - curve.distance(earliest) > length / 2.0;
        let from = if takes_next {
            starts.find(is_next)?
        } else {
            earliest
        } % lap.to;
        let distance = curve.distance(from) + length;
        let second = axes.nearest(curve.point(distance));
        let [early, late] =
            [-1.0, 1.0].map(|way| curve.parameter(distance + way * 2.0 * LENGTH_ERROR * length));
        let to = crossings(contour, &second, Interval::new(early, late), allowed).next()?;
        // Vertices that all but coincide are one place, and the corner may be on any of them.
        let [from, to] = [from, to].map(|at| {
            let mut corners = layout.corners.iter().map(|corner| corner.at);
            corners
                .find(|own| (curve.distance(*own) - curve.distance(at)).abs() <= allowed)
                .unwrap_or(at)
        });
        let end = |at: f64, axis: &Axis, side: Side| match (layout.corner_at(at), side) {
            (Some(corner), Side::Before) => corner.arriving,
            (Some(corner), Side::After) => corner.leaving,
            (None, _) => {
                let point = chain.point(at);
                let [arriving, leaving] =
                    curve.chords(point, curve.distance(at), contour.context.limit);
                let square = left_of(axis.direction);
                End {
                    pose: Pose {
                        point: point.lerp(&axis.mirror().apply(point), 0.5),
                        tangent: square * square.dot(&(arriving + leaving)).signum(),
                    },
                    freedom: Freedom::Across,
                }
            }
        };
        (to > from).then(|| Self {
            span: Span {
                range: Interval::new(from, to),
                start: end(from, &first, Side::After),
                end: end(to, &second, Side::Before),
            },
            axes: [first, second],
            count,
            allowed,
        })
    }

    /// The path of this wedge, mirrored all the way round, if the bound passes it.
    fn fit(&self, contour: &Contour, layout: &Layout) -> Result<Option<Draft>, FitError> {
        let necks = self.images_of(contour.context.necks);
        let mut narrowed = *contour;
        narrowed.context.limit -= self.allowed;
        narrowed.context.necks = &necks;
        narrowed.context.earlier = None;
        let draft = match sides::fit(&narrowed, layout, self.span) {
            Err(FitError::Stalled { .. }) => return Ok(None),
            fitted => fitted?,
        };
        let whole = self.unfold(contour, &draft.proved);
        Ok(whole.map(|proved| Draft { proved, ..draft }))
    }

    /// The maps of this wedge onto each in turn, starting with itself.
    fn maps(&self) -> impl Iterator<Item = Affine> {
        (1..=self.count).scan(Affine::identity(), |map, next| {
            let following = map.after(&self.axes[next % 2].mirror());
            Some(std::mem::replace(map, following))
        })
    }

    /// A neck anywhere must narrow its image in this wedge.
    fn images_of(&self, necks: &[Neck]) -> Vec<Neck> {
        // A mirror turns the direction of the curve round as well, so the hand stays.
        let images = |map: Affine| {
            necks.iter().map(move |neck| Neck {
                centre: map.apply(neck.centre),
                ..*neck
            })
        };
        self.maps().flat_map(images).collect()
    }

    /// The path round the whole curve, from the `own` path of this wedge.
    fn unfold(&self, contour: &Contour, own: &[Proved]) -> Option<Vec<Proved>> {
        let (context, curve) = (&contour.context, contour.curve);
        let end = self.span.range.from + curve.lap().to;
        let mut path = own.to_vec();
        for (image, map) in self.maps().enumerate().skip(1) {
            let is_reversed = image % 2 == 1;
            let mut from = path[path.len() - 1].range.to;
            let mut mirrored = Vec::with_capacity(own.len());
            for index in 0..own.len() {
                let (arc, segment, far_end) = if is_reversed {
                    let arc = &own[own.len() - 1 - index];
                    (arc, arc.segment.reversed(), arc.range.from)
                } else {
                    (&own[index], own[index].segment, own[index].range.to)
                };
                let to = if image + 1 == self.count && index + 1 == own.len() {
                    end
                } else {
                    let target = map.apply(context.chain.point(far_end));
                    self.locate(contour, target, from, curve.distances(arc.range).width())?
                };
                let range = Interval::new(from, to.min(end));
                mirrored.push(Proved {
                    segment: segment.mapped(&map),
                    range,
                    ..*arc
                });
                from = range.to;
            }
            fuse::extend(context, &mut path, &mirrored);
        }
        seam::close(contour, &mut path);
        closest::placed(
            context,
            path,
            Closing::Closed(curve.lap().to),
            2.0 * self.allowed,
        )
    }

    /// The parameter of `target`, which is on the curve about `length` past parameter `from`.
    fn locate(&self, contour: &Contour, target: Vector, from: f64, length: f64) -> Option<f64> {
        let (curve, chain) = (contour.curve, contour.context.chain);
        let distance = curve.distance(from) + length;
        let error = 4.0 * LENGTH_ERROR * length + contour.context.limit;
        let last = curve.cells[curve.cells.len() - 1].along.to;
        let near = Interval::new(
            curve.parameter((distance - error).max(0.0)).max(from),
            curve.parameter((distance + error).min(last)),
        );
        let feet = curve.cells_over(near).iter().map(|cell| {
            let piece = cell.range.from.floor();
            if cell.corner > 0.0 && (cell.start - target).norm() <= self.allowed {
                // A vertex must win even over a foot that is a rounding error away from it.
                return (f64::NEG_INFINITY, piece);
            }
            let guess = cell.range.at(cell.along.share(distance).clamp(0.0, 1.0));
            let bezier = &chain.pieces[piece as usize].bezier;
            let foot = bezier.foot(target, guess - piece, chain.rounding);
            (foot.distance, piece + foot.at)
        });
        let (miss, at) = feet.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (miss <= 2.0 * self.allowed).then_some(at.max(from))
    }
}

/// The parameters in `range` at which the curve crosses `axis`. A vertex on the axis counts as one.
fn crossings<'a>(
    contour: &'a Contour,
    axis: &'a Axis,
    range: Interval,
    allowed: f64,
) -> impl Iterator<Item = f64> + 'a {
    let chain = contour.context.chain;
    let side = move |at: f64| axis.side(chain.point(at));
    let cells = contour.curve.cells_over(range).iter();
    cells.filter_map(move |cell| {
        let ends = [cell.range.from, cell.range.to];
        let is_on_axis = |at: &f64| at.fract() == 0.0 && side(*at).abs() <= allowed / 2.0;
        let root = || cell.range.root(side, chain.rounding);
        let on_axis = ends.into_iter().find(is_on_axis);
        on_axis.or_else(|| (side(ends[0]) * side(ends[1]) <= 0.0).then(root))
    })
}
