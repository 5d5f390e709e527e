//! Turns the visible part of a segment into chords, for drawing.

use super::segment::Segment;
use crate::geometry::{Bounds, Vector, Viewport};

impl<const D: usize> Segment<D> {
    /// Appends chords, each as its two ends, that follow the part of the segment in `viewport` to
    /// within `flatness`.
    pub(crate) fn flatten(
        &self,
        viewport: &Viewport,
        flatness: f64,
        chords: &mut Vec<[Vector<D>; 2]>,
    ) {
        let height = self.half_chord * self.bulge().abs();
        let seen = Bounds::of([self.start, self.end].map(|end| viewport.flat(end)));
        if !seen.grown(height).meets(&viewport.window) {
            return;
        }
        if height <= flatness && seen.diagonal() <= 2.0 * viewport.window.diagonal() {
            chords.push([self.start, self.end]);
        } else {
            for half in &self.halves() {
                half.flatten(viewport, flatness, chords);
            }
        }
    }
}
