//! Reads a file of Bézier patches (.bpt) into surfaces. It holds the number of patches, and then
//! for each its two degrees and its points.

use super::drawing::Drawing;
use super::lines::{numbered_lines, quoted};
use crate::curve::{MAX_DEGREE, Surface};
use crate::document::FileError;
use crate::geometry::Vector;

/// Each word of the file with its line. A `#` starts a comment.
struct Words<'a>(Box<dyn Iterator<Item = (usize, &'a str)> + 'a>);

impl Words<'_> {
    fn next<T: std::str::FromStr>(
        &mut self,
        what: &str,
        is_valid: impl Fn(&T) -> bool,
    ) -> Result<T, FileError> {
        let (line, word) = self.0.next().ok_or_else(|| {
            FileError::invalid(format!(
                "the file ends where {what} is expected; it may be truncated"
            ))
        })?;
        word.parse().ok().filter(is_valid).ok_or_else(|| {
            FileError::invalid(format!(
                "line {line}: expected {what}, found {}",
                quoted(word)
            ))
        })
    }
}

pub(super) fn read(text: &str) -> Result<Drawing, FileError> {
    let lines = numbered_lines(text);
    let mut words = Words(Box::new(lines.flat_map(|(line, number)| {
        let code = line.split('#').next().unwrap_or_default();
        code.split_whitespace().map(move |word| (number, word))
    })));
    let count = words.next::<usize>("the number of patches", |_| true)?;
    let mut drawing = Drawing::default();
    drawing.visit(count, 0, || "the number of patches".into())?;
    for number in 1..=count {
        patch(&mut words)
            .and_then(|surface| drawing.add_surface(surface))
            .map_err(|error| error.at(format!("patch {number}")))?;
    }
    match words.0.next() {
        Some((line, _)) => Err(FileError::invalid(format!(
            "line {line}: there is more here than the {count} patches that the file begins by stating"
        ))),
        None => Ok(drawing),
    }
}

fn patch(words: &mut Words) -> Result<Surface, FileError> {
    let mut degree = || {
        words.next(&format!("a degree from 1 to {MAX_DEGREE}"), |degree| {
            (1..=MAX_DEGREE).contains(degree)
        })
    };
    let degree: [usize; 2] = [degree()?, degree()?];
    let mut coordinate = || words.next("a coordinate", |value: &f64| value.is_finite());
    let points = (0..(degree[0] + 1) * (degree[1] + 1))
        .map(|_| Ok(Vector::from([coordinate()?, coordinate()?, coordinate()?])));
    let points = points.collect::<Result<_, FileError>>()?;
    Ok(Surface::new(degree, degree[1] + 1, points))
}
