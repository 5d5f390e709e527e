//! The room that a path has beside each part of a chain. A curve's steering goes in, and out come
//! its tolerance, stretch by stretch, and the side that the path must keep to.

use super::{BandSide, Bezier, Chain, CurveError};
use crate::geometry::Interval;

/// To find the way round a closed curve, it is halved into at most so many pieces. Only a curve that has
/// next to no area takes them all.
const MOST_AREA_PIECES: usize = 1 << 16;
/// A range that enters a step by less than this share of the chain only ends there, but for rounding.
const TOUCHING_SHARE: f64 = 1e-13;

/// A side of a curve, as seen along it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Hand {
    Left,
    Right,
}

impl Hand {
    /// Left for a positive `sign`, and right for any other.
    pub fn of_sign(sign: f64) -> Self {
        if sign > 0.0 { Self::Left } else { Self::Right }
    }

    /// Left is positive.
    pub fn sign(self) -> f64 {
        match self {
            Self::Left => 1.0,
            Self::Right => -1.0,
        }
    }
}

/// A stretch of a chain with one tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct BandStep {
    pub range: Interval,
    pub tolerance: f64,
}

#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Band {
    /// They cover the chain in order, and neighbours differ.
    pub steps: Vec<BandStep>,
    /// The only side that the path may be on.
    pub hand: Option<Hand>,
}

impl Band {
    pub fn even(range: Interval, tolerance: f64) -> Self {
        Self {
            steps: vec![BandStep { range, tolerance }],
            hand: None,
        }
    }

    /// The band that the steering of `chain` asks for, if the document's tolerance is `usual`. Where
    /// zones overlap, the finest holds.
    pub fn of<const D: usize>(chain: &Chain<D>, usual: f64) -> Result<Self, CurveError> {
        let steering = &chain.steering;
        let lap = chain.whole().to;
        let mut zones = Vec::new();
        let mut ends = vec![0.0, lap];
        for (index, zone) in steering.zones.iter().enumerate() {
            let cause = "it is empty; only on a closed curve may a zone end before it starts";
            let range = chain
                .range_of_shares(zone.range)
                .ok_or_else(|| CurveError::invalid(format!("zones[{index}]"), cause))?;
            if let Some(tolerance) = zone.tolerance() {
                zones.push(BandStep { range, tolerance });
                ends.extend(
                    [zone.range.from, zone.range.to].map(|share| chain.parameter_of_share(share)),
                );
            }
        }
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        let mut steps: Vec<BandStep> = Vec::new();
        for range in ends.windows(2).map(|pair| Interval::new(pair[0], pair[1])) {
            let over = zones.iter().filter(|zone| {
                [0.0, lap]
                    .iter()
                    .any(|shift| zone.range.surrounds(range.middle() + shift))
            });
            let tolerance = over
                .map(|zone| zone.tolerance)
                .reduce(f64::min)
                .or(steering.tolerance)
                .unwrap_or(usual);
            extend(&mut steps, range, tolerance);
        }
        Ok(Self {
            steps,
            hand: hand(chain)?,
        })
    }

    /// The band with the tolerance that `narrow` gives for each one over `range`.
    pub fn narrowed(&self, range: Interval, narrow: impl Fn(f64) -> f64) -> Self {
        let mut steps: Vec<BandStep> = Vec::new();
        for step in &self.steps {
            let [from, to] =
                [range.from, range.to].map(|at| at.clamp(step.range.from, step.range.to));
            for (from, to, tolerance) in [
                (step.range.from, from, step.tolerance),
                (from, to, narrow(step.tolerance)),
                (to, step.range.to, step.tolerance),
            ] {
                if from < to {
                    extend(&mut steps, Interval::new(from, to), tolerance);
                }
            }
        }
        Self {
            steps,
            hand: self.hand,
        }
    }

    pub fn tolerance_at(&self, at: f64) -> f64 {
        let index = self.steps.partition_point(|step| step.range.to <= at);
        self.steps[index.min(self.steps.len() - 1)].tolerance
    }

    /// The steps that `range` runs through. On a closed curve it may be on any lap.
    pub fn steps_over(&self, range: Interval) -> impl Iterator<Item = &BandStep> {
        let lap = self.steps[self.steps.len() - 1].range.to;
        let range = range.shifted(-(range.from / lap).floor() * lap);
        let rounding = (TOUCHING_SHARE * lap).min(range.width() / 2.0);
        let meets = move |step: Interval| {
            step.from <= range.to - rounding && range.from + rounding <= step.to
        };
        self.steps
            .iter()
            .filter(move |step| meets(step.range) || meets(step.range.shifted(lap)))
    }

    pub fn finest_over(&self, range: Interval) -> f64 {
        self.steps_over(range)
            .map(|step| step.tolerance)
            .fold(self.coarsest(), f64::min)
    }

    pub fn finest(&self) -> f64 {
        self.tolerances().fold(f64::INFINITY, f64::min)
    }

    pub fn coarsest(&self) -> f64 {
        self.tolerances().fold(0.0, f64::max)
    }

    fn tolerances(&self) -> impl Iterator<Item = f64> {
        self.steps.iter().map(|step| step.tolerance)
    }
}

/// Adds a step to `steps`, or lengthens the last if that has the same tolerance.
fn extend(steps: &mut Vec<BandStep>, range: Interval, tolerance: f64) {
    match steps.last_mut().filter(|last| last.tolerance == tolerance) {
        Some(last) => last.range.to = range.to,
        None => steps.push(BandStep { range, tolerance }),
    }
}

fn hand<const D: usize>(chain: &Chain<D>) -> Result<Option<Hand>, CurveError> {
    let refuse = |cause: &str| Err(CurveError::invalid("side", cause));
    Ok(Some(match chain.steering.side.unwrap_or_default() {
        BandSide::Both => return Ok(None),
        _ if D > 2 => {
            return refuse("a curve in space has no sides; use both, or flatten the drawing");
        }
        BandSide::Left => Hand::Left,
        BandSide::Right => Hand::Right,
        _ if !chain.closure.is_closed() => {
            return refuse("an open curve has no inside or outside; use left or right");
        }
        side if (side == BandSide::Inside) == is_counter_clockwise(chain) => Hand::Left,
        BandSide::Inside | BandSide::Outside => Hand::Right,
    }))
}

/// Halves the pieces until the area of their chords is more than their bows could take away.
fn is_counter_clockwise<const D: usize>(chain: &Chain<D>) -> bool {
    let mut pieces: Vec<Bezier<D>> = chain
        .pieces
        .iter()
        .map(|piece| piece.bezier.clone())
        .collect();
    loop {
        let (mut area, mut doubt) = (0.0, 0.0);
        for piece in &pieces {
            let [from, to] = [piece.start(), piece.end()];
            area += (from[0] * to[1] - from[1] * to[0]) / 2.0;
            doubt += 2.0 * piece.flatness() * piece.bounds().diagonal();
        }
        if area.abs() >= doubt || pieces.len() > MOST_AREA_PIECES {
            return area > 0.0;
        }
        pieces = pieces.iter().flat_map(|piece| piece.split(0.5)).collect();
    }
}
