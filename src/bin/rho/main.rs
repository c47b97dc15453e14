//! The `rho` command: flags, then settings, then work, then rendering.

mod console;
mod flags;
mod input;
mod os;
mod output;
mod plot;
mod settings;
mod signals;
mod sources;
mod trace;
mod work;

use std::process::ExitCode;

use clap::Parser;

use console::{Console, Message};
use flags::Flags;
use settings::Settings;
use work::Outcome;

const FAILED: u8 = 1;
const TIMED_OUT: u8 = 3;

fn main() -> ExitCode {
    let flags = Flags::parse();
    let backend = settings::backend().unwrap_or_else(|error| error.exit());
    let mut console = Console::new(!flags.quiet);
    if let Some(text) = flags.self_description(backend) {
        console.results(&text);
        return ExitCode::SUCCESS;
    }
    flags.check().unwrap_or_else(|error| error.exit());
    let status = run(&flags, backend, &mut console).unwrap_or_else(|error| {
        console.message(&Message::Error(format!("{error:#}")));
        FAILED
    });
    ExitCode::from(signals::exit_status().unwrap_or(status))
}

fn run(flags: &Flags, backend: rho::Backend, console: &mut Console) -> anyhow::Result<u8> {
    let settings = Settings::new(flags, backend, signals::install()?)?;
    let Outcome { failed, timed_out, subject } =
        work::run(&settings, console, |dispatcher| sources::read_all(flags, dispatcher));
    if timed_out {
        let note = "time ran out; a part in brackets, or under \"unfactored\", is not factored";
        console.message(&Message::Note(note.to_owned()));
    }
    if let Some(path) = &flags.plot
        && let Some(obstacle) = plot::write(path, subject.as_ref())?
    {
        console.message(&Message::Note(format!("no picture was written: {obstacle}")));
    }
    Ok(match (failed, timed_out) {
        (true, _) => FAILED,
        (false, true) => TIMED_OUT,
        (false, false) => 0,
    })
}
