//! From packets to events. It does no I/O and reads no clock.

use std::collections::HashMap;
use std::net::SocketAddr;

use perigon_config::{Input, Meaning};
use perigon_geometry::{LatLon, Projection, View};
use perigon_show::{Button, ButtonAction, ButtonOwner, Event};
use rosc::OscType;

use crate::packet::{self, Dropped, number};
use crate::tuio::{Bundle, Tuio};

/// Each port of each sender may send so many packets in each window of time.
const PACKETS_A_WINDOW: u32 = 200;
const WINDOW_MS: u64 = 100;
const SENDERS_A_WINDOW: usize = 256;

/// Turns packets into events, and limits each sender's rate.
pub struct PacketReader {
    settings: Input,
    tuio: Tuio,
    window: u64,
    packets: HashMap<SocketAddr, u32>,
}

impl PacketReader {
    /// A reader for a site's `[input]`.
    pub fn new(settings: Input) -> Self {
        Self { settings, tuio: Tuio::default(), window: 0, packets: HashMap::new() }
    }

    /// The events in a packet: all of them, or none. Addresses that mean nothing here are passed
    /// over.
    pub fn read(
        &mut self,
        sender: SocketAddr,
        packet: &[u8],
        now_ms: u64,
    ) -> Result<Vec<Event>, Dropped> {
        self.admit(sender, now_ms)?;
        let mut bundle = None;
        let mut commands = Vec::new();
        for message in packet::messages(packet)? {
            match self.settings.meaning_of(&message.addr) {
                Some(Meaning::Pointers) => {
                    bundle.get_or_insert_with(Bundle::default).add(&message.args)?
                }
                Some(Meaning::Fly) => commands.push(button(Button::Fly, &message.args)?),
                Some(Meaning::Map) => commands.push(button(Button::Map, &message.args)?),
                Some(Meaning::Home) => commands.push(button(Button::Home, &message.args)?),
                Some(Meaning::Goto) => {
                    commands.push(goto(&message.args).ok_or(Dropped::Malformed)?)
                }
                Some(Meaning::Hotspot) => commands.push(Event::Hotspot(name(&message.args)?)),
                Some(Meaning::Tour) => commands.push(Event::Tour(name(&message.args)?)),
                None => {}
            }
        }
        let mut events = Vec::new();
        if let Some(bundle) = bundle {
            self.tuio.take(sender.ip(), bundle, now_ms, &mut events)?;
        }
        events.append(&mut commands);
        Ok(events)
    }

    fn admit(&mut self, sender: SocketAddr, now_ms: u64) -> Result<(), Dropped> {
        if !self.settings.allows(sender.ip()) {
            return Err(Dropped::Sender);
        }
        if std::mem::replace(&mut self.window, now_ms / WINDOW_MS) != self.window {
            self.packets.clear();
        }
        if self.packets.len() >= SENDERS_A_WINDOW && !self.packets.contains_key(&sender) {
            return Err(Dropped::Flood);
        }
        let packets = self.packets.entry(sender).or_default();
        *packets += 1;
        if *packets > PACKETS_A_WINDOW { Err(Dropped::Flood) } else { Ok(()) }
    }
}

fn button(button: Button, arguments: &[OscType]) -> Result<Event, Dropped> {
    let action = match arguments.first() {
        None | Some(OscType::Nil | OscType::Inf) => ButtonAction::Click,
        Some(state) if number(state).ok_or(Dropped::Malformed)? >= 0.5 => ButtonAction::Press,
        Some(_) => ButtonAction::Release,
    };
    let owner = match arguments.get(1).and_then(number) {
        Some(number) => ButtonOwner::Numbered(number as i32),
        None => ButtonOwner::Unknown,
    };
    Ok(Event::Button(button, action, owner))
}

fn name(arguments: &[OscType]) -> Result<String, Dropped> {
    arguments
        .first()
        .and_then(|first| first.clone().string())
        .filter(|name| name.len() <= 1000)
        .ok_or(Dropped::Malformed)
}

fn goto(arguments: &[OscType]) -> Option<Event> {
    let numbers = arguments.iter().map(number).collect::<Option<Vec<_>>>()?;
    let centre = LatLon::new(*numbers.first()?, *numbers.get(1)?);
    let near_m = numbers.get(2).copied();
    let view = View { centre, near_m: near_m.unwrap_or(1.0), heading_deg: 0.0 }
        .checked(Projection::Stereographic)
        .ok()?;
    Some(Event::Goto(view.centre, near_m))
}
