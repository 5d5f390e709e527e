//! The map of the family: the square of all α and β, coloured by the biarc that a rule gives. The present ends
//! are a dot on it.

use egui::{
    Align2, Color32, ColorImage, FontId, Pos2, Rect, Sense, Shape, Stroke, TextureHandle,
    TextureOptions, Ui, Vec2, pos2, vec2,
};

use super::scene_editor::SceneEditor;
use crate::app::platform::{Report, TaskError, Work};
use crate::app::state::BackgroundTask;
use crate::app::widgets::hint;
use crate::app::widgets::theme::Palette;
use crate::arc::JointRule;
use crate::document::LabScene;
use crate::fit::{Cancel, FitError};
use crate::measure::{BiarcAnalysis, Case};

/// The cells along a side. More give smoother borders, and make Park's search slower to map.
const CELLS: usize = 120;
/// A drag stops this many degrees from the middle, since the edges at 180° and −180° are the same ends.
const DRAG_REACH: f32 = 179.0;
/// A drag snaps to the special cases within this many degrees.
const SNAP: f32 = 2.0;
/// The room for the scales, in screen points.
const SCALE_ROOM: Vec2 = vec2(34.0, 18.0);

/// The shape that the rule gives in each cell, by rows from the top. It is `None` where there is no biarc.
type Cells = Vec<Option<Case>>;

#[derive(Default)]
pub(crate) struct Map {
    pub cells: BackgroundTask<JointRule, Cells>,
    /// The picture of the cells, with the rule and the darkness of the theme that it is for.
    picture: Option<((JointRule, bool), TextureHandle)>,
}

/// α and β in degrees, at the middle of a cell. β is a hair off it, so that no cell lies on a special case.
pub(crate) fn cell_angles(index: usize) -> [f64; 2] {
    const HAIR: f64 = 0.01;
    let degrees = |cell: usize| (cell as f64 + 0.5) / CELLS as f64 * 360.0 - 180.0;
    [degrees(index % CELLS), HAIR - degrees(index / CELLS)]
}

#[macro_rules_derive(Portable!)]
struct Survey(JointRule);

impl Work for Survey {
    type Output = Cells;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Cells, TaskError> {
        let Self(rule) = self;
        let mut scene = LabScene::default();
        let cell = |index: usize| {
            if cancel.is_cancelled() {
                return Err(FitError::Cancelled.into());
            }
            scene.set_family(
                scene
                    .family()
                    .with_angles(cell_angles(index).map(f64::to_radians)),
            );
            let reference = (rule == JointRule::Optimal)
                .then(|| scene.reference_chain())
                .flatten();
            Ok(BiarcAnalysis::case_by(rule, scene.family(), reference).ok())
        };
        (0..CELLS * CELLS).map(cell).collect()
    }
}

fn colour(palette: &Palette, case: Option<Case>) -> Color32 {
    match case {
        Some(Case::S) => palette.wash(palette.arc(1), 0.5),
        Some(_) => palette.wash(palette.arc(0), 0.5),
        None => palette.wash(palette.weak, 0.14),
    }
}

/// The whole degrees that a drag to `angles` gives.
fn snapped(angles: Vec2) -> [f32; 2] {
    let [alpha, beta] =
        [angles.x, angles.y].map(|angle| angle.round().clamp(-DRAG_REACH, DRAG_REACH));
    let special = [alpha, -alpha, alpha - 180.0_f32.copysign(alpha)];
    let near = special
        .into_iter()
        .find(|special| (special - beta).abs() <= SNAP && special.abs() <= DRAG_REACH);
    [alpha, near.unwrap_or(beta)]
}

impl Map {
    pub(super) fn show(&mut self, ui: &mut Ui, editor: &mut SceneEditor) {
        let (rule, palette) = (editor.rule(), Palette::of(ui));
        self.cells.follow(ui.ctx(), rule, || Survey(rule));
        let key = (rule, ui.visuals().dark_mode);
        self.picture.take_if(|(own, _)| *own != key);
        if let Some(cells) = self
            .cells
            .value_for(&rule)
            .filter(|_| self.picture.is_none())
        {
            let image = ColorImage::new(
                [CELLS; 2],
                cells.iter().map(|case| colour(&palette, *case)).collect(),
            );
            self.picture = Some((
                key,
                ui.ctx().load_texture("map", image, TextureOptions::LINEAR),
            ));
        }

        let side = ui.available_width() - SCALE_ROOM.x;
        let (room, _) = ui.allocate_exact_size(Vec2::splat(side) + SCALE_ROOM, Sense::hover());
        let square = Rect::from_min_size(room.min + vec2(SCALE_ROOM.x, 0.0), Vec2::splat(side));
        let response = ui.interact(
            square,
            ui.scope_id().with("map"),
            Sense::CLICK | Sense::DRAG,
        );
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, "Map of α and β"));
        let per_degree = vec2(side, -side) / 360.0;
        if let Some(pointer) = response.interact_pointer_pos() {
            editor.set_angles(
                snapped((pointer - square.center()) / per_degree)
                    .map(|angle| f64::from(angle).to_radians()),
            );
            editor.pick(rule);
            editor.viewer.fit_view();
        }

        let place = |[alpha, beta]: [f32; 2]| square.center() + vec2(alpha, beta) * per_degree;
        let painter = ui.painter();
        match &self.picture {
            Some((_, picture)) => painter.image(
                picture.id(),
                square,
                Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                Color32::WHITE,
            ),
            None => painter.rect_filled(square, 0.0, palette.canvas),
        };
        for axis in [[[-180.0, 0.0], [180.0, 0.0]], [[0.0, -180.0], [0.0, 180.0]]] {
            painter.line_segment(
                axis.map(place),
                Stroke::new(1.0, palette.weak.gamma_multiply(0.5)),
            );
        }
        let [one_arc, four_arcs] = [
            Stroke::new(2.5, palette.band),
            Stroke::new(1.4, palette.text),
        ];
        painter.line_segment([square.left_bottom(), square.right_top()], one_arc);
        // The sum of the tangents is square to the chord, or they are parallel and lead away.
        let special = [
            [[180.0, 0.0], [0.0, -180.0]],
            [[0.0, 180.0], [-180.0, 0.0]],
            [[90.0, -90.0], [180.0, -180.0]],
            [[-90.0, 90.0], [-180.0, 180.0]],
        ];
        for line in special {
            painter.extend(Shape::dashed_line(&line.map(place), four_arcs, 4.0, 3.0));
        }
        let write = |at: Pos2, anchor: Align2, text: &str| {
            painter.text(at, anchor, text, FontId::proportional(12.0), palette.weak)
        };
        for (degrees, names) in [
            (-120.0, ["−120°"; 2]),
            (0.0, ["α = 0", "β = 0"]),
            (120.0, ["120°"; 2]),
        ] {
            write(
                place([degrees, -180.0]) + vec2(0.0, 3.0),
                Align2::CENTER_TOP,
                names[0],
            );
            write(
                place([-180.0, degrees]) - vec2(3.0, 0.0),
                Align2::RIGHT_CENTER,
                names[1],
            );
        }
        if self.picture.is_none() {
            write(
                place([0.0, 60.0]),
                Align2::CENTER_CENTER,
                "Working out the map…",
            );
        }
        let present = editor
            .scene
            .family()
            .angles()
            .map(|angle| angle.to_degrees() as f32);
        painter.circle(
            place(present),
            6.0,
            palette.text,
            Stroke::new(2.0, palette.canvas),
        );

        ui.spacing_mut().interact_size.y = 0.0;
        ui.spacing_mut().item_spacing.y = 3.0;
        let area = |case: Option<Case>| Stroke::new(12.0, colour(&palette, case));
        legend(ui, area(Some(Case::C)), false, "The rule gives a C");
        legend(ui, area(Some(Case::S)), false, "The rule gives an S");
        legend(ui, area(None), false, "The rule does not apply");
        legend(ui, one_arc, false, "One arc fits: α = β");
        legend(ui, four_arcs, true, "Four arcs, in a fit by equal legs");
        hint(
            ui,
            "Drag the dot, and the joint follows the rule. On the dashes a fit takes four arcs, after Piegl and Tiller 2002, eq. 8, and for parallel tangents after Park 2004. Two arcs fit there too, except at the four corners.",
        );
    }
}

fn legend(ui: &mut Ui, stroke: Stroke, is_dashed: bool, text: &str) {
    ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(22.0, 12.0), Sense::hover());
        let dash = if is_dashed { 4.0 } else { rect.width() };
        ui.painter().extend(Shape::dashed_line(
            &[rect.left_center(), rect.right_center()],
            stroke,
            dash,
            3.0,
        ));
        ui.label(text);
    });
}
