//! The theme, and controls that know nothing of documents.

mod buttons;
mod card;
mod choice;
mod digits;
mod fields;
mod icons;
mod panel;

mod summons;
pub(crate) mod theme;
mod typeset;

pub(crate) use buttons::{Answer, buttons};
pub(crate) use card::{MESSAGE_WIDTH, card};
pub(crate) use choice::{Choice, choice_list, choice_row, choices, limited_choice_row};
pub(crate) use digits::{digits, set_digits};
pub(crate) use fields::{
    FIELD_WIDTH, NumberField, optional_length, start_typing, text_field, whole_number,
};
pub(crate) use icons::{ICON_WIDTH, Icon};
pub(crate) use panel::{
    RIGHT_WIDTH, bar_frame, bare_side_panel, error_text, figure, fixed_height, hint, panel_body,
    panel_frame, row, scrolled, section, side_panel, title,
};

pub(crate) use summons::{fold, summon};
pub(crate) use typeset::{tagged, typeset};
