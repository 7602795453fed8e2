//! The selection of figures for the first page, which are taken from the pages of the cases.

use std::cmp::Reverse;

use super::Entry;
use crate::document::{Block, Page, Picture};
use crate::figure::Figure;

const CHARTS: usize = 2;

/// Adds the specimen and the first map of the case with the most maps. Then adds up to [`CHARTS`] charts: the first
/// chart of that case, and of the other cases, with priority for those that set `summary`.
pub(super) fn add(page: &mut Page, entries: &[Entry], pages: &[Page]) {
    let maps =
        |page: &Page| page.blocks.iter().filter(|block| matches!(block, Block::Figure(Figure::Map(_), _))).count();
    let mut ranked: Vec<(&Entry, &Page)> = entries.iter().zip(pages).collect();
    ranked.sort_by_key(|(_, page)| Reverse(maps(page)));
    let Some((_, lead)) = ranked.first().copied() else { return };
    ranked[1..].sort_by_key(|(entry, _)| !entry.results.plan.presentation.summary);

    let is_chart = |figure: &Figure| matches!(figure, Figure::Chart(_));
    let mut pictures: Vec<Picture> =
        figures(lead, |figure| matches!(figure, Figure::Specimen(_) | Figure::Solid(_))).collect();
    pictures.extend(first_map(lead));
    let firsts = ranked.iter().filter_map(|(_, page)| figures(page, is_chart).next());
    pictures.extend(firsts.chain(figures(lead, is_chart).skip(1)).take(CHARTS));
    page.blocks.extend(pictures.into_iter().map(Block::Picture));
}

pub(super) fn first_map(page: &Page) -> Option<Picture> {
    figures(page, |figure| matches!(figure, Figure::Map(_))).next()
}

/// The main figures of a page that are of one kind.
fn figures(page: &Page, is_of_kind: fn(&Figure) -> bool) -> impl Iterator<Item = Picture> {
    page.main_blocks().into_iter().filter_map(move |block| match block {
        Block::Figure(figure, stem) if is_of_kind(figure) => Some(Picture {
            image: format!("{}/{stem}.svg", page.folder),
            page: page.path.clone(),
            case: page.title.clone(),
            title: figure.title(),
            is_wide: figure.is_wide(),
        }),
        _ => None,
    })
}
