//! Who may ask, and who may write.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::header::{self, HeaderName};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use subtle::ConstantTimeEq;

use crate::refusal::Refusal;
use crate::{App, Shared, Source};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub(crate) fn text(headers: &HeaderMap, name: impl header::AsHeaderName) -> Option<&str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

/// Checks the host of every request, and gives every answer the headers that browsers heed.
pub(crate) async fn around(State(app): Shared, request: Request, next: Next) -> Response {
    let origin = request.headers().get(header::ORIGIN).cloned();
    let is_listed =
        |origin: &HeaderValue| app.settings.origins.iter().any(|listed| listed == "*" || listed.as_str() == origin);
    let allowed_origin = origin.filter(is_listed);
    let mut response = match app.check_host(request.headers()) {
        Err(refusal) => refusal.into_response(),
        Ok(()) if request.method() == Method::OPTIONS && allowed_origin.is_some() => {
            let methods = (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST");
            (StatusCode::NO_CONTENT, [methods, (header::ACCESS_CONTROL_ALLOW_HEADERS, "accept, content-type")])
                .into_response()
        }
        Ok(()) => next.run(request).await,
    };
    let headers = response.headers_mut();
    // No browser runs anything in the other types, and each header costs a client time.
    let is_markup =
        text(headers, header::CONTENT_TYPE).is_some_and(|value| value.contains("html") || value.contains("xml"));
    let mut set = |name: HeaderName, value| headers.insert(name, HeaderValue::from_static(value));
    set(header::X_CONTENT_TYPE_OPTIONS, "nosniff");
    set(header::CACHE_CONTROL, "no-store");
    if is_markup {
        set(header::CONTENT_SECURITY_POLICY, POLICY);
    }
    if let Some(origin) = allowed_origin {
        set(header::ACCESS_CONTROL_EXPOSE_HEADERS, "surnia-complete, surnia-consistent");
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    }
    response
}

impl App {
    /// Against DNS rebinding: a page can point a name of its own at this machine, and would then be of the same
    /// origin. It cannot do that with an address.
    fn check_host(&self, headers: &HeaderMap) -> Result<(), Refusal> {
        let authority = text(headers, header::HOST).filter(|host| !host.contains('@'));
        let authority = authority.and_then(|host| host.parse::<Authority>().ok());
        let authority = authority.ok_or_else(|| Refusal::bad("the request has no valid Host header"))?;
        let host = authority.host().trim_end_matches('.');
        let mut names = self.settings.hosts.iter().map(String::as_str).chain(["localhost"]);
        let is_address = host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
        if is_address || names.any(|name| name.eq_ignore_ascii_case(host)) {
            return Ok(());
        }
        Err(Refusal::forbidden(format_args!("this server does not answer to {host}; see --allow-host")))
    }

    /// Refuses a write unless the server takes writes, no other site's page sent it, and it has the token.
    pub(crate) fn check_writer(&self, headers: &HeaderMap) -> Result<(), Refusal> {
        let Source::Live(_, token) = &self.source else {
            return Err(Refusal::forbidden("this server is read-only; start it with --allow-writes"));
        };
        let is_own = |origin: &str| origin.split_once("://").map(|parts| parts.1) == text(headers, header::HOST);
        if !text(headers, header::ORIGIN).is_none_or(is_own)
            || text(headers, "sec-fetch-site").is_some_and(|site| !["same-origin", "none"].contains(&site))
        {
            return Err(Refusal::forbidden("a page of another origin cannot write"));
        }
        match text(headers, header::AUTHORIZATION).and_then(secret) {
            Some(secret) if bool::from(secret.ct_eq(token.as_bytes())) => Ok(()),
            Some(_) => Err(Refusal::new(StatusCode::UNAUTHORIZED, "the token is wrong")),
            None => Err(Refusal::new(
                StatusCode::UNAUTHORIZED,
                "a write needs the token, as `Authorization: Bearer TOKEN` or as the password of any user",
            )),
        }
    }
}

fn secret(authorization: &str) -> Option<Vec<u8>> {
    let (scheme, value) = authorization.split_once(' ')?;
    match &*scheme.to_ascii_lowercase() {
        "bearer" => Some(value.trim().into()),
        "basic" => Some(BASE64_STANDARD.decode(value.trim()).ok()?.splitn(2, |&byte| byte == b':').nth(1)?.into()),
        _ => None,
    }
}
