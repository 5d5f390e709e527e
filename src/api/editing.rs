//! Builds and changes a document. Each change is checked, so that the document can be saved.

use std::sync::Arc;

use crate::curve::{BandSide, Body, Curve, Limits, Steering, check_tolerance};
use crate::document::{
    CurveId, Cutting, Document, Entry, FileError, Layer, Machine, Role, Units, check_limits,
    check_offset, check_width,
};
use crate::fit::FitOptions;
use crate::toolpath::KerfSide;

/// How the curves of one layer are fitted and cut; see [`Document::layer`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LayerSettings {
    /// Its curves are not fitted at all.
    pub hidden: bool,
    /// If not, its curves are neither written nor checked, but still tell holes from outlines.
    pub exported: bool,
    /// In place of the document's.
    pub tolerance: Option<f64>,
    /// In place of the document's.
    pub side: Option<BandSide>,
    /// Where the kerf goes.
    pub kerf_side: KerfSide,
    /// In place of the machine's settings.
    pub cutting: Cutting,
}

fn checked_body<const D: usize>(curve: Curve<D>) -> Result<Arc<Body>, FileError> {
    const {
        assert!(
            D == 2 || D == 3,
            "a document holds curves in the plane or in space"
        )
    };
    curve.validate()?;
    Ok(Arc::new(curve.into()))
}

impl Document {
    /// An empty document with a tolerance of 0.01 mm.
    ///
    /// ```
    /// use arcwright::{Document, FitOptions, Nurbs, Units};
    ///
    /// let mut document = Document::new(Units::Inches);
    /// document.set_options(FitOptions::new(0.001))?;
    /// let arch = document.add_curve("arch", Nurbs::new(2, [[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]]).into())?;
    /// document.move_to_layer(arch, "Cut")?;
    /// assert_eq!(Document::from_json(&document.to_json())?, document);
    /// # Ok::<(), arcwright::FileError>(())
    /// ```
    pub fn new(units: Units) -> Self {
        let mut document = Self::default();
        document.convert(units);
        document
    }

    /// Adds a curve after all the others, on no layer.
    ///
    /// # Errors
    ///
    /// If the curve's definition is not valid.
    pub fn add_curve<const D: usize>(
        &mut self,
        name: &str,
        curve: Curve<D>,
    ) -> Result<CurveId, FileError> {
        let body = checked_body(curve).map_err(|error| error.at(format!("{name:?}")))?;
        let layer = self.layer_named("").cloned().unwrap_or_default();
        Ok(self.add_entry(Entry {
            layer,
            ..Entry::new(name, body)
        }))
    }

    /// Every curve and surface with its name, in order, hidden ones too.
    pub fn names(&self) -> impl ExactSizeIterator<Item = (CurveId, &str)> {
        self.entries().map(|entry| (entry.id, &*entry.name))
    }

    /// The first curve or surface of this name.
    pub fn find(&self, name: &str) -> Option<CurveId> {
        self.names().find(|(_, own)| *own == name).map(|(id, _)| id)
    }

    /// A curve in `D` dimensions: z is dropped or zero as needed. A surface is no curve.
    pub fn curve<const D: usize>(&self, id: CurveId) -> Option<Curve<D>> {
        Some(self.entry(id)?.body.as_curve()?.resized())
    }

    /// Gives a curve another shape. It keeps its name, layer and steering.
    ///
    /// # Errors
    ///
    /// If there is no such curve, or the new one is not valid.
    pub fn replace_curve<const D: usize>(
        &mut self,
        id: CurveId,
        curve: Curve<D>,
    ) -> Result<(), FileError> {
        let body = checked_body(curve)?;
        self.change(id, |entry| entry.body = body)
    }

    /// Removes a curve or surface.
    ///
    /// # Errors
    ///
    /// If there is no such curve.
    pub fn remove_curve(&mut self, id: CurveId) -> Result<(), FileError> {
        self.change(id, |_| {}).map(|()| self.remove(id))
    }

    /// What is asked of the fit of a curve.
    pub fn steering(&self, id: CurveId) -> Option<&Steering> {
        self.entry(id).map(|entry| &*entry.steering)
    }

    /// Gives a curve its own tolerance, side, zones and pins, in place of any that it had.
    ///
    /// ```
    /// use arcwright::{Cancel, Document, Nurbs, PinKind, Steering, Wish};
    ///
    /// let mut document = Document::default();
    /// let cam = document.add_curve("cam", Nurbs::new(2, [[0.0, 0.0], [5.0, 8.0], [10.0, 0.0]]).into())?;
    /// let steering = Steering::default().with_zone([0.1, 0.3], Wish::Tolerance(0.0001)).with_pin(0.5, PinKind::Joint);
    /// document.steer(cam, steering)?;
    ///
    /// let fitted = document.fit(&Cancel::default())?;
    /// let segments = fitted.contours[0].path.segments();
    /// assert!(segments.iter().any(|segment| (segment.end()[0] - 5.0).hypot(segment.end()[1] - 4.0) < 1e-9));
    /// # Ok::<(), arcwright::FileError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such curve, a place is not from 0 to 1, or a tolerance is not positive.
    pub fn steer(&mut self, id: CurveId, steering: Steering) -> Result<(), FileError> {
        steering.validate().map_err(FileError::setting)?;
        self.change(id, |entry| entry.steering = steering.into())
    }

    /// Puts a curve on the layer of this name, which is made if it is new. Case does not count.
    ///
    /// # Errors
    ///
    /// If there is no such curve.
    pub fn move_to_layer(&mut self, id: CurveId, name: &str) -> Result<(), FileError> {
        let layer = self
            .layer_named(name)
            .cloned()
            .unwrap_or_else(|| Layer::named(name).into());
        self.change(id, |entry| entry.layer = layer)
    }

    /// The name of each layer that has a curve on it. That of the curves on no layer is empty.
    pub fn layer_names(&self) -> Vec<String> {
        self.layers()
            .iter()
            .map(|layer| layer.name.to_string())
            .collect()
    }

    /// The settings of a layer, to be changed and given to [`Self::set_layer`].
    pub fn layer(&self, name: &str) -> Option<LayerSettings> {
        let Layer {
            hidden,
            exported,
            tolerance,
            side,
            kerf_side,
            cutting,
            ..
        } = **self.layer_named(name)?;
        Some(LayerSettings {
            hidden,
            exported,
            tolerance,
            side,
            kerf_side,
            cutting,
        })
    }

    /// Changes the settings of a layer.
    ///
    /// # Errors
    ///
    /// If no curve is on such a layer, or a setting is out of range.
    pub fn set_layer(&mut self, name: &str, settings: LayerSettings) -> Result<(), FileError> {
        let LayerSettings {
            hidden,
            exported,
            tolerance,
            side,
            kerf_side,
            cutting,
        } = settings;
        let in_layer = |error: FileError| error.at(format!("layer {name:?}"));
        let own = self
            .layer_named(name)
            .ok_or_else(|| in_layer(FileError::setting("no curve is on it")))?;
        tolerance
            .map_or(Ok(()), |tolerance| check_tolerance("tolerance", tolerance))
            .map_err(|error| in_layer(FileError::setting(error)))?;
        self.machine()
            .for_layer(&cutting)
            .validate()
            .map_err(in_layer)?;
        let changed = Layer {
            hidden,
            exported,
            tolerance,
            side,
            kerf_side,
            cutting,
            ..Layer::clone(own)
        };
        self.update_layers(|layer| {
            if layer.name == changed.name {
                *layer = changed.clone();
            }
        });
        Ok(())
    }

    /// Changes the settings that every curve is fitted by.
    ///
    /// # Errors
    ///
    /// If one is out of range.
    pub fn set_options(&mut self, options: FitOptions) -> Result<(), FileError> {
        options.validate()?;
        self.options = options;
        Ok(())
    }

    /// The limits on radii and lengths.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Changes the limits. A fit keeps them where the tolerance allows, and a check fails on them.
    ///
    /// # Errors
    ///
    /// If one is not a positive number.
    pub fn set_limits(&mut self, limits: Limits) -> Result<(), FileError> {
        check_limits(limits).map(|limits| self.limits = limits)
    }

    /// The side that paths keep to, unless their curve or layer has its own.
    pub fn side(&self) -> BandSide {
        self.side
    }

    /// Changes [`Self::side`].
    pub fn set_side(&mut self, side: BandSide) {
        self.side = side;
    }

    /// The width of the cut; zero for none.
    pub fn kerf(&self) -> f64 {
        self.kerf
    }

    /// Puts the cut half of `width` into the waste: outside outlines, and inside holes. It takes the
    /// place of any offset.
    ///
    /// ```
    /// use arcwright::{Cancel, Document, ImportOptions};
    ///
    /// let svg = br#"<svg width="40mm" height="40mm" viewBox="0 0 40 40">
    ///     <circle cx="20" cy="20" r="10"/><circle cx="20" cy="20" r="4"/></svg>"#;
    /// let mut washer = Document::import_bytes("washer.svg", svg, &ImportOptions::default())?.document;
    /// washer.set_kerf(2.0)?;
    /// let fitted = washer.fit(&Cancel::default())?;
    /// let radii: Vec<f64> = fitted.contours.iter().filter_map(|cut| cut.path.smallest_radius()).map(f64::round).collect();
    /// assert!(radii.contains(&11.0) && radii.contains(&3.0));
    /// # Ok::<(), arcwright::FileError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `width` is negative or not finite.
    pub fn set_kerf(&mut self, width: f64) -> Result<(), FileError> {
        (self.kerf, self.offset) = (check_width("kerf", width)?, 0.0);
        Ok(())
    }

    /// The widest gap between the ends of pieces that is closed with a line; zero for none.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// Changes [`Self::gap`]. Only the paths are closed, and the curves stay as they are.
    ///
    /// # Errors
    ///
    /// If `width` is negative or not finite.
    pub fn set_gap(&mut self, width: f64) -> Result<(), FileError> {
        check_width("gap", width).map(|gap| self.gap = gap)
    }

    /// The role that a curve has been given, if it has.
    pub fn role(&self, id: CurveId) -> Option<Role> {
        self.entry(id)?.role
    }

    /// Gives a curve a role, or with `None` leaves that to its layer and to the nesting of the drawing.
    ///
    /// # Errors
    ///
    /// If there is no such curve.
    pub fn set_role(&mut self, id: CurveId, role: Option<Role>) -> Result<(), FileError> {
        self.change(id, |entry| entry.role = role)
    }

    /// The distance of the paths to the left of their curves; zero for none.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// Changes [`Self::offset`]. It takes the place of any kerf.
    ///
    /// # Errors
    ///
    /// If `distance` is not finite.
    pub fn set_offset(&mut self, distance: f64) -> Result<(), FileError> {
        (self.offset, self.kerf) = (check_offset(distance)?, 0.0);
        Ok(())
    }

    /// The settings that G-code is written with.
    pub fn machine(&self) -> Machine {
        self.machine.as_deref().cloned().unwrap_or_default()
    }

    /// Changes [`Self::machine`].
    ///
    /// # Errors
    ///
    /// If a setting is out of range.
    pub fn set_machine(&mut self, machine: Machine) -> Result<(), FileError> {
        machine
            .validate()
            .map(|()| self.machine = Some(machine.into()))
    }

    fn layer_named(&self, name: &str) -> Option<&Arc<Layer>> {
        let key = Layer::key_of(name);
        // Curves are mostly added to the layer of the one before, so the search starts at the end.
        self.entries()
            .rev()
            .map(|entry| &entry.layer)
            .find(|layer| layer.key() == key)
    }

    fn change(&mut self, id: CurveId, change: impl FnOnce(&mut Entry)) -> Result<(), FileError> {
        self.update(id, change)
            .ok_or_else(|| FileError::setting("the document has no such curve"))
    }
}
