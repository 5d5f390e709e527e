//! The figures by which methods are compared, as the window and the command line word them.

use crate::job::Score;
use crate::text::{Digits, significant};

pub(crate) const HEADINGS: [&str; 6] = [
    "Segments",
    "Error",
    "Smallest radius",
    "Shortest segment",
    "Largest jump",
    "Time to fit",
];

/// A score's figures, under [`HEADINGS`].
pub(crate) fn cells(score: &Score) -> [String; 6] {
    let digits = Digits::new(score.options.tolerance, "");
    [
        score.segments.to_string(),
        digits.bound(score.error_bound),
        score
            .smallest_radius
            .map_or("none".to_owned(), |radius| digits.size(radius)),
        digits.size(score.shortest_segment),
        significant(score.largest_jump, 3),
        format!("{} ms", significant(score.time.as_secs_f64() * 1e3, 2)),
    ]
}
