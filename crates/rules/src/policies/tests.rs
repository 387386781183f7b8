//! Who sets a policy, and how far it reaches.

use crate::shop::Product;
use crate::testing::*;

fn by_manager() -> Value {
    json!({"stages": [{"deciders": "manager"}]})
}

#[test]
fn only_someone_who_could_grant_a_role_everywhere_sets_its_policy() {
    let world = World::new();
    let (low, high) = (world.role("low", json!({})), world.role("high", json!({"class": 70})));
    let support = world.appoint("support", GROUP, &[SupportTag, ImsUserAdmin]);
    let definer = world.appoint("definer", GROUP, &[ImsAdminTag, RoleAdmin]);

    for other in [definer, world.corporate_admin(), world.member("anna", &[FINANCE])] {
        assert_eq!(other.set_policy(Kind::Role, low, by_manager()).refusal().problem.kind(), Forbidden);
    }
    support.set_policy(Kind::Role, low, by_manager()).unwrap();
    support.set_policy(Kind::Role, high, by_manager()).refused(Forbidden, "role_class_too_high");
    support.set_policy(Kind::Application, world.application(), by_manager()).refused(Forbidden, "role_class_too_high");
    support
        .set_policy(Kind::Role, ResetPassword.id(), by_manager())
        .refused(Forbidden, "policy_needs_super_administrator");
}

#[test]
fn a_policy_is_checked_and_does_not_overwrite_a_colleagues() {
    let world = World::new();
    let role = world.role("ledger", json!({}));
    let set = |policy: Value| world.admin.set_policy(Kind::Role, role, policy);
    set(json!({"stages": [{}, {}, {}, {}]})).invalid("stages", "too_many");
    set(json!({"stages": [{"deciders": "named"}]})).invalid("stages.0.people", "required");
    set(json!({"stages": [{"deciders": "holders", "role": 999_999}]})).invalid("stages.0.role", "unknown_reference");
    set(json!({"owners": [999_999]})).invalid("owners", "unknown_reference");

    set(by_manager()).unwrap();
    let (key, seen) = (Key::new(Kind::Role, role), AccessPolicy::default());
    let outdated = world.admin.act(|it| it.set_policy(&key, Some(&seen), parsed(json!({"risk": "low"}))));
    assert_eq!(outdated.refusal().problem, model::Problem::StaleVersion);
}

#[test]
fn a_role_takes_from_its_application_what_it_leaves_empty() {
    let world = World::new();
    let (role, olga) = (world.role("ledger", json!({})), world.person("olga", &[FINANCE]));
    let default = merged(by_manager(), json!({"owners": [olga], "risk": "low"}));
    world.admin.set_policy(Kind::Application, world.application(), default).unwrap();
    world.admin.set_policy(Kind::Role, role, json!({"risk": "high"})).unwrap();
    world.admin.edit(role, json!({"description": "An edit keeps the policy."})).unwrap();

    let view = world.admin.view();
    let policy = view.policy_of(Product::Role(view.role(role).unwrap()));
    assert_eq!(
        (policy.risk, policy.owners, policy.stages[0].deciders),
        (Some(Risk::High), &[olga].into(), Deciders::Manager)
    );
}

#[test]
fn a_policy_grants_nothing_to_its_author_without_an_administrator() {
    let world = World::new();
    let ([_, ledger, _], friend) = (world.stock_shop(), world.member("friend", &[FINANCE]));
    let author = world.appoint("author", FINANCE, &[SupportTag, ImsUserAdmin]);
    author.set_policy(Kind::Role, ledger, json!({"stages": [{"deciders": "named", "people": [friend.lmid]}]})).unwrap();
    author.order(ledger).unwrap();
    let id = author.latest_request().id;

    assert_eq!(friend.approve(id).unwrap(), RequestState::Open);
    assert_eq!(world.admin.approve(id).unwrap(), RequestState::Approved);
}

#[test]
fn stages_of_its_own_put_a_self_service_role_on_request() {
    let world = World::new();
    let ([news, ..], anna) = (world.stock_shop(), world.member("anna", &[FINANCE]));
    world.admin.set_policy(Kind::Role, news, by_manager()).unwrap();
    assert_eq!(anna.order(news).unwrap(), RequestState::Open);
}
