//! The rows of a query as CSV, by SPARQL 1.1 Query Results CSV and TSV Formats.
//!
//! `sparesults` writes that format too, but leaves an IRI with a comma unquoted.

use std::io::{self, Write};

use csv::{ErrorKind, Terminator, WriterBuilder};
use oxrdf::{Term, Variable};

/// How text gets into a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cells {
    /// What a spreadsheet would run as a formula gets a `'` in front.
    Guarded,
    /// As it is.
    Verbatim,
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe marks it as text.
pub fn is_formula(cell: &str) -> bool {
    cell.trim_start().starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err()
}

/// The error of the output itself. The conversion in `csv` hides its kind, such as a full disk.
pub fn csv_to_io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// Writes rows of terms.
pub struct CsvWriter<W: Write> {
    writer: csv::Writer<W>,
    cells: Cells,
}

impl<W: Write> CsvWriter<W> {
    /// Writes the header.
    pub fn new(out: W, variables: &[Variable], cells: Cells) -> io::Result<Self> {
        let mut writer = WriterBuilder::new().terminator(Terminator::CRLF).from_writer(out);
        writer.write_record(variables.iter().map(Variable::as_str)).map_err(csv_to_io_error)?;
        Ok(Self { writer, cells })
    }

    /// Writes a row, which has a term or none for each variable.
    pub fn write_row<'a>(&mut self, row: impl IntoIterator<Item = Option<&'a Term>>) -> io::Result<()> {
        for term in row {
            let written = match term {
                None => self.writer.write_field(""),
                Some(Term::NamedNode(iri)) => self.writer.write_field(iri.as_str()),
                Some(Term::Literal(literal)) if self.cells == Cells::Guarded && is_formula(literal.value()) => {
                    self.writer.write_field(format!("'{}", literal.value()))
                }
                Some(Term::Literal(literal)) => self.writer.write_field(literal.value()),
                Some(blank) => self.writer.write_field(blank.to_string()),
            };
            written.map_err(csv_to_io_error)?;
        }
        self.writer.write_record(None::<&str>).map_err(csv_to_io_error)
    }

    /// Writes what is still buffered.
    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

#[cfg(test)]
mod tests {
    use oxrdf::{BlankNode, Literal, NamedNode};

    use super::*;

    fn column(terms: &[Option<Term>], cells: Cells) -> String {
        let mut bytes = Vec::new();
        let mut writer = CsvWriter::new(&mut bytes, &[Variable::new_unchecked("x")], cells).unwrap();
        for term in terms.iter() {
            writer.write_row([term.as_ref()]).unwrap();
        }
        writer.finish().unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn each_term_stays_one_cell_and_an_empty_cell_stays_a_row() {
        let terms = [
            Some(NamedNode::new_unchecked("urn:a,b").into()),
            Some(Literal::from("say \"hi\"\r").into()),
            Some(BlankNode::new_unchecked("b0").into()),
            None,
        ];
        assert_eq!(column(&terms, Cells::Guarded), "x\r\n\"urn:a,b\"\r\n\"say \"\"hi\"\"\r\"\r\n_:b0\r\n\"\"\r\n");
    }

    #[test]
    fn a_formula_is_marked_as_text_and_a_number_is_not() {
        let terms = ["\t=A1", "@a,b", "-5"].map(|text| Some(Literal::from(text).into()));
        assert_eq!(column(&terms, Cells::Guarded), "x\r\n'\t=A1\r\n\"'@a,b\"\r\n-5\r\n");
        assert_eq!(column(&terms, Cells::Verbatim), "x\r\n\t=A1\r\n\"@a,b\"\r\n-5\r\n");
    }
}
