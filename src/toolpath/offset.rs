//! Offsets of a path, trimmed where they would cross themselves.

use cavalier_contours::core::math::Vector2;
use cavalier_contours::polyline::{PlineOffsetOptions, PlineSource, PlineSourceMut, Polyline};

use crate::arc::{Path, Segment};
use crate::curve::{Closure, MAX_COORDINATE};
use crate::fit::Fit;
use crate::geometry::Vector;

/// The offsetting library's epsilons are absolute, and suit a tolerance of about this. Paths are
/// scaled to match, but to no more than the size that its arithmetic can hold them at.
const SCALED_TOLERANCE: f64 = 0.1;
const SCALED_SIZES: [f64; 2] = [100.0, 1e6];

impl Fit {
    /// The paths at `distance` to the left of the direction of travel (to the right if negative),
    /// trimmed where they would come closer than that. There are none if the offset vanishes, or
    /// `distance` is not a finite number within ±10¹⁵.
    pub fn offset(&self, distance: f64) -> Vec<Path> {
        match distance.abs() {
            0.0 => vec![self.path.clone()],
            ..=MAX_COORDINATE => self.path.offset(distance, self.options.tolerance),
            _ => Vec::new(),
        }
    }
}

impl Path {
    /// The path as the offsetting library holds it, relative to `origin` and scaled.
    fn polyline(&self, origin: Vector, scale: f64) -> Polyline {
        let mut polyline = if self.is_closed() {
            Polyline::new_closed()
        } else {
            Polyline::new()
        };
        let mut add = |point: Vector, bulge: f64| {
            polyline.add(
                (point.x - origin.x) * scale,
                (point.y - origin.y) * scale,
                bulge,
            )
        };
        // It takes no arc of more than half a turn.
        for part in self.segments().iter().flat_map(Segment::shallow_parts) {
            add(part.start, part.bulge());
        }
        if !self.is_closed() {
            add(self.segments()[self.segments().len() - 1].end, 0.0);
        }
        polyline
    }

    /// A test of whether the path, if closed, winds round a point.
    pub(crate) fn encloses(&self) -> impl Fn(Vector) -> bool + use<> {
        let polyline = self.polyline(Vector::zeros(), 1.0);
        move |point| polyline.winding_number(Vector2::new(point.x, point.y)) != 0
    }

    /// The paths at `distance` to the left (negative: right) of the direction of travel, which may
    /// be none or several. Features below about a thousandth of `tolerance` may be lost.
    pub(crate) fn offset(&self, distance: f64, tolerance: f64) -> Vec<Self> {
        let bounds = self.bounds();
        let origin = bounds.centre();
        let size = bounds.diagonal() + distance.abs();
        let scale = (SCALED_TOLERANCE / tolerance)
            .clamp(SCALED_SIZES[0] / size, SCALED_SIZES[1] / size)
            .log2()
            .round()
            .exp2();
        let polyline = self.polyline(origin, scale);
        let options = PlineOffsetOptions {
            handle_self_intersects: true,
            ..PlineOffsetOptions::default()
        };
        let restore = |polyline: Polyline| {
            let point = |x: f64, y: f64| Vector::<2>::new(x, y) / scale + origin;
            let parts = polyline.iter_segments().filter_map(|(from, to)| {
                Segment::with_bulge(point(from.x, from.y), point(to.x, to.y), from.bulge)
            });
            let parts = rejoined(parts);
            (!parts.is_empty())
                .then(|| Self::weld(parts, Closure::from_closed(polyline.is_closed())))
        };
        polyline
            .parallel_offset_opt(distance * scale, &options)
            .into_iter()
            .filter_map(restore)
            .collect()
    }
}

/// Joins consecutive parts of one circle again, up to three quarters of a turn.
fn rejoined(parts: impl Iterator<Item = Segment>) -> Vec<Segment> {
    const SAME: f64 = 1e-9;
    let mut joined: Vec<Segment> = Vec::new();
    for part in parts {
        let whole = joined.last().and_then(|last| {
            let continues = (last.end_pose().tangent - part.tangent).norm() < SAME
                && (last.curvature() - part.curvature()).abs() <= SAME * part.curvature().abs()
                && (last.sweep() + part.sweep()).abs() < 1.49 * std::f64::consts::PI;
            continues.then(|| Segment::through(last.start_pose(), part.end))?
        });
        if whole.is_some() {
            joined.pop();
        }
        joined.push(whole.unwrap_or(part));
    }
    joined
}
