//! Factors and renders the entries of a job.

use std::time::{Duration, Instant};

use num_traits::Zero;
use rho::{Batch, BigUint, Event, Factorization, Stop, Unit};

use super::job::{Job, Last};
use super::order::{Order, Remarks, Stage, Ticket};
use crate::console::{Console, Message};
use crate::output::Text;
use crate::plot::Subject;
use crate::settings::Settings;
use crate::signals;
use crate::trace::Trace;

/// Finished results are held for no more work than this, even if their job was underestimated.
const LONGEST_HOLD: Duration = Duration::from_millis(50);
const TRACE_BUFFER: usize = 16 << 10;

/// One thread's buffers, reused from job to job.
pub struct Worker<'a, 'console> {
    settings: &'a Settings<'a>,
    order: &'a Order<'console>,
    batch: Batch,
    text: Text,
    remarks: Remarks,
    trace: Trace,
    /// The work done since results were last published.
    held: Duration,
    /// Whether the next number is the first of the run.
    is_first: bool,
}

impl<'a, 'console> Worker<'a, 'console> {
    pub fn new(settings: &'a Settings<'a>, order: &'a Order<'console>) -> Self {
        Worker {
            settings,
            order,
            batch: Batch::default(),
            text: Text::default(),
            remarks: Remarks::default(),
            trace: Trace::default(),
            held: Duration::ZERO,
            is_first: false,
        }
    }

    pub fn run(&mut self, ticket: Ticket, job: &Job) {
        self.is_first = job.is_first;
        if job.is_first && job.numbers() > 0 {
            self.text.str(self.settings.style.header());
        }
        let is_done = self.words(ticket, &job.words)
            && job.last.as_ref().is_none_or(|last| self.last(ticket, last));
        self.publish(ticket, if is_done { Stage::Done } else { Stage::CutShort });
    }

    /// False if a signal made it skip any.
    fn words(&mut self, ticket: Ticket, words: &[u128]) -> bool {
        if words.is_empty() {
            return true;
        }
        // A batch fails as a whole. One at a time, only the number at fault is lost.
        if self.settings.fastest_route
            && self.settings.serial.factor_batch(words, &mut self.batch).is_ok()
        {
            self.settings.style.batch(&mut self.text, words, &self.batch);
            self.remarks.numbers += self.batch.len() as u64;
            return self.batch.len() == words.len();
        }
        words.iter().all(|&n| self.number(ticket, &n.into()))
    }

    /// False if a signal made it skip the entry.
    fn last(&mut self, ticket: Ticket, last: &Last) -> bool {
        match last {
            Last::Big(n) => {
                self.publish(ticket, Stage::Running);
                return self.number(ticket, n);
            }
            Last::Refused { input, cause, message } => self.fail(input, cause, message.clone()),
            Last::Note(note) => self.say(Message::Note(note.clone())),
        }
        true
    }

    /// False if a signal came before it began.
    fn number(&mut self, ticket: Ticket, n: &BigUint) -> bool {
        let settings = self.settings;
        if signals::received() {
            return false;
        }
        if n.is_zero() {
            settings.style.zero(&mut self.text);
            return true;
        }
        if settings.flags.trace {
            self.trace.begin(n, self.is_first);
        }
        let mut long_since = None;
        let mut observer = |event: Event<'_>| self.observe(ticket, event, &mut long_since);
        match settings.factorizer_for(n).factor_observed(n, &mut observer) {
            Ok(result) => self.finished(&result),
            Err(error) => self.fail(&n.to_string(), &error.to_string(), error.to_string()),
        }
        if self.held >= LONGEST_HOLD || settings.flags.trace {
            self.publish(ticket, Stage::Running);
        }
        true
    }

    fn observe(&mut self, ticket: Ticket, event: Event<'_>, long_since: &mut Option<Instant>) {
        match event {
            Event::Progress(progress) => {
                let elapsed = long_since.get_or_insert_with(Instant::now).elapsed();
                self.publish(ticket, Stage::Running);
                self.order.with_console(Console::end_if_unread);
                // The rows of a trace are their own sign of life.
                if !(self.settings.flags.trace && progress.unit == Unit::Iterations) {
                    self.order.show_progress(ticket, progress, elapsed);
                }
            }
            Event::Note(note) => {
                self.say(Message::Note(note.to_owned()));
                self.publish(ticket, Stage::Running);
            }
            _ => {
                self.trace.record(event);
                if self.trace.text.len() >= TRACE_BUFFER {
                    self.flush_trace();
                }
            }
        }
    }

    fn finished(&mut self, result: &Factorization) {
        self.settings.style.result(&mut self.text, result, self.is_first);
        self.is_first = false;
        self.held += result.elapsed;
        self.remarks.numbers += 1;
        let outcome = &mut self.remarks.outcome;
        if self.settings.flags.plot.is_some() && outcome.subject.is_none() {
            outcome.subject = Subject::of(result);
        }
        match result.stop {
            Some(Stop::TimedOut) => outcome.timed_out = true,
            Some(Stop::ShareDone) => {
                let note = "this shard has done its share; a run without --shard merges the shares";
                self.say(Message::Note(note.to_owned()));
            }
            _ => {}
        }
    }

    fn fail(&mut self, input: &str, cause: &str, message: String) {
        self.remarks.outcome.failed = true;
        self.say(Message::Error(message));
        self.settings.style.refusal(&mut self.text, input, cause);
    }

    fn say(&mut self, message: Message) {
        self.remarks.messages.push((self.text.len(), message));
    }

    fn publish(&mut self, ticket: Ticket, stage: Stage) {
        self.flush_trace();
        self.order.publish(ticket, &mut self.text, &mut self.remarks, stage);
        self.held = Duration::ZERO;
    }

    /// A traced run has one worker, so its trace never has to wait for its turn.
    fn flush_trace(&mut self) {
        if self.trace.text.len() > 0 {
            self.order.with_console(|console| console.trace(self.trace.text.as_bytes()));
            self.trace.text.clear();
        }
    }
}
