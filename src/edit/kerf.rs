//! Puts the cut that a kerf makes in place of the curves, for a shop whose machine cuts on the line.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use super::Editor;
use super::error::EditError;
use super::mend::ids;
use crate::curve::{BandSide, Body, Curve, Hand, Nurbs, Steering};
use crate::document::{CurveId, Document, Entry, FileError, Origin, Role};
use crate::fit::{Cancel, Fit};
use crate::job::{Contour, Job, LayerRole, Parts, is_cut, is_in_space};
use crate::text::{Digits, counted};
use crate::toolpath::CentreLine;

#[macro_rules_derive(Portable!)]
pub(crate) struct AppliedKerf {
    width: f64,
    /// The document with the cut for its curves.
    document: Document,
    replaced: BTreeSet<CurveId>,
    /// How many of the new curves have the kerf in them.
    moved: usize,
    remarks: Vec<Remark>,
}

/// A way in which the new curves differ from the drawing with its kerf.
#[macro_rules_derive(Portable!)]
struct Remark {
    text: String,
    /// Whether a part may come out wrong for it.
    is_loss: bool,
}

impl AppliedKerf {
    /// The new curves follow the drawing much more closely than its fits do, and carry what is left as their slack.
    /// So their own fits are within the tolerance of the true cut.
    pub fn new(job: &Job, cancel: &Cancel) -> Result<Self, FileError> {
        let (parts, fits) = (job.parts(cancel)?, job.close_fits(cancel)?);
        let cut = job.centre_lines(&fits.iter().collect::<Vec<&Fit>>(), cancel)?;
        // A mark stays as it is, unless its cut rests on the kerf or on gaps being closed, which both go.
        let is_replaced = |index: usize| {
            let contour = &job.contours[index];
            let is_bridged = job.document.gap > 0.0
                && !matches!(&contour.pieces[..], [piece] if piece.chain.closure == contour.chain.closure);
            parts.ring_of[index].is_some()
                || is_bridged
                || parts.covered.iter().any(|own| own.contour == index)
        };
        let copies: Vec<&Contour> = job
            .repeats
            .iter()
            .filter(|repeat| repeat.lap.is_none())
            .map(|repeat| &repeat.contour)
            .collect();
        let contours = (0..job.to_cut().len())
            .filter(|index| is_replaced(*index))
            .map(|index| &job.contours[index]);
        let replaced: BTreeSet<CurveId> = contours
            .chain(copies.iter().copied())
            .flat_map(ids)
            .collect();

        let mut document = job.document.clone();
        (document.kerf, document.gap) = (0.0, 0.0);
        let mut reused = HashSet::new();
        for line in cut.lines.iter().filter(|line| is_replaced(line.contour)) {
            let Some(entry) = entry_for(line, job, parts, &fits) else {
                continue;
            };
            // The first curve of a contour keeps its place in the list, and so in a DXF.
            if replaced.contains(&entry.id) && reused.insert(entry.id) {
                document.update(entry.id, |old| *old = entry);
            } else {
                document.add_entry(entry);
            }
        }
        for id in replaced.iter().filter(|id| !reused.contains(*id)) {
            document.remove(*id);
        }
        // The kerf took level curves for one flat drawing. Without it, their heights would make a job in space.
        let raised: Vec<CurveId> = job
            .document
            .entries()
            .filter(|entry| is_cut(entry) && !entry.body.is_flat())
            .map(|entry| entry.id)
            .collect();
        for id in &raised {
            document.update(*id, Entry::flatten);
        }
        if is_in_space(&document) {
            return Err(FileError::unsupported(
                "kerf: a surface or a locked curve is not at z = 0; hide or unlock it first",
            ));
        }

        let was = &job.document;
        let is_steered =
            |entry: &&Entry| !entry.steering.zones.is_empty() || !entry.steering.pins.is_empty();
        let is_left_out = |entry: &&Entry| {
            !is_cut(entry)
                && entry.role != Some(Role::Guide)
                && entry.layer.role() != LayerRole::Guide
        };
        let uncut = cut.shortfalls.iter().map(|own| own.places.len()).sum();
        let steered = replaced
            .iter()
            .filter_map(|id| was.entry(*id))
            .filter(is_steered)
            .count();
        let left_out = was.entries().filter(is_left_out).count();
        let has_origin = was
            .machine
            .as_ref()
            .is_some_and(|machine| machine.origin != Origin::Drawing);
        let (shared, curves) = (parts.shared.len(), |count| counted(count, "curve"));
        let loss = |text| Remark {
            text,
            is_loss: true,
        };
        let news = |text| Remark {
            text,
            is_loss: false,
        };
        let remarks = [
            (uncut > 0).then(|| loss(format!("It did not fit at {}, which the new curves leave out.", counted(uncut, "place")))),
            (shared > 0).then(|| loss(format!("Parts lose half of it along {}.", counted(shared, "shared edge")))),
            (left_out > 0).then(|| loss(format!("Hidden or not exported, and so left without a kerf: {}.", curves(left_out)))),
            (steered > 0).then(|| loss(format!("The zones and pins of {} are gone, and the finest tolerance of each holds all along it.", curves(steered)))),
            has_origin.then(|| loss("X0 Y0 is set by the drawing's outline, and so may have moved by half the kerf.".to_owned())),
            (!copies.is_empty()).then(|| news(format!("Left out as drawn twice: {}.", curves(copies.len())))),
            (!raised.is_empty()).then(|| news(format!("Brought to z = 0, as the kerf had it: {}.", curves(raised.len())))),
        ];
        Ok(Self {
            width: was.kerf,
            moved: cut
                .lines
                .iter()
                .filter(|line| line.material.is_some())
                .count(),
            remarks: remarks.into_iter().flatten().collect(),
            document,
            replaced,
        })
    }

    pub fn has_losses(&self) -> bool {
        self.remarks.iter().any(|remark| remark.is_loss)
    }

    /// What it does, in whole sentences.
    pub fn account(&self, digits: Digits) -> String {
        let mut text = format!(
            "The kerf of {} is now part of {}, so cut them on the line. Undo brings back the drawing.",
            digits.setting(self.width),
            counted(self.moved, "curve")
        );
        for remark in &self.remarks {
            text = format!("{text} {}", remark.text);
        }
        text
    }
}

/// The curve for `line`, with the name and layer of its contour. `fits` are those that the line was made from.
fn entry_for(line: &CentreLine, job: &Job, parts: &Parts, fits: &[Fit]) -> Option<Entry> {
    let contour = &job.contours[line.contour];
    let like = job.document.entry(contour.id)?;
    // One line may run beside several contours, and must then do for the most demanding of them.
    let stretches = line
        .boundaries
        .iter()
        .flat_map(|ring| &parts.rings[*ring].stretches);
    let sources = || {
        stretches
            .clone()
            .map(|own| own.contour)
            .chain([line.contour])
    };
    let finest = sources()
        .map(|own| job.contours[own].band.finest())
        .fold(f64::INFINITY, f64::min);
    let slack = sources()
        .map(|own| fits[own].error_bound + job.contours[own].chain.spent())
        .fold(0.0, f64::max);
    let inherited = like.layer.tolerance.unwrap_or(job.tolerance());

    // An open path may no longer be seen to bound a part, so it is drawn the way that it is to be cut.
    let is_turned = job
        .document
        .machine
        .as_ref()
        .is_some_and(|machine| machine.direction.reverses(line.material));
    let path = if is_turned {
        line.path.reversed()
    } else {
        line.path.clone()
    };
    let as_drawn = |hand: Hand| Hand::of_sign(if is_turned { -hand.sign() } else { hand.sign() });
    let material = line.material.map(as_drawn);
    // The line round a pocket that the tool walls in has its contour's material outside it, not inside.
    let role = material.filter(|_| path.is_closed()).map(|hand| {
        if hand == path.inner_hand() {
            Role::Part
        } else {
            Role::Hole
        }
    });
    let side = contour.band.hand.map(|hand| match as_drawn(hand) {
        hand if path.is_closed() && hand == path.inner_hand() => BandSide::Inside,
        _ if path.is_closed() => BandSide::Outside,
        Hand::Left => BandSide::Left,
        Hand::Right => BandSide::Right,
    });
    let nurbs = Nurbs {
        displacement: slack,
        ..path.to_nurbs()
    };
    Some(Entry {
        body: Arc::new(Body::from(Curve::from(nurbs))),
        steering: Arc::new(Steering {
            tolerance: Some(finest)
                .filter(|own| *own != inherited || like.steering.tolerance.is_some()),
            side: side.or(like.steering.side),
            ..Steering::default()
        }),
        role: role.or(like.role),
        locked: false,
        ..like.clone()
    })
}

impl Editor {
    /// `applied` must have been worked out from the document as it is.
    pub(super) fn apply_kerf(&mut self, applied: AppliedKerf) -> Result<(), EditError> {
        self.require_unlocked(&applied.replaced)?;
        *self.history.edit() = applied.document;
        self.select([]);
        self.forget_missing();
        Ok(())
    }
}
