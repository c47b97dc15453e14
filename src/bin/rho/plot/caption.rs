//! The words under the picture, as SVG text.

use num_integer::Integer;
use rho::{BigUint, Technique, Walk};

use super::Subject;
use super::orbit::Orbit;
use super::svg::term_name;
use crate::output::names;

/// Up to these sizes the caption works the gcd out with the terms themselves, modulo n.
const WORKED_BITS: u64 = 40;
const WORKED_STEPS: u64 = 100_000;

/// The title, and then the lines below it.
pub fn lines(
    subject: &Subject,
    orbit: &Orbit,
    (early, late): (u64, u64),
    is_thinned: bool,
) -> Vec<String> {
    let Walk { n, x0, c, finder, .. } = &subject.walk;
    let (early_name, late_name) = (term_name(early), term_name(late));
    let mut gcd = format!("gcd({late_name} − {early_name}, n)");
    if n.bits() <= WORKED_BITS && late <= WORKED_STEPS {
        let term = |index: u64| (0..index).fold(x0.clone(), |x, _| (&x * &x + c).mod_floor(n));
        gcd += &format!(" = gcd({} − {}, {n})", term(late), term(early));
    }
    let mut lines = vec![
        format!("{} on n = {}", names::technique(Technique::Rho(*finder)), short(n)),
        format!("f(x) = x² + {} mod n, from {} = {}", short(c), term_name(0), short(x0)),
        format!(
            "Modulo {}, the tail has length {} and the cycle has length {}.",
            orbit.modulus, orbit.tail, orbit.cycle
        ),
        format!("{early_name} and {late_name} meet at the marked point:"),
        format!("{gcd} = {}", short(&subject.divisor)),
    ];
    if is_thinned {
        lines.push("A dashed line passes over terms that are not drawn.".to_owned());
    }
    lines
}

fn short(n: &BigUint) -> String {
    let digits = n.to_string();
    match digits.len() {
        0..=24 => digits,
        length => format!("{}…{} ({length} digits)", &digits[..6], &digits[length - 6..]),
    }
}
