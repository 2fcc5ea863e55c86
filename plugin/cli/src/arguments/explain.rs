//! The options of `explain`.

use clap::{Args, ValueEnum};
use std::num::NonZeroUsize;

/// With neither --triple nor --class: why the input is inconsistent, or else why each empty class is, root causes only
#[derive(Args)]
pub(crate) struct Question {
    /// A triple to explain, as in ':harry a :Bird'; a class in it may be a string in Manchester syntax
    #[arg(long, value_name = "TRIPLE", conflicts_with = "class")]
    pub(crate) triple: Option<String>,
    /// A class whose emptiness to explain: an IRI, a name, a quoted label, or an expression in Manchester syntax
    #[arg(long, value_name = "CLASS")]
    pub(crate) class: Option<String>,
    /// How many different explanations to look for
    #[arg(long, value_name = "N", default_value = "1")]
    pub(crate) limit: NonZeroUsize,
    /// How to write them
    #[arg(long, value_enum, default_value_t)]
    pub(crate) report: Format,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    #[value(alias = "md")]
    Markdown,
    Json,
}
