//! Gathers entries into jobs, runs them, and prints the results in input order.
//!
//! The reading thread does the work itself until the input has proved to be more than one job's
//! worth. From then on it only reads, and worker threads take the jobs from a queue.

mod job;
mod order;
mod worker;

use std::io;
use std::mem;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, Scope};

use rho::BigUint;

use crate::console::{self, Console};
use crate::input::{Refusal, Sink};
use crate::settings::Settings;
use crate::signals;
use job::{Costs, JOB_COST, Job, Last};
pub use order::Outcome;
use order::{Order, Ticket};
use worker::Worker;

/// Factors and prints all that `read` gives to the dispatcher.
pub fn run(
    settings: &Settings<'_>,
    console: &mut Console,
    read: impl FnOnce(&mut Dispatcher<'_, '_, '_>) -> ControlFlow<()>,
) -> Outcome {
    let order = Order::new(console);
    let has_numbers = thread::scope(|scope| {
        let mut dispatcher = Dispatcher {
            settings,
            order: &order,
            scope,
            costs: Costs::new(settings),
            job: Job::default(),
            spent: 0,
            has_numbers: false,
            own_worker: Worker::new(settings, &order),
            pool: None,
        };
        if read(&mut dispatcher).is_continue() {
            let _ = dispatcher.flush();
        }
        dispatcher.has_numbers
    });
    let outcome = order.into_outcome();
    console.erase_progress();
    if !has_numbers && !outcome.failed {
        console.results(settings.style.header().as_bytes());
    }
    outcome
}

/// Takes the entries in input order. Its methods break once a signal has come.
pub struct Dispatcher<'scope, 'env, 'console> {
    settings: &'scope Settings<'scope>,
    order: &'scope Order<'console>,
    scope: &'scope Scope<'scope, 'env>,
    costs: Costs,
    /// The job being filled.
    job: Job,
    /// The estimated cost of all jobs so far.
    spent: u64,
    has_numbers: bool,
    own_worker: Worker<'scope, 'console>,
    pool: Option<Pool>,
}

/// The queue of the worker threads, which end when it is dropped.
struct Pool {
    sender: Sender<(Ticket, Job)>,
    receiver: Arc<Mutex<Receiver<(Ticket, Job)>>>,
    workers: usize,
}

impl Dispatcher<'_, '_, '_> {
    /// Starts the job being filled, however small it is.
    pub fn flush(&mut self) -> ControlFlow<()> {
        if signals::received() {
            return Break(());
        }
        if self.job.is_empty() {
            return Continue(());
        }
        self.job.is_first = !self.has_numbers;
        self.has_numbers |= self.job.numbers() > 0;
        self.spent = self.total_cost();
        let ticket = self.order.reserve(self.costs.memory(&self.job));
        self.add_worker();
        match &self.pool {
            Some(pool) if pool.workers > 0 => {
                let words = Vec::with_capacity(self.job.words.len());
                let job = mem::replace(&mut self.job, Job { words, ..Job::default() });
                pool.sender.send((ticket, job)).expect("the pool keeps its receiver");
            }
            _ => {
                self.own_worker.run(ticket, &self.job);
                self.job.clear();
            }
        }
        Continue(())
    }

    /// The estimated cost of all numbers so far, which grows with each.
    pub fn total_cost(&self) -> u64 {
        self.spent + self.job.cost
    }

    /// Ends the process if the results have lost their reader.
    pub fn end_if_unread(&self) {
        self.order.with_console(Console::end_if_unread);
    }

    /// Reports an input that cannot be opened or read.
    pub fn unreadable(&mut self, name: &str, error: &io::Error) -> ControlFlow<()> {
        let cause = console::cause(error);
        let message = format!("cannot read {name}: {cause}");
        self.end_job_with(Last::Refused { input: name.to_owned(), cause, message })
    }

    /// Starts the job being filled because more entries follow, which may be worth threads.
    #[cold]
    fn make_room(&mut self) -> ControlFlow<()> {
        // Traces stream, and would interleave.
        if self.pool.is_none()
            && self.total_cost() >= JOB_COST
            && !self.settings.flags.trace
            && self.settings.threads() > 1
        {
            let (sender, receiver) = mpsc::channel();
            self.pool = Some(Pool { sender, receiver: Arc::new(Mutex::new(receiver)), workers: 0 });
        }
        self.flush()
    }

    /// Grows the pool by a thread a job. If the system refuses, the threads so far do the work.
    fn add_worker(&mut self) {
        let (settings, order) = (self.settings, self.order);
        let Some(pool) = self.pool.as_mut().filter(|pool| pool.workers < settings.threads()) else {
            return;
        };
        let receiver = Arc::clone(&pool.receiver);
        let next = move || receiver.lock().ok()?.recv().ok();
        let serve = move || {
            let mut worker = Worker::new(settings, order);
            while let Some((ticket, job)) = next() {
                worker.run(ticket, &job);
            }
        };
        pool.workers += usize::from(thread::Builder::new().spawn_scoped(self.scope, serve).is_ok());
    }

    fn end_job_with(&mut self, last: Last) -> ControlFlow<()> {
        if self.job.is_full(&self.costs) {
            self.make_room()?;
        }
        let is_number = matches!(last, Last::Big(_));
        self.job.last = Some(last);
        if is_number {
            // It waits for the next entry, which shows whether threads are of any use.
            self.job.cost += JOB_COST;
            return Continue(());
        }
        self.flush()
    }
}

impl Sink for Dispatcher<'_, '_, '_> {
    #[inline]
    fn word(&mut self, n: u128) -> ControlFlow<()> {
        if self.job.is_full(&self.costs) {
            self.make_room()?;
        }
        self.job.words.push(n);
        self.job.cost += self.costs.of_word(n);
        Continue(())
    }

    fn big(&mut self, n: BigUint) -> ControlFlow<()> {
        self.end_job_with(Last::Big(n))
    }

    fn refused(&mut self, refusal: Refusal) -> ControlFlow<()> {
        let message = refusal.to_string();
        self.end_job_with(Last::Refused { input: refusal.text, cause: refusal.cause, message })
    }

    fn note(&mut self, text: String) -> ControlFlow<()> {
        self.end_job_with(Last::Note(text))
    }
}
