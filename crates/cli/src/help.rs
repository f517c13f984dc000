//! What `--help` and the man page say beside the flags, and hints for mistakes in the use of the command.

use std::path::Path;

use surnia::Fault;

/// The meaning of each code, from 0.
pub const EXIT_CODES: [&str; 4] = [
    "Done, or the answer is yes",
    "The answer is no, or the ontology is inconsistent",
    "Bad usage or input. Nothing was changed",
    "A budget ran out, a question stayed open, or --require-complete met an incomplete result",
];

pub const EXAMPLES: [(&str, &str); 5] = [
    ("surnia materialize owls.ttl -o closure.nt", "Writes the input and what it entails"),
    ("surnia query owls.ttl --query predators.rq", "Answers SPARQL over both"),
    ("surnia classify owls.obo --to tree", "Shows the class hierarchy"),
    ("surnia explain diet.omn --unsatisfiable root", "Shows why classes can have no instance"),
    ("surnia serve owls.ttl", "Starts an endpoint with a web page"),
];

/// The end of `surnia --help`.
pub fn closing() -> String {
    let width = EXAMPLES.iter().map(|example| example.0.len()).max().unwrap_or_default();
    let examples: String = EXAMPLES.iter().map(|(line, purpose)| format!("\n  {line:width$}  {purpose}")).collect();
    let codes: String = EXIT_CODES.iter().zip(0..).map(|(meaning, code)| format!("\n  {code}  {meaning}")).collect();
    format!("Examples:{examples}\n\nExit codes:{codes}")
}

/// The hint for an input that cannot be read.
pub fn for_input(fault: &Fault) -> Option<&str> {
    let path = Path::new(&fault.place);
    let is_url = ["http://", "https://"].iter().any(|scheme| fault.place.starts_with(scheme));
    if is_url && fault.hint.as_deref() == Some("check the path") {
        Some("inputs are files; download it first, or pipe it in and give - as the input")
    } else if ["CURRENT", "IDENTITY"].iter().all(|file| path.join(file).is_file()) {
        Some("this folder is a store; name it with --store")
    } else {
        fault.hint.as_deref()
    }
}

/// The hint for a query or a question that cannot be parsed.
pub fn for_query(fault: &Fault) -> Option<String> {
    const PREFIXES: &str =
        "SPARQL does not see the input's prefixes; start with `PREFIX name: <IRI>`, or write the <IRI> in full";
    const MANCHESTER: &str = "write Manchester syntax, such as 'Cow SubClassOf eats only Plant' or 'daisy Type Cow'";
    // The shell takes the quotes off a label, and its first word is then taken for a name.
    let unknown = fault.cause.strip_prefix("the ontology has nothing named `").and_then(|name| name.strip_suffix('`'));
    match &fault.hint {
        Some(near) if unknown.is_some_and(|word| near.contains(&format!("'{word} "))) => {
            Some(format!("{near}. A label with spaces needs its quotes inside the shell's, as in \"'a label'\""))
        }
        None if fault.cause == "a prefix is not declared" => Some(PREFIXES.to_owned()),
        None if fault.place == "--axiom" => Some(MANCHESTER.to_owned()),
        hint => hint.clone(),
    }
}
