//! A logarithm without a division or a branch. A batch takes one for nearly every number that it draws.

use std::sync::LazyLock;

/// So many leading bits of a number choose its row of the table.
const BITS: u32 = 7;

/// For the middle of each stretch between 1 and 2: that number, its reciprocal and its logarithm.
static TABLE: LazyLock<[[f64; 3]; 1 << BITS]> = LazyLock::new(|| {
    let middle = |row: usize| 1.0 + (row as f64 + 0.5) / f64::from(1 << BITS);
    std::array::from_fn(|row| [middle(row), 1.0 / middle(row), libm::log(middle(row))])
});

/// For a positive normal number. It is the same on every system, and within 10⁻¹⁵ (1 + |ln x|) of the truth.
#[inline(always)]
pub(super) fn ln(number: f64) -> f64 {
    let (exponent, fraction) = ((number.to_bits() >> 52) as i64 - 1023, number.to_bits() & ((1 << 52) - 1));
    let [middle, reciprocal, of_middle] = TABLE[(fraction >> (52 - BITS)) as usize];
    let x = (f64::from_bits(fraction | 1.0_f64.to_bits()) - middle) * reciprocal;
    let square = x * x;
    let series = x + square * ((x * (1.0 / 3.0) - 0.5) + square * (x * 0.2 - 0.25));
    exponent as f64 * std::f64::consts::LN_2 + of_middle + series
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_keeps_its_bound() {
        for x in (1..=100_000).map(|step| f64::from(step) / 1e5).flat_map(|x| [x, x * 1e-27]) {
            assert!((super::ln(x) - x.ln()).abs() <= 1e-15 * (1.0 + x.ln().abs()), "{x}");
        }
    }
}
