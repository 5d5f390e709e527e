//! What becomes of a dialog after a frame.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stay {
    Open,
    Closed,
}
