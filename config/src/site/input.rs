//! `[input]`: where OSC comes in, from whom, and under which addresses.

use std::net::{IpAddr, SocketAddr};

use ipnet::IpNet;

use crate::rules::{as_text, socket_address};
use crate::section::Section;

/// What an OSC address can mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// TUIO 1.1 cursors.
    Pointers,
    /// The fly button.
    Fly,
    /// The map button.
    Map,
    /// The home button.
    Home,
    /// Fly to a latitude and longitude.
    Goto,
    /// Go to a hotspot, by its name.
    Hotspot,
    /// Begin a tour, by its name.
    Tour,
}

const STANDARD: [(&str, &str, Meaning); 7] = [
    ("pointers", "/tuio/2Dcur", Meaning::Pointers),
    ("fly", "/perigon/button/fly", Meaning::Fly),
    ("map", "/perigon/button/map", Meaning::Map),
    ("home", "/perigon/button/home", Meaning::Home),
    ("goto", "/perigon/goto", Meaning::Goto),
    ("hotspot", "/perigon/hotspot", Meaning::Hotspot),
    ("tour", "/perigon/tour", Meaning::Tour),
];

/// Pointers and buttons.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// The UDP port, if it is not the usual one.
    pub listen: Option<SocketAddr>,
    senders: Option<Vec<IpNet>>,
    addresses: Vec<(String, Meaning)>,
}

impl Input {
    /// TUIO's own port, on loopback.
    pub const USUAL_ADDRESS: SocketAddr =
        SocketAddr::new(IpAddr::V4(std::net::Ipv4Addr::LOCALHOST), 3333);

    /// Whether packets from there are read.
    pub fn allows(&self, sender: IpAddr) -> bool {
        self.senders
            .as_ref()
            .is_none_or(|senders| senders.iter().any(|net| net.contains(&sender.to_canonical())))
    }

    /// The site's own addresses come first; the standard ones hold beside them.
    pub fn meaning_of(&self, address: &str) -> Option<Meaning> {
        let own = self.addresses.iter().map(|(address, meaning)| (address.as_str(), *meaning));
        own.chain(STANDARD.map(|(_, address, meaning)| (address, meaning)))
            .find(|known| known.0.eq_ignore_ascii_case(address))
            .map(|known| known.1)
    }

    pub(super) fn read(section: &mut Section<'_>) -> Self {
        let net = |text: &str| {
            text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from)).map_err(|_| {
                format!("`{text}` is not an IP address, nor a network such as 192.0.2.0/24")
            })
        };
        let address = |text: &str| {
            if text.starts_with('/') {
                Ok(text.to_owned())
            } else {
                Err(format!("`{text}` is no OSC address, which begins with /"))
            }
        };
        Self {
            listen: section.get("listen", socket_address),
            senders: section.get("senders", |value| {
                as_text(value)?.split(',').map(str::trim).map(net).collect()
            }),
            addresses: section.section("addresses", |section| {
                let given = STANDARD.map(|(key, _, meaning)| {
                    section.get(key, |value| {
                        as_text(value)?
                            .split(',')
                            .map(|text| Ok((address(text.trim())?, meaning)))
                            .collect::<Result<Vec<_>, _>>()
                    })
                });
                given.into_iter().flatten().flatten().collect()
            }),
        }
    }
}
