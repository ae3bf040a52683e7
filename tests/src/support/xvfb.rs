//! An X server without a monitor, and a hand and an eye on it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use image::{Rgb, RgbImage};
use x11rb::connection::Connection;
use x11rb::protocol::randr::{ConnectionExt as _, MonitorInfo};
use x11rb::protocol::xproto::{AtomEnum, ConnectionExt, ImageFormat, MapState};
use x11rb::rust_connection::RustConnection;

use super::{Finish, IDENTICAL, assert_alike, perigon, tool};

pub(crate) struct Xvfb {
    child: Child,
    display: String,
    connection: RustConnection,
}

#[derive(Debug)]
pub(crate) struct Window {
    pub id: u32,
    pub title: String,
    pub screen: usize,
    /// Left, top, width, height.
    pub rect: [i32; 4],
}

impl Xvfb {
    /// With a screen for each size, such as `800x600`.
    pub(crate) fn start(sizes: &[&str]) -> Self {
        let screens: String =
            sizes.iter().enumerate().map(|(n, size)| format!(" -screen {n} {size}x24")).collect();
        let mut child = tool(&format!("Xvfb -displayfd 1 -nolisten tcp{screens}"))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let display = format!(
            ":{}",
            BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap()
        );
        Self { child, connection: x11rb::connect(Some(&display)).unwrap().0, display }
    }

    pub(crate) fn perigon(&self, words: &str) -> Command {
        let mut command = perigon(words);
        command.env("DISPLAY", &self.display);
        command
    }

    pub(crate) fn xdotool(&self, words: &str) {
        tool(&format!("xdotool {words}")).env("DISPLAY", &self.display).succeeds();
    }

    /// Plugs in a monitor at a left, top, width and height, or with none unplugs it.
    pub(crate) fn set_monitor(&self, name: &str, rect: Option<[u16; 4]>) {
        let (root, name) = (
            self.connection.setup().roots[0].root,
            self.connection.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom,
        );
        let request = match rect {
            Some([x, y, width, height]) => self.connection.randr_set_monitor(
                root,
                MonitorInfo {
                    name,
                    x: x as i16,
                    y: y as i16,
                    width,
                    height,
                    ..MonitorInfo::default()
                },
            ),
            None => self.connection.randr_delete_monitor(root, name),
        };
        request.unwrap().check().unwrap();
    }

    pub(crate) fn is_visible(&self, window: &Window) -> bool {
        self.connection.get_window_attributes(window.id).unwrap().reply().unwrap().map_state
            == MapState::VIEWABLE
    }

    /// The windows that have a title, in its order.
    pub(crate) fn windows(&self) -> Vec<Window> {
        let mut windows = Vec::new();
        for (screen, root) in self.connection.setup().roots.iter().enumerate() {
            for id in self.connection.query_tree(root.root).unwrap().reply().unwrap().children {
                let title = self
                    .connection
                    .get_property(false, id, AtomEnum::WM_NAME, AtomEnum::ANY, 0, 99)
                    .unwrap()
                    .reply()
                    .unwrap();
                let at = self.connection.get_geometry(id).unwrap().reply().unwrap();
                let rect = [at.x.into(), at.y.into(), at.width.into(), at.height.into()];
                windows.push(Window {
                    id,
                    title: String::from_utf8(title.value).unwrap(),
                    screen,
                    rect,
                });
            }
        }
        windows.retain(|window| !window.title.is_empty());
        windows.sort_by(|a, b| a.title.cmp(&b.title));
        windows
    }

    /// A window's picture may reach the X server a moment after the show says that it is sharp.
    #[track_caller]
    pub(crate) fn comes_to_show(&self, window: &Window, expected: &RgbImage) {
        let has_come = (0..400).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(50));
            self.screenshot(window) == *expected
        });
        if !has_come {
            assert_alike(&window.title, &self.screenshot(window), expected, IDENTICAL);
        }
    }

    pub(crate) fn screenshot(&self, window: &Window) -> RgbImage {
        let [_, _, width, height] = window.rect.map(|px| px as u32);
        let shot = self.connection.get_image(
            ImageFormat::Z_PIXMAP,
            window.id,
            0,
            0,
            width as u16,
            height as u16,
            !0,
        );
        let bgra = shot.unwrap().reply().unwrap().data;
        RgbImage::from_fn(width, height, |x, y| {
            Rgb([2, 1, 0].map(|c| bgra[(4 * (y * width + x) + c) as usize]))
        })
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        let _ = rustix::process::kill_process(
            rustix::process::Pid::from_child(&self.child),
            rustix::process::Signal::TERM,
        );
        let _ = self.child.wait();
    }
}
