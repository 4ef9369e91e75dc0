//! A body's boxes, eight to a node and in single precision, so that one vector test reads a whole node.

use parry3d::math::Vector;

use super::{Content, Node};

pub const LANES: usize = 8;
pub type Mask = u8;
pub type Lanes = [f32; LANES];

#[derive(Clone, Debug, Default)]
#[repr(align(32))]
pub struct Group {
    /// From the tree's origin.
    pub center: [Lanes; 3],
    /// Unit vectors, the longest side's first.
    pub axes: [[Lanes; 3]; 3],
    pub half: [Lanes; 3],
    /// From a box's centre to a corner.
    pub radius: Lanes,
    /// How far a box's contents reach from the body's origin.
    pub reach: Lanes,
    /// The index of a group for a lane in `inner`, and otherwise of a piece.
    children: [u32; LANES],
    inner: Mask,
    pub used: Mask,
}

/// One box of a group.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub group: &'a Group,
    pub lane: usize,
}

#[derive(Clone, Debug, Default)]
pub struct WideTree {
    /// The last holds the box round the whole body, alone. There are none for an empty body.
    groups: Vec<Group>,
    /// The centre of that box. Boxes are stored from it, so that a body far from its own origin keeps its precision.
    pub origin: Vector,
    pub radius: f64,
    /// Whether each box is centred on the xy plane, with its first two axes in it.
    pub is_flat: bool,
}

impl WideTree {
    /// `nodes` is a binary tree whose root is last.
    pub fn new(nodes: &[Node]) -> Self {
        let Some(root) = nodes.last() else { return Self::default() };
        let groups = Vec::with_capacity(nodes.len() / 6 + 1);
        let is_flat =
            nodes.iter().all(|node| node.center.z == 0.0 && node.axes.x_axis.z == 0.0 && node.axes.y_axis.z == 0.0);
        let mut tree = Self { groups, origin: root.center, radius: root.half.length(), is_flat };
        tree.add_group(nodes, &[root]);
        tree
    }

    fn add_group(&mut self, nodes: &[Node], members: &[&Node]) -> u32 {
        let mut group = Group { used: Mask::MAX >> (LANES - members.len()), ..Group::default() };
        for (lane, node) in members.iter().enumerate() {
            let write = |lanes: &mut [Lanes; 3], vector: Vector| {
                for (lanes, value) in lanes.iter_mut().zip(vector.to_array()) {
                    lanes[lane] = value as f32;
                }
            };
            write(&mut group.center, node.center - self.origin);
            write(&mut group.half, node.half);
            for (axis, lanes) in group.axes.iter_mut().enumerate() {
                write(lanes, node.axes.col(axis));
            }
            group.radius[lane] = node.half.length() as f32;
            group.reach[lane] = (node.reach as f32).next_up();
            group.inner |= Mask::from(matches!(node.content, Content::Children(_))) << lane;
            group.children[lane] = match node.content {
                Content::Piece(piece) => piece as u32,
                Content::Children(_) => self.add_group(nodes, &largest_under(nodes, node)),
            };
        }
        self.groups.push(group);
        self.groups.len() as u32 - 1
    }

    /// The box round the whole body.
    #[inline]
    pub fn root(&self) -> Option<Member<'_>> {
        self.groups.last().map(|group| Member { group, lane: 0 })
    }

    /// The boxes within one of its members, unless that holds a piece.
    #[inline(always)]
    pub fn inside(&self, Member { group, lane }: Member<'_>) -> Option<&Group> {
        (group.inner >> lane & 1 == 1).then(|| &self.groups[group.children[lane] as usize])
    }
}

/// Opens the largest boxes under `top` until there is a group's worth.
fn largest_under<'a>(nodes: &'a [Node], top: &'a Node) -> Vec<&'a Node> {
    let mut members = Vec::with_capacity(LANES);
    members.push(top);
    let area = |node: &Node| node.half.x * (node.half.y + 0.1 * node.half.x);
    while members.len() < LANES {
        let inner = members.iter().enumerate().filter_map(|(index, node)| match node.content {
            Content::Children(children) => Some((index, children, area(node))),
            Content::Piece(_) => None,
        });
        let Some((index, [low, high], _)) = inner.max_by(|a, b| a.2.total_cmp(&b.2)) else { break };
        members[index] = &nodes[low];
        members.insert(index + 1, &nodes[high]);
    }
    members
}

impl Member<'_> {
    #[inline(always)]
    pub fn of(self, lanes: &Lanes) -> f32 {
        lanes[self.lane % LANES]
    }

    /// Half of its longest side.
    #[inline(always)]
    pub fn size(self) -> f32 {
        self.of(&self.group.half[0])
    }

    /// For a box with no others inside it.
    #[inline(always)]
    pub fn piece(self) -> usize {
        self.group.children[self.lane % LANES] as usize
    }
}
