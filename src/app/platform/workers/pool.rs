//! The page's side of the exchange: which worker does what, and when one is stopped.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use web_time::Instant;

use super::serving::{Entry, entry};
use crate::app::platform::work::{News, Priority, Task, TaskError, Work};
use crate::fit::Cancel;
use crate::portable::{Packer, Portable, Shared, Unpacker};

/// A busy worker hears nothing, so work is cancelled by stopping its worker. That waits this long for the work to end by
/// itself, since a new worker has to be sent every curve again.
pub(super) const GRACE: Duration = Duration::from_millis(200);
/// A worker is given up to this many tasks of a long queue at once, so that it does not wait for the page between them.
const MOST_POSTED: usize = 256;
/// It gets at most this fraction of its share of the queue, so that the workers end at about the same time.
const ROUNDS: usize = 4;
/// So many more workers than cores are kept while they are idle.
const SPARE: usize = 3;

/// A worker, which stops when this is dropped.
pub(crate) trait Port {
    fn post(&self, entry: Entry, request: Vec<u8>);
}

/// The bytes that a worker has sent, or why it has died.
pub(crate) type Reply = Result<Vec<u8>, String>;

/// A task of any type.
trait Message {
    fn cancel(&self) -> &Cancel;
    fn pack(&self, packer: &mut Packer) -> Entry;
    /// Passes a reply on, and returns whether it was the last.
    fn hear(&self, reply: &mut Unpacker) -> bool;
    fn fail(&self, cause: String);
}

impl<W: Work<P>, P: Portable> Message for Task<W, P> {
    fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    fn pack(&self, packer: &mut Packer) -> Entry {
        packer.put(&self.work);
        entry::<W, P>
    }

    fn hear(&self, reply: &mut Unpacker) -> bool {
        let news = reply.take();
        let is_last = matches!(news, News::Done(_));
        (self.listener)(news);
        is_last
    }

    fn fail(&self, cause: String) {
        (self.listener)(News::Done(Err(TaskError::Panic(cause))));
    }
}

struct Worker {
    port: Box<dyn Port>,
    replies: Receiver<Reply>,
    shared: Shared,
    /// It is at work on the first of these.
    posted: VecDeque<Box<dyn Message>>,
    priority: Priority,
    /// Since when it has been at work that nobody wants.
    unwanted_since: Option<Instant>,
}

impl Worker {
    fn post(&mut self, tasks: impl Iterator<Item = Box<dyn Message>>, priority: Priority) {
        // A reply may name any value that the two have in common, so those live until the last reply.
        let mut dead = self.shared.hold();
        for task in tasks {
            let mut packer = Packer::new(&mut self.shared);
            packer.put(&std::mem::take(&mut dead));
            let entry = task.pack(&mut packer);
            self.port.post(entry, packer.bytes);
            self.posted.push_back(task);
        }
        self.priority = priority;
    }

    /// Passes its replies on, and returns whether it is to be kept.
    fn tend(&mut self) -> bool {
        while let Ok(reply) = self.replies.try_recv() {
            let Some(task) = self.posted.front() else {
                return false;
            };
            match reply {
                Ok(bytes) if !task.hear(&mut Unpacker::new(&bytes, &mut self.shared)) => continue,
                Ok(_) => _ = self.posted.pop_front(),
                Err(cause) => {
                    task.fail(cause);
                    self.posted.pop_front();
                    return false;
                }
            }
            if self.posted.is_empty() {
                self.shared.release();
            }
        }
        let is_unwanted = self
            .posted
            .front()
            .is_some_and(|task| task.cancel().is_cancelled());
        self.unwanted_since = is_unwanted.then(|| self.unwanted_since.unwrap_or_else(Instant::now));
        self.unwanted_since
            .is_none_or(|since| since.elapsed() < GRACE)
    }
}

pub(crate) struct Pool {
    start_worker: fn(Sender<Reply>) -> Box<dyn Port>,
    cores: usize,
    workers: Vec<Worker>,
    /// Each of these gets a worker of its own.
    urgent: VecDeque<Box<dyn Message>>,
    /// These share one worker for each core.
    queue: VecDeque<Box<dyn Message>>,
}

impl Pool {
    pub fn new(cores: usize, start_worker: fn(Sender<Reply>) -> Box<dyn Port>) -> Self {
        Self {
            start_worker,
            cores,
            workers: Vec::new(),
            urgent: VecDeque::new(),
            queue: VecDeque::new(),
        }
    }

    /// The next [`Self::tend`] starts it.
    pub fn submit<W: Work<P>, P: Portable>(&mut self, task: Task<W, P>, priority: Priority) {
        self.waiting(priority).push_back(Box::new(task));
    }

    fn waiting(&mut self, priority: Priority) -> &mut VecDeque<Box<dyn Message>> {
        match priority {
            Priority::Watched => &mut self.urgent,
            Priority::Background => &mut self.queue,
        }
    }

    /// Takes in replies, stops workers whose work is unwanted, and hands out what waits. It must be called again after
    /// the time that it returns, even if nothing else happens.
    pub fn tend(&mut self) -> Option<Duration> {
        for mut worker in std::mem::take(&mut self.workers) {
            if worker.tend() {
                self.workers.push(worker);
            } else {
                for task in worker.posted.into_iter().rev() {
                    self.waiting(worker.priority).push_front(task);
                }
            }
        }

        // The idle worker that has the most values already is the first to be used, and the last to be stopped.
        self.workers
            .sort_by_key(|worker| std::cmp::Reverse(worker.shared.count()));
        self.hand_out();
        let mut idle = 0;
        self.workers.retain(|worker| {
            idle += usize::from(worker.posted.is_empty());
            !worker.posted.is_empty() || idle <= self.cores + SPARE
        });
        self.workers
            .iter()
            .filter_map(|worker| Some(GRACE.saturating_sub(worker.unwanted_since?.elapsed())))
            .min()
    }

    fn count(&self, is_counted: impl Fn(&Worker) -> bool) -> usize {
        self.workers
            .iter()
            .filter(|worker| is_counted(worker))
            .count()
    }

    fn hand_out(&mut self) {
        self.urgent.retain(|task| !task.cancel().is_cancelled());
        // A drag cancels work in every frame. Its next task waits for that worker, or each frame would start another.
        let ending = self.count(|worker| worker.unwanted_since.is_some());
        while !self.urgent.is_empty()
            && (self.urgent.len() > ending || self.count(|worker| worker.posted.is_empty()) > 0)
        {
            self.post(1, Priority::Watched);
        }
        let is_on_queue =
            |worker: &Worker| worker.priority == Priority::Background && !worker.posted.is_empty();
        while self.count(is_on_queue) < self.cores {
            self.queue.retain(|task| !task.cancel().is_cancelled());
            if self.queue.is_empty() {
                break;
            }
            let count = (self.queue.len() / (ROUNDS * self.cores)).clamp(1, MOST_POSTED);
            self.post(count, Priority::Background);
        }
    }

    /// Gives the first `count` waiting tasks to an idle worker, or else to a new one.
    fn post(&mut self, count: usize, priority: Priority) {
        let idle = self
            .workers
            .iter()
            .position(|worker| worker.posted.is_empty());
        let index = idle.unwrap_or_else(|| {
            let (sender, replies) = channel();
            self.workers.push(Worker {
                port: (self.start_worker)(sender),
                replies,
                shared: Shared::of_page(),
                posted: VecDeque::new(),
                priority,
                unwanted_since: None,
            });
            self.workers.len() - 1
        });
        let tasks: Vec<_> = self.waiting(priority).drain(..count).collect();
        self.workers[index].post(tasks.into_iter(), priority);
    }
}
