//! Tells whether a clip would hide any of a shape. We always read the whole shape, so the answer
//! only decides whether the user gets a notice.

use crate::curve::Bezier;
use crate::geometry::{Bounds, Vector, distance_to_leg};

/// The chords that stand for one piece. More find smaller overhangs, and take longer.
const CHORDS: u32 = 16;
/// A point may be outside by this share of the clip's size. Less would give notices for shapes that
/// only touch the edge, and more would miss real overhangs.
const EDGE_SHARE: f64 = 1e-3;
/// A clip with more corners is assumed to cut, which saves time and risks a needless notice.
const MOST_CORNERS: usize = 400;

/// Points along an outline, `chords` to each curved piece.
pub(super) fn samples(outline: &[Bezier], chords: u32) -> impl Iterator<Item = Vector> {
    let inner = outline.iter().flat_map(move |piece| {
        let count = if piece.degree() == 1 { 1 } else { chords };
        (1..=count).map(move |step| piece.point(f64::from(step) / f64::from(count)))
    });
    outline.first().map(Bezier::start).into_iter().chain(inner)
}

/// What a clip lets through, in the drawing's coordinates.
#[derive(Default)]
pub(super) struct Clip {
    /// The polygons of each of its shapes.
    shapes: Vec<Vec<Vec<Vector>>>,
    /// How far outside a point may be.
    edge: f64,
}

impl Clip {
    /// The union of `shapes`, each of which is a list of outlines.
    pub fn new(shapes: &[Vec<Vec<Bezier>>]) -> Self {
        let polygon = |outline: &Vec<Bezier>| samples(outline, CHORDS).collect();
        let polygons = |shape: &Vec<_>| shape.iter().map(polygon).collect();
        Self::of_polygons(shapes.iter().map(polygons).collect())
    }

    pub fn of_polygons(shapes: Vec<Vec<Vec<Vector>>>) -> Self {
        let corners = || shapes.iter().flatten().flatten().copied();
        if corners().count() > MOST_CORNERS {
            return Self::default();
        }
        Self {
            edge: EDGE_SHARE * Bounds::of(corners()).diagonal(),
            shapes,
        }
    }

    pub fn cuts(&self, outline: &[Bezier]) -> bool {
        let is_hidden = |point| !self.shapes.iter().any(|shape| self.holds(shape, point));
        let shares = || (0..=CHORDS).map(|step| f64::from(step) / f64::from(CHORDS));
        let is_cut = |piece: &Bezier| shares().any(|t| is_hidden(piece.point(t)));
        outline.iter().any(is_cut)
    }

    /// Whether `point` is inside, by the even-odd rule, which errs towards giving a notice.
    fn holds(&self, polygons: &[Vec<Vector>], point: Vector) -> bool {
        let legs = || {
            polygons
                .iter()
                .flat_map(|polygon| polygon.iter().zip(polygon.iter().cycle().skip(1)))
        };
        let passes_on_the_right = |(from, to): &(&Vector, &Vector)| {
            (from.y > point.y) != (to.y > point.y)
                && ((*to - *from).perp(&(point - *from)) > 0.0) == (to.y > from.y)
        };
        legs().filter(passes_on_the_right).count() % 2 == 1
            || legs().any(|(from, to)| distance_to_leg(point, *from, *to) <= self.edge)
    }
}
