//! Escaping of arbitrary text for LaTeX. The result compiles with pdfLaTeX without packages, and no part of the input
//! acts as a command.

use tipfield_results::text::printable;

use super::characters::{
    ACCENTS, Accent, GREEK_ALPHABET, LATIN_ALPHABET, MATH, SUBSCRIPTS, SUPERSCRIPTS, TEXT, TEXT_IN_T1,
};

/// The fallback command for a character that LaTeX cannot set. Its arguments are the code point and the character.
pub(super) const FALLBACK: &str = r"\tipfieldchar";
pub(crate) const FALLBACK_DEFINITION: &str = "\
% XeLaTeX and LuaLaTeX set these characters, and pdfLaTeX shows their codes.
\\providecommand{\\tipfieldchar}[2]{\\ifdefined\\Umathcode#2\\else[U+#1]\\fi}%
";
/// The maximum number of accents on one letter. TeX limits the depth to which groups nest.
const STACKED_ACCENTS: usize = 3;
const OGONEK: char = '\u{328}';
const ARROW_ABOVE: char = '\u{20d7}';

/// LaTeX for one character.
enum Glyph {
    Text(String),
    /// Text that needs the font encoding T1.
    TextInT1(String),
    Math(String),
}

pub(crate) fn escaped(text: &str) -> String {
    let mut latex = String::new();
    let text = printable(text);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let Some(mut glyph) = glyph(character) else {
            latex += &format!("{FALLBACK}{{{:04X}}}{{{character}}}", u32::from(character));
            continue;
        };
        let takes_accents = character.is_alphabetic() || matches!(glyph, Glyph::Math(_));
        let max_accents = if takes_accents { STACKED_ACCENTS } else { 0 };
        for _ in 0..max_accents {
            let Some(marked) = characters.peek().and_then(|&mark| marked(&glyph, mark)) else { break };
            glyph = marked;
            characters.next();
        }
        latex += &match glyph {
            Glyph::Text(text) => text,
            Glyph::TextInT1(text) => format!("{{\\fontencoding{{T1}}\\selectfont{text}}}"),
            Glyph::Math(math) => format!("${math}$"),
        };
    }
    latex
}

fn glyph(character: char) -> Option<Glyph> {
    let find = |table: &[(char, &str)]| {
        table.iter().find(|(known, _)| *known == character).map(|(_, command)| (*command).to_owned())
    };
    let text = match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        // After the end of a table row, LaTeX would read these characters as options of `\\`.
        '[' | ']' | '*' => format!("{{{character}}}"),
        '<' | '>' | '|' => return Some(Glyph::Math(character.to_string())),
        _ if character.is_ascii() => character.to_string(),
        _ if character.is_whitespace() => " ".to_owned(),
        _ => {
            return (find(MATH).map(Glyph::Math))
                .or_else(|| find(TEXT).map(Glyph::Text))
                .or_else(|| find(TEXT_IN_T1).map(Glyph::TextInT1))
                .or_else(|| derived(character));
        }
    };
    Some(Glyph::Text(text))
}

/// The glyph of a variant of another character: a subscript, a superscript, a letter of a mathematical alphabet, or an
/// accented letter.
fn derived(character: char) -> Option<Glyph> {
    if let Some(base) = SUBSCRIPTS.base_of(character) {
        return Some(Glyph::Math(format!("_{{{}}}", as_math(base)?)));
    }
    if let Some(base) = SUPERSCRIPTS.base_of(character) {
        return Some(Glyph::Math(format!("^{{{}}}", as_math(base)?)));
    }
    if let Some(base) = plain_letter(character) {
        return as_math(base).map(Glyph::Math);
    }
    ACCENTS.iter().find_map(|accent| accented(&glyph(accent.letters.base_of(character)?)?, accent))
}

fn as_math(character: char) -> Option<String> {
    let (Glyph::Text(latex) | Glyph::TextInT1(latex) | Glyph::Math(latex)) = glyph(character)?;
    Some(latex)
}

/// The ordinary letter for a letter of Unicode's mathematical alphabets, which repeat in bold, italic and other styles.
fn plain_letter(character: char) -> Option<char> {
    let (first, alphabet) = match character {
        '𝐀'..='𝚣' => ('𝐀', LATIN_ALPHABET),
        '𝚨'..='𝟉' => ('𝚨', GREEK_ALPHABET),
        '𝟎'..='𝟿' => ('𝟎', "0123456789"),
        _ => return None,
    };
    alphabet.chars().nth((character as usize - first as usize) % alphabet.chars().count())
}

/// Adds the combining character `mark` to a glyph, if LaTeX can set it there.
fn marked(glyph: &Glyph, mark: char) -> Option<Glyph> {
    match glyph {
        Glyph::Math(base) if mark == ARROW_ABOVE => Some(Glyph::Math(format!("\\vec{{{base}}}"))),
        Glyph::Text(base) if mark == ARROW_ABOVE && base.chars().all(|c| c.is_ascii_alphabetic()) => {
            Some(Glyph::Math(format!("\\vec{{{base}}}")))
        }
        _ => accented(glyph, ACCENTS.iter().find(|accent| accent.mark == mark)?),
    }
}

fn accented(glyph: &Glyph, accent: &Accent) -> Option<Glyph> {
    match glyph {
        Glyph::Math(base) => Some(Glyph::Math(format!("\\{}{{{base}}}", accent.math?))),
        Glyph::Text(base) if accent.mark != OGONEK => Some(Glyph::Text(format!("\\{}{{{base}}}", accent.text))),
        Glyph::Text(base) | Glyph::TextInT1(base) => Some(Glyph::TextInT1(format!("\\{}{{{base}}}", accent.text))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_character_gets_its_command() {
        for (text, latex) in [
            ("Δϵεφϕ", r"$\Delta$$\epsilon$$\varepsilon$$\varphi$$\phi$"),
            ("𝜎𝛀𝑥𝟐", r"$\sigma$$\Omega$$x$$2$"),
            ("T₂ m⁻¹ ≤ 5°", r"T$_{2}$ m$^{-}$$^{1}$ $\leq$ 5$^{\circ}$"),
            ("é e\u{301} ễ ß", r"\'{e} \'{e} \~{\^{e}} \ss{}"),
            ("ε\u{307} ά u\u{20d7}", r"$\dot{\varepsilon}$ $\acute{\alpha}$ $\vec{u}$"),
            ("ą", r"{\fontencoding{T1}\selectfont\k{a}}"),
            ("ą\u{301}", r"{\fontencoding{T1}\selectfont\'{\k{a}}}"),
            ("左", r"\tipfieldchar{5DE6}{左}"),
        ] {
            assert_eq!(escaped(text), latex);
        }
    }

    #[test]
    fn only_the_fallback_lets_a_character_beyond_ascii_through() {
        for character in ' '..='\u{1ffff}' {
            let latex = escaped(&character.to_string());
            assert!(latex.is_ascii() || latex.starts_with(FALLBACK), "{character}");
        }
    }

    #[test]
    fn each_form_has_a_base() {
        for forms in ACCENTS.iter().map(|accent| &accent.letters).chain([&SUBSCRIPTS, &SUPERSCRIPTS]) {
            assert_eq!(forms.forms.chars().count(), forms.bases.chars().count(), "{}", forms.forms);
        }
    }
}
