//! The SPARQL 1.1 Protocol, the Graph Store Protocol and the web page. Internal: use `surnia serve`.
//!
//! Each request reads one snapshot, so no reader waits for a writer or sees half of a write. The server uses only the
//! public interface of the crate `surnia`.

mod browse;
mod description;
mod documents;
mod graphs;
mod guard;
mod listen;
mod negotiate;
mod ontology;
mod refusal;
mod request;
mod results;
mod settings;
mod sparql;
mod stream;
mod watchdog;
mod work;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use axum::Router;
use axum::http::StatusCode;
use axum::routing::{get, post};
pub use listen::serve;
use refusal::Refusal;
pub use settings::{Settings, new_token};
use surnia::{Error, Live, Network, Snapshot, SparqlOptions};
use tokio::sync::Semaphore;

/// What is served.
pub enum Source {
    /// Triples that never change.
    Fixed(Snapshot),
    /// Triples that a request with this token may change.
    Live(Box<Live>, String),
}

impl Source {
    /// The triples as they are now.
    pub fn snapshot(&self) -> Snapshot {
        match self {
            Self::Fixed(snapshot) => snapshot.clone(),
            Self::Live(live, _) => live.snapshot(),
        }
    }
}

/// What all requests share.
struct App {
    source: Source,
    settings: Settings,
    /// The options that each query and update starts from.
    sparql: SparqlOptions,
    /// A permit for each request that may be under way.
    request_permits: Arc<Semaphore>,
    /// One permit, for the request that writes.
    write_permit: Arc<Semaphore>,
    ontology: ontology::OntologyCache,
    /// Is raised when the requests that are left must end.
    is_closing: AtomicBool,
}

type Shared = axum::extract::State<Arc<App>>;

impl App {
    fn new(source: Source, settings: Settings) -> Result<Arc<Self>, Error> {
        let mut network = Network::new(settings.max_bytes, settings.query_time);
        for url in &settings.loads {
            network = network.allow_load(url.as_str())?;
        }
        for url in &settings.services {
            network = network.allow_service(url.as_str())?;
        }
        Ok(Arc::new(Self {
            source,
            sparql: SparqlOptions::new().network(network),
            request_permits: Arc::new(Semaphore::new(settings.max_requests)),
            write_permit: Arc::new(Semaphore::new(1)),
            ontology: Default::default(),
            is_closing: AtomicBool::new(false),
            settings,
        }))
    }

    fn snapshot(&self) -> Snapshot {
        self.source.snapshot()
    }

    /// The number of requests under way.
    fn requests(&self) -> usize {
        self.settings.max_requests - self.request_permits.available_permits()
    }

    fn router(self: &Arc<Self>) -> Router {
        let graph = || get(graphs::read).put(graphs::write).post(graphs::write).delete(graphs::write);
        Router::new()
            .route("/sparql", get(sparql::query).post(sparql::query))
            .route("/update", post(sparql::update))
            .route("/store", graph())
            .route("/store/{*name}", graph())
            .merge(browse::routes())
            .fallback(async || Refusal::new(StatusCode::NOT_FOUND, "there is nothing here; the endpoint is /sparql"))
            .method_not_allowed_fallback(async || {
                Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "this route does not take that method")
            })
            .layer(axum::middleware::from_fn_with_state(self.clone(), guard::around))
            .with_state(self.clone())
    }
}
