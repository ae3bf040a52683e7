//! What makes an exhibit a kind of hotspot.

use std::fmt::Debug;
use std::sync::Arc;

use glam::{Vec2, Vec3};
use perigon_config::{Field, FieldReader, Hotspot, HotspotKind, KindDefinition, RecordError};
use perigon_overlay::MarkerIcon;
use perigon_show::{Exhibit, ExhibitContext, OpenExhibit};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::view::{AnyView, ExhibitView, ViewContext, new_view};

/// The state of an exhibit that hotspots open, and how lists write such a hotspot.
pub trait HotspotExhibit: Exhibit + Sized {
    /// The `kind` in lists, JSON and OSC, in lower case.
    const NAME: &'static str;
    /// Other words that a `kind` column may have for this kind.
    const ALIASES: &'static [&'static str] = &[];
    /// What curators choose in the console, such as "A webcam".
    const TITLE: &'static str;
    /// The kind's own fields. Reading lists, the schema and the API follow from them.
    const FIELDS: &'static [Field];
    /// The colour of the kind's markers, in linear light.
    const MARKER_COLOUR: Vec3;

    /// What is read from the fields. Recordings store it, so keep its serialised form stable, and
    /// keep secrets out of that and of its `Debug`.
    type Settings: Clone + Debug + PartialEq + Serialize + DeserializeOwned + Send + Sync + 'static;
    /// What draws the exhibit.
    type View: ExhibitView<State = Self>;

    /// The signed distance to the edge of the markers' icon, in a square from −1 to 1 with y down.
    fn marker_shape(at: Vec2) -> f32;

    /// Reads a hotspot's fields, whenever its list is saved.
    fn read(fields: &mut FieldReader<'_>) -> Result<Self::Settings, RecordError>;

    /// The state as the exhibit opens. This runs on the show's thread, and must be quick and pure.
    fn open(hotspot: &Arc<Hotspot>, settings: Self::Settings, context: &ExhibitContext<'_>)
    -> Self;
}

type Open = fn(&Arc<Hotspot>, &ExhibitContext<'_>) -> Result<Arc<dyn Exhibit>, String>;

/// One line of an [`ExhibitTable`](crate::ExhibitTable).
#[derive(Clone, Copy)]
pub struct ExhibitKind {
    pub(crate) definition: &'static KindDefinition,
    pub(crate) icon: MarkerIcon,
    pub(crate) open: Open,
    pub(crate) new_view: fn(&ViewContext, &OpenExhibit) -> Option<Box<dyn AnyView>>,
}

impl ExhibitKind {
    /// The line for the exhibit whose state is `E`.
    pub const fn of<E: HotspotExhibit>() -> Self {
        Self {
            definition: const {
                &KindDefinition {
                    name: E::NAME,
                    aliases: E::ALIASES,
                    title: E::TITLE,
                    fields: E::FIELDS,
                    read: read::<E>,
                }
            },
            icon: MarkerIcon { kind: E::NAME, colour: E::MARKER_COLOUR, shape: E::marker_shape },
            open: open::<E>,
            new_view: new_view::<E::View>,
        }
    }
}

fn read<E: HotspotExhibit>(fields: &mut FieldReader<'_>) -> Result<HotspotKind, RecordError> {
    Ok(HotspotKind::new(E::NAME, E::read(fields)?))
}

fn open<E: HotspotExhibit>(
    hotspot: &Arc<Hotspot>,
    context: &ExhibitContext<'_>,
) -> Result<Arc<dyn Exhibit>, String> {
    match hotspot.kind.settings() {
        Ok(settings) => Ok(Arc::new(E::open(hotspot, settings, context))),
        Err(error) => {
            Err(format!("the {} `{}` has damaged settings: {error}", E::NAME, hotspot.name))
        }
    }
}
