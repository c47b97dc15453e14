//! The files of a state directory: `KEY.RUN.found` for divisors and `KEY.RUN.work` for the rest.

use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::Shard;
use super::record::{self, Record};
use crate::control::{Control, Stop};
use crate::factor::Error;

/// A listing is reused for this long, so that a stream of numbers does not list for each.
const LISTING_LIFE: Duration = Duration::from_millis(250);
/// Far more than a record of a 100,000-digit number. A longer line is read in pieces, as damage.
const LONGEST_LINE: u64 = 1 << 22;
/// What was written is forced to the disk this often, against a loss of power.
const SYNC_INTERVAL: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Short, so that other runs can watch it.
    Found,
    Work,
}

impl Kind {
    fn extension(self) -> &'static str {
        match self {
            Kind::Found => "found",
            Kind::Work => "work",
        }
    }
}

/// What a number's file names start with. Numbers may share one, since the header tells them apart.
pub(super) fn key(number: &BigUint) -> String {
    format!("{}b-{:08x}", number.bits(), crc32fast::hash(&number.to_bytes_le()))
}

type Listing = HashMap<String, Vec<PathBuf>>;

#[derive(Debug)]
pub(super) struct Directory {
    path: PathBuf,
    listing: Mutex<(Option<Instant>, Listing)>,
    /// Set by the first write that fails, after which nothing is written.
    is_broken: AtomicBool,
}

impl Directory {
    pub(super) fn open(path: &Path) -> Result<Directory, Error> {
        let unusable = |cause| Error::StateDirectory { path: path.to_owned(), cause };
        match fs::create_dir_all(path) {
            Err(_) if path.is_file() => return Err(unusable(io::ErrorKind::NotADirectory.into())),
            created => created.map_err(unusable)?,
        }
        let listing = list(path).map_err(unusable)?;
        listing.values().flatten().try_for_each(|file| refuse_newer(file))?;
        let probe = path.join(format!(".probe-{}", unique()));
        File::create_new(&probe).and_then(|_| fs::remove_file(&probe)).map_err(unusable)?;
        Ok(Directory {
            path: path.to_owned(),
            listing: Mutex::new((Some(Instant::now()), listing)),
            is_broken: AtomicBool::new(false),
        })
    }

    /// The files of a key, in the order of their names.
    pub(super) fn files(&self, key: &str, kind: Kind) -> Vec<PathBuf> {
        let mut guard = self.listing.lock().unwrap_or_else(PoisonError::into_inner);
        if guard.0.is_none_or(|listed| listed.elapsed() > LISTING_LIFE) {
            let listing = list(&self.path).unwrap_or_default();
            *guard = (Some(Instant::now()), listing);
        }
        let is_of_kind = |file: &&PathBuf| {
            file.extension().is_some_and(|extension| extension == kind.extension())
        };
        let mut files: Vec<PathBuf> =
            guard.1.get(key).into_iter().flatten().filter(is_of_kind).cloned().collect();
        files.sort_unstable();
        files
    }

    fn create(&self, number: &BigUint, shard: Option<Shard>, kind: Kind) -> io::Result<File> {
        let run = shard.map_or(String::new(), |Shard { k, n }| format!("{k}of{n}-")) + &unique();
        let name = format!("{}.{run}.{}", key(number), kind.extension());
        let mut file = File::options().append(true).create_new(true).open(self.path.join(name))?;
        self.listing.lock().unwrap_or_else(PoisonError::into_inner).0 = None;
        let mut header = Vec::new();
        Record::Header { number: number.clone() }.write(&mut header);
        file.write_all(&header).map(|()| file)
    }
}

fn unique() -> String {
    format!("{:016x}", RandomState::new().hash_one(std::process::id()))
}

fn list(directory: &Path) -> io::Result<Listing> {
    let mut listing = Listing::new();
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let is_ours = [Kind::Found, Kind::Work]
            .iter()
            .any(|kind| name.rsplit('.').next() == Some(kind.extension()));
        // Opening a named pipe would wait for ever.
        if let Some((key, _)) = name.split_once('.').filter(|_| is_ours && path.is_file()) {
            listing.entry(key.to_owned()).or_default().push(path);
        }
    }
    Ok(listing)
}

pub(super) fn refuse_newer(path: &Path) -> Result<(), Error> {
    let mut start = Vec::new();
    // A file that cannot be read gets its note when it is wanted.
    let _ = File::open(path).and_then(|file| file.take(32).read_to_end(&mut start));
    record::newer_version(&start)
        .map_or(Ok(()), |version| Err(Error::NewerState { path: path.to_owned(), version }))
}

/// Gives `accept` each line of a file of `number` whose checksum is right. Returns a note for the
/// user if any line was damaged, or refused by `accept`.
pub(super) fn read(
    path: &Path,
    number: &BigUint,
    control: &mut Control<'_>,
    accept: &mut dyn FnMut(&str) -> bool,
) -> Result<Option<String>, Stop> {
    let unreadable = |error: io::Error| {
        Ok(Some(format!("cannot read {}, so its work is done again: {error}", path.display())))
    };
    let mut reader = match File::open(path) {
        Ok(file) => BufReader::with_capacity(1 << 16, file),
        Err(error) => return unreadable(error),
    };
    let (mut line, mut dropped) = (Vec::new(), 0);
    for count in 0_u64.. {
        line.clear();
        match reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line) {
            Ok(0) => break,
            Ok(length) if count % 1024 == 1023 || length > 1 << 16 => control.poll()?,
            Ok(_) => {}
            Err(error) => return unreadable(error),
        }
        if count == 0 && record::newer_version(&line).is_some() {
            return Ok(Some(format!("{} has a newer format, and is left alone", path.display())));
        }
        match record::checked(&line) {
            Some(text)
                if count == 0
                    && let Some(Record::Header { number: owner }) = Record::parse(text) =>
            {
                if owner != *number {
                    break;
                }
            }
            text => dropped += u64::from(!text.is_some_and(&mut *accept)),
        }
    }
    let records = if dropped == 1 { "record" } else { "records" };
    Ok((dropped > 0).then(|| {
        format!(
            "dropped {dropped} torn or damaged {records} of {}; the rest is kept",
            path.display()
        )
    }))
}

/// One file of this run, created when it is first flushed.
pub(super) struct Writer {
    kind: Kind,
    pub(super) buffer: Vec<u8>,
    /// The file, and when it was last forced to the disk.
    file: Option<(File, Instant)>,
}

impl Writer {
    pub(super) fn new(kind: Kind) -> Writer {
        Writer { kind, buffer: Vec::new(), file: None }
    }

    /// The first failure in a directory gives a note, and the work goes on in memory.
    pub(super) fn flush(
        &mut self,
        state: &super::State,
        number: &BigUint,
        control: &mut Control<'_>,
    ) {
        let directory = &state.directory;
        if !self.buffer.is_empty()
            && !directory.is_broken.load(Relaxed)
            && let Err(error) = self.append(|kind| directory.create(number, state.shard, kind))
            && !directory.is_broken.swap(true, Relaxed)
        {
            control.note(&format!(
                "cannot write to {}, so the work goes on in memory only: {error}",
                directory.path.display()
            ));
        }
        self.buffer.clear();
    }

    fn append(&mut self, create: impl FnOnce(Kind) -> io::Result<File>) -> io::Result<()> {
        let (file, synced) = match &mut self.file {
            Some(opened) => opened,
            None => self.file.insert((create(self.kind)?, Instant::now())),
        };
        file.write_all(&self.buffer)?;
        if self.kind == Kind::Found || synced.elapsed() >= SYNC_INTERVAL {
            *synced = Instant::now();
            file.sync_data()?;
        }
        Ok(())
    }
}
