//! Tells files from numbers among the arguments, and feeds their bytes to the reader.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Read};
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::flags::Flags;
use crate::input::{self, Reader, Sink};
use crate::output::Format;
use crate::work::Dispatcher;
use crate::{os, signals};

/// All that a Linux pipe holds.
const READ_SIZE: usize = 64 << 10;

/// Reads the `-n` values and then the inputs, until they end or a signal comes.
pub fn read_all(flags: &Flags, dispatcher: &mut Dispatcher<'_, '_, '_>) -> ControlFlow<()> {
    let reader = Reader::new(flags.format() == Format::Factor);
    let mut sources = Sources { reader, dispatcher, buffer: Vec::new() };
    for number in &flags.numbers {
        sources.reader.argument(&number.to_string_lossy(), sources.dispatcher)?;
    }
    for argument in &flags.inputs {
        sources.argument(argument)?;
    }
    if flags.numbers.is_empty() && flags.inputs.is_empty() {
        if io::stdin().is_terminal() {
            let note = "reading numbers from the terminal; Ctrl-D ends, and rho --help has more";
            sources.dispatcher.note(note.to_owned())?;
        }
        sources.standard_input()?;
    }
    Continue(())
}

struct Sources<'a, 'scope, 'env, 'console> {
    reader: Reader,
    dispatcher: &'a mut Dispatcher<'scope, 'env, 'console>,
    buffer: Vec<u8>,
}

impl Sources<'_, '_, '_, '_> {
    fn argument(&mut self, argument: &OsStr) -> ControlFlow<()> {
        let text = argument.to_string_lossy();
        if text == "-" {
            return self.standard_input();
        }
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return self.reader.argument(&text, self.dispatcher);
        }
        let opened = match fs::metadata(argument) {
            Ok(metadata) if metadata.is_file() => File::open(argument),
            Ok(_) => self.open_special(Path::new(argument))?,
            Err(_) if input::looks_like_number(&text) => {
                return self.reader.argument(&text, self.dispatcher);
            }
            Err(error) => Err(error),
        };
        self.stream(&printable(&text), opened, true)
    }

    fn standard_input(&mut self) -> ControlFlow<()> {
        self.stream("standard input", os::unbuffered(io::stdin()), false)
    }

    /// Opening a named pipe waits for its writer, and no signal interrupts that.
    fn open_special(&mut self, path: &Path) -> ControlFlow<(), io::Result<File>> {
        self.dispatcher.flush()?;
        let (sender, receiver) = mpsc::channel();
        let owned = path.to_owned();
        if thread::Builder::new().spawn(move || sender.send(File::open(owned))).is_err() {
            return Continue(File::open(path));
        }
        while !signals::received() {
            if let Ok(opened) = receiver.recv_timeout(os::TICK) {
                return Continue(opened);
            }
        }
        Break(())
    }

    fn stream(&mut self, name: &str, opened: io::Result<File>, named: bool) -> ControlFlow<()> {
        let mut file = match opened {
            Ok(file) => file,
            Err(error) => return self.dispatcher.unreadable(name, &error),
        };
        self.buffer.resize(READ_SIZE, 0);
        self.reader.begin(name, named);
        loop {
            self.wait_for(&file)?;
            let length = match file.read(&mut self.buffer) {
                Ok(0) => return self.reader.finish(self.dispatcher),
                Ok(length) => length,
                Err(error) => match error.kind() {
                    ErrorKind::Interrupted | ErrorKind::WouldBlock => continue,
                    // The entry in hand may be cut short, so the reader does not finish it.
                    _ => return self.dispatcher.unreadable(name, &error),
                },
            };
            let before = self.dispatcher.total_cost();
            self.reader.feed(&self.buffer[..length], self.dispatcher)?;
            if self.dispatcher.total_cost() == before {
                // Endless comments must not hold back the answers before them.
                self.dispatcher.flush()?;
            }
        }
    }

    /// Starts all the work in hand before it waits, so that a coprocess gets its answer.
    fn wait_for(&mut self, file: &File) -> ControlFlow<()> {
        if !os::readable(file, Duration::ZERO) {
            self.dispatcher.flush()?;
            while !signals::received() && !os::readable(file, os::TICK) {
                self.dispatcher.end_if_unread();
            }
        }
        if signals::received() { Break(()) } else { Continue(()) }
    }
}

/// A file name with its control characters escaped.
fn printable(name: &str) -> String {
    let escape =
        |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    name.chars().map(escape).collect()
}
