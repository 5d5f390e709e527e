//! `arcwright check`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{Args, ValueEnum};

use super::settings::Settings;
use super::{Failure, deliver, format_for, print_message, verdict};
use crate::curve::{Band, Chain, CurveError, MAX_COORDINATE};
use crate::document::{Document, FileError, check_limits};
use crate::fit::{Cancel, FitError, Fittable, fit_chain, name_of, separate};
use crate::formats::export::ExportNotice;
use crate::formats::report;
use crate::formats::toolpath::Toolpath;
use crate::geometry::Vector;
use crate::inspect::Review;

/// The exit status for a toolpath that is out of tolerance.
const OUT_OF_TOLERANCE: u8 = 3;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Json,
    /// A report on one self-contained page
    Html,
}

#[derive(Args)]
pub(super) struct Arguments {
    /// The file with the curves
    file: PathBuf,
    /// G-code, DXF, SVG or the JSON of `fit` [default: our own fit of the curves]
    toolpath: Option<PathBuf>,
    /// The tolerance, in the output's units [default: the document's, or 0.01 mm]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    tol: Option<f64>,
    /// Move the toolpath by this much first
    #[arg(long, value_names = ["X", "Y", "Z"], num_args = 2..=3, allow_negative_numbers = true)]
    shift: Vec<f64>,

    /// Fail if an arc is flatter than this
    #[arg(long, value_name = "R")]
    max_radius: Option<f64>,

    #[command(flatten)]
    settings: Settings,
    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format [default: from OUT's extension, else a verdict for people]
    #[arg(long)]
    format: Option<Format>,
}

pub(super) fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let inputs: Vec<_> = [&arguments.file]
        .into_iter()
        .chain(&arguments.toolpath)
        .map(PathBuf::as_path)
        .collect();
    let format = format_for(arguments.format, arguments.output.as_deref(), &inputs)?;
    let (document, notices) = arguments.settings.open(&arguments.file, arguments.tol)?;
    for notice in &notices {
        print_message("notice", notice);
    }

    document
        .options
        .validate()
        .map_err(|error| FileError::from(error).at(arguments.file.display()))?;
    let exported = document.as_exported();
    let unexported = document.shown().count() - exported.shown().count();
    if unexported > 0 {
        print_message(
            "notice",
            &format!(
                "{}: {}",
                arguments.file.display(),
                ExportNotice::UnexportedCurves { count: unexported }
            ),
        );
    }
    let mut document = exported;
    document.limits.largest_radius = arguments.max_radius.or(document.limits.largest_radius);
    check_limits(document.limits)?;
    if document.is_in_space() {
        judge::<3>(arguments, format, &document)
    } else {
        judge::<2>(arguments, format, &document)
    }
}

fn judge<const D: usize>(
    arguments: &Arguments,
    format: Option<Format>,
    document: &Document,
) -> Result<ExitCode, Failure>
where
    Chain<D>: Fittable<D>,
{
    let mut chains = Vec::new();
    let mut names = Vec::new();
    for (index, entry) in document.shown().enumerate() {
        let passes = document
            .steered(entry)
            .chains::<D>(document.options.tolerance, &|| false);
        // A zone or a side that is not valid is named here, with its curve.
        let checked = passes.and_then(|passes| {
            passes
                .iter()
                .try_for_each(|chain| Band::of(chain, document.options.tolerance).map(drop))
                .map(|()| passes)
        });
        match checked {
            Ok(passes) => {
                names.extend((0..passes.len()).map(|pass| entry.body.name_of(&entry.name, pass)));
                chains.extend(passes);
            }
            Err(CurveError::SinglePoint) => {}
            Err(error) => {
                return Err(document
                    .fault(index, error)
                    .at(arguments.file.display())
                    .into());
            }
        }
    }
    let review = review(arguments, document, chains)?;
    let text = match format {
        Some(Format::Json) => verdict::json(&review, document.units),
        Some(Format::Html) => {
            let name = |path: &PathBuf| {
                path.file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned()
            };
            let path = arguments.toolpath.as_ref().map_or(
                format!("fitted by {}", name_of(&document.options.method)),
                name,
            );
            let shift = (!arguments.shift.is_empty())
                .then(|| ["Shift".to_owned(), format!("{:?}", arguments.shift)]);
            let settings = [["Path".to_owned(), path]]
                .into_iter()
                .chain(shift)
                .collect();
            report::html(
                &review,
                &report::Context {
                    title: &name(&arguments.file),
                    units: document.units,
                    settings,
                    names,
                },
            )
        }
        None => verdict::text(&review, document.units),
    };
    deliver(text.as_bytes(), arguments.output.as_deref())?;
    let breaks_limit = review
        .findings
        .iter()
        .any(|finding| finding.fault.breaks_a_limit());
    Ok(if review.is_within_tolerance() && !breaks_limit {
        ExitCode::SUCCESS
    } else {
        ExitCode::from(OUT_OF_TOLERANCE)
    })
}

fn review<const D: usize>(
    arguments: &Arguments,
    document: &Document,
    chains: Vec<Arc<Chain<D>>>,
) -> Result<Review<D>, FileError>
where
    Chain<D>: Fittable<D>,
{
    let options = document.options;
    let limits = document.limits;
    let cancel = Cancel::default();
    let in_file = |error: FitError| FileError::from(error).at(arguments.file.display());

    if chains.is_empty() {
        return Err(
            FileError::invalid("there is no curve to check against").at(arguments.file.display())
        );
    }
    let Some(path) = &arguments.toolpath else {
        let mut fits = chains
            .into_iter()
            .map(|chain| fit_chain(chain, &options, &cancel))
            .collect::<Result<Vec<_>, _>>()
            .map_err(in_file)?;
        separate(fits.iter_mut().collect(), &cancel).map_err(in_file)?;
        return Ok(Review::of_fits(fits, options.tolerance, limits));
    };
    if !arguments
        .shift
        .iter()
        .all(|shift| shift.abs() <= MAX_COORDINATE)
    {
        return Err(FileError::setting("shift: must be finite numbers"));
    }
    let toolpath = Toolpath::<D>::open(path)?;
    for notice in &toolpath.notices {
        print_message("notice", &format!("{}: {notice}", path.display()));
    }
    let shift = Vector::<D>::from_fn(|axis, _| arguments.shift.get(axis).copied().unwrap_or(0.0));
    Review::of_strokes(
        &chains,
        toolpath.placed(document.units, shift),
        &options,
        limits,
        &cancel,
    )
    .map_err(in_file)
}
