//! `arcwright fit`: reads one file or many, and exports or summarises the cut of each.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use indicatif::ProgressBar;

use super::compensation::Compensation;
use super::machine::MachineArguments;
use super::settings::Settings;
use super::{Failure, deliver, format_for, print, print_message, summary};
use crate::check::Judged;
use crate::document::{Document, FileError, FileErrorKind, write_atomically};
use crate::export::{DxfVersion, Export, ExportOptions, Format, export};
use crate::fit::{Cancel, Method};
use crate::geometry::{ByDimension, in_either, map_indices};
use crate::job::{self, Curves, Cut, Reading, tightest};

#[derive(Args)]
pub(super) struct Arguments {
    /// Documents, SVG or DXF drawings, tables of points, Bézier patches or G-code
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The tolerance, in the output's units [default: the document's, or 0.01 mm]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    tol: Option<f64>,
    /// In place of a tolerance: use the tightest that takes at most this many segments
    #[arg(long, value_name = "N", conflicts_with = "tol")]
    max_segments: Option<usize>,
    /// The fitting method [default: the document's, or fewest]
    #[arg(long)]
    method: Option<Method>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    compensation: Compensation,
    /// Write to this file, which is replaced only on success; for several inputs, a folder
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format; without -o it goes to standard output [default: from OUT's extension, and
    /// gcode for a folder]
    #[arg(long)]
    format: Option<Format>,
    /// List every path in the summary, however many there are
    #[arg(long, conflicts_with_all = ["output", "format"])]
    list: bool,
    /// The version of DXF to write
    #[arg(long, value_name = "V", default_value = "r2000", ignore_case = true)]
    dxf_version: DxfVersion,
    #[command(flatten)]
    machine: MachineArguments,
}

/// The output for one file, and the notices from reading and writing it.
struct Converted {
    bytes: Vec<u8>,
    notices: Vec<String>,
}

pub(super) fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let names_folder = |output: &&Path| {
        arguments.files.len() > 1
            || output.is_dir()
            || output.to_string_lossy().ends_with(std::path::is_separator)
    };
    match (
        &arguments.files[..],
        arguments.output.as_deref().filter(names_folder),
    ) {
        (_, Some(folder)) => into_folder(arguments, folder),
        ([file], None) => {
            let format = format_for(arguments.format, arguments.output.as_deref(), &[file])?;
            let exported = convert(arguments, file, format)?;
            for notice in &exported.notices {
                print_message("notice", notice);
            }
            deliver(&exported.bytes, arguments.output.as_deref())
        }
        _ if arguments.format.is_some() => Err(Failure::Usage(
            "several files need an output folder: add -o FOLDER".to_owned(),
        )),
        (files, None) => Ok(each_file(arguments, None, |index, summary| {
            print(&[format!("{}: ", files[index].display()).as_bytes(), summary].concat())
        })),
    }
}

/// Each notice and error names the file.
fn convert(
    arguments: &Arguments,
    file: &Path,
    format: Option<Format>,
) -> Result<Converted, FileError> {
    let (mut document, mut notices) = arguments.settings.open(file, arguments.tol)?;
    document.options.method = arguments.method.unwrap_or(document.options.method);
    arguments.compensation.apply(&mut document)?;
    // The kind of machine bears on whether the job is flat, whatever the format.
    let machine = arguments.machine.machine(&document);
    document.machine = Some(machine.clone().into());
    if let Some(most) = arguments.max_segments {
        document.options.tolerance =
            tightest_tolerance(&document, most).map_err(|error| error.at(file.display()))?;
        notices.push(format!(
            "{}: at most {most} segments come within {} {}",
            file.display(),
            document.options.tolerance,
            document.units.symbol()
        ));
    }
    let cancel = Cancel::default();
    let exported = match format {
        Some(format) => {
            let options = ExportOptions {
                format,
                dxf_version: arguments.dxf_version,
            };
            export(&document, options, &machine, &cancel)
        }
        None => {
            let listing = if arguments.list {
                summary::Listing::Always
            } else {
                summary::Listing::IfFew
            };
            let summarise = |cut: ByDimension<Cut, Cut<3>>| {
                in_either!(cut, cut => Ok(Export {
                    bytes: summary::write(&cut, cut.job.taken_as()?, listing),
                    notices: cut.notices,
                }))
            };
            job::cut(&document, Reading::AsDrawn, &cancel).and_then(summarise)
        }
    };
    let exported = exported.map_err(|error| error.at(file.display()))?;
    notices.extend(
        exported
            .notices
            .iter()
            .map(|notice| format!("{}: {notice}", file.display())),
    );
    Ok(Converted {
        bytes: exported.bytes,
        notices,
    })
}

fn tightest_tolerance(document: &Document, most: usize) -> Result<f64, FileError> {
    let curves = Curves::Drawing(Box::new(document.clone()));
    let budget = tightest(&curves, &document.options, most, &Cancel::default())?;
    Ok(budget
        .map_err(|unmet| FileError::new(FileErrorKind::Fit, unmet))?
        .options
        .tolerance)
}

fn into_folder(arguments: &Arguments, folder: &Path) -> Result<ExitCode, Failure> {
    let format = arguments.format.unwrap_or_default();
    let files = &arguments.files;
    let stem_is_shared = |file: &Path| {
        files
            .iter()
            .filter(|other| other.file_stem() == file.file_stem())
            .count()
            > 1
    };
    // a.svg and a.dxf become a.svg.nc and a.dxf.nc.
    let output = |file: &PathBuf| {
        folder
            .join(
                if stem_is_shared(file) {
                    file.file_name()
                } else {
                    file.file_stem()
                }
                .unwrap_or_default(),
            )
            .with_added_extension(format.extension())
    };
    let outputs: Vec<PathBuf> = files.iter().map(output).collect();
    let inputs: Vec<&Path> = files.iter().map(PathBuf::as_path).collect();
    for (index, output) in outputs.iter().enumerate() {
        format_for(Some(format), Some(output), &inputs)?;
        if outputs[..index].contains(output) {
            return Err(Failure::Usage(format!(
                "two inputs would both be written to {}",
                output.display()
            )));
        }
    }
    std::fs::create_dir_all(folder).map_err(|error| {
        FileError::io(&error)
            .at("cannot be made a folder")
            .at(folder.display())
    })?;
    Ok(each_file(arguments, Some(format), |index, bytes| {
        write_atomically(&outputs[index], bytes)
    }))
}

/// Converts the files in parallel. One that fails does not stop the others, but sets the status.
fn each_file(
    arguments: &Arguments,
    format: Option<Format>,
    write: impl Fn(usize, &[u8]) -> Result<(), FileError> + Sync,
) -> ExitCode {
    // It shows only on a terminal.
    let progress = ProgressBar::new(arguments.files.len() as u64);
    let succeeds = |index: usize| {
        let converted = convert(arguments, &arguments.files[index], format);
        progress.inc(1);
        let written = converted.and_then(|exported| {
            progress.suspend(|| {
                for notice in &exported.notices {
                    print_message("notice", notice);
                }
            });
            if format.is_some() {
                write(index, &exported.bytes)
            } else {
                progress.suspend(|| write(index, &exported.bytes))
            }
        });
        written
            .inspect_err(|error| progress.suspend(|| print_message("error", &error.to_string())))
            .is_ok()
    };
    let failed = map_indices(arguments.files.len(), &succeeds)
        .into_iter()
        .filter(|succeeded| !succeeded)
        .count();
    progress.finish_and_clear();
    if failed > 0 {
        print_message(
            "error",
            &format!("{failed} of {} files failed", arguments.files.len()),
        );
    }
    ExitCode::from(u8::from(failed > 0))
}
