//! Reading a layer, from a `[[layer]]` table or from one line of text.

use std::path::Path;
use std::str::FromStr;

use super::options::OPTIONS;
use super::{Layer, Location, location, presets};
use crate::rules::{flag_text, string};
use crate::section::Section;
use crate::values::choice;

/// `LOCATION`, or `LOCATION#key=value&key=value` with the keys of a `[[layer]]`.
impl FromStr for Layer {
    type Err = String;

    fn from_str(spec: &str) -> Result<Self, String> {
        Self::parse(spec, Path::new(""))
    }
}

impl Layer {
    /// Reads a location and its options. Paths are relative to `folder`.
    pub(super) fn parse(spec: &str, folder: &Path) -> Result<Self, String> {
        // A `#` may also be part of a file's name.
        let with_options = spec
            .split_once('#')
            .filter(|(_, options)| options.contains('=') && !folder.join(spec).exists());
        let (place, options) =
            with_options.map_or((spec.trim(), ""), |(place, options)| (place.trim(), options));
        let mut layer = match presets::find(place, folder)? {
            Some(preset) => preset.layer()?,
            None => Self::at(location::public_name(place), Location::parse(place, folder)?),
        };
        presets::apply_known_terms(&mut layer);
        let setters = OPTIONS.map(|(key, _, setter)| (key, setter));
        for option in options.split('&').filter(|option| !option.is_empty()) {
            let (key, value) = option.split_once('=').unwrap_or((option, ""));
            let setter = choice(key, &setters).map_err(|cause| format!("after `#`: {cause}"))?;
            setter
                .set(&mut layer, value.trim(), folder)
                .map_err(|cause| format!("`{key}`: {cause}"))?;
        }
        Ok(layer)
    }

    /// Reads a `[[layer]]`.
    pub(crate) fn read(section: &mut Section<'_>) -> Option<Self> {
        let folder = section.folder();
        let rule = string().and_then(|spec| Self::parse(&spec, folder));
        let help = "An address, a preset, an MBTiles or PMTiles file, or a folder";
        let found = section.require("tiles", rule, help);
        let is_usable = found.is_some();
        // Without a location, the other keys are still read for their own mistakes.
        let mut layer =
            found.unwrap_or_else(|| Self::at(String::new(), Location::Path(folder.to_owned())));
        for (key, help, setter) in OPTIONS {
            let rule =
                flag_text(setter.schema()).and_then(|text| setter.set(&mut layer, &text, folder));
            section.get(key, rule, help);
        }
        is_usable.then_some(layer)
    }
}
