//! `[input]`: where OSC comes in, from whom, and under which addresses.

use std::net::{IpAddr, SocketAddr};

use ipnet::IpNet;

use crate::rules::{comma_separated, socket_address};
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

/// For each meaning: its key in `[input.addresses]`, its standard address, and its use in words.
const STANDARD: [(Meaning, &str, &str, &str); 7] = [
    (Meaning::Pointers, "pointers", "/tuio/2Dcur", "TUIO cursors"),
    (Meaning::Fly, "fly", "/perigon/button/fly", "the fly button"),
    (Meaning::Map, "map", "/perigon/button/map", "the map button"),
    (Meaning::Home, "home", "/perigon/button/home", "the home button"),
    (Meaning::Goto, "goto", "/perigon/goto", "flying to coordinates"),
    (Meaning::Hotspot, "hotspot", "/perigon/hotspot", "choosing a hotspot"),
    (Meaning::Tour, "tour", "/perigon/tour", "beginning a tour"),
];

/// `[input]`: the port, senders and addresses of pointers and buttons.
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
    pub const DEFAULT_ADDRESS: SocketAddr =
        SocketAddr::new(IpAddr::V4(std::net::Ipv4Addr::LOCALHOST), 3333);

    /// Whether packets from a sender are read.
    pub fn allows(&self, sender: IpAddr) -> bool {
        self.senders
            .as_ref()
            .is_none_or(|senders| senders.iter().any(|net| net.contains(&sender.to_canonical())))
    }

    /// What an OSC address means. The site's own addresses come first; the standard ones hold
    /// beside them.
    pub fn meaning_of(&self, address: &str) -> Option<Meaning> {
        let own = self.addresses.iter().map(|(address, meaning)| (address.as_str(), *meaning));
        own.chain(STANDARD.map(|(meaning, _, address, _)| (address, meaning)))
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
        let senders_rule =
            comma_separated().and_then(|text| text.split(',').map(str::trim).map(net).collect());
        let read_addresses = |section: &mut Section<'_>| {
            let mut addresses = Vec::new();
            for (meaning, key, _, purpose) in STANDARD {
                let rule = comma_separated().and_then(|text| {
                    text.split(',').map(str::trim).map(address).collect::<Result<Vec<_>, _>>()
                });
                let given = section.get(key, rule, &format!("One more OSC address for {purpose}"));
                addresses.extend(
                    given.unwrap_or_default().into_iter().map(|address| (address, meaning)),
                );
            }
            addresses
        };
        Self {
            listen: section.get("listen", socket_address(), "The UDP address"),
            senders: section.get(
                "senders",
                senders_rule,
                "The addresses or networks that may send",
            ),
            addresses: section.section(
                "addresses",
                "These hold beside the standard ones",
                read_addresses,
            ),
        }
    }
}
