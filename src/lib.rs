//! Turns curves into tangent lines and circular arcs, within a proved tolerance.
//!
//! ```
//! use arcwright::{FitOptions, Nurbs, fit};
//!
//! let arch = Nurbs::new(2, [[0.0, 0.0], [5.0, 8.0], [10.0, 0.0]]).with_weights([1.0, 2.0, 1.0]);
//! let fitted = fit(&arch.into(), &FitOptions::new(0.01))?;
//!
//! assert!(fitted.error_bound() <= 0.01);
//! for segment in fitted.path().segments() {
//!     println!("to {:?} about {:?}", segment.end(), segment.center());
//! }
//! # Ok::<(), arcwright::FitError>(())
//! ```
//!
//! [`fit_in_space`] takes the same kinds of curve with three coordinates, and [`fit_together`]
//! keeps the paths of a whole drawing apart.
//!
//! In the plane, y is up and counter-clockwise is positive. Angles are in radians unless their
//! name says otherwise. Turn off the default `gui` feature to leave out the editor.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

#[cfg(feature = "gui")]
mod app;
mod arc;
mod cli;
mod curve;
mod document;
#[cfg(feature = "gui")]
mod edit;
mod fit;
mod formats;
mod geometry;
mod inspect;
mod measure;
mod toolpath;

pub use arc::{JointRule, Path, Segment};
pub use curve::{Between, Curve, CurveError, Formula, Hermite, Nurbs, Points};
pub use document::{Document, FileError, FileErrorKind, Units};
pub use fit::{
    Decomposition, Distance, Effort, Fit, FitError, FitOptions, Method, fit, fit_in_space,
    fit_together,
};

pub use measure::Excursion;

#[cfg(feature = "gui")]
#[doc(hidden)]
pub use app::Rig;

/// The `arcwright` program, which calls `before_editor` if it opens the window. Not part of the
/// library's interface.
#[doc(hidden)]
pub fn run_program(before_editor: fn()) -> std::process::ExitCode {
    #[cfg(feature = "gui")]
    let open_editor = app::run;
    #[cfg(not(feature = "gui"))]
    let open_editor = |_| {
        Err(FileError::unsupported(
            "this build has no editor; see `arcwright --help` for the command line",
        ))
    };
    cli::run(|file| {
        before_editor();
        open_editor(file)
    })
}
