//! Merging two edits of one object.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::{Merged, is_same, merge};
use crate::testing::seeded;

const FIELDS: [&str; 5] = ["title", "roles", "active", "extensions.room", "extensions.desk"];

fn object() -> impl Strategy<Value = Value> {
    let text = || prop::sample::select(vec!["", "a", "b"]);
    let extensions = prop::collection::btree_map(prop::sample::select(vec!["room", "desk"]), text(), 0..3);
    (text(), prop::collection::vec(0..2, 0..2), any::<bool>(), extensions)
        .prop_map(|(title, roles, active, extensions)| json!({"title": title, "roles": roles, "active": active, "extensions": extensions}))
}

fn agree(first: &Value, second: &Value, field: &str) -> bool {
    let pointer = format!("/{}", field.replace('.', "/"));
    is_same(first.pointer(&pointer), second.pointer(&pointer))
}

#[test]
fn different_fields_merge_and_the_same_field_conflicts() {
    let base = json!({"title": "", "mobile": "1", "extensions": {"room": "A", "desk": "1"}});
    let mine = json!({"title": "Dr.", "mobile": "1", "extensions": {"room": "A"}});
    let theirs = json!({"title": "Prof.", "mobile": "2", "extensions": {"room": "B", "desk": "1", "floor": "3"}});
    let value = json!({"title": "Dr.", "mobile": "2", "extensions": {"room": "B", "floor": "3"}});
    assert_eq!(merge(&base, &mine, &theirs), Merged { value, conflicts: vec!["title".into()] });
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn no_edit_is_lost_or_invented_and_only_a_true_clash_is_a_conflict(base in object(), mine in object(), theirs in object()) {
        let Merged { value, conflicts } = merge(&base, &mine, &theirs);
        for field in FIELDS {
            let (i_changed, they_changed) = (!agree(&mine, &base, field), !agree(&theirs, &base, field));
            let winner = if i_changed { &mine } else { &theirs };
            prop_assert!(agree(&value, winner, field));
            prop_assert_eq!(conflicts.contains(&field.to_owned()), i_changed && they_changed && !agree(&mine, &theirs, field));
        }
    }

    #[test]
    fn it_does_not_matter_who_was_first(base in object(), mine in object(), theirs in object()) {
        let [mut one, mut other] = [merge(&base, &mine, &theirs), merge(&base, &theirs, &mine)];
        one.conflicts.sort();
        other.conflicts.sort();
        prop_assert_eq!(&one.conflicts, &other.conflicts);
        for field in FIELDS.into_iter().filter(|field| !one.conflicts.contains(&field.to_string())) {
            prop_assert!(agree(&one.value, &other.value, field));
        }
    }

    #[test]
    fn an_edit_that_has_already_arrived_changes_nothing(base in object(), mine in object(), theirs in object()) {
        let stored = merge(&base, &mine, &theirs).value;
        prop_assert_eq!(merge(&base, &mine, &stored), Merged { value: stored, conflicts: Vec::new() });
    }
}
