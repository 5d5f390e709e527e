//! Draws very many paths as one picture, in the background.
//!
//! A view and a [`Painting`] go in, and a texture comes out. Until the next picture is
//! ready, the last one is moved and scaled with the view, so that a frame costs the same however
//! many paths there are.

use egui::{
    Align2, Color32, ColorImage, Context, Id, Rect, Shape, TextureHandle, TextureOptions, pos2,
};
use tiny_skia::{Paint, PathBuilder, Pixmap, Transform};

use super::clip;
use super::pen::Pen;
use super::view::View;
use crate::app::platform::{Report, TaskError, Work};
use crate::app::state::BackgroundTask;
use crate::app::widgets::theme::Palette;
use crate::arc::{Path, Segment};
use crate::fit::Cancel;
use crate::geometry::{Vector, Viewport};
use crate::job::Material;
use crate::portable::Portable;

/// With more segments than this in view, they are drawn as a picture. A higher limit makes frames
/// slower, and a lower one gives more drawings a picture that lags behind the view.
pub(crate) const CROWD: usize = 3000;
/// The picture reaches this many screen points past the view. More hides the bare edge in a faster
/// pan, and takes longer to paint.
const MARGIN: f32 = 96.0;
/// How far a chord may stray from its arc, in pixels. Less is smoother, and slower.
const FLATNESS: f64 = 0.3;
/// The same for the edge of a wide stroke, which shows more of it.
const FILL_FLATNESS: f64 = 0.05;
/// An area is sampled on so many rows in each pixel. Fewer leave steps in an edge that is nearly level.
const ROWS_PER_PIXEL: usize = 8;
/// A segment of fewer pixels keeps the colour of the one before it, which saves a stroke.
const LEGIBLE: f64 = 3.0;

/// What a picture shows, in any view.
pub(crate) trait Painting: Portable + Send {
    fn paint(&self, raster: &mut Raster);
}

/// Tells one picture from another.
#[derive(Clone, Copy, PartialEq)]
struct PictureKey {
    view: View,
    content: Id,
}

#[macro_rules_derive(Portable!)]
struct Rendering<T> {
    painting: T,
    view: View,
    /// Pixels to a screen point.
    scale: f32,
    palette: Palette,
}

impl<T: Painting> Work for Rendering<T> {
    /// It is `None` for a view that has no size.
    type Output = Option<ColorImage>;

    fn run(self, _: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        Ok(
            Raster::new(self.view, self.scale, self.palette).map(|mut raster| {
                self.painting.paint(&mut raster);
                let size =
                    [raster.pixmap.width(), raster.pixmap.height()].map(|side| side as usize);
                ColorImage::from_rgba_premultiplied(size, raster.pixmap.data())
            }),
        )
    }
}

#[derive(Default)]
pub(crate) struct Backdrop {
    /// Set while every path must be drawn as shapes, for an SVG of the view.
    pub is_bypassed: bool,
    making: BackgroundTask<(), Option<ColorImage>>,
    /// What the picture that was last started shows.
    ordered: Option<PictureKey>,
    made: Option<(PictureKey, TextureHandle)>,
    /// Why the last picture could not be made.
    failure: Option<String>,
}

impl Backdrop {
    pub fn is_busy(&self) -> bool {
        self.making.is_running()
    }

    /// Takes in a finished picture, even if the crowd has since left the view.
    pub(super) fn receive(&mut self, context: &Context) {
        match self.making.take() {
            Some(Ok(Some(image))) => {
                let texture = context.load_texture("backdrop", image, TextureOptions::LINEAR);
                (self.made, self.failure) = (self.ordered.map(|key| (key, texture)), None);
            }
            Some(Err(error)) => self.failure = Some(format!("Not all is drawn: {error}")),
            Some(Ok(None)) | None => {}
        }
    }

    /// Draws the latest picture, and has the next made as [`Self::refresh`] does.
    pub fn draw<T: Painting>(
        &mut self,
        context: &Context,
        pen: &mut Pen,
        content: Id,
        prepare: impl FnOnce() -> T,
    ) {
        self.refresh(context, pen, content, prepare);
        self.show(pen);
    }

    /// If the latest picture is not of this view and `content`, the next is made of what `prepare` hands back.
    pub fn refresh<T: Painting>(
        &mut self,
        context: &Context,
        pen: &Pen,
        content: Id,
        prepare: impl FnOnce() -> T,
    ) {
        let largest = context.input(|input| input.max_texture_side) as f32;
        let rect = pen.view.rect.expand(MARGIN);
        let scale = context
            .pixels_per_point()
            .min((largest - 1.0) / rect.size().max_elem());
        let palette = pen.palette;
        let wanted = PictureKey {
            view: View { rect, ..pen.view },
            content: content.with((scale.to_bits(), palette.canvas)),
        };
        if !self.is_busy() && self.made.as_ref().is_none_or(|(key, _)| *key != wanted) {
            self.ordered = Some(wanted);
            self.making.start(
                context,
                Rendering {
                    painting: prepare(),
                    view: wanted.view,
                    scale,
                    palette,
                },
            );
        }
    }

    pub fn show(&self, pen: &mut Pen) {
        if let Some((PictureKey { view, .. }, texture)) = &self.made {
            let whole = view.window(0.0);
            let seen = pen.viewport.window;
            let shown = [whole.min.sup(&seen.min), whole.max.inf(&seen.max)];
            let share = |point: Vector| (point - whole.min).component_div(&(whole.max - whole.min));
            let [low, high] = shown
                .map(share)
                .map(|share| pos2(share.x as f32, 1.0 - share.y as f32));
            if whole.meets(&seen) {
                let rect = Rect::from_two_pos(pen.view.screen(shown[0]), pen.view.screen(shown[1]));
                pen.add(Shape::image(
                    texture.id(),
                    rect,
                    Rect::from_two_pos(low, high),
                    Color32::WHITE,
                ));
            }
        }
        if let Some(failure) = &self.failure {
            pen.label(
                pen.view.rect.center(),
                Align2::CENTER_CENTER,
                failure,
                pen.palette.error,
            );
        }
    }
}

/// Draws lines and areas into a picture.
pub(crate) struct Raster {
    pub viewport: Viewport,
    pub palette: Palette,
    pub view: View,
    /// The length in the document of one of its pixels.
    pixel: f64,
    /// Pixels to a screen point.
    scale: f32,
    pixmap: Pixmap,
}

impl Raster {
    fn new(view: View, scale: f32, palette: Palette) -> Option<Self> {
        let size = (view.rect.size() * scale).round();
        Some(Self {
            viewport: view.viewport(0.0),
            palette,
            view,
            pixel: view.pixel / f64::from(scale),
            scale,
            pixmap: Pixmap::new(size.x as u32, size.y as u32)?,
        })
    }

    pub fn legs<const D: usize>(
        &mut self,
        legs: impl IntoIterator<Item = [Vector<D>; 2]>,
        colour: Color32,
    ) {
        // `tiny_skia` draws a stroke of one pixel much faster than any wider one.
        let stroke = tiny_skia::Stroke {
            width: if self.scale < 1.5 { 1.0 } else { self.scale },
            line_join: tiny_skia::LineJoin::Bevel,
            ..Default::default()
        };
        self.stroke(legs, &stroke, colour);
    }

    /// What a round tool of this `width` in the document covers along `paths`.
    pub fn swath(&mut self, paths: &[Path], width: f64, colour: Color32) {
        let stroke = tiny_skia::Stroke {
            width: (width / self.pixel) as f32,
            line_join: tiny_skia::LineJoin::Round,
            line_cap: tiny_skia::LineCap::Round,
            ..Default::default()
        };
        for path in paths {
            let mut chords = Vec::new();
            for segment in path.segments() {
                segment.flatten(
                    &self.viewport.grown(width),
                    FILL_FLATNESS * self.pixel,
                    &mut chords,
                );
            }
            self.stroke(chords, &stroke, colour);
        }
    }

    /// Fills `material`, which must come first. Each pixel is as strong as the share of it that is covered.
    pub fn fill(&mut self, material: &Material, colour: Color32) {
        let (window, width) = (self.viewport.window, self.pixmap.width() as usize);
        let step = self.pixel / ROWS_PER_PIXEL as f64;
        let count = ROWS_PER_PIXEL * self.pixmap.height() as usize;
        let rows = material.rows(window.max.y - (count as f64 - 0.5) * step, step, count);
        let mut covered = vec![0.0_f32; width];
        for (rows, pixels) in rows
            .chunks(ROWS_PER_PIXEL)
            .rev()
            .zip(self.pixmap.data_mut().chunks_mut(4 * width))
        {
            covered.fill(0.0);
            for span in rows.iter().flatten() {
                let [from, to] = [span.from, span.to]
                    .map(|x| ((x - window.min.x) / self.pixel).clamp(0.0, width as f64));
                for (column, share) in
                    (from as usize..).zip(&mut covered[from as usize..to.ceil() as usize])
                {
                    *share += (to.min(column as f64 + 1.0) - from.max(column as f64)) as f32
                        / ROWS_PER_PIXEL as f32;
                }
            }
            for (pixel, share) in pixels
                .chunks_mut(4)
                .zip(&covered)
                .filter(|(_, share)| **share > 0.0)
            {
                pixel.copy_from_slice(&colour.gamma_multiply(share.min(1.0)).to_array());
            }
        }
    }

    fn stroke<const D: usize>(
        &mut self,
        legs: impl IntoIterator<Item = [Vector<D>; 2]>,
        stroke: &tiny_skia::Stroke,
        colour: Color32,
    ) {
        let mut builder = PathBuilder::new();
        let window = self.viewport.window;
        let reach = window.grown(f64::from(stroke.width) * self.pixel);
        let place = |point: Vector<3>| {
            tiny_skia::Point::from_xy(
                ((point.x - window.min.x) / self.pixel) as f32,
                ((window.max.y - point.y) / self.pixel) as f32,
            )
        };
        for [from, to] in legs
            .into_iter()
            .filter_map(|leg| clip::leg(&reach, leg.map(|end| self.viewport.project(end))))
            .map(|leg| leg.map(place))
        {
            if builder.last_point() != Some(from) {
                builder.move_to(from.x, from.y);
            }
            builder.line_to(to.x, to.y);
        }
        let mut paint = Paint::default();
        let [red, green, blue, alpha] = colour.to_srgba_unmultiplied();
        paint.set_color_rgba8(red, green, blue, alpha);
        if let Some(path) = builder.finish() {
            self.pixmap
                .stroke_path(&path, &paint, stroke, Transform::identity(), None);
        }
    }

    /// As [`Pen::coloured`].
    pub fn coloured<'s, const D: usize>(
        &mut self,
        segments: impl IntoIterator<Item = (&'s Segment<D>, Color32)>,
    ) {
        let viewport = self.viewport;
        super::pen::colour_runs(
            segments,
            &viewport,
            FLATNESS * self.pixel,
            LEGIBLE * self.pixel,
            |chords, colour| self.legs(chords.iter().copied(), colour),
        );
    }

    pub fn alternating<const D: usize>(&mut self, segments: &[Segment<D>]) {
        let colours = self.palette.arcs.into_iter().cycle();
        self.coloured(segments.iter().zip(colours));
    }
}
