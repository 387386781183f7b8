//! Every route that changes something, sent twice under one key.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rules::account::FirstSignIn;
use totp_rs::Totp;

use crate::guards::functions;
use crate::oidc_login_products::{arrive, with_provider};
use crate::support::*;

/// The verbs of the routes that change nothing.
const READS: &str = "search get export proof download choices name roles missing-people check warnings preview preview-people edges recent holdings \
    last-changes children propose-id grantees keys tokens runs report rejections preview-move preview-merge progress team \
    list log sample findings accounts open-accounts own-accounts sign-in-state reasons why-not administrators preview-partner saved deleted \
    waiting browse items reviewers preview-fetch fetch-status applications";

struct Repeater<'a> {
    world: &'a World,
    covered: RefCell<BTreeSet<String>>,
}

impl Repeater<'_> {
    /// The call must succeed, and repeating it must give the same answer and change no record and no secret.
    async fn twice(&self, caller: &Persona, route: &str, request: Value) -> Value {
        let caller = caller.with_header("idempotency-key", format!("{route}-{}", self.covered.borrow().len()));
        let first = caller.call(route, request.clone()).await;
        assert_eq!(first.status, 200, "{route}: {}", first.body);
        self.world.node.finish_background_tasks().await;
        let stored = self.world.store.dump().await.unwrap();
        let second = caller.call(route, request).await;
        assert_eq!((second.status, &second.body), (200, &first.body), "{route}");
        assert!(stored == self.world.store.dump().await.unwrap(), "repeating {route} changed the database");
        self.covered.borrow_mut().insert(format!("/api/{route}"));
        first.body
    }

    /// The same for a call that answers with secrets, which the database must not hold.
    async fn with_secret(&self, caller: &Persona, route: &str, request: Value) {
        let answer = self.twice(caller, route, request).await;
        let secret = answer.get(0).unwrap_or(&answer).as_str().unwrap();
        assert!(!self.world.dump().await.contains(secret), "{route} stored its secret");
    }

    async fn fetching(&self) {
        let (admin, directory) = (&self.world.admin, crate::targets::strict_directory::StrictDirectory::start().await);
        let mut details = merged(directory.details.clone(), json!({"name": "AD", "source_kind": "directory"}));
        details.as_object_mut().unwrap().remove("kind");
        crate::targets::active_directory::put_user(&directory, "fetched", &[]);
        let id = admin.create("sources", details).await.ok()["id"].take();
        self.twice(admin, "sources/set-secret", json!({"id": id, "secret": "secret"})).await;
        self.twice(admin, "sources/fetch", json!({"source": id, "confirmed": true})).await;
    }

    async fn targets_and_webhooks(&self) {
        let (world, admin) = (self.world, &self.world.admin);
        let application =
            admin.create("applications", json!({"name": "Shop", "technical_name": "shop"})).await.ok()["id"].take();
        let details = json!({"name": "One", "url": "sample:", "application": application});
        let id = self.twice(admin, "targets/create", json!({"details": details})).await["id"].take();
        self.twice(
            admin,
            "targets/update",
            json!({"id": id, "version": 1, "details": merged(details, json!({"name": "Two"}))}),
        )
        .await;
        self.twice(admin, "targets/set-secret", json!({"id": id, "secret": "secret"})).await;
        for verb in ["test", "activate", "confirm", "reconcile"] {
            self.twice(admin, &format!("targets/{verb}"), json!({"id": id})).await;
        }
        world.node.run_jobs().await.unwrap();
        self.twice(admin, "targets/resolve", json!({"id": id, "run": 1, "number": 0, "remedy": "disable"})).await;
        self.twice(admin, "targets/link", json!({"id": id, "person": admin.lmid, "account": "0"})).await;
        self.twice(admin, "targets/run", json!({"id": id, "person": admin.lmid})).await;
        for verb in ["pause", "delete"] {
            self.twice(admin, &format!("targets/{verb}"), json!({"id": id})).await;
        }

        let details = json!({"name": "One", "url": crate::webhooks::Receiver::start().await.1});
        let id = self.twice(admin, "webhooks/create", json!({"details": details})).await["id"].take();
        for verb in ["resend", "skip"] {
            self.twice(admin, &format!("webhooks/{verb}"), json!({"id": id, "cursor": 1})).await;
        }
        for verb in ["test", "new-secret"] {
            self.twice(admin, &format!("webhooks/{verb}"), json!({"id": id})).await;
        }
        self.twice(
            admin,
            "webhooks/update",
            json!({"id": id, "version": 1, "details": merged(details, json!({"name": "Two"}))}),
        )
        .await;
        self.twice(admin, "webhooks/delete", json!({"id": id})).await;
    }

    async fn definitions(&self) {
        let (world, admin) = (self.world, &self.world.admin);
        let (application, tenant) =
            (world.application().await, admin.create("tenants", json!({"name": "Staff"})).await.ok()["id"].take());
        for (area, details) in [
            ("applications", json!({"technical_name": "crm"})),
            ("catalogues", json!({})),
            ("clients", json!({"tenant": tenant, "application": application, "redirect_uris": [CALLBACK]})),
            ("roles", json!({"technical_name": "one", "application": application})),
            ("sources", json!({"source_kind": "scim"})),
            ("tenants", json!({})),
            ("organizations", json!({})),
        ] {
            let named = |name: &str| merged(details.clone(), json!({"name": name}));
            let mut request = json!({"details": named("One")});
            if area == "organizations" {
                request["placement"] = json!({"level": "unit", "parent": FREIGHT});
            }
            let created = self.twice(admin, &format!("{area}/create"), request).await;
            let id = created.get("role").or(created.get("unit")).unwrap_or(&created)["id"].clone();
            self.twice(admin, &format!("{area}/update"), json!({"id": id, "version": 1, "details": named("Two")}))
                .await;
            self.particular_to(area, &id).await;
            self.twice(admin, &format!("{area}/delete"), json!({"id": id})).await;
        }
    }

    async fn definition_file(&self) {
        self.twice(&self.world.admin, "definitions/apply", json!({"text": "[[tenant]]\nname = 'From a file'"})).await;
    }

    async fn particular_to(&self, area: &str, id: &Value) {
        let (admin, by_id) = (&self.world.admin, json!({"id": id}));
        let calls = match area {
            "catalogues" => ["attach", "detach"].map(|verb| (verb, json!({"catalogue": id, "unit": STORES}))).to_vec(),
            "organizations" => vec![("lock", by_id.clone()), ("unlock", by_id)],
            "tenants" => vec![("set-logo", json!({"id": id, "logo": "PHN2Zy8+"}))],
            "clients" => {
                self.with_secret(admin, "clients/new-secret", by_id.clone()).await;
                let machine = self.twice(admin, "clients/create-machine", by_id.clone()).await["machine"].take();
                admin.on("users/erase", machine).await.ok();
                vec![("rotate-keys", json!({})), ("end-overlap", by_id)]
            }
            "sources" => {
                self.with_secret(admin, "sources/create-token", by_id).await;
                vec![("revoke-token", json!({"source": id, "id": admin.on("sources/tokens", id).await.ok()[0]["id"]}))]
            }
            _ => Vec::new(),
        };
        for (verb, request) in calls {
            self.twice(admin, &format!("{area}/{verb}"), request).await;
        }
    }

    async fn people(&self) {
        let (admin, role) = (&self.world.admin, self.world.role("read", json!({})).await);
        let details = json!({"first_name": "Ben", "last_name": "Test", "email": "ben@example.org"});
        let ben = self.twice(admin, "users/create", json!({"details": details})).await["lmid"].take();
        let held = self.twice(admin, "assignments/grant", json!({"person": ben, "role": role})).await["id"].take();
        let change = json!({"change": {"create": {"details": business_role_details("Basics", "", &[role])}}});
        let basics =
            json!({"person": ben, "business_role": self.twice(admin, "business-roles/change", change).await["id"]});
        let (by_id, membership) = (json!({"id": ben}), json!({"person": ben, "unit": FINANCE}));
        for (route, request) in [
            (
                "users/update",
                json!({"id": ben, "version": 1, "details": merged(details, json!({"extensions": {"room": "12"}}))}),
            ),
            ("assignments/update", json!({"person": ben, "id": held, "version": 1, "details": {"enabled": false}})),
            ("assignments/delete", json!({"person": ben, "id": held})),
            ("business-roles/grant", basics.clone()),
            ("business-roles/withdraw", basics),
            ("bulk/apply", json!({"people": [ben], "action": {"grant": {"role": OrgAdminTag.id()}}})),
            ("users/add-membership", membership.clone()),
            ("users/remove-membership", membership),
            ("users/invite", by_id.clone()),
            ("users/set-password", json!({"id": ben, "password": PASSWORD})),
            ("users/unlock", by_id.clone()),
            ("users/send-password-link", by_id.clone()),
            ("users/end-sessions", by_id.clone()),
            ("users/hold", json!({"id": ben, "reason": "Lawsuit"})),
            ("users/lift-hold", by_id.clone()),
            ("assignments/appoint", json!({"person": ben, "unit": FINANCE, "duty": "reader"})),
            ("organizations/set-partner", json!({"id": OTHER, "partner": {}})),
            ("users/link", json!({"id": ben, "subject": "ben"})),
            ("users/unlink", by_id.clone()),
            ("users/merge", json!({"id": ben, "duplicate": self.world.person("twin", &[]).await})),
            (
                "users/add-source",
                json!({"id": ben, "source": admin.create("sources", json!({"name": "Pay"})).await.ok()["id"], "key": "7"}),
            ),
            ("users/purge-extension", json!({"name": "room"})),
        ] {
            self.twice(admin, route, request).await;
        }
        let own = self.world.session("ben@example.org", "").await;
        own.confirming("profile/ask-for-erasure", json!({})).await.ok();
        self.twice(admin, "users/decline-erasure", json!({"id": ben, "reason": "Still employed"})).await;
        let report = self.twice(admin, "reports/save", json!({"details": {"name": "All"}})).await;
        self.twice(admin, "reports/delete", json!({"id": report["id"]})).await;
        crate::second_factor::enrol(self.world, &own).await;
        for verb in ["clear-second-factor", "disable", "enable", "erase"] {
            self.twice(admin, &format!("users/{verb}"), by_id.clone()).await;
        }
    }

    async fn lifecycle(&self) {
        let (world, admin) = (self.world, &self.world.admin);
        world.import(entry("dora", "")).await;
        let dora = world.find("dora").await["lmid"].as_u64().unwrap();
        let held = admin.grant(dora, world.role("move", json!({})).await).await.ok()["id"].take();
        let extension = json!({"active": true, "until": "2031-01-01", "reason": "Handover"});
        for (route, request) in [
            ("users/move", json!({"id": dora, "to": PAYABLES})),
            ("users/decide-roles", json!({"id": dora, "keep": [{"kind": "assignment", "id": held}]})),
            ("users/set-override", json!({"id": dora, "details": extension})),
            ("users/end-override", json!({"id": dora})),
            ("organizations/move", json!({"id": PAYABLES, "parent": RETAIL})),
            ("organizations/merge", json!({"id": PAYABLES, "into": STORES})),
        ] {
            self.twice(admin, route, request).await;
        }
        admin.on("users/disable", dora).await.ok();
        let change = admin.call("history/search", json!({"person": dora})).await.ok()["items"][0]["undo"].take();
        self.twice(admin, "undo/apply", json!({"target": change})).await;
    }

    async fn shop(&self, anna: &Persona) {
        let (admin, [news, ledger, _]) = (&self.world.admin, crate::shop::stock(self.world).await);
        self.twice(anna, "shop/order", json!({"role": news})).await;
        self.twice(anna, "shop/give-back", json!({"id": admin.assignment(anna.lmid, news).await["id"]})).await;
        for (caller, route) in [(anna, "shop/cancel"), (admin, "requests/decline"), (admin, "requests/approve")] {
            crate::shop::order(anna, ledger).await.ok();
            self.twice(caller, route, json!({"id": anna.get("shop").await["requests"][0]["id"]})).await;
        }
    }

    async fn decisions(&self) {
        let (world, admin) = (self.world, &self.world.admin);
        let (max, eva) = (world.member("max", &[OTHER]).await, world.member("eva", &[OTHER]).await);
        admin.edit("users", eva.lmid, json!({"manager": max.lmid})).await.ok();
        let enter = world.role("enter", json!({})).await;
        let release = world.role("release", json!({"segregation_filter": "HAS_ROLE('erp:enter')"})).await;
        let set = world.create_business_role(business_role_details("Payers", "", &[enter])).await;
        let offer = json!({"details": {"name": "Sets", "business_roles": [set]}, "unit": OTHER});
        let catalogue = admin.call("catalogues/create", offer).await.ok()["id"].take();
        // A program that knows nothing of business roles leaves them in the shop.
        admin.call("catalogues/update", json!({"id": catalogue, "version": 1, "details": {"name": "More"}})).await.ok();

        let (subject, day) = (json!({"kind": "business_role", "id": set.to_string()}), world.in_days(3).date_naive());
        self.twice(admin, "policies/set", json!({"subject": subject, "policy": {"stages": [{"deciders": "manager"}]}}))
            .await;
        let basket = json!({"items": [{"product": {"kind": "business_role", "id": set}}], "reason": "New task"});
        self.twice(&eva, "shop/request", basket).await;
        let request = crate::approvals::waiting(&max).await["requests"]["items"][0]["id"].take();
        self.twice(&max, "decisions/decide", json!({"id": request, "approve": true})).await;
        self.twice(
            &max,
            "decisions/name-deputy",
            json!({"deputy": {"person": eva.lmid, "first_day": day, "last_day": day}}),
        )
        .await;
        let details = json!({"reason": "Cover", "valid_until": world.in_days(3)});
        self.twice(admin, "exceptions/approve", json!({"person": eva.lmid, "role": release, "details": details})).await;

        let details =
            json!({"name": "Spring", "roles": [enter], "reviewers": [max.lmid], "ends_on": day, "repeat_months": 3});
        let id = self.twice(admin, "reviews/create", json!({"details": details})).await["id"].take();
        let item = admin.on("reviews/items", &id).await.ok()["items"][0]["id"].take();
        let assignment = admin.assignment(eva.lmid, enter).await["id"].take();
        for (route, request) in [
            ("reviews/remind", json!({"id": id})),
            ("reviews/extend", json!({"id": id, "ends_on": world.in_days(4).date_naive()})),
            ("reviews/reassign", json!({"id": id, "from": max.lmid, "to": admin.lmid})),
            ("reviews/decide", json!({"items": [item], "decision": "revoke"})),
            ("reviews/stop-repeating", json!({"id": id})),
            ("reviews/close", json!({"id": id})),
            ("exceptions/lift", json!({"person": eva.lmid, "assignment": assignment})),
        ] {
            self.twice(admin, route, request).await;
        }
        self.twice(&eva, "shop/give-back-business-role", json!({"id": set})).await;
        admin.call("users/move", json!({"id": eva.lmid, "to": STORES})).await.ok();
        self.twice(admin, "reviews/send-to-manager", json!({"id": eva.lmid})).await;
    }

    async fn own_account(&self, anna: &Persona) {
        let world = self.world;
        let confirmed = |request: Value| merged(json!({"current_password": PASSWORD}), request);
        world.session("anna", "").await;
        let other = each(&anna.get("security").await["sessions"], "")
            .into_iter()
            .find(|session| session["is_current"] == false);
        self.twice(anna, "security/end-session", json!({"id": other.unwrap()["id"]})).await;
        let enrolment = self.twice(anna, "security/begin-second-factor", confirmed(json!({}))).await;
        let code = Totp::from_url(enrolment["url"].as_str().unwrap())
            .unwrap()
            .generate(world.now().timestamp().unsigned_abs());
        self.with_secret(anna, "security/confirm-second-factor", json!({"code": code.to_string()})).await;
        self.with_secret(anna, "security/renew-recovery-codes", confirmed(json!({}))).await;
        self.with_secret(
            anna,
            "security/create-token",
            confirmed(json!({"details": {"name": "Script", "valid_until": world.in_days(1)}})),
        )
        .await;
        self.with_secret(anna, "security/create-application-password", confirmed(json!({"name": "Mail"}))).await;
        let challenge = self.twice(anna, "security/begin-passkey", confirmed(json!({}))).await;
        self.twice(anna, "security/add-passkey", Authenticator::new().create(&challenge)).await;
        let passkey = anna.get("security").await["passkeys"][0]["id"].take();
        let password = anna.get("security").await["application_passwords"][0]["id"].take();
        for (route, request) in [
            ("security/revoke-application-password", json!({"id": password})),
            ("security/remove-passkey", confirmed(json!({"id": passkey}))),
            ("security/revoke-token", json!({"id": anna.get("security").await["tokens"][0]["id"]})),
            ("profile/update", json!({"version": 1, "details": {"first_name": "Anna", "last_name": "Other"}})),
            ("security/remove-second-factor", confirmed(json!({}))),
            ("security/begin-link", confirmed(json!({}))),
            ("security/unlink", confirmed(json!({}))),
            ("profile/change-username", confirmed(json!({"username": "other"}))),
            ("profile/change-email", confirmed(json!({"email": "other@example.org"}))),
            ("profile/cancel-email", json!({})),
            ("profile/ask-for-erasure", confirmed(json!({}))),
            ("profile/cancel-erasure", json!({})),
            ("profile/change-password", confirmed(json!({"password": "another long one"}))),
        ] {
            self.twice(anna, route, request).await;
        }
        let (cleo, _) =
            arrive(world, json!({"sub": "cleo", "email": "cleo@example.org", "email_verified": true})).await;
        self.twice(&cleo, "security/confirm-by-mail", json!({})).await;
    }
}

#[tokio::test]
async fn every_write_can_be_repeated() {
    let world = with_provider(FirstSignIn { creates_people: true, ..FirstSignIn::default() }).await;
    let (repeater, anna) =
        (Repeater { world: &world, covered: RefCell::default() }, world.member("anna", &[FREIGHT]).await);
    world.admin.call("users/link", json!({"id": anna.lmid, "subject": "anna"})).await.ok();
    repeater.targets_and_webhooks().await;
    repeater.definitions().await;
    repeater.fetching().await;
    repeater.definition_file().await;
    repeater.people().await;
    repeater.lifecycle().await;
    repeater.shop(&anna).await;
    repeater.decisions().await;
    repeater.own_account(&anna).await;

    let is_write =
        |path: &&str| !api::is_public(path) && !READS.split(' ').any(|verb| path.rsplit('/').next() == Some(verb));
    let missed: Vec<&str> =
        functions().into_iter().filter(is_write).filter(|path| !repeater.covered.borrow().contains(*path)).collect();
    assert_eq!(missed, [""; 0], "each write needs a call here");
}

#[tokio::test]
async fn an_upload_that_is_repeated_starts_one_run() {
    let world = World::new().await;
    let source = world.admin.create("sources", json!({"name": "hr"})).await.ok()["id"].take();
    let (admin, order) = (world.admin.with_header("idempotency-key", "a"), json!({"source": source}));
    let run = admin.upload("apply", &order, STAFF).await.ok();
    world.node.finish_background_tasks().await;
    assert_eq!(admin.upload("apply", &order, STAFF).await.ok(), run);
    admin.upload("apply", &order, "username\nada\n").await.refused(409, "idempotency_key_reused");
    let runs = admin.call("sources/runs", order).await.ok();
    assert_eq!(each(&runs, "/state"), ["done"]);
}

#[tokio::test]
async fn a_used_key_refuses_another_password_and_shows_a_secret_only_to_its_sender() {
    let world = World::new().await;
    let (anna, admin) = (world.person("anna", &[]).await, world.admin.with_header("idempotency-key", "a"));
    admin.set_password(anna, PASSWORD).await.ok();
    admin.set_password(anna, "another long one").await.refused(409, "idempotency_key_reused");

    let (erp, other_token) = (world.client("erp", json!({})).await, world.persona("admin").await);
    world.admin.with_header("idempotency-key", "b").on("clients/new-secret", &erp.id).await.ok();
    other_token
        .with_header("idempotency-key", "b")
        .on("clients/new-secret", &erp.id)
        .await
        .refused(409, "secret_already_issued");

    world.admin.on("users/erase", anna).await.ok();
    assert!(!world.dump().await.contains("$argon2"));
}
