//! What a handler's arguments and return type say about its route.

use axum::Json;
use axum::body::Body;
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{NoContent, Sse};
use schemars::JsonSchema;

use super::document::Operation;
use crate::error::ApiResult;

/// An extractor, which takes something from a request.
pub(crate) trait DescribeRequest {
    fn describe(_operation: &mut Operation<'_>) {}
}

/// What a handler returns.
pub(crate) trait DescribeResponse {
    fn describe(operation: &mut Operation<'_>);
}

/// A handler whose arguments are the tuple `Arguments`.
pub(crate) trait DescribeHandler<Arguments> {
    fn describe(operation: &mut Operation<'_>);
}

macro_rules! describe_handler {
    ($($argument:ident),+) => {
        impl<F, R, $($argument: DescribeRequest),+> DescribeHandler<($($argument,)+)> for F
        where
            F: FnOnce($($argument),+) -> R,
            R: Future<Output: DescribeResponse>,
        {
            fn describe(operation: &mut Operation<'_>) {
                $($argument::describe(operation);)+
                R::Output::describe(operation);
            }
        }
    };
}

describe_handler!(A);
describe_handler!(A, B);
describe_handler!(A, B, C);
describe_handler!(A, B, C, D);

impl<T> DescribeRequest for State<T> {}

impl DescribeRequest for HeaderMap {}

impl<T: JsonSchema> DescribeRequest for Path<T> {
    fn describe(operation: &mut Operation<'_>) {
        operation.takes_parameters::<T>("path");
    }
}

impl<T: JsonSchema> DescribeRequest for Query<T> {
    fn describe(operation: &mut Operation<'_>) {
        operation.takes_parameters::<T>("query");
    }
}

impl<T: JsonSchema> DescribeRequest for Json<T> {
    fn describe(operation: &mut Operation<'_>) {
        operation.takes_json::<T>();
    }
}

impl DescribeRequest for Body {
    fn describe(operation: &mut Operation<'_>) {
        operation.takes_bytes();
    }
}

impl<T: DescribeResponse> DescribeResponse for ApiResult<T> {
    fn describe(operation: &mut Operation<'_>) {
        T::describe(operation);
    }
}

impl<T: JsonSchema> DescribeResponse for Json<T> {
    fn describe(operation: &mut Operation<'_>) {
        operation.responds_with_json::<T>();
    }
}

impl DescribeResponse for String {
    fn describe(operation: &mut Operation<'_>) {
        operation.responds_with_text("text/plain");
    }
}

impl<S> DescribeResponse for Sse<S> {
    fn describe(operation: &mut Operation<'_>) {
        operation.responds_with_text("text/event-stream");
    }
}

impl DescribeResponse for NoContent {
    fn describe(operation: &mut Operation<'_>) {
        operation.responds_with_status(StatusCode::NO_CONTENT);
    }
}
