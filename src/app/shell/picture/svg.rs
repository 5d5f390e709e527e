//! Writes a picture as SVG.

use egui::{Color32, Pos2, Rect, Stroke};

use super::paint::{Paint, Sheet, colour_of};
use crate::formats::svg::escape;

pub(super) fn encode(sheet: &Sheet) -> String {
    let [width, height] = sheet.size;
    let area = sheet.area;
    let place = |rect: Rect| {
        format!(
            r#"x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}""#,
            rect.left(),
            rect.top(),
            rect.width(),
            rect.height()
        )
    };
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"{} {} {} {}\" \
         stroke-linejoin=\"round\" font-family=\"sans-serif\">\n<rect {}{}/>\n",
        area.left(),
        area.top(),
        area.width(),
        area.height(),
        place(area),
        paint("fill", sheet.background)
    );
    for (index, group) in sheet.groups.iter().enumerate() {
        let elements: String = group.paints.iter().map(element).collect();
        text += &format!(
            "<clipPath id=\"clip{index}\"><rect {}/></clipPath>\n<g clip-path=\"url(#clip{index})\">\n{elements}</g>\n",
            place(group.clip)
        );
    }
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

fn outline(points: &[Pos2]) -> String {
    let letters = std::iter::once('M').chain(std::iter::repeat('L'));
    letters
        .zip(points)
        .map(|(letter, point)| format!("{letter}{:.2} {:.2}", point.x, point.y))
        .collect()
}

fn element(item: &Paint) -> String {
    match item {
        Paint::Disc {
            centre,
            radius,
            fill,
            stroke,
        } => format!(
            "<circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"{radius}\"{}/>\n",
            centre.x,
            centre.y,
            style(*fill, *stroke)
        ),
        Paint::Outlines {
            outlines,
            is_closed,
            fill,
            stroke,
        } => {
            let data: String = outlines
                .iter()
                .map(|points| outline(points) + if *is_closed { "Z" } else { "" })
                .collect();
            format!("<path d=\"{data}\"{}/>\n", style(*fill, *stroke))
        }
        // The reader's font is not ours, so each row is held to the width that it was laid out with.
        Paint::Text(label) => {
            let size = label
                .galley
                .job
                .sections
                .first()
                .map_or(12.0, |section| section.format.font_id.size);
            let rows = label
                .galley
                .rows
                .iter()
                .filter_map(|row| Some((row, row.glyphs.first()?)));
            rows.map(|(row, first)| {
                let start = label.pos + row.pos.to_vec2() + first.pos.to_vec2();
                format!(
                    "<text x=\"{:.1}\" y=\"{:.1}\" font-size=\"{:.1}\" textLength=\"{:.1}\"{}>{}</text>\n",
                    start.x, start.y, 0.92 * size, row.size.x - first.pos.x, paint("fill", colour_of(label)), escape(&row.text())
                )
            }).collect()
        }
    }
}
