//! What the flags and the environment mean for a run.

use std::borrow::Cow;
use std::num::NonZero;
use std::sync::OnceLock;
use std::{env, io, thread};

use num_bigint::BigInt;
use num_integer::Integer;
use rho::{Backend, BigUint, CancelToken, Factorizer, State};

use crate::console;
use crate::flags::{self, Flags, MethodName};
use crate::output::{Format, Style};

/// The best back end that `RHO_BACKEND` allows.
pub fn backend() -> Result<Backend, clap::Error> {
    let Some(name) = env::var_os("RHO_BACKEND").filter(|name| !name.is_empty()) else {
        return Ok(Backend::best());
    };
    let name = name.to_string_lossy();
    let problem = match Backend::from_name(&name) {
        Some(backend) if backend.is_supported() => return Ok(backend),
        Some(_) => format!("this CPU lacks it; its best is {}", Backend::best().name()),
        None => "expected portable, avx2 or avx512".to_owned(),
    };
    Err(flags::usage_error(format!("RHO_BACKEND={}: {problem}", name.escape_debug())))
}

/// Everything that the workers share.
pub struct Settings<'a> {
    pub flags: &'a Flags,
    pub style: Style,
    /// Whether only the answer matters, so that numbers below 2^128 can go in batches.
    pub fastest_route: bool,
    /// The factorizer for batches, which starts no threads.
    pub serial: Factorizer,
    // Counting cores reads several files, which a run on one small number would feel.
    threads: OnceLock<usize>,
    threaded: OnceLock<Factorizer>,
}

impl<'a> Settings<'a> {
    /// Fails if the state directory is unusable.
    pub fn new(
        flags: &'a Flags,
        backend: Backend,
        cancel: CancelToken,
    ) -> Result<Self, rho::Error> {
        let format = flags.format();
        let fastest_route = matches!(format, Format::Plain | Format::Factor)
            && flags.method == MethodName::Auto
            && flags.primality.is_none()
            && flags.rounds.is_none()
            && flags.x0.is_none()
            && flags.constant.is_none()
            && flags.plot.is_none()
            && !flags.trace;
        let mut serial = Factorizer::new()
            .method(flags.method.into())
            .backend(backend)
            .cancel_token(cancel)
            .trace(flags.trace)
            .fastest_route(fastest_route);
        if let Some(test) = flags.primality {
            serial = serial.primality(test.into());
        }
        if let Some(rounds) = flags.rounds {
            serial = serial.rounds(rounds);
        }
        if let Some(seed) = flags.seed {
            serial = serial.seed(seed);
        }
        if let Some(limit) = flags.timeout {
            serial = serial.timeout(limit);
        }
        if let Some(directory) = &flags.state {
            let state = State::open(directory)?;
            serial = serial.state(match flags.shard {
                Some(shard) => state.shard(shard),
                None => state,
            });
        }
        let style = Style {
            format,
            exponents: flags.exponents,
            colour: format == Format::Report && console::wants_colour(&io::stdout()),
            method: flags::spelling(&flags.method),
        };
        Ok(Settings {
            flags,
            style,
            fastest_route,
            serial,
            threads: OnceLock::new(),
            threaded: OnceLock::new(),
        })
    }

    /// How many threads may work at once.
    pub fn threads(&self) -> usize {
        *self.threads.get_or_init(|| match self.flags.threads {
            Some(threads) => threads.into(),
            None => thread::available_parallelism().map_or(1, NonZero::get),
        })
    }

    /// The factorizer for one number above 0.
    ///
    /// `--x0` and `--constant` may be negative, so they are taken modulo `n` here. The walk is
    /// modulo a divisor of `n`, where they still have the value that was meant.
    pub fn factorizer_for(&self, n: &BigUint) -> Cow<'_, Factorizer> {
        let shared = self.threaded.get_or_init(|| self.serial.clone().threads(self.threads()));
        let residue = |value: &BigInt| value.mod_floor(&n.clone().into()).into_parts().1;
        let mut factorizer = Cow::Borrowed(shared);
        if let Some(x0) = &self.flags.x0 {
            factorizer = Cow::Owned(factorizer.into_owned().x0(residue(x0)));
        }
        if let Some(c) = &self.flags.constant {
            factorizer = Cow::Owned(factorizer.into_owned().constant(residue(c)));
        }
        factorizer
    }
}
