//! The columns and rows of each report. Every row begins with its person.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use api::reports::ReportKind;
use chrono::SecondsFormat;
use formats::spreadsheet::Row;
use model::records::*;
use model::{Problem, Result};
use rules::directory::Entry;
use serde_json::{Value, json};

use super::inputs::Inputs;

const COLUMN_LIMIT: usize = 500;
const PERSON: [&str; 11] = [
    "lmid",
    "last_name",
    "first_name",
    "username",
    "email",
    "source",
    "source_key",
    "status",
    "unit_id",
    "unit_path",
    "manager",
];
const ROLE: [&str; 3] = ["application", "role", "role_key"];
const ASSIGNMENT: [&str; 6] = ["state", "valid_from", "valid_until", "origin", "granted_by", "granted_at"];
const SIGN_IN: [&str; 4] = ["security_class", "created_at", "last_sign_in", "has_second_factor"];
const LEAVER: [&str; 6] = ["inactive_reason", "left_at", "target", "access", "gone_at", "seconds_until_gone"];

/// Takes each row as a function that makes it, so that counting rows costs little.
type Sink<'a> = &'a mut dyn FnMut(&dyn Fn() -> Row) -> Result;

pub(super) struct Table<'a> {
    inputs: &'a Inputs,
    people: Vec<&'a Entry>,
    extensions: BTreeSet<&'a str>,
    parameters: BTreeSet<&'a str>,
}

pub(super) fn shows_sign_ins(kind: ReportKind) -> bool {
    matches!(kind, ReportKind::Dormant | ReportKind::WithoutSecondFactor | ReportKind::Administrators)
}

fn text(text: impl Into<String>) -> Value {
    Some(text.into()).filter(|text| !text.is_empty()).into()
}

fn time(at: impl Into<Option<Instant>>) -> Value {
    at.into().map(|at| at.to_rfc3339_opts(SecondsFormat::Secs, true)).into()
}

impl<'a> Table<'a> {
    pub fn of(inputs: &'a Inputs) -> Result<Self> {
        let (people, search) = (inputs.people()?, &inputs.search);
        let mut table = Self { inputs, people, extensions: BTreeSet::new(), parameters: BTreeSet::new() };
        let extensions =
            table.people.iter().filter(|_| search.extensions).flat_map(|it| it.person.details.extensions.iter());
        table.extensions = extensions.map(|(name, _)| name.as_str()).collect();
        if search.kind == ReportKind::Holdings {
            let holdings = table.people.iter().flat_map(|entry| table.holdings(entry));
            table.parameters =
                holdings.flat_map(|(held, ..)| held.details.parameters.keys()).map(String::as_str).collect();
        }
        Problem::TooManyColumns { limit: COLUMN_LIMIT }.when(table.columns().len() > COLUMN_LIMIT).map(|()| table)
    }

    pub fn columns(&self) -> Vec<String> {
        let own: Vec<&str> = match self.inputs.search.kind {
            ReportKind::Holdings => [&ROLE[..], &ASSIGNMENT].concat(),
            ReportKind::Administrators => {
                [&ROLE[..], &["scope", "scope_id"], &ASSIGNMENT, self.sign_in_columns()].concat()
            }
            ReportKind::Conflicts => {
                [&ROLE[..], &["conflicts_with", "conflicts_with_key", "segregation_filter"]].concat()
            }
            ReportKind::Dormant | ReportKind::WithoutSecondFactor => SIGN_IN.into(),
            ReportKind::Leavers => LEAVER.into(),
        };
        let parameters = self.parameters.iter().map(|name| parameter_field(name));
        let extensions = self.extensions.iter().map(|name| extension_field(name));
        PERSON.into_iter().chain(own).map(str::to_owned).chain(parameters).chain(extensions).collect()
    }

    /// Sign-ins and second factors are known only for today.
    fn sign_in_columns(&self) -> &'static [&'static str] {
        if self.inputs.search.at.is_some() { &["security_class"] } else { &SIGN_IN }
    }

    pub fn each_row(&self, sink: Sink<'_>) -> Result {
        for entry in &self.people {
            let person = LazyCell::new(|| self.person(&entry.person));
            let mut emit = |own: &dyn Fn() -> Row| {
                sink(&|| person.iter().cloned().chain(own()).chain(self.extensions_of(entry)).collect())
            };
            self.rows_of(entry, &mut emit)?;
        }
        self.erased_holdings(sink)
    }

    fn rows_of(&self, entry: &'a Entry, emit: Sink<'_>) -> Result {
        let view = &self.inputs.then;
        match self.inputs.search.kind {
            ReportKind::Holdings => self.holdings(entry).try_for_each(|(held, role, state)| {
                emit(&|| {
                    let values = self.parameters.iter().map(|name| self.values(role, held, name));
                    self.role(role).into_iter().chain(self.assignment(entry, held, role, state)).chain(values).collect()
                })
            }),
            ReportKind::Administrators => {
                let mut administration = self.holdings(entry).filter(|(_, role, _)| role.administration().is_some());
                administration.try_for_each(|(held, role, state)| {
                    let assignment = || self.assignment(entry, held, role, state);
                    emit(&|| {
                        [&self.role(role)[..], &self.scope(role, held), &assignment(), &self.sign_ins(entry)].concat()
                    })
                })
            }
            ReportKind::Conflicts => {
                let mut conflicts = view
                    .conflicts(entry)
                    .filter(|(role, other)| self.is_wanted(role) || other.is_some_and(|it| self.is_wanted(it)));
                conflicts.try_for_each(|(role, other)| {
                    emit(&|| {
                        let [_, name, key] = other.map(|other| self.role(other)).unwrap_or_default();
                        let filter = text(crate::present::role_summary(view, role).details.segregation_filter);
                        self.role(role).into_iter().chain([name, key, filter]).collect()
                    })
                })
            }
            ReportKind::Dormant | ReportKind::WithoutSecondFactor => emit(&|| self.sign_ins(entry)),
            ReportKind::Leavers => self.leaver(&entry.person, emit),
        }
    }

    fn is_wanted(&self, role: &Role) -> bool {
        let search = &self.inputs.search;
        search.role.is_none_or(|id| id == role.id)
            && search.application.is_none_or(|id| role.details.application == Some(id))
    }

    fn holdings(&self, entry: &'a Entry) -> impl Iterator<Item = (&'a Assignment, &'a Role, AssignmentState)> {
        self.inputs.then.assignments(entry).filter(|(_, role, state)| {
            self.is_wanted(role) && (*state == AssignmentState::InForce || self.inputs.search.not_in_force)
        })
    }

    fn path(&self, unit: &Unit) -> String {
        let units = self.inputs.then.ancestors(unit).into_iter().chain([unit]);
        units.map(|unit| unit.details.name.as_str()).collect::<Vec<_>>().join(" / ")
    }

    fn person(&self, person: &Person) -> [Value; PERSON.len()] {
        let (view, details) = (&self.inputs.then, &person.details);
        let units = |describe: &dyn Fn(&Unit) -> String| {
            text(view.memberships(person).map(describe).collect::<Vec<_>>().join(" | "))
        };
        [
            person.lmid.0.into(),
            text(&details.last_name),
            text(&details.first_name),
            text(&details.username),
            text(&details.email),
            self.inputs.name_of(Kind::Source, person.source).into(),
            text(person.source_link.as_ref().map_or("", |link| &link.key)),
            json!(view.status(person)),
            units(&|unit| unit.id.to_string()),
            units(&|unit| self.path(unit)),
            view.name_of_manager(person).into(),
        ]
    }

    fn extensions_of(&self, entry: &Entry) -> impl Iterator<Item = Value> {
        self.extensions.iter().map(|wanted| {
            entry
                .person
                .details
                .extensions
                .iter()
                .find(|(name, _)| name == wanted)
                .map(|(_, value)| value.as_str())
                .into()
        })
    }

    fn role(&self, role: &Role) -> [Value; ROLE.len()] {
        let view = &self.inputs.then;
        let application = role.details.application.and_then(|id| self.inputs.name_of(Kind::Application, id));
        [application.into(), role.name(view.language).into(), view.full_name(role).into()]
    }

    fn assignment(
        &self,
        entry: &Entry,
        held: &Assignment,
        role: &Role,
        state: AssignmentState,
    ) -> [Value; ASSIGNMENT.len()] {
        let (inputs, view) = (self.inputs, &self.inputs.then);
        let is_superseded = role.details.tag && state == AssignmentState::InForce && !view.sets_class(entry, held);
        let approver = view.request_behind(held.origin).and_then(|request| request.decided_by);
        let (origin, by) = match held.origin {
            Origin::System => ("system", None),
            Origin::Operator => ("operator", None),
            Origin::Person(lmid) => ("person", inputs.name_of(Kind::Person, lmid)),
            Origin::BusinessRole(id) => ("business_role", inputs.name_of(Kind::BusinessRole, id)),
            Origin::Rule(id) => ("rule", inputs.name_of(Kind::BusinessRole, id)),
            Origin::Request(_) => ("request", approver.and_then(|lmid| inputs.name_of(Kind::Person, lmid))),
            Origin::Source(id) => ("source", inputs.name_of(Kind::Source, id)),
        };
        let state = if is_superseded { "superseded".into() } else { json!(state) };
        [
            state,
            time(held.details.valid_from),
            time(held.details.valid_until),
            origin.into(),
            by.into(),
            time(held.granted_at),
        ]
    }

    /// A value that names an object has its name too. One outside the reader's scope is left out.
    fn values(&self, role: &Role, held: &Assignment, parameter: &str) -> Value {
        let definition = role.details.parameters.iter().find(|definition| definition.name == parameter);
        let named = |value: &str| match definition.and_then(|definition| definition.entity_type) {
            Some(entity_type) => Some(format!("{} ({value})", self.inputs.name_of(entity_type.kind(), value)?)),
            None => Some(value.to_owned()),
        };
        text(held.details.values(parameter).filter_map(named).collect::<Vec<_>>().join(" | "))
    }

    fn scope(&self, role: &Role, held: &Assignment) -> [Value; 2] {
        let view = &self.inputs.then;
        let Some((_, entity_type, id)) = role.entity_values(&held.details).next() else {
            let is_lent =
                role.details.class > view.person(held.person).map_or(role.details.class, |it| view.standing(it).class);
            return [if is_lent { "own_scope" } else { "everywhere" }.into(), Value::Null];
        };
        let path = view.unit(&id.into()).ok().filter(|_| entity_type == EntityType::Unit).map(|unit| self.path(unit));
        match path.or_else(|| self.inputs.name_of(entity_type.kind(), id)) {
            Some(name) => [name.into(), id.into()],
            None => ["outside_your_scope".into(), Value::Null],
        }
    }

    fn sign_ins(&self, entry: &Entry) -> Row {
        let (view, person) = (&self.inputs.then, &entry.person);
        let all = [
            view.standing(entry).class.0.into(),
            time(person.created_at),
            time(view.last_sign_in(person.lmid)),
            person.has_any_second_factor().into(),
        ];
        all.into_iter().take(self.sign_in_columns().len()).collect()
    }

    fn leaver(&self, person: &Person, emit: Sink<'_>) -> Result {
        let view = &self.inputs.then;
        let left_at = view.stopped_at(person).unwrap_or(view.now);
        let row =
            |rest: [Value; 4]| [json!(view.inactive_reason(person)), time(left_at)].into_iter().chain(rest).collect();
        match self.inputs.removals.get(&person.lmid).map_or(&[][..], Vec::as_slice) {
            [] => emit(&|| row([Value::Null, "no_account".into(), Value::Null, Value::Null])),
            removals => removals.iter().try_for_each(|removal| {
                let access = if removal.gone_at.is_some() { "gone" } else { "open" };
                let seconds = removal.gone_at.map(|at| (at - left_at).num_seconds().max(0));
                emit(&|| row([text(&removal.target), access.into(), time(removal.gone_at), seconds.into()]))
            }),
        }
    }

    /// An erasure leaves only the LMID and the role, so these rows can match no criterion about people. Nor is it known
    /// whether the role was in force.
    fn erased_holdings(&self, sink: Sink<'_>) -> Result {
        let (inputs, search, columns) = (self.inputs, &self.inputs.search, self.columns());
        let is_for_everyone = search.unit.is_none() && search.text.is_empty() && search.query.is_empty();
        let is_listed = |role: &&Role| match search.kind {
            ReportKind::Holdings => self.is_wanted(role),
            kind => kind == ReportKind::Administrators && role.administration().is_some(),
        };
        for (lmid, role) in inputs.erased.iter().filter(|_| is_for_everyone) {
            let Some(role) = inputs.then.role(*role).ok().filter(is_listed) else { continue };
            let cell = |column: &str| match column {
                "lmid" => lmid.0.into(),
                "status" => "erased".into(),
                "state" => "unknown".into(),
                _ => Value::Null,
            };
            let rest = || columns.iter().skip(PERSON.len() + ROLE.len()).map(|column| cell(column));
            sink(&|| PERSON.into_iter().map(cell).chain(self.role(role)).chain(rest()).collect())?;
        }
        Ok(())
    }
}
