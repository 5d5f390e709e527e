//! The library's entry points that no other module needs: they check what a program passes in,
//! and give results in plain types.

mod biarcs;
mod checking;
mod conversions;
mod editing;
mod reading;
mod serialisation;
mod shapes;
mod writing;

pub use biarcs::BiarcFamily;
pub use checking::{CheckOptions, Finding, Toolpath, Verdict};
pub use editing::LayerSettings;
pub use reading::{Import, ImportOptions};
pub use shapes::{Pose, ShapeError};
pub use writing::{Contour, DocumentFit};
