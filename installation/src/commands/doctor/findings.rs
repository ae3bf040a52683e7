//! What the checks have found, and how that is printed.

use anyhow::{Result, ensure};
use perigon_service::print;
use perigon_supervisor::Condition;
use serde::Serialize;
use serde_json::json;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Severity {
    Ok,
    /// The show runs, but not as well as it might.
    Warning,
    Failure,
}

#[derive(Serialize)]
struct Finding {
    part: String,
    verdict: Severity,
    text: String,
}

#[derive(Default)]
pub(super) struct Findings(Vec<Finding>);

impl Findings {
    pub(super) fn add(&mut self, part: &str, verdict: Severity, text: impl Into<String>) {
        self.0.push(Finding { part: part.to_owned(), verdict, text: text.into() });
    }

    pub(super) fn add_condition(&mut self, part: &str, condition: Condition) {
        self.add(
            part,
            if condition.is_ok() { Severity::Ok } else { Severity::Failure },
            condition.unwrap_or_else(|trouble| trouble),
        );
    }

    /// Prints the findings, and fails if any check has.
    pub(super) fn report(&self, as_json: bool) -> Result<()> {
        let failures = self.0.iter().filter(|finding| finding.verdict == Severity::Failure).count();
        if as_json {
            print(json!({ "findings": self.0 }))?;
        } else {
            for Finding { part, verdict, text } in &self.0 {
                print(format_args!(
                    "{:9}{part}: {}",
                    ["ok", "warning", "FAILED"][*verdict as usize],
                    text.replace('\n', "\n         ")
                ))?;
            }
        }
        ensure!(failures == 0, "{failures} of {} checks failed", self.0.len());
        Ok(())
    }
}

pub(super) fn error_as_text<T>(outcome: Result<T>) -> Result<T, String> {
    outcome.map_err(|error| format!("{error:#}"))
}
