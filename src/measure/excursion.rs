//! How far a path runs from the polygon of its points, between the points. The tolerance does not
//! limit that, so it is sampled and reported.

use super::{Proved, covering};
use crate::arc::Frame;
use crate::curve::{Chain, Vertex};
use crate::geometry::{Interval, Vector, distance_to_leg};

/// Each leg is sampled at this many places, or only at its middle if there are many legs, and the
/// farthest of all is then refined. Fewer samples may pick the wrong leg, and more slow down large
/// tables.
const SAMPLES: usize = 7;
const REFINEMENTS: usize = 24;
const MANY_LEGS: usize = 20_000;

/// The place at which a path is farthest from the polygon of its points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub struct Excursion<const D: usize = 2> {
    /// The distance from the polygon, found by sampling.
    pub distance: f64,
    /// The point of the path.
    pub at: [f64; D],
    /// The indices of the two points that it lies between.
    pub between: [usize; 2],
}

/// `None` unless `chain` is the base curve of points.
pub(crate) fn excursion<const D: usize>(
    chain: &Chain<D>,
    proved: &[Proved<D>],
) -> Option<Excursion<D>> {
    let polygon = &chain.data().filter(|_| !proved.is_empty())?.polygon;
    let (count, lap) = (polygon.len(), chain.whole().to);
    let is_closed = chain.closure.is_closed();
    let legs = count - usize::from(!is_closed);
    let ends =
        |leg: usize| -> [Vertex<D>; 2] { [polygon[leg % legs], polygon[(leg % legs + 1) % count]] };
    let frames: Vec<Frame<D>> = proved
        .iter()
        .map(|proved| Frame::new(&proved.segment))
        .collect();
    let place = |leg: usize, share: f64| -> Vector<D> {
        let [from, to] = ends(leg);
        // The leg over the start of a closed chain runs on past its end.
        let across = Interval::new(from.at, to.at + lap.copysign(from.at - to.at));
        let way = |range: Interval| {
            (chain.point(range.middle().rem_euclid(lap)) - from.point.lerp(&to.point, 0.5)).norm()
        };
        let direct = Interval::new(from.at, to.at);
        let at = if is_closed && way(across) < way(direct) {
            across.at(share).rem_euclid(lap)
        } else {
            direct.at(share)
        };
        let frame = &frames[covering(proved, at)];
        let local = frame.local(chain.point(at));
        if frame.overshoot(local) > 0.0 {
            chain.point(at)
        } else {
            frame.foot(local).point
        }
    };
    let distance = |leg: usize, share: f64| {
        let point = place(leg, share);
        let beside = (leg + legs - 1..=leg + legs + 1).map(ends);
        beside
            .map(|[from, to]| distance_to_leg(point, from.point, to.point))
            .fold(f64::INFINITY, f64::min)
    };
    let step = 1.0 / if legs > MANY_LEGS { 2 } else { SAMPLES + 1 } as f64;
    let shares = (1..)
        .map(|index| f64::from(index) * step)
        .take_while(|share| *share < 1.0);
    let (leg, sampled, _) = (0..legs)
        .flat_map(|leg| shares.clone().map(move |share| (leg, share)))
        .map(|(leg, share)| (leg, share, distance(leg, share)))
        .max_by(|a, b| a.2.total_cmp(&b.2))?;
    let refined = Interval::new(sampled - step, sampled + step)
        .minimise(REFINEMENTS, |share| -distance(leg, share));
    let share = if distance(leg, refined) > distance(leg, sampled) {
        refined
    } else {
        sampled
    };
    Some(Excursion {
        distance: distance(leg, share),
        at: (place(leg, share) + chain.origin).into(),
        between: [leg, (leg + 1) % count],
    })
}
