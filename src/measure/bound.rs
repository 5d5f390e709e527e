//! A proved bound on the two-sided distance between a part of a curve and one segment.
//!
//! `docs/tolerance.md` gives the argument. In short: on a Bézier piece the power of a point with
//! respect to the arc's circle is a ratio of polynomials, whose Bernstein coefficients enclose it.
//! Pieces are halved until the enclosure is close to a distance that was really seen.

use super::crossing::find_crossing;
use crate::arc::{Frame, Segment};
use crate::curve::{
    BINOMIAL, Bezier, Chain, ClippedPiece, MAX_DEGREE, Weighted, keep_after, keep_before,
    keep_between,
};
use crate::geometry::{Interval, Vector, greater, lesser};

/// The bound is at most this factor above a distance that the curve really reaches. Less takes more
/// halvings, and more wastes tolerance, which costs segments.
pub(crate) const TIGHTNESS: f64 = 1.005;

/// Distances below this share of the limit are not resolved. Less spends halvings on exact fits,
/// and more overstates their error.
pub(super) const NEGLIGIBLE_SHARE: f64 = 1e-4;

/// After this many halvings of one piece, or at this depth, the enclosure is taken as it stands.
/// That is still sound, so lower limits save time and refuse more segments that would have passed.
pub(super) const MAX_HALVINGS: u32 = 4000;
const MAX_DEPTH: u32 = 50;

/// The power along a quartic has so many coefficients.
const MOST_POWERS: usize = 9;

/// How far apart a segment and its part of the curve can be.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Deviation {
    /// The distance is at most this both ways, apart from the chain's rounding error.
    pub bound: f64,
    /// The chain parameter of the greatest distance seen.
    pub worst_at: f64,
}

/// The curve is, or may be, farther from the segment than the limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Exceeded {
    /// A chain parameter at which that is so.
    pub at: f64,
}

/// Bounds the distance between `segment` and the curve over `range`, giving up past `limit`.
pub(crate) fn bound<const D: usize>(
    chain: &Chain<D>,
    range: Interval,
    segment: &Segment<D>,
    limit: f64,
) -> Result<Deviation, Exceeded> {
    if !segment.is_quarter_turn_or_less() {
        let [first, second] = segment.halves();
        let cut = find_crossing(chain, range, range.middle(), second.start_pose(), limit);
        let [early, late] = range.split(cut);
        let early = bound(chain, early, &first, limit)?;
        let late = bound(chain, late, &second, limit)?;
        return Ok(if early.bound >= late.bound {
            early
        } else {
            late
        });
    }
    let negligible = chain.rounding.max(NEGLIGIBLE_SHARE * limit).min(limit);
    let mut search = Search {
        frame: Frame::new(segment),
        limit,
        negligible,
        seen: 0.0,
        seen_at: range.from,
        upper: 0.0,
        halvings: 0,
        is_polynomial: false,
    };
    let ends = [range.from, range.to].map(|at| chain.point(at));
    search.observe((ends[0] - segment.start).norm(), range.from)?;
    search.observe((ends[1] - segment.end).norm(), range.to)?;
    for part in chain.parts(range) {
        search.part(&part)?;
    }
    let mut bound = search.upper.max(search.seen);
    if bound * search.frame.curvature.abs() >= 1.0 {
        // The curve may pass behind the centre, but then the whole arc is close to the curve's
        // ends.
        bound = bound.max(distance_from_ends(segment, ends));
    }
    if bound <= limit {
        Ok(Deviation {
            bound,
            worst_at: search.seen_at,
        })
    } else {
        Err(Exceeded { at: search.seen_at })
    }
}

/// An upper bound on the distance from any point of `segment` to the nearer of two points. Each
/// quarter of the segment lies in the triangle of its ends and its apex.
fn distance_from_ends<const D: usize>(segment: &Segment<D>, ends: [Vector<D>; 2]) -> f64 {
    let reach = |part: &Segment<D>, end: Vector<D>| {
        [part.start, part.apex(), part.end]
            .map(|corner| (corner - end).norm())
            .into_iter()
            .fold(0.0, f64::max)
    };
    let quarters = segment.halves().into_iter().flat_map(|half| half.halves());
    quarters
        .map(|part| reach(&part, ends[0]).min(reach(&part, ends[1])))
        .fold(0.0, f64::max)
}

/// Branch and bound on the distance from the curve to one segment of at most a quarter turn.
struct Search<const D: usize = 2> {
    frame: Frame<D>,
    limit: f64,
    negligible: f64,
    /// The greatest distance of an actual point.
    seen: f64,
    seen_at: f64,
    /// The greatest enclosure that was accepted.
    upper: f64,
    /// These two are about the piece at hand.
    halvings: u32,
    is_polynomial: bool,
}

impl<const D: usize> Search<D> {
    fn observe(&mut self, distance: f64, at: f64) -> Result<(), Exceeded> {
        if distance > self.seen {
            self.seen = distance;
            self.seen_at = at;
        }
        // The comparison is this way round so that a NaN is refused.
        if distance <= self.limit {
            Ok(())
        } else {
            Err(Exceeded { at })
        }
    }

    /// Picks a fixed-size buffer, so that the common degrees unroll and nothing is allocated.
    fn part(&mut self, part: &ClippedPiece<D>) -> Result<(), Exceeded> {
        self.halvings = 0;
        self.is_polynomial = part
            .piece
            .bezier
            .controls
            .iter()
            .all(|control| control.weight == 1.0);
        match part.piece.bezier.degree() {
            1 => self.enter::<2>(part),
            2 => self.enter::<3>(part),
            3 => self.enter::<4>(part),
            4 => self.enter::<5>(part),
            5..=8 => self.enter::<9>(part),
            _ => self.enter::<{ MAX_DEGREE + 1 }>(part),
        }
    }

    fn enter<const N: usize>(&mut self, part: &ClippedPiece<D>) -> Result<(), Exceeded> {
        let source = &part.piece.bezier.controls;
        let mut controls = Controls::<N, D> {
            buffer: [Weighted::new(Vector::zeros(), 0.0); N],
            count: source.len(),
        };
        for (local, control) in controls.used().iter_mut().zip(source) {
            let scaled = self
                .frame
                .turn(control.scaled - self.frame.origin * control.weight);
            *local = Weighted {
                scaled,
                weight: control.weight,
            };
        }
        keep_between(controls.used(), part.local);
        self.observe(
            self.frame.distance(controls.used()[0].point()),
            part.range.from,
        )?;
        self.descend(controls, part.range, 0)
    }

    fn descend<const N: usize>(
        &mut self,
        mut controls: Controls<N, D>,
        range: Interval,
        depth: u32,
    ) -> Result<(), Exceeded> {
        if let Some(spill) = self.slight_spill::<N>(controls.used()) {
            let mut powers = [0.0; MOST_POWERS];
            for_each_power::<N, D>(&self.frame, controls.used(), |order, power| {
                powers[order] = power
            });
            let mut windows = self.windows(spill, Interval::new(0.0, 0.0));
            self.descend_powers::<N>(powers, &mut windows, range, depth)?;
            return self.accept(self.enclosure_of(windows.accepted, spill), range);
        }
        let enclosure = enclose::<N, D>(&self.frame, controls.used());
        if enclosure <= self.enough() || self.is_exhausted(depth) {
            return self.accept(enclosure, range);
        }
        self.halvings += 1;
        let (mut before, mut after) = (controls, controls);
        keep_before(before.used(), 0.5);
        keep_after(after.used(), 0.5);
        self.observe(self.frame.distance(after.used()[0].point()), range.middle())?;
        let [early, late] = range.halves();
        self.descend(before, early, depth + 1)?;
        self.descend(after, late, depth + 1)
    }

    /// An enclosure that is no greater than this needs no halving.
    #[inline(always)]
    fn enough(&self) -> f64 {
        (self.seen * TIGHTNESS).min(self.limit).max(self.negligible)
    }

    fn is_exhausted(&self, depth: u32) -> bool {
        depth == MAX_DEPTH || self.halvings == MAX_HALVINGS
    }

    /// Takes `enclosure` as the bound over `range`.
    #[inline(always)]
    fn accept(&mut self, enclosure: f64, range: Interval) -> Result<(), Exceeded> {
        self.upper = self.upper.max(enclosure);
        if enclosure <= self.limit {
            Ok(())
        } else {
            Err(Exceeded { at: range.middle() })
        }
    }

    /// If a polynomial piece lies beside the segment: how much its reach past the ends can add to its distance. None
    /// of its parts reaches further, so only their distance from the circle is left to find.
    #[inline(always)]
    fn slight_spill<const N: usize>(&self, controls: &[Weighted<D>]) -> Option<f64> {
        let is_plain = D == 2
            && 2 * N - 1 <= MOST_POWERS
            && self.is_polynomial
            && self.limit * self.frame.curvature.abs() <= 0.5;
        let (overshoot, is_past_centre) = is_plain.then(|| overshoot_of(&self.frame, controls))?;
        Some(2.0 * overshoot).filter(|spill| !is_past_centre && *spill <= self.negligible / 2.0)
    }

    /// The greatest distance of a point whose power is among `powers`, and which may be `spill` past an end.
    fn enclosure_of(&self, powers: Interval, spill: f64) -> f64 {
        let radial = greater(
            -self.frame.offset_of_power(powers.from),
            self.frame.offset_of_power(powers.to),
        );
        (radial * radial + spill * spill).sqrt()
    }

    #[inline(always)]
    fn windows(&self, spill: f64, accepted: Interval) -> Windows {
        let within = |distance: f64| {
            let bend = self.frame.curvature * distance * distance;
            Interval::new(-2.0 * distance - bend, 2.0 * distance - bend)
        };
        Windows {
            spill,
            seen: within(self.seen),
            enough: within((self.enough().powi(2) - spill * spill).sqrt()),
            accepted,
        }
    }

    /// [`Self::descend`] for such a piece. Halving the coefficients of its power is much quicker than finding them again.
    fn descend_powers<const N: usize>(
        &mut self,
        powers: [f64; MOST_POWERS],
        windows: &mut Windows,
        range: Interval,
        depth: u32,
    ) -> Result<(), Exceeded> {
        let count = MOST_POWERS.min(2 * N - 1);
        let extremes = powers[..count]
            .iter()
            .fold([f64::NEG_INFINITY; 2], |[below, above], power| {
                [greater(below, -power), greater(above, *power)]
            });
        let (low, high) = (-extremes[0], extremes[1]);
        if (windows.enough.from <= low) & (high <= windows.enough.to) {
            let Interval { from, to } = windows.accepted;
            windows.accepted = Interval::new(lesser(from, low), greater(to, high));
            return Ok(());
        }
        if self.is_exhausted(depth) {
            return self.accept(
                self.enclosure_of(Interval::new(low, high), windows.spill),
                range,
            );
        }
        self.halvings += 1;
        let (mut before, mut after) = (powers, powers);
        for (level, early) in before[..count].iter_mut().enumerate().skip(1) {
            for index in 0..count - level {
                after[index] = 0.5 * (after[index] + after[index + 1]);
            }
            *early = after[0];
        }
        if !(windows.seen.from..=windows.seen.to).contains(&after[0]) {
            self.observe(self.frame.offset_of_power(after[0]).abs(), range.middle())?;
            *windows = self.windows(windows.spill, windows.accepted);
        }
        let [early, late] = range.halves();
        self.descend_powers::<N>(before, windows, early, depth + 1)?;
        self.descend_powers::<N>(after, windows, late, depth + 1)
    }
}

/// Distances from the circle as ranges of the power, which can be compared without a root or a division. They only
/// steer the halving: the bound is worked out from the coefficients that were accepted.
struct Windows {
    spill: f64,
    /// The powers of points that are no farther than one that was seen.
    seen: Interval,
    /// Those of a part that needs no halving.
    enough: Interval,
    accepted: Interval,
}

/// The control points of a piece in the segment's frame, in a buffer of `N`.
#[derive(Clone, Copy)]
struct Controls<const N: usize, const D: usize> {
    buffer: [Weighted<D>; N],
    count: usize,
}

impl<const N: usize, const D: usize> Controls<N, D> {
    /// Buffers up to this size are always full, which lets their loops unroll.
    const ALWAYS_FULL: usize = 5;

    #[inline(always)]
    fn used(&mut self) -> &mut [Weighted<D>] {
        if N <= Self::ALWAYS_FULL {
            &mut self.buffer
        } else {
            &mut self.buffer[..self.count]
        }
    }
}

/// [`enclose`] for a piece in ordinary coordinates. The segment must be at most a quarter turn.
pub(super) fn enclosure<const D: usize>(frame: &Frame<D>, piece: &Bezier<D>) -> f64 {
    let local = piece.mapped(|point| frame.local(point));
    if piece.degree() < 4 {
        enclose::<4, D>(frame, &local.controls)
    } else {
        enclose::<{ MAX_DEGREE + 1 }, D>(frame, &local.controls)
    }
}

/// An upper bound on the distance from any point of a piece to the segment.
#[inline(always)]
fn enclose<const N: usize, const D: usize>(frame: &Frame<D>, controls: &[Weighted<D>]) -> f64 {
    let offsets = enclose_offset::<N, D>(frame, controls);
    let mut radial = greater(-offsets.from, offsets.to);
    if D > 2 {
        let height = controls
            .iter()
            .map(|control| (control.scaled[2] / control.weight).abs())
            .fold(0.0, greater);
        radial = (radial * radial + height * height).sqrt();
    }
    let (overshoot, past_centre) = overshoot_of(frame, controls);
    if overshoot == 0.0 && !past_centre {
        return radial;
    }
    // On the near side of the centre and at least half a radius from it, the way to the end of
    // the arc is at most twice the overshoot.
    let applies = !past_centre && radial * frame.curvature.abs() <= 0.5;
    let near_arc = if applies {
        (radial * radial + 4.0 * overshoot * overshoot).sqrt()
    } else {
        f64::INFINITY
    };
    if near_arc <= radial * TIGHTNESS.sqrt() {
        near_arc
    } else {
        near_arc.min(enclose_in_discs(frame, controls))
    }
}

/// How far a piece may reach past the segment's ends, and whether it may pass behind the centre.
#[inline(always)]
fn overshoot_of<const D: usize>(frame: &Frame<D>, controls: &[Weighted<D>]) -> (f64, bool) {
    let mut overshoot = 0.0_f64;
    let mut past_centre = false;
    for control in controls {
        let point = control.scaled * control.weight.recip();
        overshoot = greater(overshoot, frame.overshoot(point));
        past_centre |= frame.curvature * point[1] > 1.0;
    }
    (overshoot, past_centre)
}

/// Encloses the signed distance from the segment's whole circle to any point of a piece.
#[inline(always)]
pub(super) fn enclose_offset<const N: usize, const D: usize>(
    frame: &Frame<D>,
    controls: &[Weighted<D>],
) -> Interval {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for_each_power::<N, D>(frame, controls, |_, power| {
        (low, high) = (-greater(-low, -power), greater(high, power))
    });
    Interval::new(frame.offset_of_power(low), frame.offset_of_power(high))
}

/// Has `take` see each Bernstein coefficient of the power along a piece, with its order.
#[inline(always)]
fn for_each_power<const N: usize, const D: usize>(
    frame: &Frame<D>,
    controls: &[Weighted<D>],
    mut take: impl FnMut(usize, f64),
) {
    let degree = controls.len() - 1;
    // With the binomials folded in, a product of Bernstein polynomials is a convolution; the
    // product's own binomials cancel in the ratio.
    let mut scaled = [controls[0]; N];
    for (i, control) in controls.iter().enumerate() {
        scaled[i] = *control * BINOMIAL[degree][i];
    }
    for order in 0..=2 * degree {
        let mut height = 0.0;
        let mut square = 0.0;
        let mut weight = 0.0;
        for i in order.saturating_sub(degree)..order.min(degree) + 1 {
            let (a, b) = (scaled[i], scaled[order - i]);
            height += a.scaled[1] * b.weight;
            square += a.scaled[0] * b.scaled[0] + a.scaled[1] * b.scaled[1];
            weight += a.weight * b.weight;
        }
        take(order, (2.0 * height - frame.curvature * square) / weight);
    }
}

/// A bound that holds anywhere: the piece lies in a disc round either end of the segment, and in
/// one round its own first point.
fn enclose_in_discs<const D: usize>(frame: &Frame<D>, controls: &[Weighted<D>]) -> f64 {
    let radius = |centre: Vector<D>| {
        controls
            .iter()
            .map(|control| (control.point() - centre).norm_squared())
            .fold(0.0, greater)
            .sqrt()
    };
    let first = controls[0].point();
    let mut start = frame.end;
    start[0] = -start[0];
    radius(start)
        .min(radius(frame.end))
        .min(frame.distance(first) + radius(first))
}
