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

/// Where a path leads once `removed` is gone: nowhere if it lay inside, and one place up if it is later in the same list.
pub fn after_removal(path: &str, removed: &str) -> Option<String> {
    if path == removed || path.starts_with(&format!("{removed}.")) {
        return None;
    }
    let moved = || {
        let (list, gap) = removed.rsplit_once('.')?;
        let inside = path.strip_prefix(list)?.strip_prefix('.')?;
        let (position, rest) = inside.split_at(inside.find('.').unwrap_or(inside.len()));
        let position: usize = position.parse().ok()?;
        (position > gap.parse().ok()?).then(|| format!("{list}.{}{rest}", position - 1))
    };
    Some(moved().unwrap_or_else(|| path.to_owned()))
}

/// Whether one path is the other, or lies inside it.
pub fn overlap(first: &str, second: &str) -> bool {
    first.split('.').zip(second.split('.')).all(|(one, other)| one == other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removing_an_item_moves_the_later_ones_up() {
        for (path, expected) in [
            ("a.0", Some("a.0")),
            ("a.1", None),
            ("a.1.b", None),
            ("a.2.b", Some("a.1.b")),
            ("a.10", Some("a.9")),
            ("ab.2", Some("ab.2")),
        ] {
            assert_eq!(after_removal(path, "a.1").as_deref(), expected, "{path}");
        }
    }
}
