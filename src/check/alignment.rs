//! Finds the shift that lays a program on its drawing, and explains a miss that a shift, a turn, a mirror,
//! a unit or a kerf would mend. Points on the expected path are drawn towards the program by least
//! squares.

use nalgebra::Matrix2;

use super::expected::Expected;
use crate::arc::Segment;
use crate::geometry::{Affine, Bounds, Vector, heading, left_of, rounded};
use crate::job::Compensation;
use crate::measure::SegmentIndex;

/// A shift is searched for, and then polished, with so many points of the expected path and so many
/// steps. More find it more exactly, and take longer.
pub(super) const SEARCH_POINTS: usize = 200;
pub(super) const POLISH_POINTS: usize = 3000;
pub(super) const SEARCH_STEPS: usize = 25;
const POLISH_STEPS: usize = 200;
/// A change explains a miss if this share of the points then lie within so many tolerances. A
/// larger share would let one bad move hide the cause, and a smaller one would offer false causes.
pub(super) const EXPLAINED_SHARE: f64 = 0.9;
const EXPLAINED_TOLERANCES: f64 = 1.5;
/// A shift is worth polishing if most of the points are within so many tolerances.
pub(super) const ROUGH_TOLERANCES: f64 = 4.0;
/// A usual or round shift is preferred even if it misses by this factor more. The misses are
/// measured on samples of arcs, which cannot tell so small a difference.
const PLAIN_ALLOWANCE: f64 = 1.05;

/// Nothing decides a shift along a straight line, and this weight keeps it from drifting.
pub(super) const DAMPING: f64 = 1e-6;

/// The way in which a toolpath is mirrored.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Mirror {
    /// Left to right: x becomes −x
    X,
    /// Top to bottom: y becomes −y
    Y,
}

/// How a program is put on the drawing: scaled, then mirrored, then rotated, then shifted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Placement {
    pub scale: f64,
    pub mirror: Option<Mirror>,
    /// Counter-clockwise, about its zero.
    pub degrees: f64,
    pub shift: Vector<3>,
}

impl Default for Placement {
    fn default() -> Self {
        Self {
            scale: 1.0,
            mirror: None,
            degrees: 0.0,
            shift: Vector::zeros(),
        }
    }
}

impl Placement {
    fn flip<const D: usize>(&self) -> Affine<D> {
        let mut flip = Affine::identity();
        if let Some(mirror) = self.mirror {
            flip.linear[(mirror as usize, mirror as usize)] = -1.0;
        }
        let (mut turn, along) = (Affine::<D>::identity(), heading(self.degrees));
        turn.linear
            .fixed_view_mut::<2, 2>(0, 0)
            .copy_from(&Matrix2::from_columns(&[along, left_of(along)]));
        Affine {
            shift: crate::geometry::resized(self.shift),
            ..turn.after(&flip)
        }
    }

    pub fn point<const D: usize>(&self, point: Vector<D>) -> Vector<D> {
        self.flip().apply(point * self.scale)
    }

    pub fn segment<const D: usize>(&self, segment: &Segment<D>) -> Segment<D> {
        let scaled = segment.scaled(self.scale);
        if self.mirror.is_some() || self.degrees != 0.0 {
            scaled.mapped(&self.flip())
        } else {
            scaled.translated(crate::geometry::resized(self.shift))
        }
    }
}

/// What would explain a miss.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Explanation {
    Placement(Placement),
    /// The cut runs half of this into the waste. It may be zero.
    Kerf(f64),
    /// It runs this far inside the part.
    IntoPart(f64),
}

/// `count` points along `segments`, one in each even step. Their places in the steps vary, or on a sheet of equal
/// parts they could all fall on the same few places of a part.
pub(super) fn spread<'a>(
    segments: impl Iterator<Item = &'a Segment> + Clone,
    count: usize,
) -> Vec<Vector> {
    let step = segments.clone().map(Segment::length).sum::<f64>() / count as f64;
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let place = |index: usize| step * (index as f64 + (0.5 + GOLDEN * index as f64).fract());
    let mut walked = 0.0;
    let mut points = Vec::new();
    for segment in segments.filter(|_| step > 0.0) {
        let length = segment.length();
        while place(points.len()) < walked + length {
            points.push(segment.point((place(points.len()) - walked) / length));
        }
        walked += length;
    }
    points
}

pub(super) fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values
        .get((share * (values.len() as f64 - 1.0)) as usize)
        .copied()
        .unwrap_or(f64::INFINITY)
}

/// The way from a program to a point, as a direction and a distance.
pub(super) struct Miss {
    pub(super) normal: Vector,
    pub(super) distance: f64,
}

/// The step that best closes `misses`, each with its weight.
fn least_squares(misses: &[Miss], weights: impl Iterator<Item = f64>) -> Vector {
    let (matrix, right) = misses.iter().zip(weights).fold(
        (Matrix2::zeros(), Vector::<2>::zeros()),
        |(matrix, right), (miss, weight)| {
            (
                matrix + miss.normal * miss.normal.transpose() * weight,
                right + miss.normal * (miss.distance * weight),
            )
        },
    );
    (matrix + Matrix2::identity() * (DAMPING * matrix.trace()))
        .try_inverse()
        .map_or(Vector::zeros(), |inverse| inverse * right)
}

/// A program's cuts, and points that they should pass through.
pub(super) struct Fitting<'a> {
    segments: &'a [Segment],
    cuts: SegmentIndex,
}

impl<'a> Fitting<'a> {
    pub(super) fn new(segments: &'a [Segment]) -> Self {
        Self {
            segments,
            cuts: SegmentIndex::new(segments.iter().copied()),
        }
    }

    pub(super) fn misses(&self, points: &[Vector], shift: Vector) -> Vec<Miss> {
        let miss = |point: &Vector| {
            let hit = self.cuts.nearest(point - shift)?;
            let way = point - shift - self.cuts.foot(hit, point - shift);
            Some(Miss {
                normal: way
                    .try_normalize(0.0)
                    .unwrap_or(left_of(self.segments[hit.owner].tangent)),
                distance: hit.distance,
            })
        };
        points.iter().filter_map(miss).collect()
    }

    pub(super) fn error(&self, points: &[Vector], shift: Vector, share: f64) -> f64 {
        quantile(
            points
                .iter()
                .map(|point| self.cuts.distance(point - shift))
                .collect(),
            share,
        )
    }

    /// Iterated closest points, without the tenth that is farthest.
    pub(super) fn descend(&self, points: &[Vector], mut shift: Vector) -> Vector {
        for _ in 0..SEARCH_STEPS {
            let misses = self.misses(points, shift);
            let farthest = quantile(
                misses.iter().map(|miss| miss.distance).collect(),
                EXPLAINED_SHARE,
            );
            shift += least_squares(
                &misses,
                misses
                    .iter()
                    .map(|miss| f64::from(miss.distance <= farthest) + DAMPING),
            );
        }
        shift
    }

    /// Lawson's reweighting, which makes the worst miss least.
    fn polish(&self, points: &[Vector], shift: Vector) -> Vector {
        let misses = self.misses(points, shift);
        let mut weights = vec![1.0; misses.len()];
        let mut step = Vector::zeros();
        for _ in 0..POLISH_STEPS {
            step = least_squares(&misses, weights.iter().copied());
            let total: f64 = weights
                .iter_mut()
                .zip(&misses)
                .map(|(weight, miss)| {
                    *weight *= (miss.distance - miss.normal.dot(&step)).abs();
                    *weight
                })
                .sum();
            if !total.is_normal() {
                break;
            }
            weights.iter_mut().for_each(|weight| *weight /= total);
        }
        shift + step
    }
}

impl Expected<'_> {
    /// Points along the expected path, each moved to its exact distance from the curves.
    pub(super) fn points(&self, count: usize) -> Vec<Vector> {
        let exact = |point: Vector| {
            let hit = self.drawing.nearest(point)?;
            let foot = self.foot(hit, point).point;
            let radius = self.job.compensation.distance();
            let distance = [0.0, radius]
                .into_iter()
                .find(|own| (hit.distance - own).abs() <= self.accuracy)?;
            Some(foot + (point - foot).try_normalize(0.0)? * distance)
        };
        spread(self.segments(), count)
            .into_iter()
            .map(|point| exact(point).unwrap_or(point))
            .collect()
    }

    /// The shift that best puts `segments` on the expected path, and the error of most of it then.
    pub fn shift_for(&self, segments: &[Segment], tolerance: f64) -> (Vector, f64) {
        let fitting = Fitting::new(segments);
        let anchors = |bounds: Bounds| {
            [
                bounds.centre(),
                bounds.min,
                bounds.max,
                [bounds.min.x, bounds.max.y].into(),
                [bounds.max.x, bounds.min.y].into(),
            ]
        };
        let by_boxes = anchors(self.index.bounds())
            .into_iter()
            .zip(anchors(fitting.cuts.bounds()))
            .map(|(to, from)| to - from);
        // A program's zero is usually a corner or the centre of the drawing, or a round number.
        let usual: Vec<Vector> = anchors(Bounds::union(
            self.job
                .contours
                .iter()
                .map(|contour| contour.chain.extent()),
        ))
        .into_iter()
        .chain([Vector::zeros()])
        .collect();
        let few = self.points(SEARCH_POINTS);
        let best = |shifts: &mut dyn Iterator<Item = Vector>, points: &[Vector], share: f64| {
            shifts
                .filter(|shift| shift.sum().is_finite())
                .map(|shift| (shift, fitting.error(points, shift, share)))
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .unwrap_or((Vector::zeros(), f64::INFINITY))
        };
        let starts: Vec<Vector> = by_boxes
            .chain([Vector::zeros()])
            .map(|start| fitting.descend(&few, start))
            .collect();
        let (rough, error) = best(&mut starts.iter().copied(), &few, EXPLAINED_SHARE);
        if error > ROUGH_TOLERANCES * tolerance {
            return (rough, error);
        }
        // On a sheet of equal parts, a shift by one part misses only the last row. So the misses are counted.
        let many = self.points(POLISH_POINTS);
        let misses = |shift: &Vector| {
            many.iter()
                .filter(|point| {
                    fitting.cuts.distance(*point - shift) > ROUGH_TOLERANCES * tolerance
                })
                .count()
        };
        let rough = [rough]
            .into_iter()
            .chain(starts)
            .filter(|shift| shift.sum().is_finite())
            .min_by_key(misses)
            .unwrap_or(rough);
        let close = fitting.descend(&many, rough);
        let step = 10.0_f64.powf(tolerance.log10().ceil());
        let round = [step, step / 10.0]
            .map(|step| close.map(|value| rounded((value / step).round() * step, 12)));
        let usual: Vec<Vector> = usual
            .into_iter()
            .filter(|shift| (shift - close).norm() <= 2.0 * tolerance)
            .chain(round)
            .collect();
        let (found, least) = best(
            &mut [close, fitting.polish(&many, close)].into_iter(),
            &many,
            1.0,
        );
        // If no shift makes it pass, sharing out the worst miss would hide where that is.
        let (share, found, least) = if least > EXPLAINED_TOLERANCES * tolerance {
            (
                EXPLAINED_SHARE,
                close,
                fitting.error(&many, close, EXPLAINED_SHARE),
            )
        } else {
            (1.0, found, least)
        };
        let (plain, error) = best(&mut usual.into_iter(), &many, share);
        let shift = if error <= PLAIN_ALLOWANCE * least.max(tolerance) {
            plain
        } else {
            found
        };
        (shift, fitting.error(&few, shift, EXPLAINED_SHARE))
    }

    /// Why `unplaced` cuts miss when they have this `placement`, if the reason is a simple one.
    pub fn explain(
        &self,
        unplaced: &[Segment],
        placement: &Placement,
        tolerance: f64,
    ) -> Option<Explanation> {
        let placed = |placement: &Placement| {
            unplaced
                .iter()
                .map(|segment| placement.segment(segment))
                .collect::<Vec<_>>()
        };
        let allowed = EXPLAINED_TOLERANCES * tolerance;
        let now = placed(placement);
        let fitting = Fitting::new(&now);
        if fitting.error(
            &self.points(SEARCH_POINTS),
            Vector::zeros(),
            EXPLAINED_SHARE,
        ) <= allowed
        {
            return None;
        }
        let plain = Placement::default();
        let changes = [
            Placement {
                shift: plain.shift,
                ..*placement
            },
            plain,
            Placement {
                mirror: Some(Mirror::X),
                ..plain
            },
            Placement {
                mirror: Some(Mirror::Y),
                ..plain
            },
            Placement {
                scale: 25.4,
                ..plain
            },
            Placement {
                scale: 1.0 / 25.4,
                ..plain
            },
        ];
        let turned = std::iter::once_with(|| Placement {
            degrees: self.rotation_for(unplaced, None, tolerance),
            ..plain
        });
        let is_new = |(index, change): &(usize, Placement)| *index == 0 || *change != changes[0];
        let moved = changes
            .into_iter()
            .chain(turned)
            .enumerate()
            .filter(is_new)
            .find_map(|(_, unshifted)| {
                let segments = placed(&unshifted);
                let (shift, error) = self.shift_for(&segments, tolerance);
                let is_on_path = || {
                    quantile(
                        spread(segments.iter(), SEARCH_POINTS)
                            .iter()
                            .map(|point| self.index.distance(point + shift))
                            .collect(),
                        0.5,
                    ) <= allowed
                };
                (error <= allowed && is_on_path()).then_some(Explanation::Placement(Placement {
                    shift: shift.push(0.0),
                    ..unshifted
                }))
            });
        moved.or_else(|| self.constant_offset(&now, tolerance))
    }

    fn constant_offset(&self, segments: &[Segment], tolerance: f64) -> Option<Explanation> {
        /// This share of the path must keep one distance from the curves. Leads and corners take
        /// the rest.
        const STEADY_SHARE: f64 = 0.75;
        let points = spread(segments.iter(), SEARCH_POINTS);
        let distances: Vec<f64> = points
            .iter()
            .map(|point| self.drawing.distance(*point))
            .collect();
        let usual = quantile(distances.clone(), 0.5);
        if quantile(
            distances
                .iter()
                .map(|distance| (distance - usual).abs())
                .collect(),
            STEADY_SHARE,
        ) > EXPLAINED_TOLERANCES * tolerance
        {
            return None;
        }
        if usual <= tolerance {
            return (self.job.compensation != Compensation::OnLine)
                .then_some(Explanation::Kerf(0.0));
        }
        let boundaries = Some(&self.boundaries).filter(|boundaries| !boundaries.list.is_empty())?;
        let in_waste = points
            .iter()
            .filter(|point| boundaries.is_waste(**point))
            .count() as f64
            / points.len() as f64;
        let step = 10.0_f64.powf(tolerance.log10().floor());
        let tidy = |length: f64| rounded((length / step).round() * step, 12);
        match in_waste {
            STEADY_SHARE.. => ((usual - self.job.compensation.distance()).abs() > tolerance)
                .then(|| Explanation::Kerf(tidy(2.0 * usual))),
            _ => (1.0 - in_waste >= STEADY_SHARE).then_some(Explanation::IntoPart(tidy(usual))),
        }
    }
}
