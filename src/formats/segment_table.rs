//! Paths as a CSV table with a row for each segment.

use crate::curve::AXIS_NAMES;
use crate::job::Cut;

/// A name that a spreadsheet will not take for a formula.
fn inert(name: &str) -> String {
    let name = name.replace(char::is_control, " ");
    if name.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{name}")
    } else {
        name
    }
}

/// Sweeps are in radians, counter-clockwise positive. In space there are z columns, and normals.
pub(crate) fn write<const D: usize>(cut: &Cut<D>) -> String {
    let normals = if D == 3 { 3 } else { 0 };
    let axes = |name: &'static str, count: usize| {
        AXIS_NAMES[..count]
            .iter()
            .map(move |axis| format!("{name}_{axis}"))
    };
    let mut header: Vec<String> = ["path", "name", "segment", "kind"].map(String::from).into();
    header.extend(
        ["start", "end", "center"]
            .into_iter()
            .flat_map(|name| axes(name, D))
            .chain(axes("normal", normals)),
    );
    header.extend(["radius", "sweep", "length", "units"].map(String::from));
    let rows = cut.paths.iter().zip(1_usize..).flat_map(|(contour, path)| {
        contour
            .path
            .segments()
            .iter()
            .zip(1_usize..)
            .map(move |(segment, number)| {
                let kind = if segment.is_line() { "line" } else { "arc" };
                let mut numbers: Vec<Option<f64>> = segment
                    .start()
                    .into_iter()
                    .chain(segment.end())
                    .map(Some)
                    .collect();
                numbers.extend((0..D).map(|axis| segment.center().map(|centre| centre[axis])));
                numbers.extend(
                    (0..normals).map(|axis| segment.radius().map(|_| segment.axis()[axis])),
                );
                numbers.extend([
                    segment.radius(),
                    Some(segment.sweep()),
                    Some(segment.length()),
                ]);
                (
                    path,
                    inert(&contour.label.name),
                    number,
                    kind,
                    numbers,
                    cut.job.document.units,
                )
            })
    });
    header.join(",") + "\n" + &super::csv_of(rows)
}
