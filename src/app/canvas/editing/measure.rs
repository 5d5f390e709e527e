//! The Measure tool: the radius at a place, the distance between two, the angle of three, and the least gap between
//! the curves that were clicked.

use egui::{Stroke, Ui};

use crate::app::canvas::Pen;
use crate::app::state::Place;
use crate::app::state::fits::Fits;

use crate::app::widgets::{digits, figure, hint, section};
use crate::curve::{Chain, Side};
use crate::document::Document;
use crate::geometry::{Vector, left_of, resized};
use crate::shape::least_gap;
use crate::text::Digits;

/// The least gap is found between curves that are evaluated to this share of the tolerance.
const GAP_ACCURACY: f64 = 0.1;
/// A curve whose radius is more than so many times its size is straight there.
const STRAIGHT: f64 = 1e6;

/// A point that was pointed at, and its place if it is on a curve.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub point: Vector<3>,
    pub place: Option<Place>,
}

#[derive(Default)]
pub(super) struct Measurement {
    spots: Vec<Spot>,
    /// The nearest points of the curves that the first two spots are on.
    gap: Option<[Vector; 2]>,
    pub hovered: Option<Spot>,
}

impl Measurement {
    pub fn is_empty(&self) -> bool {
        self.spots.is_empty()
    }

    /// Adds the spot under the pointer. A fourth starts afresh.
    pub fn click(&mut self, document: &Document) {
        if self.spots.len() == 3 {
            self.spots.clear();
        }
        self.spots.extend(self.hovered);
        let chain = |index: usize| -> Option<Chain> {
            let body = document
                .body(self.spots.get(index)?.place?.pass.curve)
                .filter(|body| body.is_flat())?;
            body.as_curve()?
                .resized()
                .chain(GAP_ACCURACY * document.options.tolerance)
                .ok()
        };
        let are_apart = matches!(self.spots[..], [Spot { place: Some(one), .. }, Spot { place: Some(other), .. }] if one.pass != other.pass);
        self.gap = are_apart
            .then(|| Some(least_gap([&chain(0)?, &chain(1)?])))
            .flatten();
    }

    /// The clicked points. The pointer stands in for the second.
    fn points(&self) -> Vec<Vector<3>> {
        let next = self.hovered.filter(|_| self.spots.len() == 1);
        self.spots
            .iter()
            .chain(&next)
            .map(|spot| spot.point)
            .collect()
    }

    /// The step from the place that is pointed at, or was last clicked, to its centre of curvature. It has none if the
    /// curve is straight there.
    fn radius<const D: usize>(&self, fits: &Fits<D>) -> Option<(Vector<3>, Option<Vector<3>>)> {
        let (point, place) = self
            .hovered
            .iter()
            .chain(self.spots.last())
            .find_map(|spot| Some((spot.point, spot.place?)))?;
        let chain = fits.current_chain(place.pass)?;
        let jet = chain.jet(place.at.min(chain.whole().to), Side::After);
        let tangent = jet.velocity.try_normalize(0.0)?;
        let bend = (jet.acceleration - tangent * jet.acceleration.dot(&tangent))
            / jet.velocity.norm_squared();
        Some((
            point,
            (bend.norm() * STRAIGHT * chain.size > 1.0)
                .then(|| resized(bend / bend.norm_squared())),
        ))
    }

    pub fn draw<const D: usize>(&self, pen: &mut Pen, fits: &Fits<D>) {
        let (text, points) = (pen.palette.text, self.points());
        if let Some((point, Some(step))) = self.radius(fits) {
            let faint = Stroke::new(1.2, pen.palette.weak);
            pen.dashed([[point, point + step]], faint);
            pen.cross(point + step, 4.0, faint);
        }
        pen.polyline(points.iter().copied(), Stroke::new(1.5, text));
        for point in points {
            pen.dot(point, 3.5, text, Stroke::new(1.0, pen.palette.canvas));
        }
        if let Some(gap) = self.gap {
            let colour = pen.palette.offset;
            pen.legs([gap], Stroke::new(2.5, colour));
            gap.into_iter().for_each(|end| pen.disc(end, 3.5, colour));
            pen.name(
                gap[0].lerp(&gap[1], 0.5),
                left_of(gap[1] - gap[0]),
                "least gap",
                colour,
            );
        }
    }

    pub fn show<const D: usize>(&self, ui: &mut Ui, fits: &Fits<D>) {
        let digits = digits(ui.ctx());
        let length = |value: f64| format!("{} {}", digits.coordinate(value), digits.unit);
        let angle = Digits::angle;
        section(ui, "Measure");
        let points = self.points();
        if let [.., from, to] = points[..] {
            let span = to - from;
            figure(
                ui,
                "Distance",
                length(span.norm()),
                "Between the last two places",
            );
            for (axis, name) in ["Along x", "Along y", "Along z"]
                .into_iter()
                .enumerate()
                .take(D)
            {
                figure(
                    ui,
                    name,
                    length(span[axis]),
                    "From the one place to the next",
                );
            }
            figure(
                ui,
                "Direction",
                angle(span.y.atan2(span.x)),
                "Counter-clockwise from the x axis",
            );
        }
        if let [first, corner, last] = points[..] {
            figure(
                ui,
                "Angle",
                angle((first - corner).angle(&(last - corner))),
                "At the second place",
            );
        }
        if let Some([one, other]) = self.gap {
            figure(
                ui,
                "Least gap",
                length((one - other).norm()),
                "Between the two curves that were clicked",
            );
        }
        if let Some((_, step)) = self.radius(fits) {
            figure(
                ui,
                "Radius",
                step.map_or("straight".to_owned(), |step| length(step.norm())),
                "Of the curve under the pointer, or the place last clicked",
            );
        }
        hint(
            ui,
            [
                "Click a place to measure from.",
                "Click a second place. On another curve, it also gives their least gap.",
                "Click a third place for the angle, or press Esc to start again.",
                "The next click starts again.",
            ][self.spots.len()],
        );
    }
}
