//! Threads that behave as web workers, so that the window's tests can send all their work as messages. They do so when
//! `ARCWRIGHT_WORKERS` is set, or after [`turn_on`].

use std::cell::RefCell;
use std::sync::mpsc::{Sender, channel};

use super::{Entry, Pool, Port, Reply, receive, serve_with};
use crate::app::platform::work::{Priority, Task, Work};
use crate::fit::Cancel;
use crate::portable::Portable;

const CORES: usize = 2;

thread_local! {
    static POOL: RefCell<Option<Pool>> = RefCell::new(std::env::var_os("ARCWRIGHT_WORKERS").map(|_| pool()));
}

struct Thread {
    requests: Sender<(Entry, Vec<u8>)>,
    stop: Cancel,
}

impl Port for Thread {
    fn post(&self, entry: Entry, request: Vec<u8>) {
        self.requests.send((entry, request)).unwrap();
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.stop.cancel();
    }
}

pub(super) fn start_thread(replies: Sender<Reply>) -> Box<dyn Port> {
    let (requests, inbox) = channel::<(Entry, Vec<u8>)>();
    let stop = Cancel::default();
    let cancel = stop.clone();
    std::thread::spawn(move || {
        serve_with(move |bytes| _ = replies.send(Ok(bytes)), cancel.clone());
        // Only a worker's own thread can reply, so its parallel loops must stay on it.
        let alone = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .use_current_thread()
            .build();
        let _alone = alone.unwrap();
        for (entry, request) in inbox.iter().take_while(|_| !cancel.is_cancelled()) {
            receive(request);
            entry();
        }
    });
    Box::new(Thread { requests, stop })
}

fn pool() -> Pool {
    Pool::new(CORES, start_thread)
}

/// Sends the work of this thread's windows as messages from now on.
pub(crate) fn turn_on() {
    POOL.set(Some(pool()));
}

pub(crate) fn is_on() -> bool {
    POOL.with_borrow(Option::is_some)
}

pub(crate) fn submit<W: Work<P>, P: Portable>(task: Task<W, P>, priority: Priority) {
    POOL.with_borrow_mut(|pool| pool.as_mut().unwrap().submit(task, priority));
}

pub(crate) fn tend() {
    POOL.with_borrow_mut(|pool| pool.as_mut().map(Pool::tend));
}
