//! The X screens and their monitors. winit lists only those of the default screen, and three GPUs
//! are often three screens, so the X server is asked directly.

use anyhow::{Result, anyhow};
use serde::Serialize;
use x11rb::connection::Connection;
use x11rb::protocol::randr::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{self, ConnectionExt as _};

pub(crate) struct Screens {
    pub all: Vec<Screen>,
    /// The index of the screen that `DISPLAY` names.
    pub default: usize,
}

#[derive(Serialize)]
pub(crate) struct Screen {
    pub pixels: [u32; 2],
    /// The screen's monitors, from left to right.
    pub monitors: Vec<Monitor>,
}

#[derive(Serialize)]
pub(crate) struct Monitor {
    pub name: String,
    pub position: [i32; 2],
    pub pixels: [u32; 2],
}

impl Screens {
    /// Asks the X server. The error says why there is no display.
    pub(crate) fn query() -> Result<Self> {
        let display = std::env::var("DISPLAY").ok().filter(|display| !display.is_empty());
        let display = display.ok_or_else(|| {
            anyhow!("DISPLAY is not set; Perigon needs X11 or XWayland for windows")
        })?;
        let (connection, default) = x11rb::connect(None).map_err(|error| {
            anyhow!("the X server at DISPLAY={display} does not answer: {error}")
        })?;
        let screen = |root: &xproto::Screen| Screen {
            pixels: [root.width_in_pixels.into(), root.height_in_pixels.into()],
            // A server without RandR 1.5 knows of no monitors.
            monitors: monitors(&connection, root.root).unwrap_or_default(),
        };
        Ok(Self { all: connection.setup().roots.iter().map(screen).collect(), default })
    }
}

fn monitors(connection: &impl Connection, root: xproto::Window) -> Result<Vec<Monitor>> {
    let mut monitors = Vec::new();
    for monitor in connection.randr_get_monitors(root, true)?.reply()?.monitors {
        // With no desktop to tidy up, a monitor stays in the layout after its cable is pulled.
        let is_unplugged = |&output: &u32| {
            let info = connection
                .randr_get_output_info(output, x11rb::CURRENT_TIME)
                .ok()
                .and_then(|cookie| cookie.reply().ok());
            info.is_some_and(|info| info.connection == randr::Connection::DISCONNECTED)
        };
        if monitor.outputs.first().is_some_and(is_unplugged) {
            continue;
        }
        monitors.push(Monitor {
            name: String::from_utf8_lossy(&connection.get_atom_name(monitor.name)?.reply()?.name)
                .into_owned(),
            position: [monitor.x.into(), monitor.y.into()],
            pixels: [monitor.width.into(), monitor.height.into()],
        });
    }
    monitors.sort_by_key(|monitor| monitor.position);
    Ok(monitors)
}
