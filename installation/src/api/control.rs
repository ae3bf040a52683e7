//! What an attendant, or a venue's show control, tells the show to do.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use perigon_geometry::{LatLon, View};
use serde::Deserialize;

use super::{Answer, Named, Refused, Shared, Sources, aside, places, show};
use crate::conductor::Message;
use crate::show::{Button, Event, Holder, ButtonAction};
use crate::steward::Schedule;

fn tell(sources: &Sources, message: Message) -> Answer<()> {
    sources
        .orders
        .try_send(message)
        .map_err(|_| Refused::unavailable("the show is too busy; try again"))
}

fn order(sources: &Sources, event: Event) -> Answer<StatusCode> {
    if sources.steward.controls.now().is_asleep {
        return Err(Refused(StatusCode::CONFLICT, "the show is asleep; wake it first".to_owned()));
    }
    tell(sources, Message::Order(event)).map(|()| StatusCode::NO_CONTENT)
}

pub(super) async fn home(State(sources): Shared) -> Answer<StatusCode> {
    order(&sources, Event::Button(Button::Home, ButtonAction::Click, Holder::Unknown))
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
            Target::Named { name } => places::find(&sources, &name)?,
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

pub(super) async fn tour(
    State(sources): Shared,
    Json(Named { name }): Json<Named>,
) -> Answer<StatusCode> {
    let collection = sources.status.lock().scene.collection.clone();
    if collection.tour(&name).is_none() {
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
    tell(&sources, Message::Quit).map(|()| StatusCode::ACCEPTED)
}
