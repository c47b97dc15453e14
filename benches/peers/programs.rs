//! The programs in the race: how to find each, run it and read its answers.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result};

use crate::check::Format;
use crate::workloads::Workload;

/// A way to run `rho`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Rho {
    pub options: &'static str,
    /// The value of `RHO_BACKEND`, if the row sets one.
    pub backend: Option<&'static str>,
}

impl Rho {
    pub fn describe(self) -> String {
        let setting = self.backend.map(|backend| format!("RHO_BACKEND={backend} "));
        setting.unwrap_or_default() + self.options
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Program {
    Rho(Rho),
    GnuFactor,
    Pari,
    /// Up to 2,000 curves at the bound that suits a 20-digit factor, until the first split.
    Ecm,
}

/// Starts its arguments, a command, once for each number on standard input.
const SHELL_LOOP: &str = r#"for n in $(cat); do "$@" "$n" || exit; done"#;

/// Factors each number of the vector v, and prints it as GNU factor does.
const PARI_LOOP: &str = r#"for(i=1,#v, f=factor(v[i]); s=Str(v[i],":"); for(j=1,#f~, for(k=1,f[j,2], s=Str(s," ",f[j,1]))); print(s))"#;

impl Program {
    pub fn name(self) -> &'static str {
        match self {
            Self::Rho(_) => "`rho`",
            Self::GnuFactor => "GNU factor",
            Self::Pari => "PARI/GP",
            Self::Ecm => "GMP-ECM",
        }
    }

    /// What the table calls it as a peer, with its version.
    pub fn label_if_installed(self) -> Option<String> {
        let (text, before_version) = match self {
            Self::Rho(rho) => return Some(format!("`rho {}`", rho.describe())),
            // Other programs go by the name `factor` too.
            Self::GnuFactor => (stdout_of("factor", "--version"), "factor (GNU coreutils) "),
            Self::Pari => (stdout_of("gp", "--version-short"), ""),
            // It has no option for its version, but starts each run with it. 1 is the bound.
            Self::Ecm => (stdout_of("ecm", "1"), "GMP-ECM "),
        };
        let text = text.ok()?;
        let version = text.strip_prefix(before_version)?.split_whitespace().next()?;
        Some(format!("{} {version}", self.name()))
    }

    /// The command that factors `workload`, whose numbers are in the file `input`.
    pub fn command(self, rho: &Path, workload: Workload, input: &Path) -> Result<Command> {
        let (program, options): (&OsStr, &str) = match self {
            Self::Rho(Rho { options, .. }) => (rho.as_ref(), options),
            Self::GnuFactor => ("factor".as_ref(), ""),
            Self::Pari => ("gp".as_ref(), "-q -f -s 2G -D nbthreads=1"),
            Self::Ecm => ("ecm".as_ref(), "-q -one -c 2000 11000"),
        };
        let mut command = Command::new(program);
        if workload == Workload::Starts {
            command = Command::new("sh");
            command.args(["-c", SHELL_LOOP, "sh"]).arg(program);
            // Cargo's library path would slow the dynamic loader at each start.
            command.env_remove("LD_LIBRARY_PATH");
        }
        command.args(options.split_whitespace());
        if let Self::Rho(Rho { backend: Some(backend), .. }) = self {
            command.env("RHO_BACKEND", backend);
        }
        let stdin = if self == Self::Pari {
            let script = input.with_extension("gp");
            fs::write(&script, format!("v=readvec({input:?}); {PARI_LOOP}\n"))?;
            File::open(script)?
        } else {
            File::open(input)?
        };
        command.stdin(stdin);
        Ok(command)
    }

    pub fn format(self) -> Format {
        match self {
            Self::Rho(rho) if !rho.options.contains("-f factor") => Format::Plain,
            Self::Ecm => Format::Split,
            _ => Format::Factor,
        }
    }

    pub fn succeeded(self, status: ExitStatus) -> bool {
        match self {
            // Bit 0 is for an error, and the others say what it found.
            Self::Ecm => status.code().is_some_and(|code| code & 1 == 0),
            _ => status.success(),
        }
    }
}

/// The output of `rho --version`, which names the back end, on one line.
pub fn rho_version(rho: &Path) -> Result<String> {
    let text = stdout_of(rho, "--version")?;
    Ok(text.lines().collect::<Vec<_>>().join(", "))
}

fn stdout_of(program: impl AsRef<OsStr>, argument: &str) -> Result<String> {
    let program = program.as_ref();
    let output = Command::new(program).arg(argument).stdin(Stdio::null()).output();
    let output = output.with_context(|| format!("cannot run {}", program.display()))?;
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
