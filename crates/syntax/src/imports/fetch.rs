//! Imports from the network.

use std::time::Duration;

use url::Url;

use crate::Input;
use crate::http::{Request, STALL_TIME};

const MAX_BYTES: u64 = 1 << 30;
const MAX_REDIRECTS: usize = 10;
const MAX_TIME: Duration = Duration::from_secs(30 * 60);
const ACCEPT: &str =
    "application/rdf+xml, text/turtle;q=0.9, application/owl+xml;q=0.8, text/owl-functional;q=0.8, */*;q=0.1";

/// Fetches a whole document, so that a failure counts as a missing import and not as a broken one.
pub(super) fn get(url: &Url) -> Result<Input, String> {
    follow_redirects(url.clone()).map_err(|cause| format!("fetching it failed: {cause}"))
}

fn follow_redirects(mut url: Url) -> Result<Input, String> {
    for _ in 0..=MAX_REDIRECTS {
        url.set_fragment(None);
        let request = Request {
            url: &url,
            accept: ACCEPT,
            form: &[],
            max_bytes: MAX_BYTES,
            total_time: MAX_TIME,
            stall_time: STALL_TIME,
        };
        let response = request.send()?;
        if response.status.is_success() {
            return Ok(Input::fetched(url.into(), response.body));
        }
        let location = match response.location {
            Some(location) if response.status.is_redirection() => location,
            _ => return Err(format!("the answer is {}", response.status)),
        };
        url = match url.join(&location) {
            Ok(next) if ["http", "https"].contains(&next.scheme()) => next,
            _ => return Err(format!("it redirects to `{location:.200}`, which is no http or https URL")),
        };
    }
    Err(format!("it redirects more than {MAX_REDIRECTS} times"))
}
