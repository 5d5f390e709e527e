//! Walks an SVG document and collects the outlines that show.

use std::collections::HashMap;

use nalgebra::Matrix2;
use roxmltree::{Document, Node, NodeId, ParsingOptions};
use svgtypes::{Length, LengthUnit, ViewBox};

use super::style::Styles;
use super::viewport::{Measured, attribute, pixels};
use super::{guard, shapes, viewport};
use crate::curve::Nurbs;
use crate::document::FileError;
use crate::formats::drawing::{Drawing, Linking, Scale, SourceUnit};
use crate::geometry::{Affine, Vector};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// The viewport of a page that states no size at all, in px.
const UNSTATED_SIZE: [f64; 2] = [1000.0, 1000.0];

/// What an element inherits.
#[derive(Clone, Copy)]
struct Context<'a> {
    map: Affine,
    viewport: Vector,
    visible: bool,
    name: &'a str,
    depth: usize,
}

struct Reader<'a, 'input> {
    styles: Styles<'a>,
    by_id: HashMap<&'a str, Node<'a, 'input>>,
    /// The `use` elements that are being expanded.
    expanding: Vec<NodeId>,
    drawing: Drawing,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Drawing, FileError> {
    let text = guard::decode(bytes);
    guard::check(&text)?;
    // No resolver is given, so external entities are never fetched.
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document =
        Document::parse_with_options(text.trim_start(), options).map_err(|error| match error {
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                FileError::invalid(format!(
                    "line {}: the file ends too soon; it may be truncated",
                    text.lines().count()
                ))
            }
            error => {
                FileError::invalid(format!("line {}: not valid XML: {error}", error.pos().row))
            }
        })?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(located(root, "the file is XML, but not SVG"));
    }
    let mut by_id = HashMap::new();
    for (id, node) in document
        .descendants()
        .filter_map(|node| Some((node.attribute("id")?, node)))
    {
        by_id.entry(id).or_insert(node);
    }
    let mut reader = Reader {
        styles: Styles::of(&document),
        by_id,
        expanding: Vec::new(),
        drawing: Drawing::default(),
    };
    let (context, scale) = page(root).map_err(|cause| located(root, &cause))?;
    reader.drawing.scale = scale;
    reader.element(root, context, None)?;
    Ok(reader.drawing)
}

fn located(node: Node, cause: &str) -> FileError {
    FileError::invalid(cause).at(place_of(node))
}

fn place_of(node: Node) -> String {
    format!(
        "line {}, <{}>",
        node.document().text_pos_at(node.range().start).row,
        node.tag_name().name()
    )
}

/// The page, with y up and the origin at its bottom left. A page of a true size is read in its own
/// user units, and any other in px.
fn page<'a>(root: Node) -> Result<(Context<'a>, Scale), String> {
    let stated = |name: &str| {
        Ok::<_, String>(
            attribute::<Length>(root, name)?.filter(|length| length.unit != LengthUnit::Percent),
        )
    };
    let (width, height) = (stated("width")?, stated("height")?);
    let inner = attribute::<ViewBox>(root, "viewBox")?.map(|view| Vector::from([view.w, view.h]));
    let size: Vector = match (
        [width, height].map(|side| side.map(|side| pixels(side, 0.0))),
        inner,
    ) {
        ([Some(width), Some(height)], _) => [width, height].into(),
        ([Some(width), None], Some(inner)) => inner * (width / inner.x),
        ([None, Some(height)], Some(inner)) => inner * (height / inner.y),
        (_, Some(inner)) => inner,
        ([width, height], None) => [
            width.unwrap_or(UNSTATED_SIZE[0]),
            height.unwrap_or(UNSTATED_SIZE[1]),
        ]
        .into(),
    };
    if size.min() <= 0.0 {
        return Err("the page's width and height must be positive".to_owned());
    }
    let true_size = width
        .or(height)
        .is_some_and(|side| !matches!(side.unit, LengthUnit::None | LengthUnit::Px));
    let unit = if true_size {
        viewport::fitted(root, size)?.0.linear.m11
    } else {
        1.0
    };
    let scale = if true_size {
        Scale::Millimetres(unit * SourceUnit::Px.millimetres())
    } else {
        Scale::Unit(SourceUnit::Px)
    };
    let map = Affine {
        linear: Matrix2::new(1.0, 0.0, 0.0, -1.0) / unit,
        shift: [0.0, size.y / unit].into(),
    };
    Ok((
        Context {
            map,
            viewport: size,
            visible: true,
            name: "",
            depth: 0,
        },
        scale,
    ))
}

impl<'a, 'input> Reader<'a, 'input> {
    /// `user` is the `use` element that refers to `node`, if one does.
    fn element(
        &mut self,
        node: Node<'a, 'input>,
        inherited: Context<'a>,
        user: Option<Node>,
    ) -> Result<(), FileError> {
        let tag = node.tag_name().name();
        let fault = |cause: String| located(node, &cause);
        self.drawing
            .visit(1, inherited.depth)
            .map_err(|error| error.at(place_of(node)))?;
        if node
            .tag_name()
            .namespace()
            .is_some_and(|namespace| namespace != SVG)
            || tag == "symbol" && user.is_none()
        {
            return Ok(());
        }
        if self.styles.get(node, "display") == Some("none") {
            self.drawing.count("hidden element or layer was left out");
            return Ok(());
        }
        let mut context = self.enter(node, inherited).map_err(fault)?;
        let measured = Measured {
            node,
            viewport: context.viewport,
        };
        match tag {
            "svg" | "symbol" => {
                context = nested_viewport(measured, context, user).map_err(fault)?
            }
            "g" | "a" | "switch" => {}
            "use" => return self.clone_of(measured, context),
            _ if !context.visible => return Ok(()),
            _ => {
                return self
                    .shape(measured, context)
                    .map_err(|error| error.at(place_of(node)));
            }
        }
        let applies = |child: &Node| {
            tag != "switch"
                || child.attribute("requiredExtensions").is_none()
                    && child.tag_name().name() != "foreignObject"
        };
        let mut children = node
            .children()
            .filter(Node::is_element)
            .filter(applies)
            .take(if tag == "switch" { 1 } else { usize::MAX });
        children.try_for_each(|child| self.element(child, context, None))
    }

    fn enter(
        &mut self,
        node: Node<'a, 'input>,
        inherited: Context<'a>,
    ) -> Result<Context<'a>, String> {
        let mut context = Context {
            depth: inherited.depth + 1,
            ..inherited
        };
        if let Some(text) = self.styles.get(node, "transform") {
            let origin = self
                .styles
                .get(node, "transform-origin")
                .map_or(Ok(Vector::zeros()), |text| origin(text, context.viewport))?;
            let about = Affine::translation(origin)
                .after(&viewport::transform(text)?)
                .after(&Affine::<2>::translation(-origin));
            context.map = context.map.after(&about);
        }
        context.visible = match self.styles.get(node, "visibility") {
            Some("hidden" | "collapse") => false,
            Some("visible") => true,
            _ => context.visible,
        };
        if ["clip-path", "mask"].iter().any(|name| {
            self.styles
                .get(node, name)
                .is_some_and(|value| value != "none")
        }) {
            self.drawing
                .count("clip path or mask was ignored, so its whole shape was read");
        }
        if inherited.depth > 0 {
            context.name = node
                .attribute((INKSCAPE, "label"))
                .or(node.attribute("id"))
                .unwrap_or(context.name);
        }
        Ok(context)
    }

    fn shape(&mut self, element: Measured, context: Context) -> Result<(), FileError> {
        let Some(outlines) = shapes::outlines(element).map_err(FileError::invalid)? else {
            match element.node.tag_name().name() {
                "text" | "flowRoot" => self
                    .drawing
                    .count("text was skipped; convert it to paths in the drawing program"),
                "image" | "foreignObject" => self
                    .drawing
                    .count("picture was skipped; trace it to paths first"),
                _ => {}
            }
            return Ok(());
        };
        let map = Affine::<2, 3>::identity().after(&context.map);
        let mut curves = outlines.into_iter().filter_map(Nurbs::from_pieces);
        curves.try_for_each(|nurbs| {
            self.drawing
                .add(context.name, nurbs.mapped(&map).into(), Linking::Whole)
        })
    }

    fn clone_of(
        &mut self,
        element: Measured<'a, 'input>,
        mut context: Context<'a>,
    ) -> Result<(), FileError> {
        let node = element.node;
        let reference = node
            .attribute("href")
            .or(node.attribute((XLINK, "href")))
            .unwrap_or_default();
        let Some(&original) = reference
            .trim()
            .strip_prefix('#')
            .and_then(|id| self.by_id.get(id))
        else {
            self.drawing
                .count("clone was skipped, because its original is not in this file");
            return Ok(());
        };
        if self.expanding.contains(&node.id()) {
            return Err(located(
                node,
                &format!("{reference} contains a clone of itself (a cycle)"),
            ));
        }
        context.map = context.map.after(&Affine::<2>::translation(
            element
                .pair("x", "y")
                .map_err(|cause| located(node, &cause))?,
        ));
        self.expanding.push(node.id());
        self.element(original, context, Some(node))?;
        self.expanding.pop();
        Ok(())
    }
}

fn origin(text: &str, viewport: Vector) -> Result<Vector, String> {
    let origin: svgtypes::TransformOrigin = text
        .parse()
        .map_err(|error| format!("transform-origin: {error}"))?;
    Ok([
        pixels(origin.x_offset, viewport.x),
        pixels(origin.y_offset, viewport.y),
    ]
    .into())
}

/// The context inside an `svg` or a `symbol`.
fn nested_viewport<'a>(
    element: Measured,
    context: Context<'a>,
    user: Option<Node>,
) -> Result<Context<'a>, String> {
    let side = |name: &str, whole: f64| {
        let given = user.map_or(Ok(None), |node| Measured { node, ..element }.length(name))?;
        Ok::<f64, String>(given.or(element.length(name)?).unwrap_or(whole))
    };
    let (corner, size) = match element.node.parent_element() {
        None => (Vector::zeros(), context.viewport),
        Some(_) => (
            element.pair("x", "y")?,
            [
                side("width", context.viewport.x)?,
                side("height", context.viewport.y)?,
            ]
            .into(),
        ),
    };
    let (inner, viewport) = viewport::fitted(element.node, size)?;
    Ok(Context {
        map: context
            .map
            .after(&Affine::<2>::translation(corner))
            .after(&inner),
        viewport,
        ..context
    })
}
