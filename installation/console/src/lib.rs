//! The HTTP routes and the web console. The routes read what the main loop last published, and
//! never hold it up. This crate knows nothing of windows, or of the main loop's insides.

mod context;
mod error;
mod jpeg;
mod openapi;
mod page;
mod ring_picture;
mod route_table;
mod routes;
mod server;
mod status;
mod summary;
mod tokens;

pub use context::{ConsoleCommand, ConsoleContext};
pub use ring_picture::PictureSources;
pub use route_table::openapi_document;
pub use server::serve;
pub use status::{SharedStatus, Status};
pub use summary::HotspotSummary;
pub use tokens::{Role, Tokens, qr_rows, sign_in_link};
