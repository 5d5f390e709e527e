//! Chains loose pieces into contours. Ends that nearly meet are drawn together, and the distance
//! that this moves the curve becomes its displacement.

use std::collections::HashMap;

use crate::curve::{Bezier, Closure, Curve, Nurbs, Side, Weighted};
use crate::formats::drawing::{Linking, NamedCurve};
use crate::geometry::{Affine, Vector};

/// Ends whose distances differ by less than this share of the greatest gap are equally near.
const TIE_SHARE: f64 = 1e-3;

/// What chaining did.
#[derive(Default)]
pub(super) struct Repairs {
    pub duplicates: usize,
    pub widest_gap: f64,
}

struct Piece {
    layer: usize,
    nurbs: Nurbs<3>,
    ends: [Vector<3>; 2],
    /// Pointing into the piece from each end.
    inward: [Vector<3>; 2],
    /// Points along it that tell it from another with the same ends.
    marks: [Vector<3>; 3],
}

impl Piece {
    fn new(layer: usize, nurbs: Nurbs<3>) -> Self {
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
            layer,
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
        own.iter().zip(&others).all(near) || own.iter().zip(others.iter().rev()).all(near)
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
    let mut layers: HashMap<&str, usize> = HashMap::new();
    let mut places = Vec::with_capacity(curves.len());
    for named in &curves {
        match (&named.curve, named.linking) {
            (Curve::Nurbs(nurbs), Linking::Loose) => {
                let next = layers.len();
                match builder.add(Piece::new(
                    *layers.entry(&named.name).or_insert(next),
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
            name: named.name.clone(),
            curve: nurbs.into(),
            linking: Linking::Whole,
        })
    });
    (contours.collect(), repairs)
}

/// Rounded path data often stops a hair short of its start, and closes with a tiny line.
fn without_closing_sliver(nurbs: &Nurbs<3>, gap: f64) -> Nurbs<3> {
    let mut pieces = if nurbs.closure.is_closed() && !nurbs.wraps() {
        nurbs.pieces()
    } else {
        Vec::new()
    };
    let is_sliver = |piece: &Bezier<3>| piece.bounds().diagonal() <= gap;
    match pieces.pop() {
        Some(last)
            if is_sliver(&last)
                && pieces
                    .last()
                    .is_some_and(|before| before.bounds().diagonal() > 8.0 * gap) =>
        {
            let kept = pieces.len() - 1;
            let start = pieces[kept].start();
            let displacement =
                move_ends(&mut pieces[kept..], [start, last.end()]).max(last.bounds().diagonal());
            Nurbs::from_pieces(pieces).map_or_else(
                || nurbs.clone(),
                |closed| Nurbs {
                    displacement: displacement + nurbs.displacement,
                    ..closed
                },
            )
        }
        _ => nurbs.clone(),
    }
}

impl ContourBuilder {
    fn cell(&self, point: Vector<3>) -> [i64; 2] {
        [point.x, point.y].map(|value| (value / self.gap).floor() as i64)
    }

    /// The ends within the gap of `point`. Where very many crowd together, only the latest.
    fn near(&self, layer: usize, point: Vector<3>) -> impl Iterator<Item = End> {
        const MOST_IN_A_CELL: usize = 64;
        let [x, y] = self.cell(point);
        let cells = (-1..=1).flat_map(move |dx| {
            (-1..=1).map(move |dy| [x.saturating_add(dx), y.saturating_add(dy)])
        });
        let ends = cells
            .filter_map(move |cell| self.cells.get(&(layer, cell)))
            .flat_map(|ends| ends.iter().rev().take(MOST_IN_A_CELL));
        ends.copied()
            .filter(move |end| (self.pieces[end.piece].ends[end.side] - point).norm() <= self.gap)
    }

    /// `None` if the piece is there already.
    fn add(&mut self, piece: Piece) -> Option<usize> {
        if self
            .near(piece.layer, piece.ends[0])
            .any(|end| piece.repeats(&self.pieces[end.piece], self.gap))
        {
            return None;
        }
        let index = self.pieces.len();
        for side in 0..2 {
            let cell = (piece.layer, self.cell(piece.ends[side]));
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
            let open = self.near(from.layer, point).filter(|end| {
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

/// Joins consecutive parts. At each joint a line gives way, or else the earlier part.
fn weld(mut parts: Vec<Vec<Bezier<3>>>, closure: Closure) -> Option<Nurbs<3>> {
    let count = parts.len();
    let mut ends: Vec<[Vector<3>; 2]> = parts
        .iter()
        .map(|part| [part[0].start(), part[part.len() - 1].end()])
        .collect();
    for before in 0..count - usize::from(!closure.is_closed()) {
        let after = (before + 1) % count;
        let joint = if parts[after][0].degree() == 1 {
            ends[before][1]
        } else {
            ends[after][0]
        };
        ends[before][1] = joint;
        ends[after][0] = joint;
    }
    let displacement = parts
        .iter_mut()
        .zip(ends)
        .map(|(part, ends)| move_ends(part, ends))
        .fold(0.0, f64::max);
    Some(Nurbs {
        displacement,
        ..Nurbs::from_pieces(parts.concat())?
    })
}

/// Puts the ends of `part` at `wanted`, and returns the most that any point of it moved. Where it
/// can, it turns and scales the whole part, so that a circular arc stays one.
fn move_ends(part: &mut [Bezier<3>], wanted: [Vector<3>; 2]) -> f64 {
    /// Turning may move the middle of a part this many times as far as its ends.
    const LEVERAGE: f64 = 2.0;
    let last = part.len() - 1;
    let degree = part[part.len() - 1].degree();
    let ends = [part[0].start(), part[last].end()];
    let mut moved = (wanted[0] - ends[0])
        .norm()
        .max((wanted[1] - ends[1]).norm());
    let old = (ends[1] - ends[0]).xy();
    let new = (wanted[1] - wanted[0]).xy();
    let (cos, sin) = (
        old.dot(&new) / old.norm_squared(),
        old.perp(&new) / old.norm_squared(),
    );
    let linear = nalgebra::Matrix3::new(cos, -sin, 0.0, sin, cos, 0.0, 0.0, 0.0, 1.0);
    let map = Affine {
        linear,
        shift: wanted[0],
    }
    .after(&Affine::<3>::translation(-ends[0]));
    let shifts = || {
        part.iter()
            .flat_map(Bezier::points)
            .map(|point| (map.apply(point) - point).norm())
    };
    if moved > 0.0 && degree > 1 && shifts().all(|shift| shift <= LEVERAGE * moved) {
        moved = shifts().fold(moved, f64::max) + (map.apply(ends[1]) - wanted[1]).norm();
        for control in part.iter_mut().flat_map(|piece| &mut piece.controls) {
            *control = Weighted::new(map.apply(control.point()), control.weight);
        }
    }
    for (piece, index, point) in [(0, 0, wanted[0]), (last, degree, wanted[1])] {
        // With a weight of 1, so that the point is held exactly.
        let unweigh = part[piece].controls[index].weight.recip();
        for control in &mut part[piece].controls {
            *control = *control * unweigh;
        }
        part[piece].controls[index] = Weighted::new(point, 1.0);
    }
    moved
}
