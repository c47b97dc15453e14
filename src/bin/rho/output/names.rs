//! What users call the library's methods and tests.

use rho::{CycleFinder, PrimalityTest, Technique};

pub fn technique(technique: Technique) -> &'static str {
    technique_and_key(technique).0
}

/// The name in `json`, which is that of `--method` where there is one.
pub fn technique_key(technique: Technique) -> &'static str {
    technique_and_key(technique).1
}

fn technique_and_key(technique: Technique) -> (&'static str, &'static str) {
    match technique {
        Technique::PowerOfTwo => ("division by 2", "power-of-two"),
        Technique::PerfectPower => ("perfect power test", "perfect-power"),
        Technique::Trial => ("trial division", "trial"),
        Technique::Rho(CycleFinder::Brent) => ("Pollard's rho (Brent)", "brent"),
        Technique::Rho(CycleFinder::Floyd) => ("Pollard's rho (Floyd)", "floyd"),
        Technique::Rho(CycleFinder::Pairs) => ("Pollard's rho (all pairs)", "pairs"),
        Technique::Fermat => ("Fermat's method", "fermat"),
        Technique::Pm1 => ("Pollard's p-1", "pm1"),
        Technique::Ecm => ("ECM", "ecm"),
        Technique::Siqs => ("quadratic sieve", "siqs"),
        Technique::Saved => ("saved state", "saved"),
        _ => ("another method", "other"),
    }
}

pub fn test(test: PrimalityTest) -> &'static str {
    match test {
        PrimalityTest::SolovayStrassen => "Solovay-Strassen",
        PrimalityTest::MillerRabin => "Miller-Rabin",
        PrimalityTest::Bpsw => "Baillie-PSW",
        PrimalityTest::Trial => "trial division",
        _ => "another test",
    }
}
