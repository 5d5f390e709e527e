//! What a program should pass on to its user.

use std::fmt;

use crate::export::ExportNotice;

/// Something that was assumed, left out or could not be had. It prints as a sentence for people.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    kind: NoticeKind,
    text: String,
}

/// What a [`Notice`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoticeKind {
    /// Something in a file was assumed, repaired or skipped.
    Reading,
    /// Curves are hidden, are not exported, or are single points.
    LeftOut,
    /// The tolerance does not allow a zone, a pin or a limit, so the path does not keep it.
    Unmet,
    /// The kerf or the offset does not fit, so part of the drawing would not be cut as drawn.
    Uncut,
    /// The format or the machine needs something to be changed or known.
    Writing,
}

impl Notice {
    /// What the notice is about.
    pub fn kind(&self) -> NoticeKind {
        self.kind
    }

    pub(super) fn of_reading(text: String) -> Self {
        Self {
            kind: NoticeKind::Reading,
            text,
        }
    }

    pub(super) fn of_export(notice: &ExportNotice) -> Self {
        use ExportNotice::*;
        let kind = match notice {
            HiddenCurves { .. } | UnexportedCurves { .. } | SinglePoint { .. } => {
                NoticeKind::LeftOut
            }
            Unmet { .. } | MoreUnmet { .. } => NoticeKind::Unmet,
            Uncut { .. } | MoreUncut { .. } | OffsetVanishes { .. } => NoticeKind::Uncut,
            NearestColours { .. }
            | RenamedLayer { .. }
            | NoUnitsInR12 { .. }
            | CutHeightIgnored
            | CutAboveStock { .. }
            | LaserMode
            | FittedTighter { .. }
            | AbsoluteCentres
            | ContactPaths
            | WrittenAsLines { .. } => NoticeKind::Writing,
        };
        Self {
            kind,
            text: notice.to_string(),
        }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
