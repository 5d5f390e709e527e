//! Finds any command by typing part of its name.

use egui::{Button, Key, Modifiers, TextEdit, Ui, vec2};

use super::stay::Stay;
use crate::app::commands::{Availability, Command, Commands};
use crate::app::widgets::hint;

const ROWS: usize = 12;

#[derive(Default)]
pub(crate) struct Search {
    text: String,
    /// The index of the highlighted row among the matches.
    highlighted: usize,
}

/// The commands that have every typed word in their name or keywords. They are ranked by whether
/// they can run, whether their name starts with the text, whether their name alone has the words,
/// and lastly by whether they are a setting.
fn matches(availability: &Availability, text: &str) -> Vec<(Command, String)> {
    let text = text.trim().to_lowercase();
    let commands = Command::all()
        .into_iter()
        .chain(availability.recent_commands())
        .filter(|command| *command != Command::Palette);
    let mut matches: Vec<(Command, String)> = commands
        .map(|command| (command, full_label(availability, command)))
        .collect();
    let has_words = |name: &str| {
        text.split_whitespace()
            .all(|word| name.to_lowercase().contains(word))
    };
    matches.retain(|(command, label)| has_words(&format!("{label} {}", command.keywords())));
    matches.sort_by_cached_key(|(command, label)| {
        (
            !availability.can(*command),
            !label.to_lowercase().starts_with(&text),
            !has_words(label),
            !matches!(command, Command::Setting(_)),
        )
    });
    matches
}

fn full_label(availability: &Availability, command: Command) -> String {
    match command {
        Command::OpenExample(_) => format!("Open the example {}", command.label()),
        Command::OpenRecent(_) => format!("Open {}", availability.label(command)),
        Command::Workspace(_) => format!("Go to {}", command.label()),
        _ => availability.label(command),
    }
}

impl Search {
    pub(super) fn show(&mut self, ui: &mut Ui, commands: &mut Commands) -> Stay {
        ui.set_width(440.0);
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
        let field = TextEdit::singleline(&mut self.text)
            .hint_text("Type a command, a tool or a setting")
            .desired_width(f32::INFINITY);
        let field = ui.add(field).accessible_name("Command");
        field.request_focus();
        let matches = matches(&commands.availability, &self.text);
        let highlighted = if field.changed() {
            0
        } else {
            (self.highlighted + down).saturating_sub(up)
        };
        self.highlighted = highlighted.min(matches.len().saturating_sub(1));
        let mut chosen = matches
            .get(self.highlighted)
            .filter(|_| enter > 0)
            .map(|(command, _)| *command);
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, (command, label)) in matches
            .iter()
            .enumerate()
            .skip((self.highlighted + 1).saturating_sub(ROWS))
            .take(ROWS)
        {
            let row = Button::selectable(index == self.highlighted, label)
                .shortcut_text(command.keys(ui.ctx()))
                .min_size(vec2(ui.available_width(), 0.0));
            if ui
                .add_enabled(commands.availability.can(*command), row.truncate())
                .accessible_name(label)
                .clicked()
            {
                chosen = Some(*command);
            }
        }
        if matches.is_empty() {
            hint(ui, "Nothing goes by those words.");
        }
        let Some(command) = chosen.filter(|command| commands.availability.can(*command)) else {
            return Stay::Open;
        };
        commands.run(command);
        Stay::Closed
    }
}
