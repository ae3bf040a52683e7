//! A hotspot's kind and that kind's settings, without knowing any one kind.

use std::any::Any;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::Arc;

use serde::de::{DeserializeOwned, Error as _};
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

/// Which exhibit a hotspot opens, and the settings that were read for it.
///
/// Each kind chooses the type of its settings. A recording stores them under the kind's name with a
/// capital letter, as in `{"Webcam": {"refresh_s": 5}}`.
#[derive(Clone, Debug)]
pub struct HotspotKind {
    name: Cow<'static, str>,
    settings: Arc<dyn Settings>,
}

/// The settings of any kind.
trait Settings: Any + Debug + Send + Sync {
    fn to_json(&self) -> serde_json::Result<Value>;
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: Any + Debug + PartialEq + Serialize + Send + Sync> Settings for T {
    fn to_json(&self) -> serde_json::Result<Value> {
        serde_json::to_value(self)
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl HotspotKind {
    /// `name` is the `kind` in lists, in lower case. Secrets in `settings` must be kept out of its
    /// `Debug` and `Serialize`.
    pub fn new<T>(name: &'static str, settings: T) -> Self
    where
        T: Any + Debug + PartialEq + Serialize + Send + Sync,
    {
        Self { name: name.into(), settings: Arc::new(settings) }
    }

    /// The `kind` in lists, in JSON and in OSC messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The settings as the kind's own type. This fails only if they come from a damaged recording.
    pub fn settings<T: Any + Clone + DeserializeOwned>(&self) -> serde_json::Result<T> {
        match (&*self.settings as &dyn Any).downcast_ref::<T>() {
            Some(settings) => Ok(settings.clone()),
            None => serde_json::from_value(self.settings.to_json()?),
        }
    }
}

impl PartialEq for HotspotKind {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.settings.equals(&*other.settings)
    }
}

impl Serialize for HotspotKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tag = self.name.to_string();
        if let Some(first) = tag.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        serializer.collect_map([(tag, self.settings.to_json().map_err(S::Error::custom)?)])
    }
}

impl<'de> Deserialize<'de> for HotspotKind {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut tagged = BTreeMap::<String, Value>::deserialize(deserializer)?;
        match tagged.pop_first() {
            Some((tag, settings)) if tagged.is_empty() => {
                Ok(Self { name: tag.to_ascii_lowercase().into(), settings: Arc::new(settings) })
            }
            _ => Err(D::Error::custom("a hotspot must have exactly one kind")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_come_back_from_a_recording_as_the_kinds_own_type() {
        let kind = HotspotKind::new("dial", [2.5, 4.0]);
        let text = serde_json::to_string(&kind).unwrap();
        assert_eq!(text, r#"{"Dial":[2.5,4.0]}"#);
        let recorded: HotspotKind = serde_json::from_str(&text).unwrap();
        assert_eq!(recorded.name(), "dial");
        assert_eq!(recorded.settings::<[f64; 2]>().unwrap(), [2.5, 4.0]);
        assert!(recorded.settings::<String>().is_err());
        assert_ne!(kind, HotspotKind::new("dial", [2.5, 5.0]));
        assert!(serde_json::from_str::<HotspotKind>(r#"{"A":1,"B":2}"#).is_err());
    }
}
