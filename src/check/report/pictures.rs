//! The drawing of a report, as inline SVG.

use nalgebra::Matrix3;

use super::MOST_FINDINGS;
use crate::check::{Match, Review, Row};
use crate::curve::Resolution;
use crate::geometry::{Bounds, Interval, Vector, Viewport};
use crate::motion::Stroke;

/// Space is drawn as seen from the front right, and a little from above.
const OBLIQUE: Matrix3<f64> = Matrix3::new(0.866, 0.5, 0.0, -0.25, 0.433, 0.866, 0.433, -0.75, 0.5);

pub(super) fn polyline(class: &str, points: impl IntoIterator<Item = [f64; 2]>) -> String {
    let points: Vec<String> = points
        .into_iter()
        .map(|[x, y]| format!("{x:.1},{y:.1}"))
        .collect();
    format!(
        "<polyline class=\"{class}\" points=\"{}\"/>",
        points.join(" ")
    )
}

pub(super) fn drawing<const D: usize>(review: &Review<D>) -> String {
    const WIDTH: f64 = 920.0;
    const GREATEST_HEIGHT: f64 = 600.0;
    let space = review.bounds();
    if !space.diagonal().is_normal() {
        return String::new();
    }
    let space = space.grown(space.diagonal() / 20.0);
    let oblique = Viewport {
        axes: OBLIQUE,
        window: Bounds::of([]),
    };
    let bounds = oblique.shadow(&space);
    let size = bounds.max - bounds.min;
    let scale = (WIDTH / size.x).min(GREATEST_HEIGHT / size.y);
    let place = |point: Vector<D>| {
        let seen = oblique.flat(point);
        [
            (seen.x - bounds.min.x) * scale,
            (bounds.max.y - seen.y) * scale,
        ]
    };
    let mut body = String::new();
    for Row {
        stroke: Stroke { segment, .. },
        number,
        error,
        tolerance,
        ..
    } in &review.rows
    {
        // Enough legs to stay within a quarter of a pixel.
        let legs = (segment.sweep().abs() * segment.length() * scale / 2.0)
            .sqrt()
            .ceil()
            .max(1.0);
        body += &polyline(
            if error > tolerance {
                "bad"
            } else {
                ["a", "b"][number % 2]
            },
            (0..=legs as usize).map(|leg| place(segment.point(leg as f64 / legs))),
        );
    }
    for Match { pairing, uncut, .. } in &review.matches {
        let resolution = Resolution {
            flatness: 0.2 / scale,
            step: if uncut.is_empty() {
                f64::INFINITY
            } else {
                3.0 / scale
            },
        };
        let samples = pairing
            .chain
            .visible(&Viewport::from_above(space.resized()), resolution)
            .concat();
        let along = |range: Interval| {
            samples
                .iter()
                .filter(move |at| range.from <= **at && **at <= range.to)
                .map(|at| place(pairing.point(*at)))
        };
        body += &polyline("curve thin", along(pairing.chain.whole()));
        for range in uncut {
            body += &polyline("uncut", along(*range));
        }
    }
    for travel in review
        .findings
        .iter()
        .take(MOST_FINDINGS)
        .filter_map(|finding| finding.travel)
    {
        body += &polyline("bad", travel.map(place));
    }
    let mut numbered: Vec<[f64; 2]> = Vec::new();
    for (number, [x, y]) in (1..).zip(
        review
            .findings
            .iter()
            .take(MOST_FINDINGS)
            .map(|finding| place(finding.point)),
    ) {
        body += &format!("<circle class=\"bad\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"6\"/>");
        // A number goes to whichever side of its ring is free.
        let is_free = |[x, y]: &[f64; 2]| {
            numbered
                .iter()
                .all(|other| (other[0] - x).abs() > 22.0 || (other[1] - y).abs() > 14.0)
        };
        if let Some([x, y]) = [
            [x + 16.0, y - 6.0],
            [x + 16.0, y + 16.0],
            [x - 16.0, y - 6.0],
            [x - 16.0, y + 16.0],
        ]
        .into_iter()
        .find(is_free)
        {
            numbered.push([x, y]);
            body += &format!(
                "<text class=\"number\" text-anchor=\"middle\" x=\"{x:.1}\" y=\"{y:.1}\">{number}</text>"
            );
        }
    }
    let (width, height) = ((size.x * scale).ceil(), (size.y * scale).ceil());
    format!(
        "<svg class=\"drawing\" role=\"img\" width=\"{width}\" viewBox=\"0 0 {width} {height}\">{body}</svg><p class=\"note\">Segments alternate in blue and orange over the thin curves. Findings, and what is out of tolerance, are red.</p>"
    )
}
