//! The checks of parameter values that only the server can make: patterns and entities.

use model::check::Checker;
use model::records::*;
use model::{Language, Problem, Result};
use regex::{Regex, RegexBuilder};

use crate::View;

const COMPILED_PATTERN_LIMIT: usize = 4 << 20;

pub(crate) fn compile_pattern(definition: &ParameterDefinition) -> Result<Option<Regex>, Problem> {
    let pattern = &definition.format_pattern;
    if pattern.is_empty() {
        return Ok(None);
    }
    let compile = |pattern: &str| {
        RegexBuilder::new(pattern).size_limit(COMPILED_PATTERN_LIMIT).build().map_err(|_| Problem::PatternInvalid)
    };
    // Compile the pattern alone first: `a)|(b` would compile inside the brackets, and escape the anchors.
    compile(pattern)?;
    compile(&format!("^(?:{pattern})$")).map(Some)
}

/// Tidies the values and checks their types and patterns. `patterns` has one entry for each of `definitions`.
pub(crate) fn check_values(
    view: &View,
    definitions: &[ParameterDefinition],
    patterns: &[Option<Regex>],
    mut parameters: Parameters,
) -> Result<Parameters> {
    let mut checker = Checker::new(view.configuration(), view.now);
    check_parameters(definitions, &mut parameters, &mut checker);
    for (definition, pattern) in definitions.iter().zip(patterns) {
        let mut values = parameters.get(&definition.name).into_iter().flatten();
        if pattern.as_ref().is_some_and(|pattern| values.any(|value| !pattern.is_match(value))) {
            checker.report(
                &parameter_field(&definition.name),
                Problem::PatternMismatch { pattern: definition.format_pattern.clone() },
            );
        }
    }
    checker.finish().map(|()| parameters)
}

/// Tidies the parameters of a grant and runs every check on them, including that the entities they name exist.
pub(crate) fn checked_for_grant(view: &View, role: &Role, parameters: Parameters) -> Result<Parameters> {
    let definitions = &role.details.parameters;
    let patterns = definitions.iter().map(compile_pattern).collect::<Result<Vec<_>, _>>()?;
    let parameters = check_values(view, definitions, &patterns, parameters)?;
    for definition in definitions {
        let Some(entity_type) = definition.entity_type else { continue };
        let field = parameter_field(&definition.name);
        for id in parameters.get(&definition.name).into_iter().flatten() {
            view.entity(entity_type, id).ok_or_else(|| Problem::UnknownReference.at(&field))?;
            let wanted = role.built_in().and_then(BuiltIn::scope_level);
            if let Some(level) =
                wanted.filter(|level| view.unit(&id.as_str().into()).is_ok_and(|unit| unit.level != *level))
            {
                let [english, german] = [Language::English, Language::German]
                    .map(|language| view.configuration().level_name(level, language));
                return Err(Problem::WrongUnitLevel { english, german }.at(field));
            }
        }
    }
    Ok(parameters)
}
