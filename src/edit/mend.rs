//! Mends a flaw that the job found, by changing the document itself. The job only works round a flaw, so
//! this is for people who want the drawing to be right.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Editor;
use super::error::EditError;
use crate::curve::{Bezier, Body, Closure, Curve, Nurbs};
use crate::document::{CurveId, Document, Entry, Role};
use crate::geometry::{Affine, Interval, Vector};
use crate::job::{Contour, FlawKind, Job, Parts, Stretch, weld};

/// Parts that shared an edge are moved this many kerfs apart, and at least this many millimetres. One kerf
/// would leave the two cuts on the same line.
const KERFS_APART: f64 = 2.0;
const LEAST_APART: f64 = 1.0;

impl FlawKind {
    /// What the mend is called, and what it does.
    pub fn mend(self) -> [&'static str; 2] {
        match self {
            Self::Gap { .. } => ["Close", "Draw a line across the gap"],
            Self::Repeat(_) | Self::Covered(_) => ["Delete", "Delete what is drawn twice"],
            Self::Crossing(_) => [
                "Mark",
                "Cut the smaller of the two along its line, as a mark. It then makes neither a part nor a hole",
            ],
            Self::SharedEdge(_) => [
                "Spread",
                "Move all the parts apart, so that each has its own edge and its kerf",
            ],
        }
    }
}

/// What a mend does to a document.
#[derive(Default)]
struct Changes {
    removed: BTreeSet<CurveId>,
    /// New curves, each with the settings of an old one.
    added: Vec<(CurveId, Curve<3>)>,
    marked: Vec<CurveId>,
    moved: BTreeMap<CurveId, Vector>,
}

pub(super) fn ids(contour: &Contour) -> impl Iterator<Item = CurveId> {
    contour.pieces.iter().map(|piece| piece.id)
}

impl Editor {
    /// `job` and its `parts` must be those of the document as it is.
    pub(super) fn mend(
        &mut self,
        job: &Job,
        parts: &Parts,
        flaw: FlawKind,
    ) -> Result<(), EditError> {
        let mut changes = Changes::default();
        match flaw {
            FlawKind::Gap { ring, gap } => {
                let (ring, gap) = (&job.gapped[ring], job.gapped[ring].gaps[gap]);
                let line = Nurbs::new(1, gap.ends.map(|end| end.push(0.0).into()));
                changes.added.push((
                    job.contours[ring.stretches[gap.after].contour].id,
                    line.into(),
                ));
            }
            FlawKind::Repeat(index) => {
                let repeat = &job.repeats[index];
                changes.removed.extend(ids(&repeat.contour));
                changes.added.extend(
                    repeat
                        .lap
                        .clone()
                        .map(|lap| (repeat.contour.id, lap.into())),
                );
            }
            FlawKind::Covered(index) => {
                let covered = parts.covered[index];
                let contour = &job.contours[covered.contour];
                changes.removed.extend(ids(contour));
                let Interval { from, to } = covered.range;
                for range in [
                    Interval::new(0.0, from),
                    Interval::new(to, contour.chain.whole().to),
                ] {
                    changes.draw(
                        job,
                        &[Stretch { range, ..covered }],
                        Closure::Open,
                        Vector::zeros(),
                    );
                }
            }
            FlawKind::Crossing(index) => {
                let [one, other] = parts.clashes[index].rings;
                let smaller = if parts.boundaries.size(one) < parts.boundaries.size(other) {
                    one
                } else {
                    other
                };
                changes.marked.extend(
                    parts.rings[smaller]
                        .stretches
                        .iter()
                        .flat_map(|own| ids(&job.contours[own.contour])),
                );
            }
            FlawKind::SharedEdge(_) => changes = spread(job, parts)?,
        }
        self.require_unlocked(changes.removed.iter().chain(changes.moved.keys()))?;
        changes.apply(self.history.edit());
        self.forget_missing();
        Ok(())
    }

    /// Refuses a change of the whole drawing if any of the `touched` curves is locked.
    pub(super) fn require_unlocked<'a>(
        &self,
        touched: impl IntoIterator<Item = &'a CurveId>,
    ) -> Result<(), EditError> {
        let mut entries = touched
            .into_iter()
            .filter_map(|id| self.document().entry(*id));
        if entries.any(Entry::is_locked) {
            return Err(EditError::CannotMendLocked);
        }
        Ok(())
    }
}

impl Changes {
    /// Adds a curve along `stretches`, moved by `shift`.
    fn draw(&mut self, job: &Job, stretches: &[Stretch], closure: Closure, shift: Vector) {
        let pieces = |own: &Stretch| {
            let chain = &job.contours[own.contour].chain;
            let clipped = chain
                .parts(own.range)
                .filter(|piece| piece.range.width() > 0.0);
            let mut pieces: Vec<Bezier<3>> =
                clipped.map(|piece| chain.placed(&piece.bezier())).collect();
            if own.is_reversed {
                pieces.reverse();
                pieces.iter_mut().for_each(|piece| piece.controls.reverse());
            }
            Some(pieces).filter(|pieces| !pieces.is_empty())
        };
        let welded = stretches
            .iter()
            .map(pieces)
            .collect::<Option<_>>()
            .and_then(|pieces| weld(pieces, closure));
        if let Some(curve) =
            welded.map(|nurbs| Curve::from(nurbs).mapped(&Affine::translation(shift.push(0.0))))
        {
            self.added
                .push((job.contours[stretches[0].contour].id, curve));
        }
    }

    fn apply(self, document: &mut Document) {
        for (like, curve) in self.added {
            if let Some(like) = document.entry(like).cloned() {
                // Zones and pins are places on the old curve, so only its tolerance and side carry over.
                let steering = crate::curve::Steering {
                    tolerance: like.steering.tolerance,
                    side: like.steering.side,
                    ..Default::default()
                }
                .into();
                document.add_entry(Entry {
                    body: Arc::new(Body::Curve(curve)),
                    steering,
                    locked: false,
                    ..like
                });
            }
        }
        for id in self.marked {
            document.update(id, |entry| entry.role = Some(Role::Mark));
        }
        for (id, shift) in self.moved {
            document.update(id, |entry| {
                if let Some(curve) = entry.body.as_curve() {
                    entry.body = Arc::new(Body::Curve(
                        curve.mapped(&Affine::translation(shift.push(0.0))),
                    ));
                }
            });
        }
        for id in self.removed {
            document.remove(id);
        }
    }
}

/// Moves each part, with all that is in it, away from the first by a share of its distance. Then no part
/// comes nearer to another, however they are nested on the sheet.
fn spread(job: &Job, parts: &Parts) -> Result<Changes, EditError> {
    let boundaries = &parts.boundaries;
    let centre = |ring: usize| boundaries.bounds[ring].centre();
    let apart =
        (KERFS_APART * job.document.kerf).max(LEAST_APART / job.document.units.in_millimetres());
    let across = parts.shared.iter().map(|edge| {
        edge.middle
            .tangent
            .perp(&(centre(edge.rings[0]) - centre(edge.rings[1])))
            .abs()
    });
    let share = apart / across.fold(f64::INFINITY, f64::min);
    let outermost = |ring: usize| {
        boundaries
            .around(parts.inside[ring])
            .first()
            .copied()
            .unwrap_or(ring)
    };
    if share > 1.0
        || parts
            .shared
            .iter()
            .any(|edge| edge.rings.iter().any(|ring| outermost(*ring) != *ring))
    {
        return Err(EditError::CannotSpread);
    }
    let shift = |ring: usize| (centre(ring) - centre(parts.shared[0].rings[1])) * share;
    let shift_at = |point: Vector| {
        boundaries
            .around(point)
            .first()
            .map_or(Vector::zeros(), |ring| shift(*ring))
    };
    let mut changes = Changes::default();
    // Pieces that several parts have in common are drawn again for each of them.
    let mut redrawn: BTreeSet<usize> = parts.covered.iter().map(|own| own.contour).collect();
    let is_ring_alone =
        |contour: usize| parts.ring_of[contour].is_some_and(|ring| !parts.faces.contains(&ring));
    for ring in parts.faces.clone() {
        changes.draw(
            job,
            &parts.rings[ring].stretches,
            Closure::Closed,
            shift(outermost(ring)),
        );
        redrawn.extend(
            parts.rings[ring]
                .stretches
                .iter()
                .map(|own| own.contour)
                .filter(|own| !is_ring_alone(*own)),
        );
    }
    for mark in parts
        .marks
        .iter()
        .filter(|mark| redrawn.contains(&mark.contour))
    {
        changes.draw(
            job,
            &[*mark],
            Closure::Open,
            shift_at(job.contours[mark.contour].point(mark.range.middle())),
        );
    }
    for (index, contour) in job.contours.iter().enumerate() {
        if redrawn.contains(&index) {
            changes.removed.extend(ids(contour));
            continue;
        }
        let shift = match parts.ring_of[index] {
            Some(ring) => shift(outermost(ring)),
            None => shift_at(contour.point(contour.chain.whole().middle())),
        };
        changes.moved.extend(
            ids(contour)
                .filter(|_| shift.norm() > 0.0)
                .map(|id| (id, shift)),
        );
    }
    // A copy that stayed behind would no longer be one.
    changes.removed.extend(
        job.repeats
            .iter()
            .filter(|repeat| repeat.lap.is_none())
            .flat_map(|repeat| ids(&repeat.contour)),
    );
    Ok(changes)
}
