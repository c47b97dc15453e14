//! Puts the output of jobs back into input order, in bounded memory.
//!
//! Each job has a slot in a queue. The job at the head prints directly, and later ones leave their
//! text in their slots. Whoever ends the head job prints the slots behind it. A slow reader or a
//! hard number fills the queue, and then the reading of input waits.

use std::collections::VecDeque;
use std::mem;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rho::Progress;

use crate::console::{Console, Message};
use crate::output::Text;
use crate::plot::Subject;

/// How many bytes of jobs and results may wait. More would keep the other threads busy for longer
/// behind a hard number.
const MOST_WAITING: usize = 4 << 20;

/// A job's place in the input.
#[derive(Clone, Copy)]
pub struct Ticket(usize);

/// What the run came to, apart from its text.
#[derive(Default)]
pub struct Outcome {
    /// An entry was refused, or an input was unreadable.
    pub failed: bool,
    /// The time limit left a number unfinished.
    pub timed_out: bool,
    /// The first walk that found a divisor, under `--plot`.
    pub subject: Option<Subject>,
}

/// What a job has to say besides its results.
#[derive(Default)]
pub struct Remarks {
    /// Each message, after how many bytes of results it belongs.
    pub messages: Vec<(usize, Message)>,
    pub outcome: Outcome,
    /// How many numbers the results are for.
    pub numbers: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Running,
    Done,
    /// A signal made the job skip numbers. Nothing after it is printed, so the output has no gap.
    CutShort,
}

struct Slot {
    parts: Vec<(Vec<u8>, Remarks)>,
    stage: Stage,
    memory: usize,
}

struct Queue<'a> {
    console: &'a mut Console,
    slots: VecDeque<Slot>,
    /// The ticket of the first slot.
    head: usize,
    memory: usize,
    is_cut: bool,
    numbers: u64,
    outcome: Outcome,
}

pub struct Order<'a> {
    queue: Mutex<Queue<'a>>,
    has_room: Condvar,
}

impl<'a> Order<'a> {
    pub fn new(console: &'a mut Console) -> Order<'a> {
        let queue = Queue {
            console,
            slots: VecDeque::new(),
            head: 0,
            memory: 0,
            is_cut: false,
            numbers: 0,
            outcome: Outcome::default(),
        };
        Order { queue: Mutex::new(queue), has_room: Condvar::new() }
    }

    /// Gives the next job its slot, once there is room for `memory` more bytes.
    pub fn reserve(&self, memory: usize) -> Ticket {
        let is_full = |queue: &mut Queue<'_>| queue.memory > MOST_WAITING;
        let mut queue =
            self.has_room.wait_while(self.lock(), is_full).unwrap_or_else(PoisonError::into_inner);
        queue.memory += memory;
        queue.slots.push_back(Slot { parts: Vec::new(), stage: Stage::Running, memory });
        Ticket(queue.head + queue.slots.len() - 1)
    }

    /// Takes what a job has so far, and prints it as soon as its turn has come.
    pub fn publish(&self, ticket: Ticket, text: &mut Text, remarks: &mut Remarks, stage: Stage) {
        let mut queue = self.lock();
        let index = ticket.0 - queue.head;
        queue.slots[index].stage = stage;
        if index == 0 {
            queue.print(text.as_bytes(), mem::take(remarks));
            queue.advance();
            self.has_room.notify_one();
        } else if text.len() > 0 || !remarks.messages.is_empty() {
            queue.slots[index].parts.push((text.as_bytes().to_vec(), mem::take(remarks)));
        }
        text.clear();
    }

    /// Shows progress if this is the job that the output is waiting for.
    pub fn show_progress(&self, ticket: Ticket, progress: &Progress, elapsed: Duration) {
        let mut queue = self.lock();
        if ticket.0 == queue.head {
            queue.console.show_progress(progress, elapsed);
        }
    }

    pub fn with_console(&self, act: impl FnOnce(&mut Console)) {
        act(self.lock().console);
    }

    pub fn into_outcome(self) -> Outcome {
        mem::take(&mut self.lock().outcome)
    }

    fn lock(&self) -> MutexGuard<'_, Queue<'a>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Queue<'_> {
    /// Drops the ended jobs at the head, and prints what each new head has left in its slot.
    fn advance(&mut self) {
        while let Some(slot) = self.slots.pop_front_if(|slot| slot.stage != Stage::Running) {
            self.head += 1;
            self.memory -= slot.memory;
            self.is_cut |= slot.stage == Stage::CutShort;
            let parts = self.slots.front_mut().map(|next| mem::take(&mut next.parts));
            for (text, remarks) in parts.unwrap_or_default() {
                self.print(&text, remarks);
            }
        }
    }

    fn print(&mut self, text: &[u8], remarks: Remarks) {
        if self.is_cut {
            return;
        }
        let mut printed = 0;
        for (place, message) in &remarks.messages {
            self.console.results(&text[printed..*place]);
            self.console.message(message);
            printed = *place;
        }
        self.console.results(&text[printed..]);
        self.outcome.failed |= remarks.outcome.failed;
        self.outcome.timed_out |= remarks.outcome.timed_out;
        self.outcome.subject = self.outcome.subject.take().or(remarks.outcome.subject);
        self.numbers += remarks.numbers;
        // Someone who types a number at a time needs no count.
        if remarks.numbers > 1 {
            self.console.show_count(self.numbers);
        }
    }
}
