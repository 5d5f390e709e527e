//! Where the gates go: a fixed number to each arc that the curve calls for, one on each vertex, and
//! never changing their spacing abruptly.

use super::contour::Contour;
use crate::geometry::{Interval, Vector, distance_to_leg};

/// The expected length of an arc grows by at most this much for each unit along the curve. Faster
/// growth leaves too few gates beside a bend, and slower growth spends them on straight runs.
const GROWTH_PER_ARC: f64 = 3.5;

/// Gates are at least this share of the tolerance apart. Closer ones cost time and add little.
const CLOSEST: f64 = 0.3;

/// In a neck the spacing shrinks to no less than this share. A smaller one is slower, and with a
/// larger one the bound refuses more arcs.
const DENSEST: f64 = 0.2;

/// The place of a gate on the curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub at: f64,
    pub point: Vector,
    /// How far the path may stray to the left here, and to the right.
    pub room: [f64; 2],
    /// How far vertices that got no gate lie from the chords to the neighbouring places.
    pub hidden: f64,
}

/// The places over `range` in order, with its ends.
pub(super) fn places(contour: &Contour, range: Interval) -> Vec<Place> {
    let gates_per_arc = contour.tuning.gates_per_arc;
    let cells = contour.curve.cells_over(range);
    let whole = contour.curve.distances(range);
    let clipped =
        |along: Interval| Interval::new(along.from.max(whole.from), along.to.min(whole.to));

    // The expected length of an arc at each cell's start, and at the last one's end.
    let mut lengths = vec![whole.width(); cells.len() + 1];
    for (index, cell) in cells.iter().enumerate() {
        lengths[index] = lengths[index].min(cell.arc_length);
        if index > 0 {
            lengths[index] = lengths[index].min(cell.arc_length_at_start);
        }
        let grown = lengths[index] + GROWTH_PER_ARC * clipped(cell.along).width();
        lengths[index + 1] = whole.width().min(cell.arc_length).min(grown);
    }
    for (index, cell) in cells.iter().enumerate().rev() {
        let grown = lengths[index + 1] + GROWTH_PER_ARC * clipped(cell.along).width();
        lengths[index] = lengths[index].min(grown);
    }

    let mut placer = Placer {
        contour,
        places: Vec::with_capacity(4 * gates_per_arc as usize),
        passed: Vec::new(),
    };
    placer.push(range.from, contour.context.chain.point(range.from));
    let mut next = whole.from + placer.step(lengths[0]);
    for (index, cell) in cells.iter().enumerate() {
        let along = clipped(cell.along);
        let longest = whole.width().min(cell.arc_length);
        if index > 0 && cell.corner > 0.0 && placer.vertex(cell.range.from, cell.start) {
            next = along.from + placer.step(lengths[index]);
        }
        while next < along.to {
            let at = cell.range.at(cell.along.share(next));
            placer.push(at, contour.context.chain.point(at));
            let from_start = lengths[index] + GROWTH_PER_ARC * (next - along.from);
            let from_end = lengths[index + 1] + GROWTH_PER_ARC * (along.to - next);
            next += placer.step(longest.min(from_start).min(from_end));
        }
    }
    placer.push(range.to, contour.context.chain.point(range.to));
    placer.places
}

struct Placer<'a> {
    contour: &'a Contour<'a>,
    places: Vec<Place>,
    /// The vertices since the last place, which were too close to it for gates of their own.
    passed: Vec<Vector>,
}

impl Placer<'_> {
    fn last(&self) -> &Place {
        &self.places[self.places.len() - 1]
    }

    /// The distance from the last place to the next, where arcs are `arc_length` long.
    fn step(&self, arc_length: f64) -> f64 {
        let limit = self.contour.context.limit;
        let [left, right] = self.last().room;
        let mut step = arc_length / self.contour.tuning.gates_per_arc;
        if left + right < 2.0 * limit {
            // The sag between gates must shrink with the room.
            step *= (left.min(right) / limit).sqrt().max(DENSEST);
        }
        step.max(CLOSEST * (left + right) / 2.0)
    }

    /// Gives a vertex its place, unless it is too close to the last one.
    fn vertex(&mut self, at: f64, point: Vector) -> bool {
        let last = self.last();
        let closest = CLOSEST * last.room[0].min(last.room[1]);
        let is_apart = (point - last.point).norm_squared() >= closest * closest;
        if is_apart {
            self.push(at, point);
        } else {
            self.passed.push(point);
        }
        is_apart
    }

    fn push(&mut self, at: f64, point: Vector) {
        let mut hidden = 0.0_f64;
        if let Some(last) = self.places.last_mut() {
            for vertex in self.passed.drain(..) {
                hidden = hidden.max(distance_to_leg(vertex, last.point, point));
            }
            last.hidden = last.hidden.max(hidden);
        }
        self.places.push(Place {
            at,
            point,
            room: self.contour.context.room_at(point),
            hidden,
        });
    }
}
