//! A request and what it asks for, as the shop, its deciders and the administrators see them.

use api::decisions::*;
use api::{Link, Reason};
use model::records::*;
use model::search::Terms;
use rules::View;
use rules::directory::Entry;
use rules::requests::Case;
use rules::shop::Product;

use super::{dates_of, party, person_link, role_card};

const DECIDERS_NAMED: usize = 5;

pub fn product(view: &View, recipient: &Entry, product: Product<'_>) -> ProductView {
    let plain = ProductView {
        id: product.id(),
        name: product.name(view.language).to_owned(),
        description: String::new(),
        application: String::new(),
        roles: Vec::new(),
        risk: view.policy_of(product).risk,
        validity_days: None,
        parameters: Vec::new(),
        choices: Default::default(),
    };
    match product {
        Product::Role(role) => {
            let choices = |definition: &ParameterDefinition| {
                let values = view.shop_values(recipient, definition.entity_type?, &Terms::default()).into_iter();
                Some((
                    definition.name.clone(),
                    values.map(|(Key { kind, id }, name)| Link { kind, id, name }).collect(),
                ))
            };
            let card = role_card(view, role);
            ProductView {
                description: card.description,
                application: card.application,
                validity_days: role.details.validity_days,
                parameters: role.details.parameters.clone(),
                choices: role.details.parameters.iter().filter_map(choices).collect(),
                ..plain
            }
        }
        Product::BusinessRole(set) => {
            let roles = view.roles_in(product);
            ProductView {
                description: set.details.description.clone(),
                risk: roles.iter().map(|role| view.risk_of(role, Origin::BusinessRole(set.id))).max().flatten(),
                roles: roles.into_iter().map(|role| with_application(view, role)).collect(),
                ..plain
            }
        }
    }
}

fn with_application(view: &View, role: &Role) -> String {
    let card = role_card(view, role);
    format!("{}: {}", card.application, card.name)
}

/// Those who asked are not told what the person holds, or what keeps a decider from approving.
pub fn request(view: &View, case: &Case<'_>, is_for_decider: bool) -> RequestView {
    let (request, recipient) = (case.request, case.recipient);
    let background = || Background {
        units: view.unit_names(&recipient.person),
        holds: view.held_by_recipient(case).into_iter().map(|role| with_application(view, role)).collect(),
        on_behalf_of: view.may_decide(case).ok().and_then(|decidable| name(view, decidable.on_behalf_of)),
        conflict: Reason::against(view.conflict_as_asked(case), view.language),
        cannot_approve: Reason::against(view.may_approve(case), view.language),
        cannot_decline: Reason::against(view.may_decide(case), view.language),
    };
    RequestView {
        id: request.id,
        version: request.version,
        product: product(view, recipient, case.product),
        person: person_link(&recipient.person),
        requested_by: name(view, request.requested_by),
        changed_by: name(view, request.changed_by),
        details: request.details.clone(),
        values: case.product.role().map(|role| view.named_values(role, &request.details.terms())).unwrap_or_default(),
        state: request.state,
        stages: stages(view, case),
        granted: view.granted_for(request).as_ref().map(dates_of),
        answer: request.answer.clone(),
        created_at: request.created_at,
        background: (is_for_decider && request.state == RequestState::Open).then(background),
    }
}

fn name(view: &View, lmid: Option<Lmid>) -> Option<String> {
    Some(party(view, lmid?).name)
}

fn stages(view: &View, case: &Case<'_>) -> Vec<StageView> {
    let request = case.request;
    let stage = |deciders: Deciders, state: StageState| StageView {
        deciders,
        state,
        people: Vec::new(),
        on_behalf_of: None,
        at: None,
        comment: String::new(),
    };
    let decided = |state: StageState, deciders: Deciders, by: Option<Lmid>, on_behalf_of: Option<Lmid>| StageView {
        people: Vec::from_iter(name(view, by)),
        on_behalf_of: name(view, on_behalf_of),
        ..stage(deciders, state)
    };
    let approved = |given: &StageApproval| StageView {
        at: Some(given.at),
        comment: given.comment.clone(),
        ..decided(StageState::Approved, given.stage, given.by, given.on_behalf_of)
    };
    let approvals = if request.state == RequestState::Open { case.approvals() } else { &request.approvals };
    let mut stages: Vec<StageView> = approvals.iter().map(approved).collect();
    let last =
        |state: StageState, deciders: Deciders| decided(state, deciders, request.decided_by, request.decided_for);
    match request.state {
        RequestState::Open => {
            let mut people: Vec<String> =
                view.deciders(case).take(DECIDERS_NAMED).map(|lmid| party(view, lmid).name).collect();
            people.sort();
            people.dedup();
            stages.push(StageView { people, ..stage(case.stage().deciders, StageState::Waiting) });
            stages
                .extend(case.stages.iter().skip(case.passed + 1).map(|later| stage(later.deciders, StageState::Later)));
        }
        RequestState::Declined => stages.push(last(StageState::Declined, case.stage().deciders)),
        RequestState::Approved if stages.is_empty() => {
            stages.push(last(StageState::Approved, Deciders::Administrators))
        }
        RequestState::Approved | RequestState::Booked | RequestState::Cancelled | RequestState::Lapsed => {}
    }
    stages
}
