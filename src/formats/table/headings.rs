//! Reads a column's heading, such as "Easting (m)", for what the column holds and in which unit.

use super::columns::Role;
use crate::formats::drawing::{Scale, SourceUnit};

/// The lower-case words of a heading: "Pos X (mm)" has pos, x and mm.
pub(super) struct Heading(Vec<String>);

impl Heading {
    pub fn new(text: &str) -> Self {
        let text = text.replace('"', " in").replace('°', " deg");
        let words = text
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty());
        Self(words.map(str::to_lowercase).collect())
    }

    fn has(&self, wanted: &[&str]) -> bool {
        self.0.iter().any(|word| wanted.contains(&word.as_str()))
    }

    fn starts(&self, wanted: &[&str]) -> bool {
        self.0
            .first()
            .is_some_and(|word| wanted.contains(&word.as_str()))
    }

    /// How plainly the heading names `role`, if it does. Of several columns, the lowest rank wins.
    pub fn rank(&self, role: Role) -> Option<usize> {
        let is_tangent = |axis: &str| {
            self.has(&[&format!("t{axis}"), &format!("d{axis}")])
                || self.has(&[axis]) && self.has(&["t", "tan", "tangent", "dir", "direction"])
        };
        let is_axis = |axis: &str| {
            self.has(&[
                axis,
                &format!("{axis}mm"),
                &format!("{axis}coord"),
                &format!("{axis}pos"),
            ]) && !is_tangent(axis)
        };
        let is_angle =
            self.has(&["angle", "theta", "θ", "phi", "φ"]) || self.starts(&["deg", "degrees"]);
        let ranks: &[bool] = match role {
            Role::X => &[
                is_axis("x"),
                self.has(&["easting", "eastings", "east"]),
                self.starts(&["e"]),
            ],
            Role::Y => &[
                is_axis("y"),
                self.has(&["northing", "northings", "north"]),
                self.starts(&["n"]),
            ],
            Role::Z => &[is_axis("z"), self.has(&["elevation", "elev"])],
            Role::Degrees => &[is_angle && !self.is_in_radians()],
            Role::Radians => &[is_angle && self.is_in_radians()],
            Role::Radius => &[self.has(&["radius", "rho", "ρ"]), self.starts(&["r"])],
            Role::TangentX => &[is_tangent("x")],
            Role::TangentY => &[is_tangent("y")],
            Role::TangentZ => &[is_tangent("z")],
            Role::Name => &[self.has(&[
                "curve", "name", "path", "contour", "stroke", "part", "layer",
            ])],
            Role::Unused => &[],
        };
        ranks.iter().position(|matches| *matches)
    }

    pub fn is_one_word(&self) -> bool {
        self.0.len() == 1
    }

    fn is_in_radians(&self) -> bool {
        self.has(&["rad", "rads", "radian", "radians"])
    }

    pub fn states_angle_unit(&self) -> bool {
        self.is_in_radians() || self.has(&["deg", "degree", "degrees"])
    }

    pub fn is_geographic(&self) -> bool {
        self.has(&["lat", "latitude", "lon", "long", "lng", "longitude"])
    }

    pub fn is_surveyed(&self) -> bool {
        self.has(&["easting", "eastings", "northing", "northings", "chainage"])
    }

    /// Whether the column gives the unit of each row.
    pub fn is_of_units(&self) -> bool {
        self.is_one_word() && self.has(&["unit", "units"])
    }

    pub fn is_point_number(&self) -> bool {
        self.starts(&[
            "point", "pt", "no", "nr", "num", "number", "id", "index", "idx",
        ])
    }

    /// The unit of length that it names last, so that "x in mm" is in millimetres.
    pub fn unit(&self) -> Option<Scale> {
        self.0.iter().rev().find_map(|word| unit_named(word))
    }

    /// Whether it is nothing but a unit, as in a row of units under the headings.
    pub fn is_only_unit(&self) -> bool {
        self.is_one_word() && (self.unit().is_some() || self.states_angle_unit())
    }
}

/// The unit of length that a lower-case word stands for.
pub(super) fn unit_named(word: &str) -> Option<Scale> {
    let word = word.replace("meter", "metre");
    Some(match word.trim_end_matches('s') {
        "m" if word == "ms" => return None,
        "mm" | "xmm" | "ymm" | "zmm" | "millimetre" => Scale::Unit(SourceUnit::Mm),
        "cm" | "centimetre" => Scale::Unit(SourceUnit::Cm),
        "m" | "metre" => Scale::Unit(SourceUnit::M),
        "in" | "inch" | "inche" => Scale::Unit(SourceUnit::In),
        "ft" | "foot" | "feet" => Scale::Unit(SourceUnit::Ft),
        "px" => Scale::Unit(SourceUnit::Px),
        "px90" => Scale::Unit(SourceUnit::Px90),
        "pt" => Scale::Unit(SourceUnit::Pt),
        "um" | "µm" | "μm" | "micron" | "micrometre" => Scale::Unit(SourceUnit::Um),
        "mil" | "thou" => Scale::Millimetres(0.0254),
        "km" | "kilometre" => Scale::Millimetres(1e6),
        _ => return None,
    })
}
