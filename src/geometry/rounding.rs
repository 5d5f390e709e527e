//! Round numbers, which a person can read and type back in.

/// The number nearest to `value` that has `digits` significant figures.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1))
        .parse()
        .unwrap_or(value)
}

/// The least of 1, 2 or 5 times a power of ten that is not below `value`.
pub(crate) fn round_step(value: f64) -> f64 {
    let power = 10.0_f64.powi(value.log10().floor() as i32);
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|step| *step >= value)
        .unwrap_or(10.0 * power)
}
