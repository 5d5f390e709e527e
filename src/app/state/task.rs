//! A value that is worked out in the background whenever what it depends on changes.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Weak};

use crate::fit::Cancel;

/// Compares equal only to the very same shared value, which it does not keep alive.
pub(crate) struct Same(Weak<dyn Any>);

impl Same {
    pub fn new<T: Any>(value: &Arc<T>) -> Self {
        Self(Arc::<T>::downgrade(value))
    }
}

impl PartialEq for Same {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

pub(crate) struct Derived<K, T> {
    key: Option<K>,
    running: Option<(Cancel, Receiver<Result<T, String>>)>,
    /// Stays while the next one is worked out, so that the window does not flicker.
    latest: Option<Result<T, String>>,
}

impl<K, T> Default for Derived<K, T> {
    fn default() -> Self {
        Self { key: None, running: None, latest: None }
    }
}

impl<K: PartialEq, T: Send + 'static> Derived<K, T> {
    /// Starts the work that `prepare` hands back if `key` has changed, and takes in any result.
    pub fn follow<W>(&mut self, context: &egui::Context, key: K, prepare: impl FnOnce() -> W)
    where
        W: FnOnce(&Cancel) -> Result<T, String> + Send + 'static,
    {
        if self.key.as_ref() != Some(&key) {
            self.start(context, prepare());
            self.key = Some(key);
        }
        self.receive();
    }

    /// Starts `work`, in place of any that is running.
    pub fn start(&mut self, context: &egui::Context, work: impl FnOnce(&Cancel) -> Result<T, String> + Send + 'static) {
        self.cancel();
        let (cancel, context, (sender, receiver)) = (Cancel::default(), context.clone(), channel());
        self.running = Some((cancel.clone(), receiver));
        std::thread::spawn(move || {
            if sender.send(guarded(|| work(&cancel))).is_ok() {
                context.request_repaint();
            }
        });
    }

    fn receive(&mut self) {
        if let Some(result) = self.running.as_ref().and_then(|(_, receiver)| receiver.try_recv().ok()) {
            (self.latest, self.running) = (Some(result), None);
        }
    }

    /// The result, once.
    pub fn take(&mut self) -> Option<Result<T, String>> {
        self.receive();
        self.latest.take()
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// The last result, which may be for an earlier key.
    pub fn latest(&self) -> Option<&Result<T, String>> {
        self.latest.as_ref()
    }

    pub fn value(&self) -> Option<&T> {
        self.latest()?.as_ref().ok()
    }
}

impl<K, T> Derived<K, T> {
    pub fn cancel(&mut self) {
        if let Some((cancel, _)) = self.running.take() {
            cancel.cancel();
        }
    }
}

impl<K, T> Drop for Derived<K, T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// Runs `work`, turning a panic into a message so that the editor and the document live on.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("a fault in Arcwright stopped this ({}); your document is unharmed", cause.unwrap_or("no details")))
    })
}
