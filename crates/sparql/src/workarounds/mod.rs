//! All that rests on behaviour which oxigraph, spareval and spargebra do not document. Review it at each upgrade.

pub(crate) mod checkpoints;
pub(crate) mod interrupt;
pub(crate) mod join_order;
pub(crate) mod join_size;
pub(crate) mod limits;
pub(crate) mod merge;
pub(crate) mod scan;
pub(crate) mod spelling;
pub(crate) mod split_update;
pub(crate) mod syntax_error;
mod tokens;
