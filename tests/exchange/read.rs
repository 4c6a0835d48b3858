use site_diversity::io::read_mps;
use site_diversity::{CoveringProgram, Problem};

const FREE: &str = "\
NAME two rows
ROWS
 N cost
 G r1
 G r2
COLUMNS
 M1 'MARKER' 'INTORG'
 a cost 3 r1 2
 a r2 0.1
 b cost 4.5 r1 3
 M2 'MARKER' 'INTEND'
RHS
 rhs r1 3 r2 0.1
BOUNDS
 UP bnd a 1
 UP bnd b 1
ENDATA
";

const FIXED: &str = "\
NAME          SPACES
ROWS
 N  THE COST
 G  ROW 1
 G  ROW 2
COLUMNS
    MARK 1    'MARKER'                 'INTORG'
    SITE A    THE COST            3.   ROW 1               2.
    SITE A    ROW 2               .1
    SITE B    THE COST           4.5   ROW 1               3.
    MARK 2    'MARKER'                 'INTEND'
RHS
              ROW 1               3.   ROW 2               .1
BOUNDS
 UP           SITE A              1.
 BV           SITE B
ENDATA
";

fn expected(columns: [&str; 2], rows: [&str; 2]) -> Problem {
    let program = CoveringProgram::new(columns).unwrap().with_costs([3.0, 4.5]).unwrap();
    let program = program.with_row(rows[0], [(0, 2), (1, 3)], 3).unwrap();
    program.with_row(rows[1], [(0, 0.1)], 0.1).unwrap().into()
}

fn plain() -> Problem {
    expected(["a", "b"], ["r1", "r2"])
}

fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(FREE.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old:?} is not in the file");
        text.replace(old, new)
    })
}

fn read(text: &str) -> Problem {
    read_mps(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[test]
fn fixed_form_may_have_spaces_in_names_and_unnamed_sets() {
    assert_eq!(read(FIXED), expected(["SITE A", "SITE B"], ["ROW 1", "ROW 2"]));
}

#[test]
fn other_ways_to_write_a_model_read_the_same() {
    let ways: &[&[(&str, &str)]] = &[
        &[],
        &[("\n", "\r\n")],
        &[("\n", "\r")],
        &[(" ", "\t")],
        &[("\n ", "\n")],
        &[("NAME", "\u{feff}* a comment\n\nNAME")],
        &[("NAME two rows\n", "")],
        &[("ROWS", "rows"), (" G ", " g "), ("UP", "up"), ("ENDATA", "endata")],
        &[("ROWS", "OBJSENSE\n    MIN\nROWS")],
        &[("ROWS\n", "OBJNAME cost\nROWS\n N weight\n"), ("r2 0.1\n b", "r2 0.1 weight -7\n b")],
        &[(" G r1", " N spare\n G r1")],
        &[(" rhs ", " "), (" bnd ", " ")],
        &[("UP bnd a 1", "BV bnd a"), ("UP bnd b 1", "UI bnd b 1")],
        &[("UP bnd a 1", "BV bnd a 1\n LO bnd a 0")],
        &[("4.5", "+45D-1"), ("0.1", "1E-1")],
        &[("a r2 0.1", "a r2 0.1 $ a remark")],
        &[(" G r2", " L r2"), ("r2 0.1", "r2 -0.1")],
        &[("BOUNDS", " rhs cost 0\nRANGES\nBOUNDS")],
        // Twice `b` gains nothing that once does not, so its upper bound does not matter.
        &[(" UP bnd b 1\n", "")],
        &[("UP bnd b 1", "PL bnd b")],
        &[("UP bnd b 1", "UP bnd b 1e30")],
    ];
    for edits in ways {
        assert_eq!(read(&edited(edits)), plain(), "{edits:?}");
    }
    let utf16: Vec<u8> =
        format!("\u{feff}{FREE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read_mps(&utf16[..]).unwrap(), plain());
}

#[test]
fn bounds_require_and_exclude_columns() {
    let both = plain().require("a").unwrap().exclude("b").unwrap();
    for (a, b) in [("FX bnd a 1", "FX bnd b 0"), ("UP bnd a 1\n LO bnd a 0.5", "UP bnd b 0.5")] {
        assert_eq!(read(&edited(&[("UP bnd a 1", a), ("UP bnd b 1", b)])), both);
    }
}

#[test]
fn numbers_are_exact() {
    let problem = read(&edited(&[("r1 3 r2 0.1", "r1 3 r2 0.10000000000000000001")]));
    assert!(!problem.is_feasible(&[0, 1]).unwrap());
    let problem = read(&edited(&[("r1 3 r2 0.1", "r1 -3")]));
    assert!(problem.is_feasible(&[]).unwrap());
}

fn assert_fails(old: &str, new: &str, line: Option<usize>, words: &str) {
    let error = read_mps(edited(&[(old, new)]).as_bytes()).expect_err(new);
    assert!(error.cause().contains(words) && error.line() == line, "{new:?}: {error}");
}

#[test]
fn other_kinds_of_model_are_refused_by_row_or_column() {
    for (old, new, line, reason) in [
        (" G r2", " E r2", 5, r#"row "r2" is an equation"#),
        (" G r1", " L r1", 8, r#"row "r1" is an upper limit"#),
        ("r1 2", "r1 -2", 8, r#"row "r1" has the negative coefficient -2 for column "a""#),
        ("cost 3", "cost -3", 8, r#"column "a" has the negative cost -3"#),
        (" M1 'MARKER' 'INTORG'", "*", 15, r#"column "a" is continuous"#),
        ("a 1", "a 2", 15, r#"column "a" is an integer that may be above 1"#),
        ("UP bnd a 1", "PL bnd a", 15, r#"column "a" is an integer that may be above 1"#),
        ("UP bnd a 1", "MI bnd a", 15, r#"column "a" may be negative"#),
        (" UP bnd a 1\n", "", 8, r#"column "a" is an integer without an upper bound"#),
        ("BOUNDS", "RANGES\n rng r1 1\nBOUNDS", 15, r#"row "r1" has a range"#),
        ("BOUNDS", " rhs cost 5\nBOUNDS", 14, r#"the objective row "cost" has a constant"#),
        ("ROWS", "OBJSENSE\n MAX\nROWS", 3, "the objective row is maximised"),
        ("ROWS", "OBJSENSE MAXIMIZE\nROWS", 2, "the objective row is maximised"),
        ("NAME", "*SENSE:Maximize\nNAME", 1, "the objective row is maximised"),
        ("ENDATA", "QUADOBJ\n a a 1\nENDATA", 17, "section QUADOBJ adds quadratic terms"),
    ] {
        assert_fails(old, new, Some(line), &format!("not a 0-1 covering program: {reason}"));
    }
}

#[test]
fn malformed_files_are_refused_by_line() {
    let long = "x".repeat(2000);
    for (old, new, line, words) in [
        ("a r2", "a r3", Some(9), r#"row "r3" is not in ROWS"#),
        ("a r2", "a r1", Some(9), r#"column "a" has two entries in row "r1""#),
        (" M2", " a r2 1\n M2", Some(11), r#"column "a" is listed twice"#),
        (" G r2", " G r1", Some(5), r#"row "r1" is listed twice"#),
        ("4.5", "4,5", Some(10), r#"expected a number for row "cost", found "4,5""#),
        ("4.5", "NaN", Some(10), "not a finite number"),
        ("4.5", "1e-999999999", Some(10), "the exponent is outside"),
        ("bnd b", "bnd c", Some(16), r#"column "c" is not in COLUMNS"#),
        ("bnd b", "other b", Some(16), "two sets of bounds"),
        ("bnd b 1", "bnd a 0", Some(16), r#"column "a" has two different upper bounds"#),
        ("BOUNDS", " rhs r1 4\nBOUNDS", Some(14), r#"row "r1" has two right-hand sides"#),
        ("BOUNDS", "BOUND", Some(14), r#""BOUND" is not a section"#),
        ("ENDATA\n", "ENDATA\nROWS", Some(18), "goes on after ENDATA"),
        ("r2", &long, Some(5), "too long"),
        (FREE, "site,jan feb\n", Some(1), "expected an MPS section"),
        (FREE, "", None, "no MPS model"),
        (" N cost", " G cost", None, "there is no objective"),
    ] {
        assert_fails(old, new, line, words);
    }
}

#[test]
fn a_file_cut_short_is_never_read() {
    for file in [FREE, FIXED] {
        for end in 0..file.trim_end().len() {
            assert!(read_mps(&file.as_bytes()[..end]).is_err(), "{}", &file[..end]);
        }
    }
}
