//! The log-log chart, as SVG on a card of its own colour, so that it reads on any page.

use super::{DIGITS_OF_P, EXTRA_DIGITS, METHODS, Row};

const COLOURS: [&str; 2] = ["#0969da", "#bc4c00"];
const LEFT: f64 = 80.0;
const RIGHT: f64 = 690.0;
const TOP: f64 = 50.0;
const BOTTOM: f64 = 420.0;

pub fn draw(rows: &[Row]) -> String {
    // The powers of 10 at the ends of each axis.
    let (first, last) = (*DIGITS_OF_P.start() - 1, *DIGITS_OF_P.end());
    let (lowest, highest) = (first / 2, last / 2 + 1);
    let x =
        |p: f64| LEFT + (RIGHT - LEFT) * (p.log10() - f64::from(first)) / f64::from(last - first);
    let y = |count: f64| {
        BOTTOM - (BOTTOM - TOP) * (count.log10() - f64::from(lowest)) / f64::from(highest - lowest)
    };
    let ten_to = |power: u32| 10_f64.powi(power as i32);
    let label = |power: u32| format!(r#"10<tspan dy="-6" font-size="10">{power}</tspan>"#);

    let mut parts = vec![
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 480" width="720" font-family="sans-serif" font-size="14" fill="#1f2328">"##.to_owned(),
        r#"<rect width="720" height="480" rx="8" fill="white"/>"#.to_owned(),
        text(360.0, 28.0, "middle", "Mean iterations of Pollard's rho against the smallest prime of n"),
        text(385.0, 468.0, "middle", "smallest prime p"),
        r#"<text transform="translate(26 235) rotate(-90)" text-anchor="middle">iterations</text>"#.to_owned(),
    ];
    for power in first..=last {
        let at = x(ten_to(power));
        parts.extend([
            line([at, TOP, at, BOTTOM], "#d8dee4"),
            text(at, BOTTOM + 22.0, "middle", &label(power)),
        ]);
    }
    for power in lowest..=highest {
        let at = y(ten_to(power));
        parts.extend([
            line([LEFT, at, RIGHT, at], "#d8dee4"),
            text(LEFT - 10.0, at + 5.0, "end", &label(power)),
        ]);
    }
    for (method, ((_, name, law), colour)) in METHODS.into_iter().zip(COLOURS).enumerate() {
        let [from, to] = [first, last].map(ten_to);
        let key = TOP + 44.0 - 22.0 * method as f64;
        parts.push(line([x(from), y(law * from.sqrt()), x(to), y(law * to.sqrt())], colour));
        parts.push(line([LEFT + 12.0, key - 5.0, LEFT + 36.0, key - 5.0], colour));
        parts.push(text(LEFT + 44.0, key, "start", &format!("{name}: {law} √p")));
        for row in rows {
            let point = |size: usize| {
                mark(x(row.root_of_p.powi(2)), y(row.iterations[method][size]), size, colour)
            };
            parts.extend([0, 1].map(point));
        }
    }
    for (size, extra) in EXTRA_DIGITS.into_iter().enumerate() {
        let key = BOTTOM - 40.0 + 22.0 * size as f64;
        parts.push(mark(400.0, key - 5.0, size, "#1f2328"));
        parts.push(text(414.0, key, "start", &format!("the other prime has {extra} more digits")));
    }
    parts.join("\n") + "\n</svg>\n"
}

fn line([x1, y1, x2, y2]: [f64; 4], colour: &str) -> String {
    format!(r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{colour}"/>"#)
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

/// A dot for the short n, and a ring for the long.
fn mark(x: f64, y: f64, size: usize, colour: &str) -> String {
    let (radius, fill) = [(3, colour), (7, "none")][size];
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{fill}" stroke="{colour}"/>"#)
}
