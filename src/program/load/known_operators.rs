//! The operators of libraries and packages, for reading programs without their sources.

use crate::syntax::{ASSERTIONS, Dialect, GNU, Groups, SICSTUS};

/// Declarations that need no parentheses in every Ciao module.
pub const CIAO: Groups = &[(1150, "fx", "data concurrent impl_defined")];

const MODES: Groups = &[(200, "fy", "? @ ++ --")];

const CLPFD: Groups = &[
    (760, "yfx", "#<==> #<=>"),
    (750, "xfy", "#==> #=>"),
    (750, "yfx", "#<== #<="),
    (740, "yfx", "#\\/"),
    (730, "yfx", "#\\"),
    (720, "yfx", "#/\\"),
    (710, "fy", "#\\"),
    (700, "xfx", "#= #\\= #< #> #=< #>= in ins in_set"),
    (450, "xfx", ".."),
    (150, "fx", "#"),
];

const CHR: Groups = &[
    (1200, "xfx", "@"),
    (1190, "xfx", "pragma"),
    (1180, "xfx", "==> <=>"),
    (1150, "fx", "chr_constraint chr_type chr_declaration chr_preprocessor constraints handler rules ?"),
    (1130, "xfx", "--->"),
    (1100, "xfx", "\\"),
    (500, "yfx", "#"),
];

const PCE: Groups = &[
    (1200, "xfx", ":-> :<-"),
    (990, "xfx", ":="),
    (910, "xfy", "::"),
    (800, "xfx", "*>"),
    (250, "yfx", "?"),
    (200, "fy", "@"),
];

/// How types are written inside an XPCE class.
pub const PCE_CLASS: Groups = &[(150, "xf", "..."), (125, "xf", "?"), (100, "xf", "*"), (100, "xfx", "..")];
pub const AFTER_PCE_CLASS: Groups = &[(0, "xf", "... ? *")];

const SICSTUS_CLPFD: Groups = &[
    (1200, "xfx", "---> +: -: +? -?"),
    (900, "xfx", "iff"),
    (760, "yfx", "#<=>"),
    (750, "xfy", "#=>"),
    (750, "yfx", "#<="),
    (740, "yfx", "#\\/"),
    (730, "yfx", "#\\"),
    (720, "yfx", "#/\\"),
    (710, "fy", "#\\"),
    (700, "xfx", "#= #\\= #< #> #=< #>= in in_set $= $=< $>="),
    (550, "xfx", ".."),
    (500, "fy", "\\"),
    (490, "yfx", "?"),
    (400, "yfx", "/> /<"),
];

/// Where an operator that a text lacks may be had, in words.
pub fn source_of(name: &str) -> Option<String> {
    let has = |groups: Groups| groups.iter().any(|group| group.2.split(' ').any(|listed| listed == name));
    let libraries = ["clpfd", "chr", "record", "persistency", "rdf_db", "html_write", "lambda"].into_iter();
    let libraries = libraries.filter(|library| of_library(Dialect::Swi, library).is_some_and(has));
    let dialects = [("gnu", GNU), ("sicstus", SICSTUS)].into_iter().filter(|dialect| has(dialect.1));
    let ways = libraries.take(1).map(|it| format!("load library({it})"));
    let ways: Vec<_> = ways.chain(dialects.map(|it| format!("give --dialect {}", it.0))).collect();
    (!ways.is_empty()).then(|| ways.join(", or "))
}

/// What `library(name)` exports, if we know.
pub fn of_library(dialect: Dialect, name: &str) -> Option<Groups> {
    Some(match name.rsplit('/').next()? {
        "clpfd" if dialect == Dialect::Sicstus => SICSTUS_CLPFD,
        "debug" if dialect == Dialect::Scryer => &[(950, "fy", "*"), (900, "fx", "$ $-")],
        "macros" => &[(10, "fx", "#")],
        "clpfd" | "clpz" | "bounds" => CLPFD,
        "clpb" => &[(500, "yfx", "#"), (300, "fy", "~")],
        "chr" => CHR,
        "pce" => PCE,
        "record" => &[(1150, "fx", "record")],
        "persistency" => &[(1150, "fx", "persistent")],
        "coinduction" => &[(1150, "fx", "coinductive")],
        "tabling" | "tables" | "wfs" => &[(1150, "fx", "table"), (900, "fy", "tnot")],
        "xpath" => &[(400, "fx", "/ //"), (200, "fy", "@")],
        "rdf_db" | "rdf_prefixes" => &[(1150, "fx", "rdf_meta")],
        "rdf11" => &[(1150, "fx", "rdf_meta"), (650, "xfx", "^^"), (110, "xfx", "@")],
        "html_write" | "http_server" => &[(1150, "fx", "html_meta")],
        "json_convert" => &[(1150, "fx", "json_object")],
        "rewrite_term" => &[(1200, "xfx", "::=")],
        "quintus" => &[(1150, "fx", "mode")],
        "block" => &[(1150, "fx", "block")],
        "atts" => &[(1150, "fx", "attribute")],
        "lambda" => &[(201, "xfx", "+\\")],
        _ => return None,
    })
}

/// What a Ciao package adds.
pub fn of_package(name: &str) -> Groups {
    match name {
        "assertions" => ASSERTIONS,
        "regtypes" => &[(1150, "fx", "regtype"), (1150, "xfx", "regtype")],
        "modes" | "basicmodes" | "isomodes" => MODES,
        "clpfd" => CLPFD,
        "clpq" | "clpr" => &[(700, "xfx", ".=. .<>. .<. .=<. .>. .>=.")],
        "tabling" => &[(1150, "fx", "table")],
        "block" => &[(1150, "fx", "block")],
        "argnames" => &[(1150, "fx", "argnames"), (950, "xfx", "=>"), (150, "xfx", "$")],
        "andprolog" => &[(950, "xfy", "&")],
        "functional" | "fsyntax" => {
            &[(1150, "fx", "fun_eval fun_return"), (1130, "xfx", ":="), (1050, "xfx", "?"), (50, "fx", "~")]
        }
        _ => &[],
    }
}
