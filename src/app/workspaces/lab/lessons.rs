//! The built-in lessons.

use std::sync::LazyLock;

use serde::Deserialize;

use super::parts::{Page, Part};
use crate::document::{Document, FileError};

#[derive(Deserialize)]
pub(crate) struct Lesson {
    pub title: String,
    pub text: String,
    /// Something to try.
    pub task: String,
    pub page: Page,
    pub show: Vec<Part>,
    /// A document: its lab scene, or its first curve and its settings.
    scene: serde_json::Value,
}

impl Lesson {
    pub fn scene(&self) -> Result<Document, FileError> {
        Document::from_json(&self.scene.to_string())
    }
}

pub(crate) static LESSONS: LazyLock<Vec<Lesson>> = LazyLock::new(|| {
    serde_json::from_str(include_str!("../../../../assets/lessons.json")).unwrap_or_default()
});
