//! A show that nobody looks after: its faults, its hours, its console, and who may do what.

mod access;
mod console;
mod gpus;
mod hours;
mod install;
mod neighbours;
mod storage;

use std::time::Instant;

use serde_json::{Value, json};

use crate::support::*;

const ROLES: [&str; 3] = ["attendant", "curator", "operator"];
const ONE_PROJECTOR: &str = "[wall]\npixels = [800, 110]\nframe_rate = 15\n[flight]\npace = 3\n[[projector]]\npixels = [200, 30]\n";

/// A site's folder and a state folder.
struct Museum {
    scratch: Scratch,
    flags: String,
    tokens: [String; 3],
}

impl Museum {
    fn new(site: &str) -> Self {
        let scratch = Scratch::new();
        let flags = format!(
            "--site {} --state-dir {}",
            scratch.write("site/site.toml", site),
            scratch.path("state")
        );
        let link = |role| perigon(&format!("console {flags} --role {role}")).succeeds();
        Self {
            tokens: ROLES.map(|role| link(role).trim().split_once("#token=").unwrap().1.to_owned()),
            scratch,
            flags,
        }
    }

    fn headless(&self, words: &str) -> std::process::Command {
        perigon(&format!("run --headless {} {words}", self.flags))
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.scratch.path(name)).unwrap()
    }

    /// Sends a request as a role. `line` is a method and a path below /api/.
    fn send(
        &self,
        show: &Running,
        role: &str,
        line: &str,
        body: impl Into<reqwest::Body>,
    ) -> (u16, String) {
        let (method, path) = line.split_once(' ').unwrap();
        let index = ROLES.iter().position(|other| *other == role);
        let bearer = format!("Bearer {}", index.map_or("guess", |index| &self.tokens[index]));
        request(method, &format!("{}/api/{path}", show.url), &[("Authorization", &bearer)], body)
    }

    /// Sends a request as the operator, which must succeed.
    #[track_caller]
    fn order(&self, show: &Running, line: &str, body: Value) -> Value {
        let (status, text) = self.send(show, "operator", line, body.to_string());
        assert!((200..300).contains(&status), "{line}: {status} {text}");
        serde_json::from_str(&text).unwrap_or_default()
    }
}

/// Waits until the console would show a trouble with all these words.
fn complains(show: &Running, words: &[&str]) {
    eventually(&format!("it complains of {words:?}"), || {
        show.state()["troubles"]
            .as_array()?
            .iter()
            .any(|trouble| words.iter().all(|word| trouble.as_str().unwrap().contains(word)))
            .then_some(())
    });
}

/// Waits until all is well, and prints how long that took. `--nocapture` shows it.
fn recovers(show: &Running, from: &str) {
    let began = Instant::now();
    eventually(&format!("it is well after {from}"), || {
        (show.state()["well"] == true).then_some(())
    });
    println!("well again {:.1} s after {from}", began.elapsed().as_secs_f64());
}

fn frames_go_on(show: &Running) {
    let first = show.state()["frame"].as_u64().unwrap();
    eventually("frames go on", || (show.state()["frame"].as_u64()? > first + 3).then_some(()));
}

/// An address on which nothing listens, until the test starts something that does.
fn free_address() -> String {
    std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string()
}
