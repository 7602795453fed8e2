//! The LaTeX commands for non-ASCII characters. None of these commands needs a package.

/// Commands for math mode.
#[rustfmt::skip]
pub(super) const MATH: &[(char, &str)] = &[
    ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"), ('ζ', r"\zeta"),
    ('η', r"\eta"), ('θ', r"\theta"), ('ι', r"\iota"), ('κ', r"\kappa"), ('λ', r"\lambda"), ('μ', r"\mu"),
    ('ν', r"\nu"), ('ξ', r"\xi"), ('ο', r"o"), ('π', r"\pi"), ('ρ', r"\rho"), ('ς', r"\varsigma"), ('σ', r"\sigma"),
    ('τ', r"\tau"), ('υ', r"\upsilon"), ('φ', r"\varphi"), ('χ', r"\chi"), ('ψ', r"\psi"), ('ω', r"\omega"),
    ('Α', r"\mathrm{A}"), ('Β', r"\mathrm{B}"), ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('Ε', r"\mathrm{E}"),
    ('Ζ', r"\mathrm{Z}"), ('Η', r"\mathrm{H}"), ('Θ', r"\Theta"), ('Ι', r"\mathrm{I}"), ('Κ', r"\mathrm{K}"),
    ('Λ', r"\Lambda"), ('Μ', r"\mathrm{M}"), ('Ν', r"\mathrm{N}"), ('Ξ', r"\Xi"), ('Ο', r"\mathrm{O}"), ('Π', r"\Pi"),
    ('Ρ', r"\mathrm{P}"), ('Σ', r"\Sigma"), ('Τ', r"\mathrm{T}"), ('Υ', r"\Upsilon"), ('Φ', r"\Phi"),
    ('Χ', r"\mathrm{X}"), ('Ψ', r"\Psi"), ('Ω', r"\Omega"), ('ϵ', r"\epsilon"), ('ϑ', r"\vartheta"), ('ϕ', r"\phi"),
    ('ϖ', r"\varpi"), ('ϱ', r"\varrho"), ('ϰ', r"\kappa"), ('ϐ', r"\beta"), ('ϴ', r"\Theta"), ('ϒ', r"\Upsilon"),
    ('ϝ', r"\mathit{F}"), ('Ϝ', r"\mathrm{F}"), ('∆', r"\Delta"), ('ɛ', r"\varepsilon"), ('\u{b5}', r"\mu"),
    ('\u{2126}', r"\Omega"), ('\u{212a}', r"\mathrm{K}"), ('−', r"-"), ('±', r"\pm"),
    ('∓', r"\mp"), ('×', r"\times"), ('÷', r"\div"), ('·', r"\cdot"), ('⋅', r"\cdot"), ('∙', r"\cdot"),
    ('•', r"\bullet"), ('∗', r"\ast"), ('∘', r"\circ"), ('⁄', r"/"), ('∕', r"/"), ('√', r"\surd"), ('∞', r"\infty"),
    ('∂', r"\partial"), ('∇', r"\nabla"), ('∑', r"\sum"), ('∏', r"\prod"), ('∫', r"\int"), ('∮', r"\oint"),
    ('≤', r"\leq"), ('≥', r"\geq"), ('⩽', r"\leq"), ('⩾', r"\geq"), ('≠', r"\neq"), ('≈', r"\approx"),
    ('≃', r"\simeq"), ('≅', r"\cong"), ('≡', r"\equiv"), ('∼', r"\sim"), ('∝', r"\propto"), ('≪', r"\ll"),
    ('≫', r"\gg"), ('⊥', r"\perp"), ('⟂', r"\perp"), ('∥', r"\parallel"), ('‖', r"\Vert"), ('∠', r"\angle"),
    ('⊗', r"\otimes"), ('⊕', r"\oplus"), ('⊙', r"\odot"), ('∈', r"\in"), ('∉', r"\notin"), ('⊂', r"\subset"),
    ('⊃', r"\supset"), ('⊆', r"\subseteq"), ('⊇', r"\supseteq"), ('∩', r"\cap"), ('∪', r"\cup"), ('∅', r"\emptyset"),
    ('⌀', r"\emptyset"), ('∀', r"\forall"), ('∃', r"\exists"), ('¬', r"\neg"), ('∧', r"\wedge"), ('∨', r"\vee"),
    ('→', r"\rightarrow"), ('←', r"\leftarrow"), ('↑', r"\uparrow"), ('↓', r"\downarrow"), ('↔', r"\leftrightarrow"),
    ('⇒', r"\Rightarrow"), ('⇐', r"\Leftarrow"), ('⇔', r"\Leftrightarrow"), ('↦', r"\mapsto"), ('⟨', r"\langle"),
    ('⟩', r"\rangle"), ('△', r"\triangle"), ('°', r"^{\circ}"), ('℃', r"^{\circ}\mathrm{C}"), ('′', r"^{\prime}"),
    ('″', r"^{\prime\prime}"), ('‴', r"^{\prime\prime\prime}"), ('ℓ', r"\ell"), ('ℏ', r"\hbar"), ('ℝ', r"\mathbf{R}"),
    ('ℂ', r"\mathbf{C}"), ('ℕ', r"\mathbf{N}"), ('ℤ', r"\mathbf{Z}"), ('ℎ', r"h"), ('½', r"\frac12"),
    ('⅓', r"\frac13"), ('⅔', r"\frac23"), ('¼', r"\frac14"), ('¾', r"\frac34"), ('‰', r"^0\!/\!_{00}"),
    ('†', r"\dagger"), ('‡', r"\ddagger"),
];

/// Commands for text.
#[rustfmt::skip]
pub(super) const TEXT: &[(char, &str)] = &[
    ('ß', r"\ss{}"), ('æ', r"\ae{}"), ('Æ', r"\AE{}"), ('œ', r"\oe{}"), ('Œ', r"\OE{}"), ('ø', r"\o{}"),
    ('Ø', r"\O{}"), ('ł', r"\l{}"), ('Ł', r"\L{}"), ('ı', r"\i{}"), ('ȷ', r"\j{}"), ('ĳ', r"ij"), ('Ĳ', r"IJ"),
    ('ﬁ', r"fi"), ('ﬂ', r"fl"), ('\u{212b}', r"\AA{}"), ('‐', r"-"), ('‑', r"-"), ('–', r"{--}"), ('—', r"{---}"),
    ('‘', r"{`}"), ('’', r"{'}"), ('“', r"{``}"), ('”', r"{''}"), ('…', r"\ldots{}"), ('¡', r"!`"), ('¿', r"?`"),
    ('§', r"\S{}"), ('¶', r"\P{}"), ('£', r"\pounds{}"), ('€', r"\texteuro{}"), ('©', r"\copyright{}"),
    ('®', r"\textregistered{}"), ('™', r"\texttrademark{}"), ('Ⅰ', r"I"), ('Ⅱ', r"II"), ('Ⅲ', r"III"),
];

/// Commands for text that need the font encoding T1, which is not the default.
#[rustfmt::skip]
pub(super) const TEXT_IN_T1: &[(char, &str)] = &[
    ('ð', r"\dh"), ('Ð', r"\DH"), ('þ', r"\th"), ('Þ', r"\TH"), ('đ', r"\dj"), ('Đ', r"\DJ"), ('ŋ', r"\ng"),
    ('Ŋ', r"\NG"), ('«', r"\guillemotleft"), ('»', r"\guillemotright"), ('‹', r"\guilsinglleft"),
    ('›', r"\guilsinglright"), ('„', r"\quotedblbase"), ('‚', r"\quotesinglbase"),
];

/// Variant forms of characters: each character of `forms` is a variant of the character at the same index in `bases`.
pub(super) struct Forms {
    pub forms: &'static str,
    pub bases: &'static str,
}

impl Forms {
    pub fn base_of(&self, form: char) -> Option<char> {
        self.bases.chars().nth(self.forms.chars().position(|known| known == form)?)
    }
}

pub(super) const SUBSCRIPTS: Forms = Forms {
    forms: "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ",
    bases: "0123456789+-=()aehijklmnoprstuvxβγρφχ",
};

pub(super) const SUPERSCRIPTS: Forms = Forms {
    forms: "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ªºᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂᵝᵞᵟᶿᵠᵡ",
    bases: "0123456789+-=()aoabcdefghijklmnoprstuvwxyzABDEGHIJKLMNOPRTUVWβγδθφχ",
};

/// The Greek letters in the order of each of Unicode's mathematical alphabets.
pub(super) const GREEK_ALPHABET: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϴΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ";
pub(super) const LATIN_ALPHABET: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

pub(super) struct Accent {
    /// The combining character.
    pub mark: char,
    /// The name of the accent's command in text mode.
    pub text: &'static str,
    /// The name of the accent's command in maths mode, if it has one.
    pub math: Option<&'static str>,
    /// The precomposed Unicode letters with this accent.
    pub letters: Forms,
}

pub(super) const ACCENTS: &[Accent] = &[
    Accent {
        mark: '\u{300}',
        text: "`",
        math: Some("grave"),
        letters: Forms {
            forms: "ÀÈÌÒÙàèìòùǛǜǸǹḔḕṐṑẀẁẦầẰằỀềỒồỜờỪừỲỳ", bases: "AEIOUaeiouÜüNnĒēŌōWwÂâĂăÊêÔôƠơƯưYy"
        },
    },
    Accent {
        mark: '\u{301}',
        text: "'",
        math: Some("acute"),
        letters: Forms {
            forms: "ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹźǗǘǴǵǺǻǼǽǾǿΆΈΉΊΌΎΏΐάέήίΰόύώḈḉḖḗḮḯḰḱḾḿṌṍṒṓṔṕṸṹẂẃẤấẮắẾếỐốỚớỨứ",
            bases: "AEIOUYaeiouyCcLlNnRrSsZzÜüGgÅåÆæØøΑΕΗΙΟΥΩϊαεηιϋουωÇçĒēÏïKkMmÕõŌōPpŨũWwÂâĂăÊêÔôƠơƯư",
        },
    },
    Accent {
        mark: '\u{302}',
        text: "^",
        math: Some("hat"),
        letters: Forms {
            forms: "ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷẐẑẬậỆệỘộ", bases: "AEIOUaeiouCcGgHhJjSsWwYyZzẠạẸẹỌọ"
        },
    },
    Accent {
        mark: '\u{303}',
        text: "~",
        math: Some("tilde"),
        letters: Forms {
            forms: "ÃÑÕãñõĨĩŨũṼṽẪẫẴẵẼẽỄễỖỗỠỡỮữỸỹ", bases: "ANOanoIiUuVvÂâĂăEeÊêÔôƠơƯưYy"
        },
    },
    Accent {
        mark: '\u{304}',
        text: "=",
        math: Some("bar"),
        letters: Forms {
            forms: "ĀāĒēĪīŌōŪūǕǖǞǟǠǡǢǣǬǭȪȫȬȭȰȱȲȳḠḡḸḹṜṝ", bases: "AaEeIiOoUuÜüÄäȦȧÆæǪǫÖöÕõȮȯYyGgḶḷṚṛ"
        },
    },
    Accent {
        mark: '\u{306}',
        text: "u",
        math: Some("breve"),
        letters: Forms { forms: "ĂăĔĕĞğĬĭŎŏŬŭḜḝẶặ", bases: "AaEeGgIiOoUuȨȩẠạ" },
    },
    Accent {
        mark: '\u{307}',
        text: ".",
        math: Some("dot"),
        letters: Forms {
            forms: "ĊċĖėĠġİŻżȦȧȮȯḂḃḊḋḞḟḢḣṀṁṄṅṖṗṘṙṠṡṤṥṦṧṨṩṪṫẆẇẊẋẎẏẛ",
            bases: "CcEeGgIZzAaOoBbDdFfHhMmNnPpRrSsŚśŠšṢṣTtWwXxYyſ",
        },
    },
    Accent {
        mark: '\u{308}',
        text: "\"",
        math: Some("ddot"),
        letters: Forms {
            forms: "ÄËÏÖÜäëïöüÿŸΪΫϊϋḦḧṎṏṺṻẄẅẌẍẗ", bases: "AEIOUaeiouyYΙΥιυHhÕõŪūWwXxt"
        },
    },
    Accent {
        mark: '\u{30a}', text: "r", math: Some("mathring"), letters: Forms { forms: "ÅåŮůẘẙ", bases: "AaUuwy" }
    },
    Accent { mark: '\u{30b}', text: "H", math: None, letters: Forms { forms: "ŐőŰű", bases: "OoUu" } },
    Accent {
        mark: '\u{30c}',
        text: "v",
        math: Some("check"),
        letters: Forms {
            forms: "ČčĎďĚěĽľŇňŘřŠšŤťŽžǍǎǏǐǑǒǓǔǙǚǦǧǨǩǮǯǰȞȟ",
            bases: "CcDdEeLlNnRrSsTtZzAaIiOoUuÜüGgKkƷʒjHh",
        },
    },
    Accent {
        mark: '\u{323}',
        text: "d",
        math: None,
        letters: Forms {
            forms: "ḄḅḌḍḤḥḲḳḶḷṂṃṆṇṚṛṢṣṬṭṾṿẈẉẒẓẠạẸẹỊịỌọỢợỤụỰựỴỵ",
            bases: "BbDdHhKkLlMmNnRrSsTtVvWwZzAaEeIiOoƠơUuƯưYy",
        },
    },
    Accent { mark: '\u{326}', text: "textcommabelow", math: None, letters: Forms { forms: "ȘșȚț", bases: "SsTt" } },
    Accent {
        mark: '\u{327}',
        text: "c",
        math: None,
        letters: Forms { forms: "ÇçĢģĶķĻļŅņŖŗŞşŢţȨȩḐḑḨḩ", bases: "CcGgKkLlNnRrSsTtEeDdHh" },
    },
    Accent {
        mark: '\u{328}', text: "k", math: None, letters: Forms { forms: "ĄąĘęĮįŲųǪǫ", bases: "AaEeIiUuOo" }
    },
    Accent {
        mark: '\u{331}',
        text: "b",
        math: None,
        letters: Forms { forms: "ḆḇḎḏḴḵḺḻṈṉṞṟṮṯẔẕẖ", bases: "BbDdKkLlNnRrTtZzh" },
    },
];
