//! Reads an SVG file into a [`Drawing`], with a curve for each subpath.
//!
//! It walks the elements as a browser would, and follows each `use`. What a browser would show and
//! we cannot, such as text or a clip, is counted for a notice.

use std::collections::HashMap;
use std::rc::Rc;

use roxmltree::{Node, NodeId};

use super::clip::{Clip, samples};
use super::css::Styles;
use super::graphics_state::GraphicsState;
use super::layers::LayerFinder;
use super::length::{Measured, Measures};
use super::shapes::{self, SHAPES};
use super::style::{Style, Variables, parsed};
use super::viewport::Page;
use super::{SVG, guard, transform};
use crate::curve::{Bezier, Nurbs, Weighted};
use crate::document::{Colour, FileError, Layer};
use crate::formats::drawing::{Attributes, Drawing, Linking};
use crate::geometry::{Affine, Bounds, Vector};

const XLINK: &str = "http://www.w3.org/1999/xlink";
const CONTAINERS: [&str; 6] = ["svg", "symbol", "g", "a", "switch", "use"];
/// With this many chords to a piece, a box round a circle is right to a millionth of its radius.
const BOX_CHORDS: u32 = 512;
/// A filled outline gets a notice if its ends are more than this share of its size apart. Less
/// would report mere rounding, and more would miss real gaps.
const SEAM_SHARE: f64 = 1e-3;

/// The outlines of one shape.
type Shape = Vec<Vec<Bezier>>;

struct Reader<'a> {
    styles: Styles,
    layers: LayerFinder,
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    /// The `use` elements that are being expanded.
    expanding: Vec<NodeId>,
    /// While a bounding box or a clip is being measured, shapes go here and not into the drawing.
    gathered: Option<Vec<Shape>>,
    drawing: Drawing,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Drawing, FileError> {
    let text = guard::decode(bytes);
    let document = guard::parse(&text)?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(FileError::invalid("the file is XML, but not SVG").at(place_of(root)));
    }
    let mut by_id = HashMap::new();
    for node in document.descendants() {
        if let Some(id) = node.attribute("id") {
            by_id.entry(id).or_insert(node);
        }
    }
    let mut reader = Reader {
        styles: Styles::of(&document),
        layers: LayerFinder::of(&document),
        by_id,
        expanding: Vec::new(),
        gathered: None,
        drawing: Drawing::default(),
    };
    let state = reader.page(root)?;
    reader.element(root, &state, None)?;
    let mut drawing = reader.drawing;
    if reader.styles.has_imports() {
        drawing.note("a style sheet in another file was not read");
    }
    settle_unpainted(&mut drawing);
    Ok(drawing)
}

/// Shapes that paint nothing stay hidden, unless they are all there is.
fn settle_unpainted(drawing: &mut Drawing) {
    let curves = &mut drawing.curves;
    let unpainted = curves
        .iter()
        .filter(|named| named.attributes.hidden)
        .count();
    if !curves.iter().any(|named| named.attributes.is_shown()) {
        for named in curves {
            named.attributes.hidden = false;
        }
    } else if unpainted > 0 {
        drawing.note(format!(
            "{unpainted} × shape that paints nothing came in hidden"
        ));
    }
}

fn place_of(node: Node) -> String {
    let line = node.document().text_pos_at(node.range().start).row;
    format!("line {line}, <{}>", node.tag_name().name())
}

/// Whether the conditions of an element hold, for a reader of English with no extensions.
fn applies(node: Node) -> bool {
    let is_english = |languages: &str| {
        let mut codes = languages
            .split(',')
            .filter_map(|tag| tag.trim().split('-').next());
        codes.any(|code| code.eq_ignore_ascii_case("en"))
    };
    !node.has_attribute("requiredExtensions")
        && node.attribute("systemLanguage").is_none_or(is_english)
}

fn is_drawable(node: Node) -> bool {
    let tag = node.tag_name().name();
    SHAPES.contains(&tag) || CONTAINERS.contains(&tag) || matches!(tag, "text" | "image")
}

impl<'a> Reader<'a> {
    fn page(&mut self, root: Node<'a, 'a>) -> Result<GraphicsState<'a>, FileError> {
        let style = Style::new(root, self.styles.declared(root)?, &Variables::default());
        let page = Page::of(
            &style,
            Measures::of_viewport(Vector::zeros()).inside(&style),
        );
        self.report(&style);
        let state = GraphicsState::of_page(&page);
        self.drawing.scale = page.scale;
        self.drawing.scale_hint = page.hint;
        self.drawing.page = page.bounds;
        Ok(state)
    }

    fn report(&mut self, style: &Style) {
        for fault in style.take_faults() {
            self.drawing.fault(|| place_of(style.node), fault);
        }
    }

    fn count(&mut self, what: &str) {
        if self.gathered.is_none() {
            self.drawing.count(what);
        }
    }

    /// Reads `node` and all inside it. `user` is the `use` element that refers to it, if one does.
    fn element(
        &mut self,
        node: Node<'a, 'a>,
        inherited: &GraphicsState<'a>,
        user: Option<Measured>,
    ) -> Result<(), FileError> {
        let tag = node.tag_name().name();
        self.drawing.visit(1, inherited.depth, || place_of(node))?;
        let is_known = is_drawable(node) || matches!(tag, "flowRoot" | "foreignObject");
        let is_foreign = node.tag_name().namespace().is_some_and(|own| own != SVG);
        if !is_known || is_foreign || tag == "symbol" && user.is_none() {
            return Ok(());
        }
        let style = Style::new(node, self.styles.declared(node)?, &inherited.variables);
        let is_displayed = style.is_set("display") != Some(false) && applies(node);
        let layer_name = self
            .layers
            .name(node)
            .filter(|_| self.expanding.is_empty() && self.gathered.is_none());
        match tag {
            _ if !is_displayed && layer_name.is_none() => self.count("hidden element was left out"),
            "text" | "flowRoot" => {
                self.count("text was skipped; convert it to paths in the drawing program")
            }
            "image" | "foreignObject" => self.count("picture was skipped; trace it to paths first"),
            _ => {
                let mut state = inherited.inside(&style);
                if let Some(name) = layer_name {
                    state.layer = self.layers.adopt(Layer {
                        hidden: !is_displayed || inherited.layer.hidden,
                        ..Layer::named(name)
                    });
                    if !is_displayed {
                        self.count("layer that is not displayed came in hidden");
                    }
                }
                let element = Measured {
                    style: &style,
                    measures: state.measures,
                };
                self.place(element, &mut state, user)?;
                self.content(element, state, user)?;
                self.report(&style);
            }
        }
        Ok(())
    }

    /// Adds the transform and the clips of `element` to `state`.
    fn place(
        &mut self,
        element: Measured<'_, 'a>,
        state: &mut GraphicsState<'a>,
        user: Option<Measured>,
    ) -> Result<(), FileError> {
        let mut reference = Bounds {
            min: Vector::zeros(),
            max: state.measures.viewport,
        };
        if transform::needs_own_box(element) {
            let local = GraphicsState {
                map: Affine::identity(),
                ..state.clone()
            };
            let shapes = self.gather(|reader| reader.content(element, local, user))?;
            let outlines = shapes.iter().flatten();
            let bounds = Bounds::of(outlines.flat_map(|outline| samples(outline, BOX_CHORDS)));
            reference = if bounds.is_empty() { reference } else { bounds };
        }
        state.map = state.map.after(&transform::transform(element, reference));
        if self.gathered.is_some() {
            return Ok(());
        }
        if element.style.is_set("mask") == Some(true) {
            self.count("mask was ignored, so the whole of what it covers was read");
        }
        let clip_path = element.style.get("clip-path", parsed::<String>);
        if let Some(reference) = clip_path.filter(|text| text != "none") {
            let clip = self.clip(&reference, state)?;
            state.clips.push(Rc::new(clip));
        }
        Ok(())
    }

    /// Runs `walk`, and returns the shapes that it finds without adding them to the drawing.
    fn gather(
        &mut self,
        walk: impl FnOnce(&mut Self) -> Result<(), FileError>,
    ) -> Result<Vec<Shape>, FileError> {
        let outer = self.gathered.replace(Vec::new());
        walk(self)?;
        Ok(std::mem::replace(&mut self.gathered, outer).unwrap_or_default())
    }

    /// A clip that is not made of plain shapes is taken to cut everything.
    fn clip(&mut self, reference: &str, state: &GraphicsState<'a>) -> Result<Clip, FileError> {
        let id = reference
            .strip_prefix("url(")
            .map(|rest| rest.trim_matches([')', '"', '\'', ' ', '#']));
        let is_plain = |node: &Node| {
            node.attribute("clipPathUnits") != Some("objectBoundingBox")
                && !node.has_attribute("clip-path")
        };
        let node = id.and_then(|id| self.by_id.get(id).copied());
        let Some(node) = node.filter(is_plain) else {
            return Ok(Clip::default());
        };
        let style = Style::new(node, self.styles.declared(node)?, &state.variables);
        let mut inner = state.inside(&style);
        let element = Measured {
            style: &style,
            measures: inner.measures,
        };
        let expanding = std::mem::take(&mut self.expanding);
        let shapes = self.gather(|reader| {
            reader.place(element, &mut inner, None)?;
            reader.content(element, inner, None)
        })?;
        self.expanding = expanding;
        Ok(Clip::new(&shapes))
    }

    fn content(
        &mut self,
        element: Measured<'_, 'a>,
        mut state: GraphicsState<'a>,
        user: Option<Measured>,
    ) -> Result<(), FileError> {
        let node = element.style.node;
        let tag = node.tag_name().name();
        match tag {
            "use" => return self.clone_of(element, state),
            _ if SHAPES.contains(&tag) => return self.shape(element, &state),
            "svg" | "symbol" => state.enter_viewport(element, user),
            _ => {}
        }
        let children = node.children().filter(|child| {
            child.is_element() && (tag != "switch" || is_drawable(*child) && applies(*child))
        });
        children
            .take(if tag == "switch" { 1 } else { usize::MAX })
            .try_for_each(|child| self.element(child, &state, None))
    }

    fn shape(&mut self, element: Measured, state: &GraphicsState) -> Result<(), FileError> {
        let node = element.style.node;
        if !state.visible {
            self.count("hidden element was left out");
            return Ok(());
        }
        let outlines = shapes::outlines(element);
        let moved =
            |control: &Weighted| Weighted::new(state.map.apply(control.point()), control.weight);
        let placed = |piece: &Bezier| Bezier::new(piece.controls.iter().map(moved));
        let shape: Shape = outlines
            .iter()
            .map(|outline| outline.iter().map(placed).collect())
            .collect();
        if let Some(gathered) = &mut self.gathered {
            let pieces = shape.iter().map(Vec::len).sum();
            self.drawing.visit(pieces, 0, || place_of(node))?;
            gathered.push(shape);
            return Ok(());
        }
        if shape.is_empty() {
            self.count("shape of no size was skipped");
        }
        let has_area = node.tag_name().name() != "line";
        let fill = state.painting.fill().filter(|_| has_area);
        let colour = state.painting.stroke().or(fill);
        let attributes = Attributes {
            name: state.name.to_owned(),
            layer: state.layer.clone(),
            colour: colour.unwrap_or(Colour::BLACK).unless(None),
            hidden: colour.is_none(),
        };
        if attributes.is_shown() {
            self.note_differences(node, &shape, state);
        }
        let map = Affine::<2, 3>::identity().after(&state.map);
        for nurbs in outlines.into_iter().filter_map(Nurbs::from_pieces) {
            let named = attributes.with(nurbs.mapped(&map), Linking::Whole);
            self.drawing.add_or_skip(named, || place_of(node))?;
        }
        Ok(())
    }

    /// Counts the ways in which the outlines of a shape differ from what a browser shows.
    fn note_differences(&mut self, node: Node, shape: &Shape, state: &GraphicsState) {
        let painting = state.painting;
        let is_open_area = |outline: &Vec<Bezier>| {
            let (first, last) = (&outline[0], &outline[outline.len() - 1]);
            let size = Bounds::union(outline.iter().map(Bezier::bounds)).diagonal();
            (outline.len() > 1 || first.degree() > 1)
                && (last.end() - first.start()).norm() > SEAM_SHARE * size
        };
        let tag = node.tag_name().name();
        let cuts = |clip: &Rc<Clip>| shape.iter().any(|outline| clip.cuts(outline));
        if state.clips.iter().any(cuts) {
            self.count("shape is cut by a clip, which was ignored, so the whole shape was read");
        }
        if painting.is_dashed() {
            self.count("dashed line was read as a solid one");
        }
        if painting.has_markers() && matches!(tag, "path" | "line" | "polyline" | "polygon") {
            self.count("path has markers, such as arrowheads, which were skipped");
        }
        if painting.fill().is_some() && shape.iter().any(is_open_area) {
            self.count("filled path is open, and was left so; close it to cut the whole shape");
        }
    }

    /// Reads the element that a `use` refers to.
    fn clone_of(
        &mut self,
        element: Measured<'_, 'a>,
        mut state: GraphicsState<'a>,
    ) -> Result<(), FileError> {
        let node = element.style.node;
        let reference = node.attribute("href").or(node.attribute((XLINK, "href")));
        let reference = reference.unwrap_or_default();
        let id = reference.trim().strip_prefix('#');
        let Some(&original) = id.and_then(|id| self.by_id.get(id)) else {
            self.count("clone was skipped, because its original is not in this file");
            return Ok(());
        };
        if self.expanding.contains(&node.id()) {
            let cause = format!("{reference} contains a clone of itself (a cycle)");
            return Err(FileError::invalid(cause).at(place_of(node)));
        }
        state.move_to_corner_of(element);
        self.expanding.push(node.id());
        self.element(original, &state, Some(element))?;
        self.expanding.pop();
        Ok(())
    }
}
