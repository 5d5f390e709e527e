//! Keeps unsaved work on disk from a thread of its own, and offers back what a dead window left.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use egui::Context;

use super::recovery::RecoveryFolder;
use crate::app::platform::rest_after;
use crate::document::{Document, FileError};
use crate::edit::{Editor, Provenance, Revision};

/// What the window asks of the thread that writes.
struct Message {
    /// `None` when nothing is unsaved.
    work: Option<(Provenance, Document)>,
    /// A dead window's folder, which may go once this work is safe.
    replaces: Option<Arc<RecoveryFolder>>,
}

pub(crate) struct Autosave {
    root: PathBuf,
    writer: Option<(Sender<Message>, JoinHandle<()>)>,
    failures: Receiver<FileError>,
    /// The revision of the unsaved document that was last sent.
    sent: Option<Revision>,
}

impl Autosave {
    pub fn start(context: &Context, root: PathBuf) -> Self {
        let (messages, inbox) = channel();
        let (failed, failures) = channel();
        let context = context.clone();
        let own_root = root.clone();
        let report_failure = move |error: FileError| {
            if failed.send(error).is_ok() {
                context.request_repaint();
            }
        };

        Self {
            root,
            writer: Some((
                messages,
                std::thread::spawn(move || write(&own_root, &inbox, report_failure)),
            )),
            failures,
            sent: None,
        }
    }

    /// Keeps the editor's document if it `is_unsaved`, and otherwise removes the copy. The folder
    /// that the document `replaces` is removed once the new copy is safe.
    pub fn follow(
        &mut self,
        editor: &Editor,
        provenance: &Provenance,
        is_unsaved: bool,
        replaces: Option<Arc<RecoveryFolder>>,
    ) {
        let unsaved = is_unsaved.then(|| editor.revision());
        if std::mem::replace(&mut self.sent, unsaved) != unsaved || replaces.is_some() {
            self.send(Message {
                work: is_unsaved.then(|| (provenance.clone(), editor.document().clone())),
                replaces,
            });
        }
    }

    /// Why writing has begun to fail, once.
    pub fn take_failure(&self) -> Option<FileError> {
        self.failures.try_recv().ok()
    }

    /// The work that windows left when they died, the newest last.
    pub fn abandoned(&self) -> Vec<Arc<RecoveryFolder>> {
        RecoveryFolder::abandoned(&self.root)
            .into_iter()
            .map(Arc::new)
            .collect()
    }

    fn send(&self, message: Message) {
        if let Some((messages, thread)) = &self.writer {
            let is_urgent = message.work.is_none();
            if messages.send(message).is_ok() && is_urgent {
                thread.thread().unpark();
            }
        }
    }
}

/// Waits for the last write. This also runs when a panic unwinds, so the very last edit is kept.
impl Drop for Autosave {
    fn drop(&mut self) {
        if let Some((messages, thread)) = self.writer.take() {
            drop(messages);
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}

fn write(root: &std::path::Path, inbox: &Receiver<Message>, report_failure: impl Fn(FileError)) {
    let mut own: Option<RecoveryFolder> = None;
    let mut replaced: Vec<Arc<RecoveryFolder>> = Vec::new();
    let mut is_failing = false;
    while let Ok(first) = inbox.recv() {
        let began = Instant::now();
        let mut work = None;
        for message in std::iter::once(first).chain(inbox.try_iter()) {
            replaced.extend(message.replaces);
            work = message.work;
        }
        let outcome = match &work {
            Some((provenance, document)) => own
                .take()
                .map_or_else(|| RecoveryFolder::create(root), Ok)
                .and_then(|recovery_folder| {
                    own.insert(recovery_folder).store(provenance, document)
                }),
            None => {
                own.take().inspect(RecoveryFolder::remove);
                Ok(())
            }
        };
        match (
            std::mem::replace(&mut is_failing, outcome.is_err()),
            outcome,
        ) {
            (_, Ok(())) => {
                for recovery_folder in replaced.drain(..) {
                    recovery_folder.remove();
                }
            }
            (false, Err(error)) => report_failure(error),
            (true, Err(_)) => {}
        }
        // With nothing more to come, the next `recv` ends the thread.
        std::thread::park_timeout(if work.is_some() {
            rest_after(began.elapsed())
        } else {
            Duration::ZERO
        });
    }
}
