//! The HTTP client, for imports and for the server's `LOAD` and `SERVICE`.
//!
//! It trusts the system's certificates, or those of `SSL_CERT_FILE` and `SSL_CERT_DIR`. It follows no redirect, so that
//! the caller decides where a request may go, and each hop gets its own proxy and credentials.

mod proxy;

use std::error::Error;
use std::io::Read;
use std::time::Duration;

use reqwest::blocking::{Client, ClientBuilder};
use reqwest::header::{ACCEPT, CONTENT_TYPE, HeaderName, LOCATION};
use reqwest::redirect::Policy;
use reqwest::{NoProxy, StatusCode};
use url::{Url, form_urlencoded};

use self::proxy::Proxy;

/// How long a download may go without a byte. With the work around it, a run has given up within a minute.
pub const STALL_TIME: Duration = Duration::from_secs(50);

/// One request.
pub struct Request<'a> {
    /// Where it goes.
    pub url: &'a Url,
    /// The `Accept` header.
    pub accept: &'a str,
    /// The fields of a form to POST. Without any, it is a GET.
    pub form: &'a [(&'a str, &'a str)],
    /// The longest body to take.
    pub max_bytes: u64,
    /// How long all of it may take.
    pub total_time: Duration,
    /// How long the other side may be silent.
    pub stall_time: Duration,
}

/// The answer to a request.
pub struct Response {
    /// Its status.
    pub status: StatusCode,
    /// Its `Location` header.
    pub location: Option<String>,
    /// Its `Content-Type`, without parameters.
    pub media_type: String,
    /// Its body, if the status is a success.
    pub body: Vec<u8>,
}

impl Request<'_> {
    /// Sends the request through the proxy that the environment names for it. An error is a cause in words.
    pub fn send(&self) -> Result<Response, String> {
        self.send_through(Proxy::for_scheme(self.url.scheme(), |name| std::env::var(name).ok())?)
    }

    fn send_through(&self, proxy: Option<Proxy>) -> Result<Response, String> {
        let client = self.client(proxy).map_err(|error| cause(&error.without_url()))?;
        let request = if self.form.is_empty() {
            client.get(self.url.clone())
        } else {
            let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(self.form).finish();
            client.post(self.url.clone()).header(CONTENT_TYPE, "application/x-www-form-urlencoded").body(body)
        };
        let response = request.header(ACCEPT, self.accept).send().map_err(|error| cause(&error.without_url()))?;

        let header = |name: HeaderName| str::from_utf8(response.headers().get(name)?.as_bytes()).ok();
        let status = response.status();
        let location = header(LOCATION).map(str::to_owned);
        let media_type = header(CONTENT_TYPE).unwrap_or_default().split(';').next().unwrap_or_default();
        let media_type = media_type.trim().to_owned();
        let mut body = Vec::new();
        if status.is_success() {
            response.take(self.max_bytes.saturating_add(1)).read_to_end(&mut body).map_err(|error| cause(&error))?;
        }
        if body.len() as u64 > self.max_bytes {
            return Err(format!("the answer is past the limit of {} bytes", self.max_bytes));
        }
        Ok(Response { status, location, media_type, body })
    }

    fn client(&self, proxy: Option<Proxy>) -> reqwest::Result<Client> {
        // The asynchronous client's limit is on the whole request, and the blocking client's on each wait.
        let mut builder = ClientBuilder::from(reqwest::ClientBuilder::new().timeout(self.total_time))
            .timeout(self.stall_time)
            .user_agent(concat!("surnia/", env!("CARGO_PKG_VERSION")))
            .redirect(Policy::none())
            .no_proxy();
        // Plain HTTP must work on a system that has no certificates.
        if self.url.scheme() == "http" && proxy.as_ref().is_none_or(|proxy| proxy.url.scheme() != "https") {
            builder = builder.tls_certs_only([]);
        }
        if let Some(Proxy { url, exceptions }) = proxy {
            builder = builder.proxy(reqwest::Proxy::all(url)?.no_proxy(NoProxy::from_string(&exceptions)));
        }
        builder.build()
    }
}

/// The innermost error. Those around it only name the layers of the client.
fn cause(mut error: &dyn Error) -> String {
    while let Some(source) = error.source() {
        error = source;
    }
    error.to_string()
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;

    use super::*;

    /// Asks a server that sends `answer`, and is then silent until the client hangs up.
    fn ask(answer: &'static str, stall_time: Duration) -> Result<Vec<u8>, String> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = Url::parse(&format!("http://{}/", listener.local_addr().unwrap())).unwrap();
        std::thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            BufReader::new(&stream).lines().find(|line| line.as_ref().is_ok_and(String::is_empty));
            let _ = stream.write_all(answer.as_bytes()).and_then(|()| stream.read(&mut [0]));
        });
        let total_time = Duration::from_secs(3600);
        let request = Request { url: &url, accept: "*/*", form: &[], max_bytes: 4, total_time, stall_time };
        request.send_through(None).map(|response| response.body)
    }

    #[test]
    fn a_stall_ends_a_download_before_or_within_the_body() {
        for answer in ["", "HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\nab"] {
            let cause = ask(answer, Duration::from_millis(100)).unwrap_err();
            assert!(cause.contains("timed out"), "{cause}");
        }
    }

    #[test]
    fn a_body_is_taken_up_to_the_limit() {
        assert_eq!(ask("HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\nabcd", STALL_TIME).unwrap(), b"abcd");
        assert!(ask("HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nabcde", STALL_TIME).unwrap_err().contains("limit"));
    }
}
