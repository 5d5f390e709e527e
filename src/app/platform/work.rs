//! Work for the background. It is a value and not a closure, so that it can be sent to a web worker.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::curve::CurveError;
use crate::document::FileError;
use crate::fit::{Cancel, FitError};
use crate::job::{JobError, UnmetBudget};
use crate::portable::Portable;

/// Why work in the background gave no result.
#[derive(Clone, Debug, thiserror::Error)]
#[macro_rules_derive(Portable!)]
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

/// Tells the window of something that has been found on the way.
pub(crate) type Report<'a, P = ()> = &'a (dyn Fn(P) + Sync);

/// All that one piece of work needs. It reports its progress as values of `P`.
pub(crate) trait Work<P = ()>: Portable + Send {
    type Output: Portable + Send;

    fn run(self, cancel: &Cancel, report: Report<P>) -> Result<Self::Output, TaskError>;
}

/// What the window hears of a piece of work.
#[macro_rules_derive(Portable!)]
pub(crate) enum News<T, P> {
    Progress(P),
    Done(Result<T, TaskError>),
}

/// When a piece of work has its turn in a queue.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Priority {
    /// The user is looking at what it will change.
    Watched,
    Background,
}

/// A piece of work, with the means to stop it and to hear of it.
pub(crate) struct Task<W: Work<P>, P> {
    pub work: W,
    pub cancel: Cancel,
    /// It is called on any thread. Work that has been cancelled may never be done.
    pub listener: Box<dyn Fn(News<W::Output, P>) + Send + Sync>,
}

/// Runs `work` on this thread. A panic becomes a message, so that the editor and the document live on.
pub(super) fn run_guarded<W: Work<P>, P>(
    work: W,
    cancel: &Cancel,
    listener: Report<News<W::Output, P>>,
) {
    let run = || work.run(cancel, &|progress| listener(News::Progress(progress)));
    let outcome = catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(TaskError::Panic(cause.unwrap_or("no details").to_owned()))
    });
    listener(News::Done(outcome));
}
