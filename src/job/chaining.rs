//! Chains loose pieces, such as the lines and arcs of a DXF, into contours, and drops pieces that
//! are drawn twice. A kerf needs whole contours to tell inside from outside.
//!
//! Ends that nearly meet are moved together. A contour keeps the size of that move as its
//! `displacement`, which the fit takes out of the tolerance.

use std::collections::HashMap;

use super::overlap::apart;
use super::weld::weld;
use crate::curve::{Closure, Nurbs, Side};
use crate::geometry::Vector;

/// Distances are compared in steps of this share of the widest gap, and the straighter piece wins a
/// tie. With finer steps rounding would decide, and with coarser ones a farther end could win.
const TIE_SHARE: f64 = 1e-3;
/// Pieces that are straight, or in line, to within this share are so but for rounding.
const STRAIGHT_SHARE: f64 = 1e-12;

struct Piece {
    /// Pieces join only within a group.
    group: usize,
    nurbs: Nurbs<3>,
    ends: [Vector<3>; 2],
    /// The unit tangent at each end, pointing into the piece.
    inward: [Vector<3>; 2],
    /// Whether it is straight at each end.
    is_straight: [bool; 2],
    /// Points along it, which quickly tell it from most others with the same ends.
    marks: [Vector<3>; 3],
}

impl Piece {
    fn new(group: usize, nurbs: Nurbs<3>) -> Self {
        let spans = nurbs.pieces();
        let (first, last) = (&spans[0], &spans[spans.len() - 1]);
        let inward = [
            first.one_sided_tangent(0.0, Side::After, 0.0),
            -last.one_sided_tangent(1.0, Side::Before, 0.0),
        ];
        let marks = [0.25, 0.5, 0.75]
            .map(|share| share * spans.len() as f64)
            .map(|u| spans[u as usize].point(u.fract()));
        Self {
            group,
            ends: [first.start(), last.end()],
            inward,
            is_straight: [first, last].map(|span| {
                span.degree() == 1 || span.flatness() <= STRAIGHT_SHARE * span.bounds().diagonal()
            }),
            marks,
            nurbs,
        }
    }

    /// Whether this piece is `other` drawn again, in either direction.
    fn repeats(&self, other: &Self, gap: f64) -> bool {
        let [own, others] = [self, other].map(|piece| {
            let [first, middle, last] = piece.marks;
            [piece.ends[0], first, middle, last, piece.ends[1]]
        });
        // Pieces smaller than the gap are all near each other, so their size limits the reach.
        let reach = gap.min((own[2] - own[0]).norm() / 4.0);
        let near = |(a, b): (&Vector<3>, &Vector<3>)| (a - b).norm() <= reach;
        let is_alike =
            own.iter().zip(&others).all(near) || own.iter().zip(others.iter().rev()).all(near);
        is_alike
            && apart(&self.nurbs, &other.nurbs, reach).is_some_and(|distance| distance <= reach)
    }
}

/// One end of a piece.
#[derive(Clone, Copy)]
struct End {
    piece: usize,
    /// 0 for its start, 1 for its end.
    side: usize,
}

impl End {
    fn opposite(self) -> Self {
        let side = 1 - self.side;
        Self { side, ..self }
    }
}

#[derive(Default)]
pub(crate) struct ContourBuilder {
    pieces: Vec<Piece>,
    used: Vec<bool>,
    /// The ends of the pieces, by their group and by square cells as wide as the gap.
    cells: HashMap<(usize, [i64; 2]), Vec<End>>,
    gap: f64,
}

impl ContourBuilder {
    /// Ends within `gap` of each other meet.
    pub fn new(gap: f64) -> Self {
        Self {
            gap,
            ..Self::default()
        }
    }

    fn cell(&self, point: Vector<3>) -> [i64; 2] {
        [point.x, point.y].map(|value| (value / self.gap).floor() as i64)
    }

    /// The ends within the gap of `point`.
    fn near(&self, group: usize, point: Vector<3>) -> impl Iterator<Item = End> {
        /// Only the latest ends of a crowd are tried. More would chain it better, but slowly.
        const MOST_IN_A_CELL: usize = 64;
        let [x, y] = self.cell(point);
        let cells = (-1..=1).flat_map(move |dx| {
            (-1..=1).map(move |dy| [x.saturating_add(dx), y.saturating_add(dy)])
        });
        let ends = cells
            .filter_map(move |cell| self.cells.get(&(group, cell)))
            .flat_map(|ends| ends.iter().rev().take(MOST_IN_A_CELL));
        ends.copied()
            .filter(move |end| (self.point(*end) - point).norm() <= self.gap)
    }

    /// Adds a piece and returns its index, unless it repeats an earlier one.
    pub fn add_once(&mut self, group: usize, nurbs: Nurbs<3>) -> Option<usize> {
        let piece = Piece::new(group, nurbs);
        let is_repeat = |end: End| piece.repeats(&self.pieces[end.piece], self.gap);
        let is_new = !self.near(piece.group, piece.ends[0]).any(is_repeat);
        is_new.then(|| self.insert(piece))
    }

    pub fn add(&mut self, group: usize, nurbs: Nurbs<3>) -> usize {
        self.insert(Piece::new(group, nurbs))
    }

    fn insert(&mut self, piece: Piece) -> usize {
        let index = self.pieces.len();
        for side in 0..2 {
            let cell = (piece.group, self.cell(piece.ends[side]));
            self.cells
                .entry(cell)
                .or_default()
                .push(End { piece: index, side });
        }
        self.pieces.push(piece);
        self.used.push(false);
        index
    }

    fn point(&self, end: End) -> Vector<3> {
        self.pieces[end.piece].ends[end.side]
    }

    /// The pieces that follow on from `tip`, each by the end at which it is entered, until none
    /// does or the contour is back at `home`. The nearest wins, and then the straightest.
    fn follow(&mut self, mut tip: End, home: End) -> Vec<End> {
        let mut entered = Vec::new();
        loop {
            let point = self.point(tip);
            let from = &self.pieces[tip.piece];
            let nearness =
                |end: End| ((self.point(end) - point).norm() / (TIE_SHARE * self.gap)) as u64;
            let bend =
                |end: &End| self.pieces[end.piece].inward[end.side].dot(&from.inward[tip.side]);
            let open = self.near(from.group, point).filter(|end| {
                // A line that goes back along the last is part of a neighbour's edge.
                let goes_back = from.is_straight[tip.side]
                    && self.pieces[end.piece].is_straight[end.side]
                    && bend(end) >= 1.0 - STRAIGHT_SHARE;
                !self.used[end.piece]
                    && !goes_back
                    && self.point(*end) != self.point(end.opposite())
            });
            let best = open.min_by(|a, b| {
                let by_distance = nearness(*a).cmp(&nearness(*b));
                by_distance.then(bend(a).total_cmp(&bend(b)))
            });
            let Some(next) = best.filter(|next| nearness(*next) < nearness(home)) else {
                return entered;
            };
            self.used[next.piece] = true;
            entered.push(next);
            tip = next.opposite();
        }
    }

    /// The contour that `piece` is part of, and its pieces; `None` if that has been made already.
    pub fn contour_from(&mut self, piece: usize) -> Option<(Nurbs<3>, Vec<usize>)> {
        if std::mem::replace(&mut self.used[piece], true) {
            return None;
        }
        let start = End { piece, side: 0 };
        let onward = self.follow(start.opposite(), start);
        let finish = onward.last().unwrap_or(&start).opposite();
        let backward = self.follow(start, finish).into_iter().rev();
        let order: Vec<End> = backward
            .map(End::opposite)
            .chain([start])
            .chain(onward)
            .collect();
        let seam = (self.point(order[0]) - self.point(finish)).norm();
        // A speck that is hardly larger than the gap is no loop, although its ends are near.
        let reaches_out = order.iter().any(|end| {
            (self.pieces[end.piece].marks[1] - self.point(finish)).norm() > 2.0 * self.gap
        });
        let closure = Closure::from_closed(seam <= self.gap && reaches_out);
        let first = &self.pieces[piece].nurbs;
        if order.len() == 1 && (!closure.is_closed() || seam == 0.0 || first.wraps()) {
            return Some((first.clone(), vec![piece]));
        }
        let oriented = |end: &End| match end.side {
            0 => self.pieces[end.piece].nurbs.pieces(),
            _ => self.pieces[end.piece].nurbs.reversed().pieces(),
        };
        Some((
            weld(order.iter().map(oriented).collect(), closure)?,
            order.iter().map(|end| end.piece).collect(),
        ))
    }
}
