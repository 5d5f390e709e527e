//! A value that is worked out in the background whenever what it depends on changes.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::app::platform::{News, Task, TaskError, Work, background};
use crate::fit::Cancel;
use crate::portable::Portable;

/// Progress is shown within this time, so that many reports cost one frame.
const PROGRESS_SECONDS: f32 = 0.1;

/// Compares equal only to the very same shared value, which it does not keep alive.
pub(crate) struct Identity(Weak<dyn Any>);

impl Identity {
    pub fn new<T: Any>(value: &Arc<T>) -> Self {
        Self(Arc::<T>::downgrade(value))
    }
}

impl PartialEq for Identity {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

/// Work that gives a `T`, and is started again whenever its key `K` changes. It reports its progress as values of `P`.
pub(crate) struct BackgroundTask<K, T, P = ()> {
    key: Option<K>,
    running: Option<Running<T, P>>,
    /// Stays while the next one is worked out, so that the window does not flicker.
    latest: Option<Result<T, TaskError>>,
    progress: Vec<P>,
}

struct Running<T, P> {
    cancel: Cancel,
    /// A channel would be compiled anew for every `T`.
    inbox: Arc<Mutex<Vec<News<T, P>>>>,
}

fn locked<T>(inbox: &Mutex<T>) -> MutexGuard<'_, T> {
    inbox.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<K, T, P> Default for BackgroundTask<K, T, P> {
    fn default() -> Self {
        Self {
            key: None,
            running: None,
            latest: None,
            progress: Vec::new(),
        }
    }
}

impl<K: PartialEq, T: Send + 'static, P: Portable + Send> BackgroundTask<K, T, P> {
    /// Starts the work that `prepare` hands back if `key` has changed, and takes in any result.
    pub fn follow<W: Work<P, Output = T>>(
        &mut self,
        context: &egui::Context,
        key: K,
        prepare: impl FnOnce() -> W,
    ) {
        if self.key.as_ref() != Some(&key) {
            self.start(context, prepare());
            self.key = Some(key);
        }
        self.receive();
    }

    /// Starts `work`, in place of any that is running.
    pub fn start(&mut self, context: &egui::Context, work: impl Work<P, Output = T>) {
        self.cancel();
        self.progress.clear();
        let (cancel, inbox, context) = (Cancel::default(), Arc::default(), context.clone());
        self.running = Some(Running {
            cancel: cancel.clone(),
            inbox: Arc::clone(&inbox),
        });
        let listener = Box::new(move |news| {
            let delay = if matches!(news, News::Done(_)) {
                0.0
            } else {
                PROGRESS_SECONDS
            };
            locked(&inbox).push(news);
            context.request_repaint_after_secs(delay);
        });
        background::start(Task {
            work,
            cancel,
            listener,
        });
    }

    /// Takes in the progress, and the result if the work has finished.
    pub fn receive(&mut self) {
        let Some(running) = &self.running else {
            return;
        };
        let all = std::mem::take(&mut *locked(&running.inbox));
        for news in all {
            match news {
                News::Progress(progress) => self.progress.push(progress),
                News::Done(result) => (self.latest, self.running) = (Some(result), None),
            }
        }
    }

    /// What the work that was last started has reported, in order.
    pub fn progress(&self) -> &[P] {
        &self.progress
    }

    /// The result, once.
    pub fn take(&mut self) -> Option<Result<T, TaskError>> {
        self.receive();
        self.latest.take()
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// The value for `key`, once the work for that very key has finished.
    pub fn value_for(&self, key: &K) -> Option<&T> {
        self.value()
            .filter(|_| self.key.as_ref() == Some(key) && !self.is_running())
    }

    /// Whether the work for this very key has finished, well or badly.
    pub fn has_finished(&self, key: &K) -> bool {
        self.latest.is_some() && self.key.as_ref() == Some(key) && !self.is_running()
    }

    /// The last result, which may be for an earlier key.
    pub fn latest(&self) -> Option<&Result<T, TaskError>> {
        self.latest.as_ref()
    }

    pub fn value(&self) -> Option<&T> {
        self.latest()?.as_ref().ok()
    }
}

impl<K, T, P> BackgroundTask<K, T, P> {
    pub fn cancel(&mut self) {
        if let Some(Running { cancel, .. }) = self.running.take() {
            cancel.cancel();
        }
    }
}

impl<K, T, P> Drop for BackgroundTask<K, T, P> {
    fn drop(&mut self) {
        self.cancel();
    }
}
