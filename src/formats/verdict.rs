//! A review in words.

use super::number::{counted, significant, upper_bound};
use crate::document::Units;
use crate::inspect::{Fault, Finding, Review};
use crate::measure::Excursion;

pub(crate) fn headline<const D: usize>(review: &Review<D>) -> &'static str {
    match (review.is_within_tolerance(), review.findings.is_empty()) {
        (true, true) => "Passed",
        (true, false) => "Within tolerance, with findings",
        (false, _) => "Out of tolerance",
    }
}

pub(crate) fn deviation<const D: usize>(review: &Review<D>, units: Units) -> String {
    let unit = units.symbol();
    let ratio = significant(review.deviation / review.tolerance, 3);
    format!(
        "deviation {} {unit}, which is {ratio} × the tolerance of {} {unit}",
        upper_bound(review.deviation),
        significant(review.tolerance, 6)
    )
}

/// "3 kinks".
pub(crate) fn reason(fault: Fault, count: usize) -> String {
    let (noun, rest) = match fault {
        Fault::Uncut => ("part", " of the curves not cut"),
        Fault::Stray => ("segment", " far from any curve"),
        Fault::Deviation => ("segment", " out of tolerance"),
        Fault::Refused => ("arc", " that grbl would refuse"),
        Fault::Gap => ("gap", ""),
        Fault::Kink => ("kink", ""),
        Fault::SmallRadius => ("arc", " below the smallest radius"),
        Fault::LargeRadius => ("arc", " above the largest radius"),
        Fault::ShortSegment => ("segment", " too short"),
    };
    counted(count, noun) + rest
}

pub(crate) fn finding<const D: usize>(
    review: &Review<D>,
    finding: &Finding<D>,
    units: Units,
) -> String {
    let length = format!("{} {}", significant(finding.value, 3), units.symbol());
    let stroke = finding.row.map(|row| &review.rows[row].stroke);
    let what = match finding.fault {
        Fault::Uncut => format!("{length} of a curve is not cut"),
        Fault::Stray => format!("cuts {length} from any curve"),
        Fault::Deviation => format!("strays {length}"),
        Fault::Refused => stroke
            .and_then(|stroke| stroke.objection.clone())
            .unwrap_or_default(),
        Fault::Gap => format!("gap of {length}"),
        Fault::Kink => format!("kink of {}°", significant(finding.value, 3)),
        Fault::SmallRadius | Fault::LargeRadius => format!("radius of {length}"),
        Fault::ShortSegment => format!("only {length} long"),
    };
    match (stroke.and_then(|stroke| stroke.line), finding.row) {
        (Some(line), _) => format!("line {line}: {what}"),
        (None, Some(row)) => format!("segment {}: {what}", row + 1),
        (None, None) => what,
    }
}

/// A point as its coordinates in brackets.
pub(crate) fn place(point: &[f64]) -> String {
    let coordinates: Vec<String> = point.iter().map(|value| significant(*value, 7)).collect();
    format!("({})", coordinates.join(", "))
}

pub(crate) fn excursion<const D: usize>(excursion: &Excursion<D>, units: Units) -> String {
    let [from, to] = excursion.between;
    format!(
        "between the points the path runs up to {} {} from their polygon, at {} between points {from} and {to}",
        significant(excursion.distance, 3),
        units.symbol(),
        place(
            &excursion
                .at
                .map(|value| rounded_to(value, excursion.distance))
        ),
    )
}

/// `value` without the digits that are far finer than `scale`.
fn rounded_to(value: f64, scale: f64) -> f64 {
    const FINEST: f64 = 1e-6;
    let step = 10.0_f64.powf(scale.max(FINEST).log10().floor() - 2.0);
    (value / step).round() * step
}
