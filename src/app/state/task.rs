//! A value that is worked out in the background whenever what it depends on changes.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Weak};
use std::sync::{Mutex, PoisonError};

use crate::curve::CurveError;
use crate::document::FileError;
use crate::fit::{Cancel, FitError};
use crate::job::{JobError, UnmetBudget};

/// Why work in the background gave no result.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum TaskError {
    #[error(transparent)]
    Curve(#[from] CurveError),
    #[error(transparent)]
    Fit(#[from] FitError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Budget(#[from] UnmetBudget),
    #[error("a fault in Arcwright stopped this ({0}); your document is unharmed")]
    Panic(String),
}

impl From<JobError> for TaskError {
    fn from(error: JobError) -> Self {
        Self::File(error.into())
    }
}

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

/// Work that gives a `T`, and is started again whenever its key `K` changes.
pub(crate) struct BackgroundTask<K, T> {
    key: Option<K>,
    running: Option<Running<T>>,
    /// Stays while the next one is worked out, so that the window does not flicker.
    latest: Option<Result<T, TaskError>>,
}

struct Running<T> {
    cancel: Cancel,
    /// A channel would be compiled anew for every `T`.
    result: Arc<Mutex<Option<Result<T, TaskError>>>>,
}

impl<K, T> Default for BackgroundTask<K, T> {
    fn default() -> Self {
        Self {
            key: None,
            running: None,
            latest: None,
        }
    }
}

impl<K: PartialEq, T: Send + 'static> BackgroundTask<K, T> {
    /// Starts the work that `prepare` hands back if `key` has changed, and takes in any result.
    pub fn follow<W>(&mut self, context: &egui::Context, key: K, prepare: impl FnOnce() -> W)
    where
        W: FnOnce(&Cancel) -> Result<T, TaskError> + Send + 'static,
    {
        if self.key.as_ref() != Some(&key) {
            self.start(context, prepare());
            self.key = Some(key);
        }
        self.receive();
    }

    /// Starts `work`, in place of any that is running.
    pub fn start(
        &mut self,
        context: &egui::Context,
        work: impl FnOnce(&Cancel) -> Result<T, TaskError> + Send + 'static,
    ) {
        self.cancel();
        let cancel = Cancel::default();
        let result = Arc::default();
        self.running = Some(Running {
            cancel: cancel.clone(),
            result: Arc::clone(&result),
        });
        spawn(
            context.clone(),
            Box::new(move || {
                let outcome = guarded(|| work(&cancel));
                *result.lock().unwrap_or_else(PoisonError::into_inner) = Some(outcome);
            }),
        );
    }

    /// Takes in the result, if the work has finished.
    pub fn receive(&mut self) {
        if let Some(result) = self
            .running
            .as_ref()
            .and_then(|running| running.result.lock().ok()?.take())
        {
            self.latest = Some(result);
            self.running = None;
        }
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

impl<K, T> BackgroundTask<K, T> {
    pub fn cancel(&mut self) {
        if let Some(Running { cancel, .. }) = self.running.take() {
            cancel.cancel();
        }
    }
}

impl<K, T> Drop for BackgroundTask<K, T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// Runs `work` on a thread of its own, and then wakes the window.
fn spawn(context: egui::Context, work: Box<dyn FnOnce() + Send>) {
    std::thread::spawn(move || {
        work();
        context.request_repaint();
    });
}

/// Runs `work`, turning a panic into a message so that the editor and the document live on.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T, TaskError>) -> Result<T, TaskError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(TaskError::Panic(cause.unwrap_or("no details").to_owned()))
    })
}
