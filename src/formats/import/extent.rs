//! Boxes round curves and surfaces, for quoting a drawing's size and scaling it to a width. They
//! come from samples, and more of those would be slower but nearer the true box.

use crate::curve::{Bezier, Curve, Sheet, Surface};
use crate::geometry::Bounds;

pub(super) fn extent(curve: &Curve<3>) -> Bounds<3> {
    const SAMPLES: u32 = 24;
    let samples = |piece: Bezier<3>| {
        let count = if piece.degree() == 1 { 1 } else { SAMPLES };
        (0..=count).map(move |step| piece.point(f64::from(step) / f64::from(count)))
    };
    match curve {
        Curve::Nurbs(nurbs) => Bounds::of(nurbs.pieces().into_iter().flat_map(samples)),
        Curve::Hermite(_) | Curve::Points(_) | Curve::Formula(_) => {
            Bounds::of(curve.points().iter().copied())
        }
    }
}

pub(super) fn surface_extent(surface: &Surface) -> Bounds<3> {
    const SAMPLES: usize = 12;
    let sheet = Sheet::new(surface);
    let [down, along] = [0, 1].map(|parameter| sheet.divisions(parameter, 1, SAMPLES));
    Bounds::of(
        down.iter()
            .flat_map(|u| along.iter().map(|v| sheet.at([*u, *v].into()).point)),
    )
}
