//! Where each command is found. The menus hold those that are used most, and the palette holds them all.

use egui::ThemePreference;
use strum::VariantArray;

use super::choices::Picture;
use super::command::Command;
use crate::app::platform::IS_PAGE;
use crate::app::state::ViewMode;
use crate::app::widgets::Choice;
use crate::curve::Between;
use crate::document::EXAMPLES;
use crate::edit::{Alignment, NodeKind};

/// An entry of a menu.
pub(crate) enum Item {
    Command(Command),
    Separator,
    Examples,
    Recent,
}

/// A menu of the menu bar.
pub(crate) struct Menu {
    pub title: &'static str,
    pub items: Vec<Item>,
}

impl Menu {
    /// `groups` are parted by separators.
    fn new(title: &'static str, groups: &[&[Command]]) -> Self {
        let parted = groups.iter().flat_map(|group| {
            std::iter::once(Item::Separator).chain(group.iter().copied().map(Item::Command))
        });
        let mut items: Vec<Item> = parted.skip(1).collect();
        let is_recover = |item: &Item| matches!(item, Item::Command(Command::Recover));
        if let Some(index) = items.iter().position(is_recover).filter(|_| !IS_PAGE) {
            items.insert(index, Item::Recent);
        }
        Self { title, items }
    }
}

/// The command for each of `choices`.
fn each<T: Copy>(choices: &[T], command: fn(T) -> Command) -> Vec<Command> {
    choices.iter().copied().map(command).collect()
}

pub(crate) fn menus() -> Vec<Menu> {
    use Command::*;
    let themes = [
        ThemePreference::System,
        ThemePreference::Light,
        ThemePreference::Dark,
    ]
    .map(Theme);
    vec![
        Menu::new(
            "File",
            &[
                &[New, Open, Recover],
                &[Save, SaveAs],
                &[Import, Export, SaveView(Picture::Png)],
                &[LoadToolpath, OpenLesson],
                &[if IS_PAGE { CopyLink } else { Quit }],
            ],
        ),
        Menu::new(
            "Edit",
            &[
                &[Undo, Redo],
                &[Cut, Copy, Paste, Duplicate, Delete],
                &[SelectAll, ReleaseAll],
            ],
        ),
        Menu::new(
            "View",
            &[
                &each(ViewMode::ALL, View),
                &[FitView, TrueSize, Calibrate],
                &[TogglePlots, TogglePresentation],
                &themes,
            ],
        ),
        Menu::new(
            "Arrange",
            &[
                &[MirrorLeftRight, MirrorUpDown, TurnRight, TurnLeft],
                &[ToggleSymmetry, MirrorCopy],
                &each(Alignment::VARIANTS, Align),
            ],
        ),
        Menu::new(
            "Curve",
            &[
                &[Split, Join, Reverse, ToggleClosed],
                &Command::SHAPINGS,
                &[Setting(super::Setting::Rounding), ApplyKerf],
            ],
        ),
        Menu {
            title: "Examples",
            items: vec![Item::Examples],
        },
        Menu::new("Help", &[&[Palette, Help]]),
    ]
}

/// The commands that are in no menu. Many also have a button, or show in the menu of a right click.
fn others() -> Vec<Command> {
    use Command::*;
    let settings = super::Setting::VARIANTS
        .iter()
        .filter(|setting| **setting != super::Setting::Rounding);
    [
        if IS_PAGE {
            &[][..]
        } else {
            &[OpenTyped, SaveTyped]
        },
        &[
            SaveView(Picture::Svg),
            SaveReport,
            SaveLesson,
            ToggleWhiteSlides,
        ],
        &[
            DeleteCurve,
            SnapToGrid,
            SnapToPoints,
            Rename,
            ToggleHidden,
            ToggleLocked,
        ],
        &each(super::Workspace::ALL, Workspace),
        &[ZoomIn, ZoomOut, ZoomToWorst, ToggleSpace, ToggleBaseline],
        &each(super::Look::ALL, Look),
        &each(super::Tool::ALL, Tool),
        &[
            AddFormula,
            AddSurface,
            MirrorInAxis,
            RemoveAxis,
            CentreOnAxis,
            CentreOnOrigin,
        ],
        &each(&[NodeKind::Smooth, NodeKind::Corner], Nodes),
        &each(&[NodeKind::Smooth, NodeKind::Corner], AddNode),
        &[Straighten, RaiseDegree, Flatten, AddPathAsCurve, OpenInLab],
        &each(&[Between::Straight, Between::Smooth, Between::Auto], Leg),
        &Command::MARKS,
        &settings.copied().map(Setting).collect::<Vec<_>>(),
    ]
    .concat()
}

impl Command {
    /// Every command of every menu, and then the others.
    pub fn all() -> Vec<Self> {
        let commands = |item: Item| match item {
            Item::Command(command) => vec![command],
            Item::Separator | Item::Recent => Vec::new(),
            Item::Examples => EXAMPLES.iter().map(Self::OpenExample).collect(),
        };
        menus()
            .into_iter()
            .flat_map(|menu| menu.items)
            .flat_map(commands)
            .chain(others())
            .collect()
    }
}
