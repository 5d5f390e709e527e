//! Threads that fit curves, so that the window never waits. Each request is answered twice: with
//! the shape to draw, and then with its fit.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::analysis::Analysis;
use super::slot::{DrawnShape, Passes, Settings};
use crate::app::state::task::{TaskError, guarded};
use crate::curve::{Body, Chain, Facets, Steered};
use crate::document::CurveId;
use crate::fit::{Cancel, Fittable, fit_chain};
use crate::geometry::Bounds;
use crate::geometry::map_in_parallel;

/// Whether the user is looking at this curve's plots.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Priority {
    Watched,
    Background,
}

pub(super) struct Request {
    pub id: CurveId,
    /// Tells this request from earlier ones for the same curve.
    pub ticket: u64,
    pub subject: Steered,
    pub settings: Settings,
    /// How many facets are drawn along each side of a surface.
    pub cells: usize,
    pub priority: Priority,
    pub cancel: Cancel,
}

pub(super) enum Progress<const D: usize> {
    /// The curve can be drawn, though its fit is still to come.
    DrawnShape(DrawnShape<D>),
    /// The fits, or why there are none.
    Done(Result<Passes<D>, Arc<TaskError>>),
}

pub(super) struct Reply<const D: usize> {
    pub id: CurveId,
    pub ticket: u64,
    pub progress: Progress<D>,
}

#[derive(Default)]
struct Queue {
    requests: VecDeque<Request>,
    closed: bool,
}

#[derive(Default)]
struct Mailbox {
    queue: Mutex<Queue>,
    posted: Condvar,
    /// Whether the window has been woken since it last took its replies. Waking it takes its lock.
    is_awake: AtomicBool,
}

impl Mailbox {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait(&self) -> Option<Request> {
        let waited = self.posted.wait_while(self.lock(), |queue| {
            queue.requests.is_empty() && !queue.closed
        });
        waited
            .unwrap_or_else(PoisonError::into_inner)
            .requests
            .pop_front()
    }
}

pub(super) struct Worker<const D: usize> {
    mailbox: Arc<Mailbox>,
    replies: Receiver<Reply<D>>,
}

impl<const D: usize> Worker<D> {
    pub fn start(context: &egui::Context) -> Self
    where
        Chain<D>: Fittable<D>,
    {
        let mailbox = Arc::new(Mailbox::default());
        let (sender, replies) = channel();
        for _ in 0..rayon::current_num_threads() {
            let mailbox = mailbox.clone();
            let sender = sender.clone();
            let context = context.clone();
            std::thread::spawn(move || {
                while let Some(request) = mailbox.wait() {
                    serve(&request, |reply| {
                        // The window may have closed, and then nobody is waiting.
                        if sender.send(reply).is_ok()
                            && !mailbox.is_awake.swap(true, Ordering::SeqCst)
                        {
                            context.request_repaint();
                        }
                    });
                }
            });
        }
        Self { mailbox, replies }
    }

    pub fn submit(&self, requests: Vec<Request>) {
        let mut queue = self.mailbox.lock();
        queue
            .requests
            .retain(|request| !request.cancel.is_cancelled());
        for request in requests {
            match request.priority {
                Priority::Watched => queue.requests.push_front(request),
                Priority::Background => queue.requests.push_back(request),
            }
            self.mailbox.posted.notify_one();
        }
    }

    pub fn replies(&self) -> impl Iterator<Item = Reply<D>> {
        self.mailbox.is_awake.store(false, Ordering::SeqCst);
        self.replies.try_iter()
    }
}

impl<const D: usize> Drop for Worker<D> {
    fn drop(&mut self) {
        *self.mailbox.lock() = Queue {
            requests: VecDeque::new(),
            closed: true,
        };
        self.mailbox.posted.notify_all();
    }
}

fn serve<const D: usize>(request: &Request, send: impl Fn(Reply<D>))
where
    Chain<D>: Fittable<D>,
{
    let reply = |progress: Progress<D>| {
        send(Reply {
            id: request.id,
            ticket: request.ticket,
            progress,
        })
    };
    let outcome = guarded(|| analyse(request, &reply));
    if !request.cancel.is_cancelled() {
        reply(Progress::Done(outcome.map_err(Arc::from)));
    }
}

fn analyse<const D: usize>(
    request: &Request,
    reply: &impl Fn(Progress<D>),
) -> Result<Passes<D>, TaskError>
where
    Chain<D>: Fittable<D>,
{
    let Request {
        subject,
        cancel,
        settings: Settings { options, offset },
        ..
    } = request;
    let began = Instant::now();
    #[cfg(test)]
    assert!(
        options.tolerance != super::PANICKING_TOLERANCE,
        "planted by a test"
    );
    let body = &subject.body;
    let chains = subject.chains::<D>(options.tolerance, &|| cancel.is_cancelled());
    let preparing = began.elapsed();
    cancel.check()?;
    let facets = if let Body::Surface(surface) = &**body {
        Some(Facets::new(surface, request.cells))
    } else {
        None
    };
    let drawn = chains.clone().unwrap_or_default();
    reply(Progress::DrawnShape(DrawnShape {
        body: body.clone(),
        extent: Bounds::union(drawn.iter().map(|chain| chain.extent())),
        is_twisted: drawn
            .iter()
            .any(|chain| chain.is_twisted(options.tolerance)),
        chains: drawn,
        facets,
    }));

    let chains = chains?;
    let analyse_pass = |chain: &Arc<Chain<D>>| {
        let began = Instant::now();
        let mut fit = fit_chain(chain.clone(), options, cancel)?;
        fit.find_remedies(cancel)?;
        let analysis = Analysis::new(
            fit.into(),
            preparing / chains.len() as u32 + began.elapsed(),
            *offset,
        );
        if request.priority == Priority::Watched && chains.len() == 1 {
            analysis.pairing.profile();
        }
        Ok(Arc::new(analysis))
    };
    map_in_parallel(&chains, analyse_pass).into_iter().collect()
}
