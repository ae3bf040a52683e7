//! The kinds of hotspot and their fields, for editors to make forms from.

use axum::Json;
use axum::extract::State;
use perigon_config::{Field, FieldType, KindDefinition};
use schemars::JsonSchema;
use serde::Serialize;

use crate::context::Shared;

#[derive(Serialize, JsonSchema)]
pub(crate) struct Kinds {
    /// The kinds of hotspot. The first is the kind of a hotspot that names none.
    kinds: Vec<Kind>,
}

#[derive(Serialize, JsonSchema)]
struct Kind {
    /// The `kind` in lists.
    name: &'static str,
    /// What curators choose.
    title: &'static str,
    /// The kind's own fields, besides those that every hotspot has.
    fields: Vec<KindField>,
}

#[derive(Serialize, JsonSchema)]
struct KindField {
    name: &'static str,
    #[serde(flatten)]
    value_type: FieldType,
    /// What an empty field is read as.
    default: Option<&'static str>,
    help: &'static str,
}

pub(crate) async fn all(State(context): Shared) -> Json<Kinds> {
    let field = |field: &Field| KindField {
        name: field.name(),
        value_type: field.value_type,
        default: field.default,
        help: field.help,
    };
    let kind = |kind: &&KindDefinition| Kind {
        name: kind.name,
        title: kind.title,
        fields: kind.fields.iter().map(field).collect(),
    };
    Json(Kinds { kinds: context.kinds.all().iter().map(kind).collect() })
}
