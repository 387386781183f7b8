//! Rotating the signing keys.

use model::history::FieldChange;

use super::KeyRotation;
use crate::testing::*;
use crate::transaction::Effect;

fn rotation(new_keys: &[&str], withdraws: bool) -> KeyRotation {
    let key = |id: &&str| SigningKey {
        private: Some(id.to_string().into()),
        public: json!({"kid": id}),
        valid_from: None,
        valid_until: None,
    };
    KeyRotation { new_keys: new_keys.iter().map(key).collect(), withdraws, retention: TimeDelta::days(1) }
}

fn stored(world: &World) -> (KeyRing, Option<FieldChange>) {
    let [Effect::ReplaceKeys { ring, rotation }] = &world.take_effects()[..] else { panic!("no keys were stored") };
    (ring.clone(), rotation.clone())
}

fn first_keys(world: &World) -> (KeyRing, Option<FieldChange>) {
    world
        .admin
        .act(|transaction| transaction.create_first_keys(&KeyRing::default(), rotation(&["a", "b"], false)))
        .unwrap();
    stored(world)
}

fn rotate(world: &World, ring: &KeyRing, rotation: KeyRotation) -> (KeyRing, Option<FieldChange>) {
    world.admin.act(|transaction| transaction.rotate_keys(ring, rotation)).unwrap();
    stored(world)
}

/// The ID of each key, and whether it signs.
fn keys(ring: &KeyRing) -> Vec<(&str, bool)> {
    ring.signing_keys.iter().map(|key| (key.id(), key.signs())).collect()
}

#[test]
fn only_a_super_administrator_makes_or_rotates_keys() {
    let (world, ring) = (World::new(), KeyRing::default());
    let almost = world.appoint("almost", OTHER, &[ImsAdminTag, ImsUserAdmin, ApplicationAdmin]);
    almost
        .act(|transaction| transaction.create_first_keys(&ring, rotation(&["a", "b"], false)))
        .refused(Forbidden, "missing_right");
    almost
        .act(|transaction| transaction.rotate_keys(&ring, rotation(&["a"], false)))
        .refused(Forbidden, "missing_right");
}

#[test]
fn the_next_key_takes_over_and_the_old_one_stays_published_for_a_while() {
    let world = World::new();
    let (first, entry) = first_keys(&world);
    assert_eq!((first.version, keys(&first), entry), (1, vec![("a", true), ("b", false)], None));

    let (second, entry) = rotate(&world, &first, rotation(&["c"], false));
    assert_eq!((second.version, keys(&second)), (2, vec![("a", false), ("b", true), ("c", false)]));
    let old = &second.signing_keys[0];
    assert!(old.is_published(world.now()) && !old.is_published(world.in_days(1)));
    assert_eq!(old.private, None);
    let (before, after) = (json!(["a", "b"]), json!(["a", "b", "c"]));
    assert_eq!(entry, Some(FieldChange { field: "signing_keys".into(), before, after }));

    world.pass(TimeDelta::days(1));
    let (third, _) = rotate(&world, &second, rotation(&["d"], false));
    assert_eq!(keys(&third), [("b", false), ("c", true), ("d", false)]);
}

#[test]
fn withdrawing_drops_every_earlier_key_at_once() {
    let world = World::new();
    let (ring, _) = rotate(&world, &first_keys(&world).0, rotation(&["c", "d"], true));
    assert_eq!(keys(&ring), [("c", true), ("d", false)]);
}
