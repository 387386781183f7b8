//! What a partner's administrator cannot do, and what the end of its contract does.

use crate::support::*;

#[tokio::test]
async fn a_partner_is_held_to_its_catalogue_its_mail_domains_and_its_validity() {
    let world = World::new().await;
    let host = world.company_admin().await;
    let (payroll, portal) = (world.role("payroll", json!({})).await, world.role("portal", json!({})).await);
    let terms = |domains: &[&str]| json!({"id": FINANCE, "partner": {"mail_domains": domains}});
    host.call("organizations/set-partner", terms(&["partner.example"])).await.ok();
    host.call("assignments/appoint", json!({"person": world.person("pat", &[FINANCE]).await, "unit": FINANCE}))
        .await
        .ok();
    let (pat, worker) = (world.persona("pat").await, world.member("worker", &[PAYABLES]).await);
    let administrators = host.on("organizations/administrators", FINANCE).await.ok();
    assert_eq!(each(&administrators, "/person/name"), ["pat Test", "company Test"]);

    assert!(host.on("organizations/get", PAYABLES).await.ok()["cannot_appoint"].is_null());
    assert!(!pat.on("organizations/get", PAYABLES).await.ok()["cannot_appoint"].is_null());
    pat.grant(worker.lmid, portal).await.refused(403, "partner_grants_from_catalogue");
    world.catalogue("Partners", "standard", &[portal], Some(FINANCE)).await;
    pat.grant(worker.lmid, portal).await.ok();
    assert_eq!(pat.grant(worker.lmid, payroll).await.status, 403);

    let hire = async |email: &str| pat.create_user("new", &[FINANCE], json!({"email": email})).await;
    hire("new@example.org").await.invalid("email", "mail_domain_not_allowed");
    hire("new@partner.example").await.ok();

    let end = json!({"valid_until": world.in_days(1)});
    pat.edit("organizations", FINANCE, end.clone()).await.refused(403, "partner_terms");
    assert_eq!(pat.call("organizations/set-partner", terms(&["example.org"])).await.status, 403);
    host.edit("organizations", FINANCE, end).await.ok();
    world.pass(TimeDelta::days(2));
    assert_eq!(world.admin.user(worker.lmid).await["inactive_reason"], "partner_not_valid");
    assert_eq!(world.stranger.try_sign_in("worker", PASSWORD, "").await.status, 401);
    assert_eq!(pat.call("users/search", json!({})).await.status, 401);
    world.assert_a_restart_loads_the_same().await;
}
