//! OSC that goes out: to the pointers' vibration motors, and to a venue's own sound and light.
//! It all follows from how each scene differs from the one before.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};

use anyhow::{Context, Result};
use glam::Vec3Swizzles;
use perigon_config::Listeners;
use perigon_show::{Cursor, PointerId, Scene};
use rosc::{OscMessage, OscPacket, OscType};

const VIEW_EVERY_S: f64 = 1.0 / 30.0;
/// A view at rest is repeated, for whoever has started to listen since.
const REPEAT_S: f64 = 1.0;
const VIBRATION_MS: i32 = 80;

/// Sends OSC to the pointers' motors and to the venue.
pub struct OscOut {
    listeners: Listeners,
    /// A socket for each IP version that is in use, with whether that is IPv4.
    sockets: Vec<(bool, UdpSocket)>,
    before: Option<Scene>,
    last_sent: Option<Scene>,
}

impl OscOut {
    /// Opens a socket for each kind of address among the listeners.
    pub fn new(listeners: Listeners) -> Result<Self> {
        let addresses: Vec<_> = listeners
            .venue
            .iter()
            .copied()
            .chain(listeners.motors.iter().map(|motor| motor.address))
            .collect();
        let open = |is_v4: bool| {
            let socket = if is_v4 {
                UdpSocket::bind((Ipv4Addr::UNSPECIFIED, 0))
            } else {
                UdpSocket::bind((Ipv6Addr::UNSPECIFIED, 0))
            }?;
            socket
                .set_nonblocking(true)
                .and_then(|()| socket.set_broadcast(is_v4))
                .map(|()| (is_v4, socket))
        };
        let kinds = [true, false]
            .into_iter()
            .filter(|&is_v4| addresses.iter().any(|address| address.is_ipv4() == is_v4));
        Ok(Self {
            sockets: kinds.map(open).collect::<Result<_, _>>().context("cannot send OSC")?,
            listeners,
            before: None,
            last_sent: None,
        })
    }

    /// Sends what has changed since the last scene.
    pub fn send_scene(&mut self, scene: &Scene) {
        if self.sockets.is_empty() {
            return;
        }
        let before = self.before.replace(scene.clone());
        let mut messages = events(before.as_ref(), scene);
        let is_due = |last_sent: &Scene| {
            let is_at_rest = last_sent.panorama == scene.panorama
                && last_sent.heights_per_s == scene.heights_per_s;
            let period_s = if is_at_rest { REPEAT_S } else { VIEW_EVERY_S - 0.005 };
            scene.time_s - last_sent.time_s >= period_s
        };
        if self.last_sent.as_ref().is_none_or(is_due) {
            let view = scene.panorama.view;
            let velocity = scene.heights_per_s;
            messages.push(message(
                "/perigon/view",
                [view.centre.lat_deg, view.centre.lon_deg, view.near_m, view.heading_deg]
                    .map(|x| x as f32),
            ));
            messages.push(message(
                "/perigon/speed",
                [velocity.xy().length(), velocity.z, velocity.xy().to_angle().to_degrees()]
                    .map(|x| x as f32),
            ));
            self.last_sent = Some(scene.clone());
        }
        for cursor in &scene.cursors {
            let earlier = before
                .as_ref()
                .and_then(|before| before.cursors.iter().find(|earlier| earlier.id == cursor.id))
                .and_then(|earlier| earlier.hover);
            if let Some(marker) = cursor
                .hover
                .filter(|marker| earlier.is_none_or(|earlier| earlier.first != marker.first))
            {
                messages.push(message(
                    "/perigon/event/hover",
                    [scene.collection.content.hotspots[marker.first].name.as_str()],
                ));
                self.vibrate(cursor, &scene.cursors);
            }
        }
        for message in &messages {
            for &address in &self.listeners.venue {
                self.send(message, address);
            }
        }
    }

    /// Buzzes the device that a cursor belongs to. A dot is a numbered device's if that device's
    /// button went with it, or if it has that number itself, or if there is only one device that it
    /// could be.
    fn vibrate(&self, cursor: &Cursor, all: &[Cursor]) {
        let PointerId::Dot(_, dot) = cursor.id else { return };
        let numbers = || self.listeners.motors.iter().filter_map(|motor| motor.number);
        let free: Vec<_> = numbers()
            .filter(|&number| all.iter().all(|other| other.device != Some(number)))
            .collect();
        let number = cursor.device.unwrap_or(if let [only] = free[..] { only } else { dot });
        let is_free_or_paired = cursor.device.is_some() || free.contains(&number);
        for motor in self.listeners.motors.iter().filter(|motor| {
            motor.number.is_none_or(|motor_number| motor_number == number && is_free_or_paired)
        }) {
            self.send(&message("/perigon/vibrate", [number, VIBRATION_MS]), motor.address);
        }
    }

    /// Sends a packet. What cannot be sent is dropped, as UDP might drop it anyway.
    fn send(&self, packet: &[u8], address: SocketAddr) {
        if let Some((_, socket)) =
            self.sockets.iter().find(|(is_v4, _)| *is_v4 == address.is_ipv4())
        {
            let _ = socket.send_to(packet, address);
        }
    }
}

fn events(before: Option<&Scene>, scene: &Scene) -> Vec<Vec<u8>> {
    let mut messages = Vec::new();
    if before.is_none_or(|before| before.mode.name() != scene.mode.name()) {
        messages.push(message("/perigon/event/mode", [scene.mode.name()]));
    }
    let was_open = before.and_then(|before| before.exhibit.as_ref());
    let was_touring = before.and_then(|before| before.tour.as_ref());
    if was_open != scene.exhibit.as_ref() {
        for (address, exhibit) in
            [("/perigon/event/close", was_open), ("/perigon/event/open", scene.exhibit.as_ref())]
        {
            if let Some(hotspot) = exhibit.and_then(|exhibit| exhibit.hotspot.as_ref()) {
                messages.push(message(address, [hotspot.name.as_str(), hotspot.kind.name()]));
            }
        }
    }
    if let Some(progress) = scene.tour.as_ref().filter(|&progress| {
        was_touring != Some(progress) && progress.stop < progress.tour.stops.len()
    }) {
        messages.push(message(
            "/perigon/event/tour",
            [OscType::from(progress.tour.name.as_str()), (progress.stop as i32 + 1).into()],
        ));
    }
    messages
}

fn message(address: &str, arguments: impl IntoIterator<Item = impl Into<OscType>>) -> Vec<u8> {
    let message = OscMessage {
        addr: address.to_owned(),
        args: arguments.into_iter().map(Into::into).collect(),
    };
    rosc::encoder::encode(&OscPacket::Message(message)).unwrap_or_default()
}
