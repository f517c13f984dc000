//! Writing, an element on a line.

use std::io::{self, BufWriter, Write};

use surnia_functional::Renderer;
use surnia_owl::{Factory, Node, Ontology, Prefixes, Tag};
use surnia_tables::text;

use super::OWL_NAMESPACE;
use crate::xml::{is_char, is_name, push_attribute, push_text};

/// Writes a document. Gives the axioms and ontology annotations that it leaves out, which are those with a character
/// that XML 1.0 cannot hold.
pub fn write(ontology: &Ontology, factory: &Factory, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let prefixes = Prefixes::new(&ontology.prefixes);
    let header = &ontology.header;
    let renderer = Renderer { factory, prefixes: &prefixes };
    let mut markup = Markup { factory, prefixes: &prefixes, text: String::new(), has_illegal_character: false };
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let mut lost = Vec::new();
    let mut put = |markup: &mut Markup<'_>, describe: &dyn Fn(&mut String)| {
        if std::mem::take(&mut markup.has_illegal_character) {
            let mut description = String::new();
            describe(&mut description);
            lost.push(description);
        } else {
            out.write_all(markup.text.as_bytes())?;
        }
        markup.text.clear();
        io::Result::Ok(())
    };

    markup.head(ontology);
    put(&mut markup, &|_| {})?;
    for &annotation in &header.annotations {
        markup.node(annotation, 1);
        put(&mut markup, &|text| renderer.push_node(text, annotation))?;
    }
    ontology.try_for_each(factory, |axiom| {
        markup.constructor(axiom.tag, axiom.annotations, axiom.arguments, 1);
        put(&mut markup, &|text| renderer.push_axiom(text, axiom))
    })?;
    writeln!(out, "</Ontology>")?;
    out.flush().map(|()| lost)
}

struct Markup<'a> {
    factory: &'a Factory,
    prefixes: &'a Prefixes,
    text: String,
    /// Whether the text has a character that XML cannot hold.
    has_illegal_character: bool,
}

impl Markup<'_> {
    fn head(&mut self, Ontology { header, .. }: &Ontology) {
        let out = &mut self.text;
        let iri = |term| text::iri(self.factory.dictionary.text(term)).unwrap_or_default();
        out.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Ontology");
        push_attribute(out, "xmlns", OWL_NAMESPACE);
        for (name, term) in [("ontologyIRI", header.iri), ("versionIRI", header.iri.and(header.version))] {
            if let Some(term) = term {
                push_attribute(out, name, iri(term));
            }
        }
        out.push_str(">\n");
        for (prefix, namespace) in self.prefixes.iter() {
            out.push_str("\t<Prefix");
            push_attribute(out, "name", prefix);
            push_attribute(out, "IRI", namespace);
            out.push_str("/>\n");
        }
        for &import in &header.imports {
            out.push_str("\t<Import>");
            push_text(out, iri(import));
            out.push_str("</Import>\n");
        }
    }

    fn node(&mut self, node: Node, depth: usize) {
        match self.factory.open(node) {
            (Tag::Annotation, [parts @ .., annotations]) => {
                self.constructor(Tag::Annotation, *annotations, parts, depth);
            }
            (tag, _) if tag.is_leaf() => self.leaf(node, depth),
            (tag, arguments) => self.constructor(tag, Node::UNANNOTATED, arguments, depth),
        }
    }

    fn constructor(&mut self, tag: Tag, annotations: Node, arguments: &[Node], depth: usize) {
        let factory = self.factory;
        self.indent(depth);
        self.text.extend(["<", tag.name()]);
        let children = match (tag, arguments) {
            (Tag::FacetRestriction | Tag::BuiltInAtom, [iri, rest @ ..]) => {
                let name = if tag == Tag::BuiltInAtom { "IRI" } else { "facet" };
                push_attribute(&mut self.text, name, factory.iri_of(*iri).unwrap_or_default());
                rest
            }
            (_, [first, rest @ ..]) if first.tag() == Tag::Number => {
                push_attribute(&mut self.text, "cardinality", &first.as_number().unwrap_or_default().to_string());
                rest
            }
            _ => arguments,
        };
        self.text.push_str(">\n");
        // A key has its data properties last.
        let is_late = |node: &&Node| tag == Tag::HasKey && node.tag() == Tag::DataProperty;
        let children = children.iter().filter(|node| !is_late(node)).chain(children.iter().filter(is_late));
        for &child in factory.arguments(annotations).iter().chain(children) {
            self.node(child, depth + 1);
        }
        self.indent(depth);
        self.text.extend(["</", tag.name(), ">\n"]);
    }

    fn leaf(&mut self, node: Node, depth: usize) {
        self.indent(depth);
        let out = &mut self.text;
        let term = self.factory.text(node);
        let iri = text::iri(term).unwrap_or_default();
        let shortened = if node.tag() == Tag::Variable { None } else { self.prefixes.shorten(iri) };
        match (node.tag(), shortened) {
            (Tag::Literal, _) => {
                let Some(parts) = text::literal(term) else { return };
                self.has_illegal_character |= !parts.lexical.chars().all(is_char);
                out.push_str("<Literal");
                if let Some(language) = parts.language {
                    push_attribute(out, "xml:lang", language);
                } else if text::is_typed_literal(term) {
                    push_attribute(out, "datatypeIRI", parts.datatype);
                }
                out.push('>');
                push_text(out, &parts.lexical);
                out.push_str("</Literal>\n");
            }
            (Tag::AnonymousIndividual, _) => {
                out.push_str("<AnonymousIndividual nodeID=\"");
                match term.strip_prefix("_:").unwrap_or(term) {
                    label if is_name(label) && !label.starts_with('_') => out.push_str(label),
                    label => out.extend(label.bytes().map(|byte| format!("_{byte:02x}"))),
                }
                out.push_str("\"/>\n");
            }
            (Tag::Iri, Some((prefix, local))) => {
                out.extend(["<AbbreviatedIRI>", prefix, ":", local, "</AbbreviatedIRI>\n"]);
            }
            (Tag::Iri, None) => {
                out.push_str("<IRI>");
                push_text(out, iri);
                out.push_str("</IRI>\n");
            }
            (tag, Some((prefix, local))) => {
                out.extend(["<", tag.name(), " abbreviatedIRI=\"", prefix, ":", local, "\"/>\n"]);
            }
            (tag, None) => {
                out.extend(["<", tag.name()]);
                push_attribute(out, "IRI", iri);
                out.push_str("/>\n");
            }
        }
    }

    fn indent(&mut self, depth: usize) {
        self.text.extend(std::iter::repeat_n('\t', depth));
    }
}
