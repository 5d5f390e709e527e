//! Hands the digits of the open document to every field and label, much as egui hands them its style.

use egui::{Context, Id};

use crate::text::Digits;

pub(crate) fn set_digits(context: &Context, digits: Digits) {
    context.data_mut(|data| data.insert_temp(Id::NULL, digits));
}

pub(crate) fn digits(context: &Context) -> Digits {
    /// These serve until the first are set.
    const USUAL_TOLERANCE: f64 = 0.01;
    context
        .data(|data| data.get_temp(Id::NULL))
        .unwrap_or(Digits::new(USUAL_TOLERANCE, "mm"))
}
