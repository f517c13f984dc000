//! A server on a free port of this machine, and a client that sends exactly what a test says.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStderr};
use std::time::Duration;

use crate::sandbox::Sandbox;

pub const TOKEN: &str = "Authorization: Bearer sesame";

pub struct Served {
    pub child: Child,
    pub address: String,
    /// What it said before it served.
    pub said: String,
    _stderr: BufReader<ChildStderr>,
}

pub struct Answer {
    pub status: u16,
    /// In lower case.
    pub head: String,
    pub body: String,
}

pub fn encoded(text: &str) -> String {
    text.bytes().map(|byte| format!("%{byte:02X}")).collect()
}

impl Served {
    /// Runs `surnia serve` with these words and the token `sesame`.
    pub fn start(sandbox: &Sandbox, words: &str) -> Self {
        Self::by_line(sandbox, &format!("SURNIA_TOKEN=sesame exec surnia serve {words}"))
    }

    pub fn by_line(sandbox: &Sandbox, line: &str) -> Self {
        let mut child = sandbox.command(&format!("{line} --bind 127.0.0.1:0")).spawn().unwrap();
        let (mut stderr, mut said) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        while !said.contains("serving: ") {
            assert!(stderr.read_line(&mut said).unwrap() > 0, "{said}");
        }
        let address = said.rsplit("http://").next().unwrap().trim_end_matches(['/', '\n']).to_owned();
        Self { child, address, said, _stderr: stderr }
    }

    /// Sends a request such as `GET /`, and leaves the answer unread.
    pub fn send(&self, request: &str, headers: &[&str], body: &[u8]) -> std::io::Result<TcpStream> {
        let own = [format!("Host: {}", self.address), format!("Content-Length: {}", body.len())];
        let is_given =
            |own: &&String| headers.iter().any(|header| header[..5] == own[..5] && !header.contains("-Type"));
        let lines = own.iter().filter(|own| !is_given(own)).map(String::as_str).chain(headers.iter().copied());
        let head = format!("{request} HTTP/1.1\r\nConnection: close\r\n{}\r\n\r\n", Vec::from_iter(lines).join("\r\n"));
        let mut stream = TcpStream::connect(&self.address)?;
        stream.write_all(&[head.as_bytes(), body].concat())?;
        Ok(stream)
    }

    pub fn ask(&self, request: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Answer {
        Answer::of(self.send(request, headers, body.as_ref()).unwrap()).unwrap()
    }

    pub fn get(&self, path: &str) -> Answer {
        self.ask(&format!("GET {path}"), &[], "")
    }

    /// The rows of a query as CSV without its header, with spaces between them and local names for IRIs.
    pub fn rows(&self, query: &str, parameters: &str) -> String {
        let headers = ["Content-Type: application/sparql-query", "Accept: text/csv"];
        let body = self.ask(&format!("POST /sparql?{parameters}"), &headers, with_prefix(query)).is(200).body;
        let mut rows = Vec::from_iter(body.lines().skip(1));
        rows.sort_unstable();
        rows.join(" ").replace("http://example.com/", "")
    }

    pub fn query(&self, query: &str) -> Answer {
        self.ask("POST /sparql", &["Content-Type: application/sparql-query"], with_prefix(query))
    }

    pub fn try_update(&self, update: &str) -> Option<Answer> {
        let headers = ["Content-Type: application/sparql-update", TOKEN];
        Answer::of(self.send("POST /update", &headers, with_prefix(update).as_bytes()).ok()?)
    }

    pub fn update(&self, update: &str) -> Answer {
        self.try_update(update).unwrap()
    }

    /// Waits until so many requests are under way.
    pub fn await_requests(&self, count: usize) {
        let has = |_| {
            std::thread::sleep(Duration::from_millis(20));
            self.get("/health").json()["requests"] == count
        };
        assert!((0..3000).any(has), "{}", self.get("/health").body);
    }

    pub fn signal(&self, name: &str) {
        Sandbox::with(&[]).run(&format!("kill -{name} {}", self.child.id())).exits(0);
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

pub fn with_prefix(sparql: &str) -> String {
    format!("PREFIX : <http://example.com/> {sparql}")
}

impl Answer {
    /// None if the connection broke before the answer was whole.
    pub fn of(mut stream: TcpStream) -> Option<Self> {
        let mut bytes = Vec::new();
        let _ = stream.read_to_end(&mut bytes);
        let text = String::from_utf8_lossy(&bytes);
        let (head, mut rest) = text.split_once("\r\n\r\n")?;
        let (head, mut body) = (head.to_lowercase(), String::new());
        while head.contains("transfer-encoding: chunked") && rest != "0\r\n\r\n" {
            let (length, after) = rest.split_once("\r\n")?;
            let (chunk, after) = after.split_at_checked(usize::from_str_radix(length, 16).ok()?)?;
            (body, rest) = (body + chunk, after.strip_prefix("\r\n")?);
        }
        let body = if head.contains("transfer-encoding: chunked") { body } else { rest.to_owned() };
        Some(Self { status: head[9..12].parse().ok()?, head, body })
    }

    #[track_caller]
    pub fn is(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}", self.body);
        self
    }

    /// Its head or its body has a text.
    #[track_caller]
    pub fn has(self, text: &str) -> Self {
        assert!(
            self.head.contains(text) || self.body.contains(text),
            "`{text}` is not in:\n{}\n{}",
            self.head,
            self.body
        );
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.body).unwrap()
    }
}
