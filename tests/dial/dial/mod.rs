//! A dial that fills clockwise, up to wherever a visitor clicks.

mod state;
mod view;

use std::sync::Arc;

use glam::{Vec2, Vec3};
use perigon_config::{Field, FieldReader, FieldType, Hotspot, RecordError};
use perigon_exhibits::HotspotExhibit;
use perigon_show::ExhibitContext;
use serde::{Deserialize, Serialize};

pub(crate) use self::state::Dial;
use self::view::DialView;

const LEVEL: Field =
    Field::new(&["level", "pegel"], FieldType::Fraction, "How full a dial is as it opens")
        .with_default("0.25");
const TINT: Field = Field::new(&["tint"], FieldType::Choice(&["red", "green"]), "A dial's colour")
    .with_default("red");

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    level: f64,
    is_green: bool,
}

impl HotspotExhibit for Dial {
    const NAME: &str = "dial";
    const TITLE: &str = "A dial";
    const FIELDS: &[Field] = &[LEVEL, TINT];
    const MARKER_COLOUR: Vec3 = Vec3::new(0.2, 1.0, 0.2);

    type Settings = Settings;
    type View = DialView;

    fn marker_shape(at: Vec2) -> f32 {
        at.length() - 0.4
    }

    fn read(fields: &mut FieldReader<'_>) -> Result<Settings, RecordError> {
        let level = fields.number(&LEVEL)?.unwrap_or_default();
        Ok(Settings { level, is_green: fields.choice(&TINT)? == Some("green") })
    }

    fn open(
        _: &Arc<Hotspot>,
        Settings { level, is_green }: Settings,
        context: &ExhibitContext<'_>,
    ) -> Self {
        Self { middle_u: context.middle_u, is_green, level, goal: level }
    }
}
