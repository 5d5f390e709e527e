//! Chains loose pieces into contours. Ends that nearly meet are drawn together, and the distance
//! that this moves the curve becomes its displacement.

use std::collections::HashMap;

use super::overlap::lies_on;
use super::weld::{weld, without_closing_sliver};
use crate::curve::{Closure, Curve, Nurbs, Side};
use crate::formats::drawing::{Attributes, Linking, NamedCurve};
use crate::geometry::Vector;

/// Ends whose distances differ by less than this share of the greatest gap are equally near.
const TIE_SHARE: f64 = 1e-3;

/// What chaining did.
#[derive(Default)]
pub(super) struct Repairs {
    pub duplicates: usize,
    pub widest_gap: f64,
}

struct Piece {
    /// Pieces join only within a group: one name, layer and colour.
    group: usize,
    nurbs: Nurbs<3>,
    ends: [Vector<3>; 2],
    /// Pointing into the piece from each end.
    inward: [Vector<3>; 2],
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
            marks,
            nurbs,
        }
    }

    fn repeats(&self, other: &Self, gap: f64) -> bool {
        let outline = |piece: &Self| {
            [
                piece.ends[0],
                piece.marks[0],
                piece.marks[1],
                piece.marks[2],
                piece.ends[1],
            ]
        };
        let own = outline(self);
        let others = outline(other);
        let reach = gap.min((own[2] - own[0]).norm() / 4.0);
        let near = |(a, b): (&Vector<3>, &Vector<3>)| (a - b).norm() <= reach;
        let is_alike =
            own.iter().zip(&others).all(near) || own.iter().zip(others.iter().rev()).all(near);
        is_alike && lies_on(&self.nurbs, &other.nurbs, reach)
    }
}

/// One end of a piece.
#[derive(Clone, Copy)]
struct End {
    piece: usize,
    /// 0 for its start, 1 for its end.
    side: usize,
}

/// The unused ends, by square cells as wide as the gap.
struct ContourBuilder {
    pieces: Vec<Piece>,
    used: Vec<bool>,
    cells: HashMap<(usize, [i64; 2]), Vec<End>>,
    gap: f64,
}

/// `curves` with the loose ones chained, each contour in the place of its first piece.
pub(super) fn chain(curves: Vec<NamedCurve>, gap: f64) -> (Vec<NamedCurve>, Repairs) {
    let mut builder = ContourBuilder {
        pieces: Vec::new(),
        used: Vec::new(),
        cells: HashMap::new(),
        gap,
    };
    let mut repairs = Repairs::default();
    let mut groups = HashMap::new();
    let mut places = Vec::with_capacity(curves.len());
    for named in &curves {
        match (&named.curve, named.linking) {
            (Curve::Nurbs(nurbs), Linking::Loose | Linking::Boundary) => {
                let Attributes {
                    name,
                    layer,
                    colour,
                    hidden,
                } = &named.attributes;
                let next = groups.len();
                match builder.add(Piece::new(
                    *groups
                        .entry((name, &layer.name, colour, hidden))
                        .or_insert(next),
                    nurbs.clone(),
                )) {
                    Some(piece) => places.push((named, Some(piece))),
                    None => repairs.duplicates += 1,
                }
            }
            _ => places.push((named, None)),
        }
    }
    let contours = places.into_iter().filter_map(|(named, piece)| {
        let nurbs = match (piece, &named.curve) {
            (Some(piece), _) => builder.contour_from(piece)?,
            (None, Curve::Nurbs(nurbs)) => without_closing_sliver(nurbs, gap),
            (None, _) => return Some(named.clone()),
        };
        repairs.widest_gap = repairs.widest_gap.max(nurbs.displacement);
        Some(NamedCurve {
            attributes: named.attributes.clone(),
            curve: nurbs.into(),
            linking: Linking::Whole,
        })
    });
    (contours.collect(), repairs)
}

impl ContourBuilder {
    fn cell(&self, point: Vector<3>) -> [i64; 2] {
        [point.x, point.y].map(|value| (value / self.gap).floor() as i64)
    }

    /// The ends within the gap of `point`. Where very many crowd together, only the latest.
    fn near(&self, group: usize, point: Vector<3>) -> impl Iterator<Item = End> {
        const MOST_IN_A_CELL: usize = 64;
        let [x, y] = self.cell(point);
        let cells = (-1..=1).flat_map(move |dx| {
            (-1..=1).map(move |dy| [x.saturating_add(dx), y.saturating_add(dy)])
        });
        let ends = cells
            .filter_map(move |cell| self.cells.get(&(group, cell)))
            .flat_map(|ends| ends.iter().rev().take(MOST_IN_A_CELL));
        ends.copied()
            .filter(move |end| (self.pieces[end.piece].ends[end.side] - point).norm() <= self.gap)
    }

    /// `None` if the piece is there already.
    fn add(&mut self, piece: Piece) -> Option<usize> {
        if self
            .near(piece.group, piece.ends[0])
            .any(|end| piece.repeats(&self.pieces[end.piece], self.gap))
        {
            return None;
        }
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
        Some(index)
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
                !self.used[end.piece]
                    && self.pieces[end.piece].ends[0] != self.pieces[end.piece].ends[1]
            });
            let best = open.min_by(|a, b| {
                nearness(*a)
                    .cmp(&nearness(*b))
                    .then(bend(a).total_cmp(&bend(b)))
            });
            let Some(next) = best.filter(|next| nearness(*next) < nearness(home)) else {
                return entered;
            };
            self.used[next.piece] = true;
            entered.push(next);
            tip = End {
                side: 1 - next.side,
                ..next
            };
        }
    }

    /// The contour that `piece` is part of; `None` if that has been made already.
    fn contour_from(&mut self, piece: usize) -> Option<Nurbs<3>> {
        if std::mem::replace(&mut self.used[piece], true) {
            return None;
        }
        let start = End { piece, side: 0 };
        let other_end = |end: End| End {
            side: 1 - end.side,
            ..end
        };
        let onward = self.follow(other_end(start), start);
        let finish = other_end(onward.last().copied().unwrap_or(start));
        let backward = self.follow(start, finish);
        let order: Vec<End> = backward
            .into_iter()
            .rev()
            .map(other_end)
            .chain([start])
            .chain(onward)
            .collect();
        let seam = (self.point(order[0]) - self.point(finish)).norm();
        let reaches_out = order.iter().any(|end| {
            (self.pieces[end.piece].marks[1] - self.point(finish)).norm() > 2.0 * self.gap
        });
        let closure = Closure::from_closed(seam <= self.gap && reaches_out);
        if order.len() == 1
            && (!closure.is_closed() || seam == 0.0 || self.pieces[piece].nurbs.wraps())
        {
            return Some(self.pieces[piece].nurbs.clone());
        }
        let oriented = |end: &End| {
            if end.side == 0 {
                self.pieces[end.piece].nurbs.pieces()
            } else {
                self.pieces[end.piece].nurbs.reversed().pieces()
            }
        };
        weld(order.iter().map(oriented).collect(), closure)
    }
}
