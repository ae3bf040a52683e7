//! Pointers as TUIO 1.1 bundles, over UDP.

use std::f64::consts::TAU;
use std::net::{SocketAddr, UdpSocket};

use anyhow::{Context, Result};
use rosc::{OscBundle, OscMessage, OscPacket, OscType};

use crate::tracks::Track;

pub(crate) struct OscSender {
    socket: UdpSocket,
    to: SocketAddr,
    /// TUIO's `application@address`. With no address, clients take it for one on their own machine.
    source: String,
    frame: i32,
    is_failing: bool,
}

impl OscSender {
    pub(crate) fn new(to: SocketAddr) -> Result<Self> {
        let any: std::net::IpAddr = if to.is_ipv4() { [0u8; 4].into() } else { [0u16; 8].into() };
        let socket = UdpSocket::bind((if to.ip().is_loopback() { to.ip() } else { any }, 0))
            .context("cannot open a UDP socket")?;
        let machine = rustix::system::uname();
        let source = format!(
            "perigon-tracker:{}@{}",
            std::process::id(),
            machine.nodename().to_string_lossy()
        );
        Ok(Self { socket, to, source, frame: 0, is_failing: false })
    }

    /// Sends the pointers as one bundle. Thirty-two pointers take half of the 4,096 bytes that TUIO
    /// clients read.
    pub(crate) fn send_pointers(&mut self, tracks: &[Track], span: f64) {
        self.frame = self.frame % i32::MAX + 1;
        let command = |name: &str, rest: Vec<OscType>| {
            message("/tuio/2Dcur", [vec![name.into()], rest].concat())
        };
        let set = |track: &Track| {
            let numbers = [
                track.smoothed.at.u,
                track.smoothed.at.v,
                track.velocity.x / TAU,
                track.velocity.y / span,
                0.0,
            ];
            command(
                "set",
                [track.id.into()]
                    .into_iter()
                    .chain(numbers.map(|number| OscType::Float(number as f32)))
                    .collect(),
            )
        };
        let start = [
            command("source", vec![self.source.as_str().into()]),
            command("alive", tracks.iter().map(|track| track.id.into()).collect()),
        ];
        let content = start
            .into_iter()
            .chain(tracks.iter().map(set))
            .chain([command("fseq", vec![self.frame.into()])])
            .collect();
        self.send(&OscPacket::Bundle(OscBundle { timetag: (0, 1).into(), content }));
    }

    /// Sends a packet. A network that is down is logged once, and waited out.
    pub(crate) fn send(&mut self, packet: &OscPacket) {
        let sent = self.socket.send_to(&rosc::encoder::encode(packet).unwrap_or_default(), self.to);
        let was_failing = std::mem::replace(&mut self.is_failing, sent.is_err());
        if let Err(error) = sent
            && !was_failing
        {
            tracing::warn!("cannot send to {}: {error}", self.to);
        }
    }
}

pub(crate) fn message(address: &str, args: Vec<OscType>) -> OscPacket {
    OscPacket::Message(OscMessage { addr: address.to_owned(), args })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_names_its_source_and_machine_and_counts_frames_from_1() {
        let client = UdpSocket::bind("127.0.0.1:0").unwrap();
        OscSender::new(client.local_addr().unwrap()).unwrap().send_pointers(&[], 0.7);
        let mut packet = [0; 4096];
        let length = client.recv(&mut packet).unwrap();
        let (_, OscPacket::Bundle(bundle)) = rosc::decoder::decode_udp(&packet[..length]).unwrap()
        else {
            panic!("it is no bundle")
        };
        let machine = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap();
        let source = format!("perigon-tracker:{}@{}", std::process::id(), machine.trim());
        let expected = [
            vec!["source".into(), source.into()],
            vec!["alive".into()],
            vec!["fseq".into(), 1.into()],
        ];
        assert_eq!(bundle.content, expected.map(|args| message("/tuio/2Dcur", args)));
    }
}
