//! [`Document`], the saved model: curves, units and settings. It holds only what the user gave, and
//! everything else is worked out from it.

// A new kind of curve must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod axis;
mod colour;
mod dynamics;
mod entry;
mod error;
#[cfg(any(feature = "gui", test))]
mod examples;
mod lab;
mod layer;
#[cfg(feature = "gui")]
mod lookup;
mod machine;
#[cfg(feature = "gui")]
mod published;
mod saved;
mod steering;
mod storage;
#[cfg(test)]
mod tests;
mod units;

use std::path::Path;
use std::sync::Arc;

use imbl::OrdMap;

use crate::curve::{BandSide, Body, Curve, Limits, MAX_COORDINATE};
use crate::fit::FitOptions;
use crate::geometry::Bounds;

pub(crate) use axis::MirrorAxis;
pub(crate) use colour::Colour;
pub(crate) use entry::Entry;
pub use entry::{CurveId, Role};
pub use error::{FileError, FileErrorKind};
#[cfg(any(feature = "gui", test))]
pub(crate) use examples::EXAMPLES;
#[cfg(feature = "gui")]
pub(crate) use examples::Example;
pub(crate) use lab::LabScene;
pub(crate) use layer::{Layer, Layers};
pub use machine::Centres;
pub use machine::Controller;
pub use machine::Cutting;
pub use machine::Direction;
pub(crate) use machine::LONGEST_LINE;
pub use machine::Machine;
pub use machine::Motion;
pub use machine::Origin;
pub use machine::PassOrder;
pub use machine::Preset;
#[cfg(feature = "gui")]
pub(crate) use published::published_count;
pub(crate) use saved::parse as parse_json;
pub(crate) use steering::check_limits;
#[cfg(target_arch = "wasm32")]
pub(crate) use storage::too_large_to_read;
pub(crate) use storage::{MAX_FILE_BYTES, decode, decode_or, read_bytes, write_atomically};
pub use units::Units;

/// How many loose pieces of a file were joined as it was read, and how many were dropped as copies.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Repairs {
    pub joined: usize,
    pub copies: usize,
}

/// Named curves, with their units and the settings to fit them by.
#[derive(Clone, Debug, Default)]
#[macro_rules_derive(Portable!)]
pub struct Document {
    pub(crate) units: Units,
    pub(crate) options: FitOptions,
    /// The distance of the offset to the left of each path; zero for none.
    pub(crate) offset: f64,
    /// The width of the cut; zero for none. A document has no offset if it has this.
    pub(crate) kerf: f64,
    /// Gaps up to this between the ends of pieces are closed; zero for none.
    pub(crate) gap: f64,
    /// What the import has done already. It is not saved.
    pub(crate) repairs: Repairs,
    /// `None` until settings for G-code are chosen for it.
    pub(crate) machine: Option<Arc<Machine>>,
    pub(crate) limits: Limits,
    pub(crate) side: BandSide,
    /// The page of the drawing that it came from, if that had one.
    pub(crate) page: Option<Bounds>,
    pub(crate) axis: Option<MirrorAxis>,
    /// `None` until the lab is used.
    pub(crate) lab: Option<Arc<LabScene>>,
    /// Copies of a document share all that they have not changed, so a step of undo costs only
    /// that.
    entries: OrdMap<CurveId, Entry>,
    /// How many entries need three dimensions.
    in_space: usize,
    next_id: u64,
}

impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        self.has_settings_of(other) && self.has_entries_of(other)
    }
}

impl Document {
    /// Reads a document from its JSON.
    ///
    /// # Errors
    ///
    /// If the text is not JSON, is of a newer version, or defines something impossible.
    pub fn from_json(text: &str) -> Result<Self, FileError> {
        saved::read(text)
    }

    /// The document as JSON that [`Self::from_json`] reads back exactly.
    pub fn to_json(&self) -> String {
        saved::write(self)
    }

    /// Reads a document from a file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or as [`Self::from_json`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        read_bytes(path)
            .and_then(|bytes| Self::from_json(&decode(&bytes)?))
            .map_err(|error| error.at(path.display()))
    }

    /// Writes the document to a file, which is replaced whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        write_atomically(path.as_ref(), self.to_json().as_bytes())
    }

    /// The unit of its lengths.
    pub fn units(&self) -> Units {
        self.units
    }

    /// The settings that it is fitted by.
    pub fn options(&self) -> &FitOptions {
        &self.options
    }

    /// Each curve that is not hidden, with its name. There are none if the document
    /// [`Self::is_in_space`], which [`Self::try_curves`] reports as an error.
    pub fn curves(&self) -> impl Iterator<Item = (&str, Curve)> {
        self.shown()
            .filter(|_| !self.is_in_space())
            .filter_map(|entry| Some((&*entry.name, entry.body.as_curve()?.resized())))
    }

    /// [`Self::curves`], for a document that is known to be flat.
    ///
    /// # Errors
    ///
    /// If the document [`Self::is_in_space`].
    pub fn try_curves(&self) -> Result<impl Iterator<Item = (&str, Curve)>, FileError> {
        if self.is_in_space() {
            return Err(FileError::unsupported(
                "the document is in space; use curves_in_space",
            ));
        }
        Ok(self.curves())
    }

    /// Whether it shows a surface, or a curve that leaves the plane z = 0.
    pub fn is_in_space(&self) -> bool {
        self.in_space > 0
    }

    /// Every curve and every pass of a surface that is not hidden, in three dimensions and with its
    /// name.
    ///
    /// # Errors
    ///
    /// If the passes of a surface cannot be placed.
    pub fn curves_in_space(&self) -> Result<Vec<(String, Curve<3>)>, FileError> {
        let mut all = Vec::new();
        for Entry { id, name, body, .. } in self.shown() {
            let curves = body
                .curves(self.options.tolerance, &|| false)
                .map_err(|error| self.fault(*id, error))?;
            all.extend(
                curves
                    .into_iter()
                    .enumerate()
                    .map(|(pass, curve)| (body.name_of(name, pass), curve)),
            );
        }
        Ok(all)
    }

    /// Every entry, in order of rising id.
    pub(crate) fn entries(&self) -> impl DoubleEndedIterator<Item = &Entry> + ExactSizeIterator {
        self.entries.values()
    }

    pub(crate) fn shown(&self) -> impl Iterator<Item = &Entry> {
        self.entries().filter(|entry| entry.is_shown())
    }

    pub(crate) fn entry(&self, id: CurveId) -> Option<&Entry> {
        self.entries.get(&id)
    }

    pub(crate) fn remove(&mut self, id: CurveId) {
        // They may have been about this curve.
        self.repairs = Repairs::default();
        self.in_space -= self
            .entries
            .remove(&id)
            .map_or(0, |entry| usize::from(entry.needs_space()));
    }

    /// Converts every length to other units, the tolerances too.
    pub fn convert(&mut self, units: Units) {
        self.scale(self.units.in_millimetres() / units.in_millimetres());
        self.units = units;
    }

    pub(crate) fn count(&self) -> usize {
        self.entries.len()
    }

    /// Names an entry in a message: by its place in the file, and its name.
    pub(crate) fn place_of(&self, id: CurveId) -> String {
        let found = self.entries().enumerate().find(|(_, entry)| entry.id == id);
        found.map_or(String::new(), |(index, entry)| {
            curve_place(index, &entry.name)
        })
    }

    /// `error`, led by the place of the entry that it is about.
    pub(crate) fn fault(&self, id: CurveId, error: impl Into<FileError>) -> FileError {
        error.into().at(self.place_of(id))
    }

    fn has_settings_of(&self, other: &Self) -> bool {
        (self.units, self.options, self.offset, self.limits)
            == (other.units, other.options, other.offset, other.limits)
            && self.lab == other.lab
            && self.page == other.page
            && self.side == other.side
            && self.axis == other.axis
            && self.kerf == other.kerf
            && self.gap == other.gap
            && self.machine == other.machine
    }

    pub(crate) fn has_entries_of(&self, other: &Self) -> bool {
        self.entries.ptr_eq(&other.entries)
            || self.count() == other.count() && self.entries().eq(other.entries())
    }

    /// Adds a curve that is on no layer.
    pub(crate) fn add(&mut self, name: &str, body: impl Into<Arc<Body>>) -> CurveId {
        self.add_entry(Entry::new(name, body))
    }

    /// Adds `entry` under a new id. If the document has a layer of the same name, it must be that.
    pub(crate) fn add_entry(&mut self, mut entry: Entry) -> CurveId {
        self.next_id += 1;
        let id = CurveId(self.next_id);
        entry.id = id;
        self.in_space += usize::from(entry.needs_space());
        self.entries.insert(id, entry);
        id
    }

    pub(crate) fn update<T>(
        &mut self,
        id: CurveId,
        change: impl FnOnce(&mut Entry) -> T,
    ) -> Option<T> {
        let entry = self.entries.get_mut(&id)?;
        self.in_space -= usize::from(entry.needs_space());
        let outcome = change(entry);
        self.in_space += usize::from(entry.needs_space());
        Some(outcome)
    }

    pub(crate) fn update_all(&mut self, mut change: impl FnMut(&mut Entry)) {
        let ids: Vec<CurveId> = self.entries.keys().copied().collect();
        for id in ids {
            self.update(id, &mut change);
        }
    }

    /// Drops the z of every curve that is not locked.
    pub(crate) fn flatten(&mut self) {
        self.update_all(Entry::flatten);
    }

    /// Multiplies every length, the tolerance too.
    pub(crate) fn scale(&mut self, factor: f64) {
        if factor != 1.0 {
            self.update_all(|entry| entry.body = Arc::new(entry.body.scaled(factor)));
            self.scale_tolerances(factor);
            self.options.detail = self.options.detail.map(|detail| detail * factor);
            self.offset *= factor;
            self.kerf *= factor;
            self.gap *= factor;
            if let Some(axis) = &mut self.axis {
                axis.point = axis.point.map(|value| value * factor);
            }
            self.page = self.page.map(|page| page.scaled(factor));
            for limit in self.limits.each().into_iter().flatten() {
                *limit *= factor;
            }
            if let Some(lab) = &mut self.lab {
                Arc::make_mut(lab).scale(factor);
            }
        }
    }
}

/// Names a curve in a message: by its place in the file, and its name.
fn curve_place(index: usize, name: &str) -> String {
    format!("curves[{index}] {name:?}")
}

pub(crate) fn check_offset(offset: f64) -> Result<f64, FileError> {
    let cause = || {
        FileError::setting(format!(
            "offset: must be a finite number within ±{MAX_COORDINATE:e}, found {offset}"
        ))
    };
    (offset.abs() <= MAX_COORDINATE)
        .then_some(offset)
        .ok_or_else(cause)
}

/// Checks the kerf or the gap, which `name` says.
pub(crate) fn check_width(name: &str, width: f64) -> Result<f64, FileError> {
    let cause = || {
        FileError::setting(format!(
            "{name}: must be a width of zero or more, found {width}"
        ))
    };
    (0.0..=MAX_COORDINATE)
        .contains(&width)
        .then_some(width)
        .ok_or_else(cause)
}

pub(crate) fn check_page(page: Bounds) -> Result<Bounds, FileError> {
    let is_in_range = page
        .min
        .iter()
        .chain(&page.max)
        .all(|value| value.abs() <= MAX_COORDINATE);
    let cause = || {
        FileError::invalid(format!(
            "page: must be its bottom left corner and then its top right, within ±{MAX_COORDINATE:e}"
        ))
    };
    (is_in_range && (page.max - page.min).min() > 0.0)
        .then_some(page)
        .ok_or_else(cause)
}
