use protocols::Site;
use rolebook::router;

use crate::support::*;

#[tokio::test]
async fn figures_need_a_token_and_name_only_known_routes() {
    let world = World::new().await;
    let site = Site { metrics_token: Some("for-prometheus".to_owned().into()), ..Site::new(world.node.clone()) };
    let stranger = Persona { router: router(site), ..world.stranger.clone() };
    let scraper = stranger.with_header("authorization", "Bearer for-prometheus");
    stranger.visit("/metrics").await.refused(401, "not_signed_in");
    stranger.with_header("authorization", "Bearer for").visit("/metrics").await.refused(401, "not_signed_in");
    world.unit_admin().await.visit("/metrics").await.refused(403, "missing_right");
    world.admin.visit("/metrics").await.shows(200, "rolebook_objects{kind=\"person\"} 2\n");

    scraper.call("users/search", json!({})).await.refused(401, "not_signed_in");
    for path in ["/api/invented/path", "/invented", "/scim/v2/invented"] {
        stranger.send("POST", path, String::new()).await;
    }
    let text = scraper.visit("/metrics").await.ok();
    let text = text.as_str().unwrap();
    assert!(text.contains("rolebook_http_requests_total{route=\"/api/users/search\",status=\"401\"} 1\n"), "{text}");
    assert!(text.contains("rolebook_database_up 1\n") && !text.contains("invented"), "{text}");
}

#[tokio::test]
async fn only_a_trusted_proxy_names_the_client_and_the_request() {
    let world = World::new().await;
    let site = Site { trusted_proxies: ["10.0.0.0/8".parse().unwrap()].into(), ..Site::new(world.node.clone()) };
    let router = router(site);
    for (peer, recorded, keeps_id) in [("10.1.1.1:9", "203.0.113.9", true), ("192.0.2.7:9", "192.0.2.7", false)] {
        let answer = Persona { router: router.clone(), address: peer.parse().unwrap(), ..world.admin.clone() }
            .with_header("x-forwarded-for", "198.51.100.1, 203.0.113.9")
            .with_header("x-request-id", "from-proxy")
            .create("tenants", json!({"name": recorded}))
            .await;
        assert_eq!(answer.headers["x-request-id"] == "from-proxy", keeps_id);
        assert_eq!(world.export(Dataset::History).await.last().unwrap()["address"], recorded);
    }
}
