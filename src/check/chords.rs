//! Measures a program's arcs as the chords that its controller makes of them. Everything else, from the count of
//! segments to kinks and limits, is still about the arcs as they are written.

use std::f64::consts::TAU;

use super::judge::Check;
use super::{Review, Row};
use crate::arc::Segment;
use crate::document::FileError;
use crate::fit::FitError;
use crate::geometry::{Vector, resized};
use crate::job::{MAX_OUTPUT_SEGMENTS, too_many_segments};
use crate::motion::{Chording, Move, Stroke};

/// Past so many chords, a bound from their arcs is taken if it holds, since measuring each would take long.
const MANY_CHORDS: usize = 200_000;
/// A chord that would cover less than this share of a stroke is only rounding.
const LEAST_SHARE: f64 = 1e-7;

/// The strokes as they were written, while the rows of a review are still their chords.
#[macro_rules_derive(Portable!)]
pub(super) struct Programmed<const D: usize> {
    strokes: Vec<Stroke<D>>,
    /// The index of the stroke of each chord.
    owners: Vec<usize>,
}

impl<const D: usize> Check<'_, D> {
    /// How the controller divides arcs, if one is named and it does.
    pub(super) fn chording(&self) -> Option<Chording> {
        self.program.as_ref()?;
        self.job.document.machine().chording(self.setup.controller?)
    }

    /// The move of `stroke`, if that is an arc.
    fn arc_of(&self, stroke: &Stroke<D>) -> Option<&Move> {
        let (moves, line) = (
            self.moves(),
            stroke.line.filter(|_| !stroke.segment.is_line())?,
        );
        let on_line = moves[moves.partition_point(|step| step.line < line)..].iter();
        on_line
            .take_while(|step| step.line == line)
            .find(|step| !step.arc.is_empty())
    }

    /// Has `strokes`, which are on the drawing, measured as the controller moves.
    pub(super) fn as_moved(
        &self,
        strokes: Vec<Stroke<D>>,
        measure: &dyn Fn(Vec<Stroke<D>>) -> Result<Review<D>, FitError>,
    ) -> Result<Review<D>, FileError> {
        let Some(chording) = self.chording() else {
            return Ok(measure(strokes)?);
        };
        let arcs = strokes.iter().filter_map(|stroke| self.arc_of(stroke));
        let count: usize = arcs.map(|step| step.chord_count(Some(chording))).sum();
        // Errors simply add only where the band is the same on both sides and all along.
        let is_even = self.job.to_cut().iter().all(|own| {
            own.band.hand.is_none()
                && own.band.finest() == own.band.coarsest()
                && own.chain.data().is_none()
        });
        if is_even && (self.setup.is_ours || count > MANY_CHORDS) {
            let mut review = measure(strokes.clone())?;
            let scale = self.onto_drawing(self.setup.placement).scale;
            for row in &mut review.rows {
                let arc = self.arc_of(&row.stroke).and_then(Move::radius_and_sweep);
                row.error += arc.map_or(0.0, |(radius, sweep)| {
                    scale * chording.sagitta(radius, sweep)
                });
            }
            if review.is_within_tolerance() {
                review.deviation = review.greatest_error();
                return Ok(review);
            }
        }
        if count > MAX_OUTPUT_SEGMENTS {
            return Err(too_many_segments().at("as the controller's chords"));
        }
        let (mut chords, mut owners) = (Vec::new(), Vec::new());
        for (owner, stroke) in strokes.iter().enumerate() {
            let own = self
                .arc_of(stroke)
                .map(|step| self.chords(step, chording, &stroke.segment));
            let own = own
                .filter(|own| !own.is_empty())
                .unwrap_or_else(|| vec![stroke.segment]);
            chords.extend(own.into_iter().map(|segment| Stroke { segment, ..*stroke }));
            owners.resize(chords.len(), owner);
        }
        let mut review = measure(chords)?;
        review.programmed = Some(Programmed { strokes, owners });
        Ok(review)
    }

    /// The chords of `step` along `arc`, which is the whole of it or a part.
    fn chords(&self, step: &Move, chording: Chording, arc: &Segment<D>) -> Vec<Segment<D>> {
        let map = self.onto_drawing(self.setup.placement);
        let count = step.chord_count(Some(chording));
        let corners: Vec<Vector<D>> = (0..=count)
            .map(|end| resized(map.point(step.point(end as f64 / count as f64))))
            .collect();
        let centre = arc.center().map_or(arc.start, Vector::from);
        let outwards = (arc.start - centre).normalize();
        let share = |point: &Vector<D>| {
            (point - centre)
                .dot(&arc.tangent)
                .atan2((point - centre).dot(&outwards))
                .rem_euclid(TAU)
                / arc.sweep().abs()
        };
        let inner = corners
            .iter()
            .copied()
            .filter(|point| (LEAST_SHARE..1.0 - LEAST_SHARE).contains(&share(point)));
        let onto_chords = |point: Vector<D>| {
            let foot = |[from, to]: &[Vector<D>; 2]| {
                from.lerp(
                    to,
                    ((point - from).dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0),
                )
            };
            let feet = corners
                .array_windows()
                .filter(|[from, to]| from != to)
                .map(foot);
            feet.min_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm()))
                .unwrap_or(point)
        };
        let points: Vec<Vector<D>> = [onto_chords(arc.start)]
            .into_iter()
            .chain(inner)
            .chain([onto_chords(arc.end)])
            .collect();
        points
            .array_windows()
            .filter_map(|[from, to]| Segment::line(*from, *to))
            .collect()
    }
}

impl<const D: usize> Review<D> {
    /// Makes one row again of the chords of each arc, with the error of the worst.
    pub(super) fn gather_chords(&mut self) {
        let Some(Programmed { strokes, owners }) = self.programmed.take() else {
            return;
        };
        let (mut rows, index) = Row::of_strokes(strokes, self.tolerance);
        for (chord, &owner) in self.rows.iter().zip(&owners) {
            let row = &mut rows[owner];
            if chord.error / chord.tolerance >= row.error / row.tolerance {
                (row.error, row.tolerance, row.spot, row.material) =
                    (chord.error, chord.tolerance, chord.spot, chord.material);
            }
        }
        for found in &mut self.matches {
            for row in found
                .rows
                .iter_mut()
                .chain(found.overruns.iter_mut().map(|over| &mut over.row))
            {
                *row = owners[*row];
            }
        }
        (self.rows, self.segment_index) = (rows, index);
    }
}
