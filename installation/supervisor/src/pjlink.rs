//! Switching a projector on and off, and reading its lamp and its faults, by PJLink class 1.
//!
//! Eager polling has locked projectors up. So each query is one short connection, and a projector
//! that is as it should be is asked only twice a minute.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use md5::{Digest, Md5};
use perigon_config::PjLink;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;

use crate::health::{Condition, PartKind};
use crate::supervisor::Supervisor;

const SETTLED_EVERY: Duration = Duration::from_secs(30);
const UNSETTLED_EVERY: Duration = Duration::from_secs(3);
const QUERY_TIMEOUT: Duration = Duration::from_secs(10);
/// How long a projector may take to switch: enough to cool down and warm up again.
const SWITCH_TIMEOUT: Duration = Duration::from_secs(300);
const MAX_LINE_BYTES: u64 = 256;
const FAULTS: [&str; 6] = ["fan", "lamp", "temperature", "cover", "filter", "other parts"];

#[derive(Clone, Copy, PartialEq)]
enum Power {
    Off,
    On,
    Cooling,
    Warming,
}

/// What a projector said of itself.
pub struct Reading {
    power: Power,
    /// The hours on the oldest lamp. A laser projector may have none.
    lamp_hours: Option<u64>,
    faults: Vec<String>,
}

struct Connection {
    stream: BufReader<TcpStream>,
    /// The password's digest, which goes before the first command.
    digest: String,
}

/// Keeps a projector on while the show is awake and off otherwise, and reports its condition.
pub async fn supervise(supervisor: Arc<Supervisor>, id: String, link: PjLink) {
    let should_be_on = || !supervisor.controls.now().is_asleep;
    let mut unsettled_since = None;
    loop {
        let wanted = should_be_on();
        let reading = query(&link, Some(wanted)).await;
        let is_settled = reading.as_ref().is_ok_and(|reading| reading.power == Power::of(wanted));
        unsettled_since = (!is_settled).then(|| unsettled_since.unwrap_or_else(Instant::now));
        let is_overdue = unsettled_since.is_some_and(|since| since.elapsed() > SWITCH_TIMEOUT);
        let is_absent = reading.as_ref().is_err_and(|error| error.is::<std::io::Error>());
        let condition = match &reading {
            // Its mains may be off for the night.
            Err(_) if is_absent && !wanted => Ok("does not answer, and is not needed".to_owned()),
            Ok(_) if is_overdue => {
                Err(format!("does not switch {}", if wanted { "on" } else { "off" }))
            }
            reading => condition(reading),
        };
        supervisor.health.report(PartKind::Projector, &id, condition);
        supervisor
            .health
            .note_lamp(&id, reading.as_ref().ok().and_then(|reading| reading.lamp_hours));

        let is_urgent = !is_settled && (is_absent || (reading.is_ok() && !is_overdue));
        let next = Instant::now() + if is_urgent { UNSETTLED_EVERY } else { SETTLED_EVERY };
        while Instant::now() < next && should_be_on() == wanted {
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
        if should_be_on() != wanted {
            unsettled_since = None;
        }
    }
}

/// A reading, or its failure, in words.
pub fn condition(reading: &Result<Reading>) -> Condition {
    let Reading { power, lamp_hours, faults } =
        reading.as_ref().map_err(|error| format!("cannot be controlled: {error:#}"))?;
    let power = ["off", "on", "cooling down", "warming up"][*power as usize];
    let state = format!(
        "is {power}{}",
        lamp_hours.map(|hours| format!(", with {hours} hours on its lamp")).unwrap_or_default()
    );
    if faults.is_empty() {
        Ok(state)
    } else {
        Err(format!("reports {}. It {state}", faults.join(" and ")))
    }
}

/// Reads the projector's state, and switches it if it is at rest in the wrong one.
pub async fn query(link: &PjLink, should_be_on: Option<bool>) -> Result<Reading> {
    let exchange = async {
        let mut connection = Connection::begin(link).await?;
        let mut power = match connection.ask("POWR ?").await?.as_str() {
            "0" => Power::Off,
            "1" => Power::On,
            "2" => Power::Cooling,
            "3" | "ERR3" => Power::Warming,
            _ => bail!("it reports a failure"),
        };
        if let Some(is_on) = should_be_on.filter(|&is_on| power == Power::of(!is_on))
            && connection.ask(if is_on { "POWR 1" } else { "POWR 0" }).await? == "OK"
        {
            power = if is_on { Power::Warming } else { Power::Cooling };
        }
        let lamp_hours = connection
            .ask("LAMP ?")
            .await?
            .split(' ')
            .step_by(2)
            .filter_map(|hours| hours.parse().ok())
            .max();
        Ok(Reading { power, lamp_hours, faults: faults(&connection.ask("ERST ?").await?) })
    };
    let timed_out = || {
        std::io::Error::new(
            std::io::ErrorKind::TimedOut,
            format!("{} does not answer", link.address),
        )
    };
    tokio::time::timeout(QUERY_TIMEOUT, exchange).await.map_err(|_| timed_out())?
}

fn faults(status: &str) -> Vec<String> {
    let fault = |(level, part): (char, &str)| match level {
        '1' => Some(format!("a warning about its {part}")),
        '2' => Some(format!("a fault of its {part}")),
        _ => None,
    };
    if status.len() != FAULTS.len() {
        return Vec::new();
    }
    status.chars().zip(FAULTS).filter_map(fault).collect()
}

impl Power {
    fn of(is_on: bool) -> Self {
        if is_on { Self::On } else { Self::Off }
    }
}

impl Connection {
    async fn begin(link: &PjLink) -> Result<Self> {
        let stream = TcpStream::connect(&link.address)
            .await
            .with_context(|| format!("{} does not answer", link.address))?;
        let mut connection = Self { stream: BufReader::new(stream), digest: String::new() };
        match connection.line().await?.split(' ').collect::<Vec<_>>()[..] {
            [_, "0"] => {}
            [_, "1", salt] => {
                connection.digest = format!("{:x}", Md5::digest([salt, &link.password].concat()))
            }
            _ => bail!("{} does not speak PJLink", link.address),
        }
        Ok(connection)
    }

    async fn ask(&mut self, command: &str) -> Result<String> {
        self.stream
            .write_all(format!("{}%1{command}\r", std::mem::take(&mut self.digest)).as_bytes())
            .await?;
        let line = self.line().await?.to_uppercase();
        ensure!(!line.ends_with("ERRA"), "it refuses the `pjlink_password`");
        line.split_once('=')
            .map(|(_, answer)| answer.to_owned())
            .ok_or_else(|| anyhow!("its answer is not PJLink"))
    }

    async fn line(&mut self) -> Result<String> {
        let mut line = Vec::new();
        ensure!(
            (&mut self.stream).take(MAX_LINE_BYTES).read_until(b'\r', &mut line).await? > 0,
            "it hung up"
        );
        Ok(String::from_utf8_lossy(&line)
            .trim_matches(|c: char| c.is_whitespace() || c == '\0')
            .to_owned())
    }
}
