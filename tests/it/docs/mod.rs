//! The README and the manual: their examples are run, and their links followed.

#[cfg(unix)]
mod packages;
mod page;
#[cfg(unix)]
mod reader;

pub use page::Page;

#[test]
#[cfg(unix)]
fn every_example_does_what_its_page_shows() {
    let path = crate::cli::path_with_binary();
    Page::all().iter().for_each(|page| reader::Reader::new(path.to_str().unwrap()).follow(page));
}

#[test]
#[cfg(unix)]
#[ignore = "runs Cargo"]
fn the_example_programs_do_what_their_pages_show() {
    let mut reader = reader::Reader::new(&std::env::var("PATH").unwrap());
    // Cargo needs its own home.
    reader.variables.retain(|it| it.0 != "HOME");
    Page::all().iter().flat_map(|page| &page.blocks).filter(|it| it.has("checkout")).for_each(|it| reader.block(it));
}

#[test]
fn every_link_leads_somewhere_and_the_readme_lists_every_page() {
    let (pages, mut broken, mut listed) = (Page::all(), Vec::new(), Vec::new());
    for (page, link) in pages.iter().flat_map(|page| page.links.iter().map(move |link| (page, link))) {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target =
            if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) }.canonicalize().ok();
        let reached = pages.iter().find(|it| it.path.canonicalize().ok() == target);
        if target.is_none() || !anchor.is_empty() && reached.is_none_or(|it| !it.anchors.iter().any(|it| it == anchor))
        {
            broken.push(format!("{}: {link}", page.path.display()));
        }
        listed.extend(reached.filter(|_| page.path == pages[0].path).map(|it| &it.path));
    }
    assert_eq!(broken, [""; 0]);
    pages[1..].iter().for_each(|page| assert!(listed.contains(&&page.path), "{}", page.path.display()));
}
