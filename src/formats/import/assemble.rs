//! Makes a document of a drawing: at its true size, flat if it can be, and with its pieces chained.

use std::collections::HashMap;

use super::extent::{extent, surface_extent};
use super::{FLAT_SHARE, Imported, Overrides, contours, layers, overlap};
use crate::curve::Body;
use crate::document::{Entry, FileError, check_page};
use crate::fit::FitOptions;
use crate::formats::drawing::{Attributes, Drawing, NamedCurve};
use crate::formats::number::significant;
use crate::geometry::{Affine, Bounds, rounded};

/// The default tolerance of a tiny drawing, as a share of its size.
const TINY_SHARE: f64 = 1e-3;
/// Gaps up to this share of the tolerance are closed, and never more than this many millimetres.
const GAP_SHARE: f64 = 0.25;
const WIDEST_GAP: f64 = 0.01;
/// Gaps below this share of the widest that may be closed are rounding, and get no notice.
const NEGLIGIBLE_SHARE: f64 = 1e-4;
/// A drawing whose heights differ by no more than this share of the tolerance is flat.
const LEVEL_SHARE: f64 = 0.1;

/// The box round the curves that show, or round them all if none does.
fn shown_bounds(curves: &[NamedCurve], extents: &[Bounds<3>]) -> Bounds<3> {
    let any_shows = curves.iter().any(|named| named.attributes.is_shown());
    let shown = curves
        .iter()
        .zip(extents)
        .filter(|(named, _)| named.attributes.is_shown() || !any_shows);
    Bounds::union(shown.map(|(_, extent)| *extent))
}

impl Imported {
    pub(super) fn of_drawing(
        drawing: &Drawing,
        stem: &str,
        overrides: &Overrides,
    ) -> Result<Self, FileError> {
        let mut curves = drawing.curves.clone();
        let extents: Vec<Bounds<3>> = curves.iter().map(|named| extent(&named.curve)).collect();
        let surfaces = Bounds::union(drawing.surfaces.iter().map(surface_extent));
        // The scale comes from all layers, so that those which are chosen one at a time line up.
        let whole = Bounds::union([shown_bounds(&curves, &extents), surfaces]);
        let (mut imported, factor) = Self::sized(drawing.scale, whole, overrides)?;
        let usual = rounded(
            FitOptions::default().tolerance / imported.document.units.in_millimetres(),
            2,
        )
        .min(rounded(TINY_SHARE * imported.bounds.diagonal(), 1).max(f64::MIN_POSITIVE));
        imported.document.options.tolerance = overrides.tolerance.unwrap_or(usual);
        let taken_hint = drawing
            .scale_hint
            .as_ref()
            .filter(|hint| Some(hint.unit) == overrides.unit);
        let page = taken_hint.map_or(drawing.page, |hint| hint.page);
        imported.document.page = page
            .map(|page| page.scaled(factor))
            .filter(|page| check_page(*page).is_ok());
        imported.scale_hint = drawing
            .scale_hint
            .clone()
            .filter(|_| overrides.unit.is_none() && overrides.width.is_none());
        imported.notices = drawing.all_notices();

        if !overrides.layers.is_empty() {
            let all = curves.iter().map(|named| &named.attributes.layer).collect();
            let chosen = layers::choose(&all, &overrides.layers)?;
            for Attributes { layer, .. } in curves.iter_mut().map(|named| &mut named.attributes) {
                *layer = chosen.get(&layer.name).unwrap_or(layer).clone();
            }
            imported.bounds = shown_bounds(&curves, &extents).scaled(factor);
        }
        let mut map = Affine::<3>::scaling(factor);
        map.shift.y = page
            .zip(drawing.page)
            .map_or(0.0, |(page, read)| (page.max.y - read.max.y) * factor);
        imported.bounds.min += map.shift;
        imported.bounds.max += map.shift;
        if drawing.surfaces.is_empty() && imported.level() {
            map.linear.m33 = 0.0;
        }
        for named in &mut curves {
            named.curve = named.curve.mapped(&map);
            named.curve.validate()?;
        }
        let contours = imported.chain(curves);
        imported.add_curves(contours, stem);
        for (surface, number) in drawing.surfaces.iter().zip(1..) {
            let surface = surface.scaled(factor);
            surface.validate()?;
            imported
                .document
                .add(&format!("{stem} {number}"), Body::Surface(surface));
        }
        Ok(imported)
    }

    /// If the drawing is flat, at whatever height, puts its bounds at z = 0 and returns true.
    fn level(&mut self) -> bool {
        let (low, high) = (self.bounds.min.z, self.bounds.max.z);
        let rounding = FLAT_SHARE * self.bounds.diagonal();
        if high - low > rounding.max(LEVEL_SHARE * self.document.options.tolerance) {
            return false;
        }
        let height = if high.abs() > low.abs() { high } else { low };
        if height.abs() > rounding {
            self.notices.push(format!(
                "the drawing is flat, so its z of up to {} {} was ignored",
                significant(height, 3),
                self.document.units.symbol()
            ));
        }
        (self.bounds.min.z, self.bounds.max.z) = (0.0, 0.0);
        true
    }

    /// The contours that `curves` make, with nothing in them twice.
    fn chain(&mut self, mut curves: Vec<NamedCurve>) -> Vec<NamedCurve> {
        let units = self.document.units;
        let gap =
            (GAP_SHARE * self.document.options.tolerance).min(WIDEST_GAP / units.in_millimetres());
        let trimmed = overlap::trim_boundaries(&mut curves, gap);
        if trimmed > 0 {
            self.notices.push(format!(
                "{trimmed} × boundary of a fill runs along an outline, and was taken once there"
            ));
        }
        let (contours, repairs) = contours::chain(curves, gap);
        if repairs.duplicates > 0 {
            self.notices.push(format!(
                "{} × piece drawn twice was taken once",
                repairs.duplicates
            ));
        }
        if repairs.widest_gap > NEGLIGIBLE_SHARE * gap {
            self.notices.push(format!(
                "closing gaps moved the curves by up to {} {}, which is paid for out of the tolerance",
                significant(repairs.widest_gap, 2), units.symbol()));
        }
        contours
    }

    fn add_curves(&mut self, curves: Vec<NamedCurve>, stem: &str) {
        // The curves that show are numbered first, so that hidden ones do not change their names.
        let mut order: Vec<usize> = (0..curves.len()).collect();
        order.sort_by_key(|index| !curves[*index].attributes.is_shown());
        let mut names = vec![String::new(); curves.len()];
        let mut uses: HashMap<&str, usize> = HashMap::new();
        for index in order {
            let own = &curves[index].attributes.name;
            let stem = if own.is_empty() { stem } else { own };
            names[index] = match uses
                .entry(stem)
                .and_modify(|number| *number += 1)
                .or_insert(1)
            {
                1 => stem.to_owned(),
                number => format!("{stem} {number}"),
            };
        }
        for (named, name) in curves.into_iter().zip(names) {
            let Attributes {
                layer,
                colour,
                hidden,
                ..
            } = named.attributes;
            self.document.add_entry(Entry {
                layer,
                colour,
                hidden,
                ..Entry::new(&name, Body::Curve(named.curve))
            });
        }
        layers::share_colours(&mut self.document);
    }
}
