//! What a name means: a hotspot, or else a destination of the menu, or else a town or a country.

use axum::Json;
use axum::extract::{Query, State};
use perigon_places::{GeocodeError, Match, fold, geocode};
use serde_json::{Value, json};

use super::{Answer, Named, Refused, Shared, Sources, at_the_desk};
use crate::show::Event;

const MAX_NAME_BYTES: usize = 800;
const MAX_SUGGESTIONS: usize = 12;

/// The event that leads there.
pub(super) fn find(sources: &Sources, name: &str) -> Answer<Event> {
    check_length(name)?;
    let (collection, wanted) = (sources.status.lock().scene.collection.clone(), fold(name));
    if collection.hotspot(name).is_some() {
        return Ok(Event::Hotspot(name.to_owned()));
    }
    if let Some(own) = sources.site.visit.destinations.iter().find(|own| fold(&own.name) == wanted)
    {
        return Ok(Event::Visit(own.place, own.near_m));
    }
    geocode(name).map(|found| Event::Visit(found.place, found.near_m)).map_err(
        |error| match error {
            GeocodeError::Unknown(_) => Refused::missing(error.to_string()),
            GeocodeError::Ambiguous(..) => Refused::unusable(error.to_string()),
        },
    )
}

/// What a name may mean. Each answer's own name is one that [`find`] takes.
pub(super) async fn suggest(State(sources): Shared, Query(Named { name }): Query<Named>) -> Answer {
    check_length(&name)?;
    at_the_desk(sources, move |sources| {
        let (collection, wanted) = (sources.status.lock().scene.collection.clone(), fold(&name));
        let hotspots = collection.content.hotspots.iter().map(|own| (&own.name, own.place));
        let destinations = sources.site.visit.destinations.iter().map(|own| (&own.name, own.place));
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

fn check_length(name: &str) -> Answer<()> {
    if name.len() > MAX_NAME_BYTES {
        return Err(Refused::unusable(format!("a name has at most {MAX_NAME_BYTES} bytes")));
    }
    Ok(())
}
