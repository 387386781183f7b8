use crate::support::*;

#[tokio::test]
async fn refusals_built_in_roles_and_the_history_follow_the_persons_language() {
    let world = World::new().await;
    let (admin, unit) = (world.admin.with_header("accept-language", "en"), world.unit_admin().await);
    admin.edit("users", admin.lmid, json!({"language": "de"})).await.ok();
    unit.grant(unit.lmid, RegisteredUserTag).await.refused(403, "own_assignments");

    let refusal = admin.on("users/get", 1).await.refused(404, "not_found");
    assert_eq!(refusal["message"], "Dies existiert nicht, oder Sie haben keinen Zugriff darauf.");
    assert_eq!(
        each(&admin.choices(json!({"roles_for": unit.lmid}), "registrierter").await, "/link/name"),
        ["Registrierter Benutzer"]
    );
    let history = admin.call("history/search", json!({"person": unit.lmid})).await.ok();
    assert_eq!(history["items"][0]["refusal"]["reason"], "Ihre eigenen Rollen können Sie nicht ändern.");
    assert!(each(&history, "/label").contains(&json!("Org-Admin")));

    admin.edit("roles", AuditReader.id(), json!({"segregation_filter": "PRESENT(mobile)"})).await.ok();
    let stored = admin.call("browser/get", json!({"kind": "role", "id": AuditReader.id().to_string()})).await.ok();
    assert_eq!(stored["fields"]["name"], "Audit reader");
}
