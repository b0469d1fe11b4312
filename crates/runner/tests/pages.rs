//! report.html in a real browser, and tables.tex through pdflatex.
#![cfg(unix)]

mod common;

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use common::{Ran, Sandbox};
use serde_json::{Value, json};

const AWKWARD: &str = "<b>A&B_1%</b>";

/// A report with so many algorithms and instances, and with awkward text wherever a user's can go.
fn report(algorithms: usize, instances: usize) -> Sandbox {
    let mut config =
        format!("name = '{AWKWARD}'\nruns = 3\nclaims = 'claims.toml'\n[budget]\niterations = 5\n");
    let names = [AWKWARD, r"[\end{x}$#^~*--é蚁群"]
        .map(String::from)
        .into_iter()
        .chain((2..).map(|index| format!("a rather long name {index}")));
    config.extend(
        names.take(algorithms).map(|name| format!("[[algorithm]]\nname = '{name}'\nkind = 'sa'\n")),
    );
    config.extend((0..instances).map(|seed| format!("[[instance]]\nname = 'uniform:12:{seed}'\n")));
    let sandbox = Sandbox::with(&config);
    sandbox.write("claims.toml", format!("[[claim]]\nid = '*'\nstatement = '</p><script>alert(1)</script>'\nkind = 'reaches'\nalgorithms = '{AWKWARD}'\nstatistic = 'best'\nvalue = 1"));
    sandbox.run("c.toml --out out").exits(0);
    sandbox
}

/// Headless Chromium, driven through its DevTools pipe.
struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Value,
    events: Vec<Value>,
}

impl Browser {
    fn open(sandbox: &Sandbox) -> Self {
        let is_root = sandbox.path("").metadata().unwrap().uid() == 0;
        let mut process = Command::new("sh")
            .args([
                "-c",
                "exec \"${CHROMIUM:-chromium}\" \"$@\" 3<&0 4>&1 >/dev/null",
                "sh",
                "--headless",
                "--remote-debugging-pipe",
                "--disable-gpu",
            ])
            .args([
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
            ])
            .args([
                "--host-resolver-rules=MAP * ~NOTFOUND".to_owned(),
                format!("--user-data-dir={}", sandbox.path("profile").display()),
            ])
            .args(is_root.then_some("--no-sandbox"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut browser = Self {
            answers: BufReader::new(process.stdout.take().unwrap()),
            process,
            session: Value::Null,
            events: Vec::new(),
        };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        browser.session = browser.call(
            "Target.attachToTarget",
            json!({ "targetId": target["targetId"], "flatten": true }),
        )["sessionId"]
            .take();
        for domain in ["Page", "Network", "Log", "Runtime"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.events.clear();
        browser.call(
            "Page.navigate",
            json!({ "url": format!("file://{}", sandbox.path("out/report.html").display()) }),
        );
        while browser.events_of("Page.loadEventFired").is_empty() {
            browser.receive();
        }
        browser
    }

    fn receive(&mut self) -> Value {
        let mut bytes = Vec::new();
        assert!(
            self.answers.read_until(0, &mut bytes).unwrap() > 0,
            "chromium is absent, or has ended"
        );
        let message: Value = serde_json::from_slice(&bytes[..bytes.len() - 1]).unwrap();
        self.events.extend(message.get("method").map(|_| message.clone()));
        message
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        let mut request = json!({ "id": 1, "method": method, "params": params });
        if !self.session.is_null() {
            request["sessionId"] = self.session.clone();
        }
        write!(self.process.stdin.as_mut().unwrap(), "{request}\0").unwrap();
        let mut answer =
            std::iter::repeat_with(|| self.receive()).find(|message| message["id"] == 1).unwrap();
        assert!(answer["error"].is_null(), "{answer}");
        answer["result"].take()
    }

    fn evaluate(&mut self, expression: &str) -> Value {
        self.call("Runtime.evaluate", json!({ "expression": expression, "returnByValue": true }))["result"]["value"].take()
    }

    fn events_of(&self, method: &str) -> Vec<&Value> {
        self.events.iter().filter(|event| event["method"] == method).collect()
    }
}

impl Drop for Browser {
    /// Chromium ends when its pipe closes, which `wait` does first.
    fn drop(&mut self) {
        let _ = self.process.wait();
    }
}

#[test]
#[ignore = "needs chromium"]
fn the_page_works_offline_at_any_size() {
    const DRAWN_FIGURES: &str = "[...document.images].filter(image => {
        const context = new OffscreenCanvas(80, 40).getContext('2d');
        context.drawImage(image, 0, 0, 80, 40);
        return image.naturalWidth >= 1600 && new Set(context.getImageData(0, 0, 80, 40).data).size > 10;
    }).length";
    for (algorithms, instances) in [(1, 1), (20, 2), (3, 100)] {
        let sandbox = report(algorithms, instances);
        let mut browser = Browser::open(&sandbox);
        assert_eq!(
            browser.evaluate(DRAWN_FIGURES),
            sandbox.files("out").keys().filter(|name| name.ends_with(".svg")).count()
        );
        let text = browser.evaluate("document.body.innerText");
        assert!(
            text.as_str().unwrap().contains(AWKWARD) && text.as_str().unwrap().contains("<script>")
        );
        assert_eq!(browser.evaluate("document.querySelectorAll('b, script').length"), 0);
        assert_eq!(browser.evaluate("document.querySelector('h2').innerText"), "Verdicts");
        for width in [1366, 375] {
            browser.call(
                "Emulation.setDeviceMetricsOverride",
                json!({ "width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false }),
            );
            assert_eq!(
                browser.evaluate("document.documentElement.scrollWidth <= innerWidth"),
                true,
                "the page scrolls sideways at {width} px"
            );
        }
        for complaint in [
            "Log.entryAdded",
            "Runtime.exceptionThrown",
            "Runtime.consoleAPICalled",
            "Network.loadingFailed",
        ] {
            assert_eq!(browser.events_of(complaint), [] as [&Value; 0]);
        }
        let urls = browser
            .events_of("Network.requestWillBeSent")
            .into_iter()
            .map(|event| event["params"]["request"]["url"].as_str().unwrap());
        assert_eq!(
            urls.filter(|url| !url.starts_with("data:")).count(),
            1,
            "only the page itself is loaded"
        );
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn the_latex_compiles_and_shows_names_literally() {
    let sandbox = report(20, 3);
    let run = |program, arguments: &[&str]| {
        Ran::of(Command::new(program).args(arguments).current_dir(sandbox.path("out"))).exits(0)
    };
    run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "tables.tex"]);
    run("pdftotext", &["-layout", "tables.pdf", "-"])
        .says(AWKWARD)
        .says(r"[\end{x}$#^~*--")
        .says("U+8681");
    assert!(
        sandbox.read("out/tables.tex").contains("\\toprule")
            && sandbox.read("out/tables.tex").contains("& \\textbf{")
    );
}
