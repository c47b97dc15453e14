//! The one owner of standard output and standard error.
//!
//! Nothing is buffered here: callers bring whole lines, many at a time. The progress line is
//! erased before anything else is written.

mod progress;
mod stream;

use std::io::{self, ErrorKind, IsTerminal};
use std::time::{Duration, Instant};
use std::{env, process};

use rho::Progress;

use crate::os;
use stream::Stream;

/// Work that ends sooner than this shows no progress line.
const PROGRESS_DELAY: Duration = Duration::from_millis(500);
const REDRAW_INTERVAL: Duration = Duration::from_millis(80);
const ERASE_LINE: &str = "\r\x1b[K";

/// A line for standard error.
#[derive(Clone, Debug)]
pub enum Message {
    Note(String),
    Error(String),
}

/// Whether text for this stream should have colour.
pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    understands_escapes(stream) && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn understands_escapes(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && env::var_os("TERM").map_or(cfg!(unix), |name| name != "dumb")
}

/// What the system said, without its error number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

pub struct Console {
    stdout: Stream,
    stderr: Stream,
    shows_progress: bool,
    /// When the progress line was drawn, if it is on the screen.
    drawn: Option<Instant>,
    start: Instant,
}

impl Console {
    pub fn new(allow_progress: bool) -> Console {
        Console {
            stdout: Stream::new(|| os::unbuffered(io::stdout())),
            stderr: Stream::new(|| os::unbuffered(io::stderr())),
            shows_progress: allow_progress && understands_escapes(&io::stderr()),
            drawn: None,
            start: Instant::now(),
        }
    }

    /// Writes whole lines to standard output. A failure ends the process.
    pub fn results(&mut self, lines: &[u8]) {
        if lines.is_empty() {
            return;
        }
        if !self.stdout.is_file() {
            self.erase_progress();
        }
        match self.stdout.write_lines(lines) {
            Ok(()) => {}
            Err(error) if error.kind() == ErrorKind::BrokenPipe => os::die_of_closed_pipe(),
            Err(error) => {
                self.message(&Message::Error(format!(
                    "cannot write the results: {}",
                    cause(&error)
                )));
                process::exit(crate::FAILED.into());
            }
        }
    }

    /// Ends the process if the results have lost their reader.
    pub fn end_if_unread(&mut self) {
        if os::stdout_is_closed() {
            self.erase_progress();
            os::die_of_closed_pipe();
        }
    }

    pub fn message(&mut self, message: &Message) {
        let (label, colour, text) = match message {
            Message::Note(text) => ("rho: note:", "36", text),
            Message::Error(text) => ("rho:", "1;31", text),
        };
        let line = if wants_colour(&io::stderr()) {
            format!("\x1b[{colour}m{label}\x1b[0m {text}\n")
        } else {
            format!("{label} {text}\n")
        };
        self.erase_progress();
        // There is nowhere to report a failure, and the results may still get through.
        let _ = self.stderr.write_lines(line.as_bytes());
    }

    /// Writes whole lines of a trace. If they have lost their reader, the process ends.
    pub fn trace(&mut self, lines: &[u8]) {
        self.erase_progress();
        if self.stderr.write_lines(lines).is_err_and(|error| error.kind() == ErrorKind::BrokenPipe)
        {
            os::die_of_closed_pipe();
        }
    }

    /// Shows the state of a number that has taken `elapsed` so far.
    pub fn show_progress(&mut self, progress: &Progress, elapsed: Duration) {
        if self.is_due(elapsed) {
            self.draw(&progress::describe(progress, elapsed));
        }
    }

    /// Shows how far a long list has come, if its results go to a file and so out of sight.
    pub fn show_count(&mut self, numbers: u64) {
        let elapsed = self.start.elapsed();
        if self.is_due(elapsed) && self.stdout.is_file() {
            self.draw(&progress::count(numbers, elapsed));
        }
    }

    pub fn erase_progress(&mut self) {
        if self.drawn.take().is_some() {
            let _ = self.stderr.write_lines(ERASE_LINE.as_bytes());
        }
    }

    fn is_due(&self, elapsed: Duration) -> bool {
        self.shows_progress
            && elapsed >= PROGRESS_DELAY
            && self.drawn.is_none_or(|drawn| drawn.elapsed() >= REDRAW_INTERVAL)
    }

    fn draw(&mut self, line: &str) {
        // Wrapping is off meanwhile: a line that wrapped could not be erased.
        let _ = self.stderr.write_lines(format!("{ERASE_LINE}\x1b[?7l{line}\x1b[?7h").as_bytes());
        self.drawn = Some(Instant::now());
    }
}
