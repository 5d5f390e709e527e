//! What stands beside the lab's figure: the map of the family, or formulas.

use egui::Ui;
use strum::VariantArray;

use super::Lab;
use super::formulas::{Formulas, Line};
use super::parts::{Board, Page};
use super::symbols::Symbol;
use crate::app::widgets::{Choice, choice_row, hint, tagged, title, typeset};

const BOARD_TIP: &str = "The formulas, and the map of the family";

impl Lab {
    pub(super) fn has_board(&self) -> bool {
        self.page.has_ends() && self.board != Board::None
    }

    /// Opens and shuts a board that has a panel of its own.
    pub(super) fn board_switch(&mut self, ui: &mut Ui) {
        let mut has_board = self.has_board();
        if ui
            .toggle_value(&mut has_board, "Formulas")
            .on_hover_text(BOARD_TIP)
            .changed()
        {
            self.board = if has_board { Board::Radii } else { Board::None };
        }
    }

    /// Chooses between the controls and the board, where they share a panel.
    pub(super) fn panel_tabs(&mut self, ui: &mut Ui) {
        self.is_board_in_front &= self.has_board();
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.is_board_in_front, false, "Fields");
            ui.selectable_value(&mut self.is_board_in_front, true, "Formulas")
                .on_hover_text(BOARD_TIP);
        });
        ui.separator();
        if self.is_board_in_front && !self.has_board() {
            self.board = Board::Radii;
            ui.ctx().request_repaint();
        }
    }

    pub(super) fn board(&mut self, ui: &mut Ui) {
        let editor = &mut self.editor;
        if self.page == Page::Blend {
            title(ui, "The blend's weights");
        } else {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                for &board in Board::ALL.iter().filter(|board| **board != Board::None) {
                    ui.selectable_value(&mut self.board, board, board.label())
                        .on_hover_text(board.tip());
                }
            });
            if matches!(self.board, Board::Map | Board::Rule)
                && let Some(rule) = choice_row(ui, "For the rule", editor.rule())
            {
                editor.pick(rule);
            }
        }
        let (analysis, share) = (editor.analysis(), editor.shown_joint(ui));
        let formulas = Formulas::new(&analysis, share);
        let lines = match self.board {
            _ if self.page == Page::Blend => formulas.weights(),
            Board::Map | Board::None => return self.map.show(ui, editor),
            Board::Circle => formulas.circle(),
            Board::Radii => formulas.radii(),
            Board::Rule => formulas.rule(editor.rule()),
        };
        for line in lines {
            let marked = match line {
                Line::Filled(_) | Line::Now(_) if editor.hides_answers => continue,
                Line::General(source) | Line::Now(source) => {
                    formula(ui, &source, |symbol| symbol.latex().to_owned())
                }
                Line::Filled(source) => formula(ui, &source, |symbol| {
                    Formulas::value(&analysis, share, symbol)
                }),
                Line::Words(text) => {
                    ui.label(text);
                    continue;
                }
                Line::Source(text) => {
                    hint(ui, text);
                    continue;
                }
            };
            editor.marked = editor.marked.or(marked);
        }
    }
}

/// `source` as LaTeX, with what `written` gives in place of each symbol.
pub(crate) fn expanded(source: &str, written: impl Fn(Symbol) -> String) -> String {
    Symbol::VARIANTS
        .iter()
        .fold(source.to_owned(), |text, symbol| {
            text.replace(
                &format!("<{}>", symbol.letter()),
                &format!(" {} ", written(*symbol)),
            )
        })
}

/// Sets a formula, and returns the symbol that the pointer is on.
fn formula(ui: &mut Ui, source: &str, written: impl Fn(Symbol) -> String) -> Option<Symbol> {
    let symbol = |tag: u8| Symbol::VARIANTS[usize::from(tag)];
    let latex = expanded(source, |symbol| tagged(&written(symbol), symbol as u8));
    typeset(ui, &latex, &expanded(source, &written), |tag| {
        symbol(tag).meaning()
    })
    .map(symbol)
}
