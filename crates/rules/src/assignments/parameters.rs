//! The checks of parameter values that only the server can make: patterns and entities.

use model::check::Checker;
use model::records::*;
use model::{Language, Problem, Result};

use crate::View;
use crate::directory::Patterns;

/// Tidies the values, and checks their types and patterns.
pub(crate) fn check_values(
    view: &View,
    definitions: &[ParameterDefinition],
    patterns: &Patterns,
    mut parameters: Parameters,
) -> Result<Parameters> {
    let mut checker = Checker::new(view.configuration(), view.now);
    check_parameters(definitions, &mut parameters, &mut checker, &|position, value| patterns.accept(position, value));
    checker.finish().map(|()| parameters)
}

/// Tidies the parameters of a grant and runs every check on them, including that the entities they name exist.
pub(crate) fn checked_for_grant(view: &View, role: &Role, parameters: Parameters) -> Result<Parameters> {
    let definitions = &role.details.parameters;
    let parameters = check_values(view, definitions, view.directory.patterns_of(role)?, parameters)?;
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
