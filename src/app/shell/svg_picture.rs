//! Writes what egui has painted as SVG.

use std::fmt::Write;

use egui::epaint::{ColorMode, PathStroke};
use egui::{Color32, Context, LayerId, Pos2, Rect, Shape, Stroke};

use crate::formats::svg::escape;

/// The shapes that were painted inside `area`, as they were painted.
pub(super) fn svg(context: &Context, layer: LayerId, area: Rect) -> String {
    let (width, height) = (area.width(), area.height());
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"{} {} {width} {height}\" \
         stroke-linejoin=\"round\" font-family=\"sans-serif\">\n",
        area.left(),
        area.top()
    );
    context.graphics(|layers| {
        let inside = layers
            .get(layer)
            .into_iter()
            .flat_map(|list| list.all_entries())
            .filter(|entry| area.expand(1.0).contains_rect(entry.clip_rect));
        for entry in inside {
            // Writing to a string cannot fail.
            let _ = element(&entry.shape, &mut text);
        }
    });
    text + "</svg>\n"
}

fn paint(name: &str, colour: Color32) -> String {
    let [red, green, blue, alpha] = colour.to_srgba_unmultiplied();
    match alpha {
        0 => format!(" {name}=\"none\""),
        255 => format!(" {name}=\"#{red:02x}{green:02x}{blue:02x}\""),
        _ => format!(
            " {name}=\"#{red:02x}{green:02x}{blue:02x}\" {name}-opacity=\"{:.2}\"",
            f32::from(alpha) / 255.0
        ),
    }
}

fn style(fill: Color32, stroke: Stroke) -> String {
    format!(
        "{}{} stroke-width=\"{}\"",
        paint("fill", fill),
        paint("stroke", stroke.color),
        stroke.width
    )
}

fn outline(points: impl IntoIterator<Item = Pos2>) -> String {
    points
        .into_iter()
        .enumerate()
        .map(|(index, point)| {
            format!(
                "{}{:.2} {:.2}",
                if index == 0 { 'M' } else { 'L' },
                point.x,
                point.y
            )
        })
        .collect()
}

fn element(shape: &Shape, text: &mut String) -> std::fmt::Result {
    match shape {
        Shape::Vec(shapes) => shapes.iter().try_for_each(|shape| element(shape, text)),
        Shape::Circle(circle) => {
            writeln!(
                text,
                "<circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"{}\"{}/>",
                circle.center.x,
                circle.center.y,
                circle.radius,
                style(circle.fill, circle.stroke)
            )
        }
        Shape::LineSegment { points, stroke } => {
            writeln!(
                text,
                "<path d=\"{}\"{}/>",
                outline(*points),
                style(Color32::TRANSPARENT, *stroke)
            )
        }
        Shape::Path(path) => {
            let stroke = if let PathStroke {
                width,
                color: ColorMode::Solid(colour),
                ..
            } = path.stroke
            {
                Stroke::new(width, colour)
            } else {
                Stroke::NONE
            };
            writeln!(
                text,
                "<path d=\"{}{}\"{}/>",
                outline(path.points.iter().copied()),
                if path.closed { "Z" } else { "" },
                style(path.fill, stroke)
            )
        }
        Shape::Rect(shape) => {
            let corners = [
                shape.rect.left_top(),
                shape.rect.right_top(),
                shape.rect.right_bottom(),
                shape.rect.left_bottom(),
            ];
            writeln!(
                text,
                "<path d=\"{}Z\"{}/>",
                outline(corners),
                style(shape.fill, shape.stroke)
            )
        }
        // Each triangle takes the colour of a corner. A hairline of it hides the seams between
        // them.
        Shape::Mesh(mesh) => {
            let triangles: Vec<_> = mesh
                .triangles()
                .map(|corners| corners.map(|index| mesh.vertices[index as usize]))
                .collect();
            triangles
                .chunk_by(|a, b| a[0].color == b[0].color)
                .try_for_each(|run| {
                    let outlines: String = run
                        .iter()
                        .map(|corners| outline(corners.map(|corner| corner.pos)) + "Z")
                        .collect();
                    writeln!(
                        text,
                        "<path d=\"{outlines}\"{}/>",
                        style(run[0][0].color, Stroke::new(0.5, run[0][0].color))
                    )
                })
        }
        Shape::Text(label) => {
            let size = label
                .galley
                .job
                .sections
                .first()
                .map_or(12.0, |section| section.format.font_id.size);
            let x = label.pos.x;
            let y = label.pos.y + 0.93 * size;
            let colour = paint("fill", label.fallback_color);
            writeln!(
                text,
                "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{}\"{colour}>{}</text>",
                0.92 * size,
                escape(label.galley.text())
            )
        }
        _ => Ok(()),
    }
}
