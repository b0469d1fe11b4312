//! How numbers are shown to people. Files for programs carry every digit.

/// Decimals that show about five digits of a length, and never fewer than two.
pub(crate) fn decimals_for(length: f64) -> usize {
    if length > 0.0 { (4.0 - length.log10().floor()).clamp(2.0, 20.0) as usize } else { 2 }
}

pub(crate) fn format_length(length: f64) -> String {
    if length.fract() == 0.0 {
        format!("{length:.0}")
    } else {
        format!("{length:.*}", decimals_for(length))
    }
}

/// Three significant digits, without an exponent.
pub(crate) fn significant(value: f64) -> String {
    let decimals =
        if value == 0.0 { 0.0 } else { (2.0 - value.abs().log10().floor()).clamp(0.0, 20.0) };
    format!("{value:.*}", decimals as usize)
}

pub(crate) fn format_p_value(p_value: f64) -> String {
    match p_value {
        0.001.. => format!("{p_value:.3}"),
        1e-300.. => format!("{p_value:.1e}"),
        _ => "<1e-300".to_owned(),
    }
}
