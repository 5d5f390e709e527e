//! Lessons: the built-in ones, and the files in which teachers hand out their own.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::bound::BoundPage;
use super::exercises::Exercise;
use super::goals::Goal;
use super::parts::{Board, FamilyOverlay, Page, Plots};
use crate::app::platform::files::File;
use crate::document::{Document, FileError};

const VERSION: u32 = 2;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lesson {
    /// The version of the format.
    lesson: u32,
    pub title: String,
    #[serde(default)]
    pub text: String,
    #[serde(default)]
    pub tasks: Vec<Task>,
    /// It is shown once every task is done.
    #[serde(default)]
    pub conclusion: String,
    #[serde(default)]
    pub exercises: Vec<Exercise>,
    #[serde(default)]
    pub beside: Board,
    #[serde(default)]
    pub page: Page,
    #[serde(default)]
    pub show: BTreeSet<FamilyOverlay>,
    #[serde(default)]
    pub plots: Plots,
    /// Whether the blend starts subdivided.
    #[serde(default)]
    pub subdivided: bool,
    /// The number of steps that are taken at the start.
    #[serde(default)]
    pub step: usize,
    /// A document: its lab scene, and its first curve with its settings.
    scene: serde_json::Value,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Task {
    pub text: String,
    /// Without one, the student ticks the task.
    #[serde(default)]
    pub goal: Option<Goal>,
}

impl Lesson {
    /// A lesson with no words yet.
    pub(super) fn of(scene: &Document) -> Self {
        Self {
            lesson: VERSION,
            scene: serde_json::from_str(&scene.to_json()).unwrap_or_default(),
            ..Self::default()
        }
    }

    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::from_json(&File::find(path)?.read()?).map_err(|error| error.at(path.display()))
    }

    pub fn from_json(bytes: &[u8]) -> Result<Self, FileError> {
        let value: serde_json::Value = serde_json::from_slice(bytes).map_err(FileError::invalid)?;
        match value["lesson"].as_u64() {
            None => {
                return Err(FileError::invalid(
                    "it is not a lesson; open a drawing with File > Open",
                ));
            }
            Some(version) if version > VERSION.into() => {
                return Err(FileError::unsupported(format!(
                    "lesson: version {version} needs a newer Arcwright"
                )));
            }
            Some(_) => {}
        }
        let lesson: Self = serde_path_to_error::deserialize(value).map_err(FileError::invalid)?;
        for (index, exercise) in lesson.exercises.iter().enumerate() {
            let elsewhere = (!lesson.page.has_ends())
                .then_some("answer: only the pages `family` and `blend` have one");
            if let Some(fault) = exercise.fault().or(elsewhere) {
                return Err(FileError::invalid(format!("exercises[{index}].{fault}")));
            }
        }
        let scene = lesson.scene()?;
        if lesson.page == Page::Bound {
            BoundPage::new(&scene).map_err(|error| error.at("scene"))?;
        }
        Ok(lesson)
    }

    /// Its place in [`LESSONS`], if it is one of those.
    pub fn built_in_index(self: &Arc<Self>) -> Option<usize> {
        LESSONS.iter().position(|own| Arc::ptr_eq(own, self))
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    pub fn scene(&self) -> Result<Document, FileError> {
        Document::from_json(&self.scene.to_string()).map_err(|error| error.at("scene"))
    }
}

pub(crate) static LESSONS: LazyLock<Vec<Arc<Lesson>>> = LazyLock::new(|| {
    serde_json::from_str(include_str!("../../../../assets/lessons.json")).unwrap_or_default()
});
