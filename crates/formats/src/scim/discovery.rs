//! The discovery documents: `ServiceProviderConfig`, `ResourceTypes` and `Schemas`.

use serde_json::{Value, json};

use super::listing::PAGE_LIMIT;
use super::schema::{Attribute, DataType, ENTERPRISE, EXTENSIONS, ResourceType};

const CORE: &str = "urn:ietf:params:scim:schemas:core:2.0";

pub fn service_provider_config(base: &str) -> Value {
    json!({
        "schemas": [format!("{CORE}:ServiceProviderConfig")],
        "patch": {"supported": true},
        "bulk": {"supported": false, "maxOperations": 0, "maxPayloadSize": 0},
        "filter": {"supported": true, "maxResults": PAGE_LIMIT},
        "changePassword": {"supported": false},
        "sort": {"supported": true},
        "etag": {"supported": true},
        "authenticationSchemes": [{"type": "oauthbearertoken", "name": "Bearer token", "description": "The token of a source", "primary": true}],
        "meta": {"resourceType": "ServiceProviderConfig", "location": format!("{base}/ServiceProviderConfig")},
    })
}

pub fn resource_types(base: &str) -> Vec<Value> {
    let describe = |resource_type: ResourceType| {
        let name = resource_type.name();
        // Our own extension is only under /Schemas. Generic clients such as scim2-tester fill every attribute that is
        // announced here, and put arbitrary text into dates.
        let announced = resource_type.extensions().filter(|extension| extension.name == ENTERPRISE);
        let extensions: Vec<Value> =
            announced.map(|extension| json!({"schema": extension.name, "required": false})).collect();
        json!({
            "schemas": [format!("{CORE}:ResourceType")],
            "id": name,
            "name": name,
            "endpoint": format!("/{name}s"),
            "schema": resource_type.schema(),
            "schemaExtensions": extensions,
            "meta": {"resourceType": "ResourceType", "location": format!("{base}/ResourceTypes/{name}")},
        })
    };
    ResourceType::ALL.map(describe).into()
}

pub fn schemas(base: &str) -> Vec<Value> {
    let own = ResourceType::ALL
        .map(|resource_type| (resource_type.schema(), resource_type.name(), resource_type.own_attributes()));
    let describe = |(id, name, attributes): (&str, &str, &[Attribute])| {
        json!({
            "schemas": [format!("{CORE}:Schema")],
            "id": id,
            "name": name,
            "attributes": attributes.iter().map(definition).collect::<Value>(),
            "meta": {"resourceType": "Schema", "location": format!("{base}/Schemas/{id}")},
        })
    };
    let extensions = EXTENSIONS.iter().map(|(name, extension)| (extension.name, *name, extension.sub_attributes()));
    own.into_iter().chain(extensions).map(describe).collect()
}

fn definition(attribute: &Attribute) -> Value {
    let (type_name, particular) = match attribute.data_type {
        DataType::Text if attribute.canonical_values.is_empty() => ("string", None),
        DataType::Text => ("string", Some(("canonicalValues", json!(attribute.canonical_values)))),
        DataType::Boolean => ("boolean", None),
        DataType::DateTime => ("dateTime", None),
        DataType::Reference(targets) => ("reference", Some(("referenceTypes", json!(targets)))),
        DataType::Complex(parts) => ("complex", Some(("subAttributes", parts.iter().map(definition).collect()))),
    };
    let general = [
        ("name", json!(attribute.name)),
        ("type", json!(type_name)),
        ("multiValued", json!(attribute.is_multi_valued)),
        ("required", json!(attribute.is_required)),
        ("caseExact", json!(attribute.is_case_exact)),
        ("mutability", json!(if attribute.is_read_only { "readOnly" } else { "readWrite" })),
        ("returned", json!("default")),
        ("uniqueness", json!(if attribute.is_required { "server" } else { "none" })),
    ];
    general.into_iter().chain(particular).collect()
}
