//! Methods side by side: for people, as JSON and as CSV.

use serde::Serialize;

use crate::document::Units;
use crate::fit::{Method, name_of};
use crate::formats::csv_of;
use crate::formats::scores::{HEADINGS, cells};
use crate::job::Score;
use crate::text::significant;

#[derive(Serialize)]
struct Row {
    method: Method,
    tolerance: f64,
    segments: usize,
    error_bound: f64,
    seconds: f64,
    ideal: f64,
    smallest_radius: Option<f64>,
    shortest_segment: f64,
    largest_curvature_jump: f64,
}

impl Row {
    fn of(score: &Score) -> Self {
        Self {
            method: score.options.method,
            tolerance: score.options.tolerance,
            segments: score.segments,
            error_bound: score.error_bound,
            seconds: score.time.as_secs_f64(),
            ideal: score.ideal,
            smallest_radius: score.smallest_radius,
            shortest_segment: score.shortest_segment,
            largest_curvature_jump: score.largest_jump,
        }
    }
}

pub(super) fn json(scores: &[Score], units: Units) -> String {
    format!(
        "{}\n",
        serde_json::json!({ "units": units, "rows": scores.iter().map(Row::of).collect::<Vec<_>>() })
    )
}

pub(super) fn csv(scores: &[Score]) -> String {
    csv_of(scores.iter().map(Row::of))
}

pub(super) fn table(scores: &[Score], units: Units) -> String {
    let line = |name: &str, cells: [&str; 6]| {
        let columns = cells
            .iter()
            .zip(HEADINGS)
            .map(|(cell, heading)| format!("{cell:>0$}", heading.len().max(8) + 2));
        format!("{name:<18}{}\n", columns.collect::<String>())
    };
    let groups = scores
        .chunk_by(|a, b| a.options.tolerance == b.options.tolerance)
        .map(|group| {
            let title = format!(
                "tolerance {} {}, ideal count {:.1}\n",
                significant(group[0].options.tolerance, 6),
                units.symbol(),
                group[0].ideal
            );
            let rows = group.iter().map(|score| {
                line(
                    &name_of(&score.options.method),
                    cells(score).each_ref().map(String::as_str),
                )
            });
            title + &line("Method", HEADINGS) + &rows.collect::<String>()
        });
    groups.collect::<Vec<_>>().join("\n")
}
