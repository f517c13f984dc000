//! `-v` and `RUST_LOG`.

use crate::sandbox::{BIRDS, Sandbox};

/// What a quiet run says on standard error.
fn log(line: &str) -> String {
    Sandbox::with(&[("birds.ttl", BIRDS)]).run(&format!("{line} --quiet")).exits(0).err
}

fn has_line(log: &str, level: &str, text: &str) -> bool {
    log.lines().any(|line| line.split_whitespace().nth(2) == Some(level) && line.contains(text))
}

#[test]
fn the_log_has_the_phases_with_their_times_and_leaves_the_result_alone() {
    let sandbox = Sandbox::with(&[("birds.ttl", BIRDS)]);
    let plain = sandbox.run("surnia materialize birds.ttl --quiet").exits(0);
    let logged = sandbox.run("surnia materialize birds.ttl --quiet -v").exits(0);
    assert_eq!(plain.err, "");
    assert_eq!(logged.out, plain.out);
    assert!(has_line(&logged.err, "info", "OWL 2 RL"), "the engine has no reason: {}", logged.err);
    for phase in ["read", "write"] {
        assert!(has_line(&logged.err, "info", &format!("{phase}: done in ")), "{}", logged.err);
    }
}

#[test]
fn the_flags_and_else_the_environment_set_the_level() {
    for (line, has_phases, has_detail) in [
        ("surnia -v convert birds.ttl --to ofn", true, false),
        ("surnia convert birds.ttl --to ofn -vv", true, true),
        ("RUST_LOG= surnia convert birds.ttl --to ofn", false, false),
        ("RUST_LOG=info surnia convert birds.ttl --to ofn", true, false),
        ("RUST_LOG=surnia_syntax=debug surnia convert birds.ttl --to ofn", true, true),
        ("RUST_LOG=surnia_tableau=debug surnia convert birds.ttl --to ofn", false, false),
        ("RUST_LOG=debug surnia convert birds.ttl --to ofn -v", true, false),
        ("surnia robot -v convert -i birds.ttl -o o.ofn", true, false),
        ("surnia robot merge -v -i birds.ttl convert -v -o o.ofn", true, false),
        ("surnia robot convert --verb -i birds.ttl -o o.ofn", true, false),
        ("surnia robot convert -i birds.ttl -vv -o o.ofn", true, true),
        ("surnia robot --very-very-verbose convert -i birds.ttl -o o.ofn", true, true),
    ] {
        let log = log(line);
        assert_eq!(has_line(&log, "info", "read: done in "), has_phases, "{line}\n{log}");
        assert_eq!(has_line(&log, "debug", "document=birds.ttl"), has_detail, "{line}\n{log}");
    }
}

#[test]
fn each_command_of_a_chain_is_a_phase() {
    let log = log("surnia robot merge -i birds.ttl reason -o o.ofn -v");
    assert!(has_line(&log, "info", "name=merge") && has_line(&log, "info", "name=reason"), "{log}");
}

#[test]
fn a_faulty_rust_log_is_named_and_ignored() {
    assert!(log("RUST_LOG=surnia=loud surnia check birds.ttl").starts_with("warning: RUST_LOG is ignored"));
}

#[test]
fn a_name_in_the_log_cannot_steer_the_terminal() {
    let sandbox = Sandbox::with(&[("a\u{1b}[2J.ttl", BIRDS)]);
    let ran = sandbox.run("surnia check *.ttl -vv").exits(0).says("a\\u{1b}[2J.ttl");
    assert!(!ran.err.contains('\u{1b}'));
}

#[test]
fn reason_with_all_generators_classifies_once() {
    let generators = "SubClass EquivalentClass DisjointClasses ClassAssertion PropertyAssertion SubObjectProperty \
        EquivalentObjectProperty InverseObjectProperties ObjectPropertyCharacteristic ObjectPropertyDomain \
        ObjectPropertyRange SubDataProperty EquivalentDataProperties DataPropertyCharacteristic";
    let facts = "ObjectPropertyAssertion(:eats :hedda :max) ObjectPropertyDomain(:eats :Owl) SubClassOf(:Owl :Bird)";
    for beyond_rl in
        ["", "SubClassOf(:Owl ObjectSomeValuesFrom(:eats :Vole))", "SubClassOf(:Owl ObjectUnionOf(:Barn :Tawny))"]
    {
        let sandbox = Sandbox::with_axioms(&format!("{facts} {beyond_rl}"));
        let log = sandbox.run(&format!("surnia robot reason -i o.ofn -A '{generators}' -o out.ofn -v")).exits(0).err;
        let phases = |name: &str| log.lines().filter(|line| line.contains(&format!("> {name}: done"))).count();
        assert_eq!(phases("classify"), 1, "{log}");
        assert_eq!(phases("classify properties"), 1, "{log}");
        // That is for the inverses, and has no named class.
        assert_eq!(phases("order class expressions"), 1, "{log}");
    }
}
