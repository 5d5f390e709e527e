//! Rasterises a picture, and writes it as PNG.

use egui::epaint::TextShape;
use egui::{Color32, Stroke};
use image::ImageEncoder;
use tiny_skia::{FillRule, LineJoin, Mask, Path, PathBuilder, Pixmap, PixmapPaint, Transform};

use super::paint::{Paint, Sheet, colour_of};
use crate::document::FileError;

struct Raster<'a> {
    sheet: &'a Sheet,
    pixmap: Pixmap,
    clip: Mask,
    /// From screen points to pixels.
    transform: Transform,
}

pub(super) fn encode(sheet: &Sheet) -> Result<Vec<u8>, FileError> {
    let [width, height] = sheet.size.map(|side| side as u32);
    let (pixmap, clip) = Pixmap::new(width, height)
        .zip(Mask::new(width, height))
        .ok_or(FileError::too_large("the picture is too large"))?;
    let scale = width as f32 / sheet.area.width();
    let transform =
        Transform::from_scale(scale, scale).pre_translate(-sheet.area.left(), -sheet.area.top());
    let mut raster = Raster {
        sheet,
        pixmap,
        clip,
        transform,
    };
    raster.pixmap.fill(colour(sheet.background));
    for group in &sheet.groups {
        raster.clip.clear();
        let clip = group.clip.expand(0.5);
        if let Some(rect) =
            tiny_skia::Rect::from_ltrb(clip.left(), clip.top(), clip.right(), clip.bottom())
        {
            raster.clip.fill_path(
                &PathBuilder::from_rect(rect),
                FillRule::Winding,
                false,
                transform,
            );
        }
        for paint in &group.paints {
            raster.draw(paint);
        }
    }
    let mut bytes = Vec::new();
    image::codecs::png::PngEncoder::new(&mut bytes)
        .write_image(
            raster.pixmap.data(),
            width,
            height,
            image::ExtendedColorType::Rgba8,
        )
        .map_err(FileError::invalid)?;
    Ok(bytes)
}

fn colour(colour: Color32) -> tiny_skia::Color {
    let [red, green, blue, alpha] = colour.to_srgba_unmultiplied();
    tiny_skia::Color::from_rgba8(red, green, blue, alpha)
}

impl Raster<'_> {
    fn draw(&mut self, paint: &Paint) -> Option<()> {
        match paint {
            Paint::Disc {
                centre,
                radius,
                fill,
                stroke,
            } => self.path(
                &PathBuilder::from_circle(centre.x, centre.y, *radius)?,
                *fill,
                *stroke,
            ),
            Paint::Outlines {
                outlines,
                is_closed,
                fill,
                stroke,
            } => {
                let mut path = PathBuilder::new();
                for (first, rest) in outlines.iter().filter_map(|points| points.split_first()) {
                    path.move_to(first.x, first.y);
                    for point in rest {
                        path.line_to(point.x, point.y);
                    }
                    if *is_closed {
                        path.close();
                    }
                }
                self.path(&path.finish()?, *fill, *stroke);
            }
            Paint::Text(text) => self.text(text),
        }
        Some(())
    }

    fn path(&mut self, path: &Path, fill: Color32, stroke: Stroke) {
        let mut paint = tiny_skia::Paint::default();
        if fill != Color32::TRANSPARENT {
            paint.set_color(colour(fill));
            self.pixmap.fill_path(
                path,
                &paint,
                FillRule::Winding,
                self.transform,
                Some(&self.clip),
            );
        }
        if !stroke.is_empty() {
            paint.set_color(colour(stroke.color));
            let line = tiny_skia::Stroke {
                width: stroke.width,
                line_join: LineJoin::Round,
                ..Default::default()
            };
            self.pixmap
                .stroke_path(path, &paint, &line, self.transform, Some(&self.clip));
        }
    }

    /// The letters were rasterised at the picture's scale, so each is copied pixel for pixel.
    fn text(&mut self, text: &TextShape) {
        let tint = colour_of(text);
        for (row, glyph) in text
            .galley
            .rows
            .iter()
            .flat_map(|row| row.glyphs.iter().map(move |glyph| (row, glyph)))
        {
            let [left, top] = glyph.uv_rect.min.map(usize::from);
            let [right, bottom] = glyph.uv_rect.max.map(usize::from);
            let Some(mut letter) = Pixmap::new((right - left) as u32, (bottom - top) as u32) else {
                continue;
            };
            let texels = (top..bottom).flat_map(|y| (left..right).map(move |x| (x, y)));
            for (pixel, texel) in letter.pixels_mut().iter_mut().zip(texels) {
                *pixel = colour(tint.gamma_multiply_u8(self.sheet.glyphs[texel].a()))
                    .premultiply()
                    .to_color_u8();
            }
            let corner = text.pos + row.pos.to_vec2() + glyph.pos.to_vec2() + glyph.uv_rect.offset;
            let mut corner = tiny_skia::Point::from_xy(corner.x, corner.y);
            self.transform.map_point(&mut corner);
            self.pixmap.draw_pixmap(
                corner.x.round() as i32,
                corner.y.round() as i32,
                letter.as_ref(),
                &PixmapPaint::default(),
                Transform::identity(),
                Some(&self.clip),
            );
        }
    }
}
