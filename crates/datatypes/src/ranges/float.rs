//! Numbers the values of `xsd:float` and `xsd:double` consecutively: -INF up to -0 (which is -1), then +0 (which is 0)
//! up to INF, then NaN.

use crate::ranges::line::Line;

/// One of the two floating-point datatypes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Width {
    Single,
    Double,
}

pub(crate) fn single_rank(number: f32) -> i64 {
    Width::Single.rank(number.is_nan(), number.is_sign_negative(), number.abs().to_bits().into())
}

pub(crate) fn double_rank(number: f64) -> i64 {
    Width::Double.rank(number.is_nan(), number.is_sign_negative(), number.abs().to_bits() as i64)
}

impl Width {
    fn rank(self, is_nan: bool, negative: bool, magnitude: i64) -> i64 {
        match (is_nan, negative) {
            (true, _) => self.infinity() + 1,
            (false, true) => !magnitude,
            (false, false) => magnitude,
        }
    }

    fn infinity(self) -> i64 {
        match self {
            Self::Single => f32::INFINITY.to_bits().into(),
            Self::Double => f64::INFINITY.to_bits() as i64,
        }
    }

    /// The ranks of the line that stand for values.
    pub fn spans(self, line: &Line) -> impl Iterator<Item = (i128, i128)> {
        line.spans((!self.infinity()).into(), (self.infinity() + 1).into())
    }

    /// The values on one side of a bound. The two zeros are equal, and NaN is comparable with nothing.
    pub fn beyond(self, bound: i64, upwards: bool, inclusive: bool) -> Line {
        let infinity = self.infinity();
        if bound > infinity {
            return Line::constant(false);
        }
        let (first_equal, last_equal) = if matches!(bound, -1 | 0) { (-1, 0) } else { (bound, bound) };
        let (least, greatest) = match (upwards, inclusive) {
            (true, true) => (first_equal, infinity),
            (true, false) => (last_equal + 1, infinity),
            (false, true) => (!infinity, last_equal),
            (false, false) => (!infinity, first_equal - 1),
        };
        Line::between(least.into(), greatest.into())
    }

    pub fn lexical(self, rank: i64) -> String {
        let (sign, magnitude) = if rank < 0 { ("-", !rank) } else { ("", rank) };
        match self {
            _ if magnitude > self.infinity() => "NaN".into(),
            _ if magnitude == self.infinity() => format!("{sign}INF"),
            Self::Single => format!("{sign}{:?}", f32::from_bits(magnitude as u32)),
            Self::Double => format!("{sign}{:?}", f64::from_bits(magnitude as u64)),
        }
    }
}
