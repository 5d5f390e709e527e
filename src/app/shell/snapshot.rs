//! The drawing area as a picture, for slides.

use std::fmt::Write;
use std::sync::mpsc::{Receiver, channel};

use egui::epaint::{ColorMode, PathStroke};
use egui::{Color32, ColorImage, Context, LayerId, Pos2, Rect, Shape, Stroke};

use super::files::PathUse;
use crate::app::App;
use crate::app::state::notice::Notice;
use crate::formats::svg::escape;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Picture {
    Svg,
    Png,
}

/// The frames that a menu takes to fade away.
const FADE_FRAMES: u32 = 8;

pub(crate) enum Snapshot {
    Wanted { picture: Picture, frames_left: u32 },
    Developing(Receiver<image::ImageResult<Vec<u8>>>),
}

impl Snapshot {
    pub fn needs_shapes(&self) -> bool {
        matches!(self, Self::Wanted { picture: Picture::Svg, .. })
    }

    pub fn of(picture: Picture) -> Self {
        Self::Wanted { picture, frames_left: if picture == Picture::Png { FADE_FRAMES } else { 0 } }
    }
}

impl App {
    /// Takes the picture that is wanted of `area`, which has just been drawn.
    pub(crate) fn take_snapshot(&mut self, context: &Context, layer: LayerId, area: Rect) {
        let Some(snapshot) = self.snapshot.take() else { return };
        context.request_repaint();
        match snapshot {
            Snapshot::Wanted { picture: Picture::Svg, .. } => {
                let bytes = svg(context, layer, area).into_bytes().into();
                self.choose_path(context, PathUse::Write { bytes, extension: "svg" });
            }
            Snapshot::Wanted { frames_left: 0, .. } => {
                let ((sender, receiver), scale) = (channel(), context.pixels_per_point());
                context.request_screenshot(move |screen| drop(sender.send(png(&screen.region(&area, Some(scale))))));
                self.snapshot = Some(Snapshot::Developing(receiver));
            }
            Snapshot::Wanted { picture, frames_left } => {
                self.snapshot = Some(Snapshot::Wanted { picture, frames_left: frames_left - 1 })
            }
            Snapshot::Developing(receiver) => match receiver.try_recv() {
                Ok(Ok(bytes)) => self.choose_path(context, PathUse::Write { bytes: bytes.into(), extension: "png" }),
                Err(std::sync::mpsc::TryRecvError::Empty) => self.snapshot = Some(Snapshot::Developing(receiver)),
                _ => self.notice = Some(Notice::error("the window could not be captured")),
            },
        }
    }
}

pub(crate) fn png(picture: &ColorImage) -> image::ImageResult<Vec<u8>> {
    use image::ImageEncoder;
    let mut bytes = Vec::new();
    let [width, height] = picture.size.map(|side| side as u32);
    let pixels: Vec<u8> = picture.pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]).collect();
    image::codecs::png::PngEncoder::new(&mut bytes).write_image(
        &pixels,
        width,
        height,
        image::ExtendedColorType::Rgb8,
    )?;
    Ok(bytes)
}

/// The shapes that were painted inside `area`, as they were painted.
fn svg(context: &Context, layer: LayerId, area: Rect) -> String {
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
        inside.for_each(|entry| _ = element(&entry.shape, &mut text));
    });
    text + "</svg>\n"
}

fn paint(name: &str, colour: Color32) -> String {
    let [red, green, blue, alpha] = colour.to_srgba_unmultiplied();
    match alpha {
        0 => format!(" {name}=\"none\""),
        255 => format!(" {name}=\"#{red:02x}{green:02x}{blue:02x}\""),
        _ => format!(" {name}=\"#{red:02x}{green:02x}{blue:02x}\" {name}-opacity=\"{:.2}\"", f32::from(alpha) / 255.0),
    }
}

fn style(fill: Color32, stroke: Stroke) -> String {
    format!("{}{} stroke-width=\"{}\"", paint("fill", fill), paint("stroke", stroke.color), stroke.width)
}

fn outline(points: impl IntoIterator<Item = Pos2>) -> String {
    points
        .into_iter()
        .enumerate()
        .map(|(index, point)| format!("{}{:.2} {:.2}", if index == 0 { 'M' } else { 'L' }, point.x, point.y))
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
            writeln!(text, "<path d=\"{}\"{}/>", outline(*points), style(Color32::TRANSPARENT, *stroke))
        }
        Shape::Path(path) => {
            let stroke = if let PathStroke { width, color: ColorMode::Solid(colour), .. } = path.stroke {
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
            let corners =
                [shape.rect.left_top(), shape.rect.right_top(), shape.rect.right_bottom(), shape.rect.left_bottom()];
            writeln!(text, "<path d=\"{}Z\"{}/>", outline(corners), style(shape.fill, shape.stroke))
        }
        // Each triangle takes the colour of a corner. A hairline of it hides the seams between them.
        Shape::Mesh(mesh) => {
            let triangles: Vec<_> =
                mesh.triangles().map(|corners| corners.map(|index| mesh.vertices[index as usize])).collect();
            triangles.chunk_by(|a, b| a[0].color == b[0].color).try_for_each(|run| {
                let outlines: String =
                    run.iter().map(|corners| outline(corners.map(|corner| corner.pos)) + "Z").collect();
                writeln!(text, "<path d=\"{outlines}\"{}/>", style(run[0][0].color, Stroke::new(0.5, run[0][0].color)))
            })
        }
        Shape::Text(label) => {
            let size = label.galley.job.sections.first().map_or(12.0, |section| section.format.font_id.size);
            let (x, y, colour) = (label.pos.x, label.pos.y + 0.93 * size, paint("fill", label.fallback_color));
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
