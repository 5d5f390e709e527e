//! Fixed sets of choices, and the drop-down list that offers them.

use egui::text::LayoutJob;
use egui::{Align, Button, ComboBox, FontSelection, RichText, Ui};

use super::panel::row;
use super::summons::answers;

/// One of a fixed set of choices, as the window words it.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [Self];
    fn label(self) -> &'static str;
    /// What it is good for, in a line.
    fn tip(self) -> &'static str {
        ""
    }
}

/// Implements [`Choice`] for an enum, from a row for each variant: its label, and perhaps its tip.
macro_rules! choices {
    ($name:ident { $($variant:ident => $label:literal $(, $tip:literal)?;)+ }) => {
        impl $crate::app::widgets::Choice for $name {
            const ALL: &'static [Self] = <Self as strum::VariantArray>::VARIANTS;

            fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)+ }
            }

            fn tip(self) -> &'static str {
                match self { $(Self::$variant => concat!($($tip)?),)+ }
            }
        }
    };
}
pub(crate) use choices;

/// A row with a drop-down list; returns a new choice.
pub(crate) fn choice_row<T: Choice>(ui: &mut Ui, name: &str, current: T) -> Option<T> {
    limited_choice_row(ui, name, current, |_| None)
}

/// As [`choice_row`]. A choice that has an `objection` shows that, and cannot be made.
pub(crate) fn limited_choice_row<T: Choice>(
    ui: &mut Ui,
    name: &str,
    current: T,
    objection: impl Fn(T) -> Option<&'static str>,
) -> Option<T> {
    const WIDEST: f32 = 150.0;
    row(ui, name, |ui| {
        limited_list(
            ui,
            name,
            current,
            ui.available_width().min(WIDEST),
            objection,
        )
    })
}

/// A drop-down list whose `name` is not shown; returns a new choice.
pub(crate) fn choice_list<T: Choice>(ui: &mut Ui, name: &str, current: T, width: f32) -> Option<T> {
    limited_list(ui, name, current, width, |_| None)
}

fn limited_list<T: Choice>(
    ui: &mut Ui,
    name: &str,
    current: T,
    width: f32,
    objection: impl Fn(T) -> Option<&'static str>,
) -> Option<T> {
    let mut chosen = current;
    let list = ComboBox::from_id_salt(name)
        .width(width)
        .height(480.0)
        .selected_text(current.label());

    let shown = list.show_ui(ui, |ui| {
        for &choice in T::ALL {
            let mut text = LayoutJob::default();
            let mut append = |part: RichText| {
                part.append_to(&mut text, ui.style(), FontSelection::Default, Align::Min)
            };
            append(RichText::new(choice.label()));
            let tip = objection(choice).unwrap_or(choice.tip());
            if !tip.is_empty() {
                append(RichText::new(format!("\n{tip}")).small().weak());
            }
            if ui
                .add_enabled(
                    objection(choice).is_none(),
                    Button::selectable(choice == current, text),
                )
                .accessible_name(choice.label())
                .clicked()
            {
                chosen = choice;
            }
        }
    });
    let list = shown.response.accessible_name(name);

    if answers(&list, name) {
        list.request_focus();
    }
    (chosen != current).then_some(chosen)
}
