//! Paths as DXF: a polyline with bulges for each contour, and a CIRCLE for a circle. In space each
//! segment is a LINE, or an ARC in its own plane.

use std::collections::HashMap;
use std::f64::consts::TAU;

use acadrust::entities::{Arc, Circle, EntityType, Line, LwPolyline, LwVertex};
use acadrust::tables::{AppId, Layer};
use acadrust::types::{Color, Vector2, Vector3};
use acadrust::xdata::{ExtendedDataRecord, XDataValue};
use acadrust::{CadDocument, DxfWriter};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::APPLICATION;
use super::colour::{nearest_index, of_index};
use super::names::{layer_names, name_strings};
use crate::arc::{Path, Segment};
use crate::document::{Colour, FileError, Units};
use crate::geometry::Vector;
use crate::job::{Cut, CutPath};
use crate::job::{Notice, NoticeKind};
use crate::text::counted;

/// An arc of more than three quarters of a turn is badly fixed by its ends, and is written as two.
const GREATEST_BULGE: f64 = 2.4143;

/// The saved view is this many times as large as the drawing.
const VIEW_MARGIN: f64 = 1.1;

/// A version of DXF to write.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ValueEnum, VariantArray,
)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum DxfVersion {
    /// The oldest version with units and light polylines
    #[default]
    R2000,
    /// For older CAM programs
    R12,
}

pub(crate) fn write(
    cut: &Cut,
    version: DxfVersion,
    notices: &mut Vec<Notice>,
) -> Result<Vec<u8>, FileError> {
    drawing(cut, version, notices, |path| vec![entity(path)])
}

pub(crate) fn write_in_space(
    cut: &Cut<3>,
    version: DxfVersion,
    notices: &mut Vec<Notice>,
) -> Result<Vec<u8>, FileError> {
    drawing(cut, version, notices, |path| {
        path.segments().iter().map(loose_entity).collect()
    })
}

fn loose_entity(segment: &Segment<3>) -> EntityType {
    let vector = |point: Vector<3>| Vector3::new(point.x, point.y, point.z);
    let Some((centre, radius)) = segment.center().map(Vector::from).zip(segment.radius()) else {
        return EntityType::Line(Line {
            start: vector(segment.start),
            end: vector(segment.end),
            ..Line::new()
        });
    };
    let into_object = super::object_axes(segment.axis()).linear.transpose();
    let outward = into_object * -segment.normal;
    let start_angle = outward.y.atan2(outward.x).rem_euclid(TAU);
    let end_angle = (start_angle + segment.sweep()).rem_euclid(TAU);
    EntityType::Arc(Arc {
        center: vector(into_object * centre),
        radius,
        start_angle,
        end_angle,
        normal: vector(segment.axis()),
        ..Arc::new()
    })
}

fn drawing<const D: usize>(
    cut: &Cut<D>,
    version: DxfVersion,
    notices: &mut Vec<Notice>,
    entities: impl Fn(&Path<D>) -> Vec<EntityType>,
) -> Result<Vec<u8>, FileError> {
    let mut document = empty_drawing(cut)?;
    let mut indices: HashMap<Colour, u8> = HashMap::new();
    let mut indexed = |colour: Colour| {
        Color::Index(
            *indices
                .entry(colour)
                .or_insert_with(|| nearest_index(colour)),
        )
    };
    let layers = cut.layers();
    let names = layer_names(&layers, version);
    for (layer, name) in layers.iter().zip(&names) {
        if !layer.name.is_empty() && !layer.name.eq_ignore_ascii_case(name) {
            notices.push(NoticeKind::Writing.says(format!(
                "the layer {:?} is written as {name:?}, since DXF does not allow its name",
                layer.name
            )));
        }
        let color = indexed(layer.colour.unwrap_or(Colour::BLACK));
        if let Some(existing) = document.layers.get_mut(name) {
            existing.color = color;
        } else {
            let handle = document.allocate_handle();
            document
                .layers
                .add(Layer {
                    handle,
                    color,
                    ..Layer::new(name)
                })
                .map_err(FileError::unsupported)?;
        }
    }
    for CutPath { label, path, .. } in &cut.paths {
        for mut entity in entities(path) {
            let common = entity.common_mut();
            common
                .layer
                .clone_from(&names[layers.position(&label.layer.name).unwrap_or(0)]);
            common.color = label.colour.map_or(Color::ByLayer, &mut indexed);
            let mut name = ExtendedDataRecord::new(APPLICATION);
            name.values = name_strings(&label.name)
                .into_iter()
                .map(XDataValue::String)
                .collect();
            common.extended_data.add_record(name);
            document
                .add_entity(entity)
                .map_err(FileError::unsupported)?;
        }
    }
    let count = indices
        .iter()
        .filter(|(colour, index)| of_index(**index) != **colour)
        .count();
    if count > 0 {
        notices.push(NoticeKind::Writing.says(format!(
            "{} written as the nearest of DXF's 255",
            counted(count, "colour")
        )));
    }
    match version {
        DxfVersion::R2000 => DxfWriter::new(&document)
            .write_to_vec()
            .map_err(FileError::unsupported),
        DxfVersion::R12 => {
            notices.push(NoticeKind::Writing.says(format!(
                "DXF R12 states no units; open it in {}",
                cut.job.document.units.symbol()
            )));
            Ok(super::r12::write(&document))
        }
    }
}

/// A drawing with the units and the extents of `cut`.
fn empty_drawing<const D: usize>(cut: &Cut<D>) -> Result<CadDocument, FileError> {
    let mut document = CadDocument::with_version(acadrust::DxfVersion::AC1015);
    let header = &mut document.header;
    (header.insertion_units, header.measurement) = if cut.job.document.units == Units::Inches {
        (1, 0)
    } else {
        (4, 1)
    };
    let bounds = cut.bounds().resized::<3>();
    [
        header.model_space_extents_min,
        header.model_space_extents_max,
    ] = [bounds.min, bounds.max].map(|corner| Vector3::new(corner.x, corner.y, corner.z));
    // A program opens a drawing in the view that was saved with it.
    if let Some(view) = document.vports.iter_mut().next() {
        let (centre, size) = ((bounds.min + bounds.max) / 2.0, bounds.max - bounds.min);
        view.view_center = Vector2::new(centre.x, centre.y);
        view.view_height = VIEW_MARGIN * size.amax();
        view.aspect_ratio = 1.0;
    }
    let handle = document.allocate_handle();
    document
        .app_ids
        .add(AppId {
            handle,
            ..AppId::new(APPLICATION)
        })
        .map_err(FileError::unsupported)?;
    Ok(document)
}

fn entity(path: &Path) -> EntityType {
    if let Some((centre, radius)) = path.as_circle() {
        return EntityType::Circle(Circle {
            center: Vector3::new(centre.x, centre.y, 0.0),
            radius,
            ..Circle::new()
        });
    }
    let vertex = |[x, y]: [f64; 2], bulge: f64| LwVertex {
        bulge,
        ..LwVertex::new(Vector2::new(x, y))
    };
    let parts = |segment: &Segment| {
        if segment.bulge().abs() > GREATEST_BULGE {
            segment.halves().to_vec()
        } else {
            vec![*segment]
        }
    };
    let starts = path
        .segments()
        .iter()
        .flat_map(parts)
        .map(|part| vertex(part.start(), part.bulge()));
    let end = path
        .segments()
        .last()
        .filter(|_| !path.is_closed())
        .map(|last| vertex(last.end(), 0.0));
    EntityType::LwPolyline(LwPolyline {
        vertices: starts.chain(end).collect(),
        is_closed: path.is_closed(),
        ..LwPolyline::new()
    })
}
