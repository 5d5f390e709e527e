//! Curvature and signed deviation along a fitted curve. These are samples, for looking at; the
//! proof is in [`super::bound`].

use super::Proved;
use crate::arc::Frame;
use crate::curve::{Band, Chain, Hand, Side};
use crate::geometry::{Interval, Pose, Vector, index_reaching, resized};

/// About this many samples are taken along a curve. Fewer make plots angular, and more slow a drag.
const SAMPLES: usize = 3000;

/// The usual range of curvature leaves out this share of the length at each extreme, and a plot
/// reaches this many times past it. A lower share or a higher allowance lets a cusp flatten the
/// plot, and the reverse clips true peaks.
const OUTLIER_SHARE: f64 = 0.02;
const PEAK_ALLOWANCE: f64 = 3.0;

/// The curve and its path at one place.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(
    not(feature = "gui"),
    expect(dead_code, reason = "a report plots only two of these")
)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Probe<const D: usize = 2> {
    /// The chain parameter.
    pub at: f64,
    /// The curve's point and tangent, in the document's coordinates.
    pub pose: Pose<D>,
    pub curvature: f64,
    /// How far the path lies to the left of the curve; in space, simply how far.
    pub deviation: f64,
    /// The step from the curve to the path.
    pub miss: Vector<D>,
    /// The curvature, pointing to its centre.
    pub pull: Vector<D>,
    /// The index of the segment that stands for the curve here.
    pub segment: usize,
}

/// The index of the segment that stands for the curve at `at`.
pub(crate) fn covering<const D: usize>(proved: &[Proved<D>], at: f64) -> usize {
    index_reaching(proved, at, |proved| proved.range)
}

/// Measures the curve against its path at chain parameter `at`.
pub(crate) fn probe<const D: usize>(
    chain: &Chain<D>,
    proved: &[Proved<D>],
    at: f64,
    side: Side,
) -> Probe<D> {
    let (piece, t) = chain.piece_at(at, side);
    let jet = piece.bezier.jet(t);
    let tangent = piece.pose_from(&jet, t, side).tangent;
    let segment = covering(proved, at);
    let frame = Frame::new(&proved[segment].segment);
    let local = frame.local(jet.point);
    let deviation = frame
        .distance(local)
        .copysign(if D == 2 { -frame.offset(local) } else { 1.0 });
    Probe {
        at,
        pose: Pose::new(jet.point + chain.origin, tangent),
        curvature: jet.curvature(),
        deviation,
        miss: (frame.foot(local).point - jet.point)
            .try_normalize(0.0)
            .unwrap_or(tangent)
            * deviation.abs(),
        pull: resized(jet.bend().cross(&resized::<D, 3>(tangent))),
        segment,
    }
}

/// A probe and how far along the curve it is.
#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Station<const D: usize = 2> {
    pub walked: f64,
    pub probe: Probe<D>,
}

/// Samples along a whole fitted curve, by arc length.
#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Profile<const D: usize = 2> {
    pub stations: Vec<Station<D>>,
    /// The lengths along the curve between which each segment stands for it.
    pub steps: Vec<Interval>,
    /// The curvatures worth showing: all of them, unless a cusp's peak would flatten the rest.
    pub curvatures: Interval,
    /// Three quarters of the curve bend less than this. It is never 0.
    #[cfg(feature = "gui")]
    pub usual_curvature: f64,
}

impl<const D: usize> Profile<D> {
    pub fn new(chain: &Chain<D>, proved: &[Proved<D>]) -> Self {
        let per_part = (SAMPLES / (proved.len() + chain.pieces.len())).clamp(4, 200);
        let mut stations: Vec<Station<D>> = Vec::new();
        let mut steps = Vec::with_capacity(proved.len());
        let mut walked = 0.0;
        for segment in proved {
            let began = walked;
            for part in chain.parts(segment.range) {
                let speed =
                    |share: f64| part.piece.bezier.jet(part.local.at(share)).velocity.norm();
                let step = 1.0 / per_part as f64;
                for index in 0..=per_part {
                    let share = index as f64 * step;
                    if index > 0 {
                        // Two-point Gauss quadrature.
                        let middle = share - step / 2.0;
                        let spread = step / 12.0_f64.sqrt();
                        walked += (speed(middle - spread) + speed(middle + spread))
                            * step
                            * part.local.width()
                            / 2.0;
                    }
                    let side = if index == per_part {
                        Side::Before
                    } else {
                        Side::After
                    };
                    stations.push(Station {
                        walked,
                        probe: probe(chain, proved, part.range.at(share), side),
                    });
                }
            }
            steps.push(Interval::new(began, walked));
        }
        let curvatures = shown_curvatures(&stations, walked);
        Self {
            #[cfg(feature = "gui")]
            usual_curvature: usual_curvature(&stations, walked),
            stations,
            steps,
            curvatures,
        }
    }

    pub fn length(&self) -> f64 {
        self.steps[self.steps.len() - 1].to
    }

    /// The length along the curve at chain parameter `at`.
    pub fn walked_at(&self, at: f64) -> f64 {
        self.interpolate(at, |station| station.probe.at, |station| station.walked)
    }

    /// The runs of stations that are out of `band`, each with the station on either side of it.
    pub fn beyond(&self, band: &Band) -> impl Iterator<Item = &[Station<D>]> {
        let is_out = |station: &Station<D>| {
            station.probe.deviation.abs() > band.tolerance_at(station.probe.at)
        };
        let mut next = 0;
        self.stations
            .chunk_by(move |a, b| is_out(a) == is_out(b))
            .filter_map(move |run| {
                let first: usize = next;
                next += run.len();
                is_out(&run[0]).then(|| {
                    &self.stations[first.saturating_sub(1)..(next + 1).min(self.stations.len())]
                })
            })
    }

    /// The corners of one edge of `band`, as lengths along the curve and deviations.
    pub fn edge(&self, band: &Band, hand: Hand) -> impl Iterator<Item = [f64; 2]> {
        let sign = if band.hand.is_none_or(|only| only == hand) {
            hand.sign()
        } else {
            0.0
        };
        band.steps.iter().flat_map(move |step| {
            [step.range.from, step.range.to].map(|at| [self.walked_at(at), sign * step.tolerance])
        })
    }

    /// The chain parameter at a length along the curve.
    #[cfg(feature = "gui")]
    pub fn parameter_at(&self, walked: f64) -> f64 {
        self.interpolate(walked, |station| station.walked, |station| station.probe.at)
    }

    fn interpolate(
        &self,
        value: f64,
        known: fn(&Station<D>) -> f64,
        wanted: fn(&Station<D>) -> f64,
    ) -> f64 {
        let index = self
            .stations
            .partition_point(|station| known(station) < value)
            .clamp(1, self.stations.len() - 1);
        let (before, after) = (&self.stations[index - 1], &self.stations[index]);
        let share = Interval::new(known(before), known(after))
            .share(value)
            .clamp(0.0, 1.0);
        Interval::new(wanted(before), wanted(after)).at(share)
    }
}

#[cfg(feature = "gui")]
fn usual_curvature<const D: usize>(stations: &[Station<D>], length: f64) -> f64 {
    const SHARE: f64 = 0.75;
    let size = |pair: &[Station<D>; 2]| pair[0].probe.curvature.abs();
    let mut by_size: Vec<&[Station<D>; 2]> = stations.array_windows().collect();
    by_size.sort_by(|a, b| size(a).total_cmp(&size(b)));
    let mut left = SHARE * length;
    let usual = by_size.into_iter().find(|[from, to]| {
        left -= to.walked - from.walked;
        left <= 0.0
    });
    // On a shape that is mostly straight, it is the curvature of a circle as long as the curve.
    usual.map_or(0.0, size).max(std::f64::consts::TAU / length)
}

fn shown_curvatures<const D: usize>(stations: &[Station<D>], length: f64) -> Interval {
    let mut by_curvature: Vec<&[Station<D>]> = stations.windows(2).collect();
    by_curvature.sort_by(|a, b| a[0].probe.curvature.total_cmp(&b[0].probe.curvature));
    let extreme = |ordered: &mut dyn Iterator<Item = &&[Station<D>]>| {
        let mut peak = None;
        let mut covered = 0.0;
        for pair in ordered {
            let curvature = pair[0].probe.curvature;
            let peak = *peak.get_or_insert(curvature);
            covered += pair[1].walked - pair[0].walked;
            if covered >= OUTLIER_SHARE * length {
                return [peak, curvature];
            }
        }
        [0.0; 2]
    };
    let [lowest, low] = extreme(&mut by_curvature.iter());
    let [highest, high] = extreme(&mut by_curvature.iter().rev());
    let room = PEAK_ALLOWANCE * low.abs().max(high.abs()).max(length.recip());
    Interval::new(lowest.max(-room).min(0.0), highest.min(room).max(0.0))
}

/// Of `points`, whose first coordinate rises, those that show in a plot whose columns are `column`
/// wide: the ends, every peak, and the last in each column.
pub(crate) fn thinned(points: Vec<[f64; 2]>, column: f64) -> Vec<[f64; 2]> {
    let mut kept: Vec<[f64; 2]> = points.first().copied().into_iter().collect();
    for group in points.chunk_by(|a, b| (a[0] / column).floor() == (b[0] / column).floor()) {
        let [reached, before] = kept[kept.len() - 1];
        let last = group[group.len() - 1];
        let by_value = |a: &&[f64; 2], b: &&[f64; 2]| a[1].total_cmp(&b[1]);
        let low = group
            .iter()
            .min_by(by_value)
            .filter(|low| low[1] < before.min(last[1]));
        let high = group
            .iter()
            .max_by(by_value)
            .filter(|high| high[1] > before.max(last[1]));
        // Two points in one column may be a step, which must stay upright.
        if group.len() <= 2 {
            kept.extend(group);
            continue;
        }
        // After empty columns, the line must still end where it does.
        kept.extend((group[0][0] - reached > 2.0 * column).then_some(group[0]));
        let first = kept.len();
        kept.extend(low.into_iter().chain(high));
        kept[first..].sort_by(|a, b| a[0].total_cmp(&b[0]));
        kept.push(last);
    }
    kept.dedup();
    kept
}
