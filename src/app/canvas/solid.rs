//! Draws the facets of surfaces, shaded and from far to near, and leaves the pen a depth map by
//! which to hide the lines behind them.

use std::sync::Arc;

use egui::epaint::Mesh;

use super::depth::DepthMap;
use super::pen::Pen;
use crate::curve::Facets;
use crate::geometry::{Bounds, Vector};

/// The light comes from above the viewer's left shoulder. This is its direction in the view's axes.
const LIGHT: [f64; 3] = [-0.42, 0.5, 0.757];
/// Seen at a slant, the gap between facets and surface looks up to this many times deeper. With
/// less, passes vanish into their own surface; with more, hidden ones show through.
const SLANT: f64 = 4.0;

/// Draws `surfaces`, and from then on hides what `pen` draws behind them. Lines within `tolerance`
/// of a surface are on it.
pub(crate) fn draw<'a>(pen: &mut Pen, surfaces: impl Iterator<Item = &'a Facets>, tolerance: f64) {
    let viewport = pen.viewport;
    let palette = pen.palette;
    let mut corners = Vec::new();
    let mut mesh = Mesh::default();
    let mut triangles = Vec::new();
    let mut error = 0.0_f64;
    for facets in surfaces {
        let first = corners.len() as u32;
        for (point, normal) in facets.points.iter().zip(&facets.normals) {
            let point = viewport.project(*point);
            let normal = viewport.project(*normal);
            let light = (normal * normal.z.signum())
                .dot(&Vector::from(LIGHT))
                .max(0.0);
            mesh.colored_vertex(
                pen.view.screen(point.xy()),
                palette.surface[0].lerp_to_gamma(palette.surface[1], (light * light) as f32),
            );
            corners.push(point);
        }
        triangles.extend(
            facets
                .triangles
                .iter()
                .map(|triangle| triangle.map(|corner| corner + first)),
        );
        error = error.max(facets.error);
    }
    if triangles.is_empty() {
        return;
    }
    let placed = |triangle: &[u32; 3]| triangle.map(|corner| corners[corner as usize]);
    let shadow = |triangle: &[u32; 3]| Bounds::of(placed(triangle).map(|corner| corner.xy()));
    let in_viewport = triangles
        .into_iter()
        .filter(|triangle| shadow(triangle).meets(&viewport.window));
    let mut ordered: Vec<(f64, [u32; 3])> = in_viewport
        .map(|triangle| (placed(&triangle).iter().sum::<Vector<3>>().z, triangle))
        .collect();
    ordered.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

    let mut depth = DepthMap::new(&pen.view, SLANT * (error + tolerance));
    for (_, triangle) in &ordered {
        depth.add(placed(triangle));
    }
    if ordered
        .iter()
        .any(|(_, triangle)| shadow(triangle).diagonal() > 8.0 * viewport.window.diagonal())
    {
        // Zoomed this far in, corners are too far off for f32, and each facet is clipped first.
        for (_, triangle) in &ordered {
            pen.convex(
                placed(triangle).map(|corner| corner.xy()).to_vec(),
                mesh.vertices[triangle[0] as usize].color,
            );
        }
    } else {
        mesh.indices = ordered
            .into_iter()
            .flat_map(|(_, triangle)| triangle)
            .collect();
        pen.add(mesh);
    }
    pen.depth = Some(Arc::new(depth));
}
