//! What a reader leaves out of one file, as a bounded number of remarks.

use crate::document::Document;
use crate::error::shorten;
use foldhash::HashMap;
use rdfsfa_findings::Code;

const MAX_OF_ONE_CAUSE: usize = 20;
const MAX_CAUSES: usize = 200;

#[derive(Default)]
pub(crate) struct Dropped {
    /// By cause and fix, since one key can lose values in several ways.
    kinds: HashMap<(String, &'static str), Kind>,
    /// Those of causes past [`MAX_CAUSES`].
    others: Unlisted,
}

#[derive(Default)]
struct Kind {
    listed: Vec<(u32, String)>,
    unlisted: Unlisted,
}

#[derive(Default)]
struct Unlisted {
    count: u64,
    first_line: Option<u32>,
}

impl Unlisted {
    fn add(&mut self, line: u32) {
        self.count += 1;
        self.first_line = Some(self.first_line.map_or(line, |first| first.min(line)));
    }
}

impl Dropped {
    pub(crate) fn add(&mut self, line: u32, cause: &str, fix: &'static str, message: std::fmt::Arguments<'_>) {
        let key = (shorten(cause), fix);
        if self.kinds.len() >= MAX_CAUSES && !self.kinds.contains_key(&key) {
            return self.others.add(line);
        }
        let kind = self.kinds.entry(key).or_default();
        if kind.listed.len() < MAX_OF_ONE_CAUSE {
            kind.listed.push((line, shorten(&message.to_string())));
        } else {
            kind.unlisted.add(line);
        }
    }

    pub(crate) fn report(self, document: &mut Document<'_>) {
        let mut remarks = Vec::new();
        for ((cause, fix), Kind { listed, unlisted }) in &self.kinds {
            remarks.extend(listed.iter().map(|(line, message)| (*line, message.clone(), *fix, Some(cause.as_str()))));
            // With no cause, so that no report folds the count away.
            remarks.extend(unlisted.first_line.map(|line| {
                let message = format!("\"{cause}\" loses data in {} more places from here on", unlisted.count);
                (line, message, *fix, None)
            }));
        }
        remarks.extend(self.others.first_line.map(|line| {
            let message = format!("data is left out in {} more places from here on", self.others.count);
            (line, message, "correct those that are listed, and read the file again", None)
        }));
        remarks.sort_unstable();
        for (line, message, fix, cause) in remarks {
            document.remark(Code::DroppedData, line, &message, fix, cause);
        }
    }
}
