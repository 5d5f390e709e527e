//! The preview of an export. It is drawn from the very bytes that will be written, read back.

use std::sync::Arc;

use egui::{Color32, Id, Stroke, Ui};

use crate::app::canvas::{CROWD, Painting, Panning, Pen, Raster, Viewer, grid};
use crate::app::platform::{Report, TaskError, Work};
use crate::app::state::ExportSettings;
use crate::app::widgets::theme::Palette;
use crate::arc::Segment;
use crate::check::Toolpath;
use crate::curve::Chain;
use crate::document::{Controller, Document, FileError, Units};
use crate::edit::Stamp;
use crate::export::{ExportOptions, Format, Judgement, Timing, contact_notice, export};
use crate::fit::{Cancel, Fittable};
use crate::formats::tally::Tally;
use crate::geometry::{Affine, Bounds, ByDimension, Vector, in_either, resized};
use crate::job::{NoticeKind, is_in_space};
use crate::motion::Stock;

/// A line of the file is cut off here.
const LONGEST_SHOWN: usize = 240;

/// What a file cuts, and the moves between.
#[macro_rules_derive(Portable!)]
struct Moves<const D: usize> {
    segments: Vec<Segment<D>>,
    travel: Vec<[Vector<D>; 2]>,
    bounds: Bounds<D>,
}

#[macro_rules_derive(Portable!)]
pub(crate) struct Preview {
    pub bytes: Arc<[u8]>,
    pub lines: Vec<String>,
    pub notices: Vec<String>,
    /// What was asked of the fit, and is not in the file.
    pub warnings: Vec<String>,
    pub leaves_uncut: bool,
    pub tally: Tally,
    /// What the judge found in the bytes, for the formats that are judged.
    pub judgement: Option<Judgement>,
    pub timing: Option<Timing>,
    picture: ByDimension<Arc<Moves<2>>, Arc<Moves<3>>>,
    stamp: Stamp,
}

#[macro_rules_derive(Portable!)]
pub(super) struct Exporting {
    pub document: Document,
    pub settings: ExportSettings,
}

impl Work for Exporting {
    type Output = Preview;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        Ok(Preview::new(self.document, &self.settings, cancel)?)
    }
}

impl Preview {
    pub fn new(
        mut document: Document,
        settings: &ExportSettings,
        cancel: &Cancel,
    ) -> Result<Self, FileError> {
        document.convert(settings.units.unwrap_or(document.units));
        if settings.format == Format::Gcode {
            document.machine = Some(settings.machine.clone().into());
        }
        let write = |format: Format| {
            let options = ExportOptions {
                format,
                dxf_version: settings.dxf_version,
            };
            export(&document, options, &settings.machine, cancel)
        };
        let exported = write(settings.format)?;
        // The table holds the same numbers as the JSON, which can be read back.
        let stand_in = (settings.format == Format::Csv)
            .then(|| write(Format::Json))
            .transpose()?;
        let drawn = &stand_in.as_ref().unwrap_or(&exported).bytes;
        // The dialog says beside the settings that paths in space are contact paths.
        let listed = |is_warning: bool| {
            let notices = exported
                .notices
                .iter()
                .filter(|notice| notice.is_warning == is_warning && **notice != contact_notice());
            notices.map(ToString::to_string).collect()
        };
        let (warnings, mut notices) = (listed(true), listed(false));
        // Whatever is cut below the height of travel is shown.
        let stock = Stock {
            top: settings.machine.safe_height,
            ..Stock::default()
        };
        let picture = if is_in_space(&document) {
            ByDimension::Space(Moves::read(
                drawn,
                document.units,
                &stock,
                settings.machine.dialect(),
                &mut notices,
            ))
        } else {
            ByDimension::Plane(Moves::read(
                drawn,
                document.units,
                &stock,
                settings.machine.dialect(),
                &mut notices,
            ))
        };
        let tally = in_either!(&picture, moves => Tally::of(&moves.segments));
        let lines = String::from_utf8_lossy(&exported.bytes)
            .lines()
            .map(|line| line.chars().take(LONGEST_SHOWN).collect())
            .collect();
        Ok(Self {
            lines,
            stamp: Stamp::of(&exported.bytes),
            bytes: exported.bytes.into(),
            notices,
            warnings,
            leaves_uncut: exported
                .notices
                .iter()
                .any(|notice| notice.kind() == NoticeKind::Uncut),
            tally,
            judgement: exported.judgement,
            timing: exported.timing,
            picture,
        })
    }

    pub fn draw(&self, ui: &mut Ui, viewer: &mut Viewer) {
        in_either!(&self.picture, moves => moves.draw(ui, viewer, Id::unique(self.stamp)))
    }
}

impl<const D: usize> Moves<D>
where
    Chain<D>: Fittable<D>,
{
    fn read(
        bytes: &[u8],
        units: Units,
        stock: &Stock,
        controller: Controller,
        notices: &mut Vec<String>,
    ) -> Arc<Self> {
        let toolpath = Toolpath::<D>::read(bytes, None)
            .and_then(|toolpath| toolpath.cuts(stock, controller))
            .inspect_err(|error| {
                notices.push(format!("no picture can be drawn of this file: {error}"))
            });
        let toolpath = toolpath.unwrap_or_default();
        let scale = units.in_millimetres().recip();
        // The first travel starts wherever the tool was.
        let bounds = Bounds::union([
            Bounds::union(
                toolpath
                    .strokes
                    .iter()
                    .map(|stroke| stroke.segment.bounds()),
            ),
            Bounds::of(toolpath.travel.iter().skip(2).map(|leg| leg[1])),
        ]);
        Arc::new(Self {
            segments: toolpath
                .strokes
                .iter()
                .map(|stroke| stroke.segment.scaled(scale).mapped(&Affine::identity()))
                .collect(),
            travel: toolpath
                .travel
                .iter()
                .map(|leg| leg.map(|point| resized(point * scale)))
                .collect(),
            bounds: bounds.scaled(scale).resized(),
        })
    }

    fn draw(self: &Arc<Self>, ui: &mut Ui, viewer: &mut Viewer, content: Id) {
        let (_, painter) = viewer.begin(ui, Panning::AnyDrag, || self.bounds);
        let mut pen = Pen::new(&painter, viewer.view, Palette::of(ui));
        let palette = pen.palette;

        grid::lines(&mut pen);
        if self.segments.len() > CROWD {
            viewer
                .backdrop
                .draw(ui.ctx(), &mut pen, content, || self.clone());
        } else {
            pen.legs(
                self.travel.iter().copied(),
                Stroke::new(1.0, travel_colour(&palette)),
            );
            pen.alternating(&self.segments, 1.8);
        }
        pen.cross(Vector::<D>::zeros(), 8.0, Stroke::new(1.5, palette.accent));
        grid::labels(&mut pen);
        pen.finish();
        viewer.compass(ui);
    }
}

impl<const D: usize> Painting for Arc<Moves<D>> {
    fn paint(&self, raster: &mut Raster) {
        raster.legs(self.travel.iter().copied(), travel_colour(&raster.palette));
        raster.alternating(&self.segments);
    }
}

fn travel_colour(palette: &Palette) -> Color32 {
    palette.weak.gamma_multiply(0.45)
}
