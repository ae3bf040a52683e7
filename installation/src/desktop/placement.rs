//! Where each window goes, worked out from the site and the screens that there are.

use anyhow::{Context, Result, anyhow, bail};
use perigon_config::Projector;

use super::screens::{Monitor, Screen, Screens};

const PREVIEW_PX: [u32; 2] = [1600, 720];

/// Where a window should be.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WindowPlan {
    pub title: String,
    /// The window's X screen, unless that is the default one.
    pub screen: Option<usize>,
    pub position: [i32; 2],
    pub size: [u32; 2],
    pub is_fullscreen: bool,
    pub is_preview: bool,
    /// Why the window is hidden for now.
    pub absence: Option<String>,
}

impl WindowPlan {
    /// The preview, in the middle of the first monitor: wide, or else as tall as fits, in the shape
    /// for a span.
    pub(crate) fn preview(screens: &Screens, span: Option<f64>) -> Self {
        let screen = &screens.all[screens.default];
        let (corner, available) = screen
            .monitors
            .first()
            .map_or(([0, 0], screen.pixels), |monitor| (monitor.position, monitor.pixels));
        let width = PREVIEW_PX[0].min(available[0] * 9 / 10).max(1);
        let size = [width, (width * PREVIEW_PX[1] / PREVIEW_PX[0]).min(available[1]).max(1)];
        let size = span.map_or(size, |span| {
            let height = (available[1] * 9 / 10).max(1);
            [
                ((f64::from(height) * std::f64::consts::TAU / span) as u32)
                    .min(available[0])
                    .max(1),
                height,
            ]
        });
        let position =
            [0, 1].map(|axis| corner[axis] + available[axis].saturating_sub(size[axis]) as i32 / 2);
        Self {
            title: "Perigon".to_owned(),
            screen: None,
            position,
            size,
            is_fullscreen: false,
            is_preview: true,
            absence: None,
        }
    }

    /// A plan for each projector, in order. A monitor may come later, but an X screen never does.
    pub(crate) fn projectors(projectors: &[Projector], screens: &Screens) -> Result<Vec<Self>> {
        let mut packers = vec![RowPacker::default(); screens.all.len()];
        let plan = |projector: &Projector| {
            let plan = Self::projector(projector, screens, &mut packers);
            plan.with_context(|| format!("cannot place projector `{}`", projector.id))
        };
        projectors.iter().map(plan).collect()
    }

    fn projector(
        projector: &Projector,
        screens: &Screens,
        packers: &mut [RowPacker],
    ) -> Result<Self> {
        let placement = &projector.placement;
        let number = placement.screen.unwrap_or(screens.default);
        let Some(screen) = screens.all.get(number) else {
            bail!(
                "there is no X screen {number}, only 0 to {}. `perigon displays` lists them",
                screens.all.len() - 1
            );
        };
        let named =
            placement.monitor.as_deref().map(|wanted| find_monitor(screen, wanted)).transpose();
        let absence = named.as_ref().err().map(ToString::to_string);
        let named = named.ok().flatten();
        let position = match (named, placement.position) {
            (Some(monitor), offset) => {
                [0, 1].map(|axis| monitor.position[axis] + offset.unwrap_or_default()[axis])
            }
            (None, _) if absence.is_some() => [0, 0],
            (None, Some(position)) => position,
            (None, None) => packers[number].place(projector.pixels, screen, placement.fullscreen),
        };
        let holds = |monitor: &&Monitor| {
            (0..2).all(|axis| {
                (0..monitor.pixels[axis] as i32)
                    .contains(&(position[axis] - monitor.position[axis]))
            })
        };
        let (position, size) = match named.or_else(|| screen.monitors.iter().find(holds)) {
            _ if !placement.fullscreen || absence.is_some() => (position, projector.pixels),
            Some(monitor) => (monitor.position, monitor.pixels),
            None => ([0, 0], screen.pixels),
        };
        Ok(Self {
            title: format!("Perigon {}", projector.id),
            screen: (number != screens.default).then_some(number),
            position,
            size,
            is_fullscreen: placement.fullscreen,
            is_preview: false,
            absence,
        })
    }

    /// A warning if a projector's window, though it works, has another size than the site says.
    pub(crate) fn size_warning(&self, projector: &Projector) -> Option<String> {
        let [width, height] = self.size;
        let [asked_width, asked_height] = projector.pixels;
        (self.size != projector.pixels).then(|| {
            format!(
                "the site gives projector `{}` {asked_width}x{asked_height} pixels, but its \
                 monitor \
                 has {width}x{height}",
                projector.id
            )
        })
    }
}

fn find_monitor<'a>(screen: &'a Screen, wanted: &str) -> Result<&'a Monitor> {
    let by_name = screen.monitors.iter().find(|monitor| monitor.name.eq_ignore_ascii_case(wanted));
    by_name.or_else(|| screen.monitors.get(wanted.parse::<usize>().ok()?)).ok_or_else(|| {
        let names: Vec<_> = screen.monitors.iter().map(|monitor| monitor.name.as_str()).collect();
        anyhow!(
            "there is no monitor `{wanted}`; its screen has: {}. `perigon displays` lists them",
            if names.is_empty() { "none".to_owned() } else { names.join(", ") }
        )
    })
}

/// Lays the windows that the site does not place side by side, in rows.
#[derive(Clone, Default)]
struct RowPacker {
    count: usize,
    next: [u32; 2],
    bottom: u32,
}

impl RowPacker {
    fn place(&mut self, size: [u32; 2], screen: &Screen, takes_a_monitor: bool) -> [i32; 2] {
        self.count += 1;
        if let Some(monitor) = screen.monitors.get(self.count - 1).filter(|_| takes_a_monitor) {
            return monitor.position;
        }
        if self.next[0] > 0 && self.next[0] + size[0] > screen.pixels[0] {
            self.next = [0, self.bottom];
        }
        let corner = self.next;
        self.next[0] += size[0];
        self.bottom = self.bottom.max(corner[1] + size[1]);
        // On a screen that is too small they pile up, a little apart, rather than fall off it.
        let fits = self.bottom <= screen.pixels[1];
        corner.map(|px| if fits { px as i32 } else { 32 * (self.count as i32 - 1) })
    }
}

#[cfg(test)]
mod tests {
    use perigon_config::Site;

    use super::*;

    fn screens() -> Screens {
        let monitor = |name: &str, left| Monitor {
            name: name.to_owned(),
            position: [left, 0],
            pixels: [1920, 1080],
        };
        let screen = || Screen {
            pixels: [3840, 2160],
            monitors: vec![monitor("DP-0", 0), monitor("DP-1", 1920)],
        };
        Screens { all: vec![screen(), screen()], default: 0 }
    }

    #[test]
    fn windows_go_where_the_site_says_and_else_side_by_side() {
        let mut projectors = Site::default().projectors;
        let [.., named, offset, placed] = &mut projectors[..] else { unreachable!() };
        named.placement.screen = Some(1);
        named.placement.monitor = Some("dp-1".to_owned());
        named.placement.fullscreen = true;
        offset.placement.monitor = Some("1".to_owned());
        offset.placement.position = Some([10, 20]);
        placed.placement.position = Some([2000, 5]);
        placed.placement.fullscreen = true;
        let plans = WindowPlan::projectors(&projectors, &screens()).unwrap();
        assert_eq!(
            plans.iter().map(|plan| (plan.screen, plan.position, plan.size[0])).collect::<Vec<_>>(),
            [
                (None, [0, 0], 1536),
                (None, [1536, 0], 1536),
                (None, [0, 928], 1536),
                (Some(1), [1920, 0], 1920),
                (None, [1930, 20], 1536),
                (None, [1920, 0], 1920)
            ]
        );
    }

    #[test]
    fn a_monitor_that_is_not_there_is_named_with_those_that_are() {
        let mut projectors = Site::default().projectors;
        projectors[2].placement.monitor = Some("HDMI-1".to_owned());
        let message =
            WindowPlan::projectors(&projectors, &screens()).unwrap().remove(2).absence.unwrap();
        assert!(
            message.contains("there is no monitor `HDMI-1`; its screen has: DP-0, DP-1"),
            "{message}"
        );
    }
}
