use std::net::SocketAddr;

use perigon_config::Input;
use perigon_geometry::{LatLon, WallPoint};
use perigon_show::{Button, ButtonAction, ButtonOwner, Event, PointerId};
use rosc::OscType::{self, Bool, Double, Float, Int};
use rosc::{OscMessage, OscPacket};

use crate::packet::Dropped;
use crate::reader::PacketReader;

const SENDER: SocketAddr = Input::DEFAULT_ADDRESS;

fn message(address: &str, args: Vec<OscType>) -> Vec<u8> {
    rosc::encoder::encode(&OscPacket::Message(OscMessage { addr: address.to_owned(), args }))
        .unwrap()
}

fn bundle(elements: &[Vec<u8>]) -> Vec<u8> {
    let sized = elements
        .iter()
        .flat_map(|element| [&(element.len() as u32).to_be_bytes()[..], element].concat());
    b"#bundle\0\0\0\0\0\0\0\0\x01".iter().copied().chain(sized).collect()
}

fn tuio(source: &str, alive: &[i32], set: Option<(i32, f32)>, frame: i32) -> Vec<u8> {
    let command =
        |name: &str, rest: Vec<OscType>| message("/tuio/2Dcur", [vec![name.into()], rest].concat());
    let mut messages = vec![
        command("source", vec![source.into()]),
        command("alive", alive.iter().copied().map(Int).collect()),
    ];
    if let Some((id, u)) = set {
        messages.push(command(
            "set",
            vec![Int(id), Float(u), Float(0.5), Float(0.0), Float(0.0), Float(0.0)],
        ));
    }
    messages.push(command("fseq", vec![Int(frame)]));
    bundle(&messages)
}

fn read(packet: &[u8]) -> Result<Vec<Event>, Dropped> {
    PacketReader::new(Input::default()).read(SENDER, packet, 0)
}

#[test]
fn every_dialect_of_a_button_is_understood() {
    let fly = |args| message("/perigon/button/fly", args);
    for (packet, action, owner) in [
        (fly(vec![Int(1), Int(7)]), ButtonAction::Press, ButtonOwner::Numbered(7)),
        (fly(vec![Float(0.0), Float(7.0)]), ButtonAction::Release, ButtonOwner::Numbered(7)),
        (fly(vec![Bool(true)]), ButtonAction::Press, ButtonOwner::Unknown),
        (
            bundle(&[bundle(&[]), fly(vec![Bool(false)])]),
            ButtonAction::Release,
            ButtonOwner::Unknown,
        ),
        (fly(vec![]), ButtonAction::Click, ButtonOwner::Unknown),
        (b"/perigon/button/fly\0".to_vec(), ButtonAction::Click, ButtonOwner::Unknown),
    ] {
        assert_eq!(read(&packet), Ok(vec![Event::Button(Button::Fly, action, owner)]));
    }
    assert_eq!(
        read(&message("/perigon/goto", vec![Int(10), Double(350.0)])),
        Ok(vec![Event::Goto(LatLon::new(10.0, -10.0), None)])
    );
}

#[test]
fn a_symbol_is_a_name() {
    assert_eq!(
        read(b"/perigon/tour\0\0\0,S\0\0Seas\0\0\0\0"),
        Ok(vec![Event::Tour("Seas".into())])
    );
}

#[test]
fn tuio_frames_are_counted_for_each_source() {
    let mut reader = PacketReader::new(Input::default());
    let point = |source, id, u| Event::Point(PointerId::Dot(source, id), WallPoint::new(u, 0.5));
    for (packet, expected) in [
        (tuio("a", &[1], Some((1, 1.25)), 500), vec![point(1, 1, 0.25)]),
        (tuio("a", &[1], Some((1, 0.5)), 499), vec![]),
        (tuio("b", &[1], Some((1, 0.5)), 499), vec![point(2, 1, 0.5)]),
        (tuio("a", &[1], None, -1), vec![point(1, 1, 0.25)]),
        (tuio("a", &[1, 2], Some((2, 0.75)), 500), vec![point(1, 1, 0.25), point(1, 2, 0.75)]),
        (
            tuio("a", &[2], Some((3, 0.0)), 1),
            vec![Event::Leave(PointerId::Dot(1, 1)), point(1, 2, 0.75)],
        ),
    ] {
        assert_eq!(reader.read(SENDER, &packet, 0), Ok(expected));
    }
}

#[test]
fn a_bad_packet_is_dropped_whole() {
    let home = message("/perigon/button/home", vec![]);
    let arrays = [b"/a\0\0,".to_vec(), vec![b'['; 30_000], vec![b']'; 30_000], vec![0; 3]].concat();
    for (packet, why) in [
        (bundle(&[home.clone(), b"junk".to_vec()]), Dropped::Malformed),
        (
            bundle(&[home.clone(), message("/perigon/goto", vec![Int(91), Int(0)])]),
            Dropped::Malformed,
        ),
        (tuio("a", &[1], Some((1, f32::NAN)), 1), Dropped::NotFinite),
        ((0..2000).fold(home, |inner, _| bundle(&[inner])), Dropped::TooDeep),
        (arrays, Dropped::TooDeep),
        (b"/perigon/button/fly\0,F[\0".to_vec(), Dropped::Malformed),
        (Vec::new(), Dropped::Malformed),
    ] {
        assert_eq!(read(&packet), Err(why));
    }
}

#[test]
fn a_flood_from_one_port_leaves_the_others_alone() {
    let mut reader = PacketReader::new(Input::default());
    let packet = message("/perigon/button/map", vec![]);
    assert_eq!((0..1000).filter(|_| reader.read(SENDER, &packet, 5).is_ok()).count(), 200);
    assert!(
        reader.read(SocketAddr::new(SENDER.ip(), 1), &packet, 6).is_ok()
            && reader.read(SENDER, &packet, 100).is_ok()
    );
}

#[test]
fn no_damage_to_a_packet_causes_a_panic_or_a_number_out_of_range() {
    let mut rng = fastrand::Rng::with_seed(11);
    let blob =
        message("/perigon/button/fly", vec![Int(1), OscType::Blob(vec![1; 9]), OscType::Char('a')]);
    let samples = [
        tuio("a", &[1, 2], Some((1, 0.5)), 7),
        bundle(&[message("/perigon/goto", vec![Float(1.0), Double(2.0), Float(3.0)]), blob]),
    ];
    let mut reader = PacketReader::new(Input::default());
    let mut accepted = 0;
    for iteration in 0..100_000 {
        let mut packet = samples[iteration % 2].clone();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..packet.len());
            let noise = rng.u8(..);
            packet[at] =
                rng.choice([0, 0x7f, 0xff, b',', b'[', b']', b'b', b's', b'c', noise]).unwrap();
        }
        packet.truncate(rng.usize(..4 * packet.len()));
        for event in reader.read(SENDER, &packet, 1000 * iteration as u64).unwrap_or_default() {
            accepted += 1;
            match event {
                Event::Point(_, at) => assert!((0.0..=1.0).contains(&at.u) && at.v.abs() <= 2.0),
                Event::Goto(place, near_m) => assert!(
                    place.lat_deg.abs() <= 90.0
                        && place.lon_deg.abs() <= 180.0
                        && near_m.is_none_or(|m| m > 0.0 && m < 3e7)
                ),
                _ => {}
            }
        }
    }
    assert!(accepted > 5000);
}
