use super::*;

const EXAMPLE: &str = include_str!("../../examples/ring.toml");

fn site(text: &str) -> Result<Site, Problems> {
    Site::from_text(Path::new("site.toml"), text).map(|site| Site { calibrations: None, ..site })
}

#[test]
fn an_empty_file_is_the_default_site() {
    assert_eq!(site(""), Ok(Site::default()));
    let rig: Vec<_> = Site::default().projectors.into_iter().map(|p| (p.id, p.gpu)).collect();
    assert_eq!(rig[3..5], [("p4".to_owned(), 1), ("p5".to_owned(), 2)]);
}

#[test]
fn the_example_is_read_whole() {
    let site = site(EXAMPLE).unwrap();
    assert_eq!(site.wall.span(site.wall.pixels), 0.6);
    let last = &site.projectors[5];
    assert_eq!((last.gpu, last.placement.screen, last.placement.fullscreen), (2, Some(2), true));
}

#[test]
fn a_bare_port_is_one_on_loopback_wherever_an_address_is_asked_for() {
    let text = "console.listen = 1\ninput.listen = 2\ntracker = { tuio = 3, listen = 4 }";
    let Site { listen, input, tracker, .. } = site(text).unwrap();
    assert_eq!(
        [Some(listen), input.listen, tracker.tuio, tracker.listen],
        [1, 2, 3, 4].map(|port| Some(([127, 0, 0, 1], port).into()))
    );
}

#[test]
fn the_span_follows_the_key_then_the_metres_then_the_pixels() {
    let span = |text| site(text).unwrap().wall.span([1000, 500]);
    assert_eq!(span("[wall]\ndiameter_m = 8\nheight_m = 2\nspan = 3"), 3.0);
    assert_eq!(span("[wall]\ndiameter_m = 8\nheight_m = 2"), 0.5);
    assert_eq!(span(""), std::f64::consts::PI);
}

#[test]
fn a_misspelt_key_is_shown_with_its_line_and_the_nearest_key() {
    let message = site("[wall]\npixels = [800, 600]\n  diamter = 10").unwrap_err().to_string();
    for part in ["site.toml, line 3", "3 |   diamter = 10", "did you mean `diameter_m`?"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn every_mistake_is_found_in_one_reading() {
    let lines = [
        ("version = 2", "reads up to 1"),
        ("[view]", ""),
        ("lat = 122.0", "swapped"),
        ("near_m = nan", "not a number"),
        ("[wall]", ""),
        ("pixels = [0, 928]", "0 is outside 1 to 65536"),
        ("height_m = 3", "without `diameter_m`"),
        ("projection = 'mercator'", "choose stereographic"),
        ("[[projector]]", ""),
        ("adapter = 0", ""),
        ("id = '../p1'", "letters, digits"),
        ("[[projector]]", ""),
        ("id = 'p1'", "two projectors"),
        ("adapter = 1", "different adapters"),
        ("fullscreen = 'yes'", "true or false, not a string"),
        ("[[layer]]", "lacks `tiles`"),
        ("[[projectors]]", "not a key"),
    ];
    let problems = site(&lines.map(|line| line.0).join("\n")).unwrap_err();
    let expected: Vec<_> = (1..).zip(lines).filter(|(_, line)| !line.1.is_empty()).collect();
    assert_eq!(problems.list().len(), expected.len(), "{problems}");
    for (problem, (number, (_, cause))) in problems.list().iter().zip(expected) {
        assert!(problem.line == Some(number) && problem.cause.contains(cause), "{problem}");
    }
}

#[test]
fn a_word_processors_habits_get_their_cure() {
    for (line, cure) in
        [("projection = “equidistant”", "straight"), ("height_m = 2,5", "decimal point")]
    {
        let problems = site(&format!("[wall]\n{line}")).unwrap_err();
        assert!(problems.list()[0].cure.as_ref().unwrap().contains(cure), "{problems}");
    }
}

#[test]
fn a_key_in_an_address_is_not_quoted() {
    let message =
        site("[[layer]]\ntiles = 'https://example.org/{z}?key=hunter2'").unwrap_err().to_string();
    assert!(message.contains("line 2") && !message.contains("hunter2"), "{message}");
}

#[test]
fn no_damage_to_a_file_causes_a_panic() {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut refused = usize::from(site(&format!("a = {}", "[".repeat(100_000))).is_err());
    for _ in 0..2000 {
        let mut text: Vec<char> = EXAMPLE.chars().collect();
        for _ in 0..4 {
            let at = rng.usize(..text.len());
            text[at] = rng
                .choice(['[', ']', '"', '\n', '=', '-', '9', 'é', '\0', '{', '.', '\t', '界'])
                .unwrap();
        }
        refused += usize::from(
            site(&String::from_iter(text))
                .is_err_and(|problems| problems.to_string().contains("line")),
        );
    }
    assert!(refused > 1500, "{refused}");
}
