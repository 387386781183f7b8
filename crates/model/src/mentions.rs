//! Finding the people whom a response names, so that its stored copies can go when one of them is erased.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::records::Lmid;

/// The people whose records, rows or links the response holds. Other numbers with the same digits do not count.
pub fn people_in(response: &Value) -> BTreeSet<Lmid> {
    match response {
        Value::Array(items) => items.iter().flat_map(people_in).collect(),
        Value::Object(fields) => {
            let own = fields.get("lmid").and_then(|lmid| lmid.as_u64()?.try_into().ok()).map(Lmid);
            let is_link = fields.get("kind").is_some_and(|kind| kind == "person");
            let linked = fields.get("id").filter(|_| is_link).and_then(|id| id.as_str()?.parse().ok());
            fields.values().flat_map(people_in).chain(own).chain(linked).collect()
        }
        _ => BTreeSet::new(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn records_and_links_count_and_other_numbers_do_not() {
        let response = json!({
            "items": [{"lmid": 1000002, "telephone": "1000003", "units": [{"kind": "unit", "id": "1000004"}]}],
            "manager": {"kind": "person", "id": "1000005"},
            "id": 1000006,
        });
        assert_eq!(people_in(&response), [Lmid(1000002), Lmid(1000005)].into());
    }
}
