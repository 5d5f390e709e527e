//! Says where a level line runs through the material, so that the canvas can tint the parts row by row at
//! any zoom. It follows the same rules as the kerf.

use std::f64::consts::FRAC_PI_2;

use super::parts::Parts;
use crate::arc::Segment;
use crate::geometry::{Bounds, Interval};
use crate::toolpath::{Boundaries, Boundary, KerfSide};

/// A stretch of a boundary that only rises or only falls, and keeps to one half of its circle.
#[macro_rules_derive(Portable!)]
struct Flank {
    segment: Segment,
    bounds: Bounds,
    boundary: usize,
}

#[macro_rules_derive(Portable!)]
pub(crate) struct Material {
    flanks: Vec<Flank>,
    /// The side of each boundary, from the largest to the smallest.
    sides: Vec<KerfSide>,
}

/// The shares along `segment` at which it heads along an axis, with both of its ends.
fn turning_shares(segment: &Segment) -> Vec<f64> {
    let (heading, sweep) = (segment.tangent.y.atan2(segment.tangent.x), segment.sweep());
    let first = (-heading * sweep.signum()).rem_euclid(FRAC_PI_2);
    let turns = (0..4).map(|quarter| (first + f64::from(quarter) * FRAC_PI_2) / sweep.abs());
    [0.0]
        .into_iter()
        .chain(turns.filter(|share| 0.0 < *share && *share < 1.0))
        .chain([1.0])
        .collect()
}

impl Flank {
    /// The x at which it has the height `y`, which must be within its own.
    fn x_at(&self, y: f64) -> f64 {
        // A point d from the start is on the circle if κ·|d|² = 2·d·n, with n the normal to the left.
        let Segment { start, tangent, .. } = self.segment;
        let (curvature, rise) = (self.segment.curvature(), y - start.y);
        let constant = curvature * rise * rise - 2.0 * tangent.x * rise;
        let root = (tangent.y * tangent.y - curvature * constant)
            .max(0.0)
            .sqrt();
        let divisor = tangent.y + root.copysign(self.segment.end.y - start.y);
        let x = if divisor == 0.0 {
            start.x
        } else {
            start.x - constant / divisor
        };
        x.clamp(self.bounds.min.x, self.bounds.max.x)
    }
}

impl Material {
    /// `boundaries` are those of the rings of `parts`, laid along any fits of them.
    pub fn of(parts: &Parts, boundaries: &Boundaries) -> Self {
        // The inside of a guide that makes holes is material, although its edge is not cut.
        let of_guide = |boundary: &Boundary| {
            if boundary.side == KerfSide::Inside {
                KerfSide::Inside
            } else {
                KerfSide::Outside
            }
        };
        let guides = parts
            .enclosures
            .iter()
            .map(|own| (&own.boundary.path, of_guide(&own.boundary)));
        let mut all: Vec<_> = boundaries
            .list
            .iter()
            .map(|own| (&own.path, own.side))
            .chain(guides)
            .collect();
        all.sort_by_cached_key(|(path, _)| std::cmp::Reverse(path.bounds().diagonal().to_bits()));
        let mut flanks = Vec::new();
        for (boundary, (path, _)) in all.iter().enumerate() {
            for whole in path.segments() {
                for segment in turning_shares(whole)
                    .windows(2)
                    .filter_map(|pair| whole.part(Interval::new(pair[0], pair[1])))
                {
                    flanks.push(Flank {
                        bounds: Bounds::of([segment.start, segment.end]),
                        segment,
                        boundary,
                    });
                }
            }
        }
        Self {
            flanks,
            sides: all.into_iter().map(|(_, side)| side).collect(),
        }
    }

    /// The spans of x that are material, for each of `count` rows. The first row is at the height `lowest`,
    /// and they are `step` apart.
    pub fn rows(&self, lowest: f64, step: f64, count: usize) -> Vec<Vec<Interval>> {
        let mut crossings: Vec<Vec<(f64, usize)>> = vec![Vec::new(); count];
        let row_at = |y: f64| (((y - lowest) / step).ceil().max(0.0) as usize).min(count);
        for flank in &self.flanks {
            let first = row_at(flank.bounds.min.y);
            for (row, found) in (first..).zip(&mut crossings[first..row_at(flank.bounds.max.y)]) {
                found.push((flank.x_at(lowest + row as f64 * step), flank.boundary));
            }
        }
        let spans = |mut found: Vec<(f64, usize)>| {
            found.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (mut around, mut spans): (Vec<usize>, Vec<Interval>) = (Vec::new(), Vec::new());
            for pair in found.windows(2) {
                match around.binary_search(&pair[0].1) {
                    Ok(position) => _ = around.remove(position),
                    Err(position) => around.insert(position, pair[0].1),
                }
                let is_waste = around.iter().fold(true, |is_waste, boundary| {
                    self.sides[*boundary].has_waste_inside(is_waste)
                });
                spans.extend((!is_waste).then(|| Interval::new(pair[0].0, pair[1].0)));
            }
            spans
        };
        crossings.into_iter().map(spans).collect()
    }
}
