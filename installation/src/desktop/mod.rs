//! Windows, and the mouse and keys in them. Only this module knows winit and X11.

mod input;
mod placement;
mod screens;

use std::sync::Arc;
use std::sync::mpsc::SyncSender;
use std::thread::JoinHandle;

use anyhow::{Context, Result, anyhow};
use perigon_renderer::Surface;
use winit::application::ApplicationHandler;
use winit::dpi::{PhysicalPosition, PhysicalSize};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::platform::x11::WindowAttributesExtX11;
use winit::window::{Fullscreen, Window, WindowId};

pub(crate) use self::input::{Input, Key, TouchPhase};
pub(crate) use self::placement::WindowPlan;
pub(crate) use self::screens::{Screen, Screens};
use crate::conductor::Message;

/// A connection to the display. It must stay on the main thread.
pub(crate) struct Desktop {
    event_loop: EventLoop<Ended>,
    pub screens: Screens,
}

/// The show's thread has ended.
struct Ended;

impl Desktop {
    /// The error says why there is no display.
    pub(crate) fn connect() -> Result<Self> {
        let screens = Screens::query()?;
        let event_loop = EventLoop::with_user_event()
            .build()
            .map_err(|error| anyhow!("{error}; `make setup` installs the X11 libraries"))?;
        Ok(Self { event_loop, screens })
    }

    /// Opens the windows, runs `show` with them on a thread of its own, and sends it their input
    /// until it returns.
    pub(crate) fn run<F>(
        self,

        plans: Vec<WindowPlan>,
        messages: SyncSender<Message>,
        show: F,
    ) -> Result<()>
    where
        F: FnOnce(Vec<Surface>) -> Result<()> + Send + 'static,
    {
        let ended = self.event_loop.create_proxy();
        let mut app = App {
            plans,
            windows: Vec::new(),
            input: input::Reader::default(),
            messages,
            ended,
            waiting: Some(show),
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
    windows: Vec<Arc<Window>>,
    input: input::Reader,
    messages: SyncSender<Message>,
    ended: EventLoopProxy<Ended>,
    waiting: Option<F>,
    thread: Option<Result<JoinHandle<Result<()>>>>,
}

/// Ends the event loop however the show's thread ends.
struct SendsEnded(EventLoopProxy<Ended>);

impl Drop for SendsEnded {
    fn drop(&mut self) {
        let _ = self.0.send_event(Ended);
    }
}

impl<F: FnOnce(Vec<Surface>) -> Result<()> + Send + 'static> App<F> {
    fn start(&mut self, event_loop: &ActiveEventLoop, show: F) -> Result<JoinHandle<Result<()>>> {
        let ended = SendsEnded(self.ended.clone());
        let mut surfaces = Vec::new();
        for plan in &self.plans {
            let window = Arc::new(
                open(event_loop, plan)
                    .with_context(|| format!("cannot open the window `{}`", plan.title))?,
            );
            surfaces.push(Surface::new(window.clone(), window.inner_size().into()));
            self.windows.push(window);
        }
        Ok(std::thread::Builder::new().name("show".to_owned()).spawn(move || {
            let _ended = ended;
            show(surfaces)
        })?)
    }
}

fn open(event_loop: &ActiveEventLoop, plan: &WindowPlan) -> Result<Window> {
    let position = PhysicalPosition::<i32>::from(plan.position);
    // The position and the size alone do the job where no window manager runs, and where one
    // would put a fullscreen window on the wrong monitor.
    let monitor = event_loop
        .available_monitors()
        .find(|monitor| plan.screen.is_none() && monitor.position() == position);
    let mut attributes = Window::default_attributes()
        .with_title(&plan.title)
        .with_name("perigon", "perigon")
        .with_position(position)
        .with_inner_size(PhysicalSize::<u32>::from(plan.size))
        .with_decorations(plan.is_preview)
        .with_resizable(plan.is_preview || plan.is_fullscreen)
        .with_fullscreen(
            (plan.is_fullscreen && monitor.is_some()).then_some(Fullscreen::Borderless(monitor)),
        );
    if let Some(screen) = plan.screen {
        attributes = attributes.with_x11_screen(screen as i32);
    }
    let window = event_loop.create_window(attributes)?;
    window.set_cursor_visible(!plan.is_fullscreen);
    Ok(window)
}

impl<F: FnOnce(Vec<Surface>) -> Result<()> + Send + 'static> ApplicationHandler<Ended> for App<F> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(show) = self.waiting.take() {
            self.thread = Some(self.start(event_loop, show));
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, Ended: Ended) {
        event_loop.exit();
    }

    fn window_event(&mut self, _: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        let Some(index) = self.windows.iter().position(|window| window.id() == id) else { return };
        let (window, is_preview) = (&self.windows[index], self.plans[index].is_preview);
        let message = match self.input.read(&event) {
            _ if event == WindowEvent::CloseRequested => Message::Quit,
            // On the wall, a key that is leant on must not end the show.
            Some(Input::Key(Key::Character('q'))) if is_preview || self.input.is_control_held() => {
                Message::Quit
            }
            Some(Input::Key(Key::Character('f'))) if is_preview => {
                return window.set_fullscreen(
                    window.fullscreen().is_none().then_some(Fullscreen::Borderless(None)),
                );
            }
            Some(input) => Message::Input(std::time::Instant::now(), index, input),
            None => return,
        };
        // If nobody is listening any more, `Ended` is on its way.
        let _ = self.messages.send(message);
    }
}
