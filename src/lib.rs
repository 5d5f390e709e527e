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
//! | To | Start at |
//! |---|---|
//! | Fit one curve, or several that must not cross | [`fit()`], [`fit_in_space`], [`fit_together`] |
//! | Define and evaluate a curve | [`Nurbs`], [`Hermite`], [`Points`], [`Formula`], [`Curve::evaluator`] |
//! | Build lines, arcs and biarcs | [`Segment`], [`Path`], [`BiarcFamily`] |
//! | Read SVG, DXF, G-code or a table | [`Document::import`] |
//! | Build a drawing, with zones, pins, limits and a kerf | [`Document::new`], [`Document::steer`], [`Document::fit`] |
//! | Write G-code, DXF, SVG, CSV or JSON | [`Document::export`] |
//! | Check a toolpath | [`Document::check`] |
//! | Time a program | [`Toolpath::time`], [`Export::timing`] |
//! | Convert | [`Curve::from_bez_path`], [`Path::to_bez_path`], and the `From` and serde implementations of [`Path`] and [`Curve`] |
//!
//! The serde forms need a format that describes itself, such as JSON.
//!
//! In the plane, y is up and counter-clockwise is positive. Angles are in radians unless their
//! name says otherwise. Turn off the default `gui` feature to leave out the editor.

#![warn(missing_docs)]
#![forbid(unsafe_code)]
#![cfg_attr(
    target_arch = "wasm32",
    allow(dead_code, unused_imports, reason = "a page has no command line")
)]

#[macro_use(macro_rules_derive)]
extern crate macro_rules_attribute;

// It comes first, since the others use its macros.
#[macro_use]
mod portable;

mod api;
#[cfg(feature = "gui")]
mod app;
mod arc;
mod check;
#[cfg(not(target_arch = "wasm32"))]
mod cli;
mod curve;
mod document;
#[cfg(feature = "gui")]
mod edit;
mod export;
mod fit;
mod formats;
mod geometry;
mod job;
mod measure;
mod motion;
mod shape;
mod text;
mod toolpath;

pub use api::{
    BiarcFamily, CheckOptions, Contour, DocumentFit, Finding, Import, ImportOptions, LayerSettings,
    Pose, ShapeError, Toolpath, Verdict,
};
pub use arc::{JointRule, Path, Segment};
pub use check::{Depth, Fault, Faults, Harm, Mirror};
pub use curve::{
    BandSide, Between, Curve, CurveError, Evaluator, Formula, Hermite, Limits, Nurbs, PinKind,
    Points, Steering, Wish,
};
pub use document::{
    Centres, Controller, CurveId, Cutting, Direction, Document, FileError, FileErrorKind, Machine,
    Motion, Origin, PassOrder, Preset, Role, Units,
};
pub use export::{DxfVersion, Export, ExportOptions, Format, Judgement, Timing};
pub use fit::{
    Cancel, Decomposition, Distance, Effort, Fit, FitError, FitOptions, Method, fit, fit_in_space,
    fit_together,
};
pub use formats::drawing::SourceUnit;
pub use geometry::BoundingBox;
pub use job::{Notice, NoticeKind};
pub use measure::Excursion;
pub use shape::{Reshaped, fair, simplify};
pub use toolpath::{KerfSide, OffsetError};
pub use {cavalier_contours, kurbo};

#[cfg(feature = "gui")]
#[doc(hidden)]
pub use app::Rig;

/// The `arcwright` program, which calls `before_editor` if it opens the window. Not part of the
/// library's interface.
#[doc(hidden)]
#[cfg(not(target_arch = "wasm32"))]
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

/// In a browser the program is the editor alone.
#[doc(hidden)]
#[cfg(all(feature = "gui", target_arch = "wasm32"))]
pub fn run_program(before_editor: fn()) -> std::process::ExitCode {
    before_editor();
    u8::from(app::run(None).is_err()).into()
}

/// Has the editor open a file that the system has sent it. Not part of the library's interface.
#[doc(hidden)]
#[cfg(all(feature = "gui", not(target_arch = "wasm32")))]
pub fn send_to_editor(file: std::path::PathBuf) {
    app::send_file(file);
}
