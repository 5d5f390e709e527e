//! Writes numbers, counts and places for people to read, alike in the window, on the command line
//! and in messages. It also reads the numbers that people type.

mod digits;
mod quantity;

pub(crate) use self::digits::Digits;
pub(crate) use self::quantity::parse_quantity;
use crate::geometry::rounded;

/// `value` to `digits` significant figures, without trailing zeros; with an exponent when it is
/// very large or small.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let rounded = rounded(value, digits);
    if rounded == 0.0 {
        "0".to_owned()
    } else if (1e-4..1e9).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// A bound to three figures, rounded up so that it is still a bound.
pub(crate) fn upper_bound(value: f64) -> String {
    let nearest = significant(value, 3);
    if nearest.parse().is_ok_and(|rounded: f64| rounded >= value) {
        return nearest;
    }
    significant(value + 10.0_f64.powf(value.log10().floor() - 2.0) / 2.0, 3)
}

/// "4.2 s", "38 s", "12 min 30 s" or "2 h 15 min".
pub(crate) fn duration(seconds: f64) -> String {
    let (small, units) = match seconds {
        ..99.5 => return format!("{} s", significant(seconds, 2)),
        ..3599.5 => (seconds.round(), ["min", "s"]),
        _ => ((seconds / 60.0).round(), ["h", "min"]),
    };
    let large = format!("{} {}", (small / 60.0).floor(), units[0]);
    if small % 60.0 == 0.0 {
        large
    } else {
        format!("{large} {} {}", small % 60.0, units[1])
    }
}

/// "1 arc", "2 arcs".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A point as its coordinates in brackets.
pub(crate) fn place(point: &[f64]) -> String {
    let coordinates: Vec<String> = point.iter().map(|value| significant(*value, 7)).collect();
    format!("({})", coordinates.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_short_and_bounds_round_up() {
        assert_eq!(significant(0.012_345, 3), "0.0123");
        assert_eq!(significant(-0.0, 3), "0");
        assert_eq!(significant(2.5e-7, 3), "2.5e-7");
        assert_eq!(significant(1234.0, 2), "1200");
        assert_eq!(upper_bound(0.009_941), "0.00995");
        assert_eq!(upper_bound(0.25), "0.25");
        assert_eq!(
            [4.24, 38.4, 119.7, 195.0, 7190.0, 8100.0].map(duration),
            ["4.2 s", "38 s", "2 min", "3 min 15 s", "2 h", "2 h 15 min"]
        );
    }
}
