//! Writing the root of a subject, with the declarations that the OWL API would add.

use std::collections::BTreeMap;
use std::io::{self, Write};

use surnia_owl::{Node, Ontology};
use surnia_rdf_mapping::to_rdf;
use surnia_syntax::{Section, Syntax};
use surnia_tables::Graph;

use crate::names::USUAL;
use crate::{Error, Obo, Session, Subject, axioms};

impl Session {
    /// The `rdf:type` triples of the declarations in some ontologies.
    pub(crate) fn declarations<'a>(&self, ontologies: impl IntoIterator<Item = &'a Ontology>) -> Graph {
        let mut all = Graph::default();
        ontologies.into_iter().for_each(|ontology| all.add(&ontology.declaration_triples(&self.factory)));
        all
    }

    /// The declarations that a part of a subject needs and that no part has.
    fn missing_declarations(&self, part: &Ontology, subject: &Subject) -> Graph {
        let used: Graph = axioms::entities(part, &self.factory).into_iter().filter_map(Node::declaration).collect();
        used.without(&self.declarations(subject.closure()))
    }

    /// The triples of a part of a subject, and in words what they cannot hold. An entity that only another part
    /// declares has no `rdf:type` here.
    pub(crate) fn triples(&mut self, part: &Ontology, subject: &Subject) -> (Graph, Vec<String>) {
        let foreign = self.declarations(subject.closure()).without(&self.declarations([part]));
        let (mut triples, lost) = to_rdf(part, &mut self.factory);
        triples.add(&self.missing_declarations(part, subject));
        (triples.without(&foreign), lost)
    }

    /// Writes the root, with some more prefixes. What the syntax cannot hold is a gap. The outer error is that of the
    /// output.
    pub fn write(
        &mut self,
        subject: &mut Subject,
        (syntax, obo): (Syntax, Obo),
        prefixes: &BTreeMap<String, String>,
        out: &mut (dyn Write + Send),
    ) -> io::Result<Result<(), Error>> {
        subject.root.prefixes.extend(prefixes.clone());
        let lost = if syntax == Syntax::Obo {
            self.write_obo(subject, obo, out)?
        } else if syntax == Syntax::OboGraphs {
            Ok(surnia_obo_graphs::write_closure(subject.closure(), &self.factory, out)?)
        } else if syntax.is_rdf() {
            let (triples, lost) = self.triples(&subject.root, subject);
            let (dictionary, mut prefixes) = (&self.factory.dictionary, subject.root.prefixes.clone());
            for (prefix, namespace) in &USUAL[..2] {
                prefixes.entry((*prefix).to_owned()).or_insert_with(|| (*namespace).to_owned());
            }
            match syntax {
                Syntax::RdfXml => surnia_syntax::write_nested_rdf_xml(out, &triples, dictionary, &prefixes)?,
                _ => surnia_syntax::write(
                    out,
                    syntax,
                    &[Section::Graph(None, &triples)],
                    dictionary,
                    &prefixes,
                    &|_| {},
                )?,
            }
            Ok(lost)
        } else {
            let mut declarations = self.missing_declarations(&subject.root, subject);
            declarations.add(&subject.root.declarations);
            let own = std::mem::replace(&mut subject.root.declarations, declarations);
            let lost = surnia_syntax::write_axioms(out, syntax, &subject.root, &self.factory);
            subject.root.declarations = own;
            Ok(lost?)
        };
        Ok(lost.map(|lost| self.log_lost(&syntax.to_string(), &lost)))
    }

    pub(crate) fn log_lost(&mut self, syntax: &str, lost: &[String]) {
        if let Some(first) = lost.first() {
            self.log.gap(
                surnia_owl::task::GapKind::LeftOut,
                format!("{syntax} cannot hold {} axiom(s), which were left out, first: {first:.300}", lost.len()),
            );
        }
    }
}
