//! `[hours]`: when the museum is open.

use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ToSpan};
use serde_json::json;

use crate::rules::{comma_separated, flag_text, integer, string};
use crate::section::Section;
use crate::values::{MINUS_SIGNS, narrow};

const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const MAX_SPECIAL_DAYS: usize = 2000;
const DAY_MIN: i64 = 24 * 60;
/// How far ahead the next opening is looked for.
const HORIZON_DAYS: i64 = 370;

/// A day's opening periods, each from and to, in minutes after a day's midnight. The end may lie in
/// the next day.
type Periods = Vec<[i64; 2]>;

/// When the show is awake.
#[derive(Clone, Debug, PartialEq)]
pub struct Hours {
    zone: TimeZone,
    week: [Periods; 7],
    /// Days with hours of their own. The first that fits a date counts.
    special: Vec<(Days, Periods)>,
    warm_up_min: i64,
}

/// A first and a last day. Without their years, they come round every year.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Days([(Option<i16>, i8, i8); 2]);

impl Default for Hours {
    fn default() -> Self {
        Self {
            zone: TimeZone::system(),
            week: [(); 7].map(|()| vec![[0, DAY_MIN]]),
            special: Vec::new(),
            warm_up_min: 5,
        }
    }
}

impl Hours {
    /// The site's time zone.
    pub fn zone(&self) -> &TimeZone {
        &self.zone
    }

    /// Whether the show is awake at a moment, and until when that lasts, if not for over a year.
    pub fn at(&self, now: Timestamp) -> (bool, Option<Timestamp>) {
        let today = self.zone.to_datetime(now).date();
        let days = (-1..HORIZON_DAYS).filter_map(|ahead| today.checked_add(ahead.days()).ok());
        let mut awake_until = None;
        for [from, to] in days.flat_map(|date| self.awake_on(date)).filter(|&[_, to]| to > now) {
            if from > awake_until.unwrap_or(now) {
                return (awake_until.is_some(), awake_until.or(Some(from)));
            }
            awake_until = awake_until.max(Some(to));
        }
        let horizon = SignedDuration::from_hours(24 * (HORIZON_DAYS - 2));
        (awake_until.is_some(), awake_until.filter(|&until| now.duration_until(until) < horizon))
    }

    fn awake_on(&self, date: Date) -> impl Iterator<Item = [Timestamp; 2]> {
        let special = self.special.iter().find(|(days, _)| days.contains(date));
        let periods = special
            .map_or(&self.week[date.weekday().to_monday_zero_offset() as usize], |found| &found.1);
        let moment = move |minutes: i64| {
            self.zone
                .to_timestamp(
                    date.to_datetime(Time::midnight()).checked_add(minutes.minutes()).ok()?,
                )
                .ok()
        };
        periods
            .iter()
            .filter_map(move |&[from, to]| Some([moment(from - self.warm_up_min)?, moment(to)?]))
    }

    pub(super) fn read(section: &mut Section<'_>) -> Self {
        let default = Self::default();
        let zone_rule = string().and_then(|name| {
            let name = name.replace(' ', "_");
            TimeZone::get(&name).map_err(|_| {
                format!(
                    "no time zone is called `{name}`; \
                     expected one such as Europe/Berlin, from the package tzdata"
                )
            })
        });
        let zone = section.get("zone", zone_rule, "A time zone, such as Europe/Berlin");
        let hours_rule = || comma_separated().and_then(|text| periods(&text));
        let usual = section.get("open", hours_rule(), "The usual hours, such as 10:00-18:00");
        let named =
            WEEKDAYS.map(|day| section.get(day, hours_rule(), "That day's hours, or closed"));
        // A site that lists only its open days is closed on the others.
        let lists_open_days = named.iter().flatten().any(|periods| !periods.is_empty());
        let usual = usual.unwrap_or(if lists_open_days { Vec::new() } else { vec![[0, DAY_MIN]] });
        let help = "Days with hours of their own";
        let mut special = section.sections("special", MAX_SPECIAL_DAYS, help, |day| {
            let date_rule =
                flag_text(json!({ "type": "string" })).and_then(|text| Days::parse(&text));
            let days = day.require("date", date_rule, "As in closed");
            days.zip(day.require("open", hours_rule(), "The hours"))
        });
        let dates_rule = comma_separated().and_then(|text| {
            text.split_terminator(',').map(Days::parse).collect::<Result<Vec<_>, _>>()
        });
        let help = "Dates such as 2027-04-02, 12-24, or 12-24 to 01-01";
        let closed = section.get("closed", dates_rule, help).unwrap_or_default();
        special.extend(closed.into_iter().map(|days| (days, Vec::new())));
        Self {
            zone: zone.unwrap_or(default.zone),
            week: named.map(|own| own.unwrap_or(usual.clone())),
            special,
            warm_up_min: section.get_or(
                "warm_up_min",
                integer(0..=240),
                default.warm_up_min,
                "How long before opening the show wakes",
            ),
        }
    }
}

impl Days {
    /// Reads `2027-04-02`, `12-24`, or two of them with `to` between.
    fn parse(text: &str) -> Result<Self, String> {
        let day = |text: &str| {
            let numbers = text
                .trim()
                .split('-')
                .map(|part| part.parse::<i16>().ok())
                .collect::<Option<Vec<_>>>()?;
            let (year, month, day) = match numbers[..] {
                [year @ 1000..=9999, month, day] => (Some(year), month, day),
                [month, day] => (None, month, day),
                _ => return None,
            };
            let date =
                Date::new(year.unwrap_or(2000), month.try_into().ok()?, day.try_into().ok()?)
                    .ok()?;
            Some((year, date.month(), date.day()))
        };
        let plain = narrow(text).to_lowercase().replace(MINUS_SIGNS, "-").replace("..", "to");
        let (first, last) = plain.split_once("to").unwrap_or((&plain, &plain));
        match (day(first), day(last)) {
            (Some(first), Some(last))
                if first.0.is_some() == last.0.is_some()
                    && (first.0.is_none() || first <= last) =>
            {
                Ok(Self([first, last]))
            }
            _ => Err(format!(
                "expected a date such as 2027-04-02, one of every year such as 12-24, \
                 or `12-24 to 01-01`, not `{}`",
                text.trim()
            )),
        }
    }

    fn contains(self, date: Date) -> bool {
        let Self([first, last]) = self;
        let day = (first.0.map(|_| date.year()), date.month(), date.day());
        if first <= last { first <= day && day <= last } else { first <= day || day <= last }
    }
}

/// Reads `closed`, or periods such as `10:00-12:30, 2pm to 6pm`.
fn periods(text: &str) -> Result<Periods, String> {
    let plain = narrow(text)
        .to_lowercase()
        .replace(MINUS_SIGNS, "-")
        .replace("to", "-")
        .replace(char::is_whitespace, "");
    if ["closed", "false", ""].contains(&plain.as_str()) {
        return Ok(Vec::new());
    }
    let period = |text: &str| {
        let (from, to) = text.split_once('-')?;
        let (from, to) = (minutes(from)?, minutes(to)?);
        Some([from, if to > from { to } else { to + DAY_MIN }])
    };
    let mut periods: Periods =
        plain.split([',', ';']).map(period).collect::<Option<_>>().ok_or_else(|| {
            format!("expected hours such as \"10:00-18:00\", or \"closed\", not `{text}`")
        })?;
    periods.sort_unstable();
    Ok(periods)
}

fn minutes(time: &str) -> Option<i64> {
    let digits = time.trim_end_matches(['a', 'p', 'm', 'h', '.']);
    let (hour, minute) = digits.split_once([':', '.', 'h']).unwrap_or((digits, "0"));
    let hour = i64::from(hour.parse::<u8>().ok()?);
    let minute = i64::from(minute.parse::<u8>().ok()?);
    let hour = match time[digits.len()..].chars().next() {
        Some(half @ ('a' | 'p')) => {
            (hour <= 12).then_some(hour % 12 + if half == 'p' { 12 } else { 0 })?
        }
        _ => hour,
    };
    Some(60 * hour + minute).filter(|&minutes| minute < 60 && minutes <= DAY_MIN)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Site;

    #[test]
    fn the_week_special_days_and_summer_time_decide_together() {
        let text = "[hours]\nzone = 'Europe/Berlin'\nopen = '10:00-18:00'\nmonday = 'closed'\nsaturday = '10-12, 20:00-03:00'\n\
                    closed = ['12-24 to 01-01', 2027-04-02]\n[[hours.special]]\ndate = 2026-12-30\nopen = '11-15'";
        let hours = Site::from_text("site.toml".as_ref(), text).unwrap().hours;
        for (now, is_awake, until) in [
            ("2026-12-21T12:00Z", false, "2026-12-22T08:55Z"),
            ("2026-12-22T08:55Z", true, "2026-12-22T17:00Z"),
            ("2026-12-23T17:00Z", false, "2026-12-30T09:55Z"),
            ("2026-12-30T14:00Z", false, "2027-01-02T08:55Z"),
            // This Saturday's night ends in summer time, as the clocks go forward.
            ("2027-03-27T23:30Z", true, "2027-03-28T01:00Z"),
            ("2027-03-28T01:00Z", false, "2027-03-28T07:55Z"),
            ("2027-04-01T16:00Z", false, "2027-04-03T07:55Z"),
        ] {
            assert_eq!(hours.at(now.parse().unwrap()), (is_awake, until.parse().ok()), "{now}");
        }
        assert_eq!(Hours::default().at(Timestamp::UNIX_EPOCH), (true, None));
    }

    #[test]
    fn hours_may_be_spelt_as_on_a_door() {
        for text in ["9:30-17:00", "09.30 – 17.00", "9:30am to 5 p.m.", "9h30-17h"] {
            assert_eq!(periods(text), Ok(vec![[570, 1020]]), "{text}");
        }
        assert!(["10", "25-26", "10:60-12", "13pm-2"].iter().all(|text| periods(text).is_err()));
        assert!(
            ["02-30", "24.12.", "2027-05-02 to 2027-05-01"]
                .iter()
                .all(|text| Days::parse(text).is_err())
        );
    }
}
