//! Ranges of one parameter, and the search for a root or a minimum in one.

/// A closed range of parameters, with `from <= to`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Interval {
    pub from: f64,
    pub to: f64,
}

impl Interval {
    pub const UNIT: Self = Self::new(0.0, 1.0);

    pub const fn new(from: f64, to: f64) -> Self {
        Self { from, to }
    }

    pub fn width(self) -> f64 {
        self.to - self.from
    }

    /// The parameter `share` of the way along; exact at both ends.
    pub fn at(self, share: f64) -> f64 {
        self.from * (1.0 - share) + self.to * share
    }

    pub fn middle(self) -> f64 {
        self.at(0.5)
    }

    /// How far along `at` lies: the inverse of [`Self::at`].
    pub fn share(self, at: f64) -> f64 {
        (at - self.from) / self.width().max(f64::MIN_POSITIVE)
    }

    pub fn surrounds(self, at: f64) -> bool {
        self.from < at && at < self.to
    }

    pub fn shifted(self, by: f64) -> Self {
        Self::new(self.from + by, self.to + by)
    }

    pub fn split(self, at: f64) -> [Self; 2] {
        [Self::new(self.from, at), Self::new(at, self.to)]
    }

    pub fn halves(self) -> [Self; 2] {
        self.split(self.middle())
    }

    /// Sorts `ranges`, and joins those that meet.
    pub fn merge(ranges: &mut Vec<Self>) {
        ranges.sort_by(|a, b| a.from.total_cmp(&b.from));
        ranges.dedup_by(|later, earlier| {
            let meets = later.from <= earlier.to;
            earlier.to = if meets {
                earlier.to.max(later.to)
            } else {
                earlier.to
            };
            meets
        });
    }

    /// The ends of `count` equal steps, in order.
    pub fn steps(self, count: usize) -> impl Iterator<Item = f64> + Clone {
        (0..=count).map(move |step| self.at(step as f64 / count as f64))
    }

    /// The range in `count` equal parts, in order.
    pub fn parts(self, count: usize) -> impl Iterator<Item = Self> {
        let ends = self.steps(count).zip(self.steps(count).skip(1));
        ends.map(|(from, to)| Self::new(from, to))
    }

    /// The one of [`Self::steps`] at which `cost` is least, and the range between its neighbours.
    pub fn scan(self, count: usize, cost: impl Fn(f64) -> f64) -> (f64, Self) {
        let place = |step: usize| self.at(step.min(count) as f64 / count as f64);
        let costs = self.steps(count).map(cost).enumerate();
        let (best, _) = costs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0));
        let around = Self::new(place(best.saturating_sub(1)), place(best + 1));
        (place(best), around)
    }

    /// Where `value` is zero, given that its signs at the two ends differ (the Illinois method).
    pub fn root(self, value: impl Fn(f64) -> f64, close_enough: f64) -> f64 {
        const STEPS: usize = 80;
        let mut older = (self.from, value(self.from));
        let mut newer = (self.to, value(self.to));
        if older.1.abs() <= close_enough {
            return older.0;
        }
        for _ in 0..STEPS {
            if newer.1.abs() <= close_enough || older.0 == newer.0 {
                break;
            }
            let at = newer.0 + (older.0 - newer.0) * (newer.1 / (newer.1 - older.1));
            let found = value(at);
            older = if (found < 0.0) == (newer.1 < 0.0) {
                (older.0, older.1 / 2.0)
            } else {
                newer
            };
            newer = (at, found);
        }
        newer.0
    }

    /// Where `cost` is least, by golden section. Assumes a single minimum.
    pub fn minimise(self, steps: usize, cost: impl Fn(f64) -> f64) -> f64 {
        const GOLDEN: f64 = 0.618_033_988_749_895;
        let mut range = self;
        let (mut low, mut high) = (self.at(1.0 - GOLDEN), self.at(GOLDEN));
        let mut low_cost = cost(low);
        let mut high_cost = cost(high);
        for _ in 0..steps {
            if low_cost < high_cost {
                range.to = high;
                (high, high_cost) = (low, low_cost);
                low = range.at(1.0 - GOLDEN);
                low_cost = cost(low);
            } else {
                range.from = low;
                (low, low_cost) = (high, high_cost);
                high = range.at(GOLDEN);
                high_cost = cost(high);
            }
        }
        range.middle()
    }
}

/// The index of the first of `items` whose range reaches `at`, or else of the last. The ranges must
/// follow each other.
pub(crate) fn index_reaching<T>(items: &[T], at: f64, range: impl Fn(&T) -> Interval) -> usize {
    items[..items.len() - 1].partition_point(|item| range(item).to < at)
}

/// `f64::max` without its care for NaN, which costs several instructions. It gives `b` for NaN.
#[inline(always)]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `f64::min` in the same way.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
