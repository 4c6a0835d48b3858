//! One self-contained HTML page about an answer: no script, and nothing to fetch.

mod assumptions;
mod frontier;
mod heat;
mod html;
mod importance;
mod map;
mod periods;
mod proof;
mod search;
mod sites;
mod studies;
mod summary;
mod traffic;
mod years;

use html::Page;
use studies::Studies;

use super::answer::Report;
use crate::{Error, Settings};

impl Report<'_> {
    /// The whole report, as one HTML document that has no script and fetches nothing.
    ///
    /// For a solve it runs two studies, the frontier and the site importance. Each gets the limits
    /// of `settings`, and two seconds if that has no time limit. The page marks what they leave
    /// unproven.
    ///
    /// # Errors
    /// If a study fails.
    pub fn html(&self, settings: &Settings) -> Result<String, Error> {
        let studies = Studies::run(self, settings)?;
        let mut page = Page::new();
        // A section that has nothing to say about this kind of result leaves itself out.
        summary::write(self, &mut page);
        assumptions::write(self, &mut page);
        years::held_out(self, &mut page);
        periods::write(self, &mut page);
        traffic::write(self, &mut page);
        years::each(self, &mut page);
        frontier::write(self, &studies, &mut page);
        importance::write(self, &studies, &mut page);
        map::write(self, &mut page);
        heat::write(self, &mut page);
        search::write(self, &mut page);
        proof::write(self, &studies, &mut page);
        let name = self.name.as_ref().map_or_else(String::new, |name| format!(": {name}"));
        let footer = format!("Made by sitediv {}.", env!("CARGO_PKG_VERSION"));
        let title = self.title.clone().unwrap_or_else(|| format!("Site selection{name}"));
        Ok(page.document(&title, &footer))
    }

    /// The answer, its periods and its map, as one `div` for a notebook or another page. It runs
    /// no study, and its styles reach nothing outside it.
    pub fn html_fragment(&self) -> String {
        let mut page = Page::new();
        summary::write(self, &mut page);
        years::held_out(self, &mut page);
        periods::write(self, &mut page);
        traffic::write(self, &mut page);
        map::write(self, &mut page);
        page.fragment()
    }
}
