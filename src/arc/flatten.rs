//! Turns the visible part of a segment into chords, for drawing.

use super::segment::Segment;
use crate::geometry::{Bounds, Sight, Vector};

impl<const D: usize> Segment<D> {
    /// Appends chords, each as its two ends, that follow the part of the segment in `sight` to within
    /// `flatness`.
    pub(crate) fn flatten(&self, sight: &Sight, flatness: f64, chords: &mut Vec<[Vector<D>; 2]>) {
        let height = self.half_chord * self.bulge().abs();
        let seen = Bounds::of([self.start, self.end].map(|end| sight.flat(end)));
        if !seen.grown(height).meets(&sight.window) {
            return;
        }
        if height <= flatness && seen.diagonal() <= 2.0 * sight.window.diagonal() {
            chords.push([self.start, self.end]);
        } else {
            self.halves().iter().for_each(|half| half.flatten(sight, flatness, chords));
        }
    }
}
