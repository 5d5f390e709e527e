//! The place on a curve that the pointer marks, in every view at once.

use crate::edit::PassId;

/// A place on a fitted curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    pub pass: PassId,
    /// The chain parameter.
    pub at: f64,
}

/// Views show the place of the last frame, so that it does not matter which is drawn first.
#[derive(Default)]
pub(crate) struct Link {
    shown: Option<Place>,
    next: Option<Place>,
}

impl Link {
    pub fn place(&self) -> Option<Place> {
        self.shown
    }

    pub fn point_at(&mut self, place: Place) {
        self.next = Some(place);
    }

    pub fn end_frame(&mut self, context: &egui::Context) {
        let next = self.next.take();
        if next != self.shown {
            self.shown = next;
            context.request_repaint();
        }
    }
}
