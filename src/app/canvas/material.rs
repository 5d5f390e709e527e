//! Tints what the job takes for material, so that a part that is read as a hole is seen at once. The view is
//! filled row by row, which needs no triangles and is as sharp at any zoom.

use egui::{Color32, Mesh, Rect, Stroke, pos2};

use super::pen::Pen;
use crate::job::{Flaw, FlawKind, Material};

/// The rows are this many screen points tall. The outline is drawn over their ends, and hides the steps.
const ROW_HEIGHT: f32 = 1.0;

pub(crate) fn draw(pen: &mut Pen, material: &Material, colour: Color32) {
    let (view, rect) = (pen.view, pen.view.rect);
    let lowest = view.world(pos2(rect.left(), rect.bottom() - ROW_HEIGHT / 2.0));
    let rows = material.rows(
        lowest.y,
        f64::from(ROW_HEIGHT) * view.pixel,
        (rect.height() / ROW_HEIGHT).ceil() as usize,
    );
    let across =
        |x: f64| rect.left() + ((x - lowest.x) / view.pixel).clamp(0.0, rect.width().into()) as f32;
    let mut mesh = Mesh::default();
    for (row, spans) in rows.iter().enumerate() {
        let bottom = rect.bottom() - row as f32 * ROW_HEIGHT;
        for span in spans {
            let strip = Rect::from_x_y_ranges(
                across(span.from)..=across(span.to),
                bottom - ROW_HEIGHT..=bottom,
            );
            if strip.width() > 0.0 {
                mesh.add_colored_rect(strip, colour);
            }
        }
    }
    pen.add(mesh);
}

/// Rings each gap, since most are too small to see.
pub(super) fn mark_gaps(pen: &mut Pen, flaws: &[Flaw]) {
    const MOST_MARKS: usize = 300;
    let viewport = pen.viewport;
    let gaps = flaws
        .iter()
        .filter(|flaw| matches!(flaw.kind, FlawKind::Gap { .. }) && viewport.contains(flaw.place));
    for gap in gaps.take(MOST_MARKS) {
        pen.dot(
            gap.place,
            11.0,
            Color32::TRANSPARENT,
            Stroke::new(1.8, pen.palette.offset),
        );
    }
}
