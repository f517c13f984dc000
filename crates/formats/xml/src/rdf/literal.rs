//! Builds the lexical form of an XML literal: Exclusive XML Canonicalization with comments, as RDF/XML asks.
//!
//! Content that is not well-formed is an error here. As an ill-typed literal it would be a false inconsistency.

use crate::xml::{self, Element, Namespaces, Unlocated, XML_NAMESPACE, XMLNS_NAMESPACE, declared_prefix};

#[derive(Default)]
pub(super) struct XmlLiteral {
    lexical: String,
    /// The number of open elements.
    depth: usize,
    /// The namespaces that the lexical form has declared for them.
    declared: Namespaces,
}

impl XmlLiteral {
    pub fn has_open_element(&self) -> bool {
        self.depth > 0
    }

    /// Opens an element, whose declarations are in `scope` already.
    pub fn start(&mut self, tag: &Element<'_>, scope: &Namespaces) -> Result<(), Unlocated> {
        let mut used = vec![split(tag.name)?.0];
        let mut attributes = Vec::new();
        for (name, value) in &tag.attributes {
            let (prefix, local) = split(name)?;
            let namespace = match prefix {
                _ if declared_prefix(name).is_some() => XMLNS_NAMESPACE,
                "" => "",
                _ => {
                    used.push(prefix);
                    scope.namespace(prefix)
                }
            };
            attributes.push(((namespace, local), name, value));
        }
        used.sort_unstable();
        attributes.sort_unstable();

        self.lexical.extend(["<", tag.name]);
        self.depth += 1;
        for prefix in used {
            let namespace = scope.namespace(prefix);
            let is_reserved = namespace == XMLNS_NAMESPACE || (namespace == XML_NAMESPACE) != (prefix == "xml");
            if is_reserved || namespace.is_empty() && !prefix.is_empty() || prefix == "xmlns" {
                return Err(Unlocated::new(format_args!("the prefix `{prefix}` has no namespace that it may have")));
            }
            if self.declared.namespace(prefix) != namespace {
                self.declared.bind(self.depth, prefix, namespace);
                xml::push_declaration(&mut self.lexical, prefix, namespace);
            }
        }
        if let Some(pair) = attributes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Unlocated::new(format_args!("the attribute `{}` is given twice", pair[1].1)));
        }
        for (_, name, value) in attributes.into_iter().filter(|(_, name, _)| declared_prefix(name).is_none()) {
            xml::push_attribute(&mut self.lexical, name, value);
        }
        self.lexical.push('>');
        Ok(())
    }

    pub fn end(&mut self, name: &str) {
        self.declared.close(self.depth);
        self.depth -= 1;
        self.lexical.extend(["</", name, ">"]);
    }

    pub fn text(&mut self, text: &str) {
        xml::push_text(&mut self.lexical, text);
    }

    pub fn comment(&mut self, comment: &str) -> Result<(), Unlocated> {
        if comment.contains("--") || comment.ends_with('-') {
            return Err(Unlocated::new("a comment cannot hold `--`"));
        }
        self.lexical.extend(["<!--", comment, "-->"]);
        Ok(())
    }

    pub fn instruction(&mut self, content: &str) -> Result<(), Unlocated> {
        let (target, data) = content.split_once([' ', '\t', '\n']).unwrap_or((content, ""));
        if !xml::is_name(target) || target.eq_ignore_ascii_case("xml") {
            return Err(Unlocated::new(format_args!("`{target}` cannot name a processing instruction")));
        }
        let data = data.trim_ascii_start();
        self.lexical.extend(["<?", target, if data.is_empty() { "" } else { " " }, data, "?>"]);
        Ok(())
    }

    pub fn finish(self) -> Result<String, Unlocated> {
        match self.lexical.chars().find(|&char| !xml::is_char(char)) {
            Some(char) => Err(Unlocated::new(format_args!("XML cannot hold the character U+{:04X}", u32::from(char)))),
            None => Ok(self.lexical),
        }
    }
}

/// The prefix and the local part of a name.
fn split(name: &str) -> Result<(&str, &str), Unlocated> {
    match name.split_once(':') {
        Some((prefix, local)) if xml::is_name(prefix) && xml::is_name(local) => Ok((prefix, local)),
        None if xml::is_name(name) => Ok(("", name)),
        _ => Err(Unlocated::new(format_args!("`{name}` is not an XML name"))),
    }
}
