//! Every route, with the role that it needs. A test holds `openapi.json` to this table.

use std::sync::Arc;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::handler::Handler;
use axum::http::Method;
use axum::middleware::from_fn_with_state;
use axum::routing::{MethodFilter, MethodRouter, on};

use super::Role::{self, Attendant, Curator, Operator};
use super::{
    ConsoleContext, access, calibration, console, control, health, lists, photos, pictures, places, show,
    visits,
};

const MAX_BODY_BYTES: usize = 256 << 10;

struct Route {
    #[cfg_attr(not(test), expect(dead_code))]
    method: Method,
    path: &'static str,
    role: Option<Role>,
    handler: MethodRouter<Arc<ConsoleContext>>,
}

fn route<T: 'static>(
    method: Method,
    path: &'static str,
    role: Option<Role>,
    handler: impl Handler<T, Arc<ConsoleContext>>,
) -> Route {
    let filter = method.clone().try_into().unwrap_or(MethodFilter::GET);
    Route { method, path, role, handler: on(filter, handler) }
}

/// Only what reads can be open to all.
fn open<T: 'static>(path: &'static str, handler: impl Handler<T, Arc<ConsoleContext>>) -> Route {
    route(Method::GET, path, None, handler)
}

fn kept<T: 'static>(
    role: Role,
    method: Method,
    path: &'static str,
    handler: impl Handler<T, Arc<ConsoleContext>>,
) -> Route {
    route(method, path, Some(role), handler)
}

#[rustfmt::skip]
fn table() -> Vec<Route> {
    use Method as M;
    vec![
        open("/healthz", health::healthz),
        open("/metrics", health::metrics),
        open("/api/openapi.json", console::openapi),
        open("/api/state", show::state),
        open("/api/events", show::events),
        open("/api/hotspots", show::hotspots),
        open("/api/labels", show::labels),
        open("/api/health", health::report),
        open("/api/role", access::role),
        open("/api/places", places::suggest),
        open("/api/ring.jpg", pictures::ring),
        open("/api/visits", visits::summary),
        open("/api/visits.csv", visits::days_table),
        open("/api/places.csv", visits::places_table),
        open("/api/calibration", calibration::read),
        kept(Attendant, M::POST, "/api/home", control::home),
        kept(Attendant, M::POST, "/api/goto", control::goto),
        kept(Attendant, M::POST, "/api/tour", control::tour),
        kept(Attendant, M::PATCH, "/api/controls", control::controls),
        kept(Curator, M::GET, "/api/map/{level}/{x}/{y}", pictures::map_tile),
        kept(Curator, M::GET, "/api/lists", lists::all),
        kept(Curator, M::POST, "/api/lists/{list}/hotspots", lists::add),
        kept(Curator, M::PATCH, "/api/lists/{list}/hotspots/{line}", lists::change),
        kept(Curator, M::DELETE, "/api/lists/{list}/hotspots/{line}", lists::remove),
        kept(Curator, M::GET, "/api/lists/{list}/photos", photos::preview),
        kept(Curator, M::POST, "/api/lists/{list}/photos", photos::upload),
        kept(Operator, M::GET, "/api/cameras/{id}", pictures::camera),
        kept(Operator, M::GET, "/api/access/{role}", access::invitation),
        kept(Operator, M::POST, "/api/restart", control::restart),
        kept(Operator, M::PUT, "/api/calibration/projectors/{id}", calibration::set_hand),
        kept(Operator, M::POST, "/api/calibration/projectors/{id}/refine/{axis}", calibration::refine),
        kept(Operator, M::PUT, "/api/calibration/pattern", calibration::set_pattern),
        kept(Operator, M::POST, "/api/calibration/undo", calibration::undo),
        kept(Operator, M::POST, "/api/calibration/redo", calibration::redo),
        kept(Operator, M::POST, "/api/calibration/save", calibration::save),
        kept(Operator, M::POST, "/api/calibration/restore/{number}", calibration::restore),
    ]
}

pub(crate) fn all(context: &Arc<ConsoleContext>) -> Router {
    let add = |routes: Router<_>, Route { path, role, handler, .. }| match role {
        Some(role) => routes.route(
            path,
            handler.route_layer(from_fn_with_state((context.clone(), role), access::require)),
        ),
        None => routes.route(path, handler),
    };
    table()
        .into_iter()
        .fold(console::routes(), add)
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .with_state(context.clone())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use serde_json::{Value, json};

    #[test]
    fn the_description_has_each_route_with_its_role() {
        let description: Value = serde_json::from_str(super::console::OPENAPI).unwrap();
        let described =
            description["paths"].as_object().unwrap().iter().flat_map(|(path, methods)| {
                methods.as_object().unwrap().iter().map(move |(method, operation)| {
                    format!("{} {path} {}", method.to_uppercase(), operation["x-role"])
                })
            });
        let served = super::table()
            .into_iter()
            .map(|route| format!("{} {} {}", route.method, route.path, json!(route.role)));
        assert_eq!(described.collect::<BTreeSet<_>>(), served.collect());
    }
}
