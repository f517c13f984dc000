//! `surnia serve`.

use std::net::TcpListener;
use std::path::PathBuf;
use std::time::Duration;

use bytesize::ByteSize;
use surnia::{Encoding, Reasoner};
use surnia_server::{Settings, Source};
use surnia_syntax::read_text_file;
use url::Url;

use crate::failure::{Exit, Failure};
use crate::options::{self, Reading, Reasoning};
use crate::run::Run;
use crate::{console, watchdog};

const TOKEN_VARIABLE: &str = "SURNIA_TOKEN";
const MOST_TOKEN_BYTES: u64 = 1 << 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// The address and port to listen on. Port 0 takes a free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:7878")]
    bind: String,
    #[command(flatten)]
    access: Access,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    reasoning: Reasoning,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
struct Access {
    /// Takes updates that have the token. Without a store they last only as long as the server
    #[arg(long)]
    allow_writes: bool,
    /// The file with the token [default: the variable SURNIA_TOKEN, else a new token that is printed]
    #[arg(long, value_name = "FILE", requires = "allow_writes")]
    token_file: Option<PathBuf>,
    /// A name to answer to, besides localhost and IP addresses
    #[arg(long, value_name = "NAME", value_parser = host)]
    allow_host: Vec<String>,
    /// An origin whose pages may query, such as https://example.com, or * for all. None may write
    #[arg(long, value_name = "ORIGIN", value_parser = origin)]
    allow_origin: Vec<String>,
    /// A URL at and below which LOAD may fetch
    #[arg(long, value_name = "URL", value_parser = web_address, requires = "allow_writes")]
    allow_load: Vec<Url>,
    /// A URL at and below which SERVICE may ask
    #[arg(long, value_name = "URL", value_parser = web_address)]
    allow_service: Vec<Url>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits on requests")]
struct Limits {
    /// Cuts a request off after this time
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = options::seconds)]
    query_timeout: Duration,
    /// Cuts a query off when the process has grown by this much while it ran
    #[arg(long, value_name = "SIZE", default_value = "2GiB")]
    query_memory: ByteSize,
    /// Refuses a larger body
    #[arg(long, value_name = "SIZE", default_value = "16MiB")]
    max_body: ByteSize,
    /// Refuses a request while so many are under way
    #[arg(long, value_name = "N", default_value = "128", value_parser = clap::value_parser!(u16).range(1..=4096))]
    max_requests: u16,
}

pub fn run(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let Arguments { bind, access, limits, reading, reasoning } = arguments;
    let mut token = if access.allow_writes { given_token(access, reading.encoding)? } else { None };
    let is_new = access.allow_writes && token.is_none();
    let failed = |error| Failure::new(format_args!("the server cannot run: {error}"), None);
    if is_new {
        token = Some(surnia_server::new_token().map_err(failed)?);
    }
    // This comes before the work, so that a port that is taken costs no time.
    let listener = TcpListener::bind(bind).map_err(|error| {
        Failure::new(format_args!("cannot listen on {bind}: {error}"), Some("choose another ADDRESS:PORT with --bind"))
    })?;
    let address = listener.local_addr().map_err(failed)?;

    let source = open(&run.reasoner(reading, reasoning)?, reading, token.clone());
    let is_quiet = run.options().quiet;
    let outcome = match &source {
        Ok(source) => Ok((source.snapshot().summary().clone(), None)),
        Err(_) => return run.finish(source.map(|_| Default::default())),
    };
    if let exit @ Exit::Unknown = run.finish(outcome)? {
        return Ok(exit);
    }
    let stop = watchdog::take_first_signal();
    if !address.ip().is_loopback() {
        console::say("warning", "other machines can read all triples, and nothing is encrypted");
    }
    if is_new && let Some(token) = &token {
        console::say("token", token);
    }
    if !is_quiet {
        console::say("serving", &format!("http://{address}/"));
    }
    let settings = Settings {
        hosts: access.allow_host.iter().cloned().chain(host(bind).ok()).collect(),
        origins: access.allow_origin.clone(),
        loads: access.allow_load.clone(),
        services: access.allow_service.clone(),
        query_time: limits.query_timeout,
        query_memory: limits.query_memory.0,
        max_bytes: limits.max_body.0,
        max_requests: limits.max_requests.into(),
    };
    surnia_server::serve(listener, source?, settings, stop).map_err(failed)?;
    Ok(Exit::Done)
}

fn open(reasoner: &Reasoner, reading: &Reading, token: Option<String>) -> Result<Source, Failure> {
    Ok(match (reading.sole_store()?, token) {
        (None, None) => Source::Fixed(reasoner.snapshot(reading.inputs())?),
        (None, Some(token)) => Source::Live(Box::new(reasoner.live(reading.inputs())?), token),
        #[cfg(feature = "rocksdb")]
        (Some(store), None) => Source::Fixed(reasoner.snapshot_directory(store)?),
        #[cfg(feature = "rocksdb")]
        (Some(store), Some(token)) => Source::Live(Box::new(reasoner.live_directory(store)?), token),
        #[cfg(not(feature = "rocksdb"))]
        (Some(_), _) => return Err(options::no_store_on_disk()),
    })
}

/// There is no flag for the token itself, because every user of a machine can read a command line.
fn given_token(access: &Access, encoding: Encoding) -> Result<Option<String>, Failure> {
    let (origin, text) = match (&access.token_file, std::env::var_os(TOKEN_VARIABLE)) {
        (Some(path), _) => (path.display().to_string(), read_text_file(path, encoding, MOST_TOKEN_BYTES)?),
        (None, Some(text)) => (TOKEN_VARIABLE.to_owned(), text.to_string_lossy().into_owned()),
        (None, None) => return Ok(None),
    };
    match text.trim() {
        token if !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_graphic()) => Ok(Some(token.to_owned())),
        _ => Err(Failure::new(format_args!("{origin}: a token is one word of printable ASCII"), None)),
    }
}

fn web_address(text: &str) -> Result<Url, &'static str> {
    Url::parse(text)
        .ok()
        .filter(|url| ["http", "https"].contains(&url.scheme()))
        .ok_or("it must start with http:// or https://")
}

fn origin(text: &str) -> Result<String, &'static str> {
    if text == "*" { Ok(text.to_owned()) } else { web_address(text).map(|url| url.origin().ascii_serialization()) }
}

fn host(text: &str) -> Result<String, &'static str> {
    let url = Url::parse(&format!("http://{text}")).ok().filter(|url| url.path() == "/");
    url.and_then(|url| Some(url.host_str()?.to_owned())).ok_or("it must be a name such as owl.example.com")
}
