//! The limits on signing in must not shut out the people whom they protect.

use services::{NodeOptions, SignInLimits};

use crate::support::*;

async fn lock_out(world: &World) {
    for _ in 0..11 {
        world.stranger.try_sign_in("anna", "a wrong guess", "").await;
    }
    world.stranger.try_sign_in("anna", PASSWORD, "").await.refused(429, "too_many_attempts");
}

#[tokio::test]
async fn a_new_password_lifts_the_lock_out() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    lock_out(&world).await;
    world.stranger.call("account/forgot-password", json!({"name": "anna"})).await.ok();
    world.stranger.use_link(&world.only_mail().await.token(), "another long one").await.ok();
    world.stranger.try_sign_in("anna", "another long one", "").await.ok();

    lock_out(&world).await;
    world.admin.set_password(anna.lmid, PASSWORD).await.ok();
    world.stranger.try_sign_in("anna@example.org", PASSWORD, "").await.ok();
}

#[tokio::test]
async fn the_limits_are_settings_and_a_trusted_network_has_only_those_per_account() {
    let world = World::new().await;
    world.member("anna", &[]).await;
    let trusted_networks = vec!["198.51.100.0/24".parse().unwrap()];
    let limits =
        SignInLimits { failures_per_account: 2, failures_per_address: 3, mails_per_address: 1, trusted_networks };
    let world = world.with_options(NodeOptions { limits, ..world.options.clone() }).await;
    let office = Persona { address: "198.51.100.7:1".parse().unwrap(), ..world.stranger.clone() };
    for (caller, status) in [(&world.stranger, 429), (&office, 200)] {
        for number in 0..3 {
            caller
                .try_sign_in(&format!("{status}-{number}"), "a wrong guess", "")
                .await
                .refused(401, "wrong_credentials");
        }
        assert_eq!(caller.try_sign_in("anna", PASSWORD, "").await.status, status);
        caller.call("account/forgot-password", json!({"name": "one"})).await.ok();
        assert_eq!(caller.call("account/forgot-password", json!({"name": "two"})).await.status, status);
    }
    for _ in 0..2 {
        office.try_sign_in("anna", "a wrong guess", "").await;
    }
    office.try_sign_in("anna", PASSWORD, "").await.refused(429, "too_many_attempts");
}

#[tokio::test]
async fn a_mistyped_address_can_be_cancelled_and_its_owner_cannot_confirm_it() {
    let world = World::new().await;
    let (anna, ben) = (world.member("anna", &[]).await, world.member("ben", &[]).await);
    anna.confirming("profile/change-email", json!({"email": "typo@example.org"})).await.ok();
    let token = world.mail().await.pop().unwrap().token();
    for other in [&world.stranger, &ben] {
        other.use_link(&token, "").await.refused(403, "link_needs_sign_in");
    }
    anna.call("profile/cancel-email", json!({})).await.ok();
    assert_eq!(anna.get("profile").await["unvalidated_email"], "");
    anna.use_link(&token, "").await.refused(403, "link_invalid");
}
