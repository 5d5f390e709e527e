//! Tells whether a clip cuts anything from a shape. Clips are never applied; this decides only
//! whether the user is told.

use crate::curve::Bezier;
use crate::geometry::{Bounds, Vector, distance_to_leg};

/// A curved piece is taken as this many chords.
const CHORDS: u32 = 16;
/// A point that is outside by this share of the clip's size is still on its edge.
const EDGE_SHARE: f64 = 1e-3;
/// A clip with more corners is not worth testing against, and is taken to cut.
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
    edge: f64,
}

impl Clip {
    /// The union of `shapes`, each of which is a list of outlines.
    pub fn new(shapes: &[Vec<Vec<Bezier>>]) -> Self {
        let polygons = |shape: &Vec<Vec<Bezier>>| {
            shape
                .iter()
                .map(|outline| samples(outline, CHORDS).collect())
                .collect()
        };
        let shapes: Vec<Vec<Vec<Vector>>> = shapes.iter().map(polygons).collect();
        let corners = || shapes.iter().flatten().flatten().copied();
        if corners().count() > MOST_CORNERS {
            return Self::default();
        }
        Self {
            edge: EDGE_SHARE * Bounds::of(corners()).diagonal(),
            shapes,
        }
    }

    pub fn rectangle(corners: [Vector; 4]) -> Self {
        Self {
            shapes: vec![vec![corners.to_vec()]],
            edge: EDGE_SHARE * Bounds::of(corners).diagonal(),
        }
    }

    pub fn cuts(&self, outline: &[Bezier]) -> bool {
        let along = outline.iter().flat_map(|piece| {
            (0..=CHORDS).map(|step| piece.point(f64::from(step) / f64::from(CHORDS)))
        });
        !{ along }.all(|point| {
            self.shapes
                .iter()
                .any(|polygons| self.holds(polygons, point))
        })
    }

    /// By the even-odd rule, which errs towards a notice.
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
