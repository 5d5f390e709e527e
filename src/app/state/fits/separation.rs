//! The last stage of fitting a drawing, which needs every curve's fit: parting the paths that
//! cross.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Slots;
use super::analysis::Analysis;
use super::slot::Passes;
use crate::app::state::task::TaskError;
use crate::curve::Chain;
use crate::document::CurveId;
use crate::fit::{Cancel, Fit, Fittable};

/// What each curve is to show: new fits, or with `None` its own again. Curves that already show
/// their own and should go on doing so are left out.
pub(super) type Separation<const D: usize> = BTreeMap<CurveId, Option<Passes<D>>>;

/// `order` lists the curves that are cut, as the job does.
pub(super) fn separate<const D: usize>(
    slots: &Slots<D>,
    order: impl Iterator<Item = CurveId>,
    cancel: &Cancel,
) -> Result<Separation<D>, TaskError>
where
    Chain<D>: Fittable<D>,
{
    // Only surfaces have several passes, and paths in space are not parted.
    let own: Vec<(CurveId, &Analysis<D>)> = order
        .filter_map(|id| Some((id, &**slots.get(&id)?.own_passes()?.first()?)))
        .collect();
    let fits: Vec<&Fit<D>> = own.iter().map(|(_, analysis)| &*analysis.fit).collect();
    let parted_before = slots.values().filter(|slot| slot.alone.is_some());
    let mut separation: Separation<D> = parted_before.map(|slot| (slot.id, None)).collect();
    for (index, fit) in Chain::<D>::parted(&fits, cancel)? {
        let (id, alone) = own[index];
        let analysis = Analysis::new(fit, alone.time, slots[&id].settings.offset);
        separation.insert(id, Some(Arc::new([Arc::new(analysis)])));
    }
    Ok(separation)
}
