//! The surface and the formula that their commands start with, sized to the view.

use crate::app::canvas::View;
use crate::curve::{Body, Curve, Formula, Surface};
use crate::geometry::{Vector, round_step};
use crate::text::significant;

/// A bicubic dome in the middle of the view.
pub(super) fn dome(view: &View) -> Body {
    let step = round_step(60.0 * view.pixel);
    let corner = (view.lifted(view.centre).xy() / step)
        .map(|steps| steps.round() - 2.0)
        .push(0.0);
    let rise = |index: u8| f64::from(matches!(index, 1 | 2));
    let point = |index: u8| {
        (corner
            + Vector::from([
                f64::from(index % 4),
                f64::from(index / 4),
                1.5 * rise(index % 4) * rise(index / 4),
            ]))
            * step
    };
    Body::Surface(Surface::new([3, 3], 4, (0..16).map(point).collect()))
}

/// A wave that fills the middle of the view, ready to be typed over.
pub(super) fn wave(view: &View) -> Body {
    let size = round_step(40.0 * view.pixel);
    let [x, y] = [
        view.lifted(view.centre).x / size - 3.0,
        view.lifted(view.centre).y / size,
    ]
    .map(|steps| significant(steps.round() * size, 12));
    let size = significant(size, 1);
    let formula = Formula::new(
        [&format!("{x} + {size}*t"), &format!("{y} + {size}*sin(t)")],
        [0.0, std::f64::consts::TAU],
    );
    Curve::from(formula).into()
}
