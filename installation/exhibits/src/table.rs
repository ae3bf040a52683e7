//! The one table of exhibits.

use std::sync::Arc;

use perigon_config::{Hotspot, KindTable};
use perigon_overlay::MarkerIcon;
use perigon_show::{Exhibit, ExhibitContext, ExhibitFactory, OpenExhibit};

use crate::kind::ExhibitKind;
use crate::view::{AnyView, ViewContext, new_view};
use crate::{card, menu, panorama, webcam};

/// The kinds that Perigon comes with. The first is the kind of a hotspot that names none.
const BUILT_IN: &[ExhibitKind] = &[
    ExhibitKind::of::<card::PlaceCard>(),
    ExhibitKind::of::<panorama::PhotoPanorama>(),
    ExhibitKind::of::<webcam::WebcamPanel>(),
];

/// The kinds of exhibit that a program has.
#[derive(Clone)]
pub struct ExhibitTable(Vec<ExhibitKind>);

impl ExhibitTable {
    /// The kinds that Perigon comes with.
    pub fn built_in() -> Self {
        Self(BUILT_IN.to_vec())
    }

    /// This table with one more kind.
    pub fn with(mut self, kind: ExhibitKind) -> Self {
        self.0.push(kind);
        self
    }

    /// The kinds as lists write them.
    pub fn kinds(&self) -> KindTable {
        KindTable::new(self.0[0].definition, self.0[1..].iter().map(|kind| kind.definition))
    }

    /// The icon of each kind's markers.
    pub fn icons(&self) -> Vec<MarkerIcon> {
        self.0.iter().map(|kind| kind.icon).collect()
    }

    /// What the show opens exhibits with.
    pub fn factory(&self) -> Arc<dyn ExhibitFactory> {
        Arc::new(self.clone())
    }

    /// The view for an exhibit that this table has opened.
    pub(crate) fn new_view(
        &self,
        context: &ViewContext,
        exhibit: &OpenExhibit,
    ) -> Option<Box<dyn AnyView>> {
        let of_hotspot = self.0.iter().find_map(|kind| (kind.new_view)(context, exhibit));
        of_hotspot.or_else(|| new_view::<menu::MenuView>(context, exhibit))
    }
}

impl ExhibitFactory for ExhibitTable {
    fn open(
        &self,
        hotspot: &Arc<Hotspot>,
        context: &ExhibitContext<'_>,
    ) -> Result<Arc<dyn Exhibit>, String> {
        let name = hotspot.kind.name();
        match self.0.iter().find(|kind| kind.definition.name == name) {
            Some(kind) => (kind.open)(hotspot, context),
            None => {
                Err(format!("`{}` is of the kind `{name}`, which this Perigon lacks", hotspot.name))
            }
        }
    }

    fn open_menu(&self, context: &ExhibitContext<'_>) -> Arc<dyn Exhibit> {
        Arc::new(menu::Menu::open(context))
    }
}
