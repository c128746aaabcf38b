//! Number formatting that keeps up with the search; `format!` would take longer than it.

use std::sync::LazyLock;

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes(*b"00000000");

#[inline(always)]
pub fn push_integer(value: u64, out: &mut Vec<u8>) {
    if value < 10 {
        return out.push(b'0' + value as u8);
    }
    let is_long = value >= EIGHT_DIGITS;
    if is_long {
        push_leading(value / EIGHT_DIGITS, out);
    }
    let digits = eight_digits(value % EIGHT_DIGITS);
    let zeros = if is_long { 0 } else { (digits | 1 << 56).trailing_zeros() / 8 };
    out.extend_from_slice(&((digits | ZEROS) >> (8 * zeros)).to_le_bytes());
    out.truncate(out.len() - zeros as usize);
}

#[inline(never)]
fn push_leading(value: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// The digits of a value below 10⁸, one in each byte, the first lowest.
#[inline]
fn eight_digits(value: u64) -> u64 {
    // Divides all the lanes of a word at once: into fours, then pairs, then single digits.
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
    let pairs = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | ((pairs - 10 * tens) << 8)
}

/// Writes `digits` with a point before its last `decimals`.
fn push_fixed(digits: u64, decimals: u32, out: &mut Vec<u8>) {
    // The fraction is written behind a 1 that keeps its zeros, and which the point then replaces.
    let unit = 10u64.pow(decimals);
    push_integer(digits / unit, out);
    let point = out.len();
    push_integer(unit + digits % unit, out);
    out[point] = b'.';
}

/// A score, with five decimals or six significant digits, whichever is more.
pub fn push_score(score: f64, out: &mut Vec<u8>) {
    // Scores are multiples of a fraction no smaller than this, give or take rounding.
    if score.abs() < 1e-9 {
        return out.extend_from_slice(b"0.00000");
    } else if score < 0.0 {
        out.push(b'-');
    }
    let mut scaled = score.abs() * 1e5;
    let mut decimals = 5;
    while scaled < 1e5 {
        scaled *= 10.0;
        decimals += 1;
    }
    let digits = round(scaled);
    if decimals == 5 && digits < EIGHT_DIGITS / 10 {
        // The usual score, from 1 to 100, fits one word with its point.
        let [_, tens, ones, a, b, c, d, e] = (eight_digits(digits) | ZEROS).to_le_bytes();
        let padding = usize::from(tens == b'0');
        let word = u64::from_le_bytes([tens, ones, b'.', a, b, c, d, e]);
        out.extend_from_slice(&(word >> (8 * padding)).to_le_bytes());
        out.truncate(out.len() - padding);
    } else {
        push_fixed(digits, decimals, out);
    }
}

/// As `f64::round` for a positive value, which is a library call on plain x86-64.
#[inline]
fn round(value: f64) -> u64 {
    let whole = value as i64;
    (whole + i64::from(value - whole as f64 >= 0.5)) as u64
}

/// A p-value, with four significant digits: `4.883e-04`.
pub fn push_pvalue(pvalue: f64, out: &mut Vec<u8>) {
    if pvalue < 1e-300 {
        return out.extend_from_slice(format!("{pvalue:.3e}").as_bytes());
    }
    static POWERS: LazyLock<Vec<f64>> =
        LazyLock::new(|| (0..306).map(|power| 10f64.powi(power)).collect());
    // The binary exponent gives the decimal one, or one more.
    let halvings = 1023 - (pvalue.to_bits() >> 52) as usize;
    let mut exponent = (halvings * 30_103).div_ceil(100_000);
    if pvalue * POWERS[exponent + 3] >= 10_000.0 {
        exponent -= 1;
    }
    let mut digits = round(pvalue * POWERS[exponent + 3]);
    if digits >= 10_000 {
        digits /= 10;
        exponent -= 1;
    }
    let text = eight_digits(digits * 1000 + exponent as u64) | ZEROS;
    let [_, a, b, c, d, hundreds, tens, ones] = text.to_le_bytes();
    let sign = if exponent == 0 { b'+' } else { b'-' };
    if exponent < 100 {
        out.extend_from_slice(&[a, b'.', b, c, d, b'e', sign, tens, ones]);
    } else {
        out.extend_from_slice(&[a, b'.', b, c, d, b'e', sign, hundreds, tens, ones]);
    }
}

/// A count for people to read: `1,234,567`.
pub fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// A number and its noun: `1 hit`, `2,000 hits`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(push: fn(f64, &mut Vec<u8>), value: f64) -> String {
        let mut out = Vec::new();
        push(value, &mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn integers_are_written_in_full() {
        let edges = (0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)]);
        for value in
            (0..20_000).map(|step| step * 10_001).chain(0..1000).chain(edges).chain([u64::MAX])
        {
            let mut out = b"x".to_vec();
            push_integer(value, &mut out);
            assert_eq!(out, format!("x{value}").as_bytes());
        }
    }

    #[test]
    fn scores_keep_six_digits() {
        let scores = [9.75, -12.345678, 0.0123456789, 0.0, 0.9999999].map(|s| text(push_score, s));
        assert_eq!(scores, ["9.75000", "-12.34568", "0.0123457", "0.00000", "1.000000"]);
    }

    #[test]
    fn pvalues_of_every_size_agree_with_the_standard_formatter() {
        let mut rng = fastrand::Rng::with_seed(1);
        for pvalue in (0..20_000).map(|_| 10f64.powf(-300.0 * rng.f64())) {
            assert_eq!(text(push_pvalue, pvalue).parse(), format!("{pvalue:.3e}").parse::<f64>());
        }
    }

    #[test]
    fn pvalues_keep_four_digits() {
        let pvalues =
            [4.8828e-4, 1.0, 0.99999, 9.99996e-11, 1e-5, 0.0].map(|p| text(push_pvalue, p));
        assert_eq!(
            pvalues,
            ["4.883e-04", "1.000e+00", "1.000e+00", "1.000e-10", "1.000e-05", "0.000e0"]
        );
    }
}
