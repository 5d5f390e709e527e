//! Reduces egui's shapes to outlines, discs and text, so that the SVG and PNG writers need to know
//! only those three.

use egui::epaint::{ClippedShape, ColorMode, TextShape};
use egui::{Color32, ColorImage, Context, Pos2, Rect, Shape, Stroke};

pub(super) enum Paint {
    /// One or more outlines that are filled together, and stroked.
    Outlines {
        outlines: Vec<Vec<Pos2>>,
        is_closed: bool,
        fill: Color32,
        stroke: Stroke,
    },
    Disc {
        centre: Pos2,
        radius: f32,
        fill: Color32,
        stroke: Stroke,
    },
    Text(TextShape),
}

/// Things that are cut off at the same rectangle.
pub(super) struct Group {
    pub clip: Rect,
    pub paints: Vec<Paint>,
}

pub(super) struct Sheet {
    pub groups: Vec<Group>,
    /// The part of the screen that is the picture.
    pub area: Rect,
    /// Its width and height in pixels.
    pub size: [usize; 2],
    pub background: Color32,
    /// The pictures of the letters.
    pub glyphs: ColorImage,
}

impl Sheet {
    pub fn new(shapes: &[ClippedShape], area: Rect, size: [usize; 2], context: &Context) -> Self {
        let inside: Vec<&ClippedShape> = shapes
            .iter()
            .filter(|shape| area.expand(1.0).contains_rect(shape.clip_rect))
            .collect();
        let group = |run: &[&ClippedShape]| Group {
            clip: run[0].clip_rect,
            paints: run.iter().flat_map(|shape| paints(&shape.shape)).collect(),
        };
        Self {
            groups: inside
                .chunk_by(|a, b| a.clip_rect == b.clip_rect)
                .map(group)
                .collect(),
            area,
            size,
            background: context.global_style().visuals.panel_fill,
            glyphs: context.fonts(|fonts| fonts.image()),
        }
    }
}

fn paints(shape: &Shape) -> Vec<Paint> {
    let outline = |points: &[Pos2], is_closed, fill, stroke| {
        vec![Paint::Outlines {
            outlines: vec![points.to_vec()],
            is_closed,
            fill,
            stroke,
        }]
    };
    match shape {
        Shape::Vec(shapes) => shapes.iter().flat_map(paints).collect(),
        Shape::Circle(circle) => vec![Paint::Disc {
            centre: circle.center,
            radius: circle.radius,
            fill: circle.fill,
            stroke: circle.stroke,
        }],
        Shape::LineSegment { points, stroke } => {
            outline(points, false, Color32::TRANSPARENT, *stroke)
        }
        Shape::Path(path) => {
            let stroke = if let ColorMode::Solid(colour) = path.stroke.color {
                Stroke::new(path.stroke.width, colour)
            } else {
                Stroke::NONE
            };
            outline(&path.points, path.closed, path.fill, stroke)
        }
        Shape::Rect(shape) => {
            let corners = [
                Rect::left_top,
                Rect::right_top,
                Rect::right_bottom,
                Rect::left_bottom,
            ];
            let corners = corners.map(|corner| corner(&shape.rect));
            outline(&corners, true, shape.fill, shape.stroke)
        }
        // Each triangle takes the colour of a corner. Where they are opaque, a hairline hides the
        // seams between colours.
        Shape::Mesh(mesh) => {
            let triangles: Vec<_> = mesh
                .triangles()
                .map(|corners| corners.map(|index| mesh.vertices[index as usize]))
                .collect();
            triangles
                .chunk_by(|a, b| a[0].color == b[0].color)
                .map(|run| {
                    let fill = run[0][0].color;
                    let outlines = run
                        .iter()
                        .map(|corners| corners.map(|corner| corner.pos).into())
                        .collect();
                    Paint::Outlines {
                        outlines,
                        is_closed: true,
                        fill,
                        stroke: if fill.is_opaque() {
                            Stroke::new(0.5, fill)
                        } else {
                            Stroke::NONE
                        },
                    }
                })
                .collect()
        }
        Shape::Text(text) => vec![Paint::Text(text.clone())],
        _ => Vec::new(),
    }
}

/// The colour in which `text` is drawn.
pub(super) fn colour_of(text: &TextShape) -> Color32 {
    let own = text
        .galley
        .job
        .sections
        .first()
        .map(|section| section.format.color)
        .filter(|colour| *colour != Color32::PLACEHOLDER);
    text.override_text_color
        .or(own)
        .unwrap_or(text.fallback_color)
        .gamma_multiply(text.opacity_factor)
}
