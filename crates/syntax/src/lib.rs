//! Reads and writes documents in every syntax, and follows their imports. Internal: use the `surnia` crate.

mod fault;
#[cfg(feature = "fetch")]
pub mod http;
mod imports;
mod line_ends;
mod read;
mod symlinks;
mod syntax;
mod text;
mod write;

pub use imports::{
    Closure, Content, FileCheck, FileRead, Import, ImportOptions, Reader, RepeatedEntries, Reread, Role,
    declarations_in, read_closure, read_closure_by, read_closure_into,
};
pub use read::{Document, Input, Loaded, OpenKinds, Outline, ReadOptions, Share, read};
pub use syntax::Syntax;
pub use text::{Encoding, read_text, read_text_file};
pub use write::csv::{Cells, CsvWriter, csv_to_io_error, is_formula};
pub use write::strict_xml::{StrictXml, check_xml_predicate};
pub use write::{Section, write, write_as_axioms, write_axioms, write_nested_rdf_xml};
