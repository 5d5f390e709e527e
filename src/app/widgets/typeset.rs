//! Sets a formula from its LaTeX, and tells which of its symbols the pointer is on.

use std::sync::{Arc, LazyLock};

use egui::{
    Color32, ColorImage, Id, Pos2, Rect, Role, Sense, TextureHandle, TextureOptions, Ui, Vec2,
    WidgetInfo, pos2, vec2,
};
use latex_rust::ttf_parser::{GlyphId, OutlineBuilder};
use latex_rust::{BoxContent, Dim, MathBox, MathFont, MathStyle};
use tiny_skia::{FillRule, Path, PathBuilder, Pixmap, Transform};

use super::panel::error_text;
use super::theme::{Palette, ROUNDING};

/// The size of the type, in screen points. A formula that would be too wide is set smaller.
const TYPE_SIZE: f32 = 17.0;
/// The room round a formula for ink that overhangs its box, and round a symbol for the pointer.
const MARGIN: f32 = 2.0;

static FONT: LazyLock<Option<MathFont>> = LazyLock::new(|| MathFont::stix_two_math().ok());

/// `latex` as a part that can be pointed at. Its `tag` travels through the layout as a colour.
pub(crate) fn tagged(latex: &str, tag: u8) -> String {
    format!(r"{{\textcolor[RGB]{{{tag},0,0}}{{{latex}}}}}")
}

/// The outlines of a formula, in ems from the left end of its baseline, with y down.
#[derive(Default)]
struct Outlines {
    plain: PathBuilder,
    tagged: PathBuilder,
    tags: Vec<(u8, Rect)>,
}

fn ems(length: &Dim) -> f32 {
    f32::from_bits(length.to_ieee32_bits())
}

fn extent(item: &MathBox, origin: Pos2) -> Rect {
    Rect::from_min_max(
        origin - vec2(0.0, ems(&item.height)),
        origin + vec2(ems(&item.width), ems(&item.depth)),
    )
}

impl Outlines {
    fn add(&mut self, font: &MathFont, item: &MathBox, origin: Pos2, is_tagged: bool) {
        let mut at = origin - vec2(0.0, ems(&item.shift));
        let path = if is_tagged {
            &mut self.tagged
        } else {
            &mut self.plain
        };
        match &item.content {
            BoxContent::Glyph {
                glyph_id, scale, ..
            } => {
                let scale = ems(scale) / f32::from(font.units_per_em());
                let mut glyph = GlyphPath(PathBuilder::new());
                font.face().outline_glyph(GlyphId(*glyph_id), &mut glyph);
                let place = Transform::from_row(scale, 0.0, 0.0, -scale, at.x, at.y);
                if let Some(glyph) = glyph.0.finish().and_then(|glyph| glyph.transform(place)) {
                    path.push_path(&glyph);
                }
            }
            BoxContent::Rule => {
                let bar = extent(item, at);
                if let Some(bar) =
                    tiny_skia::Rect::from_ltrb(bar.left(), bar.top(), bar.right(), bar.bottom())
                {
                    path.push_rect(bar);
                }
            }
            BoxContent::HList(row) => {
                for next in row {
                    self.add(font, next, at, is_tagged);
                    at.x += ems(&next.width);
                }
            }
            BoxContent::VList(column) => {
                for (index, next) in column.iter().enumerate() {
                    at.y += if index > 0 { ems(&next.height) } else { 0.0 };
                    self.add(font, next, at, is_tagged);
                    at.y += ems(&next.depth);
                }
            }
            BoxContent::Overlap(layers) => {
                for layer in layers {
                    self.add(font, layer, at, is_tagged);
                }
            }
            BoxContent::Color(colour, inner) => {
                self.tags.push((colour.r, extent(item, at)));
                self.add(font, inner, at, true);
            }
            _ => {}
        }
    }
}

struct GlyphPath(PathBuilder);

impl OutlineBuilder for GlyphPath {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

/// A formula that is ready to be shown. Lengths are in screen points, from its top left.
struct Setting {
    texture: TextureHandle,
    size: Vec2,
    tags: Vec<(u8, Rect)>,
}

impl Setting {
    fn new(ui: &Ui, latex: &str, width: f32) -> Result<Self, String> {
        let font = FONT.as_ref().ok_or("its font cannot be read")?;
        let tree = latex_rust::parse(latex).map_err(|error| error.to_string())?;
        let whole = latex_rust::layout(&tree, font, MathStyle::Display)
            .map_err(|error| error.to_string())?;
        let mut outlines = Outlines::default();
        outlines.add(font, &whole, Pos2::ZERO, false);

        let (room, pixels_per_point) = (extent(&whole, Pos2::ZERO), ui.pixels_per_point());
        let em = TYPE_SIZE.min((width - 2.0 * MARGIN) / room.width());
        let shift = Vec2::splat(MARGIN) - room.min.to_vec2() * em;
        let pixels = ((room.size() * em + Vec2::splat(2.0 * MARGIN)) * pixels_per_point).ceil();
        let mut pixmap =
            Pixmap::new(pixels.x as u32, pixels.y as u32).ok_or("there is no room for it")?;
        let transform = Transform::from_row(em, 0.0, 0.0, em, shift.x, shift.y)
            .post_scale(pixels_per_point, pixels_per_point);
        let palette = Palette::of(ui);
        for (path, colour) in [
            (outlines.plain, palette.text),
            (outlines.tagged, palette.accent),
        ] {
            if let Some(path) = path.finish() {
                fill(&mut pixmap, &path, colour, transform);
            }
        }
        let image = ColorImage::from_rgba_premultiplied(
            [pixels.x as usize, pixels.y as usize],
            pixmap.data(),
        );
        Ok(Self {
            texture: ui
                .ctx()
                .load_texture("formula", image, TextureOptions::LINEAR),
            size: pixels / pixels_per_point,
            tags: outlines
                .tags
                .into_iter()
                .map(|(tag, rect)| (tag, (rect * em).translate(shift)))
                .collect(),
        })
    }
}

fn fill(pixmap: &mut Pixmap, path: &Path, colour: Color32, transform: Transform) {
    let mut paint = tiny_skia::Paint::default();
    paint.set_color_rgba8(colour.r(), colour.g(), colour.b(), u8::MAX);
    pixmap.fill_path(path, &paint, FillRule::Winding, transform, None);
}

/// Shows `latex`, and returns the tag that the pointer is on. A screen reader is given `spoken`, and the
/// `name` of each tag.
pub(crate) fn typeset(
    ui: &mut Ui,
    latex: &str,
    spoken: &str,
    name: impl Fn(u8) -> &'static str,
) -> Option<u8> {
    let (id, width) = (ui.next_auto_id(), ui.available_width());
    let key = Id::unique((
        latex,
        width.to_bits(),
        ui.pixels_per_point().to_bits(),
        ui.visuals().dark_mode,
    ));
    let kept: Option<(Id, Arc<Setting>)> = ui.data(|data| data.get_temp(id));
    let setting = match kept.filter(|(own, _)| *own == key) {
        Some((_, setting)) => Ok(setting),
        None => Setting::new(ui, latex, width).map(Arc::new),
    };
    let setting = setting
        .map_err(|cause| error_text(ui, format!("This formula cannot be set: {cause}")))
        .ok()?;
    ui.data_mut(|data| data.insert_temp(id, (key, setting.clone())));
    let (rect, response) = ui.allocate_exact_size(setting.size, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, spoken));
    let mut hovered = None;
    for (index, &(tag, room)) in setting.tags.iter().enumerate() {
        let room = room.translate(rect.min.to_vec2()).expand(MARGIN);
        let symbol = ui.interact(room, id.with(index), Sense::hover());
        symbol.widget_info(|| WidgetInfo::labeled(Role::Label, true, name(tag)));
        if symbol.on_hover_text(name(tag)).contains_pointer() && hovered.is_none() {
            hovered = Some(tag);
            ui.painter()
                .rect_filled(room, ROUNDING, ui.visuals().selection.bg_fill);
        }
    }
    let corner = egui::emath::GuiRounding::round_to_pixels(rect.min, ui.pixels_per_point());
    let all = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
    ui.painter().image(
        setting.texture.id(),
        Rect::from_min_size(corner, rect.size()),
        all,
        Color32::WHITE,
    );
    hovered
}
