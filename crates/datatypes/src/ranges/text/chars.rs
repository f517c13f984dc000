//! Sets of characters, and those that XSD's regular expressions have names for.

use std::ops::Range;
use std::sync::LazyLock;

use regex_syntax::hir::{Class, HirKind};

use crate::xml::characters::{NAME_REST, NAME_START};

/// Just past the last code point.
pub(super) const END: u32 = 0x11_0000;

const CATEGORIES: &str =
    "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

/// Ascending ranges of code points that do not touch. Whether they hold surrogates makes no difference.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Chars(Vec<Range<u32>>);

impl Chars {
    pub fn new(mut ranges: Vec<Range<u32>>) -> Self {
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        Self(ranges)
    }

    /// From the first and last character of each range.
    pub fn spanning(spans: impl IntoIterator<Item = (char, char)>) -> Self {
        Self::new(spans.into_iter().map(|(first, last)| first.into()..u32::from(last) + 1).collect())
    }

    pub fn of(members: &str) -> Self {
        Self::spanning(members.chars().map(|c| (c, c)))
    }

    pub fn ranges(&self) -> &[Range<u32>] {
        &self.0
    }

    pub fn contains(&self, c: char) -> bool {
        self.0.get(self.0.partition_point(|range| range.end <= c.into())).is_some_and(|range| range.start <= c.into())
    }

    pub fn not(&self) -> Self {
        let starts = [0].into_iter().chain(self.0.iter().map(|range| range.end));
        let ends = self.0.iter().map(|range| range.start).chain([END]);
        Self(starts.zip(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty()).collect())
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self::new([&self.not().0[..], &other.0].concat()).not()
    }

    /// What a backslash and this letter stand for, if it is more than one character.
    pub fn of_escape(letter: char) -> Option<Self> {
        static WORD: LazyLock<Chars> = LazyLock::new(|| {
            Chars::new(["P", "Z", "C"].into_iter().filter_map(category).flat_map(|chars| chars.0).collect()).not()
        });
        let chars = match letter.to_ascii_lowercase() {
            's' => Self::of(" \t\n\r"),
            'i' => Self::spanning(NAME_START.iter().copied()),
            'c' => Self::spanning(NAME_START.iter().chain(NAME_REST).copied()),
            'd' => category("Nd")?,
            'w' => WORD.clone(),
            _ => return None,
        };
        Some(if letter.is_ascii_uppercase() { chars.not() } else { chars })
    }

    /// What `\p{name}` stands for.
    pub fn of_property(name: &str) -> Option<Self> {
        name.strip_prefix("Is").map_or_else(|| category(name), block)
    }
}

fn category(name: &str) -> Option<Chars> {
    if !CATEGORIES.split(' ').any(|known| known == name) {
        return None;
    }
    match regex_syntax::parse(&format!(r"\p{{gc={name}}}")).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Some(Chars::spanning(class.iter().map(|span| (span.start(), span.end()))))
        }
        HirKind::Literal(only) => str::from_utf8(&only.0).ok().map(Chars::of),
        _ => None,
    }
}

fn block(name: &str) -> Option<Chars> {
    static BLOCKS: LazyLock<Vec<(String, Range<u32>)>> = LazyLock::new(|| {
        // Every block starts at a multiple of 16.
        let starts = (0..END).step_by(16).filter_map(char::from_u32);
        let blocks =
            starts.filter_map(|c| unicode_blocks::find_unicode_block(c).filter(|block| block.start() == c.into()));
        blocks.map(|block| (block.name().replace(' ', ""), block.start()..block.end() + 1)).collect()
    });
    // XSD keeps three names that Unicode has since changed.
    let names: &[&str] = match name {
        "Greek" => &["GreekandCoptic"],
        "CombiningMarksforSymbols" => &["CombiningDiacriticalMarksforSymbols"],
        "PrivateUse" => &["PrivateUseArea", "SupplementaryPrivateUseArea-A", "SupplementaryPrivateUseArea-B"],
        _ => &[name],
    };
    let range = |name: &&str| BLOCKS.iter().find(|(known, _)| known == name).map(|(_, range)| range.clone());
    names.iter().map(range).collect::<Option<_>>().map(Chars::new)
}
