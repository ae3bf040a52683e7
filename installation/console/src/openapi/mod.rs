//! The OpenAPI description, made from the handlers' own signatures.
//!
//! Each extractor says what it takes from a request, each return type says what it answers, and
//! schemars describes the JSON in them. So a handler cannot be routed without being described, and
//! the description cannot part from it.

mod document;
mod signature;

pub(crate) use self::document::{Document, Operation};
pub(crate) use self::signature::{DescribeHandler, DescribeResponse};
