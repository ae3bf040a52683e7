//! The attendant's, the curator's and the operator's tasks, in Chromium.

use image::{ImageFormat, Rgb, RgbImage};

use super::*;

const LIST: &str = "# Keep this\n[[hotspot]]\nname = '<img src=x onerror=alert(1)>'  # and this\nlat = 48\nlon = 2\ntour = 'Round trip'\n\n[[hotspot]]\nname = 'Cairo'\n";

struct User<'a> {
    browser: Browser,
    museum: &'a Museum,
    show: &'a Running,
    /// How the page is used: by `touch`, `mouse` or `keyboard`.
    hands: &'static str,
}

impl User<'_> {
    fn uses(&self, name: &str) {
        if self.hands == "keyboard" { self.types(name, ENTER) } else { self.browser.click(name) }
    }

    fn types(&self, name: &str, keys: &str) {
        if self.hands == "keyboard" {
            self.browser.tab_to(name)
        } else {
            self.browser.click(name)
        }
        self.browser.type_keys(keys);
    }

    fn signs_in(&self, role: usize) {
        self.browser.open(&format!("{}/#token={}", self.show.url, self.museum.tokens[role]));
        self.browser.waits_for(&format!("Signed in as {}", ROLES[role]));
    }

    fn sees(&self, what: &str, is_so: impl Fn(&Value) -> bool) {
        eventually(what, || is_so(&self.show.state()).then_some(()));
    }

    fn sees_picture(&self, id: &str) {
        eventually(id, || {
            (self.browser.value(&format!("document.getElementById('{id}')?.naturalWidth > 0"))
                == true)
                .then_some(())
        });
    }

    /// The page must fit the screen's width.
    fn looks(&self, page: &str) {
        assert_eq!(
            self.browser.value("document.documentElement.scrollWidth <= innerWidth"),
            true,
            "{page}"
        );
        self.browser.photograph(&format!("{page}-{}", self.hands));
    }

    fn attends(&self) {
        self.signs_in(0);
        self.browser.waits_for("All is well");
        self.sees_picture("ring");
        self.types("Place", &format!("springfield{ENTER}"));
        self.uses("Springfield, Illinois, United States of America");
        self.sees("it is in Illinois", |state| {
            (state["view"]["lon"].as_f64().unwrap() + 89.64).abs() < 0.05
        });
        self.uses("Round trip");
        self.browser.waits_for("On the tour Round trip");
        self.looks("show");
        self.uses("Home");
        self.sees("it is at home", |state| state["view"]["lat"] == 46.0);
        for is_dark in [true, false] {
            self.uses("Blackout");
            self.browser.waits_for(if is_dark { "Blacked out" } else { "At 46.00° N" });
        }
        let before = self.show.state()["volume"].as_f64();
        self.types("Volume", LEFT);
        self.sees("it is quieter", |state| state["volume"].as_f64() < before);
        self.uses("Visits");
        self.browser.waits_for("12 in all");
        self.looks("visits");
    }

    fn curates(&self) {
        let saved = |text: &str| {
            eventually(text, || self.museum.read("site/list.toml").contains(text).then_some(()))
        };
        self.signs_in(1);
        self.uses("Hotspots");
        self.uses("<img src=x onerror=alert(1)>");
        let marker = "Marker of <img src=x onerror=alert(1)>";
        if self.hands == "keyboard" {
            self.types(marker, &RIGHT.repeat(20));
        } else {
            self.browser.value("scrollTo(0, 0)");
            self.browser.drag(marker, self.hands, [40, 0]);
        }
        self.uses("Save");
        saved(
            "# Keep this\n[[hotspot]]\nname = '<img src=x onerror=alert(1)>'  # and this\nlat = 48\nlon = 5.5156",
        );
        self.uses("Close");
        self.uses("Add");
        self.types("Town", &format!("Lisbon{ENTER}"));
        eventually("the marker is in Lisbon", || {
            self.browser
                .value("document.forms.hotspot.lat.value")
                .as_str()?
                .starts_with("38.7")
                .then_some(())
        });
        self.browser.press("Upload a photo", &self.museum.scratch.path("At_sea.jpg"));
        self.sees_picture("preview");
        self.types("Caption", "Salt & \"spray\"");
        self.uses("Save");
        self.sees("the wall has it", |state| state["hotspots"] == 3);
        self.uses("Show on the wall");
        self.sees("the wall shows it", |state| {
            state["open"] == json!({ "name": "At sea", "kind": "panorama" })
        });
        self.looks("hotspots");
        self.uses("Close");
        self.museum.scratch.write("site/list.toml", LIST.replace("lat = 48", "lat = 148"));
        self.browser.waits_for("list.toml, line 4: latitude 148");
        self.browser.waits_for("1 problem");
        self.museum.scratch.write("site/list.toml", LIST);
        self.browser.waits_for("All is well");
    }

    fn operates(&self) {
        self.signs_in(2);
        self.uses("Health");
        for text in [
            "GPU 0 draws p1",
            "Camera c1 gives pictures",
            "frames a second",
            "the files have been mended",
        ] {
            self.browser.waits_for(text);
        }
        self.sees_picture("camera-c1");
        self.uses("For the curator");
        let link = eventually("there is a link", || {
            self.browser
                .value("document.getElementById('link').value || null")
                .as_str()
                .map(str::to_owned)
        });
        self.looks("health");
        let scanned = tool(&format!(
            "zbarimg --quiet --raw --nodbus -Sdisable -Sqrcode.enable {}/console-health-{}.png",
            env!("CARGO_TARGET_TMPDIR"),
            self.hands
        ))
        .succeeds();
        assert_eq!(
            [scanned.trim(), &link],
            [&format!("{}/#token={}", self.show.url, self.museum.tokens[1]); 2]
        );
        self.uses("Calibration");
        for (card, pattern) in [("Greys", json!("greys")), ("Earth", json!(null))] {
            self.uses(card);
            eventually(card, || {
                (self.museum.order(self.show, "GET calibration", json!(null))["pattern"] == pattern)
                    .then_some(())
            });
        }
        eventually("the page has followed", || {
            (self.browser.value("document.querySelector('#patterns button').ariaPressed") == "true")
                .then_some(())
        });
        self.looks("calibration");
        self.uses("Sign out");
        self.browser.waits_for("You can look without it");
    }
}

#[test]
fn each_persons_tasks_work_on_a_phone_on_a_desktop_and_by_keyboard() {
    let tracker = Running::start(&mut program(
        "perigon-tracker",
        &format!("demo --show {} --osc 9", free_address()),
    ));
    let museum = Museum::new(&format!(
        "{ONE_PROJECTOR}[content]\nhotspots = 'list.toml'\n[tracker]\nlisten = '{}'",
        &tracker.url["http://".len()..]
    ));
    museum.scratch.write("site/list.toml", LIST);
    museum.scratch.write(
        "state/visits.json",
        r#"{"version":1,"days":{"2026-01-05":{"visits":12,"places":{"<b>Cairo</b>":9,"Rome":4}}}}"#,
    );
    museum.scratch.write(
        "At_sea.jpg",
        encode(
            RgbImage::from_fn(512, 256, |x, y| Rgb([(x / 4) as u8, y as u8, 200])),
            ImageFormat::Jpeg,
        ),
    );
    let show = Running::start(&mut museum.headless(""));
    let mut user =
        User { browser: Browser::start([390, 844]), museum: &museum, show: &show, hands: "" };
    for (hands, size) in [("touch", [390, 844]), ("mouse", [1366, 800]), ("keyboard", [1366, 800])]
    {
        user.hands = hands;
        user.browser.open("about:blank");
        user.browser.resize(size);
        museum.order(&show, "PATCH controls", json!({ "volume": 1 }));
        user.attends();
        user.curates();
        user.operates();
        assert_eq!(user.browser.log(), NO_WARNINGS, "{hands}");
    }
}
