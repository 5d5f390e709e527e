//! A review in words.

use super::number::{counted, significant, upper_bound};
use crate::document::Units;
use crate::inspect::{Fault, Finding, Review};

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

pub(crate) fn place<const D: usize>(finding: &Finding<D>) -> String {
    format!(
        "({})",
        finding
            .point
            .iter()
            .map(|value| significant(*value, 7))
            .collect::<Vec<_>>()
            .join(", ")
    )
}
