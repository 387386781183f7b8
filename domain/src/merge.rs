//! Carrying a form's edits over to a newer version of its object.

use serde_json::Value;

/// `theirs`, with each field in which `mine` differs from `base` as it is in `mine`.
pub fn rebase(base: &Value, mine: &Value, theirs: &Value) -> Value {
    rebase_field(Some(base), Some(mine), Some(theirs)).unwrap_or_default()
}

fn rebase_field(base: Option<&Value>, mine: Option<&Value>, theirs: Option<&Value>) -> Option<Value> {
    match (base, mine, theirs) {
        (Some(Value::Object(base)), Some(Value::Object(mine)), Some(Value::Object(theirs))) => {
            let field =
                |name: &String| Some((name.clone(), rebase_field(base.get(name), mine.get(name), theirs.get(name))?));
            Some(mine.keys().chain(theirs.keys()).filter_map(field).collect())
        }
        _ if mine == base => theirs.cloned(),
        _ => mine.cloned(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn keeps_my_edits_and_takes_the_rest_from_them() {
        let base = json!({"title": "", "mobile": "1", "extensions": {"room": "A", "desk": "1"}});
        let mine = json!({"title": "Dr.", "mobile": "1", "extensions": {"room": "A"}});
        let theirs = json!({"title": "Prof.", "mobile": "2", "extensions": {"room": "B", "desk": "1", "floor": "3"}});
        let expected = json!({"title": "Dr.", "mobile": "2", "extensions": {"room": "B", "floor": "3"}});
        assert_eq!(rebase(&base, &mine, &theirs), expected);
    }
}
