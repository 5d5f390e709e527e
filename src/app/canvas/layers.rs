//! Draws the path along one curve: its arcs, its error band and deviation, and its curvature comb.
//!
//! A [`Pairing`] and a [`Pen`] go in. Only the stretches in view are sampled, and afresh
//! for the current zoom, so the picture stays smooth and its cost stays bounded.

use std::cell::OnceCell;
use std::ops::RangeInclusive;

use egui::{Color32, Stroke};

use super::pen::Pen;
use crate::app::state::fits::Analysis;
use crate::arc::Segment;
use crate::curve::{Chain, Hand, Side};
use crate::fit::Method;
use crate::geometry::{Interval, Vector, foot_on_leg, left_of};
use crate::measure::{Pairing, Probe, covering, probe};

pub(crate) const ARC_WIDTH: f32 = 2.4;

/// Detail finer than this many screen points is left out. Less shows more of it, but as a blur.
pub(super) const LEGIBLE: f64 = 5.0;

/// The longest tooth of the comb, that of a comb on a fine shape, and the gap between teeth, in screen points.
const COMB_REACH: f64 = 70.0;
const SHORTEST_COMB: f64 = 16.0;
const COMB_GAP: f64 = 7.0;

/// The band is sampled this often along a segment of average length. Fewer samples miss the peaks
/// of the deviation, and more take longer.
const PROBES_PER_SEGMENT: f64 = 7.0;
/// That average is taken over this many segments, so that a long path costs no more.
const MEASURED_SEGMENTS: usize = 256;

/// Draws the curve itself.
pub(crate) fn outline<const D: usize>(pen: &mut Pen, chain: &Chain<D>, stroke: Stroke) {
    for stretch in chain.visible(&pen.viewport, pen.resolution(f64::INFINITY)) {
        pen.polyline(
            stretch.into_iter().map(|at| chain.point(at) + chain.origin),
            stroke,
        );
    }
}

/// The path along one curve, and the parts of it that can be seen.
pub(crate) struct Layers<'a, const D: usize = 2> {
    pub(super) pairing: &'a Pairing<D>,
    /// `None` if the path is another program's.
    pub(super) own: Option<&'a Analysis<D>>,
    /// Parameters along each stretch that is within the band's reach of the view.
    pub(super) stretches: Vec<Vec<f64>>,
    /// Probes along `stretches`, which the band and the deviation share.
    strips: OnceCell<Vec<Vec<Probe<D>>>>,
    pub magnification: f64,
    /// Only a selected curve has its error band, its fat polygon and its comb drawn.
    pub is_selected: bool,
    pub(super) tolerance: f64,
}

impl<'a, const D: usize> Layers<'a, D> {
    pub fn new(
        pen: &Pen,
        pairing: &'a Pairing<D>,
        own: Option<&'a Analysis<D>>,
        tolerance: f64,
        magnification: f64,
    ) -> Self {
        let tolerance = pairing.chain.steering.tolerance.unwrap_or(tolerance);
        let reach = tolerance.max(pairing.band.coarsest()) * magnification;
        let viewport = pen.viewport.grown(reach.min(pairing.chain.size));
        // The band is probed several times along a segment of the usual length.
        let chords: f64 = pairing
            .proved
            .iter()
            .take(MEASURED_SEGMENTS)
            .map(|proved| 2.0 * proved.segment.half_chord)
            .sum();
        let usual = chords / pairing.proved.len().min(MEASURED_SEGMENTS) as f64 / pen.view.pixel;
        let mut resolution = pen.resolution((usual / PROBES_PER_SEGMENT).clamp(4.0, 12.0));
        // When the band is wider than the view, steps grow with it so that their number does not.
        resolution.step = resolution.step.max(viewport.window.diagonal() / 600.0);
        Self {
            pairing,
            own,
            stretches: pairing.chain.visible(&viewport, resolution),
            strips: OnceCell::new(),
            is_selected: true,
            magnification,
            tolerance,
        }
    }

    pub(super) fn ranges(&self) -> impl Iterator<Item = Interval> {
        self.stretches
            .iter()
            .map(|stretch| Interval::new(stretch[0], stretch[stretch.len() - 1]))
    }

    fn probe(&self, at: f64, side: Side) -> Probe<D> {
        probe(&self.pairing.chain, &self.pairing.proved, at, side)
    }

    fn indices(&self, range: Interval) -> RangeInclusive<usize> {
        covering(&self.pairing.proved, range.from)..=covering(&self.pairing.proved, range.to)
    }

    /// The segments that may be in view, with their indices.
    fn segments(&self) -> impl Iterator<Item = (usize, Segment<D>)> {
        let Pairing {
            chain,
            proved,
            numbers,
            ..
        } = self.pairing;
        let mut next = 0;
        let fresh = self
            .ranges()
            .flat_map(|range| self.indices(range))
            .filter(move |&index| {
                let fresh = index >= next;
                next = next.max(index + 1);
                fresh
            });
        fresh.map(|index| {
            (
                numbers[index],
                proved[index].segment.translated(chain.origin),
            )
        })
    }

    fn is_legible(pen: &Pen, segment: &Segment<D>) -> bool {
        super::pen::breadth(segment) >= LEGIBLE * pen.view.pixel
    }

    fn strips(&self, pen: &Pen) -> &[Vec<Probe<D>>] {
        self.strips
            .get_or_init(|| self.probes(pen, &self.stretches))
    }

    /// Probes along each smooth part of `stretches` that can be seen.
    fn probes(&self, pen: &Pen, stretches: &[Vec<f64>]) -> Vec<Vec<Probe<D>>> {
        let mut strips = Vec::new();
        for stretch in stretches {
            let mut strip = Vec::with_capacity(stretch.len());
            for &at in stretch {
                let (piece, t) = self.pairing.chain.piece_at(at, Side::After);
                if t == 0.0 && piece.corner > 0.0 && !strip.is_empty() {
                    strip.push(self.probe(at, Side::Before));
                    strips.push(std::mem::take(&mut strip));
                }
                strip.push(self.probe(at, Side::After));
            }
            strips.push(strip);
        }
        if pen.depth.is_none() {
            return strips;
        }
        let seen = strips
            .iter()
            .flat_map(|strip| strip.split(|probe| pen.hides(probe.pose.point)));
        seen.filter(|strip| !strip.is_empty())
            .map(<[_]>::to_vec)
            .collect()
    }

    fn tolerance_at(&self, at: f64) -> f64 {
        if self.pairing.chain.steering.zones.is_empty() {
            self.tolerance
        } else {
            self.pairing.band.tolerance_at(at)
        }
    }

    /// The width of the magnified band over the size of the shape's bends. Near 1 it buries the shape.
    pub fn crowding(&self) -> f64 {
        if self.magnification > 1.0 {
            self.tolerance * self.magnification / self.pairing.feature_size()
        } else {
            0.0
        }
    }

    /// A deviation far past the tolerance is cut off, or it would be drawn across the whole view.
    fn drawn_deviation(&self, pen: &Pen, probe: &Probe<D>) -> Vector {
        const MOST_TOLERANCES: f64 = 5.0;
        let kept = if self.magnification > 1.0 {
            (MOST_TOLERANCES * self.tolerance_at(probe.at) / probe.deviation.abs()).min(1.0)
        } else {
            1.0
        };
        pen.viewport
            .flat(probe.pose.point + probe.miss * (kept * self.magnification))
    }

    /// Draws the error band. In space the band is a tube, and this draws its outline.
    pub fn band(&self, pen: &mut Pen) {
        let palette = pen.palette;
        let viewport = pen.viewport;
        let rung = |probe: &Probe<D>| {
            let left = left_of(
                viewport
                    .flat(probe.pose.tangent)
                    .try_normalize(0.0)
                    .unwrap_or(Vector::x()),
            );
            [Hand::Left, Hand::Right].map(|hand| {
                let reach = if self.pairing.band.hand.is_none_or(|only| only == hand) {
                    self.tolerance_at(probe.at)
                } else {
                    0.0
                };
                viewport.flat(probe.pose.point) + left * (hand.sign() * reach * self.magnification)
            })
        };
        let strips: Vec<Vec<[Vector; 2]>> = self
            .strips(pen)
            .iter()
            .map(|strip| strip.iter().map(rung).collect())
            .collect();
        let draw_edges = |pen: &mut Pen, stroke: Stroke| {
            for (rungs, side) in strips.iter().flat_map(|rungs| [(rungs, 0), (rungs, 1)]) {
                pen.polyline(rungs.iter().map(|rung| rung[side]), stroke);
            }
        };
        if pen.depth.is_some() {
            // A filled band would hide the surface.
            return draw_edges(pen, Stroke::new(1.0, palette.band.gamma_multiply(0.4)));
        }
        // The band is round at corners and ends.
        let ends: Vec<(Vector, f32)> = strips
            .iter()
            .flat_map(|rungs| [rungs[0], rungs[rungs.len() - 1]])
            .map(|[left, right]| {
                let reach = (left - right).norm() / 2.0 / pen.view.pixel;
                ((left + right) / 2.0, reach as f32)
            })
            .filter(|(_, reach)| *reach < pen.view.rect.width())
            .collect();
        let [edge, fill] = [0.45, 0.09].map(|share| palette.wash(palette.band, share));
        // Edges go first, so that the fill hides them where they fold over inside a tight bend.
        for &(end, reach) in &ends {
            pen.disc(end, reach + 1.0, edge);
        }
        draw_edges(pen, Stroke::new(2.0, edge));
        for &(end, reach) in &ends {
            pen.disc(end, reach, fill);
        }
        for rungs in &strips {
            pen.ribbon(rungs, fill);
        }
    }

    pub fn deviation(&self, pen: &mut Pen, colour: Color32) {
        for strip in self.strips(pen) {
            let points: Vec<Vector> = strip
                .iter()
                .map(|probe| self.drawn_deviation(pen, probe))
                .collect();
            pen.polyline(points, Stroke::new(1.3, colour));
        }
    }

    pub fn comb(&self, pen: &mut Pen) {
        let profile = self.pairing.profile();
        let colour = pen.palette.comb;
        // Teeth that are much longer than the shape's bends would cross each other, and bury its neighbours.
        let reach = self
            .pairing
            .feature_size()
            .max(SHORTEST_COMB * pen.view.pixel)
            .min(COMB_REACH * pen.view.pixel)
            .min(self.pairing.chain.size / 2.0);
        let gap = COMB_GAP * pen.view.pixel;
        // A tooth is half of the longest at the usual curvature. So a tight corner cannot dwarf the rest.
        let tip = |probe: &Probe<D>| {
            let tooth = probe.pull * (reach / (probe.pull.norm() + profile.usual_curvature));
            probe.pose.point
                - if tooth.sum().is_finite() {
                    tooth
                } else {
                    Vector::zeros()
                }
        };
        let stretches = self.pairing.chain.visible(
            &pen.viewport.grown(COMB_REACH * pen.view.pixel),
            pen.resolution(COMB_GAP / 2.0),
        );
        for strip in self.probes(pen, &stretches) {
            let mut last_root: Option<Vector<D>> = None;
            for probe in &strip {
                if last_root.is_none_or(|root| (root - probe.pose.point).norm() >= gap) {
                    last_root = Some(probe.pose.point);
                    pen.legs(
                        [[probe.pose.point, tip(probe)]],
                        Stroke::new(1.0, colour.gamma_multiply(0.45)),
                    );
                }
            }
            pen.polyline(strip.iter().map(tip), Stroke::new(1.2, colour));
        }
    }

    pub fn arcs(&self, pen: &mut Pen, width: f32) {
        let palette = pen.palette;
        // Segments too short to tell apart are drawn as one line, in a blend of the two colours.
        let mut crowd: Vec<[Vector<D>; 2]> = Vec::new();
        let mut joints: Vec<Vector<D>> = Vec::new();

        for (index, segment) in self.segments() {
            if Self::is_legible(pen, &segment) {
                pen.segment(&segment, Stroke::new(width, palette.arc(index)));
                if segment.half_chord >= LEGIBLE * pen.view.pixel {
                    joints.extend([segment.start, segment.end]);
                }
            } else {
                crowd.push([segment.start, segment.end]);
            }
        }
        pen.legs(
            crowd,
            Stroke::new(width, palette.arcs[0].lerp_to_gamma(palette.arcs[1], 0.3)),
        );
        joints.dedup();
        for joint in joints {
            pen.dot(
                joint,
                width / 2.0 + 1.3,
                palette.text,
                Stroke::new(1.0, palette.canvas),
            );
        }
        self.corners(pen, width);
    }

    /// Marks the corners that the path keeps. Of those that would overlap, the sharpest is marked.
    fn corners(&self, pen: &mut Pen, width: f32) {
        /// The mark clears the handle of a control point at its centre. On a fine shape it shrinks, so as not to bury that.
        const REACH: RangeInclusive<f64> = 3.5..=8.0;
        let reach = (self.pairing.feature_size() / pen.view.pixel / 3.0)
            .clamp(*REACH.start(), *REACH.end());
        let apart = 2.0 * REACH.end() * pen.view.pixel;
        // Every joint of a polyline is a corner.
        let shows_corners = |own: &&Analysis<D>| {
            own.fit.options.method != Method::Lines && own.fit.chain.size >= 2.0 * apart
        };
        let Some(own) = self.own.filter(shows_corners) else {
            return;
        };
        let mut marked: Vec<(Vector<D>, f64)> = Vec::new();
        for (index, segment) in self.segments() {
            let Some(turn) = own.fit.path().corner_before(index) else {
                continue;
            };
            match marked.last_mut() {
                Some(last) if (last.0 - segment.start).norm() < apart => {
                    if turn > last.1 {
                        *last = (segment.start, turn);
                    }
                }
                _ => marked.push((segment.start, turn)),
            }
        }
        for (corner, _) in marked {
            pen.diamond(
                corner,
                reach as f32 + width / 2.0,
                Stroke::new(1.2, pen.palette.text),
            );
        }
    }

    pub fn arc_polygons(&self, pen: &mut Pen) {
        for (index, segment) in self.segments().filter(|(_, segment)| !segment.is_line()) {
            if Self::is_legible(pen, &segment) {
                let colour = pen.palette.arc(index);
                let faint = Stroke::new(1.0, colour.gamma_multiply(0.8));
                for part in segment.shallow_parts() {
                    let apex = part.apex();
                    pen.polyline([part.start, apex, part.end], faint);
                    pen.dot(apex, 2.6, pen.palette.canvas, Stroke::new(1.0, colour));
                }
            }
        }
    }

    pub fn centres(&self, pen: &mut Pen) {
        for (index, segment) in self.segments() {
            if Self::is_legible(pen, &segment) {
                radii(pen, &segment, pen.palette.arc(index), 0.3);
            }
        }
    }

    /// Marks where the path of point data is farthest from the polygon through its points.
    pub fn excursion(&self, pen: &mut Pen) -> Option<()> {
        let chain = &self.pairing.chain;
        let excursion = self
            .pairing
            .excursion
            .filter(|excursion| excursion.distance > self.tolerance)?;
        let polygon = &chain.data()?.polygon;
        let [from, to] = excursion
            .between
            .map(|index| polygon[index].point + chain.origin);
        let (place, colour) = (Vector::from(excursion.at), pen.palette.comb);
        let foot = foot_on_leg(place, from, to);
        pen.legs([[from, to], [foot, place]], Stroke::new(1.3, colour));
        pen.ring(place, 6.0, Stroke::new(1.6, colour));
        let text = format!("{} from the polygon", pen.digits.length(excursion.distance));
        pen.name(place, pen.viewport.flat(place - foot), text, colour);
        Some(())
    }

    pub fn worst(&self, pen: &mut Pen) {
        let probe = self.probe(self.pairing.worst_at(), Side::After);
        let colour = pen.palette.error;
        let place = self.drawn_deviation(pen, &probe);
        pen.ring(place, 8.0, Stroke::new(1.8, colour));
        pen.name(
            place,
            Vector::repeat(1.0),
            pen.digits.error(self.pairing.error_bound),
            colour,
        );
    }
}

/// The centre of an arc and the radii to its ends.
pub(crate) fn radii<const D: usize>(
    pen: &mut Pen,
    segment: &Segment<D>,
    colour: Color32,
    strength: f32,
) {
    if let Some(centre) = segment.center().map(Vector::from) {
        pen.polyline(
            [segment.start, centre, segment.end],
            Stroke::new(1.0, colour.gamma_multiply(strength)),
        );
        pen.cross(centre, 4.5, Stroke::new(1.4, colour));
    }
}
