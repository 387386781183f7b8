//! Applying a feed. It is rehearsed in memory first, so that a refusal changes nothing.

use std::collections::HashMap;

use domain::model::contact::name_key;
use domain::model::*;
use domain::propose::{Delivered, Delivery};
use domain::{Decision, Directory, Principal, Problem, Proposal, RefusalKind, View};
use serde::Serialize;

use super::secrets::new_uuid;
use super::{BATCH, Intent, Service, Way};
use crate::import::{Feed, FeedPerson, FeedUnit, Rejection};

/// More leavers than both of these suggest a broken file.
const LEAVER_COUNT_LIMIT: usize = 5;
const LEAVER_PERCENT_LIMIT: usize = 10;

#[derive(Clone, Debug, Default)]
pub struct ImportOptions {
    pub source: String,
    pub under: Option<UnitId>,
    pub dry_run: bool,
    /// Go ahead even if unusually many people would be disabled.
    pub confirmed: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct ImportReport {
    pub created: usize,
    pub updated: usize,
    pub unchanged: usize,
    pub disabled: usize,
    pub rejected: Vec<Rejection>,
    /// The sign-in names of those who were disabled.
    #[serde(skip)]
    pub leavers: Vec<String>,
    /// A dry run that would be refused in earnest.
    #[serde(skip)]
    pub needs_confirmation: bool,
}

impl Service {
    pub async fn import(&self, feed: &Feed, options: &ImportOptions) -> Decision<ImportReport> {
        let service = Self { way: Way::Import, ..self.clone() };
        let start = |rehearsal: Option<Directory>| Run {
            service: &service,
            feed,
            options,
            rehearsal,
            report: ImportReport::default(),
        };
        let rehearsed = start(Some(self.node.directory().await?)).complete().await?;
        let all_rejected = rehearsed
            == ImportReport { rejected: rehearsed.rejected.clone(), ..ImportReport::default() }
            && !rehearsed.rejected.is_empty();
        // Nothing is made for a source of which no entry is usable, but a known one has its refusals recorded.
        let leaves_no_trace = all_rejected && self.view().await?.source_named(&options.source).is_err();
        if options.dry_run || leaves_no_trace { Ok(rehearsed) } else { start(None).complete().await }
    }
}

struct Run<'a> {
    service: &'a Service,
    feed: &'a Feed,
    options: &'a ImportOptions,
    /// The copy that takes the changes in place of the store.
    rehearsal: Option<Directory>,
    report: ImportReport,
}

/// The unit for each key of the feed. The empty key is the source's home.
type Units = HashMap<String, UnitId>;

impl Run<'_> {
    async fn complete(mut self) -> Decision<ImportReport> {
        let (feed, options, operator) = (self.feed, self.options, self.service.principal);
        self.report.rejected.clone_from(&feed.rejected);
        let (source, home) = self.step(operator, |proposal| settle_source(proposal, options)).await?;

        let mut units = Units::from([(String::new(), home)]);
        for batch in feed.units.chunks(BATCH) {
            let rejected;
            (units, rejected) =
                self.step(operator, |proposal| Ok(place_units(proposal, source, batch, units.clone()))).await?;
            self.report.rejected.extend(rejected);
        }

        let source = Principal::Source(source);
        let (active, leavers) = self.step(source, |proposal| Ok(find_leavers(proposal, feed))).await?;
        self.deliver_people(source, &units).await?;
        for batch in leavers.chunks(BATCH) {
            let outcomes: Vec<_> = self
                .step(source, |proposal| Ok(batch.iter().map(|(key, _)| proposal.disable_leaver(key)).collect()))
                .await?;
            for ((_, name), outcome) in batch.iter().zip(outcomes) {
                // Someone who is missing from the file has no line.
                self.count(0, name, outcome.map(|_| Delivered::Disabled).map_err(|refusal| refusal.at(name))).await?;
            }
        }
        let count = self.report.disabled;
        let unusual = count > LEAVER_COUNT_LIMIT && count * 100 > active * LEAVER_PERCENT_LIMIT;
        self.report.needs_confirmation = unusual && !options.confirmed && self.rehearsal.is_some();
        Problem::TooManyLeavers { count, active }.when(self.report.needs_confirmation && !options.dry_run)?;
        self.report.rejected.sort_by_key(|rejection| rejection.line);
        Ok(self.report)
    }

    /// A sign-in name can pass from one person to another, so those who find theirs taken get another turn.
    async fn deliver_people(&mut self, source: Principal, units: &Units) -> Decision {
        let mut waiting: Vec<&FeedPerson> = self.feed.people.iter().collect();
        for is_last_turn in [false, true] {
            let mut deferred = Vec::new();
            for batch in waiting.chunks(BATCH) {
                let deliver_all =
                    |proposal: &mut Proposal| Ok(batch.iter().map(|person| deliver(proposal, person, units)).collect());
                let outcomes: Vec<_> = self.step(source, deliver_all).await?;
                for (person, (outcome, disabled_anyway)) in batch.iter().zip(outcomes) {
                    let name = person.details.sign_in_name();
                    if disabled_anyway {
                        self.count(person.line, name, Ok(Delivered::Disabled)).await?;
                    }
                    match outcome.as_ref().map_err(|refusal| &refusal.problem) {
                        Err(Problem::SignInNameTaken | Problem::KeyChanged { .. }) if !is_last_turn => {
                            deferred.push(*person)
                        }
                        _ => self.count(person.line, name, outcome).await?,
                    }
                }
            }
            waiting = deferred;
        }
        Ok(())
    }

    async fn step<T>(&mut self, principal: Principal, decide: impl Fn(&mut Proposal) -> Decision<T>) -> Decision<T> {
        let Some(directory) = &mut self.rehearsal else {
            return self.service.acting_as(principal).commit(Intent::new("import"), decide).await;
        };
        let mut proposal = Proposal::new(View::new(directory.clone(), principal, self.service.node.now())?);
        let value = decide(&mut proposal)?;
        *directory = proposal.approve()?.into_directory();
        Ok(value)
    }

    async fn count(&mut self, line: usize, name: &str, outcome: Decision<Delivered>) -> Decision {
        match outcome {
            Ok(Delivered::Created) => self.report.created += 1,
            Ok(Delivered::Updated) => self.report.updated += 1,
            Ok(Delivered::Unchanged) => self.report.unchanged += 1,
            Ok(Delivered::Disabled) => {
                self.report.disabled += 1;
                self.report.leavers.push(name.to_owned());
            }
            Err(refusal) => {
                if self.rehearsal.is_none() && refusal.problem.kind() == RefusalKind::Forbidden {
                    let person = self.service.node.directory().await?.account(name);
                    let intent = person.map_or(Intent::new("import"), |lmid| Intent::on("import", Kind::Person, lmid));
                    self.service.record_refusal(&intent, &refusal).await?;
                }
                self.report.rejected.push(Rejection { line, reason: refusal.to_string() });
            }
        }
        Ok(())
    }
}

/// Finds or creates the source and its home, which is a corporation with one company unless given.
fn settle_source(proposal: &mut Proposal, options: &ImportOptions) -> Decision<(SourceId, UnitId)> {
    let source = proposal.ensure_source(&options.source)?;
    let home = match (&options.under, &source.home) {
        (Some(under), Some(home)) if under != home => {
            return Err(Problem::SourceHasOtherHome { home: home.clone() }.into());
        }
        (Some(home), _) | (None, Some(home)) => {
            proposal.unit(home).map_err(|_| Problem::UnknownUnit { id: home.clone() })?.id.clone()
        }
        (None, None) => {
            let origin = |key: &str| ImportedFrom { source: source.id, key: key.to_owned() };
            let details = UnitDetails { name: source.name.clone(), ..UnitDetails::default() };
            let corporation = proposal.ensure_unit(origin("corporation"), None, details.clone())?;
            proposal.ensure_unit(origin("company"), Some(&corporation), details)?
        }
    };
    proposal.set_home(source.clone(), &home)?;
    Ok((source.id, home))
}

fn place_units(
    proposal: &mut Proposal,
    source: SourceId,
    batch: &[FeedUnit],
    mut units: Units,
) -> (Units, Vec<Rejection>) {
    let mut rejected = Vec::new();
    for unit in batch {
        let details =
            UnitDetails { name: unit.name.clone(), description: unit.description.clone(), ..UnitDetails::default() };
        let origin = ImportedFrom { source, key: unit.key.clone() };
        match unit_for(&units, unit.parent.as_deref())
            .and_then(|parent| proposal.ensure_unit(origin, Some(&parent), details))
        {
            Ok(id) => drop(units.insert(unit.key.clone(), id)),
            Err(refusal) => {
                rejected.push(Rejection { line: unit.line, reason: format!("The unit “{}”: {refusal}", unit.name) })
            }
        }
    }
    (units, rejected)
}

fn unit_for(units: &Units, key: Option<&str>) -> Decision<UnitId> {
    units.get(key.unwrap_or_default()).cloned().ok_or_else(|| Problem::UnitWasRejected.into())
}

/// Also whether the person was disabled although their entry was rejected.
fn deliver(proposal: &mut Proposal, person: &FeedPerson, units: &Units) -> (Decision<Delivered>, bool) {
    let enabled = person.closed_from.is_none_or(|instant| instant > proposal.now);
    let outcome = unit_for(units, person.unit.as_deref()).and_then(|unit| {
        let (key, details) = (person.key.clone(), person.details.clone());
        proposal.deliver(Delivery { key, uuid: new_uuid(), details, unit: Some(unit), enabled })
    });
    let disabled_anyway = outcome.is_err() && !enabled && proposal.disable_leaver(&person.key) == Ok(true);
    (outcome, disabled_anyway)
}

/// How many of the source's people are active, and the key and sign-in name of each whom the feed lacks.
fn find_leavers(view: &View, feed: &Feed) -> (usize, Vec<(String, String)>) {
    let mut active = view.supplied_people();
    active.retain(|person| person.status != Status::Disabled);
    let missing = |person: &&Person| {
        let key = &person.supply.as_ref()?.key;
        let is_named = person.details.sign_in_names().any(|(_, name)| feed.sign_in_names.contains(&name_key(name)));
        (!feed.incomplete && !feed.keys.contains(key) && !is_named)
            .then(|| (key.clone(), person.details.sign_in_name().to_owned()))
    };
    (active.len(), active.iter().filter_map(missing).collect())
}
