//! `arcwright check`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::compensation::Compensation;
use super::settings::Settings;
use super::{Failure, deliver, format_for, print_message, verdict};
use crate::check::report;
use crate::check::report::Identified;
use crate::check::toolpath::Toolpath;
use crate::check::{Mirror, Placement, Review, Subject, Watcher};
use crate::check::{Setup, Trial};
use crate::curve::Chain;
use crate::document::{Controller, Document, FileError, check_limits, read_bytes};
use crate::export::ExportNotice;
use crate::fit::{Cancel, FitError, Fittable, fit_chain, separate};
use crate::geometry::Vector;
use crate::geometry::map_in_parallel;

/// The exit status for a toolpath that fails.
const FAILED: u8 = 3;

const PROGRESS_STEPS: u64 = 1000;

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

    /// Find the shift between the toolpath and the curves
    #[arg(long, conflicts_with = "shift", requires = "toolpath")]
    align: bool,
    /// Mirror the toolpath, before any shift
    #[arg(long, value_name = "AXIS")]
    mirror: Option<Mirror>,
    /// Multiply the toolpath's lengths, before any shift
    #[arg(long, value_name = "F", default_value_t = 1.0)]
    scale: f64,
    /// The height of the stock's top [default: the document's, or 0]
    #[arg(long, value_name = "Z", allow_negative_numbers = true)]
    top: Option<f64>,
    /// Fail on whatever this controller would refuse or misread
    #[arg(long)]
    controller: Option<Controller>,
    #[command(flatten)]
    compensation: Compensation,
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

impl Arguments {
    fn setup(&self) -> Result<Setup, FileError> {
        let shift = Vector::<3>::from_fn(|axis, _| self.shift.get(axis).copied().unwrap_or(0.0));
        Setup {
            top: self.top,
            controller: self.controller,
            placement: Placement {
                scale: self.scale,
                mirror: self.mirror,
                shift,
            },
            aligns: self.align,
        }
        .checked()
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let inputs: Vec<_> = [&arguments.file]
        .into_iter()
        .chain(&arguments.toolpath)
        .map(PathBuf::as_path)
        .collect();
    let format = format_for(arguments.format, arguments.output.as_deref(), &inputs)?;
    let (mut document, notices) = arguments.settings.open(&arguments.file, arguments.tol)?;
    arguments.compensation.apply(&mut document)?;
    for notice in &notices {
        print_message("notice", notice);
    }

    document
        .options
        .validate()
        .map_err(|error| FileError::from(error).at(arguments.file.display()))?;
    let unexported = document
        .shown()
        .filter(|entry| !entry.layer.exported)
        .count();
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

    document.limits.largest_radius = arguments.max_radius.or(document.limits.largest_radius);
    check_limits(document.limits)?;
    if document.as_exported().is_in_space() {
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
    let (names, subjects) = document
        .cut_subjects()
        .map_err(|error| error.at(arguments.file.display()))?;
    let setup = arguments.setup()?;
    let review = review(arguments, document, subjects, setup)?;
    for notice in &review.context.notices {
        print_message(
            "notice",
            &format!(
                "{}: {notice}",
                arguments
                    .toolpath
                    .as_ref()
                    .unwrap_or(&arguments.file)
                    .display()
            ),
        );
    }
    let text = match format {
        Some(Format::Json) => verdict::json(&review, document.units),
        Some(Format::Html) => {
            let identify = |path: &PathBuf| {
                read_bytes(path)
                    .map(|bytes| {
                        Identified::new(
                            path.file_name()
                                .unwrap_or_default()
                                .to_string_lossy()
                                .into_owned(),
                            &bytes,
                        )
                    })
                    .map_err(|error| error.at(path.display()))
            };
            let context = report::Context {
                drawing: identify(&arguments.file)?,
                toolpath: arguments.toolpath.as_ref().map(identify).transpose()?,
                document,
                setup,
                names: review
                    .matches
                    .iter()
                    .map(|found| names[found.subject].clone())
                    .collect(),
            };
            report::html(&review, &context)
        }
        None => verdict::text(&review, document.units),
    };
    deliver(text.as_bytes(), arguments.output.as_deref())?;
    if arguments.output.is_some() {
        print_message("verdict", crate::check::verdict::headline(&review));
    }
    Ok(if review.passes() {
        ExitCode::SUCCESS
    } else {
        ExitCode::from(FAILED)
    })
}

fn review<const D: usize>(
    arguments: &Arguments,
    document: &Document,
    mut subjects: Vec<Subject<D>>,
    setup: Setup,
) -> Result<Review<D>, FileError>
where
    Chain<D>: Fittable<D>,
{
    let options = document.options;
    let limits = document.limits;
    let cancel = Cancel::default();
    let in_file = |error: FitError| FileError::from(error).at(arguments.file.display());

    let Some(path) = &arguments.toolpath else {
        let mut fits = map_in_parallel(&subjects, |subject| {
            fit_chain(subject.chain.clone(), &options, &cancel)
        })
        .into_iter()
        .collect::<Result<Vec<_>, _>>()
        .map_err(in_file)?;
        separate(fits.iter_mut().collect(), &cancel).map_err(in_file)?;
        return Ok(Review::of_fits(fits, options.tolerance, limits));
    };
    let toolpath = Toolpath::<D>::open(path)?;
    subjects.extend(document.surrounding_subjects());
    // It shows only on a terminal.
    let bar = ProgressBar::new(PROGRESS_STEPS)
        .with_style(
            ProgressStyle::with_template("measuring {wide_bar} {percent}%")
                .unwrap_or_else(|_| ProgressStyle::default_bar()),
        )
        .with_finish(ProgressFinish::AndClear);
    let watcher = Watcher {
        cancel: &cancel,
        progress: &|share| bar.set_position((share * PROGRESS_STEPS as f64) as u64),
    };
    Trial {
        toolpath: &toolpath,
        subjects: &subjects,
        document,
        setup,
        watcher,
    }
    .judge()
    .map_err(|error| error.at(path.display()))
}
