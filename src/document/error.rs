//! [`FileError`], the one error of reading, fitting and writing documents. It has a kind for
//! programs to act on, and a message for people.

use std::fmt::Display;
use std::io;

use crate::curve::CurveError;
use crate::fit::FitError;

/// Why a file or a document could not be read, changed, fitted or written. Its text names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[macro_rules_derive(Portable!)]
pub struct FileError {
    kind: FileErrorKind,
    message: String,
    /// The line of a program that it is about, for the window to mark.
    pub(crate) line: Option<usize>,
}

/// What a [`FileError`] is about, for programs that act on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum FileErrorKind {
    /// The operating system could not read or write the file.
    Io(io::ErrorKind),
    /// The content is damaged, or defines something impossible.
    Invalid,
    /// The request is well formed, but this program or the chosen format cannot carry it out.
    Unsupported,
    /// The file is past a limit on size or nesting.
    TooLarge,
    /// A setting is out of range.
    Setting,
    /// The curves are valid, but give no path with these settings.
    Fit,
    /// The work was stopped by a [`crate::Cancel`].
    Cancelled,
}

impl FileError {
    /// What the error is about.
    pub fn kind(&self) -> FileErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: FileErrorKind, cause: impl ToString) -> Self {
        Self {
            kind,
            message: cause.to_string(),
            line: None,
        }
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self {
            line: Some(line),
            ..self
        }
    }

    pub(crate) fn invalid(cause: impl ToString) -> Self {
        Self::new(FileErrorKind::Invalid, cause)
    }

    pub(crate) fn unsupported(cause: impl ToString) -> Self {
        Self::new(FileErrorKind::Unsupported, cause)
    }

    pub(crate) fn too_large(cause: impl ToString) -> Self {
        Self::new(FileErrorKind::TooLarge, cause)
    }

    pub(crate) fn setting(cause: impl ToString) -> Self {
        Self::new(FileErrorKind::Setting, cause)
    }

    /// The operating system's error, without its number.
    pub(crate) fn io(error: &io::Error) -> Self {
        let text = error.to_string();
        Self::new(
            FileErrorKind::Io(error.kind()),
            text.split(" (os error").next().unwrap_or(&text),
        )
    }

    /// The same error, led by the place where it arose.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::new(self.kind, format!("{place}: {}", self.message))
    }
}

impl From<CurveError> for FileError {
    fn from(error: CurveError) -> Self {
        Self::invalid(error)
    }
}

impl From<FitError> for FileError {
    fn from(error: FitError) -> Self {
        let kind = match error {
            FitError::Curve(_) => FileErrorKind::Invalid,
            FitError::InvalidOption { .. } => FileErrorKind::Setting,
            FitError::TooLarge { .. } => FileErrorKind::TooLarge,
            FitError::NeedsPlane { .. } | FitError::NeedsBothSides { .. } => {
                FileErrorKind::Unsupported
            }
            FitError::ToleranceTooSmall { .. } | FitError::Stalled { .. } => FileErrorKind::Fit,
            FitError::Cancelled => FileErrorKind::Cancelled,
        };
        Self::new(kind, error)
    }
}
