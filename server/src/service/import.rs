//! Applying a feed. It is rehearsed in memory first, so that a refusal changes nothing.

use std::collections::HashMap;

use domain::model::*;
use domain::propose::{Delivered, Delivery};
use domain::{Decision, Directory, Principal, Problem, Proposal, View};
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
        if options.dry_run || all_rejected { Ok(rehearsed) } else { start(None).complete().await }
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
        for batch in feed.people.chunks(BATCH) {
            let outcomes: Vec<_> = self
                .step(source, |proposal| Ok(batch.iter().map(|person| deliver(proposal, person, &units)).collect()))
                .await?;
            for (person, outcome) in batch.iter().zip(outcomes) {
                self.count(person.line, outcome);
            }
        }
        for batch in leavers.chunks(BATCH) {
            let outcomes: Vec<_> = self
                .step(source, |proposal| Ok(batch.iter().map(|key| proposal.disable_leaver(key)).collect()))
                .await?;
            for (key, outcome) in batch.iter().zip(outcomes) {
                // Someone who is missing from the file has no line.
                self.count(0, outcome.map(|_| Delivered::Disabled).map_err(|refusal| refusal.at(key)));
            }
        }

        let count = self.report.disabled;
        let unusual = count > LEAVER_COUNT_LIMIT && count * 100 > active * LEAVER_PERCENT_LIMIT;
        Problem::TooManyLeavers { count, active }
            .when(unusual && !options.confirmed && !options.dry_run && self.rehearsal.is_some())?;
        self.report.rejected.sort_by_key(|rejection| rejection.line);
        Ok(self.report)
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

    fn count(&mut self, line: usize, outcome: Decision<Delivered>) {
        match outcome {
            Ok(Delivered::Created) => self.report.created += 1,
            Ok(Delivered::Updated) => self.report.updated += 1,
            Ok(Delivered::Unchanged) => self.report.unchanged += 1,
            Ok(Delivered::Disabled) => self.report.disabled += 1,
            Err(refusal) => self.report.rejected.push(Rejection { line, reason: refusal.to_string() }),
        }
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
            Err(refusal) => rejected.push(Rejection { line: unit.line, reason: refusal.to_string() }),
        }
    }
    (units, rejected)
}

fn unit_for(units: &Units, key: Option<&str>) -> Decision<UnitId> {
    units.get(key.unwrap_or_default()).cloned().ok_or_else(|| Problem::UnitWasRejected.into())
}

fn deliver(proposal: &mut Proposal, person: &FeedPerson, units: &Units) -> Decision<Delivered> {
    let unit = Some(unit_for(units, person.unit.as_deref())?);
    proposal.deliver(Delivery {
        key: person.key.clone(),
        uuid: new_uuid(),
        details: person.details.clone(),
        unit,
        enabled: person.enabled,
    })
}

/// How many of the source's people are active, and the keys of those whom the feed lacks.
fn find_leavers(view: &View, feed: &Feed) -> (usize, Vec<String>) {
    let active = view.supplied_people().into_iter().filter(|person| person.status != Status::Disabled);
    let keys: Vec<&String> = active.filter_map(|person| Some(&person.supply.as_ref()?.key)).collect();
    (keys.len(), keys.into_iter().filter(|key| !feed.incomplete && !feed.keys.contains(*key)).cloned().collect())
}
