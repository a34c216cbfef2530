//! For the tests that generate a part of the manual.

/// The page must end in `generated`, after its comment that says so. With `UPDATE_DOCS` set, it is made to.
pub fn assert_generated(page: &str, generated: &str) {
    let path = format!("{}/docs/{page}", env!("CARGO_MANIFEST_DIR"));
    let written = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let (prose, old) = written.split_once(" -->\n").unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return std::fs::write(path, format!("{prose} -->\n{generated}")).unwrap();
    }
    assert!(old == generated, "docs/{page} is stale: run this test with UPDATE_DOCS=1");
}
