//! Every route, with the role that it needs. The router and the OpenAPI description both come from
//! this table.

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, State};
use axum::handler::Handler;
use axum::http::Method;
use axum::middleware::from_fn_with_state;
use axum::routing::{MethodFilter, MethodRouter, on};
use axum::{Json, Router};
use perigon_config::KindTable;
use serde_json::{Value, json};

use crate::context::{ConsoleContext, Shared};
use crate::openapi::{DescribeHandler, Document, Operation};
use crate::page;
use crate::routes::{
    access, calibration, control, health, kinds, lists, photos, pictures, places, show, visits,
};
use crate::summary::KindName;
use crate::tokens::Role::{self, Attendant, Curator, Operator};

const MAX_BODY_BYTES: usize = 256 << 10;

struct Route {
    method: Method,
    path: &'static str,
    role: Option<Role>,
    /// The `operationId`, which generated clients name their functions after.
    id: &'static str,
    summary: &'static str,
    handler: MethodRouter<Arc<ConsoleContext>>,
    describe: fn(&mut Operation<'_>),
}

#[rustfmt::skip]
fn table() -> Vec<Route> {
    use Method as M;
    vec![
        open("/healthz", health::healthz)
            .named("healthz", "200 while frames are drawn, and else 503"),
        open("/metrics", health::metrics)
            .named("metrics", "Prometheus text"),
        open("/api/openapi.json", description)
            .named("description", "This description"),
        open("/api/state", show::state)
            .named("state", "The show just now"),
        open("/api/events", show::events)
            .named("events", "Server-sent events, five a second, whose data is the state"),
        open("/api/hotspots", show::hotspots)
            .named("hotspots", "The hotspots, and their markers on the wall"),
        open("/api/kinds", kinds::all)
            .named("kinds", "The kinds of hotspot, and their fields"),
        open("/api/labels", show::labels)
            .named("labels", "The names on the wall"),
        open("/api/health", health::report)
            .named("health", "Each part's condition, recent problems and frame times"),
        open("/api/role", access::role)
            .named("role", "The role of the token that was sent"),
        open("/api/places", places::suggest)
            .named("places", "What a name may mean"),
        open("/api/ring.jpg", pictures::ring)
            .named("ring", "The wall, 2,048 pixels wide, drawn at most twice a second"),
        open("/api/visits", visits::summary)
            .named("visits", "Visits a day, and the 20 favourite places"),
        open("/api/visits.csv", visits::days_table)
            .named("visitsTable", "Columns: date, visits"),
        open("/api/places.csv", visits::places_table)
            .named("placesTable", "Columns: date, place, times"),
        open("/api/calibration", calibration::read)
            .named("calibration", "The calibration that is on the wall"),
        guarded(Attendant, M::POST, "/api/home", control::home)
            .named("home", "Fly home"),
        guarded(Attendant, M::POST, "/api/goto", control::goto)
            .named("goto", "Fly to coordinates, or to a hotspot, destination, town or country"),
        guarded(Attendant, M::POST, "/api/tour", control::tour)
            .named("tour", "Start a tour"),
        guarded(Attendant, M::PATCH, "/api/controls", control::controls)
            .named("controls", "Set any of blackout, volume and schedule"),
        guarded(Curator, M::GET, "/api/map/{level}/{x}/{y}", pictures::map_tile)
            .named("mapTile", "A tile of the wall's imagery"),
        guarded(Curator, M::GET, "/api/lists", lists::all)
            .named("lists", "The lists as they are on disk, and last the site file"),
        guarded(Curator, M::POST, "/api/lists/{list}/hotspots", lists::add)
            .named("addHotspot", "Add a hotspot at the end"),
        guarded(Curator, M::PATCH, "/api/lists/{list}/hotspots/{line}", lists::change)
            .named("changeHotspot", "Change the hotspot that begins on a line"),
        guarded(Curator, M::DELETE, "/api/lists/{list}/hotspots/{line}", lists::remove)
            .named("removeHotspot", "Remove the hotspot that begins on a line"),
        guarded(Curator, M::GET, "/api/lists/{list}/photos", photos::preview)
            .named("previewPhoto", "A small copy of a picture in the list's folder"),
        guarded(Curator, M::POST, "/api/lists/{list}/photos", photos::upload)
            .named("uploadPhoto", "Keep a JPEG, PNG or WebP file in uploads/, beside the list"),
        guarded(Operator, M::GET, "/api/cameras/{id}", pictures::camera)
            .named("camera", "What a camera sees and finds"),
        guarded(Operator, M::GET, "/api/access/{role}", access::invitation)
            .named("invitation", "A role's sign-in link, and its QR code"),
        guarded(Operator, M::POST, "/api/restart", control::restart)
            .named("restart", "End an unattended show, for its service manager to start it again"),
        guarded(Operator, M::PUT, "/api/calibration/projectors/{id}", calibration::adjust)
            .named("setHand", "Replace a projector's corrections"),
        guarded(Operator, M::POST, "/api/calibration/projectors/{id}/refine/{axis}",
                calibration::refine)
            .named("refine", "Halve the grid's cells, without moving the picture"),
        guarded(Operator, M::PUT, "/api/calibration/pattern", calibration::set_pattern)
            .named("pattern", "Put up a test card, one projector's structured light, or with no \
                               name the Earth. Answers once it is drawn"),
        guarded(Operator, M::POST, "/api/calibration/undo", calibration::undo)
            .named("undo", "Undo a change"),
        guarded(Operator, M::POST, "/api/calibration/redo", calibration::redo)
            .named("redo", "Redo a change"),
        guarded(Operator, M::POST, "/api/calibration/save", calibration::save)
            .named("save", "Store the calibration"),
        guarded(Operator, M::POST, "/api/calibration/restore/{number}", calibration::restore)
            .named("restore", "Store an earlier calibration as the newest"),
    ]
}

/// A route that needs a role's token.
fn guarded<H, T: 'static, Arguments>(
    role: Role,
    method: Method,
    path: &'static str,
    handler: H,
) -> Route
where
    H: Handler<T, Arc<ConsoleContext>> + DescribeHandler<Arguments>,
{
    let handler = on(method.clone().try_into().unwrap_or(MethodFilter::GET), handler);
    Route { method, path, role: Some(role), id: "", summary: "", handler, describe: H::describe }
}

/// A route that is open to all, and so may only read.
fn open<H, T: 'static, Arguments>(path: &'static str, handler: H) -> Route
where
    H: Handler<T, Arc<ConsoleContext>> + DescribeHandler<Arguments>,
{
    Route { role: None, ..guarded(Operator, Method::GET, path, handler) }
}

impl Route {
    fn named(self, id: &'static str, summary: &'static str) -> Self {
        Self { id, summary, ..self }
    }
}

/// The routes and the console's page.
pub(crate) fn router(context: &Arc<ConsoleContext>) -> Router {
    let mut router = page::routes();
    for Route { path, role, mut handler, .. } in table() {
        if let Some(role) = role {
            handler =
                handler.route_layer(from_fn_with_state((context.clone(), role), access::require));
        }
        router = router.route(path, handler);
    }
    router.layer(DefaultBodyLimit::max(MAX_BODY_BYTES)).with_state(context.clone())
}

/// The OpenAPI description of the routes, in a program with these kinds of hotspot.
pub fn openapi_document(kinds: &KindTable) -> Value {
    let mut document = Document::new();
    for Route { method, path, role, id, summary, describe, .. } in table() {
        let mut operation = document.operation(&method, path, id, summary);
        describe(&mut operation);
        if let Some(role) = role {
            operation.needs_role(role.name());
        }
    }
    let mut json = document.finish(
        "An operation with x-role needs the token of that role or a later one: attendant, \
         curator, operator.",
    );
    // Which kinds there are is known only at run time.
    let schemas = &mut json["components"]["schemas"];
    schemas[KindName::SCHEMA_NAME]["enum"] = kinds.all().iter().map(|kind| kind.name).collect();
    schemas["Change"]["properties"]["kind"] =
        json!({ "$ref": format!("#/components/schemas/{}", KindName::SCHEMA_NAME) });
    json
}

async fn description(State(context): Shared) -> Json<Value> {
    Json(openapi_document(&context.kinds))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn each_route_has_a_name_of_its_own_and_takes_just_the_parameters_in_its_path() {
        let mut ids = BTreeSet::new();
        for Route { method, path, id, summary, describe, .. } in table() {
            assert!(!summary.is_empty() && ids.insert(id), "{path}");
            let mut document = Document::new();
            describe(&mut document.operation(&method, path, id, summary));
            let json = document.finish("");
            let parameters =
                json["paths"][path][method.as_str().to_lowercase()]["parameters"].as_array();
            let taken: BTreeSet<_> = (parameters.into_iter().flatten())
                .filter(|parameter| parameter["in"] == "path")
                .map(|parameter| format!("{{{}}}", parameter["name"].as_str().unwrap()))
                .collect();
            let written = path.split('/').filter(|part| part.starts_with('{')).map(str::to_owned);
            assert_eq!(taken, written.collect(), "{path}");
        }
    }
}
