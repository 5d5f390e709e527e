//! Draws the finished part, filled and with nothing over it, and close-ups of the places that changed most.

use std::sync::Arc;

use egui::{Align2, Id, Key, Painter, Rect, Response, Stroke, Ui};

use super::backdrop::{Backdrop, Painting, Raster};
use super::pen::Pen;
use super::view::View;
use super::viewer::{Panning, Viewer};
use super::{cut, material};
use crate::app::commands::Commands;
use crate::app::state::{Change, FinishedPart, State};
use crate::app::widgets::theme::Palette;
use crate::arc::Path;
use crate::job::Silhouette;

/// While this key is held, the part is shown as it was drawn.
const FLIP_KEY: Key = Key::Q;
/// The width of a line that bounds nothing, in screen points.
const MARK_WIDTH: f32 = 1.5;
/// In a close-up, the change is this many screen points wide.
const CHANGE_WIDTH: f64 = 8.0;
/// A kerf is left out if it is narrower than the first number of screen points, or wider than the second number of views.
const NARROWEST_KERF: f64 = 1.0;
const WIDEST_KERF: f64 = 1.0;

#[derive(Default)]
pub(crate) struct FinishedView {
    /// Whether the button that does what the key does is held.
    pub is_button_held: bool,
    /// Whether the part was last shown as it was drawn.
    pub is_flipped: bool,
    /// As it will be cut, and as it was drawn. Both are kept ready, so that the flip takes no time.
    pictures: [Backdrop; 2],
    /// The part that they show, and how many came before it.
    part: Option<Arc<FinishedPart>>,
    count: u64,
}

/// One of the two looks of a part.
struct Look<'a> {
    silhouette: &'a Silhouette,
    /// The kerf and the middle of the cut, if they show at this zoom.
    cut: Option<(f64, &'a [Path])>,
}

impl<'a> Look<'a> {
    fn new(part: &'a FinishedPart, is_drawn: bool, view: &View) -> Self {
        let shown = NARROWEST_KERF * view.pixel..WIDEST_KERF * view.window(0.0).diagonal();
        Self {
            silhouette: if is_drawn { &part.drawn } else { &part.fitted },
            cut: (!is_drawn && shown.contains(&part.kerf)).then_some((part.kerf, &part.cut)),
        }
    }

    /// The part is first grown to the middle of the cut, and the cut is then taken away. That leaves the inner corners
    /// and the slots that the tool does not reach.
    fn paint(&self, raster: &mut Raster) {
        let palette = raster.palette;
        raster.fill(&self.silhouette.material, palette.part);
        if let Some((kerf, paths)) = self.cut {
            raster.swath(&self.silhouette.edges, kerf, palette.part);
            raster.swath(paths, kerf, palette.canvas);
        }
        raster.swath(
            &self.silhouette.marks,
            f64::from(MARK_WIDTH) * raster.view.pixel,
            palette.arc(0),
        );
    }

    /// The same in shapes, for a picture that is saved.
    fn draw(&self, pen: &mut Pen) {
        let palette = pen.palette;
        material::draw(pen, &self.silhouette.material, palette.part);
        for path in &self.silhouette.edges {
            pen.segments(path.segments(), Stroke::new(1.0, palette.part));
        }
        if let Some((kerf, paths)) = self.cut {
            for (paths, colour) in [
                (&self.silhouette.edges[..], palette.part),
                (paths, palette.canvas),
            ] {
                cut::swath(pen, paths.iter().flat_map(Path::segments), kerf, colour);
            }
        }
        for path in &self.silhouette.marks {
            pen.segments(path.segments(), Stroke::new(MARK_WIDTH, palette.arc(0)));
        }
    }
}

#[macro_rules_derive(Portable!)]
struct PartPainting {
    part: Arc<FinishedPart>,
    is_drawn: bool,
}

impl Painting for PartPainting {
    fn paint(&self, raster: &mut Raster) {
        Look::new(&self.part, self.is_drawn, &raster.view).paint(raster);
    }
}

impl FinishedView {
    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.pictures.iter().any(Backdrop::is_busy)
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        viewer: &mut Viewer,
        state: &State,
        commands: &Commands,
    ) -> Response {
        let (response, painter) =
            viewer.begin(ui, Panning::AnyDrag, || state.results.plane.fits.bounds());
        self.is_flipped = self.is_button_held
            || commands.has_keyboard && ui.input(|input| input.key_down(FLIP_KEY));
        let mut pen = Pen::new(&painter, viewer.view, Palette::of(ui));
        let failure = [
            state
                .cutter
                .parts
                .latest()
                .and_then(|parts| parts.as_ref().err()),
            state
                .cutter
                .finished
                .latest()
                .and_then(|part| part.as_ref().err()),
        ];
        match (
            failure.into_iter().flatten().next(),
            state.cutter.finished.value(),
        ) {
            (None, Some(part)) if viewer.backdrop.is_bypassed => {
                Look::new(part, self.is_flipped, &viewer.view).draw(&mut pen)
            }
            (None, Some(part)) => self.draw_pictures(ui, &mut pen, part),
            (failure, _) => {
                let text = failure.map_or("Working out the part…".to_owned(), |error| {
                    format!("The part cannot be shown: {error}")
                });
                pen.label(
                    response.rect.center(),
                    Align2::CENTER_CENTER,
                    &text,
                    pen.palette.weak,
                );
            }
        }
        pen.finish();
        response
    }

    fn draw_pictures(&mut self, ui: &Ui, pen: &mut Pen, part: &Arc<FinishedPart>) {
        if self
            .part
            .replace(part.clone())
            .is_none_or(|last| !Arc::ptr_eq(&last, part))
        {
            self.count += 1;
        }
        for (picture, is_drawn) in self.pictures.iter_mut().zip([false, true]) {
            picture.receive(ui.ctx());
            picture.refresh(ui.ctx(), pen, Id::unique(self.count), || PartPainting {
                part: part.clone(),
                is_drawn,
            });
        }
        self.pictures[usize::from(self.is_flipped)].show(pen);
    }
}

/// Draws the finished part round one `change` into `rect`, with the drawn curve over it.
pub(crate) fn close_up(
    painter: &Painter,
    rect: Rect,
    palette: Palette,
    part: &FinishedPart,
    change: &Change,
) {
    let view = View {
        centre: change.place,
        pixel: change.distance / CHANGE_WIDTH,
        rect,
        orbit: None,
    };
    let painter = painter.with_clip_rect(rect);
    painter.rect_filled(rect, 0.0, palette.canvas);
    let mut pen = Pen::new(&painter, view, palette);
    material::draw(
        &mut pen,
        &part.fitted.material,
        palette.wash(palette.part, 0.45),
    );
    pen.segments(&change.fitted, Stroke::new(2.0, palette.part));
    pen.segments(&change.drawn, Stroke::new(2.0, palette.arc(1)));
    pen.finish();
}
