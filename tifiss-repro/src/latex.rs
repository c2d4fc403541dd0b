//! Text that stays text in LaTeX.

use crate::text::printable;

/// The symbols that pdfLaTeX does not know, each with its command in mathematics.
const SYMBOLS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa \
    λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega Γ Gamma Δ Delta \
    Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega ≤ leq ≥ geq ≠ neq ≈ approx ∞ infty ∇ nabla ∂ partial \
    ∫ int √ surd ∈ in ‖ Vert ′ prime ⊗ otimes ⋅ cdot";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉₋₊";

/// Greek letters and common symbols become commands. Other characters are left to the document's fonts.
pub(crate) fn escape(text: &str) -> String {
    let among = |set: &str, c: char| {
        "0123456789-+"
            .chars()
            .zip(set.chars())
            .find(|pair| pair.1 == c)
            .map(|pair| pair.0)
    };
    let mut escaped = String::new();
    for c in printable(text).chars() {
        let mut words = SYMBOLS
            .split(' ')
            .skip_while(|word| c.is_ascii() || !word.starts_with(c));
        escaped += &match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
            // These would start an option, or end a ligature.
            '[' | '*' | '`' => format!("{{{c}}}"),
            '-' if escaped.ends_with('-') => "{}-".into(),
            '\\' => r"\textbackslash{}".into(),
            '~' => r"\textasciitilde{}".into(),
            '^' => r"\textasciicircum{}".into(),
            '<' | '>' | '|' => format!("${c}$"),
            '−' => r"\ensuremath{-}".into(),
            _ if let Some(digit) = among(RAISED, c) => format!(r"\ensuremath{{{{}}^{digit}}}"),
            _ if let Some(digit) = among(LOWERED, c) => format!(r"\ensuremath{{{{}}_{digit}}}"),
            _ if let Some(command) = words.nth(1) => format!(r"\ensuremath{{\{command}}}"),
            _ => c.into(),
        };
    }
    escaped
}

/// A number as mathematics, with a true minus and a power of ten. Anything else is text.
#[cfg(feature = "engine")]
pub(crate) fn number_or_text(text: &str) -> String {
    if !text.parse().is_ok_and(f64::is_finite) {
        return escape(text);
    }
    match text
        .split_once(['e', 'E'])
        .map(|(digits, power)| (digits, power.parse::<i32>()))
    {
        Some((digits, Ok(power))) => format!(r"\ensuremath{{{digits}\times10^{{{power}}}}}"),
        _ => format!(r"\ensuremath{{{text}}}"),
    }
}
