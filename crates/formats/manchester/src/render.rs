//! One line for people, which [`parse_axiom`](crate::parse_axiom) reads back.

use surnia_owl::{AxiomRef, Factory, Node, Sort};

use crate::Names;
use crate::clause::Clause;
use crate::keyword::Keyword;
use crate::printer::Printer;

/// An axiom without its annotations, such as `'hawk owl' SubClassOf eats only Vole`.
pub fn render_axiom(axiom: AxiomRef<'_>, names: &Names, factory: &Factory) -> String {
    let printer = Printer { factory, prefixes: &names.prefixes, names: Some(names) };
    let clause = Clause::of(axiom);
    let mut out = String::new();
    let is_punned = |node: Node| node.term().is_some_and(|term| names.is_punned(term));
    let Some(subject) = clause.subject else {
        out.extend([clause.keyword.name(), ": "]);
        printer.push_items(&mut out, &clause);
        return out.trim_end().to_owned();
    };
    let frame = Keyword::of_subject(subject.tag());
    match clause.keyword {
        keyword if !keyword.is_section() => out.extend([keyword.name(), ": "]),
        Keyword::Characteristics if !is_punned(subject) => {
            printer.push_items(&mut out, &clause);
            out.push_str(": ");
        }
        Keyword::SubPropertyChain => {
            printer.push_items(&mut out, &clause);
            out.push_str(" SubPropertyOf ");
        }
        keyword => {
            let word = match keyword {
                Keyword::Facts => None,
                Keyword::Annotations if !is_punned(clause.items[0]) => None,
                Keyword::Types => Some("Type"),
                _ => Some(keyword.name()),
            };
            let is_shared = matches!(
                keyword,
                Keyword::EquivalentTo
                    | Keyword::DisjointWith
                    | Keyword::SubPropertyOf
                    | Keyword::Domain
                    | Keyword::Range
                    | Keyword::Characteristics
            );
            if is_shared && is_punned(subject) {
                out.extend([frame.name(), ": "]);
            }
            printer.push_node(&mut out, subject);
            out.push(' ');
            out.extend(word.into_iter().flat_map(|word| [word, " "]));
            printer.push_items(&mut out, &clause);
            return out.trim_end().to_owned();
        }
    }
    printer.push_node(&mut out, subject);
    out
}

/// An entity, an expression, or any other node.
pub fn render_node(node: Node, names: &Names, factory: &Factory) -> String {
    let (tag, arguments) = factory.open(node);
    if Sort::Axiom.admits(tag) {
        return render_axiom(AxiomRef { tag, arguments, annotations: Node::UNANNOTATED }, names, factory);
    }
    let mut out = String::new();
    Printer { factory, prefixes: &names.prefixes, names: Some(names) }.push_node(&mut out, node);
    out
}
