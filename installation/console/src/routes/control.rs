//! What an attendant, or a venue's show control, tells the show to do.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, NoContent, Response};
use perigon_geometry::{LatLon, View};
use perigon_show::{Button, ButtonAction, ButtonOwner, Event};
use perigon_supervisor::Schedule;
use schemars::JsonSchema;
use serde::Deserialize;

use super::places;
use super::show::ShowState;
use crate::context::{ConsoleCommand, ConsoleContext, Shared, run_blocking};
use crate::error::{ApiError, ApiResult};
use crate::openapi::{DescribeResponse, Operation};

fn send(context: &ConsoleContext, command: ConsoleCommand) -> ApiResult<()> {
    if (context.send_command)(command) {
        Ok(())
    } else {
        Err(ApiError::unavailable("the show is too busy; try again"))
    }
}

fn apply(context: &ConsoleContext, event: Event) -> ApiResult<NoContent> {
    if context.supervisor.controls.now().is_asleep {
        return Err(ApiError(StatusCode::CONFLICT, "the show is asleep; wake it first".to_owned()));
    }
    send(context, ConsoleCommand::Apply(event)).map(|()| NoContent)
}

pub(crate) async fn home(State(context): Shared) -> ApiResult<NoContent> {
    apply(&context, Event::Button(Button::Home, ButtonAction::Click, ButtonOwner::Unknown))
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a `name`, or `lat` and `lon`")]
pub(crate) enum Target {
    At { lat: f64, lon: f64, near_m: Option<f64> },
    Named { name: String },
}

pub(crate) async fn goto(
    State(context): Shared,
    Json(target): Json<Target>,
) -> ApiResult<NoContent> {
    run_blocking(move || {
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
        apply(&context, event)
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct TourChoice {
    name: String,
}

pub(crate) async fn tour(
    State(context): Shared,
    Json(TourChoice { name }): Json<TourChoice>,
) -> ApiResult<NoContent> {
    let collection = context.status.lock().scene.collection.clone();
    if collection.tour(&name).is_none() {
        return Err(ApiError::missing(format!("no tour is called `{name}`")));
    }
    apply(&context, Event::Tour(name))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ControlsChange {
    blackout: Option<bool>,
    #[schemars(range(min = 0, max = 1))]
    volume: Option<f64>,
    schedule: Option<Schedule>,
}

pub(crate) async fn controls(
    State(context): Shared,
    Json(ControlsChange { blackout, volume, schedule }): Json<ControlsChange>,
) -> ApiResult<Json<ShowState>> {
    if volume.is_some_and(|volume| !(0.0..=1.0).contains(&volume)) {
        return Err(ApiError::unusable("the volume runs from 0 to 1"));
    }
    context.supervisor.controls.change(|settings| {
        settings.blackout = blackout.unwrap_or(settings.blackout);
        settings.volume = volume.or(settings.volume);
        settings.schedule = schedule.unwrap_or(settings.schedule);
    });
    Ok(Json(ShowState::of(&context)))
}

/// The answer to a request that is carried out after it.
pub(crate) struct Accepted;

impl IntoResponse for Accepted {
    fn into_response(self) -> Response {
        StatusCode::ACCEPTED.into_response()
    }
}

impl DescribeResponse for Accepted {
    fn describe(operation: &mut Operation<'_>) {
        operation.responds_with_status(StatusCode::ACCEPTED);
    }
}

pub(crate) async fn restart(State(context): Shared) -> ApiResult<Accepted> {
    if !context.supervisor.is_unattended {
        return Err(ApiError(
            StatusCode::CONFLICT,
            "this show was started by hand, so nothing would start it again".to_owned(),
        ));
    }
    send(&context, ConsoleCommand::Quit).map(|()| Accepted)
}
