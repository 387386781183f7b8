//! Reading types out of JSON with little code, for the browser.
//!
//! `serde_json::from_value` compiles each struct twice, to take it from an object and from a list, and words every way in
//! which a value can be wrong. That is much to download for an app that only ever asks whether a value fits. This hands a
//! struct its fields as a list, which needs far less code than reading them by name.
//!
//! Unlike `from_value`, it ignores unknown fields and what a list has beyond a tuple's length, reads no map whose keys
//! are numbers, and takes a missing field for `null` wherever that fits, even if the field has another default.

use std::fmt::{self, Display};

use serde::de::value::{MapDeserializer, SeqDeserializer, StrDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};
use serde_json::{Map, Value};

pub fn read<T: DeserializeOwned>(value: &Value) -> Option<T> {
    T::deserialize(Json(value)).ok()
}

pub fn parse<T: DeserializeOwned>(text: &str) -> Option<T> {
    read(&text.parse().ok()?)
}

#[derive(Debug)]
struct Unfit;

impl Display for Unfit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the value does not fit")
    }
}

impl std::error::Error for Unfit {}

impl de::Error for Unfit {
    fn custom<T: Display>(_: T) -> Self {
        Self
    }
}

#[derive(Clone, Copy)]
struct Json<'a>(&'a Value);

impl<'a> IntoDeserializer<'a, Unfit> for Json<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

fn entries(fields: &Map<String, Value>) -> MapDeserializer<'_, impl Iterator<Item = (&str, Json<'_>)>, Unfit> {
    MapDeserializer::new(fields.iter().map(|(name, value)| (name.as_str(), Json(value))))
}

fn items(items: &[Value]) -> SeqDeserializer<impl Iterator<Item = Json<'_>>, Unfit> {
    SeqDeserializer::new(items.iter().map(Json))
}

/// A struct's fields in the order of their declaration.
struct Fields<'a> {
    names: std::slice::Iter<'static, &'static str>,
    values: &'a Map<String, Value>,
}

impl<'a> Fields<'a> {
    fn next_value(&mut self) -> Option<&'a Value> {
        self.values.get(*self.names.next()?)
    }
}

impl<'a> de::SeqAccess<'a> for Fields<'a> {
    type Error = Unfit;

    /// For `None`, the struct takes the field's default, or fails if there is none.
    fn next_element_seed<T: DeserializeSeed<'a>>(&mut self, seed: T) -> Result<Option<T::Value>, Unfit> {
        let value = self.next_value();
        match seed.deserialize(Json(value.unwrap_or(&Value::Null))) {
            Err(Unfit) if value.is_none() => Ok(None),
            read => read.map(Some),
        }
    }
}

/// The name of an enum's variant, and its content.
struct Variant<'a>(&'a str, Json<'a>);

impl<'a> Variant<'a> {
    fn of(value: &'a Value) -> Option<Self> {
        match value {
            Value::String(name) => Some(Self(name, Json(&Value::Null))),
            Value::Object(fields) if fields.len() == 1 => fields.iter().next().map(|(name, it)| Self(name, Json(it))),
            _ => None,
        }
    }
}

impl<'a> de::EnumAccess<'a> for Variant<'a> {
    type Error = Unfit;
    type Variant = Json<'a>;

    fn variant_seed<T: DeserializeSeed<'a>>(self, seed: T) -> Result<(T::Value, Json<'a>), Unfit> {
        Ok((seed.deserialize(StrDeserializer::new(self.0))?, self.1))
    }
}

impl<'a> de::VariantAccess<'a> for Json<'a> {
    type Error = Unfit;

    fn unit_variant(self) -> Result<(), Unfit> {
        self.0.as_null().ok_or(Unfit)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'a>>(self, seed: T) -> Result<T::Value, Unfit> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value, Unfit> {
        self.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'a>>(self, names: &'static [&'static str], visitor: V) -> Result<V::Value, Unfit> {
        self.deserialize_struct("", names, visitor)
    }
}

/// Each method takes one kind of value, so that a visitor's code for the other kinds is never linked.
macro_rules! only {
    ($($($method:ident($($ignored:ty),*))* => $take:ident, $visit:ident($convert:expr);)*) => {$($(
        fn $method<V: Visitor<'a>>(self, $(_: $ignored,)* visitor: V) -> Result<V::Value, Unfit> {
            visitor.$visit(self.0.$take().map($convert).ok_or(Unfit)?)
        }
    )*)*};
}

impl<'a> Deserializer<'a> for Json<'a> {
    type Error = Unfit;

    only! {
        deserialize_bool() => as_bool, visit_bool(|flag| flag);
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() => as_u64, visit_u64(|number| number);
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() => as_i64, visit_i64(|number| number);
        deserialize_str() deserialize_string() deserialize_identifier() => as_str, visit_str(|text| text);
        deserialize_seq() deserialize_tuple(usize) => as_array, visit_seq(|list| items(list));
        deserialize_map() => as_object, visit_map(entries);
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>> f32 f64 char bytes byte_buf unit unit_struct tuple_struct
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Unfit> {
        visitor.visit_seq(Fields { names: names.iter(), values: self.0.as_object().ok_or(Unfit)? })
    }

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Unfit> {
        match self.0 {
            Value::Null => visitor.visit_unit(),
            Value::Bool(flag) => visitor.visit_bool(*flag),
            Value::Number(number) => match (number.as_u64(), number.as_i64()) {
                (Some(number), _) => visitor.visit_u64(number),
                (_, Some(number)) => visitor.visit_i64(number),
                _ => visitor.visit_f64(number.as_f64().ok_or(Unfit)?),
            },
            Value::String(text) => visitor.visit_str(text),
            Value::Array(list) => visitor.visit_seq(items(list)),
            Value::Object(fields) => visitor.visit_map(entries(fields)),
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Unfit> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &'static str, visitor: V) -> Result<V::Value, Unfit> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Unfit> {
        visitor.visit_enum(Variant::of(self.0).ok_or(Unfit)?)
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Unfit> {
        visitor.visit_unit()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::Principal;
    use crate::history::FieldChange;
    use crate::records::*;

    #[track_caller]
    fn agrees<T: DeserializeOwned + PartialEq + fmt::Debug>(value: Value, fits: bool) {
        assert_eq!(read::<T>(&value).is_some(), fits, "{value}");
        assert_eq!(read::<T>(&value), serde_json::from_value(value).ok());
    }

    #[test]
    fn reads_what_serde_json_reads() {
        for kind in Kind::ALL {
            agrees::<Record>(json!(kind.blank()), true);
        }
        agrees::<PersonDetails>(json!({"birth_date": "1990-03-31", "gender": "other", "extensions": {"a": "b"}}), true);
        agrees::<BusinessRoleChange>(json!({"delete": {"id": 7}}), true);
        agrees::<Vec<Origin>>(
            json!([{"kind": "system"}, {"id": 3, "kind": "rule"}, {"kind": "person", "id": 4}]),
            true,
        );
        agrees::<FieldChange>(json!({"field": "a", "after": [-1, 2.5, {"b": null}], "newer": 1}), true);
        agrees::<(i64, f64, Option<char>)>(json!([-3, 4, "ü"]), true);

        agrees::<Vec<Principal>>(json!([{"kind": "operator"}, {"id": 3, "kind": "person"}]), true);
        agrees::<AssignmentDetails>(json!({"valid_until": "2030-01-01T00:00:00Z"}), true);

        assert_eq!(read(&json!({"colour": "red"})), Some(PersonDetails::default()));
        agrees::<PersonDetails>(json!({"title": null}), false);
        agrees::<FieldChange>(json!({"after": 1}), false);
        agrees::<BusinessRoleChange>(json!("delete"), false);
        agrees::<PersonDetails>(json!({"informal": "yes"}), false);
        agrees::<Gender>(json!("unknown"), false);
        for number in [json!(-1), json!(1.5), json!(1u64 << 32), json!("1"), json!(null)] {
            agrees::<Lmid>(number, false);
        }
    }
}
