//! The first page: the verdict, an overview, a few figures, all failures and known differences, and links to the other pages.

use indexmap::IndexMap;
use tipfield_results::files::{FIRST_PAGE, SHARED_FOLDER};
use tipfield_results::text::count;
use tipfield_results::{CaseResults, ExpectationStatus};

use super::case::{error, provenance, verdict};
use super::{Entry, checks, convergence, expectations, fit, numbers, overview, performance, pictures};
use crate::document::{Item, Page};

/// If a report has at most this many cases, the first page shows their main results, and does not collapse their list.
const FEW_CASES: usize = 3;

/// Builds the first page. `pages` are the pages of `entries`, in the same order.
pub(crate) fn first_page<'a>(entries: &[Entry<'a>], pages: &[Page], has_performance: bool) -> Page<'a> {
    let mut page = Page::new(FIRST_PAGE.to_owned(), SHARED_FOLDER, "tipfield report");
    page.blocks.push(verdict(&entries.iter().map(|entry| entry.results).collect::<Vec<_>>()));
    let has_overview = overview::add(&mut page, entries, pages);
    if !has_overview {
        pictures::add(&mut page, entries, pages);
    }
    page.section("Failed checks", |page| failures(page, entries));
    page.section("Known differences from the sources", |page| differences(page, entries));
    page.section("Cases", |page| cases(page, entries));
    if has_overview && entries.len() <= FEW_CASES {
        page.section("Figures", |page| pictures::add(page, entries, pages));
    }
    page.section("Main tables", |page| main_tables(page, entries));
    page.section("About this report", |page| about(page, entries, has_performance));
    page
}

fn cases(page: &mut Page, entries: &[Entry]) {
    let mut open = Vec::new();
    let mut passed = IndexMap::<&str, Vec<Item>>::new();
    for entry in entries.iter().filter(|entry| entry.page().is_some()) {
        if entries.len() > FEW_CASES && entry.results.passed {
            passed.entry(&entry.results.plan.group).or_default().push(case_item(entry));
        } else {
            open.push(case_item(entry));
        }
    }
    page.items(open);
    for (group, items) in passed {
        let group = if group.is_empty() { String::new() } else { format!("{group}: ") };
        page.folded(&format!("{group}{} passed", count(items.len(), "case")), |page| page.items(items));
    }
}

fn failures(page: &mut Page, entries: &[Entry]) {
    for entry in entries {
        let mut items = Vec::new();
        for check in entry.results.checks.iter().filter(|check| !check.passed) {
            let item = checks::item(check);
            items.push(Item { name: format!("{}, {}", entry.results.case, item.name), link: entry.page(), ..item });
        }
        page.items(items);
        error(page, entry.results);
    }
}

fn case_item(entry: &Entry) -> Item {
    let results = entry.results;
    let mut counts = count(results.checks.len(), "check");
    let differences = results.differences().count();
    if differences > 0 {
        counts += &format!(", {}", count(differences, "known difference"));
    }
    if !results.warnings.is_empty() || results.runs.iter().any(|run| !run.warnings.is_empty()) {
        counts += ", with warnings";
    }
    let description = match &results.plan.law {
        Some(law) if results.plan.description.is_empty() => &law.description,
        _ => &results.plan.description,
    };
    let first_sentence = description.split_inclusive(". ").next().unwrap_or_default();
    Item { link: entry.page(), ..Item::new(status(results), &results.case, format!("({counts}) {first_sentence}")) }
}

fn main_tables(page: &mut Page, entries: &[Entry]) {
    for Entry { results, .. } in entries {
        let prefix = format!("{}: ", results.case);
        if entries.len() <= FEW_CASES {
            numbers::main_results(page, results, &prefix);
            fit::parameters(page, results, &prefix);
        }
        if results.plan.presentation.summary {
            page.folded(&results.case, |page| {
                convergence::table(page, results, &prefix);
                expectations::tables(page, results, &prefix);
                for table in &results.findings.tables {
                    page.stored_table(table);
                }
            });
        }
    }
}

fn about(page: &mut Page, entries: &[Entry], has_performance: bool) {
    let mut items = Vec::new();
    if has_performance {
        let link = Some(format!("{SHARED_FOLDER}/{}", performance::PAGE));
        items.push(Item {
            link,
            ..Item::new("", "Performance:", "run time by phase, and against the number of unknowns")
        });
    }
    if let Some(first) = entries.first() {
        items.extend(provenance(&first.results.provenance));
    }
    page.items(items);
    page.paragraph("The page of each case lists its inputs in full.");
}

fn status(results: &CaseResults) -> &'static str {
    if results.passed {
        "pass"
    } else if results.checks.iter().all(|check| check.passed) {
        "part"
    } else {
        "FAIL"
    }
}

fn differences(page: &mut Page, entries: &[Entry]) {
    let mut reasons = IndexMap::<&str, usize>::new();
    let mut items = Vec::new();
    for entry in entries {
        for (source, all) in expectations::by_source(entry.results) {
            let with = |standing: ExpectationStatus| all.iter().filter(|found| found.standing == standing).count();
            let agree = with(ExpectationStatus::Agrees);
            let differ = with(ExpectationStatus::Differs);
            if differ > 0 {
                let remark = format!("{source}: of {}, {agree} agree and {differ} differ.", count(all.len(), "value"));
                items.push(Item { link: entry.page(), ..Item::new("differs", &entry.results.case, remark) });
            }
        }
        for reason in entry.results.differences().filter_map(|found| found.target.differs.as_deref()) {
            *reasons.entry(reason).or_default() += 1;
        }
    }
    page.items(items);
    page.items(
        reasons.into_iter().map(|(reason, values)| Item::new("", format!("{}:", count(values, "value")), reason)),
    );
}
