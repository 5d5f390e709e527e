//! Tidies the loose pieces of a file. DXF has no paths, so its lines and arcs are chained into the
//! contours that a person sees, and the edge of a fill is dropped where an outline is drawn over it.

use std::collections::HashMap;

use crate::curve::{Bezier, Curve, Nurbs};
use crate::formats::drawing::{Linking, NamedCurve};
use crate::geometry::{Bounds, index_of};
use crate::job::{ContourBuilder, Neighbourhood, without_closing_sliver};

fn spans(named: &NamedCurve) -> Vec<Bezier<3>> {
    match &named.curve {
        Curve::Nurbs(nurbs) => nurbs.pieces(),
        Curve::Hermite(_) | Curve::Points(_) | Curve::Formula(_) => Vec::new(),
    }
}

/// Takes out of the boundaries of fills whatever is also drawn as an outline, on any layer that
/// shows. Returns how many boundaries lost something.
pub(super) fn trim_boundaries(curves: &mut Vec<NamedCurve>, reach: f64) -> usize {
    let is_boundary =
        |named: &NamedCurve| named.linking == Linking::Boundary && named.attributes.is_shown();
    let boxes: Vec<Bounds<3>> = curves
        .iter()
        .filter(|named| is_boundary(named))
        .flat_map(spans)
        .map(|span| span.bounds().grown(reach))
        .collect();
    let Some(index) = index_of(boxes.iter().copied()).filter(|_| !boxes.is_empty()) else {
        return 0;
    };
    let meets = |span: &Bezier<3>| {
        let Bounds { min, max } = span.bounds();
        let mut found = index.query_iter(min.x, min.y, max.x, max.y);
        found.next().is_some()
    };
    let nearby: Vec<&Curve<3>> = curves
        .iter()
        .filter(|named| named.linking != Linking::Boundary && named.attributes.is_shown())
        .filter(|named| spans(named).iter().any(meets))
        .map(|named| &named.curve)
        .collect();
    let near = Neighbourhood::new(&nearby, reach);
    let mut trimmed = 0;
    for named in std::mem::take(curves) {
        let mut bare = if is_boundary(&named) {
            spans(&named)
        } else {
            Vec::new()
        };
        let count = bare.len();
        bare.retain(|piece| !near.contains(piece));
        if bare.len() == count {
            curves.push(named);
            continue;
        }
        trimmed += 1;
        let runs = bare.chunk_by(|before, after| before.end() == after.start());
        let runs = runs.filter_map(|run| Nurbs::from_pieces(run.to_vec()));
        curves.extend(runs.map(|run| named.attributes.with(run, named.linking)));
    }
    trimmed
}

/// What chaining did.
#[derive(Default)]
pub(super) struct Repairs {
    pub joined: usize,
    pub duplicates: usize,
    pub widest_gap: f64,
}

/// `curves` with the loose ones chained, each contour in the place of its first piece.
pub(super) fn chain(curves: Vec<NamedCurve>, gap: f64) -> (Vec<NamedCurve>, Repairs) {
    let mut builder = ContourBuilder::new(gap);
    let mut repairs = Repairs::default();
    let mut groups = HashMap::new();
    let mut places = Vec::with_capacity(curves.len());
    for named in &curves {
        match (&named.curve, named.linking) {
            (Curve::Nurbs(nurbs), Linking::Loose | Linking::Boundary) => {
                let own = &named.attributes;
                let key = (&own.name, &own.layer.name, own.colour, own.hidden);
                let next = groups.len();
                let group = *groups.entry(key).or_insert(next);
                match builder.add_once(group, nurbs.clone()) {
                    Some(piece) => places.push((named, Some(piece))),
                    None => repairs.duplicates += 1,
                }
            }
            _ => places.push((named, None)),
        }
    }
    let contours = places.into_iter().filter_map(|(named, piece)| {
        let nurbs = match (piece, &named.curve) {
            (Some(piece), _) => {
                let (nurbs, pieces) = builder.contour_from(piece)?;
                repairs.joined += if pieces.len() > 1 { pieces.len() } else { 0 };
                nurbs
            }
            (None, Curve::Nurbs(nurbs)) => without_closing_sliver(nurbs, gap),
            (None, _) => return Some(named.clone()),
        };
        repairs.widest_gap = repairs.widest_gap.max(nurbs.displacement);
        Some(named.attributes.with(nurbs, Linking::Whole))
    });
    (contours.collect(), repairs)
}
