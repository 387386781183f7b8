//! The choices that the app's pickers and its jump box offer.

use api::pickers::*;
use api::roles::RoleSummary;
use api::{Link, Reason};
use async_trait::async_trait;
use model::overview::PeopleOrder;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Language, Permission, Problem, Result};
use rules::directory::Entry;
use rules::roles::RoleFilter;
use rules::users::PeopleFilter;
use rules::{Transaction, View};

use crate::present;
use crate::runtime::Service;

const CHOICE_LIMIT: Option<usize> = Some(50);
/// How many of each kind the jump box offers.
const JUMP_LIMIT: usize = 5;

#[async_trait]
impl Pickers for Service {
    async fn choices(&self, ChoiceSearch { subject, text }: ChoiceSearch) -> Result<Page<Choice>> {
        // A subject that is for a change offers only what the caller administers.
        let is_for_reading = matches!(
            subject,
            Subject::Anything
                | Subject::Entities(_)
                | Subject::Audited(_)
                | Subject::BusinessRoles
                | Subject::RolesAndApplications
        );
        let view = match subject {
            // The jump box offers what the caller can open, which may be nothing.
            Subject::Anything => self.view().await?.for_reading(),
            Subject::Colleagues | Subject::OwnReports => self.view().await?,
            _ if is_for_reading => self.reading_view_for(Permission::Lookup).await?,
            _ => self.view_for(Permission::Lookup).await?,
        };
        let (terms, language) = (Terms::parse(&text)?, self.language);
        let is_indexed = !matches!(subject, Subject::Audited(_) | Subject::PickUpInto(_));
        let choices = move || Chooser { view: &view, terms, language }.choices(subject);
        if is_indexed { choices() } else { self.node.scan(choices).await }
    }

    async fn name(&self, Key { kind, id }: Key) -> Result<Link> {
        let view = self.reading_view_for(Permission::Lookup).await?;
        match present::link(&view, kind, &id) {
            Some(link) => Ok(link),
            // An auditor can narrow the history and a report by a deleted object.
            None if view.allows(Permission::WholeHistory) => {
                let name = api::history::History::deleted(self, Key::new(kind, &id)).await?.label;
                Ok(Link { kind, id, name })
            }
            None => Err(Problem::NotFound.into()),
        }
    }

    async fn missing_people(&self, People { mut people }: People) -> Result<Vec<Lmid>> {
        let view = self.reading_view_for(Permission::Lookup).await?;
        people.retain(|lmid| view.name_of(&Key::new(Kind::Person, lmid)).is_none() && view.grantee(*lmid).is_err());
        Ok(people)
    }

    async fn roles(&self, RoleIds { ids }: RoleIds) -> Result<Vec<RoleSummary>> {
        let view = self.reading_view_for(Permission::Lookup).await?;
        Problem::TooMany { limit: CATALOGUE_SIZE_LIMIT }.when(ids.len() > CATALOGUE_SIZE_LIMIT)?;
        Ok(ids.into_iter().filter_map(|id| view.role(id).ok()).map(|role| present::role_summary(&view, role)).collect())
    }
}

type Finder<'a> = &'a dyn Fn() -> Result<Page<Choice>>;

struct Chooser<'a> {
    view: &'a View,
    terms: Terms,
    language: Language,
}

impl Chooser<'_> {
    fn choices(&self, subject: Subject) -> Result<Page<Choice>> {
        let view = self.view;
        match subject {
            Subject::Entities(entity_type) => self.entities(entity_type),
            Subject::UnitsOfLevel(level) => self.units(|unit| unit.level == level, |_| Ok(())),
            Subject::ParentsFor(level) => self.units(
                |unit| Level::below(Some(unit.level)) == level,
                |unit| view.may_create_unit(level, Some(&unit.id)).map(drop),
            ),
            Subject::UnitsToJoin(person) => {
                let joined = person.map(|lmid| view.person(lmid)).transpose()?.map(|entry| &entry.person.units);
                let is_member = |unit: &Unit| joined.is_some_and(|units| units.contains(&unit.id));
                self.units(
                    |_| true,
                    |unit| Problem::AlreadyMember.when(is_member(unit)).and(view.may_take_members(unit)),
                )
            }
            Subject::NewParentsFor(unit) => {
                let unit = view.unit(&unit)?;
                self.units(
                    |parent| Level::below(Some(parent.level)) == unit.level,
                    |parent| view.may_move_unit(unit, parent).map(drop),
                )
            }
            Subject::MergeTargetsFor(unit) => {
                let unit = view.unit(&unit)?;
                self.units(
                    |into| into.id != unit.id && Level::below(Some(into.level)) == Level::below(Some(unit.level)),
                    |into| view.may_merge_unit(unit, into),
                )
            }
            Subject::ManagersFor(person) => {
                let person = person.map(|lmid| view.person(lmid)).transpose()?.map(|entry| entry.person.lmid);
                self.people(|manager| view.check_manager(person, Some(manager.person.lmid)))
            }
            Subject::MembersFor(unit) => {
                let unit = view.unit(&unit)?;
                self.people(|entry| {
                    Problem::AlreadyMember
                        .when(entry.person.units.contains(&unit.id))
                        .and(view.may_manage(entry).map(drop))
                })
            }
            Subject::PickUpInto(unit) => {
                Ok(Page::of(view.pick_up_candidates(&unit, &self.terms)?, 0, CHOICE_LIMIT).map(person_choice))
            }
            Subject::RolesFor(person) => self.grants(person),
            Subject::RolesAndBusinessRoles => {
                Ok(grouped([self.roles(|_| true, |_| Ok(()))?, self.business_roles(|_| Ok(()))?].concat()))
            }
            Subject::RolesAndApplications => {
                let (mut found, roles) = (self.entities(EntityType::Application)?, self.entities(EntityType::Role)?);
                found.total += roles.total;
                found.items.extend(roles.items);
                Ok(found)
            }
            Subject::PeopleToAppoint => self.people(|entry| view.may_manage(entry).map(drop)),
            Subject::BusinessRoles => self.business_roles(|_| Ok(())).map(grouped),
            Subject::BusinessRolesForCatalogue => self.business_roles(|it| view.fits_shop(it)).map(grouped),
            Subject::Colleagues => Ok(by_display_name(view.colleagues(&self.terms)?)),
            Subject::OwnReports => {
                let mut reports = view.own_reports()?;
                reports.retain(|entry| self.terms.found_among([entry.person.details.display_name().as_str()]));
                Ok(by_display_name(reports))
            }
            Subject::ForReview(kind) => {
                Ok(Page::of(view.choices_for_review(kind, &self.terms)?, 0, CHOICE_LIMIT).map(|record| match &record {
                    Record::Person(person) => person_choice(person),
                    other => {
                        let key = other.key();
                        choice(
                            kind,
                            &key.id,
                            &view.name_of(&key).unwrap_or_default(),
                            if kind == Kind::Unit { &key.id } else { "" },
                        )
                    }
                }))
            }
            Subject::RolesForBusinessRole => self.roles(|_| true, |role| view.may_bundle(role)).map(grouped),
            Subject::RolesForCatalogue => self.roles(|role| role.fits_catalogues().is_ok(), |_| Ok(())).map(grouped),
            Subject::CataloguesFor(unit) => {
                let unit = view.unit(&unit)?;
                self.catalogues(|catalogue| view.may_attach(catalogue, unit).map(drop))
            }
            Subject::UnitsForCatalogue(id) => {
                let catalogue = view.catalogue(id)?;
                Ok(self.of_units(view.units_for_catalogues(&self.terms)?, |unit| {
                    view.may_attach(catalogue, unit).map(drop)
                }))
            }
            Subject::Audited(kind) => {
                let found = view.audited(kind, &self.terms)?;
                Ok(Page::of(found, 0, CHOICE_LIMIT).map(|(key, name, detail)| choice(key.kind, key.id, &name, &detail)))
            }
            Subject::Sources => {
                let found: Vec<_> = view.source_names()?.filter(|(_, name)| self.terms.found_among([*name])).collect();
                Ok(Page::of(found, 0, CHOICE_LIMIT).map(|(id, name)| choice(Kind::Source, id, name, "")))
            }
            Subject::Anything => self.anything(),
        }
    }

    fn entities(&self, entity_type: EntityType) -> Result<Page<Choice>> {
        match entity_type {
            EntityType::Unit => Ok(self.of_units(self.view.nameable_units(&self.terms)?, |_| Ok(()))),
            EntityType::Person => self.people(|_| Ok(())),
            EntityType::Role => self.roles(|_| true, |_| Ok(())).map(grouped),
            EntityType::Application => Ok(by_name(self.view.applications(&self.terms)?.into_iter().map(
                |Application { id, details, .. }| {
                    choice(Kind::Application, id, &self.application_name(*id), &details.technical_name)
                },
            ))),
            EntityType::Tenant => Ok(by_name(
                self.view
                    .tenants(&self.terms)?
                    .into_iter()
                    .map(|Tenant { id, details, .. }| choice(Kind::Tenant, id, &details.name, &details.description)),
            )),
            EntityType::Catalogue => self.catalogues(|_| Ok(())),
            EntityType::Client => Ok(by_name(
                self.view
                    .clients(&self.terms)?
                    .into_iter()
                    .map(|client| choice(Kind::Client, client.id, &client.details.name, &client.public_id)),
            )),
        }
    }

    fn anything(&self) -> Result<Page<Choice>> {
        let screens: [(Permission, Finder<'_>); 9] =
            [
                (Permission::People, &|| self.entities(EntityType::Person)),
                (Permission::People, &|| self.units(|_| true, |_| Ok(()))),
                (Permission::Roles, &|| self.entities(EntityType::Role)),
                (Permission::Roles, &|| self.business_roles(|_| Ok(())).map(grouped)),
                (Permission::Applications, &|| self.entities(EntityType::Application)),
                (Permission::System, &|| self.entities(EntityType::Tenant)),
                (Permission::System, &|| {
                    let sources = self.view.sources(&self.terms)?.into_iter();
                    Ok(by_name(sources.map(|Source { id, details, .. }| {
                        choice(Kind::Source, id, &details.name, &details.description)
                    })))
                }),
                (Permission::Clients, &|| self.entities(EntityType::Client)),
                (Permission::Catalogues, &|| self.entities(EntityType::Catalogue)),
            ];
        let mut all = Page { total: 0, items: Vec::new() };
        for (_, find) in screens.into_iter().filter(|(permission, _)| self.view.may_read(*permission)) {
            let found = find()?;
            all.total += found.total;
            all.items.extend(found.items.into_iter().take(JUMP_LIMIT));
        }
        Ok(all)
    }

    fn units(&self, wanted: impl Fn(&Unit) -> bool, decide: impl Fn(&Unit) -> Result) -> Result<Page<Choice>> {
        let mut units = self.view.units(&self.terms)?;
        units.retain(|unit| wanted(unit));
        Ok(self.of_units(units, decide))
    }

    fn of_units(&self, units: Vec<&Unit>, decide: impl Fn(&Unit) -> Result) -> Page<Choice> {
        Page::of(units, 0, CHOICE_LIMIT).map(|unit| {
            let path: Vec<&str> =
                self.view.ancestors(unit).into_iter().map(|ancestor| ancestor.details.name.as_str()).collect();
            let detail =
                if path.is_empty() { unit.id.to_string() } else { format!("{} · {}", unit.id, path.join(" › ")) };
            self.judged(choice(Kind::Unit, &unit.id, &unit.details.name, &detail), decide(unit))
        })
    }

    fn people(&self, decide: impl Fn(&Entry) -> Result) -> Result<Page<Choice>> {
        let people = self
            .view
            .people(&PeopleFilter { terms: self.terms.clone(), ..PeopleFilter::default() }, PeopleOrder::Name)?;
        Ok(Page::of(people, 0, CHOICE_LIMIT).map(|entry| self.judged(person_choice(&entry.person), decide(entry))))
    }

    fn catalogues(&self, decide: impl Fn(&Catalogue) -> Result) -> Result<Page<Choice>> {
        let describe = |catalogue: &Catalogue| {
            let Catalogue { id, details, .. } = catalogue;
            self.judged(
                choice(Kind::Catalogue, id, &details.name, &details.catalogue_type.name(self.language)),
                decide(catalogue),
            )
        };
        Ok(by_name(self.view.catalogues(&self.terms)?.into_iter().map(describe)))
    }

    /// The roles and business roles to offer for a person. A role assigner sees only the roles of their catalogue.
    fn grants(&self, person: Lmid) -> Result<Page<Choice>> {
        let (view, entry) = (self.view, self.view.grantee(person)?);
        let administers = view.person(person).is_ok();
        let mut choices = self.roles(
            |role| administers || view.may_assign_from_catalogue(entry, role),
            |role| view.may_offer(entry, role),
        )?;
        for choice in &mut choices {
            let role = choice.link.id.parse().ok().and_then(|id| view.role(id).ok());
            if let Some(catalogue) = role.and_then(|role| view.catalogue_offering(entry, role)) {
                choice.detail += &format!(" · {}", catalogue.details.name);
            }
        }
        if administers {
            choices.extend(self.business_roles(|business_role| {
                Transaction::new(view.clone()).grant_business_role(person, business_role.id, Validity::default())
            })?);
        }
        Ok(grouped(choices))
    }

    fn roles(&self, wanted: impl Fn(&Role) -> bool, decide: impl Fn(&Role) -> Result) -> Result<Vec<Choice>> {
        let roles = self.view.roles(&RoleFilter { terms: self.terms.clone(), ..RoleFilter::default() })?;
        let describe = |role: &Role| {
            let details = &role.details;
            let application = details.application.map(|id| self.application_name(id)).unwrap_or_default();
            let plain = choice(
                Kind::Role,
                role.id,
                role.name(self.language),
                &format!("{application} · {}", details.technical_name),
            );
            self.judged(Choice { role: Some(present::role_summary(self.view, role)), ..plain }, decide(role))
        };
        Ok(roles.into_iter().filter(|role| wanted(role)).map(describe).collect())
    }

    fn business_roles(&self, decide: impl Fn(&BusinessRole) -> Result) -> Result<Vec<Choice>> {
        let describe = |business_role: &BusinessRole| {
            self.judged(
                choice(
                    Kind::BusinessRole,
                    business_role.id,
                    &business_role.details.name,
                    &business_role.details.description,
                ),
                decide(business_role),
            )
        };
        Ok(self.view.business_roles(&self.terms)?.into_iter().map(describe).collect())
    }

    fn application_name(&self, id: ApplicationId) -> String {
        self.view.name_of(&Key::new(Kind::Application, id)).unwrap_or_default()
    }

    fn judged(&self, choice: Choice, decision: Result) -> Choice {
        Choice { cannot_choose: Reason::against(decision, self.language), ..choice }
    }
}

/// Sorts application roles first, then business roles, Rolebook's own roles and tag roles. Unavailable choices come last in
/// each group, and are cut off first.
fn grouped(mut choices: Vec<Choice>) -> Page<Choice> {
    let tag_class =
        |choice: &Choice| choice.role.as_ref().filter(|role| role.details.tag).map(|role| role.details.class);
    choices.sort_by_cached_key(|choice| {
        (choice.cannot_choose.is_some(), choice.group(), tag_class(choice), fold(&choice.link.name))
    });
    let mut page = Page::of(choices, 0, CHOICE_LIMIT);
    page.items.sort_by_key(Choice::group);
    page
}

fn choice(kind: Kind, id: impl ToString, name: &str, detail: &str) -> Choice {
    let link = Link { kind, id: id.to_string(), name: name.to_owned() };
    Choice { link, detail: detail.to_owned(), role: None, cannot_choose: None }
}

fn person_choice(person: &Person) -> Choice {
    choice(Kind::Person, person.lmid, &person.details.display_name(), person.details.sign_in_name())
}

/// For someone without an administration role, who learns nothing of a person but the name.
fn by_display_name(people: Vec<&Entry>) -> Page<Choice> {
    Page::of(people, 0, CHOICE_LIMIT)
        .map(|Entry { person, .. }| choice(Kind::Person, person.lmid, &person.details.display_name(), ""))
}

fn by_name(choices: impl IntoIterator<Item = Choice>) -> Page<Choice> {
    let mut choices: Vec<Choice> = choices.into_iter().collect();
    choices.sort_by_cached_key(|choice| fold(&choice.link.name));
    Page::of(choices, 0, CHOICE_LIMIT)
}
