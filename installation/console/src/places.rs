//! What a name means: a hotspot, or else a destination of the menu, or else a town or a country.

use axum::Json;
use axum::extract::{Query, State};
use perigon_places::{GeocodeError, Match, fold, geocode};
use serde_json::{Value, json};

use super::{ApiResult, Named, ApiError, Shared, ConsoleContext, at_the_desk};
use perigon_show::Event;

const MAX_NAME_BYTES: usize = 800;
const MAX_SUGGESTIONS: usize = 12;

/// The event that leads there.
pub(crate) fn find(context: &ConsoleContext, name: &str) -> ApiResult<Event> {
    check_length(name)?;
    let (collection, wanted) = (context.status.lock().scene.collection.clone(), fold(name));
    if collection.hotspot(name).is_some() {
        return Ok(Event::Hotspot(name.to_owned()));
    }
    if let Some(own) = context.site.visit.destinations.iter().find(|own| fold(&own.name) == wanted)
    {
        return Ok(Event::Visit(own.place, own.near_m));
    }
    geocode(name).map(|found| Event::Visit(found.place, found.near_m)).map_err(
        |error| match error {
            GeocodeError::Unknown(_) => ApiError::missing(error.to_string()),
            GeocodeError::Ambiguous(..) => ApiError::unusable(error.to_string()),
        },
    )
}

/// What a name may mean. Each answer's own name is one that [`find`] takes.
pub(crate) async fn suggest(State(context): Shared, Query(Named { name }): Query<Named>) -> ApiResult {
    check_length(&name)?;
    at_the_desk(context, move |context| {
        let (collection, wanted) = (context.status.lock().scene.collection.clone(), fold(&name));
        let hotspots = collection.content.hotspots.iter().map(|own| (&own.name, own.place));
        let destinations = context.site.visit.destinations.iter().map(|own| (&own.name, own.place));
        let mut found: Vec<_> = hotspots
            .chain(destinations)
            .filter(|own| fold(own.0).contains(&wanted))
            .map(|(name, place)| (name.clone(), place))
            .collect();
        let of_gazetteer = |found: Match| (found.full_name, found.place);
        match (found.iter().position(|own| fold(&own.0) == wanted), geocode(&name)) {
            (Some(exact), _) => found = vec![found.swap_remove(exact)],
            (None, Ok(town)) => found.insert(0, of_gazetteer(town)),
            (None, Err(GeocodeError::Ambiguous(_, towns))) => {
                found.extend(towns.into_iter().map(of_gazetteer))
            }
            (None, Err(unknown)) => found.extend(
                unknown.likely_name().and_then(|likely| geocode(&likely).ok()).map(of_gazetteer),
            ),
        }
        let places = found.iter().take(MAX_SUGGESTIONS).map(
            |(name, place)| json!({ "name": name, "lat": place.lat_deg, "lon": place.lon_deg }),
        );
        Ok(Json(json!({ "places": Value::from_iter(places) })))
    })
    .await
}

fn check_length(name: &str) -> ApiResult<()> {
    if name.len() > MAX_NAME_BYTES {
        return Err(ApiError::unusable(format!("a name has at most {MAX_NAME_BYTES} bytes")));
    }
    Ok(())
}
