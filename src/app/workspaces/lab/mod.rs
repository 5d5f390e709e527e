//! The Biarc lab: a family of biarcs, the blended cubic, and each method step by step.

mod blend;
mod captions;
mod controls;
mod ends;
mod family;
mod family_plots;
mod lessons;
mod replay;

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Align, Button, CentralPanel, Layout, Panel, RichText, Ui, vec2};
use serde::Deserialize;
use strum::VariantArray;

use self::ends::Grip;
pub(crate) use self::family::Part;
pub(crate) use self::lessons::LESSONS;
use self::replay::Player;
use super::Workspace;
use super::design::{RIGHT_WIDTH, side_panel};
use crate::app::App;
use crate::app::canvas::Viewer;
use crate::app::commands::command::Command;
use crate::app::state::link::Place;
use crate::app::state::notice::Notice;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, bar_frame, hint, section, title};
use crate::arc::Family;
use crate::curve::{Nurbs, Side};
use crate::document::LabScene;
use crate::geometry::{Affine, Interval};
use crate::measure::{Study, covering};

const LESSONS_WIDTH: f32 = 250.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Page {
    #[default]
    Family,
    Blend,
    Steps,
}

impl Choice for Page {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Family => "Family",
            Self::Blend => "Blend",
            Self::Steps => "Step through",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Family => "Drag the ends, their tangents or the joint. Click a diamond to pick its rule.",
            Self::Blend => "Drag the ends or their tangents. Shift turns a tangent in 15° steps.",
            Self::Steps => "Space plays and pauses; the arrow keys step.",
        }
    }
}

pub(crate) struct Lab {
    pub page: Page,
    lesson: Option<usize>,
    shown: BTreeSet<Part>,
    /// The study of the scene's data, and that data.
    study: Option<(LabScene, Arc<Study>)>,
    /// When the joint began to sweep, by egui's clock.
    sweeping_since: Option<f64>,
    subdivided: bool,
    grip: Option<Grip>,
    viewer: Viewer,
    pub player: Player,
}

impl Default for Lab {
    fn default() -> Self {
        Self {
            page: Page::Family,
            lesson: None,
            shown: [Part::JointCircle, Part::Ghosts, Part::BoundingArcs, Part::Rules].into(),
            study: None,
            sweeping_since: None,
            subdivided: false,
            grip: None,
            viewer: Viewer::default(),
            player: Player::default(),
        }
    }
}

impl Lab {
    pub fn viewer(&mut self) -> &mut Viewer {
        if self.page == Page::Steps { &mut self.player.viewer } else { &mut self.viewer }
    }
}

impl App {
    pub(crate) fn lab_scene(&self) -> LabScene {
        self.editor.document().lab.as_deref().cloned().unwrap_or_default()
    }

    fn change_lab(&mut self, change: impl FnOnce(&mut LabScene)) {
        let mut scene = self.lab_scene();
        change(&mut scene);
        if scene != self.lab_scene() {
            self.editor.history.edit().lab = Some(Arc::new(scene));
        }
    }

    pub(crate) fn study(&mut self) -> Arc<Study> {
        let data = LabScene { joint: 0.0, ..self.lab_scene() };
        self.lab.study.take_if(|(studied, _)| *studied != data);
        self.lab
            .study
            .get_or_insert_with(|| (data.clone(), Arc::new(Study::new(data.family(), data.reference_chain()))))
            .1
            .clone()
    }

    /// Brings the biarc at `place`, with its piece of the curve, into the lab.
    pub(crate) fn open_in_lab(&mut self, place: Place) -> Option<()> {
        let fit = &self.sides.plane.fits.analysis(place.pass)?.fit;
        let (index, last) = (covering(&fit.proved, place.at), fit.proved.len() - 1);
        // Of the two pairs that the arc is in, the one whose ends are on the curve and whose
        // joint is smooth.
        let apart = |[first, second]: &[usize; 2]| {
            let (a, b) = (&fit.proved[*first], &fit.proved[*second]);
            let kink =
                if first == second { 1.0 } else { (a.segment.end_pose().tangent - b.segment.tangent).norm().round() };
            (fit.chain.point(a.range.from) - a.segment.start).norm()
                + (fit.chain.pose(b.range.to, Side::Before).point - b.segment.end).norm()
                + kink * fit.chain.size
        };
        let [first, second] = [[index.saturating_sub(1), index], [index, (index + 1).min(last)]]
            .into_iter()
            .min_by(|a, b| apart(a).total_cmp(&apart(b)))?;
        let segments = fit.path().segments();
        let family = Family::new([segments[first].start_pose(), segments[second].end_pose()]);
        let pieces = fit
            .chain
            .parts(Interval::new(fit.proved[first].range.from, fit.proved[second].range.to))
            .map(|part| part.bezier());
        let reference =
            Nurbs::from_pieces(pieces.collect()).map(|piece| piece.mapped(&Affine::translation(fit.chain.origin)));
        let joint = if first == second { 0.5 } else { Study::new(family, None).share_nearest(segments[first].end) };
        self.change_lab(|scene| {
            scene.set_family(family);
            (scene.joint, scene.reference) = (joint, reference.filter(|reference| reference.validate().is_ok()));
        });
        (self.workspace, self.lab.page, self.lab.lesson) = (Workspace::Lab, Page::Family, None);
        self.lab.shown.insert(Part::Reference);
        self.lab.viewer.fit_view();
        Some(())
    }

    fn start_lesson(&mut self, index: usize) {
        let lesson = &LESSONS[index];
        let document = match lesson.scene() {
            Ok(document) => document,
            Err(error) => return self.notice = Some(Notice::error(error)),
        };
        self.lab = Lab { page: lesson.page, lesson: Some(index), ..Lab::default() };
        if !lesson.show.is_empty() {
            self.lab.shown = lesson.show.iter().copied().collect();
        }
        if let Some(prepared) = &document.lab {
            self.change_lab(|scene| *scene = (**prepared).clone());
        }
        self.lab.player.lesson_subject = document.entries().next().map(|entry| (entry.body.clone(), document.options));
    }

    pub(crate) fn lab_workspace(&mut self, ui: &mut Ui, has_keyboard: bool) {
        // On a projector the lessons give way to the picture, unless one is being taught.
        if !self.presenting || self.lab.lesson.is_some() {
            side_panel(ui, Panel::left("lessons"), LESSONS_WIDTH, |ui| self.lesson_panel(ui));
        }
        side_panel(ui, Panel::right("lab"), RIGHT_WIDTH, |ui| match self.lab.page {
            Page::Family => self.family_controls(ui),
            Page::Blend => self.blend_controls(ui),
            Page::Steps => self.replay_controls(ui),
        });
        Panel::top("pages").frame(bar_frame(ui)).show(ui, |ui| {
            ui.horizontal(|ui| {
                Page::ALL.iter().for_each(|&page| _ = ui.selectable_value(&mut self.lab.page, page, page.label()));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    self.bar_button(ui, "Present", Command::TogglePresentation);
                    self.bar_button(ui, "Fit to view", Command::FitView);
                });
            });
        });
        match self.lab.page {
            Page::Family => self.family_plots(ui),
            Page::Blend => {}
            Page::Steps => self.transport(ui, has_keyboard),
        }
        CentralPanel::no_frame().show(ui, |ui| match self.lab.page {
            Page::Family => self.family_canvas(ui),
            Page::Blend => self.blend_canvas(ui),
            Page::Steps => self.replay_canvas(ui),
        });
    }

    fn lesson_panel(&mut self, ui: &mut Ui) {
        title(ui, "Lessons");
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (index, lesson) in LESSONS
                .iter()
                .enumerate()
                .filter(|(index, _)| !self.presenting || self.lab.lesson.is_some_and(|now| now.abs_diff(*index) < 2))
                .collect::<Vec<_>>()
            {
                let button =
                    Button::selectable(self.lab.lesson == Some(index), format!("{}  {}", index + 1, lesson.title))
                        .right_text("");
                if ui.add(button.min_size(vec2(ui.available_width(), 0.0))).accessible_name(&lesson.title).clicked() {
                    self.start_lesson(index);
                }
            }
        });
        let Some(lesson) = self.lab.lesson.map(|index| &LESSONS[index]) else {
            ui.separator();
            return hint(
                ui,
                "Pick a lesson, or just drag things. To study a biarc of your own fit, right-click it under Design.",
            );
        };
        section(ui, "The idea");
        ui.label(&lesson.text);
        section(ui, "Try");
        ui.label(RichText::new(&lesson.task).color(Palette::of(ui).text));
    }
}
