//! Judges another program's toolpath against a document: the one way in, for the window and the
//! command line.

use std::any::Any;
use std::sync::Arc;

use super::toolpath::Toolpath;
use crate::arc::Segment;
use crate::check::{
    Beside, ExpectationError, Expected, Fault, Feature, Mishap, Note, Placement, Review, Sorted,
    Sorter, Subject, Watcher, collisions,
};
use crate::curve::Band;
use crate::curve::Chain;
use crate::curve::CurveError;
use crate::curve::MAX_COORDINATE;
use crate::document::{Controller, Document, FileError, Preset};
use crate::fit::Fittable;
use crate::formats::gcode::Program;
use crate::geometry::Vector;
use crate::job::unverified;
use crate::motion::{Move, Pace, Plan, SpatialCuts, Stock, Stroke};
use crate::text::{counted, significant};
use crate::toolpath::Obstacle;

/// What the user says of a toolpath, besides what the document says.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Setup {
    /// The Z of the stock's top, in the document's units. `None` is that of the document's machine.
    pub top: Option<f64>,
    pub controller: Option<Controller>,
    pub placement: Placement,
    /// Whether the shift is to be found.
    pub aligns: bool,
}

/// A toolpath, and all that it is judged by.
pub(crate) struct Trial<'a, const D: usize> {
    pub toolpath: &'a Toolpath<D>,
    pub subjects: &'a [Subject<D>],
    pub document: &'a Document,
    pub setup: Setup,
    pub watcher: Watcher<'a>,
}

impl Setup {
    pub fn checked(self) -> Result<Self, FileError> {
        for (name, values) in [
            ("shift", self.placement.shift.as_slice()),
            ("top", self.top.as_slice()),
        ] {
            if !values.iter().all(|value| value.abs() <= MAX_COORDINATE) {
                return Err(FileError::setting(format!("{name}: must be finite")));
            }
        }
        if !(1e-6..=1e6).contains(&self.placement.scale) {
            return Err(FileError::setting("scale: must be from 1e-6 to 1e6"));
        }
        Ok(self)
    }

    /// The same in other units.
    #[cfg(feature = "gui")]
    pub fn converted(self, from: crate::document::Units, to: crate::document::Units) -> Self {
        let convert = |length: f64| length * from.in_millimetres() / to.in_millimetres();
        Self {
            top: self.top.map(convert),
            placement: Placement {
                shift: self.placement.shift.map(convert),
                ..self.placement
            },
            ..self
        }
    }

    /// The Z of the stock's top, in the units of `document`.
    pub fn top_for(&self, document: &Document) -> f64 {
        self.top.unwrap_or(
            document
                .machine
                .as_ref()
                .map_or(0.0, |machine| machine.top / document.units.in_millimetres()),
        )
    }
}

impl Document {
    pub(crate) fn beside(&self) -> Beside {
        match (self.kerf, self.offset) {
            (0.0, 0.0) => Beside::OnLine,
            (0.0, distance) => Beside::Offset(distance),
            (width, _) => Beside::Kerf(width),
        }
    }

    /// The name and the subject of each curve or pass that is to be cut. There is at least one.
    pub(crate) fn cut_subjects<const D: usize>(
        &self,
    ) -> Result<(Vec<String>, Vec<Subject<D>>), FileError> {
        let tolerance = self.options.tolerance;
        let mut names = Vec::new();
        let mut subjects = Vec::new();
        for (index, entry) in self
            .shown()
            .enumerate()
            .filter(|(_, entry)| entry.layer.exported)
        {
            let passes = match self.steered(entry).chains::<D>(tolerance, &|| false) {
                Err(CurveError::SinglePoint) => continue,
                passes => passes.map_err(|error| self.fault(index, error))?,
            };
            for (pass, chain) in passes.into_iter().enumerate() {
                // A zone or a side that is not valid is named here, with its curve.
                Band::of(&chain, tolerance).map_err(|error| self.fault(index, error))?;
                names.push(entry.body.name_of(&entry.name, pass));
                subjects.push(Subject {
                    chain,
                    side: entry.layer.kerf_side,
                    is_cut: true,
                });
            }
        }
        if subjects.is_empty() {
            return Err(FileError::invalid("there is no curve to check against"));
        }
        Ok((names, subjects))
    }

    /// The curves that bound the material and are not exported.
    pub(crate) fn surrounding_subjects<const D: usize>(&self) -> Vec<Subject<D>> {
        let rest = self.surroundings();
        let subjects = rest.shown().flat_map(|entry| {
            let chains = entry
                .body
                .chains::<D>(self.options.tolerance, &|| false)
                .unwrap_or_default();
            chains.into_iter().map(|chain| Subject {
                chain,
                side: entry.layer.kerf_side,
                is_cut: false,
            })
        });
        subjects.collect()
    }
}

impl<const D: usize> Trial<'_, D>
where
    Chain<D>: Fittable<D>,
{
    fn millimetre(&self) -> f64 {
        self.document.units.in_millimetres().recip()
    }

    fn stock(&self) -> Stock {
        Stock {
            top: self.setup.top_for(self.document) / self.millimetre(),
            tool_radius: self.document.beside().distance() / self.millimetre(),
        }
    }

    fn collisions(&self, stock: &Stock, moves: &[Move]) -> Vec<Mishap> {
        let is_pen = self
            .document
            .machine
            .as_ref()
            .is_some_and(|machine| machine.preset == Preset::Pen);
        collisions(stock, is_pen, moves)
    }

    /// The map from the toolpath's millimetres onto the drawing.
    fn onto_drawing(&self, placement: &Placement) -> Placement {
        Placement {
            scale: placement.scale * self.millimetre(),
            ..*placement
        }
    }

    fn placed(&self, mishaps: &[Mishap], placement: &Placement) -> Vec<Mishap> {
        let map = self.onto_drawing(placement);
        mishaps
            .iter()
            .map(|mishap| Mishap {
                ends: mishap.ends.map(|end| map.point(end)),
                depth: mishap.depth * self.millimetre(),
                ..*mishap
            })
            .collect()
    }

    fn own_chains(&self) -> Vec<(usize, Arc<Chain<D>>)> {
        self.subjects
            .iter()
            .enumerate()
            .filter(|(_, subject)| subject.is_cut)
            .map(|(index, subject)| (index, subject.chain.clone()))
            .collect()
    }

    fn measure(
        &self,
        chains: &[(usize, Arc<Chain<D>>)],
        strokes: Vec<Stroke<D>>,
        expected: Option<&Expected>,
    ) -> Result<Review<D>, FileError> {
        Ok(Review::of_strokes(
            chains,
            strokes,
            &self.document.options,
            self.document.limits,
            expected,
            self.watcher,
        )?)
    }

    pub fn judge(&self) -> Result<Review<D>, FileError> {
        let flat = (self.toolpath as &dyn Any).downcast_ref::<Toolpath>();
        let mut review = match flat {
            Some(toolpath) => {
                let subjects: Vec<Subject> = self
                    .subjects
                    .iter()
                    .filter_map(|subject| (subject as &dyn Any).downcast_ref().cloned())
                    .collect();
                let review = Trial {
                    toolpath,
                    subjects: &subjects,
                    document: self.document,
                    setup: self.setup,
                    watcher: self.watcher,
                }
                .in_plane()?;
                *(Box::new(review) as Box<dyn Any>)
                    .downcast()
                    .map_err(|_| FileError::unsupported("the toolpath is not in the plane"))?
            }
            None => self.in_space()?,
        };
        review.context.has_controller = self.setup.controller.is_some();
        review
            .context
            .notices
            .splice(..0, self.toolpath.notices.iter().cloned());
        if let Some(program) = &self.toolpath.program {
            review.add(&[], program.refusals(self.setup.controller));
            review.context.notices.extend(self.blending_notice(program));
        }
        Ok(review)
    }

    fn length(&self, millimetres: f64) -> String {
        format!(
            "{} {}",
            significant(millimetres * self.millimetre(), 4),
            self.document.units.symbol()
        )
    }

    fn blending_notice(&self, program: &Program) -> Option<String> {
        let (blending, line) = program.blending.filter(|(blending, _)| {
            blending * self.millimetre() > self.document.options.tolerance
        })?;
        Some(format!(
            "line {line}: G64 lets the controller stray {} from the program, which is more than the tolerance",
            self.length(blending)
        ))
    }

    fn in_space(&self) -> Result<Review<D>, FileError> {
        if self.setup.aligns || self.document.beside() != Beside::OnLine {
            return Err(FileError::unsupported(
                "a path in space cannot be aligned, and has no kerf or offset; give its shift, or flatten the drawing",
            ));
        }
        let mut mishaps = Vec::new();
        let read;
        let mut strokes = &self.toolpath.strokes;
        if let Some(program) = &self.toolpath.program {
            read = SpatialCuts::of(&program.moves)?
                .strokes
                .iter()
                .map(|stroke| Stroke {
                    segment: stroke.segment.mapped(&crate::geometry::Affine::identity()),
                    line: stroke.line,
                })
                .collect();
            strokes = &read;
            // Unless the top is given, only what is below the whole drawing is surely in the stock.
            let lowest = self
                .subjects
                .iter()
                .map(|subject| subject.chain.extent().min[D - 1])
                .fold(f64::INFINITY, f64::min);
            let floor = (lowest - self.setup.placement.shift.z - self.document.options.tolerance)
                / self.millimetre();
            let stock = if self.setup.top.is_some() {
                self.stock()
            } else {
                Stock {
                    top: floor,
                    ..self.stock()
                }
            };
            mishaps = self.collisions(&stock, &program.moves);
            let feeds = || program.moves.iter().filter(|step| step.pace == Pace::Feed);
            let mishap = |fault: Fault, step: &Move| Mishap {
                fault,
                line: step.line,
                ends: [step.to; 2],
                depth: (stock.top - step.to.z).max(0.0),
            };
            mishaps.extend(
                feeds()
                    .find(|step| !step.has_feed_rate)
                    .map(|step| mishap(Fault::NoFeed, step)),
            );
            let lone = program
                .moves
                .chunk_by(|a, b| a.pace == b.pace)
                .filter(|run| {
                    run[0].pace == Pace::Feed && run.iter().all(|step| !step.is_sideways())
                });
            mishaps.extend(
                lone.filter(|run| run.len() == 1 && run[0].to.z < stock.top)
                    .map(|run| mishap(Fault::StrayPlunge, &run[0])),
            );
        }
        let map = self.onto_drawing(&self.setup.placement);
        let placed = strokes
            .iter()
            .map(|stroke| Stroke {
                segment: map.segment(&stroke.segment),
                ..*stroke
            })
            .collect();
        let mut review = self.measure(&self.own_chains(), placed, None)?;
        review.add(&self.placed(&mishaps, &self.setup.placement), Vec::new());
        review.context.placement = self.setup.placement;
        Ok(review)
    }
}

impl Trial<'_, 2> {
    /// The toolpath from above, in millimetres.
    fn plan(&self) -> Result<Plan, FileError> {
        match &self.toolpath.program {
            Some(program) => Ok(self.stock().plan(&program.moves)?),
            None => Ok(Plan {
                strokes: self.toolpath.strokes.clone(),
                ..Plan::default()
            }),
        }
    }

    fn placed_plan(&self, placement: &Placement) -> Result<Plan, FileError> {
        let mut plan = self.plan()?;
        let map = self.onto_drawing(placement);
        for stroke in plan
            .strokes
            .iter_mut()
            .chain(plan.hops.iter_mut().flatten())
        {
            stroke.segment = map.segment(&stroke.segment);
        }
        Ok(plan)
    }

    fn mishaps(&self, plan: &Plan, placement: &Placement) -> [Vec<Mishap>; 2] {
        let moves = self
            .toolpath
            .program
            .as_ref()
            .map_or(&[][..], |program| &program.moves);
        let stock = self.stock();
        let mut mishaps = self.collisions(&stock, moves);
        mishaps.extend(
            plan.without_feed
                .map(|index| Mishap::new(Fault::NoFeed, &moves[index], &stock)),
        );
        let plunges: Vec<Mishap> = plan
            .plunges
            .iter()
            .map(|index| Mishap::new(Fault::StrayPlunge, &moves[*index], &stock))
            .collect();
        [
            self.placed(&mishaps, placement),
            self.placed(&plunges, placement),
        ]
    }

    fn cuts(&self, placement: &Placement) -> Result<Vec<Segment>, FileError> {
        Ok(self
            .placed_plan(placement)?
            .strokes
            .iter()
            .map(|stroke| stroke.segment)
            .collect())
    }

    fn expected(&self) -> Result<Expected, FileError> {
        Expected::new(
            self.subjects,
            self.document.beside(),
            self.document.options.tolerance,
            self.watcher.cancel,
        )
        .map_err(|error| match error {
            ExpectationError::Fit(error) => error.into(),
            ExpectationError::Unverified(place) => unverified("kerf", place),
        })
    }

    fn in_plane(&self) -> Result<Review, FileError> {
        let tolerance = self.document.options.tolerance;
        let mut placement = self.setup.placement;
        // Most paths need no more than measuring, and arcs for a large drawing take time.
        if self.document.beside() == Beside::OnLine && !self.setup.aligns {
            let mut plan = self.placed_plan(&placement)?;
            if plan.plunges.is_empty() && !plan.strokes.is_empty() {
                let mut review =
                    self.measure(&self.own_chains(), std::mem::take(&mut plan.strokes), None)?;
                if review.is_within_tolerance() {
                    review.add(&self.mishaps(&plan, &placement)[0], Vec::new());
                    review.context.notices = self.height_notices(&plan, &[]);
                    (review.context.notes, review.context.placement) = (
                        Note::list(&[(Feature::Tab, plan.levels.tabs)], &plan.levels),
                        placement,
                    );
                    return Ok(review);
                }
            }
        }
        let expected = self.expected()?;
        if self.setup.aligns {
            placement.shift = expected
                .shift_for(
                    &self.cuts(&Placement {
                        shift: Vector::zeros(),
                        ..placement
                    })?,
                    tolerance,
                )
                .0
                .push(0.0);
        }
        let mut plan = self.placed_plan(&placement)?;
        let [mishaps, plunges] = self.mishaps(&plan, &placement);
        // A drawing is all cuts, so nothing in it is a lead.
        let sorted = if self.toolpath.program.is_some() {
            Sorter::new(&expected, tolerance, self.millimetre()).sort(&plan, &plunges)
        } else {
            Sorted {
                strokes: std::mem::take(&mut plan.strokes),
                ..Sorted::default()
            }
        };
        let is_milled = |subject: &usize| sorted.drilled.binary_search(subject).is_err();
        let chains: Vec<_> = expected
            .chains()
            .into_iter()
            .filter(|(subject, _)| is_milled(subject))
            .collect();
        if sorted.strokes.is_empty() && !chains.is_empty() {
            return Err(FileError::invalid("the toolpath has no cutting moves"));
        }
        if chains.is_empty() && !sorted.strokes.is_empty() {
            return Err(FileError::invalid(
                "kerf: it is too wide for every curve, so there is nothing to check against",
            ));
        }
        let mut review = self.measure(&chains, sorted.strokes, Some(&expected))?;
        review.add(&[mishaps, sorted.stray_plunges].concat(), Vec::new());
        let context = &mut review.context;
        (context.notes, context.placement, context.notices) = (
            sorted.notes,
            placement,
            self.height_notices(&plan, &sorted.tabs),
        );
        let unreached = expected.shortfalls.iter().filter(|shortfall| {
            shortfall.obstacle != Obstacle::SmallHole || is_milled(&shortfall.outline)
        });
        let places: usize = unreached.map(|shortfall| shortfall.places.len()).sum();
        context.has_unreached_places = places > 0;
        if places > 0 {
            context.notices.push(format!("the kerf does not fit the drawing at {}, which no program can cut and none is asked to", counted(places, "place")));
        }
        if !review.is_within_tolerance() {
            review.context.explanation =
                expected.explain(&self.cuts(&Placement::default())?, &placement, tolerance);
        }
        Ok(review)
    }

    /// Says what was done with the feeds above the top, of which `tabs` were counted after all.
    fn height_notices(&self, plan: &Plan, tabs: &[Stroke]) -> Vec<String> {
        let top = self.length(self.stock().top);
        let count = plan
            .above
            .count
            .saturating_sub(tabs.chunk_by(|a, b| a.line == b.line).count());
        let length = plan.above.length
            - tabs
                .iter()
                .map(|stroke| stroke.segment.length())
                .sum::<f64>()
                / self.millimetre();
        let above = (count > 0).then(|| format!("{}, {} in all, stayed above the top of the stock at Z {top} and did not count; if the stock is higher, give its top", counted(count, "feed move"), self.length(length)));
        let none = plan.stays_above.then(|| format!("no feed reaches the top of the stock at Z {top}, so all were counted as cuts and no rapid could be judged; if this is for a mill, give the top"));
        above.into_iter().chain(none).collect()
    }
}
