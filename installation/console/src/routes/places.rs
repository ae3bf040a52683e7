//! What a name means: a hotspot, or else a destination of the menu, or else a town or a country.

use axum::Json;
use axum::extract::{Query, State};
use perigon_places::{GeocodeError, Match, fold, geocode};
use perigon_show::Event;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::context::{ConsoleContext, Shared, run_exclusively};
use crate::error::{ApiError, ApiResult};

const MAX_NAME_BYTES: usize = 800;
const MAX_SUGGESTIONS: usize = 12;

/// The event that leads to what a name means.
pub(crate) fn find(context: &ConsoleContext, name: &str) -> ApiResult<Event> {
    check_length(name)?;
    let collection = context.status.lock().scene.collection.clone();
    let wanted = fold(name);
    if collection.hotspot(name).is_some() {
        return Ok(Event::Hotspot(name.to_owned()));
    }
    let destinations = &context.site.visit.destinations;
    if let Some(found) = destinations.iter().find(|found| fold(&found.name) == wanted) {
        return Ok(Event::Visit(found.place, found.near_m));
    }
    geocode(name).map(|found| Event::Visit(found.place, found.near_m)).map_err(
        |error| match error {
            GeocodeError::Unknown(_) => ApiError::missing(error.to_string()),
            GeocodeError::Ambiguous(..) => ApiError::unusable(error.to_string()),
        },
    )
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct PlaceQuery {
    /// A hotspot, destination, town or country.
    name: String,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Places {
    places: Vec<Place>,
}

#[derive(Serialize, JsonSchema)]
struct Place {
    name: String,
    lat: f64,
    lon: f64,
}

/// What a name may mean. Each answer's own name is one that [`find`] takes.
pub(crate) async fn suggest(
    State(context): Shared,
    Query(PlaceQuery { name }): Query<PlaceQuery>,
) -> ApiResult<Json<Places>> {
    check_length(&name)?;
    run_exclusively(context, move |context| {
        let collection = context.status.lock().scene.collection.clone();
        let wanted = fold(&name);
        let hotspots =
            collection.content.hotspots.iter().map(|hotspot| (&hotspot.name, hotspot.place));
        let destinations =
            context.site.visit.destinations.iter().map(|stop| (&stop.name, stop.place));
        let mut found: Vec<_> = hotspots
            .chain(destinations)
            .filter(|(name, _)| fold(name).contains(&wanted))
            .map(|(name, place)| (name.clone(), place))
            .collect();
        let of_gazetteer = |found: Match| (found.full_name, found.place);
        match (found.iter().position(|(name, _)| fold(name) == wanted), geocode(&name)) {
            (Some(exact), _) => found = vec![found.swap_remove(exact)],
            (None, Ok(town)) => found.insert(0, of_gazetteer(town)),
            (None, Err(GeocodeError::Ambiguous(_, towns))) => {
                found.extend(towns.into_iter().map(of_gazetteer))
            }
            (None, Err(unknown)) => {
                if let Some(likely) = unknown.likely_name()
                    && let Ok(town) = geocode(&likely)
                {
                    found.push(of_gazetteer(town));
                }
            }
        }
        let places = found.into_iter().take(MAX_SUGGESTIONS).map(|(name, place)| Place {
            name,
            lat: place.lat_deg,
            lon: place.lon_deg,
        });
        Ok(Json(Places { places: places.collect() }))
    })
    .await
}

fn check_length(name: &str) -> ApiResult<()> {
    if name.len() > MAX_NAME_BYTES {
        return Err(ApiError::unusable(format!("a name has at most {MAX_NAME_BYTES} bytes")));
    }
    Ok(())
}
