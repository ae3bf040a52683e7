//! The console's files, which are embedded. They may load nothing from anywhere else.

use axum::Router;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::routing::get;

const POLICY: &str = "default-src 'self'; img-src 'self' blob:; frame-ancestors 'none'; base-uri \
                      'none'; form-action 'none'";

macro_rules! files {
    ($($name:literal),+) => {
        [$((concat!("/", $name), include_str!(concat!("../web/", $name)))),+]
    };
}

pub(crate) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let files = files!(
        "index.html",
        "style.css",
        "icon.svg",
        "main.js",
        "api.js",
        "dom.js",
        "charts.js",
        "attendant.js",
        "operator.js",
        "visits.js",
        "curator/main.js",
        "curator/map.js",
        "curator/form.js",
        "calibration/main.js",
        "calibration/connection.js",
        "calibration/handles.js",
        "calibration/panels.js",
        "calibration/stage.js"
    );
    files.into_iter().fold(Router::new(), |routes, (path, text)| {
        let kind = match path.rsplit('.').next() {
            Some("html") => "text/html; charset=utf-8",
            Some("css") => "text/css",
            Some("svg") => "image/svg+xml",
            _ => "text/javascript",
        };
        let headers =
            [(CONTENT_TYPE, kind), (CONTENT_SECURITY_POLICY, POLICY), (CACHE_CONTROL, "no-cache")];
        routes.route(path.trim_end_matches("index.html"), get(async move || (headers, text)))
    })
}
