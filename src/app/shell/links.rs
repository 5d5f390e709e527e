//! Links to the page. A link is what the address has after its `#`, which a browser never sends to the server.
//!
//! It is `lesson=3`, `example=swan`, or `scene=` or `lesson=` with a whole file, as gzip in Base64 for addresses.
//! `&in=compare` may follow, to choose the workspace.

use std::io::Write;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::write::GzEncoder;

use super::app::App;
use crate::app::commands::{Command, Workspace};
use crate::app::platform::window;
use crate::app::state::{Destination, Notice, Origin};
use crate::app::workspaces::lab::{LESSONS, Lesson};
use crate::document::{EXAMPLES, FileError};
use crate::edit::Revision;
use crate::formats::sniff::unpacked;

/// Mail and chat programs cut longer links short.
const LONGEST: usize = 8000;

const WORKSPACES: [(&str, Workspace); 4] = [
    ("design", Workspace::Design),
    ("lab", Workspace::Lab),
    ("compare", Workspace::Compare),
    ("inspect", Workspace::Inspect),
];

/// The address keeps a link only while that is true of the page, since a reload opens it again.
#[derive(Default)]
pub(super) struct Address {
    /// The link that was last opened or copied.
    link: String,
    /// The document that it leads to, or `None` while that is being opened.
    revision: Option<Revision>,
    /// The workspace that it asks for, until the document is there.
    workspace: Option<Workspace>,
    shown: Option<String>,
}

fn pack(json: &str) -> Result<String, FileError> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    let bytes = encoder
        .write_all(json.as_bytes())
        .and_then(|()| encoder.finish());
    Ok(URL_SAFE_NO_PAD.encode(bytes.map_err(|error| FileError::io(&error))?))
}

fn decode(text: &str) -> Result<Vec<u8>, FileError> {
    URL_SAFE_NO_PAD
        .decode(text)
        .map_err(|_| FileError::invalid("it is damaged, or has been cut short"))
}

fn lesson(value: &str) -> Result<Arc<Lesson>, FileError> {
    if !value.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(Lesson::from_json(&unpacked(&decode(value)?)?)?.into());
    }
    let known = value
        .parse()
        .ok()
        .and_then(|number: usize| LESSONS.get(number.checked_sub(1)?));
    known
        .cloned()
        .ok_or_else(|| FileError::invalid(format!("the lessons go from 1 to {}", LESSONS.len())))
}

impl App {
    pub fn open_link(&mut self, link: &str) {
        let outcome = self.follow_link(link).map_err(|error| error.at("the link"));
        self.state.report(outcome);
    }

    fn follow_link(&mut self, link: &str) -> Result<(), FileError> {
        let unknown =
            || FileError::invalid("it names no lesson, example or scene that Arcwright knows");
        let (subject, name) = link.split_once("&in=").unwrap_or((link, "design"));
        let (_, asked) = WORKSPACES
            .into_iter()
            .find(|(own, _)| *own == name)
            .ok_or_else(unknown)?;
        let workspace = match subject.split_once('=').ok_or_else(unknown)? {
            ("lesson", value) => {
                self.workspaces.lab.teach(lesson(value)?)?;
                Workspace::Lab
            }
            ("example", name) => {
                let example = EXAMPLES.iter().find(|own| own.name == name);
                self.execute(Command::OpenExample(example.ok_or_else(unknown)?));
                asked
            }
            ("scene", value) => {
                self.state
                    .load(Origin::Link(decode(value)?), Destination::Document);
                asked
            }
            _ => return Err(unknown()),
        };
        self.address = Address {
            link: link.to_owned(),
            workspace: Some(workspace),
            ..Address::default()
        };
        Ok(())
    }

    /// The lesson that is on show, with its number if it is one of ours.
    fn lesson_on_show(&self) -> Option<(&Lesson, Option<usize>)> {
        let lesson = &self
            .workspaces
            .lab
            .teaching
            .as_ref()
            .filter(|_| self.workspaces.current == Workspace::Lab)?
            .lesson;
        Some((lesson, lesson.built_in_index().map(|index| index + 1)))
    }

    /// The link to what is on show.
    pub fn link(&self) -> Result<String, FileError> {
        let document = self.state.document();
        let subject = match self.lesson_on_show() {
            Some((_, Some(number))) => format!("lesson={number}"),
            Some((lesson, None)) => format!("lesson={}", pack(&lesson.to_json())?),
            None => {
                let (json, title) = (document.to_json(), &self.state.file.provenance.title);
                let example = EXAMPLES.iter().find(|own| {
                    own.title == title && own.document().is_ok_and(|own| own.to_json() == json)
                });
                let workspace = WORKSPACES[1..]
                    .iter()
                    .find(|(_, own)| *own == self.workspaces.current);
                let subject = match example {
                    Some(example) => format!("example={}", example.name),
                    None => format!("scene={}", pack(&json)?),
                };
                workspace.map_or(subject.clone(), |(name, _)| format!("{subject}&in={name}"))
            }
        };
        if subject.len() > LONGEST {
            return Err(FileError::too_large(format!(
                "This is too large for a link: it takes {} characters, and the limit is {LONGEST}. Save it, and send the file.",
                subject.len()
            )));
        }
        Ok(subject)
    }

    pub(super) fn copy_link(&mut self) {
        match self.link() {
            Ok(link) => {
                self.context.copy_text(window::address_of(&link));
                self.state.notice = Some(Notice::news(
                    "The link is copied, and is in the address bar.".to_owned(),
                ));
                self.address = Address {
                    link,
                    ..Address::default()
                };
            }
            Err(error) => self.state.report(Err(error)),
        }
    }

    /// Opens the link that the user has gone to, and keeps the address true.
    pub(super) fn follow_address(&mut self) {
        if let Some(link) = window::take_link() {
            self.open_link(&link);
            self.context.request_repaint();
        }
        if self.state.importer.stage().is_some() {
            return;
        }
        if let Some(workspace) = self.address.workspace.take() {
            self.workspaces.current = workspace;
            self.context.request_repaint();
        }
        let revision = self.state.editor.revision();
        let lesson = self.lesson_on_show().map(|(_, number)| number);
        let is_other_kind = self.address.link.starts_with("lesson=") != lesson.is_some();
        if *self.address.revision.get_or_insert(revision) != revision || is_other_kind {
            self.address.link.clear();
        }
        let link = lesson
            .flatten()
            .map_or(self.address.link.clone(), |number| {
                format!("lesson={number}")
            });
        if self.address.shown.as_ref() != Some(&link) {
            window::show_link(self.address.shown.insert(link));
        }
    }
}
