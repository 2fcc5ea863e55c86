//! The built-in checkers, one for each value space.

mod binary;
mod duration;
mod facets;
mod floating;
mod moment;
mod real;
mod text;
mod whole;

use crate::checker::Space;
use crate::values::MomentKind;

pub(crate) fn built_in() -> Vec<Space> {
    let mut spaces = vec![Space::new(real::Reals), Space::new(text::Texts), Space::new(text::Uris)];
    spaces.push(Space::new(duration::Durations));
    spaces.extend([false, true].map(|double| Space::new(floating::Floats { double })));
    spaces.extend([binary::Binary::Hex, binary::Binary::Base64].map(Space::new));
    spaces.extend(MomentKind::ALL.map(|kind| Space::new(moment::Moments(kind))));
    spaces.extend([whole::Whole::Boolean, whole::Whole::Xml, whole::Whole::Html, whole::Whole::Json].map(Space::new));
    spaces
}
