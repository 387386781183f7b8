//! The directory as plain records with names and references, whatever their kind.

use model::query::Comparison;
use model::query::Query;
use model::records::*;

use super::Directory;

impl Directory {
    pub(crate) fn records(&self, kind: Kind) -> Box<dyn Iterator<Item = Record> + '_> {
        let people = self.people.in_name_order();
        match kind {
            Kind::Tenant => Box::new(self.tenants.values().cloned().map(Record::Tenant)),
            Kind::Client => Box::new(self.clients.values().cloned().map(Record::Client)),
            Kind::Source => Box::new(self.sources.values().cloned().map(Record::Source)),
            Kind::Target => Box::new(self.targets.values().cloned().map(Record::Target)),
            Kind::Webhook => Box::new(self.webhooks.values().cloned().map(Record::Webhook)),
            Kind::Application => Box::new(self.applications.values().cloned().map(Record::Application)),
            Kind::Role => Box::new(self.roles.values().cloned().map(Record::Role)),
            Kind::BusinessRole => Box::new(self.business_roles.values().cloned().map(Record::BusinessRole)),
            Kind::Catalogue => Box::new(self.catalogues.values().cloned().map(Record::Catalogue)),
            Kind::RoleRequest => Box::new(self.requests.values().cloned().map(Record::RoleRequest)),
            Kind::Review => Box::new(self.reviews.values().cloned().map(Record::Review)),
            Kind::Unit => Box::new(self.tree.all().cloned().map(Record::from)),
            Kind::Person => Box::new(people.map(|entry| Record::Person(entry.person.clone()))),
            Kind::Assignment => {
                Box::new(people.flat_map(|entry| entry.assignments.iter().cloned().map(Record::Assignment)))
            }
        }
    }

    /// A record's name. An assignment or a request has the name of its role.
    pub(crate) fn label(&self, record: &Record) -> String {
        match record {
            Record::Person(person) => person.details.display_name(),
            Record::Unit(unit) => unit.details.name.clone(),
            Record::Application(application) => application.details.name.clone(),
            Record::Role(role) => role.details.name.clone(),
            Record::BusinessRole(business_role) => business_role.details.name.clone(),
            Record::Catalogue(catalogue) => catalogue.details.name.clone(),
            Record::Tenant(tenant) => tenant.details.name.clone(),
            Record::Client(client) => client.details.name.clone(),
            Record::Source(source) => source.details.name.clone(),
            Record::Target(target) => target.details.name.clone(),
            Record::Webhook(webhook) => webhook.details.name.clone(),
            Record::Review(review) => review.details.name.clone(),
            Record::Assignment(held) => {
                self.roles.get(&held.role).map(|role| role.details.name.clone()).unwrap_or_default()
            }
            Record::RoleRequest(request) => {
                let product = request.product().and_then(|id| self.find(&id.key(), None));
                product.map(|product| self.label(&product)).unwrap_or_default()
            }
        }
    }

    /// The objects that a record points at, each with the field that does.
    pub(crate) fn references(&self, record: &Record) -> Vec<(&'static str, Key)> {
        fn to<Id: ToString>(
            field: &'static str,
            kind: Kind,
            ids: impl IntoIterator<Item = Id>,
        ) -> Vec<(&'static str, Key)> {
            ids.into_iter().map(|id| (field, Key::new(kind, id))).collect()
        }
        let parts = match record {
            Record::Application(_) | Record::Webhook(_) => Vec::new(),
            Record::Target(target) => vec![
                to("application", Kind::Application, target.details.application),
                self.named_in("filter", self.filter_of(&target.details).as_deref()),
            ],
            Record::Client(client) => vec![
                to("tenant", Kind::Tenant, client.details.tenant),
                to("application", Kind::Application, client.details.application),
                to("realm_application", Kind::Application, client.details.realm_application),
            ],
            Record::Tenant(tenant) => vec![to("catalogue", Kind::Catalogue, tenant.details.catalogue)],
            Record::RoleRequest(request) => vec![
                to("person", Kind::Person, [request.person]),
                to("role", Kind::Role, request.role),
                to("business_role", Kind::BusinessRole, request.business_role),
                to("requested_by", Kind::Person, request.requested_by),
                to("decided_by", Kind::Person, request.decided_by),
            ],
            Record::Source(source) => vec![
                to("home", Kind::Unit, &source.details.home),
                to("application", Kind::Application, source.application),
            ],
            Record::Role(role) => vec![
                to("application", Kind::Application, role.details.application),
                self.named_in("segregation_filter", self.segregation.get(&role.id).and_then(Option::as_deref)),
            ],
            Record::BusinessRole(business_role) => vec![
                to("roles", Kind::Role, business_role.details.roles.iter().map(|member| member.role)),
                business_role
                    .details
                    .roles
                    .iter()
                    .flat_map(|member| self.named_by(member.role, &member.details()))
                    .collect(),
                self.named_in("filter", self.rules.get(&business_role.id).and_then(Option::as_deref)),
                to("organizations", Kind::Unit, &business_role.details.organizations),
                to("sources", Kind::Source, &business_role.details.sources),
                to("author", Kind::Person, business_role.author),
            ],
            Record::Catalogue(catalogue) => vec![
                to("roles", Kind::Role, &catalogue.details.roles),
                to("business_roles", Kind::BusinessRole, &catalogue.details.business_roles),
            ],
            Record::Review(review) => vec![
                to("started_by", Kind::Person, review.started_by),
                to("reviewers", Kind::Person, &review.details.reviewers),
            ],
            Record::Unit(unit) => vec![
                to("parent", Kind::Unit, &unit.parent),
                to("manager", Kind::Person, unit.details.manager),
                to("tenant", Kind::Tenant, unit.details.tenant),
                to("catalogues", Kind::Catalogue, &unit.catalogues),
                to("imported", Kind::Source, unit.imported.as_ref().map(|origin| origin.source)),
            ],
            Record::Person(person) => vec![
                to("units", Kind::Unit, &person.units),
                to("tenant", Kind::Tenant, person.details.tenant),
                to("manager", Kind::Person, person.details.manager),
                to("source", Kind::Source, [person.source]),
                to("machine_of", Kind::Client, person.machine_of),
                to("other_sources", Kind::Source, person.other_sources.iter().map(|other| other.source)),
                to("business_roles", Kind::BusinessRole, person.business_roles.iter().map(|grant| grant.business_role)),
            ],
            Record::Assignment(assignment) => vec![
                to("person", Kind::Person, [assignment.person]),
                to("role", Kind::Role, [assignment.role]),
                match assignment.origin {
                    Origin::Person(lmid) => to("origin", Kind::Person, [lmid]),
                    Origin::Request(id) => to("origin", Kind::RoleRequest, [id]),
                    Origin::Source(id) => to("origin", Kind::Source, [id]),
                    origin => to("origin", Kind::BusinessRole, origin.business_role()),
                },
                self.named_by(assignment.role, &assignment.details),
            ],
        };
        parts.concat()
    }

    fn named_by(&self, role: RoleId, details: &AssignmentDetails) -> Vec<(&'static str, Key)> {
        let values = self.roles.get(&role).into_iter().flat_map(|role| role.entity_values(details));
        values.map(|(_, entity_type, id)| ("parameters", Key::new(entity_type.kind(), id))).collect()
    }

    fn named_in(&self, field: &'static str, filter: Option<&Query>) -> Vec<(&'static str, Key)> {
        let key = |(test, _): (&Query, bool)| match test {
            Query::InUnit(id) => Some(Key::new(Kind::Unit, id)),
            Query::HasRole(name) => {
                self.roles.values().find(|role| self.is_called(role, name)).map(|role| Key::new(Kind::Role, role.id))
            }
            Query::Compare(comparison)
                if let Some(source) =
                    self.sources.values().find(|source| comparison.names("source", &source.details.name)) =>
            {
                Some(Key::new(Kind::Source, source.id))
            }
            Query::Compare(comparison) => {
                let mut tenants =
                    self.tenants.values().filter(|tenant| comparison.names("tenant", &tenant.details.name));
                let unit = UnitId::from(comparison.value());
                let unit = comparison.names("orgUnits", unit.as_str()).then(|| Key::new(Kind::Unit, unit));
                unit.or_else(|| tenants.next().map(|tenant| Key::new(Kind::Tenant, tenant.id)))
            }
            _ => None,
        };
        filter.into_iter().flat_map(Query::tests).filter_map(key).map(|key| (field, key)).collect()
    }

    /// Whether the filter of a business role or of a role depends on this field of a person.
    pub(crate) fn is_used_by_filter(&self, field: &str) -> bool {
        let attribute = match field {
            "email" => "mailAddress".to_owned(),
            "units" => "orgUnits".to_owned(),
            _ if field.starts_with("extensions.") => field.to_owned(),
            _ => field.replace('_', ""),
        };
        let uses = |(test, _): (&Query, bool)| match test {
            Query::Compare(Comparison { attribute: own, .. }) | Query::Present(own) => {
                own.name.to_lowercase() == attribute.to_lowercase() || (field == "units" && own.name == "unitCode")
            }
            Query::InUnit(_) => field == "units",
            _ => false,
        };
        self.rules
            .values()
            .chain(self.segregation.values())
            .flatten()
            .any(|filter| filter.tests().into_iter().any(uses))
    }

    /// Whether a business role, a target or another role's filter names this object. After a deletion it would point at
    /// nothing, or at a later object with the same name or ID.
    pub(crate) fn is_named_by_definition(&self, key: &Key) -> bool {
        let definitions =
            self.records(Kind::BusinessRole).chain(self.records(Kind::Role)).chain(self.records(Kind::Target));
        let mut references =
            definitions.filter(|record| record.key() != *key).flat_map(|record| self.references(&record));
        references.any(|(_, named)| named == *key)
    }
}
