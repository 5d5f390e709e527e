//! A coarse depth buffer. The triangles of surfaces go in, and it then says which points and which
//! parts of lines are hidden behind them. egui has no depth test of its own.

use super::view::View;
use crate::geometry::{Bounds, Vector};

/// The side of a cell, in screen points. Smaller cells follow an outline more closely, and take
/// longer to fill.
const CELL: f64 = 2.0;

/// Its points are projected already: x and y are on the plane of view, and z is towards the viewer.
pub(crate) struct DepthMap {
    window: Bounds,
    cell: f64,
    size: [usize; 2],
    heights: Vec<f64>,
    /// A line this far behind the facets may still be on the true surface.
    allowance: f64,
}

impl DepthMap {
    pub fn new(view: &View, allowance: f64) -> Self {
        let window = view.window(0.0);
        let cell = CELL * view.pixel;
        let size = [view.rect.width(), view.rect.height()]
            .map(|side| (f64::from(side) / CELL) as usize + 2);
        Self {
            window,
            cell,
            size,
            heights: vec![f64::NEG_INFINITY; size[0] * size[1]],
            allowance: allowance + cell,
        }
    }

    fn in_cells(&self, point: Vector<3>) -> Vector {
        (point.xy() - self.window.min) / self.cell
    }

    pub fn add(&mut self, triangle: [Vector<3>; 3]) {
        let [a, b, c] = triangle.map(|corner| self.in_cells(corner));
        let area = (b - a).perp(&(c - a));
        let bounds = Bounds::of([a, b, c]);
        let [columns, rows] = [0, 1].map(|axis| {
            bounds.min[axis].ceil() as usize
                ..((bounds.max[axis] + 1.0) as usize).min(self.size[axis])
        });
        for (column, row) in rows.flat_map(|row| columns.clone().map(move |column| (column, row))) {
            let reach = Vector::from([column as f64, row as f64]) - a;
            let second = reach.perp(&(c - a)) / area;
            let third = (b - a).perp(&reach) / area;
            if second >= 0.0 && third >= 0.0 && second + third <= 1.0 {
                let [first_height, second_height, third_height] = triangle.map(|corner| corner.z);
                let height = &mut self.heights[row * self.size[0] + column];
                *height = height.max(
                    first_height
                        + second * (second_height - first_height)
                        + third * (third_height - first_height),
                );
            }
        }
    }

    /// A point is hidden only if the surface is nearer at all four corners of its cell. A sloping
    /// surface thus never hides a line that lies on it.
    pub fn hides(&self, point: Vector<3>) -> bool {
        let place = self.in_cells(point);
        let [column, row] = [0, 1].map(|axis| (place[axis] as usize).min(self.size[axis] - 2));
        [0, 1, self.size[0], self.size[0] + 1]
            .iter()
            .all(|step| self.heights[row * self.size[0] + column + step] > point.z + self.allowance)
    }

    /// Appends the parts of a leg that are seen and those that are hidden. It must lie near the
    /// view.
    pub fn sort(&self, [from, to]: [Vector<3>; 2], [seen, hidden]: &mut [Vec<[Vector; 2]>; 2]) {
        let steps = ((to - from).xy().norm() / self.cell).ceil().max(1.0) as usize;
        let at = |step: f64| from.lerp(&to, step / steps as f64);
        let is_hidden = |step: usize| self.hides(at(step as f64 + 0.5));
        let mut first = 0;
        while first < steps {
            let state = is_hidden(first);
            let end = (first + 1..steps)
                .find(|step| is_hidden(*step) != state)
                .unwrap_or(steps);
            (if state { &mut *hidden } else { &mut *seen })
                .push([first, end].map(|step| at(step as f64).xy()));
            first = end;
        }
    }
}
