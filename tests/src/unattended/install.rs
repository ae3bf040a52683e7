//! What is installed: the example site, the manual, the units and the alert rules.
//! `tests/bench/install.sh` tries the packages themselves.

use super::*;

const DEPLOY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../deploy");

#[test]
fn init_writes_a_site_that_is_sound_with_every_key_in_use_and_overwrites_nothing() {
    let scratch = Scratch::new();
    perigon(&format!("init {}", scratch.path("new"))).succeeds();
    let site = scratch.path("new/site.toml");
    let text = std::fs::read_to_string(&site).unwrap();
    let in_use = text.lines().map(|line| {
        line.strip_prefix("# ")
            .filter(|rest| rest.contains(" = ") || rest.starts_with('['))
            .unwrap_or(line)
    });
    scratch.write("new/site.toml", in_use.collect::<Vec<_>>().join("\n"));
    assert_mentions(&perigon(&format!("init {site}")).fails(), &["is there already"]);
    let checked = perigon(&format!("check --json --site {site}")).json();
    assert_eq!(
        ["hotspots", "projectors", "layers"].map(|list| checked[list].as_array().unwrap().len()),
        [3, 1, 1]
    );
}

#[test]
fn each_program_writes_its_manual() {
    let scratch = Scratch::new();
    for (name, command, flag) in [
        ("perigon", "run", "--unattended"),
        ("perigon-tiles", "serve", "--quota"),
        ("perigon-tracker", "track", "--camera"),
    ] {
        program(name, &format!("manual --out {}", scratch.path(""))).succeeds();
        assert_mentions(
            &tool(&format!(
                "groff -man -Tascii -P-cbou {}",
                scratch.path(&format!("man/man1/{name}-{command}.1"))
            ))
            .succeeds(),
            &[flag],
        );
        let script = format!(
            "source bash-completion/completions/{name}; COMP_WORDS=({name} {command} --); COMP_CWORD=2; $(complete -p {name} | grep -o '_[a-z_-]*') {name} -- {command}; echo ${{COMPREPLY[@]}}"
        );
        assert_mentions(
            &tool("bash -c").arg(script).current_dir(scratch.path("")).succeeds(),
            &[flag],
        );
    }
}

#[test]
fn systemd_finds_the_units_valid_and_confined() {
    let scratch = Scratch::new();
    let units = ["perigon", "perigon-display", "perigon-tiles", "perigon-tracker"].map(|name| {
        // It looks for the programs, which are not installed here.
        let text = std::fs::read_to_string(format!("{DEPLOY}/systemd/{name}.service")).unwrap();
        scratch.write(
            &format!("{name}.service"),
            text.replace("ExecStart=/usr/", "ExecStart=/bin/true /usr/"),
        )
    });
    let verdict = tool("systemd-analyze verify --man=no").args(&units).output().unwrap();
    assert!(
        verdict.status.success() && verdict.stderr.is_empty(),
        "{}",
        String::from_utf8_lossy(&verdict.stderr)
    );
    for (unit, max_tenths) in units.iter().zip([20, 80, 20, 20]) {
        println!(
            "{}",
            tool(&format!(
                "systemd-analyze security --offline=true --threshold={max_tenths} {unit}"
            ))
            .succeeds()
            .lines()
            .last()
            .unwrap()
        );
    }
}

/// The system's promtool, or else the one that `make test` unpacks.
fn promtool(words: &str) -> std::process::Command {
    let mut shell = tool("sh -c");
    shell.arg(format!("PATH=$PATH:{DEPLOY}/../target/prometheus/usr/bin; promtool {words}"));
    shell
}

#[test]
fn prometheus_takes_the_metrics_and_the_alert_rules_fire() {
    let show = Running::start(&mut Museum::new(ONE_PROJECTOR).headless(""));
    let rules = std::fs::read_to_string(format!("{DEPLOY}/alerts.yml")).unwrap();
    let page = show.text("/metrics");
    let of_the_show = rules
        .split(|c: char| !c.is_ascii_lowercase() && c != '_')
        .filter(|word| word.starts_with("perigon_") && !word.starts_with("perigon_tiles"));
    assert_mentions(&page, &of_the_show.collect::<Vec<_>>());
    // Status 3 is for its advice on names, such as to count a lamp's age in seconds.
    promtool("check metrics || [ $? = 3 ]").answers(&page);
    promtool(&format!("test rules {}/src/unattended/alerts.yml", env!("CARGO_MANIFEST_DIR")))
        .succeeds();
}
