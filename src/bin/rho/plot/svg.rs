//! Draws a walk as the letter rho: the tail rises on the left and runs clockwise into the cycle.
//!
//! The picture brings its own background, so it reads the same on light and dark pages.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::orbit::{Orbit, Term};

const WIDTH: f64 = 720.0;
const RADIUS: f64 = 165.0;
const CENTRE: Point = (395.0, 235.0);
/// The stem of the letter is at least this long, and longer if its labels need the room.
const SHORTEST_TAIL: f64 = RADIUS + 115.0;
const LINE_HEIGHT: f64 = 24.0;
const DIGIT_WIDTH: f64 = 9.0;

const PAPER: &str = "#fbfaf7";
const INK: &str = "#1f2430";
const FAINT_INK: &str = "#5c6370";
const TAIL: &str = "#0f7b6c";
const CYCLE: &str = "#2b5fc7";
const MARK: &str = "#c2370f";

type Point = (f64, f64);

/// How many terms of the tail and of the cycle have room for their labels.
pub fn capacity(modulus: u64) -> (u64, u64) {
    if modulus < 100_000 { (16, 20) } else { (8, 12) }
}

/// An x with a subscript.
pub fn term_name(index: u64) -> String {
    // The zero-width space carries the baseline back up.
    format!(r#"x<tspan dy="4" font-size="11">{index}</tspan><tspan dy="-4">&#8203;</tspan>"#)
}

/// The whole file. `terms` are in order, and the caption's first line is its title.
pub fn picture(orbit: &Orbit, terms: &[Term], meeting: (u64, u64), caption: &[String]) -> String {
    let (tail, cycle) = terms.split_at(terms.partition_point(|term| term.index < orbit.tail));
    let tail_length =
        if tail.is_empty() { 0.0 } else { SHORTEST_TAIL.max(tail.len() as f64 * LINE_HEIGHT) };
    let mut drawing = Drawing::default();
    drawing.tail(tail, orbit.tail, tail_length);
    drawing.cycle(cycle, orbit, meeting);

    let mut y = CENTRE.1 + tail_length.max(RADIUS + 40.0) + 50.0;
    for (index, line) in caption.iter().enumerate() {
        let style =
            if index == 0 { r#"font-size="17" font-weight="bold""# } else { r#"font-size="15""# };
        drawing.text((36.0, y), style, line);
        y += LINE_HEIGHT + if index == 0 { 4.0 } else { 0.0 };
    }
    let Drawing { lines, marks } = drawing;
    let title = &caption[0];
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y:.0}" viewBox="0 0 {WIDTH} {y:.0}" role="img">
<title>{title}</title>
<rect width="100%" height="100%" rx="12" fill="{PAPER}"/>
<g fill="none" stroke-width="2.5" stroke-linecap="round" stroke-linejoin="round">
{lines}</g>
<g font-family="Helvetica, Arial, sans-serif" font-size="14" fill="{INK}">
{marks}</g>
</svg>
"#
    )
}

/// Two layers of SVG elements: the marks cover the lines.
#[derive(Default)]
struct Drawing {
    lines: String,
    marks: String,
}

impl Drawing {
    /// `end` is the index of the term that follows the tail.
    fn tail(&mut self, terms: &[Term], end: u64, length: f64) {
        let x = CENTRE.0 - RADIUS;
        let step = length / terms.len() as f64;
        for (k, (term, skips)) in with_gaps(terms, end).enumerate() {
            let y = CENTRE.1 + length - k as f64 * step;
            self.edge(&format!("M{x:.1} {y:.1}v{:.1}", -step), TAIL, skips);
            self.arrow((x, y - step / 2.0), -FRAC_PI_2, TAIL);
            self.dot((x, y), TAIL);
            let label = format!(
                r#"<tspan fill="{FAINT_INK}">{} ≡</tspan> {}"#,
                term_name(term.index),
                term.value
            );
            self.text((x - 14.0, y + 5.0), r#"text-anchor="end""#, &label);
        }
    }

    fn cycle(&mut self, terms: &[Term], orbit: &Orbit, (early, late): (u64, u64)) {
        let step = TAU / terms.len() as f64;
        for (k, (term, skips)) in with_gaps(terms, orbit.tail + orbit.cycle).enumerate() {
            let angle = PI + k as f64 * step;
            // An edge is two arcs, since one arc cannot be the whole circle.
            let [from, middle, to] = [0.0, 0.5, 1.0].map(|part| on_circle(angle + part * step));
            let arc = |(x, y): Point| format!("A{RADIUS} {RADIUS} 0 0 1 {x:.1} {y:.1}");
            self.edge(
                &format!("M{:.1} {:.1}{}{}", from.0, from.1, arc(middle), arc(to)),
                CYCLE,
                skips,
            );
            self.arrow(middle, angle + step / 2.0 + FRAC_PI_2, CYCLE);
            let is_marked = term.index == orbit.first_visit(early);
            // The tail passes just outside the last quarter of the cycle.
            let is_inside = orbit.tail > 0 && 4 * k > 3 * terms.len();
            self.cycle_term(term, angle, is_inside, is_marked);
        }
        let meeting = format!("{} ≡ {}", term_name(early), term_name(late));
        let style =
            format!(r#"text-anchor="middle" font-size="18" font-weight="bold" fill="{MARK}""#);
        self.text((CENTRE.0, CENTRE.1 - 6.0), &style, &meeting);
        let style = format!(r#"text-anchor="middle" fill="{FAINT_INK}""#);
        self.text((CENTRE.0, CENTRE.1 + 20.0), &style, &format!("modulo {}", orbit.modulus));
    }

    /// A dot, with the term's name over its value beside it.
    fn cycle_term(&mut self, term: Term, angle: f64, is_inside: bool, is_marked: bool) {
        let (x, y) = on_circle(angle);
        let value = term.value.to_string();
        let half_width = value.len().max(3) as f64 * DIGIT_WIDTH / 2.0;
        let side = if is_inside { -1.0 } else { 1.0 };
        // A label is a box, so toward its corners it has to move further than an ellipse would.
        let shift = |direction: f64, half: f64| {
            side * (direction * 14.0 + (1.5 * direction).clamp(-1.0, 1.0) * half)
        };
        let label = (x + shift(angle.cos(), half_width), y + shift(angle.sin(), 16.0));
        let (name_ink, value_ink) = if is_marked { (MARK, MARK) } else { (FAINT_INK, INK) };
        let style = |ink: &str| format!(r#"text-anchor="middle" fill="{ink}""#);
        self.text((label.0, label.1 - 6.0), &style(name_ink), &term_name(term.index));
        self.text((label.0, label.1 + 13.0), &style(value_ink), &value);
        if is_marked {
            self.marks += &format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"9.5\" fill=\"{PAPER}\" stroke=\"{MARK}\" stroke-width=\"2.5\"/>\n"
            );
        }
        self.dot((x, y), if is_marked { MARK } else { CYCLE });
    }

    fn edge(&mut self, path: &str, colour: &str, skips_terms: bool) {
        let dashes = if skips_terms { r#" stroke-dasharray="2 6""# } else { "" };
        self.lines += &format!("<path d=\"{path}\" stroke=\"{colour}\"{dashes}/>\n");
    }

    fn arrow(&mut self, (x, y): Point, heading: f64, colour: &str) {
        let place = format!("translate({x:.1} {y:.1}) rotate({:.0})", heading.to_degrees());
        self.marks +=
            &format!("<path d=\"M5 0L-4 5V-5Z\" transform=\"{place}\" fill=\"{colour}\"/>\n");
    }

    fn dot(&mut self, (x, y): Point, colour: &str) {
        self.marks += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"5\" fill=\"{colour}\"/>\n");
    }

    fn text(&mut self, (x, y): Point, style: &str, content: &str) {
        self.marks += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{content}</text>\n");
    }
}

/// Each term, with whether terms are left out between it and the next, or `end` after the last.
fn with_gaps(terms: &[Term], end: u64) -> impl Iterator<Item = (Term, bool)> {
    let next = terms.iter().skip(1).map(|term| term.index).chain([end]);
    terms.iter().zip(next).map(|(&term, next)| (term, next > term.index + 1))
}

fn on_circle(angle: f64) -> Point {
    (CENTRE.0 + RADIUS * angle.cos(), CENTRE.1 + RADIUS * angle.sin())
}
