//! Writing the root of an import closure, with the declarations that the OWL API would add.

use std::collections::BTreeMap;
use std::io::{self, Write};

use surnia_owl::{Node, Ontology};
use surnia_rdf_mapping::to_rdf;
use surnia_syntax::{Section, Syntax};
use surnia_tables::Graph;

use crate::names::USUAL;
use crate::{Error, ImportClosure, Obo, Session, axioms};

impl Session {
    /// The `rdf:type` triples of the declarations in some ontologies.
    pub(crate) fn declarations<'a>(&self, ontologies: impl IntoIterator<Item = &'a Ontology>) -> Graph {
        let mut all = Graph::default();
        for ontology in ontologies {
            all.add(&ontology.declaration_triples(self.factory()));
        }
        all
    }

    /// The declarations that a part of an import closure needs and that no part has.
    fn missing_declarations(&self, part: &Ontology, closure: &ImportClosure) -> Graph {
        let used: Graph = axioms::entities(part, self.factory()).into_iter().filter_map(Node::declaration).collect();
        used.without(&self.declarations(closure.ontologies()))
    }

    /// The triples of a part of an import closure, and in words what they cannot hold. An entity that only another part
    /// declares has no `rdf:type` here.
    pub(crate) fn triples(&mut self, part: &Ontology, closure: &ImportClosure) -> (Graph, Vec<String>) {
        let foreign = self.declarations(closure.ontologies()).without(&self.declarations([part]));
        let (mut triples, lost) = to_rdf(part, self.factory_mut());
        triples.add(&self.missing_declarations(part, closure));
        (triples.without(&foreign), lost)
    }

    /// Writes the root, with some more prefixes. What the syntax cannot hold is a gap. The outer error is that of the
    /// output.
    pub fn write(
        &mut self,
        closure: &mut ImportClosure,
        syntax: Syntax,
        obo: Obo,
        prefixes: &BTreeMap<String, String>,
        out: &mut (dyn Write + Send),
    ) -> io::Result<Result<(), Error>> {
        closure.root.prefixes.extend(prefixes.clone());
        let lost = if syntax == Syntax::Obo {
            self.write_obo(closure, obo, out)?
        } else if syntax == Syntax::OboGraphs {
            Ok(surnia_obo_graphs::write_closure(closure.ontologies(), self.factory(), out)?)
        } else if syntax.is_rdf() {
            let (triples, lost) = self.triples(&closure.root, closure);
            let dictionary = &self.factory().dictionary;
            let mut prefixes = closure.root.prefixes.clone();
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
            let mut declarations = self.missing_declarations(&closure.root, closure);
            declarations.add(&closure.root.declarations);
            let own = std::mem::replace(&mut closure.root.declarations, declarations);
            let lost = surnia_syntax::write_axioms(out, syntax, &closure.root, self.factory());
            closure.root.declarations = own;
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
