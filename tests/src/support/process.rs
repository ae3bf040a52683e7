//! Running the binaries, and the programs that they are compared with.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, LazyLock, Mutex};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use super::{RUNTIME, eventually};

/// Cargo builds only a test's own package for it, so the binaries are built here.
static BINARIES: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned();
    let mut build = Command::new(env!("CARGO"));
    build
        .args(["build", "--quiet", "--workspace", "--bins", "--examples", "--tests"])
        .args(folder.ends_with("release").then_some("--release"));
    // What cargo told this test about its package would make it rebuild the dependencies.
    for (name, _) in std::env::vars().filter(|(name, _)| {
        name.starts_with("CARGO_PKG") || name.starts_with("CARGO_MANIFEST") || name == "OUT_DIR"
    }) {
        build.env_remove(name);
    }
    assert!(build.status().unwrap().success());
    folder
});

/// One of the project's programs, with no display. `words` is split at spaces.
pub(crate) fn program(name: &str, words: &str) -> Command {
    let mut command = Command::new(BINARIES.join(name));
    command.args(words.split_whitespace()).env_remove("DISPLAY").env_remove("RUST_LOG");
    // No test may write to the real state folder.
    command.env("STATE_DIRECTORY", "/dev/null/unset");
    command
}

pub(crate) fn perigon(words: &str) -> Command {
    let mut command = program("perigon", words);
    command.args((words.starts_with("run") && !words.contains("--osc")).then_some("--osc=0"));
    command
}

/// Somebody else's program.
pub(crate) fn tool(words: &str) -> Command {
    let mut words = words.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command
}

pub(crate) trait Finish {
    /// Standard output, of a command that must succeed.
    fn answers(&mut self, input: &str) -> String;
    /// Standard error, of a command that must fail without a panic.
    fn fails(&mut self) -> String;

    fn succeeds(&mut self) -> String {
        self.answers("")
    }

    fn json(&mut self) -> Value {
        serde_json::from_str(&self.succeeds()).unwrap()
    }
}

impl Finish for Command {
    fn answers(&mut self, input: &str) -> String {
        let spawned =
            self.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child =
            spawned.unwrap_or_else(|error| panic!("{self:?}: {error}; `make test` installs it"));
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let (status, message) = (output.status, String::from_utf8_lossy(&output.stderr));
        assert!(status.success(), "{self:?}: {status}, {message}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn fails(&mut self) -> String {
        let output = self.output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && !message.contains("panicked"),
            "{self:?}: {}, {message}",
            output.status
        );
        message
    }
}

#[track_caller]
pub(crate) fn assert_mentions(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "expected all of {parts:?} in:\n{text}");
}

/// A process that does not outlive its test.
pub(crate) struct Killed(pub Child);

impl Drop for Killed {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// A server that is running.
pub(crate) struct Running {
    child: Killed,
    log: Arc<Mutex<String>>,
    pub url: String,
}

impl Running {
    /// Starts it on a free port, and waits until it is healthy.
    pub(crate) fn start(command: &mut Command) -> Self {
        Self::start_at(command, "127.0.0.1:0")
    }

    pub(crate) fn start_at(command: &mut Command, address: &str) -> Self {
        let mut child = command.args(["--listen", address]).stderr(Stdio::piped()).spawn().unwrap();
        let (log, stderr) =
            (Arc::new(Mutex::new(String::new())), BufReader::new(child.stderr.take().unwrap()));
        let mut running = Self { child: Killed(child), log: log.clone(), url: String::new() };
        std::thread::spawn(move || {
            stderr
                .lines()
                .map_while(Result::ok)
                .for_each(|line| log.lock().unwrap().push_str(&(line + "\n")))
        });
        eventually("it is healthy", || {
            assert!(running.child.0.try_wait().unwrap().is_none(), "it ended: {}", running.log());
            running.url = running.log().split_once("listening on ")?.1.lines().next()?.to_owned();
            (try_get(&format!("{}/healthz", running.url))?.0 == 200).then_some(())
        });
        running
    }

    pub(crate) fn pid(&self) -> u32 {
        self.child.0.id()
    }

    pub(crate) fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    pub(crate) fn get(&self, path: &str) -> (u16, Vec<u8>) {
        try_get(&format!("{}{path}", self.url))
            .unwrap_or_else(|| panic!("no answer: {}", self.log()))
    }

    pub(crate) fn text(&self, path: &str) -> String {
        String::from_utf8(self.get(path).1).unwrap()
    }

    pub(crate) fn state(&self) -> Value {
        serde_json::from_str(&self.text("/api/state")).unwrap()
    }

    pub(crate) fn osc_port(&self) -> u16 {
        self.log()
            .split_once("udp://127.0.0.1:")
            .unwrap()
            .1
            .lines()
            .next()
            .unwrap()
            .parse()
            .unwrap()
    }

    /// Sends a message through liblo.
    pub(crate) fn osc(&self, message: &str) {
        tool(&format!("oscsend 127.0.0.1 {} {message}", self.osc_port())).succeeds();
    }

    /// The state, once it is sharp and `is_ready` likes it.
    pub(crate) fn settled(&self, is_ready: impl Fn(&Value) -> bool) -> Value {
        eventually("the show has settled", || {
            Some(self.state()).filter(|state| state["sharp"] == true && is_ready(state))
        })
    }

    /// A metric's value, by its name and labels.
    pub(crate) fn metric(&self, name: &str) -> u64 {
        let page = self.text("/metrics");
        page.lines()
            .find_map(|line| line.strip_prefix(name)?.trim().parse().ok())
            .unwrap_or_else(|| panic!("no {name} in {page}"))
    }

    /// Ends it with SIGTERM, and returns the warnings and errors that it logged.
    pub(crate) fn stop(self) -> Vec<String> {
        kill_process(Pid::from_child(&self.child.0), Signal::TERM).unwrap();
        self.ended()
    }

    /// Waits for it to end well by itself, and returns the same.
    pub(crate) fn ended(mut self) -> Vec<String> {
        let status = eventually("it has ended", || self.child.0.try_wait().unwrap());
        eventually("the log is whole", || (Arc::strong_count(&self.log) == 1).then_some(()));
        assert!(status.success(), "{status}: {}", self.log());
        self.log().lines().filter(|line| !line.contains(" INFO ")).map(str::to_owned).collect()
    }
}

pub(crate) const NO_WARNINGS: [&str; 0] = [];

pub(crate) static CLIENT: LazyLock<reqwest::Client> =
    LazyLock::new(|| reqwest::Client::builder().no_proxy().build().unwrap());

pub(crate) fn try_get(url: &str) -> Option<(u16, Vec<u8>)> {
    RUNTIME.block_on(async {
        let response = CLIENT.get(url).send().await.ok()?;
        Some((response.status().as_u16(), response.bytes().await.ok()?.to_vec()))
    })
}

/// The answer's status and text. The body is sent as JSON.
pub(crate) fn request(
    method: &str,
    url: &str,
    headers: &[(&str, &str)],
    body: impl Into<reqwest::Body>,
) -> (u16, String) {
    let plain = CLIENT
        .request(method.parse().unwrap(), url)
        .header("Content-Type", "application/json")
        .body(body);
    let request =
        headers.iter().fold(plain, |request, (name, value)| request.header(*name, *value));
    RUNTIME.block_on(async {
        let Ok(response) = request.send().await else { return (0, String::new()) };
        (response.status().as_u16(), response.text().await.unwrap_or_default())
    })
}
