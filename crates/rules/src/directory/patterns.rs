//! The compiled patterns of a role's parameters.
//!
//! They run on the PikeVM, which needs only a forward automaton. That is quick to build even for `\w{1,100}`, and
//! matches in time that is linear in the value's length.

use std::collections::HashSet;
use std::sync::Mutex;

use model::Problem;
use model::records::ParameterDefinition;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{Compiler, Config, WhichCaptures};
use regex_syntax::hir::{Hir, Look};

/// In bytes, for one pattern. `\w{1,255}` fits.
const SIZE_LIMIT: usize = 16 << 20;
const REMEMBERED_LIMIT: usize = 1000;

#[derive(Debug, Default)]
pub(crate) struct Patterns {
    /// One entry for each parameter, in the order of their definitions.
    compiled: Vec<Option<PikeVM>>,
    /// Values that have matched, each with its parameter's position. A bulk grant checks the same ones for everyone.
    accepted: Mutex<HashSet<(usize, String)>>,
}

impl Patterns {
    pub fn compile(definitions: &[ParameterDefinition]) -> Result<Self, Problem> {
        let mut patterns = Self::default();
        definitions.iter().try_for_each(|definition| patterns.add(definition)).map(|()| patterns)
    }

    pub fn add(&mut self, definition: &ParameterDefinition) -> Result<(), Problem> {
        let pattern = Some(&definition.format_pattern).filter(|pattern| !pattern.is_empty());
        self.compiled.push(pattern.map(|pattern| compile(pattern)).transpose()?);
        Ok(())
    }

    /// Whether compiling all of them would hold up other saves. A role with such patterns is not saved.
    pub fn are_too_costly(&self) -> bool {
        self.compiled.iter().flatten().map(|pattern| pattern.get_nfa().memory_usage()).sum::<usize>() > SIZE_LIMIT
    }

    /// Whether the whole value matches the pattern of the parameter at this position, if it has one.
    pub fn accept(&self, position: usize, value: &str) -> bool {
        let Some(Some(pattern)) = self.compiled.get(position) else { return true };
        let entry = (position, value.to_owned());
        if self.accepted.lock().is_ok_and(|accepted| accepted.contains(&entry)) {
            return true;
        }
        let is_match = pattern.is_match(&mut pattern.create_cache(), value);
        if is_match && let Ok(mut accepted) = self.accepted.lock() {
            if accepted.len() >= REMEMBERED_LIMIT {
                accepted.clear();
            }
            accepted.insert(entry);
        }
        is_match
    }
}

fn compile(pattern: &str) -> Result<PikeVM, Problem> {
    let parsed = regex_syntax::parse(pattern).map_err(|_| Problem::PatternInvalid)?;
    let whole = Hir::concat(vec![Hir::look(Look::Start), parsed, Hir::look(Look::End)]);
    let limits = Config::new().nfa_size_limit(Some(SIZE_LIMIT)).which_captures(WhichCaptures::Implicit);
    let automaton = Compiler::new().configure(limits).build_from_hir(&whole).map_err(|_| Problem::PatternTooCostly)?;
    PikeVM::new_from_nfa(automaton).map_err(|_| Problem::PatternInvalid)
}
