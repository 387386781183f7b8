use api::pickers::*;
use api::{Link, Reason};
use async_trait::async_trait;
use domain::access::{PeopleFilter, PeopleOrder, RoleFilter};
use domain::directory::Entry;
use domain::model::*;
use domain::paging::Page;
use domain::search::{Terms, fold};
use domain::{Decision, Language, Permission, Problem, View};

use super::{Service, present};

const CHOICE_LIMIT: Option<usize> = Some(50);
/// How many of each kind the jump box offers.
const JUMP_LIMIT: usize = 5;

#[async_trait]
impl Pickers for Service {
    async fn choices(&self, ChoiceSearch { subject, text }: ChoiceSearch) -> Decision<Page<Choice>> {
        let view = self.view_for(Permission::Lookup).await?;
        let chooser = Chooser { view: &view, terms: Terms::parse(&text)?, language: self.language };
        match subject {
            Subject::Entities(entity_type) => chooser.entities(entity_type),
            Subject::UnitsOfLevel(level) => chooser.units(|unit| unit.level == level, |_| Ok(())),
            Subject::ParentsFor(level) => chooser.units(
                |unit| Level::below(Some(unit.level)) == level,
                |unit| view.id_pattern(level, Some(&unit.id)).map(drop),
            ),
            Subject::UnitsToJoin(person) => {
                let joined = person.map(|lmid| view.person(lmid)).transpose()?.map(|entry| &entry.person.units);
                let is_member = |unit: &Unit| joined.is_some_and(|units| units.contains(&unit.id));
                chooser.units(
                    |_| true,
                    |unit| Problem::AlreadyMember.when(is_member(unit)).and(view.may_take_members(unit)),
                )
            }
            Subject::MembersFor(unit) => {
                let unit = view.unit(&unit)?;
                chooser.people(|entry| {
                    Problem::AlreadyMember.when(entry.person.units.contains(&unit.id)).and(view.may_manage(entry))
                })
            }
            Subject::PickUpInto(unit) => {
                Ok(Page::of(view.pick_up_candidates(&unit, &chooser.terms)?, 0, CHOICE_LIMIT).map(person_choice))
            }
            Subject::RolesFor(person) => {
                let entry = view.person(person)?;
                chooser.roles(|role| view.may_grant(entry, role))
            }
            Subject::Anything => chooser.anything(),
        }
    }

    async fn name(&self, Key { kind, id }: Key) -> Decision<Link> {
        present::link(&self.view_for(Permission::Lookup).await?, kind, id).ok_or_else(|| Problem::NotFound.into())
    }
}

struct Chooser<'a> {
    view: &'a View,
    terms: Terms,
    language: Language,
}

impl Chooser<'_> {
    fn entities(&self, entity_type: EntityType) -> Decision<Page<Choice>> {
        match entity_type {
            EntityType::Unit => self.units(|_| true, |_| Ok(())),
            EntityType::Person => self.people(|_| Ok(())),
            EntityType::Role => self.roles(|_| Ok(())),
            EntityType::Application => Ok(by_name(self.view.applications(&self.terms)?.into_iter().map(
                |Application { id, details, .. }| choice(Kind::Application, id, &details.name, &details.technical_name),
            ))),
            EntityType::Tenant => Ok(by_name(
                self.view
                    .tenants(&self.terms)?
                    .into_iter()
                    .map(|Tenant { id, details, .. }| choice(Kind::Tenant, id, &details.name, &details.description)),
            )),
            EntityType::Catalogue | EntityType::Client => Ok(by_name([])),
        }
    }

    fn anything(&self) -> Decision<Page<Choice>> {
        let screens = [
            (Permission::People, EntityType::Person),
            (Permission::People, EntityType::Unit),
            (Permission::Roles, EntityType::Role),
            (Permission::Applications, EntityType::Application),
        ];
        let mut all = Page { total: 0, items: Vec::new() };
        for (_, entity_type) in screens.into_iter().filter(|(permission, _)| self.view.allows(*permission)) {
            let found = self.entities(entity_type)?;
            all.total += found.total;
            all.items.extend(found.items.into_iter().take(JUMP_LIMIT));
        }
        Ok(all)
    }

    fn units(&self, wanted: impl Fn(&Unit) -> bool, decide: impl Fn(&Unit) -> Decision) -> Decision<Page<Choice>> {
        let mut units = self.view.units(&self.terms)?;
        units.retain(|unit| wanted(unit));
        units.sort_by_cached_key(|unit| fold(&unit.details.name));
        Ok(Page::of(units, 0, CHOICE_LIMIT).map(|unit| {
            let path: Vec<&str> =
                self.view.ancestors(unit).into_iter().map(|ancestor| ancestor.details.name.as_str()).collect();
            let detail =
                if path.is_empty() { unit.id.to_string() } else { format!("{} · {}", unit.id, path.join(" › ")) };
            Choice {
                link: present::unit_link(unit),
                detail,
                class: None,
                tag: false,
                cannot_choose: Reason::against(decide(unit), self.language),
            }
        }))
    }

    fn people(&self, decide: impl Fn(&Entry) -> Decision) -> Decision<Page<Choice>> {
        let people = self
            .view
            .people(&PeopleFilter { terms: self.terms.clone(), ..PeopleFilter::default() }, PeopleOrder::Name)?;
        Ok(Page::of(people, 0, CHOICE_LIMIT).map(|entry| Choice {
            cannot_choose: Reason::against(decide(entry), self.language),
            ..person_choice(&entry.person)
        }))
    }

    /// Tag roles first, and in each group those that can be chosen.
    fn roles(&self, decide: impl Fn(&Role) -> Decision) -> Decision<Page<Choice>> {
        let roles = self.view.roles(&RoleFilter { terms: self.terms.clone(), ..RoleFilter::default() })?;
        let describe = |role: &Role| {
            let details = &role.details;
            let application = self.view.application_of(role).map_or("", |application| &application.details.name);
            Choice {
                class: Some(details.class),
                tag: details.tag,
                cannot_choose: Reason::against(decide(role), self.language),
                ..choice(Kind::Role, role.id, &details.name, &format!("{application} · {}", details.technical_name))
            }
        };
        let mut choices: Vec<Choice> = roles.into_iter().map(describe).collect();
        choices.sort_by_cached_key(|choice| {
            (!choice.tag, choice.cannot_choose.is_some(), choice.class.filter(|_| choice.tag), fold(&choice.link.name))
        });
        Ok(Page::of(choices, 0, CHOICE_LIMIT))
    }
}

fn choice(kind: Kind, id: impl ToString, name: &str, detail: &str) -> Choice {
    let link = Link { kind, id: id.to_string(), name: name.to_owned() };
    Choice { link, detail: detail.to_owned(), class: None, tag: false, cannot_choose: None }
}

fn person_choice(person: &Person) -> Choice {
    choice(Kind::Person, person.lmid, &person.details.display_name(), person.details.sign_in_name())
}

fn by_name(choices: impl IntoIterator<Item = Choice>) -> Page<Choice> {
    let mut choices: Vec<Choice> = choices.into_iter().collect();
    choices.sort_by_cached_key(|choice| fold(&choice.link.name));
    Page::of(choices, 0, CHOICE_LIMIT)
}
