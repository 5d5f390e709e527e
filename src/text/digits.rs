//! Writes each figure with the digits that a tolerance makes meaningful, and rounding noise as 0.

use super::{significant, upper_bound};

/// A distance below this share of the tolerance is rounding noise.
const NOISE: f64 = 1e-7;
/// Angles are written to this many degrees.
const ANGLE_STEP: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Digits {
    tolerance: f64,
    pub unit: &'static str,
}

/// The multiple of `step` that is nearest to `value`.
fn in_steps(value: f64, step: f64) -> String {
    /// More figures than this would show the rounding of the product.
    const MOST_FIGURES: usize = 14;
    significant((value / step).round() * step, MOST_FIGURES)
}

impl Digits {
    pub fn new(tolerance: f64, unit: &'static str) -> Self {
        Self { tolerance, unit }
    }

    fn without_noise(self, distance: f64) -> f64 {
        if distance.abs() < NOISE * self.tolerance {
            0.0
        } else {
            distance
        }
    }

    /// The power of ten at or below a tenth of `length`.
    fn step_for(length: f64) -> f64 {
        /// This keeps a power of ten from being taken for the next lower one.
        const ROOM: f64 = 1e-9;
        10.0_f64.powf((length.log10() + ROOM).floor() - 1.0)
    }

    /// A length or a radius. One below the tolerance still gets two figures.
    pub fn size(self, length: f64) -> String {
        match self.without_noise(length) {
            0.0 => "0".to_owned(),
            length => in_steps(length, Self::step_for(self.tolerance.min(length.abs()))),
        }
    }

    /// An error bound, rounded up so that it is still a bound.
    pub fn bound(self, error: f64) -> String {
        /// The bound of an exact circle that was written and read back is below this share of the tolerance.
        const BOUND_NOISE: f64 = 1e-5;
        upper_bound(if error.abs() < BOUND_NOISE * self.tolerance {
            0.0
        } else {
            error
        })
    }

    pub fn degrees(angle: f64) -> String {
        in_steps(angle, ANGLE_STEP)
    }
}

#[cfg(feature = "gui")]
impl Digits {
    /// A coordinate, to a tenth of the tolerance or a little finer.
    pub fn coordinate(self, value: f64) -> String {
        in_steps(value, Self::step_for(self.tolerance))
    }

    /// [`Self::size`], with the unit.
    pub fn length(self, length: f64) -> String {
        format!("{} {}", self.size(length), self.unit)
    }

    /// [`Self::bound`], with the unit.
    pub fn error(self, error: f64) -> String {
        format!("{} {}", self.bound(error), self.unit)
    }

    /// A number that someone chose, such as a tolerance, with the unit.
    pub fn setting(self, value: f64) -> String {
        format!("{} {}", self.field(value, ""), self.unit)
    }

    pub fn angle(radians: f64) -> String {
        format!("{}°", Self::degrees(radians.to_degrees()))
    }

    pub fn curvature(self, curvature: f64) -> String {
        // An arc one tolerance long would stray from its chord by noise upon noise.
        let is_straight = curvature.abs() * self.tolerance < NOISE * NOISE;
        significant(if is_straight { 0.0 } else { curvature }, 3)
    }

    /// What a field in `unit` shows at rest. A short number was typed, and stays as it is.
    pub fn field(self, value: f64, unit: &str) -> String {
        const TYPED_FIGURES: usize = 6;
        const OTHER_FIGURES: usize = 5;
        let typed = significant(value, TYPED_FIGURES);
        match unit {
            _ if typed.parse() == Ok(value) => typed,
            _ if unit == self.unit => self.coordinate(value),
            "°" => Self::degrees(value),
            _ => significant(value, OTHER_FIGURES),
        }
    }
}

#[cfg(all(test, feature = "gui"))]
mod tests {
    use super::Digits;

    #[test]
    fn a_figure_has_the_digits_of_its_tolerance_and_noise_is_zero() {
        let [fine, coarse] = [0.01, 0.5].map(|tolerance| Digits::new(tolerance, "mm"));
        assert_eq!(
            [fine, coarse].map(|digits| digits.length(3000.0 / 43.0)),
            ["69.767 mm", "69.77 mm"]
        );
        assert_eq!(
            [0.000_314_1, 0.0, -3e-15].map(|length| fine.size(length)),
            ["0.00031", "0", "0"]
        );
        assert_eq!(
            [-0.000_314_1, 0.1 + 0.2].map(|value| fine.coordinate(value)),
            ["0", "0.3"]
        );
        assert_eq!(
            [5.59e-14, 0.009_941].map(|error| fine.error(error)),
            ["0 mm", "0.00995 mm"]
        );
        assert_eq!(
            [1e-17, -0.123_45].map(|curvature| fine.curvature(curvature)),
            ["0", "-0.123"]
        );
        assert_eq!([1.0, -1e-16].map(Digits::angle), ["57.3°", "0°"]);
    }

    #[test]
    fn a_field_keeps_what_was_typed_and_shortens_the_rest() {
        let digits = Digits::new(0.1, "mm");
        assert_eq!(digits.field(3.175, "mm"), "3.175");
        assert_eq!(digits.field(10.0 / 3.0, "mm"), "3.33");
        assert_eq!(digits.field(53.130_102_354, "°"), "53.13");
        assert_eq!(digits.field(0.5_f64.sqrt(), ""), "0.70711");
    }
}
