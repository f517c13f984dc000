//! The log that `-v` and `RUST_LOG` turn on: a line for each event, and one for each phase as it ends.

use std::fmt::{self, Write};
use std::time::Instant;

use tracing::field::{Field, Visit};
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::{LookupSpan, Scope};

use crate::console;

/// Starts the log if so many `-v`, or else `RUST_LOG`, ask for it.
pub fn start(verbosity: u8) {
    let Some(targets) = targets(verbosity) else { return };
    let subscriber = tracing_subscriber::registry().with(targets).with(Log { started: Instant::now() });
    tracing::subscriber::set_global_default(subscriber).expect("the log is started once");
}

fn targets(verbosity: u8) -> Option<Targets> {
    let level = match verbosity {
        0 => return targets_of_environment(),
        1 => Level::INFO,
        2 => Level::DEBUG,
        _ => Level::TRACE,
    };
    // A target is a prefix, so this takes in all of Surnia's crates.
    Some(Targets::new().with_target("surnia", level))
}

fn targets_of_environment() -> Option<Targets> {
    let directives = std::env::var("RUST_LOG").ok().filter(|directives| !directives.is_empty())?;
    match directives.parse() {
        Ok(targets) => Some(targets),
        Err(error) => {
            console::log(&format!("warning: RUST_LOG is ignored: {error}"));
            None
        }
    }
}

struct Log {
    started: Instant,
}

/// What is kept of a span until it closes.
struct Phase {
    started: Instant,
    fields: Fields,
}

#[derive(Default)]
struct Fields {
    message: String,
    /// The other fields, each as ` name=value`.
    named: String,
}

impl Visit for Fields {
    fn record_str(&mut self, field: &Field, value: &str) {
        self.record_debug(field, &format_args!("{value}"));
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        if field.name() == "message" {
            self.message = format!("{value:?}");
            return;
        }
        let value = format!("{value:?}");
        let quote = if value.contains(' ') { "\"" } else { "" };
        let _ = write!(self.named, " {}={quote}{value}{quote}", field.name());
    }
}

impl Log {
    /// Writes a line such as `0.012 s info  materialize > read: done in 0.010 s inputs=1`.
    fn write<S: for<'a> LookupSpan<'a>>(&self, level: &Level, scope: Option<Scope<'_, S>>, fields: &Fields) {
        let phases: Vec<&str> = scope.into_iter().flat_map(Scope::from_root).map(|span| span.name()).collect();
        let separator = if phases.is_empty() { "" } else { ": " };
        let text = format!("{}{}", fields.message, fields.named);
        console::log(&format!(
            "{:7.3} s {:5} {}{separator}{}",
            self.started.elapsed().as_secs_f64(),
            level.as_str().to_lowercase(),
            phases.join(" > "),
            text.trim_start(),
        ));
    }
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Log {
    fn on_new_span(&self, attributes: &Attributes<'_>, id: &Id, context: Context<'_, S>) {
        let Some(span) = context.span(id) else { return };
        let mut fields = Fields::default();
        attributes.record(&mut fields);
        span.extensions_mut().insert(Phase { started: Instant::now(), fields });
    }

    fn on_record(&self, id: &Id, values: &Record<'_>, context: Context<'_, S>) {
        if let Some(span) = context.span(id)
            && let Some(phase) = span.extensions_mut().get_mut::<Phase>()
        {
            values.record(&mut phase.fields);
        }
    }

    fn on_event(&self, event: &Event<'_>, context: Context<'_, S>) {
        let mut fields = Fields::default();
        event.record(&mut fields);
        self.write(event.metadata().level(), context.event_scope(event), &fields);
    }

    fn on_close(&self, id: Id, context: Context<'_, S>) {
        let Some(span) = context.span(&id) else { return };
        let Some(Phase { started, mut fields }) = span.extensions_mut().remove::<Phase>() else { return };
        fields.message = format!("done in {:.3} s", started.elapsed().as_secs_f64());
        self.write(span.metadata().level(), Some(span.scope()), &fields);
    }
}
