//! Dotted paths into a draft, such as `extensions.room` and `parameters.0.name`.

use serde_json::Value;

pub fn get<'a>(draft: &'a Value, path: &str) -> Option<&'a Value> {
    path.split('.').try_fold(draft, |value, step| match value {
        Value::Array(items) => items.get(step.parse::<usize>().ok()?),
        other => other.get(step),
    })
}

fn parent<'a, 'p>(draft: &'a mut Value, path: &'p str) -> Option<(&'a mut Value, &'p str)> {
    let Some((above, last)) = path.rsplit_once('.') else { return Some((draft, path)) };
    Some((draft.pointer_mut(&format!("/{}", above.replace('.', "/")))?, last))
}

/// In a list, a position past the end appends.
pub fn set(draft: &mut Value, path: &str, value: Value) {
    match parent(draft, path) {
        Some((Value::Object(fields), name)) => drop(fields.insert(name.to_owned(), value)),
        Some((Value::Array(items), position)) => {
            match position.parse().ok().and_then(|position: usize| items.get_mut(position)) {
                Some(item) => *item = value,
                None => items.push(value),
            }
        }
        _ => {}
    }
}

pub fn remove(draft: &mut Value, path: &str) {
    match parent(draft, path) {
        Some((Value::Object(fields), name)) => drop(fields.remove(name)),
        Some((Value::Array(items), position)) => {
            if let Some(position) = position.parse().ok().filter(|position: &usize| *position < items.len()) {
                items.remove(position);
            }
        }
        _ => {}
    }
}

/// Whether one path is the other, or lies inside it.
pub fn overlap(first: &str, second: &str) -> bool {
    first.split('.').zip(second.split('.')).all(|(one, other)| one == other)
}
