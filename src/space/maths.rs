//! The transcendental functions that a run uses, whose last bit differs from one maths library to the next.
//!
//! Clippy refuses the standard library's and glam's in the folders that plan (see `clippy.toml`).

use std::sync::LazyLock;

use parry3d::math::{Rotation, Vector};

use crate::keyword::keyword_enum;

keyword_enum! {
    /// Whose sines, logarithms and powers a run uses.
    pub enum Maths {
        /// bfmt's own, which give the same run on every computer
        #[default]
        Portable,
        /// This system's, as version 1 files were planned with
        System,
    }
}

macro_rules! functions {
    ($($name:ident($($argument:ident),*) -> $result:ty = $portable:path;)*) => {
        #[allow(clippy::disallowed_methods)]
        impl Maths {$(
            #[inline]
            pub(crate) fn $name(self, $($argument: f64),*) -> $result {
                match self {
                    Self::Portable => $portable($($argument),*),
                    Self::System => f64::$name($($argument),*),
                }
            }
        )*}
    };
}

functions! {
    sin(x) -> f64 = libm::sin;
    cos(x) -> f64 = libm::cos;
    sin_cos(x) -> (f64, f64) = libm::sincos;
    asin(x) -> f64 = libm::asin;
    atan2(y, x) -> f64 = libm::atan2;
    ln(x) -> f64 = libm::log;
    powf(base, exponent) -> f64 = libm::pow;
}

/// What [`Maths::fingerprint`] gives with glibc 2.36 on an x86-64 processor with FMA.
const VERSION_1_FINGERPRINT: u32 = 4_015_854_349;

impl Maths {
    /// The turn by `angle` radians about the unit vector `axis`.
    #[inline]
    pub(crate) fn rotation(self, axis: Vector, angle: f64) -> Rotation {
        let (sin, cos) = self.sin_cos(angle * 0.5);
        let imaginary = axis * sin;
        Rotation::from_xyzw(imaginary.x, imaginary.y, imaginary.z, cos)
    }

    /// The turn about `spin` by its length.
    #[inline]
    pub(crate) fn rotation_by(self, spin: Vector) -> Rotation {
        let angle = spin.length();
        if angle == 0.0 { Rotation::IDENTITY } else { self.rotation(spin / angle, angle) }
    }

    /// A checksum of its results. Good libraries differ in about one result in a thousand.
    fn fingerprint(self) -> u32 {
        const ARGUMENTS: u32 = 8192;
        let mut hasher = crc32fast::Hasher::new();
        for index in 1..ARGUMENTS {
            let x = std::hint::black_box(f64::from(index) / f64::from(ARGUMENTS));
            let (sin, cos) = self.sin_cos(6.0 * x);
            for value in [sin, cos, self.asin(x), self.atan2(x, 0.3), self.ln(x), self.powf(x, 1.0 / 6.0)] {
                hasher.update(&value.to_le_bytes());
            }
        }
        hasher.finalize()
    }

    /// Whether this system's library gives the results that version 1 was released with.
    pub(crate) fn system_is_as_in_version_1() -> bool {
        static IS_SAME: LazyLock<bool> = LazyLock::new(|| Maths::System.fingerprint() == VERSION_1_FINGERPRINT);
        *IS_SAME
    }
}

/// The unit vector at `angle` radians from the x axis.
pub fn direction(angle: f64) -> parry2d::math::Vector {
    let (sin, cos) = libm::sincos(angle);
    parry2d::math::Vector::new(cos, sin)
}

/// Without the care for NaN that makes the standard library's slow.
#[inline(always)]
pub fn larger<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// As [`larger`].
#[inline(always)]
pub fn smaller<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

/// By repeated multiplication, since `powi` with an exponent that is not a constant may call the system's `pow`.
pub fn power(base: f64, exponent: usize) -> f64 {
    (0..exponent).fold(1.0, |product, _| product * base)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portable_results_never_change() {
        // Saved runs depend on every bit, so an update of `libm` that changes one must not go unseen.
        assert_eq!(Maths::Portable.fingerprint(), 2_324_691_877);
    }
}
