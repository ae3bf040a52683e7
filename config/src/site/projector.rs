//! `[[projector]]`: an output, the GPU that draws it, and where its window goes.

use std::path::PathBuf;

use serde_json::json;

use crate::rules::{array, boolean, flag_text, id, integer, name, number, one_of, path, string};
use crate::section::Section;

const MAX_PROJECTORS: usize = 64;
const DEFAULT_PROJECTORS: usize = 6;
const DEFAULT_PIXELS: [u32; 2] = [1536, 928];
const PROJECTORS_PER_GPU: usize = 2;

/// One output.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Projector {
    /// The projector's name: letters, digits, `-` and `_`, so that it is safe as a file's name.
    pub id: String,
    /// Projectors with the same number share a device and a thread.
    pub gpu: usize,
    /// The adapter for the projector's device: a number, a PCI bus address or a part of a name.
    pub adapter: Option<String>,
    /// The projector's resolution.
    pub pixels: [u32; 2],
    /// Where the projector's window goes.
    pub placement: Placement,
    /// A warp made by another tool.
    pub warp: Option<WarpFile>,
    /// A blend mask made by another tool.
    pub blend: Option<PathBuf>,
    /// The power that turns the blend mask's values into light.
    pub blend_gamma: f64,
    /// How the projector is switched on and off.
    pub pjlink: Option<PjLink>,
}

/// A projector's network control.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PjLink {
    /// A host and a port.
    pub address: String,
    /// The projector's PJLink password, which may be empty.
    pub password: String,
}

impl std::fmt::Debug for PjLink {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.address)
    }
}

impl PjLink {
    const PORT: u16 = 4352;

    fn read(section: &mut Section<'_>) -> Option<Self> {
        let host_rule = string().and_then(|host| {
            let url = url::Url::parse(&format!("pjlink://{host}"))
                .ok()
                .filter(|url| url.path().is_empty() && url.username().is_empty());
            let address = url.and_then(|url| {
                Some(format!("{}:{}", url.host_str()?, url.port().unwrap_or(Self::PORT)))
            });
            address.ok_or_else(|| {
                "expected a host such as 192.0.2.11, with or without a port".to_owned()
            })
        });
        let address =
            section.get("pjlink", host_rule, "Its host on the network, with or without a port");
        let password_rule = flag_text(json!({ "type": ["string", "integer"] }));
        let password = section
            .get("pjlink_password", password_rule, "The password for that")
            .unwrap_or_default();
        Some(Self { address: address?, password })
    }
}

/// A warp's file, and the switches for what readers disagree on. With none set, the format decides.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WarpFile {
    /// MPCDI, PFM, a Bourke mesh or a Domeprojection table.
    pub file: PathBuf,
    /// The id of an MPCDI region.
    pub region: Option<String>,
    /// Whether the first row is the picture's top.
    pub is_top_first: Option<bool>,
    /// Whether v = 0 is the bottom.
    pub v_counts_up: Option<bool>,
    /// Whether u and v span only the projector's region, and not the whole wall.
    pub spans_region: Option<bool>,
    /// Whether a PFM holds offsets from an even grid.
    pub has_offsets: Option<bool>,
}

impl WarpFile {
    fn read(section: &mut Section<'_>) -> Option<Self> {
        let mut either = |key, no: &str, yes: &str, help| {
            section.get(key, one_of(&[(no, false), (yes, true)]), help)
        };
        let is_top_first = either(
            "warp_rows",
            "bottom",
            "top",
            "Which of the picture's rows comes first in the file",
        );
        let v_counts_up = either("warp_v", "down", "up", "Which way v counts in the file");
        let spans_region = either("warp_span", "wall", "region", "What the file's u and v span");
        let region = section.get("warp_region", name(), "The id of an MPCDI region");
        let has_offsets =
            section.get("warp_offsets", boolean(), "Whether a PFM holds offsets from an even grid");
        Some(Self {
            file: section.get("warp", path(section.folder()), "A warp made by another tool")?,
            region,
            is_top_first,
            v_counts_up,
            spans_region,
            has_offsets,
        })
    }
}

/// Where a window goes. With nothing set, windows lie side by side on the default screen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The X screen.
    pub screen: Option<usize>,
    /// A monitor of the X screen, by name or number.
    pub monitor: Option<String>,
    /// The window's top left corner: on the monitor if there is one, else on the screen.
    pub position: Option<[i32; 2]>,
    /// Whether the window fills its monitor.
    pub fullscreen: bool,
}

impl Projector {
    /// The longest side of a projector's picture.
    pub const MAX_PX: u32 = 8192;

    fn numbered(index: usize) -> Self {
        Self {
            id: format!("p{}", index + 1),
            gpu: index / PROJECTORS_PER_GPU,
            adapter: None,
            pixels: DEFAULT_PIXELS,
            placement: Placement::default(),
            warp: None,
            blend: None,
            blend_gamma: 2.2,
            pjlink: None,
        }
    }

    fn read(section: &mut Section<'_>, earlier: &[Self]) -> Self {
        let default = Self::numbered(earlier.len());
        let projector = Self {
            id: section.get("id", id(), "Letters, digits, - and _").unwrap_or(default.id),
            gpu: section
                .get(
                    "gpu",
                    integer(0..=MAX_PROJECTORS as i64 - 1),
                    "Projectors with the same number share a device",
                )
                .unwrap_or(default.gpu),
            adapter: section.get("adapter", name(), "A number, a PCI address or a part of a name"),
            pixels: section.get_or(
                "pixels",
                array(integer(16..=Self::MAX_PX.into())),
                default.pixels,
                "Its resolution",
            ),
            placement: Placement::read(section),
            warp: WarpFile::read(section),
            blend: section.get("blend", path(section.folder()), "A blend mask, as a PNG file"),
            blend_gamma: section.get_or(
                "blend_gamma",
                number(0.1..=10.0),
                default.blend_gamma,
                "The power that turns the mask's values into light",
            ),
            pjlink: PjLink::read(section),
        };
        if earlier.iter().any(|other| other.id.eq_ignore_ascii_case(&projector.id)) {
            section.complain(
                "id",
                format!("two projectors are called `{}`", projector.id),
                "give each an `id` of its own",
            );
        }
        let disagrees = |other: &&Self| {
            other.gpu == projector.gpu
                && other
                    .adapter
                    .as_ref()
                    .zip(projector.adapter.as_ref())
                    .is_some_and(|(a, b)| a != b)
        };
        if let Some(other) = earlier.iter().find(disagrees) {
            let cause = format!(
                "`{}` and `{}` share gpu {} but name different adapters",
                other.id, projector.id, projector.gpu
            );
            section.complain("adapter", cause, "give them different `gpu` numbers");
        }
        projector
    }
}

impl Placement {
    fn read(section: &mut Section<'_>) -> Self {
        let screen = section.get("screen", integer(0..=255), "The X screen");
        let monitor = section.get("monitor", name(), "A monitor of that screen");
        let position = section.get(
            "position",
            array(integer(i16::MIN.into()..=i16::MAX.into())),
            "The window's top left corner",
        );
        let fullscreen = section
            .get("fullscreen", boolean(), "Whether it fills its monitor")
            .unwrap_or(monitor.is_some() && position.is_none());
        Self { screen, monitor, position, fullscreen }
    }
}

pub(super) fn default_rig() -> Vec<Projector> {
    (0..DEFAULT_PROJECTORS).map(Projector::numbered).collect()
}

pub(super) fn read_all(root: &mut Section<'_>) -> Vec<Projector> {
    let mut projectors = Vec::new();
    root.sections("projector", MAX_PROJECTORS, "An output, in order from u = 0", |section| {
        projectors.push(Projector::read(section, &projectors));
        Some(())
    });
    if projectors.is_empty() { default_rig() } else { projectors }
}
