//! Keeps unsaved work on disk from a thread of its own, and offers back what a dead window left.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use egui::{Context, Key, Ui};

use super::notice::Notice;
use crate::app::App;
use crate::app::dialogs::{Dialog, Stay, buttons};
use crate::app::shell::files::Departure;
use crate::document::{Document, FileError};
use crate::edit::{Locker, Provenance};
use crate::formats::number::counted;

/// Between two writes, the thread rests this long, or this many times as long as the last one took.
const LEAST_REST: Duration = Duration::from_millis(500);
const RESTS_PER_WRITE: u32 = 8;

struct Order {
    /// `None` when nothing is unsaved.
    work: Option<(Provenance, Document)>,
    /// A dead window's folder, which may go once this work is safe.
    replaces: Option<Arc<Locker>>,
}

pub(crate) struct Autosave {
    root: PathBuf,
    writer: Option<(Sender<Order>, JoinHandle<()>)>,
    failures: Receiver<FileError>,
    /// The revision of the unsaved document that was last sent.
    sent: Option<u64>,
}

impl Autosave {
    pub fn start(context: &Context, root: PathBuf) -> Self {
        let ((orders, inbox), (failed, failures), context, own_root) =
            (channel(), channel(), context.clone(), root.clone());
        let tell = move |error: FileError| failed.send(error).into_iter().for_each(|()| context.request_repaint());
        Self {
            root,
            writer: Some((orders, std::thread::spawn(move || write(&own_root, &inbox, tell)))),
            failures,
            sent: None,
        }
    }

    fn send(&self, order: Order) {
        if let Some((orders, thread)) = &self.writer {
            let is_urgent = order.work.is_none();
            if orders.send(order).is_ok() && is_urgent {
                thread.thread().unpark();
            }
        }
    }
}

/// Also when a panic unwinds the window, so that the very last edit is kept.
impl Drop for Autosave {
    fn drop(&mut self) {
        if let Some((orders, thread)) = self.writer.take() {
            drop(orders);
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}

fn write(root: &std::path::Path, inbox: &Receiver<Order>, tell: impl Fn(FileError)) {
    let (mut own, mut replaced, mut is_failing): (Option<Locker>, Vec<Arc<Locker>>, _) = (None, Vec::new(), false);
    while let Ok(first) = inbox.recv() {
        let (began, mut work) = (Instant::now(), None);
        for order in std::iter::once(first).chain(inbox.try_iter()) {
            replaced.extend(order.replaces);
            work = order.work;
        }
        let outcome = match &work {
            Some((provenance, document)) => own
                .take()
                .map_or_else(|| Locker::create(root), Ok)
                .and_then(|locker| own.insert(locker).store(provenance, document)),
            None => {
                own.take().inspect(Locker::remove);
                Ok(())
            }
        };
        match (std::mem::replace(&mut is_failing, outcome.is_err()), outcome) {
            (_, Ok(())) => replaced.drain(..).for_each(|locker| locker.remove()),
            (false, Err(error)) => tell(error),
            (true, Err(_)) => {}
        }
        // With nothing more to come, the next `recv` ends the thread.
        std::thread::park_timeout(if work.is_some() {
            LEAST_REST.max(began.elapsed() * RESTS_PER_WRITE)
        } else {
            Duration::ZERO
        });
    }
}

impl App {
    pub(crate) fn follow_autosave(&mut self, replaces: Option<Arc<Locker>>) {
        let unsaved = (self.has_changes() && !self.quitting).then(|| self.editor.history.revision());
        let Some(autosave) = &mut self.autosave else { return };
        if std::mem::replace(&mut autosave.sent, unsaved) != unsaved || replaces.is_some() {
            autosave.send(Order {
                work: unsaved.map(|_| (self.home.provenance.clone(), self.editor.document().clone())),
                replaces,
            });
        }
        if let Ok(error) = autosave.failures.try_recv() {
            self.notice = Some(Notice::error(format!("Autosave is not working, so save often. {error}")));
        }
    }

    /// Whether there was anything to offer.
    pub(crate) fn offer_recovery(&mut self) -> bool {
        let lockers: Vec<Arc<Locker>> =
            self.autosave.iter().flat_map(|autosave| Locker::abandoned(&autosave.root)).map(Arc::new).collect();
        self.dialog = (!lockers.is_empty()).then_some(Dialog::Recovery(lockers));
        self.dialog.is_some()
    }

    pub(crate) fn ask_to_recover(&mut self, ui: &mut Ui, lockers: &mut Vec<Arc<Locker>>) -> Stay {
        let Some(locker) = lockers.last().cloned() else { return Stay::Closed };
        ui.set_width(420.0);
        ui.heading("Recover unsaved work?");
        let when = match locker.age().unwrap_or_default().as_secs() as usize / 60 {
            0 => "a moment".to_owned(),
            minutes @ ..120 => counted(minutes, "minute"),
            minutes @ ..2880 => counted(minutes / 60, "hour"),
            minutes => counted(minutes / 1440, "day"),
        };
        ui.label(format!(
            "Arcwright stopped before {} was saved. The last change was {when} ago.",
            locker.provenance.name()
        ));
        if lockers.len() > 1 {
            ui.weak(format!(
                "{} can be recovered later, from the File menu.",
                counted(lockers.len() - 1, "older document")
            ));
        }
        let entered = ui.input(|input| input.key_pressed(Key::Enter)).then_some("Recover");
        match buttons(ui, &["Recover", "Later", "Discard it"]).or(entered) {
            Some("Recover") => match Document::open(locker.document_path()) {
                Ok(document) => self.depart(ui.ctx(), Departure::Recovered { document: Box::new(document), locker }),
                Err(error) => self.notice = Some(Notice::error(error)),
            },
            Some("Discard it") => {
                lockers.pop().inspect(|locker| locker.remove());
                return Stay::Open;
            }
            Some(_) => {}
            None => return Stay::Open,
        }
        Stay::Closed
    }
}
