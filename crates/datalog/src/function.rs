//! The operators, functions and aggregates, and how many arguments each takes.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use oxrdf::{NamedNode, Term};

const MANY: usize = usize::MAX;

/// A test on terms that the language has no name for.
#[derive(Clone)]
pub struct Predicate(pub Arc<Test>);

type Test = dyn Fn(&[Term]) -> bool + Send + Sync;

impl fmt::Debug for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Predicate")
    }
}

macro_rules! functions {
    ($($variant:ident $name:literal $arguments:expr,)*) => {
        /// An operator or a function. Those that SPARQL 1.1 has mean what they mean there.
        #[derive(Clone, Debug)]
        #[expect(missing_docs, reason = "the names say it")]
        pub enum Function {
            $($variant,)*
            /// A conversion to a datatype of XML Schema.
            Cast(NamedNode),
            /// A test that the maker of the rule brings.
            Predicate(Predicate),
        }

        impl Function {
            /// The operator or function with this name, in any case, and the number of its arguments.
            pub fn from_name(name: &str) -> Option<(Self, RangeInclusive<usize>)> {
                $(if name.eq_ignore_ascii_case($name) {
                    return Some((Self::$variant, $arguments));
                })*
                None
            }
        }
    };
}

functions! {
    Or "||" 2..=2, And "&&" 2..=2, Not "!" 1..=1,
    Equal "=" 2..=2, Unequal "!=" 2..=2, Less "<" 2..=2, AtMost "<=" 2..=2, Greater ">" 2..=2, AtLeast ">=" 2..=2,
    Add "+" 2..=2, Subtract "-" 2..=2, Multiply "*" 2..=2, Divide "/" 2..=2,
    IntegerDivide "idiv" 2..=2, Mod "mod" 2..=2, Pow "pow" 2..=2, Abs "abs" 1..=1,
    Ceil "ceil" 1..=1, Floor "floor" 1..=1, Round "round" 1..=1, RoundHalfToEven "roundHalfToEven" 1..=2,
    Sqrt "sqrt" 1..=1, Exp "exp" 1..=1, Log "log" 1..=1, Sin "sin" 1..=1, Cos "cos" 1..=1, Tan "tan" 1..=1,
    If "if" 3..=3, Coalesce "coalesce" 1..=MANY, SameTerm "sameTerm" 2..=2,
    IsIri "isIri" 1..=1, IsBlank "isBlank" 1..=1, IsLiteral "isLiteral" 1..=1, IsNumeric "isNumeric" 1..=1,
    Str "str" 1..=1, Lang "lang" 1..=1, LangMatches "langMatches" 2..=2, Datatype "datatype" 1..=1,
    Iri "iri" 1..=1, StrLang "strLang" 2..=2, StrDt "strDt" 2..=2,
    Concat "concat" 0..=MANY, StrLen "strLen" 1..=1, SubStr "subStr" 2..=3, UCase "uCase" 1..=1, LCase "lCase" 1..=1,
    Contains "contains" 2..=2, StrStarts "strStarts" 2..=2, StrEnds "strEnds" 2..=2,
    StrBefore "strBefore" 2..=2, StrAfter "strAfter" 2..=2, EncodeForUri "encode_for_uri" 1..=1,
    NormalizeSpace "normalizeSpace" 1..=1, Translate "translate" 3..=3, Regex "regex" 2..=3, Replace "replace" 3..=4,
    Year "year" 1..=1, Month "month" 1..=1, Day "day" 1..=1, Hours "hours" 1..=1, Minutes "minutes" 1..=1,
    Seconds "seconds" 1..=1, Timezone "timezone" 1..=1, Tz "tz" 1..=1,
    Md5 "md5" 1..=1, Sha1 "sha1" 1..=1, Sha256 "sha256" 1..=1, Sha384 "sha384" 1..=1, Sha512 "sha512" 1..=1,
}

impl Function {
    /// A test that the language has no name for.
    pub fn predicate(test: impl Fn(&[Term]) -> bool + Send + Sync + 'static) -> Self {
        Self::Predicate(Predicate(Arc::new(test)))
    }

    /// The conversion to a datatype, if there is one.
    pub fn cast(datatype: NamedNode) -> Option<Self> {
        const TARGETS: &str = "string boolean integer decimal float double dateTime date time duration \
            yearMonthDuration dayTimeDuration gYear gYearMonth gMonth gMonthDay gDay";
        let name = datatype.as_str().strip_prefix("http://www.w3.org/2001/XMLSchema#")?;
        if TARGETS.split(' ').any(|target| target == name) { Some(Self::Cast(datatype)) } else { None }
    }
}

/// What is made of the matches of some conditions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Aggregator {
    /// Nothing, and only if there is no match.
    Not,
    /// Their number, or that of the argument's distinct values.
    Count,
    /// The sum of the argument over them.
    Sum,
    /// Its mean.
    Avg,
    /// Its least value.
    Min,
    /// Its greatest value.
    Max,
    /// Its texts in order, with this one between them.
    Concat(String),
}

impl Aggregator {
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Some(match &*name.to_ascii_lowercase() {
            "count" => Self::Count,
            "sum" => Self::Sum,
            "avg" => Self::Avg,
            "min" => Self::Min,
            "max" => Self::Max,
            "group_concat" => Self::Concat(" ".to_owned()),
            _ => return None,
        })
    }
}
