//! The count of visits, for the console and for spreadsheets.

use std::collections::BTreeMap;

use anyhow::Result;
use axum::Json;
use axum::extract::State;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use perigon_config::as_spreadsheet_text;
use schemars::JsonSchema;
use serde::Serialize;

use crate::context::Shared;
use crate::error::ApiResult;
use crate::openapi::{DescribeResponse, Operation};

const MAX_FAVOURITES: usize = 20;

#[derive(Serialize, JsonSchema)]
pub(crate) struct VisitSummary {
    #[schemars(extend("format" = "date"))]
    today: String,
    /// The visits of each day. Days without a visit are left out.
    days: Vec<DayCount>,
    /// The favourite places, the most chosen first.
    places: Vec<PlaceCount>,
}

#[derive(Serialize, JsonSchema)]
struct DayCount {
    #[schemars(extend("format" = "date"))]
    date: String,
    visits: u64,
}

#[derive(Serialize, JsonSchema)]
struct PlaceCount {
    name: String,
    times: u64,
}

pub(crate) async fn summary(State(context): Shared) -> Json<VisitSummary> {
    let days = context.supervisor.visits.days();
    let mut totals = BTreeMap::<_, u64>::new();
    for (place, times) in days.values().flat_map(|day| &day.places) {
        *totals.entry(place).or_default() += times;
    }
    let mut places = Vec::from_iter(totals);
    places.sort_by_key(|&(_, times)| std::cmp::Reverse(times));
    let places = places.into_iter().map(|(name, times)| PlaceCount { name: name.clone(), times });
    Json(VisitSummary {
        today: context.supervisor.visits.today(),
        days: days
            .iter()
            .map(|(date, day)| DayCount { date: date.clone(), visits: day.visits })
            .collect(),
        places: places.take(MAX_FAVOURITES).collect(),
    })
}

pub(crate) async fn days_table(State(context): Shared) -> ApiResult<CsvFile> {
    let rows = context
        .supervisor
        .visits
        .days()
        .into_iter()
        .map(|(date, day)| [date, day.visits.to_string()]);
    Ok(table(["date", "visits"], rows)?)
}

pub(crate) async fn places_table(State(context): Shared) -> ApiResult<CsvFile> {
    let days = context.supervisor.visits.days().into_iter();
    let rows = days.flat_map(|(date, day)| {
        day.places.into_iter().map(move |(place, times)| [date.clone(), place, times.to_string()])
    });
    Ok(table(["date", "place", "times"], rows)?)
}

/// Rows as CSV. Excel needs the byte-order mark to see that it is UTF-8. Text is always quoted, so
/// that it stays one cell where the separator is taken to be a semicolon.
fn table<const N: usize>(
    header: [&str; N],
    mut rows: impl Iterator<Item = [String; N]>,
) -> Result<CsvFile> {
    let start = format!("\u{feff}{}\r\n", header.join(",")).into_bytes();
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(start);
    rows.try_for_each(|row| writer.write_record(row.map(|cell| as_spreadsheet_text(&cell))))?;
    Ok(CsvFile(writer.into_inner()?))
}

/// A table that browsers save as a file.
pub(crate) struct CsvFile(Vec<u8>);

impl IntoResponse for CsvFile {
    fn into_response(self) -> Response {
        ([(CONTENT_TYPE, "text/csv; charset=utf-8"), (CONTENT_DISPOSITION, "attachment")], self.0)
            .into_response()
    }
}

impl DescribeResponse for CsvFile {
    fn describe(operation: &mut Operation<'_>) {
        operation.responds_with_text("text/csv");
    }
}
