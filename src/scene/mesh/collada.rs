//! COLLADA 1.4, as SketchUp and Blender write it, turned so that y is up as OMPL.app turns it.

use std::collections::HashMap;
use std::str::FromStr;

use parry3d::math::{Matrix, Vector};
use roxmltree::{Document, Node};

use super::{Corner, Soup, Transform};
use crate::error::{Error, Result};
use crate::words::quoted;

const MAX_NESTING: usize = 64;
const MAX_INSTANCES: usize = 1_000_000;

/// The corners of one element, and how many of them each of its polygons has.
struct Element(Vec<Corner>, Vec<usize>);

struct Reader<'a, 'x> {
    by_id: HashMap<&'a str, Node<'a, 'x>>,
    geometries: HashMap<roxmltree::NodeId, Vec<Element>>,
    instances: usize,
}

fn fail(node: Node<'_, '_>, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("<{}>: {cause}", node.tag_name().name()))
        .at_line(node.document().text_pos_at(node.range().start).row as usize)
}

fn children<'a, 'x>(node: Node<'a, 'x>, name: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

fn child<'a, 'x>(node: Node<'a, 'x>, name: &'static str) -> Result<Node<'a, 'x>> {
    children(node, name).next().ok_or_else(|| fail(node, format!("it has no <{name}>")))
}

fn numbers<T: FromStr>(node: Node<'_, '_>) -> Result<Vec<T>> {
    let number = |word: &str| {
        word.parse()
            .or_else(|_| word.replace(',', ".").parse())
            .map_err(|_| fail(node, format!("{} is not a valid number", quoted(word))))
    };
    node.text().unwrap_or_default().split_whitespace().map(number).collect()
}

pub fn read(text: &str, soup: &mut Soup) -> Result<()> {
    // The parser recurses, so the depth is checked first.
    let step = |tag: &str| {
        if tag.starts_with('/') {
            -1
        } else {
            isize::from(!tag.starts_with(['?', '!']) && !tag.split('>').next().unwrap_or_default().ends_with('/'))
        }
    };
    if text
        .split('<')
        .skip(1)
        .map(step)
        .try_fold(0, |depth, step| Some(depth + step).filter(|&depth| depth <= 2 * MAX_NESTING as isize))
        .is_none()
    {
        return Err(Error::new(format!("it is nested more than {} deep", 2 * MAX_NESTING)));
    }
    let document = Document::parse(text)
        .map_err(|error| Error::new(format!("not valid XML: {error}")).at_line(error.pos().row as usize))?;
    let root = document.root_element();
    let by_id = root.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let mut reader = Reader { by_id, geometries: HashMap::new(), instances: 0 };
    let asset = |name: &'static str| children(children(root, "asset").next()?, name).next();
    let upright = match asset("up_axis").and_then(|axis| axis.text()).map(str::trim) {
        Some("Z_UP") => Matrix::from_cols(Vector::X, -Vector::Z, Vector::Y),
        Some("X_UP") => Matrix::from_cols(Vector::Y, -Vector::X, Vector::Z),
        _ => Matrix::IDENTITY,
    };
    let metres = |unit: Node<'_, '_>| {
        unit.attribute("meter")
            .unwrap_or("1")
            .replace(',', ".")
            .parse::<f64>()
            .map_err(|_| fail(unit, "`meter` is not a number"))
    };
    let scale = asset("unit").map_or(Ok(1.0), metres)?;
    let scene = reader.follow(child(child(root, "scene")?, "instance_visual_scene")?, "url")?;
    reader.visit(scene, Transform(upright * scale, Vector::ZERO), 0, soup)
}

impl<'a, 'x> Reader<'a, 'x> {
    fn follow(&self, node: Node<'a, 'x>, attribute: &str) -> Result<Node<'a, 'x>> {
        let name = node.attribute(attribute).unwrap_or_default();
        self.by_id
            .get(name.trim_start_matches('#'))
            .copied()
            .ok_or_else(|| fail(node, format!("{} is not in this file", quoted(name))))
    }

    fn visit(&mut self, node: Node<'a, 'x>, mut transform: Transform, depth: usize, soup: &mut Soup) -> Result<()> {
        self.instances += 1;
        if depth > MAX_NESTING || self.instances > MAX_INSTANCES {
            return Err(fail(
                node,
                format!("nodes go over {MAX_NESTING} deep or number over {MAX_INSTANCES}; does one contain itself?"),
            ));
        }
        for step in
            node.children().filter(|step| ["matrix", "translate", "rotate", "scale"].contains(&step.tag_name().name()))
        {
            transform = transform.after(match (step.tag_name().name(), &numbers::<f64>(step)?[..]) {
                ("matrix", &[a, b, c, x, d, e, f, y, g, h, i, z, _, _, _, _]) => {
                    Transform(Matrix::from_cols_array(&[a, d, g, b, e, h, c, f, i]), Vector::new(x, y, z))
                }
                ("translate", &[x, y, z]) => Transform(Matrix::IDENTITY, Vector::new(x, y, z)),
                ("scale", &[x, y, z]) => Transform(Matrix::from_diagonal(Vector::new(x, y, z)), Vector::ZERO),
                ("rotate", &[x, y, z, degrees]) => Transform(
                    Vector::new(x, y, z)
                        .try_normalize()
                        .map_or(Matrix::IDENTITY, |axis| Matrix::from_axis_angle(axis, degrees.to_radians())),
                    Vector::ZERO,
                ),
                _ => return Err(fail(step, "it has the wrong count of numbers")),
            });
        }
        for part in node.children() {
            match part.tag_name().name() {
                "node" => self.visit(part, transform, depth + 1, soup)?,
                "instance_node" => self.visit(self.follow(part, "url")?, transform, depth + 1, soup)?,
                "instance_controller" => return Err(fail(part, "skinned meshes are not read; export a static one")),
                "instance_geometry" => {
                    let geometry = self.follow(part, "url")?;
                    if !self.geometries.contains_key(&geometry.id()) {
                        let elements = child(geometry, "mesh")?
                            .children()
                            .filter_map(|element| self.element(element).transpose())
                            .collect::<Result<_>>()?;
                        self.geometries.insert(geometry.id(), elements);
                    }
                    for Element(corners, sizes) in &self.geometries[&geometry.id()] {
                        let mut rest = &corners[..];
                        soup.add(sizes.iter().map_while(|&size| rest.split_off(..size)), transform)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn vectors(&self, input: Node<'a, 'x>) -> Result<Vec<Vector>> {
        let source = self.follow(input, "source")?;
        let stride =
            source.descendants().find_map(|node| node.attribute("stride")?.parse::<usize>().ok()).unwrap_or(3).max(3);
        Ok(numbers::<f64>(child(source, "float_array")?)?.chunks_exact(stride).map(Vector::from_slice).collect())
    }

    /// `None` for a child of a mesh that holds no shapes.
    fn element(&self, element: Node<'a, 'x>) -> Result<Option<Element>> {
        let kind = element.tag_name().name();
        match kind {
            "triangles" | "lines" | "polylist" | "polygons" if children(element, "ph").next().is_none() => {}
            "polygons" | "tristrips" | "trifans" => {
                return Err(fail(element, "strips, fans and holes are not read; export triangles"));
            }
            _ => return Ok(None),
        }
        let (mut positions, mut normals, mut stride) = (None, None, 1);
        for input in children(element, "input") {
            let offset: usize = input
                .attribute("offset")
                .unwrap_or("0")
                .parse::<u8>()
                .map_err(|_| fail(input, "`offset` is not a small whole number"))?
                .into();
            stride = stride.max(offset + 1);
            let sources = if input.attribute("semantic") == Some("VERTEX") {
                children(self.follow(input, "source")?, "input").collect()
            } else {
                vec![input]
            };
            for source in sources {
                match source.attribute("semantic") {
                    Some("POSITION") => positions = Some((offset, self.vectors(source)?)),
                    Some("NORMAL") => normals = Some((offset, self.vectors(source)?)),
                    _ => {}
                }
            }
        }
        let positions = positions.ok_or_else(|| fail(element, "it has no positions"))?;
        let lists = children(element, "p").map(numbers::<usize>).collect::<Result<Vec<_>>>()?;
        let look_up = |(offset, vectors): &(usize, Vec<Vector>), indices: &[usize]| {
            vectors
                .get(indices[*offset])
                .copied()
                .ok_or_else(|| fail(element, format!("index {} is past the end of its source", indices[*offset])))
        };
        let corner = |indices: &[usize]| {
            Ok((look_up(&positions, indices)?, normals.as_ref().map(|normals| look_up(normals, indices)).transpose()?))
        };
        let corners: Vec<Corner> = lists.concat().chunks_exact(stride).map(corner).collect::<Result<_>>()?;
        let sizes: Vec<usize> = match kind {
            "polylist" if !corners.is_empty() => numbers(child(element, "vcount")?)?,
            "polygons" => lists.iter().map(|list| list.len() / stride).collect(),
            "lines" => vec![2; corners.len() / 2],
            _ => vec![3; corners.len() / 3],
        };
        if sizes.iter().try_fold(0usize, |sum, &size| sum.checked_add(size)) != Some(corners.len()) {
            return Err(fail(element, "its indices do not make whole polygons"));
        }
        Ok(Some(Element(corners, sizes)))
    }
}
