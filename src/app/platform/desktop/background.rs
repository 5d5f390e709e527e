//! Runs work on threads.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::app::platform::work::{Priority, Task, Work, run_guarded};
#[cfg(test)]
use crate::app::platform::workers::simulated;
use crate::fit::Cancel;
use crate::portable::Portable;

/// A task of any type.
struct Runnable {
    cancel: Cancel,
    run: Box<dyn FnOnce() + Send>,
}

impl<W: Work<P>, P: 'static> From<Task<W, P>> for Runnable {
    fn from(task: Task<W, P>) -> Self {
        Self {
            cancel: task.cancel.clone(),
            run: Box::new(move || run_guarded(task.work, &task.cancel, &task.listener)),
        }
    }
}

/// Starts `task` at once, on a thread of its own.
pub(crate) fn start<W: Work<P>, P: Portable>(task: Task<W, P>) {
    #[cfg(test)]
    if simulated::is_on() {
        return simulated::submit(task, Priority::Watched);
    }
    std::thread::spawn(Runnable::from(task).run);
}

/// Runs `work` on threads of its own, which leave one core free. So a fit never queues behind it.
pub(crate) fn on_spare_cores<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let spare = Some(rayon::current_num_threads() - 1).filter(|spare| *spare > 0);
    match spare.and_then(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .ok()
    }) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Threads need nothing from the window once they have started.
pub(crate) fn end_frame(_context: &egui::Context) {
    #[cfg(test)]
    simulated::tend();
}

#[derive(Default)]
struct Waiting {
    tasks: VecDeque<Runnable>,
    is_closed: bool,
}

#[derive(Default)]
struct Mailbox {
    waiting: Mutex<Waiting>,
    posted: Condvar,
}

impl Mailbox {
    fn lock(&self) -> MutexGuard<'_, Waiting> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait(&self) -> Option<Runnable> {
        let waited = self.posted.wait_while(self.lock(), |waiting| {
            waiting.tasks.is_empty() && !waiting.is_closed
        });
        waited
            .unwrap_or_else(PoisonError::into_inner)
            .tasks
            .pop_front()
    }
}

/// Many tasks, of which each core does one at a time.
#[derive(Default)]
pub(crate) struct Queue {
    /// Its threads are started by the first task.
    mailbox: Option<Arc<Mailbox>>,
}

impl Queue {
    pub fn submit<W: Work<P>, P: Portable>(&mut self, tasks: Vec<(Task<W, P>, Priority)>) {
        #[cfg(test)]
        if simulated::is_on() {
            return tasks
                .into_iter()
                .for_each(|(task, priority)| simulated::submit(task, priority));
        }
        let mailbox = self.mailbox.get_or_insert_with(start_threads);
        let mut waiting = mailbox.lock();
        waiting.tasks.retain(|task| !task.cancel.is_cancelled());
        for (task, priority) in tasks {
            match priority {
                Priority::Watched => waiting.tasks.push_front(task.into()),
                Priority::Background => waiting.tasks.push_back(task.into()),
            }
            mailbox.posted.notify_one();
        }
    }
}

fn start_threads() -> Arc<Mailbox> {
    let mailbox = Arc::new(Mailbox::default());
    for _ in 0..rayon::current_num_threads() {
        let mailbox = mailbox.clone();
        std::thread::spawn(move || {
            while let Some(task) = mailbox.wait() {
                (task.run)();
            }
        });
    }
    mailbox
}

impl Drop for Queue {
    fn drop(&mut self) {
        if let Some(mailbox) = &self.mailbox {
            *mailbox.lock() = Waiting {
                tasks: VecDeque::new(),
                is_closed: true,
            };
            mailbox.posted.notify_all();
        }
    }
}
