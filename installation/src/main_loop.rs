//! The loop that owns the show: take in what has happened, let time pass, hand out a frame.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::Result;
use perigon_config::Sound;
use perigon_console::{SharedStatus, Status};
use perigon_content::{ContentUpdate, ContentWatcher, SiteContent};
use perigon_imagery::{Imagery, Prefetcher};
use perigon_media::Player;
use perigon_osc::OscOut;
use perigon_overlay::Blackout;
use perigon_rig::Calibrator;
use perigon_service::Watchdog;
use perigon_show::{Event, ExhibitFactory, Rules, Show};
use perigon_supervisor::Supervisor;

use crate::compositor::Compositor;
use crate::message::{MAX_MESSAGES, Message};
use crate::outputs::OutputBackend;
use crate::recording_file::Recorder;

/// How often the imagery is told where the flight is going.
const PREFETCH_EVERY_MS: u64 = 250;
const PERIOD_ASLEEP: Duration = Duration::from_millis(200);

pub(crate) struct MainLoop {
    pub imagery: Imagery,
    pub watcher: Arc<ContentWatcher>,
    pub calibrator: Arc<Calibrator>,
    pub supervisor: Arc<Supervisor>,
    pub compositor: Compositor,
    pub exhibits: Arc<dyn ExhibitFactory>,
    pub player: Arc<Player>,
    pub osc_out: OscOut,
    pub messages: Receiver<Message>,
    pub status: SharedStatus,
    pub frame_rate: f64,
    pub recorder: Option<Recorder>,
    /// The events of a recording that are still to come. Until the last, the show gets no others.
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

#[derive(Default)]
struct ContentState {
    /// A recording has its own content, so that of the files waits here until the replay is over.
    pending: Option<SiteContent>,
    /// The sounds of the content that the show has.
    sounds: Arc<[Sound]>,
}

impl MainLoop {
    /// Runs the show until it is told to quit.
    pub(crate) fn run(mut self, rules: Rules, mut output: Box<dyn OutputBackend>) -> Result<()> {
        self.with_recorder(|recorder| recorder.begin(&rules));
        let mut prefetcher = Prefetcher::new(&self.imagery, rules.visit.most_magnification);
        let mut show = Show::new(rules, self.exhibits.clone());
        let mut clock = Clock { began: Instant::now(), skipped_ms: 0.0 };
        let period = Duration::from_secs_f64(self.frame_rate.recip());
        let mut due = clock.began;
        let mut prefetched_ms = None;
        let mut content = ContentState::default();
        let mut blackout = Blackout::default();
        let mut watchdog = None;
        for number in 1.. {
            let began = Instant::now();
            if self.take_messages(&mut show, output.as_mut(), &clock).is_break() {
                break;
            }
            let now_ms = clock.ms_at(Instant::now());
            let controls = self.supervisor.controls.now();
            if let Some(floor_m) = prefetcher.new_floor_m() {
                self.apply_live(&mut show, now_ms, Event::Floor(floor_m));
            }
            // The show goes home only once it is out of sight.
            let is_asleep = controls.is_asleep && (blackout.is_black() || number == 1);
            if is_asleep != show.is_asleep() {
                self.apply_live(&mut show, now_ms, Event::Sleep(is_asleep));
            }
            self.take_content(&mut show, now_ms, &mut content);
            self.advance(&mut show, now_ms);

            let scene = show.scene();
            if prefetched_ms.is_none_or(|then_ms| now_ms >= then_ms + PREFETCH_EVERY_MS) {
                prefetcher.update(scene.panorama, show.views_ahead(), output.wall_px());
                prefetched_ms = Some(now_ms);
            }
            let is_dark = controls.is_asleep || controls.is_blackout;
            let volume = if is_dark { 0.0 } else { controls.volume };
            self.player.update(content.sounds.clone(), scene.listener(), volume);
            self.osc_out.send_scene(&scene);
            let rig = self.calibrator.state();
            let should_be_black = is_dark && rig.card.is_none();
            let mut frame = self.compositor.frame_through(rig, &scene, output.wall_px());
            blackout.apply(&mut frame, should_be_black);
            let gpus = output.show(frame.clone())?;

            let status = Status {
                frame: number,
                at: Instant::now(),
                scene,
                shown: Some(frame),
                labels: self.compositor.labels(),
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
            due += if is_asleep { period.max(PERIOD_ASLEEP) } else { period };
            due = due.max(Instant::now());
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
            if !self.replay.is_empty() {
                clock.skipped_ms += (self.replay_speed - 1.0) * period.as_secs_f64() * 1e3;
            }
        }
        Ok(())
    }

    /// Lets the show's time pass, with a recording's events on the way, and counts what was chosen.
    fn advance(&mut self, show: &mut Show, now_ms: u64) {
        while self.replay.front().is_some_and(|(time_ms, _)| *time_ms <= now_ms)
            && let Some((time_ms, event)) = self.replay.pop_front()
        {
            self.apply(show, time_ms, event);
        }
        show.advance_to(now_ms);
        self.with_recorder(Recorder::flush);
        let chosen = show.take_chosen();
        if self.replay.is_empty() {
            for name in chosen {
                self.supervisor.visits.note_choice(name);
            }
        }
    }

    fn take_messages(
        &mut self,
        show: &mut Show,
        output: &mut dyn OutputBackend,
        clock: &Clock,
    ) -> ControlFlow<()> {
        for _ in 0..MAX_MESSAGES {
            let (at, events, is_from_visitor) = match self.messages.try_recv() {
                Ok(Message::Input(at, window, input)) => {
                    (at, output.interpret(window, input), true)
                }
                Ok(Message::Events(at, events)) => (at, events, true),
                Ok(Message::Console(event)) => (Instant::now(), vec![event], false),
                Ok(Message::Quit) => return ControlFlow::Break(()),
                Err(_) => break,
            };
            if is_from_visitor
                && !show.is_asleep()
                && events.iter().any(|event| matches!(event, Event::Button(..) | Event::Grab))
            {
                self.supervisor.visits.note_press(at);
            }
            if output.span() != show.panorama().span {
                self.apply_live(show, clock.ms_at(at), Event::Reshape(output.span()));
            }
            for event in events {
                self.apply_live(show, clock.ms_at(at), event);
            }
        }
        ControlFlow::Continue(())
    }

    /// Takes in what curators have saved.
    fn take_content(&mut self, show: &mut Show, now_ms: u64, state: &mut ContentState) {
        let ContentUpdate { content, style, names } = self.watcher.take_update();
        if let Some(style) = style {
            self.compositor.set_style(style);
        }
        if let Some(names) = names {
            self.compositor.set_names(names);
        }
        state.pending = content.or(state.pending.take());
        if let Some(SiteContent { collection, sounds }) =
            state.pending.take_if(|_| self.replay.is_empty())
        {
            state.sounds = sounds;
            self.apply(show, now_ms, Event::Content(collection));
        }
    }

    /// Applies an event that has just happened, unless a recording is being replayed.
    fn apply_live(&mut self, show: &mut Show, time_ms: u64, event: Event) {
        if self.replay.is_empty() {
            self.apply(show, time_ms, event);
        }
    }

    fn apply(&mut self, show: &mut Show, time_ms: u64, event: Event) {
        show.advance_to(time_ms);
        self.with_recorder(|recorder| recorder.record(show.now_ms(), &event));
        show.apply(event);
    }

    /// Writes to the recording, if there is one. A recording that fails ends, and the show goes on.
    fn with_recorder(&mut self, write: impl FnOnce(&mut Recorder) -> Result<()>) {
        if let Some(recorder) = &mut self.recorder
            && let Err(error) = write(recorder)
        {
            tracing::warn!("the recording has ended: {error:#}");
            self.recorder = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::net::UdpSocket;
    use std::sync::mpsc::sync_channel;

    use perigon_config::Site;
    use perigon_content::ContentFiles;
    use perigon_exhibits::ExhibitTable;
    use perigon_frame::{Frame, Timing};
    use perigon_geometry::Panorama;
    use perigon_osc::PacketCounts;
    use perigon_renderer::WorkerStatus;

    use super::*;
    use crate::desktop::WindowInput;

    /// An output that sends a packet during each frame, and expects to see its dot in the next.
    struct PacketSender {
        socket: UdpSocket,
        counts: Arc<PacketCounts>,
        sent: u32,
    }

    impl OutputBackend for PacketSender {
        fn span(&self) -> f64 {
            0.7
        }

        fn wall_px(&self) -> [u32; 2] {
            [800, 100]
        }

        fn interpret(&mut self, _: usize, _: WindowInput) -> Vec<Event> {
            Vec::new()
        }

        fn show(&mut self, frame: Frame) -> Result<Vec<WorkerStatus>> {
            if self.sent > 0 {
                let [min, max] = frame.layers.last().unwrap().sprites().last().unwrap().corners;
                assert!((min.u.midpoint(max.u) - f64::from(self.sent) / 64.0).abs() < 1e-9);
            }
            self.sent += 1;
            anyhow::ensure!(self.sent < 50, "enough");
            let args =
                vec!["set".into(), 1.into(), (self.sent as f32 / 64.0).into(), 0.5f32.into()];
            self.socket.send(&rosc::encoder::encode(&rosc::OscPacket::Message(
                rosc::OscMessage { addr: "/tuio/2Dcur".to_owned(), args },
            ))?)?;
            while self.counts.accepted() < self.sent.into() {
                std::thread::yield_now();
            }
            Ok(Vec::new())
        }
    }

    #[test]
    fn a_packet_shows_in_the_next_frame() {
        let site = Site::default();
        let counts = Arc::<PacketCounts>::default();
        let (sender, messages) = sync_channel(9);
        let port = UdpSocket::bind("127.0.0.1:0").unwrap();
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        socket.connect(port.local_addr().unwrap()).unwrap();
        let deliver = move |at, events| sender.try_send(Message::Events(at, events)).is_ok();
        perigon_osc::start_receiving(port, site.input.clone(), deliver, counts.clone()).unwrap();
        let home = Panorama {
            view: site.home,
            projection: site.wall.projection,
            span: 0.7,
            opening_deg: 0.0,
        };
        let table = ExhibitTable::built_in();
        let files = ContentFiles { site_file: None, extra_lists: Vec::new(), kinds: table.kinds() };
        let (watcher, style) = ContentWatcher::start(&site, files).unwrap();
        let imagery = Imagery::for_still(&[]).unwrap();
        let main_loop = MainLoop {
            watcher,
            calibrator: Calibrator::start(&site).unwrap(),
            compositor: Compositor::new(
                &site,
                style,
                &imagery,
                &table,
                Default::default(),
                Timing::Live,
            ),
            exhibits: table.factory(),
            player: Arc::default(),
            osc_out: OscOut::new(Default::default()).unwrap(),
            imagery,
            messages,
            status: Status::starting(home),
            frame_rate: 200.0,
            recorder: None,
            replay: VecDeque::new(),
            replay_speed: 1.0,
            supervisor: Supervisor::new(&site, None, false),
        };
        let ending = main_loop.run(
            Rules { home, visit: site.visit },
            Box::new(PacketSender { socket, counts, sent: 0 }),
        );
        assert_eq!(ending.unwrap_err().to_string(), "enough");
    }
}
