//! Reading types out of JSON with little code, for the browser.
//!
//! `serde_json::from_value` compiles each struct twice, as it also takes one from a list, and words every way in which
//! a value can be wrong. That is much to download for an app that only ever asks whether a value fits.
//! Unlike it, this reads no map whose keys are numbers, and ignores what a list has beyond a tuple's length.

use std::fmt::{self, Display};

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer, StrDeserializer};
use serde::de::{self, DeserializeOwned, Deserializer, IntoDeserializer, Visitor};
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
        deserialize_map() deserialize_struct(&'static str, &'static [&'static str]) => as_object, visit_map(entries);
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>> f32 f64 char bytes byte_buf unit unit_struct tuple_struct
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
        match self.0 {
            Value::String(variant) => visitor.visit_enum(StrDeserializer::new(variant)),
            Value::Object(fields) if fields.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(entries(fields)))
            }
            _ => Err(Unfit),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Unfit> {
        visitor.visit_unit()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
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

        agrees::<PersonDetails>(json!({"colour": "red"}), false);
        agrees::<PersonDetails>(json!({"informal": "yes"}), false);
        agrees::<Gender>(json!("unknown"), false);
        for number in [json!(-1), json!(1.5), json!(1u64 << 32), json!("1"), json!(null)] {
            agrees::<Lmid>(number, false);
        }
    }
}
