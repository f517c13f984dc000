//! Writes a fragment as text that reads back as the same fragment.

use std::collections::HashMap;

use super::scanner::QName;
use super::{Fragment, Node};

impl Fragment<'_> {
    /// One lexical form for all identical fragments, if it fits in `max_bytes`. It repeats a namespace on each outermost
    /// element that uses it, and so can be far longer than the text that was read.
    pub(crate) fn canonical(&self, max_bytes: usize) -> Option<String> {
        let mut writer = Writer::default();
        let mut in_tag = false;
        for node in &self.nodes {
            if in_tag && !matches!(node, Node::Attribute(..)) {
                writer.text.push('>');
            }
            in_tag = matches!(node, Node::Start(..) | Node::Attribute(..));
            match node {
                Node::Start(name, namespace) => {
                    writer.open.push((*name, Vec::new()));
                    writer.name("<", *name);
                    writer.declare(name.prefix, &self.namespaces[namespace.0]);
                }
                Node::Attribute(name, namespace, value) => {
                    if let Some(namespace) = namespace {
                        writer.declare(name.prefix, &self.namespaces[namespace.0]);
                    }
                    writer.attribute(*name, value);
                }
                Node::End => writer.end(),
                Node::Text(text) => writer.escaped(text, &['>']),
                Node::Comment(comment) => writer.text.extend(["<!--", comment, "-->"]),
                Node::Instruction(target, data) => {
                    writer.text.extend(["<?", target, if data.is_empty() { "" } else { " " }, data, "?>"]);
                }
            }
            if writer.text.len() > max_bytes {
                return None;
            }
        }
        Some(writer.text)
    }
}

#[derive(Default)]
struct Writer<'a> {
    text: String,
    /// The elements not yet closed, each with the prefixes it declares.
    open: Vec<(QName<'a>, Vec<&'a str>)>,
    /// The declarations of each prefix, innermost last.
    bindings: HashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Writer<'a> {
    fn declare(&mut self, prefix: &'a str, iri: &'a str) {
        let bindings = self.bindings.entry(prefix).or_default();
        // A fragment holds each IRI once, so addresses tell them apart.
        let in_scope = bindings.last().map_or(iri.is_empty(), |bound| std::ptr::eq(*bound, iri));
        if in_scope || prefix == "xml" {
            return;
        }
        bindings.push(iri);
        if let Some((_, declared)) = self.open.last_mut() {
            declared.push(prefix);
        }
        let (prefix, local) = if prefix.is_empty() { ("", "xmlns") } else { ("xmlns", prefix) };
        self.attribute(QName { prefix, local }, iri);
    }

    fn end(&mut self) {
        let Some((name, declared)) = self.open.pop() else { return };
        for prefix in declared {
            self.bindings.get_mut(prefix).and_then(Vec::pop);
        }
        self.name("</", name);
        self.text.push('>');
    }

    fn attribute(&mut self, name: QName<'_>, value: &str) {
        self.name(" ", name);
        self.text.push_str("=\"");
        self.escaped(value, &['"', '\t', '\n']);
        self.text.push('"');
    }

    fn name(&mut self, before: &str, name: QName<'_>) {
        self.text.extend([before, name.prefix, if name.prefix.is_empty() { "" } else { ":" }, name.local]);
    }

    /// Escapes `&`, `<`, a carriage return, and the `further` characters.
    fn escaped(&mut self, text: &str, further: &[char]) {
        for c in text.chars() {
            match c {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '\r' => self.text.push_str("&#xD;"),
                _ if !further.contains(&c) => self.text.push(c),
                '>' => self.text.push_str("&gt;"),
                '"' => self.text.push_str("&quot;"),
                _ => self.text.push_str(&format!("&#x{:X};", u32::from(c))),
            }
        }
    }
}
