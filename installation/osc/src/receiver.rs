//! The UDP port that takes TUIO pointers and OSC buttons.

mod packet;
mod reader;
#[cfg(test)]
mod tests;
mod tuio;

use std::net::{SocketAddr, UdpSocket};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::SyncSender;
use std::time::Instant;

use anyhow::{Result, anyhow};
use perigon_config::Input;

pub use self::packet::Dropped;
use self::reader::Reader;
use crate::main_loop::Message;

#[derive(Default)]
pub struct PacketCounts {
    pub accepted: AtomicU64,
    dropped: [AtomicU64; Dropped::ALL.len()],
}

impl PacketCounts {
    pub fn dropped(&self) -> impl Iterator<Item = (&'static str, u64)> {
        Dropped::ALL.into_iter().map(|(why, name)| (name, self.dropped[why as usize].load(Relaxed)))
    }
}

pub fn bind(address: SocketAddr) -> Result<UdpSocket> {
    UdpSocket::bind(address).map_err(|error| {
        anyhow!("cannot listen for OSC on UDP {address}: {error}. Choose another port with --osc")
    })
}

/// Reads packets on a thread of its own, so that each is stamped when it arrives.
pub fn start(
    socket: UdpSocket,
    settings: Input,
    messages: SyncSender<Message>,
    counts: Arc<PacketCounts>,
) -> Result<()> {
    tracing::info!("taking OSC and TUIO on udp://{}", socket.local_addr()?);
    let listen = move || {
        let (mut reader, mut buffer, began) =
            (Reader::new(settings), vec![0; 1 << 16], Instant::now());
        loop {
            let Ok((length, sender)) = socket.recv_from(&mut buffer) else { continue };
            let now = Instant::now();
            let events = reader.read(sender, &buffer[..length], (now - began).as_millis() as u64);
            let pass_on = |events: Vec<_>| {
                if events.is_empty() {
                    Ok(())
                } else {
                    messages.try_send(Message::Events(now, events)).map_err(|_| Dropped::Flood)
                }
            };
            match events.and_then(pass_on) {
                Ok(()) => counts.accepted.fetch_add(1, Relaxed),
                Err(why) => counts.dropped[why as usize].fetch_add(1, Relaxed),
            };
        }
    };
    std::thread::Builder::new().name("osc".to_owned()).spawn(listen)?;
    Ok(())
}
