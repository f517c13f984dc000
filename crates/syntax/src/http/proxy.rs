//! The proxy that the environment names, by curl's rules.
//!
//! `reqwest` can read the same variables, but puts upper case first, heeds `HTTP_PROXY`, and goes direct when it cannot
//! use a value.

use url::Url;

const SCHEMES: [&str; 6] = ["http", "https", "socks4", "socks4a", "socks5", "socks5h"];
/// The port of a proxy that names none, unless it speaks HTTPS.
const USUAL_PORT: u16 = 1080;

pub(super) struct Proxy {
    /// It may hold credentials, so no message shows it.
    pub url: Url,
    /// The hosts, domains and networks to reach directly, with commas between them.
    pub exceptions: String,
}

impl Proxy {
    /// The proxy for URLs of a scheme. `variable` looks a name up in the environment.
    pub fn for_scheme(scheme: &str, variable: impl Fn(&str) -> Option<String>) -> Result<Option<Self>, String> {
        let first_set = |names: &[&'static str]| {
            names.iter().find_map(|&name| Some((name, variable(name).filter(|value| !value.is_empty())?)))
        };
        // Under CGI, a client sets `HTTP_PROXY` with a header.
        let names: &[_] = match scheme {
            "https" => &["https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"],
            _ => &["http_proxy", "all_proxy", "ALL_PROXY"],
        };
        let Some((name, value)) = first_set(names) else { return Ok(None) };
        let (_, exceptions) = first_set(&["no_proxy", "NO_PROXY"]).unwrap_or_default();
        if exceptions.trim() == "*" {
            return Ok(None);
        }
        let url = url_of(value.trim()).ok_or_else(|| format!("the variable {name} is not the URL of a proxy"))?;
        Ok(Some(Self { url, exceptions: exceptions.replace(' ', ",") }))
    }
}

fn url_of(value: &str) -> Option<Url> {
    let (scheme, rest) = value.split_once("://").unwrap_or(("http", value));
    let mut url = Url::parse(&format!("{scheme}://{rest}")).ok()?;
    if !SCHEMES.contains(&url.scheme()) || !url.has_host() {
        return None;
    }
    // Under `http`, a written port 80 looks like none.
    let has_port = Url::parse(&format!("proxy://{rest}")).ok()?.port().is_some();
    if !has_port && url.scheme() != "https" {
        url.set_port(Some(USUAL_PORT)).ok()?;
    }
    Some(url)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The URL of the proxy in an environment of words such as `name=value`.
    fn chosen(scheme: &str, environment: &str) -> Result<Option<String>, String> {
        let variable = |name: &str| {
            environment.split(' ').find_map(|word| Some(word.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
        };
        Ok(Proxy::for_scheme(scheme, variable)?.map(|proxy| proxy.url.into()))
    }

    #[test]
    fn the_scheme_goes_before_all_and_lower_case_before_upper_case() {
        for (scheme, environment, expected) in [
            ("http", "http_proxy=a:1 all_proxy=b:1", Some("http://a:1/")),
            ("http", "HTTP_PROXY=a:1 https_proxy=b:1", None),
            ("http", "http_proxy= ALL_PROXY=socks5h://b", Some("socks5h://b:1080")),
            ("https", "HTTPS_PROXY=a:1 https_proxy=http://b:80", Some("http://b/")),
            ("https", "HTTPS_PROXY=me:secret@a all_proxy=b:1", Some("http://me:secret@a:1080/")),
            ("https", "http_proxy=a:1", None),
            ("https", "https_proxy=a:1 NO_PROXY=*", None),
            ("https", "https_proxy=a:1 NO_PROXY=* no_proxy=other", Some("http://a:1/")),
        ] {
            assert_eq!(chosen(scheme, environment).unwrap().as_deref(), expected, "{environment}");
        }
    }

    #[test]
    fn a_value_that_is_no_proxy_is_an_error_that_does_not_show_it() {
        for value in ["ftp://me:secret@a", "me:secret@a:port"] {
            let cause = chosen("http", &format!("http_proxy={value}")).unwrap_err();
            assert_eq!(cause, "the variable http_proxy is not the URL of a proxy");
        }
    }
}
