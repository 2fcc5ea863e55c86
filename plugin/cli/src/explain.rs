//! The command `explain`.

use crate::arguments::Destination;
use crate::exit::{Failure, Status, say};
use crate::output::explanations;
use clap::{Args, ValueEnum};
use rdfsfa::oxigraph::model::{Literal, NamedNode, Term};
use rdfsfa::{Claim, Explanation, Reasoner};
use std::io::Write;
use std::num::NonZeroUsize;

/// With neither --triple nor --class: why the input is inconsistent, or else why each empty class is, root causes only
#[derive(Args)]
pub(crate) struct Question {
    /// A triple to explain, as in ':harry a :Bird'; a class in it may be a string in Manchester syntax
    #[arg(long, value_name = "TRIPLE", conflicts_with = "class")]
    triple: Option<String>,
    /// A class whose emptiness to explain: an IRI, a name, a quoted label, or an expression in Manchester syntax
    #[arg(long, value_name = "CLASS")]
    class: Option<String>,
    /// How many different explanations to look for
    #[arg(long, value_name = "N", default_value = "1")]
    limit: NonZeroUsize,
    /// How to write them
    #[arg(long, value_enum, default_value_t)]
    report: Format,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    #[value(alias = "md")]
    Markdown,
    Json,
}

/// A class as the command line gives it. Only a prefix that the input declares makes `a:b` a prefixed name.
pub(crate) fn class(reasoner: &Reasoner, text: &str) -> Term {
    let is_prefixed =
        text.split_once(':').is_some_and(|(prefix, _)| reasoner.prefixes().any(|(name, _)| name == prefix));
    NamedNode::new(text).ok().filter(|_| !is_prefixed).map_or_else(|| Literal::from(text).into(), Term::from)
}

impl Question {
    /// The explanations, and what it means if there are none.
    fn answer(&self, reasoner: &Reasoner) -> Result<(Vec<Explanation>, &'static str), Failure> {
        let explain = |claim| reasoner.explain(&claim, self.limit.get());
        Ok(match (&self.triple, &self.class) {
            (Some(triple), _) => (explain(Claim::Written(triple.clone()))?, "the triple is not entailed"),
            (_, Some(text)) => (explain(Claim::Empty(class(reasoner, text)))?, "the class can have members"),
            _ if !reasoner.set_aside().is_empty() || reasoner.is_contradictory()? => {
                (explain(Claim::Inconsistent)?, "")
            }
            _ => (reasoner.explain_empty_classes(self.limit.get())?, "the input is consistent, and no class is empty"),
        })
    }

    pub(crate) fn run(&self, reasoner: &Reasoner, to: &Destination) -> Result<Status, Failure> {
        let (found, if_none) = self.answer(reasoner)?;
        let is_asked = self.triple.is_some() || self.class.is_some();
        if found.is_empty() {
            // This is undecided where an axiom was left out.
            reasoner.is_consistent()?;
            say(format_args!("nothing to explain: {if_none}"));
        }
        to.write(|out| {
            Ok(match self.report {
                Format::Text => explanations::write_text(out, &found),
                Format::Markdown => explanations::write_markdown(out, &found),
                Format::Json => writeln!(out, "{:#}", explanations::as_json(&found)),
            }?)
        })?;
        Ok(if found.is_empty() && is_asked { Status::No } else { Status::Yes })
    }
}
