//! The keywords of JSON-LD 1.1 (section 9.16), and `@annotation` of JSON-LD-star.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Annotation,
    Base,
    Container,
    Context,
    Direction,
    Graph,
    Id,
    Import,
    Included,
    Index,
    Json,
    Language,
    List,
    Nest,
    None,
    Prefix,
    Propagate,
    Protected,
    Reverse,
    Set,
    Type,
    Value,
    Version,
    Vocab,
}

impl Keyword {
    pub(super) fn named(text: &str) -> Option<Self> {
        Some(match text.strip_prefix('@')? {
            "annotation" => Self::Annotation,
            "base" => Self::Base,
            "container" => Self::Container,
            "context" => Self::Context,
            "direction" => Self::Direction,
            "graph" => Self::Graph,
            "id" => Self::Id,
            "import" => Self::Import,
            "included" => Self::Included,
            "index" => Self::Index,
            "json" => Self::Json,
            "language" => Self::Language,
            "list" => Self::List,
            "nest" => Self::Nest,
            "none" => Self::None,
            "prefix" => Self::Prefix,
            "propagate" => Self::Propagate,
            "protected" => Self::Protected,
            "reverse" => Self::Reverse,
            "set" => Self::Set,
            "type" => Self::Type,
            "value" => Self::Value,
            "version" => Self::Version,
            "vocab" => Self::Vocab,
            _ => return None,
        })
    }
}

/// Whether `text` has the form of a keyword without being one. Such names are kept for later versions.
pub(super) fn is_reserved(text: &str) -> bool {
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphabetic());
    text.strip_prefix('@').is_some_and(is_word) && Keyword::named(text).is_none()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Keywords(u32);

impl Keywords {
    /// Whether it is new.
    pub(super) fn insert(&mut self, keyword: Keyword) -> bool {
        let is_new = !self.has(keyword);
        self.0 |= 1 << keyword as u32;
        is_new
    }

    pub(super) fn has(self, keyword: Keyword) -> bool {
        self.0 & 1 << keyword as u32 != 0
    }

    pub(super) fn are_among(self, allowed: &[Keyword]) -> bool {
        allowed.iter().fold(self.0, |rest, &keyword| rest & !(1 << keyword as u32)) == 0
    }
}
