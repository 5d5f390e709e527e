//! The default method: the fewest lines and arcs that we can find.
//!
//! A biarc pins every second joint to the curve. Here the joints float anywhere in the tolerance
//! band, which takes about half as many arcs. The heart of it is the beam search in [`search`]. The
//! other stages give that search spans with no corner or edge in them, and make of its answers the
//! path that a person would draw. [`fit`] lists them, and `docs/fewest.md` says what each buys.

mod axes;
mod closest;
mod contour;
mod corners;
mod edges;
mod exact;
mod finish;
mod gates;
mod goal;
mod joints;
mod layout;
mod level;
mod limits;
mod measured;
mod rivals;
mod rotation;
mod seam;
mod search;
mod sides;
mod solve;
mod spacing;
mod span;
mod symmetry;
mod tuning;
mod vertices;

pub(in crate::fit) use self::closest::{Closing, EXACT, placed};
use self::contour::Contour;
use self::layout::Layout;
use self::measured::MeasuredCurve;
use crate::fit::context::{Earlier, FitContext, segments_of};
use crate::fit::crossings::{self, Track};
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::steps::Step;

/// Runs the stages in order. From the third on, each hands on a path that the bound has proved.
pub(super) fn fit(context: &FitContext) -> Result<Draft, FitError> {
    // 1. Measure takes the chain, and tells how long an arc is to be expected at each place.
    let curve = MeasuredCurve::new(context);
    let contour = Contour::new(context, &curve);
    // 2. Lay out takes the measured curve, and fixes the corners and edges that every path keeps.
    let layout = Layout::new(&contour);
    let path_of = |contour: &Contour| {
        // 3. Search takes the sides between those corners, and gives each the closest tangent path of the fewest
        // segments that it finds.
        let draft = sides::fit_whole(context, contour, &layout)?;
        // 4. Match takes a closed path, and gives it the curve's symmetry if that costs little.
        let draft = symmetry::symmetric(&contour.quiet(), &layout, draft)?;
        Ok(contour.in_curve_order(draft))
    };
    // 5. Uncross takes a path that crosses itself where the curve does not, and repeats stages 3 and
    // 4 in a band that is narrower there.
    let mut draft = uncrossed(context, &contour, path_of)?;
    // Bending may be what made the path cross, and parting it costs segments.
    if contour.tuning.bends && draft.construction.necks.len() > context.necks.len() {
        let mut unbent = contour.quiet();
        unbent.tuning.bends = false;
        let searched = uncrossed(context, &unbent, path_of)?;
        let rank = |draft: &Draft| (draft.construction.is_crossed, draft.distinct().len());
        if rank(&searched) < rank(&draft) {
            draft = searched;
        }
    }
    context.report(|| Step::Finished {
        arcs: segments_of(draft.distinct()),
    });
    Ok(draft)
}

/// The path of `contour`, found again with more necks for as long as that parts its crossings.
fn uncrossed(
    context: &FitContext,
    contour: &Contour,
    path_of: impl Fn(&Contour) -> Result<Draft, FitError>,
) -> Result<Draft, FitError> {
    /// In dense noise, narrowing the band only moves the crossings about. So a round that calls for
    /// more necks than this must call for less than this share of the last round's. More patience
    /// parts a few more crossings, at the cost of a whole fit for each round.
    const MANY_NECKS: usize = 64;
    const PROGRESS: f64 = 0.8;
    let mut draft = path_of(contour)?;
    let mut needed_before = usize::MAX;
    for round in 0..=crossings::ROUNDS {
        let more = crossings::within(Track::new(context, &draft), round);
        let necks = [&draft.construction.necks[..], &more].concat();
        let is_futile =
            more.len() > MANY_NECKS && more.len() as f64 > PROGRESS * needed_before as f64;
        draft.construction.is_crossed = !more.is_empty();
        if more.is_empty() || is_futile || crossings::is_last(round, &necks) {
            break;
        }
        needed_before = more.len();
        let mut narrowed = contour.quiet();
        narrowed.context.necks = &necks;
        narrowed.context.earlier = Some(Earlier {
            proved: &draft.proved,
            construction: &draft.construction,
        });
        match path_of(&narrowed) {
            // The path that there is still holds the tolerance.
            Err(FitError::Stalled { .. }) => break,
            refitted => draft = refitted?,
        }
    }
    Ok(draft)
}
