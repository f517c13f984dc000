//! The character classes of XML 1.0, fifth edition.

/// The production `Char`.
pub(super) fn is_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// The production `S`.
pub(super) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// Makes a list of ranges and a test for them from one pattern.
macro_rules! class {
    ($(#[$doc:meta])* $list:ident, $test:ident: $($first:literal ..= $last:literal)|*) => {
        $(#[$doc])*
        pub(crate) const $list: &[(char, char)] = &[$(($first, $last)),*];

        pub(crate) const fn $test(c: char) -> bool {
            matches!(c, $($first..=$last)|*)
        }
    };
}

class! {
    /// The production `NameStartChar`.
    NAME_START, is_name_start: 'a'..='z' | 'A'..='Z' | '_'..='_' | ':'..=':'
        | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}'
}

class! {
    /// What the production `NameChar` adds.
    NAME_REST, is_name_rest: '0'..='9' | '-'..='.' | '\u{B7}'..='\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}'
}

/// The production `NameChar`.
pub(crate) const fn is_name_char(c: char) -> bool {
    is_name_start(c) || is_name_rest(c)
}
