//! The map between the document and the screen. All of it is in f64: only finished screen
//! positions become f32, so deep zoom stays exact.

use egui::{Event, MouseWheelSource, MouseWheelUnit, Pos2, Rect, Response, Vec2, pos2, vec2};

use super::orbit::Orbit;
use crate::curve::MAX_COORDINATE;
use crate::geometry::{Bounds, Vector, Viewport};

/// A pixel must span at least this share of the coordinates, or f64 would show its steps.
const FINEST_PIXEL: f64 = 4e-15;
/// The limit of zoom at the origin, where the share above sets none.
const SMALLEST_PIXEL: f64 = 1e-18;

/// How much one notch of the wheel zooms, as a logarithm.
const NOTCH_ZOOM: f64 = 0.22;
const POINTS_PER_NOTCH: f32 = 50.0;

#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct View {
    /// The point of the plane of view that is in the middle of the screen.
    pub centre: Vector,
    /// The length in the document of one screen point.
    pub pixel: f64,
    pub rect: Rect,
    /// `None` for a drawing in the plane.
    pub orbit: Option<Orbit>,
}

impl Default for View {
    fn default() -> Self {
        Self {
            centre: [50.0, 30.0].into(),
            pixel: 0.15,
            rect: Rect::from_min_size(Pos2::ZERO, vec2(800.0, 600.0)),
            orbit: None,
        }
    }
}

impl View {
    pub fn screen(&self, point: Vector) -> Pos2 {
        let offset = (point - self.centre) / self.pixel;
        pos2(
            self.rect.center().x + offset.x as f32,
            self.rect.center().y - offset.y as f32,
        )
    }

    pub fn world(&self, position: Pos2) -> Vector {
        self.centre + self.world_step(position - self.rect.center())
    }

    pub fn world_step(&self, step: Vec2) -> Vector {
        Vector::<2>::new(step.x.into(), (-step.y).into()) * self.pixel
    }

    /// `point` with no more decimals than the zoom can show.
    pub fn tidy<const D: usize>(&self, point: Vector<D>) -> Vector<D> {
        let decimals = -self.pixel.log10().floor() as i32;
        let power = 10.0_f64.powi(decimals.abs());
        point.map(|value| {
            if decimals >= 0 {
                (value * power).round() / power
            } else {
                (value / power).round() * power
            }
        })
    }

    /// What is on screen, and `margin` screen points round it.
    pub fn window(&self, margin: f32) -> Bounds {
        let rect = self.rect.expand(margin);
        Bounds::of([self.world(rect.min), self.world(rect.max)])
    }

    /// [`Self::window`], with the direction of view.
    pub fn viewport(&self, margin: f32) -> Viewport {
        let flat = Viewport::from_above(self.window(margin));
        self.orbit.map_or(flat, |orbit| Viewport {
            axes: orbit.axes(),
            ..flat
        })
    }

    /// What is within `reach` screen points of a position.
    pub fn viewport_at(&self, position: Pos2, reach: f32) -> Viewport {
        self.viewport(0.0)
            .around(self.world(position), f64::from(reach) * self.pixel)
    }

    /// Where a point of the document is on the plane of view.
    pub fn flat<const D: usize>(&self, point: Vector<D>) -> Vector {
        self.viewport(0.0).flat(point)
    }

    /// Where a point of the document is on screen.
    pub fn locate(&self, point: Vector<3>) -> Pos2 {
        self.screen(self.flat(point))
    }

    /// A step along the plane of view, in the document's coordinates.
    pub fn lifted(&self, step: Vector) -> Vector<3> {
        self.viewport(0.0).axes.transpose() * step.push(0.0)
    }

    pub fn towards_viewer(&self) -> Vector<3> {
        self.viewport(0.0).axes.row(2).transpose()
    }

    /// The point that is seen at `place`, and is as far from the viewer as `beside`.
    pub fn point_at(&self, place: Vector, beside: Vector<3>) -> Vector<3> {
        self.lifted(place) + self.towards_viewer() * self.towards_viewer().dot(&beside)
    }

    /// Looks from another direction, turning about the middle of the view.
    pub fn turn_to(&mut self, orbit: Orbit) {
        let subject = Some(orbit.subject).filter(|subject| !subject.is_empty());
        let middle = subject.map_or(Vector::zeros(), |subject| subject.centre());
        let pivot = self.point_at(self.centre, middle);
        self.orbit = Some(orbit);
        self.centre = self.flat(pivot);
    }

    /// Shows all of `bounds`, with room round it.
    pub fn frame(&mut self, bounds: &Bounds) {
        if bounds.is_empty() {
            *self = Self {
                rect: self.rect,
                orbit: self.orbit,
                ..Self::default()
            };
            return;
        }
        let room = (self.rect.size() - Vec2::splat(96.0)).max(Vec2::splat(64.0));
        let size = bounds.max - bounds.min;
        let pixel = (size.x / f64::from(room.x)).max(size.y / f64::from(room.y));
        self.centre = bounds.centre();
        self.set_pixel(if pixel > 0.0 { pixel } else { self.pixel });
    }

    fn set_pixel(&mut self, pixel: f64) {
        self.pixel = pixel
            .max((FINEST_PIXEL * self.centre.amax()).max(SMALLEST_PIXEL))
            .min(MAX_COORDINATE / 1e4);
    }

    /// Zooms about a screen position, or else the centre.
    pub fn zoom(&mut self, factor: f64, about: Option<Pos2>) {
        let about = about.unwrap_or(self.rect.center());
        let fixed = self.world(about);
        self.set_pixel(self.pixel / factor);
        self.centre += fixed - self.world(about);
    }

    pub fn pan(&mut self, step: Vec2) {
        self.centre -= self.world_step(step);
    }

    /// Follows the wheel, a pinch and two-finger drags over `response`; true if the view moved.
    pub fn follow_wheel(&mut self, response: &Response) -> bool {
        let Some(pointer) = response.hover_pos() else {
            return false;
        };
        let mut notches = 0.0;
        let mut pinch = 1.0;
        let mut pan = Vec2::ZERO;
        response.ctx.input(|input| {
            for event in &input.events {
                match *event {
                    Event::MouseWheel {
                        unit: MouseWheelUnit::Point,
                        delta,
                        source,
                        modifiers,
                        ..
                    } => {
                        if modifiers.command || source == MouseWheelSource::Wheel {
                            notches += delta.y / POINTS_PER_NOTCH;
                        } else {
                            pan += delta;
                        }
                    }
                    Event::MouseWheel { delta, .. } => notches += delta.y,
                    Event::Zoom(factor) => pinch *= factor,
                    _ => {}
                }
            }
            if let Some(touch) = input.multi_touch() {
                pinch *= touch.zoom_delta;
                pan += touch.translation_delta;
            }
        });
        let factor = f64::from(pinch) * (f64::from(notches) * NOTCH_ZOOM).exp();
        let moved = factor != 1.0 || pan != Vec2::ZERO;
        if moved {
            self.zoom(factor, Some(pointer));
            self.pan(pan);
        }
        moved
    }
}
