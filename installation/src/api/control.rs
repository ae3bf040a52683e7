//! What an attendant, or a venue's show control, tells the show to do.

use axum::Json;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use perigon_geometry::{LatLon, View};
use perigon_places::{GeocodeError, Match, fold, geocode};
use serde::Deserialize;
use serde_json::json;

use super::{Answer, Refused, Shared, Sources, aside, show};
use crate::conductor::Message;
use crate::show::{Button, Event, Holder, Stroke};
use crate::steward::Schedule;

const MOST_QUERY_BYTES: usize = 800;
const MOST_SUGGESTIONS: usize = 12;

fn order(sources: &Sources, event: Event) -> Answer<StatusCode> {
    if sources.steward.controls.now().is_asleep {
        return Err(Refused(StatusCode::CONFLICT, "the show is asleep; wake it first".to_owned()));
    }
    sources
        .orders
        .try_send(Message::Order(event))
        .map_err(|_| Refused::unavailable("the show is too busy; try again"))?;
    Ok(StatusCode::NO_CONTENT)
}

pub(super) async fn home(State(sources): Shared) -> Answer<StatusCode> {
    order(&sources, Event::Button(Button::Home, Stroke::Click, Holder::Unknown))
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a `name`, or `lat` and `lon`")]
pub(super) enum Target {
    At { lat: f64, lon: f64, near_m: Option<f64> },
    Named { name: String },
}

pub(super) async fn goto(State(sources): Shared, Json(target): Json<Target>) -> Answer<StatusCode> {
    aside(move || {
        let event = match target {
            Target::Named { name } => find(&sources, &name).map_err(|error| match error {
                GeocodeError::Unknown(_) => Refused::missing(error.to_string()),
                GeocodeError::Ambiguous(..) => Refused::unusable(error.to_string()),
            })?,
            Target::At { lat, lon, near_m } => {
                let now = sources.status.lock().scene.panorama;
                let view = View {
                    centre: LatLon::new(lat, lon),
                    near_m: near_m.unwrap_or(now.view.near_m),
                    ..now.view
                };
                Event::Goto(
                    view.checked(now.projection)
                        .map_err(|error| Refused::unusable(error.to_string()))?
                        .centre,
                    near_m,
                )
            }
        };
        order(&sources, event)
    })
    .await
}

/// A hotspot, or else a destination of the menu, or else a town or a country.
fn find(sources: &Sources, name: &str) -> Result<Event, GeocodeError> {
    let name = &name
        [..(0..=MOST_QUERY_BYTES).rfind(|&end| name.is_char_boundary(end)).unwrap_or_default()];
    let (collection, wanted) = (sources.status.lock().scene.collection.clone(), fold(name));
    if collection.content.hotspots.iter().any(|hotspot| fold(&hotspot.name) == wanted) {
        return Ok(Event::Hotspot(name.to_owned()));
    }
    match sources
        .site
        .visit
        .destinations
        .iter()
        .find(|destination| fold(&destination.name) == wanted)
    {
        Some(destination) => Ok(Event::Visit(destination.place, destination.near_m)),
        None => geocode(name).map(|found| Event::Visit(found.place, found.near_m)),
    }
}

#[derive(Deserialize)]
pub(super) struct Named {
    name: String,
}

/// What a name may mean. Each answer's own name is one that [`goto`] takes.
pub(super) async fn places(State(sources): Shared, Query(Named { name }): Query<Named>) -> Answer {
    if name.len() > MOST_QUERY_BYTES {
        return Err(Refused::unusable(format!("a name has at most {MOST_QUERY_BYTES} bytes")));
    }
    super::at_the_desk(sources, move |sources| {
        let (collection, wanted) = (sources.status.lock().scene.collection.clone(), fold(&name));
        let hotspots =
            collection.content.hotspots.iter().map(|hotspot| (&hotspot.name, hotspot.place));
        let own = hotspots.chain(
            sources
                .site
                .visit
                .destinations
                .iter()
                .map(|destination| (&destination.name, destination.place)),
        );
        let mut found: Vec<_> = own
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
        let places = found.iter().take(MOST_SUGGESTIONS).map(
            |(name, place)| json!({ "name": name, "lat": place.lat_deg, "lon": place.lon_deg }),
        );
        Ok(Json(json!({ "places": places.collect::<Vec<_>>() })))
    })
    .await
}

pub(super) async fn tour(
    State(sources): Shared,
    Json(Named { name }): Json<Named>,
) -> Answer<StatusCode> {
    let (collection, wanted) = (sources.status.lock().scene.collection.clone(), fold(&name));
    if collection.content.tours.iter().all(|tour| fold(&tour.name) != wanted) {
        return Err(Refused::missing(format!("no tour is called `{name}`")));
    }
    order(&sources, Event::Tour(name))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Change {
    blackout: Option<bool>,
    volume: Option<f64>,
    schedule: Option<Schedule>,
}

pub(super) async fn controls(
    State(sources): Shared,
    Json(Change { blackout, volume, schedule }): Json<Change>,
) -> Answer {
    if volume.is_some_and(|volume| !(0.0..=1.0).contains(&volume)) {
        return Err(Refused::unusable("the volume runs from 0 to 1"));
    }
    sources.steward.controls.change(|settings| {
        settings.blackout = blackout.unwrap_or(settings.blackout);
        settings.volume = volume.or(settings.volume);
        settings.schedule = schedule.unwrap_or(settings.schedule);
    });
    Ok(Json(show::describe(&sources)))
}

pub(super) async fn restart(State(sources): Shared) -> Answer<StatusCode> {
    if !sources.steward.is_unattended {
        return Err(Refused(
            StatusCode::CONFLICT,
            "this show was started by hand, so nothing would start it again".to_owned(),
        ));
    }
    sources
        .orders
        .try_send(Message::Quit)
        .map_err(|_| Refused::unavailable("the show is too busy; try again"))?;
    Ok(StatusCode::ACCEPTED)
}
