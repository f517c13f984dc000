//! The tokens of a rule file.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip r"#[^\r\n]*")]
pub(super) enum Token {
    #[token("@prefix")]
    Prefix,
    #[regex(r"\[[\p{L}0-9_.-]+\]")]
    RuleName,
    #[regex(r"\?[\p{L}0-9_]+")]
    Variable,
    /// What cannot start an IRI tells `?a<?b,?c>1` from one.
    #[regex(r#"<[^<>?=0-9(" \t\r\n-][^<> \t\r\n]*>"#)]
    Iri,
    #[regex(r"(\p{L}[\p{L}0-9_-]*)?:([\p{L}0-9_][\p{L}0-9_%-]*(\.[\p{L}0-9_%-]+)*)?")]
    PrefixedName,
    #[regex(r"[A-Za-z][A-Za-z0-9_]*")]
    Word,
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r"[=<>!+*/-]|<=|>=|!=|&&|\|\|")]
    Operator,
    #[regex(r#""([^"\\\r\n]|\\.)*""#)]
    String,
    #[regex(r"@[A-Za-z]+(-[A-Za-z0-9]+)*")]
    Language,
    #[token("^^")]
    Carets,
    #[token(":-")]
    If,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("(")]
    OpenParenthesis,
    #[token(")")]
    CloseParenthesis,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
}
