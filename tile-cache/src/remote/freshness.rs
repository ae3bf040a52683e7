//! How long an answer may be used without asking again, by RFC 9111.
//!
//! Showing tiles while the connection is down is what the store is for. So `no-store` and
//! `no-cache` do not keep a tile out of it; they make it stale at once.

use std::time::{Duration, SystemTime};

use reqwest::header::{AGE, CACHE_CONTROL, DATE, EXPIRES, HeaderMap};

/// How long an answer stays fresh, or `None` if the server does not say. What it says in a
/// malformed way counts as no time at all.
pub(super) fn fresh_for(headers: &HeaderMap, now: SystemTime) -> Option<Duration> {
    let text = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let date = |text| httpdate::parse_http_date(text).ok();
    let argument_of = |wanted: &str| {
        let lines = headers.get_all(CACHE_CONTROL).into_iter().flat_map(|line| line.to_str());
        lines.flat_map(|line| line.split(',')).find_map(|directive| {
            let (name, argument) = directive.split_once('=').unwrap_or((directive, ""));
            name.trim().eq_ignore_ascii_case(wanted).then_some(argument)
        })
    };
    // With an argument, `no-cache` is only about the headers that it names.
    if argument_of("no-store").is_some() || argument_of("no-cache") == Some("") {
        return Some(Duration::ZERO);
    }
    let lifetime = match argument_of("s-maxage").or_else(|| argument_of("max-age")) {
        Some(argument) => seconds(argument),
        None => date(text(EXPIRES)?)
            .and_then(|end| end.duration_since(text(DATE).and_then(date).unwrap_or(now)).ok())
            .unwrap_or_default(),
    };
    Some(lifetime.saturating_sub(text(AGE).map(seconds).unwrap_or_default()))
}

fn seconds(text: &str) -> Duration {
    Duration::from_secs(text.trim().trim_matches('"').parse().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use reqwest::header::HeaderName;

    use super::*;

    #[test]
    fn each_way_of_giving_a_lifetime_is_understood() {
        let now = httpdate::parse_http_date("Fri, 01 Jan 2027 12:00:00 GMT").unwrap();
        for (head, expected_s) in [
            ("cache-control: public", None),
            ("age: 5", None),
            ("cache-control: public, Max-Age=\"60\"", Some(60)),
            ("cache-control: public\ncache-control: max-age=60\nage: 45", Some(15)),
            ("cache-control: max-age=60\nage: 99", Some(0)),
            ("cache-control: max-age=60, s-maxage=600", Some(600)),
            ("cache-control: max-age=60, no-cache", Some(0)),
            ("cache-control: max-age=60, no-cache=\"set-cookie\"", Some(60)),
            ("cache-control: no-store", Some(0)),
            ("cache-control: max-age=soon", Some(0)),
            ("cache-control: max-age=60\nexpires: 0", Some(60)),
            ("expires: 0", Some(0)),
            ("expires: Fri, 01 Jan 2027 13:00:00 GMT", Some(3600)),
            (
                "expires: Mon, 01 Jan 2001 00:01:00 GMT\ndate: Mon, 01 Jan 2001 00:00:00 GMT",
                Some(60),
            ),
        ] {
            let headers = head
                .lines()
                .filter_map(|line| line.split_once(": "))
                .map(|(name, value)| (HeaderName::from_static(name), value.parse().unwrap()));
            assert_eq!(
                fresh_for(&headers.collect(), now),
                expected_s.map(Duration::from_secs),
                "{head}"
            );
        }
    }
}
