//! Walks the model space of a DXF file, through its blocks.

use std::io::Cursor;

use acadrust::entities::{EntityType, Insert};
use acadrust::{CadDocument, DxfReader};
use nalgebra::{Matrix3, Rotation3};

use super::{entities, object_axes, vector};
use crate::document::{FileError, decode};
use crate::formats::drawing::{Drawing, Linking, Scale, SourceUnit};
use crate::formats::sniff::BINARY_DXF_MARK;
use crate::geometry::{Affine, Vector};

/// The millimetres in each value of $INSUNITS from 1.
const MILLIMETRES: [f64; 21] = [
    25.4,
    304.8,
    1_609_344.0,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    0.0254,
    914.4,
    1e-7,
    1e-6,
    1e-3,
    100.0,
    1e4,
    1e5,
    1e12,
    1.495_978_707e14,
    9.460_730_472_580_8e18,
    3.085_677_581_491_367e19,
    1_200_000.0 / 3937.0,
];

struct Reader<'a> {
    document: &'a CadDocument,
    /// The blocks that are being expanded.
    expanding: Vec<&'a str>,
    drawing: Drawing,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Drawing, FileError> {
    let bytes = prepared(bytes)?;
    let parse = || DxfReader::from_reader(Cursor::new(bytes))?.read();
    let parsed =
        std::panic::catch_unwind(parse).map_err(|_| FileError::invalid("the DXF is damaged"))?;
    let document =
        parsed.map_err(|error| FileError::invalid(format!("the DXF is damaged: {error}")))?;
    let mut reader = Reader {
        document: &document,
        expanding: Vec::new(),
        drawing: Drawing::default(),
    };
    let code = usize::try_from(document.header.insertion_units).unwrap_or(0);
    reader.drawing.scale =
        MILLIMETRES
            .get(code.wrapping_sub(1))
            .map_or(Scale::Unstated, |&millimetres| {
                let units = [
                    SourceUnit::Mm,
                    SourceUnit::Cm,
                    SourceUnit::M,
                    SourceUnit::In,
                    SourceUnit::Ft,
                ];
                units
                    .into_iter()
                    .find(|unit| unit.millimetres() == millimetres)
                    .map_or(Scale::Millimetres(millimetres), Scale::Unit)
            });
    document
        .model_space_entities()
        .try_for_each(|entity| reader.entity(entity, &Affine::identity(), "0"))?;
    Ok(reader.drawing)
}

/// The bytes as the parser wants them, once they are known to be whole. It would read a truncated
/// file, or a damaged number, without complaint.
fn prepared(bytes: &[u8]) -> Result<Vec<u8>, FileError> {
    let truncated = || FileError::invalid("the DXF has no EOF mark; it may be truncated");
    if bytes.starts_with(BINARY_DXF_MARK) {
        return bytes
            .windows(5)
            .rev()
            .take(64)
            .any(|window| window == b"\0EOF\0")
            .then(|| bytes.to_vec())
            .ok_or_else(truncated);
    }
    // Anything but Unicode stays as it is, for the parser to read by the file's code page.
    let mut bytes = decode(bytes).map_or_else(|_| bytes.to_vec(), String::into_bytes);
    if !bytes.contains(&b'\n') {
        for byte in bytes.iter_mut().filter(|byte| **byte == b'\r') {
            *byte = b'\n';
        }
    }
    let bytes = bytes
        .trim_ascii_start()
        .split(|byte| *byte == b'\n')
        .map(<[u8]>::trim_ascii_end)
        .collect::<Vec<_>>()
        .join(&b'\n');
    let mut lines = bytes
        .split(|byte| *byte == b'\n')
        .map(|line| String::from_utf8_lossy(line.trim_ascii()))
        .zip(1..);
    while let (Some((code, line)), Some((value, _))) = (lines.next(), lines.next()) {
        match code.parse::<i32>() {
            Ok(0) if value.starts_with("EOF") => return Ok([&bytes[..], b"\n"].concat()),
            Ok(10..=59 | 210..=239)
                if !value.parse::<f64>().is_ok_and(f64::is_finite)
                    && lines.clone().nth(1).is_some() =>
            {
                return Err(FileError::invalid(format!(
                    "line {}: {value:?} is not a finite number",
                    line + 1
                )));
            }
            Ok(_) => {}
            Err(_) => {
                return Err(FileError::invalid(format!(
                    "line {line}: a DXF group code is expected, found {:?}",
                    code.chars().take(40).collect::<String>()
                )));
            }
        }
    }
    Err(truncated())
}

impl<'a> Reader<'a> {
    /// Inside a block, layer 0 stands for `outer_layer`.
    fn entity(
        &mut self,
        entity: &'a EntityType,
        map: &Affine<3>,
        outer_layer: &'a str,
    ) -> Result<(), FileError> {
        let common = entity.common();
        let place = || {
            format!(
                "{} (handle {:X}) on layer {:?}",
                entity.as_entity().entity_type(),
                common.handle.value(),
                common.layer
            )
        };
        self.drawing.visit(1, self.expanding.len())?;
        let layer = if common.layer == "0" {
            outer_layer
        } else {
            &common.layer
        };
        let flags = self.document.layers.get(layer).map(|layer| &layer.flags);
        // A layer that is off hides what is on it; a frozen one hides whole blocks too.
        let is_insert = matches!(entity, EntityType::Insert(_));
        if common.invisible || flags.is_some_and(|flags| flags.frozen || flags.off && !is_insert) {
            self.drawing.count(format!(
                "{} was skipped, being hidden or on a layer that is off",
                entity.as_entity().entity_type()
            ));
            return Ok(());
        }
        if let EntityType::Insert(insert) = entity {
            return self.insert(insert, map, layer);
        }
        let Some(nurbs) = entities::curve(entity, &mut self.drawing)
            .map_err(|cause| FileError::invalid(cause).at(place()))?
        else {
            return Ok(());
        };
        let name = if layer == "0" { "" } else { layer };
        self.drawing
            .add(name, nurbs.mapped(map).into(), Linking::Loose)
            .map_err(|error| error.at(place()))
    }

    fn insert(
        &mut self,
        insert: &'a Insert,
        map: &Affine<3>,
        layer: &'a str,
    ) -> Result<(), FileError> {
        let name = insert.block_name.as_str();
        let Some(block) = self
            .document
            .block_records
            .get(name)
            .filter(|block| block.xref_path.is_empty())
        else {
            self.drawing
                .count("INSERT was skipped, because its block is not in this file");
            return Ok(());
        };
        if self
            .expanding
            .iter()
            .any(|outer| outer.eq_ignore_ascii_case(name))
        {
            return Err(FileError::invalid(format!(
                "block {name:?} contains itself (a cycle)"
            )));
        }
        let [columns, rows] = [insert.column_count, insert.row_count].map(|count| count.max(1));
        self.drawing
            .visit(usize::from(columns) * usize::from(rows) - 1, 0)
            .map_err(|error| error.at(format!("block {name:?}")))?;
        let turned = Affine {
            linear: Rotation3::from_axis_angle(&Vector::<3>::z_axis(), insert.rotation)
                .into_inner(),
            shift: vector(insert.insert_point),
        };
        let placed = map
            .after(&object_axes(vector(insert.normal)))
            .after(&turned);
        let scaled = Affine {
            linear: Matrix3::from_diagonal(
                &[insert.x_scale(), insert.y_scale(), insert.z_scale()].into(),
            ),
            shift: Vector::zeros(),
        };
        let scaled = scaled.after(&Affine::<3>::translation(-vector(block.base_point)));
        self.expanding.push(name);
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            let cell = Affine::<3>::translation(
                [
                    f64::from(column) * insert.column_spacing,
                    f64::from(row) * insert.row_spacing,
                    0.0,
                ]
                .into(),
            );
            let map = placed.after(&cell).after(&scaled);
            self.document
                .entities_in_block(name)
                .try_for_each(|entity| self.entity(entity, &map, layer))?;
        }
        self.expanding.pop();
        Ok(())
    }
}
