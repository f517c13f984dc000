//! `--help`, the hints for common mistakes, completions, man pages, and where `make install` puts them.

use crate::sandbox::{BIRDS, Sandbox, project};

/// The commands that `surnia WORDS --help` lists.
pub fn commands(words: &str) -> Vec<String> {
    let help = Sandbox::with(&[]).run(&format!("surnia {words} --help")).exits(0).out;
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<_> = names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect();
    assert!(names.len() > 10, "{help}");
    names
}

/// The long flags that `surnia WORDS --help` lists.
pub fn flags(words: &str) -> Vec<String> {
    let help = Sandbox::with(&[]).run(&format!("surnia {words} --help")).exits(0).out;
    let listed = help.lines().filter_map(|line| line.get(6..)?.strip_prefix("--")?.split([' ', '.']).next());
    let flags: Vec<_> = listed.map(|name| format!("--{name}")).collect();
    assert!(flags.len() > 1, "{help}");
    flags
}

#[test]
fn each_command_has_a_man_page_with_its_flags() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("surnia man -o share/man1").exits(0);
    assert_eq!(sandbox.run("surnia man").exits(0).out, sandbox.read("share/man1/surnia.1"));
    let steps = commands("robot").into_iter().map(|step| format!("robot {step}"));
    for command in commands("").into_iter().chain(steps) {
        let page = sandbox.read(&format!("share/man1/surnia-{}.1", command.replace(' ', "-"))).replace("\\-", "-");
        assert!(page.contains("EXIT STATUS") && page.contains("SEE ALSO"), "{page}");
        flags(&command).iter().for_each(|flag| assert!(page.contains(flag), "{command} {flag}"));
    }
}

#[test]
fn bash_completes_commands_flags_and_values() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("surnia completions bash -o script").exits(0);
    for (typed, completed) in [
        ("mater", "materialize"),
        ("materialize --inferred", "--inferred-only"),
        ("classify --engine t", "tableau"),
        ("robot vali", "validate-profile"),
        ("robot validate-profile --prof", "--profile"),
        ("robot reason --cata", "--catalog"),
    ] {
        let complete = r#"COMP_WORDS=(surnia "$@"); COMP_CWORD=$#; _surnia surnia "${!#}" "${COMP_WORDS[$#-1]}""#;
        let ran = sandbox.run(&format!("bash -c '. ./script; {complete}; echo ${{COMPREPLY[@]}}' bash {typed}"));
        assert_eq!(ran.out.trim(), completed, "{}", ran.err);
    }
}

#[test]
fn each_shell_gets_a_script() {
    for shell in ["elvish", "fish", "powershell", "zsh"] {
        let script = Sandbox::with(&[]).run(&format!("surnia completions {shell}")).exits(0).out;
        assert!(script.contains("inferred-only") && script.contains("axiom-generators"), "{shell}");
    }
    Sandbox::with(&[]).run("surnia completions bash -o missing/script").exits(2).says("create its folder first");
}

#[test]
fn make_installs_the_command_with_its_pages_and_removes_them() {
    let sandbox = Sandbox::with(&[]);
    let make = |words: &str| {
        let (project, binary) = (project().display(), env!("CARGO_BIN_EXE_surnia"));
        let clean = r#"env -u MAKEFLAGS -u PREFIX -u DESTDIR -u CARGO_HOME -u XDG_DATA_HOME HOME="$PWD/my home""#;
        sandbox.run(&format!("{clean} make -C '{project}' BINARY='{binary}' {words}")).exits(0);
    };
    for (variables, root, share) in [
        ("", "my home/.cargo", "my home/.local/share"),
        (r#"PREFIX=/usr DESTDIR="$PWD/stage""#, "stage/usr", "stage/usr/share"),
    ] {
        make(&format!("install-built {variables}"));
        sandbox.run(&format!("'{root}/bin/surnia' --version")).exits(0);
        assert!(sandbox.path(&format!("{root}/share/man/man1/surnia-robot-reason.1")).is_file());
        for script in [
            "bash-completion/completions/surnia",
            "fish/vendor_completions.d/surnia.fish",
            "zsh/site-functions/_surnia",
        ] {
            assert!(sandbox.read(&format!("{share}/{script}")).contains("materialize"));
        }
        make(&format!("uninstall {variables}"));
        assert_eq!(sandbox.run("find . -type f").out, "");
    }
}

#[test]
fn help_fits_a_hundred_columns_and_knows_the_commands_of_a_chain() {
    let sandbox = Sandbox::with(&[]);
    for command in commands("").into_iter().chain([String::new(), "robot reason".to_owned()]) {
        let help = sandbox.run(&format!("COLUMNS=100 surnia help {command}")).exits(0).out;
        assert!(help.contains(&format!("Usage: surnia {command}")), "{help}");
        help.lines().for_each(|line| assert!(line.chars().count() <= 100 || line.starts_with("Usage"), "{line}"));
    }
}

#[test]
fn common_mistakes_get_a_hint() {
    let birds = format!("{BIRDS} :Owl rdfs:label 'hawk owl' .");
    let files = [("birds.ttl", &*birds), ("all.rq", ""), ("db/CURRENT", ""), ("db/IDENTITY", "")];
    let sandbox = Sandbox::with(&files);
    for (line, hint) in [
        ("materialize https://example.com/birds.ttl", "download it first"),
        ("materialize owls.ttl", "check the path"),
        ("classify db", "name it with --store"),
        ("query birds.ttl all.rq", "--query <FILE>|--sparql <TEXT>|--class <TEXT>"),
        ("query birds.ttl --sparql 'ASK {}' --class Owl", "cannot be used with"),
        ("query birds.ttl --sparql all.rq", "name a file with --query"),
        ("query birds.ttl --sparql 'ASK { ?x a :Owl }'", "does not see the input's prefixes"),
        ("query birds.ttl --class 'hawk owl'", "'hawk owl'. A label with spaces needs its quotes"),
        ("entails birds.ttl", "--axiom <TEXT>|--conclusion <FILE>"),
        ("entails birds.ttl --axiom 'Owl rdfs:subClassOf Bird'", "write Manchester syntax"),
    ] {
        sandbox.run(&format!("surnia {line}")).exits(2).says(hint);
    }
}
