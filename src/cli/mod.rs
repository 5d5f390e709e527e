//! The command line. Each subcommand turns its arguments into a document, calls the job, the judge
//! or the export, and prints the result. Notices and errors go to standard error.

mod budget;
mod check;
mod compare;
mod compensation;
mod dynamics;
mod fit;
mod interrupts;
mod machine;
mod names;
mod numbers;
mod scores;
mod settings;
mod summary;
mod time;
mod verdict;

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueEnum};

use crate::document::FileError;

/// Turns curves into tangent circular arcs, within a proved tolerance.
///
/// With no subcommand, opens the editor. A length may have a unit of its own, as in 3mm or 1/8in.
#[derive(Parser)]
#[command(name = "arcwright", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// A file to open in the editor
    file: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Fit a file's curves and write the paths
    Fit(Box<fit::Arguments>),
    /// Set methods and tolerances side by side
    Compare(compare::Arguments),
    /// Measure a toolpath against the curves; exit 3 if it fails
    Check(Box<check::Arguments>),
    /// Say how long a controller takes over a program
    Time(time::Arguments),
    /// Print a script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}

/// Why a subcommand stopped.
enum Failure {
    /// Exit status 1.
    Input(FileError),
    /// Exit status 2.
    Usage(String),
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Input(error)
    }
}

/// Runs the program. `open_editor` is called when there is no subcommand.
pub(crate) fn run(open_editor: impl FnOnce(Option<PathBuf>) -> Result<(), FileError>) -> ExitCode {
    let arguments = Arguments::parse_from(numbers::with_minus_signs(
        &Arguments::command(),
        // The shells of Windows leave `*.svg` for the program to expand.
        wild::args_os(),
    ));
    let outcome = match arguments.command {
        Some(Command::Fit(arguments)) => fit::run(&arguments),
        Some(Command::Compare(arguments)) => compare::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Time(arguments)) => time::run(&arguments),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "arcwright", &mut script);
            deliver(&script, None)
        }
        None => open_editor(arguments.file)
            .map(|()| ExitCode::SUCCESS)
            .map_err(Failure::Input),
    };
    outcome.unwrap_or_else(|failure| {
        let (message, status) = match failure {
            Failure::Input(error) => (error.to_string(), 1),
            Failure::Usage(message) => (message, 2),
        };
        print_message("error", &message);
        ExitCode::from(status)
    })
}

/// The format that was asked for, or else that of the output's extension. Also refuses an output
/// that is one of the inputs.
fn format_for<F: ValueEnum>(
    asked: Option<F>,
    output: Option<&Path>,
    inputs: &[&Path],
) -> Result<Option<F>, Failure> {
    let Some(output) = output else {
        return Ok(asked);
    };
    if output.canonicalize().is_ok_and(|output| {
        inputs
            .iter()
            .any(|input| input.canonicalize().is_ok_and(|input| input == output))
    }) {
        return Err(Failure::Usage(format!(
            "the output would replace the input {}; choose another name for -o",
            output.display()
        )));
    }
    let by_extension = || F::from_str(&output.extension()?.to_string_lossy(), true).ok();
    let unknown = || {
        Failure::Usage(format!(
            "the format of {} cannot be told from its extension; add --format",
            output.display()
        ))
    };
    asked.or_else(by_extension).map(Some).ok_or_else(unknown)
}

/// Writes a result to its file, or else to standard output.
fn deliver(bytes: &[u8], output: Option<&Path>) -> Result<ExitCode, Failure> {
    output.map_or_else(
        || print(bytes),
        |output| interrupts::write_whole(output, bytes),
    )?;
    Ok(ExitCode::SUCCESS)
}

/// Writes to standard error, which may be closed.
fn print_message(kind: &str, message: &str) {
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is no error.
fn print(bytes: &[u8]) -> Result<(), FileError> {
    let mut output = std::io::stdout().lock();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(FileError::io(&error).at("standard output"))
        }
        _ => Ok(()),
    }
}
