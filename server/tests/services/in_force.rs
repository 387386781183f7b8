use crate::support::*;

#[tokio::test]
async fn a_withdrawn_right_is_gone_on_the_next_request_at_any_node() {
    let world = World::new().await;
    let unit = world.unit_admin().await;
    let elsewhere = world.second_node().await.persona("unit").await;
    elsewhere.call("users/search", json!({})).await.ok();
    world.admin.withdraw(unit.lmid, OrgUserAdmin).await.ok();
    for persona in [unit, elsewhere] {
        persona.call("users/search", json!({})).await.refused(403, "missing_right");
    }
}
