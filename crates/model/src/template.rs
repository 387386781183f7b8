//! The templates of a target's mapping, such as `{first_name|initials|lower}.{last_name|ascii|lower}`.

use crate::Problem;
use crate::records::is_extension_name;

pub const TEMPLATE_LIMIT: usize = 500;

/// A template can also name `extensions.NAME` and `parameters.NAME`.
pub const FIELDS: [&str; 18] = [
    "first_name",
    "last_name",
    "display_name",
    "title",
    "username",
    "email",
    "telephone",
    "mobile",
    "language",
    "birth_date",
    "first_day",
    "last_day",
    "lmid",
    "uuid",
    "unit",
    "unit_id",
    "unit_path",
    "company",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Template(pub Vec<Piece>);

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    /// The first of the fields that is not empty, after the functions.
    Value {
        fields: Vec<String>,
        functions: Vec<Function>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Lower,
    Upper,
    Ascii,
    /// The first letter of each word.
    Initials,
    /// What precedes the `@` of an address.
    Local,
    Length(usize),
}

impl Template {
    pub fn parse(mut text: &str) -> Result<Self, Problem> {
        let mut pieces = Vec::new();
        while let Some(position) = text.find(['{', '}']) {
            let (before, rest) = text.split_at(position);
            pieces.push(Piece::Text(before.to_owned()));
            if let Some((brace, after)) =
                ["{{", "}}"].iter().find_map(|pair| pair.get(1..).zip(rest.strip_prefix(pair)))
            {
                pieces.push(Piece::Text(brace.to_owned()));
                text = after;
                continue;
            }
            let (inside, after) =
                rest.strip_prefix('{').and_then(|rest| rest.split_once('}')).ok_or(Problem::TemplateUnclosed)?;
            pieces.push(value(inside)?);
            text = after;
        }
        pieces.push(Piece::Text(text.to_owned()));
        pieces.retain(|piece| *piece != Piece::Text(String::new()));
        Ok(Self(pieces))
    }
}

fn value(text: &str) -> Result<Piece, Problem> {
    let mut parts = text.split('|').map(str::trim);
    let fields = parts.next().unwrap_or_default().split(" or ").map(|name| field(name.trim()));
    Ok(Piece::Value {
        fields: fields.collect::<Result<_, _>>()?,
        functions: parts.map(function).collect::<Result<_, _>>()?,
    })
}

fn field(name: &str) -> Result<String, Problem> {
    let is_known = match name.split_once('.') {
        Some(("extensions", own)) => is_extension_name(own),
        Some(("parameters", own)) => !own.is_empty(),
        _ => FIELDS.contains(&name),
    };
    if is_known { Ok(name.to_owned()) } else { Err(Problem::TemplateUnknownField { name: name.to_owned() }) }
}

fn function(name: &str) -> Result<Function, Problem> {
    Ok(match name {
        "lower" => Function::Lower,
        "upper" => Function::Upper,
        "ascii" => Function::Ascii,
        "initials" => Function::Initials,
        "local" => Function::Local,
        _ => {
            let length = name.strip_prefix("length:").and_then(|number| number.trim().parse().ok());
            Function::Length(length.ok_or_else(|| Problem::TemplateUnknownFunction { name: name.to_owned() })?)
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_text_alternatives_functions_and_doubled_braces() {
        let fields = vec!["username".to_owned(), "extensions.login".to_owned()];
        let value = Piece::Value { fields, functions: vec![Function::Lower, Function::Length(8)] };
        let text = |text: &str| Piece::Text(text.to_owned());
        assert_eq!(
            Template::parse("x-{ username or extensions.login | lower|length:8 }}}").unwrap().0,
            [text("x-"), value, text("}")]
        );
    }

    #[test]
    fn names_what_is_wrong() {
        for (text, code) in [
            ("{email", "template_unclosed"),
            ("email}", "template_unclosed"),
            ("{}", "template_unknown_field"),
            ("{password}", "template_unknown_field"),
            ("{email|length:x}", "template_unknown_function"),
        ] {
            assert_eq!(Template::parse(text).unwrap_err().code(), code, "{text}");
        }
    }
}
