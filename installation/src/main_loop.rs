//! The loop that owns the show: take in what has happened, let time pass, hand out a frame.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::Result;
use perigon_service::Watchdog;

use crate::osc_out::OscOut;
use crate::api::{SharedStatus, Status};
use crate::curation::{ContentWatcher, ContentUpdate};
use crate::desktop::Input;
use crate::imagery::{Imagery, Prefetcher};
use crate::outputs::OutputBackend;
use crate::overlay::{Blackout, Overlay};
use crate::recording::Recorder;
use crate::rig::Calibrator;
use perigon_show::{Collection, Event, Rules, Show};
use crate::sound::Player;
use crate::supervisor::Supervisor;

/// How many messages may wait for the next frame.
pub(crate) const MAX_MESSAGES: usize = 4096;
/// How often the imagery is told where the flight is going.
const SCOUT_EVERY_MS: u64 = 250;
const PERIOD_ASLEEP: Duration = Duration::from_millis(200);

/// What other threads tell the main_loop, and when it happened.
pub(crate) enum Message {
    /// In the window with this number.
    Input(Instant, usize, Input),
    Events(Instant, Vec<Event>),
    /// From the console, which is no visitor.
    Order(Event),
    Quit,
}

pub(crate) struct MainLoop {
    pub imagery: Imagery,
    pub watcher: Arc<ContentWatcher>,
    pub calibrator: Arc<Calibrator>,
    pub supervisor: Arc<Supervisor>,
    pub overlay: Overlay,
    pub player: Arc<Player>,
    pub osc_out: OscOut,
    pub messages: Receiver<Message>,
    pub status: SharedStatus,
    pub frame_rate: f64,
    pub recorder: Option<Recorder>,
    /// While any of these is left, they are all that the show hears.
    pub replay: VecDeque<(u64, Event)>,
    pub replay_speed: f64,
}

/// The show's time: milliseconds since it began, and those that a fast replay has skipped.
struct Clock {
    began: Instant,
    skipped_ms: f64,
}

impl Clock {
    fn ms_at(&self, moment: Instant) -> u64 {
        moment.saturating_duration_since(self.began).as_millis() as u64 + self.skipped_ms as u64
    }
}

impl MainLoop {
    /// Runs the show until it is told to quit.
    pub(crate) fn run(mut self, rules: Rules, mut output: Box<dyn OutputBackend>) -> Result<()> {
        self.with_recorder(|recorder| recorder.begin(&rules));
        let mut prefetcher = Prefetcher::new(&self.imagery, rules.visit.most_magnification);
        let (mut show, mut clock) =
            (Show::new(rules), Clock { began: Instant::now(), skipped_ms: 0.0 });
        let (mut due, mut scouted_ms, mut unheard) = (clock.began, None, None);
        let (mut blackout, mut watchdog, period) =
            (Blackout::new(), None, Duration::from_secs_f64(self.frame_rate.recip()));
        for number in 1.. {
            let began = Instant::now();
            if self.take_messages(&mut show, output.as_mut(), &clock).is_break() {
                break;
            }
            let (now_ms, controls, look) =
                (clock.ms_at(Instant::now()), self.supervisor.controls.now(), self.calibrator.look());
            // The show goes home only once it is out of sight.
            let is_asleep = controls.is_asleep && (blackout.is_closed() || number == 1);
            let sleep = (is_asleep != show.is_asleep()).then_some(Event::Sleep(is_asleep));
            self.hear(
                &mut show,
                now_ms,
                prefetcher.new_floor_m().map(Event::Floor).into_iter().chain(sleep),
            );
            self.take_news(&mut show, now_ms, &mut unheard);
            while self.replay.front().is_some_and(|(time_ms, _)| *time_ms <= now_ms)
                && let Some((time_ms, event)) = self.replay.pop_front()
            {
                self.apply(&mut show, time_ms, event);
            }
            show.advance_to(now_ms);
            self.with_recorder(Recorder::flush);
            show.take_chosen()
                .into_iter()
                .filter(|_| self.replay.is_empty())
                .for_each(|place| self.supervisor.visits.note_choice(place));

            let scene = show.scene();
            if scouted_ms.is_none_or(|then_ms| now_ms >= then_ms + SCOUT_EVERY_MS) {
                prefetcher.look(scene.panorama, show.views_ahead(), output.wall_px());
                scouted_ms = Some(now_ms);
            }
            let is_dark = controls.is_asleep || controls.is_blackout;
            self.player.hear(&scene, if is_dark { 0.0 } else { controls.volume });
            self.osc_out.tell(&scene);
            let is_closing = is_dark && look.card.is_none();
            let frame = blackout
                .cover(self.overlay.frame_through(look, &scene, output.wall_px()), is_closing);
            let gpus = output.show(frame.clone())?;

            let status = Status {
                frame: number,
                at: Instant::now(),
                scene,
                shown: Some(frame),
                labels: self.overlay.labels(),
                gpus,
                failed_tiles: self.imagery.faults().count(),
            };
            let watchdog = watchdog.get_or_insert_with(Watchdog::ready);
            if status.trouble().is_none() {
                watchdog.feed();
            }
            *self.status.lock() = status;
            self.supervisor.frame_statistics.lock().note(began.elapsed());

            // Presenting need not wait for a monitor, so the pace is kept here in any case.
            due = (due + if is_asleep { period.max(PERIOD_ASLEEP) } else { period })
                .max(Instant::now());
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
            clock.skipped_ms += if self.replay.is_empty() {
                0.0
            } else {
                (self.replay_speed - 1.0) * period.as_secs_f64() * 1e3
            };
        }
        Ok(())
    }

    fn take_messages(
        &mut self,
        show: &mut Show,
        output: &mut dyn OutputBackend,
        clock: &Clock,
    ) -> ControlFlow<()> {
        for _ in 0..MAX_MESSAGES {
            let (at, events, is_visitors) = match self.messages.try_recv() {
                Ok(Message::Input(at, window, input)) => {
                    (at, output.interpret(window, input), true)
                }
                Ok(Message::Events(at, events)) => (at, events, true),
                Ok(Message::Order(event)) => (Instant::now(), vec![event], false),
                Ok(Message::Quit) => return ControlFlow::Break(()),
                Err(_) => break,
            };
            if is_visitors
                && !show.is_asleep()
                && events.iter().any(|event| matches!(event, Event::Button(..) | Event::Grab))
            {
                self.supervisor.visits.note_press(at);
            }
            let reshape =
                (output.span() != show.panorama().span).then(|| Event::Reshape(output.span()));
            self.hear(show, clock.ms_at(at), reshape.into_iter().chain(events));
        }
        ControlFlow::Continue(())
    }

    /// A replay has its own content, so the files' stays `unheard` until it is over.
    fn take_news(&mut self, show: &mut Show, now_ms: u64, unheard: &mut Option<Arc<Collection>>) {
        let ContentUpdate { collection, style, names } = self.watcher.news();
        style.into_iter().for_each(|style| self.overlay.set_style(style));
        names.into_iter().for_each(|names| self.overlay.set_names(names));
        *unheard = collection.or(unheard.take());
        self.hear(show, now_ms, unheard.take_if(|_| self.replay.is_empty()).map(Event::Content));
    }

    fn hear(&mut self, show: &mut Show, time_ms: u64, events: impl IntoIterator<Item = Event>) {
        if self.replay.is_empty() {
            events.into_iter().for_each(|event| self.apply(show, time_ms, event));
        }
    }

    fn apply(&mut self, show: &mut Show, time_ms: u64, event: Event) {
        show.advance_to(time_ms);
        self.with_recorder(|recorder| recorder.record(show.now_ms(), &event));
        show.apply(event);
    }

    /// A recording that fails ends, and the show goes on.
    fn with_recorder(&mut self, write: impl FnOnce(&mut Recorder) -> Result<()>) {
        if let Some(Err(error)) = self.recorder.as_mut().map(write) {
            tracing::warn!("the recording has ended: {error:#}");
            self.recorder = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::net::UdpSocket;
    use std::sync::atomic::Ordering::Relaxed;
    use std::sync::mpsc::sync_channel;

    use perigon_config::Site;
    use perigon_geometry::Panorama;
    use perigon_renderer::{Frame, WorkerStatus};

    use super::*;
    use crate::art::Timing;
    use crate::input::{self, PacketCounts};
    use crate::overlay::Venue;

    /// During each frame it sends a packet, and in the next it expects to see its dot.
    struct Sender {
        socket: UdpSocket,
        counts: Arc<PacketCounts>,
        sent: u32,
    }

    impl OutputBackend for Sender {
        fn span(&self) -> f64 {
            0.7
        }

        fn wall_px(&self) -> [u32; 2] {
            [800, 100]
        }

        fn interpret(&mut self, _: usize, _: Input) -> Vec<Event> {
            Vec::new()
        }

        fn show(&mut self, frame: Frame) -> Result<Vec<WorkerStatus>> {
            if self.sent > 0 {
                let [min, max] = frame.sprites.last().unwrap().corners;
                assert!((min.u.midpoint(max.u) - f64::from(self.sent) / 64.0).abs() < 1e-9);
            }
            self.sent += 1;
            anyhow::ensure!(self.sent < 50, "enough");
            let args =
                vec!["set".into(), 1.into(), (self.sent as f32 / 64.0).into(), 0.5f32.into()];
            self.socket.send(&rosc::encoder::encode(&rosc::OscPacket::Message(
                rosc::OscMessage { addr: "/tuio/2Dcur".to_owned(), args },
            ))?)?;
            while self.counts.accepted.load(Relaxed) < self.sent.into() {
                std::thread::yield_now();
            }
            Ok(Vec::new())
        }
    }

    #[test]
    fn a_packet_shows_in_the_next_frame() {
        let (site, counts, (sender, messages)) =
            (Site::default(), Arc::<PacketCounts>::default(), sync_channel(9));
        let [port, socket] = [(); 2].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
        socket.connect(port.local_addr().unwrap()).unwrap();
        input::start(port, site.input.clone(), sender, counts.clone()).unwrap();
        let home = Panorama {
            view: site.home,
            projection: site.wall.projection,
            span: 0.7,
            opening_deg: 0.0,
        };
        let (watcher, style) = ContentWatcher::start(&site, None, Vec::new()).unwrap();
        let venue = Venue {
            site: site.clone(),
            coverages: Vec::new(),
            drawing: Default::default(),
            webcams: Default::default(),
            timing: Timing::Live,
        };
        let main_loop = MainLoop {
            watcher,
            calibrator: Calibrator::start(&site).unwrap(),
            overlay: Overlay::new(venue, style),
            player: Arc::default(),
            osc_out: OscOut::new(Default::default()).unwrap(),
            imagery: Imagery::for_still(&[]).unwrap(),
            messages,
            status: Status::starting(home),
            frame_rate: 200.0,
            recorder: None,
            replay: VecDeque::new(),
            replay_speed: 1.0,
            supervisor: Supervisor::new(&site, None, false),
        };
        let ending = main_loop
            .run(Rules { home, visit: site.visit }, Box::new(Sender { socket, counts, sent: 0 }));
        assert_eq!(ending.unwrap_err().to_string(), "enough");
    }
}
