//! The parameters of a request, which people without an administration role choose and read.

use model::records::*;
use model::search::Terms;
use model::{Problem, Result};

use crate::View;
use crate::assignments::parameters::check_values;
use crate::directory::Entry;

impl View {
    /// What anyone can name in a request for this person, each with its name.
    pub fn shop_values(&self, recipient: &Entry, entity_type: EntityType, terms: &Terms) -> Vec<(Key, String)> {
        let (directory, person) = (&self.directory, &recipient.person);
        let records: Vec<Record> = match entity_type {
            EntityType::Unit => {
                person.units.iter().flat_map(|unit| directory.tree.lineage(unit)).cloned().map(Record::from).collect()
            }
            EntityType::Person => {
                let people = [recipient].into_iter().chain(directory.manager_of(person, self.now));
                people.map(|entry| Record::Person(entry.person.clone())).collect()
            }
            EntityType::Application | EntityType::Tenant => directory.records(entity_type.kind()).collect(),
            EntityType::Role | EntityType::Catalogue | EntityType::Client => Vec::new(),
        };
        let mut values: Vec<(Key, String)> = records.iter().map(|record| (record.key(), self.label(record))).collect();
        values.retain(|(_, name)| terms.found_among([name.as_str()]));
        values.sort();
        values.dedup();
        values
    }

    /// Tidies and checks the values. An object must exist and, unless it is among `earlier`, be one that the actor can name.
    /// A mandatory parameter for which `may_lack` holds can be left to a decider.
    pub(crate) fn checked_for_request(
        &self,
        (recipient, role): (&Entry, &Role),
        parameters: Parameters,
        earlier: &Parameters,
        may_lack: impl Fn(&ParameterDefinition) -> bool,
    ) -> Result<Parameters> {
        let mut definitions = role.details.parameters.clone();
        definitions.iter_mut().for_each(|definition| definition.mandatory &= !may_lack(definition));
        let parameters = check_values(self, &definitions, self.directory.patterns_of(role)?, parameters)?;
        let details = AssignmentDetails { parameters, ..AssignmentDetails::default() };
        for (name, entity_type, id) in role.entity_values(&details) {
            let key = Key::new(entity_type.kind(), id);
            let is_known = if earlier.get(name).is_some_and(|values| values.iter().any(|value| value == id)) {
                self.directory.find(&key, None).is_some()
            } else {
                self.entity(entity_type, id).is_some()
                    || self.shop_values(recipient, entity_type, &Terms::default()).iter().any(|(own, _)| *own == key)
            };
            Problem::UnknownReference.unless(is_known).map_err(|refusal| refusal.at(parameter_field(name)))?;
        }
        Ok(details.parameters)
    }
}
