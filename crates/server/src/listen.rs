//! Connections, from the first to the last.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};
use tokio_io_timeout::TimeoutWriter;

use crate::watchdog::POLL_INTERVAL;
use crate::{App, Settings, Source};

/// How long a connection may take over a request's head, or wait between requests.
const IDLE: Duration = Duration::from_secs(30);
/// How long the requests under way get to end by themselves.
const GRACE: Duration = Duration::from_secs(5);
/// Connections beyond those for requests under way. Further ones wait in the operating system's queue.
const SPARE_CONNECTIONS: usize = 512;

/// Serves until `stop` is raised. Then it ends the requests under way, and lets a write finish.
pub fn serve(listener: std::net::TcpListener, source: Source, settings: Settings, stop: &AtomicBool) -> io::Result<()> {
    // These threads only move bytes. With more of them, a small request spends its time waking them.
    let io_threads = std::thread::available_parallelism().map_or(1, usize::from).div_ceil(4);
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(io_threads)
        .max_blocking_threads(settings.max_requests + 1)
        .thread_stack_size(surnia::Query::STACK_BYTES)
        .enable_all()
        .build()?;
    listener.set_nonblocking(true)?;
    let app = App::new(source, settings).map_err(io::Error::other)?;
    runtime.block_on(async { accept(TcpListener::from_std(listener)?, &app, stop).await })?;
    runtime.shutdown_timeout(POLL_INTERVAL);
    Ok(())
}

async fn accept(listener: TcpListener, app: &Arc<App>, stop: &AtomicBool) -> io::Result<()> {
    let service = TowerToHyperService::new(app.router());
    let shutdown = GracefulShutdown::new();
    let connection_permits = Arc::new(Semaphore::new(app.settings.max_requests + SPARE_CONNECTIONS));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(IDLE);
    while !stop.load(Ordering::Relaxed) {
        let Ok(Ok(permit)) = timeout(POLL_INTERVAL, connection_permits.clone().acquire_owned()).await else { continue };
        match timeout(POLL_INTERVAL, listener.accept()).await {
            Ok(Ok((stream, _))) => {
                let _ = stream.set_nodelay(true);
                // A client that stops reading would keep its permit for ever.
                let mut stream = TimeoutWriter::new(stream);
                stream.set_timeout(Some(app.settings.query_time));
                let connection = shutdown.watch(http.serve_connection(TokioIo::new(Box::pin(stream)), service.clone()));
                tokio::spawn(async move {
                    let _permit = permit;
                    let _ = connection.await;
                });
            }
            // The process is out of files, or the peer has gone already.
            Ok(Err(_)) => sleep(POLL_INTERVAL).await,
            Err(_) => {}
        }
    }
    drop(listener);
    let mut ended = std::pin::pin!(shutdown.shutdown());
    let is_quiet = timeout(GRACE, &mut ended).await.is_ok();
    app.is_closing.store(true, Ordering::Relaxed);
    let _no_writer = app.write_permit.acquire().await;
    app.write_permit.close();
    if !is_quiet {
        let _ = timeout(10 * POLL_INTERVAL, ended).await;
    }
    Ok(())
}
