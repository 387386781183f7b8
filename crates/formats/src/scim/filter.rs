//! Resolves a filter's attribute names against the schema, and evaluates it.

use std::cmp::Ordering;

use model::records::Instant;
use model::records::contact::name_key;
use scim_v2::filter::{AttrExp, AttrPath, CompValue, CompareOp, Filter, ValFilter};
use serde_json::Value;

use super::document::values_at;
use super::schema::{Attribute, DataType, Path, ResourceType};
use super::{Error, ScimResult};

const LENGTH_LIMIT: usize = 10_000;

#[derive(Debug)]
pub enum Condition {
    Present(Path),
    Compare(Path, CompareOp, Value),
    /// At least one item of a list meets the inner condition.
    Within(Path, Box<Condition>),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

fn invalid(detail: impl ToString) -> Error {
    Error::bad("invalidFilter", detail)
}

impl Condition {
    pub fn parse(resource_type: ResourceType, text: &str) -> ScimResult<Self> {
        if text.len() > LENGTH_LIMIT {
            return Err(invalid(format!("A filter has at most {LENGTH_LIMIT} bytes.")));
        }
        // Entra sends `emails[type eq "work"].value eq "x"`, which the grammar allows only as the path of a patch.
        let parse_entra_form =
            || text.split_once("].").and_then(|(inside, rest)| format!("{inside} and {rest}]").parse::<Filter>().ok());
        let filter = text.parse::<Filter>().or_else(|error| {
            parse_entra_form().ok_or_else(|| invalid(format!("The filter cannot be read: {error}")))
        })?;
        Self::of(resource_type, &filter)
    }

    fn of(resource_type: ResourceType, filter: &Filter) -> ScimResult<Self> {
        let each = |filters: &[Filter]| {
            filters.iter().map(|filter| Self::of(resource_type, filter)).collect::<ScimResult<Vec<Self>>>()
        };
        Ok(match filter {
            Filter::Attr(test) => Self::of_test(test, |path| resource_type.resolve(path))?,
            Filter::ValuePath(inner) => {
                let path = resource_type.resolve(&inner.attr).ok_or_else(|| unknown(&inner.attr))?;
                let condition = Self::inside(path.last().ok_or_else(|| unknown(&inner.attr))?, &inner.filter)?;
                Self::Within(path, condition.into())
            }
            Filter::Not(inner) => Self::Not(Self::of(resource_type, inner)?.into()),
            Filter::And(filters) => Self::All(each(filters)?),
            Filter::Or(filters) => Self::Any(each(filters)?),
        })
    }

    /// Builds the condition in square brackets, which tests the items of `list`.
    pub fn inside(list: &Attribute, filter: &ValFilter) -> ScimResult<Self> {
        let each = |filters: &[ValFilter]| {
            filters.iter().map(|filter| Self::inside(list, filter)).collect::<ScimResult<Vec<Self>>>()
        };
        Ok(match filter {
            ValFilter::Attr(test) => Self::of_test(test, |path| Some(vec![list.sub_attribute(&path.name)?]))?,
            ValFilter::Not(inner) => Self::Not(Self::inside(list, inner)?.into()),
            ValFilter::And(filters) => Self::All(each(filters)?),
            ValFilter::Or(filters) => Self::Any(each(filters)?),
        })
    }

    fn of_test(test: &AttrExp, resolve: impl Fn(&AttrPath) -> Option<Path>) -> ScimResult<Self> {
        let (AttrExp::Present(name) | AttrExp::Comparison(name, ..)) = test;
        let mut path = resolve(name).ok_or_else(|| unknown(name))?;
        let (operator, value): (CompareOp, Value) = match test {
            AttrExp::Present(_) | AttrExp::Comparison(_, CompareOp::Ne, CompValue::Null) => {
                return Ok(Self::Present(path));
            }
            AttrExp::Comparison(_, CompareOp::Eq, CompValue::Null) => return Ok(Self::Not(Self::Present(path).into())),
            AttrExp::Comparison(_, _, CompValue::Null) => return Err(invalid("Only `eq` and `ne` compare with null.")),
            AttrExp::Comparison(_, operator, CompValue::Str(text)) => (operator.clone(), text.as_str().into()),
            AttrExp::Comparison(_, operator, CompValue::Number(number)) => {
                (operator.clone(), number.to_string().into())
            }
            AttrExp::Comparison(_, operator, flag) => (operator.clone(), (*flag == CompValue::True).into()),
        };
        // `emails co "x"` means `emails.value co "x"`.
        path.extend(path.last().and_then(|attribute| attribute.sub_attribute("value")));
        let attribute = path.last().ok_or_else(|| unknown(name))?;
        let fits = match attribute.data_type {
            DataType::Boolean => matches!(operator, CompareOp::Eq | CompareOp::Ne),
            DataType::DateTime => value.as_str().is_some_and(|text| text.parse::<Instant>().is_ok()),
            DataType::Complex(_) => false,
            _ => true,
        };
        let value = super::document::read_item(attribute, &value).ok().flatten().filter(|_| fits);
        Ok(Self::Compare(
            path,
            operator,
            value.ok_or_else(|| invalid(format!("`{name}` cannot be compared in that way.")))?,
        ))
    }

    pub fn matches(&self, resource: &Value) -> bool {
        match self {
            Self::Present(path) => values_at(resource, path).into_iter().any(|value| value != ""),
            Self::Compare(path, CompareOp::Ne, _) if values_at(resource, path).is_empty() => true,
            Self::Compare(path, operator, wanted) => {
                values_at(resource, path).into_iter().any(|found| compares(path, found, operator, wanted))
            }
            Self::Within(path, inner) => values_at(resource, path).into_iter().any(|item| inner.matches(item)),
            Self::Not(inner) => !inner.matches(resource),
            Self::All(conditions) => conditions.iter().all(|condition| condition.matches(resource)),
            Self::Any(conditions) => conditions.iter().any(|condition| condition.matches(resource)),
        }
    }

    /// The value that the named attribute must equal for this condition to hold, if there is one.
    pub fn required_value(&self, name: &str) -> Option<&Value> {
        match self {
            Self::Compare(path, CompareOp::Eq, value) if matches!(path[..], [only] if only.name == name) => Some(value),
            Self::All(conditions) => conditions.iter().find_map(|condition| condition.required_value(name)),
            _ => None,
        }
    }
}

fn unknown(name: &AttrPath) -> Error {
    invalid(format!("There is no attribute `{name}`."))
}

/// A string that compares and sorts in the same way as the value.
pub fn comparable(path: &[&Attribute], value: &Value) -> String {
    match (path.last(), value) {
        (Some(Attribute { data_type: DataType::DateTime, .. }), Value::String(text))
            if let Ok(instant) = text.parse::<Instant>() =>
        {
            instant.format("%Y%m%d%H%M%S%.9f").to_string()
        }
        (Some(Attribute { is_case_exact: false, .. }), Value::String(text)) => name_key(text),
        (_, Value::String(text)) => text.clone(),
        _ => value.to_string(),
    }
}

fn compares(path: &[&Attribute], found: &Value, operator: &CompareOp, wanted: &Value) -> bool {
    let (found, wanted) = (comparable(path, found), comparable(path, wanted));
    let order: Ordering = found.cmp(&wanted);
    match operator {
        CompareOp::Eq => order.is_eq(),
        CompareOp::Ne => order.is_ne(),
        CompareOp::Co => found.contains(&wanted),
        CompareOp::Sw => found.starts_with(&wanted),
        CompareOp::Ew => found.ends_with(&wanted),
        CompareOp::Gt => order.is_gt(),
        CompareOp::Ge => order.is_ge(),
        CompareOp::Lt => order.is_lt(),
        CompareOp::Le => order.is_le(),
    }
}
