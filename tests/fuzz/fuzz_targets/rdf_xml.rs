//! Each term is valid, and stands where RDF allows its kind.
#![no_main]

use surnia_owl::Notes;
use surnia_xml::rdf::{Error, Sink, read};

#[derive(Default)]
struct Checking(Vec<String>);

impl Sink for Checking {
    fn term(&mut self, text: &str) -> u32 {
        let known = self.0.iter().position(|known| known == text);
        known.unwrap_or_else(|| {
            surnia_fuzz::check_term(text);
            self.0.push(text.to_owned());
            self.0.len() - 1
        }) as u32
    }

    fn triple(&mut self, triple: [u32; 3]) {
        let [subject, predicate, _] = triple.map(|term| &self.0[term as usize]);
        assert!(!subject.starts_with('"') && predicate.starts_with('<'), "{subject} {predicate}");
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let result = read(bytes, surnia_fuzz::BASE, &mut Notes::default(), &mut Checking::default());
    assert!(!matches!(result, Err(Error::Io(_))), "{result:?}");
});
