//! Erasing one person among many, who has written much of the history.

use super::sized;
use crate::support::*;

#[tokio::test(flavor = "multi_thread")]
async fn an_erasure_is_one_small_commit_and_reaches_every_entry_that_the_person_wrote() {
    let (world, count) = (World::new().await, sized(600, 5000));
    world
        .import((0..count).fold("Login,Last name\n".to_owned(), |file, number| file + &format!("u{number},Sample\n")))
        .await;
    let mut leaver = world.appoint("zorana", OTHER, &[ImsAdminTag, ImsUserAdmin]).await;
    leaver.address = "203.0.113.77:1".parse().unwrap();
    let (role, first) = (world.role("read", json!({})).await, world.admin.lmid + 1);
    // More entries than one statement updates.
    for people in Vec::from_iter(first..first + count).chunks(200) {
        leaver.call("bulk/apply", json!({"people": people, "action": {"grant": {"role": role}}})).await.ok();
    }
    let before = world.export(Dataset::History).await;
    assert_eq!(world.dump().await.matches("203.0.113.77").count() as u64, count);

    let revision = async || world.node.directory().await.unwrap().counters.revision;
    let earlier = revision().await;
    world.admin.on("users/erase", leaver.lmid).await.ok();
    assert_eq!(revision().await, earlier + 1);
    // One entry for the person, and one for each of their four assignments at most.
    assert!((1..=5).contains(&(world.export(Dataset::History).await.len() - before.len())));
    let dump = world.dump().await;
    assert!(!dump.contains("203.0.113.77") && !dump.contains("zorana"));
    world.assert_a_restart_loads_the_same().await;
}
