//! Finds the place of the drawing that a point near it snaps to, and marks which kind of place that is.

use egui::Stroke;

use crate::app::canvas::Pen;
use crate::app::state::fits::{Fits, Slot};
use crate::curve::{Bezier, Chain, Resolution, Side};
use crate::edit::Selection;
use crate::geometry::{Interval, Vector, Viewport, legs_cross, resized, unit};
use crate::shape::is_straight;

/// A kind of place counts as nearer than the next by this share of the reach, which settles ties.
const HEAD_START: f64 = 0.05;
/// Near the pointer a curve is looked at in legs of this share of the reach.
const LEG_SHARE: f64 = 0.25;
/// With more legs than this near the pointer, their crossings cannot be told apart, and are not looked for.
const MOST_LEGS: usize = 400;
const NEWTON_STEPS: usize = 6;
/// A piece is an arc if it keeps its radius to this share. The usual cubic for a quarter circle does.
const ROUND: f64 = 1e-3;
/// Directions whose sine is below this are the same.
const PARALLEL: f64 = 1e-12;
/// The length of a piece is summed over so many chords.
const CHORDS: usize = 64;

/// The first has the first claim.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SnapKind {
    End,
    Intersection,
    Centre,
    Quadrant,
    Midpoint,
    Tangent,
    Point,
    Curve,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Snap {
    pub kind: SnapKind,
    pub point: Vector<3>,
}

/// The centre of a piece, if it is an arc.
fn centre_of<const D: usize>(piece: &Bezier<D>) -> Option<Vector<D>> {
    let middle = piece.point(0.5);
    let [a, b] = [piece.start() - middle, piece.end() - middle];
    let (aa, ab, bb) = (a.norm_squared(), a.dot(&b), b.norm_squared());
    let step = (a * (bb * (aa - ab)) + b * (aa * (bb - ab))) / (2.0 * (aa * bb - ab * ab));
    let is_on = |t: f64| {
        ((piece.point(t) - middle - step).norm() - step.norm()).abs()
            <= ROUND * step.norm().min((a - b).norm())
    };
    (!is_straight(piece) && [0.2, 0.8].into_iter().all(is_on)).then_some(middle + step)
}

/// The middle, by length, of the edge that has the parameter `at`. An edge ends at a corner, or where a straight piece does.
fn midpoint<const D: usize>(chain: &Chain<D>, at: f64) -> Option<f64> {
    let count = chain.pieces.len();
    let piece = |index: usize| &chain.pieces[index % count];
    let is_end = |node: &usize| {
        node.is_multiple_of(count) && !chain.closure.is_closed()
            || piece(*node).corner > 0.0
            || is_straight(&piece(*node).bezier) != is_straight(&piece(node - 1).bezier)
    };
    let own = count + (at as usize).min(count - 1);
    let (first, last) = (
        (own + 1 - count..=own).rev().find(is_end)?,
        (own + 1..=own + count).find(is_end)?,
    );
    let length = |leg: &Interval| (chain.point(leg.to) - chain.point(leg.from)).norm();
    let legs = (first..last)
        .flat_map(|index| Interval::UNIT.shifted((index % count) as f64).parts(CHORDS));
    let legs: Vec<(f64, Interval)> = legs.map(|leg| (length(&leg), leg)).collect();
    let mut left = legs.iter().map(|(length, _)| length).sum::<f64>() / 2.0;
    legs.into_iter().find_map(|(length, leg)| {
        left -= length;
        (left <= 0.0 && length > 0.0).then(|| leg.at(1.0 + left / length))
    })
}

struct Search {
    near: Viewport,
    found: Vec<Snap>,
}

impl Search {
    fn offer<const D: usize>(&mut self, kind: SnapKind, point: Vector<D>) {
        if self.near.contains(point) {
            self.found.push(Snap {
                kind,
                point: resized(point),
            });
        }
    }

    fn reach(&self) -> f64 {
        self.near.window.size().x / 2.0
    }

    /// Offers the places of one curve, and returns its legs that are near. A tangent is one that passes through `from`.
    fn curve<const D: usize>(
        &mut self,
        chain: &Chain<D>,
        from: Option<Vector<3>>,
    ) -> Vec<Interval> {
        let near = self.near;
        let point = |at: f64| chain.point(at) + chain.origin;
        for (index, piece) in chain.pieces.iter().enumerate() {
            if piece.corner > 0.0 || index == 0 && !chain.closure.is_closed() {
                self.offer(SnapKind::End, piece.bezier.start() + chain.origin);
            }
            if let Some(centre) = (piece.bezier.is_rational() || chain.pieces.len() <= CHORDS)
                .then(|| centre_of(&piece.bezier))
                .flatten()
            {
                self.offer(SnapKind::Centre, centre + chain.origin);
            }
        }
        if !chain.closure.is_closed() {
            self.offer(SnapKind::End, point(chain.whole().to));
        }
        let Some(foot) = chain.nearest(&near) else {
            return Vec::new();
        };
        self.offer(SnapKind::Curve, point(foot.at));
        if let Some(at) = midpoint(chain, foot.at) {
            self.offer(SnapKind::Midpoint, point(at));
        }
        let step = LEG_SHARE * self.reach();
        let stretches = chain.visible(
            &near,
            Resolution {
                flatness: step / 10.0,
                step,
            },
        );
        let legs: Vec<Interval> = stretches
            .iter()
            .flat_map(|stretch| stretch.array_windows())
            .map(|[from, to]| Interval::new(*from, *to))
            .collect();
        let level = |axis: usize| move |_: f64| unit::<2>(axis);
        let towards =
            |at: f64| (near.flat(point(at)) - near.flat(from.unwrap_or_default())).normalize();
        let directions: [(SnapKind, &dyn Fn(f64) -> Vector); 3] = [
            (SnapKind::Quadrant, &level(0)),
            (SnapKind::Quadrant, &level(1)),
            (SnapKind::Tangent, &towards),
        ];
        for leg in legs
            .iter()
            .filter(|leg| !is_straight(&chain.piece_at(leg.middle(), Side::After).0.bezier))
        {
            for (kind, direction) in &directions[..2 + usize::from(from.is_some())] {
                let side = |at: f64| {
                    if at < leg.to {
                        Side::After
                    } else {
                        Side::Before
                    }
                };
                let lean = |at: f64| {
                    near.flat(chain.pose(at, side(at)).tangent)
                        .perp(&direction(at))
                };
                let [start, end] = [leg.from, leg.to].map(lean);
                if start * end < 0.0 || start.abs().min(end.abs()) <= PARALLEL {
                    self.offer(*kind, point(leg.root(lean, PARALLEL)));
                }
            }
        }
        legs
    }

    fn crossings<const D: usize>(&mut self, legs: &[(&Chain<D>, Interval)]) {
        let near = self.near;
        let seen = |chain: &Chain<D>, at: f64| near.flat(chain.point(at) + chain.origin);
        // A leg is stretched a little, so that a crossing at its very end is found too.
        let chord = |(chain, leg): &(&Chain<D>, Interval)| {
            [-0.01, 1.01].map(|share| seen(chain, leg.from).lerp(&seen(chain, leg.to), share))
        };
        let chords: Vec<[Vector; 2]> = legs.iter().map(chord).collect();
        for (index, one) in legs.iter().enumerate() {
            for (other, _) in legs[..index]
                .iter()
                .zip(&chords)
                .filter(|(_, chord)| legs_cross(chords[index], **chord))
            {
                let apart = (one.1.from - other.1.to)
                    .rem_euclid(one.0.whole().to)
                    .min((other.1.from - one.1.to).rem_euclid(one.0.whole().to));
                if std::ptr::eq(one.0, other.0) && apart == 0.0 {
                    continue;
                }
                let mut at = [one.1.middle(), other.1.middle()];
                for _ in 0..NEWTON_STEPS {
                    let miss = seen(other.0, at[1]) - seen(one.0, at[0]);
                    let [own, theirs] = [(one.0, at[0]), (other.0, at[1])]
                        .map(|(chain, at)| near.flat(chain.jet(at, Side::After).velocity));
                    let steps =
                        [miss.perp(&theirs), miss.perp(&own)].map(|step| step / own.perp(&theirs));
                    if steps.iter().all(|step| step.is_finite()) {
                        at = [
                            (at[0] + steps[0]).clamp(0.0, one.0.whole().to),
                            (at[1] + steps[1]).clamp(0.0, other.0.whole().to),
                        ];
                    }
                }
                self.offer(SnapKind::Intersection, one.0.point(at[0]) + one.0.origin);
            }
        }
    }
}

impl Snap {
    /// The place within `near` that has the best claim. A curve that is `moving` offers only the points that stay.
    pub(super) fn find<const D: usize>(
        near: Viewport,
        fits: &Fits<D>,
        moving: Option<&Selection>,
        from: Option<Vector<3>>,
    ) -> Option<Self> {
        let mut search = Search {
            near,
            found: Vec::new(),
        };
        let mut legs = Vec::new();
        for slot @ Slot { id, body, .. } in fits.within(near) {
            let picked = moving.and_then(|moving| moving.of_curve(*id));
            let body = picked.map_or(body, |picked| &picked.body);
            let nodes = body.as_curve().and_then(|curve| curve.nodes());
            for (index, point) in body.points().iter().enumerate() {
                if picked.is_none_or(|picked| picked.indices.binary_search(&index).is_err())
                    && nodes.as_ref().is_none_or(|nodes| nodes.is_node(index))
                {
                    search.offer(SnapKind::Point, *point);
                }
            }
            if let ([chain], None) = (slot.chains(), picked) {
                legs.extend(
                    search
                        .curve(chain, from)
                        .into_iter()
                        .map(|leg| (&**chain, leg)),
                );
                if chain.closure.is_closed() {
                    search.offer(SnapKind::Centre, slot.shape_extent().centre());
                }
            }
        }
        if legs.len() <= MOST_LEGS {
            search.crossings(&legs);
        }
        let rank = |snap: &Self| {
            let share = (near.flat(snap.point) - near.window.centre()).norm() / search.reach();
            if snap.kind == SnapKind::Curve {
                share + 2.0
            } else {
                share + HEAD_START * f64::from(snap.kind as u8)
            }
        };
        search
            .found
            .iter()
            .copied()
            .min_by(|a, b| rank(a).total_cmp(&rank(b)))
    }

    pub(super) fn draw(&self, pen: &mut Pen) {
        const SIZE: f32 = 7.0;
        let (colour, point) = (pen.palette.offset, self.point);
        let stroke = Stroke::new(2.0, colour);
        match self.kind {
            SnapKind::End | SnapKind::Point => {
                pen.square(point, SIZE, egui::Color32::TRANSPARENT, stroke)
            }
            SnapKind::Intersection | SnapKind::Curve => pen.cross(point, SIZE, stroke),
            SnapKind::Centre | SnapKind::Tangent => pen.ring(point, SIZE, stroke),
            SnapKind::Quadrant | SnapKind::Midpoint => pen.diamond(point, SIZE + 2.0, stroke),
        }
        let name = match self.kind {
            SnapKind::End => "end",
            SnapKind::Intersection => "intersection",
            SnapKind::Centre => "centre",
            SnapKind::Quadrant => "quadrant",
            SnapKind::Midpoint => "midpoint",
            SnapKind::Tangent => "tangent",
            SnapKind::Point => "node",
            SnapKind::Curve => "on the curve",
        };
        pen.name(point, Vector::repeat(1.0), name, colour);
    }
}
