//! A stretch of a chain as an open chain of its own, so that any method can fit it.

use std::sync::Arc;

use super::{Basis, Chain, Closure, Data, Vertex};
use crate::geometry::Interval;

pub(crate) struct Excerpt<const D: usize> {
    pub chain: Arc<Chain<D>>,
    /// The parameters in the whole chain of each piece.
    ranges: Vec<Interval>,
}

impl<const D: usize> Excerpt<D> {
    /// The stretch `range` of `whole`, which may go round several times in laps of `lap`.
    pub fn new(whole: &Chain<D>, range: Interval, lap: f64) -> Self {
        let ranges: Vec<Interval> = whole.parts(range).map(|part| part.range).collect();
        let mut pieces = Vec::with_capacity(ranges.len());
        for part in whole.parts(range) {
            let mut piece = part.piece.clone();
            if part.local != Interval::UNIT {
                piece.bezier = part.bezier();
                piece.source = Interval::new(
                    piece.source.at(part.local.from),
                    piece.source.at(part.local.to),
                );
                piece.stalled *= part.local.width();
            }
            piece.corner = if pieces.is_empty() { 0.0 } else { piece.corner };
            pieces.push(piece);
        }
        let inside = |vertex: &Vertex<D>| {
            let at = range.from + (vertex.at - range.from).rem_euclid(lap);
            let at = if whole.closure.is_closed() {
                at
            } else {
                vertex.at
            };
            let index = ranges.partition_point(|piece| piece.to < at);
            Some(Vertex {
                at: index as f64 + ranges.get(index).filter(|_| at >= range.from)?.share(at),
                ..*vertex
            })
        };
        let basis = match &whole.basis {
            Basis::Points(data) => {
                let mut points: Vec<Vertex<D>> = data.points.iter().filter_map(inside).collect();
                points.sort_by(|a, b| a.at.total_cmp(&b.at));
                Basis::Points(Data {
                    polygon: points.clone(),
                    points,
                    corners: Vec::new(),
                    control_polygons: Vec::new(),
                    ..*data
                })
            }
            basis @ (Basis::Exact | Basis::Sampled) => basis.clone(),
        };
        let chain = Chain {
            pieces,
            closure: Closure::Open,
            declared: Closure::Open,
            basis,
            steering: Arc::default(),
            ..*whole
        };
        Self {
            chain: Arc::new(chain),
            ranges,
        }
    }

    /// The parameter in the whole chain of one in the excerpt.
    pub fn in_whole(&self, at: f64) -> f64 {
        let index = (at as usize).min(self.ranges.len() - 1);
        let (range, share) = (self.ranges[index], at - index as f64);
        if share == 1.0 {
            range.to
        } else {
            range.at(share)
        }
    }
}
