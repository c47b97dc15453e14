//! Waiting on pipes, which the standard library cannot do. Elsewhere than on Unix, reads and
//! writes simply block.

use std::time::Duration;

pub use platform::{
    PIPE_BUF, die_of_closed_pipe, is_pipe, readable, stdout_is_closed, unbuffered, writable,
};

// With the unwinder linked in, no start has to load libgcc_s, which a short run would feel.
#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

/// How long any wait lasts before it looks for a signal that went to another thread.
pub const TICK: Duration = Duration::from_millis(50);

/// What a shell reports for a process that SIGPIPE ended.
const CLOSED_PIPE_STATUS: i32 = 141;

#[cfg(unix)]
mod platform {
    use std::fs::{File, FileType};
    use std::io;
    use std::os::fd::{AsFd, AsRawFd};
    use std::os::unix::fs::FileTypeExt;
    use std::time::Duration;

    /// The longest write that a pipe never mixes with another writer's. POSIX promises 512.
    pub const PIPE_BUF: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

    /// A standard stream, without the standard library's buffer.
    pub fn unbuffered(stream: impl AsFd) -> io::Result<File> {
        Ok(stream.as_fd().try_clone_to_owned()?.into())
    }

    pub fn is_pipe(kind: FileType) -> bool {
        kind.is_fifo() || kind.is_socket()
    }

    /// Waits until a read would not block; false if `patience` ran out or a signal came.
    pub fn readable(file: &File, patience: Duration) -> bool {
        poll(file, libc::POLLIN, patience) != 0
    }

    /// Waits until a write of `PIPE_BUF` bytes would not block, like [`readable`].
    pub fn writable(file: &File, patience: Duration) -> bool {
        poll(file, libc::POLLOUT, patience) != 0
    }

    /// Whether standard output is a pipe that nobody reads any more.
    pub fn stdout_is_closed() -> bool {
        // A terminal that hung up reports the same, but a run under `nohup` must outlive it.
        poll(&io::stdout(), 0, Duration::ZERO) & (libc::POLLERR | libc::POLLHUP) != 0
            && unbuffered(io::stdout())
                .and_then(|file| file.metadata())
                .is_ok_and(|metadata| is_pipe(metadata.file_type()))
    }

    /// Ends the process as SIGPIPE ends other filters.
    pub fn die_of_closed_pipe() -> ! {
        let _ = signal_hook::low_level::emulate_default_handler(libc::SIGPIPE);
        std::process::exit(super::CLOSED_PIPE_STATUS)
    }

    fn poll(file: &impl AsRawFd, events: libc::c_short, patience: Duration) -> libc::c_short {
        let mut request = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
        // SAFETY: the pointer is to one valid `pollfd`, and the count says one.
        let ready = unsafe { libc::poll(&mut request, 1, patience.as_millis() as libc::c_int) };
        if ready < 0 && io::Error::last_os_error().kind() != io::ErrorKind::Interrupted {
            // Without `poll`, the read or write itself has to do the waiting.
            return events;
        }
        request.revents
    }
}

#[cfg(not(unix))]
mod platform {
    use std::fs::{File, FileType};
    use std::io;
    use std::os::windows::io::AsHandle;
    use std::time::Duration;

    pub const PIPE_BUF: usize = 4096;

    pub fn unbuffered(stream: impl AsHandle) -> io::Result<File> {
        Ok(stream.as_handle().try_clone_to_owned()?.into())
    }

    pub fn is_pipe(kind: FileType) -> bool {
        !kind.is_file()
    }

    /// Any read may block, so the caller finishes its work first and then goes ahead.
    pub fn readable(_file: &File, patience: Duration) -> bool {
        !patience.is_zero()
    }

    pub fn writable(_file: &File, _patience: Duration) -> bool {
        true
    }

    pub fn stdout_is_closed() -> bool {
        false
    }

    pub fn die_of_closed_pipe() -> ! {
        std::process::exit(super::CLOSED_PIPE_STATUS)
    }
}
