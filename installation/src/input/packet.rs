//! From a UDP packet to its OSC messages: all of them, or none.
//!
//! rosc reads the messages. The bundles are opened here, because rosc nests them without limit,
//! ends one silently at a bad element, and refuses the old messages that have no type tags.

use rosc::{OscMessage, OscPacket, OscType};

const MOST_DEPTH: usize = 8;
const MOST_MESSAGES: usize = 256;

/// Why a packet was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dropped {
    Malformed,
    TooDeep,
    NotFinite,
    Flood,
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

pub(super) fn messages(packet: &[u8]) -> Result<Vec<OscMessage>, Dropped> {
    let mut messages = Vec::new();
    collect(packet, 0, &mut messages)?;
    Ok(messages)
}

fn collect(packet: &[u8], depth: usize, messages: &mut Vec<OscMessage>) -> Result<(), Dropped> {
    let Some(timed) = packet.strip_prefix(b"#bundle\0") else {
        messages.push(message(packet)?);
        return if messages.len() > MOST_MESSAGES { Err(Dropped::Flood) } else { Ok(()) };
    };
    if depth == MOST_DEPTH {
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
    let address_length = packet
        .iter()
        .position(|&byte| byte == 0)
        .filter(|_| packet[0] == b'/')
        .ok_or(Dropped::Malformed)?;
    let tags = packet.get((address_length + 1).next_multiple_of(4)..).unwrap_or_default();
    match tags.first() {
        None => {
            return Ok(OscMessage {
                addr: str::from_utf8(&packet[..address_length])
                    .map_err(|_| Dropped::Malformed)?
                    .to_owned(),
                args: Vec::new(),
            });
        }
        Some(b',')
            if tags.iter().take_while(|&&tag| tag != 0).filter(|&&tag| tag == b'[').count()
                > MOST_DEPTH =>
        {
            return Err(Dropped::TooDeep);
        }
        Some(b',') => {}
        Some(_) => return Err(Dropped::Malformed),
    }
    match rosc::decoder::decode_udp(packet) {
        Ok((_, OscPacket::Message(message)))
            if message.args.iter().filter_map(number).all(f64::is_finite) =>
        {
            Ok(message)
        }
        Ok(_) => Err(Dropped::NotFinite),
        Err(_) => Err(Dropped::Malformed),
    }
}

/// Senders put numbers into whichever type they like.
pub(super) fn number(argument: &OscType) -> Option<f64> {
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
