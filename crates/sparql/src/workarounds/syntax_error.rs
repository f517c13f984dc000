//! The position and the cause of a syntax error. The parser gives them only in its message.

use spargebra::SparqlSyntaxError;
use surnia_diagnostic::Fault;

use crate::options::TextKind;

/// The list of the tokens that the parser expected can have a hundred character ranges.
const MAX_CAUSE_BYTES: usize = 199;

pub(crate) fn fault(error: &SparqlSyntaxError, kind: TextKind) -> Fault {
    let message = error.to_string();
    located(&message, kind).unwrap_or_else(|| kind.fault(message))
}

/// Reads `error at LINE:COLUMN: expected …`.
fn located(message: &str, kind: TextKind) -> Option<Fault> {
    let (position, cause) = message.strip_prefix("error at ")?.split_once(": ")?;
    let (line, column) = position.split_once(':')?;
    // The parser's own remarks stand among the expected tokens.
    let fault = if cause.contains("Prefix not found") {
        kind.fault("a prefix is not declared")
    } else if cause.len() > MAX_CAUSE_BYTES {
        kind.fault(format_args!("this is not SPARQL 1.1 {kind} syntax"))
    } else {
        kind.fault(cause)
    };
    Some(fault.at(line.parse::<u64>().ok()?, column.parse::<u64>().ok()?))
}
