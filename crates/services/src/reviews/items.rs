//! A page of a review's items, each with its background.

use api::reviews::*;
use api::{Link, Reason};
use chrono::TimeDelta;
use model::history::Action;
use model::paging::{PAGE_SIZE, PAGE_SIZE_LIMIT, Page};
use model::records::*;
use model::review_items::*;
use model::{Problem, Result, translate};
use rules::View;
use rules::reviews::Circumstances;
use store::{HistoryEntry, HistoryFilter, Share};

use super::writing::sheets_of;
use crate::present;
use crate::runtime::Service;

const UNUSED_AFTER: TimeDelta = TimeDelta::days(90);

impl Service {
    pub(super) async fn item_page(&self, search: &ItemSearch) -> Result<Page<ItemView>> {
        let (view, store) = (self.reading_view().await?, &self.node.store);
        let (review, shares) = self.shares_to_list(&view, search).await?;
        let (limit, mut total, mut wanted) = (search.limit.unwrap_or(PAGE_SIZE).min(PAGE_SIZE_LIMIT), 0, Vec::new());
        for share in shares {
            let count = share.tally.count(search.state);
            if count > 0 && total + count > search.offset && total < search.offset.saturating_add(limit) {
                wanted.push((share, search.offset.saturating_sub(total)));
            }
            total += count;
        }
        let sheets = store.sheets(sheets_of(wanted.iter().map(|(share, _)| *share))).await?;
        let mut found: Vec<(&Sheet, usize, &Item)> = Vec::new();
        for (share, skipped) in wanted {
            let Some(sheet) = sheets.iter().find(|sheet| sheet.id == share.sheet) else { continue };
            let is_listed = |item: &Item| item.reviewer == share.reviewer && item.tally().count(search.state) > 0;
            let listed = sheet.items.iter().enumerate().filter(|(_, item)| is_listed(item));
            found.extend(listed.skip(skipped).map(|(position, item)| (sheet, position, item)));
        }
        found.truncate(limit);

        let mut history = Vec::new();
        if view.takes_decisions(review) && !found.is_empty() {
            let scope =
                view.may_read_background_of_items(review, &Vec::from_iter(found.iter().map(|(.., item)| *item)))?;
            let filter = HistoryFilter::within(&scope).of_use_since(view.now - UNUSED_AFTER);
            history = store.history(&filter, false, 0, usize::MAX).await?;
        }
        let items = found.into_iter().map(|(sheet, position, item)| {
            let mut shown = item_view(&view, review, (sheet, position, item), true);
            if view.takes_decisions(review) {
                add_history(&view, review, &mut shown, item, &history);
            }
            shown
        });
        Ok(Page { total, items: items.collect() })
    }

    async fn shares_to_list<'a>(&self, view: &'a View, search: &ItemSearch) -> Result<(&'a Review, Vec<Share>)> {
        let (store, manages, mut shares) = (&self.node.store, view.review(search.id).is_ok(), Vec::new());
        let (review, mut reviewers) = view.review_as_reviewer(search.id)?;
        if manages && !search.own {
            match search.reviewer {
                None => shares = store.shares(review.id).await?,
                one => reviewers = vec![one],
            }
        }
        if !manages || search.own || search.reviewer.is_some() {
            for reviewer in
                reviewers.into_iter().filter(|reviewer| search.reviewer.is_none() || *reviewer == search.reviewer)
            {
                shares.extend(store.shares_of(review.id, reviewer).await?);
            }
        }
        Problem::NotFound.when(!manages && shares.is_empty())?;
        shares.retain(|_| review.state != ReviewState::Starting);
        Ok((review, shares))
    }
}

pub(super) fn item_view(
    view: &View,
    review: &Review,
    (sheet, position, item): (&Sheet, usize, &Item),
    with_hints: bool,
) -> ItemView {
    let (known, party) =
        (view.circumstances(review, item, with_hints), |lmid: Option<Lmid>| Some(present::party(view, lmid?)));
    let (name, application) = item.role.and_then(|id| sheet.roles.get(&id)).cloned().unwrap_or_default();
    let verdict = |verdict: &Verdict| VerdictView {
        decision: verdict.decision,
        is_unanswered: verdict.is_unanswered,
        by: party(verdict.by),
        on_behalf_of: party(verdict.on_behalf_of),
        at: verdict.at,
        reason: verdict.reason.clone(),
        gone_at: item.removal().and_then(|removal| removal.gone_at),
        obstacle: item.removal().and_then(|removal| removal.obstacle_in(view.language)).map(str::to_owned),
        targets: item.removal().map(|removal| removal.targets.clone()).unwrap_or_default(),
    };
    let built_in = item.role.and_then(BuiltIn::from_id).map(|role| role.words(view.language).0.to_owned());
    let mut shown = ItemView {
        id: sheet.id.item(position),
        person: party(item.person),
        units: known.person.map(|person| view.unit_names(person)).unwrap_or_default(),
        role: item.role.map(|id| Link { kind: Kind::Role, id: id.to_string(), name: built_in.unwrap_or(name) }),
        application,
        description: known.role.map(|role| present::role_card(view, role).description).unwrap_or_default(),
        risk: None,
        parameters: Parameters::new(),
        valid_until: None,
        origin: origin(view, &item.access),
        granted_at: None,
        grant_reason: String::new(),
        account: None,
        hints: hints(view, review, &known),
        reviewer: party(item.reviewer),
        verdict: item.verdict.as_deref().map(verdict),
        cannot_decide: Reason::against(view.may_review(review, item), view.language),
    };
    match &item.access {
        Access::Held { origin, granted_at, valid_until, parameters, .. } => {
            let details = AssignmentDetails { parameters: parameters.clone(), ..AssignmentDetails::default() };
            shown.parameters = known.role.map_or_else(|| parameters.clone(), |role| view.named_values(role, &details));
            shown.risk = known.role.and_then(|role| view.risk_of(role, *origin));
            (shown.granted_at, shown.valid_until) = (Some(*granted_at), *valid_until);
        }
        Access::Unknown { name, .. } => shown.account = Some(name.clone()),
    }
    shown
}

fn origin(view: &View, access: &Access) -> String {
    let language = view.language;
    let (origin, giver, approved_by) = match access {
        Access::Held { origin, giver, approved_by, .. } => (*origin, giver, *approved_by),
        Access::Unknown { target_name, .. } => {
            return translate!(
                language,
                "Found at {target_name}, and not made by Rolebook",
                "Bei {target_name} gefunden und nicht von Rolebook angelegt"
            );
        }
    };
    match (origin, approved_by) {
        (Origin::System, _) => translate!(language, "Given by default", "Standardmäßig vergeben"),
        (Origin::Operator, _) => translate!(language, "Granted by a command", "Per Kommandozeile vergeben"),
        (Origin::Person(lmid), _) => {
            let name = present::party(view, lmid).name;
            translate!(language, "Granted by {name}", "Vergeben von {name}")
        }
        (Origin::Request(_), Some(lmid)) => {
            let name = present::party(view, lmid).name;
            translate!(language, "Approved by {name}", "Genehmigt von {name}")
        }
        (Origin::Request(_), _) => translate!(language, "From the role shop", "Aus dem Rollen-Shop"),
        (Origin::BusinessRole(_), _) => {
            translate!(language, "Part of the business role “{giver}”", "Teil der Geschäftsrolle „{giver}“")
        }
        (Origin::Rule(_), _) => {
            translate!(language, "Given by the rule “{giver}”", "Durch die Regel „{giver}“ vergeben")
        }
        (Origin::Source(_), _) => {
            translate!(language, "A group of the source “{giver}”", "Eine Gruppe der Quelle „{giver}“")
        }
    }
}

fn hints(view: &View, review: &Review, known: &Circumstances<'_>) -> Vec<Hint> {
    let exception = known.exception.map(|it| Hint::Exception { until: it.until, reason: it.reason.clone() });
    let is_inactive =
        view.takes_decisions(review) && known.person.is_some_and(|person| view.inactive_reason(person).is_some());
    [
        known.is_gone.then_some(Hint::Gone),
        is_inactive.then_some(Hint::PersonNotActive),
        known.conflict.as_ref().map(|problem| Hint::Conflict(problem.message(view.language))),
        exception,
        known.is_unusual.then_some(Hint::Unusual),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn add_history(view: &View, review: &Review, shown: &mut ItemView, item: &Item, history: &[HistoryEntry]) {
    let Access::Held { id, origin, granted_at, .. } = &item.access else { return };
    let own =
        |action: Action| history.iter().filter(move |entry| entry.person == item.person && entry.action == action);
    let key = Some(Key::new(Kind::Assignment, id));
    let reason = own(Action::Created).rfind(|entry| entry.object == key).and_then(|entry| entry.reason.clone());
    let asked = || Some(view.request_behind(*origin)?.details.reason.clone());
    shown.grant_reason = reason.or_else(asked).unwrap_or_default();

    let revoked = own(Action::Revoked).rfind(|entry| entry.role == item.role && entry.at < review.created_at);
    shown.hints.extend(revoked.map(|entry| Hint::RevokedBefore(entry.at)));

    // Rolebook would know of a sign-in only if the role and a sign-on client were both there all that time.
    let (clients, since) = (view.clients_for(item), view.now - UNUSED_AFTER);
    let is_of_client =
        |entry: &&HistoryEntry| clients.iter().any(|id| entry.object == Some(Key::new(Kind::Client, id)));
    let mut creations = history.iter().filter(|entry| entry.action == Action::Created).filter(is_of_client);
    let would_know = *granted_at <= since && creations.any(|entry| entry.at <= since);
    shown.hints.extend((would_know && own(Action::SignedOn).find(is_of_client).is_none()).then_some(Hint::Unused));
}
