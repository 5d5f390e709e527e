//! Fits curves in the background, so that the window never waits. Each request is answered twice: with
//! the shape to draw, and then with its fit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};

use super::analysis::Analysis;
use super::slot::{DrawnShape, Passes, Settings};
use crate::app::platform::background::Queue;
use crate::app::platform::{Instant, News, Priority, Report, Task, TaskError, Work};
use crate::curve::{Body, Chain, Facets, Steered};
use crate::document::CurveId;
use crate::fit::{Cancel, Fittable, fit_chain};
use crate::geometry::Bounds;
use crate::geometry::map_in_parallel;

pub(super) struct Request<const D: usize> {
    pub id: CurveId,
    /// Tells this request from earlier ones for the same curve.
    pub ticket: u64,
    pub fitting: Fitting<D>,
    pub cancel: Cancel,
}

#[macro_rules_derive(Portable!)]
pub(super) struct Fitting<const D: usize> {
    pub subject: Steered,
    pub settings: Settings,
    /// How many facets are drawn along each side of a surface.
    pub cells: usize,
    /// Whether the user is looking at this curve's plots.
    pub is_watched: bool,
}

pub(super) struct Reply<const D: usize> {
    pub id: CurveId,
    pub ticket: u64,
    pub news: News<Passes<D>, DrawnShape<D>>,
}

struct Outbox<const D: usize> {
    replies: Sender<Reply<D>>,
    context: egui::Context,
    /// Whether the window has been woken since it last took its replies. Waking it takes its lock.
    is_awake: AtomicBool,
}

pub(super) struct Worker<const D: usize> {
    queue: Queue,
    outbox: Arc<Outbox<D>>,
    replies: Receiver<Reply<D>>,
}

impl<const D: usize> Worker<D> {
    pub fn new(context: &egui::Context) -> Self {
        let (sender, replies) = channel();
        Self {
            queue: Queue::default(),
            outbox: Arc::new(Outbox {
                replies: sender,
                context: context.clone(),
                is_awake: AtomicBool::new(false),
            }),
            replies,
        }
    }

    pub fn submit(&mut self, requests: Vec<Request<D>>)
    where
        Chain<D>: Fittable<D>,
    {
        let task = |Request {
                        id,
                        ticket,
                        fitting,
                        cancel,
                    }: Request<D>| {
            let priority = if fitting.is_watched {
                Priority::Watched
            } else {
                Priority::Background
            };
            let outbox = self.outbox.clone();
            let listener = Box::new(move |news| {
                // The window may have closed, and then nobody is waiting.
                if outbox.replies.send(Reply { id, ticket, news }).is_ok()
                    && !outbox.is_awake.swap(true, Ordering::SeqCst)
                {
                    outbox.context.request_repaint();
                }
            });
            (
                Task {
                    work: fitting,
                    cancel,
                    listener,
                },
                priority,
            )
        };
        self.queue.submit(requests.into_iter().map(task).collect());
    }

    pub fn replies(&self) -> Vec<Reply<D>> {
        self.outbox.is_awake.store(false, Ordering::SeqCst);
        self.replies.try_iter().collect()
    }
}

impl<const D: usize> Work<DrawnShape<D>> for Fitting<D>
where
    Chain<D>: Fittable<D>,
{
    type Output = Passes<D>;

    fn run(
        self,
        cancel: &Cancel,
        report: Report<DrawnShape<D>>,
    ) -> Result<Self::Output, TaskError> {
        let Self {
            subject,
            settings: Settings { options, offset },
            ..
        } = &self;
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
            Some(Facets::new(surface, self.cells))
        } else {
            None
        };
        let drawn = chains.clone().unwrap_or_default();
        report(DrawnShape {
            body: body.clone(),
            extent: Bounds::union(drawn.iter().map(|chain| chain.extent())),
            is_twisted: drawn
                .iter()
                .any(|chain| chain.is_twisted(options.tolerance)),
            chains: drawn,
            facets,
        });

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
            if self.is_watched && chains.len() == 1 {
                analysis.pairing.profile();
            }
            Ok(Arc::new(analysis))
        };
        map_in_parallel(&chains, analyse_pass).into_iter().collect()
    }
}
