//! All that rests on behaviour which oxigraph, spareval and spargebra do not document.

pub(crate) mod checkpoints;
pub(crate) mod interrupt;
pub(crate) mod joins;
pub(crate) mod merge;
pub(crate) mod operations;
pub(crate) mod scan;
pub(crate) mod spelling;
pub(crate) mod tokens;
