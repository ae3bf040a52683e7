//! `perigon-tracker demo`: a simulated visitor, whose dot a simulated camera sees.
//!
//! The visitor looks at the wall through the show's `/api/state`, points with a shaking hand, and
//! presses the fly button by OSC. From the camera's picture on, everything is the real thing.

use std::time::Duration;

use anyhow::Result;
use perigon_config::{Camera, Site};
use perigon_geometry::{LatLon, Panorama, View, WallPoint};
use serde_json::Value;

use super::track::{self, Outputs};
use crate::cli::DemoArgs;
use crate::runtime::new_runtime;
use crate::simulation::{Aim, SimulatedCamera};
use crate::tuio::{OscSender, message};

const POLL_INTERVAL: Duration = Duration::from_millis(50);
const POLLS_A_TRIP: u32 = 500;

pub(super) fn demo(args: &DemoArgs) -> Result<()> {
    let mut site = Site::default();
    let aim = Aim::default();
    let runtime = new_runtime()?;
    site.tracker.cameras.push(Camera::numbered(0, "simulated://".to_owned()));
    let visitor = Visitor {
        client: perigon_service::http_client().no_proxy().build()?,
        url: format!("http://{}/api/state", args.show),
        aim: aim.clone(),
    };
    runtime.spawn(visitor.tour(site.clone(), OscSender::new(args.osc)?));
    let opener = || -> crate::camera::Opener {
        let aim = aim.clone();
        Box::new(move |_| Ok(Box::new(SimulatedCamera::new(aim.clone()))))
    };
    track::run(
        &site,
        opener,
        &Outputs { tuio: Some(args.osc), json: false, listen: args.listen },
        &runtime,
    )
}

struct Visitor {
    client: reqwest::Client,
    url: String,
    aim: Aim,
}

impl Visitor {
    async fn tour(self, site: Site, mut buttons: OscSender) {
        let mut set_button =
            |state: i32| buttons.send(&message("/perigon/button/fly", vec![state.into()]));
        for destination in site.visit.destinations.iter().cycle() {
            while self.look().await.is_none() {
                tokio::time::sleep(10 * POLL_INTERVAL).await;
            }
            tracing::info!("the visitor sets out for {}", destination.name);
            for poll in 0..POLLS_A_TRIP {
                // A place that is not on the wall lies beyond its top or bottom edge.
                let Some(at) = self
                    .look()
                    .await
                    .and_then(|panorama| panorama.wall_from_sphere(destination.place))
                    .filter(|at| at.v < 1.6)
                else {
                    break;
                };
                *self.aim.lock() = Some(WallPoint::new(at.u, at.v.clamp(0.03, 0.97)));
                if poll == 12 {
                    set_button(1);
                }
                tokio::time::sleep(POLL_INTERVAL).await;
            }
            set_button(0);
            tokio::time::sleep(20 * POLL_INTERVAL).await;
            *self.aim.lock() = None;
            tokio::time::sleep(20 * POLL_INTERVAL).await;
        }
    }

    async fn look(&self) -> Option<Panorama> {
        let state: Value = self.client.get(&self.url).send().await.ok()?.json().await.ok()?;
        let number = |key: &str| state["view"][key].as_f64();
        let view = View {
            centre: LatLon::new(number("lat")?, number("lon")?),
            near_m: number("near_m")?,
            heading_deg: number("heading_deg")?,
        };
        Some(Panorama {
            view,
            projection: state["projection"].as_str()?.parse().ok()?,
            span: state["span"].as_f64()?,
            opening_deg: 0.0,
        })
    }
}
