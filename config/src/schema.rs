//! The JSON Schema of the site file. It comes from running the site's readers through
//! [`describe`], so each key is declared once, where it is read.

use std::path::Path;

use serde_json::{Value, json};

use crate::section::describe;
use crate::{HotspotList, KindTable, Site};

/// A JSON Schema of the site file, which also fits a list of hotspots in TOML.
pub fn site_schema(kinds: &KindTable) -> Value {
    let file = Path::new("");
    let mut schema = describe(|root| {
        Site::read(root, file);
        HotspotList::empty(None, kinds).read_toml(file, root);
    });
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("A Perigon site, or a list of hotspots");
    // Other schemas may refer to a hotspot by this address.
    let hotspot = std::mem::replace(
        &mut schema["properties"]["hotspot"]["items"],
        json!({ "$ref": "#/definitions/hotspot" }),
    );
    schema["definitions"] = json!({ "hotspot": hotspot });
    schema
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::content::test_kinds::kinds;

    /// The keys that the reader lists when it finds an unknown one at the end of `text`.
    fn keys_read(text: &str) -> BTreeSet<String> {
        let problems = Site::from_text("site.toml".as_ref(), &format!("{text}\nunknown = 1"));
        let problems = problems.unwrap_err();
        let unknown = problems.list().iter().find(|problem| problem.cause.contains("`unknown`"));
        let advice = unknown.unwrap().cure.as_ref().unwrap();
        advice.split_once("The keys here are ").unwrap().1.split(", ").map(str::to_owned).collect()
    }

    /// Compares the table at `path` with what is read there, and then the tables within it.
    fn compare_keys(schema: &Value, path: &[&str]) {
        let header = if path.is_empty() { String::new() } else { format!("[{}]", path.join(".")) };
        let mut read = keys_read(&header);
        if path != ["plane"] {
            read.extend(keys_read(&format!("plane.size = [10, 10]\n{header}")));
        }
        let properties = schema["properties"].as_object().unwrap();
        assert_eq!(read, properties.keys().cloned().collect(), "{header}");
        for (key, value) in properties {
            assert!(value["description"].as_str().is_some_and(|help| !help.is_empty()), "{key}");
            let table = value.get("items").unwrap_or(value);
            let is_content = path.is_empty() && crate::content::TOML_KEYS.contains(&key.as_str());
            if table["type"] == "object" && !is_content {
                compare_keys(table, &[path, &[key]].concat());
            }
        }
    }

    #[test]
    fn every_key_that_is_read_on_the_earth_or_on_a_plane_is_described() {
        compare_keys(&site_schema(&kinds()), &[]);
    }

    #[test]
    fn the_defaults_written_out_are_the_default_site() {
        let schema = site_schema(&kinds());
        let mut lines = Vec::new();
        for (table, described) in schema["properties"].as_object().unwrap() {
            for (key, value) in described["properties"].as_object().into_iter().flatten() {
                // A background alone makes no plane.
                if let Some(default) = value.get("default").filter(|_| table != "plane") {
                    lines.push(format!("{table}.{key} = {default}"));
                }
            }
        }
        assert!(lines.contains(&"wall.frame_rate = 60.0".to_owned()), "{lines:?}");
        let site = |text: &str| Site::from_text("site.toml".as_ref(), text).unwrap();
        assert_eq!(site(&lines.join("\n")), site(""));
    }

    #[test]
    fn ranges_required_keys_and_the_kinds_own_fields_are_described() {
        let schema = site_schema(&kinds());
        let at = |pointer: &str| schema.pointer(pointer).unwrap();
        assert_eq!(at("/properties/wall/properties/pixels/items/maximum"), 65_536);
        // `lat` and `lon` are required on the Earth alone.
        assert_eq!(at("/properties/destination/items/required"), &json!(["name"]));
        assert_eq!(at("/properties/tour/items/required"), &json!(["name", "stop"]));
        for table in ["/definitions/hotspot", "/properties/tour/items/properties/stop/items"] {
            assert_eq!(at(table)["properties"]["side"]["enum"], json!(["left", "right"]));
            assert_eq!(at(table)["additionalProperties"], false);
        }
    }
}
