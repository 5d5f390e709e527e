//! The osculating planes at the ends of a biarc in space, and the angle between them.

use egui::Stroke;

use super::layers::ARC_WIDTH;
use super::pen::Pen;
use crate::arc::Twist;
use crate::fit::Fit;
use crate::geometry::Vector;
use crate::text::Digits;

/// A plane reaches at least this many screen points from its end.
const LEAST_REACH: f64 = 45.0;

/// Draws the planes of the biarc at the chain parameter `at`.
pub(super) fn draw(pen: &mut Pen, fit: &Fit<3>, at: f64) -> Option<()> {
    let range = fit.biarc_at(at);
    let origin = fit.chain.origin;
    let palette = pen.palette;
    let twist = Twist::over(&fit.chain, range)?;
    osculating_planes(pen, &twist, origin);
    let arcs = fit
        .proved
        .iter()
        .zip(fit.path().segments())
        .enumerate()
        .filter(|(_, (proved, _))| range.surrounds(proved.range.middle()));
    pen.coloured(
        arcs.map(|(index, (_, segment))| (segment, palette.arc(index))),
        1.7 * ARC_WIDTH,
    );
    let text = format!("twist {}", Digits::angle(twist.angle()));
    pen.name(
        fit.chain.point(range.middle()) + origin,
        Vector::y(),
        text,
        palette.text,
    );
    Some(())
}

/// Draws the two planes of `twist`, whose points are relative to `origin`, and the line where they meet.
pub(crate) fn osculating_planes(pen: &mut Pen, twist: &Twist, origin: Vector<3>) {
    let (palette, viewport) = (pen.palette, pen.viewport);
    let reach = (0.6 * (twist.ends[1].point - twist.ends[0].point).norm())
        .max(LEAST_REACH * pen.view.pixel);
    for ((end, normal), colour) in twist
        .ends
        .into_iter()
        .zip(twist.normals)
        .zip([palette.comb, palette.offset])
    {
        let centre = end.point + origin;
        let along = end.tangent * reach;
        let across = normal.cross(&end.tangent) * (0.7 * reach);
        let corners: Vec<Vector> = [
            along + across,
            across - along,
            -along - across,
            along - across,
        ]
        .map(|step| viewport.flat(centre + step))
        .into();
        pen.convex(corners.clone(), colour.gamma_multiply(0.16));
        // The plane is carried on to the line where it meets the other.
        if let Some([from, to]) = twist.hinge() {
            let wedge = [from, end.point, to].map(|corner| viewport.flat(corner + origin));
            pen.convex(wedge.into(), colour.gamma_multiply(0.16));
            pen.polyline(wedge, Stroke::new(0.8, colour));
        }
        pen.polyline(
            corners.iter().chain(corners.first()).copied(),
            Stroke::new(1.2, colour),
        );
        pen.legs(
            [[centre, centre + normal * (reach / 2.0)].map(|end| viewport.flat(end))],
            Stroke::new(1.6, colour),
        );
        pen.dot(
            viewport.flat(centre),
            4.0,
            colour,
            Stroke::new(1.0, palette.canvas),
        );
    }
    pen.legs(
        twist
            .hinge()
            .map(|hinge| hinge.map(|end| viewport.flat(end + origin))),
        Stroke::new(2.5, palette.text),
    );
}
