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
}

impl Focus {
    /// Selects a row, scrolls the table to it, and shows its curve in the plots.
    pub fn select_row<const D: usize>(&mut self, inspection: &Inspection<D>, row: usize, commands: &mut Commands) {
        self.row = Some(row);
        self.reveals_row = true;
        if let Some(place) = inspection.place_of(row) {
            commands.select(Select::ActivatePass(place.pass));
        }
    }
}
