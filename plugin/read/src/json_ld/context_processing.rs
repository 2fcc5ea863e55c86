//! Context Processing (JSON-LD 1.1 API, 4.1.2).

use super::active_context::{ActiveContext, Definitions, Name, Relative, check_length, is_blank, resolve};
use super::json::Json;
use super::local_context::{ContextDefinition, Entry, LocalContext};
use super::remote::{Contexts, Step, in_context};
use super::term_definition::define_terms;
use crate::error::Failure;
use crate::iri::is_absolute;
use oxiri::Iri;
use rdfsfa_budget::Budget;
use std::path::PathBuf;
use std::sync::Arc;

/// Of contexts that name or scope one another.
const MAX_DEPTH: usize = 64;
/// Contexts that each name several others could multiply without end. A step is about one term definition.
const FREE_STEPS: usize = 2_000_000;
const STEPS_FOR_A_BYTE: usize = 4;
const BYTES_IN_A_STEP: usize = 64;

/// Why a context is applied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// It is the value of `@context` in an object.
    Embedded,
    /// It may redefine protected terms.
    Property,
    /// It does not reach into other node objects, unless it says so.
    Type,
    /// A term that has it is being defined, and only its faults matter.
    Check,
}

pub(super) struct Processor<'a> {
    contexts: &'a Contexts,
    budget: &'a Budget,
    url: &'a str,
    pub(super) initial: ActiveContext,
    /// The URLs of the remote contexts that are being processed.
    remote: Vec<String>,
    depth: usize,
    steps_left: usize,
    ticks: u32,
}

impl<'a> Processor<'a> {
    pub(super) fn new(contexts: &'a Contexts, budget: &'a Budget, url: &'a str, document_bytes: usize) -> Self {
        let base = Iri::parse(url.to_owned()).ok().map(Arc::new);
        let initial = ActiveContext { base, definitions: contexts.cache.empty(), previous: None };
        let steps_left = FREE_STEPS + STEPS_FOR_A_BYTE * document_bytes;
        Self { contexts, budget, url, initial, remote: Vec::new(), depth: 0, steps_left, ticks: 0 }
    }

    /// Counts a small piece of work against the budget.
    pub(super) fn tick(&mut self) -> Result<(), Failure> {
        self.ticks = self.ticks.wrapping_add(1);
        if self.ticks.is_multiple_of(256) { Ok(self.budget.check()?) } else { Ok(()) }
    }

    fn spend(&mut self, steps: usize, line: u32) -> Result<(), Failure> {
        let left = self.steps_left.checked_sub(steps);
        self.steps_left = left.ok_or_else(|| Failure::at(line, "contexts are too large or too many"))?;
        self.tick()
    }

    pub(super) fn embedded(&mut self, active: &ActiveContext, json: &Json<'_>) -> Result<ActiveContext, Failure> {
        let local = Arc::new(LocalContext::parse(json, self.url)?);
        let first = self.contexts.cache.first_like(&local);
        // A fault is found again in this copy, which has the right lines.
        self.process(active, &first, Scope::Embedded).or_else(|failure| match failure {
            Failure::Syntax { .. } if !Arc::ptr_eq(&first, &local) => self.process(active, &local, Scope::Embedded),
            failure => Err(failure),
        })
    }

    /// The context under `term`, which is used on `line`, if the term has a scoped one. `defining` holds the term.
    pub(super) fn scoped(
        &mut self,
        active: &ActiveContext,
        (defining, term): (&ActiveContext, &str),
        scope: Scope,
        line: u32,
    ) -> Result<Option<ActiveContext>, Failure> {
        let Some(local) = defining.term(term).and_then(|term| term.context.as_deref()) else { return Ok(None) };
        self.process(active, local, scope).map(Some).map_err(|failure| in_scope_of(failure, term, line))
    }

    fn process(
        &mut self,
        active: &ActiveContext,
        local: &LocalContext,
        scope: Scope,
    ) -> Result<ActiveContext, Failure> {
        let mut result = active.clone();
        let propagates = local.propagate.unwrap_or(scope != Scope::Type);
        let previous = (!propagates).then(|| Arc::clone(result.previous.get_or_insert_with(|| active.clone().into())));
        for (line, entry) in &local.entries {
            self.spend(1, *line)?;
            if self.depth >= MAX_DEPTH {
                let message = format!("contexts name themselves, or are nested more than {MAX_DEPTH} deep");
                return Err(Failure::at(*line, message));
            }
            self.depth += 1;
            let outcome = match entry {
                Entry::Null if result.definitions.protected_count > 0 && !overrides_protected(scope) => {
                    Err(Failure::at(*line, "invalid context nullification: there are protected terms"))
                }
                Entry::Null => Ok(ActiveContext { previous: previous.clone(), ..self.initial.clone() }),
                Entry::Remote(url) if scope == Scope::Check && self.remote.contains(url) => Ok(result),
                Entry::Remote(url) => self.remote(&result, url, scope, *line),
                Entry::Definition(definition) => self.definition(result, definition, scope),
            };
            self.depth -= 1;
            result = outcome?;
        }
        Ok(result)
    }

    fn load(&mut self, url: &str, line: u32) -> Result<(Arc<LocalContext>, PathBuf), Failure> {
        let (context, path, bytes_read) = self.contexts.load(url, line, self.budget)?;
        self.spend(bytes_read / BYTES_IN_A_STEP, line)?;
        Ok((context, path))
    }

    fn remote(&mut self, active: &ActiveContext, url: &str, scope: Scope, line: u32) -> Result<ActiveContext, Failure> {
        let (context, path) = self.load(url, line)?;
        // Whether a type's context propagates was settled where it names this one.
        let scope = if scope == Scope::Type { Scope::Embedded } else { scope };
        self.remote.push(url.to_owned());
        let result = self.process(active, &context, scope);
        self.remote.pop();
        result.map_err(|failure| in_context(failure, &path, line))
    }

    fn imported(&mut self, own: &ContextDefinition) -> Result<Option<Arc<ContextDefinition>>, Failure> {
        let Some(url) = &own.import else { return Ok(None) };
        match &self.load(url, own.line)?.0.entries[..] {
            [(_, Entry::Definition(imported))] if imported.import.is_none() => Ok(Some(Arc::clone(imported))),
            _ => Err(Failure::at(own.line, format!("@import <{url}> must be one object, with no @import of its own"))),
        }
    }

    fn definition(
        &mut self,
        mut active: ActiveContext,
        own: &Arc<ContextDefinition>,
        scope: Scope,
    ) -> Result<ActiveContext, Failure> {
        let imported = self.imported(own)?;
        let base = own.base.as_ref().or(imported.as_ref().and_then(|imported| imported.base.as_ref()));
        if let Some(base) = base.filter(|_| self.remote.is_empty()) {
            active.base = base.as_deref().map(|base| resolve_base(&active, base, own.line)).transpose()?;
        }
        let vocab = match own.vocab.as_ref().or(imported.as_ref().and_then(|imported| imported.vocab.as_ref())) {
            None => active.definitions.vocab.clone(),
            Some(None) => None,
            Some(Some(vocab)) => match active.expand(vocab, Relative::Either) {
                Name::Id(iri) if is_absolute(&iri) || is_blank(&iri) => {
                    check_length(&iri, own.line).map(|()| Some(iri))?
                }
                _ => return Err(Failure::at(own.line, format!("invalid vocab mapping: \"{vocab}\" is no IRI"))),
            },
        };
        let step = Step::new(&active.definitions, own, overrides_protected(scope), vocab.clone());
        if let Some(definitions) = self.contexts.cache.after(&step) {
            return Ok(ActiveContext { definitions, ..active });
        }
        let merged = imported.map(|imported| own.merged_into(&imported));
        let (whole, mut definitions) = (merged.as_ref().unwrap_or(own), Definitions::clone(&active.definitions));
        definitions.vocab = vocab;
        definitions.language = whole.language.clone().unwrap_or(definitions.language);
        definitions.direction = whole.direction.unwrap_or(definitions.direction);
        let term_count = define_terms(&mut definitions, whole, overrides_protected(scope))?;
        self.spend(term_count, own.line)?;
        let before = std::mem::replace(&mut active.definitions, definitions.into());
        self.check_scoped(&active, whole)?;
        self.contexts.cache.remember(step, (before, Arc::clone(own)), Arc::clone(&active.definitions), term_count);
        Ok(active)
    }

    /// A scoped context has to be sound even if its term is never used.
    fn check_scoped(&mut self, active: &ActiveContext, definition: &ContextDefinition) -> Result<(), Failure> {
        let terms = definition.terms.iter();
        let mut scoped: Vec<_> =
            terms.filter_map(|(name, term)| Some((term.line, name, term.context.as_ref()?))).collect();
        scoped.sort_unstable_by_key(|&(line, name, _)| (line, name));
        scoped.into_iter().try_for_each(|(line, name, local)| {
            self.process(active, local, Scope::Check).map(drop).map_err(|failure| in_scope_of(failure, name, line))
        })
    }
}

fn overrides_protected(scope: Scope) -> bool {
    matches!(scope, Scope::Property | Scope::Check)
}

fn resolve_base(active: &ActiveContext, base: &str, line: u32) -> Result<Arc<Iri<String>>, Failure> {
    let resolved = match &active.base {
        Some(outer) if !is_absolute(base) => resolve(outer, base),
        _ => Iri::parse(base.to_owned()),
    };
    let resolved = resolved.map_err(|e| Failure::at(line, format!("invalid base IRI \"{base}\": {e}")))?;
    check_length(&resolved, line).map(|()| resolved.into())
}

/// A scoped context may have been written in another file, so its own lines mean nothing here.
fn in_scope_of(failure: Failure, term: &str, line: u32) -> Failure {
    match failure {
        Failure::Syntax { message, .. } => Failure::at(line, format!("{message}, in the context of \"{term}\"")),
        other => other,
    }
}
