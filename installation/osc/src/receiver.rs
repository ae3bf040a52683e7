//! The UDP port that takes TUIO pointers and OSC buttons.

use std::net::{SocketAddr, UdpSocket};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Result, anyhow};
use perigon_config::Input;
use perigon_show::Event;

use crate::packet::Dropped;
use crate::reader::PacketReader;

/// What has become of the packets so far.
#[derive(Default)]
pub struct PacketCounts {
    accepted: AtomicU64,
    dropped: [AtomicU64; Dropped::ALL.len()],
}

impl PacketCounts {
    /// How many packets were read.
    pub fn accepted(&self) -> u64 {
        self.accepted.load(Relaxed)
    }

    /// How many packets were dropped, for each reason.
    pub fn dropped(&self) -> impl Iterator<Item = (&'static str, u64)> {
        Dropped::ALL.into_iter().map(|(why, name)| (name, self.dropped[why as usize].load(Relaxed)))
    }
}

/// Opens the UDP port. The error says how to choose another.
pub fn bind(address: SocketAddr) -> Result<UdpSocket> {
    UdpSocket::bind(address).map_err(|error| {
        anyhow!("cannot listen for OSC on UDP {address}: {error}. Choose another port with --osc")
    })
}

/// Reads packets on a thread of its own, so that each is stamped when it arrives. `deliver` returns
/// whether there was room for the events.
pub fn start_receiving(
    socket: UdpSocket,
    settings: Input,
    deliver: impl Fn(Instant, Vec<Event>) -> bool + Send + 'static,
    counts: Arc<PacketCounts>,
) -> Result<()> {
    tracing::info!("taking OSC and TUIO on udp://{}", socket.local_addr()?);
    let listen = move || {
        let mut reader = PacketReader::new(settings);
        let mut buffer = vec![0; 1 << 16];
        let began = Instant::now();
        loop {
            let Ok((length, sender)) = socket.recv_from(&mut buffer) else { continue };
            let now = Instant::now();
            let events = reader.read(sender, &buffer[..length], (now - began).as_millis() as u64);
            let pass_on = |events: Vec<_>| {
                if events.is_empty() || deliver(now, events) { Ok(()) } else { Err(Dropped::Flood) }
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
