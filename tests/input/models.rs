//! MPS as solvers and modelling tools write it.

use site_diversity::io::read_mps;

use super::{read, refused};

const MODEL: &str = "NAME m\nROWS\n N cost\n G need\nCOLUMNS\n a cost 1 need 1\n b cost 2 need 1\n\
    RHS\n rhs need 1\nBOUNDS\n BV bnd a\n BV bnd b\nENDATA\n";

/// Which of the four selections meet the model, once each text is replaced.
fn meets(edits: &[(&str, &str)]) -> [bool; 4] {
    let text = edits.iter().fold(MODEL.to_owned(), |text, (old, new)| text.replace(old, new));
    let problem = read_mps(text.as_bytes()).unwrap_or_else(|error| panic!("{error} in {text}"));
    [&[][..], &[0], &[1], &[0, 1]].map(|sites| problem.is_feasible(sites).unwrap())
}

#[test]
fn a_limit_that_every_selection_meets_is_passed_over() {
    assert_eq!(meets(&[("NAME", "OBJSENSE\n MIN\nNAME")]), [false, true, true, true]);
    assert_eq!(meets(&[("BOUNDS", "RANGES\n r need 1e+30\nBOUNDS")]), [false, true, true, true]);
    assert_eq!(meets(&[("rhs need 1", "rhs need -inf")]), [true; 4]);
    assert_eq!(meets(&[(" G ", " L "), ("rhs need 1", "rhs need 2")]), [true; 4]);
    let ranged = [(" G ", " L "), ("rhs need 1", "rhs need 3\nRANGES\n r need 1")];
    assert_eq!(meets(&ranged), [false, false, false, true]);
    refused(read_mps(MODEL.replace("rhs need 1", "rhs need inf").as_bytes()), &["nothing meets"]);
}

#[test]
fn a_binary_may_be_fixed_as_well() {
    let fixed = MODEL
        .replace(" BV bnd a", " FX bnd a 1\n BV bnd a")
        .replace("ENDATA", " UP bnd b 0\nENDATA");
    let problem = read_mps(fixed.as_bytes()).unwrap();
    assert_eq!((problem.required(), problem.excluded()), (&[0][..], &[1][..]));
    refused(read_mps(fixed.replace("a 1\n", "a 2\n").as_bytes()), &["beyond 0 or 1"]);
}

#[test]
fn the_lp_format_is_refused_as_such() {
    for start in
        ["\\* m *\\\nMinimize", "\\ Model m\nMinimize", "Minimize", "/* Objective function */"]
    {
        let text = format!("{start}\n obj: a + 2 b\nSubject To\n need: a + b >= 1\nEnd\n");
        refused(read_mps(text.as_bytes()), &["LP format", "MPS"]);
        refused(read(text), &["LP format"]);
    }
}
