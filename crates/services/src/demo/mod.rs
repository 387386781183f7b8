//! Demo data: a fictional corporation, created under the same rules as real data.

mod governance;
mod sample;

use std::collections::BTreeMap;

use chrono::{NaiveDate, TimeDelta};
use model::records::*;
use model::search::{Terms, fold};
use model::{Language, Principal, Problem, Result};
use rules::Transaction;
use rules::jobs::Affected;
use rules::users::NewPerson;
use sample::*;

use crate::runtime::{Operation, Service};
use crate::secrets::new_uuid;

pub struct DemoSignIn {
    pub username: &'static str,
    pub description: &'static str,
}

/// The ids of the objects that `create_definitions` and `define_catalogues` create, by their names in the sample.
struct SampleIds {
    units: BTreeMap<&'static str, UnitId>,
    roles: BTreeMap<&'static str, RoleId>,
    catalogues: BTreeMap<&'static str, CatalogueId>,
    tenant: TenantId,
    partners: TenantId,
}

/// The sample is backdated by this many days, so that the history and status pages have something to show.
const DAYS_OF_PAST: i64 = 28;

fn known<T: Clone>(made: &BTreeMap<&'static str, T>, name: &str) -> Result<T> {
    made.get(name).cloned().ok_or_else(|| Problem::NotFound.into())
}

impl DemoSignIn {
    pub fn all() -> impl Iterator<Item = Self> {
        ADMINISTRATORS
            .iter()
            .map(|administrator| Self { username: administrator.username, description: administrator.description })
    }
}

impl Service {
    /// Adds the demo data. Returns false, and adds nothing, if the directory already has its own units or people.
    pub async fn fill_with_demo(&self, password: &Secret) -> Result<bool> {
        let view = self.view().await?;
        if !view.units(&Terms::default())?.is_empty() || view.holder_count([BuiltIn::RegisteredUserTag.id()]) > 1 {
            return Ok(false);
        }
        let hash = self.node.hasher.hash(password).await?;
        let on_day = |day: i64, principal: Principal| Self {
            backdated: TimeDelta::days(DAYS_OF_PAST - day),
            ..self.acting_as(principal)
        };
        let (ids, first_admin) = on_day(0, self.principal)
            .write_once(Operation::new("demo"), |transaction| {
                let mut ids = create_definitions(transaction)?;
                governance::define_catalogues(transaction, &mut ids)?;
                let administrators =
                    ADMINISTRATORS.iter().map(|administrator| appoint(transaction, &ids, administrator, &hash));
                let first_admin =
                    administrators.collect::<Result<Vec<Lmid>>>()?.first().copied().ok_or(Problem::NotFound)?;
                Ok((ids, Principal::Person(first_admin)))
            })
            .await?;
        let mut number = 0;
        for (sample, day) in UNITS.iter().filter(|sample| sample.staff > 0).zip(1..) {
            on_day(day, first_admin)
                .write_once(Operation::new("demo"), |transaction| hire_staff(transaction, &ids, sample, number))
                .await?;
            number += sample.staff;
        }
        on_day(17, first_admin)
            .write_once(Operation::new("demo"), |transaction| register_people_without_unit(transaction, &ids, number))
            .await?;
        for (day, event) in governance::EVENTS {
            on_day(day, first_admin).write_once(Operation::new("demo"), |transaction| event(transaction, &ids)).await?;
            let job = on_day(day, self.principal).as_job();
            job.apply_business_roles(usize::MAX).await?;
            let upkeep = job.upkeep(&Affected::Everyone).await?;
            job.record_ends(&upkeep.expired, &upkeep.lapsed).await?;
        }
        for step in [add_sample_target, governance::involve_owner] {
            let operator = on_day(DAYS_OF_PAST - 1, self.principal);
            operator.write_once(Operation::new("demo"), |transaction| step(transaction, &ids)).await?;
        }
        let requester = self.node.directory().await?.account(MEMBER).ok_or(Problem::NotFound)?;
        let details =
            RequestDetails { reason: "I take over the quarterly cost review.".into(), ..RequestDetails::default() };
        let role = known(&ids.roles, "cost_reports")?;
        on_day(DAYS_OF_PAST, Principal::Person(requester))
            .write_once(Operation::new("demo"), |transaction| transaction.order(role, details.clone()))
            .await?;
        Ok(true)
    }
}

fn add_sample_target(transaction: &mut Transaction, ids: &SampleIds) -> Result {
    let details = TargetDetails {
        name: "Sample accounting service".into(),
        url: SAMPLE_ADDRESS.into(),
        application: transaction.role(known(&ids.roles, "approve_payments")?)?.details.application,
        ..TargetDetails::default()
    };
    let id = transaction.create_target(details, None)?;
    transaction.activate_target(id)
}

fn create_definitions(transaction: &mut Transaction) -> Result<SampleIds> {
    let tenant = transaction.create_tenant(TenantDetails {
        name: "Staff".into(),
        description: "Sample data: employees of the group".into(),
        ..TenantDetails::default()
    })?;
    let partners = transaction.create_tenant(TenantDetails {
        name: "Partners".into(),
        description: "Sample data: carriers and suppliers".into(),
        self_registration: true,
        admits_others: true,
        catalogue: None,
    })?;
    let mut ids =
        SampleIds { units: BTreeMap::new(), roles: BTreeMap::new(), catalogues: BTreeMap::new(), tenant, partners };
    for sample in UNITS {
        let parent = sample.parent.map(|parent| known(&ids.units, parent)).transpose()?;
        let level = Level::below(
            parent.as_ref().map(|parent| transaction.unit(parent)).transpose()?.map(|parent| parent.level),
        );
        let description = if parent.is_none() { "Sample data: everyone here is fictional" } else { "" };
        let details = UnitDetails {
            name: sample.name.into(),
            description: description.into(),
            tenant: parent.is_none().then_some(tenant),
            ..UnitDetails::default()
        };
        // A deployment's own ID patterns may not admit the sample's IDs.
        let id = Some(UnitId::from(sample.id)).filter(|id| {
            transaction.may_create_unit(level, parent.as_ref()).is_ok_and(|place| place.pattern.matches(id))
        });
        ids.units.insert(sample.name, transaction.create_unit(Placement { level, parent, id }, details)?);
    }
    let home = UNITS
        .iter()
        .find(|sample| sample.parent.is_some())
        .map(|company| known(&ids.units, company.name))
        .transpose()?;
    let description = "Sample data: try it with samples/staff.csv".into();
    transaction.create_source(SourceDetails {
        name: "HR feed".into(),
        description,
        home,
        ..SourceDetails::default()
    })?;
    for (name, technical_name, description, roles) in applications() {
        let details = ApplicationDetails {
            name: name.into(),
            technical_name: technical_name.into(),
            description: description.into(),
            ..ApplicationDetails::default()
        };
        let application = Some(transaction.create_application(details)?);
        if technical_name == "erp" {
            let redirect_uris = vec!["http://127.0.0.1:3000/callback".to_owned()];
            transaction.create_client(
                new_uuid(),
                ClientDetails {
                    name: name.into(),
                    tenant: Some(tenant),
                    application,
                    redirect_uris,
                    ..ClientDetails::default()
                },
            )?;
        }
        for (key, role) in roles {
            ids.roles
                .insert(key, transaction.create_role(RoleDetails { application, technical_name: key.into(), ..role })?);
        }
    }
    Ok(ids)
}

fn appoint(
    transaction: &mut Transaction,
    ids: &SampleIds,
    administrator: &Administrator,
    hash: &Secret,
) -> Result<Lmid> {
    let details = PersonDetails {
        username: administrator.username.into(),
        ..person(transaction, ids, administrator.first_name, administrator.last_name, 0)
    };
    let units = [known(&ids.units, administrator.unit)?].into();
    let lmid = transaction.create_person(NewPerson {
        uuid: new_uuid(),
        details,
        units,
        password_hash: Some(hash.clone()),
        machine_of: None,
    })?;
    for role in administrator.roles {
        let details = match role.scope_level() {
            Some(_) => AssignmentDetails::with_parameter(SCOPE_PARAMETER, known(&ids.units, administrator.scope)?),
            None if *role == BuiltIn::CatalogueRoleAssigner => {
                AssignmentDetails::with_parameter(CATALOGUE_PARAMETER, known(&ids.catalogues, administrator.scope)?)
            }
            None => AssignmentDetails::default(),
        };
        transaction.grant(lmid, role.id(), details)?;
    }
    Ok(lmid)
}

fn person(
    transaction: &Transaction,
    ids: &SampleIds,
    first_name: &str,
    last_name: &str,
    number: usize,
) -> PersonDetails {
    let plain = |name: &str| {
        fold(&name.replace('ü', "ue").replace('ö', "oe")).replace(|letter: char| !letter.is_ascii_alphabetic(), "")
    };
    let required = transaction.configuration().extensions.iter().filter(|field| field.required);
    PersonDetails {
        first_name: first_name.into(),
        last_name: last_name.into(),
        email: format!("{}.{}@larkspur.example", plain(first_name), plain(last_name)),
        tenant: Some(ids.tenant),
        // Ofcom reserves these phone numbers for fiction.
        telephone: format!("+44 20 7946 0{:03}", number % 1000),
        mobile: if number.is_multiple_of(3) { format!("+447700900{:03}", number % 1000) } else { String::new() },
        extensions: required.map(|field| (field.name.clone(), sample_value(field.value_type).into())).collect(),
        ..PersonDetails::default()
    }
}

fn sample_value(value_type: ValueType) -> &'static str {
    match value_type {
        ValueType::Boolean => "false",
        ValueType::Date => "2020-01-01",
        _ => "1",
    }
}

/// Each number gives a different pair of names, because the lengths of the two name lists share no factor.
fn staff_member(transaction: &Transaction, ids: &SampleIds, number: usize) -> PersonDetails {
    let (first_name, gender) = FIRST_NAMES.get(number % FIRST_NAMES.len()).copied().unwrap_or(("", Gender::Other));
    let last_name = LAST_NAMES.get(number % LAST_NAMES.len()).copied().unwrap_or_default();
    PersonDetails {
        gender: Some(gender),
        salutation: match gender {
            Gender::Female => Some(Salutation::Mrs),
            Gender::Male => Some(Salutation::Mr),
            Gender::Other => None,
        },
        title: if number.is_multiple_of(17) { "Dr.".into() } else { String::new() },
        birth_date: NaiveDate::from_yo_opt(1964 + (number * 7 % 38) as i32, 1 + (number * 53 % 365) as u32),
        language: Some(if number % 4 == 1 { Language::German } else { Language::English }),
        ..person(transaction, ids, first_name, last_name, number)
    }
}

fn hire_staff(transaction: &mut Transaction, ids: &SampleIds, sample: &SampleUnit, first_number: usize) -> Result {
    let unit = known(&ids.units, sample.name)?;
    for (position, number) in (first_number..).take(sample.staff).enumerate() {
        let details = staff_member(transaction, ids, number);
        let lmid = transaction.create_person(NewPerson {
            uuid: new_uuid(),
            details,
            units: [unit.clone()].into(),
            password_hash: None,
            machine_of: None,
        })?;
        for (rank, key) in sample.roles.iter().enumerate().filter(|(rank, _)| position % (rank + 1) == 0) {
            grant_sample(transaction, lmid, known(&ids.roles, key)?, &unit, number + rank)?;
        }
        if position == 0 {
            let Unit { version, details, .. } = transaction.unit(&unit)?.clone();
            transaction.update_unit(&unit, version, UnitDetails { manager: Some(lmid), ..details })?;
        }
        if number % 41 == 40 {
            transaction.set_enabled(lmid, false)?;
        }
    }
    Ok(())
}

fn register_people_without_unit(transaction: &mut Transaction, ids: &SampleIds, first_number: usize) -> Result {
    (first_number..).take(PEOPLE_WITHOUT_UNIT).try_for_each(|number| {
        let details = staff_member(transaction, ids, number);
        transaction.create_person(NewPerson { uuid: new_uuid(), details, ..NewPerson::default() }).map(drop)
    })
}

fn grant_sample(transaction: &mut Transaction, lmid: Lmid, role: RoleId, unit: &UnitId, variety: usize) -> Result {
    let value = |definition: &ParameterDefinition| match definition.value_type {
        ValueType::Entity => unit.to_string(),
        ValueType::Integer => (25_000 + variety % 4 * 5_000).to_string(),
        ValueType::Float => "7.5".to_owned(),
        ValueType::String => format!("CC-{}", 4100 + variety % 9),
        other => sample_value(other).to_owned(),
    };
    let mandatory = transaction.role(role)?.details.parameters.iter().filter(|definition| definition.mandatory);
    let details = AssignmentDetails {
        parameters: mandatory.map(|definition| (definition.name.clone(), vec![value(definition)])).collect(),
        valid_until: (variety % 9 == 2).then(|| transaction.now + TimeDelta::days(20 + (variety % 70) as i64)),
        enabled: variety % 29 != 28,
        ..AssignmentDetails::default()
    };
    transaction.grant(lmid, role, details).map(drop)
}
