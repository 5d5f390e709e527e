use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use super::simulated::start_thread;
use super::{Entry, Pool, Port, Reply};
use crate::app::platform::{News, Priority, Report, Task, TaskError, Work};
use crate::fit::Cancel;

/// Reports its number and gives the square. For zero it runs until its worker is stopped.
#[macro_rules_derive(Portable!)]
struct Square(usize);

impl Work<usize> for Square {
    type Output = usize;

    fn run(self, cancel: &Cancel, report: Report<usize>) -> Result<usize, TaskError> {
        report(self.0);
        while self.0 == 0 && !cancel.is_cancelled() {
            std::thread::sleep(Duration::from_millis(1));
        }
        Ok(self.0 * self.0)
    }
}

type Heard = Receiver<News<usize, usize>>;

fn submit(pool: &mut Pool, number: usize, priority: Priority) -> (Cancel, Heard) {
    let (cancel, (sender, heard)) = (Cancel::default(), channel());
    let task = Task {
        work: Square(number),
        cancel: cancel.clone(),
        listener: Box::new(move |news| _ = sender.send(news)),
    };
    pool.submit(task, priority);
    (cancel, heard)
}

fn outcome(pool: &mut Pool, heard: &Heard) -> Result<usize, TaskError> {
    let began = Instant::now();
    loop {
        assert!(
            began.elapsed() < Duration::from_secs(60),
            "it was never done"
        );
        pool.tend();
        if let Ok(News::Done(outcome)) = heard.recv_timeout(Duration::from_millis(1)) {
            return outcome;
        }
    }
}

#[test]
fn endless_work_holds_up_nothing_urgent_and_the_queue_goes_on_once_it_is_cancelled() {
    let mut pool = Pool::new(1, start_thread);
    let queued: Vec<_> = (0..40)
        .map(|number| submit(&mut pool, number, Priority::Background))
        .collect();
    let (_, urgent) = submit(&mut pool, 50, Priority::Watched);
    assert_eq!(outcome(&mut pool, &urgent).unwrap(), 2500);
    assert!(queued[1].1.try_recv().is_err());

    queued[0].0.cancel();
    for (number, (_, heard)) in queued.iter().enumerate().skip(1) {
        assert_eq!(outcome(&mut pool, heard).unwrap(), number * number);
    }
}

#[test]
fn a_drag_does_not_start_a_worker_in_every_frame() {
    static STARTED: AtomicUsize = AtomicUsize::new(0);
    let mut pool = Pool::new(2, |replies| {
        STARTED.fetch_add(1, Ordering::Relaxed);
        start_thread(replies)
    });
    let began = Instant::now();
    for _ in 0..100 {
        let (cancel, _) = submit(&mut pool, 0, Priority::Watched);
        pool.tend();
        cancel.cancel();
    }
    let most = 1 + began.elapsed().div_duration_f64(super::pool::GRACE) as usize;
    assert!(STARTED.load(Ordering::Relaxed) <= most);
}

#[test]
fn a_worker_that_dies_fails_its_own_task_alone() {
    struct Dying(Sender<Reply>);
    impl Port for Dying {
        fn post(&self, _: Entry, _: Vec<u8>) {
            self.0.send(Err("out of memory".to_owned())).unwrap();
        }
    }
    static STARTED: AtomicUsize = AtomicUsize::new(0);
    let mut pool = Pool::new(1, |replies| match STARTED.fetch_add(1, Ordering::Relaxed) {
        0 => Box::new(Dying(replies)),
        _ => start_thread(replies),
    });
    let queued: Vec<_> = (1..20)
        .map(|number| submit(&mut pool, number, Priority::Background).1)
        .collect();
    assert!(
        outcome(&mut pool, &queued[0])
            .unwrap_err()
            .to_string()
            .contains("out of memory")
    );
    assert_eq!(outcome(&mut pool, &queued[1]).unwrap(), 4);
}
