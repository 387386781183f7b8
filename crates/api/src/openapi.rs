//! The OpenAPI description, generated from the same declarations as the server functions.

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, SchemaGenerator};
use serde_json::{Map, Value, json};

use crate::*;

pub const PATH: &str = "/api/openapi.json";
const JSON: &str = "application/json";

pub(crate) struct Description {
    generator: SchemaGenerator,
    paths: Map<String, Value>,
}

impl Description {
    pub(crate) fn add<Arguments: JsonSchema, Answer: JsonSchema>(&mut self, endpoint: &str, text: &str) {
        let content = json!({JSON: {"schema": self.generator.subschema_for::<Arguments>()}});
        let mut operation = self.operation::<Answer>(endpoint, text, content);
        let path = format!("/api/{endpoint}");
        if is_public(&path) {
            operation.insert("security".to_owned(), json!([]));
        } else {
            operation.insert("parameters".to_owned(), json!([{"$ref": "#/components/parameters/IdempotencyKey"}]));
        }
        self.paths.insert(path, json!({"post": operation}));
    }

    fn add_upload<Answer: JsonSchema>(&mut self, path: &str, text: &str) {
        // JSON Schema cannot express "a line of JSON, then a file", so the description names the line's schema.
        self.generator.subschema_for::<imports::Order>();
        let text = format!("{text} The body is one line of JSON, an `ImportOrder`, and then the file.");
        let operation =
            self.operation::<Answer>(path.trim_start_matches("/api/"), &text, json!({imports::CONTENT_TYPE: {}}));
        self.paths.insert(path.to_owned(), json!({"post": operation}));
    }

    fn add_downloads(&mut self) {
        use reports::FileFormat::{Csv, Xlsx};
        self.add_download::<reports::Download>(
            reports::DOWNLOAD_PATH,
            "Streams a whole report as a file.",
            &[Csv, Xlsx],
        );
        let text = "Streams a review's evidence. Needs REVIEW_MANAGER or AUDIT_READER.";
        self.add_download::<crate::ById<model::records::ReviewId>>(crate::reviews::EVIDENCE_PATH, text, &[Csv]);
    }

    fn add_download<Order: JsonSchema>(&mut self, path: &str, text: &str, formats: &[reports::FileFormat]) {
        let content = json!({JSON: {"schema": self.generator.subschema_for::<Order>()}});
        let mut operation = self.operation::<()>(path.trim_start_matches("/api/"), text, content);
        let types = formats.iter().map(|format| (format.content_type(), json!({})));
        let done = operation.get_mut("responses").and_then(|responses| responses.pointer_mut("/200/content"));
        done.into_iter().for_each(|content| *content = types.clone().collect());
        self.paths.insert(path.to_owned(), json!({"post": operation}));
    }

    fn operation<Answer: JsonSchema>(&mut self, endpoint: &str, text: &str, content: Value) -> Map<String, Value> {
        let done =
            json!({"description": "Done", "content": {JSON: {"schema": self.generator.subschema_for::<Answer>()}}});
        let fields = [
            ("operationId", json!(endpoint.replace(['/', '-'], "_"))),
            ("tags", json!([endpoint.split('/').next()])),
            ("description", json!(text.trim())),
            ("requestBody", json!({"required": true, "content": content})),
            ("responses", json!({"200": done, "default": {"$ref": "#/components/responses/Refusal"}})),
        ];
        fields.into_iter().filter(|(_, value)| value != "").map(|(name, value)| (name.to_owned(), value)).collect()
    }
}

pub fn document() -> Value {
    let settings =
        SchemaSettings::draft2020_12().with(|settings| settings.definitions_path = "/components/schemas".into());
    let mut description = Description { generator: settings.into_generator(), paths: Map::new() };
    DESCRIPTIONS.iter().for_each(|describe| describe(&mut description));
    description.add_upload::<imports::Preview>(imports::PREVIEW_PATH, "Says what an import would do.");
    description.add_upload::<String>(imports::APPLY_PATH, "Starts an import, and answers with the id of its run.");
    description.add_downloads();
    let refusal = description.generator.subschema_for::<ApiError>();
    let mut document = json!({
        "openapi": "3.1.0",
        "info": {
            "title": "Rolebook",
            "version": env!("CARGO_PKG_VERSION"),
            "description": "Every function of the admin tool and of MyProfile. Later releases may add fields to any answer.",
        },
        "security": [{"token": []}],
        "paths": description.paths,
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "parameters": {"IdempotencyKey": {
                "name": IDEMPOTENCY_HEADER,
                "in": "header",
                "description": "A repeated write with the same key gets the first one's answer, and changes nothing.",
                "schema": {"type": "string", "pattern": "^[!-~]{1,128}$"},
            }},
            "responses": {"Refusal": {"description": "Refused, or failed", "content": {JSON: {"schema": refusal}}}},
            "schemas": description.generator.take_definitions(true),
        },
    });
    document.sort_all_objects();
    document
}
