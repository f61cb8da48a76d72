//! Numbers as text, to a set number of digits. A scan writes hundreds of millions, for which `format!` is too slow.

use std::f64::consts::{LN_10, LOG10_2};

/// Powers of ten are tabulated to this exponent on either side. Smaller numbers are written as 0.
const REACH: i32 = 308;
const SMALLEST: f64 = 1e-290;

pub struct Digits {
    count: i32,
    powers: Vec<f64>,
    /// What stands for a number that is not finite.
    pub missing: &'static [u8],
}

impl Digits {
    pub fn new(count: u32, missing: &'static str) -> Self {
        let powers = (-REACH..=REACH).map(|exponent| format!("1e{exponent}").parse().unwrap_or(f64::NAN)).collect();
        Self { count: count.clamp(1, 12) as i32, powers, missing: missing.as_bytes() }
    }

    fn power(&self, exponent: i32) -> f64 {
        self.powers[(exponent.min(REACH) + REACH) as usize]
    }

    pub fn write(&self, value: f64, text: &mut Vec<u8>) {
        let size = value.abs();
        if !size.is_finite() {
            return text.extend_from_slice(self.missing);
        }
        if size < SMALLEST {
            return text.push(b'0');
        }
        if value < 0.0 {
            text.push(b'-');
        }
        let binary = (size.to_bits() >> 52) as i32 - 1023;
        let least = (f64::from(binary) * LOG10_2 + f64::from(REACH)) as i32 - REACH;
        let exponent = least + i32::from(size >= self.power(least + 1));
        self.write_scaled(size * self.power(self.count - 1 - exponent), exponent.into(), text);
    }

    /// Writes 10^−score, however small it is.
    pub fn write_p(&self, score: f64, text: &mut Vec<u8>) {
        if !score.is_finite() {
            return text.extend_from_slice(self.missing);
        }
        let whole = score as i64 + 1;
        self.write_scaled(libm::exp((whole as f64 - score) * LN_10) * self.power(self.count - 1), -whole, text);
    }

    /// `scaled` has the number's digits before its point, and `exponent` is that of the first of them.
    fn write_scaled(&self, scaled: f64, mut exponent: i64, text: &mut Vec<u8>) {
        let mut rounded = (scaled + 0.5) as u64;
        if rounded as f64 >= self.power(self.count) {
            (rounded, exponent) = (rounded / 10, exponent + 1);
        }
        let mut all = [0; 12];
        let digits = in_decimal(rounded, &mut all);
        let digits = &digits[12 - self.count as usize..];
        let used = digits.iter().rposition(|&digit| digit != b'0').map_or(1, |last| last + 1);
        let is_plain = (-4..i64::from(self.count)).contains(&exponent);
        if is_plain && exponent < 0 {
            text.extend_from_slice(&b"0.000"[..(1 - exponent) as usize]);
            return text.extend_from_slice(&digits[..used]);
        }
        let before = if is_plain { exponent as usize + 1 } else { 1 };
        text.extend_from_slice(&digits[..before]);
        if used > before {
            text.push(b'.');
            text.extend_from_slice(&digits[before..used]);
        }
        if !is_plain {
            text.push(b'e');
            write_whole(exponent, text);
        }
    }
}

/// Twelve digits, with zeros in front.
fn in_decimal(value: u64, digits: &mut [u8; 12]) -> &[u8; 12] {
    let groups = [value / 100_000_000, value / 10_000 % 10_000, value % 10_000];
    for (four, group) in digits.as_chunks_mut::<4>().0.iter_mut().zip(groups) {
        // All four digits at once: two halves of 16 bits are split by 10 in one multiplication.
        let halves = (group / 100) as u32 | ((group % 100) as u32) << 16;
        let tens = ((halves * 103) >> 10) & 0x000f_000f;
        *four = (tens | (halves - 10 * tens) << 8 | 0x3030_3030).to_le_bytes();
    }
    digits
}

pub fn write_whole(value: i64, text: &mut Vec<u8>) {
    if value < 0 {
        text.push(b'-');
    }
    let mut all = [0; 12];
    let digits = in_decimal(value.unsigned_abs().min(999_999_999_999), &mut all);
    text.extend_from_slice(&digits[digits.iter().position(|&digit| digit != b'0').unwrap_or(11)..]);
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    fn written(write: impl Fn(&mut Vec<u8>)) -> String {
        let mut text = Vec::new();
        write(&mut text);
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn reads_back_to_its_digits() {
        let mut stream = job::stream(1, 0);
        for count in 3..=12 {
            let digits = Digits::new(count, "NA");
            for _ in 0..5000 {
                let value = stream.random_range(-1.0..1.0) * 10f64.powi(stream.random_range(-40..40));
                let read: f64 = written(|text| digits.write(value, text)).parse().unwrap();
                assert!((read / value - 1.0).abs() <= 0.501 * 10f64.powi(1 - count as i32), "{value} {read}");
            }
        }
    }

    #[test]
    fn writes_the_edges() {
        let digits = Digits::new(6, "NA");
        let all = [0.0, 1.0, -100.0, 0.99999999, 0.00012, 1.5e-5, 1234567.0, f64::NAN];
        let expected = ["0", "1", "-100", "1", "0.00012", "1.5e-5", "1.23457e6", "NA"];
        assert_eq!(all.map(|value| written(|text| digits.write(value, text))), expected);
        assert_eq!(
            [0.0, 2.0, 499.5].map(|score| written(|text| digits.write_p(score, text))),
            ["1", "0.01", "3.16228e-500"]
        );
    }
}
