//! A review in words.

use super::number::{counted, significant, upper_bound};
use crate::curve::{Limit, Wish};
use crate::document::Units;
use crate::fit::{Cause, Refusal};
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
    if review.has_local_tolerances() {
        let overruns = review.matches.iter().flat_map(|found| {
            found
                .overruns
                .iter()
                .map(|over| over.distance / found.fit.band.tolerance_at(over.at))
        });
        let ratio = review
            .rows
            .iter()
            .map(|row| row.error / row.tolerance)
            .chain(overruns)
            .fold(0.0, f64::max);
        return format!(
            "deviation {} {unit}, and at most {} × the tolerance of its own place",
            upper_bound(review.deviation),
            significant(ratio, 3)
        );
    }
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
        Fault::WrongSide => ("segment", " on the wrong side"),
        Fault::UnmetWish => ("mark", " that the tolerance does not allow"),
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
        Fault::WrongSide => format!("{length} on the wrong side"),
        Fault::UnmetWish if finding.value > 0.0 => format!("one segment here would stray {length}"),
        Fault::UnmetWish => "a mark here cannot be followed".to_owned(),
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
    let [from, to] = excursion.between.map(|index| index + 1);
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

/// What was asked of a fit and not had, without its place.
pub(crate) fn unmet<const D: usize>(cause: &Cause<D>, units: Units) -> String {
    let length = |value: f64| format!("{} {}", significant(value, 3), units.symbol());
    match *cause {
        Cause::Limit {
            limit,
            value,
            remedy,
        } => {
            let what = match limit {
                Limit::SmallestRadius => {
                    format!("a radius of {} is under the smallest", length(value))
                }
                Limit::LargestRadius => {
                    format!("a radius of {} is over the largest", length(value))
                }
                Limit::ShortestSegment => format!(
                    "a segment of {} is under the shortest length",
                    length(value)
                ),
            };
            what + &remedy.map_or(String::new(), |tolerance| {
                format!("; a tolerance of {} would do", length(tolerance))
            })
        }
        Cause::Wish {
            wish,
            refusal,
            best,
        } => {
            let shape = if wish == Wish::Line {
                "one line"
            } else {
                "one arc"
            };
            match (refusal, best) {
                (Refusal::Overlap, _) => {
                    format!("not {shape}: a pin or another such zone is inside it")
                }
                (Refusal::Kink, _) => {
                    format!("not {shape}: the band leaves no room to join it smoothly")
                }
                (Refusal::Band, Some((_, error))) => format!(
                    "not {shape}: it would stray {} and leave the band",
                    length(error)
                ),
                (Refusal::Band, None) => format!("not {shape}: its ends are one point"),
            }
        }
        Cause::Corner => "not smooth: the band leaves no room to round the corner".to_owned(),
    }
}

/// `value` without the digits that are far finer than `scale`.
fn rounded_to(value: f64, scale: f64) -> f64 {
    const FINEST: f64 = 1e-6;
    let step = 10.0_f64.powf(scale.max(FINEST).log10().floor() - 2.0);
    (value / step).round() * step
}
