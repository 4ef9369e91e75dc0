//! A user's text as TeX source.

const MATH_LETTERS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau \
    υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega ≤leq ≥geq ≠neq ≈approx ∞infty ∈in ∪cup ∅emptyset";
/// LaTeX takes these from its companion font, which is a Type 3 bitmap unless cm-super is installed. Publishers
/// refuse those, so each is set from the maths fonts instead.
const SYMBOLS: [(&str, &str); 33] = [
    ("$", r"\$"),
    ("·", r"\cdot"),
    ("×", r"\times"),
    ("÷", r"\div"),
    ("−", "-"),
    ("±", r"\pm"),
    ("¬", r"\neg"),
    ("°", r"{}^\circ"),
    ("µ", r"\mu"),
    ("\u{2126}", r"\Omega"),
    ("¹", "{}^1"),
    ("²", "{}^2"),
    ("³", "{}^3"),
    ("ª", r"{}^\mathrm{a}"),
    ("º", r"{}^\mathrm{o}"),
    ("¼", r"\frac14"),
    ("½", r"\frac12"),
    ("¾", r"\frac34"),
    ("←", r"\leftarrow"),
    ("→", r"\rightarrow"),
    ("↑", r"\uparrow"),
    ("↓", r"\downarrow"),
    ("•", r"\bullet"),
    ("◦", r"\circ"),
    ("†", r"\dagger"),
    ("‡", r"\ddagger"),
    ("§", r"\mathsection"),
    ("¶", r"\mathparagraph"),
    ("£", r"\mathsterling"),
    ("‖", r"\|"),
    ("⟨〈", r"\langle"),
    ("⟩〉", r"\rangle"),
    ("™", r"{}^\mathrm{TM}"),
];
/// Letters that TeX's default encoding lacks, and stops at.
const T1_LETTERS: &str = "«»‹›„‚ÐðÞþĄąĘęĮįŲųǪǫĐđŊŋ˛";

/// Whether a document may have no font with this letter. All have those of Latin-1, and the maths fonts.
pub fn may_be_lacking(letter: char) -> bool {
    letter > 'ÿ' && escaped(&letter.to_string()).starts_with(r"\bfmt")
}

/// Text that TeX sets as it reads, and never runs.
pub fn escaped(text: &str) -> String {
    let escape = |letter: char| match letter {
        _ if let Some((_, maths)) = SYMBOLS.iter().find(|(letters, _)| letters.contains(letter)) => {
            format!("${maths}$")
        }
        '\\' => r"\textbackslash{}".into(),
        '#' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '"' => "''{}".into(),
        // These would join the next letter in a ligature.
        '-' | '`' | '\'' | '!' | '?' | ',' => format!("{letter}{{}}"),
        _ if letter.is_ascii() => letter.to_string(),
        _ => match MATH_LETTERS.split(' ').find_map(|entry| entry.strip_prefix(letter)) {
            Some(name) => format!("$\\{name}$"),
            None => format!(
                "\\bfmt{}{{{letter}}}{{{:04X}}}",
                if T1_LETTERS.contains(letter) { "wide" } else { "letter" },
                u32::from(letter)
            ),
        },
    };
    text.chars().map(escape).collect()
}
