//! Every route, called by a signed-in person who is no administrator.

use std::collections::BTreeMap;

use crate::guards::functions;
use crate::support::*;

/// All that such a person may call, besides the public routes. Adding a route here is a decision about security.
const ALLOWED: [&str; 40] = [
    "decisions/decide",
    "decisions/name-deputy",
    "decisions/waiting",
    "reviews/decide",
    "reviews/items",
    "shop/browse",
    "shop/give-back-business-role",
    "shop/request",
    "profile/applications",
    "profile/ask-for-erasure",
    "profile/cancel-email",
    "profile/cancel-erasure",
    "profile/change-email",
    "profile/change-password",
    "profile/change-username",
    "profile/download",
    "profile/get",
    "profile/team",
    "profile/update",
    "security/add-passkey",
    "security/begin-link",
    "security/begin-passkey",
    "security/begin-second-factor",
    "security/confirm-by-mail",
    "security/confirm-second-factor",
    "security/create-application-password",
    "security/create-token",
    "security/end-session",
    "security/get",
    "security/remove-passkey",
    "security/remove-second-factor",
    "security/renew-recovery-codes",
    "security/revoke-application-password",
    "security/revoke-token",
    "security/unlink",
    "shop/cancel",
    "shop/get",
    "shop/give-back",
    "shop/order",
    "targets/own-accounts",
];

/// A well-formed request for each route. Those of administrators name records that exist, so that only a check of
/// rights can refuse them.
async fn requests(world: &World) -> BTreeMap<String, Value> {
    let [role, on_request, ..] = crate::shop::stock(world).await;
    let colleague = world.member("ben", &[FREIGHT]).await;
    crate::shop::order(&colleague, on_request).await.ok();
    let (admin, person) = (&world.admin, colleague.lmid);
    let assignment = admin.grant(person, role).await.ok()["id"].take();
    let business_role = world.create_business_role(business_role_details("Basics", "", &[role])).await;
    world.client("erp", json!({})).await;
    world.import(STAFF).await;
    let first = async |area: &str| admin.call(&format!("{area}/search"), json!({})).await.ok()["items"][0]["id"].take();
    let (catalogue, client, request, source) =
        (first("catalogues").await, first("clients").await, first("requests").await, first("sources").await);
    let run = admin.call("sources/runs", json!({"source": source})).await.ok()["items"][0]["id"].take();

    let target = crate::targets::create_target(world, json!({"url": "sample:"}), "").await;
    let webhook =
        admin.create("webhooks", json!({"name": "Log", "url": "https://receiver.invalid/", "paused": true})).await.ok()
            ["id"]
            .take();

    let reviewer = world.member("reviewer", &[STORES]).await.lmid;
    let review_details =
        json!({"name": "Spring", "people": [person], "reviewers": [reviewer], "ends_on": "2031-01-01"});
    let review = admin.create("reviews", review_details.clone()).await.ok()["id"].take();
    let item = admin.on("reviews/items", &review).await.ok()["items"][0]["id"].take();

    let mut requests = BTreeMap::new();
    let mut add = |area: &str, verbs: &str, body: Value| {
        requests.extend(verbs.split(' ').map(|verb| (format!("{area}/{verb}"), body.clone())));
    };
    for (area, id) in [
        ("applications", world.application().await),
        ("catalogues", catalogue.clone()),
        ("clients", client.clone()),
        ("organizations", json!(FREIGHT)),
        ("roles", json!(role)),
        ("sources", source.clone()),
        ("tenants", first("tenants").await),
        ("targets", target.clone()),
        ("users", json!(person)),
        ("webhooks", webhook.clone()),
    ] {
        let stored = admin.on(&format!("{area}/get"), &id).await.ok();
        let details = &stored.get("role").unwrap_or(&stored)["details"];
        add(area, "search", json!({}));
        add(area, if area == "users" { "get erase" } else { "get delete" }, json!({"id": id}));
        add(area, "create", json!({"details": details}));
        add(area, "update", json!({"id": id, "version": stored["version"], "details": details}));
    }
    let (key, placement) =
        (json!({"kind": "person", "id": person.to_string()}), json!({"level": "unit", "parent": FREIGHT}));
    let (change, confirmed) = (json!({"delete": {"id": business_role}}), json!({"current_password": PASSWORD}));
    add("assignments", "grant", json!({"person": person, "role": on_request}));
    add("assignments", "update", json!({"person": person, "id": assignment, "version": 1, "details": {}}));
    add("assignments", "delete", json!({"person": person, "id": assignment}));
    add("browser", "search", json!({}));
    add("browser", "get", key.clone());
    add("browser", "edges", json!({"entity": key}));
    add("bulk", "preview", json!({"search": {}, "action": "disable"}));
    add("bulk", "apply", json!({"people": [person], "action": "disable"}));
    add("business-roles", "search", json!({}));
    add("business-roles", "get", json!({"id": business_role}));
    add("business-roles", "preview", change.clone());
    add("business-roles", "change preview-people", json!({"change": change}));
    add("business-roles", "grant withdraw", json!({"person": person, "business_role": business_role}));
    add("catalogues", "attach detach", json!({"catalogue": catalogue, "unit": FREIGHT}));
    add("catalogues", "grantees", json!({}));
    add("clients", "keys rotate-keys", json!({}));
    add("clients", "new-secret end-overlap create-machine", json!({"id": client}));
    add("clients", "preview", json!({"client": client, "person": person}));
    add("history", "search export proof", json!({}));
    add("history", "recent last-changes", key.clone());
    add("history", "holdings", json!({"of": key, "at": world.now()}));
    add("organizations", "children", json!({}));
    add("organizations", "create", json!({"placement": placement, "details": {"name": "New"}}));
    add("organizations", "propose-id", placement);
    add("organizations", "lock unlock", json!({"id": FREIGHT}));
    add("organizations", "preview-move move", json!({"id": PAYABLES, "parent": STORES}));
    add("organizations", "preview-merge merge", json!({"id": PAYABLES, "into": STORES}));
    add("pickers", "choices", json!({"subject": {"entities": "person"}}));
    add("pickers", "name", key);
    add("pickers", "roles", json!({"ids": [role]}));
    add("pickers", "missing-people", json!({"people": [person]}));
    add("queries", "check warnings", json!({"query": "PRESENT(lastName)"}));
    add("requests", "search", json!({}));
    add("requests", "approve decline", json!({"id": request}));
    add("sources", "tokens create-token fetch-status", json!({"id": source}));
    add("sources", "set-secret", json!({"id": source, "secret": "secret"}));
    add("sources", "preview-fetch fetch", json!({"source": source}));
    add("sources", "revoke-token", json!({"source": source, "id": ""}));
    add("sources", "runs", json!({"source": source}));
    add("sources", "report rejections", json!({"id": run}));
    add("status", "get", json!({}));
    add("home", "get", json!({}));
    add("reports", "preview saved", json!({}));
    add("reports", "save", json!({"details": {"name": "All"}}));
    add("reports", "delete", json!({"id": ""}));
    add("history", "deleted", json!({"kind": "role", "id": "999999"}));
    add("assignments", "appoint", json!({"person": person, "unit": FREIGHT}));
    add("organizations", "administrators", json!({"id": FREIGHT}));
    add("organizations", "preview-partner set-partner", json!({"id": STORES, "partner": {}}));
    add("users", "sign-in-state reasons unlock end-sessions send-password-link", json!({"id": person}));
    add("users", "decline-erasure hold lift-hold", json!({"id": person, "reason": "Lawsuit"}));
    add("users", "why-not", json!({"person": person, "role": role}));
    add("undo", "preview apply", json!({"target": {"run": run}}));
    add("undo", "progress", json!({"id": run}));
    add("upcoming", "search", json!({}));
    add("users", "export", json!({}));
    add("users", "move", json!({"id": person, "to": STORES}));
    add("users", "decide-roles end-override", json!({"id": person}));
    add(
        "users",
        "set-override",
        json!({"id": person, "details": {"active": true, "until": "2031-01-01", "reason": "Handover"}}),
    );
    add("users", "disable enable invite unlink clear-second-factor", json!({"id": person}));
    add("users", "merge", json!({"id": person, "duplicate": admin.lmid}));
    add("users", "add-source", json!({"id": person, "source": source, "key": "7"}));
    add("users", "purge-extension", json!({"name": "room"}));
    add("roles", "preview", json!({"id": role, "version": 1, "details": {}}));
    add("users", "link", json!({"id": person, "subject": "ben"}));
    add("users", "set-password", json!({"id": person, "password": PASSWORD}));
    add("users", "add-membership remove-membership", json!({"person": person, "unit": FREIGHT}));

    add("security", "create-application-password", merged(confirmed.clone(), json!({"name": "Mail"})));
    add("security", "revoke-application-password", json!({"id": ""}));
    add("security", "add-passkey remove-passkey", json!({}));
    add("tenants", "set-logo", json!({"id": first("tenants").await}));
    add("profile", "applications get download team cancel-email cancel-erasure", json!({}));
    add("profile", "update", json!({"version": 1, "details": {"last_name": "Other"}}));
    add("profile", "ask-for-erasure", confirmed.clone());
    add("profile", "change-email", merged(confirmed.clone(), json!({"email": "other@example.org"})));
    add("profile", "change-username", merged(confirmed.clone(), json!({"username": "other"})));
    add("profile", "change-password", merged(confirmed.clone(), json!({"password": PASSWORD})));
    add("security", "get confirm-by-mail", json!({}));
    add(
        "security",
        "begin-link begin-passkey begin-second-factor remove-second-factor renew-recovery-codes unlink",
        confirmed.clone(),
    );
    add("security", "confirm-second-factor", json!({"code": "0"}));
    add(
        "security",
        "create-token",
        merged(confirmed, json!({"details": {"name": "Script", "valid_until": world.in_days(1)}})),
    );
    add("security", "end-session revoke-token", json!({"id": ""}));
    add("targets", "test activate pause reconcile progress confirm", json!({"id": target}));
    add("targets", "set-secret", json!({"id": target, "secret": "secret"}));
    add("targets", "sample", json!({"details": {}, "person": person}));
    add("targets", "open-accounts", json!({"id": target, "state": "held"}));
    add("targets", "findings", json!({"id": target, "kind": "unknown"}));
    add("targets", "resolve", json!({"id": target, "run": 1, "number": 0, "remedy": "mend"}));
    add("targets", "link run", json!({"id": target, "person": person}));
    add("targets", "accounts", json!({"id": person}));
    add("targets", "own-accounts", json!({}));
    add("webhooks", "new-secret log test", json!({"id": webhook}));
    add("webhooks", "resend skip", json!({"id": webhook, "cursor": 1}));
    add("events", "list", json!({}));
    add("definitions", "export preview apply", json!({}));
    add("decisions", "search waiting name-deputy", json!({}));
    add("decisions", "decide", json!({"id": request, "approve": true}));
    add("exceptions", "approve", json!({"person": person, "role": on_request, "details": {}}));
    add("exceptions", "lift", json!({"person": person, "assignment": assignment}));
    let subject = json!({"kind": "role", "id": role.to_string()});
    add("policies", "search", json!({}));
    add("policies", "set", json!({"subject": subject, "policy": {"risk": "low"}}));
    add("policies", "get", subject);
    add("reviews", "search", json!({}));
    add("reviews", "get items reviewers remind close stop-repeating", json!({"id": review}));
    add("reviews", "preview create", json!({"details": merged(review_details, json!({"name": "Autumn"}))}));
    add("reviews", "send-to-manager", json!({"id": person}));
    add("reviews", "decide", json!({"items": [item], "decision": "revoke"}));
    add("reviews", "reassign", json!({"id": review, "from": reviewer, "to": admin.lmid}));
    add("reviews", "extend", json!({"id": review, "ends_on": "2032-01-01"}));
    add("shop", "request", json!({"items": [{"product": {"kind": "role", "id": on_request}}], "reason": "New task"}));
    add("shop", "give-back-business-role", json!({"id": business_role}));
    add("shop", "get browse", json!({}));
    add("shop", "order", json!({"role": role}));
    add("shop", "cancel", json!({"id": request}));
    add("shop", "give-back", json!({"id": assignment}));
    requests
}

#[tokio::test]
async fn an_ordinary_person_may_call_only_their_own_profile_security_and_shop() {
    let world = World::new().await;
    let (requests, anna) = (requests(&world).await, world.member("anna", &[FREIGHT]).await);
    let private =
        functions().into_iter().filter(|path| !api::is_public(path)).map(|path| path.trim_start_matches("/api/"));
    assert_eq!(Vec::from_iter(requests.keys()), Vec::from_iter(private), "each route needs a request here");

    let (own, forbidden): (Vec<_>, Vec<_>) =
        requests.into_iter().partition(|(route, _)| ALLOWED.contains(&route.as_str()));
    let before = world.node.directory().await.unwrap();
    let mut let_through = Vec::new();
    for (route, request) in forbidden {
        let Answer { status, body, .. } = anna.call(&route, request).await;
        if (status, body["code"].as_str()) != (403, Some("missing_right")) {
            let_through.push(format!("{route}: {status} {body}"));
        }
    }
    assert_eq!(let_through, [""; 0]);
    for step in ["preview", "apply"] {
        anna.upload(step, &json!({"source": world.source("hr").await["id"]}), STAFF)
            .await
            .refused(403, "missing_right");
    }
    anna.call("reports/download", json!({})).await.refused(403, "missing_right");
    anna.on("reviews/evidence", 1).await.refused(403, "missing_right");
    assert_eq!(anna.visit("/scim/v2/Users").await.status, 401);
    anna.visit("/metrics").await.refused(401, "not_signed_in");
    world.persona("anna").await.visit("/metrics").await.refused(403, "missing_right");

    // A colleague's request, assignment and review answer as missing ones do.
    let own = BTreeMap::from_iter(own);
    for route in ["shop/cancel", "shop/give-back", "decisions/decide", "reviews/decide", "reviews/items"] {
        anna.call(route, own[route].clone()).await.refused(404, "not_found");
    }
    let mut after = world.node.directory().await.unwrap();
    after.counters = before.counters;
    assert!(after == before, "a refused call changed the directory");

    assert_eq!(own.len(), ALLOWED.len());
    for (route, request) in own {
        let Answer { status, body, .. } = anna.call(&route, request).await;
        let code = body["code"].as_str().unwrap_or_default();
        assert!(
            status < 500 && !["not_signed_in", "missing_right", "malformed_request"].contains(&code),
            "{route}: {body}"
        );
    }
}

/// Calls every administrators' route, and returns those that were not refused for lack of a right. Nothing may change.
async fn open_routes(roles: &[BuiltIn]) -> String {
    let world = World::new().await;
    let requests = requests(&world).await;
    let lmid = world.person("caller", &[FREIGHT]).await;
    for role in roles {
        match role {
            HelpDesk | UserReader => world.admin.delegate(lmid, *role, GROUP).await.ok(),
            _ => world.admin.grant(lmid, *role).await.ok(),
        };
    }
    let (caller, before, mut open) = (world.persona("caller").await, world.node.directory().await.unwrap(), Vec::new());
    for (route, request) in requests.into_iter().filter(|(route, _)| !ALLOWED.contains(&route.as_str())) {
        let Answer { status, body, .. } = caller.call(&route, request).await;
        assert!(status < 500 && body["code"] != "malformed_request", "{route}: {body}");
        if status != 403 {
            open.push(if status == 200 { route } else { format!("{route} ({})", body["code"].as_str().unwrap()) });
        }
    }
    let mut after = world.node.directory().await.unwrap();
    after.counters = before.counters;
    assert!(after == before, "{roles:?} changed the directory");
    open.join("\n")
}

/// Accepting a change to one of these lists is a decision about security.
#[tokio::test]
async fn a_reader_a_help_desk_and_an_auditor_may_call_only_their_own_routes() {
    insta::assert_snapshot!("reader", open_routes(&[DelegatedAdminTag, UserReader]).await);
    insta::assert_snapshot!("help_desk", open_routes(&[OrgAdminTag, HelpDesk]).await);
    insta::assert_snapshot!("auditor", open_routes(&[ImsAdminTag, AuditReader]).await);
}
