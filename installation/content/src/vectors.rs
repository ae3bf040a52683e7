//! The vector layers' files, each with its last good features.

use perigon_config::{Feature, VectorLayer};
use perigon_geometry::Plane;
use perigon_vectors::Drawing;

use crate::watched_file::WatchedFile;

#[derive(Default)]
pub(crate) struct LoadedVectors(Vec<Entry>);

struct Entry {
    layer: VectorLayer,
    watched: WatchedFile,
    features: Vec<Feature>,
    mistake: Option<String>,
}

impl LoadedVectors {
    /// A new drawing, if the layers or their files have changed.
    pub(crate) fn refresh(
        &mut self,
        layers: &[VectorLayer],
        plane: Option<Plane>,
    ) -> Option<Drawing> {
        let is_restyled = !layers.iter().eq(self.0.iter().map(|entry| &entry.layer));
        if is_restyled {
            let mut old = std::mem::take(&mut self.0);
            let entry = |layer: &VectorLayer| {
                let features = old
                    .extract_if(.., |entry| entry.layer.file == layer.file)
                    .next()
                    .map(|entry| entry.features);
                Entry {
                    layer: layer.clone(),
                    watched: WatchedFile::new(layer.file.clone()),
                    features: features.unwrap_or_default(),
                    mistake: None,
                }
            };
            self.0 = layers.iter().map(entry).collect();
        }
        let mut has_changed = is_restyled;
        for entry in &mut self.0 {
            if is_restyled || entry.watched.was_saved() {
                match entry.layer.features(plane) {
                    Ok(features) => {
                        entry.features = features;
                        entry.mistake = None;
                        has_changed = true;
                    }
                    Err(problems) => entry.mistake = Some(problems.to_string()),
                }
            }
        }
        has_changed.then(|| {
            let mut drawing = Drawing::default();
            for entry in &self.0 {
                drawing.add(&entry.layer, &entry.features);
            }
            drawing
        })
    }

    pub(crate) fn problems(&self) -> Vec<String> {
        self.0.iter().filter_map(|entry| entry.mistake.clone()).collect()
    }
}
