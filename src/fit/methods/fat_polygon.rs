//! Piegl and Tiller (2002): a polygon within half the tolerance of the curve, then the longest
//! biarcs that stay within the other half of the polygon.

use crate::arc::Family;
use crate::fit::context::FitContext;
use crate::fit::draft::Draft;
use crate::fit::error::FitError;
use crate::fit::halving::halve_until;
use crate::fit::longest::longest_span;
use crate::fit::options::Decomposition;
use crate::fit::polygon::{self, Distance};
use crate::fit::steps::Step;
use crate::geometry::Interval;

pub(super) fn fit(context: &FitContext, range: Interval) -> Result<Draft, FitError> {
    let half = context.limit / 2.0;
    let parametric_legs = polygon::parametric_legs(context.chain, range, half);
    let vertices = match context.options.decomposition {
        Decomposition::Geometric => polygon::geometric(context, range, half)?,
        Decomposition::Parametric => polygon::parametric(context, range, parametric_legs)?,
    };
    context.report(|| Step::Fattened {
        vertices: vertices.iter().map(|vertex| vertex.point).collect(),
        radius: half,
    });
    let mut draft = Draft::default();
    let last = vertices.len() - 1;
    let mut start = 0;
    let mut expected = last;
    while start < last {
        context.check_progress(draft.proved.len())?;
        let span_to = |end: usize| Interval::new(vertices[start].at, vertices[end].at);
        let found = longest_span(start, last, expected, |end| {
            context.biarc_near(span_to(end), Distance::Legs, &vertices[start..=end], half)
        });
        let end = found.as_ref().map_or(start + 1, |(end, _)| *end);
        match found.and_then(|(_, biarc)| context.prove(span_to(end), &biarc)) {
            Some(proof) => context.keep(&mut draft.proved, &proof),
            None => draft.append(halve_until(context, span_to(end), |range| {
                let biarc = Family::new(context.chain.end_poses(range)).equal_legs();
                Ok(biarc.and_then(|biarc| context.prove(range, &biarc)))
            })?),
        }
        expected = end - start;
        start = end;
    }
    draft.construction.polygons.push(vertices);
    draft.construction.fat_radius = half;
    draft.construction.parametric_legs = parametric_legs;
    Ok(draft)
}
