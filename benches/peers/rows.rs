//! The rows of the table: a workload, a way to run `rho`, and the peer to beat.

use crate::programs::Program::{self, Ecm, GnuFactor, Pari};
use crate::programs::Rho;
use crate::workloads::Workload::{self, *};

pub struct Row {
    pub name: &'static str,
    pub workload: Workload,
    pub rho: Rho,
    pub peer: Option<Program>,
}

const AUTO: Rho = Rho { options: "-f factor -j 1", backend: None };
const BRENT: Rho = Rho { options: "-m brent -f factor -j 1", ..AUTO };
const TWO_THREADS: Rho = Rho { options: "-f factor -j 2", ..AUTO };
const QUIET: Rho = Rho { options: "-q", ..AUTO };
const PORTABLE: Rho = Rho { backend: Some("portable"), ..AUTO };
const ONE_THREAD: Program = Program::Rho(AUTO);

pub const ROWS: &[Row] = &[
    row("semi64-brent", Semi64, BRENT, Some(GnuFactor)),
    row("rho330-brent", Rho330, BRENT, Some(GnuFactor)),
    row("f8-brent", F8, BRENT, Some(GnuFactor)),
    row("seq", Seq, AUTO, Some(GnuFactor)),
    row("rand64", Rand64, AUTO, Some(GnuFactor)),
    row("rand64-portable", Rand64, PORTABLE, Some(GnuFactor)),
    row("rand64-threads", Rand64, TWO_THREADS, Some(ONE_THREAD)),
    row("semi64", Semi64, AUTO, Some(GnuFactor)),
    row("semi96", Semi96, AUTO, Some(Pari)),
    row("rand128", Rand128, AUTO, Some(Pari)),
    row("starts", Starts, QUIET, Some(GnuFactor)),
    row("semi128", Semi128, AUTO, Some(Pari)),
    row("c50", C50, AUTO, Some(Pari)),
    row("c60", C60, AUTO, Some(Pari)),
    row("c60-portable", C60, PORTABLE, Some(Pari)),
    row("c70", C70, AUTO, Some(Pari)),
    row("c70-threads", C70, TWO_THREADS, Some(ONE_THREAD)),
    row("c80", C80, AUTO, Some(Pari)),
    row("f8", F8, AUTO, Some(Pari)),
    row("p13c100", P13c100, AUTO, Some(Pari)),
    row("p20c100", P20c100, AUTO, Some(Ecm)),
    row("p25c100", P25c100, AUTO, None),
];

const fn row(name: &'static str, workload: Workload, rho: Rho, peer: Option<Program>) -> Row {
    Row { name, workload, rho, peer }
}
