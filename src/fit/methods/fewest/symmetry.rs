//! Gives a closed curve with mirror symmetry a symmetric path: the part between two neighbouring
//! axes is fitted, and mirrored all the way round.

use super::axes::{Axes, Axis};
use super::contour::Contour;
use super::layout::Layout;
use super::span::{End, Freedom, Span};
use super::{seam, sides};
use crate::arc::Segment;
use crate::curve::Side;
use crate::fit::draft::Draft;
use crate::fit::neck::Neck;
use crate::fit::{FitContext, FitError, fuse};
use crate::geometry::{Affine, Interval, Pose, Vector, left_of};
use crate::measure::Proved;

/// A symmetric path may take this many more segments than a free one.
const EXTRA_SEGMENTS: usize = 2;

/// A curve is symmetric if its mirror image is within this share of the tolerance of it.
const ASYMMETRY: f64 = 0.004;

/// A distance along the curve is known to this share of itself.
const LENGTH_ERROR: f64 = 0.02;

/// The symmetric path, if the curve has one that is not much longer than `free`.
pub(super) fn fit(
    contour: &Contour,
    layout: &Layout,
    free: &[Proved],
) -> Result<Option<Draft>, FitError> {
    let allowed = ASYMMETRY * contour.context.limit;
    // A path that all but is the curve has its symmetry already.
    if free.iter().all(|arc| arc.deviation.bound <= allowed) {
        return Ok(None);
    }
    let Some(axes) = Axes::of(contour.curve, allowed) else {
        return Ok(None);
    };

    if has_symmetry(free, &axes, allowed) {
        return Ok(None);
    }
    for axes in axes.with_subsets() {
        let Some(wedge) = Wedge::new(contour, layout, &axes, allowed) else {
            continue;
        };
        let necks = wedge.images_of(contour.context.necks);
        let mut narrowed = *contour;
        narrowed.context.limit -= allowed;
        narrowed.context.necks = &necks;
        narrowed.context.earlier = None;
        let mut draft = match sides::fit(&narrowed, layout, wedge.span) {
            Err(FitError::Stalled { .. }) => continue,
            fitted => fitted?,
        };
        let is_acceptable = |path: &Vec<Proved>| {
            path.len() <= free.len() + EXTRA_SEGMENTS && !contour.rejects_any(path)
        };
        if let Some(path) = wedge.unfold(contour, &draft.proved).filter(is_acceptable) {
            draft.proved = path;
            return Ok(Some(draft));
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
            let images = path[..=first]
                .iter()
                .rev()
                .chain(path[first + 1..].iter().rev());
            path.iter()
                .zip(images)
                .all(|(arc, image)| is_image(arc, image))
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
    fn new(contour: &Contour, layout: &Layout, axes: &Axes, allowed: f64) -> Option<Self> {
        let (curve, chain) = (contour.curve, contour.context.chain);
        let count = 2 * axes.count;
        let length = curve.length / count as f64;
        let first = axes.axis(0);
        let is_mirror_point = |at: &f64| {
            let [behind, ahead] =
                [-0.3, 0.3].map(|share| curve.point(curve.distance(*at) + share * length));
            (first.mirror().apply(behind) - ahead).norm() <= 2.0 * LENGTH_ERROR * length
        };
        let lap = Interval::new(0.0, curve.pieces as f64);
        let from = crossings(contour, &first, lap, allowed).find(is_mirror_point)? % lap.to;
        let distance = curve.distance(from) + length;
        let second = axes.nearest(curve.point(distance));
        let [early, late] =
            [-1.0, 1.0].map(|way| curve.parameter(distance + way * 2.0 * LENGTH_ERROR * length));
        let to = crossings(contour, &second, Interval::new(early, late), allowed).next()?;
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

    /// The maps of this wedge onto each in turn, starting with itself.
    fn maps(&self) -> impl Iterator<Item = Affine> {
        (1..=self.count).scan(Affine::identity(), |map, next| {
            Some(std::mem::replace(
                map,
                map.after(&self.axes[next % 2].mirror()),
            ))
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
        let end = self.span.range.from + curve.pieces as f64;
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
                let (segment, range) = (segment.mapped(&map), Interval::new(from, to.min(end)));
                let deviation = context.bound(range, &segment).ok()?;
                mirrored.push(Proved {
                    segment,
                    range,
                    deviation,
                });
                from = range.to;
            }
            fuse::extend(context, &mut path, &mirrored);
        }
        seam::close(contour, &mut path);
        with_corners_in_place(contour, path, self.allowed)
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
                return (0.0, piece);
            }
            let guess = cell.range.at(cell.along.share(distance).clamp(0.0, 1.0));
            let foot =
                chain.pieces[piece as usize]
                    .bezier
                    .foot(target, guess - piece, chain.rounding);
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
    contour
        .curve
        .cells_over(range)
        .iter()
        .filter_map(move |cell| {
            let ends = [cell.range.from, cell.range.to];
            let on_axis = ends
                .into_iter()
                .find(|at| at.fract() == 0.0 && side(*at).abs() <= allowed / 2.0);
            on_axis.or_else(|| {
                (side(ends[0]) * side(ends[1]) <= 0.0)
                    .then(|| cell.range.root(side, chain.rounding))
            })
        })
}

/// `path` with each of its corners exactly on its vertex, from which mirroring may have moved it by
/// up to `allowed`. It is `None` if the path has a kink where the curve has no vertex.
fn with_corners_in_place(
    contour: &Contour,
    mut path: Vec<Proved>,
    allowed: f64,
) -> Option<Vec<Proved>> {
    let (context, chain) = (&contour.context, contour.context.chain);
    let count = path.len();
    let lap = contour.curve.pieces as f64;
    // Where the joint at the start of each segment belongs, if it is a corner.
    let mut corners: Vec<Option<Vector>> = Vec::with_capacity(count);
    for (index, arc) in path.iter().enumerate() {
        let before = path[(index + count - 1) % count].segment;
        let at = arc.range.from % lap;
        let is_smooth = (before.end_pose().tangent - arc.segment.tangent).norm()
            <= 2.0 * fuse::SAME_TANGENT
            && (before.end - arc.segment.start).norm()
                <= fuse::SAME_TANGENT * allowed + 4.0 * chain.rounding;
        let is_vertex = at.fract() == 0.0 && chain.pieces[at as usize].corner > 0.0;
        if !is_smooth && !is_vertex {
            return None;
        }
        let vertex = chain.point(at);
        // A corner where the lines of two edges meet is not on its vertex.
        let is_on_vertex = (vertex - arc.segment.start).norm() <= 2.0 * allowed;
        corners.push((!is_smooth).then_some(if is_on_vertex {
            vertex
        } else {
            arc.segment.start
        }));
    }
    for (index, arc) in path.iter_mut().enumerate() {
        let old = arc.segment;
        let (start, end) = (corners[index], corners[(index + 1) % count]);
        let moves = |corner: Option<Vector>, own: Vector| {
            corner.is_some_and(|corner| (corner - own).norm() > 4.0 * chain.rounding)
        };
        if !moves(start, old.start) && !moves(end, old.end) {
            continue;
        }
        arc.segment = match (start, end) {
            (Some(start), Some(end)) => Segment::with_bulge(start, end, old.bulge())?,
            (Some(start), None) => Segment::through(old.end_pose().reversed(), start)?.reversed(),
            (None, end) => Segment::through(old.start_pose(), end?)?,
        };
        if old.is_line() && !arc.segment.is_line() {
            return None;
        }
        let range = if arc.range.to > chain.whole().to {
            arc.range.shifted(-lap)
        } else {
            arc.range
        };
        arc.deviation = FitContext { chain, ..*context }
            .bound(range, &arc.segment)
            .ok()?;
    }
    Some(path)
}
