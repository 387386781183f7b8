//! A person's extra attributes, by name. They are a sorted list because a single `BTreeMap` node would take more memory
//! than the rest of the person.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize, Serializer};

type Map = BTreeMap<String, String>;

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(from = "Map")]
pub struct Extensions(Vec<(String, String)>);

impl Extensions {
    fn position(&self, name: &str) -> Result<usize, usize> {
        self.0.binary_search_by(|(other, _)| other.as_str().cmp(name))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn has(&self, name: &str) -> bool {
        self.position(name).is_ok()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&String, &String)> {
        self.0.iter().map(|(name, value)| (name, value))
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (&String, &mut String)> {
        self.0.iter_mut().map(|(name, value)| (&*name, value))
    }

    /// Replaces any value with the same name.
    pub fn insert(&mut self, name: String, value: String) {
        let place = self.position(&name).map_or_else(|position| position..position, |position| position..position + 1);
        self.0.splice(place, [(name, value)]);
        self.0.shrink_to_fit();
    }

    pub fn retain(&mut self, is_kept: impl Fn(&str, &str) -> bool) {
        self.0.retain(|(name, value)| is_kept(name, value));
    }
}

impl From<Map> for Extensions {
    fn from(map: Map) -> Self {
        let mut list = Vec::with_capacity(map.len());
        list.extend(map);
        Self(list)
    }
}

impl FromIterator<(String, String)> for Extensions {
    fn from_iter<Pairs: IntoIterator<Item = (String, String)>>(pairs: Pairs) -> Self {
        Map::from_iter(pairs).into()
    }
}

impl Serialize for Extensions {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn they_behave_and_travel_as_a_map() {
        let mut extensions: Extensions = serde_json::from_str(r#"{"room": "1", "desk": "2"}"#).unwrap();
        for (name, value) in [("floor", "3"), ("room", "4"), ("badge", "5")] {
            extensions.insert(name.into(), value.into());
        }
        let expected = json!({"badge": "5", "desk": "2", "floor": "3", "room": "4"});
        assert_eq!(serde_json::to_value(&extensions).unwrap(), expected);
        assert_eq!(extensions, serde_json::from_value(expected).unwrap());
        assert!(extensions.has("floor") && !extensions.has("Floor"));
    }
}
