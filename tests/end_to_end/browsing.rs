//! The routes behind the web page.

use crate::sandbox::{BIRDS, Sandbox};
use crate::served::{Served, encoded};

fn birds(more: &str) -> (Sandbox, Served) {
    let sandbox = Sandbox::with(&[("a.ttl", &[BIRDS, more].concat())]);
    let served = Served::start(&sandbox, "a.ttl --allow-writes");
    (sandbox, served)
}

#[test]
fn deprecated_classes_do_not_bury_the_others() {
    let (_sandbox, served) = birds(":Bi a owl:Class ; owl:deprecated true . :Bat a owl:Class ; owl:deprecated false .");
    let names = |path: &str| {
        let level = served.get(path).is(200).json();
        let classes = level["classes"].as_array().unwrap().iter().map(|class| class["name"].as_str().unwrap());
        format!("{} and {}", Vec::from_iter(classes).join(" "), level["deprecated"])
    };
    assert_eq!(["/api/classes", "/api/classes?deprecated"].map(names), ["Bat Bird and 1", "Bi and 0"]);
    let paths = &served.get("/api/search?q=bi").json()["paths"];
    assert_eq!([&paths[0][0]["name"], &paths[1][0]["name"]], ["Bird", "Bi"]);
}

#[test]
fn an_entity_is_found_by_its_local_name_its_obo_id_or_its_iri() {
    let (_sandbox, served) = birds(":GO_1 rdfs:subClassOf :Owl ; rdfs:label 'tawny' .");
    let search = |text: &str| served.get(&format!("/api/search?q={}", encoded(text))).is(200).json();
    assert_eq!(search("HEDD")["others"][0]["name"], "hedda");
    for text in ["go:1", "http://example.com/GO_1", "<http://example.com/GO_1>"] {
        assert_eq!(search(text)["paths"][0][2]["name"], "tawny");
    }
}

#[test]
fn explanations_take_turns_and_follow_updates() {
    let (_sandbox, served) = birds("");
    let terms =
        ["http://example.com/hedda", "http://www.w3.org/1999/02/22-rdf-syntax-ns#type", "http://example.com/Bird"];
    let [s, p, o] = terms.map(|iri| encoded(&format!("<{iri}>")));
    let why = || served.get(&format!("/api/why?s={s}&p={p}&o={o}")).is(200);
    std::thread::scope(|scope| {
        (0..8).for_each(|_| _ = scope.spawn(|| why().has("Owl SubClassOf Bird").has("\"gaps\":[]")));
    });
    served.update("DELETE DATA { :hedda a :Owl } ; INSERT DATA { :hedda a :Tit . :Tit rdfs:subClassOf :Bird }").is(200);
    why().has("Tit SubClassOf Bird");
}
