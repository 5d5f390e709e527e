//! Turns a [`Drawing`] into a document. It scales the curves to their true size, picks a tolerance,
//! drops a z that is level, chains loose pieces into contours, and names them.

use std::collections::HashMap;
use std::ops::Range;

use super::extent::{extent, surface_extent};
use super::{FLAT_SHARE, Imported, Overrides, layers, loose};
use crate::curve::Body;
use crate::document::{Entry, FileError, Repairs, check_page};
use crate::fit::FitOptions;
use crate::formats::drawing::{Attributes, Drawing, NamedCurve};
use crate::geometry::{Affine, Bounds, rounded};
use crate::text::significant;

/// A tiny drawing's default tolerance is this share of its size, so that its shape survives.
const TINY_SHARE: f64 = 1e-3;
/// Gaps up to this share of the tolerance are closed. More would join more pieces, and leave less
/// of the tolerance for the fit.
const GAP_SHARE: f64 = 0.25;
/// No gap wider than this many millimetres is closed, as it may have been drawn on purpose.
const WIDEST_GAP: f64 = 0.01;
/// Gaps below this share of the widest that may be closed are rounding, and get no notice.
const NEGLIGIBLE_SHARE: f64 = 1e-4;
/// A drawing whose heights differ by at most this share of the tolerance is flat. Less would put
/// drawings with a noisy z into space, and more would lose real depth.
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
    /// A longest side that is not `plausible`, in millimetres, gets a warning.
    pub(super) fn of_drawing(
        drawing: &Drawing,
        stem: &str,
        plausible: Range<f64>,
        overrides: &Overrides,
    ) -> Result<Self, FileError> {
        let mut curves = drawing.curves.clone();
        let extents: Vec<Bounds<3>> = curves.iter().map(|named| extent(&named.curve)).collect();
        let surfaces = Bounds::union(drawing.surfaces.iter().map(surface_extent));
        // The scale comes from all layers, so that those which are chosen one at a time line up.
        let whole = Bounds::union([shown_bounds(&curves, &extents), surfaces]);
        let (mut imported, factor) = Self::sized(drawing.scale, whole, overrides)?;
        let usual = FitOptions::default().tolerance / imported.document.units.in_millimetres();
        let tiny = rounded(TINY_SHARE * imported.bounds.diagonal(), 1).max(f64::MIN_POSITIVE);
        let usual = rounded(usual, 2).min(tiny);
        imported.document.options.tolerance = overrides.tolerance.unwrap_or(usual);
        let hint = drawing.scale_hint.as_ref();
        let taken_hint = hint.filter(|hint| Some(hint.unit) == overrides.unit);
        let page = taken_hint.map_or(drawing.page, |hint| hint.page);
        imported.document.page = page
            .map(|page| page.scaled(factor))
            .filter(|page| check_page(*page).is_ok());
        imported.notices = drawing.all_notices();
        imported.question_scale(drawing, whole, plausible, overrides);

        if !overrides.layers.is_empty() {
            let all = curves.iter().map(|named| &named.attributes.layer).collect();
            let chosen = layers::choose(&all, &overrides.layers)?;
            for Attributes { layer, .. } in curves.iter_mut().map(|named| &mut named.attributes) {
                *layer = chosen.get(&layer.name).unwrap_or(layer).clone();
            }
            imported.bounds = shown_bounds(&curves, &extents).scaled(factor);
        }
        let mut map = Affine::<3>::scaling(factor);
        // At another px the page has another height, and the drawing stays at its top edge.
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
            let name = format!("{stem} {number}");
            imported.document.add(&name, Body::Surface(surface));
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
        let trimmed = loose::trim_boundaries(&mut curves, gap);
        if trimmed > 0 {
            self.notices.push(format!(
                "{trimmed} × boundary of a fill runs along an outline, and was taken once there"
            ));
        }
        let (contours, repairs) = loose::chain(curves, gap);
        self.document.repairs = Repairs {
            joined: repairs.joined,
            copies: repairs.duplicates,
        };
        if repairs.duplicates > 0 {
            let count = repairs.duplicates;
            self.notices
                .push(format!("{count} × piece drawn twice was taken once"));
        }
        if repairs.widest_gap > NEGLIGIBLE_SHARE * gap {
            self.notices.push(format!(
                "closing gaps moved the curves by up to {} {}; the tolerance still holds for them as they were drawn",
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
            let number = uses.entry(stem).or_default();
            *number += 1;
            names[index] = match number {
                1 => stem.to_owned(),
                _ => format!("{stem} {number}"),
            };
        }
        for (named, name) in curves.into_iter().zip(names) {
            self.document.add_entry(Entry {
                layer: named.attributes.layer,
                colour: named.attributes.colour,
                hidden: named.attributes.hidden,
                ..Entry::new(&name, Body::Curve(named.curve))
            });
        }
        layers::share_colours(&mut self.document);
    }
}
