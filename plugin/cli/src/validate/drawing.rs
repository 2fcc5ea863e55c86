//! A stratum clash as SVG: a column for each stratum, and a row for each name on the way round. The triple that ties two
//! rows stands beside them, so no label can cover another.

use crate::output::findings::printable;
use rdfsfa::Step;
use std::io::{self, Write};

const COLUMN: u32 = 210;
const BOX: u32 = 190;
const ROW: u32 = 46;
const TOP: u32 = 48;
/// Of a character in the page's fixed-width type.
const CHARACTER: u32 = 8;
const LONGEST_NAME: usize = 22;
const LONGEST_TRIPLE: usize = 66;
const MOST_STEPS: usize = 40;

pub(super) fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The end of a name says most, so a long text loses its middle. A tooltip has all of it.
fn label(text: &str, longest: usize) -> String {
    let characters: Vec<_> = text.chars().collect();
    let Some(cut) = characters.len().checked_sub(longest).filter(|&cut| cut > 0) else { return escaped(text) };
    let (head, tail) = (&characters[..longest / 4], &characters[longest / 4 + cut + 1..]);
    format!("{}<title>{}</title>", escaped(&head.iter().chain(&['…']).chain(tail).collect::<String>()), escaped(text))
}

pub(super) fn draw(out: &mut impl Write, steps: &[Step]) -> io::Result<()> {
    let Some(highest) = steps.iter().map(|step| step.stratum).max().filter(|_| steps.len() <= MOST_STEPS) else {
        return Ok(());
    };
    let (columns, height) = (COLUMN * (highest + 1), TOP + ROW * (steps.len() as u32 - 1) + 24);
    let width = columns + 12 + CHARACTER * LONGEST_TRIPLE as u32;
    let centre = |row: usize| (COLUMN * steps[row].stratum + COLUMN / 2, TOP + ROW * row as u32);
    writeln!(
        out,
        r#"<div class="drawing"><svg role="img" aria-label="The clash, by stratum" width="{width}" height="{height}">"#
    )?;
    for stratum in 0..=highest {
        let (left, above) = (COLUMN * stratum, if stratum == 0 { String::new() } else { format!(" + {stratum}") });
        write!(out, r#"<rect class="stratum" x="{}" width="{}" height="{height}" rx="6"/>"#, left + 2, COLUMN - 4)?;
        writeln!(out, r#"<text class="heading" x="{}" y="18">stratum n{above}</text>"#, left + COLUMN / 2)?;
    }
    for (row, triple) in steps.iter().enumerate().skip(1).filter_map(|(row, step)| Some((row, step.triple.as_ref()?))) {
        let ((x1, y1), (x2, y2)) = (centre(row - 1), centre(row));
        let middle = y1.midpoint(y2);
        write!(out, r#"<path class="link" d="M{x1} {y1}V{middle}H{x2}V{y2}"/>"#)?;
        write!(out, r#"<path class="leader" d="M{} {middle}H{}"/>"#, x1.max(x2), columns + 6)?;
        writeln!(
            out,
            r#"<text x="{}" y="{}">{}</text>"#,
            columns + 12,
            middle + 4,
            label(&triple.to_string(), LONGEST_TRIPLE)
        )?;
    }
    for (row, step) in steps.iter().enumerate() {
        let ((x, y), class) = (centre(row), if row == 0 || row == steps.len() - 1 { "name twice" } else { "name" });
        write!(out, r#"<rect class="{class}" x="{}" y="{}" width="{BOX}" height="24" rx="6"/>"#, x - BOX / 2, y - 12)?;
        writeln!(
            out,
            r#"<text text-anchor="middle" x="{x}" y="{}">{}</text>"#,
            y + 4,
            label(&step.name, LONGEST_NAME)
        )?;
    }
    writeln!(out, "</svg></div>")
}
