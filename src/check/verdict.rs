//! Puts a review into words, so that the window, the command line and the report say the same.

use super::columns::LENGTH_DIGITS;
use super::notes::{Feature, Note};
pub(crate) use super::unchecked::not_checked;
use super::{Depth, Explanation, Fault, Finding, Harm, Match, Mirror, Placement, Review};
use crate::document::Units;
use crate::geometry::resized;
use crate::job::near;
use crate::measure::Excursion;
use crate::text::{Digits, counted, place, significant, upper_bound};

pub(crate) fn headline<const D: usize>(review: &Review<D>) -> &'static str {
    let fails_by = |is_kind: fn(Fault) -> bool| review.failings().any(is_kind);
    if fails_by(|fault| fault.is_mishap() || fault == Fault::Refused) {
        "Failed"
    } else if fails_by(Fault::is_miss) || !review.passes() && review.failings().next().is_none() {
        "Out of tolerance"
    } else if fails_by(|fault| fault == Fault::Unreached) {
        "The kerf does not fit"
    } else if review.passes() && review.reasons().any(|(fault, _)| review.is_accepted(fault)) {
        "Passed, with findings accepted"
    } else if !review.is_within_tolerance() {
        "Out of tolerance"
    } else if !review.findings.is_empty() {
        "Within tolerance, with findings"
    } else if review.has_unreached_places {
        "Passed where the kerf fits"
    } else {
        "Passed"
    }
}

pub(crate) fn deviation<const D: usize>(review: &Review<D>) -> String {
    let unit = review.units.symbol();
    let has_own_tolerance = |found: &Match<D>| {
        found
            .pairing
            .band
            .steps
            .iter()
            .any(|step| step.tolerance != review.tolerance)
    };
    if review.matches.iter().any(has_own_tolerance) {
        let overruns = review.matches.iter().flat_map(|found| {
            found
                .overruns
                .iter()
                .map(|over| over.distance / found.pairing.band.tolerance_at(over.at))
        });
        let ratio = review
            .rows
            .iter()
            .map(|row| row.error / row.tolerance)
            .chain(overruns)
            .fold(0.0, f64::max);
        return format!(
            "deviation {} {unit}, and at most {} × the tolerance of its own place",
            digits(review).bound(review.deviation),
            Digits::new(1.0, "").bound(ratio)
        );
    }
    let ratio = Digits::new(1.0, "").bound(review.deviation / review.tolerance);
    format!(
        "deviation {} {unit}, which is {ratio} × the tolerance of {} {unit}",
        digits(review).bound(review.deviation),
        significant(review.tolerance, 6)
    )
}

/// "3 kinks".
pub(crate) fn reason(fault: Fault, count: usize) -> String {
    let (noun, rest) = subject(fault);
    counted(count, noun) + rest
}

/// What a finding counts, and what is wrong with those.
fn subject(fault: Fault) -> (&'static str, &'static str) {
    match fault {
        Fault::RapidInStock => ("rapid", " in the stock"),
        Fault::StrayPlunge => ("plunge", " in no curve"),
        Fault::TapWithoutHole => ("tap", " with no hole for it"),
        Fault::BeamOn => ("place", " with the beam left on"),
        Fault::TooDeep => ("move", " too far below the stock"),
        Fault::NotThrough => ("contour", " not cut through"),
        Fault::OutlineFirst => ("outline", " cut out before what is inside"),
        Fault::ToolOff => ("feed", " in the stock with the tool stopped"),
        Fault::NoFeed => ("cut", " with no feed rate"),
        Fault::Uncut => ("part", " of the curves not cut"),
        Fault::Stray => ("segment", " far from any curve"),
        Fault::Unreached => ("place", " that the kerf does not reach"),
        Fault::Deviation => ("segment", " out of tolerance"),
        Fault::Refused => ("line", " that the controller would refuse or misread"),
        Fault::Gap => ("gap", ""),
        Fault::WrongSide => ("segment", " on the wrong side"),
        Fault::UnmetWish => ("mark", " that the tolerance does not allow"),
        Fault::Kink => ("kink", ""),
        Fault::SmallRadius => ("arc", " below the smallest radius"),
        Fault::LargeRadius => ("arc", " above the largest radius"),
        Fault::ShortSegment => ("segment", " too short"),
    }
}

/// The reason for each kind of finding, with any waiver.
pub(crate) fn reasons<const D: usize>(review: &Review<D>) -> impl Iterator<Item = String> {
    review.reasons().map(|(fault, count)| {
        reason(fault, count)
            + if review.is_accepted(fault) {
                " (accepted)"
            } else {
                ""
            }
    })
}

pub(crate) fn finding<const D: usize>(review: &Review<D>, finding: &Finding<D>) -> String {
    // Each is rounded as it is in the table of segments.
    let figure = match finding.fault {
        Fault::SmallRadius | Fault::LargeRadius | Fault::ShortSegment => {
            significant(finding.value, LENGTH_DIGITS)
        }
        Fault::Stray | Fault::Deviation | Fault::WrongSide | Fault::UnmetWish => {
            upper_bound(finding.value)
        }
        _ => significant(finding.value, 3),
    };
    let length = format!("{figure} {}", review.units.symbol());
    let what = match finding.fault {
        _ if finding.harm == Some(Harm::Lost) => {
            format!("{length} of material is lost from the part")
        }
        _ if finding.harm == Some(Harm::Left) => {
            format!("{length} of material is left on the part")
        }
        Fault::BeamOn if finding.value == 0.0 => "the beam is left on".to_owned(),
        Fault::BeamOn => format!(
            "the beam is on in a rapid of {length}; only grbl's laser mode would turn it off"
        ),
        Fault::TooDeep => format!("goes {length} below the stock"),
        Fault::NotThrough => format!("{length} of the stock is left under the cut"),
        Fault::StrayPlunge if finding.value == 0.0 => "the beam is lit in no curve".to_owned(),
        Fault::Uncut => {
            let name = finding.spot.map_or("a curve".to_owned(), |spot| {
                format!("{:?}", review.matches[spot.curve].name)
            });
            if finding.value > 0.0 {
                format!("{length} of {name} is not cut")
            } else {
                format!("a short part of {name} is not cut")
            }
        }
        Fault::Stray => format!("cuts {length} from any curve"),
        Fault::Deviation => format!("strays {length}"),
        Fault::Refused | Fault::Unreached | Fault::OutlineFirst => {
            finding.text.clone().unwrap_or_default()
        }
        Fault::TapWithoutHole => format!(
            "taps {length} deep, where no other tool has made a hole that deep, or with a tool that also mills"
        ),
        Fault::RapidInStock => format!("rapid {length} deep in the stock"),
        Fault::StrayPlunge => format!("plunges {length} deep, in no curve"),
        Fault::ToolOff => {
            format!("no M3 has started the tool, {length} deep")
        }
        Fault::NoFeed => "cuts before any feed rate is given".to_owned(),
        Fault::Gap => format!("gap of {length}"),
        Fault::WrongSide => format!("{length} on the wrong side"),
        Fault::UnmetWish if finding.value > 0.0 => format!("one segment here would stray {length}"),
        Fault::UnmetWish => "a mark here cannot be followed".to_owned(),
        Fault::Kink => format!("kink of {}°", significant(finding.value, 3)),
        Fault::SmallRadius | Fault::LargeRadius => format!("radius of {length}"),
        Fault::ShortSegment => format!("only {length} long"),
    };
    let place = match (finding.lines, review.line_of(finding), finding.row) {
        (Some([first, last]), ..) => format!("lines {first} to {last}"),
        (None, Some(line), _) => format!("line {line}"),
        (None, None, Some(row)) => format!("segment {}", row + 1),
        (None, None, None) if finding.count > 1 => {
            return format!("{what}, in {} places", finding.count);
        }
        (None, None, None) => return what,
    };
    match finding.count {
        1 => format!("{place}: {what}"),
        count => format!(
            "{place} ({}): {what}",
            counted(count, subject(finding.fault).0)
        ),
    }
}

/// A finding with its place, if it has one of its own.
pub(crate) fn located<const D: usize>(review: &Review<D>, found: &Finding<D>) -> String {
    let text = finding(review, found);
    if found.fault == Fault::Refused && found.row.is_none() {
        return text;
    }
    format!(
        "{text} at {}",
        place(
            found
                .point
                .map(|value| rounded_to(value, review.tolerance) + 0.0)
                .as_slice()
        )
    )
}

/// One line for each depth that contours are cut to, with the deepest first.
pub(crate) fn depths<const D: usize>(review: &Review<D>) -> Vec<String> {
    /// The other depths share one line.
    const MOST_LINES: usize = 8;
    let z = |z: f64| significant(z, LENGTH_DIGITS);
    let mut all: Vec<&Depth> = review.depths.iter().collect();
    all.sort_by(|a, b| {
        a.lowest
            .total_cmp(&b.lowest)
            .then(a.highest.total_cmp(&b.highest))
    });
    let line = |group: &[&Depth]| {
        let [lowest, highest] = [
            group[0].lowest,
            group.iter().map(|own| own.highest).fold(f64::MIN, f64::max),
        ]
        .map(z);
        let whose = if let [only] = group {
            format!("{:?}", only.name)
        } else {
            counted(group.len(), "contour")
        };
        let range = if lowest == highest {
            lowest
        } else {
            format!("{highest} to {lowest}")
        };
        format!("Z {range} {} for {whose}", review.units.symbol())
    };
    let groups: Vec<&[&Depth]> = all
        .chunk_by(|a, b| z(a.lowest) == z(b.lowest) && z(a.highest) == z(b.highest))
        .take(MOST_LINES)
        .collect();
    let rest = &all[groups.iter().map(|group| group.len()).sum()..];
    groups
        .into_iter()
        .chain((!rest.is_empty()).then_some(rest))
        .map(line)
        .collect()
}

/// "as grbl and LinuxCNC would run it".
pub(crate) fn dialect<const D: usize>(review: &Review<D>) -> Option<String> {
    let names: Vec<&str> = review
        .program()?
        .controllers
        .iter()
        .map(|own| own.name())
        .collect();
    let (last, others) = names.split_last()?;
    Some(if others.is_empty() {
        format!("as {last} would run it")
    } else {
        format!("as {} and {last} would run it", others.join(", "))
    })
}

/// "3 kinks, the worst at (1, 2): line 9: kink of 4°", for `all` the findings of one kind.
pub(crate) fn with_worst<const D: usize>(review: &Review<D>, all: &[Finding<D>]) -> String {
    format!(
        "{}, the worst at {}: {}",
        reason(all[0].fault, all.iter().map(|own| own.count).sum()),
        near(resized(all[0].point)),
        finding(review, &all[0])
    )
}

pub(crate) fn note(note: &Note, units: Units) -> String {
    match note {
        Note::Counted(feature, count) => {
            let (noun, rest) = match feature {
                Feature::Lead => ("lead", " in the waste"),
                Feature::WideCorner => ("corner", " passed wide, in the waste"),
                Feature::Ramp => ("ramp", ""),
                Feature::Tab => ("tab", ""),
                Feature::DrilledCircle => ("circle", " drilled at the centre"),
                Feature::Pilot => ("plunge", " in the waste of a hole"),
            };
            counted(*count, noun) + rest
        }
        Note::Depths(heights) => {
            let [first, last] = [heights[0], heights[heights.len() - 1]]
                .map(|z| significant(z / units.in_millimetres(), LENGTH_DIGITS));
            format!(
                "{} depths, from Z {first} to {last} {}",
                heights.len(),
                units.symbol()
            )
        }
    }
}

/// "mirrored left to right and shifted by (3, 0) mm". It is empty if nothing is done.
pub(crate) fn placement(placement: &Placement, units: Units) -> String {
    let scale = (placement.scale != 1.0).then(|| {
        if placement.scale < 1.0 {
            format!("divided by {}", significant(placement.scale.recip(), 7))
        } else {
            format!("multiplied by {}", significant(placement.scale, 7))
        }
    });
    let mirror = placement.mirror.map(|mirror| {
        format!(
            "mirrored {}",
            if mirror == Mirror::X {
                "left to right"
            } else {
                "top to bottom"
            }
        )
    });
    let shift = &placement.shift.as_slice()[..if placement.shift.z == 0.0 { 2 } else { 3 }];
    let shift = shift
        .iter()
        .any(|step| *step != 0.0)
        .then(|| format!("shifted by {} {}", place(shift), units.symbol()));
    let rotation = (placement.degrees != 0.0)
        .then(|| format!("rotated by {}°", significant(placement.degrees, 7)));
    [scale, mirror, rotation, shift]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" and ")
}

pub(crate) fn explanation(explanation: &Explanation, units: Units) -> String {
    let length = |value: f64| format!("{} {}", significant(value, LENGTH_DIGITS), units.symbol());
    match explanation {
        Explanation::Placement(found) if *found == Placement::default() => {
            "it would lie on the drawing as it is, unmoved".to_owned()
        }
        Explanation::Placement(found) => format!(
            "it would lie on the drawing if it were {}",
            placement(found, units)
        ),
        Explanation::Kerf(0.0) => "it runs on the curves themselves, with no kerf".to_owned(),
        Explanation::Kerf(width) => format!(
            "it runs {} into the waste, as for a kerf of {}",
            length(width / 2.0),
            length(*width)
        ),
        Explanation::IntoPart(distance) => format!(
            "it runs {} inside the part, so its offset is on the wrong side",
            length(*distance)
        ),
    }
}

/// "within 0.00995 mm, proved": all that a file, a summary or a preview may claim of its path.
pub(super) fn digits<const D: usize>(review: &Review<D>) -> Digits {
    Digits::new(review.tolerance, review.units.symbol())
}

pub(crate) fn claim<const D: usize>(review: &Review<D>) -> String {
    let has_points = review
        .matches
        .iter()
        .any(|found| found.pairing.chain.data().is_some());
    format!(
        "within {} {}{}, {}",
        digits(review).bound(review.bound()),
        digits(review).unit,
        if has_points { " at the points" } else { "" },
        basis(review)
    )
}

/// "proved" or "sampled".
pub(crate) fn basis<const D: usize>(review: &Review<D>) -> &'static str {
    if review.is_sampled() {
        "sampled"
    } else {
        "proved"
    }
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

/// `value` without the digits that are far finer than `scale`.
fn rounded_to(value: f64, scale: f64) -> f64 {
    const FINEST: f64 = 1e-6;
    let step = 10.0_f64.powf(scale.max(FINEST).log10().floor() - 2.0);
    (value / step).round() * step
}
