//! Fifty clients at once, spread over several nodes.

use std::collections::BTreeMap;

use tokio::task::JoinSet;

use crate::support::*;

/// Makes fifty calls at once, and returns how many got each HTTP status.
async fn race<Call: Future<Output = Answer> + Send + 'static>(
    personas: &[Persona],
    call: impl Fn(Persona, usize) -> Call,
) -> Vec<(u16, usize)> {
    let clients = personas.iter().cycle().take(50).enumerate();
    let answers =
        clients.map(|(number, persona)| call(persona.clone(), number)).collect::<JoinSet<_>>().join_all().await;
    let mut statuses = BTreeMap::new();
    answers.iter().for_each(|answer| *statuses.entry(answer.status).or_default() += 1);
    statuses.into_iter().collect()
}

pub async fn for_one_address(admins: &[Persona]) {
    let claim = |admin: Persona, number: usize| async move {
        let email = ["one@example.org", "One@Example.org"][number / 2 % 2];
        admin.create_user(&format!("claimant{number}"), &[], json!({"email": email})).await
    };
    assert_eq!(race(admins, claim).await, [(200, 1), (409, 49)]);
}

pub async fn for_one_record(admins: &[Persona]) {
    let id = admins[0].create("tenants", json!({"name": "Contested"})).await.ok()["id"].take();
    let save = |admin: Persona, number: usize| {
        let request = json!({"id": id, "version": 1, "details": {"name": format!("Name {number}")}});
        async move { admin.call("tenants/update", request).await }
    };
    assert_eq!(race(admins, save).await, [(200, 1), (409, 49)]);
    assert_eq!(admins[1].on("tenants/get", &id).await.ok()["version"], 2);
}

pub async fn for_nothing_in_common(admins: &[Persona]) {
    let create = |admin: Persona, number: usize| async move {
        admin.create_user(&format!("peer{number}"), &[], json!({})).await
    };
    assert_eq!(race(admins, create).await, [(200, 50)]);
}

/// Each of the last two super administrators disables the other.
pub async fn to_be_the_last(rivals: [Persona; 2]) {
    let sum = rivals[0].lmid + rivals[1].lmid;
    let statuses = race(&rivals, |rival, _| async move { rival.on("users/disable", sum - rival.lmid).await }).await;
    assert_eq!(statuses, [(200, 25), (401, 25)]);
    assert_ne!(rivals[0].is_signed_in().await, rivals[1].is_signed_in().await);
}

#[tokio::test(flavor = "multi_thread")]
async fn one_wins_where_they_compete_and_all_where_they_do_not() {
    let world = World::new().await;
    let admins = [world.admin.clone(), world.second_node().await.admin, world.second_node().await.admin];
    for_one_address(&admins).await;
    for_one_record(&admins).await;
    for_nothing_in_common(&admins).await;
    world.appoint("second", OTHER, &[ImsAdminTag, SuperAdmin]).await;
    to_be_the_last([world.admin.clone(), world.second_node().await.persona("second").await]).await;
    assert_eq!(world.store.verify(&world.options).await.unwrap().faults, [""; 0]);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_last_two_super_administrators_cannot_both_step_down() {
    for _ in 0..super::sized(2, 20) {
        let world = World::new().await;
        world.appoint("second", OTHER, &[ImsAdminTag, SuperAdmin]).await;
        let both = [world.admin.clone(), world.second_node().await.persona("second").await];
        let mut requests = BTreeMap::new();
        for persona in &both {
            let id = persona.assignment(persona.lmid, SuperAdmin).await["id"].take();
            requests.insert(persona.lmid, json!({"person": persona.lmid, "id": id}));
        }
        let step_down = |persona: Persona, _| {
            let request = requests[&persona.lmid].clone();
            async move { persona.call("assignments/delete", request).await }
        };
        let statuses = race(&both, step_down).await;
        assert_eq!((statuses[0], statuses.last()), ((200, 1), Some(&(409, 25))));
    }
}
