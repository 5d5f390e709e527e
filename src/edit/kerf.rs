//! Puts the cut that a kerf makes in place of the curves, for a shop whose machine cuts on the line.

use std::collections::BTreeSet;

use super::Editor;
use super::error::EditError;
use super::mend::{Changes, ids};
use crate::curve::Curve;
use crate::document::{CurveId, FileError};
use crate::fit::{Cancel, Fit};
use crate::geometry::{Affine, Vector};
use crate::job::Job;
use crate::text::{Digits, counted};

pub(crate) struct AppliedKerf {
    width: f64,
    removed: BTreeSet<CurveId>,
    /// Each with the curve whose name and layer it takes.
    added: Vec<(CurveId, Curve<3>)>,
    /// The places where the kerf does not fit, and the copies that the cut leaves out.
    uncut: usize,
    copies: usize,
    /// The curves whose zones and pins go with them.
    steered: usize,
}

impl AppliedKerf {
    /// The new curves follow the drawing much more closely than its fits do. Otherwise their own fits would add a
    /// second tolerance to the first.
    pub fn new(job: &Job, cancel: &Cancel) -> Result<Self, FileError> {
        let (parts, fits) = (job.parts(cancel)?, job.close_fits(cancel)?);
        let cut = job.centre_lines(&fits.iter().collect::<Vec<&Fit>>(), cancel)?;
        // A mark is cut where it is drawn, and so stays as it is. But its copies would no longer be left out.
        let is_replaced = |contour: usize| {
            parts.ring_of[contour].is_some()
                || parts.covered.iter().any(|own| own.contour == contour)
        };
        let replaced = job
            .to_cut()
            .iter()
            .enumerate()
            .filter(|(index, _)| is_replaced(*index))
            .map(|(_, contour)| contour);
        let copies = job
            .repeats
            .iter()
            .filter(|repeat| repeat.lap.is_none())
            .map(|repeat| &repeat.contour);
        let removed: BTreeSet<CurveId> = replaced.chain(copies.clone()).flat_map(ids).collect();
        let is_steered = |id: &&CurveId| {
            job.document.entry(**id).is_some_and(|entry| {
                !entry.steering.zones.is_empty() || !entry.steering.pins.is_empty()
            })
        };
        let lines = cut.lines.iter().filter(|line| is_replaced(line.contour));
        let added = lines.map(|line| {
            let contour = &job.contours[line.contour];
            let height = contour
                .pieces
                .first()
                .and_then(|piece| job.document.body(piece.id)?.points().first())
                .map_or(0.0, |point| point.z);
            let lift = Affine::<3>::translation(Vector::z() * height);
            (
                contour.id,
                Curve::from(line.path.to_nurbs()).resized().mapped(&lift),
            )
        });
        Ok(Self {
            width: job.document.kerf,
            added: added.collect(),
            uncut: cut
                .shortfalls
                .iter()
                .map(|shortfall| shortfall.places.len())
                .sum(),
            copies: copies.count(),
            steered: removed.iter().filter(is_steered).count(),
            removed,
        })
    }

    /// Whether anything of the drawing is not in the new curves.
    pub fn has_losses(&self) -> bool {
        self.uncut + self.steered > 0
    }

    /// What it does, in whole sentences.
    pub fn account(&self, digits: Digits) -> String {
        let mut text = format!(
            "The kerf of {} is now part of {}, so cut them on the line. Undo brings back the drawing.",
            digits.setting(self.width),
            counted(self.added.len(), "curve")
        );
        for (count, remark) in [
            (
                self.uncut,
                format!(
                    " It did not fit at {}, which the new curves leave out.",
                    counted(self.uncut, "place")
                ),
            ),
            (
                self.copies,
                format!(
                    " Left out as drawn twice: {}.",
                    counted(self.copies, "curve")
                ),
            ),
            (
                self.steered,
                format!(
                    " The zones and pins of {} are gone.",
                    counted(self.steered, "curve")
                ),
            ),
        ] {
            if count > 0 {
                text += &remark;
            }
        }
        text
    }
}

impl Editor {
    pub(super) fn apply_kerf(
        &mut self,
        AppliedKerf { removed, added, .. }: AppliedKerf,
    ) -> Result<(), EditError> {
        self.carry_out(Changes {
            removed,
            added,
            ..Changes::default()
        })?;
        self.history.edit().kerf = 0.0;
        Ok(())
    }
}
