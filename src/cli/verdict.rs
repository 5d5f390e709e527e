//! A review as `check` prints it: for people, and as JSON.

use serde_json::json;

use crate::document::Units;
use crate::formats::number::counted;
use crate::formats::verdict::{deviation, excursion, finding, headline, place, reason};
use crate::inspect::{Finding, Review};

/// The text for people lists this many findings.
const LISTED: usize = 12;

pub(super) fn text<const D: usize>(review: &Review<D>, units: Units) -> String {
    let mut lines = vec![format!(
        "{}: {}, {}",
        headline(review),
        counted(review.rows.len(), "segment"),
        deviation(review, units)
    )];
    lines.extend(
        review
            .excursion
            .map(|found| format!("  {}", excursion(&found, units))),
    );
    lines.extend(
        review
            .reasons()
            .map(|(fault, count)| format!("  {}", reason(fault, count))),
    );
    lines.extend(review.findings.iter().take(LISTED).map(|found| {
        format!(
            "    {} at {}",
            finding(review, found, units),
            place(found.point.as_slice())
        )
    }));
    if review.findings.len() > LISTED {
        lines.push(format!(
            "    and {} more; --format json lists them all",
            review.findings.len() - LISTED
        ));
    }
    lines.join("\n") + "\n"
}

pub(super) fn json<const D: usize>(review: &Review<D>, units: Units) -> String {
    let record = |found: &Finding<D>| {
        let line = found.row.and_then(|row| review.rows[row].stroke.line);
        json!({"kind": found.fault, "at": found.point.as_slice(), "value": found.value, "segment": found.row, "line": line, "text": finding(review, found, units)})
    };
    let findings: Vec<_> = review.findings.iter().map(record).collect();
    let whole = json!({
        "units": units, "tolerance": review.tolerance, "deviation": review.deviation, "within_tolerance": review.is_within_tolerance(),
        "segments": review.rows.len(), "findings": findings,
        "between": review.excursion.map(|found| json!({"distance": found.distance, "at": found.at.as_slice(), "points": found.between})),
    });
    format!("{whole}\n")
}
