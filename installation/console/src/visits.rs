//! The count of visits, for the console and for spreadsheets.

use std::collections::BTreeMap;

use anyhow::Result;
use axum::Json;
use axum::extract::State;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use perigon_config::as_spreadsheet_text;
use serde_json::{Value, json};

use super::{ApiResult, Shared};

const MAX_FAVOURITES: usize = 20;

pub(crate) async fn summary(State(context): Shared) -> Json<Value> {
    let (days, mut totals) = (context.supervisor.visits.days(), BTreeMap::<_, u64>::new());
    for (place, times) in days.values().flat_map(|day| &day.places) {
        *totals.entry(place).or_default() += times;
    }
    let mut places = Vec::from_iter(totals);
    places.sort_by_key(|&(_, times)| std::cmp::Reverse(times));
    let places = places.iter().map(|(name, times)| json!({ "name": name, "times": times }));
    let days = days.iter().map(|(date, day)| json!({ "date": date, "visits": day.visits }));
    Json(json!({
        "today": context.supervisor.visits.today(),
        "days": Value::from_iter(days),
        "places": Value::from_iter(places.take(MAX_FAVOURITES)),
    }))
}

pub(crate) async fn days_table(State(context): Shared) -> ApiResult<Response> {
    let rows =
        context.supervisor.visits.days().into_iter().map(|(date, day)| [date, day.visits.to_string()]);
    Ok(table(["date", "visits"], rows)?)
}

pub(crate) async fn places_table(State(context): Shared) -> ApiResult<Response> {
    let days = context.supervisor.visits.days().into_iter();
    let rows = days.flat_map(|(date, day)| {
        day.places.into_iter().map(move |(place, times)| [date.clone(), place, times.to_string()])
    });
    Ok(table(["date", "place", "times"], rows)?)
}

/// Excel needs the byte-order mark to see that it is UTF-8. Text is always quoted, so that it stays
/// one cell where the separator is taken to be a semicolon.
fn table<const N: usize>(
    header: [&str; N],
    mut rows: impl Iterator<Item = [String; N]>,
) -> Result<Response> {
    let start = format!("\u{feff}{}\r\n", header.join(",")).into_bytes();
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(start);
    rows.try_for_each(|row| writer.write_record(row.map(|cell| as_spreadsheet_text(&cell))))?;
    Ok((
        [(CONTENT_TYPE, "text/csv; charset=utf-8"), (CONTENT_DISPOSITION, "attachment")],
        writer.into_inner()?,
    )
        .into_response())
}
