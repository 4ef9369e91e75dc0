//! From sixteen comparisons to sixteen bits.

/// Shifting and or-ing the bits would say the same, but compiles to sixteen scalar steps in place of one.
#[inline(always)]
pub fn bits(holds: impl Fn(usize) -> bool) -> u16 {
    let mut bytes = [0_i8; 16];
    for (lane, byte) in bytes.iter_mut().enumerate() {
        *byte = -i8::from(holds(lane));
    }
    wide::i8x16::from(bytes).to_bitmask() as u16
}
