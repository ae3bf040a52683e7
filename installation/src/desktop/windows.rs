//! Opening the windows, and winit's event loop.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use perigon_config::Projector;
use perigon_renderer::{Surface, WindowState};
use winit::application::ApplicationHandler;
use winit::dpi::{PhysicalPosition, PhysicalSize};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::platform::x11::WindowAttributesExtX11;
use winit::window::{Fullscreen, Window, WindowId};

use super::input::{InputReader, Key, WindowInput};
use super::placement::WindowPlan;
use super::screens::Screens;

/// How often the X server is asked for its monitors, since winit tells of none that comes or goes.
const POLL_EVERY: Duration = Duration::from_millis(500);

/// A connection to the display. It must stay on the main thread.
pub(crate) struct Desktop {
    event_loop: EventLoop<UserEvent>,
    pub screens: Screens,
}

/// What the windows tell the show.
pub(crate) enum WindowMessage {
    /// What happened in the window with this number.
    Input(usize, WindowInput),
    Quit,
}

/// What other threads tell the windows.
enum UserEvent {
    /// The show's thread has ended.
    Ended,
    /// Monitors have come or gone.
    Replanned(Vec<WindowPlan>),
}

impl Desktop {
    /// Connects to the X server. The error says why there is no display.
    pub(crate) fn connect() -> Result<Self> {
        let screens = Screens::query()?;
        let event_loop = EventLoop::with_user_event()
            .build()
            .map_err(|error| anyhow!("{error}; `make setup` installs the X11 libraries"))?;
        Ok(Self { event_loop, screens })
    }

    /// Places the projectors' windows, and keeps them on their monitors as those come and go.
    pub(crate) fn follow_monitors(&self, projectors: Vec<Projector>) -> Result<Vec<WindowPlan>> {
        let plans = WindowPlan::projectors(&projectors, &self.screens)?;
        let windows = self.event_loop.create_proxy();
        for (plan, projector) in plans.iter().zip(&projectors) {
            if let Some(warning) = plan.size_warning(projector) {
                tracing::warn!("{warning}");
            }
        }
        let mut last = plans.clone();
        std::thread::Builder::new().name("monitors".to_owned()).spawn(move || {
            loop {
                std::thread::sleep(POLL_EVERY);
                let plans = Screens::query()
                    .and_then(|screens| WindowPlan::projectors(&projectors, &screens));
                if let Some(plans) = plans.ok().filter(|plans| *plans != last) {
                    last.clone_from(&plans);
                    let _ = windows.send_event(UserEvent::Replanned(plans));
                }
            }
        })?;
        Ok(plans)
    }

    /// Opens the windows, runs `show` with them on a thread of its own, and sends it their input
    /// until it returns.
    pub(crate) fn run<F>(
        self,
        plans: Vec<WindowPlan>,
        send: impl Fn(WindowMessage) + 'static,
        show: F,
    ) -> Result<()>
    where
        F: FnOnce(Vec<Surface>) -> Result<()> + Send + 'static,
    {
        let ended = self.event_loop.create_proxy();
        let mut app = App {
            plans,
            windows: Vec::new(),
            input: InputReader::default(),
            send: Box::new(send),
            ended,
            unstarted_show: Some(show),
            thread: None,
        };
        self.event_loop.run_app(&mut app).context("the connection to the display was lost")?;
        match app.thread {
            Some(thread) => thread?.join().map_err(|_| anyhow!("the show's thread panicked"))?,
            None => Ok(()),
        }
    }
}

struct App<F> {
    plans: Vec<WindowPlan>,
    windows: Vec<(Arc<Window>, WindowState)>,
    input: InputReader,
    send: Box<dyn Fn(WindowMessage)>,
    ended: EventLoopProxy<UserEvent>,
    unstarted_show: Option<F>,
    thread: Option<Result<JoinHandle<Result<()>>>>,
}

/// Ends the event loop however the show's thread ends.
struct EndGuard(EventLoopProxy<UserEvent>);

impl Drop for EndGuard {
    fn drop(&mut self) {
        let _ = self.0.send_event(UserEvent::Ended);
    }
}

impl<F: FnOnce(Vec<Surface>) -> Result<()> + Send + 'static> App<F> {
    fn start(&mut self, event_loop: &ActiveEventLoop, show: F) -> Result<JoinHandle<Result<()>>> {
        let ended = EndGuard(self.ended.clone());
        let mut surfaces = Vec::new();
        for plan in &self.plans {
            let window = Arc::new(
                open(event_loop, plan)
                    .with_context(|| format!("cannot open the window `{}`", plan.title))?,
            );
            let surface = Surface::new(window.clone(), window.inner_size().into());
            surface.state().set_absence(plan.absence.clone());
            self.windows.push((window, surface.state()));
            surfaces.push(surface);
        }
        Ok(std::thread::Builder::new().name("show".to_owned()).spawn(move || {
            let _ended = ended;
            show(surfaces)
        })?)
    }
}

/// winit's fullscreen mode for a window, if it is of use. The position and the size alone do the
/// job where no window manager runs, and where one would put a fullscreen window on the wrong
/// monitor.
fn fullscreen(event_loop: &ActiveEventLoop, plan: &WindowPlan) -> Option<Fullscreen> {
    let is_wanted = plan.is_fullscreen && plan.screen.is_none() && plan.absence.is_none();
    let monitor = event_loop
        .available_monitors()
        .find(|monitor| is_wanted && monitor.position() == plan.position.into())?;
    Some(Fullscreen::Borderless(Some(monitor)))
}

fn rearrange(event_loop: &ActiveEventLoop, window: &Window, plan: &WindowPlan) {
    if plan.absence.is_none() {
        window.set_fullscreen(None);
        window.set_outer_position(PhysicalPosition::<i32>::from(plan.position));
        let _ = window.request_inner_size(PhysicalSize::<u32>::from(plan.size));
        window.set_fullscreen(fullscreen(event_loop, plan));
    }
    window.set_visible(plan.absence.is_none());
}

fn open(event_loop: &ActiveEventLoop, plan: &WindowPlan) -> Result<Window> {
    let mut attributes = Window::default_attributes()
        .with_title(&plan.title)
        .with_name("perigon", "perigon")
        .with_position(PhysicalPosition::<i32>::from(plan.position))
        .with_inner_size(PhysicalSize::<u32>::from(plan.size))
        .with_decorations(plan.is_preview)
        .with_resizable(plan.is_preview || plan.is_fullscreen)
        .with_visible(plan.absence.is_none())
        .with_fullscreen(fullscreen(event_loop, plan));
    if let Some(screen) = plan.screen {
        attributes = attributes.with_x11_screen(screen as i32);
    }
    let window = event_loop.create_window(attributes)?;
    window.set_cursor_visible(!plan.is_fullscreen);
    Ok(window)
}

impl<F: FnOnce(Vec<Surface>) -> Result<()> + Send + 'static> ApplicationHandler<UserEvent>
    for App<F>
{
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(show) = self.unstarted_show.take() {
            self.thread = Some(self.start(event_loop, show));
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: UserEvent) {
        let UserEvent::Replanned(plans) = event else { return event_loop.exit() };
        for (((window, state), old), plan) in self.windows.iter().zip(&self.plans).zip(&plans) {
            if plan != old {
                rearrange(event_loop, window, plan);
                state.set_absence(plan.absence.clone());
            }
        }
        self.plans = plans;
    }

    fn window_event(&mut self, _: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        let Some(index) = self.windows.iter().position(|(window, _)| window.id() == id) else {
            return;
        };
        let plan = &self.plans[index];
        match event {
            WindowEvent::CloseRequested => (self.send)(WindowMessage::Quit),
            // winit would scale the window by the monitor's dots an inch, which a projector makes
            // up.
            WindowEvent::ScaleFactorChanged { mut inner_size_writer, .. } if !plan.is_preview => {
                let _ = inner_size_writer.request_inner_size(plan.size.into());
            }
            event => {
                for input in self.input.read(index, &event) {
                    self.handle_input(input);
                }
            }
        }
    }

    fn about_to_wait(&mut self, _: &ActiveEventLoop) {
        if let Some(moved) = self.input.finish() {
            self.handle_input(moved);
        }
    }
}

impl<F> App<F> {
    fn handle_input(&self, (index, input): (usize, WindowInput)) {
        let window = &self.windows[index].0;
        let is_preview = self.plans[index].is_preview;
        match input {
            // On the wall, a key that is leant on must not end the show.
            WindowInput::Key(Key::Character('q')) if is_preview || self.input.is_control_held() => {
                (self.send)(WindowMessage::Quit)
            }
            WindowInput::Key(Key::Character('f')) if is_preview => window.set_fullscreen(
                window.fullscreen().is_none().then_some(Fullscreen::Borderless(None)),
            ),
            input => (self.send)(WindowMessage::Input(index, input)),
        }
    }
}
