//! Colour quantisation: an image with at most 256 colours compresses much better than one in full colour.

use std::cmp::Reverse;

use indexmap::IndexMap;
use plotters::style::RGBColor;

const MAX_COLOURS: usize = 256;

pub(super) struct Indexed {
    pub palette: Vec<RGBColor>,
    pub shades: Vec<u8>,
}

/// Quantises an image. The most frequent colours are kept exactly. Every other colour is replaced by a kept colour,
/// which is within `tolerance` in each channel if 256 colours are enough for that.
pub(super) fn indexed(rgba: &[[u8; 4]], tolerance: u8) -> Indexed {
    let mut counts = IndexMap::<[u8; 4], usize, rustc_hash::FxBuildHasher>::default();
    let runs = runs(rgba);
    for run in &runs {
        *counts.entry(run[0]).or_default() += run.len();
    }
    counts.sort_by_cached_key(|_, count| Reverse(*count));
    let colours: Vec<[u8; 4]> = counts.keys().copied().collect();
    let kept = (tolerance..=u8::MAX).find_map(|tolerance| representatives(&colours, tolerance)).unwrap_or_default();

    let nearest =
        |colour: &[u8; 4]| (0..kept.len()).min_by_key(|&index| distance(kept[index], *colour)).unwrap_or(0) as u8;
    let shade_of: Vec<u8> = colours.iter().map(nearest).collect();
    let mut shades = Vec::with_capacity(rgba.len());
    for run in runs {
        let shade = counts.get_index_of(&run[0]).map_or(0, |index| shade_of[index]);
        shades.resize(shades.len() + run.len(), shade);
    }
    Indexed { palette: kept.iter().map(|&[red, green, blue, _]| RGBColor(red, green, blue)).collect(), shades }
}

/// Divides an image into runs of pixels of one colour.
fn runs(mut rgba: &[[u8; 4]]) -> Vec<&[[u8; 4]]> {
    /// Most runs are long stretches of background, so this many pixels are compared at once.
    const STRIDE: usize = 16;
    let mut runs = Vec::new();
    while let Some(&colour) = rgba.first() {
        let in_strides = STRIDE * rgba.as_chunks().0.iter().take_while(|pixels| **pixels == [colour; STRIDE]).count();
        let length = in_strides + rgba[in_strides..].iter().take_while(|pixel| **pixel == colour).count();
        runs.extend(rgba.split_off(..length));
    }
    runs
}

/// Selects colours so that every colour is within `tolerance` of a selected one. Returns `None` if too many are needed.
fn representatives(colours: &[[u8; 4]], tolerance: u8) -> Option<Vec<[u8; 4]>> {
    let mut kept = Vec::new();
    for &colour in colours {
        if kept.iter().all(|&other| distance(other, colour) > tolerance) {
            kept.push(colour);
        }
        if kept.len() > MAX_COLOURS {
            return None;
        }
    }
    Some(kept)
}

fn distance(a: [u8; 4], b: [u8; 4]) -> u8 {
    a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1])).max(a[2].abs_diff(b[2]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rare_colour_is_kept_among_many_common_ones() {
        let mut image = vec![[255, 0, 0, 255]];
        for shade in 0..900 {
            image.extend([[0, (shade / 30) as u8, (shade % 30) as u8, 255]; 3]);
        }
        let Indexed { palette, shades } = indexed(&image, 1);
        for (colour, shade) in image.iter().zip(shades) {
            let RGBColor(red, green, blue) = palette[usize::from(shade)];
            assert!(distance([red, green, blue, 255], *colour) <= 2);
        }
    }
}
