//! `arcwright fit`: reads one file or many, and exports or summarises the cut of each.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use indicatif::ProgressBar;

use super::compensation::Compensation;
use super::interrupts::write_whole;
use super::machine::MachineArguments;
use super::names::{self, Case};
use super::numbers::{self, Quantity};
use super::settings::{Opened, Settings};
use super::{Failure, budget, deliver, format_for, print, print_message, summary};

use crate::document::{Document, Entry, FileError};
use crate::export::{DxfVersion, ExportOptions, Format, export};
use crate::fit::{Cancel, FitOptions, Method};
use crate::formats::gcode::Precision;
use crate::geometry::{in_either, map_indices};
use crate::job::{self, Reading};

#[derive(Args)]
pub(super) struct Arguments {
    /// Documents, SVG or DXF drawings, tables of points, Bézier patches or G-code
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The tolerance, in the output's units [default: the document's, or 0.01 mm]
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = numbers::length)]
    tol: Option<Quantity>,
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
    let Opened {
        mut document,
        mut notices,
        is_tolerance_free,
    } = arguments.settings.open(file, arguments.tol.as_slice())?;
    document.options.method = arguments.method.unwrap_or(document.options.method);
    arguments.compensation.apply(&mut document)?;
    // The kind of machine bears on whether the job is flat, whatever the format.
    let machine = arguments.machine.machine(&document);
    document.machine = Some(machine.clone().into());
    let (units, cancel) = (document.units, Cancel::default());
    let least = if format == Some(Format::Gcode) {
        Precision::least_tolerance_for(&machine, units)
    } else {
        0.0
    };
    // A tiny drawing's default is finer than the usual one, but need not be finer than its program can be.
    if is_tolerance_free
        && (document.options.tolerance..=FitOptions::default().tolerance / units.in_millimetres())
            .contains(&least)
    {
        document.options.tolerance = least;
        notices.push(format!(
            "{}: the tolerance is {least} {}, the finest that the program's decimals hold",
            file.display(),
            units.symbol()
        ));
    }
    let write = |document: &Document| match format {
        Some(format) => export(
            document,
            ExportOptions {
                format,
                dxf_version: arguments.dxf_version,
            },
            &machine,
            &cancel,
        ),
        None => {
            let listing = if arguments.list {
                summary::Listing::Always
            } else {
                summary::Listing::IfFew
            };
            in_either!(job::cut(document, Reading::AsDrawn, &cancel)?, cut => summary::of(cut, listing))
        }
    };
    let exported = match arguments.max_segments {
        None => write(&document),
        Some(most) => budget::within(&mut document, most, least, write).inspect(|_| {
            let has_own = |entry: &Entry| document.steered(entry).steering.has_own_tolerance();
            let exception = if document.shown().any(has_own) {
                ", except where a curve has a tolerance of its own"
            } else {
                ""
            };
            notices.push(format!(
                "{}: at most {most} segments come within {} {}{exception}",
                file.display(),
                document.options.tolerance,
                units.symbol()
            ));
        }),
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

fn into_folder(arguments: &Arguments, folder: &Path) -> Result<ExitCode, Failure> {
    let format = arguments.format.unwrap_or_default();
    let files = &arguments.files;
    let outputs = names::outputs(files, folder, format.extension(), Case::in_folder(folder))?;
    let inputs: Vec<&Path> = files.iter().map(PathBuf::as_path).collect();
    for output in &outputs {
        format_for(Some(format), Some(output), &inputs)?;
    }
    std::fs::create_dir_all(folder).map_err(|error| {
        FileError::io(&error)
            .at("cannot be made a folder")
            .at(folder.display())
    })?;
    Ok(each_file(arguments, Some(format), |index, bytes| {
        write_whole(&outputs[index], bytes)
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
