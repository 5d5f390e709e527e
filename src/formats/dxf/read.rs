//! Reads the model space of a DXF file into a [`Drawing`], and expands each INSERT of a block.
//!
//! The numbers here are DXF's group codes: 2 is a name, 8 a layer, 60 invisibility, 62 a colour,
//! 67 paper space, 70 flags, 290 whether a layer plots, and 1000 and 1001 extended data.

use std::collections::HashSet;
use std::sync::Arc;

use acadrust::EntityType;
use acadrust::entities::Insert;
use nalgebra::{Matrix3, Rotation3};

use super::colour::Paint;
use super::contents::{Contents, Record};
use super::groups::{self, Group};
use super::parse::{KINDS, Shapes};
use super::{APPLICATION, entities, fills, object_axes, vector};
use crate::document::{Colour, FileError, Layer, Layers, decode};
use crate::formats::drawing::{Attributes, Drawing, Linking, Scale, SourceUnit};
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

/// The flag of a frozen layer.
const FROZEN: i32 = 1;

/// The flag of a block that is in another file.
const EXTERNAL: i32 = 4;

/// What the entities of a block inherit from its INSERT.
#[derive(Clone)]
struct Inherited {
    map: Affine<3>,
    /// What layer 0 stands for.
    layer: Arc<Layer>,
    /// The colour of what is coloured by its block.
    colour: Option<Colour>,
    hidden: bool,
}

struct Reader<'a> {
    contents: &'a Contents<'a>,
    shapes: &'a Shapes,
    layers: Layers,
    /// A layer that is off hides what is on it; a frozen one hides whole blocks too.
    frozen: HashSet<Arc<str>>,
    /// The blocks that are being expanded.
    expanding: Vec<String>,
    drawing: Drawing,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Drawing, FileError> {
    // Anything but Unicode stays as it is, and its names are read by the file's code page.
    let is_binary = bytes.starts_with(BINARY_DXF_MARK);
    let unicode = (!is_binary).then(|| decode(bytes).ok()).flatten();
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let groups = groups::split(unicode.as_ref().map_or(unmarked, String::as_bytes))?;
    let contents = Contents::of(&groups);
    let mut reader = Reader {
        contents: &contents,
        shapes: &Shapes::of(&contents),
        layers: Layers::default(),
        frozen: HashSet::new(),
        expanding: Vec::new(),
        drawing: Drawing {
            scale: scale(&contents),
            ..Drawing::default()
        },
    };
    for record in &contents.layers {
        reader.define_layer(*record);
    }
    let state = Inherited {
        map: Affine::identity(),
        layer: reader.layers.adopt(Layer::default()),
        colour: None,
        hidden: false,
    };
    for &record in &contents.entities {
        if !record.has_flag(67, 1) {
            reader.entity(record, &state)?;
        } else if !record.is("VIEWPORT") {
            reader.drawing.count("entity in paper space was skipped");
        }
    }
    for record in &contents.unreachable {
        let cause = "it is in no block that can be inserted";
        reader.drawing.leave_out(|| record.place(), cause);
    }
    Ok(reader.drawing)
}

fn scale(contents: &Contents) -> Scale {
    use SourceUnit::{Cm, Ft, In, M, Mm};
    let group = contents.variable("$INSUNITS");
    let code = group.and_then(|group| group.number()).unwrap_or(0.0) as usize;
    let Some(&millimetres) = MILLIMETRES.get(code.wrapping_sub(1)) else {
        return Scale::Unstated;
    };
    [Mm, Cm, M, In, Ft]
        .into_iter()
        .find(|unit| unit.millimetres() == millimetres)
        .map_or(Scale::Millimetres(millimetres), Scale::Unit)
}

/// A layer as it is if the layer table does not describe it. Layer 0 stands for no layer.
fn undefined_layer(name: &str) -> Layer {
    Layer {
        // AutoCAD keeps the points of its dimensions there, and never plots it.
        hidden: name.eq_ignore_ascii_case("Defpoints"),
        ..Layer::named(if name == "0" { "" } else { name })
    }
}

impl Reader<'_> {
    fn define_layer(&mut self, record: Record) {
        let mut layer = undefined_layer(&self.contents.text(record, 2));
        let is_frozen = record.has_flag(70, FROZEN);
        let is_off = record.integer(62).is_some_and(|index| index < 0);
        layer.hidden |= is_frozen || is_off || record.integer(290) == Some(0);
        if let Paint::Own(colour) = Paint::of(record) {
            layer.colour = colour.unless(None);
        }
        self.frozen.extend(is_frozen.then(|| layer.name.clone()));
        self.layers.adopt(layer);
    }

    fn entity(&mut self, record: Record, outer: &Inherited) -> Result<(), FileError> {
        let place = || record.place();
        self.drawing.visit(1, self.expanding.len(), place)?;
        let kind = record.kind();
        if !KINDS.contains(&&*kind) {
            let advice = match &*kind {
                "VIEWPORT" => return Ok(()),
                "TEXT" | "MTEXT" => "; explode text to curves in the CAD program",
                _ => "",
            };
            self.drawing.count(format!("{kind} was skipped{advice}"));
            return Ok(());
        }
        let layer = match self.contents.text(record, 8).as_str() {
            "" | "0" => outer.layer.clone(),
            name => self.layers.adopt(undefined_layer(name)),
        };
        let colour = match Paint::of(record) {
            Paint::Layer => layer.colour,
            Paint::Block => outer.colour,
            Paint::Own(colour) => Some(colour),
        };
        let state = Inherited {
            map: outer.map,
            layer,
            colour,
            hidden: outer.hidden || record.has_flag(60, 1),
        };
        let shapes = match self.shapes.get(record) {
            Ok(EntityType::Insert(insert)) => return self.insert(record, insert, state),
            Ok(EntityType::Hatch(hatch)) => fills::hatch(hatch, &mut self.drawing),
            Ok(EntityType::Solid(solid)) => Ok(fills::solid(solid).into_iter().collect()),
            Ok(entity) => entities::curve(entity, &mut self.drawing).map(Vec::from_iter),
            Err(cause) => Err(cause.to_owned()),
        };
        match shapes {
            Err(cause) => self.drawing.leave_out(place, cause),
            Ok(shapes) if shapes.is_empty() => self
                .drawing
                .count(format!("{kind} of no length was skipped")),
            Ok(shapes) => {
                let attributes = self.attributes(record, &state);
                if !attributes.is_shown() {
                    self.drawing.count(format!("{kind} came in hidden, being invisible or on a layer that is off or does not plot"));
                }
                let linking = match &*kind {
                    "HATCH" | "SOLID" | "TRACE" => Linking::Boundary,
                    _ => Linking::Loose,
                };
                for nurbs in shapes {
                    let named = attributes.with(nurbs.mapped(&state.map), linking);
                    self.drawing.add_or_skip(named, place)?;
                }
            }
        }
        Ok(())
    }

    /// A curve is named after its layer, unless we wrote it with a name.
    fn attributes(&self, record: Record, state: &Inherited) -> Attributes {
        let ours = record
            .own()
            .skip_while(|group| !group.is(1001, APPLICATION))
            .skip(1)
            .take_while(|group| group.code == 1000);
        let mut name: String = ours
            .map(|group| self.contents.decode(group.bytes()))
            .collect();
        if name.is_empty() {
            name = state.layer.name.to_string();
        }
        let colour = state.colour.unwrap_or(Colour::BLACK);
        Attributes {
            name,
            layer: state.layer.clone(),
            colour: colour.unless(state.layer.colour),
            hidden: state.hidden,
        }
    }

    /// Reads a block once for each row and column of its INSERT.
    fn insert(
        &mut self,
        record: Record,
        insert: &Insert,
        mut state: Inherited,
    ) -> Result<(), FileError> {
        let name = self.contents.text(record, 2);
        let key = name.to_lowercase();
        let block = self.contents.blocks.get(&key);
        let Some(block) = block.filter(|block| !block.header.has_flag(70, EXTERNAL)) else {
            self.drawing
                .count("INSERT was skipped, because its block is not in this file");
            return Ok(());
        };
        if self.expanding.contains(&key) {
            let cause = format!("block {name:?} contains itself (a cycle)");
            return Err(FileError::invalid(cause).at(record.place()));
        }
        let coordinate = |code| block.header.get(code).map_or(Some(0.0), Group::number);
        let [Some(x), Some(y), Some(z)] = [10, 20, 30].map(coordinate) else {
            let cause = "its base point is not a finite number";
            self.drawing.leave_out(|| block.header.place(), cause);
            return Ok(());
        };
        if self.contents.is_clipped(record) {
            self.drawing
                .count("INSERT has a clip (XCLIP), which was ignored, so its whole block was read");
        }
        if record.groups.iter().any(|group| group.is(0, "ATTRIB")) {
            self.drawing
                .count("INSERT has text attributes, which were skipped");
        }
        let [columns, rows] = [insert.column_count, insert.row_count].map(|count| count.max(1));
        let copies = usize::from(columns) * usize::from(rows) - 1;
        self.drawing
            .visit(copies, 0, || format!("block {name:?}"))?;
        let turned = Affine {
            linear: Rotation3::from_axis_angle(&Vector::<3>::z_axis(), insert.rotation)
                .into_inner(),
            shift: vector(insert.insert_point),
        };
        let axes = object_axes(vector(insert.normal));
        let placed = state.map.after(&axes).after(&turned);
        let factors = [insert.x_scale(), insert.y_scale(), insert.z_scale()];
        let scaled = Affine {
            linear: Matrix3::from_diagonal(&factors.into()),
            shift: Vector::zeros(),
        };
        let scaled = scaled.after(&Affine::<3>::translation([-x, -y, -z].into()));
        state.hidden |= self.frozen.contains(&state.layer.name);
        self.expanding.push(key);
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            let across = f64::from(column) * insert.column_spacing;
            let up = f64::from(row) * insert.row_spacing;
            let cell = Affine::<3>::translation([across, up, 0.0].into());
            state.map = placed.after(&cell).after(&scaled);
            for entity in &block.entities {
                self.entity(*entity, &state)?;
            }
        }
        self.expanding.pop();
        Ok(())
    }
}
