//! The table of segments. Only the rows in sight are laid out, so its length does not matter.

use egui::{Align2, FontId, ScrollArea, Sense, Shape, Stroke, Ui, pos2, vec2};
use strum::VariantArray;

use super::focus::Focus;
use crate::app::commands::Commands;
use crate::app::state::{Inspection, Request, State};
use crate::app::widgets::theme::Palette;
use crate::check::Row;
use crate::check::columns::Column;
use crate::document::Units;

const ROW_HEIGHT: f32 = 19.0;
const CELL_MARGIN: f32 = 8.0;

#[derive(Clone, Copy, Default, PartialEq)]
struct Sorting {
    column: Column,
    descending: bool,
}

#[derive(Default)]
pub(crate) struct Table {
    sorting: Sorting,
    /// The rows in the order shown, and what that order was made for.
    pub order: Vec<usize>,
    sorted: Option<(u64, Sorting)>,
}

fn key<const D: usize>(row: &Row<D>, index: usize, column: Column) -> f64 {
    let segment = &row.stroke.segment;
    match column {
        Column::Number | Column::Line => index as f64,
        Column::Kind => f64::from(segment.is_line()),
        Column::Length => segment.length(),
        Column::Radius => segment.radius().unwrap_or(f64::INFINITY),
        Column::Sweep => segment.sweep().abs(),
        Column::Error => row.error,
    }
}

/// A column's name, which sorts by it when clicked.
fn heading(ui: &mut Ui, column: Column, units: Units, width: f32, sorting: &mut Sorting) {
    let name = column.name();
    let palette = Palette::of(ui);
    let sorts = sorting.column == column;
    let (rect, response) = ui.allocate_exact_size(vec2(width, ROW_HEIGHT + 2.0), Sense::click());
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Sort by {name}"))
    });
    let colour = if response.hovered() || response.has_focus() {
        palette.text
    } else {
        palette.accent
    };
    let corner = rect.right_center() - vec2(CELL_MARGIN, 0.0);
    let text = ui.painter().text(
        corner,
        Align2::RIGHT_CENTER,
        column.heading(units),
        FontId::proportional(13.0),
        colour,
    );
    if sorts {
        let middle = text.left_center() - vec2(7.0, 0.0);
        let rise = if sorting.descending { -3.0 } else { 3.0 };
        let corners =
            [vec2(-3.5, rise), vec2(0.0, -rise), vec2(3.5, rise)].map(|offset| middle + offset);
        ui.painter().add(Shape::convex_polygon(
            corners.to_vec(),
            colour,
            Stroke::NONE,
        ));
    }
    if response.clicked() {
        *sorting = Sorting {
            column,
            descending: if sorts {
                !sorting.descending
            } else {
                column == Column::Error
            },
        };
    }
}

impl Table {
    fn sort<const D: usize>(&mut self, inspection: &Inspection<D>) {
        let wanted = Some((inspection.number, self.sorting));
        if self.sorted != wanted {
            let rows = &inspection.review.rows;
            let Sorting { column, descending } = self.sorting;
            let mut keyed: Vec<(f64, usize)> = rows
                .iter()
                .enumerate()
                .map(|(index, row)| (key(row, index, column), index))
                .collect();
            keyed.sort_by(|a, b| {
                if descending {
                    b.0.total_cmp(&a.0)
                } else {
                    a.0.total_cmp(&b.0)
                }
            });
            self.order = keyed.into_iter().map(|(_, index)| index).collect();
            self.sorted = wanted;
        }
    }
}

pub(super) fn segment_table<const D: usize>(
    ui: &mut Ui,
    table: &mut Table,
    focus: &mut Focus,
    state: &State,
    commands: &mut Commands,
    inspection: &Inspection<D>,
) {
    let review = &inspection.review;
    let palette = Palette::of(ui);
    let has_lines = review
        .rows
        .first()
        .is_some_and(|row| row.stroke.line.is_some());
    let columns: Vec<Column> = Column::VARIANTS
        .iter()
        .copied()
        .filter(|column| has_lines || *column != Column::Line)
        .collect();
    let width = (ui.available_width() - 12.0) / columns.len() as f32;
    ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
    ui.horizontal(|ui| {
        for &column in &columns {
            heading(
                ui,
                column,
                state.document().units,
                width,
                &mut table.sorting,
            );
        }
    });
    table.sort(inspection);

    let mut area = ScrollArea::vertical().auto_shrink(false);
    if let Some(position) = focus
        .row
        .filter(|_| std::mem::take(&mut focus.reveals_row))
        .and_then(|row| table.order.iter().position(|other| *other == row))
    {
        area = area.vertical_scroll_offset(
            (position as f32 * ROW_HEIGHT - ui.available_height() / 2.0).max(0.0),
        );
    }
    let marked = state
        .link
        .place()
        .and_then(|place| inspection.row_at(place));
    let mut hovered = None;
    let mut clicked = None;
    area.show_rows(ui, ROW_HEIGHT, table.order.len(), |ui, positions| {
        for &row in &table.order[positions] {
            let (rect, response) =
                ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::CLICK);
            response.widget_info(|| {
                egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Segment {}", row + 1))
            });
            if focus.row == Some(row) || marked == Some(row) || response.hovered() {
                ui.painter().rect_filled(
                    rect,
                    3.0,
                    palette
                        .accent
                        .gamma_multiply(if focus.row == Some(row) { 0.35 } else { 0.15 }),
                );
            }
            let colour = if review.rows[row].error > review.rows[row].tolerance {
                palette.error
            } else {
                palette.text
            };
            ui.painter().circle_filled(
                pos2(rect.left() + 8.0, rect.center().y),
                3.5,
                focus.colouring.colour(review, row, &palette),
            );

            for (place, &column) in columns.iter().enumerate() {
                ui.painter().text(
                    pos2(
                        rect.left() + width * (place + 1) as f32 - CELL_MARGIN,
                        rect.center().y,
                    ),
                    Align2::RIGHT_CENTER,
                    column.cell(review, row),
                    FontId::proportional(13.0),
                    colour,
                );
            }
            hovered = hovered.or(response.hovered().then_some(row));
            clicked = clicked.or(response.clicked().then_some(row));
        }
    });
    if let Some(place) = hovered.and_then(|row| inspection.place_of(row)) {
        commands.request(Request::PointAt(place));
    }
    if let Some(row) = clicked {
        focus.select_row(inspection, row, commands);
        let segment = &review.rows[row].stroke.segment;
        focus.reveals_row = false;
        focus
            .viewer
            .look_at(segment.mid_pose().point, segment.length());
    }
}
