//! The vertices inside a span at which the path may have a corner, if that takes it farther.

use super::contour::Contour;
use super::corners::Corner;
use super::gates::Gates;
use crate::geometry::Interval;

/// A vertex must turn by this angle, both by itself and between chords this many tolerances long.
const LEAST_TURN: f64 = 0.1;
const CHORD: f64 = 3.0;

/// Any vertex will do in a bend that turns by this angle between those chords, since the bend
/// itself looks like a corner.
const SHARP_BEND: f64 = 1.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub position: f64,
    pub corner: Corner,
}

/// The gates of a span that are on such vertices.
pub(super) struct Vertices(Vec<usize>);

impl Vertices {
    pub fn new(contour: &Contour, gates: &Gates) -> Self {
        let (curve, chain) = (contour.curve, contour.context.chain);
        let reach = CHORD * contour.context.limit;
        let may_turn = |index: &usize| {
            let gate = &gates[*index];
            let own = if gate.at.fract() == 0.0 {
                chain
                    .pieces
                    .get(gate.at as usize)
                    .map_or(0.0, |piece| piece.corner)
            } else {
                0.0
            };
            let needed = if own > LEAST_TURN {
                LEAST_TURN
            } else {
                SHARP_BEND
            };
            own > 0.0 && curve.seen_turn(gate.point, curve.distance(gate.at), reach) > needed
        };
        Self((1..gates.len() - 1).filter(may_turn).collect())
    }

    /// The vertices among `positions`, last first.
    pub fn within<'a>(
        &'a self,
        contour: &'a Contour,
        gates: &'a Gates,
        positions: Interval,
    ) -> impl Iterator<Item = Vertex> {
        let end = self
            .0
            .partition_point(|index| *index as f64 <= positions.to);
        let indices = self.0[..end]
            .iter()
            .rev()
            .take_while(move |index| **index as f64 >= positions.from);
        indices.map(move |&index| {
            let whole = Interval::new(gates[0].at, gates[gates.len() - 1].at);
            Vertex {
                position: index as f64,
                corner: Corner::new(contour, gates[index].at, contour.curve.distances(whole)),
            }
        })
    }
}
