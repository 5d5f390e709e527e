//! Sections of a surface by parallel planes. The grid gives each as a run of links. Every link
//! becomes cubics through exact points and tangents, halved until samples of the section agree.

use super::grid::{Grid, Link};
use super::{MAX_PASSES, Sheet};
use crate::curve::error::require;
use crate::curve::{Bezier, CurveError, Nurbs};
use crate::geometry::{Interval, Vector, angle_between, left_of, map_indices};

/// A cubic is halved, up to this depth, until samples of the section are within this share of the
/// tolerance of it. Less makes more pieces, and more takes tolerance from the arcs.
const ACCURACY_SHARE: f64 = 0.002;
const MAX_DEPTH: u32 = 40;

/// The error is taken as this many times that of any sample, to cover what lies between them.
const SAMPLING_MARGIN: f64 = 2.0;

/// A plane within this many radians of the surface only touches it.
const TOUCHING_ANGLE: f64 = 1e-6;

/// Points closer than this share of the surface's size are the same.
const SAME_POINT: f64 = 1e-9;

/// The sections in order of height. The pieces at one height follow each other.
pub(super) fn all(
    sheet: &Sheet,
    normal: Vector<3>,
    spacing: f64,
    tolerance: f64,
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<Nurbs<3>>, CurveError> {
    let grid = Grid::new(sheet, normal)?;
    let (first, last) = (
        ((grid.range.from - grid.rounding) / spacing).ceil(),
        ((grid.range.to + grid.rounding) / spacing).floor(),
    );
    let cause = format_args!("this spacing takes more than {MAX_PASSES} planes");
    let are_few = (last - first).is_finite() && last - first < MAX_PASSES as f64;
    require(are_few, "passes.spacing", cause)?;
    let accuracy = (ACCURACY_SHARE * tolerance).max(grid.rounding);
    let cut = |index: usize| {
        let cutter = Cutter {
            sheet,
            grid: &grid,
            normal,
            level: (first + index as f64) * spacing,
            accuracy,
        };
        if is_cancelled() {
            Ok(Vec::new())
        } else {
            cutter.sections()
        }
    };
    let levels = map_indices((last - first + 1.0) as usize, &cut);
    let sections = levels.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
    let cause =
        "no plane cuts the surface: they miss it, or only touch it; change their spacing or normal";
    require(!sections.is_empty(), "passes", cause)?;
    Ok(sections)
}

/// A point of a section.
#[derive(Clone, Copy)]
struct Node {
    place: Vector,
    point: Vector<3>,
    /// `None` where the plane touches the surface.
    tangent: Option<Vector<3>>,
}

/// Cubics end to end.
#[derive(Default)]
struct Strand {
    pieces: Vec<Bezier<3>>,
    error: f64,
}

struct Cutter<'a> {
    sheet: &'a Sheet<'a>,
    grid: &'a Grid<'a>,
    normal: Vector<3>,
    level: f64,
    accuracy: f64,
}

impl Cutter<'_> {
    fn same_point(&self) -> f64 {
        (SAME_POINT * self.sheet.bounds.diagonal())
            .min(self.accuracy)
            .max(self.grid.rounding)
    }

    fn sections(&self) -> Result<Vec<Nurbs<3>>, CurveError> {
        let strands = self
            .grid
            .contours(self.level)
            .into_iter()
            .map(|links| self.strand(&links));
        let mut strands: Vec<Strand> = strands.collect::<Result<_, _>>()?;
        strands.retain(|strand| !strand.pieces.is_empty());
        let gap = |from: &Strand, to: &Strand| {
            (from.pieces[from.pieces.len() - 1].end() - to.pieces[0].start()).norm()
        };
        let mut joined = Vec::new();
        let meets = |from: &Strand, to: &Strand| gap(from, to) <= self.same_point();
        // A section that crosses the seam of a closed surface arrives in parts.
        while !strands.is_empty() {
            let mut strand = strands.remove(0);
            while let Some(index) = strands.iter().position(|other| {
                !meets(&strand, &strand) && (meets(&strand, other) || meets(other, &strand))
            }) {
                let other = strands.remove(index);
                let (before, after) = if meets(&strand, &other) {
                    (strand, other)
                } else {
                    (other, strand)
                };
                strand = Strand {
                    error: before.error.max(after.error),
                    pieces: [before.pieces, after.pieces].concat(),
                };
            }
            if meets(&strand, &strand) {
                let last = strand.pieces.len() - 1;
                strand.pieces[last].controls[3] = strand.pieces[0].controls[0];
            }
            let displacement = SAMPLING_MARGIN * strand.error + self.same_point();
            joined.extend(Nurbs::from_pieces(strand.pieces).map(|nurbs| Nurbs {
                displacement,
                ..nurbs
            }));
        }
        Ok(joined)
    }

    /// Empty if the plane only touches the surface along `links`.
    fn strand(&self, links: &[Link]) -> Result<Strand, CurveError> {
        let mut ends: Vec<[Node; 2]> = links
            .iter()
            .map(|link| link.ends.map(|end| self.node(end, link.within)))
            .collect();
        ends.retain(|[from, to]| (to.point - from.point).norm() > self.same_point());
        let mut strand = Strand::default();
        if ends.iter().flatten().any(|node| node.tangent.is_some()) {
            ends.into_iter()
                .try_for_each(|ends| self.follow(ends, 0, &mut strand))?;
        }
        Ok(strand)
    }

    fn node(&self, place: Vector, within: Vector) -> Node {
        let contact = self.sheet.regular(place, within);
        let point = contact.unwrap_or_else(|| self.sheet.at(place)).point;
        let tangent = contact.and_then(|contact| {
            self.normal
                .cross(&contact.area().normalize())
                .try_normalize(TOUCHING_ANGLE)
        });
        Node {
            place,
            point: point - self.normal * (point.dot(&self.normal) - self.level),
            tangent,
        }
    }

    /// The place of the section beside the one `share` of the way between two others.
    fn between(&self, [from, to]: [Vector; 2], share: f64) -> Option<Vector> {
        /// The search looks this far aside, in lengths of the step between the two.
        const REACHES: [f64; 6] = [0.004, 0.03, 0.12, 0.3, 0.7, 2.0];
        const SADDLE_STEPS: usize = 60;
        const EDGE_STEPS: usize = 32;
        let base = from + (to - from) * share;
        let aside = left_of(to - from);
        let place = |reach: f64| (base + aside * reach).map(|value| value.clamp(0.0, 1.0));
        let above = |reach: f64| self.grid.height(place(reach)) - self.level;
        let here = above(0.0);
        if here.abs() <= self.grid.rounding {
            return Some(base);
        }
        // The surface is higher on the left.
        let reaches = REACHES.map(|reach| -reach * here.signum());
        // Beside a saddle the other side of the level is so narrow that the steps pass over it.
        let far = reaches[REACHES.len() - 2];
        let lowest = || far * Interval::UNIT.minimise(SADDLE_STEPS, |s| above(far * s) * here);
        let reach = reaches
            .into_iter()
            .find(|reach| above(*reach) * here <= 0.0)
            .unwrap_or_else(lowest);
        if above(reach) * here > 0.0 {
            return (above(reach).abs() <= self.grid.rounding).then(|| place(reach));
        }
        // An edge that lies in the plane must not be taken for a section that runs just beside it.
        let is_level = above(reach).abs() <= self.grid.rounding;
        let is_past = |reach: &f64| is_level && above(*reach) * here.signum() < -self.grid.rounding;
        let mut nearer = Interval::UNIT.steps(EDGE_STEPS).map(|share| share * reach);
        let reach = nearer.find(is_past).unwrap_or(reach);
        Some(place(
            reach * Interval::UNIT.root(|share| above(reach * share), self.grid.rounding / 16.0),
        ))
    }

    fn follow(
        &self,
        [from, to]: [Node; 2],
        depth: u32,
        strand: &mut Strand,
    ) -> Result<(), CurveError> {
        let chord = to.point - from.point;
        let Some(heading) = chord.try_normalize(0.0) else {
            return Ok(());
        };
        let [leaving, arriving] = [from, to].map(|node| {
            node.tangent
                .filter(|tangent| tangent.dot(&heading) > 0.0)
                .unwrap_or(heading)
        });
        // The legs that follow a circle best.
        let leg = chord.norm() / (3.0 * (angle_between(leaving, arriving) / 4.0).cos().powi(2));
        let cubic = Bezier::polynomial([
            from.point,
            from.point + leaving * leg,
            to.point - arriving * leg,
            to.point,
        ]);
        let samples =
            [0.25, 0.5, 0.75].map(|share| (share, self.between([from.place, to.place], share)));
        let miss = |(share, place): &(f64, Option<Vector>)| {
            place.map_or(chord.norm(), |place| {
                cubic.foot(self.sheet.at(place).point, *share, 0.0).distance
            })
        };
        let error = samples.iter().map(miss).fold(0.0, f64::max);
        if error <= self.accuracy {
            strand.error = strand.error.max(error);
            strand.pieces.push(cubic);
            return Ok(());
        }
        let Some(place) = samples[1].1.filter(|_| depth < MAX_DEPTH) else {
            let cause = format!(
                "the plane at {} grazes the surface, and its section cannot be followed; change the spacing",
                self.level
            );
            return Err(CurveError::invalid("passes", cause));
        };
        let middle = self.node(place, place);
        self.follow([from, middle], depth + 1, strand)?;
        self.follow([middle, to], depth + 1, strand)
    }
}
