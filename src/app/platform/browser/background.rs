//! Runs work in web workers.

use std::cell::RefCell;
use std::sync::mpsc::Sender;

use egui::Context;
use wasm_bindgen::prelude::*;

use super::{host, window};
use crate::app::platform::work::{Priority, Task, Work};
use crate::app::platform::workers::{self, Entry, Pool, Port, Reply};
use crate::fit::Cancel;
use crate::portable::Portable;

/// Each worker holds its own copy of the curves, so more of them would cost more memory than they save time.
const MOST_CORES: usize = 4;

thread_local! {
    static POOL: RefCell<Pool> = RefCell::new(Pool::new(host::cores().clamp(1, MOST_CORES), start_worker));
}

/// It gets the bytes of a reply, or else the cause of the worker's death.
type Hear = dyn Fn(Option<Vec<u8>>, Option<String>);

struct WebWorker {
    worker: host::Worker,
    _hear: Closure<Hear>,
}

impl Port for WebWorker {
    fn post(&self, entry: Entry, request: Vec<u8>) {
        // In WebAssembly a pointer to a function is its index in the module's table.
        self.worker.post(entry as usize, &request);
    }
}

impl Drop for WebWorker {
    fn drop(&mut self) {
        self.worker.stop();
    }
}

fn start_worker(replies: Sender<Reply>) -> Box<dyn Port> {
    let hear = Closure::new(move |bytes: Option<Vec<u8>>, cause: Option<String>| {
        _ = replies.send(bytes.ok_or(cause.unwrap_or_default()));
        // The next task must not wait for a frame.
        window::context().inspect(end_frame);
    });
    Box::new(WebWorker {
        worker: host::start_worker(hear.as_ref()),
        _hear: hear,
    })
}

/// Starts `task` at the end of this frame, in a worker of its own.
pub(crate) fn start<W: Work<P>, P: Portable>(task: Task<W, P>) {
    POOL.with_borrow_mut(|pool| pool.submit(task, Priority::Watched));
}

/// A worker has only one thread.
pub(crate) fn on_spare_cores<T>(work: impl FnOnce() -> T) -> T {
    work()
}

pub(crate) fn end_frame(context: &Context) {
    if let Some(delay) = POOL.with_borrow_mut(Pool::tend) {
        context.request_repaint_after(delay);
    }
}

/// Many tasks, of which each core does one at a time.
#[derive(Default)]
pub(crate) struct Queue {}

impl Queue {
    pub fn submit<W: Work<P>, P: Portable>(&mut self, tasks: Vec<(Task<W, P>, Priority)>) {
        for (task, priority) in tasks {
            POOL.with_borrow_mut(|pool| pool.submit(task, priority));
        }
    }
}

/// Makes this instance of the program a worker.
pub(super) fn serve() {
    workers::serve_with(|bytes| host::reply(&bytes), Cancel::default());
    host::serve(
        &Closure::<dyn Fn(Vec<u8>)>::new(workers::receive).into_js_value(),
        &wasm_bindgen::function_table(),
    );
}
