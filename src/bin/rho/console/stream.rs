//! Writes lines so that a pipe never tears them, and a stalled reader never outlasts a signal.

use std::fs::{File, FileType};
use std::io::{self, ErrorKind, Write};
use std::process;
use std::time::Duration;

use crate::{os, signals};

/// After a signal, a reader that takes nothing for this long gets no more.
const LAST_CALL: Duration = Duration::from_millis(120);

/// Standard output or standard error, opened at its first use.
pub struct Stream {
    open: fn() -> io::Result<File>,
    opened: Option<(File, Option<FileType>)>,
}

impl Stream {
    pub fn new(open: fn() -> io::Result<File>) -> Stream {
        Stream { open, opened: None }
    }

    /// Whether the stream has been written to, and is a regular file.
    pub fn is_file(&self) -> bool {
        matches!(&self.opened, Some((_, Some(kind))) if kind.is_file())
    }

    pub fn write_lines(&mut self, mut lines: &[u8]) -> io::Result<()> {
        let (file, kind) = match &mut self.opened {
            Some(opened) => opened,
            None => {
                let file = (self.open)()?;
                let kind = file.metadata().ok().map(|metadata| metadata.file_type());
                self.opened.insert((file, kind))
            }
        };
        let is_pipe = kind.is_none_or(os::is_pipe);
        while !lines.is_empty() {
            let mut piece = lines;
            if is_pipe {
                piece = atomic_prefix(lines);
                wait_for_room(file);
            }
            match file.write(piece) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(written) => lines = &lines[written..],
                Err(error) => match error.kind() {
                    ErrorKind::Interrupted | ErrorKind::WouldBlock => wait_for_room(file),
                    _ => return Err(error),
                },
            }
        }
        Ok(())
    }
}

fn wait_for_room(file: &File) {
    while !os::writable(file, os::TICK) {
        if let Some(status) = signals::exit_status()
            && !os::writable(file, LAST_CALL)
        {
            process::exit(status.into());
        }
    }
}

/// As many whole lines as fit in `PIPE_BUF`, or else the one long line that comes first.
fn atomic_prefix(lines: &[u8]) -> &[u8] {
    if lines.len() <= os::PIPE_BUF {
        return lines;
    }
    let is_end = |&byte: &u8| byte == b'\n';
    let end =
        lines[..os::PIPE_BUF].iter().rposition(is_end).or_else(|| lines.iter().position(is_end));
    end.map_or(lines, |end| &lines[..=end])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_piece_is_the_most_whole_lines_that_fit() {
        for width in [1, 2, 7, 64, os::PIPE_BUF - 1, os::PIPE_BUF, os::PIPE_BUF + 1] {
            let lines = ("7".repeat(width - 1) + "\n").repeat(os::PIPE_BUF / width + 3);
            let expected = (os::PIPE_BUF / width).max(1) * width;
            assert_eq!(atomic_prefix(lines.as_bytes()).len(), expected, "width {width}");
        }
    }
}
