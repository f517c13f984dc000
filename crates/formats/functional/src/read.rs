//! Reading. The grammar is given by the signature of each constructor, in [`Tag::signature`].

use surnia_diagnostic::Fault;
use surnia_owl::{Builder, Factory, MAX_DEPTH, Malformed, Node, Notes, Ontology, Sort, Tag};
use surnia_tables::TermId;
use surnia_tables::vocabulary::PREFIXES;

use crate::lexer::{Lexer, Token, unescaped};

/// The fault is boxed to keep the stack frames of the recursive descent small.
type Parsed<T> = Result<T, Box<Fault>>;

/// Reads a document.
pub fn read(text: &str, base: Option<&str>, factory: &mut Factory, notes: &mut Notes) -> Result<Ontology, Fault> {
    let builder = Builder::new(text, base, factory, notes);
    let mut parser = Parser { lexer: Lexer::new(text), builder, stack: Vec::new(), scratch: String::new() };
    parser.document().map_err(|fault| *fault)?;
    Ok(parser.builder.finish())
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    builder: Builder<'a>,
    /// The arguments of the constructors that are open.
    stack: Vec<Node>,
    scratch: String,
}

impl Parser<'_> {
    fn document(&mut self) -> Parsed<()> {
        while self.accept(Token::Call("Prefix")) {
            self.prefix()?;
        }
        self.expect(Token::Call("Ontology"), "`Prefix(` or `Ontology(`")?;
        self.builder.ontology.header.iri = self.optional_iri()?;
        self.builder.ontology.header.version = self.optional_iri()?;
        while !self.accept(Token::Close) {
            if self.accept(Token::Call("Import")) {
                let import = self.iri()?;
                self.builder.ontology.header.imports.push(import);
                self.expect(Token::Close, "`)`")?;
            } else if self.lexer.token == Token::Call("Annotation") {
                let annotation = self.node(Sort::Annotation, 0)?;
                self.builder.ontology.header.annotations.push(annotation);
            } else {
                self.axiom()?;
            }
        }
        self.expect(Token::End, "nothing after the ontology's last `)`")
    }

    fn prefix(&mut self) -> Parsed<()> {
        let name = if let Token::Word(word) = self.lexer.token { word.strip_suffix(':') } else { None };
        let name = name.ok_or_else(|| self.expected("a prefix such as `owl:`"))?;
        self.lexer.advance();
        self.expect(Token::Equals, "`=`")?;
        let Token::Iri(namespace) = self.lexer.token else { return Err(self.expected("an IRI in `<` and `>`")) };
        self.builder.ontology.prefixes.insert(name.to_owned(), namespace.to_owned());
        self.lexer.advance();
        self.expect(Token::Close, "`)`")
    }

    fn axiom(&mut self) -> Parsed<()> {
        let start = self.lexer.start;
        let tag = self.constructor(Sort::Axiom)?;
        self.annotations(0)?;
        let annotations = self.stack.len();
        self.arguments(tag, 0)?;
        self.builder.offset = start;
        self.builder.add(tag, &self.stack[annotations..], &self.stack[..annotations])?;
        self.stack.clear();
        Ok(())
    }

    fn constructor(&mut self, sort: Sort) -> Parsed<Tag> {
        let tag = match self.lexer.token {
            Token::Call("ObjectPropertyChain" | "SubObjectPropertyChain") => Some(Tag::ObjectPropertyChain),
            // Any other leaf is written as its bare term.
            Token::Call(name) => {
                Tag::from_name(name).filter(|&tag| !tag.is_leaf() || tag == Tag::Variable || sort == Sort::Entity)
            }
            _ => None,
        };
        let tag = tag.filter(|&tag| sort.admits(tag)).ok_or_else(|| self.expected(describe(sort)))?;
        self.lexer.advance();
        Ok(tag)
    }

    fn annotations(&mut self, depth: usize) -> Parsed<()> {
        while self.lexer.token == Token::Call("Annotation") {
            self.push(Sort::Annotation, depth)?;
        }
        Ok(())
    }

    /// Pushes the arguments, and takes the parenthesis after them.
    fn arguments(&mut self, tag: Tag, depth: usize) -> Parsed<()> {
        if tag == Tag::HasKey {
            self.push(Sort::ClassExpression, depth)?;
            for sort in [Sort::ObjectPropertyExpression, Sort::DataProperty] {
                self.expect(Token::Open, "the key's object properties and its data properties, each in parentheses")?;
                while !self.accept(Token::Close) {
                    self.push(sort, depth)?;
                }
            }
        } else {
            let signature = tag.signature();
            let mut position = 0;
            while let Some(sort) = signature.sort_at(position) {
                if position >= signature.fixed.len() && self.lexer.token == Token::Close {
                    break;
                }
                self.push(sort, depth)?;
                position += 1;
            }
        }
        self.expect(Token::Close, "`)`")
    }

    fn push(&mut self, sort: Sort, depth: usize) -> Parsed<()> {
        let node = self.node(sort, depth + 1)?;
        self.stack.push(node);
        Ok(())
    }

    fn node(&mut self, sort: Sort, depth: usize) -> Parsed<Node> {
        self.builder.offset = self.lexer.start;
        match (self.lexer.token, sort.tag_of_iri()) {
            _ if depth > MAX_DEPTH => Err(self.builder.error(Malformed::TooDeep).into()),
            (Token::Call(_), _) => self.call(sort, depth),
            _ if sort == Sort::Facet => {
                let facet = [self.node(Sort::Iri, depth)?, self.node(Sort::Literal, depth)?];
                Ok(self.builder.make(Tag::FacetRestriction, &facet)?)
            }
            (Token::String(escaped), _) if sort.admits(Tag::Literal) => self.literal(escaped),
            (Token::Word(word), _) if sort == Sort::Number => {
                let number = word.parse().map_err(|_| self.expected(describe(sort)))?;
                self.lexer.advance();
                Ok(Node::number(number))
            }
            (Token::Word(word), _) if word.starts_with("_:") && sort.admits(Tag::AnonymousIndividual) => {
                self.lexer.advance();
                Ok(self.builder.anonymous(word))
            }
            (Token::Word(_) | Token::Iri(_), Some(tag)) => Ok(Node::leaf(tag, self.iri()?)),
            _ => Err(self.expected(describe(sort))),
        }
    }

    fn call(&mut self, sort: Sort, depth: usize) -> Parsed<Node> {
        let start = self.lexer.start;
        let below = self.stack.len();
        let tag = self.constructor(sort)?;
        if tag.is_leaf() {
            let leaf = Node::leaf(tag, self.iri()?);
            return self.expect(Token::Close, "`)`").map(|()| leaf);
        }
        if tag == Tag::Annotation {
            self.annotations(depth)?;
            let own = self.builder.make(Tag::Annotations, &self.stack[below..])?;
            self.stack.truncate(below);
            self.push(Sort::AnnotationProperty, depth)?;
            self.push(Sort::AnnotationValue, depth)?;
            self.stack.push(own);
            self.expect(Token::Close, "`)`")?;
        } else {
            self.arguments(tag, depth)?;
        }
        self.builder.offset = start;
        let node = self.builder.make(tag, &self.stack[below..])?;
        self.stack.truncate(below);
        Ok(node)
    }

    fn literal(&mut self, escaped: &str) -> Parsed<Node> {
        let lexical = unescaped(escaped);
        self.lexer.advance();
        if self.accept(Token::Carets) {
            let datatype = self.iri()?;
            return Ok(self.builder.typed(&lexical, datatype)?);
        }
        let Token::Language(language) = self.lexer.token else { return Ok(self.builder.string(&lexical, "")?) };
        self.lexer.advance();
        Ok(self.builder.string(&lexical, language)?)
    }

    fn optional_iri(&mut self) -> Parsed<Option<TermId>> {
        match self.lexer.token {
            Token::Iri(_) | Token::Word(_) => self.iri().map(Some),
            _ => Ok(None),
        }
    }

    fn iri(&mut self) -> Parsed<TermId> {
        self.builder.offset = self.lexer.start;
        let iri = match self.lexer.token {
            Token::Iri(iri) => iri,
            Token::Word(word) if word.contains(':') && !word.starts_with("_:") => {
                let (prefix, local) = word.split_once(':').unwrap_or_default();
                let usual = || PREFIXES.iter().find(|(usual, _)| *usual == prefix).map(|(_, namespace)| *namespace);
                let namespace =
                    self.builder.ontology.prefixes.get(prefix).map(String::as_str).or_else(usual).ok_or_else(|| {
                        let error = self.builder.error(format_args!("the prefix `{prefix}:` is not declared"));
                        error.with_hint(format!("put `Prefix({prefix}:=<IRI>)` before `Ontology(`"))
                    })?;
                self.scratch.clear();
                self.scratch.extend([namespace, local]);
                &self.scratch
            }
            _ => return Err(self.expected("an IRI or a prefixed name")),
        };
        let term = self.builder.iri(iri)?;
        self.lexer.advance();
        Ok(term)
    }

    fn accept(&mut self, token: Token<'_>) -> bool {
        self.lexer.token == token && self.lexer.advance() == token
    }

    fn expect(&mut self, token: Token<'_>, what: &str) -> Parsed<()> {
        if self.accept(token) { Ok(()) } else { Err(self.expected(what)) }
    }

    fn expected(&mut self, what: &str) -> Box<Fault> {
        self.builder.offset = self.lexer.start;
        let written: String = self.lexer.written().chars().take(80).collect();
        let fault = match self.lexer.token {
            Token::End => self
                .builder
                .error(format_args!("expected {what}, but the document ends"))
                .with_hint("a `)` is missing, or the file is cut short"),
            Token::Unclosed => self.builder.error(format_args!("this `{written}` is never closed")),
            _ => self.builder.error(format_args!("expected {what}, found `{written}`")),
        };
        Box::new(fault)
    }
}

fn describe(sort: Sort) -> &'static str {
    match sort {
        Sort::Axiom => "an axiom",
        Sort::Entity => "an entity such as `Class(:A)`",
        Sort::Class => "a named class",
        Sort::ClassExpression => "a class expression",
        Sort::Datatype | Sort::DataRange => "a data range",
        Sort::ObjectProperty | Sort::ObjectPropertyExpression | Sort::SubPropertyExpression => "an object property",
        Sort::DataProperty => "a data property",
        Sort::AnnotationProperty => "an annotation property",
        Sort::Individual | Sort::IndividualArgument => "an individual",
        Sort::Literal | Sort::DataArgument => "a literal in double quotes",
        Sort::Number => "a cardinality from 0 to 4294967295",
        Sort::AnnotationValue => "an IRI or a literal in double quotes",
        Sort::Atom => "an atom",
        Sort::Body => "`Body(`",
        Sort::Head => "`Head(`",
        _ => "an IRI",
    }
}
