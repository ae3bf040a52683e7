//! What an attendant, or a venue's show control, tells the show to do.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use perigon_geometry::{LatLon, View};
use serde::Deserialize;

use super::{ApiResult, Named, ApiError, Shared, ConsoleContext, aside, places, show};
use crate::main_loop::Message;
use perigon_show::{Button, Event, ButtonOwner, ButtonAction};
use crate::supervisor::Schedule;

fn tell(context: &ConsoleContext, message: Message) -> ApiResult<()> {
    context
        .orders
        .try_send(message)
        .map_err(|_| ApiError::unavailable("the show is too busy; try again"))
}

fn order(context: &ConsoleContext, event: Event) -> ApiResult<StatusCode> {
    if context.supervisor.controls.now().is_asleep {
        return Err(ApiError(StatusCode::CONFLICT, "the show is asleep; wake it first".to_owned()));
    }
    tell(context, Message::Order(event)).map(|()| StatusCode::NO_CONTENT)
}

pub(crate) async fn home(State(context): Shared) -> ApiResult<StatusCode> {
    order(&context, Event::Button(Button::Home, ButtonAction::Click, ButtonOwner::Unknown))
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a `name`, or `lat` and `lon`")]
pub(crate) enum Target {
    At { lat: f64, lon: f64, near_m: Option<f64> },
    Named { name: String },
}

pub(crate) async fn goto(State(context): Shared, Json(target): Json<Target>) -> ApiResult<StatusCode> {
    aside(move || {
        let event = match target {
            Target::Named { name } => places::find(&context, &name)?,
            Target::At { lat, lon, near_m } => {
                let now = context.status.lock().scene.panorama;
                let view = View {
                    centre: LatLon::new(lat, lon),
                    near_m: near_m.unwrap_or(now.view.near_m),
                    ..now.view
                };
                Event::Goto(
                    view.checked(now.projection)
                        .map_err(|error| ApiError::unusable(error.to_string()))?
                        .centre,
                    near_m,
                )
            }
        };
        order(&context, event)
    })
    .await
}

pub(crate) async fn tour(
    State(context): Shared,
    Json(Named { name }): Json<Named>,
) -> ApiResult<StatusCode> {
    let collection = context.status.lock().scene.collection.clone();
    if collection.tour(&name).is_none() {
        return Err(ApiError::missing(format!("no tour is called `{name}`")));
    }
    order(&context, Event::Tour(name))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Change {
    blackout: Option<bool>,
    volume: Option<f64>,
    schedule: Option<Schedule>,
}

pub(crate) async fn controls(
    State(context): Shared,
    Json(Change { blackout, volume, schedule }): Json<Change>,
) -> ApiResult {
    if volume.is_some_and(|volume| !(0.0..=1.0).contains(&volume)) {
        return Err(ApiError::unusable("the volume runs from 0 to 1"));
    }
    context.supervisor.controls.change(|settings| {
        settings.blackout = blackout.unwrap_or(settings.blackout);
        settings.volume = volume.or(settings.volume);
        settings.schedule = schedule.unwrap_or(settings.schedule);
    });
    Ok(Json(show::describe(&context)))
}

pub(crate) async fn restart(State(context): Shared) -> ApiResult<StatusCode> {
    if !context.supervisor.is_unattended {
        return Err(ApiError(
            StatusCode::CONFLICT,
            "this show was started by hand, so nothing would start it again".to_owned(),
        ));
    }
    tell(&context, Message::Quit).map(|()| StatusCode::ACCEPTED)
}
