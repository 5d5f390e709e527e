//! Where the gates go: a fixed number to each arc that the curve calls for, closer where it
//! turns fast and round its corners, and never changing their spacing abruptly.

use crate::curve::{Part, Side};
use crate::fit::context::FitContext;
use crate::fit::ideal::arcs_for;
use crate::geometry::{Interval, Vector};

/// A cell is halved while it calls for more arcs than this, or turns by more than this angle, or
/// its parameter runs this unevenly.
const CELL_ARCS: f64 = 0.7;
const CELL_TURN: f64 = 0.5;
const CELL_UNEVENNESS: f64 = 0.12;

/// Neighbouring gates turn by at most this angle, times the gates to an arc.
const TURN_PER_ARC: f64 = 2.4;

/// Over the length of an arc, the spacing may grow by this factor.
const GROWTH_PER_ARC: f64 = 2.5;

/// Gates are at least this share of the tolerance apart.
const CLOSEST: f64 = 0.12;

/// An arc that rounds a corner of angle θ, and strays from its legs by the band's whole width,
/// touches them this many tolerances over θ from the corner.
const CORNER_REACH: f64 = 8.0;
/// With g gates to an arc, this factor keeps that arc's sag between gates to 2.25 / g² of the
/// tolerance, which is under half of what the gates allow for.
const CORNER_SPACING: f64 = 36.0;
/// One arc of length h over a jump of curvature Δκ misses by about Δκ·h² divided by this.
const JUMP_DIVISOR: f64 = 100.0;
/// Curvature is counted up to this many times 1/ε. A tighter bend fits inside the band, so it is no
/// harder to follow.
const TIGHTEST_CURVATURE: f64 = 2.0;
/// Curvature changes steadily if its changes over the two halves of a cell differ by less than this
/// share of their sum. A larger share saves samples, and spaces the gates less evenly.
const STEADY_SHARE: f64 = 0.15;

/// A point of the curve, sampled to judge the spacing.
#[derive(Clone, Copy)]
struct Sample {
    at: f64,
    point: Vector,
    tangent: Vector,
    curvature: f64,
}

/// A short part of the curve with even spacing.
struct Cell {
    range: Interval,
    length: f64,
    spacing: f64,
    /// The angle of a corner at its start.
    corner: f64,
    /// The length of the piece that it is part of.
    piece_length: f64,
}

struct Survey<'a> {
    context: &'a FitContext<'a>,
    gates_per_arc: f64,
    cells: Vec<Cell>,
}

/// Rising parameters of the gates over `range`, its ends and its corners included.
pub(super) fn places(context: &FitContext, range: Interval, gates_per_arc: f64) -> Vec<f64> {
    let mut survey = Survey {
        context,
        gates_per_arc,
        cells: Vec::new(),
    };
    for part in context.chain.parts(range) {
        survey.part(&part);
    }
    let cells = survey.cells;
    let growth = GROWTH_PER_ARC / gates_per_arc;
    let closest = CLOSEST * context.limit;
    let widest = cells.iter().map(|cell| cell.length).sum::<f64>() / gates_per_arc;

    // The spacing at each cell's start, and at the last one's end.
    let mut edges = vec![widest; cells.len() + 1];
    for (index, cell) in cells.iter().enumerate() {
        let at_corner = cells
            .get(index.wrapping_sub(1))
            .filter(|_| cell.corner > 0.0)
            .map_or(widest, |before| {
                // An arc that turns with the corner must not sag more between gates than a smooth
                // one.
                let reach = before
                    .piece_length
                    .min(cell.piece_length)
                    .min(CORNER_REACH * context.limit / cell.corner);
                (CORNER_SPACING * context.limit * reach / cell.corner).sqrt() / gates_per_arc
            });
        edges[index] = edges[index].min(cell.spacing).min(at_corner);
        edges[index + 1] = widest
            .min(cell.spacing)
            .min(edges[index] + growth * cell.length);
    }
    for (index, cell) in cells.iter().enumerate().rev() {
        edges[index] = edges[index].min(edges[index + 1] + growth * cell.length);
    }

    let mut places = vec![range.from];
    let mut owed = edges[0].max(closest);
    for (index, cell) in cells.iter().enumerate() {
        let spacing = |along: f64| {
            let from_edges = (edges[index] + growth * along)
                .min(edges[index + 1] + growth * (cell.length - along));
            from_edges.min(cell.spacing).min(widest).max(closest)
        };
        if cell.corner > 0.0 && index > 0 {
            places.push(cell.range.from);
            owed = spacing(0.0);
        }
        let mut along = owed;
        while along < cell.length {
            places.push(cell.range.at(along / cell.length));
            along += spacing(along);
        }
        owed = along - cell.length;
    }
    places.push(range.to);
    places.dedup();
    places
}

impl Survey<'_> {
    fn sample(&self, part: &Part, at: f64, side: Side) -> Sample {
        let t = part.local.from + (at - part.range.from);
        let jet = part.piece.bezier.jet(t);
        let tightest = TIGHTEST_CURVATURE / self.context.limit;
        Sample {
            at,
            point: jet.point,
            tangent: part.piece.pose_from(&jet, t, side).tangent,
            curvature: jet.curvature().clamp(-tightest, tightest),
        }
    }

    fn part(&mut self, part: &Part) {
        let first = self.cells.len();
        let ends = [
            self.sample(part, part.range.from, Side::After),
            self.sample(part, part.range.to, Side::Before),
        ];
        // One sample in the middle could miss a symmetric wave, so a curved piece gets three or
        // more.
        self.cell(part, ends, part.piece.bezier.degree().ilog2());
        let piece_length = self.cells[first..].iter().map(|cell| cell.length).sum();
        for cell in &mut self.cells[first..] {
            cell.piece_length = piece_length;
        }
        if part.local.from == 0.0 {
            self.cells[first].corner = part.piece.corner;
            self.limit_at_jump(part, first, ends[0]);
        }
    }

    /// Where the curvature jumps between pieces, arcs are about as short as one that would miss by
    /// the tolerance if it ran straight over the jump.
    fn limit_at_jump(&mut self, part: &Part, index: usize, after: Sample) {
        if index > 0 && part.piece.corner == 0.0 {
            let jump = (self
                .context
                .chain
                .jet(part.range.from, Side::Before)
                .curvature()
                - after.curvature)
                .abs();
            let spacing = (JUMP_DIVISOR * self.context.limit / jump).sqrt() / self.gates_per_arc;
            if spacing < self.cells[index].spacing {
                let range = Interval::new(part.range.from, part.range.from);
                self.cells.insert(
                    index,
                    Cell {
                        range,
                        length: 0.0,
                        spacing,
                        corner: 0.0,
                        piece_length: self.cells[index].piece_length,
                    },
                );
            }
        }
    }

    fn cell(&mut self, part: &Part, [from, to]: [Sample; 2], forced_halvings: u32) {
        let range = Interval::new(from.at, to.at);
        let limit = self.context.limit;
        let middle = self.sample(part, range.middle(), Side::After);
        let (early, late) = (
            (middle.point - from.point).norm(),
            (to.point - middle.point).norm(),
        );
        let length = early + late;
        let change = (middle.curvature - from.curvature)
            .abs()
            .max((to.curvature - middle.curvature).abs());
        // The greater change over one half, doubled, stands for the change over the whole cell.
        let arcs = arcs_for(2.0 * change, length, limit);
        let turn = (middle.tangent - from.tangent).norm() + (to.tangent - middle.tangent).norm();
        let coarse = arcs > CELL_ARCS && !is_steady([from, middle, to])
            || turn > CELL_TURN
            || (early - late).abs() > CELL_UNEVENNESS * length;
        if (forced_halvings > 0 || coarse) && length > CLOSEST * limit && range.surrounds(middle.at)
        {
            self.cell(part, [from, middle], forced_halvings.saturating_sub(1));
            self.cell(part, [middle, to], forced_halvings.saturating_sub(1));
        } else {
            let spacing = length / (self.gates_per_arc * arcs.max(turn / TURN_PER_ARC));
            self.cells.push(Cell {
                range,
                length,
                spacing: if spacing.is_nan() {
                    f64::INFINITY
                } else {
                    spacing
                },
                corner: 0.0,
                piece_length: 0.0,
            });
        }
    }
}

/// Whether the curvature changes at nearly one rate, so that one spacing suits however many arcs.
fn is_steady([from, middle, to]: [Sample; 3]) -> bool {
    let (early, late) = (
        middle.curvature - from.curvature,
        to.curvature - middle.curvature,
    );
    (early - late).abs() < STEADY_SHARE * (early + late).abs()
}
