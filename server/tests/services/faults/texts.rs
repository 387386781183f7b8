//! Whatever people type stays text: in the store, queries, mail, server-made pages and spreadsheets.

use crate::shop::stock;
use crate::support::*;

const MARKUP: &str = "<img src=x onerror=alert(1)>";
const TEXTS: [&str; 7] = [
    MARKUP,
    "\"; DELETE person; --",
    "=cmd|' /C calc'!A0",
    "+1,\"-2\";@3",
    "${x} {{y}} %s \\ &amp;",
    "one\r\nBcc: other@example.org",
    "one\n=2",
];

/// Saves each text in each text field of an object, and returns how many were accepted.
/// A text must either come back unchanged or be refused with an error that names the field.
async fn fill_every_field(admin: &Persona, area: &str, id: Value) -> usize {
    let details_of = |object: Value| object.get("role").unwrap_or(&object)["details"].clone();
    let original = details_of(admin.on(&format!("{area}/get"), &id).await.ok());
    let mut kept = 0;
    for field in original.as_object().unwrap().iter().filter(|(_, value)| value.is_string()).map(|(field, _)| field) {
        for text in TEXTS {
            let answer = match area {
                "business-roles" => admin.confirm(&admin.revision(&id, json!({field: text}), false).await).await,
                _ => admin.edit(area, &id, json!({field: text})).await,
            };
            if answer.status == 200 {
                assert_eq!(details_of(admin.on(&format!("{area}/get"), &id).await.ok())[field], text, "{area}");
                kept += 1;
            } else {
                assert!(answer.status == 400 && answer.body.to_string().contains(field), "{area} {field}: {answer:?}");
            }
        }
    }
    kept
}

#[track_caller]
fn assert_no_formula(csv: &Value) {
    let rows: Vec<_> =
        csv::Reader::from_reader(csv["text"].as_str().unwrap().as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!(csv["rows"], rows.len());
    let cells = || rows.iter().flatten();
    assert!(cells().any(|cell| cell.starts_with("'=cmd")));
    assert_eq!(cells().find(|cell| cell.starts_with(['=', '+', '-', '@', '\t', '\r'])), None);
}

#[tokio::test]
async fn every_text_field_keeps_or_refuses_it() {
    let world = World::new().await;
    let (admin, role) = (&world.admin, world.role("read", json!({})).await);
    let objects = [
        ("users", json!(world.person("anna", &[]).await)),
        ("organizations", json!(FINANCE)),
        ("catalogues", world.catalogue("Basics", "standard", &[], None).await),
        ("business-roles", world.create_business_role(business_role_details("Readers", "", &[role])).await),
        ("clients", world.client("erp", json!({})).await.id),
        ("roles", json!(role)),
        ("applications", world.application().await),
        ("tenants", admin.create("tenants", json!({"name": "Staff"})).await.ok()["id"].take()),
        ("sources", admin.create("sources", json!({"name": "hr"})).await.ok()["id"].take()),
    ];
    for (area, id) in objects {
        assert!(fill_every_field(admin, area, id).await >= 5, "{area}");
    }
    assert_no_formula(&admin.call("history/export", json!({})).await.ok());
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn searches_queries_and_exports_take_it_literally() {
    let world = World::new().await;
    for (number, text) in TEXTS.into_iter().take(5).enumerate() {
        let name = format!("user{number}");
        world.admin.create_user(&name, &[], json!({"last_name": text, "extensions": {"note": text}})).await.ok();
        let value = format!("'{}'", text.replace('\'', "''"));
        for search in [json!({"text": text}), json!({"query": format!("EQUAL(extensions.note={value})")})] {
            assert_eq!(world.admin.first_names(search).await, [name.as_str()]);
        }
    }
    assert_no_formula(&world.admin.call("users/export", json!({})).await.ok());
}

#[tokio::test]
async fn mail_and_sign_in_pages_show_it_escaped() {
    let world = World::new().await;
    let ([_, ledger, _], anna) = (stock(&world).await, world.member("anna", &[FINANCE]).await);
    world.give_address(&world.unit_admin().await, "unit").await;
    world.admin.edit("roles", ledger, json!({"name": MARKUP})).await.ok();
    world.admin.edit("users", anna.lmid, json!({"first_name": TEXTS[1], "last_name": MARKUP})).await.ok();
    world.mail().await;
    let reason = TEXTS.join("\n");
    anna.call("shop/order", json!({"role": ledger, "details": {"reason": reason}})).await.ok();
    let mail = world.only_mail().await;
    assert!(mail.to == "unit@example.org" && mail.text.contains(MARKUP) && mail.text.contains("Bcc:"), "{mail:?}");
    assert!(mail.html.contains("&lt;img") && !mail.html.contains("<img"), "{}", mail.html);

    let application = world.client(MARKUP, json!({})).await;
    let page = world.stranger.visit(&application.request(json!({"login_hint": format!("\">{MARKUP}")}))).await.ok();
    assert!(page.as_str().is_some_and(|page| page.contains("&lt;img") && !page.contains("<img src=x")), "{page}");
}
