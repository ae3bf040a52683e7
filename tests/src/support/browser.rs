//! Chromium, driven through WebDriver.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use super::{Killed, eventually, request, tool};

const ELEMENT: &str = "element-6066-11e4-a52e-4f735466cecf";

pub(crate) const ENTER: &str = "\u{e007}";
pub(crate) const RIGHT: &str = "\u{e014}";
pub(crate) const LEFT: &str = "\u{e012}";
const TAB: &str = "\u{e004}";

pub(crate) struct Browser {
    session: String,
    _driver: Killed,
}

impl Browser {
    /// With a page of this size. It can reach nothing but loopback.
    pub(crate) fn start(size: [u32; 2]) -> Self {
        let mut driver = Killed(
            tool("chromedriver --port=0")
                .stdout(Stdio::piped())
                .spawn()
                .expect("`make test` installs chromedriver"),
        );
        let mut lines =
            BufReader::new(driver.0.stdout.take().unwrap()).lines().map_while(Result::ok);
        let port = lines.find_map(|line| {
            Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned())
        });
        std::thread::spawn(move || lines.count());
        let args = [
            "--headless",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-gpu",
            "--hide-scrollbars",
            "--disable-dev-shm-usage",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ];
        let args: Vec<_> = args
            .into_iter()
            .chain(rustix::process::geteuid().is_root().then_some("--no-sandbox"))
            .collect();
        let wanted = json!({ "goog:chromeOptions": { "args": args }, "goog:loggingPrefs": { "browser": "WARNING" } });
        let mut browser = Self {
            session: format!("http://127.0.0.1:{}/session", port.unwrap()),
            _driver: driver,
        };
        let id =
            browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }))["sessionId"]
                .take();
        browser.session += &format!("/{}", id.as_str().unwrap());
        browser.resize(size);
        browser
    }

    pub(crate) fn resize(&self, [width, height]: [u32; 2]) {
        self.devtools(
            "Emulation.setDeviceMetricsOverride",
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false }),
        );
    }

    /// Leaves a picture of the whole page in `target/tmp`, for people to look at.
    pub(crate) fn photograph(&self, name: &str) {
        let shot =
            self.devtools("Page.captureScreenshot", json!({ "captureBeyondViewport": true }));
        let (text, picture) = (
            format!("{}/console-{name}.txt", env!("CARGO_TARGET_TMPDIR")),
            format!("{}/console-{name}.png", env!("CARGO_TARGET_TMPDIR")),
        );
        std::fs::write(&text, shot["data"].as_str().unwrap()).unwrap();
        std::fs::write(picture, tool("base64 -d").arg(&text).output().unwrap().stdout)
            .and_then(|()| std::fs::remove_file(text))
            .unwrap();
    }

    fn try_post(&self, path: &str, body: Value) -> Result<Value, String> {
        let (status, text) =
            request("POST", &format!("{}{path}", self.session), &[], body.to_string());
        if status == 200 {
            Ok(serde_json::from_str::<Value>(&text).unwrap()["value"].take())
        } else {
            Err(text)
        }
    }

    fn post(&self, path: &str, body: Value) -> Value {
        self.try_post(path, body).unwrap()
    }

    fn devtools(&self, command: &str, parameters: Value) -> Value {
        self.post("/goog/cdp/execute", json!({ "cmd": command, "params": parameters }))
    }

    pub(crate) fn open(&self, url: &str) {
        self.post("/url", json!({ "url": url }));
    }

    /// The value of an expression.
    pub(crate) fn value(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({ "script": format!("return {expression}"), "args": [] }))
    }

    /// The control that a user sees with this name, once it can be used.
    fn control(&self, name: &str) -> Value {
        let script = format!(
            "[...document.querySelectorAll('button, a, input, select, textarea, summary, [role=button]')].find(e => e.checkVisibility() && !e.disabled \
             && (e.ariaLabel ?? (e.labels?.[0] ?? e).firstChild?.textContent)?.trim() === {})",
            json!(name)
        );
        eventually(&format!("there is a control `{name}`"), || {
            Some(self.value(&script)).filter(Value::is_object)
        })
    }

    /// The page may redraw a control between its being found and its being used.
    fn with_control(&self, name: &str, action: &str, body: Value) {
        eventually(&format!("`{name}` takes a {action}"), || {
            self.try_post(
                &format!("/element/{}/{action}", self.control(name)[ELEMENT].as_str()?),
                body.clone(),
            )
            .ok()
        });
    }

    pub(crate) fn click(&self, name: &str) {
        self.with_control(name, "click", json!({}));
    }

    /// Gives the control the focus, and presses keys.
    pub(crate) fn press(&self, name: &str, keys: &str) {
        self.with_control(name, "value", json!({ "text": keys }));
    }

    /// Presses Tab until the control has the focus.
    pub(crate) fn tab_to(&self, name: &str) {
        let control = self.control(name);
        let has_come = (0..100).any(|_| {
            self.value("document.activeElement") == control || {
                self.type_keys(TAB);
                false
            }
        });
        assert!(has_come, "Tab does not reach `{name}`");
    }

    /// Wherever the focus is.
    pub(crate) fn type_keys(&self, keys: &str) {
        let strokes: Vec<_> = keys
            .chars()
            .flat_map(|key| {
                ["keyDown", "keyUp"].map(|stroke| json!({ "type": stroke, "value": key }))
            })
            .collect();
        self.post(
            "/actions",
            json!({ "actions": [{ "type": "key", "id": "keys", "actions": strokes }] }),
        );
    }

    /// With a `mouse` or by `touch`, in two steps.
    pub(crate) fn drag(&self, name: &str, pointer: &str, [right, down]: [i32; 2]) {
        let step =
            json!({ "type": "pointerMove", "origin": "pointer", "x": right / 2, "y": down / 2 });
        let actions = json!([{ "type": "pointerMove", "origin": self.control(name), "x": 0, "y": 0 }, { "type": "pointerDown", "button": 0 }, step, step, { "type": "pointerUp", "button": 0 }]);
        self.post("/actions", json!({ "actions": [{ "type": "pointer", "id": pointer, "parameters": { "pointerType": pointer }, "actions": actions }] }));
    }

    pub(crate) fn waits_for(&self, text: &str) {
        eventually(&format!("the page says `{text}`"), || {
            self.value("document.body.innerText").as_str()?.contains(text).then_some(())
        });
    }

    /// The warnings and errors since this was last asked.
    pub(crate) fn log(&self) -> Vec<String> {
        self.post("/se/log", json!({ "type": "browser" }))
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| entry["message"].to_string())
            .collect()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        request("DELETE", &self.session, &[], "");
    }
}
