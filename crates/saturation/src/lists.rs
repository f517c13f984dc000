//! Reading RDF lists out of the tables.

use surnia_tables::vocabulary::NIL;
pub use surnia_tables::{BrokenList, ListFault};
use surnia_tables::{TermId, Triple, read_list};

use crate::bulk::database::Database;
use crate::bulk::equality::Equality;
use crate::table::{self, Direction};

/// The cells of the list that is the object of `axiom`, each with its element.
pub(crate) fn read(
    axiom: Triple,
    database: &Database,
    equality: &Equality,
) -> Result<Vec<(TermId, TermId)>, BrokenList> {
    read_list(axiom, equality.find(NIL), |cell, predicate| {
        let runs = database.runs(equality.table_to_read(predicate));
        table::starting_with(runs, cell, Direction::Forward).flatten().map(|pair| pair.1)
    })
}
