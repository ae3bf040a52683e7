//! An OpenAPI 3.1 document that is being put together.

use axum::http::{Method, StatusCode};
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, SchemaGenerator};
use serde_json::{Map, Value, json};

pub(crate) struct Document {
    paths: Value,
    /// Describes types as they are read, so a field with a default is optional.
    requests: SchemaGenerator,
    /// Describes types as they are written, so a field that may be null is still required.
    responses: SchemaGenerator,
}

/// The description of one route.
pub(crate) struct Operation<'a> {
    json: &'a mut Value,
    requests: &'a mut SchemaGenerator,
    responses: &'a mut SchemaGenerator,
}

impl Document {
    pub(crate) fn new() -> Self {
        let settings = SchemaSettings::draft2020_12().with(|settings| {
            settings.definitions_path = "/components/schemas".into();
            settings.meta_schema = None;
        });
        Self {
            paths: json!({}),
            requests: settings.clone().for_deserialize().into_generator(),
            responses: settings.for_serialize().into_generator(),
        }
    }

    /// Adds a route. Any route may be refused, with the cause in plain text.
    pub(crate) fn operation(
        &mut self,
        method: &Method,
        path: &str,
        id: &str,
        summary: &str,
    ) -> Operation<'_> {
        let json = &mut self.paths[path][method.as_str().to_lowercase()];
        *json = json!({
            "operationId": id,
            "summary": summary,
            "responses": { "default": { "$ref": "#/components/responses/Refused" } },
        });
        Operation { json, requests: &mut self.requests, responses: &mut self.responses }
    }

    pub(crate) fn finish(mut self, description: &str) -> Value {
        // A type that goes both ways is described as it is read, which allows more.
        let mut schemas: Map<_, _> = self.responses.take_definitions(true);
        schemas.extend(self.requests.take_definitions(true));
        let refused = json!({
            "description": "The cause, in words",
            "content": { "text/plain": { "schema": { "type": "string" } } },
        });
        json!({
            "openapi": "3.1.0",
            "info": { "title": "Perigon", "version": "1", "description": description },
            "paths": self.paths,
            "components": {
                "securitySchemes": { "token": { "type": "http", "scheme": "bearer" } },
                "responses": { "Refused": refused },
                "schemas": schemas,
            },
        })
    }
}

impl Operation<'_> {
    pub(crate) fn needs_role(&mut self, role: &str) {
        self.json["x-role"] = role.into();
        self.json["security"] = json!([{ "token": [] }]);
    }

    /// Adds each field of the struct `T` as a parameter in the `path` or the `query`.
    pub(super) fn takes_parameters<T: JsonSchema>(&mut self, location: &str) {
        let schema = T::json_schema(self.requests).to_value();
        let is_required = |name: &str| {
            schema["required"].as_array().is_some_and(|all| all.contains(&name.into()))
        };
        let mut parameters = self.json["parameters"].as_array().cloned().unwrap_or_default();
        if let Some(fields) = schema["properties"].as_object() {
            for (name, field) in fields {
                parameters.push(json!({
                    "name": name,
                    "in": location,
                    "required": is_required(name),
                    "schema": field,
                }));
            }
        }
        self.json["parameters"] = parameters.into();
    }

    pub(super) fn takes_json<T: JsonSchema>(&mut self) {
        let schema = self.requests.subschema_for::<T>();
        self.takes(json!({ "application/json": { "schema": schema } }));
    }

    pub(super) fn takes_bytes(&mut self) {
        self.takes(json!({ "application/octet-stream": {} }));
    }

    fn takes(&mut self, content: Value) {
        self.json["requestBody"] = json!({ "required": true, "content": content });
    }

    pub(super) fn responds_with_json<T: JsonSchema>(&mut self) {
        let schema = self.responses.subschema_for::<T>();
        self.responds_with(json!({ "application/json": { "schema": schema } }));
    }

    pub(crate) fn responds_with_text(&mut self, media_type: &str) {
        self.responds_with(json!({ media_type: { "schema": { "type": "string" } } }));
    }

    pub(crate) fn responds_with_bytes(&mut self, media_type: &str) {
        self.responds_with(json!({ media_type: {} }));
    }

    pub(crate) fn responds_with_status(&mut self, status: StatusCode) {
        self.json["responses"][status.as_str()] = json!({ "description": "Done" });
    }

    fn responds_with(&mut self, content: Value) {
        self.responds_with_status(StatusCode::OK);
        self.json["responses"][StatusCode::OK.as_str()]["content"] = content;
    }
}
