//! Applies a motion to the selection, and to the arms and mirror images that must go with it.

use std::sync::Arc;

use super::change::Edit;
use super::editor::Editor;
use super::error::EditError;
use super::motion::{Arms, Motion};
use super::selection::{Picked, Selection};
use super::symmetry::Symmetric;
use crate::curve::BandSide;
use crate::geometry::Vector;

impl Editor {
    /// The middle of the shapes that a command acts on.
    pub fn subject_centre(&self) -> Option<Vector<3>> {
        Some(self.extent(&self.subject()))
            .filter(|extent| !extent.is_empty())
            .map(|extent| extent.centre())
    }

    /// The edit that moves the subject by the motion that `about` makes for its centre.
    pub fn subject_motion(&self, about: impl FnOnce(Vector<3>) -> Motion) -> Option<Edit> {
        Some(Edit::Transform {
            selection: self.subject(),
            motion: about(self.subject_centre()?),
            arms: Arms::Follow,
        })
    }

    /// Moves the selected points and nothing else.
    pub(super) fn transform(
        &mut self,
        selection: &Selection,
        motion: &Motion,
        arms: Arms,
    ) -> Result<(), EditError> {
        let mut outcome = Ok(());
        for picked in &selection.curves {
            outcome = self
                .replace(picked.id, picked.moved(motion, arms))
                .and(outcome);
            if motion.mirrors() && picked.is_whole() {
                self.history.edit().update(picked.id, |entry| {
                    let side = &mut Arc::make_mut(&mut entry.steering).side;
                    *side = side.map(BandSide::swapped);
                });
            }
        }
        outcome
    }

    /// Moves the selected points, keeping smooth nodes smooth and live symmetry true.
    pub(super) fn move_points(
        &mut self,
        selection: &Selection,
        motion: &Motion,
        arms: Arms,
    ) -> Result<(), EditError> {
        let mut outcome = self.transform(selection, motion, arms);
        let armed: Vec<Option<Picked>> = selection
            .curves
            .iter()
            .map(|picked| picked.with_arms().filter(|_| arms == Arms::Follow))
            .collect();
        for picked in armed.iter().flatten() {
            outcome = self
                .replace(picked.id, picked.moved(motion, arms))
                .and(outcome);
        }
        let moved: Vec<&Picked> = selection
            .curves
            .iter()
            .zip(&armed)
            .map(|(picked, armed)| armed.as_ref().unwrap_or(picked))
            .collect();
        if armed.iter().any(Option::is_some) {
            self.select(moved.iter().flat_map(|picked| picked.points()));
        }
        let symmetric = if motion.is_translation() {
            Symmetric::StaysOnAxis
        } else {
            Symmetric::MayLeave
        };
        outcome.and(self.mirror_motion(&moved, symmetric))
    }
}
