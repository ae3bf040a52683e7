//! From a UDP packet to its OSC messages: all of them, or none.
//!
//! rosc reads the messages. The bundles are opened here, because rosc nests them without limit,
//! ends one silently at a bad element, and refuses the old messages that have no type tags.

use rosc::{OscMessage, OscPacket, OscType};

const MAX_DEPTH: usize = 8;
const MAX_MESSAGES: usize = 256;

/// Why a packet was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dropped {
    /// The packet is not OSC, or a message has the wrong arguments.
    Malformed,
    /// The packet's bundles or arrays are nested beyond the limit.
    TooDeep,
    /// A number in the packet is infinite, or is not a number.
    NotFinite,
    /// The packet is over a limit on rate or on size.
    Flood,
    /// The site does not allow the packet's sender.
    Sender,
}

impl Dropped {
    pub(crate) const ALL: [(Self, &str); 5] = [
        (Self::Malformed, "malformed"),
        (Self::TooDeep, "nested"),
        (Self::NotFinite, "not_finite"),
        (Self::Flood, "flood"),
        (Self::Sender, "sender"),
    ];
}

pub(crate) fn messages(packet: &[u8]) -> Result<Vec<OscMessage>, Dropped> {
    let mut messages = Vec::new();
    collect(packet, 0, &mut messages)?;
    Ok(messages)
}

fn collect(packet: &[u8], depth: usize, messages: &mut Vec<OscMessage>) -> Result<(), Dropped> {
    let Some(timed) = packet.strip_prefix(b"#bundle\0") else {
        messages.push(message(packet)?);
        return if messages.len() > MAX_MESSAGES { Err(Dropped::Flood) } else { Ok(()) };
    };
    if depth == MAX_DEPTH {
        return Err(Dropped::TooDeep);
    }
    let mut rest = timed.get(8..).ok_or(Dropped::Malformed)?;
    while !rest.is_empty() {
        let (length, after) = rest.split_first_chunk().ok_or(Dropped::Malformed)?;
        let (element, after) = after
            .split_at_checked(u32::from_be_bytes(*length) as usize)
            .ok_or(Dropped::Malformed)?;
        collect(element, depth + 1, messages)?;
        rest = after;
    }
    Ok(())
}

fn message(packet: &[u8]) -> Result<OscMessage, Dropped> {
    let end_of_text = |bytes: &[u8]| bytes.iter().position(|&byte| byte == 0);
    let address_length =
        end_of_text(packet).filter(|_| packet[0] == b'/').ok_or(Dropped::Malformed)?;
    let tags_at = (address_length + 1).next_multiple_of(4);
    let Some(rest) = packet.get(tags_at..).filter(|rest| !rest.is_empty()) else {
        let address = str::from_utf8(&packet[..address_length]).map_err(|_| Dropped::Malformed)?;
        return Ok(OscMessage { addr: address.to_owned(), args: Vec::new() });
    };
    let tags = &rest[..end_of_text(rest).filter(|_| rest[0] == b',').ok_or(Dropped::Malformed)?];
    let [opened, closed] = [b'[', b']'].map(|kind| tags.iter().filter(|&&tag| tag == kind).count());
    if opened > MAX_DEPTH {
        return Err(Dropped::TooDeep);
    }
    // rosc would lose the arguments before an array that is never closed.
    if opened != closed {
        return Err(Dropped::Malformed);
    }
    // A symbol is laid out like a string, and rosc knows only the latter.
    let mut packet = packet.to_vec();
    for tag in packet[tags_at..][..tags.len()].iter_mut().filter(|tag| **tag == b'S') {
        *tag = b's';
    }
    match rosc::decoder::decode_udp(&packet) {
        Ok((_, OscPacket::Message(message)))
            if message.args.iter().filter_map(number).all(f64::is_finite) =>
        {
            Ok(message)
        }
        Ok(_) => Err(Dropped::NotFinite),
        Err(_) => Err(Dropped::Malformed),
    }
}

/// An argument as a number. Senders put numbers into whichever type they like.
pub(crate) fn number(argument: &OscType) -> Option<f64> {
    match *argument {
        OscType::Int(number) => Some(number.into()),
        OscType::Long(number) => Some(number as f64),
        OscType::Float(number) => Some(number.into()),
        OscType::Double(number) => Some(number),
        OscType::Bool(truth) => Some(truth.into()),
        OscType::String(ref text) => {
            text.trim().parse().ok().filter(|number: &f64| number.is_finite())
        }
        _ => None,
    }
}
