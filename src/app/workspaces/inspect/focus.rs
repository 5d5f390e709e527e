//! What the user is looking at in a review. The table, the findings and the drawing all move it.

use super::colouring::Colouring;
use crate::app::canvas::Viewer;
use crate::app::commands::Commands;
use crate::app::state::Inspection;
use crate::edit::Select;

#[derive(Default)]
pub(crate) struct Focus {
    pub viewer: Viewer,
    pub colouring: Colouring,
    /// The segment that is selected.
    pub row: Option<usize>,
    /// Whether the table has yet to scroll to that segment.
    pub reveals_row: bool,
    /// The finding that was last gone to.
    pub finding: Option<usize>,
    /// The review that `row` and `finding` count in.
    review: u64,
}

impl Focus {
    /// Lets go of a row and a finding that were chosen in an earlier review.
    pub fn follow<const D: usize>(&mut self, inspection: &Inspection<D>) {
        if std::mem::replace(&mut self.review, inspection.number) != inspection.number {
            self.row = None;
            self.finding = None;
        }
    }

    /// Selects a row, scrolls the table to it, and shows its curve in the plots.
    pub fn select_row<const D: usize>(
        &mut self,
        inspection: &Inspection<D>,
        row: usize,
        commands: &mut Commands,
    ) {
        self.row = Some(row);
        self.reveals_row = true;
        if let Some(place) = inspection.place_of(row) {
            commands.select(Select::ActivatePass(place.pass));
        }
    }
}
