//! Prometheus's text format.

use std::fmt::{Display, Write};

/// A page of metrics. Names that end in `_total` are counters, and the others gauges.
pub struct Metrics {
    prefix: &'static str,
    text: String,
}

impl Metrics {
    /// An empty page, whose names all begin with `prefix`.
    pub fn new(prefix: &'static str) -> Self {
        Self { prefix, text: String::new() }
    }

    /// Adds a metric with one value.
    pub fn one(&mut self, name: &str, help: &str, value: impl Display) {
        self.describe(name, help);
        let _ = writeln!(self.text, "{}_{name} {value}", self.prefix);
    }

    /// Adds a metric with a value for each value of a label.
    pub fn by(
        &mut self,
        name: &str,
        label: &str,
        help: &str,
        values: impl IntoIterator<Item = (impl Display, u64)>,
    ) {
        self.describe(name, help);
        for (key, value) in values {
            let key =
                key.to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
            let _ = writeln!(self.text, "{}_{name}{{{label}=\"{key}\"}} {value}", self.prefix);
        }
    }

    /// The page's text.
    pub fn finish(self) -> String {
        self.text
    }

    fn describe(&mut self, name: &str, help: &str) {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        let _ =
            writeln!(self.text, "# HELP {0}_{name} {help}\n# TYPE {0}_{name} {kind}", self.prefix);
    }
}
