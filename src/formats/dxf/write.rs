//! Paths as DXF: a polyline with bulges for each contour, and a CIRCLE for a circle. In space each
//! segment is a LINE, or an ARC in its own plane.

use std::f64::consts::TAU;

use acadrust::entities::{Arc, Circle, EntityType, Line, LwPolyline, LwVertex};
use acadrust::types::{DxfVersion, Vector2, Vector3};
use acadrust::{CadDocument, DxfWriter};

use crate::arc::{Path, Segment};
use crate::document::{FileError, Units};
use crate::formats::fitted::Fitted;
use crate::geometry::Vector;

/// An arc of more than three quarters of a turn is badly fixed by its ends, and is written as two.
const GREATEST_BULGE: f64 = 2.4143;

pub(crate) fn write(fitted: &Fitted) -> Result<Vec<u8>, FileError> {
    drawing(
        fitted.units,
        fitted.contours.iter().map(|contour| entity(&contour.path)),
    )
}

pub(crate) fn write_in_space(fitted: &Fitted<3>) -> Result<Vec<u8>, FileError> {
    drawing(
        fitted.units,
        fitted
            .contours
            .iter()
            .flat_map(|contour| contour.path.segments())
            .map(loose_entity),
    )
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

fn drawing(units: Units, entities: impl Iterator<Item = EntityType>) -> Result<Vec<u8>, FileError> {
    // R2000 is the oldest version with units and light polylines, so the most programs read it.
    let mut document = CadDocument::with_version(DxfVersion::AC1015);
    (document.header.insertion_units, document.header.measurement) = if units == Units::Inches {
        (1, 0)
    } else {
        (4, 1)
    };
    for entity in entities {
        document
            .add_entity(entity)
            .map_err(FileError::unsupported)?;
    }
    DxfWriter::new(&document)
        .write_to_vec()
        .map_err(FileError::unsupported)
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
