//! Finds the legs over which a base curve crosses itself where its polygon does not.

use super::base::Base;
use super::convexity::WIDE_STRIDES;
use super::samples::Samples;
use crate::geometry::{Bounds, Vector, legs_cross, resized, visit_overlaps};

/// The curve over a leg is followed by this many chords.
const CHORDS: usize = 8;

/// Points are a scribble if the squares of their legs add up to this many squares of their size.
/// Nearly all of its legs meet, so the search would take quadratic time.
const SCRIBBLE: f64 = 64.0;

/// The legs, in rising order, that bow into another part of the curve. A curve with depth has none.
pub(super) fn new_crossings<const D: usize>(base: &Base<D>, samples: &Samples<D>) -> Vec<usize> {
    let legs = samples.lap();
    let ends = |leg: usize| [leg, leg + 1].map(|index| resized::<D, 2>(samples.points[index]));
    let length = |leg: usize| (ends(leg)[1] - ends(leg)[0]).norm();
    let bounds = Bounds::of(samples.points.iter().copied());
    let is_flat = (2..D).all(|axis| bounds.max[axis] - bounds.min[axis] <= samples.noise);
    let wide: Vec<usize> = (0..legs)
        .filter(|leg| length(*leg) >= WIDE_STRIDES * samples.stride())
        .collect();
    let is_scribble = wide.iter().map(|leg| length(*leg).powi(2)).sum::<f64>()
        > SCRIBBLE * bounds.diagonal().powi(2);
    if !is_flat || is_scribble || wide.is_empty() {
        return Vec::new();
    }
    let bows: Vec<[Vector; CHORDS + 1]> = wide.iter().map(|leg| bow(base, *leg)).collect();
    let boxes: Vec<Bounds> = bows.iter().map(|bow| Bounds::of(*bow)).collect();
    // A crossing of the polygon may move to the next leg when its legs are curved.
    let around = |leg: usize| (leg + legs - 1..=leg + legs + 1).map(|leg| leg % legs);
    let mut crossing = Vec::new();
    visit_overlaps(&boxes, |first, second| {
        let chords = |index: usize| bows[index].array_windows::<2>();
        let (own, other) = (wide[first], wide[second]);
        if chords(first).any(|a| chords(second).any(|b| legs_cross(*a, *b)))
            && !around(own).any(|a| around(other).any(|b| legs_cross(ends(a), ends(b))))
        {
            crossing.extend([own, other]);
        }
    });
    crossing.sort_unstable();
    crossing.dedup();
    crossing
}

fn bow<const D: usize>(base: &Base<D>, leg: usize) -> [Vector; CHORDS + 1] {
    let (from, to) = (base.places[leg], base.places[(leg + 1) % base.places.len()]);
    let width = (to - from).rem_euclid(base.length() * if base.is_closed { 1.0 } else { 2.0 });
    std::array::from_fn(|step| {
        let at = from + width * step as f64 / CHORDS as f64;
        let at = if step == CHORDS {
            to
        } else if at > base.length() {
            at - base.length()
        } else {
            at
        };
        let span = &base.spans[base.span_at(at)];
        resized(span.bezier.point(span.source.share(at)))
    })
}
