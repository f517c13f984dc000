//! What a server allows, and its limits.

use std::io;
use std::time::Duration;

use url::Url;

/// What a server allows, and its limits.
pub struct Settings {
    /// The names that it answers to, besides `localhost` and addresses.
    pub hosts: Vec<String>,
    /// The origins of the pages that may read its answers, or `*`.
    pub origins: Vec<String>,
    /// The URLs at and below which `LOAD` may fetch.
    pub loads: Vec<Url>,
    /// The URLs at and below which `SERVICE` may ask.
    pub services: Vec<Url>,
    /// How long a query may take, the sending of its answer included.
    pub query_time: Duration,
    /// By how many bytes the process may grow during one.
    pub query_memory: u64,
    /// The most bytes in a request's body, or in a document from the network.
    pub max_bytes: u64,
    /// The most requests under way.
    pub max_requests: usize,
}

/// A token that nobody can guess.
pub fn new_token() -> io::Result<String> {
    let mut bytes = [0; 24];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(hex::encode(bytes))
}
